"""A report on the screen: the answer, warnings, a plot, tables."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QSplitter, QTabBar, QVBoxLayout, QWidget

from carpdesk.export.formats import all_tables, file_stem
from carpdesk.plots import theme
from carpdesk.plots.saved import named
from carpdesk.plots.view import FigureView
from carpdesk.project.units import on_page
from carpdesk.reports.figures import Figure, gathered
from carpdesk.reports.report import Column, Report, Table
from carpdesk.ui.results._plot_dialog import copy_plot, save_plot
from carpdesk.ui.results.answer import Answer
from carpdesk.ui.results.result_table import ResultTable, TickBoxes
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import Choice, button, column, is_dark, row, text_label, tooltip

_PLOT_SHARE, _TABLE_LINES = 0.45, 16
"""A plot is above a table only if it can have that share of the window, and the table so many lines."""


class FigurePane(QWidget):
    """One of several figures, chosen by its title."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._stem = session, ""
        self._figures: Sequence[Figure] = ()
        self._subjects: Sequence[str | None] = ()
        self._wanted = ""
        self.view, self.chooser, self._count = FigureView(), Choice(), text_label(wrap=False)
        self.view.setMinimumSize(200, 130)
        self.view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.view.addAction("Copy plot", self._copy)
        self.view.addAction("Save plot…", self.save)
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.chooser.setAccessibleName("Plot")
        self.chooser.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.chooser.activated.connect(lambda index: self.choose(self._figures[index].name))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        self.bar = row(
            self._count,
            self.chooser,
            button("Save plot…", self.save, "As PNG, SVG or PDF, with your own title, ranges and size."),
        )
        layout.addLayout(self.bar)
        layout.addWidget(self.view, 1)

    def show_figures(self, figures: Sequence[Figure], stem: str, subjects: Sequence[str | None] = ()) -> None:
        """``subjects``, the lake and species, are added to the title of a plot that is saved or copied."""
        figures = gathered(figures, most=4 if self._session.short else 6)
        self._figures, self._stem, self._subjects = figures, stem, subjects
        self.chooser.clear()
        self.chooser.addItems([on_page(figure.title, self._session.units) for figure in figures])
        self.chooser.setVisible(len(figures) > 1)
        self.bar.setStretchFactor(self._count, len(figures) == 1)
        policy = QSizePolicy.Policy.Preferred if len(figures) > 1 else QSizePolicy.Policy.Ignored
        self._count.setSizePolicy(policy, QSizePolicy.Policy.Preferred)
        self.setVisible(bool(figures))
        self.choose(self._wanted)

    def choose(self, name: str) -> None:
        """Show the figure of that name, now and in later results, or else the first."""
        self._wanted = name
        if self._figures:
            index = next((at for at, figure in enumerate(self._figures) if figure.name == name), 0)
            self.chooser.setCurrentIndex(index)
            self._count.setText(
                f"{len(self._figures)} plots" if len(self._figures) > 1 else self.chooser.currentText()
            )
            colours = theme.DARK if is_dark() else theme.LIGHT
            self._count.setToolTip(tooltip(self.chooser.currentText()))
            figure = self._figures[index]
            if self._session.short and figure.x.label.partition(" (")[0] == "Year" and not figure.panels:
                figure = replace(figure, x=replace(figure.x, label=""))
            self.view.show_figure(figure, self._session.units, colours, titled=False)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "view"):
            self.choose(self._wanted)

    def _named(self) -> Figure:
        return named(self._figures[self.chooser.currentIndex()], self._subjects)

    def _copy(self) -> None:
        copy_plot(self._named(), self._session.units)

    def save(self) -> None:
        save_plot(self, self._session, self._named(), self._stem)


