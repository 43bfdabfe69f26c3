"""A review's table, from a survey's result to the next year's weights."""

from itertools import pairwise

from carpdesk.lakes.plans.form import YEAR_COLUMNS
from carpdesk.lakes.plans.quota import Quota
from carpdesk.models.plans.reviewed import Review
from carpdesk.project.units import DENSITY, amount
from carpdesk.reports.report import Column, Table


def band_names(review: Review) -> list[str]:
    """Each band of survey results, in the reader's units but without them."""
    edges = [amount(edge, DENSITY, bare=True) for edge in review.edges]
    return [f"under {edges[0]}", *(f"{a} to under {b}" for a, b in pairwise(edges)), f"{edges[-1]} or more"]


def review_table(quota: Quota, review: Review) -> Table:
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
    return Table("review", "Review table", columns, rows, note)
