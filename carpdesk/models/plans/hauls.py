"""A contract for so many hauls a year.

A haul takes the share 1 − e^−F of the stock then present, with F = exp(μ + ω·z)·g. The year's luck z is
standard normal and shared by its hauls. The haul's own luck g is gamma, with mean 1 and shape k.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import digamma, polygamma

from carpdesk.models.dynamics import Floats
from carpdesk.models.plans.futures import Futures
from carpdesk.models.stock_model import LogNormal

_OWN_STREAM = 1
"""Keeps the hauls' luck apart from the stock's, which has the same seed."""


@dataclass(frozen=True)
class Luck:
    """k and ω, from Iowa's commercial log, and the most of the stock that one season takes."""

    shape: float = 0.8
    year_sd: float = 0.8
    most_in_a_season: float = 0.9


def seine_prior(area_ha: float) -> LogNormal:
    """e^μ of a large seine, before a lake's own hauls are seen. Rough: it is from six Iowa lakes."""
    return LogNormal(0.04 * (area_ha / 300) ** -0.7, 0.8)


def year_levels(means: Floats, counts: Floats, luck: Luck) -> tuple[Floats, Floats]:
    """A year of n hauls with mean F̄ gives ln F̄ − ψ(nk) + ln(nk), normal about μ with variance ω² + ψ′(nk)."""
    shapes = counts * luck.shape
    levels = np.log(means) + (np.log(shapes) - digamma(shapes))[:, None]
    return levels, np.asarray(luck.year_sd**2 + polygamma(1, shapes))


def learn(levels: Floats, variances: Floats, prior_mean: ArrayLike, prior_sd: float) -> tuple[Floats, float]:
    """The normal posterior of μ for each history: its means and SD. ``levels`` are by (year, history)."""
    precision = prior_sd**-2 + float((1 / variances).sum())
    weighed = np.asarray(prior_mean) / prior_sd**2 + (levels / variances[:, None]).sum(axis=0)
    return np.asarray(weighed / precision), precision**-0.5


@dataclass(frozen=True, eq=False)
class HauledYear:
    """The biomass of every future through one year."""

    start: Floats
    spring: Floats
    after_spring: Floats
    fall: Floats
    after_fall: Floats
    end: Floats

    @property
    def landed(self) -> Floats:
        return np.asarray(self.spring - self.after_spring + self.fall - self.after_fall)


@dataclass(frozen=True, eq=False)
class HaulFutures:
    """Futures with a μ each. One more haul leaves the luck of the others as it was, so it never does harm."""

    futures: Futures
    mu: Floats
    luck: Luck = field(default_factory=Luck)
    _years: dict[int, tuple[np.random.Generator, Floats, list[Floats]]] = field(
        default_factory=dict, init=False, repr=False
    )

    def _fishing(self, year: int, hauls: int) -> Floats:
        """The total F of so many hauls, by (season, future)."""
        if year not in self._years:
            rng = np.random.default_rng([self.futures.seed, year, _OWN_STREAM])
            level = np.exp(self.mu + self.luck.year_sd * rng.standard_normal(len(self.mu)))
            self._years[year] = rng, level, []
        rng, level, drawn = self._years[year]
        while len(drawn) < hauls:
            drawn.append(rng.standard_gamma(self.luck.shape, len(level), np.float32))  # type: ignore[arg-type]
        share, totals = self.futures.spring_share(year), np.zeros((2, len(level)))
        for done, luck in enumerate(drawn[:hauls]):
            totals[int(in_spring(done + 1, share) == in_spring(done, share))] += luck
        return np.asarray(totals * level / self.luck.shape)

    def fish(self, hauls: Sequence[int], start: float | None = None) -> list[HauledYear]:
        """A year for each number of hauls, from each future's biomass or else from ``start``."""
        biomass, years = self.futures.states.biomass if start is None else np.full(len(self.mu), start), []
        for year, count in enumerate(hauls):
            growth = self.futures.luck(year)
            left = np.maximum(np.exp(-self._fishing(year, count)), 1 - self.luck.most_in_a_season)
            spring = growth.grown(0, biomass)
            fall = growth.grown(1, spring * left[0])
            end = growth.grown(2, fall * left[1])
            years.append(HauledYear(biomass, spring, spring * left[0], fall, fall * left[1], end))
            biomass = end
        return years

    def chances(self, hauls: Sequence[int], target: float, start: float | None = None) -> list[float]:
        """The share of futures at or under the target at the end of each year."""
        return [float(np.mean(year.end <= target)) for year in self.fish(hauls, start)]

    def least(
        self, years: int, target: float, confidence: float, most: int, start: float | None = None
    ) -> int | None:
        """The fewest hauls a year that give the chance; None if ``most`` do not."""
        found = bisect_left(
            range(most + 1), confidence, key=lambda hauls: self.chances([hauls] * years, target, start)[-1]
        )
        return found if found <= most else None

    def chance_of_landing(self, kg_ha: float, hauls: int) -> float:
        """In the first year."""
        return float(np.mean(self.fish([hauls])[0].landed >= kg_ha))


def in_spring(hauls: int, spring_share: float) -> int:
    return math.floor(hauls * spring_share + 0.5)
