"""The dialog's pages: the columns, the records, the names, and the rows to check."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QSignalBlocker, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QPushButton,
    QTableView,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from carpdesk.importing import account
from carpdesk.importing.choices import IGNORE, MEANINGS, Remark
from carpdesk.importing.comparing.batches import Batch
from carpdesk.importing.formats.cells import text_of
from carpdesk.importing.plan import Part, Plan
from carpdesk.importing.review import NOT_USED, ColumnLabel, Total, column_labels, role_choices
from carpdesk.project.schema import TABLES, Field
from carpdesk.project.units import Units, render, with_unit
from carpdesk.ui.import_dialog._column_menu import ColumnMenu, with_role
from carpdesk.ui.import_dialog._options import Choose
from carpdesk.ui.widgets import Choice, text_label, tooltip

_Index = QModelIndex | QPersistentModelIndex
_TOP = QModelIndex()
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_MOST_NAMES = 500


def _fixed(text: str) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
    return item


class _Form(QTableWidget):
    def __init__(self, headings: Sequence[str], widths: Sequence[int], stretching: int) -> None:
        super().__init__(0, len(headings))
        self.setHorizontalHeaderLabels(list(headings))
        self.horizontalHeader().setDefaultAlignment(_LEFT)
        self.verticalHeader().hide()
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        for at, width in enumerate(widths):
            self.setColumnWidth(at, width * self.fontMetrics().averageCharWidth())
        self.horizontalHeader().setSectionResizeMode(stretching, QHeaderView.ResizeMode.Stretch)

    def choice_at(self, row: int, column: int, picked: Callable[[int], None]) -> Choice:
        """An emptied list. One that is there is kept, so that it keeps the keyboard's focus."""
        choice = self.cellWidget(row, column)
        if not isinstance(choice, Choice):
            choice = Choice()
            choice.activated.connect(lambda: picked(row))
            self.setCellWidget(row, column, choice)
        choice.clear()
        return choice


class ColumnsPage(_Form):
    """Each heading of the sheet in view, with what it fills, in what unit, and what its words mean."""

    ROLE, UNIT, WORDS = 2, 3, 4

    def __init__(self, plan: Plan, choose: Choose) -> None:
        super().__init__(["Heading", "First values", "Used as", "Unit", "Its words"], [26, 0, 28, 13, 22], 1)
        self._plan, self._part, self._choices, self._choose = plan, plan.parts[0], plan.choices, choose
        self._labels: list[ColumnLabel] = []

    @property
    def headers(self) -> list[str]:
        return [label.column.header for label in self._labels]

    def show_plan(self, plan: Plan, part: Part | None = None, sheet: str = "") -> None:
        """``part`` is the table in view, and ``sheet`` the one that changes are for, if not for all."""
        self._plan, self._part, self._choices = plan, part or plan.parts[0], plan.choices.on(sheet)
        self._labels = column_labels(plan, self._part)
        self.setRowCount(len(self._labels))
        for row, label in enumerate(self._labels):
            self._show_column(row, self._part, label)
            self._show_words(row, label.column.header)

    def _show_words(self, row: int, header: str) -> None:
        button = self.cellWidget(row, self.WORDS)
        if not isinstance(button, QPushButton):
            self.setCellWidget(row, self.WORDS, button := QPushButton(flat=True, autoDefault=False))
            button.clicked.connect(partial(self._open_words, row))
        said = self._plan.choices.on(self._part.block.sheet.name).words.get(header, {})
        button.setText(f"{len(said)} explained…" if said else "As in the file…")
        button.setToolTip(tooltip("; ".join(f"{word}: {MEANINGS[it].lower()}" for word, it in said.items())))

    def words_menu(self, row: int) -> ColumnMenu:
        menu = ColumnMenu(self, self._part, self._labels[row], self._choices, self._choose)
        menu.add_words()
        return menu

    def _open_words(self, row: int) -> None:
        menu, corner = self.words_menu(row), self.visualRect(self.model().index(row, self.WORDS)).bottomLeft()
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(self.viewport().mapToGlobal(corner))

    def _show_column(self, row: int, part: Part, label: ColumnLabel) -> None:
        column = label.column
        filled = islice((cell for cell in part.block.cells(column.index) if cell != ""), 200)
        values = dict.fromkeys(filter(None, map(text_of, filled)))
        self.setItem(row, 0, _fixed(column.header))
        self.setItem(row, 1, _fixed("   ·   ".join(list(values)[:6])[:200]))
        roles = self.choice_at(row, self.ROLE, self._role_picked)
        for role, text in {IGNORE: NOT_USED, **role_choices(self._plan, part)}.items():
            roles.addItem(label.text.removesuffix(f", {label.unit}") if role == label.role else text, role)
        # Until the kind of record is known, no column has a use, but some headings are plain enough.
        likely = self._choices.columns.get(column.header, "" if part.uses else column.heading.concept)
        roles.setCurrentIndex(max(0, roles.findData(label.role or likely)))
        if not label.units:
            self.removeCellWidget(row, self.UNIT)
            self.setItem(row, self.UNIT, _fixed(""))
            return
        units = self.choice_at(row, self.UNIT, self._unit_picked)
        units.setPlaceholderText("Choose…")
        units.addItems(list(label.units))
        units.setCurrentIndex(units.findText(label.unit))

    def _role_picked(self, row: int) -> None:
        choice = self.cellWidget(row, self.ROLE)
        if isinstance(choice, Choice):
            self._choose(**with_role(self._choices, self.headers[row], choice.currentData()))

    def _unit_picked(self, row: int) -> None:
        choice = self.cellWidget(row, self.UNIT)
        if isinstance(choice, Choice):
            self._choose(units={**self._choices.units, self.headers[row]: choice.currentText()})


