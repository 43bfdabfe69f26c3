"""How large a two-sample marking study must be (Robson and Regier 1964), and what it would teach.

With n₁ of N fish marked and n₂ examined, the estimate's CV is about 1/√D, where
D = n₁·n₂·(N − 1) / ((N − n₁)·(N − n₂)).
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize, special

from carpdesk.models.dynamics import Floats

_CONFIDENCE = 0.95
_FINDINGS = 21


def _chance_within(precision: float, information: float) -> float:
    reach = precision * math.sqrt(information)
    too_low = special.ndtr(-reach / (1 - precision)) if precision < 1 else 0.0
    return float(special.ndtr(reach / (1 + precision)) - too_low)


def information_for(precision: float) -> float:
    """The D at which 95% of estimates lie within ±``precision`` of the truth."""
    return float(optimize.brentq(lambda d: _chance_within(precision, d) - _CONFIDENCE, 1e-3, 1e9))


@dataclass(frozen=True)
class Design:
    size: float
    marked: int
    examined: int

    @property
    def recaptures(self) -> float:
        return self.marked * self.examined / self.size

    @property
    def information(self) -> float:
        unseen = max(self.size - self.marked, 1e-6) * max(self.size - self.examined, 1e-6)
        return self.marked * self.examined * (self.size - 1) / unseen

    @property
    def cv(self) -> float:
        return 1 / math.sqrt(self.information)

    @property
    def precision(self) -> float:
        """Infinite if the samples are too small to promise even ±100%."""
        if _chance_within(1.0, self.information) <= _CONFIDENCE:
            return math.inf
        return float(optimize.brentq(lambda a: _chance_within(a, self.information) - _CONFIDENCE, 0.0, 1.0))


def design(size: float, precision: float, marked: int | None = None, examined: int | None = None) -> Design:
    """The sample that is not given, or two equal ones, which handle the fewest fish. Each is under N."""
    information = information_for(precision)

    def other(sample: int) -> int:
        return math.ceil(size / (1 + sample * (size - 1) / ((size - sample) * information)))

    if marked is None and examined is None:
        marked = examined = math.ceil(size / (1 + math.sqrt((size - 1) / information)))
    return Design(size, marked or other(examined or 1), examined or other(marked or 1))


@dataclass(frozen=True)
class Narrowing:
    """``low`` and ``high`` are the 80% range if the survey finds what is expected.

    ``doubt`` is the mean miss of the best guess at the biomass over the target, over all that it might find.
    """

    low: float
    high: float
    doubt: float


def narrowing(biomass: Floats, tau: Floats, target: float, cv: float | None, seed: int) -> Narrowing:
    """From a forecast's draws, sorted by what a survey of that CV, and of error τ besides, would report."""
    groups = [biomass]
    if cv is not None:
        errors = np.sqrt(math.log1p(cv**2) + tau**2) * np.random.default_rng(seed).standard_normal(len(tau))
        groups = np.array_split(biomass[np.argsort(biomass * np.exp(errors))], _FINDINGS)
    excesses = [np.maximum(group - target, 0) for group in groups]
    low, high = np.quantile(groups[len(groups) // 2], [0.1, 0.9])
    return Narrowing(
        float(low), float(high), float(np.mean([np.abs(e - np.median(e)).mean() for e in excesses]))
    )
