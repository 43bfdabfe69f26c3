"""How many fish does an hour of sampling catch, by gear, month and year?"""

import calendar
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from carpdesk.analyses.estimation._plots import interval_points, overviews
from carpdesk.analyses.estimation._sampling_table import sampling_table
from carpdesk.errors import MissingData, UserError
from carpdesk.lakes.estimates.catch_rates import PER_SAMPLE, Rates, Settings, surveys
from carpdesk.lakes.records.batch import (
    Batch,
    Group,
    cells,
    group_columns,
    latest_first,
    limit_columns,
    one_stock,
    span,
    with_limits,
)
from carpdesk.lakes.records.fish import unnamed_rows
from carpdesk.lakes.records.sampled_fish import sampled_fish
from carpdesk.progress import Progress, part
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MASS
from carpdesk.reports.figures import Axis, Boxes, Figure, Layer, Points
from carpdesk.reports.report import Column, Method, Report, Table

__all__ = ["Settings", "run"]

_Series = dict[tuple[str, str], dict[Group, Rates]]
"""By gear and unit of effort."""
_METHOD = Method(
    "Catch per unit effort",
    "For each gear, the mean over samples of catch divided by effort, with empty samples as zeros. CV and "
    "interval come from resampling the samples. A fish that was not weighed takes the weight of its length.",
)


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    found = surveys(data, settings, part(progress, 0, 0.4))
    if not found:
        sampled_fish(data, Settings(year=settings.year, gear=settings.gear), [], "sampled fish")
        if not (settings.months or settings.runs):
            raise MissingData(
                f"There are no samples{data.in_words}. Give the fish their day, gear and run, and enter each "
                "run's effort under Data › Samples.",
                "samples",
            )
        raise UserError(
            "No sample is of the months and runs chosen. Empty those settings to use every sample."
        )
    batch = Batch(data, found)
    series: _Series = defaultdict(dict)
    notes = ["A sample without a species counts as zero, so use only runs on which that species was netted."]
    for group, survey in found.items():
        notes += survey.notes
        batch.cautions(group, survey.cautions)
        for rates in survey.rates:
            series[rates.gear, rates.unit][group] = rates
    notes += [
        f"No effort is recorded for {gear}, so its catch is per sample."
        for gear, u in series
        if u == PER_SAMPLE
    ]
    series = dict(sorted(series.items(), key=lambda item: _standing(item[0][1], item[1])))
    yearly, monthly = [], []
    for i, (group, survey) in enumerate(found.items()):
        progress(0.4 + 0.6 * i / len(found), group.label)
        for rates in survey.rates:
            yearly.append(_row(group, rates))
            monthly += [_row(group, of) | {"month": month} for month, of in rates.by_month().items()]
    return batch.report(
        analysis="cpue",
        title="Catch per unit effort",
        summary=_summary(series),
        settings=settings,
        warnings=unnamed_rows(data),
        notes=notes,
        tables=[
            Table("cpue", "By year", _columns(list(found), []), yearly),
            Table(
                "by_month",
                "By month",
                _columns(list(found), [Column("month", "Month", style="count")]),
                monthly,
            ),
            sampling_table(data, next(iter(series.values()))),
        ],
        figures=_figures(series),
        methods=[_METHOD],
    )


def _standing(unit: str, by_group: dict[Group, Rates]) -> tuple[bool, int]:
    """Puts first the gear with recorded effort and the most samples that caught fish."""
    return unit == PER_SAMPLE, -sum(int((rates.fish > 0).sum()) for rates in by_group.values())


def _per(unit: str) -> str:
    return "per hour" if unit == "h" else f"per {unit}"


