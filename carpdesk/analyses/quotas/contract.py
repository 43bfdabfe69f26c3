"""A saved contract: its sheet, and what each level of landing would cost the agency."""

from dataclasses import KW_ONLY, dataclass, replace

import numpy as np

from carpdesk.analyses.quotas import display, plan_display
from carpdesk.contracts.sheet import QuotaSheet
from carpdesk.contracts.store import Contract, ContractChoice, find_contract
from carpdesk.findings import Deciding, Step
from carpdesk.lakes.plans import wording
from carpdesk.progress import Progress
from carpdesk.project.dates import in_words
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MASS, MONEY
from carpdesk.reports.figures import Axis, Figure, Line, Rule
from carpdesk.reports.report import Column, Report, Table
from carpdesk.reports.settings import setting

__all__ = ["Settings", "run"]

MONEY_COLUMNS = (
    Column("penalty", "Penalty", MONEY, style="money"),
    Column("bonus", "Bonus", MONEY, style="money"),
    Column("subsidy", "Subsidy", MONEY, style="money"),
)


@dataclass(frozen=True)
class Settings(ContractChoice):
    _: KW_ONLY
    document: str = setting(
        "both",
        "Export",
        "The contract holds the terms, and is signed. The memo holds the odds, assumptions and warnings, and"
        " stays with the agency. A contract saved by version 0.1 is one sheet.",
        choices={"both": "Contract and memo", "contract": "The contract only", "memo": "The memo only"},
    )


def run(data: Snapshot, settings: ContractChoice, progress: Progress) -> Report:
    contract = find_contract(data, settings.number)
    quota, quotas = contract.quota, [part.quota for part in contract.parts]
    sheet = QuotaSheet(quota, contract.terms.agency, contract, document=getattr(settings, "document", "both"))
    terms = ({"term": label, "text": text} for label, text in (*sheet.particulars[4:], *sheet.terms))
    basis, *notes = sheet._assumptions
    saved = f"As saved on {in_words(contract.saved_on)}; later changes to the data do not alter it."
    years = ({"species": q.species} | row for q in quotas for row in plan_display.year_rows(q))
    year_columns = (Column("species", "Species", hidden=not contract.partners), *plan_display.YEAR_COLUMNS)
    tables = [
        Table("terms", "Terms", (Column("term", "Term"), Column("text", "As agreed")), terms),
        *plan_display.review_tables(quota),
        _cost_table(contract),
        display.season_table(sheet),
        display.summary_table(quota),
        *display.input_tables(quota),
    ]
    tables.insert(
        1 if quota.has_floors else len(tables),
        Table("years", "Goal and floor", year_columns, years, plan_display.years_note(quota)),
    )
    species, verdict = next(iter(contract.objections), ("", quota.verdict))
    if verdict and species and contract.partners:
        verdict = replace(verdict, title=f"{verdict.title}: {species}")
    return Report(
        analysis="contract",
        title=f"Contract {contract.terms.number}",
        verdict=verdict,
        summary=" ".join(map(wording.answer, quotas)),
        settings=settings,
        lake=quota.lake,
        species=quota.species,
        lead=" ".join(
            filter(None, (wording._floors(quota, brief=True), saved, basis * (quota.plan is None)))
        ),
        warnings=[
            *[Deciding(f'Its signed page prints as "{contract.draft}".')] * bool(contract.draft),
            *quota.warnings,
        ],
        steps=[Step("Confirm it…", action="confirm")] * bool(contract.draft),
        notes=[basis] * (quota.plan is not None) + notes,
        tables=tables,
        figures=[
            *[_cost_figure(contract)] * contract.terms._has_money,
            *plan_display.weights_figures(quota),
            *display.figures(quota),
            *[_cost_figure(contract)] * (not contract.terms._has_money and quota.verdict is None),
        ],
        methods=[wording._method(quota)],
        detail=sheet,
    )


def _steps(contract: Contract) -> list[float]:
    """The weights at which the first period's payment changes."""
    floor_kg, goal_kg = contract.required_kg, contract.goal_kg(contract.periods[0])
    towards_goal = (kg for kg, _ in contract.terms._goal_steps(floor_kg, goal_kg))
    return sorted({floor_kg, goal_kg, *towards_goal, *(bonus.weight_kg for bonus in contract.terms.bonuses)})


def _cost(contract: Contract, landed_kg: float) -> dict[str, float]:
    """The first period's payment, and the whole contract's if as much is landed in each."""
    payments = [
        contract.terms.payment(landed_kg, contract.floor_kg(years), contract.goal_kg(years))
        for years in contract.periods
    ]
    whole = sum(payment.due_to_fisher for payment in payments) - contract.terms.bid
    return vars(payments[0]) | {"landed_kg": landed_kg, "cost": payments[0].due_to_fisher, "net_cost": whole}


def _cost_table(contract: Contract) -> Table:
    floor_kg, goal_kg = contract.required_kg, contract.goal_kg(contract.periods[0])
    around = (0, floor_kg / 2, 1.25 * goal_kg, 1.5 * goal_kg, 2 * goal_kg)
    levels = {round(kg, 6): kg for kg in (*around, *_steps(contract))}
    yearly = len(contract.periods) > 1
    each = f"Cost in {contract.quota.first_year}" if contract.quota.has_floors else "Cost each year"
    columns = (
        Column("landed_kg", "Landed each year" if yearly else "Landed", MASS, style="count"),
        *MONEY_COLUMNS,
        Column("cost", each if yearly else "Cost", MONEY, style="money"),
        Column("net_cost", "Whole contract, less the bid", MONEY, style="money"),
    )
    rows = (_cost(contract, levels[key]) for key in sorted(levels))
    note = "A negative cost is income for the agency."
    note += f" This is for {contract.quota.species} alone." * bool(contract.partners)
    return Table("costs", "Cost to the agency", columns, rows, note)


def _cost_figure(contract: Contract) -> Figure:
    first, yearly = contract.periods[0], len(contract.periods) > 1
    # Floors differ from year to year, so no one curve would hold for the whole contract.
    one_year = contract.quota.has_floors and yearly
    steps = np.array(_steps(contract))
    landed = np.sort([0, *steps * (1 - 1e-6), *steps, max(1.2 * steps[-1], 2 * contract.required_kg, 1)])
    costs = [_cost(contract, kg)["cost" if one_year else "net_cost"] for kg in landed]
    return Figure(
        "cost",
        f"Cost to the agency {f'in {first[0]}' if one_year else 'of the whole contract, less the bid'}",
        Axis("Landed each year" if yearly and not one_year else "Landed", MASS),
        Axis("Cost", MONEY, zero=True),
        [
            Line(landed, costs, "Cost (below zero is income)"),
            Rule(contract.required_kg, "Floor" if contract.quota.has_floors else "Minimum", vertical=True),
            *[Rule(contract.goal_kg(first), "Goal", "harvest", vertical=True)] * contract.quota.has_floors,
        ],
    )
