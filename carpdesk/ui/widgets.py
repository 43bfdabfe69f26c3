"""Small widgets that the tabs share."""

import html
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Literal

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPalette, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QDialog,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QSplitter,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from carpdesk.project.hints import without_hints

Tone = Literal["info", "warning", "error"]
VISIBLE_TICKS = (
    "QAbstractItemView::indicator:unchecked { border: 1px solid palette(placeholder-text); width: 11px;"
    " height: 11px; }"
)
"""A style for a list with tick boxes, whose outline Fusion loses on a dark ground."""
TONES = {"info": "0, 114, 178", "warning": "230, 159, 0", "error": "213, 60, 30"}


def is_dark() -> bool:
    return QApplication.palette().color(QPalette.ColorRole.Window).lightness() < 128


def text_label(text: str = "", *, bold: bool = False, scale: float = 1.0, wrap: bool = True) -> QLabel:
    """A label that shows its text as it is, whatever a user has put in it."""
    label = QLabel(text, wordWrap=wrap)
    label.setTextFormat(Qt.TextFormat.PlainText)
    font = label.font()
    font.setBold(bold)
    font.setPointSizeF(font.pointSizeF() * scale)
    label.setFont(font)
    return label


def tooltip(text: str) -> str:
    """Plain text as a tooltip that wraps."""
    return text and f"<p>{html.escape(text)}</p>"


class _Button(QPushButton):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Outside a dialog, where Enter has no default button to press, it presses this one."""
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not isinstance(self.window(), QDialog):
            self.click()
        else:
            super().keyPressEvent(event)


def button(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    result = _Button(text, autoDefault=False)
    result.setToolTip(tooltip(tip))
    result.clicked.connect(lambda: action())
    return result


def row(*parts: QWidget | None) -> QHBoxLayout:
    """Widgets side by side; None is a stretch."""
    layout = QHBoxLayout()
    layout.setContentsMargins(0, 0, 0, 0)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        else:
            layout.addWidget(part)
    return layout


def column(*parts: QWidget | QLayout | None, margin: int = 0) -> QWidget:
    """A widget that stacks its parts; None is a stretch."""
    widget = QWidget()
    layout = QVBoxLayout(widget)
    layout.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)
    return widget


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    return area


def laid_out_stops(part: QWidget | QLayout | None) -> Iterator[QWidget]:
    """The widgets that Tab can visit, in the order in which they are laid out."""
    if isinstance(part, QLayout):
        # Not by itemAt: Python's wrapper of an item outlives it, and crashes whatever next has its address.
        owner = part.parentWidget()
        widgets = [child for child in (owner.children() if owner else ()) if isinstance(child, QWidget)]
        members: list[QWidget | QLayout] = [*widgets, *(c for c in part.children() if isinstance(c, QLayout))]
        places = {part.indexOf(member): member for member in members}
        for at in sorted(places.keys() - {-1}):
            yield from laid_out_stops(places[at])
    elif isinstance(part, QScrollArea):
        yield from laid_out_stops(part.widget())
    elif isinstance(part, QSplitter):
        for at in range(part.count()):
            yield from laid_out_stops(part.widget(at))
    elif part is not None:
        yield from [part] if part.focusPolicy() & Qt.FocusPolicy.TabFocus else laid_out_stops(part.layout())


def tab_in_layout_order(*parts: QWidget) -> None:
    """Tab would visit widgets in the order they were made, which leaves those added later until last."""
    for first, second in pairwise([stop for part in parts for stop in laid_out_stops(part)]):
        QWidget.setTabOrder(first, second)


class Choice(QComboBox):
    """A combo box that shrinks to fit, and that scrolling a form past it does not change."""

    def __init__(self, characters: int = 8) -> None:
        super().__init__(maxVisibleItems=24)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(characters)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 36)
        super().showPopup()


class Banner(QFrame):
    """A tinted strip of text, hidden while it has none. It shows the first ``shown``, and offers the rest."""

    opened = Signal()
    """The rest were shown, or folded away."""
    shown = 2

    def __init__(self, tone: Tone) -> None:
        super().__init__()
        rgb = TONES[tone]
        self.setStyleSheet(f"Banner {{ background: rgba({rgb}, 38); border-left: 3px solid rgb({rgb}); }}")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.texts: Sequence[str] = ()
        self._label = text_label()
        self._label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._more = QToolButton(autoRaise=True)
        self._more.setCheckable(True)
        self._more.toggled.connect(self._fill)
        self._more.toggled.connect(self.opened)
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(10, 3, 6, 3)
        self._layout.addWidget(self._label, 1)
        self._layout.addWidget(self._more, 0, Qt.AlignmentFlag.AlignTop)
        self.hide()

    def add_button(self, text: str, action: Callable[[], object]) -> QPushButton:
        added = button(text, action)
        self._layout.addWidget(added)
        return added

    def set_texts(self, *texts: str) -> None:
        self.texts = [without_hints(text) for text in texts if text]
        self._fill()
        self.setVisible(bool(self.texts))

    @property
    def in_sight(self) -> Sequence[str]:
        return self.texts if self._more.isChecked() else self.texts[: self.shown]

    def _write(self, lines: Sequence[str]) -> None:
        self._label.setText("\n".join(lines))

    def _fill(self) -> None:
        shown = self.in_sight
        self._write([f"• {text}" if len(shown) > 1 else text for text in shown])
        self._more.setText(
            "Show fewer" if self._more.isChecked() else f"{len(self.texts) - self.shown} more…"
        )
        self._more.setVisible(len(self.texts) > self.shown)


class Fold(QWidget):
    """A heading that opens to show its content."""

    def __init__(self, title: str, content: QWidget) -> None:
        super().__init__()
        self.heading = QToolButton(autoRaise=True)
        self._title = title
        self.set_note("")
        self.heading.setCheckable(True)
        self.heading.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.heading.setStyleSheet("QToolButton { font-weight: bold; } QToolButton:!focus { border: none; }")
        self.heading.toggled.connect(self._open)
        self._content = content
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self.heading)
        layout.addWidget(content)
        self._open(False)

    def set_note(self, note: str) -> None:
        self.heading.setText((f"{self._title} ({note})" if note else self._title).replace("&", "&&"))

    def _open(self, is_open: bool) -> None:
        self.heading.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        self._content.setVisible(is_open)


class IgnoreWheel(QObject):
    """An event filter that passes the wheel on to the scrolling form."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Wheel:
            event.ignore()
            return True
        return False
