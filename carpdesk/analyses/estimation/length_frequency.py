"""What sizes were caught?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from carpdesk.analyses.estimation._plots import figure_name
from carpdesk.lakes.records.batch import Batch, Group, group_columns, in_groups, latest_first, one_stock, span
from carpdesk.lakes.records.fish import floats
from carpdesk.lakes.records.sampled_fish import SurveySettings, pool_years_setting, sampled_fish
from carpdesk.models.dynamics import Floats
from carpdesk.models.intervals import Estimate
from carpdesk.models.size_structure import length_frequency
from carpdesk.progress import Progress
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import LENGTH, MM_PER_INCH, amount
from carpdesk.reports.figures import Axis, Bars, Figure
from carpdesk.reports.report import Column, Method, Report, Table
from carpdesk.reports.settings import setting

_METHOD = Method(
    "Length frequency", "A bin holds the lengths from its lower edge up to, but not including, the next."
)


@dataclass(frozen=True)
class Settings(SurveySettings):
    bin_width: float = setting(MM_PER_INCH, "Length bin", "The width of each bar.", LENGTH, minimum=1)
    pool_years: bool = pool_years_setting(False)


@dataclass(frozen=True, eq=False)
class _Result:
    edges_mm: Floats
    by_gear: dict[str, Floats]
    lengths: dict[str, float]


def _count(fish: pd.DataFrame, width_mm: float) -> _Result:
    length_mm, counts, gears = floats(fish, "length_mm"), floats(fish, "count"), fish["gear"].to_numpy(str)
    by_gear = {
        gear or "unnamed gear": length_frequency(length_mm, counts * (gears == gear), width_mm)[1]
        for gear in np.unique(gears).tolist()
    }
    order = np.argsort(length_mm)
    middle = np.searchsorted(np.cumsum(counts[order]), [(counts.sum() + 1) // 2, counts.sum() // 2 + 1])
    lengths = {
        "n": int(counts.sum()),
        "mean_mm": float(np.average(length_mm, weights=counts)),
        "median_mm": float(length_mm[order][middle].mean()),
        "min_mm": length_mm.min(),
        "max_mm": length_mm.max(),
    }
    return _Result(length_frequency(length_mm, counts, width_mm)[0], by_gear, lengths)


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    batch, width = Batch(data), settings.bin_width
    groups = in_groups(sampled_fish(data, settings, ["length_mm"], "lengths"), pool_years=settings.pool_years)
    results = batch.each(groups, lambda group, fish, _: _count(fish, width), progress)
    gears = sorted({gear for result in results.values() for gear in result.by_gear})
    return batch.report(
        analysis="length-frequency",
        title="Length frequency",
        summary=_summary(results),
        settings=settings,
        tables=_tables(results, width),
        figures=(
            _figure(group, result, width, gears, len(results)) for group, result in latest_first(results)
        ),
        methods=[_METHOD],
    )


def _summary(results: dict[Group, _Result]) -> str:
    if not one_stock(results):
        medians = {group: Estimate(result.lengths["median_mm"]) for group, result in results.items()}
        return f"Median length runs {span(medians, LENGTH)}."
    group, result = latest_first(results)[0]
    median, least, most = (amount(result.lengths[f"{name}_mm"], LENGTH) for name in ("median", "min", "max"))
    return (
        f"The median length of {group.in_words} was {median}, in {result.lengths['n']:,} fish measured "
        f"from {least} to {most}."
    )


def _tables(results: dict[Group, _Result], width_mm: float) -> list[Table]:
    names = {"mean_mm": "Mean", "median_mm": "Median", "min_mm": "Shortest", "max_mm": "Longest"}
    sizes = [
        Column("n", "Fish", style="count"),
        *(Column(name, label, LENGTH) for name, label in names.items()),
    ]
    bins = [
        Column("from_mm", "From", LENGTH),
        Column("to_mm", "Up to", LENGTH),
        Column("n", "Fish", style="count"),
    ]
    bins.append(Column("share", "Share", style="percent", digits=2))
    rows = [
        group.cells
        | {"from_mm": edge, "to_mm": edge + width_mm, "n": int(n), "share": n / result.lengths["n"]}
        for group, result in results.items()
        for edge, n in zip(result.edges_mm, np.sum(list(result.by_gear.values()), axis=0), strict=True)
    ]
    columns = group_columns(results)
    return [
        Table(
            "lengths",
            "Lengths",
            [*columns, *sizes],
            [g.cells | result.lengths for g, result in results.items()],
        ),
        Table("frequency", "Fish in each bin", [*columns, *bins], rows),
    ]


def _figure(group: Group, result: _Result, width_mm: float, gears: list[str], groups: int) -> Figure:
    layers, base = [], np.zeros(len(result.edges_mm))
    for gear, numbers in result.by_gear.items():
        layers.append(
            Bars(result.edges_mm + width_mm / 2, numbers, gear, gears.index(gear), width_mm * 0.92, base)
        )
        base = base + numbers
    axes = Axis("Total length", LENGTH), Axis("Fish", zero=True, whole=True)
    return group.figure(figure_name("length_frequency", group, groups), "Lengths", *axes, layers)
