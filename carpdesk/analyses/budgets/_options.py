"""What a manager sets for a budget."""

from dataclasses import KW_ONLY, dataclass

from carpdesk.errors import UserError
from carpdesk.lakes.plans import options
from carpdesk.lakes.plans.haul_options import haul_price_setting, hauled_price_setting, most_hauls_setting
from carpdesk.lakes.stock import StockSettings
from carpdesk.project.dates import FIRST_YEAR, LAST_YEAR
from carpdesk.project.units import DENSITY, MONEY, YEARS
from carpdesk.reports.settings import LARGEST_SEED, BaseSettings, seed_setting, setting, specs


@dataclass(frozen=True)
class LakeChoice(BaseSettings):
    lake: str | None = setting(
        None,
        "Lake",
        "As the project names it.",
        empty="choose one",
        options=lambda data: {name: name for name in data.separate_lakes()},
    )
    place: str = setting(
        "weigh",
        "In the split",
        "A lake that is fixed in gets its hauls before the rest is split.",
        choices={"weigh": "Only if it is worth it", "in": "Fixed in", "out": "Left out"},
    )
    priority: float = setting(
        1.0,
        "Priority",
        "With 2, each of its acres counts as two.",
        above=0,
        maximum=1000,
        when=lambda s: s.place == "weigh",
    )
    hauls: int | None = setting(
        None,
        "Hauls a year",
        "Left empty, those of its own quota.",
        minimum=1,
        maximum=500,
        empty="its quota's",
        when=lambda s: s.place == "in",
    )

    def check(self) -> None:
        if not self.lake:
            raise UserError("Name the lake (lake).")


@dataclass(frozen=True)
class Settings(BaseSettings):
    _: KW_ONLY
    budget: float | None = setting(
        None,
        "Budget a year",
        "No year is to cost more. Left empty, it is what every lake's own quota would cost.",
        MONEY,
        minimum=0,
        maximum=1e9,
        empty="the cost of all quotas",
    )
    price_per_haul: float = haul_price_setting()
    price_per_kg: float = hauled_price_setting()
    price_per_survey: float = setting(
        specs(options.Settings)["price_per_survey"].default,
        "Cost of a survey",
        "Paid in the first year, for a lake that must be surveyed before it is fished. The default is a"
        " guess.",
        MONEY,
        minimum=0,
        maximum=1e9,
    )
    years: int = setting(
        3,
        "Years",
        "The lakes are judged at the end of the last.",
        YEARS,
        minimum=1,
        maximum=options.LONGEST_CONTRACT,
    )
    first_year: int | None = setting(
        None,
        "First year",
        "Left empty, it is the project's, or else the year after the latest record.",
        minimum=FIRST_YEAR,
        maximum=LAST_YEAR,
    )
    lakes: tuple[LakeChoice, ...] = setting(
        (), "Priorities", "Give a lake more weight, fix it in, or leave it out."
    )
    target: float | None = setting(
        None,
        "Target biomass",
        "One target for every lake.",
        DENSITY,
        above=0,
        maximum=100_000,
        empty="each lake's own",
        group="More",
    )
    most_hauls: int = most_hauls_setting(group="More")
    resilience: str | None = setting(
        None,
        "Growth class",
        "For a species other than common carp, where a lake has none of its own.",
        choices=specs(StockSettings)["resilience"].choices,
        empty="not chosen",
        group="More",
    )
    seed: int = seed_setting(maximum=LARGEST_SEED, group="More")
