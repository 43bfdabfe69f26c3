"""Does CPUE tell biomass density across lakes, and what does it predict for a lake with CPUE alone?"""

import calendar
from dataclasses import replace
from typing import Any

import numpy as np

from carpdesk.analyses.estimation._plots import figure_name, interval_points
from carpdesk.errors import MissingData
from carpdesk.findings import Finding, Step
from carpdesk.lakes.observations.calibration import (
    LakeYear,
    Result,
    Settings,
    calibration,
    latest_prediction,
    measured_by_year,
    monthly,
)
from carpdesk.lakes.records.batch import Batch, Group, cells, limit_columns, with_limits
from carpdesk.models.intervals import Estimate
from carpdesk.progress import Progress, part
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, number
from carpdesk.reports import citations
from carpdesk.reports.figures import Axis, Band, Figure, Layer, Line
from carpdesk.reports.report import Column, Method, Report, Table
from carpdesk.reports.saved import saved_scope

__all__ = ["Settings", "latest_prediction", "run"]

_METHOD = Method(
    "CPUE and biomass density",
    "Least-squares regression of biomass density on CPUE, with a point for each lake and year that has both. "
    "A lake with CPUE alone gets the 95% prediction interval, which includes the scatter among lakes. "
    "Either line is judged by predicting each lake from the others: it is of use only if its log error is "
    "at most four fifths that of the other lakes' mean.",
    (citations.BAJER, citations.SIMONSON),
)
_LINE_COLUMNS = (
    Column("series", "CPUE series"),
    Column("n", "Lake-years", style="count"),
    Column("intercept", "Intercept, a"),
    Column("slope", "Slope, b"),
    *limit_columns("slope_"),
    Column("r_squared", "r²", digits=2),
    Column("sigma", "Residual SD"),
    Column("log_error", "Log error", digits=2, help="Of predicting each lake from the other lakes."),
    Column("log_error_of_mean", "Without CPUE", digits=2, help="The log error of the other lakes' mean."),
    Column("useful", "Useful"),
)


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    everywhere = data.select(None, data.species)
    biomass = measured_by_year(everywhere)
    with_biomass = {group.species for group in biomass}
    if not with_biomass:
        raise MissingData(
            "The regression needs biomass estimates from several lakes or years, and there are none. Import "
            "tagging sheets, or type into Data › Biomass.",
            "biomass",
            steps=[Step("Use a catch rate alone", analysis="screening")],
        )
    batch = Batch(everywhere)
    groups = {Group("", species, 0): data.select(data.lake, species) for species in sorted(with_biomass)}
    results = batch.each(
        groups, lambda _, view, step: calibration(view, biomass, settings, step), part(progress, 0.1, 1)
    )
    for group, result in results.items():
        _caution(batch, group, result)
    months = {
        group: monthly(groups[group], biomass, settings, result.series)
        for group, result in results.items()
        if settings.each_month
    }
    figures = [_figure(group, result, len(results)) for group, result in _best_first(results)]
    for group, by_month in months.items():
        figures += _monthly_figures(group, by_month, len(results))
        if not by_month:
            text = Finding(
                "no-monthly-line",
                "No month has samples from four or more lake-years with a biomass estimate.",
            )
            batch.caution(group, "No month has enough samples", text)
    useless = all(result.fault for result in results.values())
    unplaced = settings.use_in_models and not all(saved_scope(data))
    return batch.report(
        analysis="cpue-biomass",
        title="CPUE and biomass density",
        summary=_summary(results),
        settings=settings,
        warnings=[
            Finding("no-stock-in-view", '"Use for the quota" needs one lake and one species in the toolbar.')
        ]
        if unplaced
        else [],
        notes=["The regression uses every lake, whichever is in the toolbar."],
        tables=[*_tables(results), _monthly_table(months)],
        steps=[Step("Try the screening figure", analysis="screening")] * useless,
        figures=figures,
        methods=[_METHOD],
    )


def _best_first(results: dict[Group, Result]) -> list[tuple[Group, Result]]:
    return sorted(results.items(), key=lambda item: -len(item[1].pairs))


def _caution(batch: Batch, group: Group, result: Result) -> None:
    if result.fault:
        batch.caution(group, "CPUE does not predict biomass", Finding("cpue-predicts-nothing", result.fault))
    elif result.lakes < 4:
        text = Finding(
            "few-lakes",
            f"The line rests on {counted(result.lakes, 'lake')}, so its interval may be too narrow for "
            "another.",
        )
        batch.caution(group, "Few lakes", text)
    beyond = [
        f"{row.group.lake} {row.group.year}" for row, _ in result.predicted if result.is_beyond(row.cpue)
    ]
    if beyond:
        batch.caution(
            group,
            "CPUE beyond the line",
            Finding("cpue-beyond-line", f"CPUE is outside the fitted range in {', '.join(beyond)}."),
        )
    if result.zeros:
        text = Finding(
            "zero-catches-left-out",
            f"Log–log leaves out {counted(result.zeros, 'lake-year')} with a CPUE of zero.",
        )
        batch.caution(group, "Zero catches left out", text)


