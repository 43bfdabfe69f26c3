"""One mix of controls, year by year: before control, during it and after it stops."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from carpdesk.models.cohort.draws import Values
from carpdesk.models.cohort.outcomes import MEDIAN, in_blocks, quantiles_of
from carpdesk.models.cohort.parameters import NO_CONTROL, START, Controls, Lake
from carpdesk.models.cohort.population import Population
from carpdesk.models.dynamics import Floats
from carpdesk.progress import Progress, silent

_Item = TypeVar("_Item")
_CONTROLLED, _LEFT_ALONE = 0, -1


@dataclass(frozen=True, eq=False)
class Year:
    """The stock ``year`` years after control began, in kg/ha.

    ``biomass`` holds quantiles over the draws, and ``chance`` is the share under the threshold. ``eaten``,
    by birds in the year that follows, is a mean. The rest are medians.
    """

    year: int
    biomass: Floats
    chance: float
    mature: float
    immature: float
    eaten: float
    left_alone: float
    chance_left_alone: float


@dataclass(frozen=True, eq=False)
class Removal:
    """The kg/ha taken in a year of control: the median by each method, and quantiles of their sum."""

    commercial: float
    trapping: float
    total: Floats


@dataclass(frozen=True, eq=False)
class AgeStructure:
    """Medians over the draws, for each age."""

    fish_ha: Floats
    kg_ha: Floats
    natural_mortality: Floats


@dataclass(frozen=True, eq=False)
class Trajectory:
    """``removed`` holds quantiles of the kg/ha taken over all the years of control."""

    years: Sequence[Year]
    removals: Sequence[Removal]
    removed: Floats
    before: AgeStructure
    after: AgeStructure

    def at(self, year: int) -> Year:
        return self.years[year - self.years[0].year]

    @property
    def final(self) -> Year:
        return self.at(len(self.removals))

    def years_to_reach(self, threshold_kg_ha: float) -> int | None:
        """The years of control after which the median stays under the threshold for as long as it lasts."""
        over = [y for y in range(self.final.year + 1) if self.at(y).biomass[MEDIAN] >= threshold_kg_ha]
        return None if self.final.year in over else max(over, default=-1) + 1

    def years_to_rebound(self, threshold_kg_ha: float) -> int | None:
        """The years from the end of control until the median is no longer under the threshold."""
        end = self.final.year
        over = (y.year - end for y in self.years if y.year >= end and y.biomass[MEDIAN] >= threshold_kg_ha)
        return next(over, None)


def simulate(
    lake: Lake,
    values: Values,
    mix: Controls,
    years: int,
    years_after: int,
    threshold_kg_ha: float,
    progress: Progress = silent,
) -> Trajectory:
    """Apply ``mix`` for ``years`` and then stop, beside a copy of each stock that is left alone.

    The lake's barrier stays when the mix stops; the copy never has it.
    Each year is summarised as it passes, so memory does not grow with the years. With a starting biomass,
    the years before control only settle the age structure and are left out.
    """
    blocks = in_blocks(values)
    lakes = _Lakes(progress, lake.years_before + years + years_after)
    lakes.stocks = [Population.founded(lake, block) for block in lakes.watched(blocks)]
    record = []
    for year in range(-lake.years_before, 0):
        if START not in values:
            record.append(lakes.summary(year, threshold_kg_ha))
        lakes.step()
    for i, block in enumerate(lakes.watched(blocks)):
        lakes.stocks[i].start_from(block)
        lakes.stocks[i] = lakes.stocks[i].branch([mix, NO_CONTROL], [True, False])
    before = lakes.age_structure()
    removals, removed = [], np.zeros(len(values["alpha"]))
    for year in range(years):
        record.append(lakes.summary(year, threshold_kg_ha))
        trapped = mix.trapping * lakes.each(lambda s: s.biomass(slice(lake.harvest_age - 1)))
        harvested = mix.commercial * lakes.each(lambda s: s.biomass(slice(lake.harvest_age - 1, None)))
        removals.append(Removal(_median(harvested), _median(trapped), quantiles_of(harvested + trapped)))
        removed += harvested + trapped
        lakes.step()
    after = lakes.age_structure()
    for stock in lakes.stocks:
        stock.control([NO_CONTROL])
    for year in range(years, years + years_after + 1):
        record.append(lakes.summary(year, threshold_kg_ha))
        lakes.step()
    return Trajectory(record, removals, quantiles_of(removed), before, after)


def _median(values: Floats) -> float:
    return float(quantiles_of(values)[MEDIAN])


class _Lakes:
    """The blocks of draws, stepped together."""

    def __init__(self, progress: Progress, years: int) -> None:
        self.stocks: list[Population] = []
        self._progress = progress
        self._years = years
        self._done = 0

    def watched(self, items: Sequence[_Item]) -> Iterator[_Item]:
        for item in items:
            self._progress(self._done / self._years, "Simulating")
            yield item

    def step(self) -> None:
        for stock in self.watched(self.stocks):
            stock.step()
        self._done += 1

    def each(self, measure: Callable[[Population], Floats], mix: int = _CONTROLLED) -> Floats:
        return np.hstack([measure(stock)[..., mix, :] for stock in self.watched(self.stocks)])

    def summary(self, year: int, threshold_kg_ha: float) -> Year:
        biomass, left_alone = self.each(Population.biomass), self.each(Population.biomass, _LEFT_ALONE)
        mature = np.minimum(self.each(Population.mature_biomass), biomass)
        return Year(
            year,
            quantiles_of(biomass),
            float(np.mean(biomass < threshold_kg_ha)),
            _median(mature),
            _median(biomass - mature),
            float(self.each(Population.eaten).mean()),
            _median(left_alone),
            float(np.mean(left_alone < threshold_kg_ha)),
        )

    def age_structure(self) -> AgeStructure:
        measures = (Population.numbers_at_age, Population.biomass_at_age, Population.natural_mortality)
        return AgeStructure(*(quantiles_of(self.each(measure))[:, MEDIAN] for measure in measures))
