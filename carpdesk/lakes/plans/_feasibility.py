"""Reasons to doubt that a yearly weight can be landed, or that the projection behind it holds."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from carpdesk.findings import Finding, Weight
from carpdesk.lakes.plans.steady import Outlook
from carpdesk.lakes.stock import Stock
from carpdesk.lakes.target import USUAL_TARGET_KG_HA
from carpdesk.project.names import COMMON_CARP
from carpdesk.project.units import DENSITY, MASS, amount, number

MOST_YEARS_TO_START = 3
MOST_YEARS_TO_END = 8
_EMPTIED_TOO_OFTEN = 0.25


def feasibility_warnings(
    outlook: Outlook, yearly_kg_ha: float, harvest_by_year: Sequence[Mapping[str, Any]]
) -> list[Finding]:
    """For a yearly minimum by the published method."""
    stock, plan = outlook.stock, outlook.schedule(outlook.settings.years)
    warnings = list(stock.warnings) if stock.doubtful else []
    warnings += beyond_the_best(stock, yearly_kg_ha, harvest_by_year, "This")
    if yearly_kg_ha > stock.b0:
        warnings.append(more_than_the_stock("minimum", stock))
    elif yearly_kg_ha > stock.b0 / 2:
        told = (
            f"This is more than half the standing biomass ({yearly_kg_ha / stock.b0:.0%} of it) each year, "
            "which is hard to catch."
        )
        warnings.append(Finding("hard-to-catch", told))
    emptied = float(np.mean(outlook.deciding.project(plan, yearly_kg_ha).shortfall > 0))
    if emptied >= _EMPTIED_TOO_OFTEN and not stock.doubtful:
        told = f"In {emptied:.0%} of the simulated futures the fish run out before all of this is landed."
        more = "Base the quota on the forecast, which sets floors that are there to be caught."
        warnings.append(Finding("fish-run-out", told, more, deciding=True))
    if stock.last_observation is not None and (
        plan.start - stock.last_observation > MOST_YEARS_TO_START
        or plan.end - stock.last_observation > MOST_YEARS_TO_END
    ):
        told = (
            f"The projection runs {number(plan.end - stock.last_observation, 2)} years past the last survey."
        )
        warnings.append(Finding("long-projection", told, "Survey again, and update the quota."))
    warnings += about_the_setting(outlook, harvest_by_year)
    return list(dict.fromkeys([*warnings, *stock.warnings, *stock.draw_warnings]))


def more_than_the_stock(weight: str, stock: Stock, more: str = "") -> Finding:
    return Finding(
        "above-the-stock",
        f"The {weight} is more than the lake probably holds ({amount(stock.b0, DENSITY)}), so it means taking"
        " all that can be caught.",
        more,
        weight=Weight.BARS_SIGNING,
        heading=f"The {weight} is more than the lake holds",
    )


def beyond_the_best(
    stock: Stock, yearly_kg_ha: float, harvest_by_year: Sequence[Mapping[str, Any]], subject: str
) -> list[Finding]:
    best = max(harvest_by_year, key=lambda row: row["kg"], default=None)
    if best is None or stock.area_ha is None or yearly_kg_ha <= best["kg"] / stock.area_ha:
        return []
    told = (
        f"{subject} is more than the lake has ever yielded in a year: its best was"
        f" {amount(best['kg'], MASS)}, in {best['year']}."
    )
    return [Finding("beyond-the-best", told, "A longer contract needs less each year.")]


def about_the_setting(outlook: Outlook, harvest_by_year: Sequence[Mapping[str, Any]]) -> list[Finding]:
    stock, warnings = outlook.stock, []
    if any(row["year"] >= outlook.first_year for row in harvest_by_year):
        told = f"Harvest recorded since the start of {outlook.first_year} counts towards this quota."
        warnings.append(Finding("harvest-counts", told))
    if stock.species not in (None, COMMON_CARP) and outlook.settings.target == USUAL_TARGET_KG_HA:
        told = (
            f"The target of {amount(USUAL_TARGET_KG_HA, DENSITY, 2)} is the one published for common carp,"
            f" and may not suit {stock.species}."
        )
        warnings.append(Finding("carp-target", told, deciding=True))
    return warnings
