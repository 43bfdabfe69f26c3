"""The ``hindcast`` analysis: each survey, forecast from the records before it."""

from dataclasses import dataclass, replace
from typing import Any

from carpdesk.analyses.fitting.forecast import METHOD
from carpdesk.analyses.setting_values import saved_settings
from carpdesk.errors import MissingData, UserError
from carpdesk.findings import Finding, Step
from carpdesk.lakes.forecast.evidence import read_evidence
from carpdesk.lakes.forecast.hindcast import Trial, lake_trials
from carpdesk.lakes.forecast.options import NoGrowthRate, history_setting, resilience_setting
from carpdesk.lakes.forecast.options import Settings as ForecastSettings
from carpdesk.lakes.stock import CARP_R, CARP_R_SD
from carpdesk.models.stock_model.scoring import held_too_seldom, point_scores, range_scores
from carpdesk.progress import Progress, nth_part
from carpdesk.project.dates import in_words
from carpdesk.project.phrases import counted, joined
from carpdesk.project.places import places_of
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, number
from carpdesk.reports.figures import Axis, Figure, Layer, Line, Points
from carpdesk.reports.report import Column, Method, Report, Table
from carpdesk.reports.settings import LARGEST_SEED, BaseSettings, seed_setting, setting

_FEW = 10
_METHODS = {"forecast": "The forecast", "last": "Same as last year", "estimate": "Latest estimate basis"}
_HINDCAST = Method(
    "Hindcast",
    "Each biomass estimate is forecast from the records dated before it. The range is for what the survey "
    "would find, so it includes that survey's own error. The latest estimate basis grows the estimate before "
    f"it at r = {CARP_R} (SD {CARP_R_SD}), less the harvest, and is for common carp only.",
)


@dataclass(frozen=True)
class Settings(BaseSettings):
    every_lake: bool = setting(False, "All lakes", "Use every lake's surveys of this species: more is surer.")
    history: str | None = history_setting(None, empty="each lake's own")
    resilience: str | None = resilience_setting(empty="each stock's own")
    seed: int = seed_setting(maximum=LARGEST_SEED, group="Random draws")


def _all_trials(data: Snapshot, settings: Settings, progress: Progress) -> tuple[list[Trial], list[Finding]]:
    stocks = data.stocks(["biomass", "marks", "fish"])
    trials: list[Trial] = []
    refused: list[tuple[str, str, UserError]] = []
    for done, (lake, species) in enumerate(stocks):
        one, step = data.select(lake, species), nth_part(progress, done, len(stocks))
        step(0, f"Forecasting the surveys of {lake}")
        saved = saved_settings(one, "forecast", ForecastSettings)
        chosen = replace(
            saved,
            history=settings.history or saved.history,
            resilience=settings.resilience or saved.resilience,
            seed=settings.seed,
        )
        try:
            trials += lake_trials(read_evidence(one, chosen), chosen, CARP_R, CARP_R_SD, step)
        except UserError as error:
            if not isinstance(error, MissingData) or error.table != "biomass":
                refused.append((lake, species, error))
    if not trials and refused:
        raise refused[0][2]
    if not trials:
        raise MissingData(
            f"A hindcast needs two biomass estimates of one stock, and there are not two{data.in_words}. "
            "Enter another under Data › Biomass.",
            "biomass",
            steps=[Step("Try all lakes", settings={"every_lake": True})] if data.lake else [],
        )
    classless = sorted({species for _, species, error in refused if isinstance(error, NoGrowthRate)})
    warnings = [
        error.as_finding("stock-left-out", f"{lake}, {of}, is left out.", steps=places_of(error))
        for lake, of, error in refused
        if not isinstance(error, NoGrowthRate)
    ]
    if classless:
        warnings.append(
            Finding(
                "no-growth-class",
                f'Left out for want of a "Growth class" (--set resilience=…): {joined(classless)}.',
            )
        )
    return trials, warnings


