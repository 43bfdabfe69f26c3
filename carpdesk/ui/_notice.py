"""A line above the tabs, for what must not be missed."""

from collections.abc import Sequence

from carpdesk.findings import Step
from carpdesk.project.units import on_page
from carpdesk.ui.results.step_buttons import StepButtons
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import Banner


class Notice(Banner):
    """It goes when it is acted on or hidden, or when the project next changes."""

    def __init__(self, session: Session) -> None:
        super().__init__("info")
        self._session = session
        self._history: tuple[int, str | None] | None = None
        self.steps = StepButtons(self._take)
        self._layout.addWidget(self.steps)
        self.add_button("Hide", self.set_texts)
        session.noticed.connect(self.tell)
        session.saved.connect(self._follow)

    def tell(self, text: str, steps: Sequence[Step] = ()) -> None:
        self._history = self._now()
        self.steps.show_steps(steps, 2)
        self.set_texts(on_page(text, self._session.units))

    def _now(self) -> tuple[int, str | None]:
        return self._session.project.revision, self._session.project.undo_label

    def _follow(self) -> None:
        if self._history != self._now():
            self.set_texts()

    def _take(self, step: Step) -> None:
        self.set_texts()
        self._session.step_wanted.emit(step)
