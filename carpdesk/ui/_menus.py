"""The menu bar."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Protocol

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMenuBar

from carpdesk.project.examples import examples
from carpdesk.ui._appearance import THEMES, apply_theme
from carpdesk.ui._manual import CONTENTS
from carpdesk.ui._workspace import TABS
from carpdesk.ui.dialogs import preferences
from carpdesk.ui.session import Session

Key = QKeySequence.StandardKey


class _Commands(Protocol):
    """What the menus ask of the main window."""

    session: Session | None

    def menuBar(self) -> QMenuBar: ...
    def close(self) -> bool: ...
    def recent_projects(self) -> list[Path]: ...
    def new_project(self) -> bool: ...
    def choose_project(self) -> None: ...
    def open_project(self, name: str) -> None: ...
    def close_project(self) -> None: ...
    def save(self) -> None: ...
    def save_as(self) -> bool: ...
    def import_file(self) -> None: ...
    def import_clipboard(self) -> None: ...
    def export_data(self) -> None: ...
    def export_templates(self) -> None: ...
    def undo(self) -> None: ...
    def redo(self) -> None: ...
    def join_lakes(self) -> None: ...
    def show_tab(self, index: int) -> None: ...
    def next_part(self) -> None: ...
    def find_question(self) -> None: ...
    def board_report(self) -> None: ...
    def on_page(self, command: str) -> None: ...
    def set_paper(self, paper: str) -> None: ...
    def show_manual(self, page: str = "") -> None: ...
    def search_manual(self) -> None: ...
    def about(self) -> None: ...


class Menus:
    def __init__(self, window: _Commands) -> None:
        self._window = window
        self._need_project: list[QAction] = []
        self._file(window.menuBar().addMenu("&File"))
        edit = window.menuBar().addMenu("&Edit")
        self.undo = self._add(edit, "&Undo", window.undo, Key.Undo)
        self.undo.setAutoRepeat(False)
        self.redo = self._add(edit, "&Redo", window.redo, "Ctrl+Y; Ctrl+Shift+Z")
        edit.addSeparator()
        self._add(edit, "&Connected lakes…", window.join_lakes)
        self._view(window.menuBar().addMenu("&View"))
        analysis = window.menuBar().addMenu("&Analysis")
        self.find = self._add(analysis, "&Find a question…", window.find_question, "Ctrl+K")
        self.find.setIconText("Find…")
        self._add(analysis, "&Run", partial(window.on_page, "run"), "F5")
        self._add(analysis, "&Cancel", partial(window.on_page, "cancel"), "Shift+F5")
        help_menu = window.menuBar().addMenu("&Help")
        self._add(help_menu, "&Help for this tab", window.show_manual, "F1", always=True)
        self._add(help_menu, "A first &quota", partial(window.show_manual, "first-quota.md"), always=True)
        self._add(help_menu, "&Contents", partial(window.show_manual, CONTENTS), always=True)
        self._add(help_menu, "&Search the manual…", window.search_manual, "Ctrl+F1", always=True)
        self._add(help_menu, "&About CarpDesk", window.about, always=True)
        self.update()

    def _add(
        self, menu: QMenu, text: str, act: Callable[[], object], keys: Key | str = "", *, always: bool = False
    ) -> QAction:
        action = menu.addAction(text)
        action.setShortcuts(
            QKeySequence.listFromString(keys) if isinstance(keys, str) else QKeySequence.keyBindings(keys)
        )
        action.triggered.connect(lambda: act())
        if not always:
            self._need_project.append(action)
        return action

    def _file(self, menu: QMenu) -> None:
        window, add = self._window, self._add
        add(menu, "&New project…", window.new_project, Key.New, always=True)
        add(menu, "&Open project…", window.choose_project, Key.Open, always=True)
        self._recent = menu.addMenu("Open &recent")
        self._recent.aboutToShow.connect(self._fill_recent)
        example_menu = menu.addMenu("Open e&xample")
        for example in examples().values():
            add(example_menu, example.title, partial(window.open_project, example.name), always=True)
        add(menu, "&Save", window.save, Key.Save)
        add(menu, "Save &as…", window.save_as, "Ctrl+Shift+S")
        add(menu, "&Close project", window.close_project, "Ctrl+W")
        menu.addSeparator()
        self.import_file = add(menu, "&Import a spreadsheet…", window.import_file, "Ctrl+I", always=True)
        self.import_file.setIconText("Import…")
        add(menu, "Import copied ce&lls…", window.import_clipboard, "Ctrl+Shift+V", always=True)
        menu.addSeparator()
        add(menu, "&Print…", partial(window.on_page, "print"), Key.Print)
        add(menu, "&Export this result…", partial(window.on_page, "export"), "Ctrl+E")
        add(menu, "Report for the &board…", window.board_report)
        add(menu, "Export all &data…", window.export_data)
        add(menu, "Export blank &templates…", window.export_templates)
        self._paper = self._options(
            menu.addMenu("Paper si&ze"), {"letter": "Letter", "a4": "A4"}, window.set_paper
        )
        self._need_project += self._paper.values()
        menu.addSeparator()
        add(menu, "&Quit", window.close, "Ctrl+Q", always=True)

    def _view(self, menu: QMenu) -> None:
        for index, tab in enumerate(TABS):
            self._add(menu, tab.title, partial(self._window.show_tab, index), f"Ctrl+{index + 1}")
        self._add(menu, "&Next part of the page", self._window.next_part, "F6")
        menu.addSeparator()
        themes = self._options(menu.addMenu("&Colours"), THEMES, _set_theme)
        themes.get(str(preferences().value("theme")), themes["system"]).setChecked(True)

    def _options(
        self, menu: QMenu, labels: dict[str, str], choose: Callable[[str], None]
    ) -> dict[str, QAction]:
        group = QActionGroup(menu)
        actions = {
            key: self._add(menu, label, partial(choose, key), always=True) for key, label in labels.items()
        }
        for action in actions.values():
            action.setCheckable(True)
            group.addAction(action)
        return actions

    def _fill_recent(self) -> None:
        self._recent.clear()
        for path in map(str, self._window.recent_projects()):
            self._add(
                self._recent, path.replace("&", "&&"), partial(self._window.open_project, path), always=True
            )
        if self._recent.isEmpty():
            self._recent.addAction("None yet").setEnabled(False)

    def update(self) -> None:
        session = self._window.session
        for action in self._need_project:
            action.setEnabled(session is not None)
        labels = (None, None) if session is None else (session.project.undo_label, session.project.redo_label)
        for action, verb, label in zip((self.undo, self.redo), ("&Undo", "&Redo"), labels, strict=True):
            # Undo also takes back a setting that is still being typed.
            action.setEnabled(label is not None or (action is self.undo and session is not None))
            action.setText(verb if label is None else f"{verb}: {label.replace('&', '&&')}")
        if session is not None:
            self._paper[session.data.setting("paper") or "letter"].setChecked(True)


def _set_theme(theme: str) -> None:
    preferences().setValue("theme", theme)
    apply_theme(theme)
