"""Joining lakes into a chain, in the window."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from carpdesk.errors import UserError
from carpdesk.project.chains.joining import Joining, join_lakes, plan_joining
from carpdesk.project.snapshot import Snapshot
from carpdesk.ui import dialogs
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import VISIBLE_TICKS, Banner, Choice, text_label

_ABOUT = (
    "Tick the lakes between which fish move. They become one stock: their areas add, and their hauls and "
    "tags pool. Each lake keeps its own records. Untick a lake to take it out of its chain."
)


class JoinDialog(QDialog):
    """It opens on the chain of ``lakes``, if any of them is one or is in one, with them all ticked."""

    def __init__(self, parent: QWidget, data: Snapshot, lakes: list[str]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Connected lakes")
        self._data = data
        self.chosen: Joining | None = None
        self.name, self.lakes, self.problem = Choice(28), QListWidget(), Banner("error")
        self.lakes.setStyleSheet(VISIBLE_TICKS)
        chains = [name for name in data.lake_names() if data.lakes_in(name)]
        self.name.setEditable(True)
        self.name.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.name.setCompleter(None)  # type: ignore[arg-type]
        self.name.addItems(chains)
        chain = next((stock for stock in map(data.stock_of, lakes) if stock in chains), "")
        self.name.setCurrentIndex(chains.index(chain) if chain else -1)
        self._tick([*lakes, *data.lakes_in(chain)])
        self.name.currentIndexChanged.connect(lambda at: self._tick(list(data.lakes_in(chains[at]))))
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QFormLayout(self)
        layout.addRow(text_label(_ABOUT))
        layout.addRow("&Name of the chain", self.name)
        layout.addRow("&Lakes", self.lakes)
        layout.addRow(self.problem)
        layout.addRow(buttons)
        self.resize(32 * self.fontMetrics().height(), 26 * self.fontMetrics().height())

    def _tick(self, lakes: list[str]) -> None:
        """They come first, so that none is ticked out of sight."""
        self.lakes.clear()
        for lake in sorted(self._data.lake_names(), key=lambda lake: lake not in lakes):
            if not self._data.lakes_in(lake):
                state = Qt.CheckState.Checked if lake in lakes else Qt.CheckState.Unchecked
                QListWidgetItem(lake, self.lakes).setCheckState(state)

    def accept(self) -> None:
        name = self.name.currentText()
        items = map(self.lakes.item, range(self.lakes.count()))
        ticked = [item.text() for item in items if item.checkState() == Qt.CheckState.Checked]
        if len(ticked) == 1 and ticked[0] in self._data.lakes_in(name):
            ticked = []
        try:
            joining = plan_joining(self._data, name, ticked)
        except UserError as error:
            self.problem.set_texts(str(error))
            return
        if not joining.caution or dialogs.ask(self, f"{joining.label}? {joining.caution}", ["Go ahead"]):
            self.chosen = joining
            super().accept()


def ask_and_join(parent: QWidget, session: Session, lake: str | None, *, by_tags: bool = False) -> None:
    """``by_tags`` also ticks the lakes with which ``lake`` has traded tagged fish."""
    with dialogs.reporting_errors(parent, session.units):
        data, lakes = session.data, [lake or ""]
        if by_tags:
            moved = session.wait_for(parent, "Looking at the tags", lambda _: data.moved_tags(lakes[0]))
            lakes += [end for tag in moved if tag.species == data.species for end in (tag.origin, tag.lake)]
        dialog = JoinDialog(parent, data, lakes)
        dialog.exec()
        dialog.deleteLater()
        if (joining := dialog.chosen) is not None:
            join_lakes(session.project, joining)
            session.reload_settings()
            session.select(joining.chain if joining.lakes else joining.before[0], data.species)
            session.announced.emit(f"Done: {joining.label}. Ctrl+Z undoes that.")
