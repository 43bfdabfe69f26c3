"""The header of the user's sheet: each heading, what it was read as, and what an unused one might be."""

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QMouseEvent, QPainter, QPalette
from PySide6.QtWidgets import QHeaderView, QWidget

from carpdesk.importing.review import ColumnLabel

DOUBT = QColor(230, 159, 0, 80)
_USED, _UNUSED = QColor(0, 114, 178, 70), QColor(128, 128, 128, 35)
_PADDING = 5
_ARROW = " ▾"


class LabelHeader(QHeaderView):
    label_clicked = Signal(int)
    offer_clicked = Signal(int)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(Qt.Orientation.Horizontal, parent)
        self.labels: list[ColumnLabel] = []
        self._doubted: set[str] = set()
        self._pressed_line = 0
        self.setSectionsClickable(True)
        self.setResizeContentsPrecision(30)
        self.setMaximumSectionSize(36 * self.fontMetrics().averageCharWidth())
        self.sectionClicked.connect(self._clicked)

    def show_labels(self, labels: list[ColumnLabel], doubted: set[str]) -> None:
        """``doubted`` are the headings that a question or a warning is about."""
        self.labels, self._doubted = labels, doubted
        lines = 3 if any(label.offer for label in labels) else 2
        self.setFixedHeight(lines * self._line_height + 2)

    @property
    def _line_height(self) -> int:
        return self.fontMetrics().height() + 6

    def _bold(self) -> QFont:
        font = QFont(self.font())
        font.setBold(True)
        return font

    def line_rect(self, section: int, line: int) -> QRect:
        """Where a column has its heading (0), its label (1) or its offer (2)."""
        left, height = self.sectionViewportPosition(section), self._line_height
        return QRect(left, line * height, self.sectionSize(section), height).adjusted(2, 1, -3, -1)

    def sectionSizeFromContents(self, section: int) -> QSize:
        if section >= len(self.labels):
            return QSize()
        label, width = self.labels[section], self.fontMetrics().horizontalAdvance
        widths = (
            QFontMetrics(self._bold()).horizontalAdvance(label.column.header),
            width(label.text + _ARROW),
            width(label.offer.label) if label.offer else 0,
        )
        return QSize(max(widths) + 2 * _PADDING + 8, self.height())

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        if section >= len(self.labels):
            return
        label, palette = self.labels[section], self.palette()
        painter.save()
        painter.fillRect(rect, palette.window())
        painter.setPen(palette.color(QPalette.ColorRole.Mid))
        painter.drawLine(rect.topRight(), rect.bottomRight())
        painter.drawLine(rect.bottomLeft(), rect.bottomRight())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        doubted = label.column.header in self._doubted or bool(label.units and not label.unit)
        self._draw(painter, section, 0, label.column.header, None)
        self._draw(painter, section, 1, label.text, DOUBT if doubted else _USED if label.role else _UNUSED)
        if label.offer:
            self._draw(painter, section, 2, label.offer.label, palette.color(QPalette.ColorRole.Button))
        painter.restore()

    def _draw(self, painter: QPainter, section: int, line: int, text: str, fill: QColor | None) -> None:
        box = self.line_rect(section, line)
        if fill is not None:
            painter.setPen(self.palette().color(QPalette.ColorRole.Mid))
            painter.setBrush(fill)
            painter.drawRoundedRect(box, 3, 3)
        painter.setPen(self.palette().color(QPalette.ColorRole.WindowText))
        painter.setFont(self.font() if line else self._bold())
        box, middle = box.adjusted(_PADDING, 0, -_PADDING, 0), Qt.AlignmentFlag.AlignVCenter
        if line == 1:
            painter.drawText(box, middle | Qt.AlignmentFlag.AlignRight, _ARROW)
            box.setRight(box.right() - self.fontMetrics().horizontalAdvance(_ARROW))
        text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, box.width())
        painter.drawText(box, middle, text)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_line = int(event.position().y()) // self._line_height
        super().mousePressEvent(event)

    def _clicked(self, section: int) -> None:
        offered = self._pressed_line >= 2 and self.labels[section].offer
        (self.offer_clicked if offered else self.label_clicked).emit(section)
