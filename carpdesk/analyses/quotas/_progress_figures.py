"""A contract's landings against what it asks for."""

from typing import Any

import numpy as np

from carpdesk.contracts.ledger import Ledger
from carpdesk.lakes.plans.forms import form_of
from carpdesk.project.dates import decimal_year
from carpdesk.project.units import MASS
from carpdesk.reports.figures import Axis, Bars, Colour, Figure, Line


def season_figure(ledger: Ledger, suffix: str = "") -> Figure:
    seasons, form = ledger.seasons, form_of(ledger.contract.quota)
    bars: list[tuple[str, str, Colour]] = [("goal_kg", form.aim.capitalize(), "main")] * form.floored
    bars += [("required_kg", form.required, "muted"), ("landed_kg", "Landed", "harvest")]
    x, step = np.arange(len(seasons)), 0.8 / len(bars)
    return Figure(
        f"seasons{suffix}",
        f"Landed against required, by season{_of(ledger, suffix)}",
        Axis("Season", categories=[f"{row['year']} {row['season']}" for row in seasons]),
        Axis("Weight", MASS, zero=True),
        [
            Bars(x + (at + 0.5) * step - 0.4, [row[name] for row in seasons], label, colour, 0.95 * step)
            for at, (name, label, colour) in enumerate(bars)
        ],
    )


def running_figure(ledger: Ledger, suffix: str = "") -> Figure:
    contract, hauls, form = ledger.contract, ledger.hauls, form_of(ledger.contract.quota)
    start, end = decimal_year(contract.start_date), decimal_year(contract.end_date)
    settings = contract.quota.settings

    def running(times: list[float], weights: list[float], until: float) -> tuple[Any, Any]:
        edges = np.clip([start, *times, until], start, end)
        return np.repeat(edges, 2)[1:-1], np.repeat(np.cumsum([0.0, *weights]), 2)

    due = [
        year + time for year in contract.quota.years for time in (settings.spring_time, settings.fall_time)
    ]
    goal, floor = (
        running(due, [row[name] for row in ledger.seasons], end) for name in ("goal_kg", "required_kg")
    )
    landed = running(
        [decimal_year(h.day) for h in hauls], [h.weight_kg for h in hauls], decimal_year(ledger.as_of)
    )
    return Figure(
        f"running_total{suffix}",
        f"Running total{_of(ledger, suffix)}",
        Axis("Year (ticks mark 1 January)", whole=True),
        Axis("Weight", MASS, zero=True),
        [
            *[Line(*goal, form.aim.capitalize(), "main", dashed=True)] * form.floored,
            Line(*floor, form.required, "muted", dashed=True),
            Line(*landed, "Landed", "harvest"),
        ],
    )


def hauls_figure(ledger: Ledger) -> Figure:
    x, noun = np.arange(len(ledger.due)), f"{ledger.contract.noun.capitalize()}s"
    return Figure(
        "hauls",
        f"{noun} made against required",
        Axis("Year", categories=[str(one.year) for one in ledger.due]),
        Axis(noun, zero=True, whole=True),
        [
            Bars(x - 0.2, [one.hauls for one in ledger.due], "Required", "muted", 0.38),
            Bars(x + 0.2, [ledger.made[one.year] for one in ledger.due], "Made", "harvest", 0.38),
        ],
    )


def _of(ledger: Ledger, suffix: str) -> str:
    return f": {ledger.contract.quota.species}" * bool(suffix)
