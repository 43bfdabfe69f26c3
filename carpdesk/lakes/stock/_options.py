"""The settings that say where a stock's biomass and growth come from."""

from dataclasses import KW_ONLY, dataclass

from carpdesk.lakes.forecast.options import assumed_cv_setting, history_setting, resilience_setting
from carpdesk.lakes.observations.hauls import order_setting
from carpdesk.models.dynamics import MODELS, Model
from carpdesk.project.dates import FIRST_YEAR, LAST_YEAR
from carpdesk.project.units import DENSITY, PER_YEAR
from carpdesk.reports.growth_settings import k_setting, p_setting, r_setting
from carpdesk.reports.settings import BaseSettings, setting

CARP_R, CARP_R_SD = 0.268, 0.046
"""Common carp in Clear Lake, Iowa (Colvin et al. 2012)."""

BASES = {
    "auto": "Automatic",
    "forecast": "The forecast",
    "fit": "The model fit",
    "estimate": "Latest estimate",
    "given": "Typed values",
}
TYPED = "Your own values"


def _takes_rates(settings: "StockSettings") -> bool:
    return settings.basis not in ("forecast", "fit", "ec")


def _takes_biomass(settings: "StockSettings") -> bool:
    return settings.basis not in ("forecast", "fit", "estimate")


def _from_records(settings: "StockSettings") -> bool:
    return settings.basis != "given" and not (_takes_biomass(settings) and settings.b0 is not None)


def _may_forecast(settings: "StockSettings") -> bool:
    typed = (settings.r, settings.r_sd, settings.b0, settings.model)
    return settings.basis == "forecast" or (
        settings.basis == "auto" and all(value is None for value in typed)
    )


@dataclass(frozen=True)
class StockSettings(BaseSettings):
    basis: str = setting(
        "auto",
        "Based on",
        "Where the biomass and growth rate come from. Automatic uses the lake's forecast, unless you type in "
        "values of your own or the species has no growth class.",
        choices=BASES,
    )
    r: float | None = r_setting(
        "Typing one sets the forecast aside. Left empty on the other bases, common carp get "
        f"{CARP_R} from Clear Lake, Iowa.",
        when=_takes_rates,
    )
    b0: float | None = setting(
        None,
        "Starting biomass",
        "The biomass on 1 January of the first year. Leave it empty to use the lake's data.",
        DENSITY,
        above=0,
        maximum=100_000,
        empty="from data",
        when=_takes_biomass,
    )
    first_year: int | None = setting(
        None,
        "First year",
        "Removal starts on 1 January of this year. Left empty, it is the year after the lake's latest "
        "record, or the project's first year if that is later.",
        minimum=FIRST_YEAR,
        maximum=LAST_YEAR,
    )
    model: Model | None = setting(
        None,
        "Growth model",
        "Left automatic: the model chosen on the Model fit tab for a fit, and otherwise exponential.",
        choices=MODELS,
        group=TYPED,
        when=lambda s: s.basis not in ("forecast", "ec"),
    )
    k: float | None = k_setting(
        empty="", group=TYPED, when=lambda s: _takes_rates(s) and s.model not in (None, "exponential")
    )
    p: float | None = p_setting(
        empty="", group=TYPED, when=lambda s: _takes_rates(s) and s.model == "pella-tomlinson"
    )
    r_sd: float | None = setting(
        None,
        "SD of r",
        f"How uncertain the growth rate is. Left empty: {CARP_R_SD} for the published rate, 0 for one"
        " typed in.",
        PER_YEAR,
        minimum=0,
        maximum=1,
        group=TYPED,
        when=_takes_rates,
    )
    b0_sd: float = setting(
        0.0,
        "SD of starting biomass",
        "How uncertain the typed biomass is.",
        DENSITY,
        minimum=0,
        maximum=100_000,
        group=TYPED,
        when=lambda s: s.b0 is not None and _takes_biomass(s),
    )
    assumed_cv: float = assumed_cv_setting(group=TYPED, when=lambda s: _from_records(s) and s.basis != "fit")
    _: KW_ONLY
    history: str | None = history_setting(None, empty="as for the forecast", when=_may_forecast)
    resilience: str | None = resilience_setting(empty="as for the forecast", when=_may_forecast)
    harvest_order: str | None = order_setting(group=TYPED, when=_from_records)
