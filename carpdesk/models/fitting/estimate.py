"""The maximum-likelihood fit: automatic starts, the optimum, and its standard errors."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from carpdesk.errors import UserError
from carpdesk.findings import Step
from carpdesk.models.dynamics import MODELS, Floats, Growth, follow
from carpdesk.models.fitting._search import Flags, Optima, minimise
from carpdesk.models.fitting.inputs import Choice, FitData, Series
from carpdesk.models.fitting.likelihood import Likelihood
from carpdesk.progress import Progress, silent

STARTS = 8
_TRIALS_FOR_EACH_START = 150


class CannotFit(UserError):
    """The data cannot give this model's parameters at all."""

    def __init__(self, *args: object) -> None:
        ways_on = Step("Use the forecast instead", analysis="forecast"), Step("Add a survey", table="biomass")
        super().__init__(*args, steps=ways_on)


@dataclass(frozen=True, eq=False)
class Fit:
    """The best of the ``optima`` that the starts reached."""

    likelihood: Likelihood
    optima: Optima

    @property
    def _best(self) -> int:
        # Among starts that tie, prefer one that converged.
        return int(np.argmin(self.optima.objective - 1e-6 * self.optima.converged))

    @property
    def theta(self) -> Floats:
        return np.asarray(self.optima.theta[self._best])

    @property
    def objective(self) -> float:
        return float(self.optima.objective[self._best])

    @property
    def converged(self) -> bool:
        return bool(self.optima.converged[self._best])

    @property
    def growth(self) -> Growth:
        growth, _ = self.likelihood.growth(self.theta)
        return Growth(growth.model, float(growth.r), float(growth.k), float(growth.p))

    @property
    def b0(self) -> float:
        return float(self.likelihood.growth(self.theta)[1])

    @property
    def estimates(self) -> list[float]:
        """The value of each of the likelihood's parameters."""
        return [p.value(coded) for p, coded in zip(self.likelihood.parameters, self.theta, strict=True)]

    @property
    def at_bound(self) -> Flags:
        room: Floats = np.minimum(self.theta - self.likelihood.lower, self.likelihood.upper - self.theta)
        return room < 1e-3

    @property
    def nll(self) -> float:
        return self.likelihood.nll(self.theta)

    @property
    def aic(self) -> float:
        return 2 * self.nll + 2 * len(self.theta)

    @property
    def aicc(self) -> float:
        """AIC + 2k(k + 1)/(n − k − 1); NaN unless n > k + 1."""
        k, n = len(self.theta), self.likelihood.count
        return self.aic + 2 * k * (k + 1) / (n - k - 1) if n > k + 1 else math.nan

    def catchability(self, series: Series) -> float:
        """The q of an index; 1 for biomass estimates."""
        pairs = zip(self.likelihood.parameters, self.estimates, strict=True)
        return next(
            (q for parameter, q in pairs if parameter.name == "q" and parameter.series is series), 1.0
        )

    def biomass(self, times: ArrayLike, theta: Floats | None = None) -> Floats:
        """Biomass at ``times`` (the last axis), under the estimates or under other sets of parameters."""
        likelihood = self.likelihood
        plan = likelihood.stock.schedule(likelihood.choice.timing, times)
        return follow(*likelihood.growth(self.theta if theta is None else theta), plan)

    @cached_property
    def covariance(self) -> Floats:
        """Of theta, from the Hessian. NaN for a parameter at a bound, and for all if there is no peak."""
        size, h = len(self.theta), 2e-5
        free = np.flatnonzero(~self.at_bound)
        steps = h * np.eye(size)[free]
        corners = np.array([a * steps[:, None] + b * steps for a, b in ((1, 1), (1, -1), (-1, 1), (-1, -1))])
        values = self.likelihood.objective(self.theta + corners)
        covariance = np.full((size, size), np.nan)
        if np.isfinite(values).all():
            hessian = (values[0] - values[1] - values[2] + values[3]) / (4 * h**2)
            if np.all(np.linalg.eigvalsh(hessian) > 1e-4):
                covariance[np.ix_(free, free)] = np.linalg.inv(hessian)
        return covariance

    @property
    def standard_errors(self) -> list[float]:
        """Of ``estimates``, by the delta method."""
        sds = np.sqrt(np.diag(self.covariance))
        return [
            float(sd * (value + parameter.stated**2 / value)) if value else math.nan
            for parameter, value, sd in zip(self.likelihood.parameters, self.estimates, sds, strict=True)
        ]


def starting_values(likelihood: Likelihood) -> Floats:
    """The best of many trial sets within each of several bands of r, so that the starts lie far apart."""
    lower, upper = (bound[: likelihood.stock_columns] for bound in (likelihood.lower, likelihood.upper))
    low, high = (0.2, 10.0) if likelihood.has_biomass else (1.0, 100.0)
    sizes = (low * likelihood.scale, high * likelihood.scale)
    ranges = {"r": (0.02, 1.5), "k": sizes, "p": (0.3, 3.0), "b0": sizes}
    first, last = np.log([ranges[name] for name in likelihood.column]).T
    shares = np.random.default_rng(0).random((STARTS, _TRIALS_FOR_EACH_START, len(first)))
    shares[:, :, 0] = (shares[:, :, 0] + np.arange(STARTS)[:, None]) / STARTS
    trials = first + shares * (last - first)
    # A fifth of the trials range over all that is allowed, for a stock that is far from the usual.
    trials[:, ::5, 1:] = (lower + shares[:, ::5] * (upper - lower))[:, :, 1:]
    theta = likelihood.completed(trials.reshape(-1, len(first))).reshape(STARTS, _TRIALS_FOR_EACH_START, -1)
    return np.asarray(theta[np.arange(STARTS), likelihood.objective(theta).argmin(axis=1)])


def fit(stock: FitData, choice: Choice, progress: Progress = silent, *, roughly: bool = False) -> Fit:
    """Fit a model from several starts. Raises CannotFit, with the reason, if there can be no answer.

    ``roughly`` uses half the starts and stops within a hundredth of a standard error.
    """
    if not stock.catches.any() and all(series.kind == "index" for series in stock.series):
        raise CannotFit(
            "An index alone cannot give the size of a stock unless harvest is recorded in the same years. "
            "Add the harvest, or a biomass estimate."
        )
    likelihood = Likelihood(stock, choice)
    if likelihood.spare_observations < 1:
        needed = likelihood.count - likelihood.spare_observations + 1
        cure = "Add" if choice.model == "exponential" else "Choose a simpler model, or add"
        raise CannotFit(
            f"The {MODELS[choice.model]} model needs at least {needed} observations on different dates, and "
            f"there {'is' if likelihood.count == 1 else 'are'} {likelihood.count}. {cure} more surveys."
        )
    if np.ptp(np.floor(stock.times) if choice.timing == "annual" else stock.times) == 0:
        raise CannotFit(
            "The observations are all on one date, so they show no growth. Add another year's survey."
        )
    starts, tolerance = starting_values(likelihood)[:: 1 + roughly], 1e-5 if roughly else 1e-10
    optima = minimise(likelihood, starts, tolerance=tolerance, progress=progress)
    if not np.isfinite(optima.objective).any():
        raise CannotFit(
            "No stock of a plausible size could have supplied the recorded harvest. Check the lake's area "
            "and the units of the harvest and the biomass."
        )
    return Fit(likelihood, optima)
