"""A saved contract: its sheet, and what each level of landing would cost the agency."""

from dataclasses import KW_ONLY, dataclass, replace

import numpy as np

from carpdesk.analyses.quotas import _quota_tables
from carpdesk.contracts.contract import Contract
from carpdesk.contracts.footing import stale_odds
from carpdesk.contracts.sheet import QuotaSheet
from carpdesk.contracts.store import ContractChoice, find_contract
from carpdesk.findings import Finding, Step
from carpdesk.lakes.plans.forms import form_of
from carpdesk.models.payments import Payment
from carpdesk.progress import Progress
from carpdesk.project.dates import in_words
from carpdesk.project.phrases import counted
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


def money_columns(contract: Contract) -> list[Column]:
    """A contract of hauls shows only what its terms have."""
    terms, hauled, noun = contract.terms, bool(contract.hauls), contract.noun
    used = {
        "haul_pay": (f"Pay for {noun}s", hauled and terms.pay_per_haul),
        "weight_pay": ("Pay by weight", terms.pay_per_kg),
        "haul_penalty": (f"Penalty for {noun}s", hauled and terms.penalty_per_haul),
        "penalty": ("Penalty", not hauled or terms.penalty or terms.penalty_per_kg),
        "bonus": ("Bonus", not hauled or terms.goal_bonus or any(p.terms.bonuses for p in contract.parts)),
        "subsidy": ("Subsidy", not hauled or terms.subsidy_per_kg),
        "withheld": ("Over the cap", terms.payment_cap),
    }
    return [
        Column(name, label, MONEY, style="money", hidden=not shown) for name, (label, shown) in used.items()
    ]


@dataclass(frozen=True)
class Settings(ContractChoice):
    _: KW_ONLY
    document: str = setting(
        "contract",
        "Export",
        "The contract holds the terms, and is signed. The attachment has the same weights and terms, for the"
        " agency's own contract. The memo holds the odds, costs and warnings, and stays with the agency. A"
        " contract saved by version 0.1 is one sheet.",
        choices={
            "contract": "The contract only",
            "attachment": "As an attachment",
            "memo": "The memo only",
            "both": "Contract and memo",
        },
    )


def run(data: Snapshot, settings: ContractChoice, progress: Progress) -> Report:
    contract = find_contract(data, settings.number)
    quota, quotas = contract.quota, [part.quota for part in contract.parts]
    sheet = QuotaSheet(
        quota, contract.terms.agency, contract, document=getattr(settings, "document", "contract")
    )
    terms = ({"term": label, "text": text} for label, text in (*sheet.particulars[4:], *sheet.terms))
    basis, *notes = sheet.assumptions
    saved = f"As saved on {in_words(contract.saved_on)}; later changes to the data do not alter it."
    if signed_on := contract.history.signed_on:
        amended = contract.history.amendments
        since = f", with {counted(len(amended), 'amendment')} since" if amended else ""
        agency, contractor = contract.terms.agency, contract.terms.contractor
        parties = f" by {agency} and {contractor}" if agency and contractor else ""
        saved = f"Signed{parties} on {in_words(signed_on)}{since}."
    elif contract.history.text:
        saved += " It is a draft until it is marked as signed."
    years = ({"species": q.species} | row for q in quotas for row in form_of(q).year_rows())
    form = form_of(quota)
    own = form.years_table()
    year_columns = (Column("species", "Species", hidden=not contract.partners), *own.columns)
    others = [
        _cost_table(contract),
        *([] if contract.hauls else [_quota_tables.season_table(sheet)]),
        _quota_tables.summary_table(quota, sheet),
        *_quota_tables.input_tables(quota),
    ]
    tables = [
        Table("terms", "Terms", (Column("term", "Term"), Column("text", "As agreed")), terms),
        *([_amendments_table(contract)] if contract.history.amendments else []),
        *form.in_order(others, Table("years", own.title, year_columns, years, own.note)),
    ]
    lead, unsaid = [form.duty(brief=True), saved], [basis, *notes]
    if basis not in form.lead()[1]:
        lead, unsaid = [*lead, basis], notes
    drafts = []
    if contract.draft:
        told, confirm = (
            f'Its signed page prints as "{contract.draft}".',
            Step("Confirm it…", action="confirm"),
        )
        drafts.append(Finding("draft", told, deciding=True, steps=[confirm]))
    drafts += filter(None, [stale_odds(data, contract)])
    species, verdict = next(iter(contract.objections), ("", quota.verdict))
    if verdict and species and contract.partners:
        verdict = replace(verdict, title=f"{verdict.title}: {species}")
    return Report(
        analysis="contract",
        title=f"Contract {contract.terms.number}",
        verdict=verdict,
        summary=" ".join(
            f"{(q.species or '').capitalize()}: " * (len(quotas) > 1) + form_of(q).answer() for q in quotas
        ),
        settings=settings,
        lake=quota.lake,
        species=quota.species,
        lead=" ".join(filter(None, lead)),
        lead_folded=True,
        warnings=[*drafts, *quota.warnings],
        steps=[step for draft in drafts for step in draft.steps],
        notes=unsaid,
        tables=tables,
        figures=[
            *[_cost_figure(contract)] * contract.terms.has_money,
            *form.weight_figures(),
            *form.figures(),
            *[_cost_figure(contract)] * (not contract.terms.has_money and quota.verdict is None),
        ],
        methods=[form.method],
        detail=sheet,
    )


