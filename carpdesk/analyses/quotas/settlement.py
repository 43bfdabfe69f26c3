"""How a contract is going: landed against required, the money due, and what the remaining years need."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from carpdesk.analyses.quotas._progress_figures import hauls_figure, running_figure, season_figure
from carpdesk.analyses.quotas.contract import money_columns
from carpdesk.contracts.costs import money, owed
from carpdesk.contracts.dealings import IN_THE_WAY
from carpdesk.contracts.footing import stale_odds
from carpdesk.contracts.ledger import Balance, Ledger, balances, ledgers, named, summary_of
from carpdesk.contracts.obligations import review_sentence
from carpdesk.contracts.remaining import Remaining, remaining_need
from carpdesk.contracts.remaining_hauls import remaining_hauls
from carpdesk.contracts.store import ContractChoice, find_contract
from carpdesk.contracts.terms import check_day
from carpdesk.errors import UserError
from carpdesk.findings import Finding, Step
from carpdesk.lakes.plans.forms import form_of, fullest_form
from carpdesk.lakes.plans.wording import span
from carpdesk.lakes.records.typing_steps import TYPE_A_STUDY
from carpdesk.progress import Progress, nth_part
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MASS, MONEY
from carpdesk.reports.report import Column, Report, Table
from carpdesk.reports.settings import setting

_TO_THE_SURVEY = (
    Step("Type the survey's estimate", table="biomass"),
    TYPE_A_STUDY,
    Step("Import a survey…", action="import"),
)


@dataclass(frozen=True)
class Settings(ContractChoice):
    as_of: str | None = setting(
        None,
        "As of (year-month-day)",
        'The day up to which all hauls are in, as year-month-day, or "today". Set it to end a year in which'
        " the last hauls came early, or none came at all.",
        empty="the latest record",
    )

    def check(self) -> None:
        if (self.as_of or "").lower() != "today":
            check_day("As of (as_of)", self.as_of)


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    contract = find_contract(data, settings.number)
    as_of = datetime.date.today().isoformat() if (settings.as_of or "").lower() == "today" else settings.as_of
    books = ledgers(data, contract, as_of)
    rests = [_remaining(data, book, nth_part(progress, at, len(books))) for at, book in enumerate(books)]
    leads = [
        f"{review_sentence(book.due, book.as_of)} {rest.sentence}".strip()
        for book, rest in zip(books, rests, strict=True)
    ]
    warnings = [
        finding.opened(named(books, book, ""))
        for book, rest in zip(books, rests, strict=True)
        for finding in (*book.warnings, *map(Finding.of, rest.warnings))
        # The ledger has its own word on undated hauls.
        if not (finding.kind == "no-date" and finding.about and finding.about.table == "harvest")
    ]
    warnings += filter(None, [stale_odds(data, contract), *_adjustments(books)])
    suffixes = ["", *(f"_{at + 1}" for at in range(1, len(books)))]
    figures = [
        figure(book, suffix)
        for book, suffix in zip(books, suffixes, strict=True)
        for figure in ((running_figure,) if contract.hauls else (season_figure, running_figure))
    ]
    return Report(
        analysis="settlement",
        title=f"Progress of contract {contract.terms.number}",
        summary=summary_of(books),
        settings=settings,
        lake=contract.quota.lake,
        species=contract.quota.species,
        lead=" ".join(named(books, book, lead) for book, lead in zip(books, leads, strict=True) if lead),
        lead_folded=True,
        warnings=warnings,
        steps=_steps(books, warnings),
        notes=list(dict.fromkeys(note for rest in rests for note in rest.notes)),
        tables=_tables(books, rests),
        figures=[hauls_figure(books[0]), *figures] if contract.hauls else figures,
        detail=contract,
    )


def _adjustments(books: list[Ledger]) -> list[Finding]:
    return [
        Finding(
            "adjustment",
            f"Corrections since {span(each.years)} was closed add an adjustment of {money(each.adjustment)},"
            f" which leaves {owed(each.left)}.",
            deciding=True,
            steps=[Step("See the statement", analysis="statement", settings={"year": each.years[0]})],
        )
        for each in balances(books)
        if each.adjustment and each.left
    ]


def _steps(books: list[Ledger], warnings: list[Finding]) -> list[Step]:
    steps = [step for finding in warnings if finding.kind in IN_THE_WAY for step in finding.steps]
    if any(book.survey_due for book in books):
        steps += _TO_THE_SURVEY
    return list({step.label: step for step in steps}.values())


def _remaining(data: Snapshot, book: Ledger, progress: Progress) -> Remaining:
    try:
        if plan := form_of(book.contract.quota).effort:
            return remaining_hauls(data, book, plan, progress)
        return remaining_need(data, book.contract, book.as_of, book.owed_kg, progress)
    except UserError as error:
        return Remaining(
            "",
            warnings=(
                error.as_finding("no-outlook", "What the remaining years need could not be worked out."),
            ),
        )


def _tables(books: list[Ledger], rests: list[Remaining]) -> list[Table]:
    contract = books[0].contract
    form, hauled = fullest_form(book.contract.quota for book in books), bool(contract.hauls)

    def joined(
        name: str, title: str, columns: Sequence[Column], rows: Iterable[Iterable[Any]], note: str = ""
    ) -> Table:
        species = Column("species", "Species", hidden=len(books) == 1)
        each = zip(books, rows, strict=True)
        labelled = (row | {"species": book.contract.quota.species} for book, own in each for row in own)
        return Table(name, title, (species, *columns), labelled, note)

    weights = (
        Column("goal_kg", "Likely catch" if hauled else "Goal", MASS, style="count", hidden=not form.floored),
        Column("required_kg", form.required, MASS, style="count"),
        Column("landed_kg", "Landed", MASS, style="count"),
        Column(
            "share", "Share of the floor" if form.floored else "Share landed", style="percent", hidden=hauled
        ),
    )
    periods = (
        Column("period", "Year"),
        Column("status", "Status"),
        Column("set_by", "Set by the survey"),
        Column("hauls_required", f"{contract.noun.capitalize()}s required", style="count"),
        Column("hauls", "Made", style="count"),
        *weights,
        Column("due_to_contractor", "Due to the contractor", MONEY, style="money"),
        Column(
            "adjustment", "Adjustment", MONEY, style="money", help="From corrections since it was closed."
        ),
        *money_columns(contract),
    )
    seasons = (Column("year", "Year", style="year"), Column("season", "Season"), *weights)
    hauls = (
        Column("day", "Date"),
        Column("weight_kg", "Weight", MASS, style="count"),
        Column("count", "Hauls", style="count", hidden=not hauled),
    )
    note = "A year under way shows what would be due if nothing more were landed. The bid is not included."
    tables = [
        joined("settlement", "Settlement", periods, (book.periods for book in books), note),
    ]
    if not hauled:
        tables.append(joined("seasons", "By season", seasons, (book.seasons for book in books)))
    if closed := balances(books):
        tables.insert(1, _closed_table(closed))
    if odds := next((rest.odds for rest in rests if rest.odds), None):
        tables.append(
            joined(
                odds.name, odds.title, odds.columns, (rest.odds.rows if rest.odds else () for rest in rests)
            )
        )
    if left := [(book, rest.table) for book, rest in zip(books, rests, strict=True) if rest.table]:
        first, rows = left[0][1], (rest.table.rows if rest.table else () for rest in rests)
        notes = " ".join(named(books, book, table.note) for book, table in left)
        tables.append(joined(first.name, first.title, first.columns, rows, notes))
    return [*tables, joined("hauls", "Hauls counted", hauls, (map(vars, book.hauls) for book in books))]


def _closed_table(closed: list[Balance]) -> Table:
    sums = {"due": "Sum when closed", "adjustment": "Adjustment", "paid": "Paid", "left": "Left to pay"}
    columns = (
        Column("period", "Year"),
        Column("closed_on", "Closed on"),
        *(Column(name, label, MONEY, style="money") for name, label in sums.items()),
    )
    rows = (vars(each) | {"period": span(each.years), "left": each.left} for each in closed)
    return Table("closed", "Closed years", columns, rows, "A negative sum is owed by the contractor.")
