"""The ``fit`` analysis: one biomass model fitted to a lake's harvest and surveys."""

import numpy as np

from carpdesk.analyses.fitting import _fit_figures, _fit_tables, _wording
from carpdesk.lakes.fit.lake_fit import LakeFit, fit_lake
from carpdesk.lakes.fit.options import Settings
from carpdesk.lakes.observations.hauls import missing_harvest, order_steps
from carpdesk.models.dynamics import MODELS, Timing, doubling_years
from carpdesk.models.fitting import posterior
from carpdesk.models.fitting.estimate import CannotFit
from carpdesk.progress import Progress, part
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, amount, number
from carpdesk.reports import citations
from carpdesk.reports.report import Method, Report

__all__ = ["Settings", "run"]

_BAND_DRAWS = 1500
_NOT_THE_FORECAST = (
    "This is the published method, with no good and bad years, so its biomass differs from the forecast's. "
    'Other pages use it only when they are based on "The model fit".'
)
_HARVEST: dict[Timing, str] = {
    "pulsed": "Each haul is removed on its date, and the equation is solved exactly between hauls.",
    "continuous": "Each calendar year's catch is removed at a constant rate through that year.",
    "annual": "Each year's production is added, and its catch removed, in one step; an observation is "
    "compared with the biomass at the start of its year.",
}


def _summary(result: LakeFit) -> str:
    record, growth = result.record, result.growth
    rate = f"r = {number(float(growth.r), 2)} a year"
    now = f"{amount(result.biomass_at(record.stock.end), DENSITY)} on 1 January {record.stock.end:.0f}"
    if not result.passes:
        return (
            f"The {MODELS[growth.model]} fit is not reliable: see its checklist. It gives {rate} and {now}."
        )
    interval = " to ".join(number(limit, 2) for limit in result.limits[0])
    given = " and ".join(name.replace("k", "K") for name in result.settings.chosen.priors)
    rate += f" (95% interval {interval}{f', with a prior for {given}' if given else ''})"
    doubts = sum(check.status == "warning" for check in result.checks)
    now += " and passes its checklist" + (f" with {counted(doubts, 'warning')}" if doubts else "")
    stock = f"{record.species[:1].upper()}{record.species[1:]} in {record.lake}"
    if growth.model == "exponential":
        doubling = number(doubling_years(growth, result.settings.timing), 2)
        return f"{stock} grow at {rate}, doubling in {doubling} years if unfished. The fit gives {now}."
    capacity = amount(float(growth.k), DENSITY)
    return f"{stock} grow at {rate} towards a carrying capacity of {capacity}. The fit gives {now}."


def _notes(result: LakeFit) -> list[str]:
    settings, likelihood = result.settings, result.fit.likelihood
    notes = list(result.record.notes)
    if settings.r_prior is not None:
        notes.append(f"Uses a prior for r: {number(settings.r_prior)} a year, CV {settings.r_prior_cv:g}.")
    if settings.model == "exponential":
        if settings.b0 == "k" or settings.k_prior is not None:
            notes.append("The exponential model has no K, so the settings that involve K have no effect.")
    elif settings.k_prior is not None:
        notes.append(f"Uses a prior for K: {amount(settings.k_prior, DENSITY)}, CV {settings.k_prior_cv:g}.")
    if settings.cpue_error == "extra" and not any(
        parameter.stated and parameter.series and parameter.series.kind == "index"
        for parameter in likelihood.parameters
    ):
        notes.append("No CPUE in the fit has a CV, so there is none to add extra scatter to.")
    notes += [
        f'Too few values of "{series.name}" lack an SD or CV to estimate their error, so they are given a CV '
        f"of {number(cv, 2)}."
        for series, cv in likelihood.assumed_cvs.items()
    ]
    return notes


def _methods(settings: Settings) -> list[Method]:
    return [
        Method(
            f"{MODELS[settings.model]} biomass model",
            f"The stock produces {_wording.EQUATIONS[settings.model]} a year. {_HARVEST[settings.timing]}",
            (citations.SEMIDISCRETE_MODELS,),
        ),
        _wording.LIKELIHOOD,
        Method(
            "Uncertainty of the fit",
            "Standard errors come from the Hessian, and the parameters' 95% intervals from the profile "
            f"likelihood. The band around the biomass is {_wording.DRAWS}.",
        ),
    ]


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    result = fit_lake(data, settings, part(progress, 0, 0.6))
    rng = np.random.default_rng(settings.seed)
    stock = data.select(result.record.lake, result.record.species)
    warnings = [*result.doubts, *missing_harvest(stock, result.record.stock.start, np.inf)]
    try:
        draws = posterior.draw(result.fit.likelihood, _BAND_DRAWS, rng, part(progress, 0.6, 1))
    except CannotFit as error:
        draws = None
        warnings.append(error.as_finding("no-posterior-draws"))
    return Report(
        analysis="fit",
        title="Model fit",
        summary=_summary(result),
        settings=settings,
        lake=result.record.lake,
        species=result.record.species,
        lead=_NOT_THE_FORECAST,
        lead_folded=True,
        warnings=warnings,
        notes=_notes(result),
        checks=result.checks,
        tables=_fit_tables.tables(result, draws),
        figures=_fit_figures.figures(result, draws, data),
        methods=_methods(settings),
        detail=result,
        steps=order_steps(warnings),
    )
