"""Numbers, however they are written."""

import datetime
import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from carpdesk.importing.formats.cells import Cell, _Percent, fault, is_missing, text_of
from carpdesk.importing.values.measures import Unit, unit_named
from carpdesk.project.numbers import read_digits, split_number


@dataclass(frozen=True)
class Unreadable:
    """Stands in for the value of a cell. ``why`` completes a sentence about the cell."""

    why: str


_FIGURE = r"\d(?:[\d.,]*\d)?"
WITH_ERROR = re.compile(
    rf"(?P<estimate>{_FIGURE}) ?(?:[(\[] ?(?:±|\+/?-)?|±|\+/?-) ?"
    rf"(?:(?P<error>{_FIGURE})|(?P<lower>{_FIGURE}) ?(?:[-–—;]|to|, ) ?(?P<upper>{_FIGURE})) ?[)\]]?"
)
"""An estimate with its error or its limits, in one cell."""
_FOOTNOTE_MARKS = "*†‡"
_LARGEST = 1e15
_YES = {"y", "yes", "true", "t", "x", "✓", "✔", "r", "recap", "recapture", "recaptured", "lost", "oui", "ja"}
_NO = {"n", "no", "false", "f", "new", "unmarked", "nc", "non", "nein"}


def _split(text: str) -> tuple[str, str]:
    """The digits of a cell, and any unit after them."""
    if text[-1:] in (")", "-"):
        text = re.sub(r"^\(([\d.,]+)\)$|^([\d.,]+)-$", r"-\1\2", text)
    return split_number(text.removeprefix("'").rstrip(_FOOTNOTE_MARKS))


def decimal_votes(cells: Iterable[Cell]) -> tuple[Counter[str], list[str]]:
    """How many cells prove "." and how many "," to be the decimal mark, and those that could be either."""
    votes: Counter[str] = Counter()
    doubtful = []
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell):
            digits, _ = _split(text_of(cell))
            marks = [mark for mark in ".," if read_digits(digits, mark, lakhs=True) is not None]
            if len(marks) == 1:
                votes[marks[0]] += 1
            elif marks and re.search(r"[.,]", digits):
                doubtful.append(digits)
    return votes, doubtful


def read_number(cell: Cell, decimal: str, unit: Unit | None, *, signed: bool) -> float | Unreadable | None:
    """A cell in the stored unit. A unit written in the cell ("1,200 lbs") overrides that of the column."""
    if type(cell) is float and 0 <= cell < _LARGEST:
        return cell if unit is None or unit.size == 1 else tidy(cell * unit.size)
    if isinstance(cell, _Percent) and unit is not None and unit.base == "%":
        unit = None
    text = text_of(cell)
    if not text or is_missing(text):
        return None
    if isinstance(cell, datetime.time | datetime.timedelta) or re.fullmatch(r"\d+(?::[0-5]\d){1,2}", text):
        return _hours(cell, text, unit)
    if isinstance(cell, bool | datetime.date):
        return Unreadable("is not a number")
    if isinstance(cell, str):
        digits, suffix = _split(text)
        number = read_digits(digits, decimal, lakhs=True)
        if number is None:
            return Unreadable(fault(text) or "is not a number")
        if suffix:
            written = unit_named("lb" if suffix == "#" else suffix)
            # A share needs no unit in its heading.
            if written is None or written.base != (unit.base if unit else "%"):
                return Unreadable("is not a number")
            unit = written
        cell = number
    if not math.isfinite(cell) or abs(cell) >= _LARGEST:
        return Unreadable("is too large")
    if cell < 0 and not signed:
        return Unreadable("is negative")
    return float(cell) if unit is None or unit.size == 1 else tidy(cell * unit.size)


def tidy(value: float) -> float:
    """Without the last digits' noise, so that 1,464 ha is still 1,464 after a trip through acres."""
    return float(f"{value:.14g}")


def read_interval(cell: Cell, decimal: str, unit: Unit | None) -> tuple[float, float] | Unreadable | None:
    """Limits written in one cell, as in "(129 – 352)"."""
    text = text_of(cell)
    if not text or is_missing(text):
        return None
    match = re.fullmatch(r"[(\[]?([-−]?[\d.,]+) ?(?:[-–—;]|to|, ) ?([\d.,]+)[)\]]?", text)
    lower, upper = (read_number(match[n], decimal, unit, signed=True) if match else None for n in (1, 2))
    if isinstance(lower, float) and isinstance(upper, float) and lower <= upper:
        return lower, upper
    return Unreadable("is not a lower and an upper limit")


def unit_in_cell(cell: Cell) -> Unit | None:
    suffix = _split(text_of(cell))[1] if isinstance(cell, str) else ""
    return unit_named(suffix) if suffix else None


def _hours(cell: Cell, text: str, unit: Unit | None) -> float | Unreadable:
    if unit is None or unit.base != "h":
        return Unreadable("is a time, not a number")
    if isinstance(cell, datetime.timedelta):
        parts = [cell // datetime.timedelta(hours=1), cell.seconds // 60 % 60, cell.seconds % 60]
    else:
        parts = [int(float(part)) for part in text.split(":")]
    # Under "minutes", 15:30 is 15½ of them, although Excel stores what was typed as 15:30:00.
    if unit.name != "h" and (len(parts) == 2 or (parts[0] > 3 and parts[2] == 0)):
        parts = [0, *parts[:2]]
    return tidy(sum(part / 60**place for place, part in enumerate(parts)))


def read_count(cell: Cell, decimal: str) -> int | Unreadable | None:
    number = read_number(cell, decimal, None, signed=False)
    if not isinstance(number, float):
        return number
    return int(number) if number.is_integer() else Unreadable("is not a whole number")


def yes_or_no(cell: Cell) -> bool | None:
    """What a cell says in words, if it says either."""
    word = text_of(cell).casefold()
    return True if word in _YES else False if word in _NO else None
