"""Hauls that the project may hold twice, from two sources, and the user's judgement of them."""

from collections import defaultdict
from itertools import combinations

import pandas as pd

from carpdesk.errors import UserError
from carpdesk.importing.comparing import hauls
from carpdesk.importing.comparing.hauls import Haul
from carpdesk.project.sources import source_text
from carpdesk.project.store import Project


def _hauls(rows: pd.DataFrame) -> dict[int, Haul]:
    records = rows.astype(object).where(rows.notna(), None).to_dict("records")
    return {
        int(row_id): {str(name): value for name, value in record.items()}
        for row_id, record in zip(rows.index, records, strict=True)
    }


def unjudged_doubles(rows: pd.DataFrame) -> list[tuple[int, int]]:
    """The ids of each two harvest rows that may be one haul, the earlier first.

    Rows that share a source are never a pair, and a pair is judged once its later row is marked ``separate``.
    """
    mixed = rows.groupby(["lake", "species"])["source_file"].transform("nunique") > 1
    every = _hauls(rows[mixed])
    by_stock: dict[tuple[str, str], dict[frozenset[str], dict[int, Haul]]] = defaultdict(dict)
    for row_id, haul in every.items():
        by_sources = by_stock[haul["lake"], haul["species"]]
        by_sources.setdefault(frozenset(hauls.sources_of(haul)), {})[row_id] = haul
    pairs = (
        (min(pair.one, pair.other), max(pair.one, pair.other))
        for by_sources in by_stock.values()
        for ours, theirs in combinations(by_sources, 2)
        if ours.isdisjoint(theirs)
        for pair in hauls.paired(by_sources[ours], by_sources[theirs])
    )
    return sorted(pair for pair in pairs if not every[pair[1]]["separate"])


def question_on(rows: pd.DataFrame, one: int, other: int) -> str:
    """Both rows in words. It holds amounts."""
    pair = _hauls(rows.loc[[one, other]])
    lines = (
        f"{which}: {hauls.described(haul)} "
        f"({source_text(haul['source_file'], haul['source_sheet'], haul['source_row'] or 0) or 'typed in'})"
        for which, haul in zip(("First", "Second"), pair.values(), strict=True)
    )
    return "\n\n".join(
        [f"Are these one haul of {pair[one]['species']} from {pair[one]['lake']}, or two?", *lines]
    )


def _pair(project: Project, one: int, other: int) -> tuple[Haul, Haul]:
    rows = project.snapshot().table("harvest")
    if (min(one, other), max(one, other)) not in unjudged_doubles(rows):
        raise UserError(
            f"Harvest rows {one} and {other} are not a pair that waits to be judged. Suspect records lists "
            "those that are."
        )
    found = _hauls(rows.loc[[one, other]])
    return found[one], found[other]


def keep_one(project: Project, kept: int, dropped: int) -> None:
    """They are one haul. The row that is kept gains the other's source, and any values that it lacks."""
    ours, theirs = _pair(project, kept, dropped)
    with project.edit("Count a haul once") as edit:
        edit.update("harvest", [kept], hauls.merged(ours, theirs, preferred=ours))
        edit.delete("harvest", [dropped], remember=False)


def keep_both(project: Project, one: int, other: int) -> None:
    """They are two hauls."""
    _pair(project, one, other)
    with project.edit("Count two hauls") as edit:
        edit.update("harvest", [max(one, other)], {"separate": 1})
