"""What the values of a column look like, judged on a sample of its rows."""

import datetime
import re
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from itertools import islice, pairwise
from statistics import median

from carpdesk.importing.blocks.layout import Block
from carpdesk.importing.blocks.roles import Names, Numbers
from carpdesk.importing.evidence import words
from carpdesk.importing.formats.cells import Cell, cell_at, fault, is_missing, is_value, text_of
from carpdesk.importing.reading.mark_words import without_status
from carpdesk.importing.values import calendar_dates
from carpdesk.importing.values.numbers import read_number, yes_or_no
from carpdesk.project.names import species_meanings

MOST = 0.8
"""The share of a column that must agree; the rest may be slips and remarks."""
_STRETCHES, _STRETCH_ROWS = 4, 150
_LEAST_OF_EACH, _MOST_TESTED = 12, 120
_TOTAL = re.compile(r"\b(?:sub)?totals?\b|^(?:sum|mean|average)\b", re.IGNORECASE)
_DAY = re.compile(
    r"\d{1,4} ?([-/.]) ?\d\d? ?\1 ?\d{1,4}(?:[T ,].*)?|(?:19|20)\d{6}|(?=.*[^\W\d]{3})(?=.*\d).{5,32}"
)
_CODE = re.compile(r"(?=.*\d)[\w.#/ -]{1,24}")
_THOUSANDS = re.compile(r"\d{1,3}|[1-9]\d{0,2}(?:[.,]\d{3})+")
_EARLIEST_YEAR = 1950
HEAVIEST_FISH_KG, LONGEST_FISH_MM, OLDEST_FISH = 60, 2500, 130


