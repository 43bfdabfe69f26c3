"""The Data tab: a list of its pages on the left, and the chosen page on the right."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QStackedWidget, QTreeWidget, QTreeWidgetItem, QWidget

from carpdesk.analyses import catalogue
from carpdesk.project.schema import TABLES
from carpdesk.ui.data.lake_page import LakePage
from carpdesk.ui.data.record_pages import OverviewPage, RecordPage, SuspectsPage
from carpdesk.ui.data.start_page import StartPage
from carpdesk.ui.data.table_page import TablePage
from carpdesk.ui.results.analysis_page import AnalysisPage
from carpdesk.ui.results.questions import LACK, TITLE, QuestionDelegate, question_of
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import Banner, column, text_label, tooltip

_MADE_ELSEWHERE = {"contracts": "haul-quota", "left_out": "fit"}
"""The tables that are not typed into, and the analysis on whose tab each is made."""
_Key = tuple[str, str]
"""A page: "analysis" or "table", and its name."""
_LAKE, _OVERVIEW = ("analysis", "lake"), ("analysis", "overview")


class DataTab(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._pages: dict[_Key, QWidget] = {}
        self._items: dict[_Key, QTreeWidgetItem] = {}
        self._wanted, self._lake = _LAKE if session.data.lake else _OVERVIEW, session.data.lake
        self.contents, self._stack, self.start = self._contents(), QStackedWidget(), StartPage(session)
        self._stack.addWidget(self.start)
        self.start.entry.saved.connect(self.focus_page)
        self.read_only = Banner("info")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.contents)
        layout.addWidget(column(self.read_only, self._stack), 1)
        if session.project.read_only:
            self.read_only.set_texts("This project is read-only. To change it, use File › Save as.")
        session.changed.connect(self._follow)
        session.room_changed.connect(self._fit_room)
        self._fit_room()
        self._follow()

    def _contents(self) -> QTreeWidget:
        tree = QTreeWidget(columnCount=2)
        tree.setHeaderHidden(True)
        tree.setRootIsDecorated(False)
        tree.setAccessibleName("Pages of the Data tab")
        tree.setFrameShape(QTreeWidget.Shape.NoFrame)
        tree.setMouseTracking(True)
        self._delegate = QuestionDelegate(tree, 0)
        tree.setItemDelegate(self._delegate)
        tree.header().setStretchLastSection(False)
        tree.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        tree.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        for analysis in catalogue.in_group("records"):
            item = self._items["analysis", analysis.name] = QTreeWidgetItem(tree, [question_of(analysis)])
            item.setData(0, TITLE, analysis.title)
            item.setToolTip(0, tooltip(f"{analysis.title}. {analysis.help}"))
            item.setFirstColumnSpanned(True)
        heading = QTreeWidgetItem(tree, ["Tables"])
        heading.setFlags(Qt.ItemFlag.NoItemFlags)
        heading.setFont(0, text_label(bold=True).font())
        for table in (table for table in TABLES.values() if table.name not in _MADE_ELSEWHERE):
            item = self._items["table", table.name] = QTreeWidgetItem(tree, [table.label])
            item.setToolTip(0, tooltip(table.help))
            item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        tree.currentItemChanged.connect(self._chosen)
        tree.itemClicked.connect(lambda: (self.table_page or tree).setFocus())
        return tree

    def _fit_room(self) -> None:
        width = round(self.fontMetrics().height() * (11.8 if self._session.narrow else 16))
        self._delegate.width, self._delegate.with_titles = width, not self._session.short
        self.contents.setFixedWidth(width)
        self.contents.doItemsLayout()

    @property
    def page(self) -> AnalysisPage | None:
        shown = self._stack.currentWidget()
        return shown if isinstance(shown, AnalysisPage) else None

    @property
    def table_page(self) -> TablePage | None:
        shown = self._stack.currentWidget()
        return shown if isinstance(shown, TablePage) else None

    def take_focus(self) -> None:
        if self._stack.currentWidget() is self.start:
            self.start.entry.take_focus()
        else:
            (self.table_page or self.contents).setFocus()

    def focus_page(self) -> None:
        if isinstance(page := self.page, RecordPage):
            page.take_focus()

    def show_analysis(self, name: str) -> None:
        self._show(("analysis", name))

    def open_page(self, name: str) -> AnalysisPage | None:
        self.show_analysis(name)
        return self.page

    def show_table(self, name: str, species: str | None = None) -> None:
        """Show a table, with the cursor where a value for the lake in view is typed."""
        if name in _MADE_ELSEWHERE:
            self._session.analysis_wanted.emit(_MADE_ELSEWHERE[name])
        else:
            self._table(name).go_to_entry(species)

    def show_cell(self, table: str, row_id: int, column_name: str) -> None:
        self._table(table).go_to_cell(row_id, column_name)

    def _table(self, name: str) -> TablePage:
        self._show(("table", name))
        assert self.table_page is not None
        return self.table_page

    def _chosen(self, item: QTreeWidgetItem) -> None:
        for key, listed in self._items.items():
            if listed is item and key != self._wanted:
                self._show(key)

    def _follow(self) -> None:
        data = self._session.data
        for (kind, name), item in self._items.items():
            if kind == "table":
                rows = len(data.lake_names()) if name == "lakes" else data.row_count(name)
                item.setText(1, f"{rows:,}" if rows else "")
        self._items["analysis", "harvest"].setData(0, LACK, "" if data.stocks(["harvest"]) else "Needs hauls")
        # The lake page and the overview stand in for each other as the toolbar goes from one lake to all.
        moved, self._lake = data.lake != self._lake, data.lake
        if moved and self._wanted in (_LAKE, _OVERVIEW):
            self._wanted = _LAKE if data.lake else _OVERVIEW
        self._show(self._wanted)
        self.contents.doItemsLayout()

    def _show(self, key: _Key) -> None:
        if key != self._wanted:
            self._session.came_from = ""
        self._wanted = key
        browsing = self.contents.hasFocus()
        self.contents.setCurrentItem(self._items[key])
        if key in (_LAKE, _OVERVIEW) and not any(map(self._session.data.row_count, TABLES)):
            self._stack.setCurrentWidget(self.start)
            return
        if key not in self._pages:
            self._pages[key] = self._make(*key)
            self._stack.addWidget(self._pages[key])
        self._stack.setCurrentWidget(self._pages[key])
        if browsing:
            self.contents.setFocus()

    def _make(self, kind: str, name: str) -> QWidget:
        if kind == "table":
            return TablePage(self._session, TABLES[name])
        if name == "suspects":
            page = SuspectsPage(self._session, catalogue.find(name))
            page.cell_wanted.connect(self.show_cell)
            return page
        if name == "overview":
            overview = OverviewPage(self._session, catalogue.find(name))
            overview.entry_wanted.connect(self.show_table)
            return overview
        if name == "lake":
            return LakePage(self._session, catalogue.find(name))
        return RecordPage(self._session, catalogue.find(name))


def create(session: Session) -> DataTab:
    return DataTab(session)
