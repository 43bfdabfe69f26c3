"""The likelihood of many sets of parameters at once, by a small particle filter for each.

Arrays are (particle, set), in single precision, which halves the time. The estimate of each likelihood is
unbiased, so weighting the sets by it gives the exact posterior in the limit of many sets.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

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
_DEAD_BEFORE_RESAMPLING = 0.15


@dataclass(frozen=True, eq=False)
class Filtered:
    """``last`` holds equally likely final biomasses for each set; ``paths``, one (event, set) history."""

    log_likelihood: Floats
    last: Singles
    paths: Singles


class _Swarm:
    def __init__(self, particles: int, sets: int, rng: np.random.Generator) -> None:
        self.rng, self.shape = rng, (particles, sets)
        self.log_weight = np.zeros(self.shape, np.float32)
        self.log_likelihood = np.zeros(sets)
        self.dead = 0.0
        self._places = np.arange(particles * sets, dtype=np.int32).reshape(self.shape).T.ravel()

    def normal(self) -> Singles:
        """Standard normal draws, in opposite pairs."""
        particles = self.shape[0]
        z = np.empty(self.shape, np.float32)
        self.rng.standard_normal(dtype=np.float32, out=z[: particles // 2])
        np.negative(z[: particles // 2], out=z[particles // 2 :])
        return z

    def haul(self, biomass: Singles, catch: float) -> Singles:
        left = biomass - np.float32(catch)
        short = left <= 0
        if count := np.count_nonzero(short):
            shortfall = math.log(catch) - np.log(np.maximum(biomass[short], 1e-20))
            self.log_weight[short] -= IMPOSSIBLE * (1 + shortfall)
            left[short] = _LEFT_BY_A_SHORT_HAUL * catch
            self.dead += count / short.size
        return left

    def resample(self) -> NDArray[np.int32]:
        """Systematic resampling within each set: the flat place of each particle's parent."""
        particles, sets = self.shape
        best = self.log_weight.max(axis=0)
        edges = np.cumsum(np.exp(self.log_weight - best), axis=0)
        self.log_likelihood += best + np.log(edges[-1] / particles)
        edges *= particles / edges[-1]
        edges += self.rng.random(sets, np.float32)
        reached = np.minimum(edges.astype(np.intp), particles)
        reached[-1] = particles
        children = np.diff(reached, axis=0, prepend=0)
        self.log_weight[:], self.dead = 0, 0.0
        return np.ascontiguousarray(np.repeat(self._places, children.T.ravel()).reshape(sets, particles).T)


def run_filters(
    record: Record,
    events: list[Event],
    priors: Priors,
    theta: Floats,
    particles: int,
    rng: np.random.Generator,
    progress: Progress,
) -> Filtered:
    """Follow each column of ``theta`` through the events, with an even number of ``particles``.

    The step to an observation is drawn given that observation. Each index's ln q is integrated out: a
    particle carries its mean, and a set its variance.
    """
    swarm = _Swarm(particles, theta.shape[1], rng)
    values: Any = np.exp(theta).astype(np.float32)
    r, k, sigma = values[R], values[K], values[SIGMA]
    logs, stated = np.log(record.values).tolist(), record.stated_variances.tolist()
    biomass: Any
    if priors.recovering:
        biomass = np.repeat(values[-1:], particles, axis=0)
    else:
        biomass = k * priors.start.median * np.exp(priors.start.log_sd * swarm.normal())
    log_q: dict[int, Any] = {}
    q_variance: dict[int, Any] = {}
    history: list[tuple[Singles, NDArray[np.int32] | None]] = []
    now = record.start(priors)
    for done, event in enumerate(events):
        if done % 16 == 0:
            progress(done / len(events), "Weighing possible histories")
        years, now, parents = event.time - now, event.time, None
        decay = np.exp(r * -years)
        biomass = biomass / (biomass * ((1 - decay) / k) + np.maximum(decay, 1e-20))
        spread = sigma * math.sqrt(years)
        series = None if event.observation is None else int(record.series[event.observation])
        if event.observation is not None and (series == 0 or series in log_q):
            error = stated[event.observation] + values[TAU + (series or 0)] ** 2
            total = spread**2 + error + q_variance.get(series or 0, 0.0)
            miss = logs[event.observation] - np.log(np.maximum(biomass, 1e-20))
            if series:
                miss -= log_q[series]
            swarm.log_weight -= miss * miss * (0.5 / total)
            swarm.log_likelihood -= 0.5 * np.log(total)
            parents = swarm.resample()
            miss, gain = miss.take(parents), spread**2 / total
            log_q = {number: means.take(parents) for number, means in log_q.items()}
            luck = gain * miss + spread * np.sqrt(1 - gain) * swarm.normal()
            biomass = biomass.take(parents) * np.exp(np.clip(luck, -30, 30))
            if series:
                share = q_variance[series] / (q_variance[series] + error)
                log_q[series] += share * (miss - luck)
                q_variance[series] = share * error
        else:
            biomass *= np.exp(spread * swarm.normal())
            if event.observation is not None and series:
                log_q[series] = logs[event.observation] - np.log(np.maximum(biomass, 1e-20))
                q_variance[series] = stated[event.observation] + values[TAU + series] ** 2
            elif event.catch:
                biomass = swarm.haul(biomass, event.catch)
            if swarm.dead > _DEAD_BEFORE_RESAMPLING or (swarm.dead and done == len(events) - 1):
                parents = swarm.resample()
                biomass = biomass.take(parents)
                log_q = {number: means.take(parents) for number, means in log_q.items()}
        history.append((biomass, parents))
    return Filtered(swarm.log_likelihood, biomass, _traced(history, rng))


def _traced(history: list[tuple[Singles, NDArray[np.int32] | None]], rng: np.random.Generator) -> Singles:
    """The ancestors of one final particle of each set."""
    particles, sets = history[-1][0].shape
    places: Any = rng.integers(particles, size=sets) * sets + np.arange(sets)
    paths = np.empty((len(history), sets), np.float32)
    for step, (biomass, parents) in reversed(list(enumerate(history))):
        paths[step] = biomass.take(places)
        if parents is not None:
            places = parents.take(places)
    return paths
