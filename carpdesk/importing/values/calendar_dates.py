"""Dates, however they are written, as the project stores them."""

import datetime
import re
from collections.abc import Iterable

from carpdesk.importing.blocks.roles import SEASONS
from carpdesk.importing.formats.cells import Cell, _Days1904, fault, is_missing, text_of
from carpdesk.importing.values.numbers import Unreadable
from carpdesk.project.dates import is_stored_date

NOT_A_DATE = Unreadable("is not a date")
NO_YEAR = Unreadable("has no year")

_MONTH_NAMES = "january february march april may june july august september october november december"
_FOREIGN_NAMES = (
    "januar februar märz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
)
_MONTHS = {
    name[:size]: number
    for names in (_MONTH_NAMES, *_FOREIGN_NAMES)
    for number, name in enumerate(names.split(), 1)
    for size in (3, 4, len(name))
    if name[:size] != "jui"
}
_CLOCK = re.compile(
    r"[T ,]+\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)? ?(?:Z|UTC|[-+]\d\d:?\d\d)?$", re.I
)
_EXTRA_WORDS = re.compile(
    r"\b(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|of)\b|(?<=\d)(?:st|nd|rd|th)\b"
)
_YEAR_LAST = re.compile(r"(\d{1,2}) ?[-/. ] ?(\d{1,2})(?: ?[-/. ] ?(\d{4}|\d\d))?\.?")
_SEASON = re.compile(r"(\d{4}|\d\d) ?[-/–] ?(\d{4}|\d\d)")
_FISCAL = re.compile(r"^(?:FY|fiscal(?: year)?) ?'?", re.IGNORECASE)
_SHORT_TRIPLE = re.compile(r"(\d\d)[-/.](\d\d?)[-/.](\d\d)")
_EXCEL_EPOCH = datetime.date(1899, 12, 30)


def _trimmed(cell: Cell) -> str:
    return _CLOCK.sub("", text_of(cell)).strip("'*†‡ ")


def full_year(digits: str) -> int:
    """Two digits mean the latest such year, up to next year."""
    if len(digits) > 2:
        return int(digits)
    latest = datetime.date.today().year + 1
    return latest - (latest - int(digits)) % 100


def month_number(text: str) -> int | None:
    if digits := re.fullmatch(r"(\d\d?)(?:\.0)?", text):
        return int(digits[1]) if 1 <= int(digits[1]) <= 12 else None
    return _MONTHS.get(text.casefold().rstrip("."))


def stored(*parts: int) -> str | Unreadable:
    date = "-".join(f"{part:02}" for part in parts)
    return date if is_stored_date(date) else NOT_A_DATE


def leading_pair(cell: Cell) -> tuple[int, int] | None:
    """The first two numbers of a date such as 4/5/19, whose order the cell alone may not settle."""
    match = _YEAR_LAST.fullmatch(_trimmed(cell)) if isinstance(cell, str) else None
    if match is None or not all(1 <= int(number) <= 31 for number in match.groups()[:2]):
        return None
    return (int(match[1]), int(match[2])) if min(int(match[1]), int(match[2])) <= 12 else None


def _season_start(text: str) -> int | None:
    match = _SEASON.fullmatch(text)
    return full_year(match[1]) if match and (int(match[2]) - int(match[1])) % 100 == 1 else None


def opening_year(cell: Cell, *, fiscal: bool = False) -> int | None:
    """The first year of a span such as "2018-19" or "FY2019". A ``fiscal`` year is named for its last."""
    text = text_of(cell)
    bare = _FISCAL.sub("", text)
    if start := _season_start(bare):
        return start
    named_by_end = (fiscal or bare != text) and re.fullmatch(r"\d\d|\d{4}", bare)
    return full_year(bare) - 1 if named_by_end else None


def with_year_first(cell: Cell) -> Cell:
    """A date such as 19/05/03 with its year written out, so that it cannot be taken for the day."""
    match = _SHORT_TRIPLE.fullmatch(_trimmed(cell)) if isinstance(cell, str) else None
    return f"{full_year(match[1])}-{match[2]}-{match[3]}" if match else cell