def _summary(series: _Series) -> str:
    (gear, unit), by_group = next(iter(series.items()))
    opening = gear[0].upper() + gear[1:]
    if not one_stock(by_group):
        return (
            f"{opening} catches, in fish {_per(unit)}, run "
            f"{span({g: r.means[0] for g, r in by_group.items()})}."
        )
    group, rates = latest_first(by_group)[0]
    rate = with_limits(rates.means[0], noun=f"{group.species} {_per(unit)}")
    when = f" in {group.year}" if group.year else ""
    return f"{opening} in {group.lake}{when} caught {rate}, over {counted(len(rates.dates), 'sample')}."


def _row(group: Group, rates: Rates) -> dict[str, Any]:
    fish, kg = rates.means
    return (
        group.cells
        | {
            "gear": rates.gear,
            "effort_unit": rates.unit,
            "date": rates.date or None,
            "effort": rates.effort.sum(),
        }
        | {"samples": len(rates.dates), "zero_catches": int((rates.fish == 0).sum())}
        | {
            "caught": round(float(rates.fish @ rates.effort)),
            "cv": fish.se / fish.value if fish.value else None,
        }
        | cells(fish, "cpue")
        | cells(kg, "cpue_kg", "kg_")
    )


def _columns(groups: list[Group], period: list[Column]) -> list[Column]:
    return [
        *group_columns(groups),
        *period,
        Column("gear", "Gear"),
        Column("cpue", "Fish per effort"),
        *limit_columns(),
        Column("cv", "CV", digits=2, help="The bootstrap standard error over the mean."),
        Column("cpue_kg", "Weight per effort", MASS),
        *limit_columns("kg_", MASS),
        Column("effort", "Effort"),
        Column("effort_unit", "Unit"),
        Column("samples", "Samples", style="count"),
        Column("zero_catches", "Empty", style="count", help="Samples that caught none of the species."),
        Column("caught", "Caught", style="count"),
        *(Column(name, name, hidden=True) for name in ("se", "kg_se", "date")),
    ]


def _figures(series: _Series) -> Iterator[Figure]:
    for (gear, unit), by_group in series.items():
        caught = {group.species for group, rates in by_group.items() if rates.fish.any()}
        chosen = {group: rates for group, rates in by_group.items() if group.species in caught}
        axes = Axis(f"Fish {_per(unit)}", zero=True), Axis(f"Weight {_per(unit)}", MASS, zero=True)
        for i, y in enumerate(axes):
            means = {group: rates.means[i] for group, rates in chosen.items() if rates.means[i].value >= 0}
            title = f"{y.label} by {gear}"
            yield from overviews(title.lower(), title, y, {"Mean, 95% limits": means})
        spread = {group: rates for group, rates in chosen.items() if len(rates.by_month()) > 1}
        months = [month for rates in spread.values() for month in rates.by_month()]
        for group, rates in latest_first(spread):
            yield _monthly(group, rates, range(min(months), max(months) + 1), axes[0])


def _monthly(group: Group, rates: Rates, shown: range, y: Axis) -> Figure:
    """Whiskers reach the furthest sample within one and a half times the box's height."""
    months = {month - shown.start: of.fish for month, of in rates.by_month().items()}
    boxes, outliers = [], []
    for x, fish in months.items():
        low, median, high = np.quantile(fish, [0.25, 0.5, 0.75])
        near = np.abs(fish - (low + high) / 2) <= 2 * (high - low) + 1e-9
        boxes.append([min(fish[near].min(), low), low, median, high, max(fish[near].max(), high)])
        outliers += [(x, value) for value in fish[~near]]
    means = [of.means[0] for of in rates.by_month().values()]
    layers: list[Layer] = [
        Boxes(list(months), boxes, "Median and quartiles of the samples"),
        interval_points(list(months), means, "Mean, 95% limits", symbol="diamond"),
    ]
    if outliers:
        at, values = zip(*outliers, strict=True)
        layers.append(Points(at, values, "An outlying sample", "muted", size=5, hollow=True))
    kind = f"{y.label} by {rates.gear}, by month"
    names = [calendar.month_abbr[month] for month in shown]
    return group.figure(f"{kind}: {group.label}".lower(), kind, Axis("", categories=names), y, layers)
