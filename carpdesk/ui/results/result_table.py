"""A report's table on the screen."""

import csv
import io
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QLocale, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QAction, QColor, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QApplication, QTableView

from carpdesk.export.formats import filled_columns, heading, shown
from carpdesk.project.units import Units, on_page
from carpdesk.reports.report import Table
from carpdesk.ui.widgets import VISIBLE_TICKS, tooltip

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_STATUS_TINTS = {
    "pass": QColor(0, 158, 115, 60),
    "warning": QColor(230, 159, 0, 80),
    "fail": QColor(213, 60, 30, 90),
}
_PADDING = 6
_WIDEST_COLUMN = 420
_MOST_WRAPPED_ROWS = 100
_ROWS_MEASURED = 60


@dataclass(frozen=True)
class TickBoxes:
    """Shows a true-or-false column of a table as tick boxes; ``changed`` gets the row and its new state."""

    table: str
    column: str
    changed: Callable[[dict[str, Any], bool], None]


class _Model(QAbstractTableModel):
    def __init__(self, table: Table, units: Units, ticks: TickBoxes | None) -> None:
        super().__init__()
        self.rows, self.units, self._ticks = list(table.rows), units, ticks
        self._table = table
        self.columns = filled_columns(table)
        self.numeric = [any(type(row[c.name]) in (int, float) for row in self.rows) for c in self.columns]

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.columns)

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        side = Qt.AlignmentFlag.AlignRight if self.numeric[column] else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter

    def _is_tick(self, index: Index) -> bool:
        return self._ticks is not None and self.columns[index.column()].name == self._ticks.column

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self.columns):
            return None
        if role == Role.DisplayRole:
            text = heading(self.columns[section], self.units)
            return _on_two_lines(text) if len(text) > 14 and len(self.columns) > 4 else text
        if role == Role.ToolTipRole:
            return tooltip(on_page(self.columns[section].help, self.units))
        return self._alignment(section) if role == Role.TextAlignmentRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        column, row = self.columns[index.column()], self.rows[index.row()]
        if self._is_tick(index):
            state = Qt.CheckState.Checked if row[column.name] else Qt.CheckState.Unchecked
            return state if role == Role.CheckStateRole else None
        if role == Role.DisplayRole:
            return shown(column, row, self.units).text
        if role == Role.ToolTipRole and len(text := shown(column, row, self.units).text) > 40:
            return tooltip(text)
        if role == Role.BackgroundRole and self._table.name == "checks" and column.name == "result":
            return _STATUS_TINTS[row["status"]]
        return self._alignment(index.column()) if role == Role.TextAlignmentRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsUserCheckable if index.isValid() and self._is_tick(index) else flags

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if role != Role.CheckStateRole or self._ticks is None:
            return False
        ticked = Qt.CheckState(value) == Qt.CheckState.Checked
        row = self.rows[index.row()] = self.rows[index.row()] | {self._ticks.column: ticked}
        self.dataChanged.emit(index, index)
        self._ticks.changed(row, ticked)
        return True

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self.rows = list(self._table.rows)
        if 0 <= column < len(self.columns):
            name = self.columns[column].name
            known = [row for row in self.rows if row[name] is not None]
            known.sort(
                key=lambda row: (isinstance(row[name], str), row[name]),
                reverse=order == Qt.SortOrder.DescendingOrder,
            )
            self.rows = known + [row for row in self.rows if row[name] is None]
        self.endResetModel()


def _on_two_lines(text: str) -> str:
    spaces = [at for at, character in enumerate(text) if character == " "]
    if not spaces:
        return text
    at = (
        text.rfind(" (")
        if text.endswith(")") and 0 < text.rfind(" (") < 20
        else min(spaces, key=lambda at: abs(at - len(text) / 2))
    )
    return f"{text[:at]}\n{text[at + 1 :]}"


