"""``carpdesk --check``: proof that an installed copy can show every tab and its manual."""

import importlib
import sys
import time
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

from carpdesk.project.examples import examples
from carpdesk.project.store import Project
from carpdesk.ui._main_window import MainWindow
from carpdesk.ui._workspace import TABS


def settle(window: MainWindow, seconds: float = 120) -> None:
    """Handle events until the window has no work left."""
    deadline, quiet = time.monotonic() + seconds, 0
    while quiet < 3:
        if time.monotonic() > deadline:
            raise TimeoutError(f"the window was still working after {seconds} s")
        loop = QEventLoop()
        QTimer.singleShot(4, loop.quit)
        loop.exec()
        quiet = 0 if window.worker.busy else quiet + 1


def check_window(window: MainWindow, target: str) -> int:
    faults: list[BaseException] = []
    sys.excepthook = lambda kind, error, trace: faults.append(error)
    try:
        # A released path, which the table of moved modules must serve in a frozen program too.
        importlib.import_module("carpdesk.analyses.report")
        if target not in examples():
            # A failure must be an error here, not a dialog that waits for ever.
            Project.open(Path(target)).close()
        window.open_project(target)
        assert window.workspace is not None
        for index, tab in enumerate(TABS):
            window.show_tab(index)
            settle(window)
            window.grab()
            page = window.workspace.page
            faults += [page.fault] if page is not None and page.fault else []
            window.show_manual()
            if window.workspace.content is None or not (
                window.manual and window.manual.browser.toPlainText()
            ):
                faults.append(RuntimeError(f"the {tab.title} tab or its manual page is missing"))
            if faults:
                raise faults[0]
            print(f"{tab.title}: shown")
    finally:
        window.close()
    return 0
