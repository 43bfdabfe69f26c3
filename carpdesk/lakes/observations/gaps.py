"""What the models pass over or guess at, and must be settled before a stock's latest survey is relied on."""

from collections.abc import Sequence

from carpdesk.findings import Deciding
from carpdesk.lakes.observations.hauls import doubts_the_order
from carpdesk.lakes.observations.history import Observation
from carpdesk.project.dates import decimal_year, in_words
from carpdesk.project.snapshot import Snapshot

_SHARE_THAT_MATTERS = 0.1
"""Of the estimate. The order of a smaller harvest moves the stock by less than any survey's error."""


def unsettled(
    data: Snapshot, used: Sequence[Observation], start: float, warnings: Sequence[str]
) -> tuple[str, ...]:
    """For the one stock in view, whose model ``used`` these observations and gave these ``warnings``."""
    latest = max((o for o in used if o.kind == "biomass"), key=lambda o: o.time, default=None)
    if latest is None:
        return ()
    return (*_empty_surveys(data, latest.time, start), *_unknown_order(data, latest, warnings))


def _empty_surveys(data: Snapshot, since: float, until: float) -> list[str]:
    """A lognormal model cannot use a zero, so after a fish kill it would go on as if the fish were there."""

    def recent(date: str) -> bool:
        return bool(date) and since < decimal_year(date) <= until

    biomass, index = data.rows("biomass"), data.rows("index").dropna(subset="value").sort_values("date")
    dates = sorted(filter(recent, biomass.loc[biomass["biomass_kg_ha"] == 0, "date"]))
    found = [f"estimate of {in_words(date)}" for date in dates[-1:]]
    for _, rows in index[index["date"].map(decimal_year).astype(float) <= until].groupby("series"):
        date, value = rows.iloc[-1][["date", "value"]]
        if value == 0 and recent(date) and rows["value"].any():
            found.append(f"CPUE of {in_words(date)}")
    return [
        Deciding(
            f"The {what} is zero, which the models cannot use, so they go by the surveys before it. After a "
            "fish kill, enter a small biomass for that day, leave out the earlier surveys and choose "
            '"Recovering". If the zero means no data, delete it.'
        )
        for what in found[:1]
    ]


def _unknown_order(data: Snapshot, latest: Observation, warnings: Sequence[str]) -> list[str]:
    """The warning that a harvest may have come before or after the survey, if that matters to the latest."""
    told = list(filter(doubts_the_order, warnings))
    if not told:
        return []
    hauls = data.rows("harvest")
    periods = {latest.date[:length] for length in (len("2019"), len("2019-04"))}
    weight_kg = hauls.loc[hauls["date"].isin(periods), "weight_kg"].sum()
    stock_kg = latest.value * data.require_area_ha(data.lake or "")
    return told[:1] if weight_kg > _SHARE_THAT_MATTERS * stock_kg else []
