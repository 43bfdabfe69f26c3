"""Reading a written number: the one grammar under the importer, the Data tab and the forms."""

import re
from functools import cache

from carpdesk.errors import UserError
from carpdesk.project.units import Quantity

_LONGEST = 60
_WITH_SUFFIX = re.compile(r"([-+]?[\d.,][\d.,'’ ]*(?:[eE][-+]?\d+)?)\s*([^\d].*)?")
_UNIT_SPELLINGS = {"lbs": "lb", "acre": "acres", "ac": "acres", "lbs/acre": "lb/acre", "lb/ac": "lb/acre"}


def split_number(text: str) -> tuple[str, str]:
    """The digits that ``text`` starts with, and any unit after them. Both are empty if there are none."""
    match = _WITH_SUFFIX.fullmatch(text.replace("−", "-")) if len(text) < _LONGEST else None
    return (match[1].strip(), match[2] or "") if match else ("", "")


@cache
def _grammar(decimal: str, lakhs: bool) -> re.Pattern[str]:
    group = f"[{'.,'.replace(decimal, '')} '’]"
    # One separator throughout: "1,234 567" is two numbers.
    whole = rf"\d+|[1-9]\d{{0,2}}({group})\d{{3}}(?:\1\d{{3}})*"
    if lakhs:
        whole += rf"|[1-9]\d?({group})(?:\d\d\2)+\d{{3}}"
    return re.compile(
        rf"[-+]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d{{1,3}})?", re.ASCII
    )


def read_digits(digits: str, decimal: str, *, lakhs: bool = False) -> float | None:
    """The number, if ``decimal`` is the decimal mark and any other separator stands between thousands.

    ``lakhs`` also allows India's 1,23,456, which a file may use but which, typed, is likelier a slip.
    """
    if not _grammar(decimal, lakhs).fullmatch(digits):
        return None
    return float(re.sub(rf"[^-+\deE{decimal}]", "", digits).replace(",", "."))


def read_typed(digits: str, decimal: str) -> float:
    """A number typed on a computer whose decimal mark is ``decimal``. One in doubt is a UserError."""
    by_point, by_comma = (read_digits(digits, mark) for mark in ".,")
    if decimal == "," and by_comma is not None:
        if "." not in digits or by_point in (None, by_comma):
            return by_comma
        either = " or ".join(with_mark(f"{value:.12g}", decimal) for value in (by_point, by_comma))
        raise UserError(f'"{digits}" could be misread. Is it {either}? Type the one that you mean.')
    # Reports write points, so someone whose computer writes commas may use them too.
    if by_point is not None:
        return by_point
    example = "1234.5 or 1,234.5" if decimal == "." else "1234,5"
    raise UserError(f'"{digits}" could be misread. Write numbers as {example}.')


def with_mark(number: str, decimal: str) -> str:
    """A number that is written as 1,234.5, for a computer whose decimal mark is ``decimal``."""
    return number if decimal == "." else number.replace(",", "\N{NO-BREAK SPACE}").replace(".", ",")


def unit_scale(unit: str, quantity: Quantity) -> float | None:
    """The metric value of one ``unit``, as typed after a number. None if it is no unit of ``quantity``."""
    scales = {quantity.us: quantity.metric_per_us, quantity.metric: 1.0}
    return scales.get(_UNIT_SPELLINGS.get(unit.lower(), unit.lower()))
