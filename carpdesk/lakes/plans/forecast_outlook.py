"""A stock's futures by its forecast, which keep their good and bad years and cannot be emptied."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar

import numpy as np

from carpdesk.lakes.forecast import LakeForecast
from carpdesk.lakes.plans.steady import LONGEST_OUTLOOK, Outlook
from carpdesk.models.dynamics import Floats
from carpdesk.models.plans import level, margin
from carpdesk.models.plans.futures import Fishery, Futures, pursue
from carpdesk.models.plans.published import Margin


@dataclass(frozen=True, eq=False)
class ForecastOutlook(Outlook):
    """Where no weight gives a chance, its answer is the weight that comes near the highest chance."""

    forecast: LakeForecast
    _needs: dict[int, Floats] = field(default_factory=dict, init=False, repr=False)

    own_weight: ClassVar[str] = "goal_kg"

    @cached_property
    def futures(self) -> Futures:
        s, start = self.settings, self.stock.start
        states = self.forecast.states(start, s.runs, np.random.default_rng(s.seed))
        fishery = Fishery(s.catchable, s.underharvest, s.spring_share, s.spring_time, s.fall_time)
        return Futures(states, fishery, s.seed, start % 1)

    @property
    def aim(self) -> level.Aim:
        return level.Aim(self.settings.target, self.settings.years, self.settings.confidence or 0.5)

    @property
    def start_range(self) -> list[float]:
        return list(self.forecast.now)

    def needs(self, years: int) -> Floats:
        if years not in self._needs:
            self._needs[years] = level.needed(self.futures, years, self.settings.target)
        return self._needs[years]

    def weight_for(self, needs: Floats, confidence: float) -> float:
        return level.goal_from(needs, self.futures.states.biomass, self.futures, confidence)

    def point_kg_ha(self, years: int) -> float:
        return margin.point_goal(self.futures, years, self.settings.target)

    def quota_kg_ha(self, years: int) -> float:
        return self.weight_for(self.needs(years), self.aim.confidence)

    def holding_kg_ha(self) -> float:
        return level.holding_weight(self.futures, self.settings.target)

    def margins(self, confidence: float) -> tuple[float, dict[str, Margin]]:
        return margin.margins(self.futures, level.Aim(self.settings.target, self.settings.years, confidence))

    def year_ends(self, yearly_kg_ha: float) -> list[Floats]:
        return [year.end for year in pursue(self.futures, [yearly_kg_ha] * LONGEST_OUTLOOK)]
