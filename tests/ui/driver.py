"""Works the window as a person does: by its menus, buttons and keys."""

from contextlib import contextmanager

from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog

from carpdesk.ui._self_check import settle
from carpdesk.ui._workspace import TABS
from carpdesk.ui.import_dialog._dialog import ImportDialog

_KEYS = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}


@contextmanager
def answering(dialog_type, act):
    """While inside, call ``act`` with each dialog of that type that opens. It must close the dialog."""

    def look():
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, dialog_type):
            timer.stop()
            try:
                act(dialog)
                assert not dialog.isVisible(), "the dialog stayed open"
            finally:
                if dialog.isVisible():
                    QDialog.reject(dialog)
                timer.start()

    timer = QTimer(interval=10)
    timer.timeout.connect(look)
    timer.start()
    try:
        yield
    finally:
        timer.stop()


class Driver:
    def __init__(self, window, answers):
        self.window, self.answers = window, answers

    @property
    def page(self):
        return self.window.workspace.page

    def settle(self):
        settle(self.window)

    def type(self, text, into=None):
        for character in text:
            target = into or QApplication.activePopupWidget() or self.window.focusWidget()
            QTest.keyClick(target, _KEYS.get(character, character))

    def pick(self, combo, text):
        index = combo.findText(text)
        assert index >= 0, f"{text} is not offered"
        combo.setCurrentIndex(index)
        combo.activated.emit(index)
        self.settle()

    def buttons(self, inside=None):
        """The buttons that can be pressed now, by their text."""
        found = (inside or self.window).findChildren(QAbstractButton)
        return {b.text().replace("&", ""): b for b in found if b.isVisible() and b.isEnabled()}

    def click(self, start, inside=None):
        """Press the button whose text starts so."""
        buttons = self.buttons(inside)
        text = next((text for text in buttons if text.startswith(start)), None)
        assert text, f'no button "{start}" among {list(buttons)}'
        QTest.mouseClick(buttons[text], Qt.MouseButton.LeftButton)
        self.settle()

    def tab(self, title):
        self.window.show_tab([tab.title for tab in TABS].index(title))
        self.settle()

    def analysis(self, name):
        self.window.workspace.show_analysis(name)
        self.settle()
        return self.page

    def set(self, name, text, form=None):
        line = (form or self.page.form).editors[name].line
        line.selectAll()
        QTest.keyClick(line, Qt.Key.Key_Delete)
        self.type(text, line)
        line.editingFinished.emit()
        self.settle()

    def import_file(self, path, *, species=None, merges=None):
        """``merges`` maps a name in the file to the proposed name to accept for it."""

        def review(dialog):
            if species:
                dialog.choose(species=species)
            for typed, name in (merges or {}).items():
                self._wait(dialog)
                self.pick(dialog.names.cellWidget(dialog.names.typed.index(typed), dialog.names.STORED), name)
            self._wait(dialog)
            dialog.import_button.click()

        self.answers.paths.appendleft(path)
        with answering(ImportDialog, review):
            self.window.menus.import_file.trigger()
        # With no window manager, nothing gives the window the keyboard back.
        self.window.activateWindow()
        self.settle()

    def _wait(self, dialog):
        while dialog.busy:
            self.settle()

    def export(self, path):
        self.answers.paths.append(path)
        self.page.export_button.click()
        assert path.is_file(), self.answers.told
