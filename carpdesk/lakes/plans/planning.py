"""Working out a plan on the forecast basis."""

import math
from dataclasses import replace

import numpy as np

from carpdesk.lakes.observations import history
from carpdesk.lakes.plans._plan import BestSeason, Excess, Plan
from carpdesk.lakes.plans.forecast_outlook import ForecastOutlook
from carpdesk.lakes.plans.options import LONGEST_CONTRACT
from carpdesk.lakes.stock.result import INSTANT
from carpdesk.models.plans import level
from carpdesk.models.plans.futures import chance_under, pursue
from carpdesk.models.plans.plan import Trial, try_plan
from carpdesk.models.plans.rounding import Rounding
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, MASS, Units


def signing_units(data: Snapshot, chosen: str | None) -> Units:
    return "us" if (chosen or data.setting("units")) == "us" else "metric"


def rounding_for(area_ha: float | None, units: Units) -> Rounding:
    """With no area there is no weight to sign."""
    return Rounding(area_ha and MASS.scale(units) / area_ha)


def solve(
    outlook: ForecastOutlook,
    units: Units,
    *,
    reviewed: bool,
    years: int | None = None,
    first_goal: float | None = None,
) -> Trial:
    return try_plan(
        outlook.futures,
        replace(outlook.aim, years=years or outlook.settings.years),
        reviewed=reviewed,
        rounding=rounding_for(outlook.stock.area_ha, units),
        density_unit=DENSITY.scale(units),
        first_goal=first_goal,
    )


def plan_from(data: Snapshot, outlook: ForecastOutlook, trial: Trial, units: Units) -> Plan:
    futures, aim, start = outlook.futures, outlook.aim, outlook.stock.b0
    best = chance_under(level.all_out(futures, aim.years), aim.target)
    reachable, longer = best >= aim.confidence, None
    if not reachable:
        longer = level.shortest_contract(futures, aim, LONGEST_CONTRACT)
    elif trial.goals[0] > start:
        longer = level.shortest_contract(futures, aim, LONGEST_CONTRACT, start)
    excess = max(0.0, start - aim.target)
    once = pursue(futures, [excess, *[0.0] * (aim.years - 1)])
    missed = pursue(futures, [trial.goals[0], *trial.review.missed_goals]) if trial.review else None
    return Plan(
        units=units,
        goals_kg_ha=trial.goals,
        floors_kg_ha=trial.floors,
        likely_kg_ha=[float(np.median(year.landed)) for year in trial.years],
        landed_kg_ha=trial.mean_landed,
        review=trial.review,
        chance_at_floors=trial.chance_at_floors,
        unmet=trial.unmet,
        best_chance=best,
        reachable=reachable,
        longer_years=longer,
        start_range=outlook.start_range,
        end_range=np.quantile(trial.years[-1].end, [0.1, 0.5, 0.9]).tolist(),
        chance_over_target=float(np.mean(futures.states.biomass > aim.target)),
        excess=Excess(excess, chance_under(once[:1], aim.target), chance_under(once, aim.target)),
        chance_unsurveyed=chance_under(missed, aim.target) if missed else None,
        best_season=_best_season(data, outlook),
    )


def _best_season(data: Snapshot, outlook: ForecastOutlook) -> BestSeason | None:
    """Each half-year's hauls over the median biomass before them, for the years that the forecast covers."""
    stock = outlook.stock
    if not stock.area_ha or (stock.lake, stock.species) not in data.stocks(["harvest"]):
        return None
    taken = history.harvests(data.select(stock.lake, stock.species))
    halves = np.floor(2 * taken.times)
    course, seasons = outlook.forecast.course, []
    for half in np.unique(halves[(taken.times > course.times[0]) & (taken.times < stock.start)]):
        first = float(taken.times[halves == half][0])
        before = np.interp(first - INSTANT, course.times, course.quantiles[:, 1])
        share = taken.weights_kg[halves == half].sum() / stock.area_ha / before
        name = f"{'fall' if half % 2 else 'spring'} {math.floor(half / 2)}"
        seasons.append(BestSeason(min(1.0, float(share)), name))
    return max(seasons, key=lambda season: season.share, default=None)
