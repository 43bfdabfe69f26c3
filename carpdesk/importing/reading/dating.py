"""The date of each record, from a date column, from year, month and day columns, or from the title."""

import datetime
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from carpdesk.importing.blocks.headings import day_comes_first, year_comes_first
from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.blocks.offers import offer_to_ignore
from carpdesk.importing.choices import Offer
from carpdesk.importing.formats.cells import Cell, is_missing, text_of
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.values import calendar_dates as calendar
from carpdesk.importing.values.measures import words_of
from carpdesk.importing.values.numbers import Unreadable

_SEASON_DATED = "A season such as 2018-19 is dated by the year in which it opens."
_LEAP_YEAR, _JULY = 2000, 7


def order_votes(cells: Iterable[Cell]) -> Counter[bool]:
    """How many different dates must have the day first (True), and how many the month (False)."""
    pairs = filter(None, map(calendar.leading_pair, set(cells)))
    return Counter(first > 12 for first, second in pairs if max(first, second) > 12)


def dates_of(
    reading: Reading, table: str, elsewhere: Counter[bool], in_month: int | None = None
) -> list[str]:
    """``elsewhere`` is what the file's other sheets say of the order of day and month.

    ``in_month`` is for a table with a column for each month.
    """
    date, year, month, day = (reading.first(table, role) for role in ("date", "year", "month", "day"))
    if date is None and day is not None and month is None and year is None:
        # Alone, "Day" is either the date, or the number of an occasion.
        is_a_date = any(not text_of(cell).isdecimal() for cell in reading.cells(day) if cell != "")
        date, day = day if is_a_date else None, None
    if date is not None:
        cells = reading.cells(date)
        if year_comes_first(date.column.header):
            cells = reading.each(cells, calendar.with_year_first)
        elif reading.choices.dayfirst is None and calendar.may_have_year_first(set(cells)):
            reading.findings.assume(
                "date",
                "year last",
                f'The dates in "{date.column.header}" are read with the year last, which spreads them over '
                'many years. If the year is first, add "(yy/mm/dd)" to the heading.',
                header=date.column.header,
            )
    elif year is not None or any(use.year for use in reading.uses[table]):
        cells = [""] * reading.size
    else:
        cells = [clue.cell if clue else "" for clue in reading.clues("date")]
    months: list[int | str | None] = [in_month] * reading.size if in_month else _months(reading, month)
    monthly = bool(month or in_month)
    dayfirst = _day_first(reading, date, cells, months, elsewhere)
    seasons = calendar.holds_seasons(set(cells))
    if seasons:
        reading.findings.tell(_SEASON_DATED)
    yearless = any(
        calendar.read_date(cell, dayfirst=dayfirst, year=None) is calendar.NO_YEAR for cell in set(cells)
    )
    if yearless or (monthly and not any(cells)):
        years = _years_in_seasons(reading, year, _months_of(cells, months, dayfirst))
    else:
        years = _years(reading, year, needed=not any(cells))
        if date is None and year and any(map(calendar.opening_year, set(reading.cells(year)))):
            reading.findings.tell(_SEASON_DATED)

    def read(pair: tuple[Cell, int | None]) -> str | Unreadable:
        return calendar.read_date(pair[0], dayfirst=dayfirst, year=pair[1], seasons=seasons)

    if any(years):
        read_dates = reading.each(list(zip(cells, years, strict=True)), read)
    else:
        read_dates = reading.each(cells, lambda cell: read((cell, None)))
    if calendar.NO_YEAR in read_dates or (monthly and not year and not date and not any(years)):
        _ask_year(reading, cells[read_dates.index(calendar.NO_YEAR)] if date else "")
        return [""] * reading.size
    # A title's date that cannot be read is no cell to report.
    dates = [it if isinstance(it, str) else "" for it in read_dates]
    dates = reading.readable(date, read_dates, "") if date else dates
    if date is None or year or month:
        dates = _completed(reading, dates, years, months, day, year)
    for use in reading.find(table, "day_of_year")[:1]:
        dates = reading.each(list(zip(dates, reading.counts(use), strict=True)), lambda pair: _on_day(*pair))
    return dates


def _on_day(date: str, day_of_year: int | None) -> str:
    """A date that is only a year, completed."""
    if len(date) != len("2019") or not day_of_year or day_of_year > 366:
        return date
    day = str(datetime.date(int(date), 1, 1) + datetime.timedelta(day_of_year - 1))
    return day if day.startswith(date) else date


