"""Reasons to think again about a plan on the forecast basis."""

from collections.abc import Mapping, Sequence
from typing import Any

from carpdesk.findings import Deciding
from carpdesk.lakes.plans._feasibility import _about_the_setting, _beyond_the_best
from carpdesk.lakes.plans.outlook import Outlook
from carpdesk.lakes.plans.plan import Plan
from carpdesk.project.units import DENSITY, amount
from carpdesk.reports.chances import chance_in_words

_COLLAPSED = 0.25
_TOO_OFTEN = 0.12


def floors_collapse(plan: Plan) -> bool:
    """Whether a level contract's last floor is so small a part of its goal that it binds nobody."""
    level = plan.review is None and len(plan.goals_kg_ha) > 1
    return level and plan.floors_kg_ha[-1] < _COLLAPSED * plan.goals_kg_ha[-1]


def plan_warnings(outlook: Outlook, plan: Plan, harvest_by_year: Sequence[Mapping[str, Any]]) -> list[str]:
    stock, goal = outlook.stock, plan.goals_kg_ha[0]
    warnings: list[str] = [*map(Deciding, stock.conflicts)]
    if plan.unmet > _TOO_OFTEN:
        warnings.append(
            Deciding(
                f"In {chance_in_words(plan.unmet)} of contract years the lake cannot supply this minimum, and"
                " the contractor would be penalised for fish that are not there. Set the weight as a goal"
                " instead, and its floors are worked out."
            )
        )
    elif goal > stock.b0:
        cure = (
            f" Over {plan.longer_years} years it need not be." if plan.longer_years and plan.reachable else ""
        )
        warnings.append(
            Deciding(
                f"The goal is more than the lake probably holds ({amount(stock.b0, DENSITY)}), so it means"
                f" taking all that can be caught.{cure}"
            )
        )
    if floors_collapse(plan):
        warnings.append(
            f"The last floor is only {plan.floors_kg_ha[-1] / goal:.0%} of the goal. The goal allows for"
            " a larger stock than is likely, so there will probably be few fish left by then. A review after"
            " each year's survey keeps the floors up."
        )
    if plan.best_season and 2 * plan.best_season.share < min(outlook.settings.catchable, goal / stock.b0):
        warnings.append(
            f"The odds assume that a season can take {outlook.settings.catchable:.0%} of the stock. The most"
            f" that this lake has yielded is about {plan.best_season.share:.0%}, in"
            f" {plan.best_season.season}."
        )
    warnings += _beyond_the_best(stock, goal, harvest_by_year, "The goal")
    warnings += _about_the_setting(outlook, harvest_by_year)
    told = (text for text in (*stock.warnings, *stock.draw_warnings) if text not in stock.conflicts)
    return list(dict.fromkeys([*warnings, *told]))
