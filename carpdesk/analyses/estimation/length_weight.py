"""How does weight rise with length?"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from carpdesk.analyses.estimation._plots import figure_name
from carpdesk.findings import About, Finding
from carpdesk.lakes.records.batch import (
    Batch,
    Caution,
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
from carpdesk.lakes.records.sampled_fish import SurveySettings, pool_years_setting, sampled_fish
from carpdesk.lakes.records.weights import check_units, measured_and_weighed, odd_weights
from carpdesk.models import length_weight
from carpdesk.models.intervals import t95
from carpdesk.models.regression import StraightLine
from carpdesk.progress import Progress
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import LENGTH, MASS, amount
from carpdesk.reports.figures import Axis, Band, Figure, Layer, Line, Points
from carpdesk.reports.report import Column, Method, Report, Table
from carpdesk.reports.settings import setting

_METHOD = Method(
    "Length and weight",
    "Least-squares regression of log₁₀ weight (g) on log₁₀ total length (mm), with t intervals. The band "
    "holds 95% of single fish.",
)


@dataclass(frozen=True)
class Settings(SurveySettings):
    pool_years: bool = pool_years_setting(True)
    drop_outliers: bool = setting(
        False,
        "Leave out unlikely weights",
        "Leave out fish of over twice or under half the usual weight for their length.",
    )


@dataclass(frozen=True, eq=False)
class _Result:
    line: StraightLine
    fish: pd.DataFrame
    cautions: tuple[Caution, ...]


def _weighed_fish(data: Snapshot, settings: Settings) -> pd.DataFrame:
    return sampled_fish(data, settings, ["length_mm", "weight_kg"], "lengths with weights")


def _fit(fish: pd.DataFrame, settings: Settings) -> _Result:
    length_mm, weight_kg, counts = measured_and_weighed(fish)
    check_units(length_mm, weight_kg)
    odd = length_weight.outliers(length_mm, weight_kg)
    used = ~(odd & settings.drop_outliers)
    line = length_weight.fit_length_weight(length_mm[used], weight_kg[used], counts[used])
    cautions = () if settings.drop_outliers else odd_weights(length_mm, weight_kg)
    if not 2.5 <= line.slope <= 3.5:
        text = Finding(
            "unusual-exponent",
            f"The exponent is {line.slope:.2f}, and fish seldom fall outside 2.5–3.5.",
            "Weigh a wider range of sizes.",
            about=About("fish"),
        )
        cautions += (Caution("Unusual exponent", text),)
    return _Result(line, fish.assign(odd=odd), cautions)


def pooled_fit(data: Snapshot, settings: Settings) -> StraightLine:
    """One line through all the fish in view."""
    return _fit(_weighed_fish(data, settings), settings).line


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    batch = Batch(data)
    groups = in_groups(_weighed_fish(data, settings), pool_years=settings.pool_years)
    results = batch.each(groups, lambda group, fish, _: _fit(fish, settings), progress)
    for group, result in results.items():
        batch.cautions(group, result.cautions)
    return batch.report(
        analysis="length-weight",
        title="Length and weight",
        summary=_summary(results),
        settings=settings,
        tables=[_parameters(results), _outliers(results)],
        figures=(_figure(group, result, len(results)) for group, result in latest_first(results)),
        methods=[_METHOD],
    )


def _summary(results: dict[Group, _Result]) -> str:
    if not one_stock(results):
        slopes = {group: result.line.coefficient(1) for group, result in results.items()}
        return (
            f"{len(results)} lines were fitted. The power of length at which weight rises runs "
            f"{span(slopes)}."
        )
    group, result = latest_first(results)[0]
    line, length_mm = result.line, float(result.fish["length_mm"].median())
    weight_kg = float(length_weight.weight_kg_at(line.intercept, line.slope, length_mm))
    return (
        f"The weight of {group.in_words} rises with length to the power {with_limits(line.coefficient(1))}, "
        f"from {line.n:,} fish. One of {amount(length_mm, LENGTH)} weighs about {amount(weight_kg, MASS)}."
    )


def _parameters(results: dict[Group, _Result]) -> Table:
    columns = [
        *group_columns(results),
        Column("n", "Fish", style="count"),
        Column("intercept", "Intercept, a", digits=4),
        Column("intercept_se", "SE"),
        *limit_columns("intercept_", hidden=True),
        Column("slope", "Exponent, b", digits=4),
        Column("slope_se", "SE"),
        *limit_columns("slope_"),
        Column("r_squared", "r²"),
        Column("sigma", "Residual SD"),
        Column(
            "back_transform_factor", "Mean ÷ median", digits=4, help="Turns the line's weight into a mean."
        ),
    ]
    rows = [
        group.cells
        | cells(result.line.coefficient(0), "intercept", "intercept_")
        | cells(result.line.coefficient(1), "slope", "slope_")
        | {name: getattr(result.line, name) for name in ("n", "r_squared", "sigma")}
        | {"back_transform_factor": length_weight.back_transform_factor(result.line)}
        for group, result in results.items()
    ]
    note = "log₁₀ weight = a + b·log₁₀ length, always in grams and millimetres."
    return Table("length_weight", "Length–weight lines", columns, rows, note)


def _outliers(results: dict[Group, _Result]) -> Table:
    columns = [
        *group_columns(results),
        Column("date", "Date"),
        Column("length_mm", "Length", LENGTH),
        Column("weight_kg", "Weight", MASS),
        Column("source_file", "Source file"),
        Column("source_row", "Source row", style="year"),
    ]
    rows = [row for result in results.values() for row in result.fish[result.fish["odd"]].to_dict("records")]
    return Table(
        "outliers", "Unlikely weights", columns, [row | {"year": row["year"] or None} for row in rows]
    )


def _figure(group: Group, result: _Result, groups: int) -> Figure:
    line, fish = result.line, result.fish
    lengths = np.linspace(fish["length_mm"].min(), fish["length_mm"].max(), 80)
    weights = length_weight.weight_kg_at(line.intercept, line.slope, lengths)
    spread = 10 ** np.minimum(t95(line.n - 2) * line.prediction_sd(np.log10(lengths)), 1.0)
    usual, odd = fish[~fish["odd"]], fish[fish["odd"]]
    layers: list[Layer] = [
        Band(lengths, weights / spread, weights * spread, "95% of fish"),
        Points(usual["length_mm"].to_numpy(), usual["weight_kg"].to_numpy(), "Fish", size=5, hollow=True),
        Line(lengths, weights, "Fitted line"),
    ]
    if len(odd):
        layers.append(
            Points(
                odd["length_mm"].to_numpy(), odd["weight_kg"].to_numpy(), "Unlikely", "bad", symbol="cross"
            )
        )
    axes = Axis("Total length", LENGTH), Axis("Weight", MASS, zero=True)
    return group.figure(figure_name("length_weight", group, groups), "Length and weight", *axes, layers)
