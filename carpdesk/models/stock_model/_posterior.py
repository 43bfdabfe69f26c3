"""Draws from the posterior, by adaptive importance sampling over particle filters."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from carpdesk.models.dynamics import Floats, Growth, grow
from carpdesk.models.stock_model._particles import IMPOSSIBLE, SIGMA, TAU, Filtered, K, R, run_filters
from carpdesk.models.stock_model._priors import Priors
from carpdesk.models.stock_model._proposal import Proposal, Space, effective_size, normalised, tempering
from carpdesk.models.stock_model._record import Event, Record, events_of
from carpdesk.models.stock_model._states import States
from carpdesk.progress import Progress, part, silent

_DRAWS, _PATHS = 40_000, 4_000
_ENOUGH = 15_000
"""Effective sets of parameters. A long record stops short of it, once ``_USUAL_PARTICLES`` are spent."""
_TOO_FEW = 400
"""With fewer effective sets, the ends of an 80% range are unsure, and so is the sampling error itself."""
_STEADY = 0.006
"""The sampling error of ln B at which two seeds give medians well within 3% of each other."""
_PARTICLES_IN_A_BATCH, _USUAL_PARTICLES = 32_768, 400_000
_FEWEST_BATCHES, _MOST_BATCHES = 4, 48
_BATCHES_THAT_TEACH = (1, 2, 3, 4, 6, 9, 14, 22, 34)
_YEARS_AHEAD = 8
_MOST_ROUNDS = 25


@dataclass(frozen=True, eq=False)
class Posterior:
    """``last`` holds the draws after the last of the ``events``.

    ``paths`` are fewer draws of the biomass after every event, as (event, draw), ``path_taus`` their τ
    for each series, and ``path_ends`` their states at the end. ``effective`` is how many independent draws of
    the parameters they are worth. The record is not ``possible`` if nothing that the priors allow could have
    supplied its hauls.
    """

    record: Record
    priors: Priors
    seed: int
    events: list[Event]
    last: States
    paths: Floats
    path_taus: Floats
    effective: float
    possible: bool
    path_ends: States
    steady: bool
    """Whether the sampling error came down to what was aimed for, before the sampler gave up."""

    @property
    def precise(self) -> bool:
        return self.steady and self.effective >= _TOO_FEW

    @property
    def end(self) -> float:
        return self.events[-1].time

    def fishing(self, times: Floats, catches: Floats) -> Floats:
        """The total F = ln(B before / B after) of some of the record's hauls, along each path.

        Hauls that were taken together share their F by weight.
        """
        steps = np.flatnonzero([event.catch for event in self.events])
        when, taken = np.array([(self.events[step].time, self.events[step].catch) for step in steps]).T
        nearest = np.abs(times[:, None] - when).argmin(axis=1)
        shares = np.bincount(nearest, catches, len(steps)) / taken
        return np.asarray((shares[:, None] * np.log1p(taken[:, None] / self.paths[steps])).sum(axis=0))

    def at(self, time: float) -> States:
        """The stock at a time from ``end`` on, with no more hauls."""
        return self.last.unfished(self.end, max(time, self.end), self.seed)


@dataclass(frozen=True, eq=False)
class _Batch:
    """``levels`` are each set's mean ln B at the end of the record, and some years on."""

    points: Floats
    log_weights: Floats
    levels: Floats
    filtered: Filtered


