"""Where a projection starts: a stock's biomass and growth, from its forecast, a fit, an estimate or typed."""

from dataclasses import replace
from functools import partial

from carpdesk.errors import MissingData, UserError
from carpdesk.findings import Finding, Weight, ranked
from carpdesk.lakes.forecast.evidence import TooEarly
from carpdesk.lakes.forecast.options import NoGrowthRate
from carpdesk.lakes.observations import history
from carpdesk.lakes.observations.gaps import HIGHEST_PLAUSIBLE_KG_HA, with_gaps
from carpdesk.lakes.observations.hauls import order_steps
from carpdesk.lakes.records.first_year import first_year, is_past, latest_record
from carpdesk.lakes.stock._estimated import from_estimate, given
from carpdesk.lakes.stock._forecasted import forecast_settings, from_forecast, why_not_forecast
from carpdesk.lakes.stock._growth import GrowthSource, OutsideGrowth, typed_growth
from carpdesk.lakes.stock._options import BASES, CARP_R, CARP_R_SD, StockSettings
from carpdesk.lakes.stock.fitted import automatic_fit, chosen_fit, enough_for_a_fit, from_fit
from carpdesk.lakes.stock.result import Stock
from carpdesk.progress import Progress, silent
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, amount

__all__ = [
    "BASES",
    "CARP_R",
    "CARP_R_SD",
    "NoGrowthRate",
    "OutsideGrowth",
    "Stock",
    "StockSettings",
    "find_stock",
    "latest_record",
]


def find_stock(
    data: Snapshot,
    settings: StockSettings,
    progress: Progress = silent,
    *,
    start: float | None = None,
    growth_source: GrowthSource | None = None,
) -> Stock:
    """The one stock in view, on 1 January of the first year unless another ``start`` is given."""
    typed = settings.basis == "given" or (settings.basis in ("auto", "ec") and settings.b0 is not None)
    data = _in_view(data, typed)
    growth_source = growth_source or partial(typed_growth, settings)
    if typed:
        stock = given(data, settings, _start(data, settings, start), growth_source)
    else:
        stock = _from_records(data, settings, progress, start, growth_source)
    area_ha = None if data.lake is None else data.area_ha(data.lake)
    chosen = start or (stock.forecast.settings if stock.forecast else settings).first_year
    warnings = tuple(dict.fromkeys(ranked([*stock.warnings, *_implausible(stock)])))
    closed = all(warning.kind != "tags-moved" for warning in warnings)
    return replace(
        stock,
        source=f"{stock.source} It assumes that no fish move in." if closed else stock.source,
        outdated=is_past(stock.start, chosen=bool(chosen or data.setting("about"))),
        warnings=warnings,
        conflicts=tuple(warning for warning in warnings if warning.bars_signing),
        lake=data.lake,
        species=data.species,
        area_ha=area_ha,
        steps=order_steps(stock.warnings),
    )


def _implausible(stock: Stock) -> list[Finding]:
    """For a start that was typed, or that growth alone has put beyond belief."""
    if stock.b0 <= HIGHEST_PLAUSIBLE_KG_HA or any(w.kind == "implausible-biomass" for w in stock.warnings):
        return []
    return [
        Finding(
            "implausible-start",
            f"The starting biomass, {amount(stock.b0, DENSITY)}, is above any plausible density.",
            "Check the estimate, its date and its units, or use a model with a carrying capacity.",
            weight=Weight.BARS_SIGNING,
            heading="The biomass is implausible",
        )
    ]


def _start(data: Snapshot, settings: StockSettings, start: float | None) -> float:
    return float(first_year(data, settings.first_year)) if start is None else start


def _from_records(
    data: Snapshot,
    settings: StockSettings,
    progress: Progress,
    start: float | None,
    growth_source: GrowthSource,
) -> Stock:
    chosen = forecast_settings(data, settings)
    why_not = why_not_forecast(data, settings, chosen) if settings.basis == "auto" else ""
    if settings.basis == "forecast" or (settings.basis == "auto" and not why_not):
        try:
            return from_forecast(data, chosen, start, progress)
        except TooEarly:
            if settings.basis == "forecast":
                raise
            # A fit reaches back to the start of its first survey's year.
            why_not = "The forecast is not used, because removal starts before the first estimate."
    settings, start = replace(settings, harvest_order=chosen.harvest_order), _start(data, settings, start)
    if settings.basis == "fit":
        stock = from_fit(chosen_fit(data, settings, progress), start)
        used = stock.observations
    else:
        found = history.observations(data, progress)
        stock = _fit_or_estimate(data, settings, found, progress, start, growth_source)
        used = (*stock.observations, *(o for o in found.used_biomass if o.time <= start))
    warnings = with_gaps(
        data, list({o.key: o for o in used}.values()), start, stock.warnings, settings.assumed_cv
    )
    return replace(stock, warnings=tuple(warnings), notes=(why_not, *stock.notes) if why_not else stock.notes)


def _fit_or_estimate(
    data: Snapshot,
    settings: StockSettings,
    found: history.Observations,
    progress: Progress,
    start: float,
    growth_source: GrowthSource,
) -> Stock:
    fit, why = automatic_fit(data, settings, found, progress) if settings.basis == "auto" else (None, "")
    try:
        stock = from_fit(fit, start) if fit else from_estimate(data, settings, found, start, growth_source)
    except UserError as error:
        # Someone who expected the fit would not see why a typed value is wanted.
        if fit or not why or not enough_for_a_fit(found) or isinstance(error, MissingData):
            raise
        error.args = (f"{error} {why}",)
        raise
    if fit and (settings.k is not None or settings.p is not None):
        unused = Finding("unused-setting", "The fit's own K and p are used, not those typed.")
        stock = replace(stock, warnings=(*stock.warnings, unused))
    return replace(stock, notes=(why, *stock.notes) if why else stock.notes)


def _in_view(data: Snapshot, typed: bool) -> Snapshot:
    try:
        return data.select(*data.one_stock())
    except UserError:
        if not typed:
            raise
    lakes = data.lake_names()
    return data.select(data.lake or (lakes[0] if len(lakes) == 1 else None), data.species)
