"""Where one yearly budget should go, and how much water it will bring under the target."""

from typing import Any

import numpy as np

from carpdesk.analyses.budgets._options import Settings
from carpdesk.analyses.budgets.split import Share, Split, split_budget
from carpdesk.analyses.quotas.next_steps import start_next_year
from carpdesk.contracts.costs import money
from carpdesk.findings import Finding, Step, Weight
from carpdesk.lakes.plans.wording import span
from carpdesk.lakes.records.first_year import is_past
from carpdesk.progress import Progress
from carpdesk.project.phrases import counted, joined
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import AREA, MASS, MONEY, amount
from carpdesk.reports.chances import chance_in_words
from carpdesk.reports.figures import Axis, Figure, Line, Points, Rule
from carpdesk.reports.report import Column, Method, Report, Table

__all__ = ["Settings", "run"]

METHOD = Method(
    "Budget",
    "Each lake's chance of ending under its target is found for every number of hauls a year. The hauls are"
    " then chosen, exactly, for the greatest sum of priority × area × chance that the budget allows in its"
    " costliest year. A lake's cost is its hauls, its likely catch and any survey that it needs first.",
)
_MOST_NAMED, _LIKELY, _LITTLE = 4, 0.7, 0.1
_NEARLY, _MUCH_LESS = 0.95, 0.75
_COLUMNS = (
    Column("lake", "Lake"),
    Column("action", "Do"),
    Column("hauls", "Hauls a year", style="count"),
    Column("likely_kg", "Likely first catch", MASS, style="count"),
    Column("cost", "Cost a year", MONEY, style="money", help="In its costliest year, with any survey."),
    Column("chance", "Chance", style="percent", help="Of ending under its target."),
    Column("chance_left_alone", "If left", style="percent"),
    Column("reason", "Why", hidden=True),
    Column("area_ha", "Area", AREA, style="count"),
    Column("total_cost", "Cost, all years", MONEY, style="money"),
    Column("survey", "Survey first", hidden=True),
    Column("place", "Place", hidden=True),
)
_SUMMARY = (
    Column("budget", "Budget", MONEY, style="money"),
    Column("cost", "Spent a year", MONEY, style="money"),
    Column("total_cost", "All years", MONEY, style="money"),
    Column("expected_area_ha", "Expected under target", AREA, style="count"),
    Column("equal_area_ha", "With an equal split", AREA, style="count"),
    Column("idle_area_ha", "With nothing done", AREA, style="count"),
    Column("area_ha", "All water", AREA, style="count"),
)


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    split = split_budget(data, settings, progress)
    found, rows = split.found, [_row(split, share) for share in split.shares]
    rows.sort(key=lambda row: (-row["cost"], -row["area_ha"]))
    summary = {
        "budget": split.budget,
        "cost": split.cost,
        "total_cost": sum(row["total_cost"] for row in rows) + split.elsewhere * len(found.years),
        "expected_area_ha": split.expected_ha,
        "equal_area_ha": split.equal_ha,
        "idle_area_ha": split.idle_ha,
        "area_ha": sum(offer.area_ha for offer in found.offers),
    }
    steps = [Step("Draft the contracts", action="draft")] if any(s.is_new_work for s in split.shares) else []
    warnings = _warnings(split)
    if is_past(found.years[0], chosen=settings.first_year is not None or bool(data.setting("about"))):
        steps.insert(0, start_next_year())
        warnings.insert(
            0, Finding("past-year", f"This budget starts in {found.years[0]}, which is past.", deciding=True)
        )
    names, doubts = (
        Column("lake", "Lake"),
        ({"lake": o.lake, "warning": w} for o in found.offers for w in o.warnings),
    )
    return Report(
        analysis="budget",
        title="Where the money should go",
        summary=_answer(split, rows),
        settings=settings,
        species=found.species,
        lead=(
            f"That puts an expected {amount(split.expected_ha, AREA)} of"
            f" {amount(summary['area_ha'], AREA, bare=True)}"
            f" under target by the end of {found.years[-1]}, against"
            f" {amount(split.equal_ha, AREA, bare=True)} with an"
            f" equal split and {amount(split.idle_ha, AREA, bare=True)} with nothing done."
        ),
        warnings=warnings,
        notes=[
            "An expected area is each lake's area times its chance, added up. A lake ends under its target"
            " whole, or not at all."
        ],
        steps=steps,
        tables=[
            Table("lakes", "Lakes", _COLUMNS, rows),
            Table("reasons", "Why", (names, _COLUMNS[1], Column("reason", "Why")), rows),
            Table("summary", "Summary", _SUMMARY, [summary]),
            Table(
                "lacking",
                "Lacking data",
                (names, Column("species", "Species", hidden=True), Column("lacks", "What it lacks")),
                ({"lake": lake, "lacks": lacks} for lake, lacks in found.lacking.items()),
            ),
            Table("warnings", "Warnings by lake", (names, Column("warning", "Warning")), doubts),
        ],
        figures=[_figure(split)],
        methods=[METHOD],
        detail=split,
    )


