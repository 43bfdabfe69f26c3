"""The workbooks of a quota, of a contract, of all lakes' quotas and of a whole assessment."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from openpyxl import Workbook
from openpyxl.utils import quote_sheetname
from openpyxl.worksheet.hyperlink import Hyperlink

from carpdesk.analyses.board.assessment import Assessment
from carpdesk.contracts.sheet import QuotaSheet, QuotaSheets
from carpdesk.contracts.statement import Statement
from carpdesk.export.documents.quota_document import BUILDERS as DOCUMENTS
from carpdesk.export.workbooks import cells
from carpdesk.export.workbooks._haul_log import add_haul_log
from carpdesk.export.workbooks._quota_sheet import add_quota_sheet
from carpdesk.export.workbooks._report_workbook import assessment_workbook as assessment_workbook
from carpdesk.export.workbooks._workbook import (
    add_plots,
    add_settings,
    add_stacked_tables,
    add_summary,
    add_tables,
)
from carpdesk.export.workbooks._worksheet import add_parts
from carpdesk.lakes.plans.forms import form_of
from carpdesk.progress import Progress
from carpdesk.project.units import Units, on_page
from carpdesk.reports.report import Report

_INPUTS = ("inputs", "observations", "harvest")


def quota_workbook(report: Report, sheet: QuotaSheet, units: Units, progress: Progress) -> Workbook:
    workbook = cells.new_workbook()
    add_quota_sheet(workbook, "Quota sheet", sheet, units)
    if sheet.document != "memo":
        add_haul_log(workbook, sheet, units)
    if sheet.document in ("contract", "attachment"):
        # This is the file that goes to the contractor.
        return workbook
    add_plots(workbook, report.figures, units, progress, subjects=(report.lake, report.species), pages=1)
    tables = [table for table in report.tables if table.name != "terms"]
    add_stacked_tables(workbook, "Details", [table for table in tables if table.name not in _INPUTS], units)
    add_stacked_tables(workbook, "Inputs", [table for table in tables if table.name in _INPUTS], units)
    add_summary(workbook, "Notes", [report], units)
    add_settings(workbook, [_as_worked_out(report, sheet)], units)
    return workbook


def _as_worked_out(report: Report, sheet: QuotaSheet) -> Report:
    quota = sheet.quota
    return replace(
        report,
        settings=form_of(quota).settings,
        version=quota.version,
        lake=quota.lake,
        species=quota.species,
    )


def all_lakes_workbook(report: Report, sheets: QuotaSheets, units: Units, progress: Progress) -> Workbook:
    workbook = cells.new_workbook()
    quotas, *others = report.tables
    add_tables(workbook, [quotas], units)
    if quotas.rows:
        front = workbook.worksheets[0]
        cells.put(front, 1, 1, on_page(report.summary, units), font=cells.HEADING_FONT)
        # The table is two pages wide, which would cut that sentence in two. It prints under Notes instead.
        front.print_area, front.print_title_cols = front.dimensions.replace("A1:", "A2:"), "A:B"
    for done, sheet in enumerate(sheets.sheets):
        progress(done / len(sheets.sheets), "Writing the sheets")
        species = (sheet.quota.species or " ").rsplit(" ", 1)[-1][:12]
        name = add_quota_sheet(
            workbook, f"{(sheet.quota.lake or '')[: 30 - len(species)]} {species}", sheet, units
        )
        # The summary has its title and headings above the first lake.
        cell = workbook.worksheets[0].cell(done + 3, 1)
        cell.hyperlink = Hyperlink(cell.coordinate, location=f"{quote_sheetname(name)}!A1")
        cell.font = cells.LINK
    add_tables(workbook, others, units)
    add_plots(workbook, report.figures, units)
    add_summary(workbook, "Notes", [report], units)
    add_settings(
        workbook, [report, *(_as_worked_out(replace(report, title="Quota"), s) for s in sheets.sheets)], units
    )
    return workbook


def statement_workbook(report: Report, statement: Statement, units: Units, progress: Progress) -> Workbook:
    workbook = cells.new_workbook()
    add_parts(workbook, "Statement", DOCUMENTS[Statement](report, statement, units), units)
    return workbook


BUILDERS: dict[type, Callable[[Report, Any, Units, Progress], Workbook]] = {
    QuotaSheet: quota_workbook,
    QuotaSheets: all_lakes_workbook,
    Assessment: assessment_workbook,
    Statement: statement_workbook,
}
"""By the type of a report's ``detail``."""
