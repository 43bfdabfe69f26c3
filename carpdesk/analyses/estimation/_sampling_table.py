"""A year's field work on one line: days, effort, fish tagged, recaptures and CPUE."""

from contextlib import suppress
from dataclasses import replace

from carpdesk.analyses.setting_values import saved_settings
from carpdesk.errors import UserError
from carpdesk.lakes.estimates import abundance_settings
from carpdesk.lakes.estimates.abundance import Estimator
from carpdesk.lakes.estimates.catch_rates import Rates
from carpdesk.lakes.estimates.studies import find_records
from carpdesk.lakes.records.batch import Group, filled, group_columns
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.report import Column, Table

_COLUMNS = (
    Column("days", "Days", style="count"),
    Column("effort", "Effort"),
    Column("effort_unit", "Unit"),
    Column("tagged", "Marked", style="count"),
    Column("recaptured", "Recaptured", style="count"),
    Column("cpue", "Fish per effort"),
)


def sampling_table(data: Snapshot, by_group: dict[Group, Rates]) -> Table:
    """``by_group`` holds the rates of the main gear. Marks and recaptures are of every gear."""
    saved = saved_settings(data, "abundance", abundance_settings.Settings)
    settings = replace(saved, mark_survival=None, tagging_deaths=0.0)
    estimator, studies = Estimator(data, settings), find_records(data, settings)
    rows = []
    for group, rates in by_group.items():
        row = group.cells | {"days": len(set(rates.dates)), "effort": rates.effort.sum()}
        row |= {"effort_unit": rates.unit, "cpue": rates.fish.mean()}
        if group in studies:
            with suppress(UserError):
                occasions = estimator.study(studies[group])[0].occasions
                row |= {"tagged": int(occasions.newly_marked.sum()), "recaptured": occasions.recaptures}
        rows.append(row)
    note = (
        f"Days, effort and CPUE are of {next(iter(by_group.values())).gear}. Marks and recaptures are of "
        "every gear and month, as the abundance estimate counts them."
    )
    return Table("sampling", "Field work", [*group_columns(by_group), *filled(_COLUMNS, rows)], rows, note)