class NamesPage(_Form):
    """Each lake, species and gear, with those that resemble another first."""

    STORED = 3

    def __init__(self, plan: Plan, choose: Choose) -> None:
        super().__init__(["Kind", "In the file", "Records", "Import as", "May be"], [10, 30, 10, 30, 0], 4)
        self._plan, self._choose = plan, choose
        self.typed: list[str] = []
        self.itemChanged.connect(lambda item: self._rename(item.row(), item.text()))

    def show_plan(self, plan: Plan) -> None:
        self._plan = plan
        similar = {(proposal.column, proposal.name): proposal.candidates for proposal in plan.proposals}
        renamed = {*plan.choices.aliases, *plan.joined}
        names = sorted(
            plan.names,
            key=lambda n: (n.column, n.stored) not in similar and n.typed not in renamed,
        )[:_MOST_NAMES]
        self.typed = [name.typed for name in names]
        with QSignalBlocker(self):
            self.setRowCount(len(names))
            for row, name in enumerate(names):
                candidates = similar.get((name.column, name.stored), ())
                texts = (name.column.title(), name.typed, f"{name.records:,}", "", " or ".join(candidates))
                for column, text in enumerate(texts):
                    self.setItem(row, column, _fixed(text))
                if candidates or name.typed in renamed:
                    choice = self.choice_at(row, self.STORED, self._picked)
                    choice.addItems(list(dict.fromkeys([name.stored, *candidates, name.typed])))
                else:
                    self.removeCellWidget(row, self.STORED)
                    self.setItem(row, self.STORED, QTableWidgetItem(name.stored))

    def _picked(self, row: int) -> None:
        choice = self.cellWidget(row, self.STORED)
        if isinstance(choice, Choice):
            self._rename(row, choice.currentText())

    def _rename(self, row: int, text: str) -> None:
        typed, aliases = self.typed[row], dict(self._plan.choices.aliases)
        if text.strip() in ("", typed) and typed in aliases:
            del aliases[typed]
        elif text.strip():
            aliases[typed] = text.strip()
        self._choose(aliases=aliases)


@dataclass(frozen=True)
class Listing:
    """A table whose text is made only as it is shown, so that its length costs nothing."""

    headings: Sequence[str]
    size: int
    text: Callable[[int, int], str]


