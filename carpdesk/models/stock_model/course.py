"""The biomass through time, as a median and its 80% range."""

import math
from dataclasses import dataclass

import numpy as np

from carpdesk.models.dynamics import Floats
from carpdesk.models.stock_model._posterior import Posterior

SHOWN = (0.1, 0.5, 0.9)


@dataclass(frozen=True, eq=False)
class Course:
    """``quantiles`` is (time, the ``SHOWN`` points). A haul's time stands twice, for before it and after.

    Up to ``now`` the whole record bears on each time. From then on nothing is harvested.
    """

    times: Floats
    quantiles: Floats
    now: float

    def new_years(self) -> dict[int, Floats]:
        found: dict[int, Floats] = {}
        for time, quantiles in zip(self.times.tolist(), self.quantiles, strict=True):
            if time.is_integer() and (time == self.now or int(time) not in found):
                found[int(time)] = quantiles
        return found


def course_of(posterior: Posterior, last_year: int, now: float) -> Course:
    times, rows = [], []
    for event, after in zip(posterior.events, np.quantile(posterior.paths, SHOWN, axis=1).T, strict=True):
        sides = [after + event.catch, after] if event.catch else [after]
        times += [event.time] * len(sides)
        rows += sides
    states, reached = posterior.last, posterior.end
    for time in sorted({*map(float, range(math.floor(reached) + 1, last_year + 1)), now}):
        ahead = states.unfished(reached, time, posterior.seed)
        if time.is_integer():
            states, reached = ahead, time
        times.append(time)
        rows.append(np.quantile(ahead.biomass, SHOWN))
    return Course(np.array(times), np.array(rows), now)
