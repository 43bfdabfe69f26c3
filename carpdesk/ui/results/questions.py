"""A tab's analyses at a glance, as the questions that they answer."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QKeyEvent, QPainter, QPalette, QResizeEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QSizePolicy,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QToolButton,
    QWidget,
)

from carpdesk.analyses.catalogue import Analysis
from carpdesk.ui.widgets import is_dark, tooltip

Index = QModelIndex | QPersistentModelIndex
TITLE, LACK = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.UserRole + 1
_WRAP = Qt.TextFlag.TextWordWrap
_PAD = 8
_COLUMN_LINES, _CARD_LINES = 16, 11.5
"""The width of the list, and the least of a card in the strip, in heights of a line of text."""
_HEADINGS = ("", "More questions", "The papers' methods")


def question_of(analysis: Analysis) -> str:
    return analysis.question or analysis.title


def heading_of(analysis: Analysis) -> str:
    """The heading that it is folded under; "" for an everyday question."""
    return _HEADINGS[2 if analysis.of_the_papers else int(analysis.specialist)]


class QuestionDelegate(QStyledItemDelegate):
    """The question, and under it the analysis's name and what it lacks. A card has two lines for both."""

    def __init__(self, parent: QWidget, width: int) -> None:
        super().__init__(parent)
        self.width, self.as_cards, self.with_titles = width, False, True

    def _note(self, index: Index) -> str:
        title, lack = index.data(TITLE), index.data(LACK)
        return str(
            lack or (title if self.with_titles and not self.as_cards and title != index.data() else "")
        )

    def _small(self, font: QFont) -> QFont:
        small = QFont(font)
        small.setPointSizeF(font.pointSizeF() * 0.9)
        return small

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        if not index.data(TITLE):
            return super().sizeHint(option, index) + QSize(_PAD, 6 if self.with_titles else 2)
        metrics = option.fontMetrics
        if self.as_cards:
            return QSize(self.width, 2 * metrics.height() + 6)
        text = metrics.boundingRect(QRect(0, 0, self.width - 2 * _PAD, 0), _WRAP, index.data())
        note = QFontMetrics(self._small(option.font)).height() if self._note(index) else 0
        return QSize(self.width, text.height() + note + (9 if self.with_titles else 7))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        if not index.data(TITLE):
            plain = QStyleOptionViewItem(option)
            if plain.state & QStyle.StateFlag.State_Selected:
                painter.fillRect(plain.rect, plain.palette.highlight())
            plain.rect = plain.rect.adjusted(*((0, 0, -3, 0) if index.column() else (_PAD - 3, 0, 0, 0)))
            super().paint(painter, plain, index)
            return
        palette, state, box = option.palette, option.state, option.rect
        chosen, accent = state & QStyle.StateFlag.State_Selected, palette.color(QPalette.ColorRole.Highlight)
        painter.save()
        if chosen or state & QStyle.StateFlag.State_MouseOver:
            painter.fillRect(box, QColor(accent.red(), accent.green(), accent.blue(), 56 if chosen else 20))
        if chosen:
            painter.fillRect(QRect(box.left(), box.top(), 3, box.height()), accent)
        if state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(accent)
            painter.drawRect(box.adjusted(0, 0, -1, -1))
        elif self.as_cards:
            painter.setPen(palette.color(QPalette.ColorRole.Mid))
            painter.drawLine(box.right(), box.top() + 6, box.right(), box.bottom() - 6)
        note, lacks = self._note(index), bool(index.data(LACK))
        small = self._small(option.font)
        inner = box.adjusted(_PAD, 2, -_PAD + 4 * self.as_cards, -2)
        if not self.as_cards:
            # The text must wrap as it did when the row was measured.
            inner.setWidth(min(inner.width(), self.width - 2 * _PAD))
        note_height = QFontMetrics(small).height() if note else 0
        muted = palette.color(QPalette.ColorRole.PlaceholderText)
        painter.setPen(muted if lacks and not chosen else palette.color(QPalette.ColorRole.Text))
        painter.setFont(option.font)
        text = index.data()
        if self.as_cards:
            lines = 1 if note else 2
            needed = option.fontMetrics.boundingRect(inner, _WRAP, text).height()
            if needed > lines * option.fontMetrics.lineSpacing() + 2:
                text = option.fontMetrics.elidedText(
                    index.data(TITLE), Qt.TextElideMode.ElideRight, lines * inner.width()
                )
        painter.drawText(inner.adjusted(0, 0, 0, -note_height), _WRAP | Qt.AlignmentFlag.AlignVCenter, text)
        painter.setFont(small)
        painter.setPen(QColor("#f0b44c" if is_dark() else "#8a5300") if lacks else muted)
        note = QFontMetrics(small).elidedText(note, Qt.TextElideMode.ElideRight, inner.width())
        painter.drawText(inner.adjusted(0, 0, 0, -1), Qt.AlignmentFlag.AlignBottom, note)
        painter.restore()


class _List(QListWidget):
    stepped = Signal(int)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        moves = {Qt.Key.Key_Up: -1, Qt.Key.Key_Left: -1, Qt.Key.Key_Down: 1, Qt.Key.Key_Right: 1}
        if move := moves.get(Qt.Key(event.key())):
            self.stepped.emit(move)
        else:
            super().keyPressEvent(event)


