"""What a contractor must remove each year, and the odds that it will be enough."""

from carpdesk.analyses.quotas import display, plan_display
from carpdesk.analyses.quotas._alternatives import lengths_table, margin_table
from carpdesk.analyses.quotas.next_steps import contracts_in_force, next_steps
from carpdesk.contracts.sheet import QuotaSheet
from carpdesk.errors import ChooseOne
from carpdesk.findings import Deciding, Step
from carpdesk.lakes.plans import wording
from carpdesk.lakes.plans.options import Settings
from carpdesk.lakes.plans.outlook import find_outlook
from carpdesk.lakes.plans.quota import quota_from
from carpdesk.progress import Progress, part
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.report import Report

__all__ = ["Settings", "run"]


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    if data.lake is None and len(data.lake_names()) > 1 and settings.b0 is None and settings.basis != "given":
        raise ChooseOne(
            'Choose one lake (--lake). To do every lake at once, choose the analysis "Quotas for all lakes" '
            "(carpdesk run all-quotas).",
            "lake",
        )
    outlook = find_outlook(data, settings, part(progress, 0, 0.5))
    quota = quota_from(data, outlook, settings, part(progress, 0.5, 0.7))
    sheet = QuotaSheet(quota, agency=settings.agency or data.setting("agency") or "")
    tables = [*plan_display.review_tables(quota), display.season_table(sheet), display.summary_table(quota)]
    tables.insert(0 if quota.has_floors else len(tables), plan_display.years_table(quota))
    tables.append(lengths_table(outlook, quota, part(progress, 0.7, 0.9)))
    level = quota.plan is None or quota.plan.review is None
    if level and quota.uncertain and settings.confidence is not None and quota.computed_kg_ha > 0:
        progress(0.9, "Splitting the margin")
        tables += filter(None, [margin_table(outlook, quota, settings.confidence)])
    basis, *notes = wording.assumptions(quota)
    lead = basis
    if quota.plan is not None:
        start = wording._start(quota, "The forecast")
        lead, notes = (
            " ".join(filter(None, (wording._floors(quota, brief=True), start, quota.plan.survey_advice))),
            [basis, *notes],
        )
    warnings, steps = quota.warnings, [*next_steps(quota), *outlook.stock.steps]
    if in_force := contracts_in_force(data, quota):
        told = (
            f"A saved contract already covers these years ({in_force}). This quota would replace it, not add"
            " to it."
        )
        warnings, steps = (
            [Deciding(told), *warnings],
            [Step("See its progress", analysis="settlement"), *steps],
        )
    return Report(
        analysis="quota",
        title="Quota",
        verdict=quota.verdict,
        summary=wording.answer(quota),
        settings=settings,
        lake=quota.lake,
        species=quota.species,
        lead=lead,
        warnings=warnings,
        notes=[*notes, *quota.notes],
        steps=steps,
        tables=[*tables, *display.input_tables(quota)],
        figures=[*display.figures(quota), *plan_display.weights_figures(quota)],
        methods=[wording._method(quota)],
        detail=sheet,
    )
