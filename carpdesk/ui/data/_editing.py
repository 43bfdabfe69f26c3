"""What typing, pasting, clearing and deleting do to the project. Each is one edit, which can be undone."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication

from carpdesk.errors import Cancelled, UserError
from carpdesk.progress import Progress, silent
from carpdesk.project.phrases import counted
from carpdesk.project.schema import TABLES, Field, Value
from carpdesk.ui import dialogs
from carpdesk.ui.data import _clipboard
from carpdesk.ui.data._grid import Command, Grid
from carpdesk.ui.data._renaming import rename
from carpdesk.ui.data._sheet import Changes, Fill
from carpdesk.ui.data._table_model import TableModel
from carpdesk.ui.data.notation import CellReader, is_empty
from carpdesk.ui.session import Session

T = TypeVar("T")

_MOST_ROWS_AT_ONCE = 200
"""Work on more rows than this goes to the worker."""


class Editing(QObject):
    refused = Signal(str)
    """Why a change was not made; empty once one has been."""

    def __init__(self, session: Session, model: TableModel) -> None:
        super().__init__()
        self._session, self._model, self._spec = session, model, model.sheet.spec
        self.typed: dict[int, int] | None = None
        """While the session announces a change made here, the place and id of each row that it added."""
        self.grid = Grid(model, self.type_in, lambda column: self.reader().names(model.fields[column].name))
        self.grid.commands = [
            Command("Cut", "Ctrl+X; Shift+Del", self.cut),
            Command("Copy", "Ctrl+C; Ctrl+Ins", self.copy),
            Command("Paste", "Ctrl+V; Shift+Ins", self.paste),
            Command("Clear", "Del", self.clear),
            Command("Fill down", "Ctrl+D", self.fill_down),
            Command("Delete rows", "Ctrl+-", self.delete_rows),
        ]

    def reader(self) -> CellReader:
        return CellReader(self._session.data, self._spec.name, self._model.notation)

    def type_in(self, text: str) -> bool:
        """Put text into the current cell, and say whether it was taken."""
        row, column = self.grid.cursor_at
        field = self._model.fields[column]
        held = self._model.sheet.value(row, field.name)
        is_lake_name = (self._spec.name, field.name) == ("lakes", "lake")
        if is_lake_name and text.strip() and self._has_records(held):
            if text.strip() != held:
                QTimer.singleShot(0, self, lambda: rename(self.grid, self._session, held, text))
            return True

        def fills(progress: Progress) -> list[Fill]:
            try:
                value = self.reader().read(field, text)
            except UserError as error:
                raise UserError(f"{field.label} was not saved. {error}") from error
            if (
                is_lake_name
                and value
                and value != held
                and value in set(self._session.data.table("lakes")["lake"])
            ):
                raise UserError(f"{value} is already on this list. Press Esc, and type into its own row.")
            return [(range(row, row + 1), {field.name: value})]

        return self._fill(f"Type {field.label.lower()} in {self._spec.label}", 1, fills)

    def _has_records(self, lake: str | None) -> bool:
        tables = (table for table in TABLES if table != "lakes")
        return bool(lake) and any(self._session.data.row_count(table, lake) for table in tables)

    def copy(self) -> bool:
        sheet, blocks = self._model.sheet, self.grid.blocks()
        rows = sorted({rows for rows, _ in blocks}, key=lambda rows: rows.start)
        columns = sorted({columns for _, columns in blocks}, key=lambda columns: columns.start)
        if len(rows) * len(columns) != len(blocks):
            self.refused.emit("Nothing was copied: select blocks that share their rows or their columns.")
            return False
        fields = [self._model.fields[column] for span in columns for column in span]

        def put() -> None:
            text = self._work(
                "Copy",
                sum(map(len, rows)),
                lambda progress: _clipboard.as_text(sheet, rows, fields, self._model.notation, progress),
            )
            QApplication.clipboard().setText(text)

        return self._attempt(put)

    def cut(self) -> None:
        if self.copy():
            self.clear()

    def paste(self) -> None:
        """One copied cell fills the whole selection. A block goes in at the selection's corner."""
        block, (rows, columns) = _clipboard.as_block(QApplication.clipboard().text()), self.grid.blocks()[0]
        if not block or not columns:
            return
        reader, fields, label = self.reader(), self._model.fields, f"Paste into {self._spec.label}"
        if len(block) == len(block[0]) == 1:

            def read(field: Field, rows: range) -> Value:
                return _clipboard.read_block(block, 0, [field], reader, silent)[0][1][field.name]

            self._fill_selection(label, read)
        else:
            fields = fields[columns.start :]
            self._fill(
                label, len(block), lambda step: _clipboard.read_block(block, rows.start, fields, reader, step)
            )

    def clear(self) -> None:
        self._fill_selection(
            f"Clear cells in {self._spec.label}", lambda field, _: "" if field.is_text else None
        )

    def fill_down(self) -> None:
        """The top row of the selection fills the rest; a single row is filled from the one above."""

        def above(field: Field, rows: range) -> Value:
            value = self._model.sheet.value(max(rows.start - (len(rows) == 1), 0), field.name)
            return (value or "") if field.is_text else None if is_empty(value) else float(value)

        self._fill_selection(f"Fill down in {self._spec.label}", above)

    def _fill_selection(self, label: str, value: Callable[[Field, range], Value]) -> None:
        fields, blank_row = self._model.fields, self._model.blank_row
        blocks = [
            # The blank row is swept up by Select All, so it counts only when it is selected alone.
            (range(rows.start, min(rows.stop, blank_row)) or rows, [fields[column] for column in columns])
            for rows, columns in self.grid.blocks()
            if columns
        ]
        self._fill(
            label,
            sum(len(rows) for rows, _ in blocks),
            lambda _: [(rows, {field.name: value(field, rows) for field in some}) for rows, some in blocks],
        )

    def delete_rows(self) -> None:
        self.grid.leave_cell()
        shown = self._model.sheet.ids
        ids = np.unique(np.concatenate([shown[rows.start : rows.stop] for rows, _ in self.grid.blocks()]))
        saved = ids[ids > 0].tolist()
        if len(ids) and not saved:
            self.refused.emit(
                "A lake stays on this list while other tables name it. Rename or merge it instead."
            )
        elif saved:
            rows = counted(len(saved), "row")
            question = f"Delete {rows} from {self._spec.label}?"
            if len(saved) <= _MOST_ROWS_AT_ONCE or dialogs.ask(self.grid, question, ["Delete"]):
                changes = Changes(self._spec.name, deleted=saved)
                if self._attempt(lambda: self._save(f"Delete {rows} from {self._spec.label}", changes)):
                    self._session.announced.emit(f"Deleted {rows}. Ctrl+Z undoes that.")

    def _fill(self, label: str, rows: int, fills: Callable[[Progress], list[Fill]]) -> bool:
        sheet = self._model.sheet
        return self._attempt(
            lambda: self._save(
                label, self._work(label, rows, lambda progress: sheet.changes(fills(progress)))
            )
        )

    def _save(self, label: str, changes: Changes) -> None:
        project = self._session.project
        if changes.table == "lakes" and changes.alter_chains(self._model.sheet.frame):
            raise UserError('Nothing was changed. To join lakes or part them, press "Connected lakes…".')

        def make(progress: Progress) -> dict[int, int]:
            with project.edit(label) as edit:
                added = changes.make(edit)
                progress(0.9, "Saving")
            # After a large edit the table is read anew, which must not fall to the window.
            project.snapshot().table(changes.table)
            return added

        if changes:
            self.typed = self._work(label, len(changes), make)
            try:
                self._session.refresh()
            finally:
                self.typed = None

    def _work(self, title: str, rows: int, work: Callable[[Progress], T]) -> T:
        return work(silent) if rows <= _MOST_ROWS_AT_ONCE else self._session.wait_for(self.grid, title, work)

    def _attempt(self, act: Callable[[], None]) -> bool:
        try:
            act()
        except (UserError, Cancelled) as error:
            self.refused.emit(str(error))
            return False
        self.refused.emit("")
        return True
