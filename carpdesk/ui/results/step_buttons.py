"""Buttons for next steps."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QSizePolicy, QWidget

from carpdesk.findings import Step
from carpdesk.ui.widgets import button

_MOST_BUTTONS = 3


def only_opens(step: Step, analysis: str) -> bool:
    """Whether a step does nothing but go to the page of an analysis."""
    return step == Step(step.label, analysis=analysis)


class StepButtons(QWidget):
    """A row of buttons, hidden while there is none. Beyond the first few they share a menu."""

    def __init__(self, take: Callable[[Step], object]) -> None:
        super().__init__()
        self._take = take
        self.steps: list[Step] = []
        self.buttons: list[QPushButton] = []
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self._most = _MOST_BUTTONS
        self.hide()

    def show_steps(self, steps: Iterable[Step], most: int = _MOST_BUTTONS) -> None:
        steps = list(steps)
        if (steps, most) == (self.steps, self._most):
            return
        self.steps, self._most = steps, most
        for old in self.buttons:
            old.hide()
            old.deleteLater()
        self.buttons = [button(_plain(step), partial(self._take, step)) for step in steps[:most]]
        if steps[most:]:
            more = QPushButton("More", autoDefault=False)
            menu = QMenu(more)
            for step in steps[most:]:
                menu.addAction(_plain(step)).triggered.connect(lambda _=False, step=step: self._take(step))
            more.setMenu(menu)
            self.buttons.append(more)
        for added in self.buttons:
            self._layout.addWidget(added)
        self.setVisible(bool(steps))


def _plain(step: Step) -> str:
    return step.label.replace("&", "&&")
