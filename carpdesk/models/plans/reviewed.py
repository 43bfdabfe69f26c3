"""A reviewed contract: each goal is the share h of the biomass that last spring's survey predicts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from carpdesk.models.dynamics import Floats
from carpdesk.models.plans.futures import Futures, Year, chance_under
from carpdesk.models.plans.level import FLOOR_RISK, Aim, all_out, attainable, floors, is_hopeless
from carpdesk.models.plans.rounding import EXACT, Rounding

_LEAST_SHARE, _MOST_SHARE, _HALVINGS = 1e-3, 100.0, 8
_ROUND_FIGURES = (1, 1.5, 2, 3, 5, 7)
_MOST_EDGES = 11
_OPEN_BAND = 1.25
"""How far beyond its one edge the first or last band's typical survey lies."""
_RARE = 0.02

_FAR_UNDER = 0.4
"""Of the target."""


@dataclass(frozen=True)
class Review:
    """The table fixed at signing. Row y holds the goals or floors that the survey of year y sets for y + 1.

    A row has a value for each band of survey results: under ``edges[0]``, from each edge to the next, and
    from the last edge up. ``missed_goals[y]`` and ``missed_floors[y]`` stand if there is no survey.
    """

    share: float
    edges: list[float]
    goals: list[list[float]]
    floors: list[list[float]]
    missed_goals: list[float]
    missed_floors: list[float]

    def look_up(self, row: Sequence[float], survey: float | Floats) -> Floats:
        # A result typed as the edge itself, in other units, belongs above it.
        band = np.searchsorted(self.edges, np.multiply(survey, 1 + 1e-9), side="right")
        return np.asarray(np.array(row)[band])

    def read(self, year: int, survey: float | None) -> tuple[float, float]:
        """The goal and floor that the survey of ``year`` sets for the next."""
        if survey is None:
            return self.missed_goals[year], self.missed_floors[year]
        return float(self.look_up(self.goals[year], survey)), float(self.look_up(self.floors[year], survey))


def follow_table(
    futures: Futures, review: Review, first: Sequence[float], rows: Sequence[Sequence[float]]
) -> list[Year]:
    """The years whose weights are known, ``first``, then one for each of ``rows``, set by the last survey."""
    years: list[Year] = []
    for year in range(len(first) + len(rows)):
        known = year < len(first)
        goal = first[year] if known else review.look_up(rows[year - len(first)], years[-1].survey)
        years.append(Year(futures, year, years[-1].end if years else futures.states.biomass, goal))
    return years


def regression(survey: Floats, biomass: Floats) -> tuple[Callable[[Floats], Floats], float]:
    """The biomass that a survey predicts, by regressing ln B on ln(survey), and the log-SD about it."""
    x, y = np.log(np.maximum(survey, 1e-9)), np.log(np.maximum(biomass, 1e-9))
    x_mean, y_mean = x.mean(), y.mean()
    slope = float(np.mean((x - x_mean) * (y - y_mean)) / max(float(x.var()), 1e-12))
    spread = math.sqrt(max(0.0, float(y.var() - slope**2 * x.var())))
    return lambda seen: np.exp(y_mean + slope * (np.log(np.maximum(seen, 1e-9)) - x_mean)), spread


def follow_rule(futures: Futures, years: int, share: float) -> list[Year]:
    """The rule itself, with no table: the next goal is ``share`` times the predicted biomass."""
    biomass = futures.states.biomass
    run = [Year(futures, 0, biomass, share * float(np.median(biomass)))]
    for year in range(1, years):
        last = run[-1]
        run.append(Year(futures, year, last.end, share * regression(last.survey, last.end)[0](last.survey)))
    return run


def _least_share(reaches: Callable[[float], bool], low: float, high: float, halvings: int) -> float:
    for _ in range(halvings):
        middle = math.sqrt(low * high)
        low, high = (low, middle) if reaches(middle) else (middle, high)
    return high


