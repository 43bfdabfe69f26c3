"""The document for each kind of report."""

from collections.abc import Callable
from typing import Any

from carpdesk.analyses.board.assessment import Assessment
from carpdesk.analyses.surveying.field_sheet import FieldSheet
from carpdesk.export.documents import quota_document, report_document
from carpdesk.export.documents.blocks import report_parts
from carpdesk.export.documents.document import Document, Part
from carpdesk.export.field_sheet import field_sheet_parts
from carpdesk.export.formats import titled
from carpdesk.project.units import Units
from carpdesk.reports.report import Report

_BUILDERS: dict[type, Callable[[Report, Any, Units], list[Part]]] = {
    **quota_document.BUILDERS,
    Assessment: report_document.assessment_parts,
    FieldSheet: field_sheet_parts,
}


def document_of(report: Report, units: Units) -> Document:
    build = _BUILDERS.get(type(report.detail))
    parts = build(report, report.detail, units) if build else report_parts(report, units)
    return Document(titled(report), parts)
