"""The main window: which project is open, and the commands that act on it as a whole."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QEventLoop, QLocale, QSize, QTimer, QUrl
from PySide6.QtGui import QCloseEvent, QDesktopServices, QDragEnterEvent, QDropEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QMainWindow

from carpdesk import __version__
from carpdesk.errors import Cancelled, ProjectInUse
from carpdesk.findings import Step
from carpdesk.project.corrections import untold
from carpdesk.project.examples import examples, open_example
from carpdesk.project.store import SUFFIX, Project
from carpdesk.project.units import Units
from carpdesk.ui import dialogs
from carpdesk.ui._after_import import lead_on, under_contract
from carpdesk.ui._finder import Finder
from carpdesk.ui._manual import CONTENTS, ManualWindow
from carpdesk.ui._menus import Menus
from carpdesk.ui._notice import Notice
from carpdesk.ui._toolbar import ViewBar
from carpdesk.ui._undoing import step_through_history
from carpdesk.ui._welcome import welcome_page
from carpdesk.ui._workspace import TABS, Workspace
from carpdesk.ui.data.joining import ask_and_join
from carpdesk.ui.dialogs import preferences
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import button, column
from carpdesk.ui.worker import Worker

_SPREADSHEETS = "Spreadsheets (*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt)"
_PROJECTS = {SUFFIX: "CarpDesk project"}
_MOST_RECENT = 8
_MESSAGE_MS = 15_000
_SHORT_LINES, _NARROW_LINES = 39, 76
"""The least room for the full layout, in heights of a line of text."""


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.session: Session | None = None
        self.workspace: Workspace | None = None
        self.view_bar: ViewBar | None = None
        self.manual: ManualWindow | None = None
        self.worker = Worker(self)
        self._opened_revision = 0
        self._exported = Path()
        self._open_export = button(
            "Open it", lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(self._exported))
        )
        self.statusBar().addPermanentWidget(self._open_export)
        self._open_export.hide()
        self.statusBar().messageChanged.connect(self._open_export.hide)
        self.statusBar().setSizeGripEnabled(False)
        self._message_ends = QTimer(self, singleShot=True, interval=_MESSAGE_MS)
        self._message_ends.timeout.connect(self.statusBar().clearMessage)
        self.statusBar().messageChanged.connect(self._fit_status_bar)
        self.menus = Menus(self)
        self._show_project(None)
        geometry = preferences().value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            self.resize(self.screen().availableSize().boundedTo(QSize(1360, 860)) - QSize(0, 32))
        self._preload = QTimer(self, singleShot=True)
        self._preload.timeout.connect(self.worker.preload)
        self._preload.start(50)

    # Projects

    def recent_projects(self) -> list[Path]:
        names = str(preferences().value("recent", "")).splitlines()
        return [Path(name) for name in names if os.path.isfile(name)]  # noqa: PTH113  # Never raises.

    def new_project(self, stem: str = "Carp project") -> bool:
        path = dialogs.choose_to_save(
            self, "Name the new project, which will hold your data", stem, _PROJECTS
        )
        return path is not None and self._switch(lambda: Project.create(path, exclusive=True))

    def choose_project(self) -> None:
        path = dialogs.choose_to_open(self, "Open a project", f"CarpDesk projects (*{SUFFIX})")
        if path is not None:
            self.open_project(str(path))

    def open_project(self, name: str) -> None:
        """Open the project at a path, or an example by its name."""
        path = Path(name).resolve()
        if name in examples() and not path.is_file():
            self._switch(lambda: open_example(name, lambda *_: _breathe()))
        elif self.session is None or self.session.project.path != path or self.session.project.held_by:
            self._switch(lambda: self._open_or_view(path))

    def _open_or_view(self, path: Path) -> Project:
        try:
            return Project.open(path, exclusive=True)
        except ProjectInUse as error:
            holder = error.holder or "someone else"
        question = (
            f"{path.stem} is open in another CarpDesk window, by {holder}. "
            "You can view, analyse and export it as it is now, but not change it."
        )
        if dialogs.ask(self, question, ["View it read-only"]) is None:
            raise Cancelled
        return Project.view(path, holder)

    def close_project(self) -> None:
        self._switch(lambda: None)

    def _switch(self, open_next: Callable[[], Project | None]) -> bool:
        with dialogs.reporting_errors(self):
            if self._may_leave():
                project = open_next()
                _breathe()
                self._show_project(project)
                return True
        return False

    def _may_leave(self) -> bool:
        if self.session is None or self.session.project.path is not None:
            return True
        if self.session.project.revision == self._opened_revision:
            return True
        question = "You have changed this example, and it is not saved anywhere. Save it as a project?"
        answer = dialogs.ask(self, question, ["Save as…", "Don't save"])
        return answer == "Don't save" or (answer is not None and self.save_as())

    def save(self) -> None:
        if self.session is not None and self.session.project.claimed:
            self.statusBar().showMessage(
                f"Every change is saved as you make it, in {self.session.project.path}"
            )
        else:
            self.save_as()

    def save_as(self) -> bool:
        if self.session is None:
            return False
        project = self.session.project
        path = dialogs.choose_to_save(self, "Save the project as", project.name, _PROJECTS)
        if path is not None:
            with dialogs.reporting_errors(self):
                project.save_copy(path)
                tab = self.workspace.currentIndex() if self.workspace else 0
                self._show_project(Project.open(path, exclusive=True))
                self.show_tab(tab)
                return True
        return False

    def _show_project(self, project: Project | None) -> None:
        session = None if project is None else Session(project, self.worker, _usual_units(), self)
        self._release()
        self.session = session
        if session is None:
            self.setWindowTitle("CarpDesk")
            self.setCentralWidget(
                welcome_page(
                    import_file=self.import_file,
                    new_project=self.new_project,
                    choose_project=self.choose_project,
                    open_project=self.open_project,
                    recent=self.recent_projects(),
                )
            )
        else:
            self._show_session(session)
        self.menus.update()

    def _show_session(self, session: Session) -> None:
        project = session.project
        self._opened_revision = project.revision
        self._fit_room()
        state = " (example)" if project.path is None else " (read-only)" if project.held_by else ""
        self.setWindowTitle(f"{project.name.replace('[*]', '[*][*]')}{state} – CarpDesk")
        self.view_bar, self.workspace = ViewBar(session), Workspace(session)
        self.view_bar.addActions([self.menus.find, self.menus.import_file])
        self.view_bar.toggleViewAction().setVisible(False)
        self.view_bar.dock(self)
        self.notice = Notice(session)
        self.setCentralWidget(column(self.notice, self.workspace))
        self.centralWidget().layout().setSpacing(0)  # type: ignore[union-attr]
        self.workspace.enter(0)
        self.notice.tell("\n".join(untold(project)) or session.data.setting("about") or "")
        if project.held_by:
            self.notice.tell(
                f"{project.held_by} has this project open. What they change from now on is not shown.",
                [Step("Open it again", action="reopen")],
            )
        self.workspace.actions_by_name["reopen"] = lambda: self.open_project(str(project.path))
        self.workspace.currentChanged.connect(lambda: self.notice.set_texts())
        self.workspace.actions_by_name["redo"] = self.redo
        self.workspace.actions_by_name["join-lakes"] = lambda: ask_and_join(
            self, session, session.data.lake, by_tags=True
        )
        session.saved.connect(self.menus.update)
        session.units_changed.connect(lambda: preferences().setValue("units", session.units))
        session.import_wanted.connect(self.import_file)
        session.announced.connect(self.statusBar().showMessage)
        session.exported.connect(self._on_export)
        if session.data.setting("units") is None:
            session.remember("units", session.units)
        if project.path is not None:
            recent = dict.fromkeys(map(str, [project.path.resolve(), *self.recent_projects()]))
            preferences().setValue("recent", "\n".join(list(recent)[:_MOST_RECENT]))

    def _release(self) -> None:
        if self.session is None or self.view_bar is None or self.workspace is None:
            return
        # Hiding a page saves what was still being typed into it.
        self.workspace.hide()
        self.worker.abandon_all()
        self.view_bar.undock(self)
        self.session.project.close()
        for part in (self.view_bar, self.session):
            part.deleteLater()
        self.session = self.view_bar = self.workspace = None
        self.statusBar().clearMessage()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_room()
        if self.view_bar is not None:
            self.view_bar.dock(self)

    def _fit_room(self) -> None:
        if self.session is not None:
            line = self.fontMetrics().height()
            self.session.set_room(
                short=self.height() < _SHORT_LINES * line, narrow=self.width() < _NARROW_LINES * line
            )
        self._fit_status_bar()

    def _fit_status_bar(self) -> None:
        """A short window has it only for as long as a message takes to read."""
        short = self.session is not None and self.session.short
        told = bool(self.statusBar().currentMessage())
        self.statusBar().setVisible(told or not short)
        if short and told:
            self._message_ends.start()

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.session is not None and self.session.stop_waiting(then=self.close):
            event.ignore()
        elif self._may_leave():
            preferences().setValue("geometry", self.saveGeometry())
            self._preload.stop()
            self._release()
            self.worker.shut_down()
        else:
            event.ignore()

    # Data in and out

    def import_file(self, path: Path | None = None) -> None:
        path = path or dialogs.choose_to_open(self, "Import a spreadsheet", _SPREADSHEETS)
        if path is not None and (session := self._session_for_import()) is not None:
            self._import(session, lambda module: module.import_file(self, session, path))

    def import_clipboard(self) -> None:
        text = QApplication.clipboard().text()
        if not text.strip():
            dialogs.tell(
                self, "Nothing is copied. In Excel, select the cells with their headings and press Ctrl+C."
            )
        elif (session := self._session_for_import()) is not None:
            self._import(session, lambda module: module.import_text(self, session, text))

    def _import(self, session: Session, carry_out: Callable[[Any], bool]) -> None:
        before = session.data
        with dialogs.reporting_errors(self, session.units):
            if carry_out(session.load(self, "carpdesk.ui.import_dialog")):
                after = session.data
                found = session.wait_for(self, "Importing", lambda _: under_contract(before, after))
                lead_on(session, before, *found)

    def _session_for_import(self) -> Session | None:
        if self.session is not None and self.session.project.path is None:
            answer = dialogs.ask(
                self, "An example is open. Where should your data go?", ["A new project", "Into the example"]
            )
            return self.session if answer == "Into the example" or (answer and self.new_project()) else None
        return self.session if self.session is not None or self.new_project() else None

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        event.acceptProposedAction()
        # The program that the files came from is frozen until the drop returns.
        QTimer.singleShot(0, self, lambda: self.open_files(paths))

    def open_files(self, paths: list[Path]) -> None:
        """Open each project, and import anything else."""
        for path in paths:
            if path.suffix.lower() == SUFFIX:
                self.open_project(str(path))
            else:
                self.import_file(path)

    def export_data(self) -> None:
        if (session := self.session) is not None:
            session.load(self, "carpdesk.ui.exporting").export_data(self, session)

    def export_templates(self) -> None:
        if (session := self.session) is not None:
            session.load(self, "carpdesk.ui.exporting").export_templates(self, session)

    def _on_export(self, path: Path) -> None:
        self._exported = path
        self.statusBar().showMessage(f"Saved {path}")
        self._open_export.show()

    # The rest of the menus

    def undo(self) -> None:
        page = None if self.workspace is None else self.workspace.page
        if page is not None and page.drop_bad_setting():
            self.statusBar().showMessage("Undid: the value that was not allowed")
        elif self.session is not None:
            step_through_history(self, self.session, forward=False)

    def redo(self) -> None:
        if self.session is not None:
            step_through_history(self, self.session, forward=True)

    def join_lakes(self) -> None:
        if (session := self.session) is not None:
            ask_and_join(self, session, session.data.lake)

    def show_tab(self, index: int) -> None:
        if self.workspace is not None:
            self.workspace.enter(index)

    def next_part(self) -> None:
        if self.workspace is not None:
            self.workspace.focus_next_part()

    def find_question(self) -> None:
        finder = Finder(self)
        if finder.exec() and self.session is not None:
            self.session.step_wanted.emit(Step("", analysis=finder.chosen))
        finder.deleteLater()

    def board_report(self) -> None:
        if (session := self.session) is not None:
            name = "assessment" if session.data.lake else "all-assessments"
            session.step_wanted.emit(Step("", analysis=name, action="export"))

    def on_page(self, command: str) -> None:
        """Run, cancel or export the analysis in view."""
        if self.workspace is not None and self.workspace.page is not None:
            getattr(self.workspace.page, command)()
        elif command == "export":
            self.export_data()
        elif command == "print":
            dialogs.inform(self, "Print is for results. To print these rows, use File › Export all data.")

    def set_paper(self, paper: str) -> None:
        if self.session is not None:
            self.session.remember("paper", paper)

    def show_manual(self, page: str = "") -> None:
        self.manual = self.manual or ManualWindow(self)
        self.manual.show_page(
            page or (TABS[self.workspace.currentIndex()].manual_page if self.workspace else CONTENTS)
        )

    def search_manual(self) -> None:
        self.manual = self.manual or ManualWindow(self)
        self.manual.start_search()

    def about(self) -> None:
        dialogs.inform(
            self,
            f"CarpDesk {__version__}\n\nFrom carp harvest and survey spreadsheets to a removal quota "
            "that states its odds. It works offline and sends nothing anywhere.\n\nIt uses Qt, through "
            "PySide6, under the LGPL 3. The installed folder holds the notices of every library it uses.",
        )


def _usual_units() -> Units:
    saved = preferences().value("units")
    in_us = QLocale.system().measurementSystem() != QLocale.MeasurementSystem.MetricSystem
    return "us" if saved == "us" or (saved is None and in_us) else "metric"


def _breathe() -> None:
    """Let the window repaint in the middle of something. Clicks and keys wait."""
    QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
