"""Messages, questions, file choosers and the progress dialog."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths, Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QMessageBox,
    QProgressBar,
    QVBoxLayout,
    QWidget,
)

from carpdesk.errors import Cancelled, UserError
from carpdesk.project.units import Units, on_page
from carpdesk.ui.widgets import text_label


def preferences() -> QSettings:
    """What belongs to this user rather than to a project: recent files, window size, theme."""
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "CarpDesk", "CarpDesk")


def _message(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "CarpDesk", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return box


def tell(parent: QWidget | None, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.Warning) -> None:
    box = _message(parent, icon, text)
    box.exec()
    box.deleteLater()


def inform(parent: QWidget, text: str) -> None:
    tell(parent, text, QMessageBox.Icon.Information)


def ask(parent: QWidget, text: str, answers: Sequence[str]) -> str | None:
    """One of ``answers``, the first being the default; None for Cancel."""
    box = _message(parent, QMessageBox.Icon.Question, text)
    buttons = {answer: box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers}
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(buttons[answers[0]])
    box.exec()
    box.deleteLater()
    return next((answer for answer, button in buttons.items() if button is box.clickedButton()), None)


@contextmanager
def reporting_errors(parent: QWidget, units: Units = "metric") -> Iterator[None]:
    """Show a UserError raised inside as a message, and let Cancel end the block quietly."""
    try:
        yield
    except UserError as error:
        tell(parent, on_page(str(error), units))
    except Cancelled:
        pass


def _folder(purpose: str) -> Path:
    """The last folder for "opening" or "saving", kept apart so that exports stay out of the field data."""
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    last = preferences().value(f"folder_for_{purpose}", preferences().value("folder", documents))
    folders = (Path(str(last)), Path(documents), Path.home())
    return next((folder for folder in folders if folder.is_dir()), Path())


def _chosen(name: str, purpose: str) -> Path:
    for key in ("folder", f"folder_for_{purpose}"):
        preferences().setValue(key, str(Path(name).parent))
    return Path(name)


def choose_to_open(parent: QWidget, title: str, name_filter: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(
        parent, title, str(_folder("opening")), f"{name_filter};;All files (*)"
    )
    return _chosen(name, "opening") if name else None


def choose_to_save(parent: QWidget, title: str, stem: str, kinds: Mapping[str, str]) -> Path | None:
    """A path that ends in one of ``kinds``, which maps each suffix to its name."""
    filters = {f"{name} (*{suffix})": suffix for suffix, name in kinds.items()}
    name, chosen_filter = QFileDialog.getSaveFileName(
        parent, title, str(_folder("saving") / stem), ";;".join(filters)
    )
    if not name:
        return None
    path = _chosen(name, "saving")
    if path.suffix.lower() not in kinds:
        # The chooser asked about replacing the name as typed, not this one.
        path = path.with_name(path.name + filters.get(chosen_filter, next(iter(kinds))))
        if path.exists() and ask(parent, f"{path.name} already exists. Replace it?", ["Replace"]) is None:
            return None
    return path


class WaitDialog(QDialog):
    """Progress and Cancel. It stays until the work has really stopped."""

    cancel_wanted = Signal()

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setModal(True)
        self.setWindowTitle("CarpDesk")
        self.setMinimumWidth(420)
        self._step, self._bar = text_label(" "), QProgressBar(textVisible=False, maximum=0)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (text_label(title, bold=True), self._bar, self._step, buttons):
            layout.addWidget(widget)
        self.opening = QTimer(self, singleShot=True)
        self.opening.start(300)

    def set_progress(self, done: float, message: str) -> None:
        self._bar.setMaximum(1000)
        self._bar.setValue(round(done * 1000))
        self._step.setText(message)

    def reject(self) -> None:
        self._step.setText("Stopping…")
        self.cancel_wanted.emit()

    def finish(self) -> None:
        self.opening.stop()
        self.hide()
        self.deleteLater()
