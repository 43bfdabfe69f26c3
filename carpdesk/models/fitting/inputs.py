"""What a fit is given: the record of a stock, and the choice of model."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from carpdesk.models.dynamics import Floats, Model, Schedule, Timing, schedule


@dataclass(frozen=True, eq=False)
class Series:
    """Positive observations of one kind, in time order. ``sds`` are in their units, and NaN if unknown."""

    kind: Literal["biomass", "index"]
    name: str
    times: Floats
    values: Floats
    sds: Floats


@dataclass(frozen=True, eq=False)
class FitData:
    """Catches and observations from ``start`` on, a whole year at whose beginning B₀ stands."""

    start: float
    harvest_times: Floats
    catches: Floats
    series: tuple[Series, ...]

    @property
    def times(self) -> Floats:
        """The time of every observation, series by series."""
        return np.concatenate([series.times for series in self.series] or [np.zeros(0)])

    @property
    def years(self) -> list[int]:
        """The calendar years that have an observation."""
        return sorted({math.floor(time) for time in self.times})

    @property
    def end(self) -> float:
        """1 January after the last observation or harvest."""
        return math.floor(float(np.append(self.times, self.harvest_times).max())) + 1.0

    @property
    def yearly_catches(self) -> Floats:
        """The catch of each year from ``start`` to the last harvest."""
        return np.bincount((self.harvest_times - self.start).astype(int), self.catches, 1).astype(float)

    def schedule(self, timing: Timing, times: ArrayLike) -> Schedule:
        return schedule(timing, self.start, self.harvest_times, self.catches, times)

    def before(self, time: float) -> "FitData":
        """The record as it stood just before ``time``, less any series too short to say anything."""
        cut = []
        for series in self.series:
            kept = series.times < time
            if kept.sum() > (series.kind == "index"):
                cut.append(
                    replace(
                        series, times=series.times[kept], values=series.values[kept], sds=series.sds[kept]
                    )
                )
        harvested = self.harvest_times < time
        return FitData(self.start, self.harvest_times[harvested], self.catches[harvested], tuple(cut))


@dataclass(frozen=True)
class Prior:
    """A lognormal belief about a parameter."""

    median: float
    log_sd: float

    @classmethod
    def from_cv(cls, median: float, cv: float) -> "Prior":
        return cls(median, math.sqrt(math.log1p(cv**2)))


@dataclass(frozen=True)
class Choice:
    """The model to fit. ``b0_is_k`` and ``k_prior`` need a model that has a carrying capacity.

    ``extra_index_error`` estimates scatter beyond the stated CVs of each index, as is always done for
    biomass estimates.
    """

    model: Model = "exponential"
    timing: Timing = "pulsed"
    b0_is_k: bool = False
    r_prior: Prior | None = None
    k_prior: Prior | None = None
    extra_index_error: bool = False

    def __post_init__(self) -> None:
        if self.model == "exponential" and (self.b0_is_k or self.k_prior):
            raise ValueError("The exponential model has no K.")

    @property
    def priors(self) -> dict[str, Prior]:
        return {name: prior for name, prior in (("r", self.r_prior), ("k", self.k_prior)) if prior}
