"""How a contract is going: landed against required, the money due, and what the remaining years need."""

import datetime
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from carpdesk.analyses.quotas._progress_figures import running_figure, season_figure
from carpdesk.analyses.quotas.contract import MONEY_COLUMNS
from carpdesk.contracts.ledger import Ledger, ledgers, named, summary_of
from carpdesk.contracts.obligations import review_sentence
from carpdesk.contracts.remaining import Remaining, remaining_need
from carpdesk.contracts.store import ContractChoice, find_contract
from carpdesk.contracts.terms import check_day
from carpdesk.errors import UserError
from carpdesk.findings import Finding, Step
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
        'The day up to which all hauls are in, as year-month-day, or "today". Set it to close a year in which'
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
    suffixes = ["", *(f"_{at + 1}" for at in range(1, len(books)))]
    return Report(
        analysis="settlement",
        title=f"Progress of contract {contract.terms.number}",
        summary=summary_of(books),
        settings=settings,
        lake=contract.quota.lake,
        species=contract.quota.species,
        lead=" ".join(named(books, book, lead) for book, lead in zip(books, leads, strict=True) if lead),
        warnings=warnings,
        steps=_TO_THE_SURVEY * any(book.survey_due for book in books),
        notes=list(dict.fromkeys(note for rest in rests for note in rest.notes)),
        tables=_tables(books, rests),
        figures=[
            figure(book, suffix)
            for book, suffix in zip(books, suffixes, strict=True)
            for figure in (season_figure, running_figure)
        ],
        detail=contract,
    )


def _remaining(data: Snapshot, book: Ledger, progress: Progress) -> Remaining:
    try:
        return remaining_need(data, book.contract, book.as_of, book.owed_kg, progress)
    except UserError as error:
        return Remaining(
            "",
            warnings=(
                error.as_finding("no-outlook", "What the remaining years need could not be worked out."),
            ),
        )


def _tables(books: list[Ledger], rests: list[Remaining]) -> list[Table]:
    floors = any(book.contract.quota.has_floors for book in books)

    def joined(
        name: str, title: str, columns: Sequence[Column], rows: Iterable[Iterable[Any]], note: str = ""
    ) -> Table:
        species = Column("species", "Species", hidden=len(books) == 1)
        each = zip(books, rows, strict=True)
        labelled = (row | {"species": book.contract.quota.species} for book, own in each for row in own)
        return Table(name, title, (species, *columns), labelled, note)

    weights = (
        Column("goal_kg", "Goal", MASS, style="count", hidden=not floors),
        Column("required_kg", "Floor" if floors else "Required", MASS, style="count"),
        Column("landed_kg", "Landed", MASS, style="count"),
        Column("share", "Share of the floor" if floors else "Share landed", style="percent"),
    )
    periods = (
        Column("period", "Year"),
        Column("status", "Status"),
        Column("set_by", "Set by the survey"),
        *weights,
        Column("due_to_contractor", "Due to the contractor", MONEY, style="money"),
        *MONEY_COLUMNS,
    )
    seasons = (Column("year", "Year", style="year"), Column("season", "Season"), *weights)
    hauls = (Column("day", "Date"), Column("weight_kg", "Weight", MASS, style="count"))
    note = "A year under way shows what would be due if nothing more were landed. The bid is not included."
    tables = [
        joined("settlement", "Settlement", periods, (book.periods for book in books), note),
        joined("seasons", "By season", seasons, (book.seasons for book in books)),
    ]
    if left := [(book, rest.table) for book, rest in zip(books, rests, strict=True) if rest.table]:
        first, rows = left[0][1], (rest.table.rows if rest.table else () for rest in rests)
        notes = " ".join(named(books, book, table.note) for book, table in left)
        tables.append(joined(first.name, first.title, first.columns, rows, notes))
    return [*tables, joined("hauls", "Hauls counted", hauls, (map(vars, book.hauls) for book in books))]
