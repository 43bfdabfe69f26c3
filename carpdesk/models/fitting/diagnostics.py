"""Statistics that show whether a fit can be trusted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import chdtrc

from carpdesk.models.dynamics import Floats
from carpdesk.models.fitting.estimate import CannotFit, Fit, fit
from carpdesk.models.fitting.inputs import Series
from carpdesk.progress import Progress, nth_part, silent

_FEWEST_YEARS_LEFT = 3


def standardised_residuals(fitted: Fit) -> dict[Series, Floats]:
    """(observed − fitted)/SD for each series, on the scale of its errors."""
    residuals, sds = fitted.likelihood.errors(fitted.theta)
    return {series: (residuals / sds)[rows] for series, rows in fitted.likelihood.rows.items()}


def runs_p_value(residuals: Floats) -> float:
    """The exact chance of so few runs of one sign, were the order random: the runs test."""
    signs = [residual > 0 for residual in residuals.tolist()]
    above, below = sum(signs), len(signs) - sum(signs)
    if not above or not below:
        return min(1.0, 2.0 ** (1 - len(signs)))

    def orders(runs: int) -> int:
        more, fewer = (runs + 1) // 2 - 1, runs // 2 - 1
        return sum(
            math.comb(above - 1, a) * math.comb(below - 1, b) for a, b in ((more, fewer), (fewer, more))
        )

    seen = 1 + sum(a != b for a, b in pairwise(signs))
    return sum(orders(runs) for runs in range(2, seen + 1)) / math.comb(len(signs), above)


def scatter_p_value(residuals: Floats) -> float:
    """The chance of so much scatter in an index, were its stated CVs the whole of its error (χ²)."""
    return float(chdtrc(len(residuals) - 1, residuals @ residuals))


@dataclass(frozen=True, eq=False)
class Peel:
    """A refit up to the end of ``last_year``, and the biomass then by it and by the whole fit."""

    last_year: int
    fit: Fit
    biomass: float
    biomass_by_all: float

    @property
    def change(self) -> float:
        return self.biomass / self.biomass_by_all - 1


def retrospective(fitted: Fit, most: int, progress: Progress = silent) -> list[Peel]:
    """Refits without the last year of observations, the last two, and so on, while three years remain."""
    stock, peels = fitted.likelihood.stock, []
    years = stock.years[_FEWEST_YEARS_LEFT - 1 : -1][::-1][:most]
    for done, year in enumerate(years):
        step = nth_part(progress, done, len(years))
        try:
            refit = fit(stock.before(year + 1), fitted.likelihood.choice, step, roughly=True)
        except CannotFit:
            break
        peels.append(
            Peel(year, refit, float(refit.biomass([year + 1])[0]), float(fitted.biomass([year + 1])[0]))
        )
    return peels


def mohns_rho(peels: Sequence[Peel]) -> float:
    """The mean relative change in final biomass over the peels (Mohn 1999); NaN if there are none."""
    return float(np.mean([peel.change for peel in peels])) if peels else math.nan
