"""The settings of the screening figure."""

from dataclasses import dataclass
from typing import Literal

from carpdesk.project.dates import FIRST_YEAR, LAST_YEAR
from carpdesk.project.units import AREA, DENSITY, MASS
from carpdesk.reports.settings import BaseSettings, setting

_OWN_DATA = "the lake's"
_MORE = "More"


def _own(settings: "Settings") -> bool:
    return settings.equation == "own"


@dataclass(frozen=True)
class Settings(BaseSettings):
    fish_per_hour: float | None = setting(
        None,
        "Fish per hour",
        "By boat electrofishing, best in August–October.",
        minimum=0,
        maximum=100_000,
        empty=_OWN_DATA,
    )
    mean_weight: float | None = setting(
        None, "Mean weight", "Of one fish in that catch.", MASS, above=0, maximum=100, empty=_OWN_DATA
    )
    area: float | None = setting(
        None, "Lake area", "The lake's surface.", AREA, minimum=0.001, maximum=1e8, empty=_OWN_DATA
    )
    year: int | None = setting(
        None, "Year", "The year of the catch rate.", minimum=FIRST_YEAR, maximum=LAST_YEAR, empty="the latest"
    )
    use_in_models: bool = setting(
        False,
        "Use for the quota",
        "If the lake and species in the toolbar have no biomass estimate, give the forecast and the quota "
        "this figure, with its wide error.",
    )
    equation: Literal["iowa", "own"] = setting(
        "iowa",
        "Equation",
        "Your own is: density = intercept + coefficient × (fish per hour)^power × area^power.",
        choices={"iowa": "Iowa lakes (common carp)", "own": "My agency's own"},
    )
    gives: Literal["fish/ha", "fish/acre", "kg/ha", "lb/acre"] = setting(
        "fish/ha",
        "It gives",
        "The unit of the equation's density. Its area is in the same hectares or acres.",
        choices={unit: unit for unit in ("fish/ha", "fish/acre", "kg/ha", "lb/acre")},
        when=_own,
    )
    coefficient: float | None = setting(
        None, "Coefficient", "What the catch rate is multiplied by.", above=0, empty="needed", when=_own
    )
    intercept: float = setting(0.0, "Intercept", "The density at a catch rate of zero.", when=_own)
    rate_power: float = setting(
        1.0, "Power of catch rate", "1 for a straight line.", above=0, maximum=5, when=_own
    )
    area_power: float = setting(
        0.0, "Power of area", "0 if area plays no part.", minimum=-3, maximum=3, when=_own
    )
    log_sd: float = setting(
        0.75,
        "Its error (log-SD)",
        "The SD of ln(predicted ÷ true) on lakes that it was not fitted to. 0.35 is within a factor of two "
        "in 19 lakes of 20. Keep Iowa's 0.75 if you do not know it.",
        above=0,
        maximum=3,
        when=_own,
    )
    target: float | None = setting(
        None, "Target biomass", "To compare with.", DENSITY, above=0, empty="the quota's", group=_MORE
    )
    gear: str | None = setting(
        None,
        "Gear or series",
        "The gear of the samples, or the series of the CPUE index, that is in fish per hour.",
        empty="electrofishing",
        group=_MORE,
    )
