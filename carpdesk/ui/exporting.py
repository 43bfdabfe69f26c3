"""Asking where to save something, and saving it on the worker."""

from collections.abc import Callable, Mapping
from pathlib import Path

from PySide6.QtWidgets import QWidget

from carpdesk.export import files
from carpdesk.export.formats import file_stem
from carpdesk.progress import Progress
from carpdesk.reports.report import Report
from carpdesk.ui import dialogs
from carpdesk.ui.session import Session

WORKBOOK = {".xlsx": "Excel workbook"}
REPORT_KINDS = WORKBOOK | {".pdf": "PDF", ".docx": "Word document"}


def export(
    parent: QWidget,
    session: Session,
    stem: str,
    kinds: Mapping[str, str],
    write: Callable[[Path, Progress], None],
) -> None:
    with dialogs.reporting_errors(parent, session.units):
        path = dialogs.choose_to_save(parent, "Export", stem, kinds)
        if path is not None:
            session.wait_for(parent, f"Writing {path.name}", lambda progress: write(path, progress))
            session.exported.emit(path)


def export_report(parent: QWidget, session: Session, report: Report) -> None:
    units, paper = session.units, files.paper_of(session.data)

    def write(path: Path, progress: Progress) -> None:
        files.write_report(report, path, units, paper, progress)

    export(parent, session, file_stem(report), REPORT_KINDS, write)


def export_data(parent: QWidget, session: Session) -> None:
    data, units = session.data.select(None, None), session.units

    def write(path: Path, progress: Progress) -> None:
        from carpdesk.export.workbooks.data_tables import write_data_workbook

        write_data_workbook(data, path, units, progress)

    export(parent, session, f"{data.name} data", WORKBOOK, write)


def export_templates(parent: QWidget, session: Session) -> None:
    def write(path: Path, progress: Progress) -> None:
        from carpdesk.export.workbooks.data_tables import write_templates

        write_templates(path, session.units)

    export(parent, session, "CarpDesk templates", WORKBOOK, write)
