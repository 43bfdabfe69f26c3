"""What a page shows while it has no result: why not, and the ways on."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QPushButton, QTabBar, QVBoxLayout, QWidget

from carpdesk.analyses import catalogue
from carpdesk.errors import ChooseOne, MissingData, UserError
from carpdesk.findings import Step
from carpdesk.project.places import to_page
from carpdesk.project.schema import TABLES
from carpdesk.project.units import on_page
from carpdesk.ui.data.lake_entry import LakeEntry
from carpdesk.ui.results.step_buttons import StepButtons, only_opens
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import button, row, text_label


class NoResult(QWidget):
    def __init__(self, session: Session, analysis: str, run: Callable[[], None]) -> None:
        super().__init__()
        self._session, self._analysis = session, analysis
        self._table = self._to_choose = ""
        self._offers: dict[str, QPushButton] = {}
        self.message = text_label(scale=1.15)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.steps = StepButtons(session.step_wanted.emit)
        self.enter_button = button("", lambda: session.table_wanted.emit(self._table))
        self._import = button("Import a spreadsheet…", session.import_wanted.emit)
        self._choose = button("", lambda: session.choice_wanted.emit(self._to_choose))
        self._start = button("Run", run)
        self._area: LakeEntry | None = None
        self._for_the_area = row(None, None)
        self._ways_on = row(None, self.enter_button, self._import, self._choose, self._start, None)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(24, 12, 24, 12)
        layout.addStretch(1)
        layout.addWidget(self.message)
        layout.addLayout(self._for_the_area)
        layout.addLayout(row(None, self.steps, None))
        layout.addLayout(self._ways_on)
        layout.addStretch(1)

    def offer_analysis(self, name: str) -> QPushButton:
        added = self._offers[name] = button(
            catalogue.find(name).title, lambda: self._session.analysis_wanted.emit(name)
        )
        self._ways_on.insertWidget(self._ways_on.count() - 1, added)
        return added

    def show_waiting(self, text: str, may_run: bool) -> None:
        self._show(text, None)
        self._start.setVisible(may_run)

    def show_problem(self, text: str, error: Exception, to_settings: Sequence[Step] = ()) -> None:
        self._show(text, error, to_settings)
        self._start.hide()

    def _ask_for_the_area(self) -> bool:
        """Whether all that the page lacks is an area, which can be typed here."""
        data, wanted = self._session.data, False
        with suppress(MissingData):
            wanted = self._table == "lakes" and data.lake is not None and data.area_ha(data.lake) is None
        if self._area is None:
            if not wanted:
                return False
            self._area = LakeEntry(self._session)
            self._for_the_area.insertWidget(1, self._area)
        was_asked = bool(self._area.asked)
        self._area.ask(["area_ha"] * wanted, data.lake, data.species)
        browsing = isinstance(self.window().focusWidget(), QAbstractItemView | QComboBox | QTabBar)
        if wanted and not (was_asked or browsing):
            self._area.take_focus()
        return wanted

    def _show(self, text: str, error: Exception | None, to_settings: Sequence[Step] = ()) -> None:
        self.message.setText(text)
        self._table = error.table if isinstance(error, MissingData) and error.table in TABLES else ""
        if self._ask_for_the_area() and isinstance(error, UserError):
            self.message.setText(on_page(error.as_finding("no-area").on_paper, self._session.units))
            self._table, error = "", None
        self._to_choose = error.kind if isinstance(error, ChooseOne) else ""
        given = error.steps if isinstance(error, UserError) else ()
        ways = [step for step in given if not only_opens(step, self._analysis)]
        steps = list(ways)
        for name, offer in self._offers.items():
            same = Step(offer.text(), analysis=name), to_page(name, offer.text())
            offer.setVisible(any(step in same for step in ways))
            steps = [step for step in steps if step not in same]
        steps += to_settings
        if isinstance(error, UserError) and not (steps or ways or self._table or self._to_choose):
            steps = [
                Step("See where the lake stands", analysis="lake"),
                Step("Import a spreadsheet…", action="import"),
            ]
        self.steps.show_steps(steps, 2 if self._session.narrow else 4)
        if self._table:
            self.enter_button.setText(f"Go to Data › {TABLES[self._table].label}")
        entered = any(step.table == self._table for step in steps)
        # A contract is made on the Quota tab, not typed in or imported.
        made = self._table == "contracts"
        self.enter_button.setVisible(bool(self._table) and not entered and not (made and bool(steps or ways)))
        self._import.setVisible(bool(self._table) and not made and all(s.action != "import" for s in steps))
        self._choose.setText(f"Choose a {self._to_choose}…")
        self._choose.setVisible(bool(self._to_choose))
