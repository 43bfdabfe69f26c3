"""Importing a file or pasted text through the window: read it, review it, then write it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from carpdesk.importing import formats, memory
from carpdesk.importing.formats.cells import Source
from carpdesk.progress import Progress
from carpdesk.ui import dialogs
from carpdesk.ui.import_dialog._dialog import ImportDialog
from carpdesk.ui.import_dialog._review import first_review, import_and_let_go
from carpdesk.ui.session import Session


def import_file(parent: QWidget, session: Session, path: Path) -> bool:
    """Returns whether the project changed."""
    return _import(
        parent, session, f"Reading {path.name}", lambda progress: formats.read_file(path, progress)
    )


def import_text(parent: QWidget, session: Session, text: str) -> bool:
    """Cells copied from Excel, with their headings. Returns whether the project changed."""
    return _import(parent, session, "Reading the cells", lambda progress: formats.read_text(text, progress))


def _import(parent: QWidget, session: Session, title: str, read: Callable[[Progress], Source]) -> bool:
    with dialogs.reporting_errors(parent, session.units), session.worker.without_collecting():
        data, units = session.data, session.settled_units
        review = session.wait_for(parent, title, lambda progress: first_review(read, data, units, progress))
        dialog = ImportDialog(parent, session, review)
        try:
            accepted, review = dialog.exec(), dialog.review
        finally:
            dialog.deleteLater()
        if accepted:
            try:
                session.wait_for(parent, "Importing", partial(import_and_let_go, review, session.project))
            finally:
                session.refresh()
            if review.plan.units and units is None:
                session.set_units(review.plan.units)
            memory.keep_for_other_projects(review.plan.layout, review.plan.reading)
            session.announced.emit(f"{review.plan.source.name}: {review.balance}.")
            return True
    return False
