"""The rules by which a record is suspect."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

import pandas as pd

from carpdesk.findings import Weight
from carpdesk.lakes.records.doubles import unjudged_doubles
from carpdesk.models.length_weight import outliers
from carpdesk.project import plausible
from carpdesk.project.schema import TABLES
from carpdesk.project.snapshot import SAME_AREA


class Problem(NamedTuple):
    """``weight`` is that of the finding which a quota on such records gets."""

    words: str
    effect: str
    weight: Weight


_LEFT_OUT = "Left out of every estimate and quota"
PROBLEMS = {
    "two-areas": Problem("Two different areas", "The lake gets no biomass or quota", Weight.BARS_SIGNING),
    "zero-area": Problem("An area of zero", "The lake gets no biomass or quota", Weight.CAUTION),
    "double-haul": Problem(
        "A haul that may be in twice", "Its weight is counted, and paid for, twice", Weight.BARS_SIGNING
    ),
    "too-large": Problem(
        "An implausibly large value", "Distorts every result that uses it", Weight.BARS_SIGNING
    ),
    "recaptures-over-catch": Problem(
        "More recaptures than catch", "The study gets no estimate", Weight.CAUTION
    ),
    "marks-over-catch": Problem(
        "More newly marked than unmarked fish caught", "The study gets no estimate", Weight.CAUTION
    ),
    "tags-over-examined": Problem(
        "More tags found than fish examined", "The study gets no estimate", Weight.CAUTION
    ),
    "no-catch": Problem("No catch", "The study gets no estimate", Weight.CAUTION),
    "no-date": Problem("No date", _LEFT_OUT, Weight.NOTE),
    "no-lake": Problem("No lake", _LEFT_OUT, Weight.NOTE),
    "no-species": Problem("No species", _LEFT_OUT, Weight.NOTE),
    "no-weight": Problem("No weight", _LEFT_OUT, Weight.NOTE),
    "no-biomass": Problem("No biomass", _LEFT_OUT, Weight.NOTE),
    "no-value": Problem("No value", _LEFT_OUT, Weight.NOTE),
    "future-date": Problem(
        "A date in the future", "The record is used at the wrong time, or not at all", Weight.BARS_SIGNING
    ),
    "cv-in-percent": Problem(
        "A CV above 3, perhaps in percent", "The models all but ignore the value", Weight.CAUTION
    ),
    "tiny-cv": Problem("A usual CV under 1%", "The models trust the values too far", Weight.CAUTION),
    "lower-limit": Problem(
        "Lower limit above the estimate", "Gives the estimate a wrong error", Weight.BARS_SIGNING
    ),
    "upper-limit": Problem(
        "Upper limit below the estimate", "Gives the estimate a wrong error", Weight.BARS_SIGNING
    ),
    "removed-over-recaptured": Problem(
        "More marked fish removed than recaptured", "The extra count as tags handed in", Weight.NOTE
    ),
    "impossible-weight": Problem(
        "Impossible weight for its length", "Distorts mean weight and biomass", Weight.CAUTION
    ),
    "implausible-fish": Problem(
        "An implausibly large or old fish", "Distorts mean weight, growth or mortality", Weight.CAUTION
    ),
    "tiny-fish": Problem("A usual length under 40 mm", "Distorts size and growth", Weight.NOTE),
    "odd-effort": Problem("An unlikely usual effort", "Distorts CPUE", Weight.CAUTION),
    "zero-effort": Problem("An effort of zero", "Left out of CPUE", Weight.NOTE),
    "unknown-tag": Problem(
        "A returned tag with no release on record", "Not counted as harvested", Weight.NOTE
    ),
    "shared-tag": Problem("A returned tag that two species bear", "Not counted as harvested", Weight.NOTE),
    "outlying-weight": Problem("Outlying weight for its length", "Moves mean weight a little", Weight.NOTE),
}
"""By kind, from the gravest to the slightest."""


@dataclass(frozen=True, eq=False)
class Doubt:
    """The rows that share a problem, and the cell of each to look at. ``evidence`` names more to show."""

    column: str
    problem: str
    ids: "pd.Index[int]"
    evidence: tuple[str, ...] = ()
    _: KW_ONLY
    kind: str = ""


def _where(rows: "pd.Series[bool]", column: str, kind: str, *evidence: str) -> Doubt:
    return Doubt(column, PROBLEMS[kind].words, rows.index[rows.to_numpy(bool)], evidence, kind=kind)


def _usual(rows: pd.DataFrame, column: str) -> "pd.Series[float]":
    """For each value above zero, the median of those in its lake."""
    values = rows[column].where(rows[column] > 0)
    return values.groupby(rows["lake"]).transform("median").where(values.notna())


def _lakes(rows: pd.DataFrame) -> Iterator[Doubt]:
    areas = rows["area_ha"].where(rows["area_ha"] > 0).groupby(rows["lake"])
    differ = areas.transform("max") > areas.transform("min") * SAME_AREA
    yield _where(differ & (rows["lake"] != ""), "area_ha", "two-areas", "area_ha")
    yield _where(rows["area_ha"] <= 0, "area_ha", "zero-area")


def _harvest(rows: pd.DataFrame) -> Iterator[Doubt]:
    yield _where(rows["weight_kg"].isna(), "weight_kg", "no-weight")
    doubled = rows.index.isin([row for pair in unjudged_doubles(rows) for row in pair])
    yield _where(pd.Series(doubled, rows.index), "weight_kg", "double-haul", "weight_kg", "contractor")
    found = ("examined", "recaptured")
    yield _where(rows["recaptured"] > rows["examined"], "recaptured", "tags-over-examined", *found)


def _biomass(rows: pd.DataFrame) -> Iterator[Doubt]:
    value, limits = rows["biomass_kg_ha"], ("biomass_kg_ha", "lower_kg_ha", "upper_kg_ha")
    yield _where(rows["lower_kg_ha"] > value, "lower_kg_ha", "lower-limit", *limits)
    yield _where(rows["upper_kg_ha"] < value, "upper_kg_ha", "upper-limit", *limits)
    yield _where(~(value > 0) & ~(rows["population"] > 0), "biomass_kg_ha", "no-biomass")


def _index(rows: pd.DataFrame) -> Iterator[Doubt]:
    yield _where(_usual(rows, "cv") < plausible.LEAST_USUAL_CV, "cv", "tiny-cv", "cv")
    yield _where(rows["value"].isna(), "value", "no-value")


def _marks(rows: pd.DataFrame) -> Iterator[Doubt]:
    caught, recaptured = rows["caught"], rows["recaptured"].fillna(0)
    yield _where(recaptured > caught, "recaptured", "recaptures-over-catch", "caught", "recaptured")
    # A year's only row may be a whole two-sample study.
    alone = rows.groupby([rows["lake"], rows["species"], rows["date"].str[:4]])["date"].transform("size") == 1
    yield _where(
        (recaptured <= caught) & (rows["newly_marked"] > caught - recaptured) & ~alone,
        "newly_marked",
        "marks-over-catch",
        *("caught", "recaptured", "newly_marked"),
    )
    yield _where(
        (rows["removed"] > recaptured) & (caught > 0),
        "removed",
        "removed-over-recaptured",
        *("recaptured", "removed"),
    )
    yield _where(caught.isna() & rows["newly_marked"].isna() & rows["removed"].isna(), "caught", "no-catch")


def _fish(rows: pd.DataFrame) -> Iterator[Doubt]:
    for column in ("recap", "recap_same_year"):
        too_many = rows[column] > rows["count"].fillna(1)
        yield _where(too_many, column, "recaptures-over-catch", "count", column)
    yield from _unclaimed_tags(rows)
    yield _where(
        _usual(rows, "length_mm") < plausible.SHORTEST_USUAL_MM, "length_mm", "tiny-fish", "length_mm"
    )
    size = ("length_mm", "weight_kg")
    sized = rows.loc[(rows["length_mm"] > 0) & (rows["weight_kg"] > 0), ["species", *size]]
    possible = (1e8 * sized["weight_kg"] / sized["length_mm"] ** 3).between(
        plausible.LEAST_CONDITION, plausible.MOST_CONDITION
    )
    yield _where(~possible, "weight_kg", "impossible-weight", *size)
    odd = pd.Series(False, sized.index)
    for _, fish in sized[possible].groupby("species"):
        odd[fish.index] = outliers(fish["length_mm"].to_numpy(), fish["weight_kg"].to_numpy())
    yield _where(odd, "weight_kg", "outlying-weight", *size)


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
    yield _where(claims == 0, "tag", "unknown-tag", "tag")
    yield _where(claims > 1, "species", "shared-tag", "tag")


def _needs_none(table: str, column: str, rows: pd.DataFrame) -> "pd.Series[bool]":
    """A tag stands for its species, and an occasion for its date."""
    if table == "fish" and column != "lake":
        return rows["tag"] != "" if column == "species" else rows["occasion"] > 0
    return pd.Series(False, rows.index)


def _samples(rows: pd.DataFrame) -> Iterator[Doubt]:
    yield _where(rows["effort"] <= 0, "effort", "zero-effort")
    hours, (least, most) = _usual(rows[rows["effort_unit"] == "h"], "effort"), plausible.USUAL_HOURS
    yield _where((hours < least) | (hours > most), "effort", "odd-effort", "effort")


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
    for (of, column), largest in plausible.LARGEST.items():
        if of == table:
            kind = {"fish": "implausible-fish", "index": "cv-in-percent"}.get(table, "too-large")
            doubts.append(_where(rows[column] > largest, column, kind, column))
    columns = TABLES[table].columns
    evidence = ("weight_kg",) if table == "harvest" else ()
    if "date" in columns:
        late = [date for date in rows["date"].unique() if date > datetime.date.today().isoformat()]
        doubts.append(_where(rows["date"].isin(late), "date", "future-date", *evidence))
    for column in ("lake", "species", "date"):
        if column in columns:
            empty = rows[column].isin([""]) & ~_needs_none(table, column, rows)
            doubts.append(_where(empty, column, f"no-{column}", *evidence))
    return [doubt for doubt in doubts if len(doubt.ids)]
