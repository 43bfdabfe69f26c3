"""What share of the stock has reached each size class? Proportional size distribution."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from carpdesk.analyses.estimation._plots import figure_name, overviews
from carpdesk.errors import UserError
from carpdesk.findings import About, Finding
from carpdesk.lakes.records.batch import (
    Batch,
    Group,
    cells,
    group_columns,
    in_groups,
    latest_first,
    limit_columns,
    one_stock,
    span,
    with_limits,
)
from carpdesk.lakes.records.fish import floats
from carpdesk.lakes.records.sampled_fish import SizeClassSettings, sampled_fish
from carpdesk.models.dynamics import Floats
from carpdesk.models.intervals import Estimate
from carpdesk.models.size_structure import class_counts, psd
from carpdesk.progress import Progress
from carpdesk.project.schema import PSD_CATEGORIES
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.species import LengthClasses, length_classes
from carpdesk.project.units import LENGTH, amount
from carpdesk.reports import citations
from carpdesk.reports.figures import Axis, Bars, Figure
from carpdesk.reports.report import Column, Method, Report, Table

_FEW_FISH = 20
_CLASSES = ("substock", *PSD_CATEGORIES)
_METHOD = Method(
    "Proportional size distribution",
    "PSD-x is the percentage of fish of at least stock length that are also of at least length x, with a "
    "Wilson interval.",
    (citations.GABELHOUSE,),
)


@dataclass(frozen=True)
class Settings(SizeClassSettings):
    pass


@dataclass(frozen=True, eq=False)
class _Result:
    classes: LengthClasses
    in_class: Floats
    psd: list[Estimate]

    @property
    def stock(self) -> int:
        return int(self.in_class[1:].sum())


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    batch = Batch(data)

    def work(group: Group, fish: pd.DataFrame, _: Progress) -> _Result:
        classes = length_classes(data, group.species, settings.scale)
        length_mm = floats(fish, "length_mm")
        in_class = class_counts(length_mm, floats(fish, "count"), classes.least_mm)
        if not in_class[1:].any():
            hint = (
                " Were inches or centimetres read as mm?" if length_mm.max() < classes.least_mm[0] / 3 else ""
            )
            raise UserError(
                f"No fish reached stock length, {amount(classes.least_mm[0], LENGTH)}, so there is no PSD. "
                f"The longest is {amount(length_mm.max(), LENGTH)}.{hint}"
            )
        result = _Result(classes, in_class, psd(in_class))
        if result.stock < _FEW_FISH:
            text = Finding(
                "few-stock-fish",
                f"Only {result.stock} fish reached stock length, so the PSD is rough.",
                about=About("fish"),
            )
            batch.caution(group, f"Fewer than {_FEW_FISH} fish of stock length", text)
        return result

    groups = in_groups(sampled_fish(data, settings, ["length_mm"], "lengths"), pool_years=settings.pool_years)
    results = batch.each(groups, work, progress)
    scales = {result.classes.scale for result in results.values()}
    return batch.report(
        analysis="psd",
        title="Size structure (PSD)",
        summary=_summary(results),
        settings=settings,
        notes=[
            f"Classes are on the {'inch' if scale == 'in' else 'millimetre'} scale."
            for scale in sorted(scales)
        ],
        tables=[_psd(results), _counts(results), _class_lengths(results)],
        figures=_figures(results),
        methods=[_METHOD],
    )


def _summary(results: dict[Group, _Result]) -> str:
    if not one_stock(results):
        return f"PSD runs {span({group: result.psd[0] for group, result in results.items()})}."
    group, result = latest_first(results)[0]
    quality = Estimate(*(round(value) for value in vars(result.psd[0]).values()))
    return (
        f"The PSD of {group.in_words} was {with_limits(quality)}: {result.in_class[2:].sum():,.0f} of "
        f"{result.stock:,} stock-length fish reached quality length, "
        f"{amount(result.classes.least_mm[1], LENGTH)}."
    )


def _psd(results: dict[Group, _Result]) -> Table:
    columns = [
        *group_columns(results),
        Column("category", "Class"),
        Column("least_mm", "From", LENGTH),
        Column("psd", "PSD", style="count"),
        *limit_columns(style="count"),
        Column("n", "Fish this long", style="count"),
        Column("n_stock", "Stock-length fish", style="count"),
        Column(
            "incremental", "PSD of this class alone", style="count", help="Incremental PSD, such as PSD Q–P."
        ),
    ]
    rows = [
        group.cells
        | cells(estimate, "psd")
        | {"category": _CLASSES[i], "least_mm": result.classes.least_mm[i - 1], "n_stock": result.stock}
        | {"n": int(result.in_class[i:].sum()), "incremental": 100 * result.in_class[i] / result.stock}
        for group, result in results.items()
        for i, estimate in enumerate(result.psd, 2)
    ]
    return Table("psd", "PSD", columns, rows)


def _counts(results: dict[Group, _Result]) -> Table:
    columns = [
        *group_columns(results),
        *(Column(name, name.title(), style="count") for name in (*_CLASSES, "total")),
    ]
    rows = [
        group.cells
        | dict(zip(_CLASSES, map(int, result.in_class), strict=False))
        | {"total": int(result.in_class.sum())}
        for group, result in results.items()
    ]
    return Table("counts", "Fish in each class", columns, rows)


def _class_lengths(results: dict[Group, _Result]) -> Table:
    by_species = {group.species: result.classes for group, result in results.items()}
    columns = [
        Column("species", "Species"),
        *(Column(f"{name}_mm", name.title(), LENGTH) for name in PSD_CATEGORIES),
    ]
    rows = [
        {"species": species, "scale": classes.scale, "citation": classes.citation}
        | {f"{name}_mm": length for name, length in zip(PSD_CATEGORIES, classes.least_mm, strict=False)}
        for species, classes in sorted(by_species.items())
    ]
    return Table(
        "classes", "Class lengths", [*columns, Column("scale", "Scale"), Column("citation", "Source")], rows
    )


def _figures(results: dict[Group, _Result]) -> Iterator[Figure]:
    if len(results) > 1:
        series = {
            label: {group: result.psd[i] for group, result in results.items() if len(result.psd) > i}
            for i, label in enumerate(("PSD", "PSD-P", "PSD-M"))
        }
        yield from overviews("psd", "PSD", Axis("PSD", limits=(-3, 103)), series)
    for group, result in latest_first(results):
        x = Axis("Size class", categories=[name.title() for name in _CLASSES[: len(result.in_class)]])
        bars = [Bars(range(len(result.in_class)), result.in_class)]
        name = figure_name("classes", group, len(results))
        yield group.figure(name, "Size classes", x, Axis("Fish", zero=True, whole=True), bars)
