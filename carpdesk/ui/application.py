"""Starting the window."""

import sys
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from carpdesk.errors import Cancelled, UserError
from carpdesk.paths import RESOURCES
from carpdesk.project.examples import examples
from carpdesk.project.fault_log import log_fault
from carpdesk.project.units import on_page
from carpdesk.ui import dialogs
from carpdesk.ui._appearance import apply_theme
from carpdesk.ui._main_window import MainWindow


def start_application() -> QApplication:
    existing = QApplication.instance()
    application = existing if isinstance(existing, QApplication) else QApplication(["carpdesk"])
    application.setApplicationName("CarpDesk")
    application.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
    application.setStyle("Fusion")
    _follow_theme()
    application.styleHints().colorSchemeChanged.connect(_follow_theme)
    return application


def _follow_theme() -> None:
    apply_theme(str(dialogs.preferences().value("theme")))


def run_window(target: str | None, *, check: bool = False) -> int:
    """Show the window until it is closed. ``target`` is a project, an example or a spreadsheet to import."""
    application = start_application()
    window = MainWindow()
    window.show()
    if check:
        from carpdesk.ui._self_check import check_window

        return check_window(window, target or "clear-lake")
    sys.excepthook = FaultReporter()
    if target is not None:
        is_file = target not in examples() and Path(target).is_file()
        QTimer.singleShot(
            0, window, lambda: window.open_files([Path(target)]) if is_file else window.open_project(target)
        )
    return application.exec()


class FaultReporter:
    """Logs an unexpected error and shows it, one dialog at a time."""

    def __init__(self) -> None:
        self._showing = False

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        if isinstance(error, KeyboardInterrupt):
            QApplication.closeAllWindows()
            return
        text = on_page(str(error), "metric") if isinstance(error, UserError) else log_fault(error)
        if not self._showing and not isinstance(error, Cancelled):
            self._showing = True
            # The error may have come from the middle of painting, where no dialog can open.
            QTimer.singleShot(0, lambda: self._show(text))

    def _show(self, text: str) -> None:
        dialogs.tell(QApplication.activeWindow(), text)
        self._showing = False
