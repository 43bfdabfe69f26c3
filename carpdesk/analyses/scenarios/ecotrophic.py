"""The ecotrophic coefficient of each year, and the coefficient at which the stock stops growing."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from carpdesk.analyses.scenarios._lake import stock_or_published
from carpdesk.analyses.scenarios._production_years import Settings, Year, find_years
from carpdesk.lakes.stock import Stock
from carpdesk.lakes.target import target_kg_ha
from carpdesk.models.ecotrophic import biomass_change, break_even_ec, net_growth_rate, production_kg_ha
from carpdesk.progress import Progress, part
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, MASS, amount, number
from carpdesk.reports import citations
from carpdesk.reports.figures import YEAR_AXIS, Axis, Bars, Figure, Layer, Line, Points, Rule
from carpdesk.reports.report import Column, Method, Report, Table

__all__ = ["Settings", "run"]

_HIGHEST_EC = 1.3
_METHOD = Method(
    "Ecotrophic coefficient",
    "EC is a year's harvest over its production, P, with log₁₀P = 0.32 + 0.94·log₁₀B − 0.17·log₁₀w for a "
    "mean biomass B in kg/ha and a heaviest fish w in grams. F is harvest over mean biomass. The curve "
    "takes EC × the mean P/B × the standing biomass in one pulse, and follows the growth model for a year. "
    "The regression gives small fish the highest P/B, even in a crowded lake that is not growing.",
    (
        citations.PULSED_HARVEST,
        citations.DOWNING,
    ),
)
_YEAR_COLUMNS = (
    Column("year", "Year", style="year"),
    Column("harvest_kg_ha", "Harvest", DENSITY),
    Column("max_weight_kg", "Heaviest fish", MASS),
    Column("mean_kg_ha", "Mean biomass", DENSITY),
    Column("f", "F", help="Harvest over mean biomass."),
    Column("production_kg_ha", "Production", DENSITY),
    Column("p_b", "P/B", help="Production over mean biomass."),
    Column("ec", "EC", help="Harvest over production."),
    Column("source", "Biomass from"),
)
_CURVE_COLUMNS = (
    Column("ec", "EC"),
    Column("f", "Share of stock taken", style="percent"),
    Column(
        "gamma", "Rate of change, γ", help="The natural logarithm of next year's biomass over this year's."
    ),
    Column("change", "Change in a year", style="percent"),
)
_BREAK_EVEN_COLUMNS = (
    Column("ec", "EC, on biomass at harvest", help="As on the curve, and as published."),
    Column("yearly_ec", "EC, on mean biomass", help="The one to compare with the EC of each year."),
    Column("p_b", "Mean P/B"),
    Column("f", "Share of stock taken", style="percent"),
)


@dataclass(frozen=True)
class _BreakEven:
    """One steady harvest, measured two ways: ``ec`` takes production from the biomass just before the
    pulse, the year's highest, and ``yearly_ec`` from the mean, as the EC of a past year does.
    """

    ec: float
    yearly_ec: float
    p_b: float
    f: float


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    stock = stock_or_published(data, settings, part(progress, 0, 0.8))
    years, warnings = find_years(data, settings, stock, part(progress, 0.8, 1))
    rows = [_row(year) for year in years]
    if stock.forecast is not None:
        # Under a ceiling, break-even moves with biomass. Past years are judged at the biomass that they had.
        stock = replace(stock, b0=float(np.mean([year.mean_kg_ha for year in years])))
    p_b, rate = float(np.mean([row["p_b"] for row in rows])), net_growth_rate(stock.growth, stock.b0)
    ec = float(break_even_ec(p_b, rate))
    even = _BreakEven(ec, rate / p_b, p_b, ec * p_b)
    curve = _curve(stock, even)
    return Report(
        analysis="ecotrophic",
        title="Ecotrophic coefficient",
        summary=_summary(even, rows, f" at {amount(stock.b0, DENSITY)}" * (stock.forecast is not None)),
        lead=_at_target(stock, p_b, target_kg_ha(data.select(stock.lake, stock.species)))
        if stock.forecast
        else "",
        lead_folded=True,
        steps=stock.steps,
        settings=settings,
        lake=stock.lake,
        species=stock.species,
        warnings=tuple(dict.fromkeys((*stock.warnings, *warnings))),
        notes=(f"The growth behind the curve: {stock.source}", *stock.notes),
        tables=(
            Table("years", "By year", _YEAR_COLUMNS, rows),
            Table("break_even", "Break-even", _BREAK_EVEN_COLUMNS, [vars(even)]),
            curve,
        ),
        figures=(_curve_figure(curve, even), _years_figure(rows, even)),
        methods=(_METHOD,),
    )


def _row(year: Year) -> dict[str, Any]:
    production = float(production_kg_ha(year.mean_kg_ha, year.max_weight_kg))
    return vars(year) | {
        "f": year.harvest_kg_ha / year.mean_kg_ha,
        "production_kg_ha": production,
        "p_b": production / year.mean_kg_ha,
        "ec": year.harvest_kg_ha / production,
    }


def _curve(stock: Stock, even: _BreakEven) -> Table:
    ec = np.arange(round(100 * max(_HIGHEST_EC, 1.2 * even.ec)) + 1) / 100
    ec = ec[ec * even.p_b < 1]
    gammas = biomass_change(stock.growth, stock.b0, ec * even.p_b)
    rows = (
        {"ec": at, "f": at * even.p_b, "gamma": gamma, "change": math.expm1(gamma)}
        for at, gamma in zip(ec, gammas, strict=True)
    )
    return Table("curve", "Change against EC", _CURVE_COLUMNS, rows)


def _curve_figure(curve: Table, even: _BreakEven) -> Figure:
    layers: list[Layer] = [
        Rule(0, "No change", "muted"),
        Line(curve.column("ec"), curve.column("change"), "Change in biomass"),
    ]
    if even.ec > 0:
        layers.append(Points([even.ec], [0], f"Break-even, {even.ec:.2f}", "target", size=11))
    x, y = Axis("EC, on the biomass at harvest"), Axis("Change in a year", percent=True)
    return Figure("curve", "Change in biomass against EC", x, y, layers)


def _years_figure(rows: list[dict[str, Any]], even: _BreakEven) -> Figure:
    bars = Bars([row["year"] for row in rows], [row["ec"] for row in rows], "EC", "harvest")
    layers: list[Layer] = [bars, Rule(even.yearly_ec, "Break-even, on mean biomass")]
    return Figure("years", "EC by year", YEAR_AXIS, Axis("EC", zero=True), layers)


def _at_target(stock: Stock, p_b: float, target: float) -> str:
    if target >= stock.b0:
        return ""
    ec = float(break_even_ec(p_b, net_growth_rate(stock.growth, target)))
    return (
        f"A thinner stock grows faster: holding it at the target of {amount(target, DENSITY)} takes "
        f"{number(100 * ec * p_b, 2)}% a year, an EC of {ec:.2f}."
    )


def _summary(even: _BreakEven, rows: list[dict[str, Any]], where: str) -> str:
    last = f"the EC was {rows[-1]['ec']:.2f} in {rows[-1]['year']}"
    if even.ec <= 0:
        return (
            f"The stock is not growing{where or ' at its present biomass'}, so any harvest lowers it; {last}."
        )
    above = sum(row["ec"] > even.yearly_ec for row in rows)
    record = f", and above break-even in {above} of {len(rows)} years" * (len(rows) > 1)
    return (
        f"Taking {number(100 * even.f, 2)}% of the stock once a year holds it steady{where}: an EC of "
        f"{even.ec:.2f} on the biomass at harvest, or {even.yearly_ec:.2f} on the year's mean. On the "
        f"mean, {last}{record}."
    )
