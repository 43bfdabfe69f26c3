"""Scores for forecasts of surveys that have since been made."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import bdtr, log_ndtr, logsumexp, ndtr

from carpdesk.models.dynamics import Floats

_SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Guess:
    """What one method said of a survey. ``below`` is the chance that it gave to a lower result."""

    p10: float
    median: float
    p90: float
    below: float
    log_density: float

    @classmethod
    def of(
        cls,
        biomass: Floats,
        variance: Floats | float,
        seen: float,
        rng: np.random.Generator,
        censored: bool = False,
    ) -> "Guess":
        """The survey is lognormal about each draw of ``biomass``, with a log-``variance``.

        A ``censored`` one was only ``seen`` to be under that limit. It scores the chance of that, and is in
        any range that reaches so low.
        """
        logs, sd = np.log(np.maximum(biomass, 1e-9)), np.sqrt(np.maximum(variance, 1e-6))
        z = (math.log(seen) - logs) / sd
        scores = log_ndtr(z) if censored else -z * z / 2 - np.log(sd * math.sqrt(2 * math.pi))
        surveys, below = np.exp(logs + sd * rng.standard_normal(len(z))), float(ndtr(z).mean())
        p10, median, p90 = np.quantile(surveys, (0.1, 0.5, 0.9)).tolist()
        score = float(logsumexp(scores)) - math.log(len(z))
        return cls(p10, median, p90, min(below, 0.5) if censored else below, score)

    def holds(self, level: float) -> bool:
        return abs(self.below - 0.5) <= level / 2


class PointScores(NamedTuple):
    """With e = ln(guess / survey): mean |e|, exp(mean |e|), and exp(mean e) − 1."""

    mean_abs_log_error: float
    miss_factor: float
    bias: float


class RangeScores(NamedTuple):
    """How many surveys the 80% and 95% ranges held, and the mean log density given to their logarithms."""

    inside_80: int
    inside_95: int
    mean_log_density: float


def point_scores(guessed: Sequence[float], seen: Sequence[float]) -> PointScores:
    errors = np.array([math.log(guess / value) for guess, value in zip(guessed, seen, strict=True)])
    miss = float(np.abs(errors).mean())
    return PointScores(miss, math.exp(miss), math.expm1(errors.mean()))


def range_scores(guesses: Sequence[Guess]) -> RangeScores:
    return RangeScores(
        sum(guess.holds(0.8) for guess in guesses),
        sum(guess.holds(0.95) for guess in guesses),
        float(np.mean([guess.log_density for guess in guesses])),
    )


def held_too_seldom(held: int, surveys: int, level: float) -> bool:
    """A one-sided binomial test, at 5%, of ranges that should each hold with a chance of ``level``."""
    return bool(bdtr(held, surveys, level) < _SIGNIFICANCE)
