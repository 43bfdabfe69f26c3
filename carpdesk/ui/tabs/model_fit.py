"""The Model fit tab, where each observation can be ticked in or out of the models."""

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from carpdesk.analyses.catalogue import Analysis
from carpdesk.reports.report import Table
from carpdesk.ui import dialogs
from carpdesk.ui.results.analysis_page import AnalysisPage
from carpdesk.ui.results.analysis_tab import AnalysisTab
from carpdesk.ui.results.result_table import ResultTable, TickBoxes
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import text_label


def _tick_boxes(parent: QWidget, session: Session) -> TickBoxes:
    def changed(row: dict[str, Any], used: bool) -> None:
        stock = {"lake": row["lake"], "species": row["species"]}
        kept_out = session.data.select(**stock).rows("left_out")
        label = f"{'Use' if used else 'Leave out'} {row['series']} of {row['date']}"
        with dialogs.reporting_errors(parent, session.units), session.edit(label) as edit:
            edit.delete("left_out", kept_out.index[kept_out["observation"] == row["key"]])
            if not used:
                edit.add("left_out", {**stock, "observation": row["key"]})

    return TickBoxes("observations", "ticked", changed)


class _ObservationsDialog(QDialog):
    """The tick boxes on their own, for a lake that has too few ticked observations to show a fit."""

    def __init__(self, parent: QWidget, session: Session, table: Table) -> None:
        super().__init__(parent)
        self.setWindowTitle("Choose observations")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.view = ResultTable()
        self.view.show_table(table, session.units, _tick_boxes(self, session))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(text_label("Untick an observation to leave it out of every model and quota."))
        layout.addWidget(self.view)
        layout.addWidget(buttons)
        self.resize(720, 420)


def _choose_observations(page: AnalysisPage) -> None:
    session, data = page.session, page.session.data
    with dialogs.reporting_errors(page, session.units):
        observations = session.load(page, "carpdesk.analyses.fitting.observations")
        table = session.wait_for(
            page, "Collecting", lambda progress: observations.unfitted_table(data, progress)
        )
        _ObservationsDialog(page, session, table).open()


def _make_page(session: Session, analysis: Analysis) -> AnalysisPage:
    page = AnalysisPage(session, analysis)
    if analysis.name in ("forecast", "fit"):
        page.view.tables.tick_boxes.append(_tick_boxes(page, session))
    if analysis.name in ("forecast", "fit", "compare-models"):
        tip = "See every biomass estimate and CPUE value, and leave any out."
        page.add_button("Choose observations…", lambda: _choose_observations(page), tip, needs_report=False)
    return page


def create(session: Session) -> AnalysisTab:
    return AnalysisTab(session, "fitting", _make_page)
