"""The Quota tab: from a quota to a contract, and on to its settlement."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

from PySide6.QtWidgets import QGridLayout, QMenu

from carpdesk.analyses.catalogue import Analysis
from carpdesk.analyses.quotas.compare_plans import adoption
from carpdesk.analyses.setting_values import save_settings
from carpdesk.contracts import store
from carpdesk.contracts.contract import Contract
from carpdesk.contracts.sheet import QuotaSheet
from carpdesk.contracts.terms import Terms
from carpdesk.export import files
from carpdesk.export.formats import file_stem
from carpdesk.findings import Step
from carpdesk.progress import Progress
from carpdesk.reports.report import Report
from carpdesk.ui import dialogs, exporting
from carpdesk.ui.forms import settings_form
from carpdesk.ui.results.analysis_page import AnalysisPage
from carpdesk.ui.results.analysis_tab import AnalysisTab
from carpdesk.ui.session import Session
from carpdesk.ui.tabs._contract_dialog import NewContract as NewContract
from carpdesk.ui.tabs._contract_dialog import ask_and_save, check_typed, confirm
from carpdesk.ui.widgets import text_label

_PDF = {".pdf": "PDF"}


class _PlanningPage(AnalysisPage):
    """Its weights are rounded in the units shown, so it follows them."""

    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__(session, analysis)
        session.units_changed.connect(self._follow)


class QuotaPage(_PlanningPage):
    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__(session, analysis)
        self.export_button.setText("Export the memo…")
        self.report_button = self.add_button(
            "Report…",
            lambda: session.step_wanted.emit(Step("Report", analysis="assessment", action="export")),
            "The lake's report, for a board.",
            beside=True,
        )
        self.save_button = self.add_button(
            "Save as contract…", self.save_contract, "Add terms, and keep these numbers."
        )
        self.round_button = self.add_button(
            "Round up",
            lambda: self.change_settings({"rounded": True}),
            "Keep the minimum a round figure, and see its odds.",
            beside=True,
        )
        self.round_button.hide()
        self.all_lakes_button = self.offer_analysis("all-quotas")
        self.actions_by_name["save-contract"] = self.save_contract
        self.best_share = text_label(scale=0.92)
        self._put_under("catchable")
        self.report_shown.connect(self._follow_report)

    def _put_under(self, name: str) -> None:
        """The form leaves a row free under each narrow setting."""
        editor = self.form.editors[name]
        section = editor.parentWidget()
        grid = section.layout() if section else None
        if isinstance(grid, QGridLayout):
            line = cast(tuple[int, ...], grid.getItemPosition(grid.indexOf(editor)))[0]
            grid.addWidget(self.best_share, line + 1, 0, 1, 2)
        self.best_share.hide()

    def _show_state(self) -> None:
        super()._show_state()
        if self.report is None:
            self.best_share.hide()

    def _sheet(self) -> QuotaSheet:
        assert self.report is not None and isinstance(self.report.detail, QuotaSheet)
        return self.report.detail

    def _follow_report(self, report: Report) -> None:
        quota = self._sheet().quota
        if (agency := quota.settings.agency) and agency != self.session.data.setting("agency"):
            self.session.remember("agency", agency)
        self.round_button.setVisible(quota.plan is None and not (quota.settings.rounded or quota.overridden))
        best = quota.plan and quota.plan.best_season
        self.best_share.setText(
            f"This lake's best: about {best.share:.0%}, in {best.season}."
            if best
            else "This lake has no recent haul to compare with."
        )
        self.best_share.setVisible(quota.plan is not None)

    def save_contract(self) -> None:
        sheet, session = self._sheet(), self.session
        if sheet.quota.area_ha is None:
            dialogs.tell(self, 'That needs the weight for the whole lake. Type the "Lake area" first.')
        elif ask_and_save(self, session, sheet):
            _show_latest_contract(session)
            session.announced.emit("The contract is saved. Send the contractor its PDF and the haul log.")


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


def _show_latest_contract(session: Session) -> None:
    save_settings(session.project, session.data, "contract", store.ContractChoice())
    session.refresh()
    session.analysis_wanted.emit("contract")


class ContractPage(AnalysisPage):
    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__(session, analysis)
        self.quota_button = self.offer_analysis("quota")
        if analysis.name == "contract":
            self.actions_by_name["confirm"] = self._confirm
            self.add_button("Terms…", self.change_terms, "Change the terms. The weights stay.", beside=True)
            self.delete_button = self.add_button(
                "Delete", self.delete, "Edit › Undo brings it back.", beside=True
            )
            self.contract_button = self.add_button(
                "Contract as PDF…", lambda: self._write("contract"), "The terms, to be signed."
            )
            self.memo_button = self.add_button(
                "Memo as PDF…",
                lambda: self._write("memo", " - memo"),
                "The odds and warnings, for the agency.",
                beside=True,
            )
            self.log_button = self.add_button(
                "Haul log for the contractor…",
                lambda: self._write("contract", " - haul log", exporting.WORKBOOK),
                "A workbook to fill in and send back. It has the contract, and not the agency's memo.",
            )
        else:
            self.add_button(
                "Import hauls…",
                session.import_wanted.emit,
                "The haul log, or any harvest file.",
                needs_report=False,
            )
            self.add_button(
                "Type a haul", lambda: session.table_wanted.emit("harvest"), needs_report=False, beside=True
            )

    def _contract(self) -> Contract:
        assert (
            self.report is not None
            and isinstance(self.report.detail, QuotaSheet)
            and self.report.detail.contract
        )
        return self.report.detail.contract

    def _confirm(self) -> None:
        if confirm(self, self._contract()):
            with dialogs.reporting_errors(self):
                store.save_contract(self.session.project, replace(self._contract(), confirmed=True))
                self.session.refresh()

    def _write(self, document: str, ending: str = "", kinds: Mapping[str, str] = _PDF) -> None:
        assert self.report is not None and isinstance(self.report.detail, QuotaSheet)
        report = replace(self.report, detail=replace(self.report.detail, document=document))
        units, paper = self.session.units, files.paper_of(self.session.data)

        def write(path: Path, progress: Progress) -> None:
            files.write_report(report, path, units, paper, progress)

        exporting.export(self, self.session, file_stem(report) + ending, kinds, write)

    def change_terms(self) -> None:
        contract = self._contract()

        def save(terms: Terms) -> None:
            check_typed(terms)
            number = store.save_contract(self.session.project, replace(contract, terms=terms)).terms.number
            self.session.refresh()
            self.change_settings({"number": number})

        settings_form.edit_record(self, "Change terms", Terms, contract.terms, contract.units, save)

    def delete(self) -> None:
        contract = self._contract()
        if dialogs.ask(self, f"Delete contract {contract.terms.number}?", ["Delete"]):
            with dialogs.reporting_errors(self):
                store.delete_contract(self.session.project, contract)
                _show_latest_contract(self.session)


class AllLakesPage(_PlanningPage):
    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__(session, analysis)
        self.export_button.setText("Export all the sheets…")
        self.report_button = self.add_button(
            "Report…",
            lambda: session.step_wanted.emit(Step("Report", analysis="all-assessments", action="export")),
            "A report on every lake, for a board.",
            beside=True,
        )
        self.view.tables_first = True
        self.view.tables.row_activated.connect(self._open_lake)

    def _open_lake(self, table: str, row: dict[str, Any]) -> None:
        if "lake" in row:
            self.session.select(row["lake"], row["species"])
            self.session.analysis_wanted.emit("quota")


_PAGES = {
    "quota": QuotaPage,
    "compare-plans": _ComparePage,
    "odds": _PlanningPage,
    "contract": ContractPage,
    "settlement": ContractPage,
    "all-quotas": AllLakesPage,
}


def create(session: Session) -> AnalysisTab:
    return AnalysisTab(
        session,
        "quotas",
        lambda session, analysis: _PAGES.get(analysis.name, AnalysisPage)(session, analysis),
    )
