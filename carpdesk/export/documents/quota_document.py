"""A quota's documents: the agency's memo and, once it is saved, the contract that is signed."""

from collections.abc import Callable
from typing import Any

from carpdesk.contracts.contract import Contract
from carpdesk.contracts.sheet import QuotaSheet, QuotaSheets
from carpdesk.contracts.statement import Statement
from carpdesk.contracts.text import text_of
from carpdesk.export.documents._contract_page import amendment_part, contract_part
from carpdesk.export.documents._memo_page import memo_part
from carpdesk.export.documents._statement_page import statement_parts
from carpdesk.export.documents.blocks import report_blocks, warning_blocks
from carpdesk.export.documents.document import Block, Heading, Pairs, Paragraph, Part, Signatures
from carpdesk.export.documents.quota_blocks import (
    SIGNERS,
    facts_grid,
    letterhead_of,
    provenance,
    schedule_grid,
)
from carpdesk.export.formats import titled
from carpdesk.lakes.plans.forms import form_of
from carpdesk.project.units import Units
from carpdesk.reports.report import Report


def documents(sheet: QuotaSheet, units: Units, *, plots: bool = True) -> list[tuple[str, Part]]:
    """Each page, with a name for its worksheet where there can be several."""
    contract = sheet.contract
    if contract is None:
        return [("", memo_part(sheet, units, plot=plots))]
    amendments = [
        (f"Amendment {number}", amendment_part(contract, number, amendment))
        for number, amendment in enumerate(contract.history.amendments, 1)
    ]
    if sheet.document == "attachment":
        return [("Attachment", contract_part(contract, attachment=True)), *amendments]
    if contract.quota.verdict is None:
        return [("", _single_sheet(sheet, contract)), *amendments]
    if sheet.document == "contract":
        return [("Contract", contract_part(contract)), *amendments]
    memos = [
        (
            f"Memo, {part.quota.species}" if contract.partners else "Memo",
            memo_part(QuotaSheet(part.quota, sheet.agency, part), contract.units, plot=plots),
        )
        for part in contract.parts
    ]
    return memos if sheet.document == "memo" else [("Contract", contract_part(contract)), *amendments, *memos]


def sheet_parts(report: Report, sheet: QuotaSheet, units: Units) -> list[Part]:
    return [part for _, part in documents(sheet, units)]


def all_sheets_parts(report: Report, sheets: QuotaSheets, units: Units) -> list[Part]:
    overview = Part([Heading(titled(report), 0), *report_blocks(report)])
    return [overview, *(memo_part(sheet, units) for sheet in sheets.sheets)]


def _single_sheet(sheet: QuotaSheet, contract: Contract) -> Part:
    """A contract saved by version 0.1 prints as it was signed, terms and odds together."""
    units = contract.units
    blocks: list[Block] = [
        *letterhead_of(text_of(contract).agency),
        Heading(sheet.title, 0),
        Paragraph(form_of(sheet.quota).answer(), "answer"),
        Pairs(sheet.particulars, across=2),
        Heading("Minimum removal"),
        schedule_grid(sheet, units),
        facts_grid(sheet, units),
        *[Heading("Terms")] * bool(sheet.terms),
        Pairs(sheet.terms),
        Heading("Odds and assumptions"),
        *map(Paragraph, form_of(sheet.quota).assumptions()),
        *warning_blocks(sheet.warnings),
        Signatures([f"{who}: signature and date" for who in SIGNERS], [""]),
        Paragraph(provenance(sheet), "quiet"),
    ]
    return Part(blocks, one_page=True, units=units)


BUILDERS: dict[type, Callable[[Report, Any, Units], list[Part]]] = {
    QuotaSheet: sheet_parts,
    QuotaSheets: all_sheets_parts,
    Statement: statement_parts,
}
"""By the type of a report's ``detail``."""
