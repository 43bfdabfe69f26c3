"""What a contractor must remove each year, and the odds that it will be enough."""

from carpdesk.analyses.quotas import _quota_tables
from carpdesk.analyses.quotas._alternatives import lengths_table, margin_table
from carpdesk.analyses.quotas._quota_report import quota_report
from carpdesk.analyses.quotas.next_steps import one_lake
from carpdesk.contracts.store import sheet_of
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.options import Settings
from carpdesk.lakes.plans.outlook import find_outlook
from carpdesk.lakes.plans.solve import quota_from
from carpdesk.progress import Progress, part
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.report import Report

__all__ = ["Settings", "run"]


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    if settings.b0 is None and settings.basis != "given":
        one_lake(data)
    outlook = find_outlook(data, settings, part(progress, 0, 0.5))
    quota = quota_from(data, outlook, settings, part(progress, 0.5, 0.7))
    sheet = sheet_of(data, quota)
    form = form_of(quota)
    tables = form.in_order([_quota_tables.season_table(sheet), _quota_tables.summary_table(quota, sheet)])
    tables.append(lengths_table(outlook, quota, part(progress, 0.7, 0.9)))
    if form.review is None and quota.uncertain and settings.confidence is not None:
        progress(0.9, "Splitting the margin")
        tables.append(margin_table(outlook, quota, settings.confidence))
    return quota_report(
        data,
        settings,
        outlook.stock,
        sheet,
        tables=tables,
        figures=form.figures(),
        support=form.duty(brief=True),
    )
