"""Finding any of the analyses by a few words."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from carpdesk.analyses import catalogue
from carpdesk.ui._manual_search import stems
from carpdesk.ui._workspace import TABS
from carpdesk.ui.results.questions import TITLE, QuestionDelegate, question_of
from carpdesk.ui.widgets import text_label

_OTHER_WORDS = {
    "abundance": "mark-recapture tags population estimate petersen chapman schnabel removal depletion",
    "survival": "mark-recapture tags jolly-seber",
    "harvest": "log landings",
    "reference-points": "msy",
    "grid": "winterkill rotenone",
    "haul-quota": "price cost gear seine",
    "budget": "price cost",
    "benefits": "plants clarity",
    "contract": "sign amend",
    "settlement": "payment waive close haul log",
    "statement": "payment invoice",
}
"""What people may call an analysis, besides the words of its title and help."""


class Finder(QDialog):
    """``chosen`` is the name of the analysis, once it is accepted."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Find a question")
        self.chosen = ""
        self.words, self.list = QLineEdit(placeholderText="Such as budget, growth or survey"), QListWidget()
        self.words.setAccessibleName("Words to look for")
        self.list.setAccessibleName("Questions")
        self.list.setItemDelegate(QuestionDelegate(self.list, 440))
        self._nothing = text_label("No question has those words. Try fewer, or Help › Search the manual.")
        self._entries: list[tuple[str, str]] = []
        listed = [(tab, analysis) for tab in TABS for analysis in catalogue.on_tab(tab.group)]
        for tab, analysis in sorted(listed, key=lambda entry: entry[1].specialist):
            item, name = QListWidgetItem(question_of(analysis), self.list), analysis.name
            item.setData(TITLE, f"{tab.title} › {analysis.title}")
            text = " ".join((item.text(), analysis.title, analysis.help, name, _OTHER_WORDS.get(name, "")))
            self._entries.append((name, text.lower()))
        layout = QVBoxLayout(self)
        for part in (self.words, self._nothing, self.list):
            layout.addWidget(part)
        self.words.textChanged.connect(self._sift)
        self.list.itemClicked.connect(self.accept)
        self._sift()
        self.resize(500, 440)

    def _sift(self) -> None:
        wanted = stems(self.words.text())
        found = [at for at, (_, text) in enumerate(self._entries) if all(stem in text for stem in wanted)]
        for at in range(self.list.count()):
            self.list.setRowHidden(at, at not in found)
        self.list.setCurrentRow(found[0] if found else -1)
        self._nothing.setVisible(not found)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.accept()
        elif event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.list.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def accept(self) -> None:
        if self.list.currentRow() >= 0:
            self.chosen = self._entries[self.list.currentRow()][0]
            super().accept()
