"""Survival, abundance and recruits from tags seen over several periods (Jolly 1965; Seber 1982).

A tag handed in from harvest is an encounter in the period before it, and a loss: the fish was alive then, and
is not released again. It is no part of that period's catch, whose marked share gives the abundance.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from carpdesk.models.dynamics import Floats
from carpdesk.models.intervals import Z95, Estimate

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]
_FURTHEST_LOGIT = 14.0


@dataclass(frozen=True, eq=False)
class Encounters:
    """All that the models need. ``next_seen[i, j]`` counts fish released in i and next encountered in j.

    ``caught`` and ``marked`` are of the samples alone; ``killed`` are the losses among ``caught``.
    """

    caught: Floats
    marked: Floats
    killed: Floats
    harvested: Floats
    released: Floats
    next_seen: Floats

    @property
    def seen_later(self) -> Floats:
        """r: of those released in each period."""
        return np.asarray(self.next_seen.sum(axis=1))

    @property
    def missed(self) -> Floats:
        """z: fish seen before and after each period, and not in it."""
        return np.array([self.next_seen[:i, i + 1 :].sum() for i in range(len(self.caught))])


def encounters(
    fish: Indices, period: Indices, sampled: Flags, removed: Flags, untagged: Floats, untagged_killed: Floats
) -> Encounters:
    """From a row for each sighting of a tagged fish, and each period's catch with no tag.

    A fish counts once a period. One that is seen again was not removed, whatever its row says, and a tag that
    was never released is not counted as harvested.
    """
    count = len(untagged)
    keys, place = np.unique(fish.astype(np.int64) * count + period, return_inverse=True)
    who, when = np.divmod(keys, count)
    in_sample, killed, harvested = (
        np.bincount(place, flags, len(keys)) > 0 for flags in (sampled, removed & sampled, removed & ~sampled)
    )
    again = np.append(who[1:] == who[:-1], False)[: len(keys)]
    known = np.append(False, again[:-1])[: len(keys)]
    killed &= ~again
    harvested &= ~again & ~killed & (known | in_sample)
    released = (known | in_sample) & ~killed & ~harvested
    known &= np.append(False, released[:-1])[: len(keys)]
    moves = np.flatnonzero(again & released)
    next_seen = np.bincount(when[moves] * count + when[moves + 1], minlength=count**2).reshape(count, count)

    def each(flags: Flags) -> Floats:
        return np.bincount(when, flags, count).astype(float)

    return Encounters(
        each(in_sample) + untagged,
        each(in_sample & known),
        each(killed) + untagged_killed,
        each(harvested),
        each(released),
        next_seen.astype(float),
    )


@dataclass(frozen=True, eq=False)
class JollySeber:
    """A value for each period, NaN where there is none. Survival and recruits are from it to the next."""

    marks: Floats
    size: Floats
    size_se: Floats
    survival: Floats
    survival_se: Floats
    recruits: Floats
    recruits_se: Floats


def jolly_seber(seen: Encounters) -> JollySeber:
    """With Seber's corrections for bias: M = m + (R+1)z/(r+1), N = (n+1)M/(m+1), φ = M'/(M − m + R)."""
    n, released, r, met = seen.caught, seen.released, seen.seen_later, seen.next_seen.sum(axis=0)

    def after(values: Floats) -> Floats:
        return np.append(values[1:], np.nan)

    with np.errstate(divide="ignore", invalid="ignore"):
        marks = np.where(r > 0, met + (released + 1) * seen.missed / (r + 1), np.nan)
        marks[0] = 0
        size = np.where(seen.marked > 0, (n + 1) * marks / (seen.marked + 1), np.nan)
        unseen, doubt = marks - met, 1 / r - 1 / released
        at_large = unseen + released
        share_doubt = (size - marks) / (size * seen.marked)
        size_variance = size * (size - n) * (at_large / marks * doubt + share_doubt)
        survival = np.where(after(marks) > 0, after(marks) / at_large, np.nan)
        next_doubt = after(unseen * at_large / marks**2 * doubt)
        this_doubt = np.where(unseen > 0, unseen / at_large * doubt, 0.0)
        survival_variance = survival**2 * (next_doubt + this_doubt + (1 - survival) / after(marks))
        left = (size - seen.killed) * (1 - seen.harvested / (at_large + seen.harvested))
        recruits = after(size) - survival * left
        recruits_variance = (
            recruits**2 * next_doubt
            + this_doubt * (survival * released * (size - marks) / marks) ** 2
            + (size - n) * (after(size) - recruits) * (size - marks) * (1 - survival) / (size * at_large)
            + after(size * (size - n) * share_doubt)
            + survival**2 * size * (size - n) * share_doubt
        )
        size_se, survival_se, recruits_se = map(
            np.sqrt, (size_variance, survival_variance, recruits_variance)
        )
    return JollySeber(marks, size, size_se, survival, survival_se, recruits, recruits_se)


@dataclass(frozen=True, eq=False)
class CormackJollySeber:
    """``survival`` is per unit of time, for each interval; ``capture`` is for each period after the first.

    When both vary, the last of each cannot be told from the other, and is NaN.
    """

    survival_varies: bool
    capture_varies: bool
    survival: list[Estimate]
    capture: list[Estimate]
    deviance: float
    parameters: int
    aicc: float


def cormack_jolly_seber(
    seen: Encounters, intervals: Floats, *, survival_varies: bool, capture_varies: bool
) -> CormackJollySeber:
    """By maximum likelihood on the logit scale. ``deviance`` is −2 ln L; AICc counts each release."""
    count, both = len(intervals), survival_varies and capture_varies
    survivals, captures = (count if varies else 1 for varies in (survival_varies, capture_varies))
    observed, never = seen.next_seen[:-1, 1:], (seen.released - seen.seen_later)[:-1]
    later = np.triu(np.ones((count, count), dtype=bool))

    def deviance(logits: Floats) -> float:
        alive = special.log_expit(logits[:survivals]) * intervals
        chance = (
            np.append(logits[survivals:], _FURTHEST_LOGIT) if both else logits[survivals:] * np.ones(count)
        )
        caught, unseen = special.log_expit(chance), alive + special.log_expit(-chance)
        so_far = np.cumsum(unseen) - unseen
        log_cells = np.where(later, so_far - so_far[:, None] + alive + caught, 0.0)
        lost = np.maximum(1 - (np.exp(log_cells) * later).sum(axis=1), 1e-300)
        return float(-2 * ((observed * log_cells).sum() + never @ np.log(lost)))

    parameters, releases = survivals + captures - both, float(seen.released[:-1].sum())

    def each_release(logits: Floats) -> float:
        return deviance(logits) / releases

    def search(first_capture: float) -> Floats:
        start: Floats = np.append(np.full(survivals, 0.5), np.full(parameters - survivals, first_capture))
        options: Any = {"ftol": 1e-14, "gtol": 1e-9, "maxfun": 200_000}
        bounds = [(-_FURTHEST_LOGIT, _FURTHEST_LOGIT)] * parameters
        found = optimize.minimize(
            each_release,
            start,
            method="L-BFGS-B",
            jac="3-point",
            bounds=bounds,
            options=options,
        )
        return np.asarray(found.x)

    best = min(map(search, (-2.0, 0.5)), key=deviance)
    estimates = list(map(_share, best, _standard_errors(deviance, best)))
    survival, capture = (
        estimates[:survivals] * (count // survivals),
        estimates[survivals:] * (count // captures),
    )
    if both:
        survival[-1:], capture = [Estimate(np.nan)], [*capture, Estimate(np.nan)]
    least, spare = deviance(best), releases - parameters - 1
    aicc = least + 2 * parameters * (1 + (parameters + 1) / spare) if spare > 0 else np.inf
    return CormackJollySeber(survival_varies, capture_varies, survival, capture, least, parameters, aicc)


def _standard_errors(deviance: Callable[[Floats], float], logits: Floats) -> Floats:
    """From the curvature. A share at 0 or 1, or one that the data do not fix, has none."""
    free = np.flatnonzero(np.abs(logits) < _FURTHEST_LOGIT / 2)
    steps = 1e-3 * np.eye(len(logits))[free]
    curvature = np.zeros((len(free), len(free)))
    for i, j in zip(*np.triu_indices(len(free)), strict=True):
        corners = (a * b * deviance(logits + a * steps[i] + b * steps[j]) for a in (1, -1) for b in (1, -1))
        curvature[i, j] = curvature[j, i] = sum(corners) / 8e-6
    values, vectors = np.linalg.eigh(curvature)
    errors = np.full(len(logits), np.nan)
    errors[free] = np.sqrt(vectors**2 @ (1 / np.maximum(values, 1e-6)))
    return np.where(errors < 20, errors, np.nan)


def _share(logit: float, se: float) -> Estimate:
    value, lower, upper = map(float, special.expit([logit, logit - Z95 * se, logit + Z95 * se]))
    return Estimate(value, float(se) * value * (1 - value), lower, upper)


def size_estimates(found: JollySeber, caught: Floats) -> list[Estimate]:
    """The limits are lognormal in the fish not caught, so the lower is never under the catch."""
    size, se = found.size, found.size_se
    with np.errstate(divide="ignore", invalid="ignore"):
        reach = np.exp(Z95 * np.sqrt(np.log1p((se / (size - caught)) ** 2)))
    limits = caught + (size - caught) / reach, caught + (size - caught) * reach
    return [Estimate(*map(float, row)) for row in zip(size, se, *limits, strict=True)]
