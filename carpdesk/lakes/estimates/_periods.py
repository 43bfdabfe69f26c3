"""Which days make one study: a calendar year, the days that the user sets, or a fall with its winter."""

import datetime
from dataclasses import dataclass
from itertools import pairwise, takewhile
from typing import NamedTuple

from carpdesk.errors import UserError
from carpdesk.project.dates import decimal_year, is_stored_date

_DAY, _MONTH_AND_DAY = len("2019-10-01"), len("10-01")
_A_BREAK = 30 / 365
_LONGEST_WAIT = 0.85
"""In years, from the last marking to a winter recapture: May to the next February."""
_A_YEAR_OR_SO = 1.1
_ENOUGH_ALONE = 7


def check_day(text: str | None, label: str) -> None:
    if text is not None and not (
        len(text) in (_DAY, _MONTH_AND_DAY) and is_stored_date(text if len(text) == _DAY else f"2000-{text}")
    ):
        raise UserError(
            f'{label} must be a day such as 2019-10-01, or 10-01 for that day of every year, not "{text}".'
        )


@dataclass(frozen=True)
class Period:
    """The first and last day as set: whole dates for one study, or months and days for one every year."""

    first: str | None
    last: str | None

    def check(self) -> None:
        if self.first and self.last and len(self.first) != len(self.last):
            raise UserError("Give the study's first and last day both with a year, or both without.")
        if self.first and self.last and len(self.first) == _DAY and self.last <= self.first:
            raise UserError(f"The study's last day, {self.last}, must come after its first, {self.first}.")

    def study_year(self, date: str) -> int | None:
        """The year in which the study of a stored date began; None if the date is in no study."""
        if len(date) <= len("2019"):
            return int(date or 0)
        day, year = date if len(date) == _DAY else f"{date}-15", int(date[:4])
        first = self.first or _day_after_a_year_before(self.last or "12-31")
        if len(first) == _MONTH_AND_DAY:
            began = year - (day[5:] < first)
            ends = f"{began + (self.last < first)}-{self.last}" if self.last else day
            return began if day <= ends else None
        began = int(first[:4])
        inside = day <= self.last if self.last else day < f"{began + 1}{first[4:]}"
        return began if first <= day and inside else None if year == began else year

    def has_ended(self, year: int, date: str) -> bool:
        """Whether a date is past the last day that is set for the study of ``year``."""
        if not self.last or (len(self.last) == _DAY and self.study_year(self.last) != year):
            return False
        return self.study_year(date) != year


def _day_after_a_year_before(last: str) -> str:
    day = datetime.date.fromisoformat(last if len(last) == _DAY else f"2000-{last}") + datetime.timedelta(1)
    return f"{day.year - 1}-{day:%m-%d}" if len(last) == _DAY else f"{day:%m-%d}"


class Day(NamedTuple):
    """A day's sample: marks released, and recaptures of this year's marks and of marks from before it."""

    date: str
    marked: float
    recaptured: float
    carried_over: float


class Winter(NamedTuple):
    """Early days that recapture the marks of the year before; ``plain`` if they can mean nothing else."""

    first_day: str
    last_day: str
    plain: bool


def winter_after(before: list[Day], after: list[Day], *, tallied: bool) -> Winter | None:
    """``before`` and ``after`` are the days of two years running, in order."""
    times = [decimal_year(day.date) for day in after]
    wait = times[0] - decimal_year(before[-1].date)
    if not any(day.marked for day in before) or wait > _A_YEAR_OR_SO:
        return None
    if tallied and not after[0].marked and not any(day.recaptured for day in before):
        # One year only marks and the next only looks for marks, whatever the season.
        return Winter(before[0].date, list(takewhile(lambda day: not day.marked, after))[-1].date, True)
    if min(len(before[-1].date), len(after[0].date)) <= len("2019"):
        return None
    early = sum(day.date[5:7] < "05" for day in after)
    breaks = [i for i, (a, b) in enumerate(pairwise([*times, 1e9]), 1) if b - a >= _A_BREAK and i <= early]
    # Marking that starts afresh in April belongs to the new year's study.
    afresh = [i for i in breaks if i < early and after[i].marked and after[i].date[5:7] == "04"]
    winter = after[: min(afresh or breaks[-1:] or [0])]
    carried = any(day.carried_over for day in winter)
    if wait <= _LONGEST_WAIT and carried:
        alone = sum(day.recaptured for day in before) >= _ENOUGH_ALONE
        in_the_fall = before[0].date[5:7] >= "08" or len(before) == 1
        unmarking = not any(day.marked for day in winter)
        plain = (tallied and (in_the_fall or unmarking)) or (in_the_fall and not alone)
        if plain or tallied or in_the_fall or unmarking:
            return Winter(before[0].date, winter[-1].date, plain)
    if winter and (wait < 2 * _A_BREAK or (wait <= _LONGEST_WAIT and len(before) == len(winter) == 1)):
        return Winter(before[0].date, winter[-1].date, False)
    if after[0].carried_over and (tallied or len(before) == len(after) == 1):
        return Winter(before[0].date, after[breaks[0] - 1 if breaks else -1].date, False)
    return None
