"""How many fish must a survey mark and examine, how long will that take, and what will it buy?"""

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from carpdesk.analyses.surveying import _prospects
from carpdesk.analyses.surveying._prospects import GAIN_COLUMNS, SAMPLE_COLUMNS, Gains, Own
from carpdesk.errors import ChooseOne, UserError
from carpdesk.findings import Finding, Step
from carpdesk.lakes.estimates.abundance import FEW_RECAPTURES
from carpdesk.lakes.forecast import LakeForecast
from carpdesk.lakes.records.batch import filled
from carpdesk.lakes.target import target_kg_ha, target_rule
from carpdesk.models.survey_design import Design, design
from carpdesk.progress import Progress, part
from carpdesk.project.hints import to_set
from carpdesk.project.places import places_of
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, MASS, amount, number
from carpdesk.reports.figures import Axis, Figure, Layer, Line, Points
from carpdesk.reports.report import Column, Report, Table
from carpdesk.reports.settings import setting

_USUAL_PRECISIONS = (0.5, 0.25, 0.1)
_FEWEST_FISH, _MOST_FISH = 20, 1_000_000_000
_LONG_SEASON_HOURS = 100
_BEYOND_A_GUESS = 1.5
_RANK = Step("Rank my lakes for a survey", analysis="survey-ranking")
_SHEET = Step("Print a field sheet", analysis="field-sheet")
_GUESS = f"Type a guess at the number of fish{to_set('fish')}"


@dataclass(frozen=True)
class Settings(_prospects.PrecisionSettings):
    fish: int | None = setting(
        None,
        "Fish in the lake",
        "Your guess.",
        minimum=_FEWEST_FISH,
        maximum=_MOST_FISH,
        empty="the forecast",
    )
    marked: int | None = setting(
        None, "Fish to mark", "If that number is settled.", minimum=1, empty="as needed"
    )
    examined: int | None = setting(
        None,
        "Fish to examine",
        "If that number is settled, as by the size of a haul.",
        minimum=1,
        empty="as needed",
    )
    fish_per_hour: float | None = setting(
        None, "Fish per hour", "What the boat catches.", above=0, empty="the lake's"
    )
    mean_weight: float | None = setting(
        None,
        "Mean weight",
        "It turns the forecast's biomass into a number of fish.",
        MASS,
        above=0,
        empty="the lake's",
        when=lambda settings: settings.fish is None,
    )


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    progress(0.0, "Planning")
    data, own, forecast = _stock(data, settings, part(progress, 0, 0.5))
    sizes, notes = _sizes(data, settings, own, forecast)
    rate = settings.fish_per_hour or own.fish_per_hour
    chosen = _chosen(sizes, settings)
    settled = settings.marked is not None and settings.examined is not None
    precision = chosen.precision if settled else settings.precision
    others = {usual: design(chosen.size, usual) for usual in _USUAL_PRECISIONS}
    options = dict(sorted((others | {precision: chosen}).items(), reverse=True))
    gains = (
        _prospects.gains(data, [of.cv for of in options.values()], part(progress, 0.5, 1))
        if forecast
        else None
    )
    rows = [
        _cells(of, rate) | {"precision": within} | (gains.cells(at) if gains else {})
        for at, (within, of) in enumerate(options.items(), 1)
    ]
    at = list(options).index(precision)
    if own.fish_per_hour and not settings.fish_per_hour:
        notes.append(f"The catch rate is {number(own.fish_per_hour)} fish an hour, {own.rate_note}.")
    notes.append(
        "Precision is of sampling alone. It holds if marked fish mix, keep their marks and are as easy to "
        "catch as the rest."
    )
    return Report(
        analysis="survey-plan",
        title="Survey plan",
        lake=data.lake,
        species=data.species,
        summary=_summary(data, chosen, precision, rate),
        lead=_gain_in_words(gains, at + 1) if gains else "",
        settings=settings,
        warnings=_warnings(chosen, rate, sizes, gains),
        notes=notes,
        steps=[_SHEET, *[_RANK] * (len(data.lake_names()) > 1)],
        tables=_tables(
            rows, at, gains, [_within(size, settings, rate) for size in sizes[::2]] * (len(sizes) > 1)
        ),
        figures=[_trade_off(chosen, precision), *([_ranges(data, gains, list(options))] if gains else [])],
        methods=[_prospects.METHOD],
    )


def fish_to_handle(data: Snapshot, settings: Settings, progress: Progress) -> int:
    """Those marked, and those examined."""
    data, own, forecast = _stock(data, settings, progress)
    chosen = _chosen(_sizes(data, settings, own, forecast)[0], settings)
    return chosen.marked + chosen.examined


