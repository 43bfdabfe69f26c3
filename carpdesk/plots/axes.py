"""Axes that show a figure's metric values in the reader's units."""

import html
import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics, QPainter, QTextOption

from carpdesk.models.dynamics import Floats
from carpdesk.plots.theme import Theme, font
from carpdesk.project.units import Units, number, render, with_unit
from carpdesk.project.xml_text import xml_text
from carpdesk.reports.figures import Axis

# Qt draws nothing, or hangs, at coordinates far beyond this.
_LARGEST = 1e30
BOTTOM_HEIGHT = 40
_YEAR_WIDTH = 44
_LABEL_ROOM, _MOST_LINES = 20, 5


@dataclass(frozen=True)
class Scale:
    """Turns the values along one axis into positions on the plot, and into text."""

    axis: Axis
    units: Units

    @property
    def factor(self) -> float:
        return 100.0 if self.axis.percent else 1 / self.axis.quantity.scale(self.units)

    @property
    def heading(self) -> str:
        if self.axis.percent:
            return f"{render(self.axis.label, self.units)} (%)"
        return with_unit(self.axis.label, self.axis.quantity, self.units)

    def position(self, values: ArrayLike) -> Floats:
        shown = np.atleast_1d(np.asarray(values, dtype=float))
        shown = np.clip(np.where(np.isfinite(shown), shown, np.nan), -_LARGEST, _LARGEST) * self.factor
        return np.log10(np.where(shown > 0, shown, np.nan)) if self.axis.log else shown

    def value(self, position: float) -> float:
        return (10**position if self.axis.log else position) / self.factor

    def text(self, position: float) -> str:
        """The value at a position, with its unit, for a tooltip."""
        if not math.isfinite(position):
            return "no value"
        if self.axis.categories:
            return render(self.axis.categories[round(position) % len(self.axis.categories)], self.units)
        if self.axis.whole:
            return f"{round(position, 2):g}"
        unit = "%" if self.axis.percent else f" {self.axis.quantity.unit(self.units)}"
        return f"{number(10**position if self.axis.log else position, 4)}{unit}".rstrip()


