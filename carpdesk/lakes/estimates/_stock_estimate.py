"""One lake, species and year's estimate, with what it rests on."""

from collections.abc import Callable
from dataclasses import dataclass, field

import pandas as pd

from carpdesk.errors import MissingData
from carpdesk.lakes.estimates._earlier_marks import EarlierMarks
from carpdesk.lakes.estimates._occasions import Study
from carpdesk.lakes.estimates._study_hauls import (
    Harvested,
    usual_date,
)
from carpdesk.lakes.estimates.abundance_settings import REMOVAL_METHODS
from carpdesk.lakes.records import weights
from carpdesk.lakes.records.batch import Caution
from carpdesk.models import mark_recapture
from carpdesk.models.intervals import Estimate

FEW_RECAPTURES = 7


@dataclass(eq=False)
class StockEstimate:
    """``lacking`` says why there is no biomass or density. ``tags`` compares tags with flags."""

    study: Study
    method: str
    size: Estimate
    tallied: bool
    weight: weights.MeanWeight | None = None
    total_kg: Estimate | None = None
    density_kg_ha: Estimate | None = None
    area_ha: float | None = None
    lacking: MissingData | None = None
    tags: dict[str, float] = field(default_factory=dict)
    cautions: list[Caution] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    harvested: Harvested | None = None
    doubtful_notes: pd.DataFrame | None = None
    earlier: EarlierMarks | None = None

    @property
    def by_removal(self) -> bool:
        return self.method in REMOVAL_METHODS

    @property
    def lower_bound(self) -> bool:
        """Whether no mark came back, so that the figure is no estimate and must reach no model."""
        return not self.by_removal and not self.study.occasions.recaptures

    @property
    def date(self) -> str:
        """The models deduct every haul after this day, and none on or before it."""
        return self.harvested.date if self.harvested else usual_date(self.study, by_removal=self.by_removal)

    @property
    def as_closed(self) -> mark_recapture.Occasions:
        return self.harvested.model.as_closed if self.harvested else self.study.occasions

    def allowing_for_hauls(self, method: Callable[[mark_recapture.Occasions], Estimate]) -> Estimate:
        size = self.harvested.model.estimate(method) if self.harvested else method(self.study.occasions)
        return self.earlier.with_doubt(size) if self.earlier else size