def _chosen(sizes: list[float], settings: Settings) -> Design:
    return _design(sizes[1] if len(sizes) > 1 else sizes[0], settings)


def _stock(
    data: Snapshot, settings: Settings, progress: Progress
) -> tuple[Snapshot, Own, LakeForecast | None]:
    """With a guess, a plan needs neither a forecast nor a lake."""
    own = Own()
    try:
        data = data.select(*data.one_stock())
        own = _prospects.own_figures(data)
        return data, own, _prospects.forecast_of(data, progress)
    except UserError as error:
        if settings.fish is not None:
            return data, own, None
        if isinstance(error, ChooseOne):
            error.steps = (*error.steps, _RANK)
        else:
            error.args = (f"{_GUESS}, since there is no forecast to plan from. {error}",)
            error.settings = ("fish",)
        raise


def _sizes(
    data: Snapshot, settings: Settings, own: Own, forecast: LakeForecast | None
) -> tuple[list[float], list[str]]:
    """The guess, or the forecast's 10%, 50% and 90% points, in fish."""
    if settings.fish is not None or forecast is None:
        return [float(settings.fish or 0)], []
    weight_kg = settings.mean_weight or own.mean_weight_kg
    if weight_kg is None:
        raise UserError(
            "The forecast is a weight, and no fish of this lake has been weighed. Type a Mean"
            f" weight{to_set('mean_weight')}, or a guess at the number of fish{to_set('fish')}.",
            settings=["fish", "mean_weight"],
        )
    area_ha = data.require_area_ha(data.lake or "")
    note = (
        f"The number of fish is the forecast for {forecast.first_year}, "
        f"{amount(forecast.now.median, DENSITY)}, at a mean weight of "
        f"{amount(weight_kg, MASS)}{'' if settings.mean_weight else f', {own.weight_note}'}."
    )
    return [min(max(kg_ha * area_ha / weight_kg, _FEWEST_FISH), _MOST_FISH) for kg_ha in forecast.now], [note]


def _design(size: float, settings: Settings) -> Design:
    if max(settings.marked or 0, settings.examined or 0) >= size:
        raise UserError(
            f"A sample cannot take all of the {number(size)} fish thought to be in the lake. Lower"
            f" it, or raise the guess at Fish in the lake{to_set('fish')}.",
            settings=["fish"],
        )
    return design(size, settings.precision, settings.marked, settings.examined)


def _cells(of: Design, rate: float | None) -> dict[str, Any]:
    row = {
        "n": of.size,
        "marked": of.marked,
        "examined": of.examined,
        "recaptures": of.recaptures,
        "cv": of.cv,
    }
    return row | {"boat_hours": (of.marked + of.examined) / rate if rate else None}


def _within(size: float, settings: Settings, rate: float | None) -> dict[str, Any]:
    """The plan for another size of stock. The catch rate is kept, though it would move with the stock."""
    with suppress(UserError):
        found = _design(size, settings)
        return _cells(found, rate) | {"precision": found.precision}
    return {"n": size}


def _summary(data: Snapshot, chosen: Design, precision: float, rate: float | None) -> str:
    stock = f"{number(chosen.size, 2)} {data.species or 'fish'}" + (f" in {data.lake}" if data.lake else "")
    if math.isinf(precision):
        return (
            f"Marking {chosen.marked:,} and examining {chosen.examined:,} is too few to count about {stock}."
        )
    hours = f": about {number((chosen.marked + chosen.examined) / rate, 2)} boat hours" if rate else ""
    return (
        f"To count about {stock} within ±{precision:.0%}, mark {chosen.marked:,} and later examine "
        f"{chosen.examined:,}, expecting {number(chosen.recaptures, 2)} marks{hours}."
    )


def _gain_in_words(gains: Gains, at: int) -> str:
    now, then = (
        f"{amount(found.low, DENSITY, 2, bare=True)}–{amount(found.high, DENSITY, 2, bare=not last)}"
        for last, found in enumerate((gains.ranges[0], gains.ranges[at]))
    )
    text = f"It would narrow the forecast from {now} to about {then}"
    if (
        gains.worth
        and gains.worth[0].goal_kg_ha
        and gains.worth[at].floor_share > gains.worth[0].floor_share + 0.01
    ):
        before, after = (gains.worth[i].floor_share for i in (0, at))
        text += f", and raise the floors from {before:.0%} of the goal to {after:.0%}"
    return f"{text}."


