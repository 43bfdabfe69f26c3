"""The Scenario grid tab: a map to point at, beside the chosen strategy, and a button to pin it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast

from carpdesk.analyses.catalogue import Analysis
from carpdesk.analyses.setting_values import saved_settings, setting_name
from carpdesk.lakes.target import USUAL_TARGET_KG_HA, target_kg_ha
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.saved import saved_scope
from carpdesk.reports.setting_values import changed_values
from carpdesk.ui import dialogs
from carpdesk.ui.results.analysis_page import AnalysisPage
from carpdesk.ui.results.analysis_tab import AnalysisTab
from carpdesk.ui.session import Session
from carpdesk.ui.tabs._values_in_use import show_values_in_use
from carpdesk.ui.worker import load_module

if TYPE_CHECKING:
    from carpdesk.analyses.scenarios.strategy_map import MapSettings

_COMPARE = "compare-strategies"


class _ScenarioPage(AnalysisPage):
    def opening_values(self, data: Snapshot) -> Mapping[str, Any]:
        target = target_kg_ha(data)
        return {} if target == USUAL_TARGET_KG_HA else {"target": target}


class StrategyPage(_ScenarioPage):
    """A page whose settings hold one strategy."""

    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__(session, analysis)
        tip = "Keep this strategy, to set beside others under Compare strategies."
        self.pin_button = self.add_button("Pin this strategy", self._pin, tip, beside=True)
        show_values_in_use(self, lambda report: vars(report.settings))

    def _pin(self) -> None:
        compare, session = load_module("carpdesk.analyses.scenarios.compare"), self.session
        with dialogs.reporting_errors(self):
            saved = saved_settings(session.data, _COMPARE, compare.Settings)
            strategy = compare.Pinned.of(self.report.settings if self.report else self.form.settings())
            if strategy in (compare.Pinned.of(other) for other in saved.pinned):
                session.announced.emit("This strategy is already pinned.")
                return
            pinned = (*saved.pinned, strategy)
            key = (setting_name(_COMPARE), *saved_scope(session.data))
            values = changed_values(replace(saved, pinned=pinned))
            with session.edit("Pin a strategy") as edit:
                edit.set_setting(key, (session.data.setting(*key) or {}) | {"pinned": values["pinned"]})
            session.reload_settings()
            session.announced.emit(
                f"Pinned ({len(pinned)} so far). To see them together, choose Compare strategies."
            )


class MapPage(StrategyPage):
    """A click, an arrow key or a row of the cells chooses a strategy."""

    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__(session, analysis)
        self.view.figures_beside = ("trajectory", "harvest")
        self.view.figures.view.picked.connect(self._choose)
        self.view.tables.row_activated.connect(self._row_chosen)

    def _row_chosen(self, table: str, row: dict[str, Any]) -> None:
        if table in ("cells", "boundary"):
            self._choose(row["x"], row["y"])

    def _choose(self, x: float, y: float) -> None:
        if self.report is not None:
            shown = cast("MapSettings", self.report.settings)
            self.change_settings(dict(zip(shown.axes, (x, y), strict=True)))
            if self.analysis.slow and not self.is_current():
                self.run()


_PAGES: dict[str, type[AnalysisPage]] = {
    "grid": MapPage,
    "probability-map": MapPage,
    "scenario": StrategyPage,
    "underharvest": StrategyPage,
}


def create(session: Session) -> AnalysisTab:
    return AnalysisTab(
        session,
        "scenarios",
        lambda session, analysis: _PAGES.get(analysis.name, _ScenarioPage)(session, analysis),
    )
