"""Reasons to doubt that a yearly weight can be landed, or that the projection behind it holds."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from carpdesk.findings import Deciding
from carpdesk.lakes.plans.outlook import Outlook
from carpdesk.lakes.stock import Stock
from carpdesk.lakes.target import USUAL_TARGET_KG_HA
from carpdesk.project.names import COMMON_CARP
from carpdesk.project.units import DENSITY, MASS, amount, number

MOST_YEARS_TO_START = 3
MOST_YEARS_TO_END = 8
HIGHEST_PLAUSIBLE_KG_HA = 1500.0
_EMPTIED_TOO_OFTEN = 0.25


def feasibility_warnings(
    outlook: Outlook, yearly_kg_ha: float, harvest_by_year: Sequence[Mapping[str, Any]]
) -> list[str]:
    stock, plan = outlook.stock, outlook.schedule(outlook.settings.years)
    warnings = list(stock.warnings) if stock.doubtful else []
    warnings += _beyond_the_best(stock, yearly_kg_ha, harvest_by_year, "This")
    if yearly_kg_ha > stock.b0 / 2 > 0:
        warnings.append(
            f"This is more than half the standing biomass ({yearly_kg_ha / stock.b0:.0%} of it) each year, "
            "which is hard to catch."
        )
    emptied = float(np.mean(outlook.deciding.project(plan, yearly_kg_ha).shortfall > 0))
    if emptied >= _EMPTIED_TOO_OFTEN and not stock.doubtful:
        warnings.append(
            Deciding(
                f"In {emptied:.0%} of the simulated futures the fish run out before all of this is landed. "
                "Base the quota on the forecast, which sets floors that are there to be caught."
            )
        )
    if stock.last_observation is not None and (
        plan.start - stock.last_observation > MOST_YEARS_TO_START
        or plan.end - stock.last_observation > MOST_YEARS_TO_END
    ):
        warnings.append(
            f"The projection runs {number(plan.end - stock.last_observation, 2)} years past the last survey. "
            "Survey again, and update the quota."
        )
    if stock.b0 > HIGHEST_PLAUSIBLE_KG_HA:
        warnings.append(
            f"The starting biomass, {amount(stock.b0, DENSITY)}, is above any plausible density. Check the "
            "estimate, its date and its units, or use a model with a carrying capacity."
        )
    warnings += _about_the_setting(outlook, harvest_by_year)
    return list(dict.fromkeys([*warnings, *stock.warnings, *stock.draw_warnings]))


def _beyond_the_best(
    stock: Stock, yearly_kg_ha: float, harvest_by_year: Sequence[Mapping[str, Any]], subject: str
) -> list[str]:
    best = max(harvest_by_year, key=lambda row: row["kg"], default=None)
    if best is None or stock.area_ha is None or yearly_kg_ha <= best["kg"] / stock.area_ha:
        return []
    return [
        f"{subject} is more than the lake has ever yielded in a year: its best was"
        f" {amount(best['kg'], MASS)}, in {best['year']}. A longer contract needs less each year."
    ]


def _about_the_setting(outlook: Outlook, harvest_by_year: Sequence[Mapping[str, Any]]) -> list[str]:
    stock, warnings = outlook.stock, []
    if any(row["year"] >= outlook.first_year for row in harvest_by_year):
        warnings.append(
            f"Harvest recorded since the start of {outlook.first_year} counts towards this quota."
        )
    if stock.species not in (None, COMMON_CARP) and outlook.settings.target == USUAL_TARGET_KG_HA:
        warnings.append(
            Deciding(
                f"The target of {amount(USUAL_TARGET_KG_HA, DENSITY, 2)} is the one published for common"
                f" carp, and may not suit {stock.species}."
            )
        )
    return warnings
