"""The ``bias-study`` analysis: what it costs to fit pulsed harvest as if it were continuous."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from carpdesk.analyses.fitting import _wording
from carpdesk.errors import UserError
from carpdesk.findings import Finding
from carpdesk.lakes.fit.lake_fit import LakeFit, fit_lake
from carpdesk.models.dynamics import MODELS, Floats, Growth, Model
from carpdesk.models.fitting.bias import F_MULTIPLES, TIMINGS, Outcome, Truth, bias_study
from carpdesk.models.reference_points import SPRING_AND_FALL
from carpdesk.progress import Progress, part
from carpdesk.project.places import to_page
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports import citations
from carpdesk.reports.figures import Axis, Boxes, Figure, Layer, Rule
from carpdesk.reports.report import Column, Method, Report, Table
from carpdesk.reports.settings import BaseSettings, seed_setting, setting

_PUBLISHED = {"r": 0.3, "k": 300.0, "p": 1.3, "exponential_b0": 115.0, "q": 0.07}
_QUANTILES = {"p05": 0.05, "p25": 0.25, "median": 0.5, "p75": 0.75, "p95": 0.95}
_SMALL_BIAS = 0.1
_HIGHEST_SHOWN = 3.0

Study = dict[Model, list[Outcome]]


@dataclass(frozen=True)
class Settings(BaseSettings):
    basis: Literal["published", "fit"] = setting(
        "published",
        "Simulated stock",
        "The stock of Colvin et al. (2012), with r = 0.3 and K = 300 kg/ha, or the one fitted to this lake.",
        choices={"published": "Published values", "fit": "This lake's fit"},
    )
    model: Literal["all", Model] = setting(
        "all",
        "Model",
        "The model that is simulated and fitted.",
        choices={"all": "All four", **MODELS},
        when=lambda s: s.basis == "published",
    )
    replicates: int = setting(
        50, "Replicates", "Simulated records at each level of harvest.", minimum=5, maximum=1000
    )
    years: int = setting(10, "Years of data", "The length of each record.", minimum=5, maximum=40)
    cv: float = setting(0.2, "CV of the surveys", "The error of each observation.", minimum=0.02, maximum=1)
    cpue: bool = setting(True, "Observe CPUE too", "A fall index as well as the spring biomass estimate.")
    seed: int = seed_setting(group="More")


def _truths(settings: Settings, result: LakeFit | None) -> list[Truth]:
    q = _PUBLISHED["q"] if settings.cpue else None
    if result:
        if result.fit.at_bound[: result.fit.likelihood.stock_columns].any():
            raise UserError(
                "A parameter of this lake's fit is at a bound, so the fit is no stock to simulate. Choose a "
                "simpler model under Fit a model, or use the published values.",
                steps=[to_page("fit", "Fit a model")],
            )
        return [Truth(result.growth, None if result.fit.likelihood.choice.b0_is_k else result.fit.b0, q)]
    r, k, p = (_PUBLISHED[name] for name in "rkp")
    return [
        Truth(Growth(model, r, k, p), _PUBLISHED["exponential_b0"] if model == "exponential" else None, q)
        for model in MODELS
        if settings.model in ("all", model)
    ]


def _quantiles(bias: Floats) -> Floats:
    return np.quantile(bias, list(_QUANTILES.values())) if len(bias) else np.full(len(_QUANTILES), np.nan)


def _table(study: Study) -> Table:
    rows = [
        {
            "model": model,
            "model_label": MODELS[model],
            "name": name,
            "quantity": _wording.QUANTITIES[name][0],
            "f_multiple": outcome.multiple,
            "timing": outcome.timing,
            "fits": len(outcome.bias[name]),
            **dict(zip(_QUANTILES, _quantiles(outcome.bias[name]), strict=True)),
        }
        for model, outcomes in study.items()
        for name in outcomes[0].bias
        for outcome in outcomes
    ]
    columns = [
        Column("model", "Model", hidden=True),
        Column("model_label", "Model"),
        Column("name", "Name", hidden=True),
        Column("quantity", "Quantity"),
        Column("f_multiple", "Harvest level", help="F over F at MSY, or over r for the exponential model."),
        Column("timing", "Fitted as"),
        *(
            Column(name, "Median" if name == "median" else f"{share:.0%}", style="percent")
            for name, share in _QUANTILES.items()
        ),
        Column("fits", "Fits", style="count", help="The replicates whose fit converged."),
    ]
    return Table(
        "bias",
        "Proportional bias",
        columns,
        rows,
        "Bias is (estimate − truth)/truth. The plots' boxes and whiskers are these percentiles.",
    )


def _figure(model: Model, name: str, outcomes: list[Outcome]) -> Figure:
    layers: list[Layer] = [Rule(0, colour="muted")]
    highest = 0.0
    for timing in TIMINGS:
        boxes = np.array([_quantiles(outcome.bias[name]) for outcome in outcomes if outcome.timing == timing])
        pulsed, highest = timing == "pulsed", np.nanmax(boxes, initial=highest)
        x = np.arange(len(boxes)) + (0.18 if pulsed else -0.18)
        layers.append(Boxes(x, boxes, f"Fitted as {timing}", "main" if pulsed else "harvest", 0.3))
    base = "r" if model == "exponential" else "F at MSY"
    levels = [f"{outcome.multiple:g}" for outcome in outcomes[:: len(TIMINGS)]]
    return Figure(
        f"{model}:{name}",
        f"{MODELS[model]}: {_wording.QUANTITIES[name][0]}",
        Axis(f"Harvest, as a multiple of {base}", categories=levels),
        Axis("Bias", percent=True, limits=(None, _HIGHEST_SHOWN if highest > _HIGHEST_SHOWN else None)),
        layers,
    )


def _high_or_low(bias: float) -> str:
    return "unbiased" if abs(bias) < 0.005 else f"{abs(bias):.0%} too {'high' if bias > 0 else 'low'}"


def _summary(study: Study) -> str:
    model: Model = "schaefer" if "schaefer" in study else next(iter(study))
    name, what = ("b0", "starting biomass") if model == "exponential" else ("k", "carrying capacity")
    continuous, pulsed = (_high_or_low(_quantiles(outcome.bias[name])[2]) for outcome in study[model][-2:])
    small = {
        timing: np.mean(
            [
                abs(_quantiles(bias)[2]) <= _SMALL_BIAS
                for outcomes in study.values()
                for outcome in outcomes
                for bias in outcome.bias.values()
                if outcome.timing == timing
            ]
        )
        for timing in TIMINGS
    }
    return (
        f"At the heaviest simulated harvest, the {MODELS[model]} model's {what} is {continuous} "
        f"when fitted as continuous and {pulsed} when fitted as pulsed. Overall, "
        f"{small['pulsed']:.0%} of the pulsed medians and {small['continuous']:.0%} of the continuous ones "
        "are within 10% of the truth."
    )


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    result = fit_lake(data, None, part(progress, 0, 0.05)) if settings.basis == "fit" else None
    truths, warnings = _truths(settings, result), list(result.warnings if result else ())
    study: Study = {}
    edges = np.linspace(0.05, 1, len(truths) + 1)
    for truth, start, end in zip(truths, edges[:-1], edges[1:], strict=True):
        spring = SPRING_AND_FALL[0][1] * truth.base_f
        multiples = tuple(multiple for multiple in F_MULTIPLES if multiple * spring < 0.95)
        if not multiples:
            raise UserError("This stock grows so fast that each level of harvest would empty the lake.")
        if multiples != F_MULTIPLES:
            warnings.append(
                Finding(
                    "levels-left-out",
                    f"Harvest levels above {multiples[-1]:g} would empty the lake, and are left out.",
                )
            )
        # Each model has its own stream, so that its result is the same alone as with the others.
        rng = np.random.default_rng([settings.seed, list(MODELS).index(truth.growth.model)])
        study[truth.growth.model] = bias_study(
            truth,
            multiples,
            settings.years,
            settings.cv,
            settings.replicates,
            rng,
            part(progress, start, end),
        )
    table = _table(study)
    if (fewest := min(table.column("fits"))) < 0.8 * settings.replicates:
        warnings.append(
            Finding(
                "few-fits-converged",
                f"As few as {fewest} of {settings.replicates} fits converged in some cases: see the table.",
            )
        )
    figures = [
        _figure(model, name, outcomes) for model, outcomes in study.items() for name in outcomes[0].bias
    ]
    return Report(
        analysis="bias-study",
        title="Bias study",
        summary=_summary(study),
        settings=settings,
        lake=result.record.lake if result else None,
        species=result.record.species if result else None,
        warnings=warnings,
        notes=["All of these data are simulated."],
        tables=[table],
        figures=sorted(figures, key=lambda figure: figure.name != "schaefer:k"),
        methods=[
            Method(
                "Bias study",
                "A stock is simulated under pulsed harvest, with 86% of F in spring and 14% in fall. "
                "Biomass is observed at 0.3 of each year and CPUE at 0.7, with lognormal error. Each "
                "replicate is fitted with pulsed and with continuous timing, and compared with the values "
                "that made it.",
                (citations.SEMIDISCRETE_MODELS,),
            )
        ],
    )