class TablePane(QWidget):
    """One of several tables, chosen by its tab."""

    row_activated = Signal(str, object)
    """A row was double-clicked, or Enter pressed on it: the table's name and the row."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.tick_boxes: list[TickBoxes] = []
        self._tables: Sequence[Table] = ()
        self._wanted = ""
        self.tabs = QTabBar(expanding=False, drawBase=False)
        self.tabs.setElideMode(Qt.TextElideMode.ElideNone)
        self.tabs.currentChanged.connect(lambda index: self.choose(self._tables[index].name))
        self.view, self._note = ResultTable(), text_label(scale=0.92)
        self.view.setMinimumHeight(90)
        self.view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.view.activated.connect(self._activated)
        self.bar = row(self.tabs, button("Copy table", self.view.copy, "To paste into Excel."))
        self.bar.setStretch(0, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(1)
        layout.addLayout(self.bar)
        layout.addWidget(self.view, 1)
        layout.addWidget(self._note)

    def show_tables(self, tables: Sequence[Table]) -> None:
        self._tables = tables
        titles = [on_page(table.title, self._session.units).replace("&", "&&") for table in tables]
        self.tabs.blockSignals(True)
        while self.tabs.count() > len(titles):
            self.tabs.removeTab(self.tabs.count() - 1)
        for index, title in enumerate(titles):
            if index == self.tabs.count():
                self.tabs.addTab(title)
            self.tabs.setTabText(index, title)
        self.tabs.blockSignals(False)
        self.setVisible(bool(tables))
        self.choose(self._wanted)

    def choose(self, name: str) -> None:
        """Show the table of that name, now and in later results, or else the first."""
        same, self._wanted = name == self._wanted, name
        if not self._tables:
            return
        index = next((at for at, table in enumerate(self._tables) if table.name == name), 0)
        table, scrolled = self._tables[index], self.view.verticalScrollBar().value()
        self.tabs.blockSignals(True)
        self.tabs.setCurrentIndex(index)
        self.tabs.blockSignals(False)
        ticks = next((ticks for ticks in self.tick_boxes if ticks.table == table.name), None)
        self.view.show_table(table, self._session.units, ticks)
        self.view.verticalScrollBar().setValue(scrolled if same else 0)
        self._note.setText(on_page(table.note, self._session.units))
        self._note.setVisible(bool(table.note))

    def _activated(self, index: Any) -> None:
        self.row_activated.emit(self._tables[self.tabs.currentIndex()].name, self.view.row_at(index))


class ReportView(QWidget):
    """``figures_beside`` names figures to show in a second pane, beside the rest."""

    panes_changed = Signal()
    """The plots or the tables may have come into sight, or gone."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.report: Report | None = None
        self.figures_beside: Sequence[str] = ()
        self.answer = Answer(session)
        self.summary, self.lead, self.warnings = self.answer.summary, self.answer.lead, self.answer.warnings
        self.one_pane = False
        """Whether to show either the plots or the tables, however much room there is."""
        self.tables_first = False
        """Whether a window too short for both shows the tables rather than the plots."""
        self.figures, self.second_figures, self.tables = (
            FigurePane(session),
            FigurePane(session),
            TablePane(session),
        )
        self._plots = column(row(self.figures, self.second_figures))
        self.splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=8)
        self.splitter.addWidget(self._plots)
        self.splitter.addWidget(self.tables)
        self._shared: tuple[bool, bool, int] | None = None
        self.splitter.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self.answer)
        layout.addWidget(self.splitter, 1)
        self.to_tables = button(
            "Show tables", lambda: self._turn(tables=True), "Show the tables in place of the plot."
        )
        self.to_plots = button(
            "Show plot", lambda: self._turn(tables=False), "Show the plot in place of the tables."
        )
        self.figures.bar.insertWidget(0, self.to_tables)
        self.tables.bar.insertWidget(0, self.to_plots)
        session.units_changed.connect(self._draw)
        session.room_changed.connect(self._draw)

    def show_table(self, name: str) -> None:
        self.tables.choose(name)
        self._turn(tables=True)
        self.tables.view.setFocus()

    def _turn(self, *, tables: bool) -> None:
        self.tables_first = tables
        self._share_room()
        (self.to_plots if tables else self.to_tables).setFocus()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share_room()

    def _share_room(self) -> None:
        plots, tables = bool(self.report and self.report.figures), self.tables.tabs.count() > 0
        room = self.height() - max(0, self.answer.heightForWidth(self.width()))
        for_plot = round(_PLOT_SHARE * self.window().height())
        short = self._session.short or room - for_plot < _TABLE_LINES * self.fontMetrics().height()
        one = (short or self.one_pane) and plots and tables
        self._plots.setVisible(plots and not (one and self.tables_first))
        self.tables.setVisible(tables and not (one and not self.tables_first))
        if self._shared != (self._plots.isHidden(), self.tables.isHidden(), room):
            # Otherwise the handle stays where the user has dragged it.
            self._shared = self._plots.isHidden(), self.tables.isHidden(), room
            plot = max(for_plot + self.figures.bar.sizeHint().height(), round(0.6 * room))
            sizes = [plot, max(1, room - plot)]
            self.splitter.setSizes(sizes[::-1] if self.splitter.indexOf(self._plots) else sizes)
        self.to_tables.setVisible(one)
        self.to_plots.setVisible(one)
        self.panes_changed.emit()

    def show_report(self, report: Report) -> None:
        self.report = report
        self._draw()

    def _draw(self) -> None:
        report = self.report
        if report is None:
            return
        self.answer.show_report(report)
        for pane, beside in ((self.figures, False), (self.second_figures, True)):
            figures = [figure for figure in report.figures if (figure.name in self.figures_beside) == beside]
            pane.show_figures(figures, file_stem(report), (report.lake, report.species))
        texts = [*report.notes, *(f"{method.title}. {method.text}" for method in report.methods)]
        notes = Table(
            "notes", "Notes", [Column("note", "How this was worked out")], ({"note": t} for t in texts)
        )
        self.tables.show_tables([table for table in (*all_tables(report), notes) if table.rows])
        self._share_room()