def _scores(trials: list[Trial]) -> dict[str, dict[str, Any]]:
    scores = {}
    for method, label in _METHODS.items():
        tried = [trial for trial in trials if method == "last" or method in trial.guesses]
        if not tried:
            continue
        points = point_scores([t.best_guess(method) for t in tried], [t.survey.value for t in tried])
        scores[method] = {"method": method, "label": label, "surveys": len(tried), **points._asdict()}
        if method != "last":
            scores[method] |= range_scores([trial.guesses[method] for trial in tried])._asdict()
    return scores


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
_FORECAST_COLUMNS = (
    Column("lake", "Lake"),
    Column("species", "Species"),
    Column("date", "Survey"),
    Column("observed_kg_ha", "Found", DENSITY),
    Column("p10", "Low, 10%", DENSITY),
    Column("median", "Forecast", DENSITY),
    Column("p90", "High, 90%", DENSITY),
    Column("inside", "In range"),
    Column("last_kg_ha", "Survey before", DENSITY),
    Column("estimate_kg_ha", "Latest estimate basis", DENSITY),
    Column("estimate_inside", "In its range"),
)


def _row(trial: Trial) -> dict[str, Any]:
    forecast, other = trial.guesses["forecast"], trial.guesses.get("estimate")
    return {
        "p10": forecast.p10,
        "median": forecast.median,
        "p90": forecast.p90,
        "lake": trial.lake,
        "species": trial.species,
        "date": trial.survey.date,
        "observed_kg_ha": trial.survey.value,
        "inside": forecast.holds(0.8),
        "last_kg_ha": trial.previous.value,
        "estimate_kg_ha": other and other.median,
        "estimate_inside": other and other.holds(0.8),
    }


def _figure(table: Table) -> Figure:
    reach = [min(row["observed_kg_ha"] for row in table.rows), max(table.column("observed_kg_ha"))]
    reach = [reach[0] / 1.5, reach[1] * 1.5]
    layers: list[Layer] = [Line(reach, reach, "A perfect forecast", "muted", dashed=True)]
    for inside, label in ((True, "80% range held the survey"), (False, "80% range missed it")):
        if rows := [row for row in table.rows if row["inside"] == inside]:
            x, y, low, high = (
                [row[name] for row in rows] for name in ("observed_kg_ha", "median", "p10", "p90")
            )
            names = [f"{row['lake']}, {row['species']}, {in_words(row['date'])}" for row in rows]
            symbol: Any = "circle" if inside else "diamond"
            layers.append(Points(x, y, label, "main" if inside else "bad", low, high, symbol, names=names))
    axes = Axis("What the survey found", DENSITY, log=True), Axis("What was forecast", DENSITY, log=True)
    return Figure("hindcast", "Each survey, forecast from the records before it", *axes, layers)


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    data = data.select(None, data.species) if settings.every_lake else data
    trials, warnings = _all_trials(data, settings, progress)
    scores, count = _scores(trials), len(trials)
    own, other = scores["forecast"], scores.get("estimate")
    if held_too_seldom(own["inside_80"], count, 0.8):
        told = Finding(
            "ranges-too-narrow",
            "The ranges have held too seldom for chance: treat the odds of these lakes' quotas as too good.",
            deciding=True,
        )
        warnings.insert(0, told)
    elif count < _FEW:
        warnings.append(
            Finding(
                "few-surveys",
                f"{counted(count, 'survey')} can show only a gross fault.",
                "Ten or more say more.",
            )
        )
    lead = "An honest 80% range holds about 8 in 10."
    if other:
        lead += f" The latest estimate basis held {other['inside_80']} of {other['surveys']}."
    table = Table("forecasts", "Each survey", _FORECAST_COLUMNS, map(_row, trials))
    more_lakes = data.lake is not None and len(data.lake_names()) > 1
    return Report(
        analysis="hindcast",
        title="Hindcast",
        summary=(
            f"The forecast's 80% range held {own['inside_80']} of {counted(count, 'survey')}{data.in_words}. "
            f"Its best guess was usually out by {number(own['miss_factor'], 2)} times, against "
            f"{number(scores['last']['miss_factor'], 2)} for “same as last year”."
        ),
        settings=settings,
        lake=data.lake,
        species=data.species,
        lead=lead,
        warnings=warnings,
        tables=[Table("scores", "The methods compared", _SCORE_COLUMNS, scores.values()), table],
        figures=[_figure(table)],
        methods=[_HINDCAST, METHOD],
        steps=[Step("Try all lakes", settings={"every_lake": True})] if more_lakes else [],
    )


def record_of(report: Report) -> str:
    """How often the forecast's range held, in a sentence, from a hindcast's report."""
    own = report.table("scores").rows[0]
    of = (f" of {report.species}" if report.species else "") + (f" in {report.lake}" if report.lake else "")
    return f"The forecast's 80% range held {own['inside_80']} of {counted(own['surveys'], 'survey')}{of}."
