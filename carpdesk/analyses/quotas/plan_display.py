"""The tables and the figure of goals and floors."""

from itertools import pairwise
from typing import Any

import numpy as np

from carpdesk.lakes.plans.planning import rounding_for
from carpdesk.lakes.plans.quota import Quota
from carpdesk.models.plans.reviewed import Review
from carpdesk.project.units import DENSITY, MASS, amount
from carpdesk.reports.figures import Axis, Bars, Figure
from carpdesk.reports.report import Column, Table

YEAR_COLUMNS = (
    Column("year", "Year", style="year"),
    Column("goal_kg", "Goal", MASS, style="count", help="The weight that gives the odds."),
    Column("floor_kg", "Floor", MASS, style="count", help="The weight that the penalty attaches to."),
    Column("likely_kg", "Likely catch", MASS, style="count", help="What the median future yields."),
    Column("goal_kg_ha", "Goal per area", DENSITY),
    Column("floor_kg_ha", "Floor per area", DENSITY),
    Column("goal_fish", "Goal in fish", style="count"),
    Column("floor_fish", "Floor in fish", style="count"),
)


def _fish(quota: Quota, kg_ha: float) -> int | None:
    """To two digits, which is all that a mean weight supports."""
    if quota.area_ha is None or quota.mean_weight_kg is None:
        return None
    return round(float(f"{kg_ha * quota.area_ha / quota.mean_weight_kg:.2g}"))


def _likely_kg(quota: Quota, at: int) -> float | None:
    """Rounded as the goal and floor beside it are."""
    if quota.plan is None or quota.area_ha is None:
        return None
    rounding = rounding_for(quota.area_ha, quota.plan.units)
    return rounding.floor(quota.plan.likely_kg_ha[at]) * quota.area_ha


def year_rows(quota: Quota) -> list[dict[str, Any]]:
    return [
        {
            "year": year,
            "goal_kg": quota.in_kg(goal),
            "floor_kg": quota.in_kg(floor),
            "likely_kg": _likely_kg(quota, at),
            "goal_kg_ha": goal,
            "floor_kg_ha": floor,
            "goal_fish": _fish(quota, goal),
            "floor_fish": _fish(quota, floor),
        }
        for at, (year, goal, floor) in enumerate(
            zip(quota.years, quota.goals_kg_ha, quota.floors_kg_ha, strict=True)
        )
    ]


def years_note(quota: Quota) -> str:
    plan = quota.plan
    if plan is None or not quota.has_floors:
        return "One minimum is both the goal and the floor."
    notes = [
        "After the first year these are what the median survey would set. The review table decides."
    ] * bool(plan.review)
    if any(likely < floor for likely, floor in zip(plan.likely_kg_ha, plan.floors_kg_ha, strict=True)):
        notes.append(
            "A floor is there to be caught. The likely catch can be less, since the odds allow for a"
            f" contractor who stops up to {quota.settings.underharvest:.0%} short of the goal."
        )
    return " ".join(notes)


def years_table(quota: Quota) -> Table:
    return Table("years", "Goal and floor", YEAR_COLUMNS, year_rows(quota), years_note(quota))


def band_names(review: Review) -> list[str]:
    """Each band of survey results, in the reader's units but without them."""
    edges = [amount(edge, DENSITY, bare=True) for edge in review.edges]
    return [f"under {edges[0]}", *(f"{a} to under {b}" for a, b in pairwise(edges)), f"{edges[-1]} or more"]


def review_tables(quota: Quota) -> list[Table]:
    review = quota.plan and quota.plan.review
    if not review:
        return []
    bands = [*zip(band_names(review), [0.0, *review.edges], [*review.edges, None], strict=True)]
    rows = []
    for at, year in enumerate(quota.years[1:]):
        goals, floors = (
            [*review.goals[at], review.missed_goals[at]],
            [*review.floors[at], review.missed_floors[at]],
        )
        for (name, low, high), goal, floor in zip(
            [*bands, ("no survey", None, None)], goals, floors, strict=True
        ):
            weights = {"goal_kg": quota.in_kg(goal), "floor_kg": quota.in_kg(floor)}
            band = {"year": year, "survey": name, "from_kg_ha": low, "below_kg_ha": high}
            rows.append(band | weights | {"goal_kg_ha": goal, "floor_kg_ha": floor})
    columns = (
        YEAR_COLUMNS[0],
        Column("survey", "Survey of the year before", DENSITY),
        Column("from_kg_ha", "From", DENSITY, hidden=True),
        Column("below_kg_ha", "To under", DENSITY, hidden=True),
        *(column for column in YEAR_COLUMNS[1:6] if column.name != "likely_kg"),
    )
    note = f"Each goal is {review.share:.0%} of the biomass that the survey predicts for 1 January."
    return [Table("review", "Review table", columns, rows, note)]


def weights_figures(quota: Quota) -> list[Figure]:
    if quota.plan is None or not quota.has_floors or not quota.minimum_kg_ha:
        return []
    scale, x = quota.area_ha or 1.0, np.arange(len(quota.years))
    layers = (
        Bars(x - 0.27, np.multiply(quota.goals_kg_ha, scale), "Goal", "main", 0.26),
        Bars(x, np.multiply(quota.plan.likely_kg_ha, scale), "Likely catch", "muted", 0.26),
        Bars(x + 0.27, np.multiply(quota.floors_kg_ha, scale), "Floor", "harvest", 0.26),
    )
    years = Axis("Year", categories=[str(year) for year in quota.years])
    weight = Axis("Weight", MASS if quota.area_ha else DENSITY, zero=True)
    return [Figure("weights", "Each year's goal and floor", years, weight, layers)]
