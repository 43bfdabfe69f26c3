"""The bias study of Colvin et al. (2012): simulate a stock under pulsed harvest, and fit it both ways."""

from dataclasses import dataclass

import numpy as np

from carpdesk.models.dynamics import Floats, Growth, Timing, project
from carpdesk.models.fitting._search import minimise
from carpdesk.models.fitting.estimate import starting_values
from carpdesk.models.fitting.inputs import Choice, FitData, Series
from carpdesk.models.fitting.likelihood import Likelihood
from carpdesk.models.reference_points import CONTINUOUS, SPRING_AND_FALL, reference_points
from carpdesk.progress import Progress, nth_part, silent

F_MULTIPLES = (0.5, 1.0, 1.5, 1.75)
TIMINGS: tuple[Timing, ...] = ("continuous", "pulsed")
_BIOMASS_AT, _INDEX_AT = 0.3, 0.7


@dataclass(frozen=True)
class Truth:
    """The simulated stock. ``b0`` is None where it is K, and ``q`` is None where no index is observed."""

    growth: Growth
    b0: float | None
    q: float | None

    @property
    def base_f(self) -> float:
        """The pulsed F_MSY, or r for the exponential model: what the levels of harvest are multiples of."""
        if self.growth.model == "exponential":
            return float(self.growth.r)
        return float(reference_points(self.growth, SPRING_AND_FALL).f_msy)


@dataclass(frozen=True, eq=False)
class Outcome:
    """``bias`` holds (estimate − truth)/truth of each replicate whose fit converged, by quantity."""

    multiple: float
    timing: Timing
    bias: dict[str, Floats]


def true_stock(truth: Truth, f: float, years: int) -> FitData:
    """The catches of so many years under F, and observations that are free of error and have no SD."""
    calendar = np.arange(years, dtype=float)
    when, shares = np.array(SPRING_AND_FALL).T
    b0 = truth.growth.k if truth.b0 is None else truth.b0
    path = project(
        truth.growth, b0, 0.0, (calendar[:, None] + when).ravel(), lambda i, b: shares[i % 2] * f * b
    )

    def observed(offset: float, scale: float) -> tuple[Floats, Floats, Floats]:
        times = calendar + offset
        return times, scale * np.array([path.at(time) for time in times]), np.full(years, np.nan)

    series = [Series("biomass", "biomass", *observed(_BIOMASS_AT, 1.0))]
    if truth.q is not None:
        series.append(Series("index", "index", *observed(_INDEX_AT, truth.q)))
    return FitData(0.0, path.pulse_times, path.catches, tuple(series))


def _quantities(growth: Growth, timing: Timing) -> dict[str, Floats]:
    if growth.model == "exponential":
        return {}
    points = reference_points(growth, SPRING_AND_FALL if timing == "pulsed" else CONTINUOUS)
    return {"msy": points.msy, "b_msy": points.b_msy, "f_msy": points.f_msy}


def _estimates(likelihood: Likelihood, errors: Floats, progress: Progress) -> dict[str, Floats]:
    """Fit every replicate from the same three starts, one each with a low, a middling and a high r."""
    starts = starting_values(likelihood)[2::2]
    starts[:, likelihood.sigma_columns] = np.log(np.maximum(errors.std(), 0.02))
    count = len(errors)
    observed = np.repeat(likelihood.observed + errors, len(starts), axis=0)
    found = minimise(
        likelihood, np.tile(starts, (count, 1)), observed=observed, tolerance=1e-7, progress=progress
    )
    best = found.objective.reshape(count, -1).argmin(axis=1) + len(starts) * np.arange(count)
    theta = found.theta[best[found.converged[best]]]
    named = {p.name: np.exp(theta[:, i]) for i, p in enumerate(likelihood.parameters) if p.name != "sigma"}
    return named | _quantities(likelihood.growth(theta)[0], likelihood.choice.timing)


def bias_study(
    truth: Truth,
    multiples: tuple[float, ...],
    years: int,
    cv: float,
    replicates: int,
    rng: np.random.Generator,
    progress: Progress = silent,
) -> list[Outcome]:
    """Both timings fit the same replicates. Reference points are judged against the true, pulsed ones."""
    growth, base_f, outcomes = truth.growth, truth.base_f, list[Outcome]()
    true = {"r": growth.r, "k": growth.k, "p": growth.p, "b0": truth.b0, "q": truth.q}
    true |= _quantities(growth, "pulsed")
    steps = len(multiples) * len(TIMINGS)
    for multiple in multiples:
        stock = true_stock(truth, multiple * base_f, years)
        errors = rng.normal(0, np.sqrt(np.log1p(cv**2)), (replicates, len(stock.times)))
        for timing in TIMINGS:
            likelihood = Likelihood(stock, Choice(growth.model, timing, truth.b0 is None))
            step = nth_part(progress, len(outcomes), steps)
            estimates = _estimates(likelihood, errors, step)
            bias = {name: values / np.asarray(true[name]) - 1 for name, values in estimates.items()}
            outcomes.append(Outcome(multiple, timing, bias))
    return outcomes
