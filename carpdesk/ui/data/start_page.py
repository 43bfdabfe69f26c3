"""What the Data tab shows in a project that has nothing yet."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from carpdesk.ui.data.lake_entry import LakeEntry
from carpdesk.ui.session import Session
from carpdesk.ui.widgets import button, row, text_label


class StartPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.import_button = button("Import a spreadsheet…", session.import_wanted.emit)
        self.entry = LakeEntry(session)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(48, 12, 24, 12)
        layout.addStretch(1)
        layout.addWidget(text_label("This project has no data yet", bold=True, scale=1.4))
        layout.addWidget(
            text_label("Import a harvest log or survey sheet just as you keep it, or drop it on this window.")
        )
        layout.addLayout(row(self.import_button, None))
        layout.addSpacing(20)
        layout.addWidget(text_label("Working from paper? Start with the lake", bold=True, scale=1.15))
        layout.addWidget(text_label("Its page then asks for an estimate of biomass, or for your tallies."))
        layout.addWidget(self.entry)
        layout.addStretch(2)
        self.entry.ask(("lake", "area_ha"), None, None)

    def showEvent(self, event: QShowEvent) -> None:
        self.entry.take_focus()
