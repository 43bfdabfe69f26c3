"""The ``hindcast`` analysis: each survey and each year's landings, forecast from the records before it."""

from dataclasses import dataclass, field, replace

from carpdesk.analyses.fitting._hindcast_parts import biomass_part, cpue_part, landings_part
from carpdesk.analyses.fitting.forecast import METHOD
from carpdesk.analyses.setting_values import saved_settings
from carpdesk.errors import MissingData, UserError
from carpdesk.findings import Finding, Step
from carpdesk.lakes.forecast.evidence import read_evidence
from carpdesk.lakes.forecast.hindcast import Trial, cpue_trials, lake_trials
from carpdesk.lakes.forecast.landings import FEWEST_HAULS, YEARS_BEFORE, LandedYear, landed_years
from carpdesk.lakes.forecast.options import NoGrowthRate, history_setting, resilience_setting
from carpdesk.lakes.forecast.options import Settings as ForecastSettings
from carpdesk.lakes.sharing.crew import each
from carpdesk.lakes.stock import CARP_R, CARP_R_SD
from carpdesk.progress import Progress, part
from carpdesk.project.hints import to_set
from carpdesk.project.phrases import counted, joined
from carpdesk.project.places import places_of
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.report import Method, Report
from carpdesk.reports.settings import LARGEST_SEED, BaseSettings, seed_setting, setting

_FEW = 10
_HINDCAST = Method(
    "Hindcast",
    "Each biomass estimate and catch rate is forecast from the records dated before it. The range is for "
    "what the survey would find, so it includes that survey's own error. The latest estimate basis grows the "
    f"estimate before it at r = {CARP_R} (SD {CARP_R_SD}), less the harvest, and is for common carp only. A "
    f"year's landings are forecast from its number of hauls and the hauls of the {YEARS_BEFORE} years "
    "before, allowing for the luck of each haul and of the year. The floor is the 10% point.",
)


@dataclass(frozen=True)
class Settings(BaseSettings):
    every_lake: bool = setting(False, "All lakes", "Use every lake's surveys of this species: more is surer.")
    history: str | None = history_setting(None, empty="each lake's own")
    resilience: str | None = resilience_setting(empty="each stock's own")
    seed: int = seed_setting(maximum=LARGEST_SEED, group="Random draws")


@dataclass
class _Tried:
    estimates: list[Trial] = field(default_factory=list)
    rates: list[Trial] = field(default_factory=list)
    years: list[LandedYear] = field(default_factory=list)
    refused: list[tuple[str, str, UserError]] = field(default_factory=list)


def _try_all(data: Snapshot, settings: Settings, progress: Progress) -> _Tried:
    found = each(data.stocks(), lambda stock, step: _try_one(data.select(*stock), settings, step), progress)
    return _Tried(
        **{name: [item for tried in found for item in getattr(tried, name)] for name in vars(_Tried())}
    )


def _try_one(data: Snapshot, settings: Settings, progress: Progress) -> _Tried:
    progress(0, f"Forecasting the records of {data.lake}")
    tried = _Tried(years=list(landed_years(data)))
    if not data.stocks(["biomass", "index", "marks", "fish"]):
        return tried
    saved = saved_settings(data, "forecast", ForecastSettings)
    chosen = replace(
        saved,
        history=settings.history or saved.history,
        resilience=settings.resilience or saved.resilience,
        seed=settings.seed,
    )
    try:
        evidence = read_evidence(data, chosen, needs_scale=False)
        tried.estimates += lake_trials(evidence, chosen, CARP_R, CARP_R_SD, part(progress, 0, 0.5))
        tried.rates += cpue_trials(evidence, chosen, part(progress, 0.5, 1))
    except UserError as error:
        if not isinstance(error, MissingData) or error.table != "biomass":
            tried.refused.append((*data.one_stock(), error))
    return tried


def _left_out(refused: list[tuple[str, str, UserError]]) -> list[Finding]:
    warnings = [
        error.as_finding(
            "stock-left-out", f"The surveys of {lake}, {of}, are left out.", steps=places_of(error)
        )
        for lake, of, error in refused
        if not isinstance(error, NoGrowthRate)
    ]
    if classless := sorted({species for _, species, error in refused if isinstance(error, NoGrowthRate)}):
        told = f'Surveys left out for want of a "Growth class"{to_set("resilience")}: {joined(classless)}.'
        warnings.append(Finding("no-growth-class", told, steps=NoGrowthRate.of(None).steps))
    return warnings


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    data = data.select(None, data.species) if settings.every_lake else data
    tried = _try_all(data, settings, progress)
    more_lakes = data.lake is not None and len(data.separate_lakes()) > 1
    steps = [Step("Try all lakes", settings={"every_lake": True})] if more_lakes else []
    most = max(len(tried.estimates), len(tried.rates), len(tried.years))
    if not most and tried.refused:
        raise tried.refused[0][2]
    if not most:
        raise MissingData(
            "A hindcast needs two biomass estimates of one stock, two catch rates of one gear that caught "
            f"fish, or a year's hauls with {FEWEST_HAULS} before it. There are none of these{data.in_words}.",
            "biomass",
            advice="Enter them on the Data tab.",
            steps=steps,
        )
    # Only the first part that has anything to say names the lake.
    parts = [
        biomass_part(tried.estimates, data.in_words),
        cpue_part(tried.rates, "" if tried.estimates else data.in_words),
        landings_part(tried.years, "" if tried.estimates or tried.rates else data.in_words),
    ]
    summary, *lead = (one.told for one in parts if one.told)
    if other := next((row for row in parts[0].tables[0].rows if row["method"] == "estimate"), None):
        lead.insert(0, f"The latest estimate basis held {other['inside_80']} of {other['surveys']}.")
    if surveys := len(tried.estimates) + len(tried.rates):
        lead.insert(0, "An honest 80% range holds about 8 in 10.")
    warnings = [warning for one in parts for warning in one.warnings]
    if (surveys or most) < _FEW and not warnings:
        told = f"{counted(surveys or most, 'survey' if surveys else 'year')} can show only a gross fault."
        warnings.append(Finding("few-surveys", told, "Ten or more say more."))
    return Report(
        analysis="hindcast",
        title="Hindcast",
        summary=summary,
        settings=settings,
        lake=data.lake,
        species=data.species,
        lead=" ".join(lead),
        lead_folded=True,
        warnings=[*warnings, *_left_out(tried.refused)],
        tables=[table for one in parts for table in one.tables],
        figures=[figure for one in parts for figure in one.figures],
        methods=[_HINDCAST, METHOD] if surveys else [_HINDCAST],
        steps=steps,
    )


def record_of(report: Report) -> str:
    """How often the forecast's range held, in a sentence, from a hindcast's report; "" with no survey."""
    of = (f" of {report.species}" if report.species else "") + (f" in {report.lake}" if report.lake else "")
    for name, noun in (("scores", "survey"), ("cpue_scores", "catch rate")):
        for own in report.table(name).rows[:1]:
            return f"The forecast's 80% range held {own['inside_80']} of {counted(own['surveys'], noun)}{of}."
    return ""
