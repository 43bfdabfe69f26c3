"""The rules by which a record is suspect."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import pandas as pd

from carpdesk.models.length_weight import outliers
from carpdesk.project.plausible import LEAST_CONDITION, MOST_CONDITION
from carpdesk.project.schema import TABLES
from carpdesk.project.snapshot import SAME_AREA

_UNKNOWN_TAG, _SHARED_TAG = "A returned tag with no release on record", "A returned tag that two species bear"


@dataclass(frozen=True, eq=False)
class Doubt:
    """The rows that share a problem, and the cell of each to look at. ``evidence`` names more to show."""

    column: str
    problem: str
    ids: "pd.Index[int]"
    evidence: tuple[str, ...] = ()


def _where(rows: "pd.Series[bool]", column: str, problem: str, *evidence: str) -> Doubt:
    return Doubt(column, problem, rows.index[rows.to_numpy(bool)], evidence)


def _lakes(rows: pd.DataFrame) -> Iterator[Doubt]:
    areas = rows["area_ha"].where(rows["area_ha"] > 0).groupby(rows["lake"])
    differ = areas.transform("max") > areas.transform("min") * SAME_AREA
    yield _where(differ & (rows["lake"] != ""), "area_ha", "Two different areas", "area_ha")
    yield _where(rows["area_ha"] <= 0, "area_ha", "An area of zero")


def _harvest(rows: pd.DataFrame) -> Iterator[Doubt]:
    yield _where(rows["weight_kg"].isna(), "weight_kg", "No weight")
    found = ("examined", "recaptured")
    yield _where(
        rows["recaptured"] > rows["examined"], "recaptured", "More tags found than fish examined", *found
    )


def _biomass(rows: pd.DataFrame) -> Iterator[Doubt]:
    value, limits = rows["biomass_kg_ha"], ("biomass_kg_ha", "lower_kg_ha", "upper_kg_ha")
    yield _where(rows["lower_kg_ha"] > value, "lower_kg_ha", "Lower limit above the estimate", *limits)
    yield _where(rows["upper_kg_ha"] < value, "upper_kg_ha", "Upper limit below the estimate", *limits)
    yield _where(~(value > 0) & ~(rows["population"] > 0), "biomass_kg_ha", "No biomass")


def _index(rows: pd.DataFrame) -> Iterator[Doubt]:
    yield _where(rows["cv"] > 3, "cv", "A CV above 3, perhaps in percent", "cv")
    yield _where(rows["value"].isna(), "value", "No value")


def _marks(rows: pd.DataFrame) -> Iterator[Doubt]:
    caught, recaptured = rows["caught"], rows["recaptured"].fillna(0)
    yield _where(recaptured > caught, "recaptured", "More recaptures than catch", "caught", "recaptured")
    # A year's only row may be a whole two-sample study.
    alone = rows.groupby([rows["lake"], rows["species"], rows["date"].str[:4]])["date"].transform("size") == 1
    yield _where(
        (recaptured <= caught) & (rows["newly_marked"] > caught - recaptured) & ~alone,
        "newly_marked",
        "More newly marked than unmarked fish caught",
        *("caught", "recaptured", "newly_marked"),
    )
    yield _where(
        (rows["removed"] > recaptured) & (caught > 0),
        "removed",
        "More marked fish removed than recaptured",
        *("recaptured", "removed"),
    )
    yield _where(caught.isna() & rows["newly_marked"].isna() & rows["removed"].isna(), "caught", "No catch")


def _fish(rows: pd.DataFrame) -> Iterator[Doubt]:
    for column in ("recap", "recap_same_year"):
        too_many = rows[column] > rows["count"].fillna(1)
        yield _where(too_many, column, "More recaptures than catch", "count", column)
    yield from _unclaimed_tags(rows)
    size = ("length_mm", "weight_kg")
    sized = rows.loc[(rows["length_mm"] > 0) & (rows["weight_kg"] > 0), ["species", *size]]
    possible = (1e8 * sized["weight_kg"] / sized["length_mm"] ** 3).between(LEAST_CONDITION, MOST_CONDITION)
    yield _where(~possible, "weight_kg", "Impossible weight for its length", *size)
    odd = pd.Series(False, sized.index)
    for _, fish in sized[possible].groupby("species"):
        odd[fish.index] = outliers(fish["length_mm"].to_numpy(), fish["weight_kg"].to_numpy())
    yield _where(odd, "weight_kg", "Outlying weight for its length", *size)


def _unclaimed_tags(rows: pd.DataFrame) -> Iterator[Doubt]:
    """A row with a tag and no species takes the species of that tag in its lake, if there is just one."""
    bare = rows[(rows["species"] == "") & (rows["tag"] != "") & (rows["lake"] != "")]
    if bare.empty:
        return
    named = rows[rows["species"] != ""]
    species: dict[tuple[str, str], set[str]] = defaultdict(set)
    for column in ("tag", "second_tag"):
        of = named[named[column] != ""]
        for lake, tag, name in zip(of["lake"], of[column], of["species"], strict=True):
            species[lake, tag.strip().casefold()].add(name)
    keys = zip(bare["lake"], bare["tag"], bare["second_tag"], strict=True)
    counts = [
        len(species[lake, a.strip().casefold()] | species[lake, b.strip().casefold()]) for lake, a, b in keys
    ]
    claims = pd.Series(counts, bare.index)
    yield _where(claims == 0, "tag", _UNKNOWN_TAG, "tag")
    yield _where(claims > 1, "species", _SHARED_TAG, "tag")


def _needs_none(table: str, column: str, rows: pd.DataFrame) -> "pd.Series[bool]":
    """A tag stands for its species, and an occasion for its date."""
    if table == "fish" and column != "lake":
        return rows["tag"] != "" if column == "species" else rows["occasion"] > 0
    return pd.Series(False, rows.index)


def _samples(rows: pd.DataFrame) -> Iterator[Doubt]:
    yield _where(rows["effort"] <= 0, "effort", "An effort of zero")


_RULES: dict[str, Callable[[pd.DataFrame], Iterator[Doubt]]] = {
    "lakes": _lakes,
    "biomass": _biomass,
    "marks": _marks,
    "index": _index,
    "harvest": _harvest,
    "fish": _fish,
    "samples": _samples,
}
CHECKED_TABLES = tuple(_RULES)


def find_doubts(table: str, rows: pd.DataFrame) -> list[Doubt]:
    """``rows`` is a whole table, since a fish is judged against the rest of its species."""
    if table not in _RULES or rows.empty:
        return []
    doubts = list(_RULES[table](rows))
    columns = TABLES[table].columns
    evidence = ("weight_kg",) if table == "harvest" else ()
    if "date" in columns:
        late = [date for date in rows["date"].unique() if date > datetime.date.today().isoformat()]
        doubts.append(_where(rows["date"].isin(late), "date", "A date in the future", *evidence))
    for column in ("lake", "species", "date"):
        if column in columns:
            empty = rows[column].isin([""]) & ~_needs_none(table, column, rows)
            doubts.append(_where(empty, column, f"No {column}", *evidence))
    return [doubt for doubt in doubts if len(doubt.ids)]