def _ask_year(reading: Reading, example: Cell) -> None:
    if any(use.year for use in reading.every_use):
        text = f"{reading.block.place} has a column for each year, so only the years were kept."
        reading.findings.warn(text, kind="only-years")
        return
    such_as = f', such as "{text_of(example)}",' if example else ""
    reading.findings.ask(
        f"{reading.block.place} has dates{such_as} with no year. Which year is it?", "--year YEAR", "year"
    )


def _years(reading: Reading, use: Use | None, *, needed: bool) -> list[int | None]:
    def read(cell: Cell) -> int | Unreadable | None:
        text = text_of(cell).lstrip("'’")
        if len(text) <= 2 and text.isdecimal():
            return calendar.full_year(text)
        if opening := calendar.opening_year(text):
            return opening
        date = calendar.read_date(cell, dayfirst=False, year=None, seasons=True)
        return (
            Unreadable("is not a year") if isinstance(date, Unreadable) else int(date[:4]) if date else None
        )

    given = reading.choices.year
    if use is not None:
        _assume_the_century(reading, use)
        return [year or given for year in reading.readable(use, reading.each(reading.cells(use), read), None)]
    headed = {int(use.year[:4]) for use in reading.every_use if use.year}
    if headed:
        return [headed.pop() if len(headed) == 1 else None] * reading.size
    if given or not needed:
        return [given] * reading.size
    years = reading.each(reading.clues("year"), lambda clue: read(clue.cell) if clue else None)
    return [year if isinstance(year, int) else None for year in years]


def _assume_the_century(reading: Reading, use: Use) -> None:
    """1, 2, 3 may be the years of a study."""
    dated = any(other.role == "date" for other in reading.every_use)
    short = [text for text in map(text_of, set(reading.cells(use))) if len(text) <= 2 and text.isdecimal()]
    if short and not dated:
        header, first = use.column.header, min(short, key=int)
        text = f'{first} under "{header}" is the year {calendar.full_year(first)}.'
        reading.findings.assume("date", "century", text, offers=[offer_to_ignore(header)], header=header)


def _months_of(cells: list[Cell], months: list[int | str | None], dayfirst: bool) -> list[int | None]:
    """The month of each row whose date lacks only the year."""

    def month_in(cell: Cell) -> int | None:
        if calendar.read_date(cell, dayfirst=dayfirst, year=None) is not calendar.NO_YEAR:
            return None
        date = calendar.read_date(cell, dayfirst=dayfirst, year=_LEAP_YEAR)
        return int(date[5:7]) if isinstance(date, str) else None

    found = {cell: month_in(cell) for cell in set(cells)}
    return [
        found[cell] if cell != "" else month if isinstance(month, int) else None
        for cell, month in zip(cells, months, strict=True)
    ]


def _years_in_seasons(reading: Reading, use: Use | None, months: list[int | None]) -> list[int | None]:
    """Each row's year, where that may be given as a season or a fiscal year that spans two."""
    if use is not None:
        fiscal = not {"fiscal", "financial", "fy"}.isdisjoint(words_of(use.column.header))
        openings = reading.each(reading.cells(use), lambda cell: calendar.opening_year(cell, fiscal=fiscal))
    elif reading.choices.year:
        openings = [None] * reading.size
    else:
        openings = reading.each(
            reading.clues("season"), lambda c: calendar.opening_year(c.cell) if c else None
        )
    years = _years(reading, use, needed=not all(openings))
    if any(opening and month for opening, month in zip(openings, months, strict=True)):
        reading.findings.assume(
            "date",
            "july",
            "A season or fiscal year was taken to run from July to June: January to June went to its second "
            "year. If yours runs otherwise, give the calendar year in a column.",
        )
    elif any(
        year == next_year and (month or 0) >= 10 and (next_month or 12) <= 3
        for (year, month), (next_year, next_month) in pairwise(zip(years, months, strict=True))
        if year and (use is None or use.column.heading.concept == "season")
    ):
        reading.findings.assume(
            "date",
            "one year",
            f"{reading.block.place}: the dates run on past December, but all were given the same year. If "
            "the later ones are of the next, give the calendar year in a column.",
        )
    return [
        opening + (month < _JULY) if opening and month else year or opening
        for opening, month, year in zip(openings, months, years, strict=True)
    ]


