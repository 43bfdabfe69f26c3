"""The first page of the report on all lakes, where there is a budget."""

from collections.abc import Sequence
from dataclasses import replace

from carpdesk.analyses.board._position import Position
from carpdesk.analyses.board.brief import Brief, Topic
from carpdesk.contracts.costs import money
from carpdesk.project.phrases import joined
from carpdesk.project.units import AREA, DENSITY, MONEY, amount
from carpdesk.reports.report import Report, Table

_SHOWN = ("lake", "action", "hauls", "likely_kg", "cost", "chance", "chance_left_alone")
_MOST_EXPLAINED = 5


def with_budget(brief: Brief, budget: Report, positions: Sequence[Position]) -> Brief:
    """The budget takes the place of what a brief otherwise says to do and to spend."""
    (totals,), lakes = budget.table("summary").rows, budget.table("lakes")
    fished, left = (
        [row for row in lakes.rows if bool(row["cost"] or row["hauls"]) == wanted] for wanted in (True, False)
    )
    reasons: dict[str, list[str]] = {}
    for row in left:
        reasons.setdefault(row["reason"], []).append(row["lake"])
    texts = [f"Leave {joined(names)}. {reason}" for reason, names in reasons.items()]
    if len(texts) > _MOST_EXPLAINED:
        texts = [
            "These are left, since the money does more elsewhere or is not needed:"
            f" {joined([row['lake'] for row in left])}."
        ]
    targets = {position.target_kg_ha for position in positions}
    target = f"the target of {amount(min(targets), DENSITY, 2)}" if len(targets) == 1 else "the lake's target"
    surveyed = {row["lake"] for row in fished if row["survey"]}
    surveys = sum(p.quota.settings.price_per_survey for p in positions if p.quota and p.lake in surveyed)
    note = f'The chance is of ending under {target}; "If left" is that chance with no hauls.'
    note += " A cost is that of the costliest year, and includes the survey." * bool(surveys)
    table = Table("budget", "The split", [it for it in lakes.columns if it.name in _SHOWN], fished, note)
    first = Topic(
        "Where the money should go",
        [budget.lead, " ".join(texts)],
        budget.figures[0],
        table if fished else None,
        budget.warnings,
    )
    first_of_all = f", of which {money(surveys)} is for the surveys that come first" * bool(surveys)
    spending = (
        f"That is {amount(totals['total_cost'], MONEY)} in all{first_of_all}. No year costs more than"
        f" {money(round(totals['cost']))}. New work is at planning prices, which are not bids. A signed"
        " contract is costed by its own terms."
    )
    (_, standing), (plan, cost, sureness) = brief.pages
    headlines = [
        (
            "Budget a year",
            amount(totals["budget"], MONEY),
            f"{amount(totals['total_cost'], MONEY)} spent in all",
        ),
        (
            "Expected under target",
            amount(totals["expected_area_ha"], AREA),
            f"of {amount(totals['area_ha'], AREA)}",
        ),
        ("With an equal split", amount(totals["equal_area_ha"], AREA), ""),
        ("With nothing done", amount(totals["idle_area_ha"], AREA), ""),
    ]
    pages = [[first], [standing], [plan, replace(cost, texts=[spending]), sureness]]
    return replace(brief, summary=budget.summary, headlines=headlines, pages=pages)
