"""The pages of the Data tab that show an analysis."""

from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QPushButton

# Loaded here, on the worker, because the window opens on one of them.
import carpdesk.analyses.records.lake
import carpdesk.analyses.records.overview  # noqa: F401
from carpdesk.analyses.catalogue import Analysis
from carpdesk.findings import Step
from carpdesk.lakes.records import doubles
from carpdesk.project.units import on_page
from carpdesk.ui import dialogs
from carpdesk.ui.data._renaming import ask_and_rename
from carpdesk.ui.results.analysis_page import AnalysisPage
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import button, column, row, text_label


class RecordPage(AnalysisPage):
    """These analyses have nothing to set, so the result takes the whole page, with a row of buttons below."""

    def __init__(self, session: Session, analysis: Analysis, hint: str = "") -> None:
        super().__init__(session, analysis)
        self.side.hide()
        self.hint = text_label(hint)
        self.bar = row(self.hint, self.export_button)
        self.bar.setStretch(0, 1)
        self._foot = column(self.bar)
        layout = self.view.layout()
        assert layout is not None
        layout.addWidget(self._foot)

    def take_focus(self) -> None:
        self.view.tables.view.setFocus()

    def put_buttons_by_the_plot(self, *buttons: QPushButton) -> None:
        """In place of the row below, whose height the plot then has. They move to whichever pane is shown."""
        self._foot.hide()

        def place() -> None:
            pane = self.view.figures if self.view.tables.isHidden() else self.view.tables
            for moved in buttons:
                if moved.parent() is not pane:
                    pane.bar.addWidget(moved)

        self.view.panes_changed.connect(place)


class SuspectsPage(RecordPage):
    cell_wanted = Signal(str, int, str)
    """A table, a row's id and a column."""

    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__(session, analysis, "Double-click a record to go to its cell.")
        self.view.tables.row_activated.connect(self._jump)
        self.judge_button = button("Judge the doubles…", self._judge, "Say which hauls are in twice.")
        self.bar.insertWidget(0, self.judge_button)
        self.judge_button.hide()
        self.report_shown.connect(self._offer_to_judge)

    def _offer_to_judge(self) -> None:
        tables = self.report.tables if self.report else ()
        self.judge_button.setVisible(any(table.name == "doubles" for table in tables))

    def _judge(self, first: tuple[int, int] | None = None) -> None:
        """Ask of each pair in view, until the user cancels."""
        with dialogs.reporting_errors(self, self.session.units):
            while pairs := doubles.unjudged_doubles(rows := self.session.data.rows("harvest")):
                one, other = first if first in pairs else pairs[0]
                answers = {
                    "Same haul: keep the first": partial(doubles.keep_one, kept=one, dropped=other),
                    "Same haul: keep the second": partial(doubles.keep_one, kept=other, dropped=one),
                    "Two hauls": partial(doubles.keep_both, one=one, other=other),
                }
                question = on_page(doubles.question_on(rows, one, other), self.session.units)
                if (answer := dialogs.ask(self, question, list(answers))) is None:
                    return
                answers[answer](self.session.project)
                self.session.refresh()

    def _jump(self, table: str, record: dict[str, Any]) -> None:
        if table == "doubles":
            self._judge((record["id"], record["other_id"]))
            return
        if table == "problems" and self.report is not None:
            listed = self.report.table("suspects").rows
            record = next(
                r for r in listed if (r["table"], r["problem"]) == (record["table"], record["problem"])
            )
        if "id" in record:
            self.cell_wanted.emit(record["table"], record["id"], record["column"])


class OverviewPage(RecordPage):
    entry_wanted = Signal(str, object)
    """For a script to send the user to a table: its name, and the species if one is in view."""

    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__(session, analysis, "Double-click a lake to open it.")
        self._table = self.view.tables.view
        self._table.setSelectionBehavior(self._table.SelectionBehavior.SelectRows)
        self.view.tables_first = True
        self.view.splitter.insertWidget(0, self.view.tables)
        report = Step("", analysis="all-assessments", action="export")
        self.buttons: dict[str, QPushButton] = {
            "open": button("Open lake", lambda: self._go_to("lake")),
            "quota": button("Quota", lambda: self._go_to("haul-quota"), "Set the highlighted lake's quota."),
            "rename": button("Rename or merge…", lambda: ask_and_rename(self, session, self._stock()[0])),
            "report": button("Board report…", lambda: session.step_wanted.emit(report), "For all the lakes."),
        }
        for place, added in zip((0, 1, 2, 4), self.buttons.values(), strict=True):
            self.bar.insertWidget(place, added)
        self.view.tables.row_activated.connect(self._activated)
        for signal in (self.report_shown, session.units_changed, session.room_changed, session.changed):
            signal.connect(self._highlight)

    def _stock(self) -> tuple[str | None, str | None]:
        index, data = self._table.currentIndex(), self.session.data
        record = self._table.row_at(index) if index.isValid() else {}
        return record.get("lake", data.lake), record.get("species") or data.species

    def _go_to(self, analysis: str) -> None:
        lake, species = self._stock()
        self.session.step_wanted.emit(Step("", analysis=analysis, lake=lake or "", species=species or ""))

    def _activated(self, table: str, record: dict[str, Any]) -> None:
        if table == "lakes":
            self._go_to("lake")

    def _highlight(self) -> None:
        """The lake in view, or else the first."""
        model, data = self._table.model(), self.session.data
        if self.report is None or model is None or self.view.tables.tabs.currentIndex() != 0:
            return
        indexes = (model.index(at, 0) for at in range(model.rowCount()))
        wanted = next(
            (at for at in indexes if self._table.row_at(at)["lake"] == data.lake), model.index(0, 0)
        )
        self._table.setCurrentIndex(wanted)
