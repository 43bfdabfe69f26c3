"""How fast do the fish grow, and how large do they get?"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from carpdesk.analyses.estimation._plots import figure_name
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
    short_names,
    span,
    with_limits,
)
from carpdesk.lakes.records.fish import floats
from carpdesk.lakes.records.sampled_fish import (
    SurveySettings,
    bootstrap_seed_setting,
    pool_years_setting,
    resamples_setting,
    sampled_fish,
)
from carpdesk.models.dynamics import Floats
from carpdesk.models.intervals import Estimate
from carpdesk.models.von_bertalanffy import Growth, bootstrap_band, fit_growth, profile_intervals
from carpdesk.progress import Progress
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import LENGTH, PER_YEAR, YEARS, amount
from carpdesk.reports import citations
from carpdesk.reports.figures import Axis, Band, Figure, Layer, Line, Points
from carpdesk.reports.report import Column, Method, Report, Table
from carpdesk.reports.settings import setting

_PARAMETERS = {
    "linf": ("Asymptotic length, L∞", LENGTH),
    "k": ("Growth coefficient, k", PER_YEAR),
    "t0": ("Age at length zero, t₀", YEARS),
}
_AXES = Axis("Age", YEARS, whole=True, zero=True), Axis("Total length", LENGTH, zero=True)
_MOST_CURVES = 8
_METHOD = Method(
    "Growth",
    "The von Bertalanffy curve L = L∞·(1 − exp(−k·(age − t₀))), by least squares. Its parameters have "
    "profile intervals; the band about the curve comes from resampling the fish.",
    (citations.BEVERTON,),
)


@dataclass(frozen=True)
class Settings(SurveySettings):
    fix_t0: bool = setting(
        False,
        "Fix t₀ at 0",
        "Make the curve pass through length 0 at age 0. It helps when young fish are few.",
    )
    pool_years: bool = pool_years_setting(True)
    resamples: int = resamples_setting()
    seed: int = bootstrap_seed_setting()


@dataclass(frozen=True, eq=False)
class _Result:
    """``band`` holds the lower and upper limits at ``ages``."""

    fit: Growth
    parameters: list[Estimate]
    ages: Floats
    band: Floats


def _aged_fish(data: Snapshot, settings: Settings) -> pd.DataFrame:
    return sampled_fish(data, settings, ["age", "length_mm"], "ages with lengths")


def _arrays(fish: pd.DataFrame) -> tuple[Floats, Floats, Floats]:
    return floats(fish, "age"), floats(fish, "length_mm"), floats(fish, "count")


def pooled_fit(data: Snapshot, settings: Settings) -> Growth:
    """One curve through all the fish in view."""
    return fit_growth(*_arrays(_aged_fish(data, settings)), fix_t0=settings.fix_t0)


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    batch = Batch(data)
    groups = in_groups(_aged_fish(data, settings), pool_years=settings.pool_years)

    def work(group: Group, fish: pd.DataFrame, progress: Progress) -> _Result:
        arrays = age, length_mm, _ = _arrays(fish)
        fit = fit_growth(*arrays, fix_t0=settings.fix_t0)
        whole = np.arange(math.ceil(age.min()), min(age.max(), 150) + 0.5)
        ages = np.union1d(np.linspace(age.min(), age.max(), 60), whole)
        band = bootstrap_band(
            arrays,
            ages,
            fix_t0=settings.fix_t0,
            resamples=settings.resamples,
            seed=settings.seed,
            progress=progress,
        )
        parameters = profile_intervals(fit, *arrays)
        if fit.linf > 1.5 * length_mm.max() or math.isinf(parameters[0].upper):
            text = Finding(
                "growth-not-level",
                "Growth has hardly levelled off in these fish (the longest is "
                f"{amount(length_mm.max(), LENGTH)}), so L∞ and k are poorly known.",
                "Trust the curve only at the ages sampled.",
                about=About("fish"),
            )
            batch.caution(group, "L∞ and k poorly known", text)
        if fit.t0 < -3:
            text = Finding(
                "curve-wrong-for-young",
                f"t₀ is {fit.t0:.1f} years, so the curve is wrong for young fish.",
                "Age some, or fix t₀ at 0.",
                about=About("fish"),
            )
            batch.caution(group, "Curve wrong for young fish", text)
        return _Result(fit, parameters, ages, band)

    # The ages are worth a look even when no curve fits them, so failure everywhere still gives a report.
    results = batch.each(groups, work, progress, need_one=False)
    return batch.report(
        analysis="growth",
        title="Growth",
        summary=_summary(results) if results else "These ages and lengths give no growth curve.",
        settings=settings,
        tables=[_parameters(groups, results), _lengths_at_age(groups, results)],
        figures=_figures(groups, results),
        methods=[_METHOD],
    )


def _summary(results: dict[Group, _Result]) -> str:
    if not one_stock(results):
        lengths = {group: result.parameters[0] for group, result in results.items()}
        return (
            f"{len(results)} growth curves were fitted. The asymptotic length runs {span(lengths, LENGTH)}."
        )
    group, result = latest_first(results)[0]
    return (
        f"The length of {group.in_words} levels off at {with_limits(result.parameters[0], LENGTH)}, with a "
        f"growth coefficient of {with_limits(result.parameters[1], PER_YEAR, 2)}, from {result.fit.n:,} "
        "aged fish."
    )


def _parameters(groups: dict[Group, pd.DataFrame], results: dict[Group, _Result]) -> Table:
    columns = [
        *group_columns(groups),
        Column("name", "Name", hidden=True),
        Column("label", "Parameter"),
        Column("unit", "Unit", hidden=True),
        Column("estimate", "Estimate", units_from="unit"),
        Column("se", "SE", units_from="unit"),
        *limit_columns(units_from="unit"),
        Column("n", "Fish", style="count"),
    ]
    rows = [
        group.cells
        | cells(estimate, "estimate")
        | {"name": name, "label": label, "unit": unit, "n": result.fit.n}
        for group, result in results.items()
        for (name, (label, unit)), estimate in zip(_PARAMETERS.items(), result.parameters, strict=True)
    ]
    return Table("parameters", "Parameters", columns, rows, "Limits are 95%. An empty limit means none.")


def _lengths_at_age(groups: dict[Group, pd.DataFrame], results: dict[Group, _Result]) -> Table:
    columns = [
        *group_columns(groups),
        Column("age", "Age", style="count"),
        Column("length_mm", "Fitted length", LENGTH),
        *limit_columns("length_", LENGTH),
    ]
    rows = [
        group.cells
        | {
            "age": int(age),
            "length_mm": result.fit.length_mm(age),
            "length_lower": lower,
            "length_upper": upper,
        }
        for group, result in results.items()
        for age, lower, upper in zip(result.ages, *result.band, strict=True)
        if age.is_integer()
    ]
    return Table("length_at_age", "Length at age", columns, rows)


def _figures(groups: dict[Group, pd.DataFrame], results: dict[Group, _Result]) -> Iterator[Figure]:
    if 1 < len(results) <= _MOST_CURVES:
        names = short_names(list(results))
        curves = [
            Line(result.ages, result.fit.length_mm(result.ages), names[group], i)
            for i, (group, result) in enumerate(results.items())
        ]
        yield Figure("curves", "Growth curves", *_AXES, curves)
    for group, fish in latest_first(groups):
        layers: list[Layer] = [Points(*_arrays(fish)[:2], "Aged fish", size=5, hollow=True)]
        if group in results:
            result = results[group]
            band = Band(result.ages, result.band[0], result.band[1], "95% band of the curve", opacity=0.35)
            layers += [band, Line(result.ages, result.fit.length_mm(result.ages), "Fitted curve")]
        yield group.figure(figure_name("growth", group, len(groups)), "Growth", *_AXES, layers)
