"""What may be wrong with a stock's record of hauls: their order against the surveys, and those missing."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from carpdesk.findings import About, Finding, Step, Weight
from carpdesk.lakes.observations import history
from carpdesk.lakes.observations._computed import long_studies
from carpdesk.lakes.observations.history import Harvests, Observation
from carpdesk.lakes.records.fish import fish_records
from carpdesk.project.dates import decimal_year, in_words
from carpdesk.project.hints import hint
from carpdesk.project.near_names import similar_lakes
from carpdesk.project.phrases import counted, joined
from carpdesk.project.places import to_page, to_table
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MASS, amount
from carpdesk.reports.settings import setting

ORDER_LABEL = "Harvest in a survey's year"
ORDER_STEPS = (
    Step("The harvest came first", settings={"harvest_order": "before"}),
    Step("The survey came first", settings={"harvest_order": "after"}),
)

UNKNOWN_ORDER = "unknown-order"
_DAY = 1 / 366
_SAME_HAUL_YEARS = 45 * _DAY
"""Tags are often handed in, and dated, some weeks from their haul."""
_FEWEST_TAGS = 5


def order_setting(**options: Any) -> str | None:
    help = (
        "A harvest dated only by its year or month may have come before or after a survey made in that time. "
        "Say which, or give the harvest its date."
    )
    choices = {"before": "Came before the survey", "after": "Came after the survey"}
    return setting(None, ORDER_LABEL, help, choices=choices, empty="not known", **options)


def span_of(date: str) -> tuple[float, float]:
    """The times at which a year or a month opens and closes. A day is one moment."""
    if len(date) == len("2019-04-09"):
        return decimal_year(date), decimal_year(date)
    if len(date) == len("2019"):
        return int(date), int(date) + 1
    opens = decimal_year(f"{date}-01")
    return opens, 2 * decimal_year(date) - opens


def ordered_harvests(
    data: Snapshot, surveys: Sequence[Observation], order: str | None, *, halve: bool = False
) -> Harvests:
    """The dated harvests, with each whose year or month holds a survey put in the ``order`` given.

    With no order it stays at the middle of its period; or, with ``halve``, half goes to either side. One that
    a marking study has already allowed for at that middle stays there, or it would not be deducted just once.
    """
    taken = history.harvests(data)
    periods = {date for date in taken.dates if len(date) < len("2019-04-09")}
    within = {date: [o for o in surveys if o.date.startswith(date)] for date in sorted(periods)}
    within = {date: found for date, found in within.items() if found}
    if not within:
        return taken
    data = data.select(*data.one_stock())
    rows, placed = data.rows("harvest"), _placed_by_a_study(data, within)
    within = {date: found for date, found in within.items() if date not in placed}
    by_date = rows.loc[rows["date"].isin(taken.dates), "weight_kg"].clip(lower=0).groupby(rows["date"]).sum()
    hauls: dict[float, float] = {}
    for date, weight_kg in zip(map(str, by_date.index), by_date, strict=True):
        times = [decimal_year(date)]
        if date in within and (order or halve):
            (opens, closes), seen = span_of(date), [o.time for o in within[date]]
            sides = {"before": (opens + min(seen)) / 2, "after": (max(seen) + closes) / 2}
            times = [sides[order]] if order else list(sides.values())
        for time in times:
            hauls[time] = hauls.get(time, 0.0) + weight_kg / len(times)
    warnings = taken.warnings
    unsettled = [date for date, found in within.items() if any(o.kind == "biomass" for o in found)]
    if unsettled and order is None:
        warnings = (_unknown_order(unsettled, by_date[unsettled].sum(), within, halve), *warnings)
    if placed:
        told = (
            f"The {amount(by_date[placed].sum(), MASS)} harvested in {joined([*map(in_words, placed)])} is "
            f"taken to have come midway through that time, during the marking study."
        )
        advice = "The estimate depends on its day, so enter that under Data › Harvest."
        about, steps = About("harvest", date=placed[-1]), [to_table("harvest")]
        warnings = (
            Finding(UNKNOWN_ORDER, told, advice=advice, deciding=True, about=about, steps=steps),
            *warnings,
        )
    times_in_order = sorted(hauls)
    return Harvests(
        np.array(times_in_order), np.array([hauls[t] for t in times_in_order]), warnings, taken.dates
    )


def _placed_by_a_study(data: Snapshot, within: dict[str, list[Observation]]) -> list[str]:
    marked = [date for date, found in within.items() if any(o.source == "mark–recapture" for o in found)]
    spans = long_studies(data) if marked else []
    return [date for date in marked if any(first < decimal_year(date) <= last for first, last in spans)]


def _unknown_order(
    dates: list[str], weight_kg: float, within: dict[str, list[Observation]], halve: bool
) -> Finding:
    earlier = {decimal_year(date) <= o.time for date in dates for o in within[date] if o.kind == "biomass"}
    placed = "It is taken to have come before, so it is not deducted" if all(earlier) else "It stands midway"
    when = joined([in_words(date) for date in dates]) if len(dates) < 4 else f"{dates[0][:4]}–{dates[-1][:4]}"
    return Finding(
        UNKNOWN_ORDER,
        f"It is not known whether the {amount(weight_kg, MASS)} harvested in {when} came before or after the "
        "survey.",
        f"{'Half is put on each side' if halve else placed}.",
        advice=(
            f'Settle the order under "{ORDER_LABEL}"{hint("--set harvest_order=before or after")}, or'
            " date the harvest."
        ),
        deciding=True,
        about=About("harvest", date=dates[-1]),
        steps=ORDER_STEPS,
    )


def order_steps(warnings: Iterable[str]) -> tuple[Step, ...]:
    """The buttons that settle the order, if one of the warnings asks for it."""
    return ORDER_STEPS if any(Finding.of(warning).steps == ORDER_STEPS for warning in warnings) else ()


def harvest_elsewhere(data: Snapshot) -> list[Finding]:
    """Surveys of "Silver" and hauls from "Silver Lake (Dickinson)" would otherwise never meet."""
    if data.lake is None or data.row_count("harvest", data.lake):
        return []
    fished = [lake for lake, _ in data.select(None, data.species).stocks(["harvest"])]
    similar = similar_lakes(data.lake, fished)
    told = (
        f"{data.lake} has no harvest on record, but there is harvest under {' and '.join(similar)}, which is"
        " not counted."
    )
    advice = "If it is the same lake, merge the names under Data › Overview of lakes."
    steps = [to_page("overview", "Overview of lakes")]
    found = Finding("harvest-elsewhere", told, advice=advice, weight=Weight.BARS_SIGNING, steps=steps)
    return [found] if similar else []


def missing_harvest(data: Snapshot, since: float, until: float) -> list[Finding]:
    """A warning of tags that commercial hauls returned between two times, with no such haul on record."""
    if data.lake is None or not data.row_count("fish", data.lake):
        return []
    rows = data.select(data.lake, None).rows("fish")
    if not (rows["removed"] > 0).any():
        return []
    fish = fish_records(data)
    taker = fish["removed_by"].str.casefold()
    commercial = fish["removed"] & ((taker == "commercial") | ((taker == "") & fish["is_return"]))
    returns = fish[commercial & (fish["tag"] != "") & (fish["date"] != "")].drop_duplicates("tag")["date"]
    taken = history.harvests(data)

    def has_haul(date: str) -> bool:
        return any(date.startswith(haul) or haul.startswith(date) for haul in set(taken.dates)) or bool(
            (np.abs(taken.times - decimal_year(date)) <= _SAME_HAUL_YEARS).any()
        )

    days = [
        date for date in sorted(set(returns)) if since < decimal_year(date) < until and not has_haul(date)
    ]
    tags = int(returns.isin(days).sum())
    if tags < _FEWEST_TAGS:
        return []
    months = list(dict.fromkeys(in_words(date[:7]) for date in (days[0], days[-1])))
    when = f"from {months[0]} to {months[1]}" if months[1:] else f"in {months[0]}"
    return [
        Finding(
            "missing-harvest",
            f"Harvest is missing: commercial hauls returned {counted(tags, 'tag')} {when}, but no haul is on "
            "record then.",
            advice="Add the hauls under Data › Harvest, or what they took is not deducted.",
            weight=Weight.BARS_SIGNING,
            about=About("fish", date=days[0]),
            steps=[to_table("harvest")],
        )
    ]
