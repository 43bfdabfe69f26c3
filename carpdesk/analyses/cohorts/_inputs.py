"""From settings and a lake's data to what the model runs on, noting where each value came from."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from carpdesk.analyses.cohorts._lake_data import LakeData
from carpdesk.analyses.cohorts._own_fish import add_life_history
from carpdesk.analyses.cohorts._own_stock import add_stock
from carpdesk.analyses.cohorts.model_settings import GoalSettings, ModelSettings
from carpdesk.errors import MissingData, UserError
from carpdesk.findings import Finding, Step
from carpdesk.lakes.target import target_kg_ha
from carpdesk.models.cohort.draws import Draws, Mode, draw
from carpdesk.models.cohort.outcomes import in_blocks
from carpdesk.models.cohort.parameters import (
    CAPACITY,
    MALHEUR,
    REBOUND,
    START,
    Bird,
    Estimate,
    Lake,
    Uncertainty,
)
from carpdesk.models.cohort.population import Population
from carpdesk.models.dynamics import Floats
from carpdesk.progress import Progress, part
from carpdesk.project.dates import FIRST_YEAR
from carpdesk.project.names import is_common_carp
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.settings import specs

OWN, TYPED, BORROWED = "this lake", "typed", "borrowed"
FROM_K, FROM_R = "set by K", "set by r"
_BIRDS = ("pelican", "cormorant", "tern")
_PRESET = Lake()


@dataclass(frozen=True, eq=False)
class Inputs:
    """``used`` gives the value and the source of each parameter, by the name of its setting."""

    settings: ModelSettings
    own: LakeData
    used: Mapping[str, tuple[float, str]]
    lake: Lake
    uncertainty: Uncertainty
    mode: Mode
    draws: Draws

    @property
    def random(self) -> bool:
        return self.mode != "mean"

    @property
    def area_ha(self) -> float | None:
        return self.used["area_ha"][0] if "area_ha" in self.used else None

    @property
    def first_year(self) -> int | None:
        """The calendar year in which control begins, if there is a forecast to say."""
        return self.own.forecast.first_year if self.own.forecast else None


class _Chooser:
    """Prefers a typed value to the lake's own, and the lake's own to Malheur's."""

    def __init__(self, settings: ModelSettings) -> None:
        self._settings = settings
        self.used: dict[str, tuple[float, str]] = {}

    def is_typed(self, *names: str) -> bool:
        return any(getattr(self._settings, name) != specs(ModelSettings)[name].default for name in names)

    def __call__(self, name: str, borrowed: float, own: float | None = None) -> Any:
        if self.is_typed(name):
            self.used[name] = getattr(self._settings, name), TYPED
        else:
            self.used[name] = (borrowed, BORROWED) if own is None else (own, OWN)
        return self.used[name][0]


def threshold_kg_ha(data: Snapshot, settings: GoalSettings) -> float:
    return target_kg_ha(data) if settings.same_target else settings.threshold


def inputs(data: Snapshot, settings: ModelSettings, progress: Progress) -> Inputs:
    own = _lake_data(data, settings, progress)
    choose = _Chooser(settings)
    uncertainty = _uncertainty(settings, own, choose)
    lake = _lake(settings, own, choose)
    if own.lake and choose.used["area_ha"][1] == BORROWED:
        _forget_area(choose.used, own.lake)
    rests = CAPACITY in uncertainty.estimates
    # A draw with no recruits cannot rest at K, so none is kept.
    mode = "plausible" if rests and settings.draws == "published" else settings.draws
    draws = draw(uncertainty, mode, settings.runs, settings.seed)
    if rests:
        life = Population.founded(lake, in_blocks(draws.values)[0]).life
        _note_solved(choose.used, "beta", life.beta, FROM_K)
        if REBOUND in draws.values:
            _note_solved(choose.used, "alpha", life.alpha, FROM_R)
    return Inputs(settings, own, choose.used, lake, uncertainty, mode, draws)


def _note_solved(used: dict[str, tuple[float, str]], name: str, values: Floats, source: str) -> None:
    used[name] = float(np.median(values)), source
    del used[f"{name}_sd"]


def _lake_data(data: Snapshot, settings: ModelSettings, progress: Progress) -> LakeData:
    if not (settings.use_lake or settings.lake_biomass):
        if not data.lake_names():
            return LakeData()
        advice = "None of the project's data are used. To use them, tick \"Use this lake's data\"."
        step = Step("Use this lake's data", settings={"use_lake": True})
        return LakeData(notes=[advice], steps=[step])
    lake, species = data.one_stock()
    data = data.select(lake, species)
    own = LakeData(lake, species, data.area_ha(lake) if settings.area_ha is None else None)
    add_stock(own, data, settings, part(progress, 0, 0.8))
    if not is_common_carp(species):
        own.warnings.append(
            Finding(
                "borrowed-from-carp",
                "Natural mortality, maturity and whatever else is borrowed are common carp's, and may not "
                f"suit {species}.",
            )
        )
    if settings.use_lake:
        add_life_history(own, data, part(progress, 0.8, 1))
    return own