class ResultTable(QTableView):
    def __init__(self) -> None:
        super().__init__(showGrid=False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self._model = _Model(Table("", "", (), ()), "metric", None)
        self._widths: list[int] = []
        self.setStyleSheet(
            f"QTableView::item, QHeaderView::section {{ padding: 0 {_PADDING}px; }}{VISIBLE_TICKS}"
        )
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionsClickable(True)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(self._sort)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        copy = QAction("Copy", self, shortcut=QKeySequence(QKeySequence.StandardKey.Copy))
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        copy.triggered.connect(lambda: self.copy(selection=True))
        self.addAction(copy)
        self.addAction("Copy whole table", self.copy)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def show_table(self, table: Table, units: Units, ticks: TickBoxes | None = None) -> None:
        model, old_selection = _Model(table, units, ticks), self.selectionModel()
        self.setModel(model)
        self._model = model
        if old_selection is not None:
            old_selection.deleteLater()
        self.setAccessibleName(on_page(table.title, units))
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setWordWrap(False)
        self._widths = [self._width(column) for column in range(model.columnCount())]
        self._fit()

    def _width(self, column: int) -> int:
        """Qt's own sizing asks Python eight questions of each cell, which is too slow to follow a slider."""
        model, metrics = self._model, self.fontMetrics()
        rows = range(0, len(model.rows), max(1, len(model.rows) // _ROWS_MEASURED))
        texts = {shown(model.columns[column], model.rows[row], model.units).text: row for row in rows}
        width = self.horizontalHeader().sectionSizeHint(column)
        if texts:
            widest = model.index(texts[max(texts, key=metrics.horizontalAdvance)], column)
            width = max(width, self.sizeHintForIndex(widest).width())
        return width + 4

    def row_at(self, index: QModelIndex) -> dict[str, Any]:
        return self._model.rows[index.row()]

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        self.horizontalHeader().setSortIndicatorShown(column >= 0)
        self._model.sort(column, order)
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()

    def _fit(self) -> None:
        """Columns of sentences share the room that the others leave, and wrap."""
        wordy = [column for column, width in enumerate(self._widths) if width > _WIDEST_COLUMN * 0.6]
        spare = (
            self.maximumViewportSize().width() - 20 - sum(self._widths) + sum(self._widths[c] for c in wordy)
        )
        widths = list(self._widths)
        for placed, column in enumerate(sorted(wordy, key=widths.__getitem__)):
            widths[column] = min(widths[column], max(spare // (len(wordy) - placed), _WIDEST_COLUMN // 2))
            spare -= widths[column]
        self.setWordWrap(bool(wordy) and self._model.rowCount() <= _MOST_WRAPPED_ROWS)
        if self.wordWrap():
            # Qt leaves the padding out when it wraps to measure a row, and then cuts the text short.
            for column, width in enumerate(widths):
                self.setColumnWidth(column, width - 2 * _PADDING * (width < self._widths[column]))
            self.resizeRowsToContents()
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width)

    def copy(self, *, selection: bool = False) -> None:
        """Put the table on the clipboard for Excel, with its headings unless only a part is selected."""
        model, chosen = self._model, self.selectedIndexes() if selection else []
        rows = sorted({index.row() for index in chosen}) or range(len(model.rows))
        columns = [model.columns[c] for c in sorted({index.column() for index in chosen})] or model.columns
        lines = [[heading(column, model.units) for column in columns]] if len(rows) == len(model.rows) else []
        for row in rows:
            cells = ((column, shown(column, model.rows[row], model.units)) for column in columns)
            lines.append([_for_excel(cell.value, column.style == "percent") for column, cell in cells])
        text = io.StringIO()
        csv.writer(text, delimiter="\t", lineterminator="\r\n").writerows(lines)
        QApplication.clipboard().setText(text.getvalue())


def _for_excel(value: object, percent: bool) -> str:
    if isinstance(value, float):
        text = f"{value * 100:.10g}%" if percent else f"{value:.10g}"
        return text.replace(".", QLocale.system().decimalPoint())
    text = "" if value is None else str(value)
    # Excel would run pasted text that starts like a formula.
    return f"'{text}" if isinstance(value, str) and text[:1] in ("=", "+", "-", "@") else text
