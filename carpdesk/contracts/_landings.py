"""The hauls that count towards a contract."""

import math
from dataclasses import dataclass

from carpdesk.contracts.contract import Contract
from carpdesk.findings import About, Finding
from carpdesk.project.dates import day_at, decimal_year
from carpdesk.project.names import name_key
from carpdesk.project.phrases import counted
from carpdesk.project.places import to_table
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MASS, WHOLE, amount

Season = tuple[int, str]


@dataclass(frozen=True)
class Haul:
    day: str
    weight_kg: float
    season: Season


def season_of(contract: Contract, day: str) -> Season:
    """Spring is January to June. Days before or after the quota's years go to its first or last season."""
    years = contract.quota.years
    year, fall = max((years[0], False), min((int(day[:4]), day[5:7] >= "07"), (years[-1], True)))
    return year, "fall" if fall else "spring"


def counted_hauls(data: Snapshot, contract: Contract, as_of: str) -> tuple[list[Haul], list[Finding]]:
    """The contractor's hauls from the first day to ``as_of``, in order, and warnings about any in doubt."""
    rows = data.select(contract.quota.lake, contract.quota.species).rows("harvest")
    ours = name_key(contract.terms.contractor)
    hauls, others = [], set()
    doubts = dict.fromkeys(("others", "outside", "vague", "undated"), 0.0)
    unweighed, last_day = 0, min(contract.end_date, as_of)
    for date, weight_kg, contractor in zip(rows["date"], rows["weight_kg"], rows["contractor"], strict=True):
        if not weight_kg > 0:
            unweighed += math.isnan(weight_kg) and contract.start_date <= date <= last_day
            continue
        if not date:
            doubts["undated"] += weight_kg
            continue
        day = day_at(decimal_year(date)).isoformat()
        if not contract.start_date <= day <= last_day:
            doubts["outside"] += weight_kg * (int(day[:4]) in contract.quota.years and day <= as_of)
            continue
        if ours and contractor and name_key(contractor) != ours:
            doubts["others"] += weight_kg
            others.add(contractor)
            continue
        doubts["vague"] += weight_kg * (date != day)
        hauls.append(Haul(day, weight_kg, season_of(contract, day)))
    texts = {
        "others": (
            f"landed by {', '.join(sorted(others))} does not count, since the contractor is "
            f"{contract.terms.contractor}.",
            "If they are the same, correct the name under Data › Harvest.",
        ),
        "outside": (
            "does not count: it is of the contract's years, but not dated between its first and last day.",
            "",
        ),
        "vague": ("has only a month or a year, and is counted at the middle of it.", ""),
        "undated": (
            "of this lake's harvest has no date and does not count.",
            "Date any that belongs to the contract.",
        ),
    }
    found = {
        name: (f"{amount(kg, MASS, WHOLE)} {texts[name][0]}", texts[name][1])
        for name, kg in doubts.items()
        if kg
    }
    if unweighed:
        told = f"The weight is missing for {counted(unweighed, 'haul')} of the contract's time."
        found["unweighed"] = told, "Enter it under Data › Harvest."
    warnings = [
        Finding(f"hauls-{name}", cause, advice=advice, about=About("harvest"), steps=[to_table("harvest")])
        for name, (cause, advice) in found.items()
    ]
    return sorted(hauls, key=lambda haul: haul.day), warnings
