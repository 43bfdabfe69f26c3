"""A stock at the start of a projection."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

import numpy as np

from carpdesk.findings import Finding, Step
from carpdesk.lakes.forecast import LakeForecast
from carpdesk.lakes.observations.history import Observation
from carpdesk.models.dynamics import Floats, Growth
from carpdesk.progress import Progress, silent

INSTANT = 1e-9
"""In years: what separates the eve of a day from a haul on it."""


@dataclass(frozen=True, eq=False)
class Stock:
    """Biomass ``b0`` in kg/ha at time ``start``, and how it grows.

    ``source`` says in a sentence where they came from. ``warnings`` apply to any use of the stock, and
    ``draw_warnings`` to any use of its draws. ``doubtful`` means that the data contradict it, and
    ``conflicts`` are the warnings that bar signing. Only the basis "forecast" has a ``forecast``.
    """

    basis: str
    growth: Growth
    b0: float
    start: float
    source: str
    sampler: Callable[[int, np.random.Generator, Progress], tuple[Growth, Floats]]
    lake: str | None = None
    species: str | None = None
    area_ha: float | None = None
    last_observation: float | None = None
    observations: tuple[Observation, ...] = ()
    doubtful: bool = False
    warnings: tuple[Finding, ...] = ()
    draw_warnings: tuple[Finding, ...] = ()
    notes: tuple[str, ...] = ()
    _: KW_ONLY
    forecast: LakeForecast | None = None
    conflicts: tuple[Finding, ...] = ()
    steps: tuple[Step, ...] = ()
    outdated: bool = False
    """Whether old records, and not the user or an example, put the start in a year that is past."""
    rough: bool = False
    """Whether its size has never been measured, only inferred from CPUE."""

    def draw(
        self, count: int, rng: np.random.Generator, progress: Progress = silent
    ) -> tuple[Growth, Floats]:
        """Joint draws of the growth parameters and the starting biomass."""
        return self.sampler(count, rng, progress)
