"""What the model says of a later survey. A hindcast makes many of these, so each is drawn more roughly."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from carpdesk.models.stock_model._posterior import draw_posterior
from carpdesk.models.stock_model._priors import Priors
from carpdesk.models.stock_model._record import Record
from carpdesk.models.stock_model.scoring import Guess
from carpdesk.models.stock_model.unscaled import next_index, without_idle_k
from carpdesk.progress import Progress, silent

_EFFORT, _CPUE_EFFORT = 0.2, 0.1
"""The sampler then errs by 1 to 2%, which a survey's own error dwarfs."""


class Seen(NamedTuple):
    """A survey of one of a record's series. A ``censored`` one was only under its ``value``."""

    series: int
    value: float
    cv: float
    censored: bool = False


def guess_estimate(
    record: Record, priors: Priors, seed: int, time: float, seen: Seen, progress: Progress = silent
) -> Guess:
    states = draw_posterior(record, priors, seed, progress, effort=_EFFORT).at(time)
    variance = math.log1p(seen.cv**2) + states.tau**2
    return Guess.of(states.biomass, variance, seen.value, np.random.default_rng([seed, len(record.times)]))


def guess_catch_rates(
    record: Record, priors: Priors, seed: int, time: float, seen: Sequence[Seen], progress: Progress = silent
) -> list[Guess]:
    posterior = draw_posterior(record, without_idle_k(priors, record), seed, progress, effort=_CPUE_EFFORT)
    rng = np.random.default_rng([seed, len(record.times)])
    return [
        Guess.of(*next_index(posterior, one.series, time, one.cv), one.value, rng, one.censored)
        for one in seen
    ]