def _survey_edges(run: list[Year], unit: float) -> list[float]:
    """Round figures, in ``unit``s of density, that span the likely survey results of every year."""
    low, high = np.quantile([year.survey for year in run[:-1]], [_RARE, 1 - _RARE]) / unit
    figures = [figure * 10.0**power for power in range(-1, 7) for figure in _ROUND_FIGURES]
    inside = [figure for figure in figures if low / _OPEN_BAND <= figure <= high * _OPEN_BAND]
    return [figure * unit for figure in inside[-_MOST_EDGES:] or [min(figures, key=lambda f: abs(f - high))]]


def _tabulated(
    futures: Futures, years: int, first: float, share: float, edges: list[float], rounding: Rounding
) -> tuple[list[Year], list[list[float]]]:
    """The rule as a table of goals, each year's row fitted to the futures that the earlier rows leave."""
    bounds = np.array([edges[0] / _OPEN_BAND**2, *edges, edges[-1] * _OPEN_BAND**2])
    typical = np.sqrt(bounds[:-1] * bounds[1:])
    run, rows = [Year(futures, 0, futures.states.biomass, first)], []
    for year in range(1, years):
        last = run[-1]
        rows.append([rounding.goal(share * float(b)) for b in regression(last.survey, last.end)[0](typical)])
        run.append(Year(futures, year, last.end, np.take(rows[-1], np.searchsorted(edges, last.survey))))
    return run, rows


def _unsurveyed(futures: Futures, years: int, first: float, share: float, rounding: Rounding) -> list[Year]:
    """With no survey, the best prediction of each year's biomass is the median of all the futures."""
    run = [Year(futures, 0, futures.states.biomass, first)]
    for year in range(1, years):
        run.append(Year(futures, year, run[-1].end, rounding.goal(share * float(np.median(run[-1].end)))))
    return run


def solve_review(
    futures: Futures,
    aim: Aim,
    rounding: Rounding = EXACT,
    density_unit: float = 1.0,
    first_goal: float | None = None,
) -> tuple[Review, list[Year]]:
    """The table with the least share that gives the attainable chance, and the futures that follow it.

    The chance is that of the table as printed, bands and rounding included. A ``first_goal`` sets the
    share instead. The contract must be of two years or more.
    """
    start = float(np.median(futures.states.biomass))
    best = chance_under(all_out(futures, aim.years), aim.target)
    wanted = attainable(best, aim.confidence)
    solved = first_goal is None and not is_hopeless(best, aim.confidence)

    def enough(run: list[Year]) -> bool:
        return chance_under(run, aim.target) >= wanted

    def table(share: float) -> tuple[list[Year], list[list[float]]]:
        first = rounding.goal(share * start) if first_goal is None else first_goal
        return _tabulated(futures, aim.years, first, share, edges, rounding)

    share = futures.fishery.catchable if first_goal is None else first_goal / start
    if solved:
        share = _least_share(
            lambda h: enough(follow_rule(futures, aim.years, h)), _LEAST_SHARE, _MOST_SHARE, _HALVINGS
        )
    edges = _survey_edges(follow_rule(futures, aim.years, share), density_unit)
    if solved:
        high = 1.5 * share if enough(table(1.5 * share)[0]) else _MOST_SHARE
        share = _least_share(lambda h: enough(table(h)[0]), share / 1.5, high, _HALVINGS)
    run, goals = table(share)
    missed = _unsurveyed(futures, aim.years, float(run[0].goal), share, rounding)
    idle = max(1, sum(edge <= _FAR_UNDER * aim.target for edge in edges))
    review = Review(
        share,
        edges,
        goals,
        [_row_of_floors(year, row, idle, rounding) for year, row in zip(run[1:], goals, strict=True)],
        [float(year.goal) for year in missed[1:]],
        [rounding.floor(floor) for floor in floors(missed[1:])],
    )
    return review, run


def _row_of_floors(year: Year, goals: list[float], idle: int, rounding: Rounding) -> list[float]:
    """One share of each goal, but none in the ``idle`` lowest bands.

    Those take in a lake that has winterkilled, or is already far under its target.
    """
    shares, bound = year.landable / np.maximum(year.goal, 1e-12), np.isin(year.goal, goals[idle:])
    share = float(np.quantile(shares[bound], FLOOR_RISK)) if bound.any() else 0.0
    return [0.0 if band < idle else rounding.floor(share * goal) for band, goal in enumerate(goals)]
