"""A rough density from a catch rate, and how well such a relation predicts a lake that it has not seen."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from carpdesk.errors import UserError
from carpdesk.models.cpue import calibrate
from carpdesk.models.dynamics import Floats
from carpdesk.models.intervals import Z95, Estimate
from carpdesk.models.stock_model import Priors


@dataclass(frozen=True)
class Equation:
    """density = intercept + coefficient · rate^rate_power · area^area_power; ``log_sd`` is its error."""

    coefficient: float
    rate_power: float
    area_power: float
    intercept: float
    log_sd: float

    def at(self, rate: float, area: float) -> float:
        return self.intercept + self.coefficient * math.pow(rate, self.rate_power) * math.pow(
            area, self.area_power
        )


IOWA = Equation(371.0, 1.0, -0.875, 0.0, 0.75)
"""Common carp per ha, from fish an hour and ha: 14 lake-years of Simonson and Weber's boat electrofishing."""


def lognormal(median: float, log_sd: float) -> Estimate:
    """Its ``se`` is the one for which ln(1 + (se/value)²) is the log-variance, as the models read it."""
    reach = math.exp(Z95 * log_sd)
    return Estimate(median, median * math.sqrt(math.expm1(log_sd**2)), median / reach, median * reach)


def drawn_in(median: float, log_sd: float) -> tuple[float, float]:
    """The median and log-SD of a biomass in kg/ha, once weighed against what lakes hold.

    Both are lognormal, so their logs are averaged by precision. The lakes and the error beyond ``log_sd``
    are those of the stock model, whose forecast from the same figure therefore agrees.
    """
    priors = Priors()
    of_lakes, of_figure = priors.k.log_sd**2 + priors.start.log_sd**2, log_sd**2 + priors.tau.median**2
    trust = of_lakes / (of_lakes + of_figure)
    return priors.k.median * math.pow(median / priors.k.median, trust), math.sqrt(trust * of_figure)


def chance_above(limit: float, median: float, log_sd: float) -> float:
    return float(special.ndtr(math.log(median / limit) / log_sd))


@dataclass(frozen=True)
class LeftOut:
    """Root-mean-square log errors on points left out: of the regression, and of the others' mean."""

    error: float
    error_of_mean: float


def left_out_errors(cpue: Floats, density: Floats, sets: Sequence[object], *, logs: bool) -> LeftOut | None:
    """Predict each set of points, such as a lake's, from the others. None if too few would be left.

    Straight lines are judged on the log scale too, since a quota is wrong by the ratio. One that falls to
    zero is read as a tenth of the least density fitted.
    """
    misses, misses_of_mean = np.empty(len(cpue)), np.empty(len(cpue))
    for name in set(sets):
        out = np.array([other == name for other in sets])
        try:
            fit = calibrate(cpue[~out], density[~out], logs=logs, least=3)
        except UserError:
            return None
        predicted = np.clip([fit.predict(x).value for x in cpue[out]], density[~out].min() / 10, 1e9)
        misses[out] = np.log(predicted / density[out])
        misses_of_mean[out] = np.log(density[~out]).mean() - np.log(density[out])
    return LeftOut(*(float(np.sqrt(np.mean(values**2))) for values in (misses, misses_of_mean)))