def _summary(results: dict[Group, Result]) -> str:
    group, result = _best_first(results)[0]
    across = f"Across {len(result.pairs)} lake-years, {result.series}"
    if result.left_out is None and result.rises:
        return f"{across} rises with the biomass of {group.species}, but too few lakes can test it."
    if result.fault:
        return f"{across} does not predict the biomass of {group.species}."
    found = f"{across} explains {result.fit.line.r_squared:.0%} of the variation in {group.species} biomass."
    lakes = {row.group.lake for row, _ in result.predicted}
    if len(lakes) != 1:
        return found + (f" It predicts the biomass of {len(lakes)} lakes with CPUE alone." if lakes else "")
    row, density = result.predicted[-1]
    return f"{found} For {row.group.lake} in {row.group.year} it predicts {with_limits(density, DENSITY, 2)}."


def _line(group: Group, result: Result) -> dict[str, Any]:
    return (
        {
            "species": group.species,
            "series": result.series,
            "n": result.fit.line.n,
            "useful": not result.fault,
        }
        | {name: getattr(result.fit.line, name) for name in ("intercept", "r_squared", "sigma")}
        | cells(result.fit.line.coefficient(1), "slope", "slope_")
        | {"log_error": result.left_out and result.left_out.error}
        | {"log_error_of_mean": result.left_out and result.left_out.error_of_mean}
    )


def _monthly_table(months: dict[Group, dict[int, Result]]) -> Table:
    rows = [
        _line(group, result) | {"month": month}
        for group, by_month in months.items()
        for month, result in by_month.items()
    ]
    columns = [Column("species", "Species", hidden=len(months) == 1), Column("month", "Month", style="count")]
    return Table("by_month", "Regression by month", [*columns, *_LINE_COLUMNS], rows)


def _monthly_figures(group: Group, by_month: dict[int, Result], groups: int) -> list[Figure]:
    title = f"Each month's CPUE and the year's biomass: {group.species}"
    return [
        replace(
            _figure(group, result, groups),
            name=figure_name(calendar.month_name[month].lower(), group, groups),
            title=f"{calendar.month_name[month]} CPUE and biomass: {group.species}",
            group=title,
            panel=calendar.month_name[month],
        )
        for month, result in by_month.items()
    ]


def _tables(results: dict[Group, Result]) -> list[Table]:
    def lake_year(row: LakeYear, density: Estimate) -> dict[str, Any]:
        limits = {"lower_kg_ha": density.lower, "upper_kg_ha": density.upper, "sd_kg_ha": density.se}
        return row.group.cells | {"cpue": row.cpue, "biomass_kg_ha": density.value} | limits

    species = Column("species", "Species", hidden=len(results) == 1)
    columns = [Column("lake", "Lake"), species, Column("year", "Year", style="year"), Column("cpue", "CPUE")]
    columns += [Column(f"{name}_kg_ha", name.title(), DENSITY) for name in ("biomass", "lower", "upper")]
    columns.append(Column("sd_kg_ha", "SD", DENSITY, hidden=True))
    predicted = [lake_year(*item) for result in results.values() for item in result.predicted]
    pairs = [
        lake_year(row, row.biomass) for result in results.values() for row in result.pairs if row.biomass
    ]
    lines = [_line(group, result) for group, result in results.items()]
    logs = next(iter(results.values())).fit.logs
    equation = "ln(biomass) = a + b·ln(CPUE)" if logs else "Biomass = a + b·CPUE"
    tables = [
        Table(
            "predictions",
            "Predicted biomass",
            columns,
            predicted,
            "Limits are of the 95% prediction interval.",
        ),
        Table(
            "regression",
            "Regression",
            [species, *_LINE_COLUMNS],
            lines,
            f"{equation}, always with biomass in kg/ha.",
        ),
        Table("pairs", "Lake-years used", columns, pairs),
    ]
    return [table for table in tables if table.rows]


def _figure(group: Group, result: Result, groups: int) -> Figure:
    rows = result.pairs + [row for row, _ in result.predicted]
    x = np.linspace(min(row.cpue for row in rows), max(row.cpue for row in rows), 120)
    along = [result.fit.predict(cpue) for cpue in x]
    names = [f"{row.group.lake} {row.group.year}, CPUE {number(row.cpue)}" for row in rows]
    measured = [row.biomass for row in result.pairs if row.biomass]
    cpue, split = [row.cpue for row in rows], len(measured)
    layers: list[Layer] = [
        Band(
            x, [point.lower for point in along], [point.upper for point in along], "95% prediction interval"
        ),
        Line(x, [point.value for point in along], "Fitted line"),
        interval_points(cpue[:split], measured, "Estimated", "observed", names=names[:split]),
    ]
    if result.predicted:
        densities = [density for _, density in result.predicted]
        layers.append(
            interval_points(
                cpue[split:], densities, "Predicted", "harvest", symbol="diamond", names=names[split:]
            )
        )
    logs = result.fit.logs
    axes = (
        Axis(f"CPUE: {result.series}", log=logs, zero=not logs),
        Axis("Biomass", DENSITY, log=logs, zero=not logs),
    )
    return group.figure(figure_name("regression", group, groups), "CPUE and biomass", *axes, layers)
