"""How old are the fish in the catch?"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from carpdesk.analyses.estimation._plots import figure_name
from carpdesk.lakes.estimates.ages import AgeSettings, AgeStructure, age_structure, groups_with_ages
from carpdesk.lakes.records.batch import Batch, Group, group_columns, latest_first, one_stock, span
from carpdesk.models.age_length_key import AgeLengthKey
from carpdesk.models.intervals import Z95, Estimate
from carpdesk.progress import Progress
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import LENGTH, YEARS, amount
from carpdesk.reports import citations
from carpdesk.reports.figures import Axis, Bars, Figure, HeatMap, Layer, Points
from carpdesk.reports.report import Column, Method, Report, Table

_AGE = Axis("Age", YEARS, whole=True)
_METHOD = Method(
    "Age structure",
    "Each length bin's fish are shared among ages as the aged fish of that bin are. The standard errors "
    "include the doubt in both the key and the lengths.",
    (citations.QUINN,),
)


@dataclass(frozen=True)
class Settings(AgeSettings):
    pass


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    batch = Batch(data)
    results = batch.each(
        groups_with_ages(data, settings), lambda _, fish, step: age_structure(fish, settings), progress
    )
    for group, result in results.items():
        batch.cautions(group, result.cautions)
    return batch.report(
        analysis="age",
        title="Age structure",
        summary=_summary(results),
        settings=settings,
        tables=[_frequency(results), _keys(results, settings.bin_width)],
        figures=_figures(results, settings.bin_width),
        methods=[_METHOD],
    )


def _mean_age(result: AgeStructure) -> float:
    return float(np.average(result.ages, weights=result.numbers))


def _summary(results: dict[Group, AgeStructure]) -> str:
    if not one_stock(results):
        return (
            "Mean age runs "
            f"{span({g: Estimate(_mean_age(result)) for g, result in results.items()}, YEARS, 2)}."
        )
    group, result = latest_first(results)[0]
    return (
        f"The commonest age of {group.in_words} was {result.ages[result.numbers.argmax()]:.0f}, the mean "
        f"{amount(_mean_age(result), YEARS, 2)} and the oldest {result.ages.max():.0f}, from "
        f"{result.aged.sum():,.0f} aged fish."
    )


def _frequency(results: dict[Group, AgeStructure]) -> Table:
    columns = [
        *group_columns(results),
        Column("age", "Age", style="count"),
        Column("aged", "Fish aged", style="count"),
        Column("n", "Fish in the catch", style="count"),
        Column("share", "Share", style="percent"),
        Column("se", "SE", style="percent", digits=2),
        Column("mean_length_mm", "Mean length", LENGTH),
        Column("sd_length_mm", "SD", LENGTH, digits=2),
    ]
    rows = []
    for group, result in results.items():
        values: dict[str, Any] = {
            "age": result.ages.astype(int),
            "aged": result.aged.astype(int),
            "n": result.numbers,
        }
        values |= {"share": result.numbers / result.numbers.sum(), "se": result.share_se}
        if result.key:
            values |= {"mean_length_mm": result.key.mean_length_mm, "sd_length_mm": result.key.sd_length_mm}
        rows += [group.cells | {name: of[i] for name, of in values.items()} for i in range(len(result.ages))]
    return Table("ages", "Age frequency", columns, rows)


def _keys(results: dict[Group, AgeStructure], width_mm: float) -> Table:
    keys = {group: result.key for group, result in results.items() if result.key}
    ages = sorted({int(age) for key in keys.values() for age in key.ages})
    columns = [
        *group_columns(results),
        Column("from_mm", "From", LENGTH),
        Column("to_mm", "Up to", LENGTH),
        Column("measured", "Measured", style="count"),
        *(Column(f"age_{age}", f"Age {age}", style="count") for age in ages),
    ]
    rows = [
        group.cells
        | {"from_mm": edge, "to_mm": edge + width_mm, "measured": int(measured)}
        | {f"age_{age:.0f}": int(n) for age, n in zip(key.ages, aged, strict=True)}
        for group, key in keys.items()
        for edge, measured, aged in zip(key.bin_edges_mm, key.measured, key.aged, strict=True)
    ]
    return Table("key", "Age–length key", columns, rows, "The number of aged fish of each length and age.")


def _figures(results: dict[Group, AgeStructure], width_mm: float) -> Iterator[Figure]:
    for group, result in latest_first(results):
        share, half = result.numbers / result.numbers.sum(), Z95 * result.share_se
        layers: list[Layer] = [
            Bars(result.ages, share),
            Points(
                result.ages,
                share,
                "95% limits",
                lower=np.maximum(share - half, 0),
                upper=share + half,
                size=4,
            ),
        ]
        y = Axis("Share of the catch", percent=True, zero=True)
        yield group.figure(figure_name("ages", group, len(results)), "Ages", _AGE, y, layers)
    for group, result in latest_first(results):
        if result.key and min(result.key.key.shape) > 1 and np.ptp(result.key.bin_edges_mm) < 500 * width_mm:
            name, y = figure_name("key", group, len(results)), Axis("Total length", LENGTH)
            yield group.figure(name, "Age–length key", _AGE, y, [_key_map(result.key, width_mm)])


def _key_map(key: AgeLengthKey, width_mm: float) -> HeatMap:
    columns = (key.ages - key.ages[0]).astype(int)
    rows = np.round((key.bin_edges_mm - key.bin_edges_mm[0]) / width_mm).astype(int)
    shares = np.full((columns[-1] + 1, rows[-1] + 1), np.nan)
    shares[np.ix_(columns, rows)] = np.where(key.key > 0, key.key, np.nan).T
    x, y = (
        key.ages[0] + np.arange(len(shares)),
        key.bin_edges_mm[0] + (np.arange(len(shares.T)) + 0.5) * width_mm,
    )
    return HeatMap(x, y, shares, Axis("Share of the length bin", percent=True, limits=(0, 1)))
