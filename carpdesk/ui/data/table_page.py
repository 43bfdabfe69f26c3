"""One table of the project, to read, sort, filter and type into."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QLineEdit, QSizePolicy, QVBoxLayout, QWidget

from carpdesk.errors import Cancelled, UserError
from carpdesk.findings import Step
from carpdesk.lakes.records.doubts import Doubt, find_doubts
from carpdesk.progress import Progress
from carpdesk.project.names import COMMON_CARP
from carpdesk.project.phrases import counted
from carpdesk.project.schema import TableSpec, Value
from carpdesk.project.units import on_page
from carpdesk.ui.data._editing import Editing
from carpdesk.ui.data._grid import Command
from carpdesk.ui.data._hints import hint
from carpdesk.ui.data._renaming import ask_and_rename
from carpdesk.ui.data._sheet import Arrangement, Ids
from carpdesk.ui.data._table_model import TableModel
from carpdesk.ui.data.joining import ask_and_join
from carpdesk.ui.data.notation import Notation
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import Banner, Choice, button, row, text_label, tooltip
from carpdesk.ui.worker import Task

T = TypeVar("T")
_MOST_ROWS_READ_AT_ONCE = 5000
_MOST_ROWS_SORTED_AT_ONCE = 30_000
_PAUSE_MS = 300
_LISTS = ("lakes", "species")
"""The tables with a row for each lake or species, which are always shown whole."""


class TablePage(QWidget):
    def __init__(self, session: Session, spec: TableSpec) -> None:
        super().__init__()
        self._session, self._spec = session, spec
        self.model = TableModel(spec, Notation.of_system(session.units))
        self.editing = Editing(session, self.model)
        self.grid = self.editing.grid
        self._arranged: Arrangement | None = None
        self._sorted: tuple[object, Ids] = (None, self.model.sheet.ids)
        """What the worker was last asked to arrange, and its answer."""
        self._revision: int | None = None
        self._new_species: dict[tuple[str | None, str | None], str] = {}
        self._once_shown: Callable[[], None] | None = None
        self._filtering, self._checking = (
            QTimer(self, singleShot=True, interval=_PAUSE_MS) for _ in range(2)
        )
        self._build()
        self._connect()

    def _build(self) -> None:
        self.filter = QLineEdit(placeholderText="Filter (Ctrl+F)", clearButtonEnabled=True)
        self.filter.setAccessibleName("Filter")
        self.filter.setToolTip(
            tooltip("Words to look for, or a test such as >500. = alone finds empty cells.")
        )
        self.filter.setMaximumWidth(240)
        self.filter_column = Choice(12)
        self.filter_column.setAccessibleName("Column to filter")
        self.filter_column.addItem("in any column", None)
        for field in self._spec.fields:
            self.filter_column.addItem(f"in {field.label}", field.name)
        self.every_row = QCheckBox("All lakes and species")
        self.every_row.setToolTip(tooltip("Show every row, whatever the toolbar has in view."))
        tools = [
            button("Add a row", self.go_to_blank_row, "Go to the blank row at the bottom, and type."),
            button("Delete rows", self.editing.delete_rows, "Delete the selected rows (Ctrl+-)."),
        ]
        if self._spec.name == "lakes":
            tools.append(button("Rename or merge…", self._rename))
            tools.append(button("Connected lakes…", self._join, "Join lakes into one stock, or part them."))
        self.error, self.count, self.hint = Banner("error"), text_label(wrap=False), text_label(wrap=False)
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.result_button = button(
            "See the result ›", self._see_result, "Go back to the page that sent you, or else to the lake's."
        )
        self.result_button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        title, about = (
            text_label(self._spec.label, bold=True, scale=1.2, wrap=False),
            text_label(self._spec.help),
        )
        heading, status = row(title, about, self.result_button), row(self.hint, self.count)
        heading.setSpacing(12)
        heading.setStretch(1, 1)
        status.setStretch(0, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 6, 6, 6)
        layout.addLayout(heading)
        layout.addLayout(row(*tools, None, self.every_row, self.filter, self.filter_column))
        layout.addWidget(self.grid, 1)
        # Below the table, so that no row moves when it appears.
        layout.addWidget(self.error)
        layout.addLayout(status)
        self.every_row.setVisible(self._spec.name not in _LISTS)
        self.setFocusProxy(self.grid)
        self.grid.fit_columns()

    def _connect(self) -> None:
        self.grid.commands = [
            *self.grid.commands,
            Command("Show only rows with this value", "", self._filter_by_cell),
            Command("Filter", "Ctrl+F", self.filter.setFocus),
        ]
        self.filter.textChanged.connect(lambda: self._filtering.start())
        self.filter.returnPressed.connect(self._follow)
        self._filtering.timeout.connect(self._follow)
        self._checking.timeout.connect(self._check)
        self.filter_column.activated.connect(self._follow)
        self.every_row.toggled.connect(self._follow)
        self.grid.horizontalHeader().sortIndicatorChanged.connect(self._follow)
        self.grid.moved.connect(self._explain)
        self.grid.typing_ended.connect(self._typing_ended)
        self.grid.editor.textChanged.connect(self._explain)
        self.editing.refused.connect(self._refused)
        self._session.changed.connect(self._follow)
        self._session.units_changed.connect(self._units_changed)

    # Following the project

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()
        self._checking.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self._checking.stop()
        if not event.spontaneous():
            self.grid.leave_cell()

    def _units_changed(self) -> None:
        self.grid.leave_cell()
        self.model.set_notation(Notation.of_system(self._session.units))
        self.grid.fit_columns()
        if self.filter.text():
            self._arranged = None
        self._follow()

    def _wanted(self) -> Arrangement:
        data, header = self._session.data, self.grid.horizontalHeader()
        names = [*self._spec.columns, "source_row"]
        column = header.sortIndicatorSection()
        wanted = Arrangement(
            column=self.filter_column.currentData(),
            text=self.filter.text(),
            sort=names[column]
            if 0 <= column < len(names)
            else "lake"
            if self._spec.name == "lakes"
            else None,
            descending=column >= 0 and header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder,
        )
        if self.every_row.isChecked() or self._spec.name in _LISTS:
            return wanted
        # With only one to choose, the toolbar has no "All", so nothing would bring back the unnamed rows.
        by_species = "species" in names and len(data.species_names()) > 1
        lake = data.lake if len(data.lake_names()) > 1 else None
        return replace(
            wanted, lake=lake, species=data.species if by_species else None, parts=data.lakes_in(lake)
        )

    def _prefill(self) -> dict[str, Value]:
        data = self._session.data
        species = self._new_species.get((data.lake, data.species), data.species)
        species = species or (None if data.species_names() else COMMON_CARP)
        # Which of a chain's lakes a new row is of, or that it is of them all, is for the user to say.
        lake = None if data.lakes_in(data.lake) else data.lake
        names = {} if self._spec.name in _LISTS else {"lake": lake, "species": species}
        return {column: name for column, name in names.items() if name and column in self._spec.columns}

    def _follow(self) -> None:
        data, name, typed = self._session.data, self._spec.name, self.editing.typed
        if not self.isVisible() and typed is None:
            return
        wanted, rows = self._wanted(), data.row_count(name)
        rearranged = typed is None and wanted != self._arranged
        request = (data.revision, wanted, self.model.notation)
        if not data.is_loaded(name) and rows > _MOST_ROWS_READ_AT_ONCE:
            self._wait_for("Reading the table…", lambda _: data.table(name), lambda _: self._resume())
            return
        if rearranged and rows > _MOST_ROWS_SORTED_AT_ONCE and self._sorted[0] != request:
            self._wait_for(
                "Arranging the rows…",
                lambda _: (request, self.model.arranged(data, wanted)),
                self._keep_order,
            )
            return
        self.grid.setEnabled(True)
        with self._keeping_cursor(to_top=rearranged):
            if rearranged:
                ids = self._sorted[1] if self._sorted[0] == request else self.model.arranged(data, wanted)
                self.model.show_rows(data, ids, self._prefill())
            else:
                self.model.follow(data, wanted, self._prefill(), typed)
        if typed is None or len(typed) > 1:
            self.grid.fit_columns()
        if data.revision != self._revision and self.isVisible():
            self._checking.start()
        self._arranged, self._revision = wanted, data.revision
        if self._once_shown is not None:
            act, self._once_shown = self._once_shown, None
            act()
        self._explain()

    def _wait_for(self, text: str, work: Callable[[Progress], T], done: Callable[[T], None]) -> None:
        if self.window().focusWidget() is self.grid:
            # Otherwise the keys would go to the next control, which may be the toolbar's lake.
            self.count.setFocus()
        self.grid.setEnabled(False)
        self.count.setText(text)
        self._session.worker.start(self, Task(work, done, self._failed))

    def _keep_order(self, order: tuple[object, Ids]) -> None:
        self._sorted = order
        self._resume()

    def _resume(self) -> None:
        self._follow()
        if self.window().focusWidget() is self.count:
            self.grid.setFocus()

    def _failed(self, error: Exception) -> None:
        if isinstance(error, UserError):
            self._refused(str(error))
        elif not isinstance(error, Cancelled):
            raise error

    @contextmanager
    def _keeping_cursor(self, *, to_top: bool) -> Iterator[None]:
        """The cursor stays on its record; or in its place, if the record goes."""
        grid, ids = self.grid, self.model.sheet.ids
        (at, column), scrolled = grid.cursor_at, grid.verticalScrollBar().value()
        row_id = (self.editing.typed or {}).get(at, ids[at] if at < len(ids) else None)
        yield
        found = self.model.blank_row if row_id is None else self.model.sheet.row_of(row_id)
        if grid.typing and found is None:
            grid.cancel_typing()
        if to_top and not grid.typing:
            grid.go_to(0, column)
            grid.scrollToTop()
        elif not grid.currentIndex().isValid() or (grid.typing and found != at):
            grid.updateGeometries()
            grid.verticalScrollBar().setValue(scrolled)
            grid.go_to(at if found is None else found, column)
            grid.updateGeometries()

    def _check(self) -> None:
        data, name = self._session.data, self._spec.name
        task = Task(lambda _: find_doubts(name, data.table(name)), self._checked, self._failed)
        self._session.worker.start(self._checking, task)

    def _checked(self, doubts: list[Doubt]) -> None:
        self.model.mark(doubts)
        self._explain()

    # Going to a cell

    def _go(self, place: Callable[[], tuple[int | None, str]]) -> None:
        def go() -> None:
            at, column = place()
            if at is not None:
                self.grid.go_to(at, self._spec.columns.index(column), centred=True)
            self.grid.setFocus()

        self.grid.leave_cell()
        self._once_shown = go
        self._follow()

    def go_to_cell(self, row_id: int, column: str) -> None:
        self._go(lambda: (self.model.reveal(row_id, self._wanted()), column))

    def go_to_blank_row(self) -> None:
        first = next(column for column in self._spec.columns if column not in self._prefill())
        self._go(lambda: (self.model.blank_row, first))

    def go_to_entry(self, species: str | None = None) -> None:
        """Go to where a value for the lake in view is typed: its area, or else a new row.

        ``species`` is for one that the toolbar cannot show, because the lake has no record of it yet.
        """
        lake = self._session.data.lake
        self._new_species = {(lake, self._session.data.species): species} if species else {}
        if self._spec.name != "lakes" or not self._session.data.lake_names():
            self.go_to_blank_row()
            return

        def area() -> tuple[int | None, str]:
            frame = self.model.sheet.frame
            here = frame[frame["lake"].isin([lake, *self._session.data.lakes_in(lake)])]
            ids = here.sort_values("area_ha", na_position="first").index
            return self.model.reveal(ids[0], self._wanted()) if len(ids) else 0, "area_ha"

        self._go(area)

    def _filter_by_cell(self) -> None:
        at, column = self.grid.cursor_at
        if column < len(self._spec.fields):
            field = self._spec.fields[column]
            self.filter_column.setCurrentIndex(column + 1)
            self.filter.setText(
                f"={self.model.notation.exact(field, self.model.sheet.value(at, field.name))}"
            )
            self._follow()

    def _see_result(self) -> None:
        if self.grid.finish_typing():
            usual = "lake" if self._session.data.lake else "overview"
            self._session.step_wanted.emit(Step("", analysis=self._session.came_from or usual))

    def _rename(self) -> None:
        if self._session.data.lake_names():
            ask_and_rename(self, self._session, self.model.sheet.value(self.grid.cursor_at[0], "lake"))

    def _join(self) -> None:
        ask_and_join(self, self._session, self.model.sheet.value(self.grid.cursor_at[0], "lake"))

    # The lines under the table

    def _refused(self, why: str) -> None:
        self.error.set_texts(on_page(why, self._session.units))

    def _typing_ended(self) -> None:
        self._refused("")
        self._explain()

    def _explain(self) -> None:
        shown, whole = self.model.blank_row, len(self.model.sheet.frame)
        wanted = self._arranged or Arrangement()
        in_view = "".join(f", {name}" for name in (wanted.lake, wanted.species) if name)
        self.count.setText(f"{f'{shown:,} of ' * (shown != whole)}{counted(whole, 'row')}{in_view}")
        self.hint.setText(hint(self.grid, self.model, self.editing.reader()))
