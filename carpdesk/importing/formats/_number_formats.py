"""What a cell's number format says of its value, beyond what the libraries take from it."""

import datetime
import re
from functools import cache
from typing import Literal

from carpdesk.importing.formats.cells import Cell, _Percent, padded

Kind = Literal["zeros", "percent", "clock", "date", ""]

BUILT_IN = {
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((14, 15, 16, 17, 22), "yyyy-mm-dd"),
    **dict.fromkeys((18, 19, 20, 21, 45, 46, 47), "h:mm:ss"),
}
"""A code of the same kind as each format that a workbook gives only by number."""

_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am/pm')
_LAST_DAY = 2_958_465
_LONGEST_DURATION_DAYS = 366


@cache
def kind_of(code: str) -> Kind:
    bare = _LITERAL.sub("", code.casefold()).split(";")[0]
    if re.fullmatch("0{2,20}", code):
        return "zeros"
    if "%" in bare:
        return "percent"
    if re.search("[yd]|mmm", bare):
        return "date"
    return "clock" if re.search(r"[hs]|\[m", bare) else ""


def as_formatted(value: float, code: str) -> Cell | None:
    """The cell that a number is under a format; None where the libraries' own reading is right."""
    kind = kind_of(code)
    if kind == "zeros":
        return padded(value, code)
    if kind == "percent":
        return _Percent(value)
    if kind and value < 0:
        return "#####"  # As Excel shows it.
    if kind and value > _LAST_DAY:
        return value
    # 25:30 is stored as 1.0625, which would be read as half past one on the first day of 1900.
    if kind == "clock" and 1 <= value < _LONGEST_DURATION_DAYS:
        return datetime.timedelta(seconds=round(value * 86400))
    return None