def _answer(split: Split, rows: list[dict[str, Any]]) -> str:
    fished, years = [row for row in rows if row["action"] != "Leave"], span(split.found.years)
    if not fished:
        why = (
            "No lake needs removal"
            if split.settings.budget is None
            else f"{money(split.budget)} a year buys no useful hauls"
        )
        return f"{why} in {years}."
    named = [
        f"{counted(row['hauls'], 'haul') if row['hauls'] else 'removal'} in {row['lake']}" for row in fished
    ]
    where = (
        joined(named)
        if len(named) <= _MOST_NAMED
        else f"{counted(sum(row['hauls'] or 0 for row in fished), 'haul')} in {len(named)} lakes"
    )
    return f"Spend up to {money(round(split.cost))} a year in {years} on {where}."


def _row(split: Split, share: Share) -> dict[str, Any]:
    menu, offer, new = share.menu, share.menu.offer, share.is_new_work
    first = "Survey" if offer.wants_survey else "Check records" if offer.verdict.status == "conflict" else ""
    action = f"{first}, then fish" if first else "Fish"
    return {
        "lake": offer.lake,
        "action": action if new else "Under contract" if menu.place == "signed" else "Leave",
        "hauls": None if menu.place == "signed" and not share.hauls else share.hauls,
        "likely_kg": offer.likely_kg[share.hauls, 0] if new else None,
        "cost": share.cost,
        "chance": menu.chances[share.at],
        "chance_left_alone": offer.chances[0],
        "reason": _reason(split, share),
        "area_ha": offer.area_ha,
        "total_cost": menu.totals[share.at],
        "survey": new and offer.wants_survey,
        "place": menu.place,
    }


def _reason(split: Split, share: Share) -> str:
    menu, offer = share.menu, share.menu.offer
    idle, best = offer.chances[0], menu.chances.max()
    if menu.place == "signed":
        return f"Contract {joined([c.terms.number for c in split.found.signed[offer.lake]])} is signed."
    if menu.place == "out":
        return "You left it out."
    if share.hauls:
        gain = amount(menu.areas_ha[share.at] - idle * offer.area_ha, AREA, 2)
        told = "You fixed it in." if menu.place == "in" else f"It adds an expected {gain} under target."
        return told if offer.verdict.status == "ready" else f"{told} {offer.verdict.text}"
    if idle >= _LIKELY:
        return "The stock will probably stay under the target anyway."
    most = counted(menu.hauls[-1], offer.settings.noun)
    if best - idle < _LITTLE:
        return f"Even {most} a year give only {chance_in_words(best)}."
    gains = menu.areas_ha[1:] - menu.areas_ha[0]
    at = 1 + int(np.argmax(gains / np.maximum(menu.costs[1:], 1)))
    bargain = (
        f"{money(round(menu.costs[at]))} would add an expected {amount(gains[at - 1], AREA, 2)} under target"
    )
    free = split.budget - split.elsewhere - sum(each.menu.costs[0] for each in split.shares)
    return (
        f"{'The budget is too small' if menu.costs[at] > free else 'The money does more elsewhere'}:"
        f" at best, {bargain}."
    )


def _warnings(split: Split) -> list[Finding]:
    found, fished, warnings = split.found, [s for s in split.shares if s.is_new_work], []
    if split.cost > split.budget + 0.005:
        told = (
            f"Signed contracts and the lakes that are fixed in cost {money(round(split.cost))} a year, which"
            " is over the budget."
        )
        warnings.append(Finding("over-budget", told, weight=Weight.BARS_SIGNING))
    if names := [s.menu.offer.lake for s in fished if s.menu.offer.verdict.status == "conflict"]:
        told = f"The records of {joined(names)} must be put right before signing."
        warnings.append(Finding("budget-conflict", told, deciding=True))
    if names := [s.menu.offer.lake for s in fished if s.menu.offer.wants_survey]:
        told = f"Survey {joined(names)} before signing, and split the budget again with what is found."
        warnings.append(Finding("budget-survey", told, deciding=True))
    beyond = [
        s.menu.offer.lake for s in fished if s.menu.offer.record and s.hauls > s.menu.offer.record.most_hauls
    ]
    if beyond:
        told = f"The hauls are more than in any year on record for {joined(beyond)}."
        warnings.append(Finding("beyond-the-crews", told, "Ask whether a contractor will make them."))
    budgets, areas = split.curve
    enough = budgets[np.argmax(areas - areas[0] >= _NEARLY * (split.expected_ha - areas[0]))]
    if fished and enough < _MUCH_LESS * split.cost:
        told = f"Much of this does little: {amount(enough, MONEY, 2)} a year buys {_NEARLY:.0%} of the gain."
        warnings.append(Finding("little-more", told, deciding=True))
    if found.lacking:
        told = f"The split leaves out {counted(len(found.lacking), 'lake')} for lack of data."
        committed = (
            f"That includes {money(round(split.elsewhere))} a year of signed contracts, which is counted."
            if split.elsewhere
            else ""
        )
        steps = [Step("See why", action="table:lacking")]
        warnings.append(Finding("lacking", told, committed, weight=Weight.NOTE, steps=steps))
    return warnings


def _figure(split: Split) -> Figure:
    return Figure(
        "budget",
        "What more money, or less, would do",
        Axis("Budget a year", MONEY, zero=True),
        Axis("Under target", AREA),
        [
            Line(*split.curve, "The best split"),
            Rule(split.idle_ha, "With nothing done", "muted"),
            Points([split.budget], [split.equal_ha], "An equal split", "harvest", size=9),
            Points([max(split.budget, split.cost)], [split.expected_ha], "This budget", size=12),
        ],
    )
