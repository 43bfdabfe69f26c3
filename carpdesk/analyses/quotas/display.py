"""A quota's tables and figures."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from carpdesk.contracts.sheet import QuotaSheet, _start_label
from carpdesk.lakes.plans.quota import Fan, Quota
from carpdesk.lakes.plans.wording import BASIS_NAMES
from carpdesk.lakes.target import target_rule
from carpdesk.project.units import AREA, DENSITY, KG_PER_LB, MASS, MONEY, PER_YEAR, PLAIN, amount
from carpdesk.reports.figures import Axis, Band, Figure, Layer, Line, Points, Rule
from carpdesk.reports.report import Column, Table, named_rows


def season_table(sheet: QuotaSheet) -> Table:
    """JSON has the exact weights. Readers get the sheet's whole numbers, which add up."""
    quota, rows = sheet.quota, []
    for year, yearly_kg_ha in zip(quota.years, quota.goals_kg_ha, strict=True):
        pounds, kilograms = (sheet.minimums(units, year) or (None, None) for units in ("us", "metric"))
        for at, (season, share) in enumerate(quota.season_shares.items()):
            kg = quota.in_kg(yearly_kg_ha * share)
            exact = {"kg_ha": yearly_kg_ha * share, "kg": kg, "lb": kg and kg / KG_PER_LB}
            rows.append(
                {"year": year, "season": season, "whole_lb": pounds[at], "whole_kg": kilograms[at]} | exact
            )
    name = "Goal" if quota.has_floors else "Minimum"
    columns = (
        Column("year", "Year", style="year"),
        Column("season", "Season"),
        Column("whole_lb", f"{name} (lb)"),
        Column("whole_kg", f"{name} (kg)"),
        Column("kg_ha", "Per area", DENSITY),
        Column("kg", "Exact minimum (kg)", hidden=True),
        Column("lb", "Exact minimum (lb)", hidden=True),
    )
    return Table("quota", "By season", columns, rows)


SUMMARY_COLUMNS = (
    Column("verdict", "Verdict", hidden=True),
    Column("verdict_title", "Verdict"),
    Column("basis", "Basis", hidden=True),
    Column("basis_name", "Based on"),
    Column("first_year", "From", style="year"),
    Column("last_year", "To", style="year"),
    Column("quota_kg", "Yearly goal", MASS, style="count", help="Under a review, the first year's."),
    Column("quota_kg_ha", "Per area", DENSITY),
    Column(
        "chance", "Chance", style="percent", help="The chance of being at or under the target at the end."
    ),
    Column("floor_kg", "First floor", MASS, style="count", help="What the first year's penalty attaches to."),
    Column("floor_kg_ha", "First floor per area", DENSITY, hidden=True),
    Column("chance_at_floors", "Chance at the floors", style="percent", help="If no more is landed."),
    Column("start_kg_ha", "At the start", DENSITY, help="Projected to 1 January of the first year."),
    Column("start_p10_kg_ha", "Low", DENSITY, help="The start is under this in one future of ten."),
    Column("start_p90_kg_ha", "High", DENSITY, help="The start is over this in one future of ten."),
    Column("target_kg_ha", "Target", DENSITY),
    Column(
        "holding_kg", "Holding quota", MASS, style="count", help="The yearly weight that holds the target."
    ),
    Column("holding_kg_ha", "Holding quota per area", DENSITY, hidden=True),
    Column("excess_kg_ha", "Excess over the target", DENSITY, hidden=True),
    Column("chance_at_excess", "Chance if only the excess is taken", style="percent", hidden=True),
    Column("reachable", "Within reach", hidden=True),
    Column("best_chance", "Highest chance", style="percent", hidden=True),
    Column(
        "shortest_years", "Years that it would take", style="count", help="Where the target is out of reach."
    ),
    Column("best_share", "Most caught in a season", style="percent", hidden=True),
    Column("cost", "Cost", MONEY, style="money", hidden=True),
    Column("computed_kg_ha", "Computed quota", DENSITY, hidden=True),
    Column("area_ha", "Area", AREA, hidden=True),
    Column("production_kg_ha", "Production", DENSITY),
    Column("ec", "EC", help="The yearly minimum over the production."),
)


def summary_row(quota: Quota) -> dict[str, Any]:
    production, plan, verdict = quota.production_kg_ha, quota.plan, quota.verdict
    low, _, high = quota.start_range or (None, None, None)
    row = vars(quota) | {
        "verdict": verdict and verdict.status,
        "verdict_title": verdict and verdict.title,
        "start_p10_kg_ha": low if low != high else None,
        "start_p90_kg_ha": high if low != high else None,
        "basis_name": BASIS_NAMES[quota.basis],
        "last_year": quota.years[-1],
        "quota_kg": quota.in_kg(quota.minimum_kg_ha),
        "quota_kg_ha": quota.minimum_kg_ha,
        "chance": quota.chance if quota.uncertain else None,
        "target_kg_ha": quota.settings.target,
        "holding_kg": quota.in_kg(quota.holding_kg_ha),
        "ec": None if production is None else quota.minimum_kg_ha / production,
    }
    if plan is None:
        return row
    return row | {
        "floor_kg": quota.in_kg(plan.floors_kg_ha[0]),
        "floor_kg_ha": plan.floors_kg_ha[0],
        "chance_at_floors": plan.chance_at_floors,
        "excess_kg_ha": plan.excess.kg_ha,
        "chance_at_excess": plan.excess.chance_at_the_end,
        "reachable": plan.reachable,
        "best_chance": plan.best_chance,
        "shortest_years": None if plan.reachable else plan.longer_years,
        "best_share": plan.best_season and plan.best_season.share,
        "cost": quota.cost,
    }