class _ListingModel(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.listing = Listing((), 0, lambda row, column: "")

    def rowCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else self.listing.size

    def columnCount(self, parent: _Index = _TOP) -> int:
        return 0 if parent.isValid() else len(self.listing.headings)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        return self.listing.text(index.row(), index.column()) if role == Qt.ItemDataRole.DisplayRole else None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        wanted = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return self.listing.headings[section] if wanted else None


class ListingsPage(QWidget):
    """One of several listings at a time."""

    def __init__(self, when_empty: str) -> None:
        super().__init__()
        self._listings: list[Listing] = []
        self.which, self.view, self._empty = Choice(30), QTableView(), text_label(when_empty)
        self._model = _ListingModel(self)
        self.view.setModel(self._model)
        self.view.horizontalHeader().setDefaultAlignment(_LEFT)
        self.view.verticalHeader().hide()
        self.view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.view.setWordWrap(False)
        self.view.setAlternatingRowColors(True)
        self.view.setTabKeyNavigation(False)
        self.view.horizontalHeader().setResizeContentsPrecision(30)
        self.view.horizontalHeader().setMaximumSectionSize(420)
        self.view.horizontalHeader().setStretchLastSection(True)
        self.which.activated.connect(self._show)
        layout = QVBoxLayout(self)
        layout.addWidget(self.which, 0, Qt.AlignmentFlag.AlignLeft)
        layout.addWidget(self._empty, 1, Qt.AlignmentFlag.AlignCenter)
        layout.addWidget(self.view, 1)

    def set_listings(self, listings: dict[str, Listing]) -> None:
        filled = {title: listing for title, listing in listings.items() if listing.size}
        self._listings, shown = list(filled.values()), max(0, min(self.which.currentIndex(), len(filled) - 1))
        self.which.clear()
        self.which.addItems([f"{title} ({listing.size:,})" for title, listing in filled.items()])
        self.which.setCurrentIndex(shown)
        self._empty.setVisible(not filled)
        for widget in (self.which, self.view):
            widget.setVisible(bool(filled))
        if filled:
            self._show(shown)

    def _show(self, index: int) -> None:
        self._model.beginResetModel()
        self._model.listing = self._listings[index]
        self._model.endResetModel()
        if self.isVisible():
            self.view.resizeColumnsToContents()

    def showEvent(self, event: QShowEvent) -> None:
        self.view.resizeColumnsToContents()


def record_listings(plan: Plan, units: Units) -> dict[str, Listing]:
    """The new records, as they will be stored."""
    listings = {}
    for batch in plan.batches:
        spec = TABLES[batch.records.table]
        fields = [field for field in spec.fields if field.name in batch.records.values]

        def text(row: int, column: int, batch: Batch = batch, fields: Sequence[Field] = fields) -> str:
            at = batch.match.new[row]
            if not column:
                return str(batch.records.origins[at][1])
            return account.shown_value(
                fields[column - 1], batch.records.values[fields[column - 1].name][at], units
            )

        headings = ["Row", *(with_unit(field.label, field.quantity, units) for field in fields)]
        listings[spec.label] = Listing(headings, len(batch.match.new), text)
    return listings


def total_listings(totals: Sequence[Total], units: Units) -> dict[str, Listing]:
    rows = [(total.lake or "No lake", total.year or "No date", *total.in_words()) for total in totals]
    headings = ["Lake", "Year", "Harvest", "Fish", "Recaptures", "Effort"]
    shown = [at for at in range(len(headings)) if any(row[at] for row in rows)]

    def text(row: int, column: int) -> str:
        return render(rows[row][shown[column]], units)

    return {"By lake and year": Listing([headings[at] for at in shown], len(rows), text)}


def _in_words(table: str, values: Mapping[str, Any], units: Units) -> tuple[str, str]:
    """The name of a record's table, and what the record holds."""
    shown = {
        field: account.shown_value(field, values.get(field.name), units) for field in TABLES[table].fields
    }
    held = (
        f"{field.label}: {text} {field.quantity.unit(units)}".strip() for field, text in shown.items() if text
    )
    return TABLES[table].label, "; ".join(held)


def check_listings(plan: Plan, units: Units) -> dict[str, Listing]:
    """Every row left out, cell not taken as written, and row changed."""
    changes = [(batch, change) for batch in plan.batches for change in batch.match.changes]

    def changed(row: int, column: int) -> str:
        batch, change = changes[row]
        return (
            account.change_text(batch, change, units)
            if column
            else str(batch.records.origins[change.record][1])
        )

    def withdrawn(row: int, column: int) -> str:
        old = plan.again.withdrawn[row]
        return (str(old.number), *_in_words(old.table, old.values, units))[column]

    held = [(batch.records, record) for batch in plan.batches for record in batch.match.held]

    def waiting(row: int, column: int) -> str:
        records, at = held[row]
        values = {name: cells[at] for name, cells in records.values.items()}
        return (str(records.origins[at][1]), *_in_words(records.table, values, units))[column]

    def remarked(remarks: Sequence[Remark], row: int, column: int) -> str:
        remark = remarks[row]
        cell = f"{remark.sheet} {remark.column}{remark.row}".strip()
        return (cell, remark.shown, remark.reason[:1].upper() + remark.reason[1:])[column]

    return {
        "Changed since the last import": Listing(["Row", "Change"], len(changes), changed),
        "Removed by the correction": Listing(["Row", "Table", "Holds"], len(plan.again.withdrawn), withdrawn),
        "Added by the correction": Listing(["Row", "Table", "Holds"], len(held), waiting),
        **{
            title: Listing(["Cell", "Holds", "Why"], len(remarks), partial(remarked, remarks))
            for title, remarks in (("Cells to check", plan.findings.cells), ("Left out", plan.left_out))
        },
    }
