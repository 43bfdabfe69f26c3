"""Are the fish plump or thin for their length?"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pandas as pd

from carpdesk.analyses.estimation._plots import figure_name, overviews
from carpdesk.errors import MissingData, UserError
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
from carpdesk.lakes.records.sampled_fish import SizeClassSettings, sampled_fish
from carpdesk.lakes.records.weights import check_units, measured_and_weighed, odd_weights
from carpdesk.models.biomass import pooled_mean
from carpdesk.models.dynamics import Floats
from carpdesk.models.intervals import Estimate, symmetric, t95
from carpdesk.models.length_weight import relative_weight
from carpdesk.models.size_structure import size_classes
from carpdesk.progress import Progress
from carpdesk.project.schema import PSD_CATEGORIES
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.species import StandardWeight, length_classes, standard_weight
from carpdesk.project.units import LENGTH, amount
from carpdesk.reports.figures import Axis, Figure, Layer, Points, Rule
from carpdesk.reports.report import Column, Method, Report, Table

_STANDARD = Rule(100, "Standard weight")
_Y = Axis("Relative weight, Wr")
_METHOD = Method(
    "Relative weight",
    "Wr = 100·W/Ws, where Ws is the standard weight for the species at that length. Fish below the "
    "equation's least length are left out. Means have t intervals.",
)


@dataclass(frozen=True)
class Settings(SizeClassSettings):
    pass


@dataclass(frozen=True, eq=False)
class _Result:
    """``means`` holds the number of fish and their mean, for "all" and for each size class."""

    standard: StandardWeight
    length_mm: Floats
    wr: Floats
    means: dict[str, tuple[int, Estimate]]


def _mean(wr: Floats, counts: Floats) -> tuple[int, Estimate]:
    n, (mean, variance) = int(counts.sum()), pooled_mean(wr, np.zeros(len(wr)), counts)
    return n, symmetric(mean, math.sqrt(variance), t95(n - 1)) if n > 1 else Estimate(mean)


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    batch = Batch(data)

    def work(group: Group, fish: pd.DataFrame, _: Progress) -> _Result:
        standard = standard_weight(data, group.species)
        check_units(*measured_and_weighed(fish)[:2])
        length_mm, weight_kg, counts = measured_and_weighed(fish[fish["length_mm"] >= standard.min_length_mm])
        if not len(length_mm):
            least = amount(standard.min_length_mm, LENGTH)
            raise UserError(f"No weighed fish reached {least}, where the standard weight equation begins.")
        batch.cautions(group, odd_weights(length_mm, weight_kg))
        wr = relative_weight(length_mm, weight_kg, standard.intercept, standard.slope)
        means = {"all": _mean(wr, counts)}
        # A species can have a standard weight and no length classes.
        with suppress(MissingData):
            classes = size_classes(length_mm, length_classes(data, group.species, settings.scale).least_mm)
            for i in np.unique(classes):
                means[("substock", *PSD_CATEGORIES)[i]] = _mean(wr[classes == i], counts[classes == i])
        return _Result(standard, length_mm, wr, means)

    fish = sampled_fish(data, settings, ["length_mm", "weight_kg"], "lengths with weights")
    results = batch.each(in_groups(fish, pool_years=settings.pool_years), work, progress)
    standards = {group.species: result.standard for group, result in results.items()}
    return batch.report(
        analysis="relative-weight",
        title="Condition (relative weight)",
        summary=_summary(results),
        settings=settings,
        notes=[
            f"The standard for {species} is the median population, not the usual 75th percentile."
            for species, standard in standards.items()
            if standard.percentile == 50
        ],
        tables=[_means(results), _equations(standards)],
        figures=_figures(results),
        methods=[_METHOD],
    )


def _overall(results: dict[Group, _Result]) -> dict[Group, Estimate]:
    return {group: result.means["all"][1] for group, result in results.items()}


def _summary(results: dict[Group, _Result]) -> str:
    if not one_stock(results):
        return f"Mean relative weight runs {span(_overall(results))}, where 100 is the standard."
    group, result = latest_first(results)[0]
    n, mean = result.means["all"]
    return (
        f"The mean relative weight of {group.in_words} was {with_limits(mean)} in {n:,} fish; 100 is the "
        "standard."
    )


def _means(results: dict[Group, _Result]) -> Table:
    columns = [Column("category", "Class"), Column("n", "Fish", style="count"), Column("wr", "Mean Wr")]
    columns += [Column("se", "SE", digits=2), *limit_columns()]
    rows = [
        group.cells | {"category": category, "n": n} | cells(mean, "wr")
        for group, result in results.items()
        for category, (n, mean) in result.means.items()
    ]
    return Table("relative_weight", "Relative weight", [*group_columns(results), *columns], rows)


def _equations(standards: dict[str, StandardWeight]) -> Table:
    columns = [
        Column("species", "Species"),
        Column("intercept", "Intercept, a", digits=4),
        Column("slope", "Slope, b", digits=4),
        Column("min_length_mm", "From", LENGTH),
        Column("citation", "Source"),
    ]
    rows = [{"species": species} | vars(standard) for species, standard in sorted(standards.items())]
    return Table(
        "equations",
        "Standard weights",
        columns,
        rows,
        "log₁₀ Ws = a + b·log₁₀ length, in grams and millimetres.",
    )


def _figures(results: dict[Group, _Result]) -> Iterator[Figure]:
    if len(results) > 1:
        yield from overviews(
            "means", "Mean relative weight", _Y, {"Mean, 95% limits": _overall(results)}, [_STANDARD]
        )
    for group, result in latest_first(results):
        layers: list[Layer] = [_STANDARD, Points(result.length_mm, result.wr, "Fish", size=5, hollow=True)]
        name = figure_name("relative_weight", group, len(results))
        yield group.figure(name, "Relative weight", Axis("Total length", LENGTH), _Y, layers)
