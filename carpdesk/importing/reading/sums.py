"""Rows that add up the others of their lake and date, as "Both sexes" does, or repeat one of them."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from itertools import groupby

from carpdesk.importing.blocks.layout import Block
from carpdesk.importing.blocks.mapping import DATE_PARTS, Use
from carpdesk.importing.formats.cells import Cell, text_of
from carpdesk.importing.values.calendar_dates import opening_year
from carpdesk.importing.values.numbers import read_number

Reasons = dict[int, tuple[int, str]]
"""By row, the column to point at and the reason."""

_WHOLE = re.compile(
    r"(?:.*[ _])?(?:(?:sub)?totals?|combined|pooled|overall|sum)|(?:all|both|entire|whole|total)(?:[ _].*)?"
    r"|annual|yearly|\w+[ -]?wide|(?:19|20)\d\d ?(?:[-–]|to) ?(?:(?:19|20)\d\d|\d\d)",
    re.IGNORECASE,
)
_KEYS = ("lake", "species", "date", "gear", "run", *DATE_PARTS)
_ADDED_UP = ("weight_kg", "count", "caught", "recaptured", "newly_marked", "pass")
_FIRST_ROWS = 300


def is_named_whole(text: str) -> bool:
    return _WHOLE.fullmatch(text.strip()[:60]) is not None


def sums_among(keys: Sequence[Hashable], amounts: Sequence[float], wholes: Sequence[bool]) -> list[int]:
    """The places of the ``wholes`` that add up the other rows of their key, or those since the last whole."""
    every: dict[Hashable, float] = defaultdict(float)
    run, above = every.copy(), {}
    for at, (key, amount, whole) in enumerate(zip(keys, amounts, wholes, strict=True)):
        if whole:
            above[at] = run.pop(key, 0)
        else:
            every[key], run[key] = every[key] + amount, run[key] + amount
    sums = ((at, total) for at in above for total in (above[at], every[keys[at]]))
    return sorted({at for at, total in sums if total and math.isclose(amounts[at], total, rel_tol=0.002)})


def named_sums(block: Block, uses: list[Use], rows: list[int]) -> Reasons:
    """The rows that a word calls the whole, and whose numbers bear that out."""
    roles = {use.column.index: use.role for use in uses}
    of_single_fish = {"length_mm", "tag"} & set(roles.values())
    # Beside a count, a weight may be that of one fish.
    amounts_of = set(_ADDED_UP) - ({"weight_kg"} if "count" in roles.values() else set())
    added = [index for index, role in roles.items() if role in amounts_of]
    found: Reasons = {}
    for column in block.columns if added and not of_single_fish else ():
        cells = block.cells(column.index)
        ends = {cells[row] for row in (*rows[:_FIRST_ROWS], *rows[-_FIRST_ROWS:])}
        said = {it for it in ends if isinstance(it, str) and is_named_whole(it) and not opening_year(it)}
        if not said or len(said) == len(ends) or roles.get(column.index) in (*_ADDED_UP, "notes"):
            continue
        labels = [block.cells(i) for i, role in roles.items() if role in _KEYS and i != column.index]
        left = [row for row in rows if row not in found]
        keys = [tuple(label[row] for label in labels) for row in left]
        numbers = [block.cells(index) for index in added]
        amounts = [sum(_amount(values[row]) for values in numbers) for row in left]
        sums = sums_among(keys, amounts, [cells[row] in said for row in left])
        # Two equal loads, one of them "all sold", are no total.
        parts = Counter(key for key, amount in zip(keys, amounts, strict=True) if amount)
        proved = {cells[left[at]] for at in sums if parts[keys[at]] > 2}
        for row in (left[at] for at in sums if cells[left[at]] in proved):
            found[row] = (column.index, "a total (the sum of other rows)")
    return found


def _amount(cell: Cell) -> float:
    number = read_number(cell, ".", None, signed=False)
    return number if isinstance(number, float) else 0.0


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
    why = (columns["age"], "another annulus of the fish above")
    return {row: why for run, age in older_fish(rows) for place, row in enumerate(run) if place % age}
