"""Rows of the Biomass table as densities, whether they give a weight or a number of fish."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from carpdesk.errors import MissingData
from carpdesk.findings import About, Finding
from carpdesk.lakes.records.batch import Group
from carpdesk.lakes.records.mean_weights import mean_weight_near
from carpdesk.models.biomass import biomass_kg
from carpdesk.models.intervals import WIDTH_OF_95_INTERVAL_IN_SD, Estimate, symmetric
from carpdesk.project.dates import in_words
from carpdesk.project.places import places_of, to_table
from carpdesk.project.snapshot import Snapshot

_MOST_YEARS_TO_A_WEIGHT = 2


def _estimate(value: float, sd: float, lower: float, upper: float) -> Estimate:
    sd = sd if sd > 0 else (upper - lower) / WIDTH_OF_95_INTERVAL_IN_SD
    return Estimate(value, sd if sd > 0 else math.nan, lower, upper)


def is_in_numbers(row: Mapping[Any, Any]) -> bool:
    return bool(math.isnan(row["biomass_kg_ha"]) and row["population"] > 0)


def entered_size(row: Mapping[Any, Any]) -> Estimate:
    return _estimate(*(row[f"population{part}"] for part in ("", "_se", "_lower", "_upper")))


def entered_density(data: Snapshot, row: Mapping[Any, Any], warnings: list[Finding]) -> Estimate:
    """In kg/ha, for the one stock in view. A number of fish needs a mean weight and the lake's area."""
    if not is_in_numbers(row):
        return _estimate(*(row[f"{name}_kg_ha"] for name in ("biomass", "sd", "lower", "upper")))
    if not row["date"]:
        return Estimate(row["population"])
    area_ha, year = data.require_area_ha(row["lake"]), int(row["date"][:4])
    kg, variance = row["mean_weight_kg"], 0.0
    if not kg > 0:
        found = mean_weight_near(data, year, _MOST_YEARS_TO_A_WEIGHT)
        if found is None:
            raise MissingData(
                "A number of fish needs their mean weight to give a biomass.",
                "biomass",
                advice="Enter it under Data › Biomass.",
            )
        kg, variance = found.weight.kg, found.weight.variance
        if found.year != year:
            warnings.append(
                Finding(
                    "borrowed-mean-weight",
                    f"The number of fish of {in_words(row['date'])} takes the mean weight of {found.year}.",
                    advice="Enter its own under Data › Biomass.",
                    about=About("biomass", date=row["date"]),
                    steps=[to_table("biomass")],
                )
            )
    return biomass_kg(entered_size(row), kg, variance).times(1 / area_ha)


def no_biomass(error: MissingData) -> Finding:
    """Why a number of fish gives no biomass per area."""
    kind = "no-area" if error.table == "lakes" else "no-mean-weight"
    return error.as_finding(kind, about=About(error.table), steps=places_of(error))


class Entered(NamedTuple):
    """One row, as a number of fish, a weight and a density, where each can be had."""

    group: Group
    date: str
    size: Estimate | None
    total_kg: Estimate | None
    density_kg_ha: Estimate | None


def entered_estimates(data: Snapshot, warnings: list[Finding]) -> list[Entered]:
    """The dated rows in view, in order. Limits are cut at zero, and come from the SD where none are given."""
    rows, found = data.rows("biomass"), []
    named = (rows[["lake", "species", "date"]] != "").all(axis=1)
    rows = rows[named & ((rows["biomass_kg_ha"] > 0) | (rows["population"] > 0))]
    for row in rows.sort_values(["lake", "species", "date"], kind="stable").to_dict("records"):
        group, density, total = Group(row["lake"], row["species"], int(row["date"][:4])), None, None
        try:
            density = _with_limits(entered_density(data.select(*group[:2]), row, warnings))
            area_ha = data.area_ha(group.lake)
            total = density.times(area_ha) if area_ha else None
        except MissingData as error:
            warnings.append(no_biomass(error))
        size = _with_limits(entered_size(row)) if row["population"] > 0 else None
        found.append(Entered(group, row["date"], size, total, density))
    return found


def _with_limits(estimate: Estimate) -> Estimate:
    if math.isnan(estimate.lower) and math.isnan(estimate.upper):
        estimate = symmetric(estimate.value, estimate.se)
    return replace(estimate, lower=0.0) if estimate.lower < 0 else estimate
