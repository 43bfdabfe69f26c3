"""Working out a quota by weight, on any basis."""

from dataclasses import replace
from typing import Any

import numpy as np

from carpdesk.errors import UserError
from carpdesk.findings import Finding, ranked
from carpdesk.lakes.observations import history
from carpdesk.lakes.plans import planning
from carpdesk.lakes.plans._fans import fan_of_minimum, fan_of_years
from carpdesk.lakes.plans._feasibility import feasibility_warnings
from carpdesk.lakes.plans._floor_warnings import plan_warnings
from carpdesk.lakes.plans.forecast_outlook import ForecastOutlook
from carpdesk.lakes.plans.options import Settings
from carpdesk.lakes.plans.outlook import find_outlook
from carpdesk.lakes.plans.quota import Quota, starts_in_the_past
from carpdesk.lakes.plans.steady import Outlook
from carpdesk.lakes.plans.survey_worth import survey_advice
from carpdesk.lakes.plans.verdict import stock_verdict
from carpdesk.lakes.records.latest_weight import latest_mean_weight_kg
from carpdesk.models.plans import published as model
from carpdesk.models.plans.futures import pursue
from carpdesk.models.plans.plan import level_trial
from carpdesk.progress import Progress, part, silent
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.chances import a_chance

_CURVE_POINTS = 101
_NOTICEABLY = 0.02


def find_quota(data: Snapshot, settings: Settings, progress: Progress = silent) -> Quota:
    outlook = find_outlook(data, settings, part(progress, 0, 0.8))
    return quota_from(data, outlook, settings, part(progress, 0.8, 1))


def quota_from(data: Snapshot, outlook: Outlook, settings: Settings, progress: Progress = silent) -> Quota:
    stock = outlook.stock
    progress(0, "Solving for the quota")
    notes = list(stock.notes)
    if _year_follows_records(data, settings):
        after = "the lake's latest record" if stock.lake in data.lake_names() else "this one"
        notes.append(
            f'Removal starts in {outlook.first_year}, the year after {after}. "First year" changes that.'
        )
    harvest = harvest_by_year(data, outlook)
    if isinstance(outlook, ForecastOutlook):
        weights = _goals(data, outlook, settings, harvest, progress)
    else:
        weights = _minimum(data, outlook, settings, harvest, progress)
    in_project = (stock.lake, stock.species) in data.stocks()
    quota = Quota(
        settings=settings,
        lake=stock.lake,
        species=stock.species,
        area_ha=stock.area_ha,
        basis=stock.basis,
        source=stock.source,
        doubtful=stock.doubtful,
        first_year=outlook.first_year,
        start_kg_ha=stock.b0,
        r=float(stock.growth.r),
        holding_kg_ha=outlook.holding_kg_ha(),
        production_kg_ha=outlook.production_kg_ha,
        observations=[{name: _finite(value) for name, value in vars(o).items()} for o in stock.observations],
        harvest_by_year=harvest,
        notes=notes,
        about_data=data.setting("about") or "",
        start_range=outlook.start_range,
        mean_weight_kg=settings.mean_weight_kg
        or (latest_mean_weight_kg(data.select(stock.lake, stock.species)) if in_project else None),
        **weights,
    )
    warnings = ranked([*_cautions(data, quota), *quota.warnings])
    verdict = stock_verdict(stock, outlook.start_range, [*warnings, *_provisos(quota)])
    return replace(quota, warnings=warnings, verdict=verdict)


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


def _provisos(quota: Quota) -> list[Finding]:
    """What the answer says already, and a verdict of ready must own to."""
    if quota.plan and not quota.plan.reachable:
        title = "Ready to sign, but not for the odds wanted"
        return [
            Finding("out-of-reach", "The target cannot be reached in time.", deciding=True, heading=title)
        ]
    if not quota.minimum_kg_ha and not quota.overridden:
        return [
            Finding(
                "no-removal", "No removal is needed.", deciding=True, heading="Ready: no contract is needed"
            )
        ]
    return []


def _cautions(data: Snapshot, quota: Quota) -> list[Finding]:
    """Where the quota is not what the form would lead one to think."""
    cautions, wanted = [], quota.settings.confidence
    if quota.overridden and quota.uncertain and wanted and quota.chance < wanted - _NOTICEABLY:
        told = f"Your own weight gives {a_chance(quota.chance)}, not the {wanted:.0%} asked for."
        more = "It stays as typed when the target or anything else changes."
        cautions.append(Finding("own-weight", told, more, deciding=True))
    if starts_in_the_past(quota):
        follows = _year_follows_records(data, quota.settings)
        why = f", because the lake's records end in {quota.first_year - 1}" if follows else ""
        cautions.append(
            Finding(
                "past-year",
                f"This quota starts in {quota.first_year}, which is past{why}.",
                advice='For a contract that starts now, set the year under "First year".',
                deciding=True,
                heading=f"Ready to sign for {quota.first_year}, which is past",
            )
        )
    return cautions


def _year_follows_records(data: Snapshot, settings: Settings) -> bool:
    return settings.first_year is None and data.setting("first_year") is None


def _finite(value: Any) -> Any:
    return None if isinstance(value, float) and not np.isfinite(value) else value


def _chosen_minimum(outlook: Outlook, settings: Settings, computed: float) -> float:
    if settings.minimum_kg is not None:
        return _per_area(outlook, settings.minimum_kg)
    if settings.ec is not None and outlook.production_kg_ha is not None:
        return settings.ec * outlook.production_kg_ha
    return computed


def _per_area(outlook: Outlook, weight_kg: float) -> float:
    if outlook.stock.area_ha is None:
        raise UserError(
            'A weight for the whole lake needs its area. Type it under "Lake area" (--set area_ha=…).',
            settings=["area_ha"],
        )
    return weight_kg / outlook.stock.area_ha


def harvest_by_year(data: Snapshot, outlook: Outlook) -> list[dict[str, Any]]:
    stock = outlook.stock
    if (stock.lake, stock.species) not in data.stocks(["harvest"]):
        return []
    taken = history.harvests(data.select(stock.lake, stock.species))
    years = np.floor(taken.times)
    return [
        {"year": int(year), "kg": float(taken.weights_kg[years == year].sum())} for year in np.unique(years)
    ]
