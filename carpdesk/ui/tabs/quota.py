"""The Quota tab: from a quota to a contract, and on to its settlement."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QMenu

from carpdesk.analyses.budgets.split import Split, drafted, drafts_of
from carpdesk.analyses.catalogue import Analysis
from carpdesk.analyses.quotas.compare_plans import adoption
from carpdesk.contracts import store
from carpdesk.contracts.sheet import QuotaSheet
from carpdesk.findings import Step
from carpdesk.lakes.plans.either import analysis_of
from carpdesk.lakes.plans.forms import form_of
from carpdesk.project.units import on_page
from carpdesk.reports.report import Report
from carpdesk.ui import dialogs
from carpdesk.ui.results.analysis_page import AnalysisPage
from carpdesk.ui.results.analysis_tab import AnalysisTab
from carpdesk.ui.session import Session
from carpdesk.ui.tabs._contract_dialog import NewContract, ask_and_save
from carpdesk.ui.tabs._contract_page import ContractPage, show_latest_contract

__all__ = ["AllLakesPage", "ContractPage", "HaulQuotaPage", "NewContract", "QuotaPage", "create"]


class _PlanningPage(AnalysisPage):
    """Its weights are rounded in the units shown, so it follows them."""

    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__(session, analysis)
        session.units_changed.connect(self._follow)


class _SigningPage(_PlanningPage):
    """A quota of either form, which can be saved as a contract."""

    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__(session, analysis)
        self.export_button.setText("Export the memo…")
        self.report_button = self.add_button(
            "Report…", self._report, "The lake's report, for a board.", beside=True
        )
        self.save_button = self.add_button(
            "Save as contract…", self.save_contract, "Add terms, and keep these numbers."
        )
        self.all_lakes_button = self.offer_analysis("all-quotas")
        self.actions_by_name["save-contract"] = self.save_contract
        self.report_shown.connect(self._keep_agency)

    def _sheet(self) -> QuotaSheet:
        assert self.report is not None and isinstance(self.report.detail, QuotaSheet)
        return self.report.detail

    def _report(self) -> None:
        form = {"form": form_of(self._sheet().quota).name}
        self.session.step_wanted.emit(Step("Report", analysis="assessment", settings=form, action="export"))

    def _keep_agency(self) -> None:
        if (agency := self._sheet().quota.settings.agency) and agency != self.session.data.setting("agency"):
            self.session.remember("agency", agency)

    def save_contract(self) -> None:
        sheet, session = self._sheet(), self.session
        if sheet.quota.area_ha is None:
            dialogs.tell(self, 'That needs the weight for the whole lake. Type the "Lake area" first.')
        elif (effort := form_of(sheet.quota).effort) and not effort.hauls:
            dialogs.inform(self, 'No hauls are needed. To contract for some anyway, type "Hauls a year".')
        elif ask_and_save(self, session, sheet):
            show_latest_contract(session)
            session.announced.emit("The contract is saved. Send the contractor its PDF and the haul log.")


class HaulQuotaPage(_SigningPage):
    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__(session, analysis)
        self.view.figures.view.pointed.connect(self._point_at)
        self.view.tables.row_activated.connect(self._try_row)
        self.report_shown.connect(lambda report: self.say_aside(on_page(report.lead, session.units)))

    def for_view(self, report: Report) -> Report:
        """The lake's record stands beside the number of hauls."""
        return replace(report, lead="")

    def _point_at(self, hauls: float) -> None:
        if (figure := self.view.figures.view.figure) is not None and figure.name == "chance":
            self.change_settings({"hauls": max(0, round(hauls))})

    def _try_row(self, table: str, row: dict[str, Any]) -> None:
        if table == "curve":
            self.change_settings({"hauls": row["hauls"]})
        elif table == "by_length":
            self.change_settings({"years": row["years"], "hauls": None})


