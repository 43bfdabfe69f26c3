"""The Cohort simulation tab."""

from collections.abc import Mapping
from typing import Any

from carpdesk.analyses.catalogue import Analysis
from carpdesk.analyses.cohorts.model_settings import MixSettings, ModelSettings, malheur_values
from carpdesk.analyses.records.needs import lacks
from carpdesk.errors import UserError
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.report import Report
from carpdesk.reports.settings import specs
from carpdesk.ui import dialogs
from carpdesk.ui.results.analysis_page import AnalysisPage
from carpdesk.ui.results.analysis_tab import AnalysisTab
from carpdesk.ui.session import Session
from carpdesk.ui.tabs._values_in_use import show_values_in_use
from carpdesk.ui.widgets import button

_OWN_LAKE = {"use_lake": True, "same_target": True, "commercial": 0.4, "years": 10, "in_dollars": True}
"""How the tab opens on a stock that has a biomass estimate."""


class _CohortPage(AnalysisPage):
    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__(session, analysis)
        tip = "Go back to the published parameters and years, keeping the control rates."
        self.preset_button = button("Use Malheur Lake's values", self._use_preset, tip)
        self.form.add_folded(self.preset_button)
        show_values_in_use(self, _values_used)

    def _use_preset(self) -> None:
        question = "Replace every parameter, including any that you typed, with Malheur Lake's?"
        if dialogs.ask(self, question, ["Replace"]):
            self.change_settings(malheur_values() | {"years": ModelSettings.years, "same_target": False})

    def opening_values(self, data: Snapshot) -> Mapping[str, Any]:
        try:
            stock = data.select(*data.one_stock())
        except UserError:
            return {}
        return {} if lacks(stock, ["forecast"]) else _OWN_LAKE


def _values_used(report: Report) -> dict[str, float | None]:
    rows = report.table("parameters").rows
    return {row["name"]: row["value"] for row in rows} | {f"{row['name']}_sd": row["sd"] for row in rows}


class _SearchPage(_CohortPage):
    def __init__(self, session: Session, analysis: Analysis, tab: AnalysisTab) -> None:
        super().__init__(session, analysis)
        self._tab = tab
        tip = "Follow the least-effort mix year by year."
        self.simulate_button = self.add_button("Simulate the best mix", self._simulate, tip)
        self.report_shown.connect(lambda report: self.simulate_button.setVisible(report.detail is not None))

    def _simulate(self) -> None:
        if self.report is not None:
            mix = {name: getattr(self.report.detail, name) for name in specs(MixSettings)}
            mix["barrier"] = self.report.table("best").rows[0]["barrier"]
            self._tab.open_page("cohort").change_settings(mix)


def create(session: Session) -> AnalysisTab:
    def make_page(session: Session, analysis: Analysis) -> AnalysisPage:
        if analysis.name == "cohort-search":
            return _SearchPage(session, analysis, tab)
        return _CohortPage(session, analysis)

    tab = AnalysisTab(session, "cohorts", make_page)
    return tab
