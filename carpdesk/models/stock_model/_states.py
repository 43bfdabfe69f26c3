"""Possible states of a stock at one moment, and the step that carries them on."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from carpdesk.models.dynamics import Floats, Growth, grow


@dataclass(frozen=True, eq=False)
class States:
    """Equally likely draws, one value of each array to a draw. ``k`` and ``biomass`` are in kg/ha."""

    r: Floats
    k: Floats
    sigma: Floats
    tau: Floats
    biomass: Floats

    @property
    def growth(self) -> Growth:
        return Growth("schaefer", self.r, self.k)

    def take(self, rows: NDArray[np.intp]) -> "States":
        return States(**{name: values[rows] for name, values in vars(self).items()})

    def sample(self, count: int, rng: np.random.Generator) -> "States":
        """``count`` draws in random order, spread evenly over the range of biomass."""
        ranks = ((np.arange(count) + rng.random(count)) * len(self.biomass) / count).astype(np.intp)
        return self.take(np.argsort(self.biomass)[rng.permutation(np.minimum(ranks, len(self.biomass) - 1))])

    def unfished(self, start: float, end: float, seed: int) -> "States":
        """The states at ``end``. A seed gives each year the same luck, however far they are carried."""
        biomass = self.biomass
        for year in range(math.floor(start), math.ceil(end)):
            half = np.random.default_rng([seed, abs(year)]).standard_normal((len(biomass) + 1) // 2)
            # Neighbours are often the same draw, so opposite luck for them steadies the median.
            z = np.column_stack([half, -half]).ravel()[: len(biomass)]
            biomass = advance(self, biomass, min(year + 1, end) - max(year, start), z)
        return replace(self, biomass=biomass)


def advance(states: States, biomass: ArrayLike, years: float, z: ArrayLike) -> Floats:
    """Schaefer growth for ``years``, times exp(σ·√years·z). The last axis is the draw's."""
    luck = np.exp(states.sigma * math.sqrt(years) * np.asarray(z))
    return np.asarray(grow(states.growth, biomass, years) * luck)