class ScaleAxis(pg.AxisItem):  # type: ignore[misc]
    """One level of ticks, spaced so that their labels fit."""

    def __init__(self, side: str, scale: Scale, theme: Theme, *, labelled: bool = True) -> None:
        labelled = labelled and bool(scale.heading)
        self._scale, self._label_room = scale, _LABEL_ROOM * labelled
        super().__init__(side, pen=theme.colour("muted"), textPen=theme.ink)
        self.enableAutoSIPrefix(False)
        self.setStyle(
            tickFont=font(),
            tickLength=4,
            tickTextOffset=4,
            hideOverlappingLabels=False,
            textFillLimits=[(0, 9.0)],
        )
        if labelled:
            self.setLabel(html.escape(xml_text(scale.heading)), **{"font-size": "12px", "color": theme.ink})
            self.label.setFont(font())
        self._names = [xml_text(render(name, scale.units)) for name in scale.axis.categories]
        self._room = 0.0
        self.picture: list[Any] | None = None
        if side == "bottom":
            self.setHeight(BOTTOM_HEIGHT - _LABEL_ROOM + self._label_room)

    def fit_names(self, width: float) -> None:
        """Make a level axis of this width tall enough for the lines of its names."""
        if self._names:
            low, high = self.range
            ((_, ticks),) = self.tickValues(low, high, width)
            lines = max((text.count("\n") for text in self.tickStrings(ticks, 1, 1)), default=0)
            one_line = BOTTOM_HEIGHT - _LABEL_ROOM + self._label_room
            self.setHeight(one_line + lines * QFontMetrics(font()).lineSpacing())

    def fit_heading(self, height: float) -> None:
        """Wrap the heading of an upright axis of this height, and widen the axis for its lines."""
        if self._label_room:
            self.label.document().setDefaultTextOption(QTextOption(Qt.AlignmentFlag.AlignHCenter))
            self.label.setTextWidth(max(height + 24, 90))
            text = self.label.document()
            lines = round((text.size().height() - 2 * text.documentMargin()) / QFontMetrics(font()).height())
            if lines > 1:
                # A unit such as lb/acre stays on one line.
                self.label.setHtml(re.sub(r"(?<=\w)/(?=\w)", "/\u2060", self.labelString()))
            room = _LABEL_ROOM + max(0, lines - 1) * QFontMetrics(font()).lineSpacing()
            self.setWidth(self.maximumWidth() - self._label_room + room)
            self._label_room = room
            self.resizeEvent()

    def paint(self, painter: QPainter, *options: Any) -> None:
        """pyqtgraph replays hairlines from a recording, which a printer enlarges by its resolution."""
        painter.setFont(font())
        # pyqtgraph clears ``picture`` whenever the ticks change.
        if self.picture is None:
            self.picture = [self.generateDrawSpecs(painter)]
        if (specs := self.picture[0]) is not None:
            for pen, *_ in (specs[0], *specs[1]):
                pen.setCosmetic(False)
            self.drawPicture(painter, *specs)

    def boundingRect(self) -> Any:
        # pyqtgraph drops a label that overhangs, as the one at the very end of an axis does.
        return super().boundingRect().adjusted(-25, -10, 25, 10)

    def fit_labels(self, low: float, high: float) -> None:
        """Make an upright axis wide enough for its labels between two positions."""
        ((spacing, ticks),) = self.tickValues(low, high, 400)
        widths = map(QFontMetrics(font()).horizontalAdvance, self.tickStrings(ticks, 1, spacing))
        self.setWidth(max(widths, default=0) + 16 + self._label_room)

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        span, upright = high - low, self.orientation != "bottom"
        if not span > 0 or size <= 0:
            return [(1.0, [])]
        if self._names:
            words = [word for name in self._names for word in name.split()] or [""]
            need = 16 if upright else min(40, max(map(QFontMetrics(font()).horizontalAdvance, words)) + 6)
            every = math.ceil(need * span / size)
            self._room = size if upright else every * size / span - 4
            return [(every, [at for at in range(0, len(self._names), every) if low <= at <= high])]
        # A narrow plot packs its ticks closer, or it might be left with one.
        least = span * (26 if upright else min(75, max(48, size / 4))) / size
        if self._scale.axis.log and span > 0.9:
            steps = (1, 2, 5) if least < 0.35 else (1,)
            decades = range(math.floor(low), math.ceil(high) + 1, math.ceil(least))
            ticks = [decade + math.log10(step) for decade in decades for step in steps]
            return [(1.0, [tick for tick in ticks if low <= tick <= high])]
        if self._scale.axis.log:
            step = _round_step(least / span * (10**high - 10**low))
            return [(step, [math.log10(tick) for tick in _multiples(10**low, 10**high, step)])]
        step = max(_round_step(least), 1.0 if self._scale.axis.whole else 0.0)
        if self._scale.axis.whole and not upright:
            step = _round_step(max(1.0, span * _YEAR_WIDTH / size))
        while step > self._scale.axis.whole and len(_multiples(low, high, step)) < 2:
            step = _round_step(step / 2.6)
        return [(step, _multiples(low, high, step))]

    def tickStrings(self, values: list[float], scale: Any, spacing: float) -> list[str]:
        if self._names:
            return [self._fitted(self._names[round(value)]) for value in values]
        if self._scale.axis.log:
            return [number(10**value, 4) for value in values]
        return [f"{value:.0f}" if self._scale.axis.whole else number(value, 8) for value in values]

    def _fitted(self, name: str) -> str:
        metrics = QFontMetrics(font())
        lines: list[str] = []
        for first, *words in (part.split() or [""] for part in name.split("\n")):
            lines.append(first)
            for word in words:
                if metrics.horizontalAdvance(f"{lines[-1]} {word}") > self._room - 2:
                    lines.append(word)
                else:
                    lines[-1] += f" {word}"
        if len(lines) > _MOST_LINES:
            lines[_MOST_LINES - 1 :] = [" ".join(lines[_MOST_LINES - 1 :])]
        elide = pg.QtCore.Qt.TextElideMode.ElideRight
        return "\n".join(metrics.elidedText(line, elide, int(self._room)) for line in lines)


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * step for step in (1, 2, 5, 10) if power * step >= least)


def _multiples(low: float, high: float, step: float) -> list[float]:
    return [count * step for count in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
