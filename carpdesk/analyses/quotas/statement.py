"""A year's statement for the contractor."""

from dataclasses import KW_ONLY, dataclass

from carpdesk.contracts.dealings import IN_THE_WAY
from carpdesk.contracts.statement import Statement, statement_of
from carpdesk.contracts.store import ContractChoice, find_contract
from carpdesk.findings import Step
from carpdesk.lakes.plans.wording import span
from carpdesk.progress import Progress
from carpdesk.project.dates import FIRST_YEAR, LAST_YEAR
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MASS, MONEY
from carpdesk.reports.report import Column, Report, Table
from carpdesk.reports.settings import setting


@dataclass(frozen=True)
class Settings(ContractChoice):
    _: KW_ONLY
    year: int | None = setting(
        None,
        "Year",
        "One that is not closed gets a provisional statement.",
        minimum=FIRST_YEAR,
        maximum=LAST_YEAR,
        empty="the last closed",
    )


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    contract = find_contract(data, settings.number)
    statement, books = statement_of(data, contract, settings.year)
    warnings = [finding for book in books for finding in book.warnings]
    steps = [step for finding in warnings if finding.kind in IN_THE_WAY for step in finding.steps][:1]
    if not statement.closed_on:
        steps.append(Step(f"Close {span(contract.open_periods[0])}…", action="close"))
    elif statement.balance:
        steps.append(Step("Record a payment…", action="pay"))
    return Report(
        analysis="statement",
        title=f"{statement.title}, contract {contract.terms.number}",
        summary=statement.outcome,
        settings=settings,
        lake=contract.quota.lake,
        species=contract.quota.species,
        lead=f"{statement.work} {statement.next_duty}",
        short_lead=statement.next_duty,
        lead_folded=not statement.next_duty,
        warnings=warnings,
        notes=["The warnings are for the agency, and are not printed."] if warnings else [],
        steps=steps,
        tables=[_sum_table(statement), _hauls_table(statement)],
        detail=statement,
    )


def _sum_table(statement: Statement) -> Table:
    columns = (
        Column("label", "Item"),
        Column("working", "How it is reached"),
        Column("amount", "Amount", MONEY, style="money"),
    )
    return Table(
        "sum",
        "The sum",
        columns,
        (item._asdict() for item in statement.lines),
        "A negative amount is owed by the contractor, or paid already.",
    )


def _hauls_table(statement: Statement) -> Table:
    columns = (
        Column("day", "Date"),
        Column("species", "Species", hidden=not statement.contract.partners),
        Column("count", "Hauls", style="count", hidden=not statement.contract.hauls),
        Column("weight_kg", "Weight", MASS, style="count"),
        Column("remark", "Remark"),
    )
    rows = (vars(entry.haul) | vars(entry) for entry in statement.entries)
    joint = statement.contract.partners and statement.contract.hauls
    return Table(
        "hauls", "Hauls", columns, rows, "A haul has a row for each species, and counts once." * bool(joint)
    )
