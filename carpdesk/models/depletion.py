"""Abundance from catches that decline as fish are removed (Leslie and Davis 1939; DeLury 1947)."""

import math
from dataclasses import dataclass

import numpy as np

from carpdesk.errors import UserError
from carpdesk.models.dynamics import Floats
from carpdesk.models.intervals import Estimate, symmetric, t95
from carpdesk.models.regression import StraightLine, straight_line

NO_DECLINE = (
    "Catch per effort does not decline as fish are removed, so the removals cannot tell how many there "
    "were. Remove a larger share, or mark fish instead."
)


@dataclass(frozen=True, eq=False)
class Depletion:
    """``size`` is the number before the first removal. ``line`` was fitted through ``x`` and ``y``."""

    size: Estimate
    catchability: Estimate
    line: StraightLine
    x: Floats
    y: Floats


def leslie(catch: Floats, effort: Floats, *, ricker: bool = False) -> Depletion:
    """C/f = q·N − q·K, with K the catch so far; ``ricker`` adds half of the present catch to K.

    The SE of N is that of Seber (1982, section 7.1).
    """
    _check(catch, effort)
    x, y = _so_far(catch, ricker), catch / effort
    line = _falling_line(x, y)
    size = -line.intercept / line.slope
    gradient = np.array([1.0, size]) / line.slope
    return _result(size, gradient, line, x, y)


def delury(catch: Floats, effort: Floats, *, ricker: bool = False) -> Depletion:
    """ln(C/f) = ln(q·N) − q·E, with E the effort so far; ``ricker`` adds half of the present effort."""
    _check(catch, effort)
    if not catch.all():
        raise UserError("DeLury's method takes logarithms, so it cannot use a catch of zero. Choose Leslie.")
    x, y = _so_far(effort, ricker), np.log(catch / effort)
    line = _falling_line(x, y)
    size = -math.exp(line.intercept) / line.slope
    return _result(size, size * np.array([1.0, -1 / line.slope]), line, x, y)


def check_effort(effort: Floats) -> None:
    if not (effort > 0).all():
        raise UserError("A removal estimate needs the effort of every day. Enter it on the Data tab.")


def _check(catch: Floats, effort: Floats) -> None:
    check_effort(effort)
    if len(catch) < 3:
        raise UserError(
            f"A regression needs three or more days of catches; there are {len(catch)}. Choose the removal "
            "likelihood."
        )


def _so_far(values: Floats, ricker: bool) -> Floats:
    return np.cumsum(values) - values * (0.5 if ricker else 1.0)


def _falling_line(x: Floats, y: Floats) -> StraightLine:
    if np.ptp(x) > 0 and np.ptp(y) > 1e-12 * np.abs(y).max():
        line = straight_line(x, y)
        if line.slope < 0:
            return line
    raise UserError(NO_DECLINE)


def _result(size: float, gradient: Floats, line: StraightLine, x: Floats, y: Floats) -> Depletion:
    t = t95(line.n - 2)
    se = math.sqrt(max(float(gradient @ line.covariance @ gradient), 0.0))
    return Depletion(symmetric(size, se, t), symmetric(-line.slope, line.coefficient(1).se, t), line, x, y)