class QuotaPage(_SigningPage):
    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__(session, analysis)
        self.round_button = self.add_button(
            "Round up",
            lambda: self.change_settings({"rounded": True}),
            "Keep the minimum a round figure, and see its odds.",
            beside=True,
        )
        self.round_button.hide()
        self.best_share = self.aside
        self.report_shown.connect(self._follow_report)

    def _follow_report(self, report: Report) -> None:
        quota = self._sheet().quota
        form = form_of(quota)
        self.round_button.setVisible(form.can_be_rounded and not (quota.settings.rounded or quota.overridden))
        self.say_aside(form.record())


class _ComparePage(_PlanningPage):
    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__(session, analysis)
        self.view.tables.row_activated.connect(self._adopt)
        self.adopt_button = self.add_button(
            "Adopt another plan", lambda: None, "Choose any plan of the table, and open its quota."
        )
        self._plans = QMenu(self.adopt_button)
        self.adopt_button.setMenu(self._plans)
        self.report_shown.connect(self._list_plans)

    def _list_plans(self, report: Report) -> None:
        self._plans.clear()
        for row in report.table("plans").rows:
            action = self._plans.addAction(row["plan"])
            action.triggered.connect(lambda _=False, row=row: self._adopt("plans", row))

    def _adopt(self, table: str, row: dict[str, Any]) -> None:
        if table == "plans":
            self.session.step_wanted.emit(adoption(row, "Adopt"))


class AllLakesPage(_PlanningPage):
    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__(session, analysis)
        self.export_button.setText("Export all the sheets…")
        self.report_button = self.add_button(
            "Report…",
            self._report,
            "A report on every lake, for a board.",
            beside=True,
        )
        self.view.tables_first = True
        self.view.tables.row_activated.connect(self._open_lake)

    def _report(self) -> None:
        form = {"form": self.form.values()["form"]}
        self.session.step_wanted.emit(
            Step("Report", analysis="all-assessments", settings=form, action="export")
        )

    def _open_lake(self, table: str, row: dict[str, Any]) -> None:
        if "lake" in row:
            self.session.select(row["lake"], row["species"])
            self.session.analysis_wanted.emit(analysis_of(self.form.values()["form"]))


class _BudgetPage(_PlanningPage):
    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__(session, analysis)
        self.actions_by_name["draft"] = self._draft
        self.add_button(
            "Report…", self._report, "A report for a board, which opens with this split.", beside=True
        )
        self.view.tables_first = True
        self.view.tables.row_activated.connect(self._open_lake)
        self.view.figures.view.pointed.connect(
            lambda dollars: self.change_settings({"budget": max(0, round(dollars, -3))})
        )

    def _split(self) -> Split:
        assert self.report is not None and isinstance(self.report.detail, Split)
        return self.report.detail

    def _report(self) -> None:
        self.change_settings({"budget": self._split().budget})
        chosen = {"form": "hauls", "budget": None}
        self.session.step_wanted.emit(
            Step("Report", analysis="all-assessments", settings=chosen, action="export")
        )

    def _open_lake(self, table: str, row: dict[str, Any]) -> None:
        if "lake" in row:
            self.session.step_wanted.emit(
                Step("", analysis="lake", lake=row["lake"], species=self._split().found.species)
            )

    def _draft(self) -> None:
        if not self.is_current():
            return
        session, split, data = self.session, self._split(), self._data()
        with dialogs.reporting_errors(self, session.units):
            drafts = session.wait_for(
                self, "Drafting", lambda progress: drafts_of(data, split, session.units, progress)
            )
            saved = store.add_drafts(session.project, drafts)
            if saved:
                session.refresh()
                session.select(saved[0].quota.lake, saved[0].quota.species)
                show_latest_contract(session)
            dialogs.inform(self, drafted(saved))


_PAGES = {
    "budget": _BudgetPage,
    "benefits": _PlanningPage,
    "haul-quota": HaulQuotaPage,
    "quota": QuotaPage,
    "compare-plans": _ComparePage,
    "odds": _PlanningPage,
    "contract": ContractPage,
    "settlement": ContractPage,
    "statement": ContractPage,
    "all-quotas": AllLakesPage,
}


def create(session: Session) -> AnalysisTab:
    return AnalysisTab(
        session,
        "quotas",
        lambda session, analysis: _PAGES.get(analysis.name, AnalysisPage)(session, analysis),
    )
