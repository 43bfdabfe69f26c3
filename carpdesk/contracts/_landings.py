"""The hauls that count towards a contract."""

import math

import pandas as pd

from carpdesk.contracts._closed_season import read_closed_season
from carpdesk.contracts.contract import Contract
from carpdesk.contracts.history import Haul, Season
from carpdesk.findings import About, Finding, Step, Weight
from carpdesk.importing.comparing.hauls import same_contractor
from carpdesk.lakes.observations.chain_findings import repeated_hauls
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.records.doubles import unjudged_doubles
from carpdesk.lakes.records.haul_counts import SEINE, gear_key, haul_counts
from carpdesk.project.chains.hauls import find_repeats
from carpdesk.project.dates import day_at, decimal_year, in_words
from carpdesk.project.hints import hint
from carpdesk.project.lake_names import FORMER_NAMES
from carpdesk.project.names import name_key
from carpdesk.project.phrases import counted, joined
from carpdesk.project.places import to_page, to_table
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MASS, WHOLE, amount


def season_of(contract: Contract, day: str) -> Season:
    """Spring is January to June. Days before or after the quota's years go to its first or last season."""
    years = contract.quota.years
    year, fall = max((years[0], False), min((int(day[:4]), day[5:7] >= "07"), (years[-1], True)))
    return year, "fall" if fall else "spring"


def harvest_under(data: Snapshot, contract: Contract) -> pd.DataFrame:
    """A chain's contract keeps its lakes, whatever has since become of the chain."""
    lake, species, renamed = contract.quota.lake, contract.quota.species, data.setting(FORMER_NAMES) or {}
    lakes = {name if name in data.lake_names() else renamed.get(name, name) for name in contract.lakes}
    if not lakes or lakes == set(data.lakes_in(lake)):
        return data.select(lake, species).rows("harvest")
    rows = data.table("harvest")
    rows = rows[rows["species"] == species]
    theirs = rows[rows["lake"].isin(lakes - {lake})]
    own, repeats, _ = find_repeats(rows[rows["lake"] == lake], theirs)
    return pd.concat([own, theirs.drop(index=repeats)]).sort_index()


def _was_theirs(contract: Contract, day: str, contractor: str) -> bool:
    """Whether the day's period was closed under that contractor, and so counts the haul."""
    closing = contract.closing(contract.period_of(season_of(contract, day)[0]))
    return closing is not None and same_contractor(contractor, closing.terms["contractor"], misspelt=False)


def counted_hauls(data: Snapshot, contract: Contract, as_of: str) -> tuple[list[Haul], list[Finding]]:
    """The contractor's hauls from the first day to ``as_of``, in order, and warnings about any in doubt."""
    rows = harvest_under(data, contract)
    ours = name_key(contract.terms.contractor)
    hauls, others, spellings = [], set(), set()
    doubts = dict.fromkeys(
        ("others", "outside", "vague", "undated", "totals", "gear", "spelled", "no-gear"), 0.0
    )
    unweighed, last_day, plan = 0, min(contract.end_date, as_of), form_of(contract.quota).effort
    columns = (rows[name] for name in ("date", "weight_kg", "contractor", "gear", "also_in"))
    for row, date, weight_kg, contractor, gear, also_in, count in zip(
        rows.index, *columns, haul_counts(rows), strict=True
    ):
        # An empty haul is work done, where it is hauls that are asked for.
        if not (weight_kg > 0 or (weight_kg == 0 and contract.hauls)):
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
            # Of a haul in two files, the import may have kept the misspelt name.
            if not same_contractor(contractor, contract.terms.contractor, misspelt=bool(also_in)):
                if not _was_theirs(contract, day, contractor):
                    doubts["others"] += weight_kg
                    others.add(contractor)
                continue
            doubts["spelled"] += weight_kg
            spellings.add(contractor)
        doubts["vague"] += weight_kg * (date != day)
        if plan:
            if gear and gear_key(gear) != gear_key(plan.settings.gear or ""):
                count, doubts["gear"] = 0, doubts["gear"] + weight_kg
            elif math.isnan(count):
                doubts["totals"] += weight_kg
            doubts["no-gear"] += weight_kg * (not gear and gear_key(plan.settings.gear or "") != SEINE)
        count = 1 if math.isnan(count) else int(count)
        hauls.append(Haul(day, weight_kg, season_of(contract, day), count=count, date=date, row=int(row)))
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
        "spelled": (
            f"landed by {', '.join(sorted(spellings))} is counted as {contract.terms.contractor}'s.",
            "If that is another crew, give its full name under Data › Harvest.",
        ),
        "no-gear": (
            f"names no gear. It is counted as {contract.noun}s here, but the odds take it for a seine's.",
            "Fill in the gear under Data › Harvest.",
        ),
        "vague": (
            "has only a month or a year, and is counted at the middle of it.",
            "If it totals hauls that are listed too, delete it under Data › Harvest.",
        ),
        "totals": (
            f"is in rows that total several {contract.noun}s, and each row counts as one.",
            'Give their number under "Hauls" in Data › Harvest.',
        ),
        "gear": (f"was landed with other gear. Its weight counts, but not as {contract.noun}s.", ""),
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


def in_closed_season(contract: Contract, hauls: list[Haul]) -> list[Haul]:
    """Those dated in it, whatever has been ruled. A row dated by its year alone cannot be placed."""
    season = read_closed_season(contract.terms.closed_season)
    return [haul for haul in hauls if season and len(haul.date) > len("2027") and season.covers(haul.day)]


def season_warnings(contract: Contract, barred: list[Haul]) -> list[Finding]:
    words = contract.terms.closed_season.strip()
    if words and name_key(words) not in ("none", "no") and read_closed_season(words) is None:
        told = f'The days of the closed season, "{words}", cannot be read, so no haul is checked against it.'
        return [Finding("closed-season-unread", told, advice='Word it like "15 May to 15 September".')]
    if not (waiting := [haul for haul in barred if haul.day not in contract.history.rulings]):
        return []
    days = joined(list(dict.fromkeys(in_words(haul.day) for haul in waiting)))
    weight = amount(sum(haul.weight_kg for haul in waiting), MASS, WHOLE)
    return [
        Finding(
            "closed-season",
            f"{weight} was landed in the closed season, on {days}.",
            "It is left out until you say whether it counts.",
            advice=f'Press "Does it count?"{hint("carpdesk contract rule")}.',
            deciding=True,
            about=About("harvest", tuple(haul.row for haul in waiting if haul.row is not None)),
            steps=[Step("Does it count?", analysis="settlement", action="rule")],
        )
    ]


def doubles_warning(data: Snapshot, contract: Contract, hauls: list[Haul]) -> Finding | None:
    """Where a haul that counts may be on record twice."""
    view, ours = data.select(contract.quota.lake, contract.quota.species), {haul.row for haul in hauls}
    for finding in repeated_hauls(view):
        if finding.bars_signing and finding.about and ours & set(finding.about.ids):
            return finding.but(kind="double-haul")
    if not (pairs := [pair for pair in unjudged_doubles(view.recorded("harvest")) if ours & set(pair)]):
        return None
    return Finding(
        "double-haul",
        f"{counted(len(pairs), 'haul')} may be on record twice, so nothing can be settled.",
        advice="Judge them in Suspect records.",
        weight=Weight.BARS_SIGNING,
        about=About("harvest", tuple(sorted({row for pair in pairs for row in pair}))),
        steps=[to_page("suspects", "Judge the doubles")],
    )
