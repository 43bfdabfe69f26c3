"""The report for a board as a workbook: the brief, then every table and plot behind it."""

from collections.abc import Sequence
from typing import TypeVar

from openpyxl import Workbook

from carpdesk.analyses import catalogue
from carpdesk.analyses.board.assessment import Assessment
from carpdesk.contracts.sheet import QuotaSheet
from carpdesk.export.documents.report_document import brief_parts
from carpdesk.export.formats import all_tables
from carpdesk.export.workbooks import cells
from carpdesk.export.workbooks._quota_sheet import add_quota_sheet
from carpdesk.export.workbooks._workbook import (
    add_plots,
    add_settings,
    add_stacked_tables,
    add_summary,
    add_tables,
)
from carpdesk.export.workbooks._worksheet import add_parts
from carpdesk.plots.saved import named
from carpdesk.progress import Progress, part
from carpdesk.project.units import Units
from carpdesk.reports.report import Report, Table

_SHEETS = {
    "Quota": "quotas",
    "Model fit": "fitting",
    "Records": "records",
    "Estimation": "estimation",
    "Scenarios": "scenarios",
    "Cohorts": "cohorts",
}
"""A sheet of tables for each group of analyses."""
_PRINTED_ROWS = 36
T = TypeVar("T")


def _firsts_first(lists: Sequence[Sequence[T]]) -> list[T]:
    """The main one of each analysis, and then the others, so that the main ones print."""
    return [*(each[0] for each in lists if each), *(other for each in lists for other in each[1:])]


def _tables_of(sections: Sequence[Report]) -> list[Table]:
    return _firsts_first(
        [
            [
                Table(t.name, f"{section.title}: {t.title}", t.columns, t.rows, t.note)
                for t in all_tables(section)
            ]
            for section in sections
        ]
    )


def assessment_workbook(report: Report, assessment: Assessment, units: Units, progress: Progress) -> Workbook:
    workbook = cells.new_workbook()
    if assessment.brief is not None:
        pages = brief_parts(report, assessment.brief, units)
        for name, page in zip(("Brief", "Brief, continued"), pages, strict=False):
            add_parts(workbook, name, [page], units)
    add_summary(workbook, "Summary", [report, *assessment.parts], units)
    own = [table for table in report.tables if table.name not in ("brief", "plan", "findings")]
    add_tables(workbook, own, units)
    for done, (name, group) in enumerate(_SHEETS.items()):
        progress(0.4 * done / len(_SHEETS), "Writing the tables")
        names = {analysis.name for analysis in catalogue.on_tab(group)}
        if tables := _tables_of([section for section in assessment.parts if section.analysis in names]):
            add_stacked_tables(workbook, name, tables, units, printed_rows=_PRINTED_ROWS)
    for section in assessment.parts:
        if isinstance(section.detail, QuotaSheet):
            add_quota_sheet(workbook, "Quota sheet", section.detail, units)
    figures = _firsts_first([section.figures for section in assessment.parts])
    figures += (
        named(topic.figure, brief.title.rsplit(": ", 1))
        for _, brief in assessment.lakes
        for topic in brief.topics
        if topic.figure
    )
    add_plots(
        workbook, figures, units, part(progress, 0.4, 1), subjects=(report.lake, report.species), pages=2
    )
    add_settings(workbook, [report, *assessment.parts], units)
    return workbook
