"""The tables of a fit."""

import math
from dataclasses import replace

import numpy as np

from carpdesk.analyses.fitting._wording import QUANTITIES
from carpdesk.analyses.fitting.observations import fitted_table
from carpdesk.lakes.fit.lake_fit import LakeFit
from carpdesk.models.dynamics import Floats, doubling_years
from carpdesk.models.fitting import diagnostics
from carpdesk.models.fitting.estimate import Fit
from carpdesk.models.fitting.likelihood import Parameter
from carpdesk.project.units import DENSITY, PER_YEAR, PLAIN, YEARS, Quantity
from carpdesk.reports.report import Column, Table, named_rows

_UNIT = Column("unit", "Unit", hidden=True)
_NAME = Column("name", "Name", hidden=True)
_ESTIMATE, _SE, _LOWER, _UPPER = (
    Column(name, label, units_from="unit")
    for name, label in (
        ("estimate", "Estimate"),
        ("se", "SE"),
        ("lower", "Lower 95%"),
        ("upper", "Upper 95%"),
    )
)


def _described(parameter: Parameter) -> tuple[str, Quantity]:
    series = parameter.series
    if series is None:
        return QUANTITIES[parameter.name]
    if parameter.name == "q":
        return f"{QUANTITIES['q'][0]}: {series.name}", QUANTITIES["q"][1]
    if parameter.stated and series.kind == "biomass":
        return "Extra scatter, σ: biomass", DENSITY
    return f"{'Extra scatter' if parameter.stated else 'Scatter'}, σ of logs: {series.name}", PLAIN


def _parameters(result: LakeFit) -> Table:
    fit, rows = result.fit, []
    for parameter, estimate, se, (lower, upper) in zip(
        fit.likelihood.parameters, fit.estimates, fit.standard_errors, result.limits, strict=True
    ):
        label, unit = _described(parameter)
        series = parameter.series.name if parameter.series else None
        numbers = {"estimate": estimate, "se": se, "lower": lower, "upper": upper}
        rows.append({"name": parameter.name, "parameter": label, "series": series, "unit": unit, **numbers})
    if fit.likelihood.choice.b0_is_k:
        same = rows[fit.likelihood.column["k"]] | {"name": "b0", "parameter": f"{QUANTITIES['b0'][0]} = K"}
        rows.insert(fit.likelihood.stock_columns, same)
    series_column = Column("series", "Series", hidden=True)
    return Table(
        "parameters",
        "Parameters",
        [_NAME, Column("parameter", "Parameter"), series_column, _ESTIMATE, _SE, _LOWER, _UPPER, _UNIT],
        rows,
        "Limits are from the profile likelihood. A limit of 0, or an empty one, is not set by the data.",
    )


def _derived(result: LakeFit, draws: Floats | None) -> Table:
    growth, timing, end = result.growth, result.settings.timing, result.record.stock.end
    estimate, fastest, slowest = (
        doubling_years(replace(growth, r=r), timing) if r else math.inf
        for r in (float(growth.r), *result.limits[0][::-1])
    )
    if growth.model == "pella-tomlinson":
        fastest = slowest = math.nan
    sparse = {"exponential": "", "fox": " from a tenth of K"}.get(growth.model, " of a sparse stock")
    latest = (None, None) if draws is None else np.quantile(result.fit.biomass([end], draws), [0.025, 0.975])
    columns = [_NAME, Column("quantity", "Quantity"), _ESTIMATE, _LOWER, _UPPER, _UNIT]
    rows = [
        ("doubling_time", f"Doubling time{sparse}", estimate, fastest, slowest, YEARS),
        ("biomass", f"Biomass on 1 January {end:.0f}", result.biomass_at(end), *latest, DENSITY),
    ]
    return Table("derived", "Derived values", columns, named_rows(columns, rows))


def _mean_biomass(fit: Fit, years: Floats) -> Floats:
    """Each year's time average, by the midpoint rule between weeks and hauls."""
    stock = fit.likelihood.stock
    edges = np.union1d(stock.start + np.arange(52 * len(years) + 1) / 52, stock.harvest_times)
    widths = np.diff(edges)
    weighted = widths * fit.biomass(edges[:-1] + widths / 2)
    return np.bincount((edges[:-1] - stock.start).astype(int), weighted).astype(float)


def _years(result: LakeFit) -> Table:
    fit, stock = result.fit, result.record.stock
    years = np.arange(stock.start, stock.end)
    catches = np.pad(stock.yearly_catches, (0, len(years) - len(stock.yearly_catches)))
    mean = _mean_biomass(fit, years)
    columns = [
        Column("year", "Year", style="year"),
        Column("harvest_kg_ha", "Harvest", DENSITY),
        Column("mean_biomass_kg_ha", "Mean biomass", DENSITY),
        Column("f", "F", PER_YEAR, digits=2, help="The year's harvest over its mean biomass."),
    ]
    rows = zip(years.astype(int), catches, mean, catches / mean, strict=True)
    annual = "With annual timing the mean is the biomass at the start of the year."
    return Table(
        "years",
        "Year by year",
        columns,
        named_rows(columns, rows),
        annual * (result.settings.timing == "annual"),
    )


def _retrospective(result: LakeFit) -> Table:
    columns = [
        Column("last_year", "Data to", style="year"),
        Column("r", "r", PER_YEAR),
        Column("biomass_kg_ha", "Biomass at its end", DENSITY),
        Column("full_fit_kg_ha", "By the whole fit", DENSITY),
        Column("change", "Difference", style="percent"),
    ]
    rows = ((p.last_year, p.fit.growth.r, p.biomass, p.biomass_by_all, p.change) for p in result.peels)
    return Table(
        "retrospective",
        "Retrospective",
        columns,
        named_rows(columns, rows),
        "Mohn's rho is the mean difference.",
    )


def _statistics(result: LakeFit) -> Table:
    fit = result.fit
    columns = [
        Column("n", "Observations", style="count"),
        Column("parameters", "Parameters", style="count"),
        Column("nll", "−ln likelihood", digits=4),
        Column("aic", "AIC", digits=4),
        Column("aicc", "AICc", digits=4, help="Needs at least two more observations than parameters."),
        Column("mohns_rho", "Mohn's rho", digits=2),
    ]
    row = (
        fit.likelihood.count,
        len(fit.theta),
        fit.nll,
        fit.aic,
        fit.aicc,
        diagnostics.mohns_rho(result.peels),
    )
    return Table("statistics", "Fit statistics", columns, named_rows(columns, [row]))


def tables(result: LakeFit, draws: Floats | None) -> list[Table]:
    found = [
        _parameters(result),
        fitted_table(result.record, result.fit),
        _derived(result, draws),
        _years(result),
    ]
    return [*found, *([_retrospective(result)] if result.peels else []), _statistics(result)]
