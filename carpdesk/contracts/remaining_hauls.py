"""The odds of a contract of hauls from today's data and the hauls left, and why they have moved."""

import math
from bisect import bisect_left
from dataclasses import replace
from typing import Any

import numpy as np

from carpdesk.contracts.footing import stale_odds
from carpdesk.contracts.ledger import Ledger
from carpdesk.contracts.remaining import Remaining, end_of_day
from carpdesk.lakes.plans import wording
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.haul_plan import HaulPlan
from carpdesk.lakes.plans.haul_quota import HaulOutlook, haul_outlook
from carpdesk.progress import Progress
from carpdesk.project.dates import in_words
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, MASS, amount
from carpdesk.reports.chances import a_chance, chance_in_words
from carpdesk.reports.report import Column, Table

_NOTICED_CHANCE, _NOTICED_RATIO = 0.02, 1.1
_YEARS = (
    Column("year", "Year", style="year"),
    Column("hauls", "Hauls left", style="count"),
    Column("likely_kg", "Likely catch", MASS, style="count"),
    Column("chance_if_waived", "Chance if these and all later ones are waived", style="percent"),
)
_ODDS = (
    Column("chance_drawn_up", "As drawn up", style="percent"),
    Column("chance", "Now", style="percent"),
    Column("chance_if_waived", "If the rest are waived", style="percent"),
    Column("hauls_left", "Hauls left", style="count"),
    Column("hauls_needed", "Hauls that give the chance wanted", style="count"),
    Column("expected_kg_ha", "Biomass expected by now", DENSITY),
    Column("biomass_kg_ha", "Biomass now", DENSITY),
)


def remaining_hauls(data: Snapshot, book: Ledger, plan: HaulPlan, progress: Progress) -> Remaining:
    contract, quota, as_of = book.contract, book.contract.quota, book.as_of
    if as_of >= min(contract.end_date, f"{quota.years[-1]}-12-31"):
        return Remaining("")
    start, settings = end_of_day(contract, as_of), replace(plan.settings, first_year=quota.first_year)
    found = haul_outlook(data.select(quota.lake, quota.species), settings, progress, start=start)
    futures, stock, target = found.crews.futures, found.outlook.stock, settings.target
    due = [one for one in book.due if one.year >= math.floor(start)]
    is_open = [as_of < f"{one.year}-12-31" for one in due]
    left = [
        max(0, one.hauls - book.made[one.year]) if still else 0
        for one, still in zip(due, is_open, strict=True)
    ]
    kept = [futures.chances([*left[:at], *[0] * (len(left) - at)], target)[-1] for at in range(len(left) + 1)]
    odds = {
        "chance_drawn_up": quota.chance,
        "chance": kept[-1],
        "chance_if_waived": kept[0],
        "hauls_left": sum(left),
        "hauls_needed": _needed(found, is_open, [book.made[one.year] for one in due]),
        "expected_kg_ha": float(np.interp(start, quota.with_quota.times, quota.with_quota.point)),
        "biomass_kg_ha": stock.b0,
    }
    rows = (
        {"year": one.year, "hauls": hauls, "chance_if_waived": chance}
        | {"likely_kg": form_of(quota).shown_kg(float(np.median(year.landed)))}
        for one, hauls, year, chance, still in zip(due, left, futures.fish(left), kept, is_open, strict=False)
        if still
    )
    basis = f"From a projected {amount(stock.b0, DENSITY)} after {in_words(as_of)}. {stock.source}"
    return Remaining(
        _in_words(book, plan, odds, _reasons(data, book, plan, found, odds)),
        Table("remaining", "Hauls left", _YEARS, rows, basis),
        (*found.crews.findings, *stock.warnings),
        stock.notes,
        Table("odds", "Odds", _ODDS, [odds]),
    )


def _needed(found: HaulOutlook, is_open: list[bool], made: list[int]) -> int | None:
    """The fewest more that give the chance, with each open year brought up to one number."""
    settings = found.settings

    def more(yearly: int) -> list[int]:
        return [max(0, yearly - done) if still else 0 for done, still in zip(made, is_open, strict=True)]

    yearly = bisect_left(
        range(settings.most_hauls + 1),
        settings.confidence or 0.5,
        key=lambda count: found.crews.futures.chances(more(count), settings.target)[-1],
    )
    return sum(more(yearly)) if yearly <= settings.most_hauls else None


def _differs(one: float, other: float) -> bool:
    return max(one, other) > _NOTICED_RATIO * min(one, other)


def _reasons(
    data: Snapshot, book: Ledger, plan: HaulPlan, found: HaulOutlook, odds: dict[str, Any]
) -> list[str]:
    """What has changed, leaving out what would have moved the odds the other way."""
    contract, quota, noun, reasons = book.contract, book.contract.quota, book.contract.noun, []
    is_up = odds["chance"] > quota.chance
    lost = contract.hauls * len(quota.years) - sum(book.made.values()) - odds["hauls_left"]
    if lost and (lost < 0) == is_up:
        how = "missed or waived" if lost > 0 else "made beyond the contract"
        reasons.append(f"{counted(abs(lost), noun)} {'was' if abs(lost) == 1 else 'were'} {how}")
    surveys = [
        o for o in found.outlook.stock.observations if o.kind == "biomass" and o.time >= quota.first_year
    ]
    if surveys:
        reasons.append(
            f"the survey of {in_words(surveys[-1].date)} found {amount(surveys[-1].value, DENSITY)}"
        )
    if stale_odds(data, contract):
        reasons.append("earlier records have changed")
    then, now = (
        min(-math.expm1(-each.shares[1]), 0.99) for each in (plan.catchability, found.crews.catchability)
    )
    if _differs(then, now) and (now > then) == is_up:
        reasons.append(f"a {noun} now seems to take {100 * now:.2g}% of the stock, not {100 * then:.2g}%")
    expected, held = odds["expected_kg_ha"], odds["biomass_kg_ha"]
    if _differs(expected, held) and (held < expected) == is_up:
        reasons.append(
            f"the lake holds about {amount(held, DENSITY, 2)}, where the plan expected"
            f" {amount(expected, DENSITY, 2, bare=True)} by now"
        )
    return reasons or ["less is left to chance, with part of the contract over"]


def _in_words(book: Ledger, plan: HaulPlan, odds: dict[str, Any], reasons: list[str]) -> str:
    quota, noun, wanted = book.contract.quota, book.contract.noun, plan.settings.confidence or 0.5
    chance, left, needed = odds["chance"], odds["hauls_left"], odds["hauls_needed"]
    told = (
        f"With {f'the {counted(left, noun)}' if left else f'no {noun}s'} left, there is {a_chance(chance)} of"
        f" ending {quota.years[-1]} under {wording.target(quota)}."
    )
    if abs(chance - quota.chance) >= _NOTICED_CHANCE:
        way = "up" if chance > quota.chance else "down"
        told += f" That is {way} from {chance_in_words(quota.chance)}: {'; '.join(reasons)}."
    if left:
        told += f" Waiving the rest would leave {chance_in_words(odds['chance_if_waived'])}."
    if needed is None:
        return f"{told} Not even {plan.settings.most_hauls} a year now give {wanted:.0%}."
    if abs(chance - wanted) >= _NOTICED_CHANCE and needed and needed != left:
        enough = (
            f"{needed} of them would give" if needed < left else f"It would take {needed}, not {left}, for"
        )
        told += f" {enough} {wanted:.0%}."
    return told
