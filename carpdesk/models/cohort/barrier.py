"""What a barrier saves: the harvest that is needed without it and with it, and how long the effect lasts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from carpdesk.models.cohort.draws import Values
from carpdesk.models.cohort.outcomes import MEDIAN, compare, in_blocks
from carpdesk.models.cohort.parameters import NO_CONTROL, Controls, Lake
from carpdesk.models.cohort.population import Population
from carpdesk.models.dynamics import Floats
from carpdesk.progress import Progress, part

_SIDES = (False, True)
_COARSE = 10
"""Rates are tried every this many percent, and then every percent."""


@dataclass(frozen=True, eq=False)
class Side:
    """The lake without the barrier, or with it. Weights are medians over the draws, in kg/ha.

    ``biomass`` follows the chosen mix, from the start of control. ``least_rate`` is the lowest commercial
    harvest that ends under the threshold with the mix's other controls, if any does; it takes ``harvested``.
    """

    biomass: Floats
    least_rate: float | None
    harvested: float | None


def without_and_with(
    lake: Lake,
    values: Values,
    mix: Controls,
    years: int,
    years_after: int,
    threshold_kg_ha: float,
    progress: Progress,
) -> list[Side]:
    def first_success(percents: Sequence[range], watch: Progress) -> list[int | None]:
        tried = [(barred, percent) for barred in _SIDES for percent in percents[barred]]
        mixes = [mix._replace(commercial=percent / 100) for _, percent in tried]
        found = compare(lake, values, mixes, years, threshold_kg_ha, watch, barred=[at for at, _ in tried])
        good = [tried[i] for i in np.flatnonzero(found.quantiles[:, MEDIAN] < threshold_kg_ha)]
        return [next((percent for at, percent in good if at == barred), None) for barred in _SIDES]

    coarse = first_success([range(0, 101, _COARSE)] * 2, part(progress, 0, 0.35))
    below = [range(max((percent or 0) - _COARSE + 1, 0), (percent or 0) + 1) for percent in coarse]
    rates = [None if at is None else at / 100 for at in first_success(below, part(progress, 0.35, 0.7))]
    mixes = [mix, mix, *(mix._replace(commercial=rate or 0.0) for rate in rates)]
    biomass, harvested = _follow(lake, values, mixes, years, years_after, part(progress, 0.7, 1))
    return [
        Side(biomass[:, i], rate, None if rate is None else float(harvested[2 + i]))
        for i, rate in enumerate(rates)
    ]


def _follow(
    lake: Lake, values: Values, mixes: Sequence[Controls], years: int, years_after: int, progress: Progress
) -> tuple[Floats, Floats]:
    """For mixes that lack and have the barrier by turns: biomass by year, and all that is harvested."""
    stocks = []
    for block in in_blocks(values):
        progress(0, "Growing the stock")
        stock = Population.founded(lake, block)
        for _ in range(lake.years_before):
            stock.step()
        stock.start_from(block)
        stocks.append(stock.branch(mixes, _SIDES * (len(mixes) // 2)))
    adults, medians = slice(lake.harvest_age - 1, None), []
    exposed = np.zeros((len(mixes), len(values["alpha"])))
    for year in range(years + years_after + 1):
        medians.append(np.median(np.hstack([stock.biomass() for stock in stocks]), axis=1))
        if year < years:
            exposed += np.hstack([stock.biomass(adults) for stock in stocks])
        for stock in stocks:
            progress(year / (years + years_after + 1), "Comparing without the barrier")
            if year == years:
                stock.control([NO_CONTROL])
            stock.step()
    return np.array(medians), np.median(exposed, axis=1) * [mix.commercial for mix in mixes]
