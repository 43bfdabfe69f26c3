"""A figure made ready to leave the window: named, whole, and as the user wants it. It needs no Qt."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from carpdesk.errors import UserError
from carpdesk.project.numbers import read_digits, read_typed, split_number
from carpdesk.project.units import Units, number
from carpdesk.reports.figures import Axis, Band, Figure

Range = tuple[float | None, float | None]

LEAST_INCHES, MOST_INCHES = 2.0, 30.0
_MOST_LIFT = 4
"""An axis that would have to grow more than this many times to hold a band turns logarithmic instead."""


@dataclass(frozen=True)
class PlotOptions:
    """The ranges are in the units that the axes show, and the size is in inches. None is automatic."""

    title: str | None = None
    x: Range = (None, None)
    y: Range = (None, None)
    size: tuple[float, float] | None = None

    def pixels(self, usual: tuple[int, int]) -> tuple[int, int]:
        if self.size is None:
            return usual
        if not all(LEAST_INCHES <= side <= MOST_INCHES for side in self.size):
            raise UserError(
                f"A plot's width and height must each be from {LEAST_INCHES:g} to {MOST_INCHES:g} inches"
                f" ({LEAST_INCHES * 2.54:.1f} to {MOST_INCHES * 2.54:.1f} cm)."
            )
        return round(self.size[0] * 96), round(self.size[1] * 96)


def typed_number(text: str, where: str, decimal: str = ".") -> float | None:
    """None for an empty box."""
    if not text.strip():
        return None
    digits, unit = split_number(text.strip())
    if decimal == ",":
        if unit or not digits:
            raise UserError(f'{where} must be a plain number, not "{text}".')
        try:
            return read_typed(digits, decimal)
        except UserError as error:
            raise UserError(f"{where}: {error}") from error
    value = None if unit else read_digits(digits, ".")
    if value is None:
        raise UserError(f'{where} must be a plain number, with a point for decimals, not "{text}".')
    return value


def named(figure: Figure, subjects: Iterable[str | None]) -> Figure:
    """With the lake and species in its title, where they are not there already."""
    missing = ", ".join(name for name in subjects if name and name.casefold() not in figure.title.casefold())
    joint = ", " if ": " in figure.title else ": "
    return replace(figure, title=joint.join(filter(None, (figure.title, missing))))


def uncropped(figure: Figure) -> Figure:
    """With its upright axis opened to hold every band whole. The window may crop one, to save room."""
    if figure.panels:
        return replace(figure, panels=[uncropped(panel) for panel in figure.panels])
    bands = [layer for layer in figure.layers if isinstance(layer, Band)]
    edges = np.concatenate([[], *(np.ravel(edge) for band in bands for edge in (band.lower, band.upper))])
    edges, (low, high) = edges[np.isfinite(edges)], figure.y.limits
    if high is None or not edges.size or edges.max() <= high:
        return figure
    axis = replace(figure.y, limits=(low, None))
    if not axis.log and edges.max() > _MOST_LIFT * high > 0 and edges.min() >= 0:
        floor = float(max(edges.min(), high / 200))
        axis = replace(axis, label=f"{axis.label}, log", log=True, limits=(floor, None))
    return replace(figure, y=axis)


def with_options(figure: Figure, options: PlotOptions, units: Units) -> Figure:
    def ranged(each: Figure) -> Figure:
        return replace(each, x=_limited(each.x, options.x, units), y=_limited(each.y, options.y, units))

    figure = uncropped(figure)
    title = figure.title if options.title is None else options.title
    return replace(ranged(figure), title=title, panels=[ranged(panel) for panel in figure.panels])


def _limited(axis: Axis, wanted: Range, units: Units) -> Axis:
    low, high = wanted
    if low is None and high is None:
        return axis
    where = f'The axis "{axis.label}"'
    if axis.categories:
        raise UserError(f"{where} is a list of names, so it has no range to set.")
    if not all(math.isfinite(end) and abs(end) < 1e15 for end in wanted if end is not None):
        raise UserError(f"{where} cannot reach that far. Give a smaller number.")
    if axis.log and any(end is not None and end <= 0 for end in wanted):
        raise UserError(f"{where} is logarithmic, so its range must be above 0.")
    if low is not None and high is not None and low >= high:
        raise UserError(
            f"{where} cannot run from {number(low, 8)} to {number(high, 8)}. Put the lower first."
        )
    scale = 0.01 if axis.percent else axis.quantity.scale(units)
    first, last = (own if end is None else end * scale for end, own in zip(wanted, axis.limits, strict=True))
    if first is not None and last is not None and first >= last:
        first, last = (first, None) if high is None else (None, last)
    return replace(axis, limits=(first, last))
