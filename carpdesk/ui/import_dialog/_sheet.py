"""The user's own sheet, with what each column was read as above it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QPoint, Qt
from PySide6.QtGui import QKeyEvent, QPalette
from PySide6.QtWidgets import QApplication, QMenu, QTableView, QVBoxLayout, QWidget

from carpdesk.importing.choices import Findings, Message, Question
from carpdesk.importing.formats.cells import Cell, _Percent, cell_at, text_of
from carpdesk.importing.plan import Part, Plan
from carpdesk.importing.review import ColumnLabel, column_labels
from carpdesk.project.phrases import joined
from carpdesk.project.schema import TABLES
from carpdesk.ui.import_dialog._column_menu import ColumnMenu
from carpdesk.ui.import_dialog._labels import DOUBT, LabelHeader
from carpdesk.ui.import_dialog._options import Choose
from carpdesk.ui.import_dialog._scope import Scope
from carpdesk.ui.widgets import text_label, tooltip

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_TOP = QModelIndex()
_LONGEST_TEXT = 300


def _doubted(findings: Findings) -> set[str]:
    """The headings that a question, an assumption or a warning is about."""
    messages: list[Question | Message] = [*findings.questions, *findings.warnings]
    return {each.notice.header for each in messages} | {each.column for each in findings.assumed}


def _shown(cell: Cell) -> str:
    return f"{cell * 100:.10g}%" if isinstance(cell, _Percent) else text_of(cell)[:_LONGEST_TEXT]


class _SheetModel(QAbstractTableModel):
    def __init__(self, parent: QWidget, plan: Plan, part: Part) -> None:
        super().__init__(parent)
        self.block, self.labels = part.block, column_labels(plan, part)
        name = part.block.sheet.name
        self._left_out = {remark.row: remark.reason for remark in plan.left_out if remark.sheet == name}
        self._remarks = {(r.row, r.column): r.reason for r in plan.findings.cells if r.sheet == name}

    def rowCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else self.block.size

    def columnCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.labels)

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        label, number = self.labels[index.column()], self.block.number(index.row())
        cell = cell_at(self.block.sheet.rows[self.block.start + index.row()], label.column.index)
        left_out, remark = self._left_out.get(number), self._remarks.get((number, label.column.letters))
        if role == _Role.DisplayRole:
            return _shown(cell)
        if role == _Role.ToolTipRole:
            return tooltip(f"This row is left out: {left_out}." if left_out else remark or "")
        if role == _Role.BackgroundRole and remark:
            return DOUBT
        if role == _Role.ForegroundRole and (left_out or not label.role):
            return QApplication.palette().color(QPalette.ColorRole.PlaceholderText)
        if role == _Role.FontRole and left_out:
            font = QApplication.font()
            font.setStrikeOut(True)
            return font
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return str(self.block.number(section)) if role == _Role.DisplayRole else None
        label = self.labels[section]
        said = f"{label.column.header}: {label.text}. {label.why}".strip()
        texts: dict[int, str] = {_Role.ToolTipRole: tooltip(said), _Role.AccessibleTextRole: said}
        return texts.get(role)


class _SheetView(QTableView):
    def __init__(self, open_menu: Callable[[int], None]) -> None:
        super().__init__(wordWrap=False)
        self.setTabKeyNavigation(False)
        self._open_menu = open_menu
        self.setAccessibleName("Your sheet")
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setMinimumSectionSize(0)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        alt_down = event.key() == Qt.Key.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier
        if alt_down or event.key() in (Qt.Key.Key_Space, Qt.Key.Key_F2, Qt.Key.Key_Menu):
            self._open_menu(max(self.currentIndex().column(), 0))
        else:
            super().keyPressEvent(event)


class SheetPage(QWidget):
    def __init__(self, plan: Plan, scope: Scope, choose: Choose) -> None:
        super().__init__()
        self._plan, self._scope, self._choose = plan, scope, choose
        self.view = _SheetView(self._open_menu)
        self.header = LabelHeader(self.view)
        self.view.setHorizontalHeader(self.header)
        self.header.label_clicked.connect(self._open_menu)
        self.header.offer_clicked.connect(self._take_offer)
        self._title = text_label(wrap=False)
        self._title.setMinimumWidth(1)
        self.setFocusProxy(self.view)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        layout.setSpacing(3)
        layout.addWidget(self._title)
        layout.addWidget(self.view, 1)

    @property
    def labels(self) -> list[ColumnLabel]:
        return self.header.labels

    def show_plan(self, plan: Plan) -> None:
        """The place in the sheet is kept, so that a column can be changed and then the next."""
        self._plan, part, old = plan, self._scope.part, self.view.model()
        current, selection = self.view.currentIndex(), self.view.selectionModel()
        place = max(current.row(), 0), max(current.column(), 0)
        bars = [
            (bar, bar.value()) for bar in (self.view.horizontalScrollBar(), self.view.verticalScrollBar())
        ]
        model = _SheetModel(self, self._plan, part)
        self.header.show_labels(model.labels, _doubted(self._plan.findings))
        self.view.setModel(model)
        for gone in filter(None, (old, selection)):
            gone.deleteLater()
        self.view.resizeColumnsToContents()
        self.view.setCurrentIndex(model.index(*place))
        self.view.updateGeometries()
        for bar, value in bars:
            bar.setValue(value)
        tables = joined([TABLES[table].label for table in part.uses]) if part.uses else ""
        if self._scope.is_skipped:
            self._title.setText(
                f"Skipped: {plan.passed_over[part.block.sheet.name]}. To import it, say what it holds."
            )
        else:
            read = f"Read as {tables}. " if tables else ""
            self._title.setText(f"{read}To change a column, click its label or press Space in it.")

    def reveal(self, header: str) -> None:
        """Bring the column with that heading into view."""
        self._scope.turn_to(header)
        headers = [label.column.header for label in self.labels]
        if header in headers:
            self.view.setCurrentIndex(self.view.model().index(0, headers.index(header)))

    def menu_for(self, section: int) -> QMenu:
        label, choices = self.labels[section], self._plan.choices.on(self._scope.sheet)
        menu = ColumnMenu(self, self._scope.part, label, choices, self._choose)
        if label.offer:
            menu.addAction(label.offer.label.replace("&", "&&"), partial(self._take_offer, section))
        menu.add_roles(self._plan)
        menu.add_words()
        return menu

    def _open_menu(self, section: int) -> None:
        if section < len(self.labels):
            menu = self.menu_for(section)
            menu.aboutToHide.connect(menu.deleteLater)
            # Beside the column, so that its values stay in sight.
            box = self.header.line_rect(section, 1)
            fits = box.right() + menu.sizeHint().width() <= self.header.width()
            corner = QPoint(box.right() + 3 if fits else box.left() - menu.sizeHint().width(), box.top())
            menu.popup(self.header.mapToGlobal(corner))
            menu.setActiveAction(next(action for action in menu.actions() if not action.isSeparator()))

    def _take_offer(self, section: int) -> None:
        if offer := self.labels[section].offer:
            applied = offer.applied(self._plan.choices.on(self._scope.sheet))
            self._choose(**{name: getattr(applied, name) for name in offer.changes})
