"""Survival, abundance and recruits from tags seen over several periods (Jolly 1965; Seber 1982).

A tag handed in from harvest is an encounter in the period before it, and a loss: the fish was alive then, and
is not released again. It is no part of that period's catch, whose marked share gives the abundance.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, special

from carpdesk.models.dynamics import Floats
from carpdesk.models.intervals import WIDTH_OF_95_INTERVAL_IN_SD, Z95, Estimate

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


class _Likelihood:
    """Of the logits: those of survival, and then those of capture."""

    def __init__(self, seen: Encounters, intervals: Floats, survival_varies: bool, capture_varies: bool):
        count, both = len(intervals), survival_varies and capture_varies
        self.survivals = count if survival_varies else 1
        self.parameters = self.survivals + (count if capture_varies else 1) - both
        self.survival_at = np.arange(count) * survival_varies
        self.capture_at = self.survivals + np.arange(count) * capture_varies
        self.releases = float(seen.released[:-1].sum())
        self._observed, self._never = seen.next_seen[:-1, 1:], (seen.released - seen.seen_later)[:-1]
        self._intervals, self._later = intervals, np.triu(np.ones((count, count)))

    def deviance(self, logits: Floats) -> tuple[float, Floats]:
        """−2 ln L and its gradient. A last capture that has no logit is certain."""
        logits = np.append(logits, _FURTHEST_LOGIT)
        survival, capture = logits[self.survival_at], logits[self.capture_at]
        alive = special.log_expit(survival) * self._intervals
        unseen = alive + special.log_expit(-capture)
        so_far = np.cumsum(unseen) - unseen
        log_cells = (so_far - so_far[:, None] + alive + special.log_expit(capture)) * self._later
        cells = np.exp(log_cells) * self._later
        lost = np.maximum(1 - cells.sum(axis=1), 1e-300)
        by_cell = self._observed - cells * (self._never / lost)[:, None]
        ending = by_cell.sum(axis=0)
        spanning = (np.cumsum(by_cell, axis=0) * self._later).sum(axis=1)
        gradient = np.zeros(len(logits))
        np.add.at(gradient, self.survival_at, spanning * self._intervals * special.expit(-survival))
        np.add.at(gradient, self.capture_at, ending - spanning * special.expit(capture))
        return -2 * float((self._observed * log_cells).sum() + self._never @ np.log(lost)), -2 * gradient[:-1]

    def search(self, start: Floats, held: int | None = None) -> tuple[float, Floats]:
        """The least deviance and its logits, with one of them ``held`` where it starts."""

        def each_release(logits: Floats) -> tuple[float, Floats]:
            value, gradient = self.deviance(logits)
            return value / self.releases, gradient / self.releases

        bounds = [
            (at, at) if i == held else (-_FURTHEST_LOGIT, _FURTHEST_LOGIT) for i, at in enumerate(start)
        ]
        options: Any = {"ftol": 1e-14, "gtol": 1e-9}
        found = optimize.minimize(
            each_release, start, method="L-BFGS-B", jac=True, bounds=bounds, options=options
        )
        return float(found.fun) * self.releases, np.asarray(found.x)

    def profile_limits(self, best: Floats, which: int) -> tuple[float, float]:
        """The shares at which the deviance, with all else refitted, has risen by 3.84."""
        cut = self.deviance(best)[0] + Z95**2

        def excess(logit: float) -> float:
            # Near 0 and 1 the logit is too flat for a search to leave.
            start = np.clip(best, -2, 2)
            start[which] = logit
            return self.search(start, which)[0] - cut

        def limit(side: int) -> float:
            inside = float(best[which])
            while side * inside < _FURTHEST_LOGIT / 2:
                if excess(inside + side) > 0:
                    return float(special.expit(optimize.brentq(excess, inside, inside + side, xtol=1e-4)))
                inside += side
            return float(side > 0)

        return limit(-1), limit(1)


def cormack_jolly_seber(
    seen: Encounters, intervals: Floats, *, survival_varies: bool, capture_varies: bool, profile: bool = False
) -> CormackJollySeber:
    """By maximum likelihood on the logit scale. ``deviance`` is −2 ln L; AICc counts each release.

    Limits come from the curvature, which takes a share fitted at 0 or 1 as known. With ``profile``, both
    shares of such an interval get profile limits instead, and so does any share that is constant.
    """
    model = _Likelihood(seen, intervals, survival_varies, capture_varies)
    parameters, of_survival = model.parameters, np.arange(model.parameters) < model.survivals
    least, best = min(
        (model.search(np.where(of_survival, 0.5, capture)) for capture in (-2.0, 0.5)), key=lambda fit: fit[0]
    )
    errors = _standard_errors(model, best)
    estimates = list(map(_share, best, errors))
    pairs = np.array([model.survival_at, model.capture_at])
    beside_a_bound = set(pairs[:, np.isin(pairs, np.flatnonzero(np.isnan(errors))).any(axis=0)].flat)
    constant = set(pairs[[not survival_varies, not capture_varies]].flat)
    for which in (beside_a_bound | constant) - {parameters} if profile else ():
        lower, upper = model.profile_limits(best, int(which))
        estimates[which] = replace(estimates[which], lower=lower, upper=upper)
        if which in beside_a_bound and not np.isnan(errors[which]):
            estimates[which] = replace(estimates[which], se=(upper - lower) / WIDTH_OF_95_INTERVAL_IN_SD)
    survival, capture = ([[*estimates, Estimate(np.nan)][i] for i in places] for places in pairs)
    if survival_varies and capture_varies:
        survival[-1] = Estimate(np.nan)
    spare = model.releases - parameters - 1
    aicc = least + 2 * parameters * (1 + (parameters + 1) / spare) if spare > 0 else np.inf
    return CormackJollySeber(survival_varies, capture_varies, survival, capture, least, parameters, aicc)


def _standard_errors(model: _Likelihood, logits: Floats) -> Floats:
    """From the curvature. A share at 0 or 1, or one that the data do not fix, has none."""
    free = np.flatnonzero(np.abs(logits) < _FURTHEST_LOGIT / 2)
    steps = 1e-4 * np.eye(len(logits))[free]
    slopes = [(model.deviance(logits + step)[1] - model.deviance(logits - step)[1])[free] for step in steps]
    values, vectors = np.linalg.eigh(np.reshape(slopes, (len(free), len(free))) / 4e-4)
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
