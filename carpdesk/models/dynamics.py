"""The one engine that carries biomass through time and through harvest pulses.

Between pulses dB/dt = f(B), which each model solves exactly; at a pulse B ← B − C
(Colvin, Pierce and Stewart 2012).
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Model = Literal["exponential", "schaefer", "fox", "pella-tomlinson"]
MODELS: dict[Model, str] = {
    "exponential": "Exponential",
    "schaefer": "Schaefer",
    "fox": "Fox",
    "pella-tomlinson": "Pella–Tomlinson",
}
Timing = Literal["pulsed", "continuous", "annual"]

SPRING_TIME, FALL_TIME, SPRING_SHARE = 0.2, 0.8, 0.86
"""Clear Lake's seasons (Colvin et al. 2012): how far through the year each comes, and spring's share."""

# These two tables take plain floats and arrays alike. ``decay`` is exp(−r·years).
_SOLUTIONS: dict[Model, Callable[..., Any]] = {
    "exponential": lambda b, decay, k, p: b / decay,
    "schaefer": lambda b, decay, k, p: b / (decay + b / k * (1 - decay)),
    "fox": lambda b, decay, k, p: k * (b / k) ** decay,
    "pella-tomlinson": lambda b, decay, k, p: b / (decay + (b / k) ** p * (1 - decay)) ** (1 / p),
}
_PRODUCTION: dict[Model, Callable[..., Any]] = {
    "exponential": lambda b, r, k, p, log: r * b,
    "schaefer": lambda b, r, k, p, log: r * b * (1 - b / k),
    "fox": lambda b, r, k, p, log: r * b * log(k / b),
    "pella-tomlinson": lambda b, r, k, p, log: r / p * b * (1 - (b / k) ** p),
}


@dataclass(frozen=True)
class Growth:
    """A production model and its parameters: floats, or arrays with one value for each draw."""

    model: Model
    r: float | Floats
    k: float | Floats = np.inf
    p: float | Floats = 1.0


def grow(growth: Growth, biomass: ArrayLike, years: ArrayLike) -> Floats:
    """Biomass after ``years`` with no harvest. Arguments broadcast, and zero stays zero."""
    decay = np.exp(-growth.r * np.asarray(years))
    return np.asarray(_SOLUTIONS[growth.model](np.asarray(biomass, dtype=float), decay, growth.k, growth.p))


HarvestRule = Callable[[int, Floats], ArrayLike]
"""Takes the number of a pulse and the biomass just before it, and returns the catch wanted."""


@dataclass(frozen=True, eq=False)
class Projection:
    """Biomass through a run of pulses. The last axis is the pulse; any before it are the draws'.

    A pulse takes no more than is there. ``shortfall`` is the catch that was wanted and not there, summed
    over pulses: where it is above zero, the recorded catches are impossible under these parameters.
    """

    growth: Growth
    start: float
    b0: Floats
    pulse_times: Floats
    catches: Floats
    after: Floats
    shortfall: Floats

    def at(self, time: float, *, before_pulse: bool = False) -> Floats:
        """Biomass at a time from ``start`` on. On the day of a pulse it is what the pulse left."""
        last = int(np.searchsorted(self.pulse_times, time, "left" if before_pulse else "right")) - 1
        if last < 0:
            return grow(self.growth, self.b0, time - self.start)
        return grow(self.growth, self.after[..., last], time - self.pulse_times[last])

    def sawtooth(self, end: float, step: float = 0.05) -> tuple[Floats, Floats]:
        """Times and biomass (time on the last axis) up to ``end``, with both sides of each pulse."""
        grid = np.linspace(self.start, end, max(2, round((end - self.start) / step) + 1))
        pulses = self.pulse_times[self.pulse_times <= end]
        points = sorted({(float(t), True) for t in (*grid, *pulses)} | {(float(t), False) for t in pulses})
        biomass = [self.at(time, before_pulse=not done) for time, done in points]
        return np.array([time for time, _ in points]), np.stack(np.broadcast_arrays(*biomass), axis=-1)


def project(
    growth: Growth, b0: ArrayLike, start: float, pulse_times: ArrayLike, harvest: ArrayLike | HarvestRule
) -> Projection:
    """Carry ``b0`` from ``start`` through pulses in time order, none earlier than ``start``.

    ``harvest`` is the catch at each pulse (on its last axis), or a rule that gives it.
    """
    times = np.asarray(pulse_times, dtype=float)
    first = grow(growth, b0, 0.0)
    biomass, now, shortfall = first, start, np.zeros_like(first)
    catches, after = [], []
    for pulse, time in enumerate(times):
        before = grow(growth, biomass, time - now)
        wanted = harvest(pulse, before) if callable(harvest) else np.asarray(harvest, dtype=float)[..., pulse]
        catch = np.minimum(wanted, before)
        biomass, now, shortfall = before - catch, time, shortfall + (wanted - catch)
        catches.append(catch)
        after.append(biomass)

    def stacked(values: list[Floats]) -> Floats:
        return np.stack(np.broadcast_arrays(*values), axis=-1) if values else np.zeros((*first.shape, 0))

    return Projection(growth, start, first, times, stacked(catches), stacked(after), shortfall)


_Steps = tuple[tuple[float, float], ...]
"""Years of growth and then a catch, over and over."""


@dataclass(frozen=True, eq=False)
class Schedule:
    """Recorded harvest laid out once, to be followed under many sets of parameters.

    ``picks`` gives, for each time asked for, how many of the ``steps`` lie before it. ``branches``, if there
    are any, lead on from each pick to its time. ``annual`` steps grow by the difference equation.
    """

    steps: _Steps
    picks: tuple[int, ...]
    branches: tuple[_Steps, ...]
    annual: bool


_GAUSS = 0.5 - 12**-0.5, 0.5 + 12**-0.5


def schedule(
    timing: Timing, start: float, harvest_times: ArrayLike, catches: ArrayLike, times: ArrayLike
) -> Schedule:
    """The way from ``start`` to each of ``times``. Nothing may lie before ``start``.

    ``pulsed`` takes each catch at its time, ahead of an observation at the same time. ``continuous`` takes
    each calendar year's catch at a constant rate. ``annual`` is B[y+1] = B[y] + f(B[y]) − C[y], and any time
    in year y sees B[y]. For the last two, ``start`` is a whole year.
    """
    when, taken, wanted = (np.asarray(values, dtype=float) for values in (harvest_times, catches, times))
    if min(when.min(initial=start), wanted.min(initial=start)) < start:
        raise ValueError(f"A harvest or an observation lies before the start, {start}.")
    branches: tuple[_Steps, ...] = ()
    if timing != "pulsed":
        years = math.floor(wanted.max(initial=start) - start) + 1
        yearly = np.bincount((when - start).astype(int), taken, years)[:years].astype(float)
    if timing == "annual":
        when, taken, wanted = start + 1.0 + np.arange(years), yearly, np.floor(wanted)
    elif timing == "continuous":
        # Two pulses in each quarter, at its Gauss–Legendre points, stand for the constant rate: a splitting
        # method, stable at any growth rate. Branches keep the main path the same for any times asked.
        when = start + (np.arange(4 * years)[:, None] + _GAUSS).ravel() / 4
        taken = np.repeat(yearly / 8, 8)
        when, taken = when[taken > 0], taken[taken > 0]
        into_quarter = (wanted - start) % 0.25
        rates = yearly[(wanted - start).astype(int)]
        branches = tuple(map(_at_a_constant_rate, into_quarter.tolist(), rates.tolist()))
        wanted = wanted - into_quarter
    nodes, node_of = np.unique(np.concatenate([[start], when, wanted]), return_inverse=True)
    at_node = np.bincount(node_of[1 : 1 + len(when)], taken, len(nodes))
    picks = node_of[1 + len(when) :] + 1
    steps = tuple(zip(np.diff(nodes, prepend=start).tolist(), at_node.tolist(), strict=True))
    return Schedule(steps[: picks.max(initial=0)], tuple(picks.tolist()), branches, timing == "annual")


def _at_a_constant_rate(years: float, rate: float) -> _Steps:
    edge, catch = years * _GAUSS[0], years * rate / 2
    return (edge, catch), (years - 2 * edge, catch), (edge, 0.0)


def _walk_floats(
    model: Model, r: float, k: float, p: float, b: float, steps: _Steps, annual: bool
) -> list[float]:
    solution, production, exp, path = _SOLUTIONS[model], _PRODUCTION[model], math.exp, [b]
    for years, catch in steps:
        if annual:
            b += years * production(b, r, k, p, math.log) - catch
        else:
            b = solution(b, exp(-r * years), k, p) - catch
        if b <= 0:
            b = math.nan
        path.append(b)
    return path


def _walk_arrays(growth: Growth, b: Floats, steps: _Steps, annual: bool) -> Iterator[Floats]:
    r, k, p = growth.r, growth.k, growth.p
    solution, production = _SOLUTIONS[growth.model], _PRODUCTION[growth.model]
    yield b
    for years, catch in steps:
        b = b + years * production(b, r, k, p, np.log) if annual else solution(b, np.exp(r * -years), k, p)
        if catch or annual:
            b -= catch
            b[b <= 0] = np.nan
        yield b


def follow_one(model: Model, r: float, k: float, p: float, b0: float, plan: Schedule) -> list[float]:
    """``follow`` for one set of parameters, in plain floats: many times faster than one-element arrays."""
    path = _walk_floats(model, r, k, p, b0, plan.steps, plan.annual)
    if not plan.branches:
        return [path[pick] for pick in plan.picks]
    ways = zip(plan.picks, plan.branches, strict=True)
    return [_walk_floats(model, r, k, p, path[pick], branch, False)[-1] for pick, branch in ways]


_FEW_SETS = 24
"""Below this many sets of parameters, NumPy's cost for each call outweighs its speed."""


