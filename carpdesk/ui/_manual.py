"""The manual, shown offline from the same Markdown as docs/."""

from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QImage, QKeySequence, QShortcut, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import (
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QTextBrowser,
    QTextEdit,
    QVBoxLayout,
    QWidget,
)

from carpdesk.paths import MANUAL
from carpdesk.ui._manual_search import Section, anchor, search, stems
from carpdesk.ui.results.questions import TITLE, QuestionDelegate
from carpdesk.ui.widgets import button, row

CONTENTS = "index.md"
_PICTURE_WIDTH = 820


class _Browser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource:
            return super().loadResource(kind, name)
        image = QImage(self.source().resolved(QUrl(name)).toLocalFile())
        room = min(_PICTURE_WIDTH, max(400, self.width() - 60))
        width = min(image.width(), round(room * self.devicePixelRatioF()))
        image = image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        image.setDevicePixelRatio(max(1.0, width / room))
        return image


class ManualWindow(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("CarpDesk manual")
        self.browser = _Browser(openLinks=False)
        self.browser.anchorClicked.connect(self._follow)
        self.browser.sourceChanged.connect(self._space_out)
        font = self.browser.font()
        font.setPointSizeF(font.pointSizeF() * 1.12)
        self.browser.setFont(font)
        back = button("Back", self.browser.backward)
        back.setEnabled(False)
        self.browser.backwardAvailable.connect(back.setEnabled)
        self.search = QLineEdit(placeholderText="Search the whole manual (Ctrl+F)", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the manual")
        self.search.textChanged.connect(self._find)
        self.search.returnPressed.connect(self._next_hit)
        self._found: list[Section] = []
        self.hits = QListWidget()
        self.hits.setAccessibleName("Sections found")
        self.hits.setWordWrap(True)
        self.hits.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.hits.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.hits.setFixedWidth(self.fontMetrics().height() * 19)
        self.hits.setItemDelegate(QuestionDelegate(self, self.hits.width() - 20))
        self.hits.currentRowChanged.connect(self._show_hit)
        self.hits.hide()
        QShortcut(QKeySequence(QKeySequence.StandardKey.Find), self, self.start_search)
        QShortcut(QKeySequence(QKeySequence.StandardKey.Cancel), self, self.close)
        layout = QVBoxLayout(self)
        layout.addLayout(row(back, button("Contents", lambda: self.show_page(CONTENTS)), self.search))
        layout.addLayout(row(self.hits, self.browser))
        room = self.screen().availableSize()
        self.resize(min(_PICTURE_WIDTH + 90, room.width() - 20), min(760, room.height() - 60))

    def start_search(self) -> None:
        if not self.isVisible():
            self.show_page(CONTENTS)
        self.activateWindow()
        self.search.setFocus()
        self.search.selectAll()

    def show_page(self, name: str) -> None:
        self.show()
        self._follow(QUrl.fromLocalFile(MANUAL / name))
        self.raise_()
        self.activateWindow()
        self.browser.setFocus()

    def _follow(self, link: QUrl) -> None:
        target = self.browser.source().resolved(link)
        if not target.isLocalFile():
            return
        page = QUrl.fromLocalFile(target.toLocalFile())
        self.browser.setSource(page, QTextDocument.ResourceType.MarkdownResource)
        self._highlight()
        # Qt gives Markdown headings no anchors.
        block = self.browser.document().begin()
        while block.isValid() and target.fragment():
            if block.blockFormat().headingLevel() and anchor(block.text()) == target.fragment():
                top = self.browser.document().documentLayout().blockBoundingRect(block).top()
                self.browser.verticalScrollBar().setValue(round(top))
            block = block.next()

    def _space_out(self) -> None:
        document = self.browser.document()
        document.setDocumentMargin(16)
        block = document.begin()
        while block.isValid():
            layout = block.blockFormat()
            if layout.headingLevel():
                layout.setTopMargin(18)
                layout.setBottomMargin(6)
                QTextCursor(block).setBlockFormat(layout)
            block = block.next()
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                table = frame.format()
                table.setCellPadding(4)
                table.setBottomMargin(8)
                frame.setFormat(table)

    def _find(self) -> None:
        query = self.search.text().strip()
        found = search(MANUAL, query) if len(query) > 1 else []
        self._found = [section for section, _ in found]
        self.hits.clear()
        for section, excerpt in found:
            QListWidgetItem(section.title, self.hits).setData(TITLE, excerpt or section.title)
        if not found:
            self.hits.addItem("No section has all these words. Try fewer.")
        self.hits.setVisible(len(query) > 1)
        if not query:
            self._highlight()

    def _next_hit(self) -> None:
        if self._found:
            self.hits.setCurrentRow((self.hits.currentRow() + 1) % len(self._found))

    def _show_hit(self, index: int) -> None:
        if 0 <= index < len(self._found):
            link = QUrl.fromLocalFile(self._found[index].page)
            link.setFragment(anchor(self._found[index].heading))
            self._follow(link)
            self._scroll_to_first_word(self._found[index])

    def _scroll_to_first_word(self, section: Section) -> None:
        """In a long section the words may be below the first screen."""
        words = [marked.cursor for marked in self.browser.extraSelections()]
        start = self.browser.cursorForPosition(self.browser.viewport().rect().topLeft())
        phrase = self.browser.document().find(self.search.text().strip(), start)
        whole = not phrase.isNull() and self.search.text().strip().lower() in section.text.lower()
        boxes = map(self.browser.cursorRect, [phrase] if whole else words)
        top = min((box.top() for box in boxes if box.top() >= 0), default=0)
        if top > self.browser.viewport().height() * 0.8:
            bar = self.browser.verticalScrollBar()
            bar.setValue(bar.value() + top - self.browser.viewport().height() // 3)

    def _highlight(self) -> None:
        marks, document = [], self.browser.document()
        for stem in (stem for stem in stems(self.search.text()) if len(stem) > 1):
            cursor = document.find(stem)
            while not cursor.isNull():
                mark = QTextEdit.ExtraSelection()
                mark.cursor = cursor
                mark.format.setBackground(QColor(240, 200, 0, 110))
                marks.append(mark)
                cursor = document.find(stem, cursor)
        self.browser.setExtraSelections(marks)
