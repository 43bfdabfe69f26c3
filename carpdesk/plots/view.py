"""A widget that shows one Figure, or its panels as small multiples."""

import html
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPoint, QRectF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QGraphicsView, QToolTip, QWidget

from carpdesk.plots._captions import Legend, LegendEntry, Title
from carpdesk.plots._layers import Canvas
from carpdesk.plots._panel import Panel, Panels, on_one_scale
from carpdesk.plots.axes import Scale
from carpdesk.plots.theme import LIGHT, Theme
from carpdesk.project.units import Units, render
from carpdesk.reports.figures import Figure, HeatMap

_HOVER_PIXELS = 30
_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Down: (0, -1),
    Qt.Key.Key_Up: (0, 1),
}


class FigureView(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    picked = Signal(float, float)
    """A cell of a heat map was chosen, by a click or an arrow key: the figure's own x and y for it."""
    pointed = Signal(float)
    """Any other plot was clicked: the x there, as its axis shows it."""

    def __init__(self, parent: QWidget | None = None) -> None:
        self._captions: list[Title | Legend] = []
        super().__init__(parent)
        self.figure: Figure | None = None
        self._panels = Panels()
        self._colour_bar: pg.PlotItem | None = None
        self._bar_frame: object = None
        self._chosen: tuple[float, float] | None = None
        self.ci.addItem(self._panels, 1, 0)
        self.ci.layout.setRowStretchFactor(1, 1)
        self.ci.layout.setColumnStretchFactor(0, 1)
        self.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.ci.setContentsMargins(6, 10, 18, 4)
        self.ci.setSpacing(5)

    def show_figure(
        self,
        figure: Figure,
        units: Units,
        theme: Theme = LIGHT,
        *,
        titled: bool = True,
        pixel_ratio: float | None = None,
    ) -> None:
        for caption in self._captions:
            self.ci.removeItem(caption)
        self.figure, self._captions = figure, []
        self.setBackground(theme.paper)
        self.setAccessibleName(render(figure.title, units))
        figures, ratio = on_one_scale(figure.panels or [figure]), pixel_ratio or self.devicePixelRatioF()
        self._panels.fill(
            figures, [Canvas(Scale(f.x, units), Scale(f.y, units), theme, ratio) for f in figures]
        )
        self._show_colour_bar(figures, units, theme)
        columns = 1 if self._colour_bar is None else 2
        layers = (layer for panel in self._panels.panels for layer in panel.layers)
        entries = {label: LegendEntry(label, drawn.sample) for label, drawn in layers if label}
        self._captions = [Legend(list(entries.values()), theme.ink)]
        self.ci.addItem(self._captions[0], 2, 0, colspan=columns)
        if titled:
            self._captions.append(Title(render(figure.title, units), theme.ink))
            self.ci.addItem(self._captions[1], 0, 0, colspan=columns)
        self._fit_captions()

    @property
    def _plot(self) -> Panel:
        return self._panels.panels[0]

    def _show_colour_bar(self, figures: Sequence[Figure], units: Units, theme: Theme) -> None:
        heat_map = next((panel.heat_map for panel in self._panels.panels if panel.heat_map), None)
        scales = [layer.scale for figure in figures for layer in figure.layers if isinstance(layer, HeatMap)]
        frame = [replace(scale, limits=(None, None)) for scale in scales[:1]], units, theme
        if frame != self._bar_frame:
            if self._colour_bar is not None:
                self.ci.removeItem(self._colour_bar)
            self._bar_frame, self._colour_bar = frame, heat_map.colour_bar() if heat_map else None
            if self._colour_bar is not None:
                self.ci.addItem(self._colour_bar, 1, 1)
        if heat_map is not None:
            heat_map.fill_colour_bar(self._colour_bar)

    def paint_onto(self, painter: QPainter, box: QRectF) -> None:
        """Paint the figure as vectors, markers included."""
        for item in (item for panel in self._panels.panels for item in panel.items()):
            if isinstance(item, pg.ScatterPlotItem):
                item.setExportMode(
                    True, {"antialias": True, "resolutionScale": painter.worldTransform().m11()}
                )
        self.scene().prepareForPaint()
        painter.save()
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        self.scene().render(painter, box, QRectF(self.rect()))
        painter.restore()

    def _fit_captions(self) -> None:
        for caption in self._captions:
            caption.fit(self.width() - 30)
        if self._captions:
            self.ci.layout.activate()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._fit_captions()

    def close(self) -> bool:
        # pyqtgraph's own empties the scene, freeing items that Python still owns.
        return QWidget.close(self)

    def _position(self, pixel: QPoint) -> tuple[Panel, tuple[float, float]] | None:
        point = self.mapToScene(pixel)
        for panel in self._panels.panels:
            if panel.vb.sceneBoundingRect().contains(point):
                position = panel.vb.mapSceneToView(point)
                return panel, (position.x(), position.y())
        return None

    def reading_at(self, pixel: QPoint) -> list[str]:
        """Lines of text for the data nearest to a pixel of the widget."""
        found = self._position(pixel)
        if found is None:
            return []
        panel, position = found
        if panel.heat_map is not None:
            return panel.heat_map.describe(*position)
        (width, height), canvas = panel.vb.viewPixelSize(), panel.canvas
        nearest, lines = float(_HOVER_PIXELS), []
        for label, drawn in panel.layers:
            distance = np.hypot((drawn.x - position[0]) / width, (drawn.y - position[1]) / height)
            if np.isfinite(distance).any() and np.nanmin(distance) <= nearest:
                i, nearest = int(np.nanargmin(distance)), float(np.nanmin(distance))
                lines = [
                    f"{canvas.x.axis.label}: {canvas.x.text(float(drawn.x[i]))}".removeprefix(": "),
                    f"{label or canvas.y.axis.label}: {drawn.describe(i)}",
                ]
        return lines

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        lines = self.reading_at(event.position().toPoint())
        text = "<br>".join(html.escape(render(line, self._plot.canvas.x.units)) for line in lines)
        QToolTip.showText(event.globalPosition().toPoint(), text and f"<nobr>{text}</nobr>", self)
        if event.buttons() & Qt.MouseButton.LeftButton:
            self._pick(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._pick(event)
            if (found := self._position(event.position().toPoint())) and found[0].heat_map is None:
                self.pointed.emit(found[1][0])

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def wheelEvent(self, event: QEvent) -> None:
        event.ignore()

    def _pick(self, event: QMouseEvent) -> None:
        found = self._position(event.position().toPoint())
        if found is not None and (heat_map := found[0].heat_map) is not None:
            self._choose(heat_map.cell_values(*found[1]))

    def _choose(self, cell: tuple[float, float]) -> None:
        # The next arrow key moves on from here, even if it comes before the figure for this cell does.
        self._chosen = cell
        self.picked.emit(*cell)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._chosen = None
        super().focusOutEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        heat_map = self._plot.heat_map if self.figure is not None else None
        if heat_map is not None and event.key() in _ARROWS:
            self._choose(heat_map.neighbour(self._chosen, *_ARROWS[event.key()]))
        else:
            QGraphicsView.keyPressEvent(self, event)
