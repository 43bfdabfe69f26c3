"""A tab that offers the analyses of one group."""

import time
from collections.abc import Callable

from PySide6.QtGui import QResizeEvent, QShowEvent
from PySide6.QtWidgets import QStackedWidget

from carpdesk.analyses import catalogue
from carpdesk.analyses.catalogue import Analysis
from carpdesk.analyses.records.needs import lacks
from carpdesk.ui.faults import raise_fault
from carpdesk.ui.results.analysis_page import AnalysisPage
from carpdesk.ui.results.questions import Questions
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import text_label
from carpdesk.ui.worker import Task, load_module

_BREATH = 0.006
PageMaker = Callable[[Session, Analysis], AnalysisPage]


class AnalysisTab(QStackedWidget):
    """Each page is made by ``make_page`` when it is first chosen. The questions stand in the margin."""

    def __init__(self, session: Session, group: str, make_page: PageMaker = AnalysisPage) -> None:
        super().__init__()
        self._session, self._make_page = session, make_page
        self.analyses = {analysis.name: analysis for analysis in catalogue.on_tab(group)}
        self.pages: dict[str, AnalysisPage] = {}
        self.questions = Questions(list(self.analyses.values()), self)
        self._wanted = next(iter(self.questions.items))
        self.addWidget(text_label())
        self.setFocusProxy(self.questions)
        self.questions.chosen.connect(self.show_analysis)
        session.changed.connect(self._check_needs)
        session.room_changed.connect(self._place_questions)

    @property
    def page(self) -> AnalysisPage | None:
        """The page in view, once it has loaded."""
        return self.pages.get(self._wanted)

    def take_focus(self) -> None:
        self.questions.setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        self._place_questions()
        self._check_needs()
        self.show_analysis(self._wanted)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_questions()

    def _place_questions(self) -> None:
        strip = self._session.narrow
        self.questions.set_strip(strip)
        size = self.questions.thickness()
        self.setContentsMargins(*((0, size) if strip else (size, 0)), 0, 0)
        self.questions.setGeometry(0, 0, *((self.width(), size) if strip else (size, self.height())))

    def _check_needs(self) -> None:
        if self.isVisible():
            data = self._session.data
            task = Task(lambda _: lacks(data, self.analyses), self.questions.show_lacks, raise_fault)
            self._session.worker.start(self.questions, task)

    def show_analysis(self, name: str) -> None:
        self._wanted = name
        self.questions.set_current(name)
        if name in self.pages:
            self._show()
        else:
            # An analysis can take a second to load its libraries.
            load = Task(lambda _: load_module(self.analyses[name].module), self._loaded, self._loaded)
            self._session.worker.start(self, load)

    def _loaded(self, outcome: object) -> None:
        """Making a long form and showing it each take a turn, so that the window answers between them."""
        if self.isVisible() and self._wanted in self.pages:
            self._show()
        elif self.isVisible():
            self._make(self._wanted)
            self._session.worker.start(self, Task(lambda _: time.sleep(_BREATH), self._loaded, self._loaded))

    def _make(self, name: str) -> None:
        load_module(self.analyses[name].module)
        page = self.pages[name] = self._make_page(self._session, self.analyses[name])
        page.report_shown.connect(self._check_needs)
        self.addWidget(page)

    def open_page(self, name: str) -> AnalysisPage:
        """Show a page at once, for one page to hand over to another."""
        self._wanted = name
        self._show()
        return self.pages[name]

    def _show(self) -> None:
        name = self._wanted
        if name not in self.pages:
            self._make(name)
        choosing = self.questions.list.hasFocus()
        self.questions.set_current(name)
        self.setCurrentWidget(self.pages[name])
        if choosing:
            self.take_focus()
