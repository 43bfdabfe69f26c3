"""Each kind of layer as pyqtgraph items, with its legend sample and its values for hovering."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import singledispatch
from typing import Any

import numpy as np
import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF
from PySide6.QtWidgets import QGraphicsPathItem

from carpdesk.models.dynamics import Floats
from carpdesk.plots.axes import Scale
from carpdesk.plots.theme import Theme
from carpdesk.reports.figures import Band, Bars, Boxes, Line, Points, Rule

_SYMBOLS = {"circle": "o", "square": "s", "triangle": "t1", "diamond": "d", "cross": "x", "star": "star"}
_NOTHING = np.zeros(0)


@dataclass(frozen=True)
class Canvas:
    x: Scale
    y: Scale
    theme: Theme
    pixel_ratio: float

    def pen(self, colour: QColor, width: float, *, dashed: bool = False) -> QPen:
        """Qt measures these pens in the device's own pixels, however dense they are."""
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        pen: QPen = pg.mkPen(colour, width=width * self.pixel_ratio, style=style)
        return pen


@dataclass(frozen=True, eq=False)
class Drawn:
    """``x_span`` and ``y_span`` are positions to keep in view; ``describe(i)`` tells of point i."""

    items: list[Any]
    sample: Callable[[QPainter, QRectF], None]
    x_span: Floats
    y_span: Floats
    x: Floats = field(default_factory=_NOTHING.copy)
    y: Floats = field(default_factory=_NOTHING.copy)
    describe: Callable[[int], str] = str


def line_sample(line_pen: QPen) -> Callable[[QPainter, QRectF], None]:
    def sample(painter: QPainter, box: QRectF) -> None:
        painter.setPen(line_pen)
        painter.drawLine(QLineF(box.left(), box.center().y(), box.right(), box.center().y()))

    return sample


def _patch_sample(colour: QColor) -> Callable[[QPainter, QRectF], None]:
    return lambda painter, box: painter.fillRect(box, colour)


def segments(x0: Floats, y0: Floats, x1: Floats, y1: Floats, line_pen: QPen) -> Any:
    """Separate straight lines, without those that lack an end."""
    ends = np.column_stack(np.broadcast_arrays(x0, y0, x1, y1))
    ends = ends[np.isfinite(ends).all(axis=1)]
    return pg.PlotCurveItem(
        ends[:, ::2].ravel(), ends[:, 1::2].ravel(), connect="pairs", pen=line_pen, antialias=True
    )


def _rectangles(x: Floats, width: float, bottom: Floats, top: Floats, fill: QColor) -> QGraphicsPathItem:
    path = QPainterPath()
    for at, low, high in np.column_stack(np.broadcast_arrays(x, bottom, top)):
        if np.isfinite([at, low, high]).all():
            path.addRect(QRectF(at - width / 2, low, width, high - low))
    return _filled(path, fill)


def _filled(path: QPainterPath, fill: QColor) -> QGraphicsPathItem:
    path.setFillRule(Qt.FillRule.WindingFill)
    item = QGraphicsPathItem(path)
    item.setPen(QPen(Qt.PenStyle.NoPen))
    item.setBrush(fill)
    return item


@singledispatch
def draw(layer: object, canvas: Canvas) -> Drawn:
    raise TypeError(f"{type(layer).__name__} is not a layer")


@draw.register
def _line(layer: Line, canvas: Canvas) -> Drawn:
    x, y = canvas.x.position(layer.x), canvas.y.position(layer.y)
    line_pen = canvas.pen(canvas.theme.colour(layer.colour), layer.width, dashed=layer.dashed)
    item = pg.PlotCurveItem(x, y, pen=line_pen, connect="finite", antialias=True)
    item.setSegmentedLineMode("off")
    return Drawn([item], line_sample(line_pen), x, y, x, y, lambda i: canvas.y.text(y[i]))


