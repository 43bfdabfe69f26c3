"""A file as plain cells, whatever its format."""

import datetime
import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

Cell = str | float | datetime.date | datetime.time | datetime.timedelta
"""An empty cell is "", and an error cell is its text, such as "#DIV/0!"."""
Row = tuple[Cell, ...]

NO_SAVED_VALUE = "#NO SAVED VALUE!"
"""Stands for a formula that no spreadsheet program has calculated."""

_LOST_IN_A_DATE = "#FMT"
"""What LibreOffice shows for a number too large for its date cell, and saves in its place."""
_DAYS_TO_1904 = 1462

_ERROR = re.compile(r"#(?:[A-Z][A-Z/0_ ]*[!?]|N/A|NV|#+)|Err:\d{3}")
_MISSING = re.compile(
    r"[-–—.?*_ ]+|-9{2,}(?:[.,]0+)?|1899-12-3[01]|1/0/(?:19)?00|0{1,4}[-/.]00?[-/.]0{2,4}"
    r"|n[./ ]?[adr]\.?|nan|nat|null|none|missing|unk\.?|unknown|<na>|tbd|blank"
    r"|\(blank\)|undated|no (?:date|data|value|record|tag|weight|length)"
    r"|not (?:recorded|available|measured|reported|weighed|known|tagged|applicable)",
    re.IGNORECASE,
)
_STARTS_AS_NUMBER = re.compile(r"\s*[-+−]?[.,]?\d")
_PLAIN = {
    **dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad\ufdd0\ufffe\uffff")),
    **{wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)},
}
"""Drops invisible characters, and narrows the full-width ones of East Asian keyboards."""


class _Percent(float):
    """A share that the sheet shows as a percentage: 0.15, shown as 15%."""


class _Days1904(float):
    """A number that may be a date, in a workbook that counts days from 1904."""

    @property
    def since_1900(self) -> float:
        return self + _DAYS_TO_1904


def _from_1904(cell: Cell) -> Cell:
    """A cell of a workbook that counts days from 1904, made to mean what it would in any other."""
    if isinstance(cell, datetime.date) and cell.year <= 1910:
        # No fish was recorded then: it is a year, or another small number, typed into a date cell.
        return cell - datetime.timedelta(days=_DAYS_TO_1904)
    if isinstance(cell, int | float) and 10_000 <= cell < 100_000:
        return _Days1904(cell)
    return cell


class Area(NamedTuple):
    """A rectangle, edges included. Rows count from 1, as a spreadsheet shows them, and columns from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Sheet:
    """The rows that hold anything, which may differ in length, and their row numbers."""

    name: str
    rows: list[Row] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    merged: list[Area] = field(default_factory=list)
    hidden: bool = False
    delimiter: str = ""
    """What separates the cells of a text file; "" in a workbook."""


@dataclass
class Source:
    """A file, or pasted text. ``ranges`` are a workbook's defined names, each with its sheet's name."""

    name: str
    sheets: list[Sheet] = field(default_factory=list)
    ranges: dict[str, tuple[str, Area]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def text_of(cell: Cell) -> str:
    """A cell as a person reads it: trimmed, on one line, and 7 rather than 7.0."""
    if isinstance(cell, str):
        plain = cell if cell.isascii() else unicodedata.normalize("NFC", cell.translate(_PLAIN))
        return " ".join(plain.split())
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() else f"{cell:.15g}"
    return str(cell).removesuffix(" 00:00:00")


def padded(value: float, number_format: str) -> str | None:
    """What a format such as "000" shows of a whole number, if it adds zeros: they are part of a tag."""
    pads = number_format and not number_format.strip("0") and 0 < value < 10 ** (len(number_format) - 1)
    return f"{value:0{len(number_format)}.0f}" if pads and value.is_integer() else None


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not text_of(cell)


def is_value(cell: Cell) -> bool:
    """Whether a cell is a number or a date, or text that starts like one."""
    return not isinstance(cell, str) or _STARTS_AS_NUMBER.match(cell) is not None


def is_missing(text: str) -> bool:
    """Whether trimmed text is one of the ways of writing "no value"."""
    return _MISSING.fullmatch(text) is not None


def fault(text: str) -> str | None:
    """Why an error cell has no value; None for any other text."""
    if text == NO_SAVED_VALUE:
        return "is a formula with no saved value (open the file in Excel and save it)"
    if text == _LOST_IN_A_DATE:
        return "held a number too large for a date cell, which the file has not kept (type it again)"
    return "is a spreadsheet error" if _ERROR.fullmatch(text) else None


def cell_at(row: Row, column: int) -> Cell:
    return row[column] if column < len(row) else ""


def column_letters(column: int) -> str:
    """0 is "A" and 26 is "AA"."""
    higher, last = divmod(column, 26)
    return (column_letters(higher - 1) if higher else "") + chr(ord("A") + last)


def column_number(letters: str) -> int:
    return sum(26**place * (ord(letter) - ord("A") + 1) for place, letter in enumerate(letters[::-1])) - 1


def parse_area(reference: str) -> Area | None:
    """The rectangle of a reference such as "$A$5:$F$305" or "B2"."""
    corners = re.findall(r"\$?([A-Z]{1,3})\$?(\d{1,9})", reference)
    if not corners:
        return None
    (left, top), (right, bottom) = corners[0], corners[-1]
    return Area(int(top), column_number(left), int(bottom), column_number(right))


def parse_range(reference: str) -> tuple[str, Area] | None:
    """The sheet and rectangle of "'Haul log'!$A$5:$F$305", or of OpenDocument's "$Log.$A$5:.$F$305"."""
    match = re.fullmatch(r"\$?(?:'((?:[^']|'')+)'|([^'!.]+))[!.]([$.:A-Z0-9]+)", reference)
    area = parse_area(match[3]) if match else None
    return ((match[1] or match[2]).replace("''", "'"), area) if match and area else None
