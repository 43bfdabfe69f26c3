"""Headings that come in a series: Pass 1, Pass 2; first, second; y1998, y1999."""

import re
from collections import defaultdict

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.evidence.values import is_day
from carpdesk.importing.values import calendar_dates
from carpdesk.importing.values.measures import words_of

_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth"
_PLACES = {
    **{word: place for place, word in enumerate(_ORDINALS.split(), 1)},
    **{"i" * place: place for place in (1, 2, 3)},
    "iv": 4,
}
_ENDINGS = {"st", "nd", "rd", "th"}


def numbered(header: str) -> tuple[str, int] | None:
    """The other words of a heading that has one number or ordinal, and that number."""
    found = [word for word in words_of(header) if word not in _ENDINGS]
    places = [word for word in found if (word.isdecimal() and len(word) < 5) or word in _PLACES]
    if len(places) != 1:
        return None
    return " ".join(word for word in found if word != places[0]), _PLACES.get(places[0]) or int(places[0])


def number_of(column: Column) -> int:
    return (numbered(column.header) or ("", 0))[1]


def year_in(header: str) -> str:
    """The year of a heading such as 2018, y2018 or year18; otherwise ""."""
    stem, number = numbered(header) or ("", 0)
    if 1900 < number < 2100:
        return str(number)
    digits = re.search(r"(?<!\d)\d\d$", header)
    return str(calendar_dates.full_year(digits[0])) if digits and stem in ("year", "yr") else ""


def dates_in(headers: list[str], year: int | None, dayfirst: bool | None) -> list[str]:
    """The day or year that each heading names, if all do and they run in order; otherwise none."""
    if all(years := [year_in(header) for header in headers]) and not any(map(is_day, headers)):
        return years
    orders = (False, True) if dayfirst is None else (dayfirst,)
    days = [re.sub(r"^[Xx](?=\d)", "", header) for header in headers]
    readings = {
        tuple(calendar_dates.read_date(day, dayfirst=first, year=year) for day in days) for first in orders
    }
    whole = ([date for date in dates if isinstance(date, str) and len(date) > 4] for dates in readings)
    rising = [dates for dates in whole if len(dates) == len(headers) and dates == sorted(dates)]
    return rising[0] if len(rising) == 1 else []


def in_series(columns: list[Column]) -> list[list[Column]]:
    """The sets of columns whose headings differ only in a number, each in the order of those numbers."""
    stems = defaultdict(list)
    for column in columns:
        if found := numbered(column.header):
            stems[found[0]].append(column)
    series = (members for members in stems.values() if len(members) == len(set(map(number_of, members))) > 1)
    return [sorted(members, key=number_of) for members in series]


def uses_in_order(uses: list[Use]) -> list[Use]:
    """By the numbers in their headings, if all have one; otherwise from left to right."""
    by_number = all(numbered(use.column.header) for use in uses)
    return sorted(uses, key=lambda use: (number_of(use.column) if by_number else 0, use.column.index))


def stem_of(series: list[Column]) -> set[str]:
    return set((numbered(series[0].header) or ("", 0))[0].split())
