"""The ``forecast`` analysis: what a lake holds now, and how sure that is."""

import math

import numpy as np

from carpdesk.analyses.fitting.observations import observation_table
from carpdesk.findings import Finding, Step
from carpdesk.lakes.forecast import figures
from carpdesk.lakes.forecast.lake import LakeForecast, Range, lake_forecast
from carpdesk.lakes.forecast.options import Settings
from carpdesk.lakes.observations.hauls import order_steps
from carpdesk.lakes.records.first_year import coming_year, is_past, look_ahead_step
from carpdesk.lakes.target import target_kg_ha
from carpdesk.models.dynamics import Floats
from carpdesk.models.stock_model import LogNormal, checks
from carpdesk.models.stock_model.course import SHOWN
from carpdesk.progress import Progress, part
from carpdesk.project.dates import in_words
from carpdesk.project.names import is_common_carp
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, MASS, PER_YEAR, PLAIN, amount
from carpdesk.reports import citations
from carpdesk.reports.chances import a_chance
from carpdesk.reports.report import Column, Method, Report, Table

__all__ = ["METHOD", "Settings", "run"]

_PARAMETERS = {
    "r": ("Growth rate, r", PER_YEAR),
    "k": ("Carrying capacity, K", DENSITY),
    "sigma": ("Good and bad years, σ", PLAIN),
    "tau": ("Extra survey error, τ", PLAIN),
}
METHOD = Method(
    "Stock model",
    "The biomass follows the Schaefer model, solved exactly between dated hauls, and is moved up or down by "
    "good and bad years. Each survey is lognormal about it, with more error than its limits state. Growth, "
    "carrying capacity and both kinds of error start from priors, which the lake's surveys, CPUE and hauls "
    "update; a haul that the stock could not have supplied is impossible. Ranges are the central 80% of the "
    "posterior.",
    (citations.SEMIDISCRETE_MODELS,),
)


def _summary(forecast: LakeForecast) -> str:
    known, (low, median, high) = forecast.known, forecast.now
    total = f" ({amount(median * known.area_ha, MASS, 2)})" if known.area_ha else ""
    return (
        f"{known.lake} holds about {amount(median, DENSITY)}{total} of {known.species} on 1 January "
        f"{forecast.first_year}, with an 80% range of {amount(low, DENSITY, bare=True)} to "
        f"{amount(high, DENSITY)}."
    )


def _lead(forecast: LakeForecast, target: float) -> str:
    above, last = float(np.mean(forecast.draws.biomass > target)), forecast.last_survey
    told = f"There is {a_chance(above)} that it is over the target of {amount(target, DENSITY)}."
    if last.kind != "biomass":
        return told
    hauled = forecast.known.catches[forecast.known.haul_times > last.time].sum()
    since = f"{amount(hauled, DENSITY)} of harvest and the growth since" if hauled else "the growth since"
    return (
        f"{told} The latest estimate was {amount(last.value, DENSITY)} ({in_words(last.date)}); the forecast "
        f"allows for its error, and for {since}."
    )


def _biomass_table(forecast: LakeForecast) -> Table:
    known, since = forecast.known, figures.first_shown(forecast.known, forecast.posterior)
    rows = (
        found._asdict()
        | {
            "year": year,
            "harvest_kg_ha": known.catches[np.floor(known.haul_times) == year].sum() or None,
            "period": "past" if year < forecast.start else "now" if year == forecast.start else "if unfished",
        }
        for year, found in forecast.years.items()
        if year >= since
    )
    columns = (
        Column("year", "1 January", style="year"),
        Column("period", "Period"),
        Column("p10", "Low, 10%", DENSITY),
        Column("median", "Best guess", DENSITY),
        Column("p90", "High, 90%", DENSITY),
        Column("harvest_kg_ha", "Harvest that year", DENSITY),
    )
    return Table("biomass", "Biomass by year", columns, rows, "Past years use the later records too.")


