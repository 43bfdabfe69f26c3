from collections import deque

import pytest
from PySide6.QtCore import QSettings, QTimer
from PySide6.QtWidgets import QApplication, QDialog

from carpdesk.ui import dialogs
from carpdesk.ui._main_window import MainWindow
from carpdesk.ui.application import start_application
from carpdesk.ui.results._preview import PreviewDialog


class Answers:
    """Stands in for the user at message boxes and file choosers. With nothing queued it cancels."""

    def __init__(self):
        self.told, self.asked = [], []
        self.replies, self.paths = deque(), deque()

    def tell(self, parent, text, *icon):
        self.told.append(text)

    def ask(self, parent, text, answers):
        self.asked.append(text)
        reply = self.replies.popleft() if self.replies else None
        assert reply is None or reply in answers
        return reply

    def choose(self, *arguments):
        return self.paths.popleft() if self.paths else None

    def preview(self, dialog):
        """One click, on the button for the kind of file that is queued."""
        if self.paths:
            dialog.save_buttons[self.paths[0].suffix].click()


@pytest.fixture(autouse=True)
def answers(monkeypatch, tmp_path):
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "preferences"))
    answers = Answers()
    monkeypatch.setattr(dialogs, "tell", answers.tell)
    monkeypatch.setattr(dialogs, "ask", answers.ask)
    monkeypatch.setattr(dialogs, "choose_to_open", answers.choose)
    monkeypatch.setattr(dialogs, "choose_to_save", answers.choose)
    monkeypatch.setattr(PreviewDialog, "exec", lambda dialog: answers.preview(dialog))
    return answers


@pytest.fixture(scope="session")
def application(qapp):
    return start_application()


def watch_for_stuck_dialogs():
    """Close a dialog that waits a minute for an answer, which would otherwise hang the whole run."""
    seen, stuck = [None], []

    def look():
        dialog = QApplication.activeModalWidget()
        if dialog is not None and dialog is seen[0] and not isinstance(dialog, dialogs.WaitDialog):
            stuck.append(dialog.windowTitle())
            QDialog.reject(dialog)
        seen[0] = dialog

    timer = QTimer(interval=60_000)
    timer.timeout.connect(look)
    timer.start()
    return timer, stuck


@pytest.fixture
def window(application, qtbot, answers):
    """The main window, in US units, with no project. Closing it must leave no thread behind."""
    dialogs.preferences().setValue("units", "us")
    window = MainWindow()
    window.resize(1366, 700)
    window.show()
    watchdog, stuck = watch_for_stuck_dialogs()
    yield window
    watchdog.stop()
    answers.replies = deque(["Don't save"])
    assert window.close()
    assert not window.worker.busy
    window.deleteLater()
    assert not stuck, "nobody answered these dialogs"
