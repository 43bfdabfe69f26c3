"""The ``compare-models`` analysis: all four growth models on the same data, ranked by AICc."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from carpdesk.analyses.fitting import _fit_figures, _wording
from carpdesk.lakes.fit.checklist import enough_data, estimate_checks
from carpdesk.lakes.fit.options import DataSettings
from carpdesk.lakes.fit.record import Record, read_record
from carpdesk.models.dynamics import MODELS, Model
from carpdesk.models.fitting.estimate import CannotFit, Fit, fit
from carpdesk.models.fitting.profiles import profile_limits
from carpdesk.progress import Progress, part
from carpdesk.project.phrases import joined
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, PER_YEAR
from carpdesk.reports import citations
from carpdesk.reports.figures import BIOMASS_AXIS, YEAR_AXIS, Figure, Layer, Line
from carpdesk.reports.report import Check, Column, Method, Report, Table

_CLOSE = 2.0
"""Models within this much AIC of each other fit about equally well."""


@dataclass(frozen=True)
class Settings(DataSettings):
    """Those of ``fit`` without the model and the priors: the ranking rests on the data alone."""


def _verdict(model: Model, fitted: Fit, progress: Progress) -> Check:
    checks = (enough_data(fitted), *estimate_checks(fitted, profile_limits(fitted, progress)))
    for status in ("fail", "warning"):
        for check in checks:
            if check.status == status:
                return Check(model, MODELS[model], check.status, check.finding)
    return Check(model, MODELS[model], "pass", "The data support it.")


def _table(
    fits: dict[Model, Fit], scores: dict[Model, float], verdicts: dict[Model, Check], by: str
) -> Table:
    best = min(scores.values())
    support = {model: math.exp((best - score) / 2) for model, score in scores.items()}
    rows: list[dict[str, Any]] = []
    for model in sorted(MODELS, key=lambda model: scores.get(model, math.inf)):
        row: dict[str, Any] = {
            "model": model,
            "label": MODELS[model],
            "supported": verdicts[model].status != "fail",
        }
        if fitted := fits.get(model):
            growth = fitted.growth
            row |= {
                "rank": len(rows) + 1,
                "parameters": len(fitted.theta),
                "nll": fitted.nll,
                "aic": fitted.aic,
                "aicc": fitted.aicc,
                "delta": scores[model] - best,
                "weight": support[model] / sum(support.values()),
                "r": growth.r,
                "k": growth.k,
                "p": growth.p if model == "pella-tomlinson" else None,
                "biomass_kg_ha": fitted.biomass([fitted.likelihood.stock.end])[0],
            }
        rows.append(row)
    columns = [
        Column("rank", "Rank", style="count", hidden=True),
        Column("model", "Model", hidden=True),
        Column("label", "Model"),
        Column("supported", "Supported", help="Whether the data can give this model's parameters."),
        Column("parameters", "Parameters", style="count"),
        Column("nll", "−ln likelihood", hidden=True),
        Column("aic", "AIC", digits=4, hidden=by != "AIC"),
        Column("aicc", "AICc", digits=4, hidden=by != "AICc"),
        Column("delta", f"Δ{by}", digits=2, help="Below 2, a model fits about as well as the best."),
        Column("weight", "Weight", style="percent"),
        Column("r", "r", PER_YEAR, help="r means something different in each model."),
        Column("k", "K", DENSITY),
        Column("p", "p"),
        Column("biomass_kg_ha", "Latest biomass", DENSITY),
    ]
    return Table("models", f"Models ranked by {by}", columns, rows)


def _figure(fits: dict[Model, Fit], best: Model, record: Record) -> Figure:
    times = _fit_figures.curve_times(fits[best])
    lines = [
        Line(times, fitted.biomass(times), MODELS[model], number, dashed=model != best)
        for number, (model, fitted) in enumerate(fits.items())
    ]
    title = f"The fitted models: {record.species} in {record.lake}"
    layers: list[Layer] = [*lines, *_fit_figures.observed_layers(fits[best], record)]
    return Figure("models", title, YEAR_AXIS, BIOMASS_AXIS, layers)


def _listed(models: list[Model]) -> str:
    return joined([MODELS[model] for model in models], "or")


def _summary(scores: dict[Model, float], verdicts: dict[Model, Check], by: str) -> str:
    ranked = sorted(scores, key=lambda model: scores[model])
    supported = [model for model in ranked if verdicts[model].status != "fail"]
    if not supported:
        return f"The data support none of the four models, though {MODELS[ranked[0]]} has the lowest {by}."
    best = supported[0]
    close = [model for model in supported[1:] if scores[model] - scores[best] < _CLOSE]
    among = "" if best == ranked[0] else " of those that the data support"
    text = f"{MODELS[best]} is the best model by {by}{among}"
    text += f", and {_listed(close)} would do about as well." if close else "."
    unsupported = [model for model in MODELS if model not in supported]
    return f"{text} The data cannot support {_listed(unsupported)}." if unsupported else text


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    record = read_record(data, settings, part(progress, 0, 0.1))
    fits: dict[Model, Fit] = {}
    verdicts: dict[Model, Check] = {}
    edges = np.linspace(0.1, 1, 2 * len(MODELS) + 1)
    for number, model in enumerate(MODELS):
        start, middle, end = edges[2 * number : 2 * number + 3]
        try:
            fits[model] = fit(record.stock, settings.choice(model), part(progress, start, middle))
            verdicts[model] = _verdict(model, fits[model], part(progress, middle, end))
        except CannotFit as error:
            verdicts[model] = Check(model, MODELS[model], "fail", str(error))
    if not fits:
        raise CannotFit(verdicts["exponential"].finding)

    by = "AIC" if any(math.isnan(fitted.aicc) for fitted in fits.values()) else "AICc"
    scores = {model: fitted.aic if by == "AIC" else fitted.aicc for model, fitted in fits.items()}
    notes = list(record.notes)
    if by == "AIC":
        notes.append("There are too few observations for AICc, so AIC is used. It favours complex models.")
    if settings.b0 == "k":
        notes.append("The exponential model has no K, so its starting biomass is estimated.")
    return Report(
        analysis="compare-models",
        title="Comparison of models",
        summary=_summary(scores, verdicts, by),
        settings=settings,
        lake=record.lake,
        species=record.species,
        warnings=record.warnings,
        notes=notes,
        checks=list(verdicts.values()),
        tables=[_table(fits, scores, verdicts, by)],
        figures=[_figure(fits, min(scores, key=lambda model: scores[model]), record)],
        methods=[
            Method(
                "Comparison of models",
                "The exponential, Schaefer, Fox and Pella–Tomlinson models are fitted to the same "
                "observations, without priors, and ranked by AICc, or by AIC if any has too many parameters "
                "for AICc.",
                (citations.SEMIDISCRETE_MODELS,),
            ),
            _wording.LIKELIHOOD,
        ],
    )