class Questions(QFrame):
    """The everyday ones, and headings that unfold the rest; in a narrow window, a strip and a menu."""

    chosen = Signal(str)

    def __init__(self, analyses: Sequence[Analysis], parent: QWidget) -> None:
        super().__init__(parent)
        self._analyses = sorted(analyses, key=lambda analysis: _HEADINGS.index(heading_of(analysis)))
        self._current = self._analyses[0].name
        self._strip = False
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self.list = _List()
        self.list.setAccessibleName("Analysis")
        self.list.setFrameShape(QFrame.Shape.NoFrame)
        self.list.setMouseTracking(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.list.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._delegate = QuestionDelegate(self, 0)
        self.list.setItemDelegate(self._delegate)
        self.items: dict[str, QListWidgetItem] = {}
        self.headings: dict[str, QListWidgetItem] = {}
        self._unfolded = {""}
        for analysis in self._analyses:
            if (heading := heading_of(analysis)) and heading not in self.headings:
                self._add_heading(heading)
            item = self.items[analysis.name] = QListWidgetItem(question_of(analysis), self.list)
            item.setData(TITLE, analysis.title)
        self.more = QToolButton(autoRaise=True)
        self.more.setText("More ")
        self.more.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.more.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.more.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Expanding)
        self.more.setMenu(QMenu(self.more))
        self.more.menu().aboutToShow.connect(self._fill_menu)
        layout = QBoxLayout(QBoxLayout.Direction.LeftToRight, self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.list, 1)
        layout.addWidget(self.more)
        self.setFocusProxy(self.list)
        self.show_lacks({})
        self.list.currentItemChanged.connect(self._picked)
        self.list.stepped.connect(self._step)
        self.list.itemClicked.connect(self._turn_fold)

    def _add_heading(self, heading: str) -> None:
        item = self.headings[heading] = QListWidgetItem(heading, self.list)
        item.setFlags(Qt.ItemFlag.ItemIsEnabled)
        bold = self.font()
        bold.setBold(True)
        item.setFont(bold)
        item.setSizeHint(QSize(1, self.fontMetrics().height() + 16))

    def _turn_fold(self, item: QListWidgetItem) -> None:
        for heading, listed in self.headings.items():
            if listed is item:
                self._unfolded ^= {heading}
                self._arrange()

    def thickness(self) -> int:
        """The width of the list, or the height of the strip."""
        line = self.fontMetrics().height()
        return 2 * line + 6 if self._strip else round(_COLUMN_LINES * line)

    def set_strip(self, strip: bool) -> None:
        self._strip = self._delegate.as_cards = strip
        self.list.setFlow(QListWidget.Flow.LeftToRight if strip else QListWidget.Flow.TopToBottom)
        self.list.setVerticalScrollBarPolicy(
            Qt.ScrollBarPolicy.ScrollBarAlwaysOff if strip else Qt.ScrollBarPolicy.ScrollBarAsNeeded
        )
        self._arrange()

    def set_current(self, name: str) -> None:
        self._current = name
        self._unfolded |= {heading_of(analysis) for analysis in self._analyses if analysis.name == name}
        self._arrange()

    def show_lacks(self, lacks: Mapping[str, str]) -> None:
        for analysis in self._analyses:
            item, lack = self.items[analysis.name], lacks.get(analysis.name, "")
            item.setData(LACK, lack)
            item.setData(Qt.ItemDataRole.AccessibleDescriptionRole, lack or analysis.title)
            item.setToolTip(tooltip(f"{analysis.title}. {analysis.help}" + (f" {lack}." if lack else "")))
        self.list.doItemsLayout()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def _arrange(self) -> None:
        shown = [a.name for a in self._analyses if heading_of(a) in self._unfolded or a.name == self._current]
        if self._strip:
            room = self.width() - self.more.sizeHint().width()
            fit = max(1, int(room / (_CARD_LINES * self.fontMetrics().height())))
            shown = [analysis.name for analysis in self._analyses if not analysis.specialist][:fit]
            if self._current not in shown:
                shown = [*shown[: fit - 1], self._current]
            self._delegate.width = room // max(len(shown), min(fit, 4)) - 1
        else:
            self._delegate.width = self.thickness() - self.list.verticalScrollBar().sizeHint().width()
            # A long list drops the names, which its tooltips have too.
            self._delegate.with_titles = 3.2 * self.fontMetrics().height() * len(shown) < self.height()
        self.list.blockSignals(True)
        for name, item in self.items.items():
            item.setHidden(False)
            if name == self._current:
                self.list.setCurrentItem(item)
        for name, item in self.items.items():
            item.setHidden(name not in shown)
        for heading, item in self.headings.items():
            item.setHidden(self._strip)
            item.setText(f"{'▾' if heading in self._unfolded else '▸'} {heading}")
        self.list.blockSignals(False)
        self.more.setVisible(self._strip and len(shown) < len(self.items))
        self.list.doItemsLayout()
        self.list.horizontalScrollBar().setValue(0)

    def _fill_menu(self) -> None:
        menu = self.more.menu()
        menu.clear()
        for name, item in self.items.items():
            if item.isHidden():
                text = f"{item.text()}\t{item.data(LACK) or item.data(TITLE)}".replace("&", "&&")
                menu.addAction(text).triggered.connect(lambda _=False, name=name: self.chosen.emit(name))

    def _picked(self, item: QListWidgetItem) -> None:
        for name, listed in self.items.items():
            if listed is item and name != self._current:
                self.chosen.emit(name)

    def _step(self, move: int) -> None:
        names = list(self.items)
        if 0 <= (at := names.index(self._current) + move) < len(names):
            self.chosen.emit(names[at])
