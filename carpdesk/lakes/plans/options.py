"""What a biologist sets for a quota."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from carpdesk.lakes.stock import BASES, StockSettings
from carpdesk.lakes.target import USUAL_TARGET_KG_HA
from carpdesk.models.dynamics import FALL_TIME, SPRING_SHARE, SPRING_TIME
from carpdesk.project.units import AREA, DENSITY, MASS, MONEY, PRICE, YEARS
from carpdesk.reports.settings import LARGEST_SEED, BaseSettings, seed_setting, setting, specs

LONGEST_CONTRACT = 20
_SEASONS, _SAMPLING, _OWN, _SHEET = "Seasons", "Random draws", "Your own weight", "Sheet"


def _may_forecast(settings: Any) -> bool:
    basis, typed = getattr(settings, "basis", "forecast"), (getattr(settings, n, None) for n in ("r", "b0"))
    return basis == "forecast" or (basis == "auto" and all(value is None for value in typed))


def catchable_setting() -> float:
    return setting(
        0.5,
        "Most caught in a season",
        "The largest share of the stock that one season's fishing can take. Clear Lake's best year took 42%"
        " of its mean biomass.",
        minimum=0.01,
        maximum=0.99,
        percent=True,
        when=_may_forecast,
    )


def review_setting() -> bool:
    return setting(
        False,
        "Review after a survey each year",
        "Each later year's goal and floor follow a survey after the spring season, by a table that is fixed"
        " at signing. It keeps the floors high, and takes fewer fish than a level goal does.",
        when=lambda s: _may_forecast(s) and s.years > 1 and getattr(s, "minimum_kg", None) is None,
    )


def units_setting() -> str | None:
    return setting(
        None,
        "Round weights in",
        "Goals are rounded up and floors down, and the odds are those of the rounded weights.",
        choices={"us": "Pounds", "metric": "Kilograms"},
        empty="the project's units",
        group=_SHEET,
    )


def landing_price_setting(group: str = "") -> float:
    return setting(
        0.4 * PRICE.metric_per_us,
        "Cost of removal",
        "What each weight removed costs the agency. The default is the subsidy in Iowa's 2019 contract for"
        " Center Lake.",
        PRICE,
        minimum=0,
        maximum=1e4,
        group=group,
        when=_may_forecast,
    )


def survey_price_setting(group: str = "") -> float:
    return setting(
        10_000.0,
        "Cost of a survey",
        "What one biomass estimate costs the agency. The default is a guess: put in your own.",
        MONEY,
        minimum=0,
        maximum=1e9,
        group=group,
        when=_may_forecast,
    )


@dataclass(frozen=True)
class Goal(BaseSettings):
    """What is to be reached, by when, and how surely."""

    target: float = setting(
        USUAL_TARGET_KG_HA, "Target biomass", "The biomass to get down to.", DENSITY, above=0, maximum=100_000
    )
    years: int = setting(
        3,
        "Contract length",
        "The target is to be reached by the end of the last of these years.",
        YEARS,
        minimum=1,
        maximum=LONGEST_CONTRACT,
    )
    confidence: float | None = setting(
        0.8,
        "Chance of success",
        "How sure you want to be of reaching the target. Leave it empty to use the best estimates alone, "
        "which misses about half the time.",
        minimum=0.05,
        maximum=0.99,
        percent=True,
        empty="best estimate",
    )
    underharvest: float = setting(
        0.2,
        "Underharvest, up to",
        "Contractors fall short. Each season's landing is taken to be short by anything from nothing to"
        " this.",
        minimum=0,
        maximum=0.9,
        percent=True,
    )


@dataclass(frozen=True)
class PlanSettings(StockSettings, Goal):
    basis: str = setting(
        "auto",
        "Based on",
        specs(StockSettings)["basis"].help
        + " Production works out the growth from one year's biomass and the heaviest fish.",
        choices=BASES | {"ec": "Production (EC)"},
    )
    max_weight_kg: float | None = setting(
        None,
        "Heaviest fish",
        "The weight of the heaviest fish, from which production is predicted.",
        MASS,
        above=0,
        maximum=200,
        empty="from data",
        when=lambda s: s.basis == "ec",
    )
    area_ha: float | None = setting(
        None,
        "Lake area",
        "Only for typed values, where the lake is not in the project or has no area there.",
        AREA,
        above=0,
        maximum=1e8,
        empty="from Lakes",
        when=lambda s: s.basis == "given" or (s.basis in ("auto", "ec") and s.b0 is not None),
    )
    spring_share: float = setting(
        SPRING_SHARE,
        "Share taken in spring",
        "The rest is taken in the fall.",
        minimum=0,
        maximum=1,
        percent=True,
        group=_SEASONS,
    )
    spring_time: float = setting(
        SPRING_TIME,
        "Spring, as part of the year",
        "When the spring harvest is taken: 0.2 is mid-March.",
        minimum=0,
        below=0.5,
        group=_SEASONS,
    )
    fall_time: float = setting(
        FALL_TIME,
        "Fall, as part of the year",
        "When the fall harvest is taken: 0.8 is 20 October.",
        minimum=0.5,
        below=1,
        group=_SEASONS,
    )
    runs: int = setting(
        4000, "Draws", "How many possible futures are tried.", minimum=200, maximum=100_000, group=_SAMPLING
    )
    seed: int = seed_setting(maximum=LARGEST_SEED, group=_SAMPLING)
    _: KW_ONLY
    catchable: float = catchable_setting()


@dataclass(frozen=True)
class Settings(PlanSettings):
    ec: float | None = setting(
        None,
        "Harvest over production, EC",
        "Set the yearly minimum at this many times the production. Leave it empty to find the EC that "
        "reaches the target.",
        above=0,
        maximum=20,
        when=lambda s: s.basis == "ec" and s.minimum_kg is None,
    )
    minimum_kg: float | None = setting(
        None,
        "Your own yearly minimum",
        "A weight that the contractor must land in full each year, in place of the computed goal and floors."
        " The sheet gives the odds for it.",
        MASS,
        minimum=0,
        maximum=1e9,
        empty="as computed",
        group=_OWN,
    )
    agency: str = setting("", "Agency", "Printed at the top of the sheet.", group=_SHEET)
    _: KW_ONLY
    review: bool = review_setting()
    goal_kg: float | None = setting(
        None,
        "Your own yearly goal",
        "In place of the computed goal; under a review, the first year's. Its floors and odds are worked"
        " out.",
        MASS,
        minimum=0,
        maximum=1e9,
        empty="as computed",
        group=_OWN,
        when=lambda s: _may_forecast(s) and s.minimum_kg is None,
    )
    rounded: bool = setting(
        False,
        "Round the minimum up",
        "Make it a round figure, whatever the other settings are. The forecast's weights always are.",
        group=_SHEET,
        when=lambda s: s.basis != "forecast",
    )
    units: str | None = units_setting()
    mean_weight_kg: float | None = setting(
        None,
        "Mean weight of a fish",
        "For giving the weights in numbers of fish as well.",
        MASS,
        above=0,
        maximum=200,
        empty="from data",
        group=_SHEET,
    )
    price_per_kg: float = landing_price_setting("Costs")
    price_per_survey: float = survey_price_setting("Costs")