def summary_table(quota: Quota) -> Table:
    return Table("summary", "Summary", SUMMARY_COLUMNS, [summary_row(quota)])


def input_tables(quota: Quota) -> list[Table]:
    observation_columns = (
        Column("date", "Date"),
        Column("series", "Series"),
        Column("value", "Value", units_from="unit"),
        Column("sd", "SD", units_from="unit"),
        Column("source", "Source"),
        Column("unit", "Unit", hidden=True),
    )
    observations = (
        row | {"unit": DENSITY if row["kind"] == "biomass" else PLAIN} for row in quota.observations
    )
    harvest_columns = (
        Column("year", "Year", style="year"),
        Column("kg", "Harvest", MASS, style="count"),
        Column("kg_ha", "Per area", DENSITY),
    )
    harvest = (row | {"kg_ha": quota.area_ha and row["kg"] / quota.area_ha} for row in quota.harvest_by_year)
    values = [
        ("area_ha", "Lake area", quota.area_ha, AREA),
        ("b0", _start_label(quota), quota.start_kg_ha, DENSITY),
        ("r", "Growth rate, r", quota.r, PER_YEAR),
    ]
    input_columns = (
        Column("name", "Name", hidden=True),
        Column("label", "Input"),
        Column("value", "Value", units_from="unit", digits=4),
        Column("unit", "Unit", hidden=True),
    )
    inputs, note = named_rows(input_columns, values), quota.source
    if quota.mean_weight_kg:
        note += f" Numbers of fish are at a mean weight of {amount(quota.mean_weight_kg, MASS)}."
    return [
        Table("inputs", "Inputs", input_columns, inputs, note),
        Table("observations", "Estimates used", observation_columns, observations),
        Table("harvest", "Past harvest", harvest_columns, harvest),
    ]


def fan_layers(fan: Fan, label: str, colour: Any, *, middle_half: bool = True) -> list[Layer]:
    low, first, median, third, high = fan.quantiles
    if np.allclose(low, high):
        return [Line(fan.times, median, label, colour, dashed=not middle_half)]
    return [
        Band(fan.times, low, high, "9 in 10 futures" * middle_half, colour, 0.15),
        *([Band(fan.times, first, third, "Middle half", colour, 0.3)] if middle_half else []),
        Line(fan.times, median, label, colour, dashed=not middle_half),
    ]


def projection_figure(
    with_harvest: Fan, without: Fan, target_kg_ha: float, label: str, *, point: bool
) -> Figure:
    """With ``point`` the lines are the best estimate's, not the medians."""
    if point:
        with_harvest, without = (
            Fan(f.times, [*f.quantiles[:2], f.point, *f.quantiles[3:]], f.point)
            for f in (with_harvest, without)
        )
    layers = [
        *fan_layers(without, "No removal", "muted", middle_half=False),
        *fan_layers(with_harvest, label, "main"),
    ]
    # An unfished stock soon dwarfs everything else, so it may run off the top.
    ceiling = max(
        min(max(without.quantiles[2]), 3 * without.point[0]), *with_harvest.quantiles[4], target_kg_ha
    )
    return Figure(
        "projection",
        "Projected biomass, with and without removal",
        Axis("Year (ticks mark 1 January)", whole=True),
        Axis("Biomass", DENSITY, limits=(0, 1.08 * ceiling)),
        [*layers, target_rule(target_kg_ha)],
    )


def chance_figure(quota: Quota, label: str) -> Figure:
    scale, quantity = (1.0, DENSITY) if quota.area_ha is None else (quota.area_ha, MASS)
    needs = np.array(quota.needs_kg_ha or [0.0]) * scale
    chances = np.arange(len(needs)) / 100
    best = quota.best_harvest if quota.area_ha is not None else None
    chosen = quota.minimum_kg_ha * scale
    # Where a season's catch is capped, the last few points of chance take weights without end.
    far = needs[-3] if quota.plan is None else needs[int(0.9 * len(needs))]
    right = 1.1 * max(far, chosen, best["kg"] if best else 0) or 1.0
    layers: list[Layer] = [
        Line([0, *needs, max(right, needs[-1])], [0, *chances, chances[-1]], "Chance of reaching the target"),
        Points([chosen], [quota.chance], label, size=11),
    ]
    if best:
        layers.append(Rule(best["kg"], f"Best past harvest ({best['year']})", "harvest", vertical=True))
    return Figure(
        "chance",
        f"Chance of reaching the target by the end of {quota.years[-1]}",
        Axis("Yearly weight", quantity, limits=(0, right)),
        Axis("Chance", percent=True, limits=(0, 1.03)),
        layers,
    )


def figures(quota: Quota, label: str = "With the quota") -> Sequence[Figure]:
    point = quota.settings.confidence is None
    projection = projection_figure(
        quota.with_quota, quota.without_quota, quota.settings.target, label, point=point
    )
    if quota.plan is not None and quota.plan.review is not None:
        return [projection]
    return [projection, chance_figure(quota, label)] if quota.uncertain else [projection]
