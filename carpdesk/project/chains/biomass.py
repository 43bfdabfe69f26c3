"""Adding the lakes' own estimates of biomass, where they cover a chain at one time.

With areas a and independent errors, B = Σ aᵢBᵢ / Σ aᵢ and SD = √Σ (aᵢ SDᵢ)² / Σ aᵢ.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from carpdesk.models.dynamics import Floats
from carpdesk.models.intervals import WIDTH_OF_95_INTERVAL_IN_SD
from carpdesk.project.dates import decimal_year

AT_ONE_TIME_DAYS = 62
_NUMBERS = ("biomass_kg_ha", "sd_kg_ha", "lower_kg_ha", "upper_kg_ha", "mean_weight_kg")
_Row = dict[Any, Any]


class Unadded(NamedTuple):
    """Estimates of one time that give none for the chain, because of what some lakes lack or had."""

    species: str
    date: str
    ids: tuple[int, ...]
    why: Literal["estimate", "area", "mean weight", "haul"]
    lakes: tuple[str, ...]


class Added(NamedTuple):
    sums: pd.DataFrame
    """Rows of the Biomass table, each with the id of one of its parts."""
    unadded: list[Unadded]


def add_estimates(table: Callable[[str], pd.DataFrame], lakes: Sequence[str]) -> Added:
    """``table`` gives the project's tables as they are recorded."""
    biomass, listed, harvest, left_out = (
        rows[rows["lake"].isin(lakes)] for rows in map(table, ("biomass", "lakes", "harvest", "left_out"))
    )
    areas = listed[listed["area_ha"] > 0].groupby("lake")["area_ha"].first().to_dict()
    valued = (biomass["biomass_kg_ha"] >= 0) | (biomass["population"] > 0)
    usable = valued & (biomass["date"] != "")
    keys = set(zip(left_out["lake"], left_out["species"], left_out["observation"], strict=True))
    rows = [row for row in biomass[usable].reset_index().to_dict("records") if not _is_left_out(row, keys)]
    # Those with no date or value pass through, to be told of as any lake's are.
    sums, unadded = [biomass[~usable]], []
    for parts in _at_one_time(rows, len(lakes)):
        # The vaguest date leaves open what the parts leave open: which hauls came first.
        date = max((part["date"] for part in parts), key=lambda date: (-len(date), date))
        lacking: dict[Any, list[str]] = {
            "estimate": [lake for lake in lakes if all(part["lake"] != lake for part in parts)],
            "area": [lake for lake in lakes if lake not in areas],
            "haul": [part["lake"] for part in parts if _is_hauled(harvest, part, date)],
        }
        if not all(map(_is_in_numbers, parts)):
            unweighed = (part for part in parts if _is_in_numbers(part) and not part["mean_weight_kg"] > 0)
            lacking["mean weight"] = [part["lake"] for part in unweighed]
        ids = tuple(part["id"] for part in parts)
        if why := next((why for why, of in lacking.items() if of), None):
            unadded.append(Unadded(parts[0]["species"], date, ids, why, tuple(lacking[why])))
        else:
            total = _sum(parts, np.array([areas[part["lake"]] for part in parts]))
            sums.append(biomass.loc[[ids[0]]].assign(date=date, **total))
    return Added(pd.concat(sums), unadded)


def _is_in_numbers(row: _Row) -> bool:
    return math.isnan(row["biomass_kg_ha"])


def _is_left_out(row: _Row, keys: set[tuple[str, str, str]]) -> bool:
    """Of several estimates of one date, each has its value in its key."""
    key = f"biomass|biomass|{row['date']}|entered"
    twin = f"{key}|" if _is_in_numbers(row) else f"{key}|{row['biomass_kg_ha']:.12g}#"
    return any(
        (lake, species) == (row["lake"], row["species"]) and (left == key or left.startswith(twin))
        for lake, species, left in keys
    )


def _are_close(first: _Row, second: _Row) -> bool:
    early, late = sorted((first["date"], second["date"]), key=len)
    days = abs(decimal_year(early) - decimal_year(late)) * 365
    if len(early) == len("2019"):
        return bool(late.startswith(early))
    return days <= AT_ONE_TIME_DAYS


def _at_one_time(rows: list[_Row], lakes: int) -> list[list[_Row]]:
    """Sets with at most one estimate of each lake. The fullest and closest in time are made first."""

    def around(first: _Row) -> list[_Row]:
        parts = [first]
        for row in sorted(rows, key=lambda row: abs(decimal_year(row["date"]) - decimal_year(first["date"]))):
            if len(parts) < lakes and all(
                row["lake"] != part["lake"] and row["species"] == part["species"] and _are_close(row, part)
                for part in parts
            ):
                parts.append(row)
        return parts

    def merit(parts: list[_Row]) -> tuple[int, float]:
        return -len(parts), float(np.ptp([decimal_year(part["date"]) for part in parts]))

    found, taken = [], set[int]()
    while rows:
        for parts in sorted(map(around, rows), key=merit):
            ids = {part["id"] for part in parts}
            if ids <= taken:
                continue
            if ids & taken:
                break
            found.append(parts)
            taken |= ids
        rows = [row for row in rows if row["id"] not in taken]
    return found


def _is_hauled(harvest: pd.DataFrame, part: _Row, date: str) -> bool:
    """Whether a lake lost fish between its estimate and the date of the sum."""
    if len(date) == len("2019"):
        return False
    first, last = sorted((decimal_year(part["date"]), decimal_year(date)))
    ours = (harvest["lake"] == part["lake"]) & (harvest["species"] == part["species"])
    hauled = harvest.loc[ours & (harvest["weight_kg"] > 0), "date"]
    return any(first <= decimal_year(day) < last for day in hauled)


def _sum(parts: list[_Row], areas_ha: Floats) -> dict[str, float]:
    """The SD is unknown unless every part has one. Numbers of fish stay numbers if all the parts are."""

    def column(name: str) -> Floats:
        return np.array([part[name] for part in parts], float)

    def error(sd: str, lower: str, upper: str) -> Floats:
        return np.where(
            column(sd) > 0, column(sd), (column(upper) - column(lower)) / WIDTH_OF_95_INTERVAL_IN_SD
        )

    counts = [f"population{end}" for end in ("", "_se", "_lower", "_upper")]
    total = dict.fromkeys((*_NUMBERS, *counts), math.nan)
    fish, fish_se, fish_kg = column("population"), error(*counts[1:]), column("mean_weight_kg")
    counted = np.isnan(column("biomass_kg_ha"))
    if counted.all() and not (fish_kg > 0).all():
        return total | {"population": fish.sum(), "population_se": math.hypot(*fish_se)}
    kg = np.where(counted, fish * fish_kg, column("biomass_kg_ha") * areas_ha)
    sd_kg = np.where(counted, fish_se * fish_kg, error(*_NUMBERS[1:4]) * areas_ha)
    total["biomass_kg_ha"] = kg.sum() / areas_ha.sum()
    total["sd_kg_ha"] = math.hypot(*sd_kg[kg > 0]) / areas_ha.sum() or math.nan
    if (fish_kg > 0).all() and kg.any():
        total["mean_weight_kg"] = kg.sum() / (kg / fish_kg).sum()
    return total
