"""A brief for a board on every lake at once, with a page for each."""

from contextlib import suppress
from dataclasses import dataclass, replace

from carpdesk.analyses import catalogue
from carpdesk.analyses.board._position import Position, contract_in_force
from carpdesk.analyses.board.assessment import Assessment, BriefSettings, signed, steps_of
from carpdesk.analyses.board.brief import lake_brief
from carpdesk.analyses.board.lakes_brief import first_goal_kg, lakes_brief
from carpdesk.analyses.fitting.forecast import METHOD
from carpdesk.analyses.fitting.hindcast import record_of
from carpdesk.analyses.quotas import all_quotas
from carpdesk.analyses.quotas.all_verdicts import overall_verdict
from carpdesk.analyses.setting_values import saved_settings
from carpdesk.contracts.sheet import QuotaSheets
from carpdesk.errors import UserError
from carpdesk.lakes import forecast as _forecast
from carpdesk.lakes.forecast.options import Settings as ForecastSettings
from carpdesk.lakes.plans.quota import Quota
from carpdesk.progress import Progress, nth_part, part
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.report import Report


@dataclass(frozen=True)
class Settings(BriefSettings):
    """The goals are those of "Quotas for all lakes"."""


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    chosen = saved_settings(data, "all-quotas", all_quotas.Settings)
    chosen = replace(
        chosen,
        first_year=settings.first_year or chosen.first_year,
        resilience=settings.resilience or chosen.resilience,
        form=settings.form or chosen.form,
    )
    quotas = all_quotas.run(data, chosen, part(progress, 0, 0.5))
    assert isinstance(quotas.detail, QuotaSheets)
    positions = []
    for done, sheet in enumerate(quotas.detail.sheets):
        step = nth_part(part(progress, 0.5, 0.6), done, len(quotas.detail.sheets))
        positions.append(_position(data, sheet.quota, settings, step))
    positions.sort(key=lambda position: -first_goal_kg(position))
    lacking, record = quotas.table("lacking"), ""
    with suppress(UserError):
        record = record_of(catalogue.run("hindcast", data, {}, part(progress, 0.6, 1)))
    brief = signed(lakes_brief(positions, len(lacking.rows), quotas.warnings, record), data)
    return Report(
        analysis="all-assessments",
        title="Report on all lakes",
        verdict=overall_verdict([sheet.quota for sheet in quotas.detail.sheets], with_table=False),
        summary=brief.summary,
        settings=settings,
        species=data.species,
        warnings=quotas.warnings,
        steps=steps_of("all-quotas", quotas.steps),
        tables=[brief.table, *(topic.table for topic in brief.topics if topic.table), lacking],
        figures=[topic.figure for topic in brief.topics if topic.figure],
        methods=[METHOD, *quotas.methods],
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
