"""The ``forecast`` analysis: what a lake holds now, and how sure that is."""

import math

import numpy as np

from carpdesk.analyses.fitting.observations import observation_table
from carpdesk.findings import Finding, Step
from carpdesk.lakes.forecast import figures
from carpdesk.lakes.forecast.evidence import read_evidence
from carpdesk.lakes.forecast.lake import LakeForecast, Range, lake_forecast
from carpdesk.lakes.forecast.options import Settings
from carpdesk.lakes.forecast.trend import Trend, lake_trend
from carpdesk.lakes.observations.hauls import order_steps
from carpdesk.lakes.observations.rough import ways_to_an_estimate
from carpdesk.lakes.records.first_year import coming_year, first_year, is_past, look_ahead_step
from carpdesk.lakes.target import target_kg_ha
from carpdesk.models.dynamics import Floats
from carpdesk.models.stock_model import LogNormal, checks
from carpdesk.models.stock_model.course import SHOWN
from carpdesk.progress import Progress, part
from carpdesk.project.dates import in_words
from carpdesk.project.hints import hint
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
_POINTS = {"p10": "Low, 10%", "median": "Best guess", "p90": "High, 90%"}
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


def _against_the_target(forecast: LakeForecast, target: float) -> str:
    above = float(np.mean(forecast.draws.biomass > target))
    return f"There is {a_chance(above)} that it is over the target of {amount(target, DENSITY)}."


def _lead(forecast: LakeForecast, target: float) -> str:
    told, last = _against_the_target(forecast, target), forecast.last_survey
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
        *(Column(name, label, DENSITY) for name, label in _POINTS.items()),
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


def _observation_table(found: LakeForecast | Trend) -> Table:
    evidence, posterior = found.evidence, found.posterior
    log_q = posterior.path_log_q[posterior.record.series]
    fitted = np.median(checks.fitted_paths(posterior) * np.exp(log_q), axis=1)
    more: dict[str, dict[str, object]] = {}
    for o in evidence.observations:
        idle = "One value shows no trend" if o.value else "Zeros alone show no trend"
        reason = "After the first year" if o.time > found.first_year else idle
        more[o.key] = {"used": False, "reason": reason if o.used else "Unticked"}
    for o, value, surprise in zip(found.known.used, fitted, checks.surprises(posterior), strict=True):
        more[o.key] = {"used": True, "reason": "", "fitted": value, "residual": surprise}
    return observation_table((evidence.lake, evidence.species), evidence.observations, more)


def _past_year(data: Snapshot, settings: Settings, year: int) -> list[Finding]:
    if not is_past(year, chosen=bool(settings.first_year or data.setting("about"))):
        return []
    why = "" if data.setting("first_year") else ", because the lake's records end before then"
    advice = f"Choose another year for today's stock{hint(f'--set first_year={coming_year()}')}."
    return [Finding("past-year", f"This is for {year}, which is past{why}.", advice=advice, deciding=True)]


def _trend_report(data: Snapshot, settings: Settings, trend: Trend) -> Report:
    (low, median, high), (first, *_, last) = trend.years[trend.first_year], trend.known.used
    fall, past = trend.chance_of_a_fall, _past_year(data, settings, trend.first_year)
    columns = (
        Column("year", "1 January", style="year"),
        *(Column(name, label, style="percent") for name, label in _POINTS.items()),
    )
    rows = (found._asdict() | {"year": year} for year, found in trend.years.items())
    usual = "100% is the stock's geometric mean at the surveys that caught something."
    return Report(
        analysis="forecast",
        title="Forecast",
        summary=(
            f"{data.lake} holds about {median:.0%} of its usual stock of {data.species} on 1 January "
            f"{trend.first_year}, with an 80% range of {low:.0%} to {high:.0%}."
        ),
        settings=settings,
        lake=data.lake,
        species=data.species,
        lead=(
            f"There is {a_chance(max(fall, 1 - fall))} that it {'fell' if fall > 0.5 else 'rose'} between "
            f"the surveys of {first.year} and {last.year}, but a weight or a quota needs a biomass estimate."
        ),
        warnings=[*past, *trend.warnings],
        notes=trend.known.zero_notes,
        tables=[Table("trend", "Level by year", columns, rows, usual), _observation_table(trend)],
        figures=[trend.figure()],
        methods=[METHOD],
        detail=trend,
        steps=[*(look_ahead_step() for _ in past), *ways_to_an_estimate(data).steps],
    )


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    data, drawing = data.select(*data.one_stock()), part(progress, 0.1, 0.95)
    evidence = read_evidence(data, settings, part(progress, 0, 0.1), needs_scale=False)
    if not evidence.has_scale:
        trend = lake_trend(evidence, settings, first_year(data, settings.first_year), drawing)
        return _trend_report(data, settings, trend)
    forecast, target = lake_forecast(data, drawing, settings, evidence=evidence), target_kg_ha(data)
    warnings, notes = list(forecast.warnings), [forecast.source, *forecast.notes]
    steps = list(order_steps(warnings))
    if past := _past_year(data, settings, forecast.first_year):
        warnings += past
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
        short_lead=_against_the_target(forecast, target),
        warnings=warnings,
        notes=notes,
        tables=[_biomass_table(forecast), _parameter_table(forecast), _observation_table(forecast)],
        figures=[forecast.figure(target), *priors],
        methods=[METHOD],
        detail=forecast,
        steps=[*steps, Step("Set a quota", analysis="haul-quota")],
    )
