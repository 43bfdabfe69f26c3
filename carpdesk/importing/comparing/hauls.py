"""When two harvest rows from different sources are one haul, and the one row that they then make.

Neither answer depends on which row came first, so logs can be imported in any order.
"""

import datetime
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from carpdesk.importing.comparing.naming import key_for
from carpdesk.project.dates import in_words
from carpdesk.project.near_names import are_near
from carpdesk.project.schema import TABLES, Value
from carpdesk.project.units import KG_PER_LB, MASS, WHOLE, amount

Haul = Mapping[str, Any]
"""A harvest row with its source, by column. No value is "" or None."""

TYPED = "Typed in"
_SOURCE = re.compile(rf"(?:{TYPED}|(.+?), row \d+ \[([0-9a-f]{{12}})\])(?:; |$)", re.DOTALL)
_MOST_ROUNDING = 0.005
"""5,400 lb may round to 5,000, but nobody should be paid on that without being asked."""
_NEAR_DAYS = 2
"""A catch may be weighed a day or two after it is netted."""
_OF_ANY_FIRM = {"inc", "llc", "ltd", "co", "company", "corp", "and", "son", "sons", "bros", "brothers", "the"}
_OF_THE_TRADE = {"fish", "fishing", "fishery", "fisheries", "commercial", "seining", "crew"}
_BOOKKEEPING = ("also_in", "separate")


class Pair(NamedTuple):
    """Two hauls, by their keys. Unless it is ``certain`` that they are one, only the user can say."""

    one: int
    other: int
    certain: bool


def described(haul: Haul) -> str:
    weight = "no weight" if haul["weight_kg"] is None else amount(haul["weight_kg"], MASS, WHOLE)
    by = f" by {haul['contractor']}" if haul.get("contractor") else ""
    return f"{weight} on {in_words(haul['date'])}{by}"


def short_key(source_key: str) -> str:
    """Some of each half of a row's key."""
    return source_key[:6] + source_key[-6:]


def other_keys(also_in: str) -> list[str]:
    """The ``short_key`` of the haul in each of its other files."""
    return [key for _, key in _SOURCE.findall(also_in) if key]


def sources_of(haul: Haul) -> set[str]:
    """The files that hold a haul. Typed rows are the source ""."""
    return {haul["source_file"], *(file for file, _ in _SOURCE.findall(haul.get("also_in") or ""))}


def with_source(kept: Haul, other: Haul) -> str:
    """The ``also_in`` of a row that stands for another too."""
    own = TYPED
    if other["source_file"]:
        key = short_key(other["source_key"])
        own = f"{other['source_file']}, row {other['source_row'] or 0:.0f} [{key:0>12}]"
    listed = [
        m[0].removesuffix("; ") for haul in (kept, other) for m in _SOURCE.finditer(haul.get("also_in") or "")
    ]
    return "; ".join(sorted({own, *listed}))


@lru_cache(maxsize=4096)
def _fineness(kg: float) -> tuple[float, float]:
    """The whole unit that a weight was written in, and the place of its last digit but zeros, both in kg."""
    for unit in (1.0, KG_PER_LB, 0.1, KG_PER_LB / 10):
        whole = round(kg / unit)
        if math.isclose(kg / unit, whole, rel_tol=1e-10):
            return unit, unit * 10 ** (len(str(whole)) - len(str(whole).rstrip("0")))
    return 0.0, 0.0


def _same_weight(one: float | None, other: float | None) -> bool:
    """Whether one is the other rounded, in pounds or in kilograms."""
    if not one or not other:
        return one == other
    unit, place = map(max, zip(_fineness(one), _fineness(other), strict=True))
    slack = max(unit / 2, min(place / 2, _MOST_ROUNDING * max(one, other)), 0.005)
    return abs(one - other) <= slack + 1e-9