def _learned(prior: LogNormal, draws: Floats) -> str:
    logs = np.log(draws)
    narrowed = 1 - logs.var() / prior.log_sd**2
    moved = abs(logs.mean() - math.log(prior.median)) / prior.log_sd
    return "Mostly this lake" if narrowed > 0.6 else "Both" if narrowed > 0.2 or moved > 0.5 else "Borrowed"


def _parameter_table(forecast: LakeForecast) -> Table:
    rows = []
    for name, (label, quantity) in _PARAMETERS.items():
        prior, draws = getattr(forecast.posterior.priors, name), getattr(forecast.draws, name)
        rows.append(
            {"name": name, "label": label, "unit": quantity, "learned": _learned(prior, draws)}
            | dict(zip(("lower", "estimate", "upper"), Range.of(draws), strict=True))
            | dict(zip(("prior_lower", "prior", "prior_upper"), prior.quantile(SHOWN), strict=True))
        )
    numbers = {"estimate": "Best guess", "lower": "Low, 10%", "upper": "High, 90%"}
    numbers |= {"prior": "Prior", "prior_lower": "Prior, 10%", "prior_upper": "Prior, 90%"}
    columns = (
        Column("name", "Name", hidden=True),
        Column("label", "Parameter"),
        Column("learned", "Comes from", help="Whether this lake's records have narrowed or moved the prior."),
        *(Column(name, label, units_from="unit", digits=2) for name, label in numbers.items()),
        Column("unit", "Unit", hidden=True),
    )
    return Table("parameters", "Parameters", columns, rows)


def _observation_table(forecast: LakeForecast) -> Table:
    evidence, posterior = forecast.evidence, forecast.posterior
    log_q = checks.log_catchabilities(posterior)[posterior.record.series]
    fitted = np.median(checks.fitted_paths(posterior) * np.exp(log_q), axis=1)
    more: dict[str, dict[str, object]] = {}
    for o in evidence.observations:
        late = "After the first year" if o.time > forecast.start else "One value shows no trend"
        more[o.key] = {"used": False, "reason": late if o.used else "Unticked"}
    for o, value, surprise in zip(forecast.known.used, fitted, checks.surprises(posterior), strict=True):
        more[o.key] = {"used": True, "reason": "", "fitted": value, "residual": surprise}
    return observation_table((evidence.lake, evidence.species), evidence.observations, more)


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    data = data.select(*data.one_stock())
    forecast, target = lake_forecast(data, part(progress, 0, 0.95), settings), target_kg_ha(data)
    warnings, notes = list(forecast.warnings), [forecast.source, *forecast.notes]
    steps = list(order_steps(warnings))
    if is_past(forecast.first_year, chosen=bool(settings.first_year or data.setting("about"))):
        why = "" if data.setting("first_year") else ", because the lake's records end before then"
        told = f"This is for {forecast.first_year}, which is past{why}."
        advice = f"Choose another year for today's stock (--set first_year={coming_year()})."
        warnings.append(Finding("past-year", told, advice=advice, deciding=True))
        steps.append(look_ahead_step())
    if settings.resilience is not None and is_common_carp(data.species or ""):
        notes.append("The growth class is not used: common carp have a prior of their own.")
    priors = [
        figures.prior_and_posterior(
            name, label, quantity, getattr(forecast.posterior.priors, name), getattr(forecast.draws, name)
        )
        for name, (label, quantity) in _PARAMETERS.items()
    ]
    return Report(
        analysis="forecast",
        title="Forecast",
        summary=_summary(forecast),
        settings=settings,
        lake=data.lake,
        species=data.species,
        lead=_lead(forecast, target),
        warnings=warnings,
        notes=notes,
        tables=[_biomass_table(forecast), _parameter_table(forecast), _observation_table(forecast)],
        figures=[forecast.figure(target), *priors],
        methods=[METHOD],
        detail=forecast,
        steps=[*steps, Step("Set a quota", analysis="haul-quota")],
    )
