"""Total mortality from the numbers at age of fully recruited fish."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from carpdesk.errors import UserError
from carpdesk.models.dynamics import Floats
from carpdesk.models.intervals import Estimate, symmetric
from carpdesk.models.regression import StraightLine, straight_line

_FEWEST_IN_A_PLUS_GROUP = 5


@dataclass(frozen=True)
class ChapmanRobson:
    """``z`` is per year. Its SE has been multiplied by the root of ``overdispersion``."""

    survival: Estimate
    z: Estimate
    overdispersion: float


def catch_curve(ages: Floats, numbers: Floats, *, weighted: bool = False) -> StraightLine:
    """ln(number) against age, whose slope is −Z. Ages with no fish are skipped.

    ``weighted`` refits with the first line's values as weights (Maceina and Bettoli 1998), without the ages
    at which that line gives less than one fish.
    """
    ages, logs = ages[numbers > 0], np.log(numbers[numbers > 0])
    if len(ages) < 3:
        raise UserError(
            f"Mortality needs three or more ages from the first fully caught age on; there are {len(ages)}."
        )
    line = straight_line(ages, logs)
    weights = line.at(ages)
    used = weights > 0
    if weighted and used.sum() >= 3:
        line = straight_line(ages[used], logs[used], weights[used])
    if line.slope > -1e-12:
        raise UserError(
            "Numbers do not fall with age, so they give no mortality rate. Recruitment may be too uneven, or "
            "the first age too young."
        )
    return line


def catch_curve_z(line: StraightLine) -> Estimate:
    slope = line.coefficient(1)
    return Estimate(-slope.value, slope.se, -slope.upper, -slope.lower)


def chapman_robson(ages: Floats, numbers: Floats) -> ChapmanRobson:
    """S = T/(n + T − 1), with T the sum of ages counted from the first (Chapman and Robson 1960).

    Z has the bias correction of Hoenig et al. (1983), and its SE the overdispersion factor of Smith et al.
    (2012), which is never below 1. Needs fish of three ages, the first among them.
    """
    years = ages - ages[0]
    n, total = float(numbers.sum()), float(numbers @ years)
    survival = total / (n + total - 1)
    survival_se = math.sqrt(survival * (survival - (total - 1) / (n + total - 2)))
    z = -math.log(survival) - (n - 1) * (n - 2) / (n * (total + 1) * (n + total - 1))
    expected = numbers[0] * survival**years
    overdispersion = max(float(((numbers - expected) ** 2 / expected).sum()) / (len(ages) - 1), 1.0)
    z_se = -math.expm1(-z) * math.sqrt(overdispersion / (n * math.exp(-z)))
    return ChapmanRobson(symmetric(survival, survival_se), symmetric(z, z_se), overdispersion)


def cut_off_z(ages: Floats, numbers: Floats, last_age: float) -> Estimate:
    """Z where fish older than ``last_age`` were left out: maximum likelihood of the truncated geometric."""
    counts = _at_every_age(ages, numbers, last_age)
    years, n = np.arange(len(counts)), float(counts.sum())
    mean = float(counts @ years) / n
    z = float(optimize.brentq(lambda z: special.softmax(-z * years) @ years - mean, -30, 30))
    shares = special.softmax(-z * years)
    return symmetric(z, math.sqrt(_overdispersion(counts, shares) / (n * (shares @ (years - mean) ** 2))))


def plus_group_z(ages: Floats, numbers: Floats) -> Estimate:
    """Z where the last of ``ages`` holds m fish of that age or older: S = T/(n − m + T)."""
    counts = _at_every_age(ages, numbers, ages[-1])
    years = np.arange(len(counts))
    died, total = float(counts[:-1].sum()), float(counts @ years)
    survival = total / (died + total)
    shares = survival**years * np.where(years < years[-1], 1 - survival, 1)
    return symmetric(-math.log(survival), math.sqrt(_overdispersion(counts, shares) * (1 - survival) / total))


def looks_like_plus_group(ages: Floats, numbers: Floats) -> bool:
    """Whether the last age holds far more fish than the decline of the others leaves for one age.

    A mistake costs little, since fish of the oldest age are indeed "that age or older".
    """
    if len(ages) < 4 or numbers[-1] < _FEWEST_IN_A_PLUS_GROUP:
        return False
    z = cut_off_z(ages[:-1], numbers[:-1], ages[-1] - 1)
    years = np.arange(ages[-1] - ages[0])
    expected = numbers[:-1].sum() * special.softmax(-z.value * years)[-1] * math.exp(-z.value)
    doubt = math.hypot(1 / math.sqrt(numbers[-1]), z.se * len(years) / 2)
    return z.value > 0 and math.log(numbers[-1] / expected) > 2.33 * doubt


def _at_every_age(ages: Floats, numbers: Floats, last_age: float) -> Floats:
    return np.bincount((ages - ages[0]).astype(int), numbers, int(last_age - ages[0]) + 1).astype(float)


def _overdispersion(counts: Floats, shares: Floats) -> float:
    """Pearson's χ² over its degrees of freedom, and at least 1. Old ages that expect no fish are skipped."""
    expected = counts.sum() * shares
    used = expected >= 1
    misfit = float(((counts[used] - expected[used]) ** 2 / expected[used]).sum())
    return max(misfit / max(int(used.sum()) - 2, 1), 1.0)


def annual_mortality(z: Estimate) -> Estimate:
    """A = 1 − e^(−Z), the share that dies in a year."""
    value, lower, upper = (-math.expm1(-max(rate, 0.0)) for rate in (z.value, z.lower, z.upper))
    return Estimate(value, z.se * (1 - value), lower, upper)
