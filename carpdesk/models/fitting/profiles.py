"""Profile-likelihood intervals: the values of a parameter at which the best fit is worse by χ²/2."""

import numpy as np

from carpdesk.models.dynamics import Floats
from carpdesk.models.fitting._search import Flags, minimise
from carpdesk.models.fitting.estimate import Fit
from carpdesk.models.fitting.likelihood import Likelihood
from carpdesk.models.intervals import Z95
from carpdesk.progress import Progress, silent

_MOST_ROUNDS = 40
_LIFTS = np.array([0, 0.01, 0.03, 0.1, 0.3, 1, 3])


def _best_start(likelihood: Likelihood, guesses: list[Floats], fixed: Flags) -> Floats:
    """The best of the guesses for each row, with r, K and B₀ raised as needed to supply the catches."""
    lifted = np.array([parameter.name in ("r", "k", "b0") for parameter in likelihood.parameters]) & ~fixed
    trials = np.concatenate([guess + _LIFTS[:, None, None] * lifted for guess in guesses])
    trials = np.clip(trials, likelihood.lower, likelihood.upper)
    return np.asarray(trials[likelihood.objective(trials).argmin(axis=0), np.arange(len(fixed))])


def profile_limits(fit: Fit, progress: Progress = silent) -> list[tuple[float, float]]:
    """The 95% limits of each parameter. A limit that the data do not set is 0 or infinity, and one
    that could not be found is NaN.

    All limits are sought together. Each walks out from the optimum and then closes in by secants on
    z = √(2·loss of log-likelihood), which is nearly straight in the distance walked.
    """
    likelihood, size = fit.likelihood, len(fit.theta)
    if not fit.converged:
        return [(np.nan, np.nan)] * size
    column, side = np.repeat(np.arange(size), 2), np.tile([-1.0, 1.0], size)
    fixed = np.eye(size, dtype=bool)[column]
    origin = fit.theta[column]
    room = np.where(side < 0, origin - likelihood.lower[column], likelihood.upper[column] - origin)
    variance = np.diag(fit.covariance)[column]
    heading = np.where(fixed, 1.0, np.nan_to_num(fit.covariance[column] / variance[:, None])) * side[:, None]

    inside = np.tile(fit.theta, (2 * size, 1))
    near, near_z = np.zeros(2 * size), np.zeros(2 * size)
    far, far_z = np.full(2 * size, np.inf), np.full(2 * size, np.inf)
    distance = np.minimum(np.fmin(Z95 * np.sqrt(variance), 0.5), room)
    doubtful = np.zeros(2 * size, dtype=bool)
    limit = np.where(room > 1e-3, np.nan, np.inf)
    for round_ in range(_MOST_ROUNDS):
        rows = np.flatnonzero(np.isnan(limit))
        if not len(rows):
            break

        def report(done: float, message: str, share: float = 1 - len(rows) / len(limit)) -> None:
            progress(share, "Finding the intervals")

        onward = (distance - near)[rows, None]
        guesses = [inside[rows] + onward * way for way in (heading[rows], (side[:, None] * fixed)[rows])]
        starts = _best_start(likelihood, guesses, fixed[rows])
        found = minimise(likelihood, starts, fixed=fixed[rows], tolerance=1e-5, progress=report)
        z = np.sqrt(2 * np.maximum(found.objective - fit.objective, 0))
        within = z < Z95
        went, passed = rows[within], rows[~within]
        heading[went] = ((found.theta - inside[rows]) / onward)[within]
        inside[went], near[went], near_z[went] = found.theta[within], distance[went], z[within]
        far[passed], far_z[passed] = distance[passed], z[~within]

        hit = np.abs(z - Z95) < 2e-3
        # A search that gave up may have overstated the loss, and so cut the interval short.
        doubtful[rows[hit | ~within]] = (~found.converged & np.isfinite(z))[hit | ~within]
        settled = hit | (far - near < 1e-4)[rows] | (round_ == _MOST_ROUNDS - 1)
        limit[rows[settled]] = distance[rows[settled]]
        limit[near >= room] = np.inf
        share = np.clip((Z95 - near_z) / np.maximum(far_z - near_z, 1e-9), 0.02, 0.98)
        # Halving now and then keeps a secant from creeping up on a wall.
        share = np.where(np.isinf(far_z) | (round_ % 4 == 3), 0.5, share)
        outward = np.minimum(near * 1.01 * Z95 / np.maximum(near_z, 1e-9), 2 * near + 0.2)
        distance = np.minimum(np.where(np.isinf(far), outward, near + share * (far - near)), room)

    limit[doubtful & np.isfinite(limit)] = np.nan
    coded = (origin + side * limit).reshape(size, 2)
    return [
        (p.value(low), p.value(high)) for p, (low, high) in zip(likelihood.parameters, coded, strict=True)
    ]
