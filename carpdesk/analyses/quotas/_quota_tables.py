"""A quota's tables."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from carpdesk.contracts.sheet import QuotaSheet
from carpdesk.lakes.plans.forms import form_of, fullest_form
from carpdesk.lakes.plans.quota import Quota
from carpdesk.lakes.plans.wording import BASIS_NAMES, start_label
from carpdesk.project.units import AREA, DENSITY, KG_PER_LB, MASS, MONEY, PER_YEAR, PLAIN, amount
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
    name = form_of(quota).aim.capitalize()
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
    Column("hauls", "Hauls a year", style="count"),
    Column("quota_kg", "Yearly goal", MASS, style="count", help="Under a review, the first year's."),
    Column("quota_kg_ha", "Per area", DENSITY),
    Column(
        "chance", "Chance", style="percent", help="The chance of being at or under the target at the end."
    ),
    Column("floor_kg", "First floor", MASS, style="count", help="What the first year's penalty attaches to."),
    Column("hauls_needed", "Hauls needed", style="count", hidden=True),
    Column("usual_hauls", "Usual hauls", style="count"),
    Column("record_hauls", "Most hauls", style="count"),
    Column("holding_hauls", "Hauls to hold it", style="count"),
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
    production, verdict = quota.production_kg_ha, quota.verdict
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
    return row | form_of(quota).summary_cells()


def costed_row(sheet: QuotaSheet) -> dict[str, Any]:
    return summary_row(sheet.quota) | {"cost": sheet.cost}


def summary_table(quota: Quota, sheet: QuotaSheet | None = None) -> Table:
    """A ``sheet`` knows of any contract by whose terms it is costed."""
    return Table("summary", "Summary", summary_columns([quota]), [costed_row(sheet or QuotaSheet(quota))])


def summary_columns(quotas: Sequence[Quota]) -> list[Column]:
    """Where hauls are what is asked for, the yearly weight is only their likely catch."""
    if not quotas or (form := fullest_form(quotas)).effort is None:
        return list(SUMMARY_COLUMNS)
    likely = Column("quota_kg", form.first_weight, MASS, style="count")
    hidden = ("basis_name", "quota_kg_ha", "holding_kg")
    return [
        likely if c.name == likely.name else replace(c, hidden=c.hidden or c.name in hidden)
        for c in SUMMARY_COLUMNS
    ]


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
        ("b0", start_label(quota), quota.start_kg_ha, DENSITY),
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
