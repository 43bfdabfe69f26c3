"""What a biologist sets for a quota of hauls."""

from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

from carpdesk.lakes.plans import options
from carpdesk.lakes.records.haul_counts import SEINE, gear_key
from carpdesk.models.plans.hauls import Luck
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MASS, MONEY, PRICE
from carpdesk.reports.settings import BaseSettings, setting, specs

MOST_ON_RECORD = 20
"""Hauls in a year, in the 369 lake-years of Iowa's log."""
FORMS = {"hauls": "Hauls and a floor", "weight": "Weight alone"}
_MOST_HAULS = 500
_GEAR, _LUCK, _STOCK = "Gear", "Luck of the hauls", "The stock"
_USUAL = Luck()


def _as_for_weight(name: str, **changes: Any) -> Any:
    """A setting of the quota by weight. The two quotas keep one saved value of it."""
    spec = replace(specs(options.Settings)[name], when=None, **changes)
    return field(default=spec.default, metadata={"spec": spec})


def _gears(data: Snapshot) -> dict[str, str]:
    logged = {gear_key(gear): gear for gear in data.rows("harvest")["gear"].unique()}
    usual = {gear_key(gear): gear for gear in ("box net", "electrofishing", "gill net", "trap net")}
    return {gear: gear for key, gear in (usual | logged).items() if key != SEINE}


def most_hauls_setting(**options: Any) -> int:
    help = f"No plan asks for more. Iowa's log has no year with over {MOST_ON_RECORD}."
    return setting(MOST_ON_RECORD, "Most hauls a year", help, minimum=1, maximum=_MOST_HAULS, **options)


def hauled_price_setting(**options: Any) -> float:
    help = "Paid on the catch, as well as for the hauls."
    return setting(0.0, "Cost by weight", help, PRICE, minimum=0, maximum=1e4, **options)


def haul_price_setting(**options: Any) -> float:
    help = "What one haul costs the agency. The default is a guess: Iowa's mean haul of carp at $0.40/lb."
    return setting(3000.0, "Cost of a haul", help, MONEY, minimum=0, maximum=1e9, **options)


@dataclass(frozen=True)
class HaulSettings(BaseSettings):
    _: KW_ONLY
    target: float = _as_for_weight("target")
    years: int = _as_for_weight("years")
    confidence: float | None = _as_for_weight(
        "confidence", help="How sure you want to be of reaching the target.", empty="an even chance"
    )
    hauls: int | None = setting(
        None,
        "Hauls a year",
        "Type a number, or point at the plot, to see its odds. Left empty, it is the fewest that give the"
        " chance.",
        minimum=0,
        maximum=_MOST_HAULS,
        empty="as needed",
    )
    first_year: int | None = _as_for_weight("first_year")
    gear: str | None = setting(
        None,
        "Gear",
        "The plan is in sets of this gear, and learns from the lake's harvest rows that name it.",
        options=_gears,
        empty="large seine",
        group=_GEAR,
    )
    usual_catch_kg: float | None = setting(
        None,
        "Average catch of one set",
        "At today's stock, empty sets included. It stands in for Iowa's seines, and the lake's log corrects"
        " it.",
        MASS,
        above=0,
        maximum=1e7,
        empty="from the log",
        group=_GEAR,
    )
    most_hauls: int = most_hauls_setting(group=_GEAR)
    rows_are: str | None = setting(
        None,
        "Harvest rows are",
        "Asked only where the rows are too heavy for single hauls. A total says nothing of one haul unless"
        " its row gives their number.",
        choices={"hauls": "Single hauls", "totals": "Totals of several"},
        empty="as marked",
        group=_GEAR,
    )
    history: str | None = _as_for_weight("history", group=_STOCK)
    resilience: str | None = _as_for_weight("resilience", group=_STOCK)
    harvest_order: str | None = _as_for_weight("harvest_order", group=_STOCK)
    assumed_cv: float = _as_for_weight("assumed_cv", group=_STOCK)
    spring_share: float = _as_for_weight("spring_share", label="Share of hauls in spring")
    spring_time: float = _as_for_weight("spring_time")
    fall_time: float = _as_for_weight("fall_time")
    haul_prior: float | None = setting(
        None,
        "Share that a haul takes",
        "Before the lake's hauls are seen. Left empty, it is 4% on 300 ha, and less on a larger lake.",
        above=0,
        maximum=0.9,
        percent=True,
        empty="by the area",
        group=_LUCK,
    )
    haul_prior_sd: float = setting(
        0.8,
        "Log-SD of that",
        "How unsure it is. It serves a typed catch too.",
        above=0,
        maximum=3,
        group=_LUCK,
    )
    haul_shape: float = setting(
        _USUAL.shape,
        "Evenness of hauls, k",
        "The gamma shape: higher is more alike.",
        minimum=0.05,
        maximum=100,
        group=_LUCK,
    )
    year_sd: float = setting(
        _USUAL.year_sd,
        "Good and bad years, ω",
        "The log-SD of a year's hauls.",
        minimum=0,
        maximum=3,
        group=_LUCK,
    )
    most_in_a_season: float = setting(
        _USUAL.most_in_a_season,
        "Most taken in a season",
        "Winter seines led by radio tags have taken 94% of a stock.",
        minimum=0.01,
        maximum=0.99,
        percent=True,
        group=_LUCK,
    )
    price_per_haul: float = haul_price_setting(group="Costs")
    price_per_kg_hauled: float = hauled_price_setting(group="Costs")
    price_per_survey: float = _as_for_weight("price_per_survey")
    agency: str = _as_for_weight("agency")
    units: str | None = _as_for_weight("units", help="Floors are rounded down.")
    mean_weight_kg: float | None = _as_for_weight("mean_weight_kg")
    runs: int = _as_for_weight("runs")
    seed: int = _as_for_weight("seed")

    @property
    def luck(self) -> Luck:
        return Luck(self.haul_shape, self.year_sd, self.most_in_a_season)

    def cost(self, hauls: int, landed_kg: float) -> float:
        """At the planning prices."""
        return hauls * self.price_per_haul + landed_kg * self.price_per_kg_hauled

    @property
    def is_seine(self) -> bool:
        return gear_key(self.gear or "") == SEINE

    @property
    def noun(self) -> str:
        """What one use of the gear is called."""
        return "haul" if self.is_seine else f"{self.gear} set"

    @property
    def for_the_stock(self) -> options.Settings:
        """Those that a quota by weight has too."""
        shared = {name: getattr(self, name) for name in specs(options.Settings) if hasattr(self, name)}
        return options.Settings(**shared, basis="forecast", underharvest=0.0)
