"""The pages of a saved contract: its sheet, its progress and its statements."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from carpdesk.analyses.catalogue import Analysis
from carpdesk.analyses.quotas import statement
from carpdesk.analyses.setting_values import save_settings
from carpdesk.contracts import store
from carpdesk.contracts.contract import Contract
from carpdesk.contracts.sheet import QuotaSheet
from carpdesk.contracts.statement import Statement
from carpdesk.export import files
from carpdesk.export.formats import file_stem
from carpdesk.progress import Progress
from carpdesk.project.units import on_page
from carpdesk.reports.report import Report
from carpdesk.ui import dialogs, exporting
from carpdesk.ui.results.analysis_page import AnalysisPage
from carpdesk.ui.session import Session
from carpdesk.ui.tabs import _dealings
from carpdesk.ui.tabs._contract_dialog import ask_for_terms, confirm

_PDF = {".pdf": "PDF"}
_DEALINGS = {
    "sign": _dealings.sign,
    "waive": _dealings.waive,
    "rule": _dealings.rule,
    "close": _dealings.close,
    "pay": _dealings.pay,
}


def show_latest_contract(session: Session) -> None:
    save_settings(session.project, session.data, "contract", statement.Settings())
    session.refresh()
    session.analysis_wanted.emit("contract")


class ContractPage(AnalysisPage):
    delete_button: QPushButton
    contract_button: QPushButton
    memo_button: QPushButton
    log_button: QPushButton

    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__(session, analysis)
        self.view.tables_first = analysis.name == "contract"
        self.quota_button = self.offer_analysis("haul-quota")
        self.actions_by_name |= {name: partial(self._deal, dealing) for name, dealing in _DEALINGS.items()}
        self._result_actions += [self.actions_by_name[name] for name in _DEALINGS]
        {"contract": self._for_the_sheet, "settlement": self._for_progress}.get(
            analysis.name, self._for_paying
        )()
        for signal in (self.report_shown, session.units_changed):
            signal.connect(self._say_the_rest)

    def for_view(self, report: Report) -> Report:
        """What the contract requires, and its odds now, stand beside the answer."""
        shown = replace(report, lead="", short_lead="")
        if isinstance(report.detail, QuotaSheet) and (contract := report.detail.contract):
            state = "signed" if contract.history.signed_on else "saved, but not yet signed"
            where = f", for {report.lake}," if report.lake else ""
            summary = f"Contract {contract.terms.number}{where} is {state}."
            return replace(shown, summary=summary, lead=report.summary, lead_folded=False)
        return shown

    def _say_the_rest(self) -> None:
        self.say_aside(on_page(self.report.lead, self.session.units) if self.report else "")

    def _for_the_sheet(self) -> None:
        self.actions_by_name["confirm"] = self._confirm
        self.terms_button = self.add_button(
            "Terms…", self.change_terms, "Change the terms. The weights stay.", beside=True
        )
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
        self.sign_button = self.add_button(
            "Mark as signed…",
            self.actions_by_name["sign"],
            "This fixes its text. A change is then an amendment.",
        )
        self.report_shown.connect(self._follow_signing)

    def _follow_signing(self) -> None:
        signed = bool(self._contract().history.signed_on)
        self.sign_button.setVisible(not signed)
        self.terms_button.setText("Amend…" if signed else "Terms…")

    def _for_progress(self) -> None:
        session, act = self.session, self.actions_by_name
        self.add_button(
            "Import hauls…",
            session.import_wanted.emit,
            "The haul log, or any harvest file.",
            needs_report=False,
        )
        self.add_button(
            "Type a haul", lambda: session.table_wanted.emit("harvest"), needs_report=False, beside=True
        )
        self._for_paying()
        more = self.add_button("More", lambda: None, beside=True)
        menu = QMenu(more)
        menu.addAction("Waive…", act["waive"])
        menu.addAction("Hauls in the closed season…", act["rule"])
        more.setMenu(menu)

    def _for_paying(self) -> None:
        act = self.actions_by_name
        self.close_button = self.add_button("Close a year…", act["close"], "Record its hauls and its sum.")
        self.pay_button = self.add_button(
            "Payment…", act["pay"], "Record a payment for a closed year.", beside=True
        )

    def _contract(self) -> Contract:
        detail = self.report and self.report.detail
        contract = detail.contract if isinstance(detail, QuotaSheet | Statement) else detail
        assert isinstance(contract, Contract)
        return contract

    def _deal(self, dealing: Callable[[QWidget, Session, Contract], None]) -> None:
        with dialogs.reporting_errors(self, self.session.units):
            dealing(self, self.session, self._contract())
        self.session.refresh()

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
        if saved := ask_for_terms(self, self.session, self._contract()):
            self.session.refresh()
            self.change_settings({"number": saved.terms.number})

    def delete(self) -> None:
        contract = self._contract()
        signed = (
            " It is signed, and its amendments and settlements go with it."
            if contract.history.signed_on
            else ""
        )
        if dialogs.ask(self, f"Delete contract {contract.terms.number}?{signed}", ["Delete"]):
            with dialogs.reporting_errors(self):
                store.delete_contract(self.session.project, contract)
                show_latest_contract(self.session)
