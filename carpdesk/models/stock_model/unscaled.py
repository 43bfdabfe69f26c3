"""What catch rates say whatever the stock's size: its trend, and the next catch rate."""

import math
from dataclasses import replace

import numpy as np

from carpdesk.models.dynamics import Floats
from carpdesk.models.stock_model import checks
from carpdesk.models.stock_model._posterior import Posterior
from carpdesk.models.stock_model._priors import LogNormal, Priors
from carpdesk.models.stock_model._record import Record


def without_idle_k(priors: Priors, record: Record) -> Priors:
    """With no estimate and no haul, K only sets the unit. Holding it still saves most of the draws."""
    idle = record.series.all() and not (record.haul_times > record.start(priors)).any()
    return replace(priors, k=LogNormal(priors.k.median, 0.01)) if idle else priors


def relative(posterior: Posterior) -> Posterior:
    """Each path in units of its own geometric mean at the surveys that caught something. Hauls are hidden."""
    log_usual = np.log(checks.fitted_paths(posterior)[~posterior.record.censored]).mean(axis=0)
    ends, usual = posterior.path_ends, np.exp(log_usual)
    ends = replace(ends, k=ends.k / usual, biomass=ends.biomass / usual)
    return replace(
        posterior,
        events=[replace(event, catch=0.0) for event in posterior.events],
        last=ends,
        paths=posterior.paths / usual,
        path_ends=ends,
        path_log_q=posterior.path_log_q + log_usual,
    )


def next_index(posterior: Posterior, series: int, time: float, cv: float) -> tuple[Floats, Floats]:
    """Along each path, q·B at ``time``, and the log-variance of an index about it, with the doubt about q."""
    record, extra = posterior.record, posterior.path_taus[series] ** 2
    q_variance = 1 / (1 / (record.stated_variances[record.series == series, None] + extra)).sum(axis=0)
    biomass = posterior.path_ends.unfished(posterior.end, max(time, posterior.end), posterior.seed).biomass
    return biomass * np.exp(posterior.path_log_q[series]), math.log1p(cv**2) + extra + q_variance
