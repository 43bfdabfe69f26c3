"""The three parts of a hindcast's report: biomass estimates, catch rates and landings."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from carpdesk.findings import Finding
from carpdesk.lakes.forecast.hindcast import Trial
from carpdesk.lakes.forecast.landings import LandedYear
from carpdesk.models.stock_model.scoring import held_too_seldom, point_scores, range_scores
from carpdesk.project.phrases import counted
from carpdesk.project.units import DENSITY, MASS, PLAIN, Quantity, number
from carpdesk.reports.figures import Axis, Figure, Layer, Line, Points
from carpdesk.reports.report import Column, Table

_FLOOR_CHANCE, _MOST_BARS = 0.9, 60
_METHODS = {"forecast": "The forecast", "last": "Same as last time", "estimate": "Latest estimate basis"}
_STOCK = (Column("lake", "Lake"), Column("species", "Species"))


@dataclass(frozen=True)
class Part:
    """With nothing to forecast, it has empty tables and no ``told``, which is its result in words."""

    tables: list[Table]
    told: str = ""
    figures: list[Figure] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)


def _range_columns(quantity: Quantity, lowest: str = "Low, 10%") -> tuple[Column, ...]:
    labels = {"p10": lowest, "median": "Forecast", "p90": "High, 90%"}
    return *(Column(name, label, quantity) for name, label in labels.items()), Column("inside", "In range")


_SCORE_COLUMNS = (
    Column("method", "Method", hidden=True),
    Column("label", "Method"),
    Column("surveys", "Surveys", style="count"),
    Column("inside_80", "In 80% range", style="count"),
    Column("inside_95", "In 95% range", style="count"),
    Column("miss_factor", "Usual miss, times", digits=3, help="1.5 is half as much again, or a third less."),
    Column("bias", "Ran high by", style="percent"),
    Column("mean_abs_log_error", "Mean absolute log error", hidden=True),
    Column("mean_log_density", "Log score", digits=2, help="Higher is better: it rewards honest ranges."),
)
_BIOMASS_COLUMNS = (
    *_STOCK,
    Column("date", "Survey"),
    Column("observed_kg_ha", "Found", DENSITY),
    *_range_columns(DENSITY),
    Column("last_kg_ha", "Survey before", DENSITY),
    Column("estimate_kg_ha", "Latest estimate basis", DENSITY),
    Column("estimate_inside", "In its range"),
)
_CPUE_COLUMNS = (
    *_STOCK,
    Column("series", "Series"),
    Column("date", "Survey"),
    Column("observed", "Found"),
    *_range_columns(PLAIN),
    Column("last", "Survey before"),
)
_LANDING_COLUMNS = (
    *_STOCK,
    Column("gear", "Gear"),
    Column("year", "Year", style="year"),
    Column("hauls", "Hauls", style="count"),
    Column("observed_kg", "Landed", MASS),
    *_range_columns(MASS, "Floor, 10%"),
)


def _scores(trials: Sequence[Trial]) -> dict[str, dict[str, Any]]:
    scores = {}
    for method, label in _METHODS.items():
        tried = [trial for trial in trials if method == "last" or method in trial.guesses]
        if not tried:
            continue
        points = point_scores(*zip(*(trial.scored(method) for trial in tried), strict=True))
        scores[method] = {"method": method, "label": label, "surveys": len(tried), **points._asdict()}
        if method != "last":
            scores[method] |= range_scores([trial.guesses[method] for trial in tried])._asdict()
    return scores


def _row(trial: Trial) -> dict[str, Any]:
    """For either table of surveys, each of which takes its own columns."""
    forecast, other = trial.guesses["forecast"], trial.guesses.get("estimate")
    return {
        **vars(forecast),
        "lake": trial.lake,
        "species": trial.species,
        "series": trial.survey.series,
        "date": trial.survey.date,
        **dict.fromkeys(("observed", "observed_kg_ha"), trial.survey.value),
        "inside": forecast.holds(0.8),
        **dict.fromkeys(("last", "last_kg_ha"), trial.previous.value),
        "estimate_kg_ha": other and other.median,
        "estimate_inside": other and other.holds(0.8),
    }


def _figures(table: Table, name: str, title: str, observed: str, found: Axis) -> list[Figure]:
    """The axes are logarithmic, so a zero is in the table alone."""
    shown = [row for row in table.rows if row[observed]]
    if not shown:
        return []
    reach = [min(row[observed] for row in shown) / 1.5, max(row[observed] for row in shown) * 1.5]
    layers: list[Layer] = [Line(reach, reach, "A perfect forecast", "muted", dashed=True)]
    for inside, label in ((True, "80% range held it"), (False, "80% range missed it")):
        if rows := [row for row in shown if row["inside"] == inside]:
            x, y, low, high = ([row[key] for row in rows] for key in (observed, "median", "p10", "p90"))
            names = [f"{row['lake']}, {row['species']}, {row.get('date') or row['year']}" for row in rows]
            symbol: Any = "circle" if inside else "diamond"
            lower, upper = (low, high) if len(shown) <= _MOST_BARS else (None, None)
            layers.append(Points(x, y, label, "main" if inside else "bad", lower, upper, symbol, names=names))
    return [Figure(name, title, found, Axis("What was forecast", found.quantity, log=True), layers)]


def _verdict(scores: dict[str, dict[str, Any]], noun: str, where: str) -> tuple[str, list[Finding]]:
    own = scores["forecast"]
    told = (
        f"The forecast's 80% range held {own['inside_80']} of {counted(own['surveys'], noun)}{where}. Its "
        f"best guess was usually out by {number(own['miss_factor'], 2)} times, against "
        f"{number(scores['last']['miss_factor'], 2)} for “same as last time”."
    )
    if not held_too_seldom(own["inside_80"], own["surveys"], 0.8):
        return told, []
    cause = f"The ranges have held too few {noun}s for chance: treat these lakes' odds as too good."
    return told, [Finding("ranges-too-narrow", cause, deciding=True)]


def biomass_part(trials: Sequence[Trial], where: str) -> Part:
    scores, table = _scores(trials), Table("forecasts", "Each survey", _BIOMASS_COLUMNS, map(_row, trials))
    tables = [Table("scores", "The methods compared", _SCORE_COLUMNS, scores.values()), table]
    if not trials:
        return Part(tables)
    told, warnings = _verdict(scores, "survey", where)
    title, found = (
        "Each survey, forecast from the records before it",
        Axis("What the survey found", DENSITY, log=True),
    )
    return Part(tables, told, _figures(table, "hindcast", title, "observed_kg_ha", found), warnings)


_ZEROS = "A zero stands for any rate too low to catch a fish, so it can be in a range that starts above zero."


def cpue_part(trials: Sequence[Trial], where: str) -> Part:
    scores, table = (
        _scores(trials),
        Table("cpue_forecasts", "Each catch rate", _CPUE_COLUMNS, map(_row, trials), _ZEROS),
    )
    tables = [Table("cpue_scores", "The methods compared on CPUE", _SCORE_COLUMNS, scores.values()), table]
    if not trials:
        return Part(tables)
    told, warnings = _verdict(scores, "catch rate", where)
    title, found = "Each catch rate, forecast from the records before it", Axis("The CPUE found", log=True)
    return Part(tables, told, _figures(table, "cpue", title, "observed", found), warnings)


def landings_part(years: Sequence[LandedYear], where: str) -> Part:
    rows = (
        vars(y)
        | y.forecast_kg._asdict()
        | {"inside": y.forecast_kg.p10 <= y.observed_kg <= y.forecast_kg.p90}
        for y in years
    )
    table = Table("landings", "Each year's landings", _LANDING_COLUMNS, rows)
    if not years:
        return Part([table])
    met: dict[str, list[bool]] = {}
    for y in years:
        met.setdefault(y.species, []).append(y.observed_kg >= y.forecast_kg.p10)
    told = (
        f"Given the hauls made, the catch{where} reached its floor in {sum(map(sum, met.values()))} of "
        f"{counted(len(years), 'year')}; it is meant to in 9 of 10."
    )
    warnings = [
        Finding(
            "floors-too-high",
            f"The floor for {species} was landed in only {sum(each)} of {counted(len(each), 'year')}: do not "
            "attach a penalty to it.",
            deciding=True,
        )
        for species, each in met.items()
        if held_too_seldom(sum(each), len(each), _FLOOR_CHANCE)
    ]
    title, found = "Each year's landings, forecast from its hauls", Axis("What was landed", MASS, log=True)
    return Part([table], told, _figures(table, "landings", title, "observed_kg", found), warnings)
