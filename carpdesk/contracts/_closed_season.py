"""Reading the days of a closed season from the words in which it was agreed."""

import re
from dataclasses import dataclass

_NAMES = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]
_MONTHS = {spelling: at for at, name in enumerate(_NAMES, 1) for spelling in (name, name[:3])} | {"sept": 9}
_MONTH = rf"\b(?:{'|'.join(_MONTHS)})\b\.?"
_DAY = r"\b(?:3[01]|[12]\d|0?[1-9])(?:st|nd|rd|th)?\b"
_DATE = rf"(?:{_DAY}\.? (?:of )?{_MONTH}|{_MONTH}(?: {_DAY})?)"
_TO = r" ?(?:[-–—]|\b(?:to|through|thru|until|till)\b) ?(?:the )?"
_RUN = re.compile(rf"(?:({_DATE})|({_DAY})){_TO}(?:({_DATE})|({_DAY}))")
_BETWEEN = re.compile(rf"between (?:the )?({_DATE}) and ")
_NEGATED = re.compile(r"\b(?:except|open|only|other than|outside|mid|early|late|end of)\b")


@dataclass(frozen=True)
class ClosedSeason:
    """Each run is its first and last day as "05-15", both closed. It may span New Year."""

    runs: list[tuple[str, str]]

    def covers(self, day: str) -> bool:
        at = day[5:]
        return any(
            first <= at <= last if first <= last else not last < at < first for first, last in self.runs
        )


def read_closed_season(words: str) -> ClosedSeason | None:
    """None unless every date in it is understood. "5/6" could be May or June, so months must be named."""
    text = _BETWEEN.sub(r"\1 to ", " ".join(words.lower().split()))
    if _NEGATED.search(text):
        return None
    runs = []
    for opens, day_first, closes, day_last in _RUN.findall(text):
        if not (opens or closes):
            return None
        runs.append((_day(opens or day_first, closes, 1), _day(closes or day_last, opens, 31)))
    rest = _RUN.sub("", text)
    if not runs and (whole := re.fullmatch(rf"{_MONTH}(?:(?:,| and|, and) {_MONTH})*", rest)):
        return ClosedSeason(
            [(_day(month, "", 1), _day(month, "", 31)) for month in re.findall(_MONTH, whole[0])]
        )
    # The verb "may" is no date.
    unread = re.search(r"\d", rest) or set(re.findall(_MONTH, rest)) - {"may"}
    return ClosedSeason(runs) if runs and not unread else None


def _day(date: str, other_end: str, otherwise: int) -> str:
    month = _MONTHS[re.findall(_MONTH, f"{date} {other_end}")[0].rstrip(".")]
    return f"{month:02}-{int(next(iter(re.findall('[0-9]+', date)), otherwise)):02}"
