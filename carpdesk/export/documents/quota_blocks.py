"""The pieces that a contract, a memo and the single sheet of version 0.1 have in common."""

import datetime
from typing import Any

from carpdesk.contracts.history import Schedule
from carpdesk.contracts.schedules import both_units, minimum_rows, minimum_schedule
from carpdesk.contracts.sheet import Fact, QuotaSheet
from carpdesk.errors import UserError
from carpdesk.export.documents.document import Block, Grid, Paragraph
from carpdesk.project.dates import in_words
from carpdesk.project.hints import to_set
from carpdesk.project.units import Units

SIGNERS = ("For the agency", "For the contractor")


def schedule(sheet: QuotaSheet, units: Units) -> tuple[list[str], list[list[Any]]]:
    """The headings and rows of the minimum by year and season, in both systems of units."""
    quota = sheet.quota
    if (yearly_kg := quota.in_kg(quota.goals_kg_ha[0])) is None:
        raise UserError(
            f'The sheet gives weights for the whole lake, so it needs "Lake area"{to_set("area_ha")}.'
        )
    return minimum_rows(quota, sheet.contract.yearly_kg if sheet.contract else yearly_kg, units)


def provenance(sheet: QuotaSheet) -> str:
    day = sheet.contract.saved_on if sheet.contract else datetime.date.today().isoformat()
    quota = sheet.quota
    made = f"Worked out on {in_words(day)} by CarpDesk {quota.version}, with seed {quota.settings.seed}."
    return f"{made} {quota.about_data}".strip()


def letterhead_of(agency: str) -> list[Block]:
    return [Paragraph("", label=agency)] * bool(agency)


def letterhead(sheet: QuotaSheet) -> list[Block]:
    return letterhead_of(sheet.agency)


def as_grid(table: Schedule) -> Grid:
    return Grid(
        table.headings,
        table.rows,
        title=table.title,
        numeric=range(1, len(table.headings)),
        bold_columns=table.bold,
    )


def schedule_grid(sheet: QuotaSheet, units: Units, title: str = "") -> Grid:
    return as_grid(minimum_schedule(title, *schedule(sheet, units)))


def facts_grid(sheet: QuotaSheet, units: Units) -> Grid:
    def written(fact: Fact, system: Units) -> str:
        return f"{fact.value / fact.quantity.scale(system):,.{fact.decimals}f} {fact.quantity.unit(system)}"

    rows = [[fact.label, *(written(fact, system) for system in both_units(units))] for fact in sheet.facts]
    return Grid([], rows, numeric=[1, 2])
