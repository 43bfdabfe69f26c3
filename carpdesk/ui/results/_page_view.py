"""A document's pages on the screen, as they will print."""

from collections.abc import Iterator

from PySide6.QtCore import QRect, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QKeyEvent, QPainter, QPaintEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from carpdesk.export.paper.layout import Pages

_GAP = 12
_ZOOMS = (0.3, 3.0)
_WIDEST_FIT = 1.25


class PageView(QAbstractScrollArea):
    """Only the pages in sight are painted, a piece at a time, so a long report opens at once."""

    moved = Signal()

    def __init__(self, pages: Pages) -> None:
        super().__init__()
        self._pages, self._zoom, self._zoomed = pages, 1.0, False
        self._images: dict[int, QImage] = {}
        self._work: Iterator[bool] | None = None
        self._timer = QTimer(self, interval=0)
        self._timer.timeout.connect(self._paint_a_piece)
        self.setAccessibleName("Pages")
        self.viewport().setBackgroundRole(QPalette.ColorRole.Mid)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        for bar in (self.verticalScrollBar(), self.horizontalScrollBar()):
            bar.setSingleStep(40)

    @property
    def page_in_view(self) -> int:
        """Counted from 0."""
        middle = self.verticalScrollBar().value() + self.viewport().height() // 2
        return min(len(self._pages) - 1, middle // (self._page_size().height() + _GAP))

    @property
    def is_painted(self) -> bool:
        return all(number in self._images for number in self._in_sight())

    def zoom_by(self, factor: float) -> None:
        self._zoomed = True
        self._set_zoom(self._zoom * factor)

    def stop(self) -> None:
        self._timer.stop()
        # Dropping the generator ends its painter.
        self._work = None

    def _set_zoom(self, zoom: float) -> None:
        zoom, down = min(max(zoom, _ZOOMS[0]), _ZOOMS[1]), self.verticalScrollBar()
        place = down.value() * zoom / self._zoom
        if zoom != self._zoom:
            self.stop()
            self._zoom, self._images = zoom, {}
        size, room = self._page_size(), self.viewport().size()
        down.setRange(0, max(0, len(self._pages) * (size.height() + _GAP) + _GAP - room.height()))
        down.setPageStep(max(1, room.height() - 40))
        down.setValue(round(place))
        self.horizontalScrollBar().setRange(0, max(0, size.width() + 2 * _GAP - room.width()))
        self.horizontalScrollBar().setPageStep(room.width())
        self.viewport().update()

    def _page_size(self) -> QSize:
        return QSize(int(self._pages.width * self._zoom), int(self._pages.height * self._zoom))

    def _box(self, number: int) -> QRect:
        size = self._page_size()
        left = max(_GAP, (self.viewport().width() - size.width()) // 2) - self.horizontalScrollBar().value()
        top = _GAP + number * (size.height() + _GAP) - self.verticalScrollBar().value()
        return QRect(left, top, size.width(), size.height())

    def _in_sight(self) -> list[int]:
        return [at for at in range(len(self._pages)) if self._box(at).intersects(self.viewport().rect())]

    def _painting(self, number: int) -> Iterator[bool]:
        ratio = self.devicePixelRatioF()
        image = QImage(self._page_size() * ratio, QImage.Format.Format_RGB32)
        image.fill("white")
        with QPainter(image) as painter:
            painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
            painter.scale(self._zoom * ratio, self._zoom * ratio)
            yield from self._pages.painting(painter, number)
        near = {at: kept for at, kept in self._images.items() if abs(at - number) < 5}
        self._images = {at: self._images[at] for at in self._in_sight() if at in self._images} | near
        self._images[number] = image
        self.viewport().update()

    def _paint_a_piece(self) -> None:
        if self._work is None:
            wanted = [number for number in self._in_sight() if number not in self._images]
            if not wanted:
                self._timer.stop()
                return
            self._work = self._painting(wanted[0])
        if not next(self._work, False):
            self._work = None

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            for number in self._in_sight():
                if number in self._images:
                    painter.drawImage(self._box(number), self._images[number])
                else:
                    painter.fillRect(self._box(number), Qt.GlobalColor.white)
                    self._timer.start()

    def scrollContentsBy(self, across: int, down: int) -> None:
        self.viewport().update()
        self.moved.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        fitted = min(_WIDEST_FIT, (self.viewport().width() - 2 * _GAP) / self._pages.width)
        self._set_zoom(self._zoom if self._zoomed else fitted)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        down = self.verticalScrollBar()
        if event.key() in (Qt.Key.Key_Home, Qt.Key.Key_End):
            down.setValue(0 if event.key() == Qt.Key.Key_Home else down.maximum())
        else:
            super().keyPressEvent(event)
