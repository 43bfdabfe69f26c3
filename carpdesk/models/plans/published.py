"""The least constant yearly weight that brings a stock to its target, and the odds that a weight will."""

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from carpdesk.models.dynamics import Floats, Growth, Projection, grow, project

_HALVINGS = 44


@dataclass(frozen=True, eq=False)
class Schedule:
    """Pulses from ``start`` to ``end``; pulse k is meant to take ``shares[k]`` of the yearly weight."""

    start: float
    end: float
    times: Floats
    shares: Floats


def schedule(start: float, last_year: int, season_times: ArrayLike, season_shares: ArrayLike) -> Schedule:
    """The same seasons in every year, from ``start`` to the end of ``last_year``."""
    years = np.arange(math.floor(start), last_year + 1)
    times = (years[:, None] + np.asarray(season_times, dtype=float)).ravel()
    shares = np.tile(np.asarray(season_shares, dtype=float), len(years))
    return Schedule(start, last_year + 1.0, times[times >= start], shares[times >= start])


@dataclass(frozen=True, eq=False)
class SteadyFutures:
    """One possible future, or one for each draw. ``landed[..., k]`` is the share of pulse k that is taken."""

    growth: Growth
    b0: float | Floats
    landed: Floats

    def project(self, plan: Schedule, yearly: ArrayLike) -> Projection:
        return project(
            self.growth, self.b0, plan.start, plan.times, np.asarray(yearly)[..., None] * self.taken(plan)
        )

    def taken(self, plan: Schedule) -> Floats:
        """The share of the yearly weight that each pulse really takes."""
        return plan.shares * self.landed[..., : len(plan.times)]


def draw_landings(count: int, pulses: int, underharvest: float, rng: np.random.Generator) -> Floats:
    """1 − ε for each draw and pulse, ε uniform on 0 to ``underharvest``.

    Each pulse has a stratified sample of its own, so that the first pulses are the same whatever the number.
    """
    columns = [(rng.permutation(count) + rng.random(count)) / count for _ in range(pulses)]
    return 1 - underharvest * np.stack(columns, axis=-1)


def needed(futures: SteadyFutures, plan: Schedule, target: float) -> Floats:
    """The least yearly weight Q that leaves at most ``target`` at the end, for each future.

    Exponential growth gives Q = (B·e^{rT} − target) / Σ share_k·e^{r(T − τ_k)}. For the other models the
    final biomass falls as Q rises, so Q is found by halving.
    """
    growth, taken = futures.growth, futures.taken(plan)
    unfished = grow(growth, futures.b0, plan.end - plan.start)
    if growth.model == "exponential":
        effect = (taken * np.exp(np.multiply.outer(growth.r, plan.end - plan.times))).sum(axis=-1)
        return np.asarray(np.maximum(unfished - target, 0) / effect)
    # No biomass is above both of these, so this weight empties the lake at the largest pulse.
    high = np.where(unfished > target, np.maximum(futures.b0, unfished) / taken.max(axis=-1), 0.0)
    low = np.zeros_like(high)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        enough = futures.project(plan, middle).at(plan.end) <= target
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high


def at_confidence(needs: Floats, confidence: float | None) -> float:
    """The least weight that is enough in that share of futures; for a single future, its own."""
    return float(np.quantile(needs, confidence or 0.5, method="inverted_cdf"))


def chance(needs: Floats, yearly: float) -> float:
    """The share of futures in which a yearly weight is enough."""
    return float(np.mean(needs <= yearly * (1 + 1e-9)))


@dataclass(frozen=True)
class Margin:
    """What one source of uncertainty adds to the quota, and the quota if that source alone were removed."""

    added: float
    quota_without: float


def margins(
    point: SteadyFutures, drawn: SteadyFutures, plan: Schedule, target: float, confidence: float
) -> dict[str, Margin]:
    """Split the gap between the point quota and the quota at ``confidence`` among its three sources.

    A source is switched off by giving it its value in ``point``. Each is credited with what it adds,
    averaged over the orders in which the three could be switched on (its Shapley value), so the parts
    sum to the gap.
    """
    fields = {"biomass": "b0", "growth": "growth", "landing": "landed"}

    def quota_with(uncertain: frozenset[str]) -> float:
        futures = replace(point, **{fields[name]: getattr(drawn, fields[name]) for name in uncertain})
        return at_confidence(needed(futures, plan, target), confidence)

    return split_margin(quota_with)


def split_margin(quota_with: Callable[[frozenset[str]], float]) -> dict[str, Margin]:
    fields = ("biomass", "growth", "landing")
    subsets = (frozenset(some) for size in range(4) for some in itertools.combinations(fields, size))
    quotas = {uncertain: quota_with(uncertain) for uncertain in subsets}
    added = dict.fromkeys(fields, 0.0)
    orders = list(itertools.permutations(fields))
    for order in orders:
        for place, name in enumerate(order):
            added[name] += (quotas[frozenset(order[: place + 1])] - quotas[frozenset(order[:place])]) / len(
                orders
            )
    return {name: Margin(added[name], quotas[frozenset(fields) - {name}]) for name in fields}
