"""A table that is typed into as in Excel."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QEvent, QItemSelectionModel, QModelIndex, QStringListModel, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import QApplication, QCompleter, QHeaderView, QLineEdit, QListView, QMenu, QTableView

from carpdesk.ui.data._table_model import TableModel

Key = Qt.Key
_ENTER = (Key.Key_Return, Key.Key_Enter)
_TAB = (Key.Key_Tab, Key.Key_Backtab)
_UP_DOWN = (Key.Key_Up, Key.Key_Down)
_SIDEWAYS = (Key.Key_Left, Key.Key_Right)
_AWAY_FOR_A_MOMENT = (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason)


@dataclass(frozen=True)
class Command:
    """A line of the context menu, with its keys."""

    label: str
    keys: str
    act: Callable[[], object]


class _Editor(QLineEdit):
    """``replacing`` is true when typing opened it, in which case the arrow keys leave the cell."""

    def __init__(self, grid: "Grid") -> None:
        super().__init__(grid.viewport())
        self._grid, self.replacing = grid, False
        self.names = QStringListModel(self)
        completer = QCompleter(self.names, self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.setCompleter(completer)
        self.popup = QListView()
        completer.setPopup(self.popup)
        self.hide()

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.KeyPress:
            return super().event(event)
        key = event.key()
        if key == Key.Key_Escape:
            self._grid.cancel_typing()
        elif key in (*_ENTER, *_TAB, *_UP_DOWN) or (self.replacing and key in _SIDEWAYS):
            if self._grid.finish_typing():
                self._grid.keyPressEvent(event)
        elif event.matches(QKeySequence.StandardKey.Paste) and _is_block(QApplication.clipboard().text()):
            self._grid.cancel_typing()
            self._grid.keyPressEvent(event)
        else:
            super().event(event)
        event.accept()
        return True

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in _AWAY_FOR_A_MOMENT:
            self._grid.leave_cell()


def _is_block(text: str) -> bool:
    return "\t" in text or "\n" in text.strip()


class Grid(QTableView):
    """``accept`` takes what was typed into the current cell, and says whether it was saved.

    ``suggest`` gives the names to offer in a column.
    """

    typing_ended = Signal()
    moved = Signal()
    """The cursor or the selection moved."""

    def __init__(
        self, model: TableModel, accept: Callable[[str], bool], suggest: Callable[[int], list[str]]
    ) -> None:
        super().__init__(wordWrap=False)
        self._model, self._accept, self._suggest = model, accept, suggest
        self.commands: Sequence[Command] = ()
        self.typing = False
        self._tabbed_from: int | None = None
        self._text_before: str | None = None
        self.editor = _Editor(self)
        self.setModel(model)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setAccessibleName(model.sheet.spec.label)
        rows, columns = self.verticalHeader(), self.horizontalHeader()
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        rows.setDefaultSectionSize(self.fontMetrics().height() + 8)
        columns.setStretchLastSection(True)
        columns.setSortIndicatorShown(True)
        columns.setSortIndicatorClearable(True)
        columns.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        # A click on a heading sorts. It does not select the column.
        columns.sectionPressed.disconnect()
        columns.sectionEntered.disconnect()
        # To draw itself, a header that knows of the selection would ask about every selected row.
        columns.setSelectionModel(QItemSelectionModel(model, self))
        self.selectionModel().selectionChanged.connect(self.moved)

    @property
    def cursor_at(self) -> tuple[int, int]:
        index = self.currentIndex()
        return max(index.row(), 0), max(index.column(), 0)

    def go_to(self, row: int, column: int, *, centred: bool = False) -> None:
        index = self._model.index(min(max(row, 0), self._model.blank_row), column)
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if centred:
            self.scrollTo(index, QTableView.ScrollHint.PositionAtCenter)

    def blocks(self) -> list[tuple[range, range]]:
        """The rows and columns of each selected block, or of the cursor. The Source column is left out."""
        row, column = self.cursor_at
        corners = [(s.top(), s.bottom(), s.left(), s.right()) for s in self.selectionModel().selection()]  # type: ignore[attr-defined]
        return [
            (range(top, bottom + 1), range(left, min(right + 1, len(self._model.fields))))
            for top, bottom, left, right in corners or [(row, row, column, column)]
        ]

    def fit_columns(self) -> None:
        """Wide enough for the heading and a sample of rows. A column is never made narrower."""
        model, width = self._model, self.fontMetrics().horizontalAdvance
        rows = [*range(0, model.blank_row, model.blank_row // 100 + 1), model.blank_row]
        for column in range(model.columnCount()):
            wordy = column < len(model.fields) and model.fields[column].name in ("lake", "species", "notes")
            texts = [model.text(row, column) for row in rows] + ["0" * (16 if wordy else 5)]
            texts += ["28 May 2018"] * (model.heading(column) == "Date")
            needed = max(min(max(map(width, texts)), width("0" * 36)) + 14, width(model.heading(column)) + 32)
            if needed > self.columnWidth(column) or not self.isVisible():
                self.setColumnWidth(column, needed)

    # Typing

    def start_typing(self, text: str | None = None) -> None:
        """Open the current cell: with ``text`` in place of its value, or else to amend it."""
        row, column = self.cursor_at
        if column >= len(self._model.fields):
            return
        field, sheet = self._model.fields[column], self._model.sheet
        held = self._model.notation.exact(field, sheet.value(row, field.name))
        self._text_before = held if text is None else None
        self.go_to(row, column)
        self.scrollTo(self.currentIndex())
        self.typing, self.editor.replacing = True, text is not None
        self.editor.names.setStringList(self._suggest(column))
        self.editor.setAccessibleName(self._model.heading(column))
        self.editor.setText(held or self._model.text(row, column) if text is None else "")
        self.updateGeometries()
        self.editor.show()
        self.editor.setFocus()
        self.editor.insert(text or "")

    def finish_typing(self) -> bool:
        """False if what was typed was refused, in which case the cell stays open."""
        if not self.typing:
            return True
        self.editor.popup.hide()
        self.typing = False
        # A value that was only looked at keeps all its digits.
        if self.editor.text() != self._text_before and not self._accept(self.editor.text()):
            self.typing = True
            self.editor.selectAll()
            return False
        self.cancel_typing()
        return True

    def leave_cell(self) -> None:
        """Save what was typed if it can be saved, and close the cell in any case."""
        if not self.finish_typing():
            self._close_editor()

    def cancel_typing(self) -> None:
        self._close_editor()
        self.typing_ended.emit()

    def _close_editor(self) -> None:
        self.typing = False
        self.editor.popup.hide()
        if self.window().focusWidget() is self.editor:
            self.setFocus()
        self.editor.hide()

    def updateGeometries(self) -> None:
        super().updateGeometries()
        if self.typing:
            self.editor.setGeometry(self.visualRect(self.currentIndex()).adjusted(-1, -1, 1, 1))

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        if self.typing:
            self.updateGeometries()

    # Keys and mouse

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, held = event.key(), event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        pressed = QKeySequence(held.value | key)
        command = next(
            (c for c in self.commands if c.keys and pressed in QKeySequence.listFromString(c.keys)), None
        )
        backwards = bool(held & Qt.KeyboardModifier.ShiftModifier) or key == Key.Key_Backtab
        # Windows reports AltGr, which types letters, as Ctrl and Alt together.
        chord = bool(held & Qt.KeyboardModifier.ControlModifier) != bool(
            held & Qt.KeyboardModifier.AltModifier
        )
        if self.typing:
            self.editor.event(event)
        elif command is not None:
            command.act()
        elif key in _ENTER:
            row, column = self.cursor_at
            start, self._tabbed_from = self._tabbed_from, None
            self.go_to(row + (-1 if backwards else 1), column if start is None else start)
        elif key in _TAB and not chord:
            self._tab(backwards, event)
        elif key in (Key.Key_F2, Key.Key_Backspace):
            self.start_typing(None if key == Key.Key_F2 else "")
        elif event.text().strip() and event.text().isprintable() and not chord:
            self.start_typing(event.text())
        else:
            if key not in (Key.Key_Shift, Key.Key_Control, Key.Key_Alt, Key.Key_AltGr, Key.Key_CapsLock):
                self._tabbed_from = None
            super().keyPressEvent(event)

    def _tab(self, backwards: bool, event: QKeyEvent) -> None:
        """Enter after a run of Tabs returns to the column where the run began."""
        row, column = self.cursor_at
        width = len(self._model.fields)
        place = row * width + min(column, width - 1) + (-1 if backwards else 1)
        if not 0 <= place < (self._model.blank_row + 1) * width:
            event.ignore()
            return
        if self._tabbed_from is None and not backwards:
            self._tabbed_from = column
        self.go_to(*divmod(place, width))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.leave_cell()
        self._tabbed_from = None
        super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        index: QModelIndex = self.indexAt(event.position().toPoint())
        if index.isValid():
            self.go_to(index.row(), index.column())
            self.start_typing()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for command in self.commands:
            menu.addAction(f"{command.label}\t{command.keys.split(';')[0]}", command.act)
        menu.popup(event.globalPos())
