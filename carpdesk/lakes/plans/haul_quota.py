"""Working out a quota of hauls: the fewest a year that give the chance, and what they will bring."""

from dataclasses import dataclass

import numpy as np

from carpdesk.findings import Finding
from carpdesk.lakes.plans._crews import Crews, find_crews
from carpdesk.lakes.plans._fans import fan_of_years
from carpdesk.lakes.plans._feasibility import about_the_setting
from carpdesk.lakes.plans.assembly import bare_quota, harvest_by_year, judged
from carpdesk.lakes.plans.forecast_outlook import ForecastOutlook
from carpdesk.lakes.plans.haul_options import MOST_ON_RECORD, HaulSettings
from carpdesk.lakes.plans.haul_plan import HaulPlan
from carpdesk.lakes.plans.options import LONGEST_CONTRACT
from carpdesk.lakes.plans.outlook import forecast_outlook
from carpdesk.lakes.plans.planning import rounding_for, signing_units
from carpdesk.lakes.plans.quota import Quota
from carpdesk.progress import Progress, part, silent
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot

_POINTS_ON_THE_CURVE = 41
_HOLDING_YEARS = 5
"""Long enough for good and bad years to even out."""
_BORROWED = 0.5


@dataclass(frozen=True, eq=False)
class HaulOutlook:
    """One stock's futures under hauls. Any number of plans can be tried on them."""

    data: Snapshot
    settings: HaulSettings
    outlook: ForecastOutlook
    crews: Crews

    def chance(self, hauls: int, years: int) -> float:
        return self.crews.futures.chances([hauls] * years, self.settings.target)[-1]

    def needed(self, years: int) -> int | None:
        s = self.settings
        return self.crews.futures.least(years, s.target, s.confidence or 0.5, s.most_hauls)


def haul_outlook(
    data: Snapshot, settings: HaulSettings, progress: Progress = silent, *, start: float | None = None
) -> HaulOutlook:
    outlook = forecast_outlook(data, settings.for_the_stock, progress, start=start)
    data = data.select(outlook.stock.lake, outlook.stock.species)
    return HaulOutlook(data, settings, outlook, find_crews(data, outlook, settings))


def find_haul_quota(data: Snapshot, settings: HaulSettings, progress: Progress = silent) -> Quota:
    return haul_quota_from(haul_outlook(data, settings, part(progress, 0, 0.8)), part(progress, 0.8, 1))


def haul_quota_from(found: HaulOutlook, progress: Progress = silent) -> Quota:
    data, settings, outlook, futures = found.data, found.settings, found.outlook, found.crews.futures
    progress(0, "Trying numbers of hauls")
    years, target, most, wanted = (
        settings.years,
        settings.target,
        settings.most_hauls,
        settings.confidence or 0.5,
    )
    needed, longer = found.needed(years), None
    hauls = next(count for count in (settings.hauls, needed, most) if count is not None)
    if needed is None:
        chances = enumerate(futures.chances([most] * LONGEST_CONTRACT, target), 1)
        longer = next((length for length, chance in chances if length > years and chance >= wanted), None)
    progress(0.5, "Setting the floors")
    fished, units = futures.fish([hauls] * years), signing_units(data, settings.units)
    low, likely, high = np.quantile([year.landed for year in fished], [0.1, 0.5, 0.9], axis=1).tolist()
    rounding = rounding_for(outlook.stock.area_ha, units)
    holding = futures.least(_HOLDING_YEARS, target, 0.5, most, start=target)
    counts = {*np.linspace(0, max(most, hauls), _POINTS_ON_THE_CURVE).round().astype(int).tolist(), hauls}
    plan = HaulPlan(
        settings=settings,
        units=units,
        hauls=hauls,
        needed=needed,
        holding=holding,
        longer_years=longer,
        best_chance=found.chance(most, years),
        goals_kg_ha=[rounding.likely(kg_ha) for kg_ha in likely],
        floors_kg_ha=[rounding.floor(kg_ha) for kg_ha in low],
        likely_kg_ha=likely,
        high_kg_ha=high,
        curve=[[count, found.chance(count, years)] for count in sorted(counts)],
        end_range=np.quantile(fished[-1].end, [0.1, 0.5, 0.9]).tolist(),
        chance_over_target=float(np.mean(outlook.forecast.draws.biomass > target)),
        catchability=found.crews.catchability,
        record=found.crews.record,
    )
    held = futures.fish([most if holding is None else holding], start=target)[0]
    quota = bare_quota(
        data,
        outlook,
        settings.for_the_stock,
        computed_kg_ha=likely[0],
        minimum_kg_ha=plan.goals_kg_ha[0],
        holding_kg_ha=float(np.median(held.landed)),
        chance=found.chance(hauls, years),
        uncertain=True,
        needs_kg_ha=[],
        with_quota=fan_of_years(futures.futures, fished, outlook.first_year),
        without_quota=fan_of_years(futures.futures, futures.fish([0] * years), outlook.first_year),
        warnings=_warnings(found, plan),
        haul_plan=plan,
    )
    return judged(data, outlook, quota)


def _warnings(found: HaulOutlook, plan: HaulPlan) -> list[Finding]:
    settings, record, own = found.settings, plan.record, []
    asked = f"{counted(plan.hauls, settings.noun)} a year"
    if settings.is_seine and plan.hauls > MOST_ON_RECORD:
        told = f"No lake in Iowa's log has had {asked}, so nothing shows that so many go on catching as well."
        own.append(Finding("beyond-any-crew", told, deciding=True))
    elif record is not None and plan.hauls > record.most_hauls:
        told = f"{asked.capitalize()} is more than this lake has had: its most was {record.most_hauls}."
        own.append(
            Finding("beyond-the-crews", told, "Ask whether a contractor will make them.", deciding=True)
        )
    if plan.hauls and plan.catchability.learnt < _BORROWED:
        source = (
            "the catch that was typed" if settings.usual_catch_kg or settings.haul_prior else "Iowa's seines"
        )
        told = f"What one {settings.noun} catches rests mostly on {source}, not on this lake's log."
        more = "The odds allow for that, and the first season will narrow them."
        own.append(Finding("borrowed-catch", told, more))
    about = about_the_setting(found.outlook, harvest_by_year(found.data, found.outlook))
    # What the stock is taken to be explains the plan, so it comes before what the plan asks of a crew.
    return list(dict.fromkeys([*found.crews.findings, *about, *found.outlook.stock.warnings, *own]))
