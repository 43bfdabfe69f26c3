"""Whether a stock is known well enough to sign a contract on."""

import datetime
import math
from typing import Literal

import numpy as np

from carpdesk.findings import Verdict
from carpdesk.lakes.observations.history import PREDICTED
from carpdesk.lakes.plans.options import Settings
from carpdesk.lakes.plans.outlook import Outlook, find_outlook
from carpdesk.lakes.stock import Stock
from carpdesk.progress import Progress, silent
from carpdesk.project.dates import decimal_year
from carpdesk.project.phrases import sentences
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, amount, number
from carpdesk.reports.saved import stored_settings

OLDEST_SURVEY_YEARS = 3
WIDEST_RANGE = 4.0
"""The most that the 90% point may be of the 10% point. A fresh survey with a CV of 50% gives about this."""
TITLES = {"ready": "Ready to sign", "survey": "Survey first", "conflict": "The records conflict"}
_DRAWS = 4000


def lake_verdict(data: Snapshot, progress: Progress = silent) -> Verdict:
    """For the stock in view, as its quota is set. No quota is solved."""
    return outlook_verdict(find_outlook(data, stored_settings(data, "quota", Settings), progress))


def outlook_verdict(outlook: Outlook) -> Verdict:
    return stock_verdict(outlook.stock, start_range(outlook))


def start_range(outlook: Outlook) -> list[float]:
    """The 10%, 50% and 90% points of the starting biomass."""
    stock = outlook.stock
    low, median, high = np.quantile(outlook.drawn.b0, [0.1, 0.5, 0.9]).tolist()
    return [low, median, high] if stock.forecast is None else _forecast_range(stock)


def _forecast_range(stock: Stock) -> list[float]:
    assert stock.forecast is not None
    return [stock.forecast.now.p10, stock.b0, stock.forecast.now.p90]


def stock_verdict(stock: Stock, biomass_range: list[float] | None = None) -> Verdict:
    if stock.conflicts:
        cause, more = sentences(stock.conflicts[0])[0], len(stock.conflicts) - 1
        return _verdict("conflict", cause + f" The warnings name {more} more." * bool(more))
    if biomass_range is None and stock.forecast is not None:
        biomass_range = _forecast_range(stock)
    elif biomass_range is None:
        drawn = stock.draw(_DRAWS, np.random.default_rng(1))[1]
        biomass_range = np.quantile(drawn, [0.1, 0.5, 0.9]).tolist()
    low, _, high = biomass_range
    between = f"{amount(low, DENSITY, 2, bare=True)} to {amount(high, DENSITY, 2)}"
    surveyed = stock.forecast.last_survey.time if stock.forecast else stock.last_observation
    age = None if surveyed is None else stock.start - surveyed
    estimates = [seen for seen in stock.observations if seen.kind == "biomass"]
    predicted = bool(estimates) and all(seen.source == PREDICTED for seen in estimates)
    if stock.forecast.rough if stock.forecast else predicted:
        return _verdict("survey", f"The biomass has only been roughly gauged, and could be {between}.")
    if age is not None and age > OLDEST_SURVEY_YEARS:
        return _verdict(
            "survey",
            f"The last survey will be {number(age, 2)} years old when the contract starts, and the lake could"
            f" hold {between} by then.",
        )
    age_today = decimal_year(datetime.date.today().isoformat()) - (surveyed or math.inf)
    if stock.outdated and age_today > OLDEST_SURVEY_YEARS:
        past = f"these figures are for {math.floor(stock.start)}, which is past"
        return _verdict("survey", f"The last survey is {number(age_today, 2)} years old, and {past}.")
    if high > WIDEST_RANGE * low:
        return _verdict("survey", f"The lake could hold {between}, which is too wide a range to sign on.")
    if surveyed is None:
        return _verdict("ready", "It rests on the typed biomass, which is not checked against any survey.")
    return _verdict(
        "ready",
        f"The last survey was in {math.floor(surveyed)}, no record conflicts with it, and the lake starts"
        f" {math.floor(stock.start)} with {between}.",
    )


def _verdict(status: Literal["ready", "survey", "conflict"], text: str) -> Verdict:
    return Verdict(status, TITLES[status], text)
