"""The observations and hauls of a record that the rest of it contradicts."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from carpdesk.models.stock_model import checks
from carpdesk.models.stock_model._posterior import Posterior

_FALSE_ALARMS = 0.001
"""For each observation, were τ known. It is not, so about 2% of sound records get a flag."""
_YEARS_OF_HAULS = 2.0
_TOO_UNLIKELY = 0.05
_NEARLY_ALL = 0.9
_TIMES_ANY_ESTIMATE = 3.0


class Outrun(NamedTuple):
    """An estimate, by its place in the record, of a stock too small for the hauls up to ``last_haul``."""

    place: int
    last_haul: float
    times_taken: float


class Outsized(NamedTuple):
    """A haul that is ``times_highest`` estimate or, if that is None, fits only by emptying the lake."""

    time: float
    catch: float
    times_highest: float | None


def outrun_estimates(posterior: Posterior) -> list[Outrun]:
    record, found = posterior.record, []
    times = record.times[record.series == 0]
    for place in np.flatnonzero(record.series == 0).tolist():
        time, value = record.times[place], record.values[place]
        until = max(time + _YEARS_OF_HAULS, times[times > time].min(initial=math.inf))
        after = (record.haul_times > time) & (record.haul_times <= until)
        taken = float(record.catches[after].sum())
        if taken >= value and checks.chance_of_supplying(posterior, place, until) < _TOO_UNLIKELY:
            found.append(Outrun(place, record.haul_times[after][-1], taken / value))
    return found


def outsized_hauls(posterior: Posterior) -> list[Outsized]:
    """The largest first: those that empty the lake, or dwarf both the estimates and the other hauls."""
    record, found = posterior.record, {}
    counted = record.haul_times > record.start(posterior.priors)
    times, catches = record.haul_times[counted], record.catches[counted]
    highest = max(record.values[record.series == 0], default=math.inf)
    for event, after in zip(posterior.events, posterior.paths, strict=True):
        if not event.catch:
            continue
        spell = np.flatnonzero(np.abs(times - event.time) <= 15 / 365)
        largest = spell[catches[spell].argmax()]
        if catches[largest] > _TIMES_ANY_ESTIMATE * max(highest, np.delete(catches, largest).max(initial=0)):
            found[largest] = Outsized(times[largest], catches[largest], catches[largest] / highest)
        elif event.catch > _NEARLY_ALL * (event.catch + np.median(after)):
            found[largest] = Outsized(times[largest], catches[largest], None)
    return sorted(found.values(), key=lambda haul: -haul.catch)


def stray_observations(posterior: Posterior) -> dict[int, float]:
    """By place in the record, and the worst first: how many SDs each lies from what the rest says.

    Zeros drag their series down, and its catches are not to blame for lying above that.
    """
    record, surprises = posterior.record, checks.surprises(posterior)
    surprises[np.isin(record.series, record.series[record.censored]) & (surprises > 0)] = 0
    limit = -ndtri(_FALSE_ALARMS / 2 * min(1, 10 / len(surprises)))
    worst_first = np.argsort(-np.abs(surprises)).tolist()
    return {place: surprises[place] for place in worst_first if abs(surprises[place]) > limit}
