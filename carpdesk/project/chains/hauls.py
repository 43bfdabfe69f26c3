"""Hauls that are on record twice: under a chain's name, as a contractor logs them, and under their lakes'."""

import math
from typing import Any, NamedTuple

import pandas as pd

from carpdesk.project.dates import decimal_year
from carpdesk.project.names import name_key

_ROUNDING = 0.005
_NEAR_DAYS = 2


def _are_one(first: pd.DataFrame, second: pd.DataFrame) -> bool:
    crews = [set(map(name_key, filter(None, rows["contractor"]))) for rows in (first, second)]
    weights_kg = (rows["weight_kg"].sum() for rows in (first, second))
    return math.isclose(*weights_kg, rel_tol=_ROUNDING) and (not all(crews) or crews[0] == crews[1])


class Repeats(NamedTuple):
    own: pd.DataFrame
    """The chain's rows. They stay, as what the contractor reported, and gain what only their repeats held."""
    certain: list[int]
    """The lakes' rows that repeat them, and so do not count."""
    possible: list[int]
    """The lakes' rows that count, but are of the same time as a row of the chain's that has no repeat."""


def find_repeats(own: pd.DataFrame, of_lakes: pd.DataFrame) -> Repeats:
    """A repeat has the species, date and weight of a chain's haul, or the day's rows add up to the same."""
    own, certain, matched = own.copy(), [], []
    ours, theirs = (rows[(rows["date"] != "") & (rows["weight_kg"] > 0)] for rows in (own, of_lakes))
    ours = ours[~(ours["separate"] > 0)]
    for (species, date), day in ours.groupby(["species", "date"]):
        others = theirs[(theirs["species"] == species) & (theirs["date"] == date)]
        for row in list(day.index):
            twin = next((t for t in others.index if _are_one(day.loc[[row]], others.loc[[t]])), None)
            if twin is not None:
                for column in ("examined", "recaptured", "hauls", "total", "gear"):
                    if pd.isna(held := own.loc[row, column]) or held == "":
                        own.loc[row, column] = others.loc[twin, column]
                matched.append(row)
                certain.append(twin)
                day, others = day.drop(index=row), others.drop(index=twin)
        if len(day) and _are_one(day, others):
            matched += list(day.index)
            certain += list(others.index)
    unmatched, theirs = ours.drop(index=matched).to_dict("records"), theirs.drop(index=certain)
    possible = [
        row["id"]
        for row in theirs.reset_index().to_dict("records")
        if any(_may_be_one(row, of) for of in unmatched)
    ]
    return Repeats(own, certain, possible)


def _may_be_one(first: dict[Any, Any], second: dict[Any, Any]) -> bool:
    """One date holds the other, or the weights agree and the days nearly do."""
    if first["species"] != second["species"]:
        return False
    vague, exact = sorted((first["date"], second["date"]), key=len)
    return bool(exact.startswith(vague)) or (
        abs(decimal_year(vague) - decimal_year(exact)) * 365 < _NEAR_DAYS + 0.5
        and math.isclose(first["weight_kg"], second["weight_kg"], rel_tol=_ROUNDING)
    )