def _warnings(chosen: Design, rate: float | None, sizes: list[float], gains: Gains | None) -> list[Finding]:
    found = []
    if chosen.recaptures < FEW_RECAPTURES:
        found.append(
            Finding(
                "few-recaptures",
                f"With fewer than {FEW_RECAPTURES} marks found, an estimate is rough and may be biased.",
            )
        )
    if rate and (chosen.marked + chosen.examined) / rate > _LONG_SEASON_HOURS:
        found.append(
            Finding(
                "long-survey",
                "That is more than one boat does in a season.",
                "Mark in the fall and examine a winter haul: type its size under Fish to examine.",
            )
        )
    if chosen.precision <= _USUAL_PRECISIONS[0]:
        size = sizes[-1] if len(sizes) > 1 else _BEYOND_A_GUESS * chosen.size
        longer = design(size, max(chosen.precision, _prospects.FINEST_PRECISION), marked=chosen.marked)
        found.append(
            Finding(
                "more-fish-than-planned",
                f"If the lake holds {number(size, 2)} fish, marks will turn up more slowly.",
                f"To keep the precision, examine until {math.ceil(longer.recaptures):,} are found: about "
                f"{number(longer.examined, 2)} fish.",
            )
        )
    if not rate:
        found.append(
            Finding(
                "no-catch-rate",
                "There is no electrofishing catch rate.",
                advice="Type the Fish per hour for the boat hours.",
            )
        )
    if gains and gains.why:
        opening = "The floors are left out, as no quota can be set."
        found.append(gains.why.as_finding("no-quota", opening, steps=places_of(gains.why)))
    return found


def _tables(
    rows: list[dict[str, Any]], at: int, gains: Gains | None, extremes: list[dict[str, Any]]
) -> list[Table]:
    precision, size = (
        Column("precision", "Within ±", style="percent", digits=2),
        Column("n", "Fish", style="count"),
    )
    quota = (
        Column(
            "goal_kg_ha", "Goal", DENSITY, help="The yearly quota, on average over what the survey may find."
        ),
        Column("no_removal", "None needed", style="percent", digits=2, help="The chance that it shows so."),
    )
    columns = [precision, *SAMPLE_COLUMNS, *GAIN_COLUMNS, *quota, Column("cv", "CV", hidden=True)]
    every = [gains.cells(0) | {"marked": 0, "examined": 0}, *rows] if gains else rows
    note = "The first row is with no survey." * bool(gains)
    tables = [
        Table("options", "By precision", filled(columns, every), every, note),
        Table("plan", "The plan", filled([size, *columns], rows[at : at + 1]), rows[at : at + 1]),
    ]
    if extremes:
        sized = [extremes[0], rows[at], extremes[1]]
        note = "At the forecast's 10%, 50% and 90% points."
        tables.append(
            Table(
                "sizes",
                "If the stock differs",
                filled([size, precision, *SAMPLE_COLUMNS], sized),
                sized,
                note,
            )
        )
    return tables


def _trade_off(chosen: Design, precision: float) -> Figure:
    marked = np.unique(
        np.geomspace(max(chosen.marked / 10, 1), min(chosen.marked * 10, chosen.size * 0.9), 80).astype(int)
    )
    layers: list[Layer] = [
        Line(
            marked,
            [design(chosen.size, within, int(n)).examined for n in marked],
            f"Within ±{within:.0%}",
            colour,
        )
        for colour, within in enumerate(
            sorted(
                {*_USUAL_PRECISIONS, min(round(precision, 2), 0.5) if precision < 1 else 0.5} - {0},
                reverse=True,
            )
        )
    ]
    layers.append(Points([chosen.marked], [chosen.examined], "This plan", symbol="diamond", size=12))
    axes = Axis("Fish marked", log=True), Axis("Fish examined", log=True)
    return Figure("samples", "Marking more means examining fewer", *axes, layers)


def _ranges(data: Snapshot, gains: Gains, precisions: list[float]) -> Figure:
    names = ["No survey", *(f"±{within:.0%}" if within < 1 else "This plan" for within in precisions)]
    lows, highs = ([getattr(found, side) for found in gains.ranges] for side in ("low", "high"))
    medians = [gains.forecast.now.median] * len(names)
    points = Points(range(len(names)), medians, "Median and 80% range", "main", lows, highs)
    axes = Axis("Survey", categories=names), Axis("Biomass", DENSITY, zero=True)
    title = f"The forecast for {gains.forecast.first_year}, if a survey bears it out"
    return Figure("forecast", title, *axes, [target_rule(target_kg_ha(data)), points])
