"""Working out a quota by weight, on any basis."""

from dataclasses import replace
from typing import Any

import numpy as np

from carpdesk.errors import UserError
from carpdesk.lakes.plans import planning
from carpdesk.lakes.plans._fans import fan_of_minimum, fan_of_years
from carpdesk.lakes.plans._feasibility import feasibility_warnings
from carpdesk.lakes.plans._floor_warnings import plan_warnings
from carpdesk.lakes.plans._landable import with_hauls_needed
from carpdesk.lakes.plans.assembly import (
    bare_quota,
    harvest_by_year,
    judged,
)
from carpdesk.lakes.plans.forecast_outlook import ForecastOutlook
from carpdesk.lakes.plans.options import Settings
from carpdesk.lakes.plans.outlook import find_outlook
from carpdesk.lakes.plans.quota import Quota
from carpdesk.lakes.plans.steady import Outlook
from carpdesk.lakes.plans.survey_worth import survey_advice
from carpdesk.lakes.plans.verdict import stock_verdict
from carpdesk.models.plans import published as model
from carpdesk.models.plans.futures import pursue
from carpdesk.models.plans.plan import level_trial
from carpdesk.progress import Progress, part, silent
from carpdesk.project.hints import to_set
from carpdesk.project.snapshot import Snapshot

_CURVE_POINTS = 101


def find_quota(data: Snapshot, settings: Settings, progress: Progress = silent) -> Quota:
    outlook = find_outlook(data, settings, part(progress, 0, 0.8))
    return quota_from(data, outlook, settings, part(progress, 0.8, 1))


def quota_from(data: Snapshot, outlook: Outlook, settings: Settings, progress: Progress = silent) -> Quota:
    progress(0, "Solving for the quota")
    harvest = harvest_by_year(data, outlook)
    if isinstance(outlook, ForecastOutlook):
        weights = _goals(data, outlook, settings, harvest, progress)
    else:
        weights = _minimum(data, outlook, settings, harvest, progress)
    quota = bare_quota(data, outlook, settings, holding_kg_ha=outlook.holding_kg_ha(), **weights)
    return judged(data, outlook, with_hauls_needed(data, outlook, quota))


def _minimum(
    data: Snapshot, outlook: Outlook, settings: Settings, harvest: list[dict[str, Any]], progress: Progress
) -> dict[str, Any]:
    """The fields of a quota that follow from one yearly minimum, as the published method sets it."""
    needs, computed = outlook.needs(settings.years), outlook.quota_kg_ha(settings.years)
    minimum = _chosen_minimum(outlook, settings, computed)
    if settings.rounded and settings.minimum_kg is None:
        units = planning.signing_units(data, settings.units)
        minimum = planning.rounding_for(outlook.stock.area_ha, units).goal(minimum)
    drawn = outlook.drawn
    return {
        "computed_kg_ha": computed,
        "minimum_kg_ha": minimum,
        "chance": model.chance(needs, minimum),
        "uncertain": bool(np.ptp(drawn.b0) + np.ptp(drawn.growth.r) + settings.underharvest > 0),
        "needs_kg_ha": np.quantile(needs, np.linspace(0, 1, _CURVE_POINTS)).tolist(),
        "with_quota": fan_of_minimum(outlook, settings.years, minimum, part(progress, 0.2, 0.6)),
        "without_quota": fan_of_minimum(outlook, settings.years, 0.0, part(progress, 0.6, 1)),
        "warnings": feasibility_warnings(outlook, minimum, harvest),
    }


def _goals(
    data: Snapshot,
    outlook: ForecastOutlook,
    settings: Settings,
    harvest: list[dict[str, Any]],
    progress: Progress,
) -> dict[str, Any]:
    """The same fields on the forecast basis, and the plan."""
    futures, aim, units = outlook.futures, outlook.aim, planning.signing_units(data, settings.units)
    rounding = planning.rounding_for(outlook.stock.area_ha, units)
    needs, computed = outlook.needs(aim.years), outlook.quota_kg_ha(aim.years)
    own = None if settings.goal_kg is None else _per_area(outlook, settings.goal_kg)
    progress(0.4, "Setting the floors")
    if settings.minimum_kg is not None:
        trial = level_trial(futures, aim, _per_area(outlook, settings.minimum_kg), rounding, binding=True)
    elif settings.review:
        trial = planning.solve(outlook, units, reviewed=True)
        computed = trial.goals[0]
        if own is not None:
            trial = planning.solve(outlook, units, reviewed=True, first_goal=own)
    else:
        trial = level_trial(futures, aim, rounding.goal(computed) if own is None else own, rounding)
    plan = planning.plan_from(data, outlook, trial, units)
    if stock_verdict(outlook.stock, outlook.start_range).status == "survey":
        plan = replace(plan, survey_advice=survey_advice(outlook) if plan.review is None else "")
    percentiles = np.quantile(needs, np.linspace(0, 1, _CURVE_POINTS), method="inverted_cdf")
    return {
        "computed_kg_ha": computed,
        "minimum_kg_ha": trial.goals[0],
        "chance": trial.chance,
        "uncertain": True,
        "needs_kg_ha": percentiles[np.isfinite(percentiles)].tolist(),
        "with_quota": fan_of_years(futures, trial.years, outlook.first_year),
        "without_quota": fan_of_years(futures, pursue(futures, [0.0] * aim.years), outlook.first_year),
        "warnings": plan_warnings(outlook, plan, harvest),
        "plan": plan,
    }


def _chosen_minimum(outlook: Outlook, settings: Settings, computed: float) -> float:
    if settings.minimum_kg is not None:
        return _per_area(outlook, settings.minimum_kg)
    if settings.ec is not None and outlook.production_kg_ha is not None:
        return settings.ec * outlook.production_kg_ha
    return computed


def _per_area(outlook: Outlook, weight_kg: float) -> float:
    if outlook.stock.area_ha is None:
        raise UserError(
            f'A weight for the whole lake needs its area. Type it under "Lake area"{to_set("area_ha")}.',
            settings=["area_ha"],
        )
    return weight_kg / outlook.stock.area_ha
