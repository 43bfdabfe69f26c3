"""Figures as plain data, in metric units. ``carpdesk.plots`` draws them.

A layer with a ``label`` gets a legend entry. A ``colour`` is a role, or the number of a series. NaN leaves
a gap. Labels and titles may hold amounts.
"""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from carpdesk.project.units import DENSITY, PLAIN, Quantity

Colour = int | Literal["main", "observed", "harvest", "target", "muted", "bad"]


@dataclass(frozen=True)
class Axis:
    """``categories`` name the positions 0, 1, 2…; ``whole`` keeps ticks on whole numbers, such as years.

    ``percent`` shows a share of 0.8 as 80%. ``zero`` keeps 0 in view. A limit of None follows the data.
    """

    label: str
    quantity: Quantity = PLAIN
    _: KW_ONLY
    categories: Sequence[str] = ()
    whole: bool = False
    log: bool = False
    percent: bool = False
    zero: bool = False
    limits: tuple[float | None, float | None] = (None, None)


YEAR_AXIS = Axis("Year", whole=True)
BIOMASS_AXIS = Axis("Biomass", DENSITY, zero=True)


@dataclass(frozen=True, eq=False)
class Line:
    x: ArrayLike
    y: ArrayLike
    label: str = ""
    colour: Colour = "main"
    dashed: bool = False
    width: float = 2.0


@dataclass(frozen=True, eq=False)
class Points:
    """Markers, with an interval in y where ``lower`` and ``upper`` are given; ``names`` show on hover."""

    x: ArrayLike
    y: ArrayLike
    label: str = ""
    colour: Colour = "observed"
    lower: ArrayLike | None = None
    upper: ArrayLike | None = None
    symbol: Literal["circle", "square", "triangle", "diamond", "cross", "star"] = "circle"
    hollow: bool = False
    size: float = 8.0
    names: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Band:
    """``y`` is the path that it surrounds, if it has one. A ``Line`` must draw that."""

    x: ArrayLike
    lower: ArrayLike
    upper: ArrayLike
    label: str = ""
    colour: Colour = "main"
    opacity: float = 0.2
    _: KW_ONLY
    y: ArrayLike | None = None


@dataclass(frozen=True, eq=False)
class Bars:
    """Upright bars, ``width`` wide in x units. To stack them, give the height beneath as ``base``."""

    x: ArrayLike
    height: ArrayLike
    label: str = ""
    colour: Colour = "main"
    width: float = 0.8
    base: ArrayLike = 0.0


@dataclass(frozen=True, eq=False)
class Boxes:
    """``quantiles`` has a row for each x: low whisker, quartile, median, quartile, high whisker."""

    x: ArrayLike
    quantiles: ArrayLike
    label: str = ""
    colour: Colour = "main"
    width: float = 0.6

    @property
    def y(self) -> ArrayLike:
        """The medians."""
        return np.asarray(self.quantiles)[:, 2]


@dataclass(frozen=True)
class Rule:
    """A dashed line across the plot, at a value of y (or of x, if ``vertical``)."""

    value: float
    label: str = ""
    colour: Colour = "target"
    vertical: bool = False


@dataclass(frozen=True, eq=False)
class HeatMap:
    """``values[i, j]`` is the cell at ``x[i]``, ``y[j]``, which are evenly spaced.

    ``scale`` labels the colour bar. The edge of the cells that are true in ``region`` is drawn, and named
    ``label`` in the legend. ``selected`` marks the cell nearest to an (x, y). ``success`` says which end of
    the scale is the good one, so that it has the same colour, yellow, on every map.
    """

    x: ArrayLike
    y: ArrayLike
    values: ArrayLike
    scale: Axis
    region: ArrayLike | None = None
    label: str = ""
    selected: tuple[float, float] | None = None
    _: KW_ONLY
    success: Literal["high", "low"] | None = None


Layer = Line | Points | Band | Bars | Boxes | Rule | HeatMap


@dataclass(frozen=True, eq=False)
class Figure:
    """One plot. Layers are drawn in order, the last on top.

    Figures with the same ``group`` are shown together as small multiples, under that title. Each is then
    headed by its ``panel``, such as its year, and those with equal axes share their ranges. ``gathered``
    makes the figure that holds them as its ``panels``.
    """

    name: str
    title: str
    x: Axis
    y: Axis
    layers: Sequence[Layer]
    _: KW_ONLY
    group: str = ""
    panel: str = ""
    panels: Sequence["Figure"] = ()


def gathered(figures: Sequence[Figure], most: int = 12) -> list[Figure]:
    """The figures to show: those of a group become one, or several if there are over ``most`` of them.

    A gathered figure has the name and the place of its first panel.
    """
    groups: dict[str | int, list[Figure]] = {}
    for at, figure in enumerate(figures):
        groups.setdefault(figure.group or at, []).append(figure)
    shown = []
    for members in groups.values():
        first, count = members[0], math.ceil(len(members) / most)
        if len(members) == 1:
            shown.append(first)
            continue
        for sheet in range(count):
            panels = members[sheet * len(members) // count : (sheet + 1) * len(members) // count]
            title = first.group + f" ({sheet + 1} of {count})" * (count > 1)
            shown.append(Figure(panels[0].name, title, first.x, first.y, (), panels=panels))
    return shown
