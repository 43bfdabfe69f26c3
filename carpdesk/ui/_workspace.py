"""The tabs of one open project."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from carpdesk.analyses import catalogue
from carpdesk.findings import Step
from carpdesk.progress import Progress
from carpdesk.ui import dialogs
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import laid_out_stops
from carpdesk.ui.worker import Task, load_module


@dataclass(frozen=True)
class Tab:
    title: str
    module: str
    group: str
    manual_page: str


TABS = (
    Tab("Data", "data", "records", "data.md"),
    Tab("Estimation", "estimation", "estimation", "estimation.md"),
    Tab("Model fit", "model_fit", "fitting", "model-fit.md"),
    Tab("Scenario grid", "scenario_grid", "scenarios", "scenario-grid.md"),
    Tab("Cohort simulation", "cohort", "cohorts", "cohort.md"),
    Tab("Quota", "quota", "quotas", "quota.md"),
)

_TAB_STYLE = """
    QTabBar::tab { padding: 6px 18px; border: none; border-bottom: 3px solid transparent; }
    QTabBar::tab:hover { background: palette(alternate-base); }
    QTabBar::tab:selected { background: palette(base); border-bottom-color: palette(highlight); }
"""


class Workspace(QTabWidget):
    """A tab is loaded in the background when first shown, so that the window opens at once.

    Each has ``show_analysis(name)``, ``open_page(name)``, ``take_focus()`` and ``page``, the AnalysisPage in
    view or None; the Data tab also has ``show_table(name)``.
    """

    def __init__(self, session: Session) -> None:
        super().__init__(documentMode=True)
        self._session = session
        self._contents: dict[int, Any] = {}
        self.actions_by_name: dict[str, Callable[[], object]] = {
            "coming-year": self._look_ahead,
            "import": session.import_wanted.emit,
            "choose-lake": lambda: session.choice_wanted.emit("lake"),
            "choose-species": lambda: session.choice_wanted.emit("species"),
        }
        """What a Step's ``action`` can ask of the window, whichever page is in view."""
        for tab in TABS:
            holder = QWidget()
            QVBoxLayout(holder).setContentsMargins(0, 0, 0, 0)
            self.addTab(holder, tab.title)
        self.tabBar().setStyleSheet(_TAB_STYLE)
        self.currentChanged.connect(self._load)
        session.table_wanted.connect(self.show_table)
        session.analysis_wanted.connect(self.show_analysis)
        session.step_wanted.connect(self.take_step)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._load(self.currentIndex())

    @property
    def content(self) -> Any:
        """The tab in view, or None while it loads."""
        return self._contents.get(self.currentIndex())

    @property
    def page(self) -> Any:
        return None if self.content is None else self.content.page

    def enter(self, index: int) -> None:
        """Show a tab with the keyboard at its start, or waiting on its empty holder while it loads."""
        self.setCurrentIndex(index)
        if self.content is None:
            self.currentWidget().setFocus()
        else:
            self.content.take_focus()

    def focus_next_part(self) -> None:
        """From the questions to the settings, their buttons, the result, and round again."""
        if self.content is None:
            return
        page = self.page or getattr(self.content, "table_page", None)
        parts = [] if page is None else getattr(page, "parts", [page])
        stops = [(part, stop) for part in parts if (stop := next(_tab_stops(part), None))]
        focus = self.window().focusWidget()
        at = next((at for at, (part, _) in enumerate(stops) if focus and part.isAncestorOf(focus)), -1)
        if at + 1 < len(stops):
            stops[at + 1][1].setFocus(Qt.FocusReason.TabFocusReason)
        else:
            getattr(self.content, "contents", self.content).setFocus()

    def _load(self, index: int) -> None:
        def loaded(outcome: object) -> None:
            if self.isVisible():
                self._open(self.currentIndex())

        if index not in self._contents:
            self._session.worker.start(self, Task(lambda _: _module(index), loaded, loaded))

    def _open(self, index: int) -> Any:
        if index not in self._contents:
            self._contents[index] = _module(index).create(self._session)
            self.widget(index).layout().addWidget(self._contents[index])  # type: ignore[union-attr]
            self._contents[index].show()
            if self.focusWidget() is self.widget(index):
                self._contents[index].take_focus()
        self.setCurrentIndex(index)
        return self._contents[index]

    def show_table(self, name: str) -> None:
        sender = self.page
        self._open(0).show_table(name)
        self._session.came_from = "" if sender is None else sender.analysis.name

    def show_analysis(self, name: str) -> None:
        self._open(_tab_of(name)).show_analysis(name)

    def take_step(self, step: Step) -> None:
        def load(progress: Progress) -> None:
            _module(_tab_of(step.analysis))
            load_module(catalogue.find(step.analysis).module)

        def loaded(outcome: object) -> None:
            if not self.isVisible():
                return
            if _tab_of(step.analysis) and not (step.settings or step.action):
                self._select(step)
                tab = self._open(_tab_of(step.analysis))
                tab.show_analysis(step.analysis)
                tab.take_focus()
            else:
                self._take(step)

        if step.analysis:
            self._session.worker.start((self, "step"), Task(load, loaded, loaded))
        else:
            self._take(step)

    def _look_ahead(self) -> None:
        with dialogs.reporting_errors(self):
            year = self._session.load(self, "carpdesk.lakes.records.first_year").coming_year()
            with self._session.edit(f"Look ahead to {year}") as edit:
                edit.set_setting(("first_year", "", ""), year)

    def _select(self, step: Step) -> None:
        session = self._session
        if step.lake or step.species:
            session.select(step.lake or session.data.lake, step.species or session.data.species, insist=True)

    def _take(self, step: Step) -> None:
        self._select(step)
        if step.table:
            self.show_table(step.table)
        elif step.analysis:
            tab = self._open(_tab_of(step.analysis))
            tab.open_page(step.analysis)
            getattr(tab, "focus_page", tab.take_focus)()
        page = self.page
        if step.settings and page is not None:
            page.change_settings(step.settings)
        if page is not None and step.action in page.actions_by_name:
            page.act(step.action)
        elif step.action:
            self.actions_by_name[step.action]()


def _tab_stops(part: QWidget) -> Iterator[QWidget]:
    stops = [part.focusProxy()] if part.focusProxy() else laid_out_stops(part)
    return (stop for stop in stops if stop and stop.isVisible() and stop.isEnabled())


def _tab_of(name: str) -> int:
    analysis = catalogue.find(name)
    return next(at for at, tab in enumerate(TABS) if analysis in catalogue.on_tab(tab.group))


def _module(index: int) -> Any:
    return load_module(f"carpdesk.ui.tabs.{TABS[index].module}")
