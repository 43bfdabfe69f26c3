"""The report for a board as a workbook: the brief, then every table and plot behind it."""

from openpyxl import Workbook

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
from carpdesk.reports.report import Report


def assessment_workbook(report: Report, assessment: Assessment, units: Units, progress: Progress) -> Workbook:
    workbook = cells.new_workbook()
    if assessment.brief is not None:
        pages = brief_parts(report, assessment.brief, units)
        for name, page in zip(("Brief", "Brief, continued"), pages, strict=False):
            add_parts(workbook, name, [page], units)
    add_summary(workbook, "Summary", [report, *assessment.parts], units)
    own = [table for table in report.tables if table.name not in ("brief", "plan", "findings")]
    add_tables(workbook, own, units)
    for done, section in enumerate(assessment.parts):
        progress(0.4 * done / len(assessment.parts), "Writing the tables")
        add_stacked_tables(workbook, section.title, all_tables(section), units)
        if isinstance(section.detail, QuotaSheet):
            add_quota_sheet(workbook, "Quota sheet", section.detail, units)
    figures = [figure for section in assessment.parts for figure in section.figures]
    figures += (
        named(topic.figure, brief.title.rsplit(": ", 1))
        for _, brief in assessment.lakes
        for topic in brief.topics
        if topic.figure
    )
    add_plots(workbook, figures, units, part(progress, 0.4, 1), subjects=(report.lake, report.species))
    add_settings(workbook, [report, *assessment.parts], units)
    return workbook
