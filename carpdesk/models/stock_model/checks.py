"""Whether each part of a record agrees with the rest."""

import numpy as np

from carpdesk.models.dynamics import Floats
from carpdesk.models.stock_model._posterior import Posterior
from carpdesk.models.stock_model._priors import WILDEST
from carpdesk.models.stock_model._states import States, advance

_DRAWS = 4000
_WEIGHT_OF_USUAL_TAU = 8
"""In observations. One wild survey raises a short record's τ, and would so hide itself."""


def fitted_paths(posterior: Posterior) -> Floats:
    """Draws of the biomass at each observation, as (observation, draw)."""
    steps = {event.observation: step for step, event in enumerate(posterior.events)}
    return posterior.paths[[steps[number] for number in range(len(posterior.record.times))]]


def surprises(posterior: Posterior) -> Floats:
    """How many SDs each observation lies from what the rest of the record says.

    A smoothed residual has the variance of the observation less that of the fitted value, and dividing by
    that makes it the residual of leaving the observation out. A zero surprises only by its limit's being low.
    """
    record = posterior.record
    misses = np.log(record.values[:, None] / fitted_paths(posterior))
    misses -= posterior.path_log_q[record.series]
    taus = posterior.path_taus[record.series]
    others = np.bincount(record.series)[record.series] - 1
    share = others / (others + _WEIGHT_OF_USUAL_TAU)
    prior = np.where(record.series == 0, posterior.priors.tau.median, posterior.priors.cpue_tau.median)
    usual_tau = np.median(taus, axis=1) ** share * prior ** (1 - share)
    own = misses.var(axis=1) / (record.stated_variances + (taus**2).mean(axis=1))
    variance = (record.stated_variances + usual_tau**2) * np.maximum(1 - own, 0.2)
    found = misses.mean(axis=1) / np.sqrt(variance)
    return np.asarray(np.where(record.censored, np.minimum(found, 0), found))


def chance_of_supplying(posterior: Posterior, observation: int, until: float) -> float:
    """The chance that the stock of one estimate, with usual growth and luck, could supply the next hauls."""
    record, priors, rng = posterior.record, posterior.priors, np.random.default_rng(posterior.seed)
    r, sigma, tau = (prior.quantile(rng.random(_DRAWS)) for prior in (priors.r, priors.sigma, priors.tau))
    sigma, tau = np.minimum(sigma, WILDEST), np.minimum(tau, WILDEST)
    error = np.sqrt(record.stated_variances[observation] + tau**2) * rng.standard_normal(_DRAWS)
    biomass, now = record.values[observation] * np.exp(error), float(record.times[observation])
    states = States(r, rng.choice(posterior.last.k, _DRAWS), sigma, tau, biomass)
    for event in posterior.events:
        if event.catch and now < event.time <= until:
            grown = advance(states, biomass, event.time - now, rng.standard_normal(_DRAWS))
            biomass, now = np.maximum(grown - event.catch, 0), event.time
    return float(np.mean(biomass > 0))
