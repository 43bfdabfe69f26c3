"""Simulated lakes whose truth is known, for checking that a quota's stated odds are its real odds.

The truth is stepped here with equations of its own, not with the product's engine.
"""

import datetime
import math
from dataclasses import dataclass

import numpy as np

from carpdesk.errors import UserError
from carpdesk.lakes.plans.options import Settings
from carpdesk.lakes.plans.outlook import find_outlook
from carpdesk.models.plans.published import needed
from tests.helpers import snapshot_with

FIRST_YEAR, AREA_HA, TARGET, UNDERHARVEST, CONTRACT_YEARS = 2001, 500.0, 100.0, 0.2, 3
BIOMASS_CV, CPUE_CV, CATCHABILITY = 0.15, 0.15, 0.06
STOCK = {"lake": "Simulated Lake", "species": "common carp"}


@dataclass(frozen=True)
class Case:
    basis: str
    years: int
    truth: str = "exponential"
    fitted: str = "exponential"
    biomass_cv: float = BIOMASS_CV
    r_range: tuple[float, float] = (0.15, 0.45)
    surprise_sd: float = 0.0
    """Yearly noise in the true growth rate, which no model here has."""


class Lake:
    def __init__(self, case, rng):
        self.case, self.rng, self.time = case, rng, float(FIRST_YEAR)
        # The estimate basis claims that r is the published rate give or take its SD, so it is tried on that.
        self.r = rng.normal(0.268, 0.046) if case.basis == "estimate" else rng.uniform(*case.r_range)
        self.k = math.inf if case.truth == "exponential" else rng.uniform(350, 700)
        self.biomass = rng.uniform(150, 330)
        self.surprise = 0.0

    def advance(self, time):
        if math.floor(time) > math.floor(self.time):
            self.surprise = self.rng.normal(0, self.case.surprise_sd)
        factor = math.exp((self.r + self.surprise) * (time - self.time))
        self.biomass = self.biomass * factor / (1 + self.biomass * (factor - 1) / self.k)
        self.time = time

    def on(self, year, month, day):
        date, new_year = datetime.date(year, month, day), datetime.date(year, 1, 1)
        self.advance(year + (date - new_year) / (datetime.date(year + 1, 1, 1) - new_year))
        return STOCK | {"date": date.isoformat()}

    def haul(self, year, month, share):
        row = self.on(year, month, 15) | {"weight_kg": share * self.biomass * AREA_HA}
        self.biomass *= 1 - share
        return row

    def records(self):
        """Uneven spring and fall harvests, with a biomass estimate and a trawl survey each year."""
        harvest, biomass, index, rng, cv = [], [], [], self.rng, self.case.biomass_cv
        for year in range(FIRST_YEAR, FIRST_YEAR + self.case.years):
            fishing = rng.uniform(0, 1.5) * self.r * (1 - self.biomass / self.k / 2)
            harvest.append(self.haul(year, 3, 0.86 * fishing))
            row, seen = self.on(year, 5, 1), self.biomass * math.exp(cv * rng.standard_normal())
            biomass.append(row | {"biomass_kg_ha": seen, "sd_kg_ha": cv * seen})
            row, seen = self.on(year, 9, 15), self.biomass * math.exp(CPUE_CV * rng.standard_normal())
            index.append(row | {"series": "trawl", "value": CATCHABILITY * seen, "cv": CPUE_CV})
            harvest.append(self.haul(year, 10, 0.14 * fishing))
        lakes = [{"lake": STOCK["lake"], "area_ha": AREA_HA}]
        return snapshot_with(lakes=lakes, harvest=harvest, biomass=biomass, index=index)

    def succeeds(self, yearly_kg_ha, seed):
        """Whether a contract for that weight, imperfectly landed, leaves the true stock at the target."""
        saved = dict(vars(self))
        self.rng = np.random.default_rng(seed)
        first = FIRST_YEAR + self.case.years
        for year in range(first, first + CONTRACT_YEARS):
            for when, share in ((0.2, 0.86), (0.8, 0.14)):
                self.advance(year + when)
                self.biomass = max(
                    0.0, self.biomass - yearly_kg_ha * share * (1 - self.rng.uniform(0, UNDERHARVEST))
                )
        self.advance(first + CONTRACT_YEARS - 1e-9)
        reached = self.biomass <= TARGET
        vars(self).update(saved)
        return reached


def try_lake(case, seed, runs=1000):
    """Whether the 80% quota succeeds, and the best-estimate one; None where no quota can be set."""
    lake = Lake(case, np.random.default_rng([seed, case.years]))
    settings = Settings(basis=case.basis, model=case.fitted, runs=runs, seed=seed, underharvest=UNDERHARVEST)
    try:
        outlook = find_outlook(lake.records(), settings)
    except UserError:
        return None
    point = float(needed(outlook.point, outlook.schedule(CONTRACT_YEARS), TARGET))
    return lake.succeeds(outlook.quota_kg_ha(CONTRACT_YEARS), seed), lake.succeeds(point, seed)
