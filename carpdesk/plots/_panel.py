"""One pair of axes with what is drawn between them, and several such panels side by side."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter

from carpdesk.models.dynamics import Floats
from carpdesk.plots._heat_map import HeatMapDrawing
from carpdesk.plots._layers import Canvas, Drawn, draw
from carpdesk.plots.axes import Scale, ScaleAxis
from carpdesk.plots.theme import Theme, font
from carpdesk.project.units import render
from carpdesk.project.xml_text import xml_text
from carpdesk.reports.figures import Axis, Band, Figure, HeatMap, Layer, Line

_LINE_HEIGHT, _GAP = 18, 14
_BEST_SHAPE = 1.5


class Panel(pg.GraphicsWidget):  # type: ignore[misc]
    """Lighter than pyqtgraph's PlotItem, which builds a menu's worth of widgets for each plot."""

    def __init__(self, canvas: Canvas, *, x_label: bool = True, y_label: bool = True) -> None:
        super().__init__()
        self.canvas, self.heading = canvas, ""
        self.layers: list[tuple[str, Drawn]] = []
        self.heat_map: HeatMapDrawing | None = None
        self.vb = pg.ViewBox(self, enableMenu=False, enableMouse=False)
        self.vb.disableAutoRange()
        self.bottom = ScaleAxis("bottom", canvas.x, canvas.theme, labelled=x_label)
        self.left = ScaleAxis("left", canvas.y, canvas.theme, labelled=y_label)
        for axis in (self.bottom, self.left):
            axis.setParentItem(self)
            axis.linkToView(self.vb)
            axis.setZValue(0.5)
            axis.setFlag(axis.GraphicsItemFlag.ItemNegativeZStacksBehindParent)

    def fill(self, figure: Figure, canvas: Canvas, heading: str) -> None:
        for item in self.items():
            self.vb.removeItem(item)
        self.canvas, self.heading, self.heat_map, self.layers = canvas, heading, None, []
        for layer in figure.layers:
            if isinstance(layer, HeatMap):
                self.heat_map = HeatMapDrawing(layer, canvas)
                drawn = self.heat_map.drawn()
            else:
                drawn = draw(layer, canvas)
            self.layers.append((render(_label(layer, figure.layers), canvas.x.units), drawn))
        for order, item in enumerate(self.items()):
            item.setZValue(order)
            self.vb.addItem(item, ignoreBounds=True)
        self.left.setGrid(45 if self.heat_map is None else False)
        self.update()

    def items(self) -> list[Any]:
        return [item for _, drawn in self.layers for item in drawn.items]

    def set_ranges(self, with_x: Sequence["Panel"], with_y: Sequence["Panel"]) -> None:
        """Keep in view all that is drawn on the panels that share each axis."""
        margin = 0.04 if self.heat_map is None else 0.0
        x = _range(self.canvas.x, [drawn.x_span for p in with_x for _, drawn in p.layers], margin / 2)
        y = _range(self.canvas.y, [drawn.y_span for p in with_y for _, drawn in p.layers], margin)
        self.vb.setRange(xRange=x, yRange=y, padding=0)
        self.left.fit_labels(*y)

    def arrange(self, box: QRectF, left: float) -> None:
        """Take a place, leaving ``left`` for the upright axis."""
        self.setGeometry(box)
        width, top = max(1.0, box.width() - left), _LINE_HEIGHT * bool(self.heading) + 1
        self.bottom.fit_names(width)
        height = max(1.0, box.height() - top - self.bottom.maximumHeight())
        self.vb.setGeometry(QRectF(left, top, width, height))
        self.left.setGeometry(QRectF(left - self.left.maximumWidth(), top, self.left.maximumWidth(), height))
        self.bottom.setGeometry(QRectF(left, top + height, width, self.bottom.maximumHeight()))

    def paint(self, painter: QPainter, *options: Any) -> None:
        box = QRectF(self.vb.x(), 0, self.vb.width(), _LINE_HEIGHT - 2)
        if QFontMetrics(font(11, bold=True)).horizontalAdvance(self.heading) > box.width():
            box.setLeft(0)
        _write(painter, box, self.heading, self.canvas.theme, bold=True)


class Panels(pg.GraphicsWidget):  # type: ignore[misc]
    """Panels in the rows and columns that suit the room. An axis that they all share is labelled once."""

    def __init__(self) -> None:
        self.panels: list[Panel] = []
        super().__init__()
        self._frames: list[object] = []
        self._x_label = self._y_label = ""

    def fill(self, figures: Sequence[Figure], canvases: Sequence[Canvas]) -> None:
        several, first = len(figures) > 1, canvases[0]
        one_x = several and len({canvas.x.heading for canvas in canvases}) == 1
        one_y = several and len({canvas.y.heading for canvas in canvases}) == 1
        self._x_label, self._y_label = first.x.heading * one_x, first.y.heading * one_y
        # Axes take longer to make than all that is drawn on them, so they are kept while a slider moves.
        frames = [(_open(c.x.axis), _open(c.y.axis), c.x.units, c.theme, one_x, one_y) for c in canvases]
        kept = {at: p for at, p in enumerate(self.panels[: len(frames)]) if self._frames[at] == frames[at]}
        for at, panel in enumerate(self.panels):
            if at not in kept:
                self.scene().removeItem(panel)
        self._frames = list(frames)
        self.panels = [
            kept.get(at) or Panel(canvas, x_label=not one_x, y_label=not one_y)
            for at, canvas in enumerate(canvases)
        ]
        for panel, figure, canvas in zip(self.panels, figures, canvases, strict=True):
            panel.setParentItem(self)
            heading = figure.panel or figure.title
            said_below = not one_x and heading == figure.x.label
            panel.fill(figure, canvas, render(heading, canvas.x.units) if several and not said_below else "")
        for panel in self.panels:
            x, y = panel.canvas.x.axis, panel.canvas.y.axis
            panel.set_ranges(
                [other for other in self.panels if other.canvas.x.axis == x],
                # Heights over different quantities, such as densities of r and of K, do not compare.
                [
                    o
                    for o in self.panels
                    if o.canvas.y.axis == y and o.canvas.x.heading == panel.canvas.x.heading
                ],
            )
        self.arrange()

    def arrange(self) -> None:
        if not self.panels:
            return
        box = self.rect().adjusted(
            _LINE_HEIGHT * bool(self._y_label), 0, 0, -_LINE_HEIGHT * bool(self._x_label)
        )
        count, left = len(self.panels), max(panel.left.maximumWidth() for panel in self.panels)

        def useful_size(columns: int) -> float:
            width, height = box.width() / columns - left, box.height() / math.ceil(count / columns) - 40
            return float(min(width / _BEST_SHAPE, height))

        rows = math.ceil(count / max(range(1, count + 1), key=useful_size))
        columns = math.ceil(count / rows)
        width, height = (box.width() + _GAP) / columns, (box.height() + _GAP / 2) / rows
        for panel in self.panels:
            panel.left.fit_heading(height - panel.bottom.maximumHeight() - _LINE_HEIGHT * bool(panel.heading))
        left = max(panel.left.maximumWidth() for panel in self.panels)
        for at, panel in enumerate(self.panels):
            row, column = divmod(at, columns)
            panel.arrange(
                QRectF(box.left() + column * width, row * height, width - _GAP, height - _GAP / 2), left
            )
        self.update()

    def resizeEvent(self, event: object) -> None:
        self.arrange()

    def paint(self, painter: QPainter, *options: Any) -> None:
        if self.panels:
            theme, box = self.panels[0].canvas.theme, self.rect()
            _write(painter, box.adjusted(0, box.height() - _LINE_HEIGHT, 0, 0), self._x_label, theme)
            painter.save()
            painter.rotate(-90)
            _write(painter, QRectF(-box.height(), 0, box.height(), _LINE_HEIGHT), self._y_label, theme)
            painter.restore()


def on_one_scale(figures: Sequence[Figure]) -> Sequence[Figure]:
    """The figures with their heat maps on the same scale of colours, since they get one colour bar."""
    maps = [layer for figure in figures for layer in figure.layers if isinstance(layer, HeatMap)]
    if len(maps) < 2:
        return figures
    ends: list[float] = []
    for layer in maps:
        values = np.asarray(layer.values, dtype=float)
        values = values[np.isfinite(values) & ((values > 0) | (not layer.scale.log))]
        found = (values.min(), values.max()) if values.size else (None, None)
        chosen = (
            end if limit is None else limit for end, limit in zip(found, layer.scale.limits, strict=True)
        )
        ends += (end for end in chosen if end is not None)
    scale = replace(maps[0].scale, limits=(min(ends, default=None), max(ends, default=None)))
    return [
        replace(f, layers=[replace(it, scale=scale) if isinstance(it, HeatMap) else it for it in f.layers])
        for f in figures
    ]


def _write(painter: QPainter, box: QRectF, text: str, theme: Theme, *, bold: bool = False) -> None:
    if text:
        painter.setFont(font(11 if bold else 12, bold=bold))
        painter.setPen(QColor(theme.ink))
        fitted = painter.fontMetrics().elidedText(
            xml_text(text), Qt.TextElideMode.ElideMiddle, int(box.width()) + 1
        )
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, fitted)


def _open(axis: Axis) -> Axis:
    return replace(axis, limits=(None, None))


def _label(layer: Layer, layers: Sequence[Layer]) -> str:
    """A band with no label of its own is named after its line, so that no shading goes unexplained."""
    if layer.label or not isinstance(layer, Band):
        return layer.label
    alike = [other for other in layers if getattr(other, "colour", None) == layer.colour and other.label]
    if any(isinstance(other, Band) and other.opacity == layer.opacity for other in alike):
        return ""
    return next((f"{other.label}: range" for other in alike if isinstance(other, Line)), "Range")


def _range(scale: Scale, spans: list[Floats], margin: float) -> tuple[float, float]:
    axis = scale.axis
    if axis.categories:
        return -0.6, len(axis.categories) - 0.4
    positions = np.concatenate([*spans, np.zeros(int(axis.zero and not axis.log))])
    positions = positions[np.isfinite(positions)]
    fixed = [np.nan if limit is None else float(scale.position(limit)[0]) for limit in axis.limits]
    found = (positions.min(), positions.max()) if positions.size else (0.0, 1.0)
    low, high = (float(end if np.isnan(limit) else limit) for end, limit in zip(found, fixed, strict=True))
    if high < low:
        # One end was set beyond all the data.
        reach = float(np.ptp(found)) or 1.0
        low, high = (low, low + reach) if np.isnan(fixed[1]) else (high - reach, high)
    if high - low <= 1e-9 * abs(high):
        spare = 1.0 if axis.whole else abs(low) / 10 or 1.0
        return low - spare * (low != 0), low + spare
    if axis.whole and margin and math.floor(high) - math.ceil(low) < 1:
        # A stretch of months would have one year on its axis, or none.
        low = math.floor(low) if np.isnan(fixed[0]) else low
        high = math.ceil(high) if np.isnan(fixed[1]) else high
    spare = margin * (high - low)
    grounded = low == 0 and not axis.log
    return low - spare * (np.isnan(fixed[0]) and not grounded), high + spare * np.isnan(fixed[1])
