"""What a number of hauls will land in a year, from the hauls of earlier years. It needs no biomass.

A haul lands exp(μ + ω·z)·g. The year's luck z is standard normal, and shared by its hauls. The haul's own, g,
is gamma with mean 1 and shape k. The prior on μ is flat, and the hauls do not deplete the stock.
"""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import digamma, gammainc, polygamma

from carpdesk.models.dynamics import Floats

HAUL_SHAPE = 0.8
"""k, from hauls within a lake and year in Iowa's catch records."""
YEAR_SD = 0.8
"""ω, calibrated on the same records."""
_Z = np.linspace(-6, 6, 241)
_WEIGHTS = np.exp(-(_Z**2) / 2) / np.exp(-(_Z**2) / 2).sum()


def year_level(mean: ArrayLike, count: ArrayLike, shape: float, year_sd: float) -> tuple[Floats, Floats]:
    """What a year of n hauls says of μ: ln(mean) − ψ(nk) + ln(nk), with variance ω² + ψ′(nk)."""
    shapes = shape * np.asarray(count, float)
    return np.log(mean) - digamma(shapes) + np.log(shapes), year_sd**2 + polygamma(1, shapes)


def landing_quantiles(means: Floats, counts: Floats, hauls: float, chances: tuple[float, ...]) -> list[float]:
    """Points of the total of ``hauls`` hauls. Each earlier year has a mean haul above 0, and their count."""
    values, variances = year_level(means, counts, HAUL_SHAPE, YEAR_SD)
    precision = float(np.sum(1 / variances))
    centre = float(np.sum(values / variances)) / precision
    luck = math.sqrt(1 / precision + YEAR_SD**2) * _Z

    def excess(log_total: float, chance: float) -> float:
        return float(_WEIGHTS @ gammainc(hauls * HAUL_SHAPE, HAUL_SHAPE * np.exp(log_total - luck))) - chance

    return [math.exp(centre + brentq(excess, -40, 40, (chance,), xtol=1e-6)) for chance in chances]
