"""Finding a lake's own electrofishing catch rate, in its samples or its CPUE index."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from carpdesk.lakes.estimates import catch_rates as _catch_rates
from carpdesk.project.names import name_key
from carpdesk.project.snapshot import Snapshot

SEASON = (8, 9, 10)
"""The months of the Iowa samples."""
_ELECTROFISHING = re.compile(r"electr|shock|boat|\bef\b|e-?fish|unnamed gear")
_HOURLY = re.compile(r"hour|\bhrs?\b|/ ?h\b|\bc?ph\b")
_OTHER_INDEX = re.compile(
    r"\b(?:kg|lbs?|pounds?|weight|min|minute|trawl|seine|haul|trap|night|km|mile)|net\b|fyke"
)


@dataclass(frozen=True)
class CatchRate:
    """``mean_weight_kg`` is NaN if unknown. ``assumed`` means that nothing says it is in fish per hour."""

    date: str
    fish_per_hour: float
    mean_weight_kg: float
    source: str
    in_season: bool = True
    assumed: bool = False


def catch_rates(
    data: Snapshot, gear: str | None = None, months: tuple[int, ...] = SEASON
) -> dict[int, CatchRate]:
    """By year, for the stock in view. An entered row comes before samples, and ``months`` before others."""
    found = dict(_sampled(data, gear, ())) | (dict(_sampled(data, gear, months)) if months else {})
    return dict(sorted((found | dict(_entered(data, gear, months))).items()))


def _sampled(data: Snapshot, gear: str | None, months: tuple[int, ...]) -> Iterator[tuple[int, CatchRate]]:
    if not data.stocks(("fish",)):
        return
    for group, survey in _catch_rates.surveys(data, _catch_rates.Settings(gear=gear, months=months)).items():
        hourly = [
            r for r in survey.rates if r.unit == "h" and (gear or _ELECTROFISHING.search(r.gear.casefold()))
        ]
        if group.year and hourly:
            rates = max(hourly, key=lambda rates: rates.effort.sum())
            fish, source = float(rates.fish @ rates.effort), f"{len(rates.dates):,} {rates.gear} samples"
            weight_kg = float(rates.kg @ rates.effort) / fish if fish else math.nan
            in_season = bool(months) or len(rates.date) == len("2019")
            yield group.year, CatchRate(rates.date, float(rates.fish.mean()), weight_kg, source, in_season)


def _entered(data: Snapshot, gear: str | None, months: tuple[int, ...]) -> Iterator[tuple[int, CatchRate]]:
    rows = data.rows("index")
    rows = rows[(rows["value"] >= 0) & (rows["date"] != "")].sort_values("date")
    names = {name: name.casefold().replace("_", " ") for name in rows["series"].unique()}
    usable = [
        name
        for name, words in names.items()
        if (name_key(gear) in name_key(name) if gear else not _OTHER_INDEX.search(words))
    ]
    # The series that says the most for itself comes last, and so prevails.
    evidence = {n: sum(bool(p.search(names[n])) for p in (_HOURLY, _ELECTROFISHING)) for n in usable}
    for name in sorted(usable, key=evidence.__getitem__):
        series = rows[rows["series"] == name]
        for year, of_year in series.groupby(series["date"].str[:4]):
            timely = of_year["date"].str[5:7].isin(["", *(f"{month:02}" for month in months)])
            chosen = of_year[timely] if timely.any() and months else of_year
            weights = chosen["mean_weight_kg"].where(chosen["mean_weight_kg"] > 0)
            rate = CatchRate(
                chosen["date"].iloc[(len(chosen) - 1) // 2],
                float(np.mean(chosen["value"])),
                float(weights.mean()),
                f'the CPUE index "{name}"' if name else "the CPUE index",
                bool(timely.any()),
                not (gear or _HOURLY.search(names[name])),
            )
            yield int(str(year)), rate
