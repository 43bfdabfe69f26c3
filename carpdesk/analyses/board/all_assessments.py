"""A brief for a board on every lake at once, with a page for each."""

from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, replace

from carpdesk.analyses import catalogue
from carpdesk.analyses.board._budget_page import with_budget
from carpdesk.analyses.board._position import Position, contract_in_force
from carpdesk.analyses.board.assessment import Assessment, BriefSettings, signed, steps_of
from carpdesk.analyses.board.brief import lake_brief
from carpdesk.analyses.board.lakes_brief import first_goal_kg, lakes_brief
from carpdesk.analyses.budgets import budget
from carpdesk.analyses.budgets.split import Split
from carpdesk.analyses.fitting.forecast import METHOD
from carpdesk.analyses.fitting.hindcast import record_of
from carpdesk.analyses.quotas import all_quotas
from carpdesk.analyses.quotas.all_verdicts import overall_verdict
from carpdesk.analyses.setting_values import saved_settings
from carpdesk.contracts.sheet import QuotaSheets
from carpdesk.errors import UserError
from carpdesk.findings import Step
from carpdesk.lakes import forecast as _forecast
from carpdesk.lakes.forecast.options import Settings as ForecastSettings
from carpdesk.lakes.plans.haul_quota import find_haul_quota
from carpdesk.lakes.plans.quota import Quota
from carpdesk.progress import Progress, nth_part, part
from carpdesk.project.names import is_common_carp
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MONEY
from carpdesk.reports import citations
from carpdesk.reports.report import Method, Report
from carpdesk.reports.settings import setting

_THRESHOLDS = Method(
    "Harm by carp",
    "The harmful levels come from a review of experiments.",
    (citations.VILIZZI,),
)


@dataclass(frozen=True)
class Settings(BriefSettings):
    """The goals are those of "Quotas for all lakes", or with a budget those of its split."""

    _: KW_ONLY
    budget: float | None = setting(
        None,
        "Budget a year",
        'With one, the report opens with its split, by the prices and priorities under "Split a budget".',
        MONEY,
        minimum=0,
        maximum=1e9,
        empty="as set there",
        when=lambda s: s.form != "weight",
    )


def _plans(data: Snapshot, settings: Settings, progress: Progress) -> tuple[Report, list[Quota]]:
    """The report that they come from, and each stock's plan."""
    limits = saved_settings(data, "budget", budget.Settings)
    limits = replace(limits, budget=limits.budget if settings.budget is None else settings.budget)
    if limits.budget is None or settings.form == "weight":
        chosen = saved_settings(data, "all-quotas", all_quotas.Settings)
        chosen = replace(
            chosen,
            first_year=settings.first_year or chosen.first_year,
            resilience=settings.resilience or chosen.resilience,
            form=settings.form or chosen.form,
        )
        report = all_quotas.run(data, chosen, progress)
        assert isinstance(report.detail, QuotaSheets)
        return report, [sheet.quota for sheet in report.detail.sheets]
    limits = replace(
        limits,
        first_year=settings.first_year or limits.first_year,
        resilience=settings.resilience or limits.resilience,
    )
    report = budget.run(data, limits, part(progress, 0, 0.7))
    split = report.detail
    assert isinstance(split, Split)
    plans = (
        find_haul_quota(
            data.select(share.menu.offer.lake, split.found.species),
            split.plan_of(share),
            nth_part(part(progress, 0.7, 1), done, len(split.shares)),
        )
        for done, share in enumerate(split.shares)
    )
    # The split chose the hauls, so none is a number that the user typed.
    return report, [replace(q, warnings=[w for w in q.warnings if w.kind != "own-weight"]) for q in plans]


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    quotas, plans = _plans(data, settings, part(progress, 0, 0.5))
    budgeted = isinstance(quotas.detail, Split)
    positions = []
    for done, quota in enumerate(plans):
        position = _position(data, quota, settings, nth_part(part(progress, 0.5, 0.6), done, len(plans)))
        # Only a signed contract overrides the split.
        drafted = budgeted and position.contract and not position.contract.history.signed_on
        positions.append(replace(position, contract=None) if drafted else position)
    positions.sort(key=lambda position: -first_goal_kg(position))
    lacking, record = quotas.table("lacking"), ""
    with suppress(UserError):
        record = record_of(catalogue.run("hindcast", data, {}, part(progress, 0.6, 1)))
    brief = lakes_brief(positions, len(lacking.rows), () if budgeted else quotas.warnings, record)
    brief = signed(with_budget(brief, quotas, positions) if budgeted else brief, data)
    fished = [p.quota for p in positions if p.quota and first_goal_kg(p)]
    thresholds = [_THRESHOLDS] if any(is_common_carp(position.species) for position in positions) else []
    return Report(
        analysis="all-assessments",
        title="Report on all lakes",
        verdict=overall_verdict(fished if budgeted else plans, with_table=False),
        summary=brief.summary,
        settings=settings,
        species=data.species,
        warnings=quotas.warnings,
        steps=[Step("Change the split", analysis="budget")]
        if budgeted
        else steps_of("all-quotas", quotas.steps),
        tables=[brief.table, *(topic.table for topic in brief.topics if topic.table), lacking],
        figures=[topic.figure for topic in brief.topics if topic.figure],
        methods=[METHOD, *quotas.methods, *thresholds],
        detail=Assessment([], brief=brief, lakes=[(p.verdict, lake_brief(p)) for p in positions]),
    )


def _position(data: Snapshot, quota: Quota, settings: Settings, progress: Progress) -> Position:
    lake, species, forecast = quota.lake or "", quota.species or "", None
    view = data.select(lake, species)
    with suppress(UserError):
        saved = saved_settings(view, "forecast", ForecastSettings)
        own = {name: getattr(quota.settings, name) for name in ("history", "resilience", "harvest_order")}
        saved = replace(saved, first_year=quota.first_year, **{k: v for k, v in own.items() if v is not None})
        forecast = _forecast.lake_forecast(view, progress, saved)
    contract = contract_in_force(view, quota.first_year) if settings.plan == "contract" else None
    return Position(lake, species, quota.area_ha, quota.settings.target, forecast, quota, contract)
