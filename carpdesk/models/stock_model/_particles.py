"""The likelihood of many sets of parameters at once, by a small particle filter for each.

Arrays are (particle, set), in single precision, which halves the time. The estimate of each likelihood is
unbiased, so weighting the sets by it gives the exact posterior in the limit of many sets.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, ndtri, ndtri_exp

from carpdesk.models.dynamics import Floats
from carpdesk.models.stock_model._priors import Priors
from carpdesk.models.stock_model._record import Event, Record
from carpdesk.progress import Progress

Singles = NDArray[np.float32]

R, K, SIGMA, TAU = range(4)
"""The rows of an array of log parameters. Each index's τ follows, then a recovering stock's first B."""

IMPOSSIBLE = 1e4
"""The log weight lost by a haul that was not there to take: enough to count for nothing beside any path
that is possible. It grows with the shortfall, so that the search can find its way when none yet is."""
_LEFT_BY_A_SHORT_HAUL = 0.05
_DEAD_BEFORE_RESAMPLING, _EVEN_ENOUGH = 0.15, 0.6
_POOL = 2**17
_TINY, _MOST_LUCK = 1e-20, 30
_YEARS_OF_AIM, _SLACK, _LEAST_LEFT_IN_AIMING = 1.05, 0.1, 0.4
"""Luck adds up only roughly: not over many years, nor through a haul that takes most of the stock."""


@dataclass(frozen=True, eq=False)
class Filtered:
    """``last`` holds equally likely final biomasses for each set; ``paths``, one (event, set) history."""

    log_likelihood: Floats
    last: Singles
    paths: Singles


@cache
def _normals() -> Singles:
    """The normal distribution's quantiles, shuffled. A run of them from a random place costs nothing."""
    quantiles = ndtri((np.arange(_POOL) + 0.5) / _POOL).astype(np.float32)
    return np.tile(np.random.default_rng(0).permutation(quantiles), 2)


class _Swarm:
    """Each particle's biomass and weight, and its parent since the last event.

    Each index's ln q is integrated out: a particle carries its mean, and a set its variance. A zero that
    comes before its series' first catch cannot be weighed yet, so its biomass is kept ``waiting``.
    """

    def __init__(self, particles: int, sets: int, rng: np.random.Generator) -> None:
        self.rng, self.shape = rng, (particles, sets)
        self.biomass: Any = None
        self.parents: NDArray[np.intp] | None = None
        self.log_weight = np.zeros(self.shape, np.float32)
        self.log_likelihood = np.zeros(sets)
        self.dead = 0.0
        self.log_q: dict[int, Any] = {}
        self.q_variance: dict[int, Any] = {}
        self.waiting: dict[int, Any] = {}
        self.gap: Any = None
        self.gap_variance: Any = None
        self._places = np.arange(particles * sets).reshape(self.shape).T.ravel()

    def normal(self) -> Singles:
        size, start = self.log_weight.size, self.rng.integers(_POOL)
        run = _normals()[start : start + size]
        return (run if len(run) == size else np.resize(run[:_POOL], size)).reshape(self.shape)

    def miss(self, log_value: float, series: int, biomass: Singles) -> Any:
        """How far an observation is above what each particle expects."""
        miss = log_value - np.log(biomass + _TINY)
        return miss - self.log_q[series] if series else miss

    def weigh(self, miss: Any, variance: Any, power: int = 1) -> None:
        self.log_weight -= miss * miss * (0.5 * power / variance)
        self.log_likelihood -= 0.5 * power * np.log(variance)

    def aim(self, gap: Any, luck_variance: Any, error: Any) -> None:
        """Steer the luck up to the next observation, which is ``gap`` above where no luck would lead.

        It is drawn as if luck simply added up. ``observe`` swaps that weight for the true one.
        """
        self.gap, self.gap_variance = gap, (1 + _SLACK) * luck_variance + error
        self.weigh(gap, self.gap_variance)
        self.resample(unless_above=_EVEN_ENOUGH)

    def add_luck(self, variance: Any) -> None:
        if self.gap is None:
            self.biomass *= np.exp(np.sqrt(variance) * self.normal())
            return
        gain = variance / self.gap_variance
        luck = gain * self.gap + np.sqrt(variance * (1 - gain)) * self.normal()
        self.gap, self.gap_variance = self.gap - luck, self.gap_variance - variance
        self.biomass *= np.exp(np.clip(luck, -_MOST_LUCK, _MOST_LUCK))

    def haul(self, catch: float) -> None:
        short = np.flatnonzero(self.biomass <= catch)
        shortfall = math.log(catch) - np.log(self.biomass.take(short) + _TINY)
        self.log_weight.flat[short] -= IMPOSSIBLE * (1 + shortfall)
        self.biomass = self.biomass - np.float32(catch)
        self.biomass.flat[short] = _LEFT_BY_A_SHORT_HAUL * catch
        self.dead += len(short) / self.biomass.size
        if self.dead > _DEAD_BEFORE_RESAMPLING:
            self.resample()

    def observe(self, miss: Any, series: int, error: Any, censored: bool) -> None:
        """Of a zero only the limit is known. It weighs by the chance of a lower value, and one is drawn."""
        variance = error + self.q_variance.get(series, 0.0)
        if self.gap is not None:
            self.weigh(self.gap, self.gap_variance, power=-1)
            self.gap = None
        if censored:
            log_chance = log_ndtr(miss / np.sqrt(variance))
            self.log_weight += log_chance
            miss = np.sqrt(variance) * ndtri_exp(log_chance + log_ndtr(self.normal()))
        else:
            self.weigh(miss, variance)
        if series:
            share = self.q_variance[series] / variance
            self.log_q[series] += share * miss
            self.q_variance[series] = share * error

    def resample(self, unless_above: float = math.inf) -> None:
        """Systematic resampling within each set.

        It is the dearest step, so it is put off while the effective share of particles is ``unless_above``.
        """
        particles, sets = self.shape
        best = self.log_weight.max(axis=0)
        edges = np.exp(np.maximum(self.log_weight - best, -30))
        total = edges.sum(axis=0)
        if np.mean(total**2 / np.square(edges).sum(axis=0)) > unless_above * particles:
            return
        self.log_likelihood += best + np.log(total / particles)
        edges *= particles / total
        edges[0] += self.rng.random(sets, np.float32)
        for row in range(1, particles):
            edges[row] += edges[row - 1]
        reached = np.minimum(edges.astype(np.int32), particles)
        reached[-1] = particles
        reached += np.arange(sets, dtype=np.int32) * particles
        # Children stand in their parents' order, so a child's parent is the number of families before it.
        families = np.bincount(reached.ravel())[:-1].cumsum()
        parents = self._places.take(families.reshape(sets, particles).T)
        self.log_weight[:], self.dead = 0, 0.0
        self.parents = parents if self.parents is None else self.parents.take(parents)
        self.biomass = self.biomass.take(parents)
        self.gap = None if self.gap is None else self.gap.take(parents)
        for carried in (self.log_q, self.waiting):
            carried.update({key: values.take(parents) for key, values in carried.items()})


