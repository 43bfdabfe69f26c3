"""What is believed of a stock before its own records are seen."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from carpdesk.models.dynamics import Floats

WILDEST = 5.0
"""The most that σ or τ is taken to be, which keeps every draw finite under the widest priors."""
LEAST_RECOVERING = 0.01
"""A recovering stock starts at its first observation, with ln(B/K) flat from the log of this to 0."""


@dataclass(frozen=True)
class LogNormal:
    median: float
    log_sd: float

    @classmethod
    def spanning(cls, low: float, high: float) -> "LogNormal":
        """Centred on a range, which it takes as two SDs either way."""
        return cls(math.sqrt(low * high), math.log(high / low) / 4)

    def quantile(self, share: ArrayLike) -> Floats:
        return np.asarray(self.median * np.exp(self.log_sd * ndtri(np.asarray(share, dtype=float))))


RESILIENCE = {
    "very-low": LogNormal.spanning(0.015, 0.1),
    "low": LogNormal.spanning(0.05, 0.5),
    "medium": LogNormal.spanning(0.2, 0.8),
    "high": LogNormal.spanning(0.6, 1.5),
}
"""r for each of FishBase's classes of resilience."""


@dataclass(frozen=True)
class Priors:
    """The defaults are for common carp. ``k`` is in kg/ha.

    ``start`` is B/K of an established stock, ``years_before`` 1 January of its first observation's year.
    ``tau`` is a biomass estimate's error beyond the stated, and ``cpue_tau`` that of each index.
    """

    r: LogNormal = LogNormal(0.4, 0.5)
    k: LogNormal = LogNormal(200.0, 1.5)
    sigma: LogNormal = LogNormal(0.3, 0.5)
    tau: LogNormal = LogNormal(0.25, 0.5)
    start: LogNormal = LogNormal(1.0, 0.3)
    recovering: bool = False
    years_before: int = 10
    cpue_tau: LogNormal = LogNormal(0.5, 0.5)
