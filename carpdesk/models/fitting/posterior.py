"""Joint draws of the parameters from their posterior, by sequential Monte Carlo.

Particles drawn from the prior are led to the posterior through powers of the likelihood (Del Moral, Doucet
and Jasra 2006), and moved at each stage by Metropolis steps. Nothing assumes one peak, a normal shape or an
optimum inside the bounds, and a set under which a recorded catch is impossible has no weight.
"""

import math

import numpy as np

from carpdesk.models.dynamics import Floats, follow, schedule
from carpdesk.models.fitting.estimate import CannotFit
from carpdesk.models.fitting.inputs import Prior
from carpdesk.models.fitting.likelihood import Likelihood
from carpdesk.progress import Progress, silent

USUAL_R = Prior(0.27, 0.4)
"""Centred on common carp in Clear Lake (Colvin et al. 2012). Its logarithm is Student's t with 4 degrees of
freedom, not normal, so that data which disagree overrule it."""
WEAK_P = Prior(1.0, 0.8)
WEAK_K = Prior(2.0, 1.0)
"""In multiples of the largest biomass estimate."""
WEAK_K_FROM_CATCH = Prior(10.0, 1.0)
"""With an index alone: in multiples of the largest yearly catch."""

_DEGREES = 4
_PARTICLES = 1500
_MOVES, _LAST_MOVES = 6, 12


class _Cloud:
    """Particles over every parameter but the qs, which the likelihood integrates out."""

    def __init__(self, likelihood: Likelihood, rng: np.random.Generator) -> None:
        self._likelihood, self._rng = likelihood, rng
        self._columns = [column for column, p in enumerate(likelihood.parameters) if p.name != "q"]
        self._lower, self._upper = likelihood.lower[self._columns], likelihood.upper[self._columns]
        k = WEAK_K if likelihood.has_biomass else WEAK_K_FROM_CATCH
        priors = {"p": WEAK_P, "k": Prior(k.median * likelihood.scale, k.log_sd)}
        priors |= likelihood.choice.priors
        self._centre, self._precision = np.zeros((2, len(self._columns)))
        x = rng.uniform(self._lower, self._upper, (4 * _PARTICLES, len(self._columns)))
        for name, column in likelihood.column.items():
            if prior := priors.get(name):
                self._centre[column], self._precision[column] = math.log(prior.median), prior.log_sd**-2
                x[:, column] = rng.normal(self._centre[column], prior.log_sd, len(x))
        if "r" not in priors:
            x[:, 0] = math.log(USUAL_R.median) + USUAL_R.log_sd * rng.standard_t(_DEGREES, len(x))
        stock, timing = likelihood.stock, likelihood.choice.timing
        self._plans = schedule(timing, stock.start, [], [], stock.times), stock.schedule(timing, stock.times)
        self.x, self.log_likelihood = x, self._evaluate(x)

    def theta(self, x: Floats) -> Floats:
        theta = np.zeros((len(x), len(self._likelihood.parameters)))
        theta[:, self._columns] = x
        return theta

    @np.errstate(all="ignore")
    def _evaluate(self, x: Floats) -> Floats:
        inside = np.clip(x, self._lower, self._upper)
        theta = self.theta(inside)
        value = self._likelihood.log_marginal(theta)
        if self._likelihood.choice.model == "exponential":
            # A prior flat in ln B₀ would favour a low r, which leaves B₀ more room on a long record. This
            # Jacobian makes it flat in the logarithm of the mean biomass at the surveys.
            unfished, fished = (follow(*self._likelihood.growth(theta), plan) for plan in self._plans)
            value += np.log(unfished.sum(axis=1) / fished.sum(axis=1))
        return np.where((inside == x).all(axis=1) & np.isfinite(value), value, -np.inf)

    def _log_prior(self, x: Floats) -> Floats:
        value: Floats = -((x - self._centre) ** 2 @ self._precision) / 2
        if self._likelihood.choice.r_prior is None:
            t = (x[:, 0] - math.log(USUAL_R.median)) / USUAL_R.log_sd
            value -= (_DEGREES + 1) / 2 * np.log1p(t**2 / _DEGREES)
        return value

    def resample(self, weights: Floats, count: int) -> None:
        total = np.cumsum(weights)
        chosen = np.searchsorted(total, (np.arange(count) + self._rng.random()) / count * total[-1])
        chosen = self._rng.permutation(chosen)
        self.x, self.log_likelihood = self.x[chosen], self.log_likelihood[chosen]

    def move(self, power: float, *, afresh: bool) -> None:
        """One Metropolis step for each particle.

        It is proposed ``afresh`` from a t distribution shaped like the cloud, or else along the difference
        of two other particles (ter Braak 2006), which follows narrow ridges.
        """
        rng, x = self._rng, self.x
        count, size = x.shape
        if afresh:
            centre = x.mean(axis=0)
            root = np.linalg.cholesky(np.cov(x.T) + 1e-12 * np.eye(size))
            z = rng.standard_normal((count, size)) / np.sqrt(rng.chisquare(5, (count, 1)) / 5)
            proposed, back = centre + z @ root.T, (x - centre) @ np.linalg.inv(root).T
            odds = (5 + size) / 2 * np.log((5 + np.sum(z**2, axis=1)) / (5 + np.sum(back**2, axis=1)))
        else:
            reach = np.exp(rng.uniform(math.log(0.05), 0, (count, 1)))
            proposed = x + reach * (x[rng.permutation(count)] - x[rng.permutation(count)])
            odds = np.zeros(count)
        log_likelihood = self._evaluate(proposed)
        odds += (
            power * (log_likelihood - self.log_likelihood) + self._log_prior(proposed) - self._log_prior(x)
        )
        taken = odds > -rng.standard_exponential(count)
        x[taken], self.log_likelihood[taken] = proposed[taken], log_likelihood[taken]


def _next_stage(log_likelihood: Floats, most: float) -> tuple[float, Floats]:
    """The largest rise in power, up to ``most``, that leaves half the possible particles effective."""
    loss = log_likelihood - log_likelihood.max()
    enough = min(np.isfinite(loss).sum(), _PARTICLES) / 2
    rise = most
    while True:
        weights = np.exp(rise * loss)
        if weights.sum() ** 2 >= enough * (weights @ weights):
            return rise, weights
        rise *= 0.7


def draw(likelihood: Likelihood, count: int, rng: np.random.Generator, progress: Progress = silent) -> Floats:
    """``count`` rows of theta from the posterior. Their qs are not drawn.

    The user's priors apply. Otherwise r, p and K have the ones above, and the rest are flat in theta.
    """
    cloud = _Cloud(likelihood, rng)
    if np.isfinite(cloud.log_likelihood).sum() < 20:
        raise CannotFit(
            "Almost no plausible stock could have supplied the recorded harvest, so the uncertainty of the "
            "fit cannot be drawn. Check the priors, the lake's area and the units of the harvest."
        )
    power = 0.0
    while power < 1:
        rise, weights = _next_stage(cloud.log_likelihood, 1 - power)
        last = rise == 1 - power
        power = 1.0 if last else power + rise
        cloud.resample(weights, max(count, _PARTICLES) if last else _PARTICLES)
        for move in range(_LAST_MOVES if last else _MOVES):
            progress(
                power**0.25 * 0.7 + last * 0.3 * move / _LAST_MOVES, "Drawing from the fit's uncertainty"
            )
            cloud.move(power, afresh=move % 2 == 0)
    return cloud.theta(cloud.x[:count])
