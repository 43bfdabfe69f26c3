"""A project table for a QTableView, with a blank row at the bottom and each row's source at the right."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from carpdesk.lakes.records.doubts import Doubt
from carpdesk.project.schema import SOURCE_FIELDS, TableSpec, Value
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.sources import source_text
from carpdesk.project.units import with_unit
from carpdesk.ui.data._sheet import Arrangement, Ids, Sheet, in_order, matching
from carpdesk.ui.data.notation import Notation
from carpdesk.ui.widgets import tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_LEFT, _RIGHT = (
    side | Qt.AlignmentFlag.AlignVCenter for side in (Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignRight)
)
_SUSPECT_TINT = QColor(230, 159, 0, 70)
_MOST_CACHED_ROWS = 500


class TableModel(QAbstractTableModel):
    """Rows keep their places through edits. They are sorted and filtered only when that is asked for."""

    def __init__(self, spec: TableSpec, notation: Notation) -> None:
        super().__init__()
        self.fields, self.notation = spec.fields, notation
        no_rows = pd.DataFrame(columns=[field.name for field in (*spec.fields, *SOURCE_FIELDS)])
        self.sheet = Sheet(spec, no_rows, np.array([], np.int64), {})
        self._offered: dict[str, int] = {}
        self._texts: dict[int, list[str]] = {}
        self._doubts: Sequence[Doubt] = ()
        self._alignments = [_LEFT if field.is_text else _RIGHT for field in spec.fields] + [_LEFT]
        self._answers: dict[int, Callable[[int, int], Any]] = {
            int(Role.DisplayRole): self.text,
            int(Role.TextAlignmentRole): lambda row, column: self._alignments[column],
            int(Role.ForegroundRole): self._ink,
            int(Role.BackgroundRole): lambda row, column: (
                _SUSPECT_TINT if self.problem(row, column) else None
            ),
            int(Role.ToolTipRole): lambda row, column: tooltip(self._tip(row, column)),
        }

    @property
    def blank_row(self) -> int:
        return len(self.sheet.ids)

    def arranged(self, data: Snapshot, wanted: Arrangement) -> Ids:
        """The rows that pass the filter, in order. This may be worked out on the worker."""
        frame = self._frame(data)
        return in_order(frame, matching(self.sheet.spec, frame, wanted, self.notation), wanted)

    def show_rows(self, data: Snapshot, ids: Ids, prefill: Mapping[str, Value]) -> None:
        self._show(Sheet(self.sheet.spec, self._frame(data), ids, prefill))

    def follow(
        self,
        data: Snapshot,
        wanted: Arrangement,
        prefill: Mapping[str, Value],
        typed: Mapping[int, int] | None,
    ) -> None:
        """Take up changed data. ``typed`` has the place and id of each new row, for a change made here."""
        frame, ids = self._frame(data), self.sheet.ids.copy()
        for row, row_id in (typed or {}).items():
            ids[row : row + 1] = row_id
        appended = [row_id for row, row_id in (typed or {}).items() if row >= len(ids)]
        ids = np.concatenate([ids[np.isin(ids, frame.index)], np.array(appended, np.int64)])
        if typed is None or self.sheet.spec.name == "lakes":
            arrived = np.setdiff1d(matching(self.sheet.spec, frame, wanted, self.notation), ids, True)
            ids = np.concatenate([ids, arrived])
            if len(arrived) and typed is None:
                ids = in_order(frame, ids, wanted)
        self._show(Sheet(self.sheet.spec, frame, ids, prefill))

    def reveal(self, row_id: int, wanted: Arrangement) -> int | None:
        """The place of a row, which is shown even if it does not pass the filter; None if it is gone."""
        if self.sheet.row_of(row_id) is None and row_id in self.sheet.frame.index:
            ids: Ids = in_order(self.sheet.frame, np.append(self.sheet.ids, row_id), wanted)
            self._show(replace(self.sheet, ids=ids))
        return self.sheet.row_of(row_id)

    def _frame(self, data: Snapshot) -> pd.DataFrame:
        """The Lakes table also offers a row for each lake that only other tables name."""
        frame = data.table(self.sheet.spec.name)
        if self.sheet.spec.name != "lakes":
            return frame
        listed = set(frame["lake"])
        names = {
            self._offered.setdefault(lake, -1 - len(self._offered)): lake
            for lake in data.lake_names()
            if lake not in listed and not data.lakes_in(lake)
        }
        frame = frame.reindex(np.array([*sorted(names), *frame.index], np.int64))
        blanks = {name: "" for name in frame.columns if frame[name].dtype != float}
        return frame.fillna({"lake": names}).fillna(blanks)

    def _show(self, sheet: Sheet) -> None:
        before, after = len(self.sheet.ids), len(sheet.ids)
        same_places = np.array_equal(self.sheet.ids, sheet.ids[:before])
        if not same_places:
            self.beginResetModel()
        elif after > before:
            # The blank row becomes the first new one, so that the cursor stays on what was typed.
            self.beginInsertRows(QModelIndex(), before + 1, after)
        self.sheet, self._texts = sheet, {}
        if not same_places:
            self.endResetModel()
        elif after > before:
            self.endInsertRows()
        self._repaint()

    def set_notation(self, notation: Notation) -> None:
        self.notation, self._texts = notation, {}
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(self.fields))
        self._repaint()

    def mark(self, doubts: Sequence[Doubt]) -> None:
        self._doubts = doubts
        self._repaint()

    def _repaint(self) -> None:
        self.dataChanged.emit(self.index(0, 0), self.index(self.blank_row, len(self.fields)))

    def text(self, row: int, column: int) -> str:
        if row not in self._texts:
            if len(self._texts) > _MOST_CACHED_ROWS:
                self._texts.clear()
            self._texts[row] = self._row_texts(row)
        return self._texts[row][column]

    def _row_texts(self, row: int) -> list[str]:
        sheet = self.sheet
        if row >= self.blank_row:
            return [str(sheet.prefill.get(field.name, "")) for field in self.fields] + [""]
        source = source_text(*(sheet.value(row, f"source_{part}") for part in ("file", "sheet", "row")))
        return [self.notation.shown(field, sheet.value(row, field.name)) for field in self.fields] + [source]

    def problem(self, row: int, column: int) -> str:
        """Why a cell is suspect, if it is."""
        if self._doubts and row < self.blank_row and column < len(self.fields):
            for doubt in self._doubts:
                if doubt.column == self.fields[column].name and self.sheet.ids[row] in doubt.ids:
                    return doubt.problem
        return ""

    def _tip(self, row: int, column: int) -> str:
        text = self.text(row, column)
        return self.problem(row, column) or (text if len(text) > 24 else "")

    def _ink(self, row: int, column: int) -> QColor | None:
        faint = row == self.blank_row or column == len(self.fields)
        return QApplication.palette().color(QPalette.ColorRole.PlaceholderText) if faint else None

    def heading(self, column: int) -> str:
        if column == len(self.fields):
            return "Source"
        return with_unit(self.fields[column].label, self.fields[column].quantity, self.notation.units)

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.sheet.ids) + 1

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.fields) + 1

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        answer = self._answers.get(role)
        return answer and answer(index.row(), index.column())

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None if role != Role.DisplayRole else "new" if section == self.blank_row else section + 1
        if role == Role.ToolTipRole and section < len(self.fields):
            return tooltip(self.fields[section].help)
        return self.heading(section) if role == Role.DisplayRole else None
