"""The likelihood of a stock's observations (Colvin et al. 2012), for many sets of parameters at once.

Biomass with SDs s is normal, with variance s² + σ². An index with CVs is lognormal, with log-SD = CV.
Observations with neither are lognormal, with one σ for each series. A set of parameters, ``theta``, is
the last axis of an array and holds logarithms, so that the units of catch and index change nothing.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from carpdesk.models.dynamics import Floats, Growth, follow
from carpdesk.models.fitting.inputs import Choice, FitData, Series

R_RANGE = (0.001, 3.0)
P_RANGE = (0.05, 10.0)
LOG_SD_RANGE = (0.01, 3.0)
ASSUMED_CV = 0.3
FEWEST_FOR_SIGMA = 4
"""A curve can pass exactly through fewer points than this, where an estimated σ would fall to zero."""
_LEAST_LEFT = 0.01
"""The search is turned back where the last harvest leaves about this share of its own weight."""


@dataclass(frozen=True)
class Parameter:
    """An element of theta, with its bounds there.

    Scatter σ beyond stated errors is held as ½·ln(σ² + ``stated``²), so that σ = 0 is an ordinary bound.
    """

    name: str
    lower: float
    upper: float
    series: Series | None = None
    stated: float = 0.0

    def value(self, coded: float) -> float:
        if not self.stated:
            return math.exp(coded)
        return self.stated * math.sqrt(max(math.expm1(2 * (coded - self.lower)), 0.0))


def _bounded(name: str, lower: float, upper: float, series: Series | None = None) -> Parameter:
    return Parameter(name, math.log(lower), math.log(upper), series)


class Likelihood:
    """One model against one stock. Arrays of observations run series by series, as ``FitData.times`` does."""

    def __init__(self, stock: FitData, choice: Choice) -> None:
        self.stock, self.choice = stock, choice
        self.count = len(stock.times)
        ends = np.cumsum([len(series.times) for series in stock.series])
        self.rows = {s: np.arange(end - len(s.times), end) for s, end in zip(stock.series, ends, strict=True)}
        biomass = [series.values.max() for series in stock.series if series.kind == "biomass"]
        self.has_biomass = bool(biomass)
        self.scale = float(max(biomass) if biomass else stock.yearly_catches.max())
        self.parameters = self._stock_parameters()
        self.stock_columns = len(self.parameters)
        self.column = {parameter.name: column for column, parameter in enumerate(self.parameters)}

        self.logged = np.ones(self.count, dtype=bool)
        self.assumed_cvs: dict[Series, float] = {}
        self._variance = np.zeros(self.count)
        self._rows_of: list[NDArray[np.intp]] = []
        for series in stock.series:
            if series.kind == "index":
                typical = float(np.median(series.values)) / self.scale
                self._add(_bounded("q", typical * 1e-6, typical * 1e6, series), self.rows[series])
        self.q_columns = slice(self.stock_columns, len(self.parameters))
        for series in stock.series:
            self._add_errors(series)
        self.sigma_columns = slice(self.q_columns.stop, len(self.parameters))
        self._applies = np.zeros((len(self.parameters), self.count))
        for column, rows in enumerate(self._rows_of, self.stock_columns):
            self._applies[column, rows] = 1

        self.lower = np.array([parameter.lower for parameter in self.parameters])
        self.upper = np.array([parameter.upper for parameter in self.parameters])
        self.observed = self.on_error_scale(np.concatenate([series.values for series in stock.series]))
        self._sds = np.concatenate([series.sds for series in stock.series])
        self._plan = stock.schedule(choice.timing, [*stock.times, self._harvest_end()])
        last = stock.catches[-1:] if choice.timing == "pulsed" else stock.yearly_catches[-1:]
        self._least_left = _LEAST_LEFT * float(last.sum())

    def _stock_parameters(self) -> list[Parameter]:
        choice = self.choice
        largest = 100 * max(self.scale, self.stock.yearly_catches.max()) * (1 if self.has_biomass else 10)
        ranges = {
            "r": R_RANGE,
            "k": (self.scale / 100, largest),
            "p": P_RANGE,
            "b0": (self.scale / 1e4, largest),
        }
        for name, prior in choice.priors.items():
            ranges[name] = min(ranges[name][0], prior.median / 3), max(ranges[name][1], prior.median * 3)
        has = {
            "k": choice.model != "exponential",
            "p": choice.model == "pella-tomlinson",
            "b0": not choice.b0_is_k,
        }
        return [_bounded(name, *limits) for name, limits in ranges.items() if has.get(name, True)]

    def _add(self, parameter: Parameter, rows: NDArray[np.intp]) -> None:
        self.parameters.append(parameter)
        self._rows_of.append(rows)

    def _add_errors(self, series: Series) -> None:
        rows, known = self.rows[series], series.sds > 0
        cvs = series.sds[known] / series.values[known]
        if known.any():
            normal = series.kind == "biomass"
            sds = series.sds[known] if normal else cvs
            self.logged[rows[known]] = not normal
            self._variance[rows[known]] = sds**2
            if normal or self.choice.extra_index_error:
                stated = float(np.mean(sds**-2.0) ** -0.5)
                largest = math.hypot(stated, LOG_SD_RANGE[1] * (self.scale if normal else 1))
                self._variance[rows[known]] -= stated**2
                self._add(
                    Parameter("sigma", math.log(stated), math.log(largest), series, stated), rows[known]
                )
        unknown = rows[~known]
        if len(unknown) >= FEWEST_FOR_SIGMA or len(unknown) == self.count:
            self._add(_bounded("sigma", *LOG_SD_RANGE, series), unknown)
        elif len(unknown):
            self.assumed_cvs[series] = float(cvs.max(initial=ASSUMED_CV))
            self._variance[unknown] = self.assumed_cvs[series] ** 2

    def _harvest_end(self) -> float:
        last = float(self.stock.harvest_times.max(initial=self.stock.start))
        return last if self.choice.timing == "pulsed" else math.floor(last) + 1.0

    @property
    def spare_observations(self) -> int:
        """Observations and priors beyond one for each parameter of the curve (all but the σs)."""
        return self.count + len(self.choice.priors) - self.q_columns.stop

    def on_error_scale(self, values: Floats) -> Floats:
        return np.where(self.logged, np.log(values), values)

    def growth(self, theta: Floats) -> tuple[Growth, Floats]:
        """The model and B₀ of each set of parameters."""
        values = {name: np.exp(theta[..., column]) for name, column in self.column.items()}
        growth = Growth(self.choice.model, values["r"], values.get("k", np.inf), values.get("p", 1.0))
        return growth, values["k" if self.choice.b0_is_k else "b0"]

    def _errors(self, theta: Floats, observed: Floats | None) -> tuple[Floats, Floats, Floats]:
        biomass = follow(*self.growth(theta), self._plan)
        q, sigma = self.q_columns, self.sigma_columns
        fitted = self.on_error_scale(biomass[..., :-1]) + theta[..., q] @ self._applies[q]
        variance = self._variance + np.exp(2 * theta[..., sigma]) @ self._applies[sigma]
        return (self.observed if observed is None else observed) - fitted, variance, biomass[..., -1]

    def errors(self, theta: Floats) -> tuple[Floats, Floats]:
        """Each observation's residual and SD, as logarithms where it is ``logged``."""
        residuals, variance, _ = self._errors(theta, None)
        return residuals, np.sqrt(variance)

    def nll(self, theta: Floats) -> float:
        """The negative log-likelihood of one set, with constants; of the logarithms where ``logged``."""
        residuals, sds = self.errors(theta)
        return float(np.sum((residuals / sds) ** 2 / 2 + np.log(sds * math.sqrt(2 * math.pi))))

    def empties_the_lake(self, theta: Floats) -> bool:
        """Whether one set of parameters only just supplies the recorded harvest."""
        return bool(self._errors(theta, None)[2] < 10 * self._least_left)

    def terms(self, theta: Floats, observed: Floats | None = None) -> tuple[Floats, Floats]:
        """Residuals and log-SDs of what the search minimises, Σ ½(residual/SD)² + ln SD.

        After the observations come the priors, and a term that vanishes unless the last harvest all but
        empties the lake. Parameters under which a catch is impossible give NaN. ``observed`` stands in for
        the stock's own observations.
        """
        residuals, variance, left = self._errors(theta, observed)
        more = [
            (math.log(prior.median) - theta[..., self.column[name]]) / prior.log_sd
            for name, prior in self.choice.priors.items()
        ]
        more.append(5 * np.exp(-left / self._least_left) if self._least_left else 0 * left)
        extra = np.stack(more, axis=-1)
        log_sds = np.concatenate([np.log(variance) / 2, np.zeros_like(extra)], axis=-1)
        return np.concatenate([residuals, extra], axis=-1), log_sds

    @np.errstate(all="ignore")
    def objective(self, theta: Floats, observed: Floats | None = None) -> Floats:
        """What the search minimises; infinite where a catch is impossible."""
        residuals, log_sds = self.terms(theta, observed)
        total = np.sum((residuals * np.exp(-log_sds)) ** 2 / 2 + log_sds, axis=-1)
        return np.where(np.isnan(total), np.inf, total)

    @np.errstate(all="ignore")
    def completed(self, stock_theta: Floats) -> Floats:
        """Whole sets from values of r, K, p and B₀ alone, each with the qs and σs that about suit it."""
        theta = np.concatenate(
            [stock_theta, np.tile(self.lower, (len(stock_theta), 1))[:, self.stock_columns :]], 1
        )
        residuals, _, _ = self._errors(theta, None)
        q, sigma = self._applies[self.q_columns], self._applies[self.sigma_columns]
        shift = residuals @ q.T / q.sum(axis=1)
        theta[:, self.q_columns] += shift
        scatter = ((residuals - shift @ q) ** 2 - self._variance) @ sigma.T / sigma.sum(axis=1)
        theta[:, self.sigma_columns] = np.log(np.maximum(scatter, 0)) / 2
        return np.asarray(np.fmin(np.fmax(theta, self.lower), self.upper))

    @np.errstate(all="ignore")
    def log_marginal(self, theta: Floats) -> Floats:
        """The log-likelihood, less constants, with each ln q integrated out under a flat prior.

        The qs in ``theta`` make no difference. It is −∞ where a catch is impossible.

        Biomass is lognormal here too. A stated SD grows with its estimate, so normal errors give the
        estimates that happened to fall low the most weight, and the odds of a quota would be too good.
        """
        residuals, variance, left = self._errors(theta, None)
        if (normal := ~self.logged).any():
            seen, stated = self.observed[normal], self._sds[normal] ** 2
            residuals[..., normal] = -np.log1p(-residuals[..., normal] / seen)
            extra = (variance[..., normal] - stated) / np.mean(seen) ** 2
            variance[..., normal] = np.log1p(stated / seen**2) + extra
        q = self._applies[self.q_columns]
        weights = 1 / variance
        precision = weights @ q.T
        residuals -= ((residuals * weights) @ q.T / precision) @ q
        total = np.sum(residuals**2 * weights + np.log(variance), axis=-1) + np.log(precision).sum(axis=-1)
        return np.where(np.isnan(total + left), -np.inf, -total / 2)
