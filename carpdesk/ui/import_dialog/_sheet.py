"""The user's own sheet, with what each column was read as above it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QPoint, Qt
from PySide6.QtGui import QActionGroup, QKeyEvent, QPalette
from PySide6.QtWidgets import QApplication, QCheckBox, QInputDialog, QMenu, QTableView, QVBoxLayout, QWidget

from carpdesk.importing.blocks.mapping import roles_of
from carpdesk.importing.choices import IGNORE, KEEP, LEAVE_OUT, MEANINGS, Choices, Findings, Message, Question
from carpdesk.importing.formats.cells import Cell, _Percent, cell_at, text_of
from carpdesk.importing.plan import Part, Plan
from carpdesk.importing.review import NOT_USED, ColumnLabel, column_labels, role_choices
from carpdesk.project.schema import TABLES
from carpdesk.ui.import_dialog._labels import DOUBT, LabelHeader
from carpdesk.ui.import_dialog._options import Choose
from carpdesk.ui.widgets import Choice, row, text_label, tooltip

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_TOP = QModelIndex()
_SHARED_ROLES = ("notes", "weight_kg", "value", "count", "pass", "history", "occasion")
"""Several columns may fill each of these."""
_LONGEST_TEXT = 300
_MOST_WORDS = 60


def with_role(choices: Choices, header: str, role: str) -> dict[str, Any]:
    """The changes that give a column a role, and take it from any other that the user gave it to."""
    kept = {h: r for h, r in choices.columns.items() if r != role or r in (IGNORE, *_SHARED_ROLES)}
    units = {name: unit for name, unit in choices.units.items() if name != header}
    return {"columns": {**kept, header: role}, "units": units}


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


class _Menu(QMenu):
    """A long list, in which a letter goes to the next entry that starts with it."""

    def __init__(self, title: str, parent: QWidget) -> None:
        super().__init__(title, parent)
        self.setStyleSheet("QMenu { menu-scrollable: 1; }")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.text().isalpha():
            super().keyPressEvent(event)
            return
        actions = self.actions()
        after = actions.index(self.activeAction()) + 1 if self.activeAction() in actions else 0
        for action in actions[after:] + actions[:after]:
            if action.text().casefold().startswith(event.text().casefold()):
                self.setActiveAction(action)
                return


class SheetPage(QWidget):
    def __init__(self, plan: Plan, choose: Choose) -> None:
        super().__init__()
        self._plan, self._choose = plan, choose
        self.which, self.view = Choice(24), _SheetView(self._open_menu)
        self.header = LabelHeader(self.view)
        self.view.setHorizontalHeader(self.header)
        self.header.label_clicked.connect(self._open_menu)
        self.header.offer_clicked.connect(self._take_offer)
        self.which.setAccessibleName("Sheet")
        self.which.activated.connect(self._show_part)
        self.only = QCheckBox("Change this sheet onl&y")
        self.only.setToolTip(tooltip("Otherwise a change to a column, or to a choice, is for every sheet."))
        self._title = text_label(wrap=False)
        self._title.setMinimumWidth(1)
        self.setFocusProxy(self.view)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        layout.setSpacing(3)
        top = row(self.which, self.only, self._title)
        top.setStretch(2, 1)
        layout.addLayout(top)
        layout.addWidget(self.view, 1)

    @property
    def labels(self) -> list[ColumnLabel]:
        return self.header.labels

    @property
    def scope(self) -> str:
        """The one sheet that changes are for; "" if they are for all."""
        return self.which.currentText() if self.only.isChecked() and not self.only.isHidden() else ""

    def show_plan(self, plan: Plan) -> None:
        self._plan, shown = plan, self.which.currentText()
        self.which.clear()
        self.which.addItems([part.block.sheet.name or "The table" for part in plan.parts])
        self.which.setCurrentIndex(max(0, self.which.findText(shown)))
        self.which.setVisible(len(plan.parts) > 1)
        self.only.setVisible(len({part.block.sheet.name for part in plan.parts}) > 1)
        self._show_part()

    def _show_part(self) -> None:
        """The place in the sheet is kept, so that a column can be changed and then the next."""
        part, old = self._plan.parts[self.which.currentIndex()], self.view.model()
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
        tables = " and ".join(TABLES[table].label for table in part.uses)
        self._title.setText(
            (f"Read as {tables}. " if tables else "")
            + "To change a column, click its label or press Space in it."
        )

    def reveal(self, header: str) -> None:
        """Bring the column with that heading into view."""
        for at, part in enumerate(self._plan.parts):
            headers = [column.header for column in part.columns or part.block.columns]
            if header in headers:
                if at != self.which.currentIndex():
                    self.which.setCurrentIndex(at)
                    self._show_part()
                self.view.setCurrentIndex(self.view.model().index(0, headers.index(header)))
                return

    def menu_for(self, section: int) -> QMenu:
        """All that a column can be read as, and in what units."""
        label, choices = self.labels[section], self._plan.choices.on(self.scope)
        part, header = self._plan.parts[self.which.currentIndex()], label.column.header
        menu = _Menu("", self)
        units, roles = QActionGroup(menu), QActionGroup(menu)

        def add(to: QMenu, group: QActionGroup, text: str, checked: bool, changes: dict[str, Any]) -> None:
            action = group.addAction(to.addAction(text.replace("&", "&&")))
            action.setCheckable(True)
            action.setChecked(checked)
            action.triggered.connect(lambda: self._choose(**changes))

        if label.offer:
            menu.addAction(label.offer.label.replace("&", "&&"), partial(self._take_offer, section))
        for unit in label.units:
            add(menu, units, f"In {unit}", unit == label.unit, {"units": {**choices.units, header: unit}})
        menu.addSeparator()
        add(menu, roles, NOT_USED, not label.role, with_role(choices, header, IGNORE))
        own = {label.role, *(role for table in part.uses for role in roles_of(table))}
        others = _Menu("For another table", menu)
        for role, text in role_choices(self._plan, part).items():
            to = menu if role in own or not part.uses else others
            add(to, roles, text, role == label.role, with_role(choices, header, role))
        if others.actions():
            menu.addMenu(others)
        menu.addSeparator()
        if said := self._words_in(part, label):
            menu.addMenu(meanings := _Menu("What its words mean", menu))
            for word in said:
                self._add_meanings(
                    meanings.addMenu(word.replace("&", "&&")[:60] or "(blank)"), header, word, part
                )
        whole = menu.addMenu("All of one")
        for what in ("species", "lake", "year"):
            whole.addAction(f"{what.title()}…", partial(self._ask_whose, header, what))
        return menu

    def _words_in(self, part: Part, label: ColumnLabel) -> list[str]:
        """The different values of a column, if they are few enough to be codes."""
        cells = set(part.block.cells(label.column.index))
        return sorted(set(map(text_of, cells))) if len(cells) <= _MOST_WORDS else []

    def _add_meanings(self, menu: QMenu, header: str, word: str, part: Part) -> None:
        words = self._plan.choices.on(self.scope).words
        others = {other: it for other, it in words.get(header, {}).items() if other != word}
        answers = {"": "As in the file"} | MEANINGS
        for meaning in answers if "fish" in part.uses else ("", LEAVE_OUT, KEEP):
            action = menu.addAction(answers[meaning])
            action.setCheckable(True)
            action.setChecked(meaning == words.get(header, {}).get(word, ""))
            said = others | {word: meaning} if meaning else others
            action.triggered.connect(lambda _=False, said=said: self._choose(words={**words, header: said}))

    def _ask_whose(self, header: str, what: str) -> None:
        headed = self._plan.choices.on(self.scope).headed
        own = dict(headed.get(header, {}))
        text, given = QInputDialog.getText(
            self, "CarpDesk", f"The {what} of the whole column:", text=own.pop(what, "")
        )
        if given:
            self._choose(headed={**headed, header: own | {what: text.strip()} if text.strip() else own})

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
            applied = offer.applied(self._plan.choices.on(self.scope))
            self._choose(**{name: getattr(applied, name) for name in offer.changes})