def may_have_year_first(cells: Iterable[Cell]) -> bool:
    """Whether dates such as 19/05/03 lie far closer together in time if the year is first."""
    matches = [_SHORT_TRIPLE.fullmatch(_trimmed(cell)) for cell in cells if isinstance(cell, str)]
    triples = [match.groups() for match in matches if match]
    if len(triples) < 3 or not all(1 <= int(m) <= 12 and 1 <= int(d) <= 31 for _, m, d in triples):
        return False
    first, last = ({full_year(triple[at]) for triple in triples} for at in (0, 2))
    return max(last) - min(last) > 10 + 2 * (max(first) - min(first))


def holds_seasons(cells: Iterable[Cell]) -> bool:
    """Whether a column is of seasons such as 2018-19, so that 2011-12 in it is not December."""
    spans = [text for cell in cells if isinstance(cell, str) and _SEASON.fullmatch(text := text_of(cell))]
    return all(_season_start(span) for span in spans) and any(int(span[-2:]) > 12 for span in spans)


def read_date(cell: Cell, *, dayfirst: bool, year: int | None, seasons: bool = False) -> str | Unreadable:
    """``year`` completes a date that has none. A season becomes the year in which it opens."""
    if isinstance(cell, datetime.date):
        if cell.year > 1905:
            return stored(cell.year, cell.month, cell.day)
        # A year typed into a cell formatted as a date shows as a day in 1905.
        return stored(cell.toordinal() - _EXCEL_EPOCH.toordinal())
    text = _trimmed(cell.since_1900 if isinstance(cell, _Days1904) else cell)
    if not text.strip("0:") or is_missing(text):
        return ""
    if seasons and (start := _season_start(text)):
        return stored(start)
    if why := fault(text):
        return Unreadable(why)
    if re.fullmatch(r"\d{4}(?:\.0+)?|\d{5}(?:[.,]\d+)?|\d{6}|\d{8}", text):
        return _from_digits(re.split(r"[.,]", text)[0])
    if match := re.fullmatch(r"(\d{4}) ?[-/. ] ?(\d{1,2})(?: ?[-/. ] ?(\d{1,2}))?\.?", text):
        return stored(*(int(part) for part in match.groups() if part))
    if match := re.fullmatch(r"(\d{1,2})[-/.](\d{4})", text):
        return stored(int(match[2]), int(match[1]))
    if isinstance(cell, str) and (match := _YEAR_LAST.fullmatch(text)):
        day, month = (match[1], match[2]) if dayfirst else (match[2], match[1])
        year = full_year(match[3]) if match[3] else year
        return NO_YEAR if year is None else stored(year, int(month), int(day))
    return _from_words(text.casefold(), year)


def _from_digits(digits: str) -> str | Unreadable:
    if len(digits) == 5:
        day = _EXCEL_EPOCH + datetime.timedelta(days=int(digits))
        return stored(day.year, day.month, day.day) if day.year < 2100 else NOT_A_DATE
    if not digits.startswith(("18", "19", "20")):
        return NOT_A_DATE
    return stored(*(int(part) for part in (digits[:4], digits[4:6], digits[6:]) if part))


def _from_words(text: str, year: int | None) -> str | Unreadable:
    tokens = re.findall(r"[^\W\d_]+|\d{1,9}", _EXTRA_WORDS.sub(" ", text))
    words = [token for token in tokens if not token.isdecimal()]
    numbers = [token for token in tokens if token.isdecimal()]
    if len(words) != 1 or len(numbers) > 2:
        return NOT_A_DATE
    if words[0] in SEASONS and [len(number) for number in numbers] == [4]:
        return stored(int(numbers[0]))
    month = _MONTHS.get(words[0])
    if month is None:
        return NOT_A_DATE
    if len(numbers) == 2:
        day, written = reversed(numbers) if len(numbers[0]) == 4 else numbers
        return stored(full_year(written), month, int(day)) if len(written) in (2, 4) else NOT_A_DATE
    if numbers and _is_a_year(numbers[0], text, year):
        return stored(full_year(numbers[0]), month)
    return NO_YEAR if year is None else stored(year, month, *map(int, numbers))


def _is_a_year(digits: str, text: str, year: int | None) -> bool:
    """Excel writes April 2005 as Apr-05, and 5 April as 05-Apr."""
    if not 1 <= int(digits) <= 31:
        return True
    return re.fullmatch(r"[a-z]+(?:-| ?['’])\d\d", text) is not None and year in (None, full_year(digits))
