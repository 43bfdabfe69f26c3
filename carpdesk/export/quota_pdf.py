"""For scripts: the quota sheet and the whole assessment, as PDF. ``files.write_report`` does the same."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from carpdesk.analyses.board.assessment import Assessment
from carpdesk.contracts.sheet import QuotaSheet, QuotaSheets
from carpdesk.export.documents.document import Paper
from carpdesk.export.documents.for_report import document_of
from carpdesk.export.paper.pdf_file import write_document
from carpdesk.progress import Progress
from carpdesk.project.units import Units
from carpdesk.reports.report import Report


def write_sheet_pdf(
    report: Report, sheet: QuotaSheet, path: Path, units: Units, paper: Paper, progress: Progress
) -> None:
    write_document(document_of(replace(report, detail=sheet), units), path, units, paper, progress)


def write_all_lakes_pdf(
    report: Report, sheets: QuotaSheets, path: Path, units: Units, paper: Paper, progress: Progress
) -> None:
    write_document(document_of(replace(report, detail=sheets), units), path, units, paper, progress)


def write_assessment_pdf(
    report: Report, assessment: Assessment, path: Path, units: Units, paper: Paper, progress: Progress
) -> None:
    write_document(document_of(replace(report, detail=assessment), units), path, units, paper, progress)


WRITERS: dict[type, Callable[[Report, Any, Path, Units, Paper, Progress], None]] = {
    QuotaSheet: write_sheet_pdf,
    QuotaSheets: write_all_lakes_pdf,
    Assessment: write_assessment_pdf,
}
"""By the type of a report's ``detail``."""
