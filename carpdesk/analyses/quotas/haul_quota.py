"""How many hauls a year a contractor must make, their odds, and the weight that they will bring."""

from carpdesk.analyses.quotas import _quota_tables
from carpdesk.analyses.quotas._quota_report import quota_report
from carpdesk.analyses.quotas.next_steps import one_lake
from carpdesk.contracts.store import sheet_of
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.haul_options import HaulSettings as Settings
from carpdesk.lakes.plans.haul_plan import HaulPlan
from carpdesk.lakes.plans.haul_quota import HaulOutlook, haul_outlook, haul_quota_from
from carpdesk.progress import Progress, part
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MASS
from carpdesk.reports.report import Column, Report, Table

__all__ = ["Settings", "run"]

_LENGTHS = (1, 2, 3, 4, 5, 7, 10)


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    found = haul_outlook(one_lake(data), settings, part(progress, 0, 0.7))
    quota = haul_quota_from(found, part(progress, 0.7, 0.9))
    form, sheet = form_of(quota), sheet_of(data, quota)
    plan = form.effort
    assert plan is not None
    projection, chance = form.figures()
    tables = [
        _curve_table(plan),
        _lengths_table(found),
        _hauls_table(plan),
        _quota_tables.summary_table(quota, sheet),
    ]
    return quota_report(
        data, settings, found.outlook.stock, sheet, tables=form.in_order(tables), figures=[chance, projection]
    )


def _curve_table(plan: HaulPlan) -> Table:
    columns = (Column("hauls", "Hauls a year", style="count"), Column("chance", "Chance", style="percent"))
    return Table(
        "curve", "Hauls and odds", columns, ({"hauls": n, "chance": chance} for n, chance in plan.curve)
    )


def _lengths_table(found: HaulOutlook) -> Table:
    most, rows = found.settings.most_hauls, []
    for years in sorted({*_LENGTHS, found.settings.years}):
        hauls = found.needed(years)
        chance = found.chance(most if hauls is None else hauls, years)
        rows.append({"years": years, "hauls": hauls, "in_all": hauls and hauls * years, "chance": chance})
    columns = (
        Column("years", "Years", style="count"),
        Column("hauls", "Hauls a year", style="count"),
        Column("in_all", "In all", style="count"),
        Column("chance", "Chance", style="percent"),
    )
    return Table(
        "by_length",
        "Length",
        columns,
        rows,
        f"A gap means that {most} will not do. The chance is then theirs.",
    )


def _hauls_table(plan: HaulPlan) -> Table:
    found = plan.catchability
    row = vars(found) | dict(zip(("p10", "median", "p90"), found.shares, strict=True))
    columns = (
        Column("usual_hauls", "Usual hauls a year", style="count"),
        Column("most_hauls", "Most", style="count"),
        Column("most_in", "In", style="year"),
        Column("usual_haul_kg", "Usual haul", MASS, digits=2),
        Column("usual_year_kg", "Usual year", MASS, digits=2),
        Column("median", "A haul's F", digits=2, help="About the share of the stock that it takes."),
        Column("p10", "Low", digits=2),
        Column("p90", "High", digits=2),
        Column("prior_share", "Borrowed", digits=2, help="The F before this lake's hauls are seen."),
        Column("hauls", "Hauls learnt from", style="count"),
        Column("learnt", "Learnt here", style="percent"),
    )
    return Table("record", "The lake's hauls", columns, [row | (vars(plan.record) if plan.record else {})])
