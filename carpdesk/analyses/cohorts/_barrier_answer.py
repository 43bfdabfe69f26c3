"""What a barrier saves, in a table and in words."""

from dataclasses import dataclass

import numpy as np

from carpdesk.analyses.cohorts._inputs import Inputs
from carpdesk.analyses.cohorts._wording import percent
from carpdesk.models.cohort.barrier import Side, without_and_with
from carpdesk.models.cohort.parameters import Controls
from carpdesk.models.dynamics import Floats
from carpdesk.progress import Progress
from carpdesk.project.phrases import counted
from carpdesk.project.units import DENSITY, MASS, amount
from carpdesk.reports.report import Column, Table

_COLUMNS = (
    Column("barrier", "Recruits blocked", style="percent"),
    Column(
        "least_commercial",
        "Least harvest",
        style="percent",
        help="The lowest yearly rate that ends under the threshold, with your other controls.",
    ),
    Column("harvested_kg_ha", "Which takes", DENSITY, help="Over all the years of control."),
    Column("harvested_kg", "Whole lake", MASS),
    Column("median", "End, at your rates", DENSITY, help="Biomass when control ends."),
    Column(
        "years_to_rebound",
        "Years to rebound",
        style="count",
        help="At your rates. Empty if it never gets under the threshold, or never comes back.",
    ),
    Column("last_kg_ha", "Last year followed", DENSITY, help="Biomass at your rates, long after control."),
)


@dataclass(frozen=True, eq=False)
class BarrierAnswer:
    """``without`` is the median biomass of each year under the same mix with no barrier."""

    words: str
    table: Table
    without: Floats
    gist: str
    """The first sentence of ``words``."""


def barrier_answer(
    given: Inputs, mix: Controls, years_after: int, threshold_kg_ha: float, progress: Progress
) -> BarrierAnswer:
    years = given.settings.years
    sides = without_and_with(
        given.lake, given.draws.values, mix, years, years_after, threshold_kg_ha, progress
    )
    rebounds = [_years_to_rebound(side.biomass[years:], threshold_kg_ha) for side in sides]
    rows = (
        {
            "barrier": share,
            "least_commercial": side.least_rate,
            "harvested_kg_ha": side.harvested,
            "harvested_kg": None if side.harvested is None else side.harvested * (given.area_ha or np.nan),
            "median": side.biomass[years],
            "years_to_rebound": rebound or None,
            "last_kg_ha": side.biomass[-1],
        }
        for share, side, rebound in zip((0.0, given.lake.barrier), sides, rebounds, strict=True)
    )
    words = [
        _less_harvest(sides[0], sides[1], threshold_kg_ha),
        *([_stays_down(rebounds[0], rebounds[1], years_after)] if years_after else []),
    ]
    table = Table("barrier", "Barrier", _COLUMNS, rows, "Medians, without the barrier and with it.")
    return BarrierAnswer(" ".join(filter(None, words)), table, sides[0].biomass, words[0])


def _years_to_rebound(after_control: Floats, threshold_kg_ha: float) -> int | None:
    """0 if the stock is not under the threshold when control ends; None if it never comes back."""
    over = np.flatnonzero(after_control >= threshold_kg_ha)
    return int(over[0]) if len(over) else None


def _less_harvest(without: Side, barred: Side, threshold_kg_ha: float) -> str:
    goal = f"to end under {amount(threshold_kg_ha, DENSITY)}"
    if without.least_rate == 0:
        return "No commercial harvest is needed, with the barrier or without."
    if barred.least_rate is None:
        return "Even with the barrier, no rate of commercial harvest is enough."
    needed = f"a harvest of {percent(barred.least_rate)} a year" if barred.least_rate else "no harvest"
    if not (without.least_rate and without.harvested):
        return f"With the barrier it takes {needed} {goal}; without it no rate is enough."
    saved = without.harvested - (barred.harvested or 0.0)
    if barred.least_rate >= without.least_rate and saved < 0.01 * without.harvested:
        return f"The barrier saves no harvest: without it {percent(without.least_rate)} a year is enough."
    return (
        f"With the barrier it takes {needed} {goal}, not {percent(without.least_rate)}: "
        f"{amount(abs(saved), DENSITY)} ({abs(saved) / without.harvested:.0%}) "
        f"{'less' if saved > 0 else 'more'} fish in all."
    )


def _stays_down(without: int | None, barred: int | None, years_after: int) -> str:
    def span(years: int | None) -> str:
        return f"over {counted(years_after, 'year')}" if years is None else counted(years, "year")

    if barred == 0:
        return ""
    opening = f"At your rates the lake takes {span(barred)} to rebound once control stops"
    if without == 0:
        return f"{opening}; without the barrier it is not down by then."
    return f"{opening}, {'with or' if without == barred else f'against {span(without)}'} without it."
