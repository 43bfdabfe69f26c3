"""The figures of a fit."""

import itertools
from typing import Literal

import numpy as np

from carpdesk.lakes.fit.lake_fit import LakeFit
from carpdesk.lakes.fit.record import Record
from carpdesk.lakes.observations.history import Observation
from carpdesk.lakes.target import target_kg_ha, target_rule
from carpdesk.models.dynamics import MODELS, Floats
from carpdesk.models.fitting import diagnostics
from carpdesk.models.fitting.estimate import Fit
from carpdesk.models.fitting.inputs import Series
from carpdesk.models.intervals import Z95
from carpdesk.project.dates import in_words
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY
from carpdesk.reports.figures import (
    BIOMASS_AXIS,
    YEAR_AXIS,
    Axis,
    Band,
    Bars,
    Colour,
    Figure,
    Layer,
    Line,
    Points,
    Rule,
)

_Symbol = Literal["circle", "square", "triangle", "diamond"]
_INDEX_SYMBOLS: tuple[_Symbol, ...] = ("square", "triangle", "diamond")


def curve_times(fit: Fit) -> Floats:
    """Times that trace the fitted biomass, with both sides of each pulse."""
    stock, timing = fit.likelihood.stock, fit.likelihood.choice.timing
    if timing == "annual":
        return np.arange(stock.start, stock.end + 1)
    grid = np.linspace(stock.start, stock.end, 8 * round(stock.end - stock.start) + 1)
    if timing == "continuous":
        return grid
    just_before = np.maximum(stock.harvest_times - 1e-6, stock.start)
    return np.unique(np.concatenate([grid, stock.harvest_times, just_before]))


def _plotted_times(fit: Fit, times: Floats) -> Floats:
    return np.floor(times) if fit.likelihood.choice.timing == "annual" else times


def _styles(fit: Fit) -> dict[Series, tuple[str, Colour, _Symbol]]:
    """The label, colour and symbol of each series."""
    numbers = itertools.count()
    styles: dict[Series, tuple[str, Colour, _Symbol]] = {}
    for series in fit.likelihood.stock.series:
        if series.kind == "biomass":
            styles[series] = "Biomass estimate", "observed", "circle"
        else:
            number = next(numbers)
            styles[series] = series.name, number + 2, _INDEX_SYMBOLS[number % len(_INDEX_SYMBOLS)]
    return styles


def _interval(observation: Observation) -> tuple[float, float]:
    value, spread = observation.value, Z95 * observation.sd
    if observation.kind == "index":
        factor = np.exp(min(spread / value, 20))
        return value / factor, value * factor
    if np.isfinite(observation.lower + observation.upper):
        return max(observation.lower, 0), observation.upper
    return max(value - spread, 0), value + spread


def _points(fit: Fit, record: Record, series: Series, scale: float, suffix: str = "") -> list[Points]:
    """A series with its intervals, divided by ``scale``; then, hollow, those of it that are not used."""
    label, colour, symbol = _styles(fit)[series]
    layers = []
    for used in (True, False):
        if members := record.members(series, used=used):
            lower, upper = np.array([_interval(o) for o in members]).T / scale
            layers.append(
                Points(
                    _plotted_times(fit, np.array([o.time for o in members])),
                    np.array([o.value for o in members]) / scale,
                    label + (suffix if used else ", not used"),
                    colour,
                    lower,
                    upper,
                    symbol,
                    hollow=not used,
                    names=[f"{in_words(o.date)}, {o.source}" for o in members],
                )
            )
    return layers


def observed_layers(fit: Fit, record: Record) -> list[Points]:
    """Every series on the scale of biomass."""
    return [
        layer
        for series in record.stock.series
        for layer in _points(fit, record, series, fit.catchability(series), " ÷ q" * (series.kind == "index"))
    ]


