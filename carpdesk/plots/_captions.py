"""The title and the legend: plain text that wraps, outside the plot so that it covers no data."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter
from PySide6.QtWidgets import QGraphicsWidget

from carpdesk.plots.theme import font
from carpdesk.project.xml_text import xml_text

_SAMPLE_WIDTH, _ROW_HEIGHT, _GAP = 24, 18, 16


@dataclass(frozen=True)
class LegendEntry:
    label: str
    draw_sample: Callable[[QPainter, QRectF], None]


class Title(QGraphicsWidget):
    _FLAGS = Qt.AlignmentFlag.AlignHCenter | Qt.TextFlag.TextWordWrap

    def __init__(self, text: str, ink: str) -> None:
        super().__init__()
        self._text, self._ink, self._font = xml_text(text), QColor(ink), font(14, bold=True)

    def fit(self, width: float) -> None:
        needed = QFontMetricsF(self._font).boundingRect(QRectF(0, 0, width, 999), self._FLAGS, self._text)
        _fix_height(self, needed.height() + 4)

    def paint(self, painter: QPainter, *options: Any) -> None:
        painter.setFont(self._font)
        painter.setPen(self._ink)
        painter.drawText(self.rect(), self._FLAGS, self._text)


class Legend(QGraphicsWidget):
    _FLAGS = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap | Qt.TextFlag.TextDontClip

    def __init__(self, entries: Sequence[LegendEntry], ink: str) -> None:
        super().__init__()
        self._entries, self._ink = entries, QColor(ink)
        self._places: list[tuple[LegendEntry, QRectF]] = []

    def fit(self, width: float) -> None:
        """Entries fill each row in turn. One that is wider than a row wraps."""
        metrics, room = QFontMetricsF(font()), max(40.0, width - _SAMPLE_WIDTH - 5)
        rows: list[list[tuple[LegendEntry, float, float]]] = []
        used = width + _GAP
        for entry in self._entries:
            text = metrics.boundingRect(QRectF(0, 0, room, 999), self._FLAGS, entry.label)
            needed = _SAMPLE_WIDTH + 5 + min(room, text.width() + 2) + _GAP
            if not rows or used + needed > width + _GAP:
                rows.append([])
                used = 0
            rows[-1].append((entry, needed, max(_ROW_HEIGHT, text.height() + 2)))
            used += needed
        self._places, top = [], 0.0
        for row in rows:
            left, height = -(sum(each[1] for each in row) - _GAP) / 2, max(each[2] for each in row)
            for entry, needed, _ in row:
                self._places.append((entry, QRectF(left, top, needed - _GAP, height)))
                left += needed
            top += height
        _fix_height(self, top)

    def paint(self, painter: QPainter, *options: Any) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(font())
        for entry, from_middle in self._places:
            box = from_middle.translated(self.rect().width() / 2, 0)
            painter.save()
            entry.draw_sample(painter, QRectF(box.left(), box.center().y() - 5, _SAMPLE_WIDTH, 10))
            painter.restore()
            painter.setPen(self._ink)
            painter.drawText(box.adjusted(_SAMPLE_WIDTH + 5, 0, 6, 0), self._FLAGS, xml_text(entry.label))


def _fix_height(widget: QGraphicsWidget, height: float) -> None:
    widget.setMinimumHeight(height)
    widget.setMaximumHeight(height)
