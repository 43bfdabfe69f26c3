"""Where to look for parameters: a mixture of multivariate t, moved round by round onto the posterior."""

import math
from dataclasses import dataclass

import numpy as np

from carpdesk.models.dynamics import Floats
from carpdesk.models.stock_model._particles import SIGMA, K
from carpdesk.models.stock_model._priors import LEAST_RECOVERING, WILDEST, Priors
from carpdesk.models.stock_model._record import Record

_FREEDOM = 8
_LEAST_SHARE = 0.1
_FARTHEST = 9.0
"""In prior SDs. With ``_LARGEST_LOG`` it keeps every draw inside single precision."""
_LARGEST_LOG = 30.0


class Space:
    """The log parameters, each as a number of prior SDs from its prior's median."""

    def __init__(self, record: Record, priors: Priors) -> None:
        each = [priors.r, priors.k, priors.sigma, priors.tau, *[priors.cpue_tau] * record.indices]
        centres, scales = [math.log(p.median) for p in each], [p.log_sd for p in each]
        self._priors, self._record, self._normal = priors, record, len(each)
        if priors.recovering:
            centres, scales = [*centres, centres[K]], [*scales, math.hypot(scales[K], 1.5)]
        self._centres, self._scales = np.array(centres)[:, None], np.array(scales)[:, None]

    def logs(self, points: Floats) -> Floats:
        logs = np.asarray(np.clip(self._centres + self._scales * points, -_LARGEST_LOG, _LARGEST_LOG))
        logs[SIGMA : self._normal] = np.minimum(logs[SIGMA : self._normal], math.log(WILDEST))
        return logs

    def log_prior(self, points: Floats) -> Floats:
        allowed = (np.abs(points) < _FARTHEST).all(axis=0)
        if self._priors.recovering:
            logs = self.logs(points)
            allowed &= (logs[-1] <= logs[K]) & (logs[-1] >= logs[K] + math.log(LEAST_RECOVERING))
        return np.where(allowed, -0.5 * (points[: self._normal] ** 2).sum(axis=0), -np.inf)

    def first_proposal(self) -> "Lump":
        """The priors, with K drawn towards the size of the surveys and the hauls."""
        record, size = self._record, len(self._centres)
        centre, root = np.zeros(size), np.eye(size)
        yearly = np.unique(np.floor(record.haul_times), return_inverse=True)[1]
        guess = max(
            3 * np.bincount(yearly, record.catches).max(initial=0),
            record.values[record.series == 0].max(initial=0),
        )
        prior = self._priors.k
        if guess > 0:
            pull = prior.log_sd**2 / (prior.log_sd**2 + 1)
            centre[K] = np.clip(pull * math.log(guess / prior.median) / prior.log_sd, -5, 5)
            root[K, K] = math.sqrt(1 - pull)
        if self._priors.recovering:
            scale, depth = self._scales[-1, 0], -math.log(LEAST_RECOVERING)
            centre[-1] = (centre[K] * prior.log_sd - depth / 3) / scale
            root[-1, K], root[-1, -1] = root[K, K] * prior.log_sd / scale, depth / 3 / scale
        return Lump(centre, root)


@dataclass(frozen=True, eq=False)
class Lump:
    """A multivariate t. Points are columns."""

    centre: Floats
    root: Floats

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        z = rng.standard_normal((len(self.centre), count)) / np.sqrt(
            rng.chisquare(_FREEDOM, count) / _FREEDOM
        )
        return np.asarray(self.centre[:, None] + np.einsum("ij,jn->in", self.root, z))

    def density(self, points: Floats) -> Floats:
        """Up to a factor that all lumps share."""
        z = np.einsum("ij,jn->in", np.linalg.inv(self.root), points - self.centre[:, None])
        falls = (1 + (z * z).sum(axis=0) / _FREEDOM) ** (-(_FREEDOM + len(z)) / 2)
        return np.asarray(falls / np.diag(self.root).prod())

    def moved_to(self, points: Floats, weights: Floats) -> "Lump":
        """Fitted to weighted points, keeping some of its own spread while they are few."""
        centre = (points * weights).sum(axis=1)
        offsets = points - centre[:, None]
        kept = 2 * len(centre) / (2 * len(centre) + effective_size(weights))
        spread = (1 - kept) * np.einsum(
            "in,jn->ij", offsets * weights, offsets
        ) + kept * self.root @ self.root.T
        return Lump(centre, np.asarray(np.linalg.cholesky(spread + 1e-10 * np.eye(len(centre))), float))


@dataclass(frozen=True, eq=False)
class Proposal:
    """Lumps, and the share of the draws that each gives."""

    lumps: list[Lump]
    shares: Floats

    @classmethod
    def along_k(cls, body: Lump, wide: Lump) -> "Proposal":
        """``body`` in three pieces along K, and a fourth far above them that is as ``wide`` in K.

        Where only hauls give a stock its size, a far larger one fits too. That thin tail would otherwise be
        seldom drawn, and its few heavy draws would make most of the sampling error.
        """
        spread = body.root @ body.root.T
        axis = spread[K] / math.sqrt(spread[K, K])
        root = np.asarray(np.linalg.cholesky(spread - 0.5 * np.outer(axis, axis)), float)
        lumps = [Lump(body.centre + step * axis, root) for step in (-0.8, 0, 0.8)]
        unit = np.eye(len(axis))[K]
        reach = wide.root[K, K]
        far = Lump(body.centre + axis + reach * unit, np.linalg.cholesky(spread + reach**2 * np.diag(unit)))
        return cls([*lumps, far], np.array([0.27, 0.27, 0.27, 0.19]))

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
        """Points, as columns, and their log densities less a constant."""
        counts = np.ceil(self.shares * count).astype(int)
        points = np.hstack([lump.draw(n, rng) for lump, n in zip(self.lumps, counts, strict=True)])
        return points, np.log(self._densities(points, counts / counts.sum()).sum(axis=0))

    def moved_to(self, points: Floats, weights: Floats) -> "Proposal":
        """A step of expectation-maximisation. No lump is let die."""
        parts = self._densities(points, self.shares)
        parts = parts * (weights / parts.sum(axis=0)) + 1e-100
        lumps = [lump.moved_to(points, own / own.sum()) for lump, own in zip(self.lumps, parts, strict=True)]
        shares = np.maximum(parts.sum(axis=1), _LEAST_SHARE)
        return Proposal(lumps, shares / shares.sum())

    def _densities(self, points: Floats, shares: Floats) -> Floats:
        return np.asarray(np.stack([lump.density(points) for lump in self.lumps]) * shares[:, None])


def normalised(log_weights: Floats, power: float = 1.0) -> Floats:
    weights = np.exp(power * (log_weights - log_weights.max()))
    return np.asarray(weights / weights.sum())


def effective_size(weights: Floats) -> float:
    # Long sums are not left to BLAS, whose threads spin for longer than the sums take.
    return float(1 / np.square(weights).sum())


def tempering(log_weights: Floats, wanted: float) -> float:
    """The highest power of the weights, up to 1, that leaves an effective size of ``wanted``."""
    power = 1.0
    while power > 1e-9 and effective_size(normalised(log_weights, power)) < wanted:
        power *= 0.8
    return power