def _approaches(events: list[Event], times: list[float]) -> dict[int, tuple[int, int]]:
    """By the first step of the last year before each observation: its own step, and its number."""
    found, first = {}, 0
    for step, event in enumerate(events):
        if event.observation is not None:
            while first < step and event.time - times[first] > _YEARS_OF_AIM:
                first += 1
            found[first], first = (step, event.observation), step + 1
    return found


def run_filters(
    record: Record,
    events: list[Event],
    priors: Priors,
    theta: Floats,
    particles: int,
    rng: np.random.Generator,
    progress: Progress,
) -> Filtered:
    """Follow each column of ``theta`` through the events."""
    swarm = _Swarm(particles, theta.shape[1], rng)
    values: Any = np.exp(theta).astype(np.float32)
    r, k, yearly_variance = values[R], values[K], values[SIGMA] ** 2
    logs, of_series = np.log(record.values).tolist(), record.series.tolist()
    errors = record.stated_variances.astype(np.float32)[:, None] + values[TAU + record.series] ** 2
    times = [record.start(priors), *(event.time for event in events)]
    approaches = _approaches(events, times)

    def grown(biomass: Any, step: int) -> Any:
        decay = np.exp(r * (times[step] - times[step + 1]))
        return biomass / (biomass * ((1 - decay) / k) + np.maximum(decay, _TINY))

    def aim(first: int, last: int, seen: int) -> None:
        series, ahead = of_series[seen], swarm.biomass
        if record.censored[seen] or (series and series not in swarm.log_q):
            return
        for step in range(first, last + 1):
            ahead = grown(ahead, step)
            if catch := events[step].catch:
                ahead = np.maximum(ahead - catch, _LEAST_LEFT_IN_AIMING * ahead)
        luck_variance = yearly_variance * (times[last + 1] - times[first])
        error = errors[seen] + swarm.q_variance.get(series, 0.0)
        swarm.aim(swarm.miss(logs[seen], series, ahead), luck_variance, error)

    def observe(seen: int, biomass: Singles) -> None:
        series = of_series[seen]
        if not series or series in swarm.log_q:
            swarm.observe(
                swarm.miss(logs[seen], series, biomass), series, errors[seen], record.censored[seen]
            )
        elif record.censored[seen]:
            swarm.waiting[seen] = biomass
        else:
            swarm.log_q[series], swarm.q_variance[series] = swarm.miss(logs[seen], 0, biomass), errors[seen]
            for zero in [zero for zero in swarm.waiting if of_series[zero] == series]:
                observe(zero, swarm.waiting.pop(zero))

    if priors.recovering:
        swarm.biomass = np.repeat(values[-1:], particles, axis=0)
    else:
        swarm.biomass = k * priors.start.median * np.exp(priors.start.log_sd * swarm.normal())
    history: list[tuple[Singles, NDArray[np.intp] | None]] = []
    for step, event in enumerate(events):
        if step % 16 == 0:
            progress(step / len(events), "Weighing possible histories")
        if step in approaches:
            aim(step, *approaches[step])
        if years := times[step + 1] - times[step]:
            swarm.biomass = grown(swarm.biomass, step)
            swarm.add_luck(yearly_variance * years)
        if event.catch:
            swarm.haul(event.catch)
        elif event.observation is not None:
            observe(event.observation, swarm.biomass)
        if step == len(events) - 1:
            swarm.resample()
        history.append((swarm.biomass, swarm.parents))
        swarm.parents = None
    return Filtered(swarm.log_likelihood, swarm.biomass, _traced(history, rng))


def _traced(history: list[tuple[Singles, NDArray[np.intp] | None]], rng: np.random.Generator) -> Singles:
    """The ancestors of one final particle of each set."""
    particles, sets = history[-1][0].shape
    places: Any = rng.integers(particles, size=sets) * sets + np.arange(sets)
    paths = np.empty((len(history), sets), np.float32)
    for step, (biomass, parents) in reversed(list(enumerate(history))):
        paths[step] = biomass.take(places)
        if parents is not None:
            places = parents.take(places)
    return paths