def _uncertainty(settings: ModelSettings, own: LakeData, choose: _Chooser) -> Uncertainty:
    estimates = {}
    for name, borrowed in MALHEUR.items():
        mean, sd = own.estimates.get(name, (None, None))
        estimates[name] = Estimate(choose(name, borrowed.mean, mean), choose(f"{name}_sd", borrowed.sd, sd))

    def level(name: str, typed: Estimate | None, *, own_allowed: bool) -> Estimate | None:
        found, source = (typed, TYPED) if typed else (own.estimates.get(name) if own_allowed else None, OWN)
        if found:
            choose.used |= {name: (found.mean, source), f"{name}_sd": (found.sd, source)}
        return found

    typed_b0 = None if settings.lake_biomass or settings.b0 is None else Estimate(settings.b0, settings.b0_sd)
    start = level(START, typed_b0, own_allowed=True)
    for name, solved, wanted in (
        (CAPACITY, "beta", settings.recruitment != "typed"),
        (REBOUND, "alpha", settings.recruitment == "lake"),
    ):
        if not wanted or choose.is_typed(solved, f"{solved}_sd"):
            break
        value = getattr(settings, name)
        found = level(name, None if value is None else Estimate(value, 0.0), own_allowed=settings.use_lake)
        if found is None:
            break
        estimates |= {name: found, solved: estimates[solved]._replace(sd=0.0)}
    mine = {name for name, (_, source) in choose.used.items() if source == OWN}
    correlations = {pair: value for pair, value in own.correlations.items() if mine.issuperset(pair)}
    samples = (
        {name: _spread(values, own.estimates[name], choose.used[f"{name}_sd"][0])
         for name, values in sample.items() if name in mine}
        for sample in own.samples
    )  # fmt: skip
    lucky = settings.strong_every is not None
    return Uncertainty(estimates, correlations, start, tuple(filter(None, samples)), lucky)


def _spread(values: Floats, own: Estimate, sd: float) -> Floats:
    """The lake's draws, widened or narrowed about their best value to a typed SD."""
    return values if sd == own.sd else own.mean + (values - own.mean) * (sd / own.sd)


def _lake(settings: ModelSettings, own: LakeData, choose: _Chooser) -> Lake:
    """Counts that are not typed keep Malheur's density: its 2,719 pelicans would empty a pond."""
    area_ha = choose("area_ha", _PRESET.area_ha, own.area_ha)
    scale = area_ha / _PRESET.area_ha
    chosen = {
        "area_ha": area_ha,
        "founders": choose("founders", _PRESET.founders * scale),
        "ages": choose("ages", _PRESET.ages, own.oldest_age),
        "barrier": settings.barrier,
        "barrier_after": _years_before_barrier(settings, own),
        "strong_every": settings.strong_every or 0,
        "strong_size": settings.strong_size,
    }
    for name in _BIRDS:
        usual: Bird = getattr(_PRESET, name)
        usual = replace(usual, count=usual.count * scale)
        chosen[name] = Bird(**{part: choose(f"{name}_{part}", value) for part, value in vars(usual).items()})
    rest = [field.name for field in fields(Lake) if field.name not in chosen]
    return Lake(**chosen, **{name: choose(name, getattr(_PRESET, name)) for name in rest})


def _years_before_barrier(settings: ModelSettings, own: LakeData) -> int:
    year = settings.barrier_year if settings.barrier and settings.barrier_year else 1
    if year < FIRST_YEAR:
        return year - 1
    name = "Barrier from year (barrier_year)"
    if own.forecast is None:
        raise UserError(
            f"{name} can be a calendar year, such as {year}, only when control starts from a lake's "
            "forecast. Give the year of control instead: 1 is the first.",
            settings=["barrier_year"],
        )
    if year < own.forecast.first_year:
        raise UserError(
            f"{name} must be {own.forecast.first_year}, when control begins, or later, not {year}. For a "
            "barrier that is already there, leave it empty.",
            settings=["barrier_year"],
        )
    return year - own.forecast.first_year


def _forget_area(used: dict[str, tuple[float, str]], lake: str) -> None:
    """A lake of unknown area can be run per hectare, but has no counts or totals."""
    for name in ("area_ha", "founders", *(f"{bird}_count" for bird in _BIRDS)):
        if used.pop(name)[1] == TYPED:
            raise MissingData(
                f"{lake} has no area, so the number typed for {specs(ModelSettings)[name].label.lower()} "
                "cannot become a density. Enter the area under Data › Lakes.",
                "lakes",
            )
