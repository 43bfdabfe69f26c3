"""The ``reference-points`` analysis: MSY and equilibrium yield, for pulsed beside continuous harvest."""

from dataclasses import dataclass, replace

import numpy as np

from carpdesk.analyses.fitting import _wording
from carpdesk.analyses.fitting._two_timings import two_timings
from carpdesk.analyses.setting_values import saved_settings
from carpdesk.errors import MissingData, UserError
from carpdesk.lakes.fit import options
from carpdesk.lakes.fit.lake_fit import LakeFit, fit_lake
from carpdesk.models.dynamics import FALL_TIME, MODELS, SPRING_SHARE, SPRING_TIME, Growth, Model
from carpdesk.models.fitting.likelihood import P_RANGE, R_RANGE
from carpdesk.models.reference_points import (
    CONTINUOUS,
    Pulses,
    ReferencePoints,
    equilibrium_biomass,
    equilibrium_yield,
    reference_points,
)
from carpdesk.progress import Progress, part
from carpdesk.project.places import to_page
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, PER_YEAR, amount, number
from carpdesk.reports import citations
from carpdesk.reports.figures import Axis, Colour, Figure, Layer, Line, Points
from carpdesk.reports.growth_settings import k_setting, p_setting, r_setting
from carpdesk.reports.report import Column, Method, Report, Table
from carpdesk.reports.settings import BaseSettings, seed_setting, setting

_DRAWS = 1500
_ONE_STOCK = "One stock through the years"
_TYPE_THEM = "Or type in the growth rate (r) and the carrying capacity (k)."
_COLOURS: dict[str, Colour] = {"pulsed": "main", "continuous": "harvest"}
_POINTS = (
    Column("msy", "MSY", DENSITY, digits=4, help="The largest yearly catch that the stock can replace."),
    Column("b_msy", "Biomass at MSY", DENSITY, digits=4),
    Column("f_msy", "F at MSY", PER_YEAR),
    Column(
        "f_01", "F0.1", PER_YEAR, help="Where more fishing adds a tenth of the yield that it did at first."
    ),
)


@dataclass(frozen=True)
class Settings(BaseSettings):
    model: Model | None = setting(
        None,
        "Model",
        "Automatic is the model chosen under Fit a model, or Schaefer if that has no K or values are typed "
        "in.",
        choices={model: label for model, label in MODELS.items() if model != "exponential"},
    )
    r: float | None = r_setting(
        "Type in both r and K, or leave both empty to fit the model to this lake.",
        minimum=R_RANGE[0],
        maximum=R_RANGE[1],
        empty="from the fit",
    )
    k: float | None = k_setting(maximum=1e12, empty="from the fit")
    p: float | None = p_setting(
        minimum=P_RANGE[0],
        maximum=P_RANGE[1],
        when=lambda s: s.model == "pella-tomlinson",
        empty="from the fit",
    )
    spring_share: float = setting(
        SPRING_SHARE,
        "Spring's share of F",
        "The rest is taken in the fall.",
        minimum=0,
        maximum=1,
        percent=True,
        group="Pulses",
    )
    spring_time: float = setting(
        SPRING_TIME, "Time of the spring pulse", "As a share of the year.", minimum=0, below=1, group="Pulses"
    )
    fall_time: float = setting(
        FALL_TIME, "Time of the fall pulse", "As a share of the year.", minimum=0, below=1, group="Pulses"
    )
    seed: int = seed_setting(group="Intervals", when=lambda s: s.r is None)
    catch: float | None = setting(
        None,
        "Yearly catch",
        "For the plot of one stock under pulsed and continuous harvest.",
        DENSITY,
        minimum=0,
        maximum=100_000,
        empty="the MSY",
        group=_ONE_STOCK,
    )
    years: int = setting(
        10, "Years", "How long that stock is followed.", minimum=1, maximum=100, group=_ONE_STOCK
    )

    def check(self) -> None:
        if self.fall_time <= self.spring_time:
            raise UserError(
                "The fall pulse (fall_time) must come after the spring pulse (spring_time).",
                settings=["spring_time", "fall_time"],
            )

    @property
    def timings(self) -> dict[str, Pulses]:
        pulses = (self.spring_time, self.spring_share), (self.fall_time, 1 - self.spring_share)
        return {"pulsed": pulses, "continuous": CONTINUOUS}


def _typed(settings: Settings) -> Growth | None:
    model = settings.model or "schaefer"
    values = {"r": settings.r, "k": settings.k} | ({"p": settings.p} if model == "pella-tomlinson" else {})
    given = {name: value for name, value in values.items() if value is not None}
    if not given:
        return None
    if missing := [name for name in values if name not in given]:
        raise UserError(
            f"Type in {' and '.join(missing)} as well, or leave {' and '.join(given)} empty to fit the "
            f"{MODELS[model]} model to the lake's data."
        )
    return Growth(model, **given)