@lru_cache(maxsize=4096)
def same_contractor(one: str, other: str, misspelt: bool = True) -> bool:
    """Whether one name is blank, or is the other shortened or, if that is allowed, ``misspelt``."""
    names = (re.findall(r"[^\W_]+", re.sub(r"['’]s\b", "", name.casefold())) for name in (one, other))
    ours, theirs = ([w for w in words if w not in _OF_ANY_FIRM | _OF_THE_TRADE] or words for words in names)

    def within(short: list[str], full: list[str]) -> bool:
        return all(word in full or (len(word) == 1 and any(w[0] == word for w in full)) for word in short)

    if within(ours, theirs) or within(theirs, ours):
        return True
    first, second = sorted((" ".join(ours), " ".join(theirs)))
    return misspelt and are_near("contractor", first, second)


def _likeness(one: Haul, other: Haul) -> tuple[bool, bool, bool, float] | None:
    """Whether two hauls are in doubt, then how they differ, for sorting. None if they are surely two."""
    kgs, gears = (one["weight_kg"], other["weight_kg"]), {h.get("gear") or "" for h in (one, other)} - {""}
    weight, day = _same_weight(*kgs), one["date"] == other["date"]
    crew = same_contractor(one.get("contractor") or "", other.get("contractor") or "")
    gear = len(set(map(key_for("gear"), gears))) < 2
    # Any two empty hauls weigh the same.
    telling = weight and any(kgs)
    if not ((crew or telling) if day else (crew and gear and telling)):
        return None
    certain = day and crew and (telling or (weight and gear))
    return not certain, not weight, not day, abs((kgs[0] or 0) - (kgs[1] or 0))


@lru_cache(maxsize=4096)
def _near_dates(date: str) -> list[str]:
    """With the month and the year that hold it. A date and a dash stands for every date within it."""
    if len(date) < len("2019-04-09"):
        return [date, f"{date}-", *_wider(date)]
    day = datetime.date.fromisoformat(date)
    near = (str(day + datetime.timedelta(days)) for days in range(-_NEAR_DAYS, _NEAR_DAYS + 1))
    return [*near, *_wider(date)]


def _wider(date: str) -> list[str]:
    return [date[:length] for length in (len("2019"), len("2019-04")) if length < len(date)]


def alike(ours: Mapping[int, Haul], theirs: Mapping[int, Haul]) -> Iterator[Pair]:
    """Every two hauls that could be one, the likeliest first. Each needs its lake, species and date."""
    days = defaultdict(list)
    for key, haul in theirs.items():
        if haul["lake"] and haul["species"] and haul["date"]:
            for date in (haul["date"], *(f"{wider}-" for wider in _wider(haul["date"]))):
                days[haul["lake"], haul["species"], date].append(key)
    found = [
        (likeness, key, other)
        for key, haul in ours.items()
        for date in _near_dates(haul["date"])
        for other in days.get((haul["lake"], haul["species"], date), ())
        if (likeness := _likeness(haul, theirs[other]))
    ]
    return (Pair(key, other, not likeness[0]) for likeness, key, other in sorted(found))


def paired(ours: Mapping[int, Haul], theirs: Mapping[int, Haul]) -> list[Pair]:
    """Each haul with at most one of the other source, since two equal hauls in one file are two hauls."""
    pairs: dict[int, Pair] = {}
    taken = set()
    for pair in alike(ours, theirs):
        if pair.one not in pairs and pair.other not in taken:
            pairs[pair.one] = pair
            taken.add(pair.other)
    return list(pairs.values())


def merged(kept: Haul, other: Haul, preferred: Haul | None = None) -> dict[str, Value]:
    """What changes in a row that stands for another too.

    Where they differ it takes the values of the one ``preferred``, or else the finer weight and fuller name.
    """
    changes: dict[str, Value] = {"also_in": with_source(kept, other)}
    for name in (name for name in TABLES["harvest"].columns if name not in _BOOKKEEPING):
        given = [haul[name] for haul in (kept, other) if haul.get(name) not in ("", None)]
        if not given:
            continue
        if name == "notes":
            parts = {part for notes in given for part in notes.split("; ")}
            value = given[0] if len(set(given)) == 1 else "; ".join(sorted(parts))
        elif preferred and preferred.get(name) not in ("", None):
            value = preferred[name]
        elif name == "weight_kg":
            value = min(given, key=lambda kg: (_fineness(kg), kg))
        else:
            value = max(given, key=lambda it: (len(str(it)), it))
        if value != kept.get(name):
            changes[name] = value
    return changes
