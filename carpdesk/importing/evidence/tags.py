"""Whether a column holds tags. Recaptures are rare, so this reads every row rather than a sample."""

import re
from itertools import islice

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.evidence.table import LENGTHS, WHEN, Evidence
from carpdesk.importing.evidence.values import number_in
from carpdesk.importing.formats.cells import Cell, text_of
from carpdesk.importing.values.numbers import yes_or_no

_MOST_ROWS, _MOST_PAIRS = 50_000, 200
_DIGIT = re.compile(r"\d")


def _cells(evidence: Evidence, column: Column) -> list[Cell]:
    return evidence.block.cells(column.index)[:_MOST_ROWS]


def _code(cell: Cell) -> str:
    text = text_of(cell)
    return text if text != "0" and _DIGIT.search(text) else ""


def _codes(evidence: Evidence, column: Column) -> list[str]:
    cells = _cells(evidence, column)
    codes = {cell: _code(cell) for cell in set(cells)}
    return [codes[cell] for cell in cells]


def _same_day(evidence: Evidence, one: int, other: int) -> bool:
    def written(cells: list[Cell], row: int) -> Cell:
        return next((cells[above] for above in range(row, max(-1, row - 1000), -1) if cells[above] != ""), "")

    columns = (evidence.block.cells(column.index) for column in evidence.having(*WHEN, "occasion"))
    return all(written(cells, one) == written(cells, other) for cells in columns)


def _alike(evidence: Evidence, pairs: list[tuple[int, int]]) -> bool | None:
    """Whether pairs of rows could be one fish each, going by their lengths; None if there are none."""
    for column in evidence.filled(*LENGTHS)[:1]:
        cells = _cells(evidence, column)
        lengths = [[number_in(text_of(cells[row])) for row in pair] for pair in pairs[:_MOST_PAIRS]]
        close = [abs(again / first - 1) < 0.08 for first, again in lengths if first and again]
        if close:
            return sum(close) >= 0.75 * len(close)
    return None


def may_be_some_tags(evidence: Evidence, column: Column) -> bool:
    """Whether it gives some of the fish, and not all, a code of their own."""
    values = evidence.of(column)
    own = 1 < len(values) < len(values.texts) and len(values.counts) > 0.8 * len(values)
    return own and values.are_codes and len(values.filled[0]) > 2


def repeats_tags(evidence: Evidence, column: Column, first: Column | None = None) -> bool:
    """Whether a column holds tags that the tag column, or else ``first``, gave out in other rows."""
    values = evidence.of(column)
    tags = [first] if first else [tag for tag in evidence.having("tag") if tag.index != column.index]
    if not tags or not values.are_codes or not values.mostly_differ or len(values) > 0.7 * len(values.texts):
        return False
    given = {code: row for row, code in reversed(list(enumerate(_codes(evidence, tags[0])))) if code}
    codes = [(row, code) for row, code in enumerate(_codes(evidence, column)) if code]
    pairs = [(given[code], row) for row, code in codes if given.get(code, row) != row]
    # Small numbers, such as counts and ages, are among tags 1, 2, 3 by chance.
    by_chance = values.are_numbers and values.usual < 30
    alike = _alike(evidence, pairs)
    # With no heading to go by, the tags must have been given out further up the sheet.
    if first and not first.heading.concept and not (alike and sum(a < b for a, b in pairs) > len(pairs) / 2):
        return False
    return len(pairs) >= max(2, 0.3 * len(codes)) and (alike or (alike is None and not by_chance))


def flags_recaptures(evidence: Evidence, column: Column) -> bool:
    """Whether a column says yes just where a tag has been seen before."""
    if not evidence.of(column).are_flags:
        return False
    cells = _cells(evidence, column)
    yes = {cell for cell in set(cells) if yes_or_no(cell) or text_of(cell) == "1"}
    for tag in [tag for tag in evidence.having("tag") if tag.index != column.index][:1]:
        first: dict[str, int] = {}
        codes = enumerate(_codes(evidence, tag))
        again = {row for row, code in codes if code and first.setdefault(code, row) != row}
        flagged = {row for row, cell in enumerate(cells) if cell in yes}
        return len(again & flagged) >= max(2, 0.7 * len(again | flagged))
    return False


def recurs(evidence: Evidence, column: Column) -> bool | None:
    """Whether codes that stand once on a day come again on others, on fish of the same length.

    None where they come again, but there are no lengths to tell by.
    """
    values = evidence.of(column)
    if not evidence.having(*WHEN, "occasion") or not values.are_codes or not values.mostly_differ:
        return False
    sizes = evidence.filled(*LENGTHS)
    # A second length or a weight comes again on fish of the same length too.
    if any(evidence.power(size, column, 0.7) for size in sizes) and not values.count_up:
        return False
    first: dict[Cell, int] = {}
    rows = enumerate(_cells(evidence, column))
    repeats = ((first[cell], row) for row, cell in rows if first.setdefault(cell, row) != row and _code(cell))
    pairs = list(islice(repeats, _MOST_PAIRS))
    again = [pair for pair in pairs if not _same_day(evidence, *pair)]
    same_day = len(pairs) - len(again)
    if len(again) < 2 or same_day > len(again) / 4:
        return False
    return _alike(evidence, again)
