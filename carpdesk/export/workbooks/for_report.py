"""The workbook for each kind of report."""

from collections.abc import Callable
from typing import Any

from openpyxl import Workbook

from carpdesk.analyses.board.assessment import Assessment
from carpdesk.analyses.surveying.field_sheet import FieldSheet
from carpdesk.export.field_sheet import field_sheet_workbook
from carpdesk.export.workbooks import _quota_workbook
from carpdesk.export.workbooks._report_workbook import assessment_workbook
from carpdesk.export.workbooks._workbook import report_workbook
from carpdesk.progress import Progress
from carpdesk.project.units import Units
from carpdesk.reports.report import Report

_BUILDERS: dict[type, Callable[[Report, Any, Units, Progress], Workbook]] = {
    Assessment: assessment_workbook,
    FieldSheet: field_sheet_workbook,
}


def workbook_of(report: Report, units: Units, progress: Progress) -> Workbook:
    build = (_quota_workbook.BUILDERS | _BUILDERS).get(type(report.detail))
    return (
        build(report, report.detail, units, progress) if build else report_workbook(report, units, progress)
    )