def _months(reading: Reading, use: Use | None) -> list[int | str | None]:
    """Each row's month, or its whole date where the column holds such as "Apr-19"."""

    def read(cell: Cell) -> int | str | Unreadable | None:
        text = text_of(cell)
        if not text or is_missing(text):
            return None
        date = calendar.read_date(cell, dayfirst=False, year=None)
        whole = date[:7] if isinstance(date, str) and len(date) > 4 else None
        return calendar.month_number(text) or whole or Unreadable("is not a month")

    if use is None:
        return [None] * reading.size
    months = reading.each(reading.cells(use), read)
    # Beside a full date the month is only a convenience, and a slip in it is not worth a remark.
    for dated in (use for use in reading.every_use if use.role == "date"):
        pairs = zip(months, reading.cells(dated), strict=True)
        months = [None if isinstance(month, Unreadable) and cell != "" else month for month, cell in pairs]
    return reading.readable(use, months, None)


def _day_first(
    reading: Reading,
    use: Use | None,
    cells: list[Cell],
    months: list[int | str | None],
    elsewhere: Counter[bool],
) -> bool:
    pairs = {cell: pair for cell in set(cells) if (pair := calendar.leading_pair(cell))}
    votes = order_votes(pairs)
    choices, place = reading.choices, reading.block.place
    if choices.dayfirst is not None and ("dayfirst" not in choices.remembered or len(votes) != 1):
        return choices.dayfirst
    doubtful = [
        cell for cell, (first, second) in pairs.items() if max(first, second) <= 12 and first != second
    ]
    if len(votes) == 1:
        _warn_of_swaps(reading, cells, doubtful)
        return next(iter(votes))
    if not votes:
        if not doubtful:
            return False
        beside = {
            (pairs[c], m) for c, m in zip(cells, months, strict=True) if c in pairs and isinstance(m, int)
        }
        by_month = {pair[1] == month for pair, month in beside if month in pair and pair[0] != pair[1]}
        by_header = {day_comes_first(use.column.header) if use else None} - {None}
        for evidence in (by_month, by_header, set(elsewhere)):
            if len(evidence) == 1:
                return bool(evidence.pop())
    first = next(cell for cell in cells if cell in pairs and (cell in doubtful or not doubtful))
    why = "has some dates of each kind" if votes else "has no date that settles it"
    text = f'Does the day or the month come first in dates such as "{text_of(first)}"? {place} {why}.'
    reading.findings.ask(text, "--dayfirst or --monthfirst", "dayfirst")
    return False


def _warn_of_swaps(reading: Reading, cells: list[Cell], doubtful: list[Cell]) -> None:
    """Excel set to the other order turns 4/5 into a date, wrongly, and leaves 25/5 as text."""
    real = {cell for cell in cells if isinstance(cell, datetime.date)}
    if len(real) > 1 and not doubtful and all(date.day <= 12 for date in real):
        reading.findings.warn(
            f"{reading.block.place}: dates after the 12th are text, and all the others are Excel dates. "
            "Excel may have swapped their day and month as they were typed. Check them.",
            kind="swapped-dates",
        )


def _completed(
    reading: Reading,
    dates: list[str],
    years: list[int | None],
    months: list[int | str | None],
    day: Use | None,
    year: Use | None,
) -> list[str]:
    """Fill the missing dates from their parts, and report those that the year column contradicts."""
    days = reading.counts(day) if day else [None] * reading.size
    if day and not any(months) and not any(dates):
        header = day.column.header
        text = f'"{header}" has no month beside it, so only the year is kept.'
        offer = Offer("It is the day of the year", {"columns": {header: "day_of_year"}})
        reading.findings.assume("date", "no month", text, offers=[offer], header=header)

    def build(parts: tuple[int | None, int | str | None, int | None]) -> str | Unreadable:
        in_year, month, on_day = parts
        if isinstance(month, str):
            in_year, month = map(int, month.split("-"))
        known = [in_year, month, on_day if month else None]
        return calendar.stored(*(part for part in known if part)) if in_year else ""

    built = reading.each(list(zip(years, months, days, strict=True)), build)
    completed = []
    for at, (date, other) in enumerate(zip(dates, built, strict=True)):
        if isinstance(other, Unreadable):
            other = str(years[at] or "")
            if day and not date:
                reading.remark(day, at, "There is no such day, so only the year was kept")
        if date and year and other and date[:4] != other[:4] and year.column.heading.concept == "year":
            reading.remark(year, at, "The year disagrees with the date, and the date was used")
        completed.append(date or other)
    return completed
