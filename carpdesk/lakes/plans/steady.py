"""A stock's futures under the published method, and the questions that any outlook answers."""

import math
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from carpdesk.lakes.plans.options import LONGEST_CONTRACT, PlanSettings
from carpdesk.lakes.stock import Stock
from carpdesk.models.dynamics import Floats
from carpdesk.models.plans import published
from carpdesk.models.plans.published import Margin, Schedule, SteadyFutures

LONGEST_OUTLOOK = LONGEST_CONTRACT + 10


@dataclass(frozen=True, eq=False)
class Outlook:
    """``point`` is the best estimate with the average underharvest; ``drawn`` holds the uncertainty."""

    stock: Stock
    settings: PlanSettings
    point: SteadyFutures
    drawn: SteadyFutures
    production_kg_ha: float | None

    own_weight: ClassVar[str] = "minimum_kg"
    """The setting by which a user tries a yearly weight of their own."""

    @property
    def first_year(self) -> int:
        return math.floor(self.stock.start)

    @property
    def deciding(self) -> SteadyFutures:
        """The futures that set the quota."""
        return self.point if self.settings.confidence is None else self.drawn

    @property
    def start_range(self) -> list[float]:
        """The 10%, 50% and 90% points of the starting biomass."""
        return list(np.quantile(self.drawn.b0, [0.1, 0.5, 0.9]).tolist())

    def schedule(self, years: int, *, start: float | None = None) -> Schedule:
        s = self.settings
        seasons = (s.spring_time, s.fall_time), (s.spring_share, 1 - s.spring_share)
        return published.schedule(
            self.stock.start if start is None else start, self.first_year + years - 1, *seasons
        )

    def needs(self, years: int) -> Floats:
        """The yearly kg/ha that each drawn future needs; infinite where no weight is enough."""
        return published.needed(self.drawn, self.schedule(years), self.settings.target)

    def weight_for(self, needs: Floats, confidence: float) -> float:
        """The yearly kg/ha that a quota at this confidence would set."""
        return published.at_confidence(needs, confidence)

    def point_kg_ha(self, years: int) -> float:
        """The yearly weight by the best estimates alone."""
        return float(published.needed(self.point, self.schedule(years), self.settings.target))

    def quota_kg_ha(self, years: int) -> float:
        needs = published.needed(self.deciding, self.schedule(years), self.settings.target)
        return published.at_confidence(needs, self.settings.confidence)

    def holding_kg_ha(self) -> float:
        """The yearly weight that brings a lake that starts a year at the target back to it."""
        target, year = self.settings.target, self.schedule(1, start=self.first_year)
        needs = published.needed(replace(self.deciding, b0=target), year, target)
        return published.at_confidence(needs, self.settings.confidence)

    def margins(self, confidence: float) -> tuple[float, dict[str, Margin]]:
        """The yearly weight with nothing uncertain, and the margin above it by source."""
        plan, target = self.schedule(self.settings.years), self.settings.target
        certain = replace(self.point, landed=np.ones_like(self.point.landed))
        margins = published.margins(certain, self.drawn, plan, target, confidence)
        return float(published.needed(certain, plan, target)), margins

    def year_ends(self, yearly_kg_ha: float) -> list[Floats]:
        """Each future's biomass at the end of each year, for as far as any outlook goes."""
        projection = self.drawn.project(self.schedule(LONGEST_OUTLOOK), yearly_kg_ha)
        return [projection.at(self.first_year + at + 1, before_pulse=True) for at in range(LONGEST_OUTLOOK)]
