"""Abundance by maximum likelihood, with N continuous. Each method of marks needs a recapture.

The likelihoods keep all their constants, so that AIC can rank two models of the same data: the binomial
against the hypergeometric (of R), and M_0 against M_t (of every occasion's counts; Otis et al. 1978).
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from carpdesk.errors import UserError
from carpdesk.models.depletion import NO_DECLINE, check_effort
from carpdesk.models.dynamics import Floats
from carpdesk.models.intervals import Z95, Estimate, t95
from carpdesk.models.mark_recapture import Occasions, schnabel

_SEARCH_FACTOR = 1e3
"""How far above the Schnabel figure to look. One recapture puts the upper limit 35 times above it."""


@dataclass(frozen=True)
class LikelihoodFit:
    """``size`` has the SE from the curvature of the likelihood, and the profile interval."""

    size: Estimate
    log_likelihood: float
    parameters: int

    @property
    def aic(self) -> float:
        return 2 * self.parameters - 2 * self.log_likelihood


def aic_weights(aics: Sequence[float]) -> Floats:
    return np.asarray(special.softmax(-np.asarray(aics) / 2))


def binomial(occasions: Occasions) -> LikelihoodFit:
    """R ~ Binomial(C, M/N): sampling with replacement."""
    marked, caught, recaptured = occasions.two_samples()

    def log_likelihood(size: float) -> float:
        return float(_log_choose(caught, recaptured) + _log_chances(recaptured, caught, marked / size))

    return _maximise(log_likelihood, marked + 1e-9, _most(occasions), 1)


def hypergeometric(occasions: Occasions) -> LikelihoodFit:
    """R ~ Hypergeometric(N, M, C): sampling without replacement."""
    marked, caught, recaptured = occasions.two_samples()

    def log_likelihood(size: float) -> float:
        ways = _log_choose(marked, recaptured) + _log_choose(size - marked, caught - recaptured)
        return float(ways - _log_choose(size, caught))

    return _maximise(log_likelihood, marked + caught - recaptured, _most(occasions), 1)


def model_t(occasions: Occasions) -> LikelihoodFit:
    """M_t: each occasion has its own chance of capture."""
    return _capture_model(occasions, one_chance=False)


def model_0(occasions: Occasions) -> LikelihoodFit:
    """M_0: the chance of capture is the same on every occasion."""
    return _capture_model(occasions, one_chance=True)


def _capture_model(occasions: Occasions, *, one_chance: bool) -> LikelihoodFit:
    """On each occasion the marked and the unmarked catch are binomial, with the same chance.

    If every fish is marked and released, the product is the likelihood of Otis et al. but for a constant.
    This form also allows for marked fish removed, and for fish released unmarked.
    """
    used = occasions.caught > 0
    ever_marked = (np.cumsum(occasions.newly_marked) - occasions.newly_marked)[used]
    caught, recaptured, marked = occasions.caught[used], occasions.recaptured[used], occasions.at_large[used]
    constant = _log_choose(marked, recaptured).sum()

    def log_likelihood(size: float) -> float:
        present = size - ever_marked + marked
        chance = caught.sum() / present.sum() if one_chance else caught / present
        ways = _log_choose(size - ever_marked, caught - recaptured)
        return float(constant + (ways + _log_chances(caught, present, chance)).sum())

    least = float((ever_marked + caught - recaptured).max())
    return _maximise(log_likelihood, least, _most(occasions), 2 if one_chance else len(caught) + 1)


@dataclass(frozen=True)
class Removal:
    """``size`` is in whole fish. A unit of effort takes 1 − exp(−``catchability``) of the stock.

    ``uneven`` catches differ from a steady decline at the 5% level; the limits may be ``widened`` for it.
    """

    size: Estimate
    catchability: float
    uneven: bool
    widened: bool


def removal(catch: Floats, effort: Floats) -> Removal:
    """Each pass takes a binomial share of the fish left (Moran 1951; Zippin 1958).

    The misfit of uneven catches scales the likelihood. Three passes hardly measure it: they must fail at 1%.
    """
    check_effort(effort)
    if len(catch) < 2:
        raise UserError("A removal estimate needs two or more passes; there is one.")
    total, before = float(catch.sum()), np.cumsum(catch) - catch

    def catchability(size: float) -> float:
        escaped = float((size - before - catch) @ effort) + 1e-9
        # With equal efforts f the root is ln(1 + f·total/escaped)/f, so those of the extremes enclose it.
        low, high = (math.log1p(f * total / escaped) / f for f in (effort.max(), effort.min()))
        if high - low < 1e-9 * high:
            return float(high)
        return float(
            optimize.brentq(
                lambda q: catch @ (effort / special.expm1(q * effort)) - escaped, low / 2, high * 2
            )
        )

    def log_likelihood(size: float) -> float:
        rates = catchability(size) * effort
        taken = special.xlogy(catch, -np.expm1(-rates)) - (size - before - catch) * rates
        return float((_log_choose(size - before, catch) + taken).sum())

    if not catch @ (np.cumsum(effort) - effort / 2) < total * effort.sum() / 2 * (1 - 1e-9):
        raise UserError(NO_DECLINE)
    most = _SEARCH_FACTOR * total
    found = _maximise(log_likelihood, total, most, 2).size
    if found.value > most / 2:
        raise UserError(NO_DECLINE)
    size = float(max(math.floor(found.value), math.ceil(found.value), key=log_likelihood))
    rates, spare = catchability(size) * effort, len(catch) - 2
    expected = -(size - before) * np.expm1(-rates)
    misfit = float(((catch - expected) ** 2 / np.maximum(expected * np.exp(-rates), 0.5)).sum())
    chance = float(special.chdtrc(spare, misfit)) if spare else 1.0
    uneven, widened = chance < 0.05, chance < (0.05 if spare > 1 else 0.01)
    if widened:
        scale = misfit / spare * (t95(max(spare, 2)) / Z95) ** 2
        found = _maximise(lambda trial: log_likelihood(trial) / scale, total, most, 2).size
    limits = min(float(np.ceil(found.lower)), size), max(float(np.floor(found.upper)), size)
    se = found.se if math.isfinite(found.se) else size
    return Removal(Estimate(size, se, *limits), catchability(size), uneven, widened)


def _log_choose(n: ArrayLike, k: ArrayLike) -> Floats:
    return np.asarray(-np.log1p(n) - special.betaln(np.subtract(n, k) + 1, np.add(k, 1)))


def _log_chances(hits: float | Floats, trials: float | Floats, chance: float | Floats) -> Floats:
    return np.asarray(special.xlogy(hits, chance) + special.xlog1py(trials - hits, -chance))


def _most(occasions: Occasions) -> float:
    # M_0 can lie far above the Schnabel figure when catches are uneven, but not above (ΣC)².
    most = max(_SEARCH_FACTOR * schnabel(occasions).value, 40 * float(occasions.caught.sum()) ** 2)
    return min(most, 1e10)


def _maximise(
    log_likelihood: Callable[[float], float], least: float, most: float, parameters: int
) -> LikelihoodFit:
    search = optimize.minimize_scalar(
        lambda log_ratio: -log_likelihood(least * math.exp(log_ratio)),
        bounds=(0.0, math.log(most / least)),
        method="bounded",
        options={"xatol": 1e-10},
    )
    size = max(least, least * math.exp(search.x), key=log_likelihood)
    peak = log_likelihood(size)

    def above_cut(trial: float) -> float:
        return log_likelihood(trial) - peak + Z95**2 / 2

    lower = least if above_cut(least) >= 0 else float(optimize.brentq(above_cut, least, size))
    upper = math.inf if above_cut(most) >= 0 else float(optimize.brentq(above_cut, size, most))
    step = (size - lower) / 50
    fall = 2 * peak - log_likelihood(size + step) - log_likelihood(size - step)
    # A peak at the number of fish seen has no curvature to measure.
    se = step / math.sqrt(fall) if step > 1e-6 and fall > 0 else (upper - lower) / (2 * Z95)
    return LikelihoodFit(Estimate(size, se, lower, upper), peak, parameters)
