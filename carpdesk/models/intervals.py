"""An estimate with its 95% interval, and the limits that several methods share."""

import math
from dataclasses import dataclass, replace

from scipy import special

Z95 = float(special.ndtri(0.975))
WIDTH_OF_95_INTERVAL_IN_SD = 3.92
"""Rounded, as those who publish limits round it."""


@dataclass(frozen=True)
class Estimate:
    """A value, its standard error and its 95% limits. NaN is "not known"; an infinite limit is "none"."""

    value: float
    se: float = math.nan
    lower: float = math.nan
    upper: float = math.nan

    def times(self, factor: float) -> "Estimate":
        """The estimate of a positive multiple."""
        return Estimate(self.value * factor, self.se * factor, self.lower * factor, self.upper * factor)


def t95(degrees_of_freedom: float) -> float:
    return float(special.stdtrit(degrees_of_freedom, 0.975))


def symmetric(value: float, se: float, quantile: float = Z95) -> Estimate:
    return Estimate(value, se, value - quantile * se, value + quantile * se)


def proportion(successes: float, trials: float) -> Estimate:
    """A share of 1, with the score interval of Wilson (1927)."""
    share = successes / trials
    variance = share * (1 - share) / trials
    shrink = 1 + Z95**2 / trials
    centre = (share + Z95**2 / (2 * trials)) / shrink
    half = Z95 * math.sqrt(variance + (Z95 / (2 * trials)) ** 2) / shrink
    return Estimate(
        share,
        math.sqrt(variance),
        0.0 if share == 0 else centre - half,
        1.0 if share == 1 else centre + half,
    )


def poisson_limits(count: float) -> tuple[float, float]:
    """The exact limits of the mean of a Poisson count (Garwood 1936)."""
    lower = float(special.gammaincinv(count, 0.025)) if count else 0.0
    return lower, float(special.gammaincinv(count + 1, 0.975))


def disagree(low: float, high: float, low_cv: float, high_cv: float) -> bool:
    """Whether two lognormal estimates of one thing differ at the 1% level, and by over half the smaller."""
    gap = math.log(high / low)
    return gap > max(math.log(1.5), 2.576 * math.sqrt(math.log1p(low_cv**2) + math.log1p(high_cv**2)))


def also_between(estimate: Estimate, low: float, high: float) -> Estimate:
    """With a second, independent doubt, which alone would put the 95% limits at ``low`` and ``high``."""
    value = estimate.value

    def reach(*limits: float) -> float:
        return math.exp(math.hypot(*(math.log(max(limit, 1e-9) / value) for limit in limits)))

    se = math.hypot(estimate.se, (high - low) / WIDTH_OF_95_INTERVAL_IN_SD)
    return Estimate(value, se, value / reach(estimate.lower, low), value * reach(estimate.upper, high))


def reaching(estimate: Estimate, other: float) -> Estimate:
    """With the spread of an even chance that a higher figure, as precise as this one, is the right one."""
    return replace(
        estimate,
        se=math.hypot(estimate.se, (other - estimate.value) / 2),
        upper=estimate.upper * other / estimate.value,
    )
