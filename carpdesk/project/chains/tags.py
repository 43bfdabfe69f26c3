"""Tag numbers that are on record in more than one lake."""

from collections import Counter
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd


class SharedTag(NamedTuple):
    """A number released in ``origin`` and later seen in ``lake``.

    It "moved" if it came as a recapture or a return, and was "reused" if it was put on a new fish. That is
    "unknown" where the lake's records never say which fish are recaptures.
    """

    species: str
    number: str
    origin: str
    lake: str
    kind: Literal["moved", "reused", "unknown"]


def tag_keys(tags: "pd.Series[str]") -> "pd.Series[str]":
    return tags.str.strip().str.casefold()


def shared_tags(fish: pd.DataFrame) -> list[SharedTag]:
    at = np.flatnonzero(~fish["tag"].isin([""]))
    numbers = [tag.strip().casefold() for tag in fish["tag"].iloc[at].tolist()]
    spread = Counter(number for number, _ in set(zip(numbers, fish["lake"].iloc[at].tolist(), strict=True)))
    at = at[np.array([spread[number] > 1 for number in numbers], bool)]
    if not len(at):
        return []
    flags = fish[["recap", "recap_same_year"]]
    flagging = set(fish.loc[flags.notna().any(axis=1), "lake"].unique())
    fish = fish.iloc[at]
    fish = fish.assign(
        number=tag_keys(fish["tag"]), again=(flags.iloc[at] > 0).any(axis=1), removed=fish["removed"] > 0
    )
    fish = fish[(fish["lake"] != "") & ~(fish["count"] > 1)]
    # Fish kept for ageing often carry their envelope's number in the tag column.
    fished = fish["removed_by"].str.casefold().isin(["commercial", "angler"])
    measured = fish[["length_mm", "weight_kg"]].notna().any(axis=1)
    enveloped = fish["removed"] & measured & ~fished & ~fish["again"]
    fish = fish[~enveloped & fish["number"].str.contains(r"\d") & (fish["date"] != "")]
    released: dict[str, dict[str, list[str]]] = {}
    found: dict[tuple[str, str, str], SharedTag] = {}
    columns = ["number", "lake", "species", "removed", "again"]
    for number, lake, species, removed, again in fish.sort_values("date", kind="stable")[columns].to_numpy():
        bearers = released.setdefault(number, {})
        # A return often gives only the tag, which then names the species if just one bears it.
        named = species or (next(iter(bearers)) if len(bearers) == 1 else "")
        lakes = bearers.get(named, [])
        if lakes and lake not in lakes:
            moved = again or removed or not species
            kind: Literal["moved", "reused", "unknown"]
            kind = "moved" if moved else "reused" if lake in flagging else "unknown"
            found.setdefault((named, number, lake), SharedTag(named, number, lakes[0], lake, kind))
        if species and not removed and lake not in lakes:
            bearers[species] = [*lakes, lake]
    return list(found.values())
