"""A stock's possible futures, and one year of fishing in each of them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from carpdesk.models.dynamics import FALL_TIME, SPRING_SHARE, SPRING_TIME, Floats
from carpdesk.models.stock_model import States

REVIEW_CV = 0.2
"""The CV that a review's survey is taken to state."""


@dataclass(frozen=True)
class Fishery:
    """How a year's goal is pursued. No season takes more than the share ``catchable`` of the stock."""

    catchable: float = 0.5
    underharvest: float = 0.2
    spring_share: float = SPRING_SHARE
    spring_time: float = SPRING_TIME
    fall_time: float = FALL_TIME


@dataclass(frozen=True, eq=False)
class _Luck:
    """One year of each future. Over each of its three legs, B becomes gain·B / (1 + crowding·B).

    That is the exact Schaefer step, times exp(σ·√Δ·z). A search steps through the same year hundreds of
    times, so the exponentials are taken once.
    """

    gains: Floats
    crowdings: Floats
    landed: Floats
    survey_z: Floats

    def grown(self, leg: int, biomass: Floats) -> Floats:
        return np.asarray(self.gains[leg] * biomass / (1 + self.crowdings[leg] * biomass))


@dataclass(frozen=True, eq=False)
class Futures:
    """``states`` stand ``elapsed`` of the way through year 0. The seed alone sets each year's luck."""

    states: States
    fishery: Fishery = field(default_factory=Fishery)
    seed: int = 1
    elapsed: float = 0.0
    _luck: dict[int, _Luck] = field(default_factory=dict, init=False, repr=False)

    def __len__(self) -> int:
        return len(self.states.biomass)

    def times(self, year: int) -> Floats:
        """The year's start, spring, fall and end, as parts of it. What is already past happens at once."""
        times = [0.0, self.fishery.spring_time, self.fishery.fall_time, 1.0]
        return np.maximum(times, self.elapsed if year == 0 else 0.0)

    def spring_share(self, year: int) -> float:
        return 0.0 if year == 0 and self.elapsed > self.fishery.spring_time else self.fishery.spring_share

    def luck(self, year: int) -> _Luck:
        if year not in self._luck:
            rng, states = np.random.default_rng([self.seed, year]), self.states
            legs = np.diff(self.times(year))[:, None]
            growth = np.exp(states.r * legs)
            self._luck[year] = _Luck(
                growth * np.exp(states.sigma * np.sqrt(legs) * rng.standard_normal((3, len(self)))),
                (growth - 1) / states.k,
                1 - self.fishery.underharvest * rng.random((2, len(self))),
                rng.standard_normal(len(self)),
            )
        return self._luck[year]

    def survey_error(self, cv: float, z: Floats) -> Floats:
        """The factor by which a survey misses: its stated CV, and τ beyond that."""
        return np.asarray(np.exp(np.sqrt(math.log1p(cv**2) + self.states.tau**2) * z))

    @cached_property
    def in_full(self) -> Futures:
        """The same luck, with no landing short of what is pursued."""
        return replace(self, fishery=replace(self.fishery, underharvest=0.0))

    def with_states(self, **values: ArrayLike) -> Futures:
        """The same luck, with some of the states set to other values."""
        arrays = {name: np.broadcast_to(value, len(self)) for name, value in values.items()}
        return replace(self, states=replace(self.states, **arrays))


class Year:
    """One year of every future, pursuing ``goal``. A season lands min(share·goal·(1 − ε), catchable·B)."""

    def __init__(self, futures: Futures, year: int, biomass: Floats, goal: float | Floats) -> None:
        self._futures, self._luck = futures, futures.luck(year)
        luck, catchable, share = self._luck, futures.fishery.catchable, futures.spring_share(year)
        self.goal, self.start, self._shares = goal, biomass, (share, 1 - share)
        self.spring = luck.grown(0, biomass)
        self.after_spring = self.spring - np.minimum(share * goal * luck.landed[0], catchable * self.spring)
        self.fall = luck.grown(1, self.after_spring)
        self.after_fall = self.fall - np.minimum((1 - share) * goal * luck.landed[1], catchable * self.fall)
        self.end = luck.grown(2, self.after_fall)

    @property
    def landed(self) -> Floats:
        return np.asarray(self.spring - self.after_spring + self.fall - self.after_fall)

    @cached_property
    def landable(self) -> Floats:
        """What was there to be caught of the goal: Σ min(share·goal, catchable·B)."""
        catchable, (spring, fall) = self._futures.fishery.catchable, self._shares
        return np.asarray(
            np.minimum(spring * self.goal, catchable * self.spring)
            + np.minimum(fall * self.goal, catchable * self.fall)
        )

    @cached_property
    def survey(self) -> Floats:
        """What a survey just after the spring season would report."""
        return np.asarray(self.after_spring * self._futures.survey_error(REVIEW_CV, self._luck.survey_z))


def pursue(futures: Futures, goals: Iterable[float | Floats]) -> list[Year]:
    """A year for each of ``goals``, which are set beforehand."""
    years: list[Year] = []
    for year, goal in enumerate(goals):
        years.append(Year(futures, year, years[-1].end if years else futures.states.biomass, goal))
    return years


def chance_under(years: list[Year], target: float) -> float:
    """The share of futures that end at or under the target."""
    return float(np.mean(years[-1].end <= target))
