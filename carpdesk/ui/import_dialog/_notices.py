"""The review's questions, assumptions and warnings, each with the buttons that answer it."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QMenu, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from carpdesk.importing.account import cells_behind
from carpdesk.importing.choices import Assumption, Offer, Question
from carpdesk.importing.comparing.again_warnings import CORRECTION
from carpdesk.importing.plan import Plan
from carpdesk.project.names import COMMON_CARP
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import Units, render
from carpdesk.ui.import_dialog._options import ANSWERS
from carpdesk.ui.widgets import Banner, Tone

_MOST_WARNINGS = 12
_MOST_LETTERS = 70
"""The room for buttons beside a notice. Further answers go into a menu."""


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
        self.assumptions: list[Banner] = []
        """Under the line that accepts them all, if there are several."""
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
        for banner in (*self.questions, *self.assumptions, *self.warnings):
            self._list.removeWidget(banner)
            banner.hide()
            banner.deleteLater()
        findings = plan.findings
        self.questions = [self._question(plan, question, data, units) for question in findings.questions]
        assumed = [each for each in findings.assumed if each.kind != plan.choices.asks]
        self.assumptions = []
        if len(assumed) > 1:
            every = Offer("Accept all", {"accepted": {key for each in assumed for key in each.keys}})
            text = f"CarpDesk made {counted(len(assumed), 'assumption')}. Change any that is wrong."
            self.assumptions.append(self._banner("info", text, [every]))
        self.assumptions += [self._assumption(plan, each, units) for each in assumed]
        warnings = sorted((warning.notice for warning in findings.warnings), key=lambda it: not it.offers)
        self.warnings = [
            self._banner("warning", render(notice, units), notice.offers)
            for notice in warnings[: 0 if findings.questions else _MOST_WARNINGS]
        ]
        self.show_error("")

    def _banner(self, tone: Tone, text: str, offers: Sequence[Offer]) -> Banner:
        banner = Banner(tone)
        self._list.insertWidget(self._list.indexOf(self.remembered), banner)
        banner.set_texts(text)
        if CORRECTION in offers:
            banner.add_button("Show the difference", self._compare)
        letters, menu = 0, None
        for offer in offers:
            label, answer = offer.label.replace("&", "&&"), partial(self._take, offer)
            letters += len(label)
            if letters <= _MOST_LETTERS or offer is offers[0]:
                banner.add_button(label, answer)
                continue
            if menu is None:
                banner.add_button("Other", lambda: None).setMenu(menu := QMenu(banner))
            menu.addAction(label, answer)
        return banner

    def _assumption(self, plan: Plan, assumption: Assumption, units: Units) -> Banner:
        text = f"{assumption.question}  {render(assumption.reading, units)}"
        if cells := cells_behind(plan, assumption):
            text += f"  ‹{' · '.join(cells)}›"
        return self._banner("info", text, [assumption.agreed, *assumption.offers])

    def _question(self, plan: Plan, question: Question, data: Snapshot, units: Units) -> Banner:
        in_view = {"lake": data.lake, "species": data.species or COMMON_CARP}.get(question.choice)
        usual = (
            *([Offer(in_view, {question.choice: in_view})] if in_view else []),
            *(Offer(unit, {"units": {question.column: unit}}) for unit in question.units),
            *(Offer(text, {question.choice: it}) for text, it in ANSWERS.get(question.choice, {}).items()),
        )
        own = question.notice.offers
        offers = (*(offer for offer in usual if all(offer.changes != o.changes for o in own)), *own)
        banner = self._banner("warning", render(question.text, units), offers)
        if question.choice in ("lake", "species", "year"):
            banner.add_button(f"Enter the {question.choice}", partial(self._enter, question.choice))
        return banner
