"""A heat map, with the edge of a region and a colour bar."""

from functools import cache

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from carpdesk.models.dynamics import Floats
from carpdesk.plots._layers import Canvas, Drawn, line_sample, segments
from carpdesk.plots.axes import BOTTOM_HEIGHT, Scale, ScaleAxis
from carpdesk.reports.figures import HeatMap


class HeatMapDrawing:
    def __init__(self, layer: HeatMap, canvas: Canvas) -> None:
        self._canvas, self._scale = canvas, Scale(layer.scale, canvas.x.units)
        self._x, self._y = canvas.x.position(layer.x), canvas.y.position(layer.y)
        self._values = self._scale.position(layer.values).reshape(len(self._x), len(self._y))
        self._layer = layer
        self._x_edges, self._y_edges = _edges(self._x), _edges(self._y)
        known = self._values[np.isfinite(self._values)]
        found = (known.min(), known.max()) if known.size else (0.0, 1.0)
        low, high = (
            float(end if limit is None else self._scale.position(limit)[0])
            for end, limit in zip(found, layer.scale.limits, strict=True)
        )
        self._levels = (low, high if high > low else low + 1)
        self._colours = _colours(layer.success)

    def drawn(self) -> Drawn:
        low, high = self._levels
        # Only zero has no place on a log scale, and it belongs at the bottom.
        values = np.where(
            np.reshape(self._layer.values, self._values.shape) == 0, np.fmin(low, self._values), self._values
        )
        pixels = self._colours[np.nan_to_num(np.clip((values - low) / (high - low), 0, 1) * 255).astype(int)]
        pixels[np.isnan(values)] = 0
        x, y = self._x_edges, self._y_edges
        # PDF and SVG viewers blur an image that they stretch, so each cell gets many pixels.
        for axis in (0, 1):
            pixels = pixels.repeat(max(1, 600 // pixels.shape[axis]), axis)
        items = [pg.ImageItem(pixels, levels=None, rect=QRectF(x[0], y[0], x[-1] - x[0], y[-1] - y[0]))]
        pens = (self._canvas.pen(QColor("black"), 4), self._canvas.pen(QColor("white"), 2))
        if self._layer.region is not None:
            region = np.asarray(self._layer.region, dtype=bool)
            for line_pen in pens:
                i, j = np.nonzero(region[1:] != region[:-1])
                items.append(segments(x[i + 1], y[j], x[i + 1], y[j + 1], line_pen))
                i, j = np.nonzero(region[:, 1:] != region[:, :-1])
                items.append(segments(x[i], y[j + 1], x[i + 1], y[j + 1], line_pen))
        if self._layer.selected is not None:
            at_x, at_y = self._layer.selected
            across, up = self._cell(self._canvas.x.position(at_x)[0], self._canvas.y.position(at_y)[0])
            ring = {"size": 11, "brush": self._canvas.theme.colour("bad"), "pen": pens[1], "antialias": True}
            items.append(pg.ScatterPlotItem([self._x[across]], [self._y[up]], **ring))

        def sample(painter: QPainter, box: QRectF) -> None:
            for line_pen in pens:
                line_sample(line_pen)(painter, box)

        return Drawn(items, sample, x, y)

    def colour_bar(self) -> pg.PlotItem:
        axis = ScaleAxis("right", self._scale, self._canvas.theme)
        bar = pg.PlotItem(axisItems={"right": axis}, enableMenu=False)
        bar.showAxes((False, False, True, False), showValues=(False, False, True, False))
        bar.setMouseEnabled(False, False)
        bar.hideButtons()
        bar.setContentsMargins(8, 0, 0, BOTTOM_HEIGHT)
        return bar

    def fill_colour_bar(self, bar: pg.PlotItem) -> None:
        (low, high), axis = self._levels, bar.getAxis("right")
        axis.fit_labels(low, high)
        bar.clear()
        bar.addItem(pg.ImageItem(self._colours[None], levels=None, rect=QRectF(0, low, 1, high - low)))
        bar.setRange(xRange=(0, 1), yRange=(low, high), padding=0)
        bar.setFixedWidth(axis.maximumWidth() + 26)

    def _cell(self, x: float, y: float) -> tuple[int, int]:
        return int(np.abs(self._x - x).argmin()), int(np.abs(self._y - y).argmin())

    def cell_values(self, x: float, y: float) -> tuple[float, float]:
        """The figure's own x and y for the cell at a position."""
        i, j = self._cell(x, y)
        return float(np.asarray(self._layer.x)[i]), float(np.asarray(self._layer.y)[j])

    def neighbour(self, of: tuple[float, float] | None, right: int, up: int) -> tuple[float, float]:
        """The figure's own x and y for a cell beside another, by default the selected one."""
        x, y = np.asarray(self._layer.x), np.asarray(self._layer.y)
        at_x, at_y = of or self._layer.selected or (x[0], y[0])
        i = np.clip(np.abs(x - at_x).argmin() + right, 0, len(x) - 1)
        j = np.clip(np.abs(y - at_y).argmin() + up, 0, len(y) - 1)
        return float(x[i]), float(y[j])

    def describe(self, x: float, y: float) -> list[str]:
        i, j = self._cell(x, y)
        readings = (
            (self._canvas.x, self._x[i]),
            (self._canvas.y, self._y[j]),
            (self._scale, self._values[i, j]),
        )
        return [f"{scale.axis.label}: {scale.text(float(at))}" for scale, at in readings]


@cache
def _colours(success: str | None) -> NDArray[np.uint8]:
    """Success is yellow on every map. One that shows neither success nor failure is in blues."""
    blues = pg.ColorMap([0, 0.5, 1], [(240, 246, 252), (86, 170, 220), (8, 48, 107)])
    table = (pg.colormap.get("viridis") if success else blues).getLookupTable(nPts=256, alpha=True)
    return np.ascontiguousarray(table[::-1] if success == "low" else table)


def _edges(centres: Floats) -> Floats:
    step = centres[1] - centres[0] if len(centres) > 1 else abs(centres[0]) / 10 or 1.0
    return np.asarray(np.append(centres - step / 2, centres[-1] + step / 2))
