"""What comparing plans of either form has in common."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from carpdesk.findings import Finding, Step
from carpdesk.lakes.plans.verdict import NO_REMOVAL, OUT_OF_REACH
from carpdesk.models.plans.holding import HOLDING_YEARS
from carpdesk.project.units import MONEY
from carpdesk.reports.figures import Axis, Bars, Figure
from carpdesk.reports.report import Column

PLAN_COLUMNS = (
    Column("plan", "Plan"),
    Column("remark", "Remark"),
    Column("years", "Years", hidden=True),
)
OUTCOME_COLUMNS = (
    Column("cheapest", "Cheapest", hidden=True),
    Column("reaches", "Gives the chance wanted", hidden=True),
    Column(
        "chance", "Chance", style="percent", help="Of being at or under the target when the contract ends."
    ),
    Column("cost", "Cost in all", MONEY, style="money", help="The contract and the holding."),
)
HOLDING_COLUMNS = (
    Column("holding_cost", "Holding", MONEY, style="money", help=f"The {HOLDING_YEARS} years that follow."),
    Column(
        "held",
        "Years held",
        style="percent",
        help="The share of the holding years that end under the target.",
    ),
)


def cheapest(rows: Iterable[dict[str, Any]]) -> dict[str, Any] | None:
    return min((row for row in rows if row["reaches"]), key=lambda row: row["cost"], default=None)


def marked(rows: list[dict[str, Any]], best: dict[str, Any] | None) -> list[dict[str, Any]]:
    """Any row that costs less than the cheapest says why it is not the cheapest."""

    def remark(row: dict[str, Any]) -> str:
        if not row["reaches"]:
            return "Short of the chance"
        if row is best:
            return "Cheapest that will do"
        return "Goal above the stock" if best and row["cost"] < best["cost"] else ""

    return [row | {"cheapest": row is best, "remark": remark(row)} for row in rows]


def provisos(best: dict[str, Any] | None) -> list[Finding]:
    """What the verdict must own to."""
    return (
        [OUT_OF_REACH] if best is None else [NO_REMOVAL] * (not best["landed_kg"] and not best.get("hauls"))
    )


def adoption(row: dict[str, Any], label: str) -> Step:
    if row.get("hauls") is not None:
        return Step(label, analysis="haul-quota", settings={"years": row["years"], "hauls": None})
    chosen = {"years": row["years"], "review": row["review"], "goal_kg": None, "minimum_kg": None}
    return Step(label, analysis="quota", settings=chosen)


def costs_figure(rows: list[dict[str, Any]]) -> Figure:
    x, reaches = np.arange(len(rows)), np.array([row["reaches"] for row in rows])
    contract, holding = (np.array([row[name] for row in rows]) for name in ("contract_cost", "holding_cost"))
    kinds = ((reaches, "Contract", "main"), (~reaches, "Contract, short of the chance", "bad"))
    layers = [Bars(x[these], contract[these], label, colour) for these, label, colour in kinds if these.any()]  # type: ignore[arg-type]
    return Figure(
        "costs",
        "What each plan costs the agency",
        Axis(
            "Years of the contract",
            categories=[f"{row['years']}\n{row['kind'].removesuffix('ed')}" for row in rows],
        ),
        Axis("Cost", MONEY, zero=True),
        [*layers, Bars(x, holding, f"{HOLDING_YEARS} years of holding", "muted", base=contract)],
    )
