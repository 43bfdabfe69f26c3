"""The agency's memo on a quota: the verdict, the odds, the assumptions and the warnings."""

from dataclasses import replace

from carpdesk.contracts.sheet import QuotaSheet
from carpdesk.export.documents.blocks import TONES, warning_blocks
from carpdesk.export.documents.document import (
    Block,
    Heading,
    Headlines,
    Notice,
    Paragraph,
    Part,
    Plot,
    Signatures,
)
from carpdesk.export.documents.quota_blocks import facts_grid, letterhead, provenance, schedule, schedule_grid
from carpdesk.lakes.plans import wording
from carpdesk.lakes.plans.form import Form
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.quota import Quota
from carpdesk.project.units import AREA, Units, amount
from carpdesk.reports.figures import Band, Figure
from carpdesk.reports.report import Table

_PLOT_HEIGHT = 220
_ROOM_FOR_A_PLOT = 12
"""The most years and warnings, together, that leave room on the page."""


def memo_part(sheet: QuotaSheet, units: Units, *, plot: bool = True) -> Part:
    quota, contract, verdict = sheet.quota, sheet.contract, sheet.quota.verdict
    # Refuses a sheet that has no area.
    schedule(sheet, units)
    about = [
        (quota.species or "").capitalize(),
        wording.span(quota.years),
        amount(quota.area_ha or 0, AREA, 4),
        f"contract {contract.terms.number}" if contract else "",
    ]
    blocks: list[Block] = [
        *letterhead(sheet),
        Heading(sheet.title, 0),
        Paragraph(f"{', '.join(filter(None, about))}. This is the agency's memo, and no part of a contract."),
    ]
    if verdict is not None:
        advice = f" {form_of(quota).survey_advice}".rstrip()
        despite = " The contract was confirmed in spite of this." * bool(
            contract and contract.confirmed and verdict.status != "ready"
        )
        blocks.append(Notice(verdict.title, verdict.text + advice + despite, TONES[verdict.status]))
    blocks.append(Paragraph(form_of(quota).answer(), "answer"))
    if not (headlines := form_of(quota).memo_figures()):
        blocks += [schedule_grid(sheet, units, "Minimum removal"), facts_grid(sheet, units)]
    else:
        blocks += [Headlines(headlines), *[_years(form_of(quota))] * (quota.minimum_kg_ha > 0)]
        if plot and len(quota.years) + len(quota.warnings) <= _ROOM_FOR_A_PLOT:
            blocks.append(Plot(_plain_projection(quota), _PLOT_HEIGHT))
    blocks += [
        Heading("Odds and assumptions"),
        *map(Paragraph, filter(None, [form_of(quota).duty(), *sheet.assumptions])),
        *warning_blocks(sheet.warnings),
        Signatures(["Prepared by", "Approved by"]),
        Paragraph(provenance(sheet), "quiet"),
    ]
    return Part(
        blocks, one_page=True, units=units, footer=f"Memo on the quota for {quota.lake or 'the lake'}"
    )


def _plain_projection(quota: Quota) -> Figure:
    """A small plot has room for one band."""
    figure = form_of(quota).figures()[0]
    layers = [
        layer
        for layer in figure.layers
        if not isinstance(layer, Band) or (layer.colour == "main" and layer.opacity < 0.2)
    ]
    return replace(figure, layers=layers)


def _years(form: Form) -> Table:
    table = form.years_table()
    return Table(
        table.name, "", [c for c in table.columns if c.name != "floor_kg_ha"], table.rows, table.note
    )
