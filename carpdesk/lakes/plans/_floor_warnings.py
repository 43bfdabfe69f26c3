"""Reasons to think again about a plan on the forecast basis."""

from collections.abc import Mapping, Sequence
from typing import Any

from carpdesk.findings import Finding
from carpdesk.lakes.plans._feasibility import about_the_setting, beyond_the_best, more_than_the_stock
from carpdesk.lakes.plans._plan import Plan
from carpdesk.lakes.plans.forecast_outlook import ForecastOutlook
from carpdesk.reports.chances import chance_in_words

_COLLAPSED = 0.25
_TOO_OFTEN = 0.12


def floors_collapse(plan: Plan) -> bool:
    """Whether a level contract's last floor is so small a part of its goal that it binds nobody."""
    level = plan.review is None and len(plan.goals_kg_ha) > 1
    return level and plan.floors_kg_ha[-1] < _COLLAPSED * plan.goals_kg_ha[-1]


def plan_warnings(
    outlook: ForecastOutlook, plan: Plan, harvest_by_year: Sequence[Mapping[str, Any]]
) -> list[Finding]:
    stock, goal, catchable = outlook.stock, plan.goals_kg_ha[0], outlook.settings.catchable
    warnings = []
    if plan.unmet > _TOO_OFTEN:
        told = (
            f"In {chance_in_words(plan.unmet)} of contract years the lake cannot supply this minimum, and the"
            " contractor would be penalised for fish that are not there."
        )
        more = "Set the weight as a goal instead, and its floors are worked out."
        warnings.append(Finding("fish-run-out", told, more, deciding=True))
    if goal > stock.b0:
        cure = (
            f"Over {plan.longer_years} years it need not be." if plan.longer_years and plan.reachable else ""
        )
        warnings.append(more_than_the_stock("goal", stock, cure))
    if floors_collapse(plan):
        more = (
            "The goal allows for a larger stock than is likely, so there will probably be few fish left by"
            " then. A review after each year's survey keeps the floors up."
        )
        told = f"The last floor is only {plan.floors_kg_ha[-1] / goal:.0%} of the goal."
        warnings.append(Finding("floors-collapse", told, more))
    if (best := plan.best_season) and 2 * best.share < min(catchable, goal / stock.b0):
        told = f"The odds assume that a season can take {catchable:.0%} of the stock."
        more = f"The most that this lake has yielded is about {best.share:.0%}, in {best.season}."
        warnings.append(Finding("hard-to-catch", told, more))
    warnings += beyond_the_best(stock, goal, harvest_by_year, "The goal")
    warnings += about_the_setting(outlook, harvest_by_year)
    return list(dict.fromkeys([*stock.conflicts, *warnings, *stock.warnings, *stock.draw_warnings]))
