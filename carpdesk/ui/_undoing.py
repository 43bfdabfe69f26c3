"""Undo and redo, saying what was taken back."""

from PySide6.QtWidgets import QWidget

from carpdesk.findings import Step
from carpdesk.project.phrases import counted
from carpdesk.project.schema import TABLES
from carpdesk.project.snapshot import Snapshot
from carpdesk.ui import dialogs
from carpdesk.ui.session import Session

_IMPORT = "Import "
"""How the importer's labels in the history begin."""


def step_through_history(parent: QWidget, session: Session, *, forward: bool) -> None:
    project, before = session.project, session.data
    label = project.redo_label if forward else project.undo_label
    if label is None:
        return
    done = False
    with dialogs.reporting_errors(parent):
        session.wait_for(parent, label, lambda _: project.redo() if forward else project.undo())
        done = True
    session.refresh()
    if done:
        session.announced.emit(f"{'Redid' if forward else 'Undid'}: {label}")
        if label.startswith(_IMPORT) and not forward:
            told = (
                f"The import of {label.removeprefix(_IMPORT)} was undone{_rows_gone(before, session.data)}."
            )
            session.noticed.emit(told, [Step("Put it back", action="redo")])
        elif not forward and session.data.row_count("contracts") < before.row_count("contracts"):
            told = f'"{label}" was undone, and the contract is gone.'
            session.noticed.emit(told, [Step("Put it back", action="redo")])


def _rows_gone(before: Snapshot, after: Snapshot) -> str:
    gone = [
        f"{counted(rows, 'row')} of {table.label}"
        for table in TABLES.values()
        if (rows := before.row_count(table.name) - after.row_count(table.name)) > 0
    ]
    return f", which took out {', '.join(gone)}" if gone else ""