class _Sampler:
    def __init__(self, record: Record, priors: Priors, seed: int) -> None:
        self.record, self.priors, self.rng = record, priors, np.random.default_rng(seed)
        self.events = events_of(record, record.start(priors))
        self.space, self.spent = Space(record, priors), 0
        # The noise in a filter's likelihood grows with the length of the record, and falls with its size.
        hauls = sum(event.catch > 0 for event in self.events)
        self.particles = 2 * min(64, 1 + math.ceil(0.3 * len(record.times) + 0.05 * hauls))

    def batch(self, proposal: Proposal, sets: int, progress: Progress) -> _Batch:
        points, log_density = proposal.draw(sets, self.rng)
        log_weights = self.space.log_prior(points) - log_density
        allowed = np.isfinite(log_weights)
        points = points[:, allowed]
        theta = self.space.logs(points)
        found = run_filters(self.record, self.events, self.priors, theta, self.particles, self.rng, progress)
        self.spent += sets * self.particles
        now = np.log(np.maximum(found.last, 1e-20)).mean(axis=0)
        later = grow(
            Growth("schaefer", np.exp(np.minimum(theta[R], 3)), np.exp(theta[K])), np.exp(now), _YEARS_AHEAD
        )
        return _Batch(
            points, log_weights[allowed] + found.log_likelihood, np.stack([now, np.log(later)]), found
        )

    def settled_proposal(self, progress: Progress) -> Proposal:
        """Move the proposal by tempered weights, until it no longer moves."""
        lump = first = self.space.first_proposal()
        sets = max(50 * len(lump.centre), 8192 // self.particles)
        for done in range(_MOST_ROUNDS):
            found = self.batch(
                Proposal([lump], np.ones(1)), sets, part(progress, 1 - 0.7**done, 1 - 0.7 ** (done + 1))
            )
            power = tempering(found.log_weights, 0.12 * len(found.log_weights))
            before, lump = lump, lump.moved_to(found.points, normalised(found.log_weights, power))
            shift = np.linalg.solve(before.root, lump.centre - before.centre)
            if power == 1 or (power > 0.3 and shift @ shift < 0.05 * len(shift)):
                break
        return Proposal.along_k(lump, first)

    def pick(self, weights: Floats, count: int) -> NDArray[np.intp]:
        spots = (np.arange(count) + self.rng.random()) / count
        return np.minimum(np.searchsorted(np.cumsum(weights), spots), len(weights) - 1)


def _capped(log_weights: Floats) -> Floats:
    """Weights, none above √n times their mean, so that one lucky filter cannot rule."""
    weights = np.minimum(normalised(log_weights), len(log_weights) ** -0.5)
    return np.asarray(weights / weights.sum())


def _sampling_error(levels: Floats, weights: Floats) -> float:
    """The largest standard error among the weighted means of the rows of ``levels``."""
    offsets = levels - (levels * weights).sum(axis=1, keepdims=True)
    return float(np.sqrt(np.square(offsets * weights).sum(axis=1)).max())


def _favouring_extremes(levels: Floats, weights: Floats) -> Floats:
    """The sampling error of a mean is least when more draws are made far from it."""
    squares = np.square(levels - (levels * weights).sum())
    favoured = weights * np.sqrt(squares + (squares * weights).sum() + 1e-12)
    return np.asarray(favoured / favoured.sum())


def draw_posterior(
    record: Record, priors: Priors, seed: int = 1, progress: Progress = silent, *, effort: float = 1.0
) -> Posterior:
    """The posterior of the parameters and the biomass. Less ``effort`` gives a rougher one sooner."""
    sampler = _Sampler(record, priors, seed)
    proposal = sampler.settled_proposal(part(progress, 0, 0.3))
    sets = max(100, round(_PARTICLES_IN_A_BATCH * min(1, 4 * effort) / sampler.particles))
    batches: list[_Batch] = []
    usual = _USUAL_PARTICLES * effort
    while True:
        step = part(progress, *(1 - 0.7 * 0.85**done for done in (len(batches), len(batches) + 1)))
        batches.append(sampler.batch(proposal, sets, step))
        points = np.hstack([batch.points for batch in batches])
        log_weights = np.concatenate([batch.log_weights for batch in batches])
        weights, levels = _capped(log_weights), np.hstack([batch.levels for batch in batches])
        error = _sampling_error(levels, weights)
        spent = sampler.spent >= usual and len(batches) >= _FEWEST_BATCHES * effort
        steady = error <= _STEADY / math.sqrt(effort) and (
            spent or effective_size(weights) >= _ENOUGH * effort
        )
        if steady or len(batches) >= _MOST_BATCHES * effort:
            break
        if len(batches) in _BATCHES_THAT_TEACH:
            tempered = normalised(log_weights, tempering(log_weights, 0.05 * sets))
            proposal = proposal.moved_to(points, _favouring_extremes(levels[0], tempered))
    values = np.exp(sampler.space.logs(points))
    drawn, traced = sampler.pick(weights, round(_DRAWS * min(effort, 1))), sampler.pick(weights, _PATHS)
    final = np.hstack([batch.filtered.last for batch in batches])
    # Repeats of one set take its particles in turn.
    first = sampler.rng.integers(len(final), size=len(weights))
    particle = (first[drawn] + np.arange(len(drawn))) % len(final)
    r, k, sigma, tau = (values[row, drawn] for row in (R, K, SIGMA, TAU))
    paths = np.hstack([batch.filtered.paths for batch in batches])[:, traced].astype(float)
    return Posterior(
        record,
        priors,
        seed,
        sampler.events,
        States(r, k, sigma, tau, final[particle, drawn].astype(float)),
        paths,
        values[TAU : TAU + 1 + record.indices, traced],
        effective_size(weights),
        bool(log_weights.max() > -IMPOSSIBLE),
        States(values[R, traced], values[K, traced], values[SIGMA, traced], values[TAU, traced], paths[-1]),
        error <= _STEADY / math.sqrt(effort),
    )
