"""What a board is told of all its lakes at once."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from carpdesk.analyses.board._position import Position
from carpdesk.analyses.board.brief import TRUST, Brief, Topic, unsaid, why_it_matters
from carpdesk.lakes.plans import wording
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.wording import dollars
from carpdesk.lakes.target import target_rule
from carpdesk.project.phrases import counted, joined
from carpdesk.project.units import DENSITY, MASS, MONEY, amount
from carpdesk.reports.figures import BIOMASS_AXIS, Axis, Bars, Colour, Figure, Points
from carpdesk.reports.report import Column, Table

_MOST_PLOTTED = 8
"""With more, their names would not fit under a plot, nor the plot and the table on one page."""
_MOST_NAMED = 7


def first_goal_kg(position: Position) -> float:
    plan = position.plan
    return (plan and plan.in_kg(plan.minimum_kg_ha)) or 0.0


def short_names(species: Collection[str]) -> dict[str, str]:
    """Such as "carp" and "buffalo", where the last word tells them all apart."""
    short = {name: name.rsplit(" ", 1)[-1] for name in species}
    return short if len(set(short.values())) == len(short) else {name: name for name in species}


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return joined([*names[:_MOST_NAMED], f"{more} more"] if more > 1 else names)


def lakes_brief(positions: Sequence[Position], lacking: int, warnings: Sequence[str], record: str) -> Brief:
    left_out = f"Another {lacking} cannot have a plan yet, for lack of data." * bool(lacking)
    if not positions:
        nothing = Topic(
            "What to do next", ["Enter each lake's area, and survey those that have no estimate."]
        )
        return Brief("All lakes", "No lake has the data for a plan yet.", [], [[nothing]])
    species = {position.species for position in positions}
    noun = "lake" if len(species) == 1 else "stock"
    short = short_names(species)
    names = [p.lake if len(species) == 1 else f"{p.lake} {short[p.species]}" for p in positions]
    rows = [_row(name, position) for name, position in zip(names, positions, strict=True)]
    years = sorted({row["year"] for row in rows})
    when = f"1 January {joined([str(year) for year in years], 'or')}"
    over = [row for row in rows if row["biomass_kg_ha"] > row["target_kg_ha"]]
    needing = [row for row in rows if row["goal_kg"]]
    goals, floors = (sum(row[name] or 0 for row in rows) for name in ("goal_kg", "floor_kg"))
    cost = sum(row["cost"] or 0 for row in rows)
    hauls, hauled = sum(row["hauls"] or 0 for row in rows), any(row["hauls"] for row in rows)
    ready = sum(row["status"] == "ready" for row in rows)
    summary = (
        f"{len(over)} of {counted(len(rows), noun)} {'is' if len(over) == 1 else 'are'} probably over"
        f" the target on {when}. "
    )
    if hauled:
        summary += (
            f"The plans for {len(needing)} take {counted(hauls, 'haul')} a year, for about"
            f" {amount(goals, MASS, 2)} in the first."
        )
        asked = ("Hauls a year", str(hauls), f"about {amount(goals, MASS, 2)} in the first")
    else:
        aims = f"The plans for {len(needing)} aim to remove {amount(goals, MASS)} in their first year."
        summary += aims if needing else "None needs removal."
        asked = ("Goals, first year", amount(goals, MASS), f"floors {amount(floors, MASS)}")
    headlines = [
        ("Probably over the target", f"{len(over)} of {len(rows)}", f"{noun}s with the data"),
        asked,
        (
            "Cost, all years",
            dollars(cost),
            f"for {counted(sum(row['cost'] is not None for row in rows), 'plan')}",
        ),
        ("Sound enough to sign on", f"{ready} of {len(rows)}", ""),
    ]
    standing = f"Each biomass is projected for {when}, from the lake's surveys and hauls. {left_out}".strip()
    year = Column("year", "On 1 January", style="year", hidden=len(years) == 1)
    first = [
        Topic("What to do next", _decisions(rows)),
        Topic(
            "Where the lakes stand",
            [standing, *why_it_matters(species)],
            _figure(rows),
            _table("lakes", "Biomass", [year, *_STANDING], rows),
        ),
    ]
    plan = Topic("The plan", ["No removal is planned."])
    if hauled:
        columns = [replace(c, label="Likely first catch") if c.name == "goal_kg" else c for c in _PLANS]
        plan = Topic(
            "The plan",
            [_HAULS],
            _plans_figure(needing, "Likely catch"),
            _table("plans", "Hauls and catch", columns, needing),
        )
    elif needing:
        plan = Topic(
            "The plan", [_PLAN], _plans_figure(needing), _table("plans", "Weight to remove", _PLANS, needing)
        )
    sureness = Topic(
        "How sure this is", [f"{TRUST} {record}".strip(), _odds(needing)], warnings=unsaid(warnings)
    )
    second = [plan, Topic("The cost", [_costs(positions, cost)]), sureness]
    return Brief(f"All lakes: {joined(sorted(species))}", summary, headlines, [first, second])


def _row(name: str, position: Position) -> dict[str, Any]:
    now, plan, verdict = position.now, position.plan, position.verdict
    assert now is not None and plan is not None
    form = form_of(plan)
    return {
        "name": name,
        "lake": position.lake,
        "species": position.species,
        "year": now.year,
        "biomass_kg_ha": now.best,
        "p10": now.low,
        "p90": now.high,
        "target_kg_ha": position.target_kg_ha,
        "surveyed": position.forecast and position.forecast.last_survey.year,
        "status": verdict and verdict.status,
        "verdict": verdict and verdict.title,
        "years": wording.span(plan.years),
        "hauls": form.hauls or None,
        "most_hauls": form.effort and form.effort.record and form.effort.record.most_hauls,
        "reaches": form.reachable,
        "goal_kg": plan.in_kg(plan.minimum_kg_ha),
        "floor_kg": plan.in_kg(plan.floors_kg_ha[0]),
        "chance": plan.chance if plan.uncertain else None,
        "best_kg": plan.best_harvest and plan.best_harvest["kg"],
        "cost": position.cost,
        "rough_cost": position.cost and float(f"{position.cost:.{form.cost_digits}g}"),
        "plan": f"Contract {position.contract.terms.number}" if position.contract else "Proposed",
        "basis": None
        if position.by_forecast or not position.quota
        else wording.BASIS_NAMES[position.quota.basis],
    }


_NAMES = (
    Column("name", "Lake"),
    Column("lake", "Lake", hidden=True),
    Column("species", "Species", hidden=True),
)
_STANDING = (
    Column("biomass_kg_ha", "Best guess", DENSITY),
    Column("p10", "Low", DENSITY),
    Column("p90", "High", DENSITY),
    Column("surveyed", "Last survey", style="year"),
    Column("status", "Status", hidden=True),
    Column("verdict", "Verdict"),
    Column("basis", "Not the forecast, but"),
)
_PLANS = (
    Column("plan", "Plan"),
    Column("years", "Years"),
    Column("hauls", "Hauls a year", style="count"),
    Column("goal_kg", "First goal", MASS, style="count"),
    Column("floor_kg", "First floor", MASS, style="count"),
    Column("chance", "Chance", style="percent"),
    Column("cost", "Cost", MONEY, hidden=True),
    Column("rough_cost", "Cost, all years", MONEY, style="money"),
)
_HAULS = (
    "The hauls give the chance shown of ending under the target. The floor is what they land in nine years"
    " of ten. A"
    " lake that is under its target may still need hauls, to stay there."
)
_PLAN = (
    "The goal is the yearly weight that gives the chance shown of ending under the target. The floor is what"
    " the lake can supply in nine futures of ten, and any penalty attaches to it. A lake that is under its"
    " target may still need removal, to stay there."
)


def _table(name: str, title: str, columns: Sequence[Column], rows: Sequence[dict[str, Any]]) -> Table:
    return Table(
        name, title, (*_NAMES, *columns), rows, "Low and high are the 80% range." * (name == "lakes")
    )


def _decisions(rows: Sequence[dict[str, Any]]) -> list[str]:
    def action(row: dict[str, Any]) -> str:
        if row["status"] == "conflict":
            return "Check the records of"
        if row["plan"] != "Proposed":
            return "Carry on with the contract for"
        if row["status"] != "ready":
            return "Before deciding, survey"
        if row["goal_kg"] and not row["reaches"]:
            return "Choose better gear, more years or lower odds for"
        return "Approve a contract for" if row["goal_kg"] else "No contract is needed for"

    grouped: dict[str, list[str]] = {}
    for row in rows:
        grouped.setdefault(action(row), []).append(row["name"])
    return [f"{words} {_listed(names)}." for words, names in grouped.items()]


def _odds(needing: Sequence[dict[str, Any]]) -> str:
    if any(row["hauls"] for row in needing):
        short = [row["name"] for row in needing if not row["reaches"]]
        more = [row["name"] for row in needing if (row["hauls"] or 0) > (row["most_hauls"] or math.inf)]
        return (
            "The odds assume that every haul is made, and that no fish move in."
            + (f" The hauls are more than in any year on record for {_listed(more)}." if more else "")
            + (f" Even the most hauls fall short of the chance wanted for {_listed(short)}." if short else "")
        )
    beyond = [row["name"] for row in needing if row["best_kg"] and row["goal_kg"] > row["best_kg"]]
    return "The odds assume that the fish can be caught, and that none move in." + (
        f" The goal is more than has ever been landed in a year, for {_listed(beyond)}." * bool(beyond)
    )


def _costs(positions: Sequence[Position], total: float) -> str:
    needing = [position for position in positions if first_goal_kg(position)]
    if not needing:
        return "There is nothing to pay for removal."
    by_terms = sum(position.cost_by_terms is not None for position in needing)
    unpriced = sum(position.cost is None for position in needing)
    prices = {form_of(plan).prices() for p in needing if (plan := p.plan) and p.cost_by_terms is None}
    surveys = {
        p.lake: p.quota.settings.price_per_survey
        for p in positions
        if p.quota and p.verdict and p.verdict.status != "ready"
    }
    price = f"a planning price of {prices.pop()}" if len(prices) == 1 else "each lake's planning price"
    texts = [
        f"The plans come to about {dollars(total)} over all their years." * (unpriced < len(needing)),
        f"The work is costed at {price}, which is not a bid." * (by_terms + unpriced < len(needing)),
        "A saved contract is costed by its own terms, before its bid." * bool(by_terms),
        f"That leaves out {counted(unpriced, 'plan')} with no price." * bool(unpriced),
        f"Surveying {counted(len(surveys), 'lake')} first adds about {dollars(sum(surveys.values()))}."
        * bool(surveys),
    ]
    return " ".join(filter(None, texts))


def _figure(rows: Sequence[dict[str, Any]]) -> Figure | None:
    if len(rows) > _MOST_PLOTTED:
        return None
    shown = sorted(rows, key=lambda row: -row["biomass_kg_ha"])
    best, low, high, targets = (
        [row[name] for row in shown] for name in ("biomass_kg_ha", "p10", "p90", "target_kg_ha")
    )
    x = np.arange(len(shown))
    target = (
        target_rule(targets[0])
        if len(set(targets)) == 1
        else Points(x, targets, "Target", "target", symbol="cross")
    )
    layers = [target, Points(x, best, "Best guess, with its 80% range", "main", low, high)]
    return Figure(
        "lakes",
        "Each lake against its target",
        Axis("", categories=[row["name"] for row in shown]),
        BIOMASS_AXIS,
        layers,
    )


def _plans_figure(needing: Sequence[dict[str, Any]], aim: str = "Goal") -> Figure:
    shown = needing[:_MOST_PLOTTED]
    x, kinds = (
        np.arange(len(shown)),
        {"goal_kg": aim, "floor_kg": "Floor", "best_kg": "Best year on record"},
    )
    colours: tuple[Colour, ...] = ("main", "harvest", "muted")
    layers = [
        Bars(x + 0.27 * (at - 1), [row[name] or np.nan for row in shown], label, colours[at], 0.26)
        for at, (name, label) in enumerate(kinds.items())
    ]
    axes = Axis("", categories=[row["name"] for row in shown]), Axis("Weight", MASS, zero=True)
    which = "The first year's weights" if len(shown) == len(needing) else f"The {len(shown)} largest"
    return Figure("plans", f"{which}, beside past harvests", *axes, layers)