def sample_rows(block: Block) -> list[int]:
    """Stretches of rows spread down a block, and more wherever they hold little of a sparse column."""
    step = max(_STRETCH_ROWS, (block.size - _STRETCH_ROWS) // (_STRETCHES - 1))
    starts = range(0, block.size, step)
    rows = {row for start in starts for row in range(start, min(start + _STRETCH_ROWS, block.size))}
    lines = [block.sheet.rows[block.start + row] for row in rows]
    for column in block.columns if len(rows) < block.size else ():
        if sum(cell_at(line, column.index) != "" for line in lines) < _LEAST_OF_EACH:
            filled = (row for row, cell in enumerate(block.cells(column.index)) if cell != "")
            rows.update(islice(filled, _LEAST_OF_EACH))
    return [row for row in sorted(rows - block.repeats) if _is_a_record(block, row)]


def _is_a_record(block: Block, row: int) -> bool:
    cells = block.sheet.rows[block.start + row]
    filled = [cell for column in block.columns if (cell := cell_at(cells, column.index)) != ""]
    if all(isinstance(cell, str) and not _text(cell) for cell in filled):
        return False
    if len(filled) == 1 and len(block.columns) > 1:
        return is_value(filled[0])
    return not any(isinstance(cell, str) and _TOTAL.search(cell[:40]) for cell in filled[:2])


def _text(cell: Cell) -> str:
    if isinstance(cell, str) and cell.isascii() and cell.isdecimal():
        return cell
    text = text_of(cell)
    return "" if is_missing(text) or fault(text) else text


def number_in(text: str) -> float | None:
    """With either decimal mark: a judgement needs only the size."""
    if text.isascii() and text.isdecimal() and len(text) < 15:
        return float(text)
    readings = (read_number(text, mark, None, signed=True) for mark in ".,")
    return next((number for number in readings if isinstance(number, float)), None)


def is_day(text: str) -> bool:
    """Whether text can only be a date. A year or a serial number could be anything."""
    return _DAY.fullmatch(text) is not None and any(
        isinstance(date := calendar_dates.read_date(text, dayfirst=first, year=2000), str) and len(date) > 4
        for first in (False, True)
    )


def is_species(text: str) -> bool:
    name = without_status(text)[0]
    return len(name) > 2 and (bool(species_meanings(name)) or words.names_a_fish(name))


class Values:
    """``texts`` and ``numbers`` have an entry for each row of the sample: "" or None for no value."""

    def __init__(self, cells: list[Cell]) -> None:
        written = {cell: _text(cell) for cell in set(cells)}
        self.texts = [written[cell] for cell in cells]
        self.filled = [text for text in self.texts if text]
        self.counts = Counter(self.filled)

    def __len__(self) -> int:
        return len(self.filled)

    def share(self, test: Callable[[str], object]) -> float:
        """The share of the values that pass a test."""
        tested = self.counts.most_common(_MOST_TESTED)
        return sum(count for text, count in tested if test(text)) / max(1, sum(count for _, count in tested))

    @cached_property
    def numbers(self) -> list[float | None]:
        # 850 beside 1.200 are likelier thousands than a number of 850 among decimals.
        whole = any(text.isdecimal() and len(text) > 1 for text in self.counts)
        grouped = whole and all(map(_THOUSANDS.fullmatch, self.counts))
        read = {text: number_in(re.sub("[.,]", "", text) if grouped else text) for text in self.counts}
        return [read.get(text) for text in self.texts]

    @cached_property
    def figures(self) -> list[float]:
        return [number for number in self.numbers if number is not None]

    @cached_property
    def usual(self) -> float:
        """The median of the numbers above zero."""
        return median([number for number in self.figures if number > 0] or [0.0])

    @cached_property
    def are_numbers(self) -> bool:
        return len(self.figures) >= MOST * len(self) > 0 and not self.are_dates

    @cached_property
    def are_words(self) -> bool:
        """Hardly any so much as start with a digit."""
        return bool(self) and self.share(is_value) <= 1 - MOST and not self.are_dates

    @cached_property
    def are_counts(self) -> bool:
        whole = sum(number >= 0 and number.is_integer() for number in self.figures)
        return self.are_numbers and whole >= 0.95 * len(self.figures)

    @cached_property
    def are_fractions(self) -> bool:
        """Most are not whole, and cannot be whole numbers with a point between the thousands."""
        broken = sum(not number.is_integer() for number in self.figures)
        return self.are_numbers and 2 * broken > len(self) and not all(map(_THOUSANDS.fullmatch, self.counts))

    @cached_property
    def are_dates(self) -> bool:
        return self.share(is_day) >= MOST

    @cached_property
    def are_years(self) -> bool:
        latest = datetime.date.today().year + 1
        return self.are_counts and all(_EARLIEST_YEAR <= number <= latest for number in self.figures)

    @cached_property
    def are_flags(self) -> bool:
        return self.share(lambda text: text in ("0", "1") or yes_or_no(text) is not None) >= 0.95

    @cached_property
    def are_species(self) -> bool:
        return self.are_words and self.share(is_species) >= 0.6

    @cached_property
    def are_gears(self) -> bool:
        return self.are_words and self.share(words.names_a_gear) >= 0.7

    @cached_property
    def are_waters(self) -> bool:
        return self.share(words.names_a_water) >= 0.6

    @cached_property
    def are_codes(self) -> bool:
        """Whole numbers, or short texts with a digit, as tags and stations are."""
        return self.share(_CODE.fullmatch) >= MOST and (
            self.are_counts or not (self.are_numbers or self.are_dates)
        )

    @property
    def mostly_differ(self) -> bool:
        return len(self.counts) > max(1, len(self) / 3)

    @cached_property
    def count_up(self) -> bool:
        """Whether they number the rows: 1, 2, 3, perhaps starting again."""
        steps = [after - before for before, after in pairwise(self.figures)]
        restarts = sum(after == 1 for after in self.figures[1:])
        return len(steps) > 3 and steps.count(1) >= max(0.6 * len(steps), 0.9 * (len(steps) - restarts))

    def within(self, least: float, most: float) -> bool:
        """Whether they are numbers, nearly all of those above zero in a range."""
        above = [number for number in self.figures if number]
        return self.are_numbers and sum(least <= number <= most for number in above) >= 0.9 * len(above) > 0

    def fit(self, holds: Numbers | Names | None) -> bool:
        """Whether they are what a role holds, surely enough to bear out a hint in their heading."""
        match holds:
            case "numbers":
                return self.are_numbers and not self.count_up
            case "counts":
                return self.are_counts and not (self.count_up or self.are_years)
            case "lengths":
                return self.within(1, LONGEST_FISH_MM)
            case "ages":
                return self.within(0, OLDEST_FISH) and not self.count_up
            case "days":
                return self.are_counts and self.within(1, 366)
            case "tags":
                return self.are_codes and self.mostly_differ
            case "marks":
                numbered = self.share(lambda text: sum(map(str.isdigit, text)) > 2 and " " not in text) > 0.5
                return self.are_flags or (self.are_words and len(self.counts) < 12 and not numbered)
        return holds == "flags" and self.are_flags

    @cached_property
    def plainly(self) -> Names | None:
        """What they are, if they are of a kind that speaks for itself."""
        kinds: dict[Names, bool] = {
            "dates": self.are_dates,
            "species": self.are_species,
            "gears": self.are_gears,
            "waters": self.are_waters,
        }
        return next((kind for kind, is_so in kinds.items() if is_so), None)

    @property
    def examples(self) -> str:
        return ", ".join(text[:24] for text in list(self.counts)[:3])
