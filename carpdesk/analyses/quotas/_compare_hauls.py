"""Contracts of hauls of several lengths, each followed by ten years of holding, and their costs."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from carpdesk.analyses.quotas._compared import (
    HOLDING_COLUMNS,
    OUTCOME_COLUMNS,
    PLAN_COLUMNS,
    adoption,
    cheapest,
    costs_figure,
    marked,
    provisos,
)
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.haul_options import HaulSettings
from carpdesk.lakes.plans.haul_quota import HaulOutlook, haul_outlook, haul_quota_from
from carpdesk.lakes.plans.quota import Quota
from carpdesk.lakes.plans.verdict import stock_verdict
from carpdesk.models.plans.holding import HOLDING_YEARS
from carpdesk.progress import Progress, part
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, MASS, MONEY, amount
from carpdesk.reports.chances import a_chance, chance_in_words
from carpdesk.reports.report import Column, Method, Report, Table
from carpdesk.reports.saved import stored_settings
from carpdesk.reports.settings import BaseSettings, specs

_HOLDING = Method(
    "Holding",
    "After each contract the lake gets the fewest hauls a year that keep it under the target in the stated"
    f" share of the next {HOLDING_YEARS} years, or else the most allowed. Costs are for the likely catch, and"
    " not discounted.",
)
_COLUMNS = (
    *PLAN_COLUMNS,
    Column("hauls", "Hauls a year", hidden=True),
    *OUTCOME_COLUMNS,
    Column("landed_kg", "Likely catch", MASS, style="count", help="Over the whole contract."),
    Column("contract_cost", "Contract", MONEY, style="money"),
    Column("holding_hauls", "Hauls a year to stay under", style="count"),
    *HOLDING_COLUMNS,
)


def compare_hauls(
    data: Snapshot, settings: BaseSettings, lengths: Sequence[int], progress: Progress
) -> Report:
    """The gear is that of the lake's quota."""
    given = {name: getattr(settings, name) for name in specs(HaulSettings).keys() & specs(type(settings))}
    own = replace(stored_settings(data, "quota", HaulSettings), hauls=None, **given)
    found, rows, lengths = haul_outlook(data, own, part(progress, 0, 0.4)), [], sorted({*lengths, own.years})
    for done, years in enumerate(lengths):
        progress(0.4 + 0.6 * done / len(lengths), f"Trying {counted(years, 'year')}")
        quota = haul_quota_from(replace(found, settings=replace(own, years=years)))
        rows.append(_row(found, quota))
    stock, best = found.outlook.stock, cheapest(rows)
    warnings = [*found.crews.findings, *stock.warnings]
    basis = (
        f"At {amount(own.price_per_haul, MONEY)} a {own.noun}, from a projected {amount(stock.b0, DENSITY)}"
        f" on 1 January {found.outlook.first_year}."
    )
    return Report(
        analysis="compare-plans",
        title="Compare plans",
        verdict=stock_verdict(stock, found.outlook.start_range, [*found.crews.findings, *provisos(best)]),
        summary=_summary(best, rows, own),
        settings=settings,
        lake=stock.lake,
        species=stock.species,
        lead=(
            f"{basis} A longer contract's cost covers more years. Holding keeps the lake under its target in"
            f" {own.confidence or 0.5:.0%} of years."
        ),
        short_lead=basis,
        warnings=warnings,
        notes=stock.notes,
        steps=[adoption(best, "Adopt the cheapest plan")] if best and best["hauls"] else [],
        tables=[Table("plans", "Plans", _COLUMNS, marked(rows, best))],
        figures=[costs_figure(rows)] if any(row["cost"] for row in rows) else [],
        methods=[form_of(quota).method, _HOLDING],
    )


def _row(found: HaulOutlook, quota: Quota) -> dict[str, Any]:
    settings, futures, form, years = found.settings, found.crews.futures, form_of(quota), len(quota.years)

    def plan(holding: int) -> list[int]:
        return [form.hauls] * years + [holding] * HOLDING_YEARS

    def held(holding: int) -> float:
        return float(np.mean(futures.chances(plan(holding), settings.target)[years:]))

    holding = bisect_left(range(settings.most_hauls), settings.confidence or 0.5, key=held)
    later_kg = quota.in_kg(sum(float(np.median(year.landed)) for year in futures.fish(plan(holding))[years:]))
    holding_cost = round(settings.cost(holding * HOLDING_YEARS, later_kg or 0.0), -2)
    return {
        "plan": f"{counted(years, 'year')} of {counted(form.hauls, settings.noun)}",
        "kind": counted(form.hauls, "haul" if settings.is_seine else "set"),
        "years": years,
        "hauls": form.hauls,
        "reaches": form.reachable,
        "chance": quota.chance,
        "landed_kg": quota.in_kg(sum(quota.goals_kg_ha)),
        "contract_cost": quota.cost,
        "holding_hauls": holding,
        "holding_cost": holding_cost,
        "cost": (quota.cost or 0.0) + holding_cost,
        "held": held(holding),
    }


def _summary(best: dict[str, Any] | None, rows: list[dict[str, Any]], settings: HaulSettings) -> str:
    wanted = a_chance(settings.confidence or 0.5)
    if best is None:
        nearest = max(rows, key=lambda row: row["chance"])
        return (
            f"None of these plans gives {wanted}, which takes better gear or a higher target: the nearest is"
            f" {nearest['plan']}, at {chance_in_words(nearest['chance'])}."
        )
    if not best["hauls"]:
        later = f" {HOLDING_YEARS} years of holding then cost about {amount(best['cost'], MONEY, 2)}."
        return (
            f"With no hauls for {counted(best['years'], 'year')}, there is {a_chance(best['chance'])} of"
            f" being under the target.{later * bool(best['cost'])}"
        )
    return (
        f"The cheapest plan with {wanted} is {best['plan']}: about {amount(best['contract_cost'], MONEY, 2)},"
        f" or {amount(best['cost'], MONEY, 2)} with {HOLDING_YEARS} years of holding."
    )
