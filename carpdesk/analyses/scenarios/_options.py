"""The settings that the analyses of this tab have in common."""

from dataclasses import dataclass, field, replace
from typing import Any

from carpdesk.errors import UserError
from carpdesk.lakes.stock import StockSettings
from carpdesk.lakes.target import USUAL_TARGET_KG_HA
from carpdesk.models.dynamics import FALL_TIME, SPRING_TIME
from carpdesk.models.scenarios import Calendar, Rule
from carpdesk.project.dates import in_words, is_stored_date
from carpdesk.project.units import DENSITY, MONEY, YEARS, amount
from carpdesk.reports.settings import BaseSettings, seed_setting, setting, specs
from carpdesk.reports.stand_ins import is_stand_in, stand_in

MOST_RUNS = 20_000
RULES: dict[Rule, str] = {
    "commercial": "Harvest each spring and fall",
    "reduce-by": "Big removal of a set share",
    "reduce-to": "Big removal down to a set level",
}
PUBLISHED: dict[str, Any] = {
    "b_nuisance": 335.2,
    "reduce_to": 100.0,
    "wait_years": 3,
    "b_nuisance_min": 220.0,
    "b_nuisance_max": 550.0,
    "b_nuisance_step": 10.0,
    **{f"f_{name}_max": 0.3 for name in ("spring", "fall", "supplemental")},
    **{f"f_{name}_step": 0.01 for name in ("spring", "fall", "supplemental")},
}
"""Clear Lake's values (Colvin et al. 2012) of the settings that may be left empty."""
RANDOM = "Random draws"
_TIMING = "Years and seasons"
_SEASON_HELP = "as a share of the year: 0.2 is mid-March, 0.4 late May and 0.8 mid-October."


def is_commercial(settings: Any) -> bool:
    return bool(settings.rule == "commercial")


def has_big_removals(settings: Any) -> bool:
    return not is_commercial(settings)


def when_empty(suited: str, published: str) -> str:
    return f"Left empty, it is {suited} for a lake with a forecast, and otherwise the published {published}."


def has_random_runs(settings: Any) -> bool:
    on_forecast = settings.basis in ("auto", "forecast") and settings.r is None and settings.b0 is None
    return bool(settings.underharvest > 0 or on_forecast)


def _harvest_share(default: float, label: str, when: str, *, commercial: bool) -> float:
    return setting(
        default,
        label,
        f"The share of the standing biomass that is taken {when}.",
        minimum=0,
        maximum=1,
        percent=True,
        slider=(0, 0.5),
        when=is_commercial if commercial else has_big_removals,
    )


def runs_setting(when: Any = None) -> int:
    help = "How many times the years are simulated, each with its own shortfalls and luck."
    return setting(1000, "Runs", help, minimum=1, maximum=MOST_RUNS, group=RANDOM, when=when)


def runs_seed_setting(when: Any = None) -> int:
    return seed_setting(group=RANDOM, when=when)


@dataclass(frozen=True)
class Event(BaseSettings):
    name: str = setting("Fish kill", "Event", "What happens, such as a winterkill or a rotenone treatment.")
    date: str = setting("", "Date", "A day (2030-02-15), a month (2030-02) or a year, taken at mid-year.")
    killed: float = setting(
        0.5, "Killed", "The share of the standing biomass that dies.", minimum=0, maximum=1, percent=True
    )
    cost: float | None = setting(
        None, "Cost", "Counted when strategies are compared.", MONEY, minimum=0, maximum=1e12, empty="none"
    )

    @property
    def label(self) -> str:
        return f"{self.name}, {in_words(self.date)}: {100 * self.killed:.4g}% killed"

    def check(self) -> None:
        if not is_stored_date(self.date):
            raise UserError(
                f'The date of an event must be written like 2030-02-15, 2030-02 or 2030, not "{self.date}".'
            )


