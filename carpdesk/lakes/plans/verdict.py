"""Whether a contract can be signed. Every page's verdict is worked out here, from the findings."""

import datetime
import math
from collections.abc import Iterable, Sequence

from carpdesk.findings import Finding, Status, Verdict, Weight, ranked
from carpdesk.lakes.stock import Stock
from carpdesk.project.dates import decimal_year
from carpdesk.project.units import DENSITY, amount, number

OLDEST_SURVEY_YEARS = 3
WIDEST_RANGE = 4.5
"""The most that the 90% point may be of the 10% point. A fresh survey with a CV of 50% gives about this."""
TITLES: dict[Status, str] = {
    "ready": "Ready to sign",
    "survey": "Survey first",
    "conflict": "The records conflict",
}
OUT_OF_REACH = Finding(
    "out-of-reach",
    "The target cannot be reached in time.",
    deciding=True,
    heading="Ready to sign, but not for the odds wanted",
)
NO_REMOVAL = Finding(
    "no-removal", "No removal is needed.", deciding=True, heading="Ready: no contract is needed"
)


def stock_verdict(stock: Stock, start_range: Sequence[float], of_the_plan: Iterable[str] = ()) -> Verdict:
    """``start_range`` is the 10%, 50% and 90% points of the stock's biomass.

    Faulty records come first, then the want of a survey, then the faults of a plan, since mending each can
    mend the next.
    """
    between = _between(start_range)
    findings = dict.fromkeys([*stock.warnings, *wants_a_survey(stock, start_range), *ranked(of_the_plan)])
    if barred := barring(findings):
        return barred
    text = "It rests on the typed biomass, which is not checked against any survey."
    if stock.last_observation is not None:
        text = (
            f"The last survey was in {math.floor(stock.last_observation)}, no record conflicts with it, and"
            f" the lake starts {math.floor(stock.start)} with {between}."
        )
    titles = (finding.heading for finding in findings if finding.deciding and finding.heading)
    return Verdict("ready", next(titles, TITLES["ready"]), text)


def barring(findings: Iterable[Finding]) -> Verdict | None:
    """The verdict of the first finding that bars signing; None if none does."""
    bars = [finding for finding in findings if finding.bars_signing]
    if not bars:
        return None
    first = bars[0]
    more = sum(bar.status == first.status for bar in bars[1:])
    text = f"{first.cause} The warnings name {more} more." if more else first.cause
    return Verdict(first.status, first.heading or TITLES[first.status], text)


def _between(start_range: Sequence[float]) -> str:
    return f"{amount(start_range[0], DENSITY, 2, bare=True)} to {amount(start_range[-1], DENSITY, 2)}"


def wants_a_survey(stock: Stock, start_range: Sequence[float]) -> list[Finding]:
    """The verdict alone says this, so it is not among the warnings."""
    (low, _, high), between = start_range, _between(start_range)
    surveyed = math.inf if stock.last_observation is None else stock.last_observation
    age, age_today = stock.start - surveyed, decimal_year(datetime.date.today().isoformat()) - surveyed
    if stock.rough:
        kind, why = "rough-biomass", f"The biomass has only been roughly gauged, and could be {between}."
    elif age > OLDEST_SURVEY_YEARS:
        kind = "old-survey"
        why = (
            f"The last survey will be {number(age, 2)} years old when the contract starts, and the lake could"
            f" hold {between} by then."
        )
    elif stock.outdated and age_today > OLDEST_SURVEY_YEARS:
        past = f"these figures are for {math.floor(stock.start)}, which is past"
        kind, why = "old-survey", f"The last survey is {number(age_today, 2)} years old, and {past}."
    elif high > WIDEST_RANGE * low:
        kind, why = "wide-range", f"The lake could hold {between}, which is too wide a range to sign on."
    else:
        return []
    return [Finding(kind, why, weight=Weight.BARS_SIGNING, status="survey")]
