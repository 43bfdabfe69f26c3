"""Whether a column holds tags. Recaptures are rare, so this reads every row rather than a sample."""

import re
from itertools import islice

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.roles import LENGTHS, WHEN
from carpdesk.importing.evidence.table import Evidence, as_above
from carpdesk.importing.evidence.values import number_in
from carpdesk.importing.formats.cells import text_of
from carpdesk.importing.values.numbers import yes_or_no

_MOST_ROWS, _MOST_PAIRS = 50_000, 200
_DIGIT = re.compile(r"\d")


def codes_in(evidence: Evidence, column: Column) -> list[str]:
    """Each row's text, or "" if that could be no tag."""
    cells = evidence.block.cells(column.index)[:_MOST_ROWS]
    codes = {cell: text for cell in set(cells) if (text := text_of(cell)) != "0" and _DIGIT.search(text)}
    return [codes.get(cell, "") for cell in cells]


def _alike(evidence: Evidence, pairs: list[tuple[int, int]]) -> bool | None:
    """Whether pairs of rows could be one fish each, going by their lengths; None if there are none."""
    for column in evidence.filled(*LENGTHS)[:1]:
        cells = evidence.block.cells(column.index)
        lengths = [[number_in(text_of(cells[row])) for row in pair] for pair in pairs[:_MOST_PAIRS]]
        close = [abs(again / first - 1) < 0.08 for first, again in lengths if first and again]
        if close:
            return sum(close) >= 0.75 * len(close)
    return None


def repeats_tags(evidence: Evidence, column: Column, first: Column | None = None) -> bool:
    """Whether a column holds tags that the tag column, or else ``first``, gave out in other rows."""
    values = evidence.of(column)
    tags = [first] if first else [tag for tag in evidence.having("tag") if tag.index != column.index]
    if not tags or not values.are_codes or not values.mostly_differ or len(values) > 0.7 * len(values.texts):
        return False
    given = {code: row for row, code in reversed(list(enumerate(codes_in(evidence, tags[0])))) if code}
    codes = [(row, code) for row, code in enumerate(codes_in(evidence, column)) if code]
    pairs = [(given[code], row) for row, code in codes if given.get(code, row) != row]
    # Small numbers, such as counts and ages, are among tags 1, 2, 3 by chance.
    by_chance = values.are_numbers and values.usual < 30
    alike = _alike(evidence, pairs)
    # With no heading to go by, the tags must have been given out further up the sheet.
    if first and not (alike and 2 * sum(given < found for given, found in pairs) > len(pairs)):
        return False
    return len(pairs) >= max(2, 0.3 * len(codes)) and (alike or (alike is None and not by_chance))


def flags_recaptures(evidence: Evidence, column: Column) -> bool:
    """Whether a column says yes just where a tag has been seen before."""
    cells = evidence.block.cells(column.index)[:_MOST_ROWS]
    yes = {cell for cell in set(cells) if yes_or_no(cell) or text_of(cell) == "1"}
    first: dict[str, int] = {}
    codes = enumerate(codes_in(evidence, next(tag for tag in evidence.having("tag") if tag != column)))
    again = {row for row, code in codes if code and first.setdefault(code, row) != row}
    flagged = {row for row, cell in enumerate(cells) if cell in yes}
    return len(again & flagged) >= max(2, 0.7 * len(again | flagged))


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
    first: dict[str, int] = {}
    rows = enumerate(codes_in(evidence, column))
    repeats = ((first[code], row) for row, code in rows if code and first.setdefault(code, row) != row)
    pairs = list(islice(repeats, _MOST_PAIRS))
    whens = (evidence.block.cells(when.index)[:_MOST_ROWS] for when in evidence.having(*WHEN, "occasion"))
    days = [as_above(list(map(str, cells))) for cells in whens if pairs]
    again = [(one, other) for one, other in pairs if any(day[one] != day[other] for day in days)]
    same_day = len(pairs) - len(again)
    if len(again) < 2 or same_day > len(again) / 4:
        return False
    return _alike(evidence, again)
