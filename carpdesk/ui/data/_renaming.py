"""Renaming and merging lakes, in the window."""

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from carpdesk.project.lake_names import plan_renaming, rename_lake
from carpdesk.project.phrases import counted
from carpdesk.ui import dialogs
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import Choice, text_label


class RenameDialog(QDialog):
    def __init__(self, parent: QWidget, lakes: list[str], lake: str | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Rename or merge a lake")
        self.old, self.new = Choice(28), Choice(28)
        self.old.addItems(lakes)
        self.old.setCurrentText(lake or "")
        self.new.setEditable(True)
        self.new.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        # Completion would turn a new name into the start of another lake's, and so into a merge.
        self.new.setCompleter(None)  # type: ignore[arg-type]
        self.new.addItems(lakes)
        self.new.setEditText(self.old.currentText())
        self.old.currentTextChanged.connect(self.new.setEditText)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QFormLayout(self)
        layout.addRow(text_label("Type a new name, or choose another lake to merge this one into it."))
        layout.addRow("&Lake", self.old)
        layout.addRow("&New name", self.new)
        layout.addRow(buttons)
        self.new.setFocus()


def ask_and_rename(parent: QWidget, session: Session, lake: str | None) -> None:
    dialog = RenameDialog(parent, session.data.lake_names(), lake)
    if dialog.exec():
        rename(parent, session, dialog.old.currentText(), dialog.new.currentText())
    dialog.deleteLater()


def rename(parent: QWidget, session: Session, old: str, new: str) -> None:
    """Say what would happen, and do it if the user agrees."""
    with dialogs.reporting_errors(parent, session.units):
        renaming = plan_renaming(session.data, old, new)
        rows = counted(renaming.rows, "row")
        question = f"{renaming.label}, in {rows} and its saved settings? {renaming.caution}".strip()
        if dialogs.ask(parent, question, ["Merge" if renaming.merges else "Rename"]) is None:
            return
        session.wait_for(parent, renaming.label, lambda _: rename_lake(session.project, renaming))
        if session.data.lake == renaming.old:
            session.reload_settings()
            session.select(renaming.new, session.data.species)
        else:
            session.refresh()
        session.announced.emit(f"Done: {renaming.label}. Ctrl+Z undoes that.")
