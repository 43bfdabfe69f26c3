"""Minimising a likelihood from many starts at once.

This is Fisher scoring with Levenberg–Marquardt damping, inside bounds. SciPy's optimisers take one start at
a time; here the starts of a fit, the limits of all its intervals, or the replicates of a study share each
pass through the engine.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from carpdesk.models.dynamics import Floats
from carpdesk.models.fitting.likelihood import Likelihood
from carpdesk.progress import Progress, silent

Flags = NDArray[np.bool_]

_DIFFERENCE = 2e-8
_LONGEST_STEP = 1.0
_MOST_STEPS = 300
_NEAR_ENOUGH = 1e-4
"""A search that can go no further has still converged if it expects to gain less than this."""


@dataclass(frozen=True, eq=False)
class Optima:
    """Where each start ended, and the objective there."""

    theta: Floats
    objective: Floats
    converged: Flags


def _slopes(likelihood: Likelihood, theta: Floats, observed: Floats | None) -> tuple[Floats, Floats, Floats]:
    """The objective, its gradient and the Fisher information at each row of ``theta``."""
    size = theta.shape[1]
    # Differences are central because a long, heavily fished record magnifies any error in the slopes.
    nudged = theta[:, None] + _DIFFERENCE / 2 * np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])
    up, down = slice(1, size + 1), slice(size + 1, None)
    residuals, log_sds = likelihood.terms(nudged, None if observed is None else observed[:, None])
    weight = np.exp(-log_sds[:, :1])
    z = residuals[:, 0] * weight[:, 0]
    by_mean = (residuals[:, up] - residuals[:, down]) * (weight / _DIFFERENCE)
    by_sd = (log_sds[:, up] - log_sds[:, down]) / _DIFFERENCE
    value = np.sum(z**2 / 2 + log_sds[:, 0], axis=1)
    gradient = (by_mean @ z[:, :, None] + by_sd @ (1 - z**2)[:, :, None])[:, :, 0]
    information = by_mean @ by_mean.swapaxes(1, 2) + 2 * by_sd @ by_sd.swapaxes(1, 2)
    return np.where(np.isfinite(value + information.sum(axis=(1, 2))), value, np.inf), gradient, information


def _step(gradient: Floats, information: Floats, damping: Floats | float) -> Floats:
    diagonal = np.arange(gradient.shape[1])
    damped = information.copy()
    damped[:, diagonal, diagonal] += np.reshape(damping, (-1, 1)) + 1e-12 * information[:, diagonal, diagonal]
    return np.asarray(-np.linalg.solve(damped, gradient[:, :, None])[:, :, 0], dtype=float)


@np.errstate(all="ignore")
def minimise(
    likelihood: Likelihood,
    starts: Floats,
    *,
    fixed: Flags | None = None,
    observed: Floats | None = None,
    tolerance: float,
    progress: Progress = silent,
) -> Optima:
    """Go downhill from each row of ``starts``, until less than ``tolerance`` is left to gain.

    ``fixed`` marks the parameters that each row holds still, and ``observed`` gives each its own data.
    """
    lower, upper = likelihood.lower, likelihood.upper
    theta = np.clip(starts, lower, upper)
    value, gradient, information = _slopes(likelihood, theta, observed)
    damping, to_gain = np.ones(len(theta)), np.full(len(theta), np.inf)
    rows = np.flatnonzero(np.isfinite(value))
    for _ in range(_MOST_STEPS):
        here, slope = theta[rows], gradient[rows]
        free = ~(((here <= lower) & (slope > 0)) | ((here >= upper) & (slope < 0)))
        if fixed is not None:
            free &= ~fixed[rows]
        slope, curvature = slope * free, information[rows] * (free[:, :, None] & free[:, None])
        to_gain[rows] = -np.sum(slope * _step(slope, curvature, 1e-3), axis=1) / 2
        going = (to_gain[rows] > tolerance) & (damping[rows] < 1e9)
        if not going.any():
            break
        progress(1 - going.sum() / len(theta), "Fitting")
        rows, here, slope, curvature = rows[going], here[going], slope[going], curvature[going]

        step = _step(slope, curvature, damping[rows])
        step /= np.maximum(np.abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP, 1)
        trial = np.clip(here + step, lower, upper)
        found = _slopes(likelihood, trial, None if observed is None else observed[rows])
        step = trial - here
        expected = -np.sum(step * (slope + (curvature @ step[:, :, None])[:, :, 0] / 2), axis=1)
        gained = value[rows] - found[0]
        better = gained > 0
        eased = np.clip(1 - (2 * gained / expected - 1) ** 3, 0.2, 2)
        damping[rows] = np.maximum(damping[rows] * np.where(better, eased, 6), 1e-8)
        for kept, new in zip((theta, value, gradient, information), (trial, *found), strict=True):
            kept[rows[better]] = new[better]
    return Optima(theta, value, to_gain < max(_NEAR_ENOUGH, tolerance))
