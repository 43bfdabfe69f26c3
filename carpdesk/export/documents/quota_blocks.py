"""The pieces that a contract, a memo and the single sheet of version 0.1 have in common."""

import datetime
from typing import Any

from carpdesk.contracts.sheet import Fact, QuotaSheet
from carpdesk.errors import UserError
from carpdesk.export.documents.document import Block, Grid, Paragraph
from carpdesk.project.dates import in_words
from carpdesk.project.units import MASS, Units

SIGNERS = ("For the agency", "For the contractor")


def both_units(units: Units) -> tuple[Units, Units]:
    return ("us", "metric") if units == "us" else ("metric", "us")


def schedule(sheet: QuotaSheet, units: Units) -> tuple[list[str], list[list[Any]]]:
    """The headings and rows of the minimum by year and season, in both systems of units."""
    yearly: list[int] = []
    for system in both_units(units):
        minimums = sheet.minimums(system)
        if minimums is None:
            raise UserError(
                'The sheet gives weights for the whole lake, so it needs "Lake area" (--set area_ha=…).'
            )
        yearly += minimums
    headings = [
        f"{part} ({MASS.unit(system)})"
        for system in both_units(units)
        for part in ("Spring", "Fall", "Total")
    ]
    years = sheet.quota.years
    total = [["All years", *(weight * len(years) for weight in yearly)]] * (len(years) > 1)
    return ["Year", *headings], [*([year, *yearly] for year in years), *total]


def provenance(sheet: QuotaSheet) -> str:
    day = sheet.contract.saved_on if sheet.contract else datetime.date.today().isoformat()
    quota = sheet.quota
    made = f"Worked out on {in_words(day)} by CarpDesk {quota.version}, with seed {quota.settings.seed}."
    return f"{made} {quota.about_data}".strip()


def letterhead(sheet: QuotaSheet) -> list[Block]:
    return [Paragraph("", label=sheet.agency)] * bool(sheet.agency)


def schedule_grid(sheet: QuotaSheet, units: Units, title: str = "") -> Grid:
    headings, rows = schedule(sheet, units)
    weights = [[str(label), *(f"{weight:,}" for weight in weights)] for label, *weights in rows]
    return Grid(headings, weights, title=title, numeric=range(1, 7), bold_columns=[3])


def facts_grid(sheet: QuotaSheet, units: Units) -> Grid:
    def written(fact: Fact, system: Units) -> str:
        return f"{fact.value / fact.quantity.scale(system):,.{fact.decimals}f} {fact.quantity.unit(system)}"

    rows = [[fact.label, *(written(fact, system) for system in both_units(units))] for fact in sheet.facts]
    return Grid([], rows, numeric=[1, 2])
