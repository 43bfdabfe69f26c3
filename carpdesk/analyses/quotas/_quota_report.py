"""The report of a quota, of either form."""

from collections.abc import Sequence

from carpdesk.analyses.quotas import _quota_tables
from carpdesk.analyses.quotas.next_steps import already_under_contract, next_steps
from carpdesk.contracts.sheet import QuotaSheet
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.stock import Stock
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.figures import Figure
from carpdesk.reports.report import Report, Table
from carpdesk.reports.settings import BaseSettings


def quota_report(
    data: Snapshot,
    settings: BaseSettings,
    stock: Stock,
    sheet: QuotaSheet,
    *,
    tables: Sequence[Table],
    figures: Sequence[Figure],
    support: str = "",
) -> Report:
    """``support`` is the sentence to show under an answer that has none of its own."""
    quota, form = sheet.quota, form_of(sheet.quota)
    lead, notes = form.lead()
    warnings, steps = quota.warnings, [*next_steps(quota), *stock.steps]
    if in_force := already_under_contract(data, quota):
        warnings, steps = [in_force, *warnings], [*in_force.steps, *steps]
    return Report(
        analysis=form.analysis,
        title="Quota",
        verdict=quota.verdict,
        summary=form.answer(),
        settings=settings,
        lake=quota.lake,
        species=quota.species,
        lead=lead,
        short_lead=support,
        lead_folded=not (support and form.reachable),
        warnings=warnings,
        notes=[*sheet.costed(notes), *quota.notes],
        steps=steps,
        tables=[*tables, *_quota_tables.input_tables(quota)],
        figures=[*figures, *form.weight_figures()],
        methods=[form.method],
        detail=sheet,
    )
