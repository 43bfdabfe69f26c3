"""The ``fish`` table made ready for use: one name for each tagged fish, and tag returns told from catches."""

from collections import defaultdict

import numpy as np
import pandas as pd

from carpdesk.findings import About, Finding
from carpdesk.models.dynamics import Floats
from carpdesk.project.phrases import counted
from carpdesk.project.places import to_table
from carpdesk.project.snapshot import Snapshot

_NO_NUMBER = {".", "-", "?", "n/a", "na", "none", "no", "no tag", "notag", "lost", "unknown", "untagged"}
_DAY = ["lake", "species", "date"]
_FEWEST_COUNTS = 3


def floats(rows: pd.DataFrame, column: str) -> Floats:
    return rows[column].to_numpy(float)


def with_year(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows with a ``year`` column, which is 0 where there is no date."""
    codes, dates = pd.factorize(rows["date"])
    return rows.assign(year=np.array([int(date[:4] or 0) for date in dates], dtype=int)[codes])


def fish_records(data: Snapshot) -> pd.DataFrame:
    """The fish in view, with a ``year``. ``count`` is filled; a length or weight of zero is no value.

    ``tag`` is the same for all tags of one fish, and "" for no number. A row with no species takes that of
    its tag. ``is_return`` marks a report of a tagged fish from outside any sample: it is no part of a catch.
    ``uncounted`` marks a row whose blank count is more likely unknown than one.
    """
    fish = data.select(data.lake, None).rows("fish").drop(columns=["notes", "source_sheet", "source_key"])
    if data.species is not None and not (fish["species"] == "").any():
        fish = fish[fish["species"] == data.species]
    fish = fish[(fish["lake"] != "") & (fish["count"] != 0)]
    count = fish["count"].fillna(1.0)
    first, second = (_numbers(fish[column]).where(count == 1, "") for column in ("tag", "second_tag"))
    fish = fish.assign(
        count=count,
        uncounted=_uncounted(fish),
        tag=first.where(first != "", second),
        second_tag=second,
        length_mm=fish["length_mm"].where(fish["length_mm"] > 0),
        weight_kg=fish["weight_kg"].where(fish["weight_kg"] > 0),
        removed=fish["removed"] > 0,
        tag_lost=fish["tag_lost"] > 0,
        by_tag_alone=fish["species"] == "",
    )
    if fish["by_tag_alone"].any():
        fish["species"] = _species_from_tags(fish)
    fish = fish[fish["species"] != "" if data.species is None else fish["species"] == data.species]
    return with_year(fish.assign(tag=_one_tag_each(fish), is_return=_returns(fish)))


def _uncounted(fish: pd.DataFrame) -> "pd.Series[bool]":
    """Rows that tell of no one fish, in a year whose other such rows are mostly counts of several."""
    lot = fish["length_mm"].isna() & fish["weight_kg"].isna() & (fish["tag"] == "") & (fish["clip"] == "")
    blank = lot & fish["count"].isna()
    if not blank.any():
        return blank
    several = (fish["count"] > 1).where(lot).astype(float)
    alike = several.groupby([fish["lake"], fish["date"].str[:4], fish["source_file"]])
    return blank & (alike.transform("mean") > 0.5) & (alike.transform("sum") >= _FEWEST_COUNTS)


def blank_counts(fish: pd.DataFrame, effect: str) -> Finding:
    """Of the ``uncounted`` rows among ``fish``."""
    rows = fish[fish["uncounted"]]
    return Finding(
        "blank-count",
        f"Count is blank in {counted(len(rows), 'row')} of Fish, where the like rows have one.",
        effect,
        advice="Enter it, even if 0, under Data › Fish.",
        about=About("fish"),
        steps=[to_table("fish")],
    )


def _numbers(tags: "pd.Series[str]") -> "pd.Series[str]":
    codes, written = pd.factorize(tags)
    keys = [tag.strip().casefold() for tag in written]
    numbers = np.array(["" if key in _NO_NUMBER else key for key in keys], dtype=object)
    return pd.Series(numbers[codes], index=tags.index, dtype=object)


def _species_from_tags(fish: pd.DataFrame) -> list[str]:
    """A tag that the lake's records give to two species names neither."""
    columns = [fish[name].tolist() for name in ("lake", "species", "tag", "second_tag")]
    seen: dict[tuple[str, str], set[str]] = defaultdict(set)
    for lake, species, *tags in zip(*columns, strict=True):
        for tag in tags:
            if species and tag:
                seen[lake, tag].add(species)

    def of(lake: str, tag: str, second: str) -> str:
        found = seen[lake, tag] | seen[lake, second]
        return found.pop() if len(found) == 1 else ""

    return [species or of(lake, tag, second) for lake, species, tag, second in zip(*columns, strict=True)]


def _one_tag_each(fish: pd.DataFrame) -> list[str]:
    same_as: dict[tuple[str, str, str], str] = {}

    def root(lake: str, species: str, tag: str) -> str:
        while (lake, species, tag) in same_as:
            tag = same_as[lake, species, tag]
        return tag

    pairs = fish.loc[fish["second_tag"] != "", ["lake", "species", "tag", "second_tag"]]
    for lake, species, *tags in pairs.itertuples(index=False):
        first, second = (root(lake, species, tag) for tag in tags)
        if first != second:
            same_as[lake, species, second] = first
    rows = zip(*(fish[name].tolist() for name in ("lake", "species", "tag")), strict=True)
    return [root(*row) if row in same_as else row[2] for row in rows]


def _returns(fish: pd.DataFrame) -> "pd.Series[bool]":
    """Removed fish are a catch only where the unmarked fish among them were counted too.

    Fishers hand in the tags alone; taking those for a sample would make every fish a recapture.
    """
    if not fish["removed"].any():
        return fish["by_tag_alone"]
    marked = np.nan_to_num(np.fmax(floats(fish, "recap"), floats(fish, "recap_same_year")))
    unmarked = (fish["count"] - marked).where((fish["tag"] == "") & ~fish["tag_lost"], 0.0)
    harvested = fish["removed"] & fish["removed_by"].str.casefold().isin(["commercial", "angler"])
    released = ~fish["removed"] & ~fish["by_tag_alone"]
    # Fish kept for ageing often carry their envelope's number in the tag column.
    measured = fish["length_mm"].notna() | fish["weight_kg"].notna()
    enveloped = measured & ~harvested & (fish["tag"] != "") & ~fish["tag"].isin(fish.loc[released, "tag"])
    lots = (
        fish[[*_DAY, "count"]]
        .assign(harvested=harvested, unmarked=unmarked, released=released, enveloped=enveloped)
        .groupby([*_DAY, "harvested"], sort=False)
        .transform("sum")
    )
    mostly_unmarked = lots["unmarked"] + lots["enveloped"] > lots["count"] / 2
    sampled = mostly_unmarked | (~harvested & (lots["unmarked"] + lots["released"] > 0))
    return fish["by_tag_alone"] | (fish["removed"] & ~sampled)


def unnamed_rows(data: Snapshot) -> list[Finding]:
    """A warning of the rows in view that no lake or species can claim, if there are any."""
    fish = data.table("fish")
    no_species = (fish["species"] == "") & (fish["tag"] == "") & (fish["count"] != 0)
    lost = int(((fish["lake"] == "") | (no_species & (fish["lake"] == (data.lake or fish["lake"])))).sum())
    return (
        [
            Finding(
                "unnamed-rows",
                f"Fish rows with no lake or no species are left out: {lost:,}.",
                advice="See Data › Fish.",
                about=About("fish"),
                steps=[to_table("fish")],
            )
        ]
        if lost
        else []
    )