@draw.register
def _points(layer: Points, canvas: Canvas) -> Drawn:
    x, y = canvas.x.position(layer.x), canvas.y.position(layer.y)
    colour = canvas.theme.colour(layer.colour)
    crowded = len(x) > 150
    outline = pg.mkPen(None) if crowded and not layer.hollow else canvas.pen(colour, 1.3)
    fill = pg.mkBrush(
        canvas.theme.paper if layer.hollow else canvas.theme.colour(layer.colour, 0.45 if crowded else 1)
    )
    lower, upper = (
        y * np.nan if end is None else canvas.y.position(end) for end in (layer.lower, layer.upper)
    )
    symbol, known = _SYMBOLS[layer.symbol], np.isfinite(x + y)
    items = [
        segments(x, lower, x, y, canvas.pen(colour, 1.3)),
        segments(x, y, x, upper, canvas.pen(colour, 1.3)),
        pg.ScatterPlotItem(
            x[known], y[known], symbol=symbol, size=layer.size, pen=outline, brush=fill, antialias=True
        ),
    ]

    def sample(painter: QPainter, box: QRectF) -> None:
        painter.translate(box.center())
        drawSymbol(painter, symbol, 9, outline, fill)

    def describe(i: int) -> str:
        name = f"{layer.names[i]}: " if len(layer.names) else ""
        interval = (
            f" ({canvas.y.text(lower[i])} to {canvas.y.text(upper[i])})" if np.isfinite(lower[i]) else ""
        )
        return f"{name}{canvas.y.text(y[i])}{interval}"

    return Drawn(items, sample, x, np.concatenate([y, lower, upper]), x, y, describe)


@draw.register
def _band(layer: Band, canvas: Canvas) -> Drawn:
    x, lower, upper = (
        canvas.x.position(layer.x),
        canvas.y.position(layer.lower),
        canvas.y.position(layer.upper),
    )
    y_span = np.concatenate([lower, upper])
    # On a log axis a band that reaches zero runs off the bottom.
    if canvas.y.axis.log and np.isfinite(y_span).any():
        lower = np.where(np.asarray(layer.lower) == 0, np.nanmin(y_span) - 10, lower)
    known = np.flatnonzero(np.isfinite(x + lower + upper))
    path = QPainterPath()
    for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
        edge = [*zip(x[run], upper[run], strict=True), *zip(x[run][::-1], lower[run][::-1], strict=True)]
        path.addPolygon(QPolygonF([QPointF(*point) for point in edge]))
    fill = canvas.theme.colour(layer.colour, layer.opacity)

    def describe(i: int) -> str:
        return f"{canvas.y.text(lower[i])} to {canvas.y.text(upper[i])}"

    return Drawn([_filled(path, fill)], _patch_sample(fill), x, y_span, x, upper, describe)


@draw.register
def _bars(layer: Bars, canvas: Canvas) -> Drawn:
    x, height = canvas.x.position(layer.x), canvas.y.position(layer.height)
    top = canvas.y.position(np.asarray(layer.height, dtype=float) + np.asarray(layer.base, dtype=float))
    bottom = canvas.y.position(layer.base)
    if canvas.y.axis.log and np.isfinite(top).any():
        bottom = np.where(np.isnan(bottom), np.floor(np.nanmin(top) - 0.1), bottom)
    width, fill = layer.width * canvas.x.factor, canvas.theme.colour(layer.colour, 0.9)
    return Drawn(
        [_rectangles(x, width, bottom, top, fill)],
        _patch_sample(fill),
        np.concatenate([x - width / 2, x + width / 2]),
        np.concatenate([bottom, top]),
        x,
        top,
        lambda i: canvas.y.text(height[i]),
    )


@draw.register
def _boxes(layer: Boxes, canvas: Canvas) -> Drawn:
    x, quantiles = canvas.x.position(layer.x), canvas.y.position(layer.quantiles).reshape(-1, 5)
    low, first, median, third, high = quantiles.T
    width, colour = layer.width * canvas.x.factor, canvas.theme.colour(layer.colour)
    left, right, fill = x - width / 2, x + width / 2, canvas.theme.colour(layer.colour, 0.55)
    items = [
        _rectangles(x, width, first, third, fill),
        segments(x, low, x, first, canvas.pen(colour, 1.3)),
        segments(x, third, x, high, canvas.pen(colour, 1.3)),
        segments(left, median, right, median, canvas.pen(QColor(canvas.theme.ink), 1.6)),
    ]

    def describe(i: int) -> str:
        text = canvas.y.text
        return f"median {text(median[i])}, middle half {text(first[i])} to {text(third[i])}"

    return Drawn(
        items, _patch_sample(fill), np.concatenate([left, right]), quantiles.ravel(), x, median, describe
    )


@draw.register
def _rule(layer: Rule, canvas: Canvas) -> Drawn:
    at = (canvas.x if layer.vertical else canvas.y).position(layer.value)
    line_pen = canvas.pen(canvas.theme.colour(layer.colour), 1.5, dashed=True)
    items = [pg.InfiniteLine(value, angle=90 * layer.vertical, pen=line_pen) for value in at[np.isfinite(at)]]
    return Drawn(items, line_sample(line_pen), *((at, _NOTHING) if layer.vertical else (_NOTHING, at)))
