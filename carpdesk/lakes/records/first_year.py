"""The year on whose 1 January a stock is taken to stand now."""

import datetime

from carpdesk.findings import Step
from carpdesk.project.dates import decimal_year
from carpdesk.project.snapshot import Snapshot

_SURVEYS = ("biomass", "marks", "fish")
_YEARS_BEYOND_BELIEF = 10


def latest_record(data: Snapshot) -> str:
    """The latest date among the records in view; "" if there is none.

    A date far in the future is a slip, and is passed over unless every survey has one.
    """
    dates = {
        table: set(data.rows(table)["date"].unique()) - {""} for table in (*_SURVEYS, "harvest", "index")
    }
    every, far = set().union(*dates.values()), str(coming_year() + _YEARS_BEYOND_BELIEF)
    first_survey = min((date for table in _SURVEYS for date in dates[table]), default="")
    return max((str(date) for date in every if date < far or first_survey >= far), default="")


def first_year(data: Snapshot, chosen: int | None) -> int:
    """The year ``chosen``; or the year after the lake's latest record, but not before the project's."""
    if chosen:
        return chosen
    latest = "" if data.lake is None else latest_record(data.select(data.lake, None))
    least = int(data.setting("first_year") or 0)
    return max(least, int(latest[:4]) + 1) if latest else least or coming_year()


def is_past(year: float, *, chosen: bool) -> bool:
    """Whether a first year is half gone, and its spring with it, and was not ``chosen`` by the user.

    An example's year counts as chosen, since an example is of its own time.
    """
    return not chosen and year + 0.5 <= decimal_year(datetime.date.today().isoformat())


def coming_year() -> int:
    return datetime.date.today().year + 1


def look_ahead_step() -> Step:
    return Step(f"Look ahead to {coming_year()}", action="coming-year")
