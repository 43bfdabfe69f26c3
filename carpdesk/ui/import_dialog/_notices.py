"""The review's questions and warnings, each with the buttons that answer it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from carpdesk.importing.choices import Offer, Question
from carpdesk.importing.comparing.again_warnings import CORRECTION
from carpdesk.importing.plan import Plan
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import Units, render
from carpdesk.ui.import_dialog._options import ANSWERS
from carpdesk.ui.widgets import Banner, Tone

_MOST_WARNINGS = 12
_MOST_LAKES = 3


class Notices(QScrollArea):
    """As tall as they need, up to a third of the dialog, so that the sheet always stays in sight.

    ``enter`` takes the keyboard to one of the choices about the whole file, and ``compare`` shows what
    differs from the project.
    """

    def __init__(
        self, take: Callable[[Offer], None], enter: Callable[[str], None], compare: Callable[[], None]
    ) -> None:
        super().__init__(widgetResizable=True)
        self._take, self._enter, self._compare = take, enter, compare
        self.questions: list[Banner] = []
        """With them, the lakes that may be one."""
        self.warnings: list[Banner] = []
        self.error, self.remembered = Banner("error"), Banner("info")
        self._content = QWidget()
        self._list = QVBoxLayout(self._content)
        self._list.setContentsMargins(0, 0, 0, 0)
        self._list.setSpacing(3)
        self._list.addWidget(self.error)
        self._list.addWidget(self.remembered)
        self.setWidget(self._content)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        needed = self._list.totalHeightForWidth(self.viewport().width())
        return QSize(0, max(0, min(needed, self.window().height() // 3)))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.updateGeometry()

    def show_error(self, text: str) -> None:
        self.error.set_texts(text)
        self.verticalScrollBar().setValue(0)
        self.updateGeometry()

    def show_plan(self, plan: Plan, data: Snapshot, units: Units) -> None:
        """The lake and species that ``data`` has in view are offered where the file names none."""
        for banner in (*self.questions, *self.warnings):
            self._list.removeWidget(banner)
            banner.hide()
            banner.deleteLater()
        findings = plan.findings
        self.questions = [self._question(plan, question, data, units) for question in findings.questions]
        self.warnings = []
        if not findings.questions:
            self.questions = self._lakes(plan)
            warnings = sorted(findings.warnings, key=lambda warning: not findings.offers.get(warning.text))
            self.warnings = [
                self._banner("warning", render(text, units), findings.offers.get(text, ()))
                for text, _ in warnings[:_MOST_WARNINGS]
            ]
        self.show_error("")

    def _banner(self, tone: Tone, text: str, offers: tuple[Offer, ...]) -> Banner:
        banner = Banner(tone)
        self._list.insertWidget(self._list.indexOf(self.remembered), banner)
        banner.set_texts(text)
        if CORRECTION in offers:
            banner.add_button("Show the difference", self._compare)
        for offer in offers:
            banner.add_button(offer.label.replace("&", "&&"), partial(self._take, offer))
        return banner

    def _question(self, plan: Plan, question: Question, data: Snapshot, units: Units) -> Banner:
        in_view = {"lake": data.lake, "species": data.species}.get(question.choice)
        usual = (
            *([Offer(in_view, {question.choice: in_view})] if in_view else []),
            *(Offer(unit, {"units": {question.column: unit}}) for unit in question.units),
            *(Offer(text, {question.choice: it}) for text, it in ANSWERS.get(question.choice, {}).items()),
        )
        own = plan.findings.offers.get(question.text, ())
        offers = (*(offer for offer in usual if all(offer.changes != o.changes for o in own)), *own)
        banner = self._banner("warning", render(question.text, units), offers)
        if question.choice in ("lake", "species", "year"):
            banner.add_button(f"Enter the {question.choice}", partial(self._enter, question.choice))
        return banner

    def _lakes(self, plan: Plan) -> list[Banner]:
        """A lake under two names splits its records, which is too costly to leave to the Names page."""
        banners = []
        for proposal in [each for each in plan.proposals if each.column == "lake"][:_MOST_LAKES]:
            typed = [
                name.typed for name in plan.names if (name.column, name.stored) == ("lake", proposal.name)
            ]
            offers = tuple(
                Offer(f"Same as {lake}", {"aliases": dict.fromkeys(typed, lake)})
                for lake in proposal.candidates[:_MOST_LAKES]
            )
            text = f'"{proposal.name}" will be a separate lake, unless you say otherwise.'
            banners.append(self._banner("info", text, offers))
        return banners