def _amendments_table(contract: Contract) -> Table:
    rows = (
        {"number": number, "day": amendment.day, "term": label, "text": text}
        for number, amendment in enumerate(contract.history.amendments, 1)
        for label, text in (
            *amendment.changes.particulars,
            *amendment.changes.clauses,
            *((table.title, "A new table.") for table in amendment.changes.schedules),
        )
    )
    columns = (
        Column("number", "No."),
        Column("day", "Date"),
        Column("term", "Term"),
        Column("text", "Now reads"),
    )
    return Table("amendments", "Amendments", columns, rows)


def _steps(contract: Contract) -> list[float]:
    """The weights at which the first period's payment changes."""
    floor_kg, goal_kg = contract.required_kg, contract.goal_kg(contract.periods[0])
    towards_goal = (kg for kg, _ in contract.terms.goal_bonuses(floor_kg, goal_kg))
    return sorted({floor_kg, goal_kg, *towards_goal, *(bonus.weight_kg for bonus in contract.terms.bonuses)})


def _cost(contract: Contract, landed_kg: float) -> dict[str, float]:
    """The first period's payment, and the whole contract's if as much is landed in each."""
    payments: list[Payment] = []
    for years in contract.periods:
        hauls, cap = contract.hauls * len(years) if contract.leads else 0, contract.terms.payment_cap
        payment = contract.terms.payment(
            landed_kg, contract.floor_kg(years), contract.goal_kg(years), hauls=hauls
        )
        payments.append(payment.capped(cap and cap - sum(earlier.paid for earlier in payments)))
    whole = sum(payment.due_to_fisher for payment in payments) - contract.terms.bid
    return vars(payments[0]) | {"landed_kg": landed_kg, "cost": payments[0].due_to_fisher, "net_cost": whole}


def _cost_table(contract: Contract) -> Table:
    floor_kg, goal_kg = contract.required_kg, contract.goal_kg(contract.periods[0])
    around = (0, floor_kg / 2, 1.25 * goal_kg, 1.5 * goal_kg, 2 * goal_kg)
    levels = {round(kg, 6): kg for kg in (*around, *_steps(contract))}
    yearly = len(contract.periods) > 1
    each = f"Cost in {contract.quota.first_year}" if form_of(contract.quota).floored else "Cost each year"
    columns = (
        Column("landed_kg", "Landed each year" if yearly else "Landed", MASS, style="count"),
        *money_columns(contract),
        Column("cost", each if yearly else "Cost", MONEY, style="money"),
        Column("net_cost", "Whole contract, less the bid", MONEY, style="money"),
    )
    rows = (_cost(contract, levels[key]) for key in sorted(levels))
    note = "A negative cost is income for the agency."
    note += f" Every {contract.noun} is taken as made." * bool(contract.hauls)
    note += f" This is for {contract.quota.species} alone." * bool(contract.partners)
    return Table("costs", "Cost to the agency", columns, rows, note)


def _cost_figure(contract: Contract) -> Figure:
    first, yearly = contract.periods[0], len(contract.periods) > 1
    # Floors differ from year to year, so no one curve would hold for the whole contract.
    form = form_of(contract.quota)
    one_year = form.floored and yearly
    steps = np.array(_steps(contract))
    landed = np.sort([0, *steps * (1 - 1e-6), *steps, max(1.2 * steps[-1], 2 * contract.required_kg, 1)])
    costs = [_cost(contract, kg)["cost" if one_year else "net_cost"] for kg in landed]
    rules = [Rule(contract.required_kg, form.least.capitalize(), vertical=True)]
    if form.floored:
        rules.append(Rule(contract.goal_kg(first), form.aim.capitalize(), "harvest", vertical=True))
    return Figure(
        "cost",
        f"Cost to the agency {f'in {first[0]}' if one_year else 'of the whole contract, less the bid'}",
        Axis("Landed each year" if yearly and not one_year else "Landed", MASS),
        Axis("Cost", MONEY, zero=True),
        [
            Line(landed, costs, "Cost (below zero is income)"),
            *rules,
        ],
    )