def _fitted(data: Snapshot, settings: Settings, progress: Progress) -> LakeFit:
    saved = saved_settings(data, "fit", options.Settings)
    model = settings.model or ("schaefer" if saved.model == "exponential" else saved.model)
    try:
        result = fit_lake(data, replace(saved, model=model), progress)
    except MissingData as error:
        raise MissingData(f"{error} {_TYPE_THEM}", error.table) from error
    if result.fit.at_bound[:2].any():
        raise UserError(
            f"The data of {result.record.lake} cannot give both a growth rate and a carrying capacity, and "
            f"reference points need both. Give a prior for K under Fit a model. {_TYPE_THEM}",
            steps=[to_page("fit", "Fit a model")],
            settings=["r", "k"],
        )
    return result


def _intervals(result: LakeFit, settings: Settings, progress: Progress) -> Table:
    drawn, _ = result.draw(_DRAWS, np.random.default_rng(settings.seed), result.record.stock.start, progress)
    rows = []
    for timing, pulses in settings.timings.items():
        points = reference_points(drawn, pulses)
        for limit, share in (("lower", 0.025), ("upper", 0.975)):
            values = {column.name: np.quantile(getattr(points, column.name), share) for column in _POINTS}
            rows.append({"timing": timing, "limit": limit, **values})
    columns = [Column("timing", "Harvest"), Column("limit", "95% limit"), *_POINTS]
    return Table("intervals", "Intervals", columns, rows)


def _curves(
    growth: Growth, settings: Settings, found: dict[str, ReferencePoints]
) -> tuple[Table, list[Figure]]:
    shape = float(growth.p) if growth.model == "pella-tomlinson" else 1.0
    f = np.linspace(0, float(growth.r) * (4.0 if growth.model == "fox" else min(1 / shape, 4.0)), 121)
    yields: list[Layer] = []
    biomass: list[Layer] = []
    values = {"f": f}
    for timing, pulses in settings.timings.items():
        values[f"{timing}_yield_kg_ha"] = caught = equilibrium_yield(growth, f, pulses)
        values[f"{timing}_biomass_kg_ha"] = standing = equilibrium_biomass(growth, f, pulses)
        label, colour, points = timing.capitalize(), _COLOURS[timing], found[timing]
        for layers, curve, peak in ((yields, caught, points.msy), (biomass, standing, points.b_msy)):
            layers.append(Line(f, curve, label, colour, dashed=not pulses))
            layers.append(Points([float(points.f_msy)], [float(peak)], f"{label} MSY", colour))
    x = Axis("Fishing mortality, F", PER_YEAR)
    columns = [Column("f", "F", PER_YEAR)] + [
        Column(f"{timing}_{what}_kg_ha", f"{timing.capitalize()} {what}", DENSITY)
        for what in ("yield", "biomass")
        for timing in found
    ]
    rows = ({name: curve[i] for name, curve in values.items()} for i in range(0, len(f), 4))
    return Table("yield_curve", "Equilibrium by F", columns, rows), [
        Figure("yield", "Equilibrium yield", x, Axis("Yield each year", DENSITY, zero=True), yields),
        Figure("biomass", "Equilibrium biomass", x, Axis("Mean biomass", DENSITY, zero=True), biomass),
    ]


def _source(growth: Growth, result: LakeFit | None) -> str:
    shape = f", p = {number(float(growth.p))}" if growth.model == "pella-tomlinson" else ""
    return (
        f"{MODELS[growth.model]} model with r = {number(float(growth.r))}, K = "
        f"{amount(float(growth.k), DENSITY)}{shape}, {'fitted to this lake' if result else 'as typed in'}."
    )


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    growth, result = _typed(settings), None
    if growth is None:
        result = _fitted(data, settings, part(progress, 0, 0.6))
        growth = result.growth
    found = {timing: reference_points(growth, pulses) for timing, pulses in settings.timings.items()}
    rows = ({"timing": timing, **vars(points)} for timing, points in found.items())
    tables = [Table("reference_points", "Reference points", [Column("timing", "Harvest"), *_POINTS], rows)]
    if result:
        tables.append(_intervals(result, settings, part(progress, 0.6, 1)))
    curve, figures = _curves(growth, settings, found)
    pulsed, intervals = found["pulsed"], f" Intervals are {_wording.DRAWS}." if result else ""
    catch = float(pulsed.msy) if settings.catch is None else settings.catch
    path_table, path_figure = two_timings(growth, settings.timings["pulsed"], catch, settings.years)
    return Report(
        analysis="reference-points",
        title="Reference points",
        summary=f"Under pulsed harvest a {MODELS[growth.model]} stock can replace at most "
        f"{amount(float(pulsed.msy), DENSITY)} a year, at a biomass of "
        f"{amount(float(pulsed.b_msy), DENSITY)} and F = {number(float(pulsed.f_msy))}. Taking more than "
        "that every year drives it down.",
        settings=settings,
        lake=result.record.lake if result else None,
        species=result.record.species if result else None,
        warnings=result.warnings if result else (),
        notes=[_source(growth, result)],
        tables=[*tables, curve, path_table],
        figures=[*figures, path_figure],
        methods=[
            Method(
                "Reference points",
                f"The stock produces {_wording.EQUATIONS[growth.model]} a year. Continuous harvest takes F·B "
                "at all times. Pulsed harvest takes each season's share of F times the standing biomass; "
                "its yield and mean biomass are those of the yearly cycle that repeats. At F0.1 the slope "
                f"of yield against F is a tenth of its slope at zero.{intervals}",
                (citations.SEMIDISCRETE_MODELS,),
            )
        ],
    )