@dataclass(frozen=True)
class StrategySettings(BaseSettings):
    """The defaults are the worked plans of Colvin et al. (2012)."""

    rule: Rule = setting(
        "commercial",
        "Strategy",
        "Harvest a share every spring and fall; or make a big removal whenever biomass reaches a nuisance "
        "level, with a supplemental harvest each spring after the first one.",
        choices=RULES,
    )
    f_spring: float = _harvest_share(0.22, "Spring harvest, F", "each spring", commercial=True)
    f_fall: float = _harvest_share(0.03, "Fall harvest, F", "each fall", commercial=True)
    b_nuisance: float = setting(
        stand_in(PUBLISHED["b_nuisance"]),
        "Nuisance level",
        "A big removal is made in any spring that finds this much or more. "
        + when_empty(
            "halfway from what a big removal leaves up to K", amount(PUBLISHED["b_nuisance"], DENSITY)
        ),
        DENSITY,
        above=0,
        maximum=100_000,
        slider=(10, 800),
        when=has_big_removals,
    )
    f_supplemental: float = _harvest_share(
        0.245, "Supplemental harvest, F", "in other springs, after the first big removal", commercial=False
    )
    reduce_by: float = setting(
        0.75,
        "Big removal takes",
        "The share of the standing biomass that a big removal takes.",
        above=0,
        maximum=1,
        percent=True,
        slider=(0.2, 1),
        when=lambda s: s.rule == "reduce-by",
    )
    reduce_to: float = setting(
        stand_in(PUBLISHED["reduce_to"]),
        "Big removal leaves",
        "The biomass that a big removal leaves in the lake. "
        + when_empty("the target (at most half of K)", amount(PUBLISHED["reduce_to"], DENSITY)),
        DENSITY,
        minimum=0,
        maximum=100_000,
        slider=(0, 200),
        when=lambda s: s.rule == "reduce-to",
    )
    wait_years: int = setting(
        stand_in(PUBLISHED["wait_years"]),
        "Wait first",
        f"Nothing is removed in this many years at the start. {when_empty('0', '3')}",
        YEARS,
        minimum=0,
        maximum=99,
        group=_TIMING,
        when=has_big_removals,
    )
    events: tuple[Event, ...] = setting(
        (), "Events", "One-off kills, such as a winterkill or a rotenone treatment.", group="One-off events"
    )

    def check(self) -> None:
        super().check()
        self._check_above_what_is_left("b_nuisance")

    def _check_above_what_is_left(self, name: str) -> None:
        if self.rule != "reduce-to" or is_stand_in(self.reduce_to) or is_stand_in(getattr(self, name)):
            return
        if getattr(self, name) <= self.reduce_to:
            raise UserError(
                f"{specs(type(self))[name].label} ({name}) must be above the "
                f"{amount(self.reduce_to, DENSITY, 4)} that a big removal leaves (reduce_to), not "
                f"{amount(getattr(self, name), DENSITY, 4)}.",
                settings=[name, "reduce_to"],
            )


NO_HARVEST = StrategySettings(f_spring=0.0, f_fall=0.0)


@dataclass(frozen=True)
class _Goal(BaseSettings):
    target: float = setting(
        USUAL_TARGET_KG_HA,
        "Target biomass",
        "A strategy succeeds if the biomass, averaged over all the years, is no more than this.",
        DENSITY,
        above=0,
        maximum=100_000,
        slider=(20, 300),
    )
    years: int = setting(
        50, "Horizon", "How many years are simulated.", YEARS, minimum=1, maximum=100, group=_TIMING
    )
    spring: float = setting(
        SPRING_TIME,
        "Spring harvest at",
        f"When the spring harvest and any big removal come, {_SEASON_HELP}",
        minimum=0,
        below=1,
        group=_TIMING,
    )
    fall: float = setting(
        FALL_TIME,
        "Fall harvest at",
        f"When the fall harvest comes, {_SEASON_HELP}",
        minimum=0,
        below=1,
        group=_TIMING,
        when=lambda s: getattr(s, "rule", "commercial") == "commercial",
    )


@dataclass(frozen=True)
class LakeSettings(StockSettings, _Goal):
    """The stock, the target and the years: what strategies that are compared must share."""

    r: float | None = field(
        default=None, metadata={"spec": replace(specs(StockSettings)["r"], slider=(0, 0.6))}
    )

    def check(self) -> None:
        super().check()
        if specs(type(self))["fall"].applies(self) and self.fall <= self.spring:
            raise UserError(
                f"Fall harvest at (fall) must be above the spring's {self.spring:g} and below 1, "
                f"not {self.fall:g}.",
                settings=["fall"],
            )

    @property
    def calendar(self) -> Calendar:
        return Calendar(self.years, self.spring, self.fall)


@dataclass(frozen=True)
class PlanSettings(LakeSettings, StrategySettings):
    """One strategy for one stock."""


@dataclass(frozen=True)
class ShortfallSettings(BaseSettings):
    underharvest: float = setting(
        0.0,
        "Underharvest",
        "Each harvest misses its target by a random share, anywhere from none up to this.",
        minimum=0,
        maximum=1,
        percent=True,
        slider=(0, 0.5),
    )
    runs: int = runs_setting(has_random_runs)
    seed: int = runs_seed_setting(has_random_runs)
