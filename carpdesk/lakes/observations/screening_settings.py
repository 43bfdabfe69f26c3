"""The settings of the screening figure."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Literal

from carpdesk.project.dates import FIRST_YEAR, LAST_YEAR
from carpdesk.project.names import COMMON_CARP
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import AREA, DENSITY, MASS
from carpdesk.reports.saved import stored_name
from carpdesk.reports.setting_parser import from_values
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
        "The usual one is Iowa's for common carp, unless you gave one for every lake. Your own is: density = "
        "coefficient × fish per hour + intercept, with powers under More.",
        choices={"iowa": "The usual one", "own": "My region's own"},
    )
    gives: Literal["fish/ha", "fish/acre", "kg/ha", "lb/acre"] = setting(
        "fish/ha",
        "It gives",
        "The unit of the equation's density. Its area is in the same hectares or acres.",
        choices={unit: unit for unit in ("fish/ha", "fish/acre", "kg/ha", "lb/acre")},
        when=_own,
    )
    coefficient: float | None = setting(
        None,
        "Coefficient",
        "The slope: what the catch rate is multiplied by.",
        above=0,
        empty="needed",
        when=_own,
    )
    intercept: float = setting(0.0, "Intercept", "The density at a catch rate of zero.", when=_own)
    rate_power: float = setting(
        1.0, "Power of catch rate", "1 for a straight line.", above=0, maximum=5, when=_own, group=_MORE
    )
    area_power: float = setting(
        0.0, "Power of area", "0 if area plays no part.", minimum=-3, maximum=3, when=_own, group=_MORE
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
    every_lake: bool = setting(
        False,
        "Use it for every lake",
        "Make this the usual equation for the species in this project.",
        when=_own,
    )


_EQUATION = ("equation", "gives", "coefficient", "intercept", "rate_power", "area_power", "log_sd")


def with_usual_equation(data: Snapshot, settings: Settings) -> Settings:
    """With the equation that was saved for every lake, if there is one and ``settings`` have none."""
    if _own(settings):
        return settings
    for lake, species in product(["", *data.lake_names()], [data.species or COMMON_CARP, ""]):
        saved = data.setting(stored_name("screening"), lake, species) or {}
        # What is saved with no species in view is for carp, as the figure then is.
        applies = species or data.species in (None, COMMON_CARP)
        if (
            applies
            and saved.get("every_lake")
            and saved.get("equation") == "own"
            and saved.get("coefficient")
        ):
            given = from_values(Settings, {name: saved[name] for name in _EQUATION if name in saved})
            return replace(settings, **{name: getattr(given, name) for name in _EQUATION})
    return settings
