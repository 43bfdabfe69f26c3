"""Marking in a chain of lakes. Pooled counts are right only if every lake has the same share marked."""

from collections.abc import Sequence

import pandas as pd

from carpdesk.project.chains.marking_days import marking_together
from carpdesk.project.snapshot import Snapshot


def with_marking_together(data: Snapshot, fish: pd.DataFrame) -> pd.DataFrame:
    """``fish`` are pooled rows. A fish whose tag was seen on an earlier day is a recapture."""
    dates = fish["date"]
    for chain in filter(data.lakes_in, fish["lake"].unique()):
        rows = fish[(fish["lake"] == chain) & fish["studied"] & ~fish["is_return"] & (fish["date"] != "")]
        first = rows.groupby(["species", "year", "tag"])["date"].transform("min")
        again = (rows["tag"] != "") & (rows["date"] > first)
        again |= (rows[["recap", "recap_same_year"]] > 0).any(axis=1)
        lakes = data.table("fish")["lake"].loc[rows.index]
        dates = marking_together(rows.assign(lake=lakes), again).combine_first(dates)
    return fish if dates is fish["date"] else fish.assign(date=dates)


def tags_are_shared(data: Snapshot, lakes: Sequence[str]) -> bool:
    """A lake's own estimate takes a fish tagged in another for a new one, so theirs cannot then be added."""
    return any(
        tag.kind != "reused" and tag.species == data.species and {tag.origin, tag.lake} <= set(lakes)
        for tag in data.shared_tags()
    )