def follow(growth: Growth, b0: ArrayLike, plan: Schedule) -> Floats:
    """Biomass at the schedule's times, which are the last axis.

    It is NaN from the first catch that the stock could not have supplied: biomass is never floored.
    """
    r, k, p, b = np.broadcast_arrays(growth.r, growth.k, growth.p, np.asarray(b0, dtype=float))
    if b.size < _FEW_SETS:
        sets = zip(*(values.ravel().tolist() for values in (r, k, p, b)), strict=True)
        paths = [follow_one(growth.model, r1, k1, p1, b1, plan) for r1, k1, p1, b1 in sets]
        return np.array(paths).reshape(*b.shape, len(plan.picks))
    wanted = set(plan.picks)
    kept = {i: b for i, b in enumerate(_walk_arrays(growth, b, plan.steps, plan.annual)) if i in wanted}
    found = [kept[pick] for pick in plan.picks]
    for i, branch in enumerate(plan.branches):
        *_, found[i] = _walk_arrays(growth, found[i], branch, False)
    return np.moveaxis(np.array(found).reshape(-1, *b.shape), 0, -1)


def doubling_years(growth: Growth, timing: Timing) -> float:
    """ln 2 over the growth rate of a sparse stock. Fox has no such rate, so it starts from K/10."""
    r = float(growth.r)
    if growth.model == "fox":
        return math.log(math.log(10) / math.log(5)) / r
    rate = r / float(growth.p) if growth.model == "pella-tomlinson" else r
    return math.log(2) / (math.log1p(rate) if timing == "annual" else rate)
