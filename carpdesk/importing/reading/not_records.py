"""Rows that look like records but would count fish twice, or count fish that were put back."""

import re
from itertools import groupby

from carpdesk.importing.blocks.layout import Block
from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.formats.cells import text_of
from carpdesk.importing.values.measures import words_of

Reasons = dict[int, tuple[int, str]]
"""By row, the column to point at and the reason."""

_FATES = {"fate", "disposition", "disposal", "status", "outcome", "destination"}
_PUT_BACK = re.compile(
    r"(?:(?:tagged|marked|clipped)(?: and | & |[,/] ?))?(?:released|returned|put back)"
    r"(?: alive| to (?:the )?(?:lake|water))?",
    re.IGNORECASE,
)
_TAKEN = {"removed", "harvested", "kept", "sold", "culled", "killed", "retained", "landed"}
_FIRST_ROWS = 300


def says_put_back(text: str) -> bool:
    return _PUT_BACK.fullmatch(text) is not None


def tells_fates(header: str, texts: set[str]) -> bool:
    """Whatever its heading, a column that says "removed" of some rows gives the fate of all."""
    taken = len(texts) < 8 and not _TAKEN.isdisjoint(text.strip().casefold() for text in texts)
    return taken or not _FATES.isdisjoint(words_of(header))


def released_catches(block: Block, rows: list[int]) -> Reasons:
    """In a harvest log, the rows whose fate is to have been released."""
    found: Reasons = {}
    for column in block.columns:
        cells = block.cells(column.index)
        if tells_fates(column.header, {cell for cell in cells[:_FIRST_ROWS] if isinstance(cell, str)}):
            said = {cell for cell in set(cells) if says_put_back(text_of(cell))}
            found |= {row: (column.index, "released, so no harvest") for row in rows if cells[row] in said}
    return found


def further_annuli(block: Block, uses: list[Use], rows: list[int]) -> Reasons:
    """A back-calculation sheet repeats each fish, with its length and age, once for each year of its life."""
    columns = {use.role: use.column.index for use in reversed(uses)}
    if not {"age", "length_mm"} <= columns.keys() or "count" in columns:
        return {}
    ages, lengths = block.cells(columns["age"]), block.cells(columns["length_mm"])

    def older_fish(among: list[int]) -> list[tuple[list[int], int]]:
        fish = groupby(among, lambda row: (text_of(ages[row]), lengths[row]))
        return [(list(run), int(age)) for (age, _), run in fish if age.isdecimal() and int(age) > 1]

    first = older_fish(rows[:_FIRST_ROWS])
    if sum(len(run) % age == 0 for run, age in first) < max(3, 0.9 * len(first)):
        return {}
    return {
        row: (columns["age"], "another annulus of the fish above")
        for run, age in older_fish(rows)
        for place, row in enumerate(run)
        if place % age
    }
