"""Is the lake over its target, judging by an electrofishing catch rate alone?"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from carpdesk.analyses.estimation._plots import interval_points, overviews
from carpdesk.findings import About, Finding, Step, Verdict
from carpdesk.lakes.observations.measured import measured_biomass
from carpdesk.lakes.observations.screening import (
    IOWA_RATES,
    OWN_EQUATION,
    Screened,
    density_at,
    equation_of,
    screen,
)
from carpdesk.lakes.observations.screening_rates import catch_rates
from carpdesk.lakes.observations.screening_settings import Settings, with_usual_equation
from carpdesk.lakes.records.batch import Batch, Group, filled, with_limits
from carpdesk.lakes.records.typing_steps import TYPE_A_CATCH_RATE
from carpdesk.lakes.target import target_kg_ha, target_rule
from carpdesk.models.screening import chance_above, drawn_in
from carpdesk.progress import Progress
from carpdesk.project.names import COMMON_CARP
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import AREA, DENSITY, FISH_DENSITY, MASS, amount, number
from carpdesk.reports import citations
from carpdesk.reports.chances import chance_in_words
from carpdesk.reports.figures import Axis, Band, Figure, Layer, Line
from carpdesk.reports.report import Column, Method, Report, Table

__all__ = ["Settings", "run"]

_METHOD = Method(
    "Screening from a catch rate",
    "Common carp per hectare = 371 × hectares^−0.875 × fish per hour, fitted to 14 lake-years of boat "
    "electrofishing in seven Iowa lakes in August–October, times the mean weight. Its error is lognormal, "
    "with the log-SD of 0.75 found by leaving out a lake at a time. A region's own equation can replace it. "
    "The result is drawn towards what lakes hold, by the stock model's prior of 200 kg/ha with log-SD 1.5.",
    (citations.SIMONSON,),
)
_VERDICT = Verdict(
    "survey", "A rough figure", "Enough to rank lakes. Mark fish before signing a contract on it."
)
_COLUMNS = (
    Column("lake", "Lake"),
    Column("species", "Species", hidden=True),
    Column("year", "Year", style="year"),
    Column("biomass_kg_ha", "Biomass", DENSITY, digits=2),
    Column("lower_kg_ha", "Lower", DENSITY, digits=2),
    Column("upper_kg_ha", "Upper", DENSITY, digits=2),
    Column("chance_over_target", "Over target", style="percent", digits=2, help="The chance that it is."),
    Column("target_kg_ha", "Target", DENSITY),
    Column("fish_per_hour", "Fish per hour"),
    Column("mean_weight_kg", "Mean weight", MASS),
    Column("area_ha", "Area", AREA),
    Column("n_ha", "Density", FISH_DENSITY, digits=2),
    Column("source", "Catch rate from"),
    Column("log_sd", "Log-SD", hidden=True),
    Column("equation_kg_ha", "By the equation alone", DENSITY, hidden=True),
)


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    views = _views(data, settings)
    batch, in_use = Batch(data), with_usual_equation(next(iter(views.values())), settings)
    if len(views) == 1:
        progress(0.0, "Finding the catch rate")
        found = {group: screen(view, settings) for group, view in views.items()}
    else:
        found = batch.each(views, lambda _, view, __: screen(view, settings), progress)
    targets = {group: settings.target or target_kg_ha(views[group]) for group in found}
    rows = [_row(group, figure, targets[group]) for group, figure in found.items()]
    rows.sort(key=lambda row: -row["chance_over_target"])
    if len(views) > 1:
        for group, figure in found.items():
            batch.cautions(group, figure.cautions)
        densities = {g._replace(year=_year(f) or 0): f.density_kg_ha for g, f in found.items()}
        rule = [target_rule(*set(targets.values()))] if len(set(targets.values())) == 1 else []
        y, series = Axis("Biomass", DENSITY, log=True), {"Screening figure, 95% limits": densities}
        figures, steps, warnings = list(overviews("screening", "Screening", y, series, rule)), [], []
    else:
        ((group, figure),) = found.items()
        figures, warnings = [_figure(figure, in_use, targets[group])], [c.text for c in figure.cautions]
        steps = _ways_on(views[group], settings, figure, warnings)
    return batch.report(
        analysis="screening",
        title="Biomass from a catch rate alone",
        summary=_summary(rows, found),
        lead=_equation_in_words(in_use),
        lead_folded=True,
        verdict=_VERDICT,
        settings=settings,
        warnings=warnings,
        steps=[*steps, OWN_EQUATION] if in_use.equation == "iowa" else steps,
        tables=[Table("screening", "Screening figures", filled(_COLUMNS, rows), rows, "Limits are 95%.")],
        figures=figures,
        methods=[_METHOD],
    )


def _views(data: Snapshot, settings: Settings) -> dict[Group, Snapshot]:
    """The stocks in view that have a catch rate. Typed values are of one lake, which need have no name."""
    names, lakes = data.species_names(), data.lake_names()
    carp = COMMON_CARP if COMMON_CARP in names or not names else names[0]
    data = data.select(data.lake or (lakes[0] if len(lakes) == 1 else None), data.species or carp)
    views = {Group(*stock, 0): data.select(*stock) for stock in data.stocks(("index", "fish"))}
    if len(views) > 1:
        views = {group: view for group, view in views.items() if catch_rates(view, settings.gear)}
    if settings.fish_per_hour is not None or not views:
        return {Group(data.lake or "", data.species or "", 0): data}
    return views


def _year(figure: Screened) -> int | None:
    return int(figure.rate.date[:4]) if figure.rate.date else None


def _row(group: Group, figure: Screened, target: float) -> dict[str, Any]:
    density, rate = figure.density_kg_ha, figure.rate
    row = {
        "lake": group.lake or None,
        "species": group.species,
        "year": _year(figure),
        "biomass_kg_ha": density.value,
        "lower_kg_ha": density.lower,
        "upper_kg_ha": density.upper,
        "chance_over_target": chance_above(target, density.value, figure.log_sd),
        "target_kg_ha": target,
        "fish_per_hour": rate.fish_per_hour,
        "mean_weight_kg": rate.mean_weight_kg,
        "area_ha": figure.area_ha,
        "n_ha": figure.fish_ha,
        "source": rate.source,
        "log_sd": figure.log_sd,
        "equation_kg_ha": figure.by_equation.value,
    }
    return {
        name: None if isinstance(value, float) and math.isnan(value) else value for name, value in row.items()
    }


def _summary(rows: list[dict[str, Any]], found: dict[Group, Screened]) -> str:
    row = rows[0]
    chance = chance_in_words(row["chance_over_target"])
    if len(rows) > 1:
        over = sum(other["chance_over_target"] > 0.5 for other in rows)
        return (
            f"By catch rate alone, {over} of {counted(len(rows), 'lake')} {'is' if over == 1 else 'are'} "
            f"more likely over the target than not. The likeliest is {row['lake']}, at {chance}."
        )
    (figure,) = found.values()
    return (
        f"At {number(row['fish_per_hour'])} fish an hour, {row['lake'] or 'the lake'} holds very roughly "
        f"{with_limits(figure.density_kg_ha, DENSITY, 2)}. The chance that it is over the target of "
        f"{amount(row['target_kg_ha'], DENSITY)} is {chance}."
    )


def _equation_in_words(settings: Settings) -> str:
    drawn = "drawn towards what lakes can hold."
    if settings.equation == "iowa":
        return f"By the equation of seven Iowa lakes, {drawn}"
    rate = "fish per hour" if settings.rate_power == 1 else f"(fish per hour)^{settings.rate_power:g}"
    area = f" × area^{settings.area_power:g}" if settings.area_power else ""
    sign = "+" if settings.intercept > 0 else "−"
    intercept = f" {sign} {abs(settings.intercept):g}" if settings.intercept else ""
    return f"By your equation, {settings.gives} = {settings.coefficient:g} × {rate}{area}{intercept}, {drawn}"


def _ways_on(data: Snapshot, settings: Settings, figure: Screened, warnings: list[Finding]) -> list[Step]:
    if not (data.lake and data.stocks()):
        return [replace(TYPE_A_CATCH_RATE, label="Save it for a lake")]
    plan = Step("Plan a survey", analysis="survey-plan")
    if measured := measured_biomass(data).biomass:
        latest = measured[-1]
        warnings.insert(
            0,
            Finding(
                "has-own-estimate",
                f"{data.lake} has an estimate of its own, {amount(latest.value, DENSITY)} in {latest.year}.",
                "The forecast and the quota use that, not this figure.",
                about=About("biomass", date=latest.date),
            ),
        )
        return []
    if settings.use_in_models and not figure.rate.date:
        warnings.insert(
            0,
            Finding("undated-screening-figure", "The quota cannot use this figure until its Year is given."),
        )
        return [plan]
    if settings.use_in_models:
        return [Step("Set a quota", analysis="haul-quota"), plan]
    return [Step("Use for the quota", settings={"use_in_models": True}), plan]


def _figure(figure: Screened, settings: Settings, target: float) -> Figure:
    rate, density = figure.rate, figure.density_kg_ha
    least, most = min(IOWA_RATES[0], rate.fish_per_hour), max(IOWA_RATES[1], rate.fish_per_hour * 1.1)
    x = np.linspace(least, most, 100)
    y = np.array([density_at(settings, at, rate.mean_weight_kg, figure.area_ha) for at in x])
    x, reach = x[y > 0], density.upper / density.value
    y = np.array([drawn_in(value, equation_of(settings).log_sd)[0] for value in y[y > 0]])
    layers: list[Layer] = [
        Band(x, y / reach, y * reach, "95% limits"),
        Line(x, y, "The figure, for this lake"),
        target_rule(target),
        interval_points([rate.fish_per_hour], [density], "This catch rate", "observed"),
    ]
    axes = Axis("Fish per hour", zero=True), Axis("Biomass", DENSITY, log=True)
    return Figure("screening", "What a catch rate implies", *axes, layers)