def _harvest_bars(fit: Fit) -> list[Bars]:
    stock = fit.likelihood.stock
    if not stock.catches.any():
        return []
    if fit.likelihood.choice.timing != "pulsed":
        yearly = stock.yearly_catches
        return [Bars(stock.start + 0.5 + np.arange(len(yearly)), yearly, "Harvest in the year", "harvest")]
    # Hauls too close together to tell apart share a bar.
    width = (stock.end - stock.start) / 100
    _, bar = np.unique(np.floor(stock.harvest_times / width), return_inverse=True)
    catches = np.bincount(bar, stock.catches)
    times = np.bincount(bar, stock.catches * stock.harvest_times) / catches
    return [Bars(times, catches, "Harvest", "harvest", width)]


def _biomass(result: LakeFit, draws: Floats | None, target: float) -> Figure:
    fit, record, times = result.fit, result.record, curve_times(result.fit)
    fitted, observed = fit.biomass(times), observed_layers(fit, record)
    top = 2 * max(fitted.max(), *(np.max(layer.y) for layer in observed))
    layers: list[Layer] = [*_harvest_bars(fit)]
    upper = fitted
    if draws is not None:
        lower, upper = np.quantile(fit.biomass(times, draws), [0.025, 0.975], axis=0)
        layers.insert(0, Band(times, lower, upper, "95% band"))
    if top / 200 < target < 2 * top:
        layers.append(target_rule(target))
    return Figure(
        "biomass",
        f"{MODELS[result.settings.model]} fit: {record.species} in {record.lake}",
        YEAR_AXIS,
        Axis("Biomass", DENSITY, zero=True, limits=(None, top if upper.max() > top else None)),
        [*layers, Line(times, fitted, "Fitted biomass"), *observed],
    )


def _index(result: LakeFit, series: Series) -> Figure:
    fit, times = result.fit, curve_times(result.fit)
    line = Line(times, fit.biomass(times) * fit.catchability(series), "Fitted")
    layers: list[Layer] = [line, *_points(fit, result.record, series, 1.0)]
    return Figure(
        f"index:{series.name}", f"CPUE: {series.name}", YEAR_AXIS, Axis(series.name, zero=True), layers
    )


def _residuals(fit: Fit) -> list[Figure]:
    by_time: list[Layer] = [Rule(0, colour="muted")]
    by_biomass = by_time.copy()
    styles = _styles(fit)
    for series, residuals in diagnostics.standardised_residuals(fit).items():
        label, colour, symbol = styles[series]
        by_time.append(Points(_plotted_times(fit, series.times), residuals, label, colour, symbol=symbol))
        by_biomass.append(Points(fit.biomass(series.times), residuals, label, colour, symbol=symbol))
    y = Axis("Observed less fitted, in SDs")
    return [
        Figure("residuals", "Residuals by year", YEAR_AXIS, y, by_time),
        Figure(
            "residuals_by_biomass", "Residuals by biomass", Axis("Fitted biomass", DENSITY), y, by_biomass
        ),
    ]


def _retrospective(result: LakeFit) -> Figure:
    times = curve_times(result.fit)
    layers = [Line(times, result.fit.biomass(times), "All years", "observed", width=3)]
    for number, peel in enumerate(result.peels):
        kept = times[times <= peel.last_year + 1]
        layers.append(Line(kept, peel.fit.biomass(kept), f"Data to {peel.last_year}", number, width=1.5))
    title = f"Retrospective: Mohn's rho {diagnostics.mohns_rho(result.peels):+.2f}"
    return Figure("retrospective", title, YEAR_AXIS, BIOMASS_AXIS, layers)


def figures(result: LakeFit, draws: Floats | None, data: Snapshot) -> list[Figure]:
    target = target_kg_ha(data)
    return [
        _biomass(result, draws, target),
        *(_index(result, series) for series in result.record.stock.series if series.kind == "index"),
        *_residuals(result.fit),
        *([_retrospective(result)] if result.peels else []),
    ]
