"""The spread of a stock's futures through a contract, for plotting."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from carpdesk.lakes.plans._plan import FAN, Fan
from carpdesk.lakes.plans.steady import Outlook
from carpdesk.models.plans.futures import Futures, Year
from carpdesk.models.plans.hauls import HauledYear
from carpdesk.progress import Progress, silent


def fan_of_minimum(outlook: Outlook, years: int, yearly_kg_ha: float, progress: Progress = silent) -> Fan:
    plan = outlook.schedule(years)
    step = max(0.1, years / 40)
    times, point = outlook.point.project(plan, yearly_kg_ha).sawtooth(plan.end, step)
    projection = outlook.drawn.project(plan, yearly_kg_ha)
    quantiles = []
    for done, time in enumerate(times):
        progress(done / len(times), "Projecting the biomass")
        before_pulse = done + 1 < len(times) and times[done + 1] == time
        quantiles.append(np.quantile(projection.at(time, before_pulse=before_pulse), FAN))
    return Fan(times.tolist(), _short(np.transpose(quantiles)), _short(point))


def fan_of_years(futures: Futures, years: Sequence[Year | HauledYear], first_year: int) -> Fan:
    times, biomass = [first_year + futures.elapsed], [years[0].start]
    for at, year in enumerate(years):
        times += (first_year + at + futures.times(at)[[1, 1, 2, 2, 3]]).tolist()
        biomass += [year.spring, year.after_spring, year.fall, year.after_fall, year.end]
    quantiles = _short(np.quantile(biomass, FAN, axis=1))
    return Fan(times, quantiles, quantiles[FAN.index(0.5)])


def _short(values: np.ndarray) -> Any:
    """Lines of a plot need few digits, and a saved contract has to fit a spreadsheet cell."""
    return np.round(values, 2).tolist()
