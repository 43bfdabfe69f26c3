"""The two questions that a forecast asks, and the priors behind them."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from carpdesk.errors import UserError
from carpdesk.findings import Step
from carpdesk.lakes.observations.hauls import order_setting
from carpdesk.models.stock_model import RESILIENCE, LogNormal, Priors
from carpdesk.project.dates import FIRST_YEAR, LAST_YEAR
from carpdesk.project.hints import hint
from carpdesk.project.names import is_common_carp
from carpdesk.project.units import DENSITY, PER_YEAR, YEARS
from carpdesk.reports.settings import LARGEST_SEED, BaseSettings, seed_setting, setting

CLASSES = {"very-low": "Very low", "low": "Low", "medium": "Medium", "high": "High"}
_CARP, _PRIORS, _DATA = Priors(), "Priors", "Records and random draws"


class NoGrowthRate(UserError):
    """The species has no built-in rate, and neither a growth class nor a rate was given."""

    @classmethod
    def of(cls, species: str | None, otherwise: str = "") -> "NoGrowthRate":
        return cls(
            f"There is no growth rate for {species or 'this stock'}: the built-in one is for"
            ' common carp only. Choose a "Growth'
            f' class"{hint("--set resilience=very-low, low, medium or high")}, which FishBase'
            " gives as the species' resilience. Long-lived fish that mature late, such as"
            f" buffalo, are low. {otherwise}".rstrip(),
            steps=[
                Step(f"Growth class: {CLASSES[name].lower()}", settings={"resilience": name})
                for name in ("low", "medium", "very-low", "high")
            ],
            settings=["resilience", "r"] if otherwise else ["resilience"],
        )


def history_setting(default: str | None, **options: Any) -> Any:
    return setting(
        default,
        "Lake's history",
        "An established stock had settled near what the lake can hold before its records began. A recovering "
        "one is still on its way up, after an invasion, a renovation or a winterkill.",
        choices={"established": "Established", "recovering": "Recovering"},
        **options,
    )


def resilience_setting(**options: Any) -> str | None:
    return setting(
        None,
        "Growth class",
        "For species other than common carp: how fast the stock can grow back, as FishBase's resilience. The "
        "range of r is 0.015–0.1 for very low, 0.05–0.5 for low, 0.2–0.8 for medium and 0.6–1.5 for high.",
        choices=CLASSES,
        **{"empty": "none (carp need none)", **options},
    )


def assumed_cv_setting(**options: Any) -> float:
    help = "The uncertainty assumed for a biomass estimate that has neither an SD nor limits."
    return setting(0.3, "CV of a bare estimate", help, minimum=0, maximum=2, percent=True, **options)


def _spread_setting(default: Any, of: str, **options: Any) -> Any:
    help = "How unsure that is, as the SD of its logarithm: 0.5 is a factor of 2.7 either way, at 95%."
    return setting(default, f"Log-SD of {of}", help, minimum=0.01, maximum=3, group=_PRIORS, **options)


def _established(settings: "ModelSettings") -> bool:
    return settings.history == "established"


@dataclass(frozen=True)
class ModelSettings(BaseSettings):
    """All that the stock model needs, besides the records."""

    history: str = history_setting("established")
    resilience: str | None = resilience_setting()
    r_prior: float | None = setting(
        None,
        "Growth rate, r",
        f"The median before this lake's records are seen. Left empty, it is {_CARP.r.median} for common "
        "carp, and the middle of the growth class for other species.",
        PER_YEAR,
        minimum=0.001,
        maximum=3,
        group=_PRIORS,
    )
    r_prior_sd: float | None = _spread_setting(None, "r")
    k_prior: float = setting(
        _CARP.k.median,
        "Carrying capacity, K",
        "The biomass that a lake of this kind settles at with no harvest.",
        DENSITY,
        minimum=0.001,
        maximum=1e6,
        group=_PRIORS,
    )
    k_prior_sd: float = _spread_setting(_CARP.k.log_sd, "K")
    sigma_prior: float = setting(
        _CARP.sigma.median,
        "Good and bad years, σ",
        "How far a year's luck moves the biomass: 0.3 is about 30%.",
        minimum=0.001,
        maximum=2,
        group=_PRIORS,
    )
    sigma_prior_sd: float = _spread_setting(_CARP.sigma.log_sd, "σ")
    tau_prior: float = setting(
        _CARP.tau.median,
        "Extra survey error, τ",
        "The error of a biomass estimate beyond what its limits say: 0.25 is about 25%.",
        minimum=0.001,
        maximum=2,
        group=_PRIORS,
    )
    tau_prior_sd: float = _spread_setting(_CARP.tau.log_sd, "τ")
    start_prior: float = setting(
        _CARP.start.median,
        "Start, as a share of K",
        "Where an established stock stood when the model starts.",
        minimum=0.01,
        maximum=3,
        group=_PRIORS,
        when=_established,
    )
    start_prior_sd: float = _spread_setting(_CARP.start.log_sd, "the start", when=_established)
    years_before: int = setting(
        _CARP.years_before,
        "Start before first survey",
        "The model starts this long before the first survey's year, and counts the hauls from then on.",
        YEARS,
        minimum=0,
        maximum=100,
        group=_PRIORS,
        when=_established,
    )
    harvest_order: str | None = order_setting(group=_DATA)
    assumed_cv: float = assumed_cv_setting(group=_DATA)
    seed: int = seed_setting(maximum=LARGEST_SEED, group=_DATA)
    _: KW_ONLY
    cpue_tau_prior: float = setting(
        _CARP.cpue_tau.median,
        "Extra CPUE error, τ",
        "The error of a catch rate beyond its CV: 0.5 is a factor of about 1.6.",
        minimum=0.001,
        maximum=2,
        group=_PRIORS,
    )
    cpue_tau_prior_sd: float = _spread_setting(_CARP.cpue_tau.log_sd, "CPUE's τ")

    def growth_prior(self, species: str | None) -> tuple[LogNormal, str] | None:
        """The prior for r, and where it is from; None for a species that has no growth class."""
        if is_common_carp(species or ""):
            usual, origin = _CARP.r, "common carp's usual growth"
        elif self.resilience is not None:
            usual, origin = RESILIENCE[self.resilience], f"{CLASSES[self.resilience].lower()} resilience"
        elif self.r_prior is not None:
            usual, origin = _CARP.r, ""
        else:
            return None
        prior = LogNormal(self.r_prior or usual.median, self.r_prior_sd or usual.log_sd)
        return prior, origin if self.r_prior is None else "your own prior for growth"

    def priors(self, species: str | None) -> Priors:
        growth = self.growth_prior(species)
        if growth is None:
            raise NoGrowthRate.of(species)
        return Priors(
            growth[0],
            LogNormal(self.k_prior, self.k_prior_sd),
            LogNormal(self.sigma_prior, self.sigma_prior_sd),
            LogNormal(self.tau_prior, self.tau_prior_sd),
            LogNormal(self.start_prior, self.start_prior_sd),
            self.history == "recovering",
            self.years_before,
            LogNormal(self.cpue_tau_prior, self.cpue_tau_prior_sd),
        )


@dataclass(frozen=True)
class _YearFirst(BaseSettings):
    """A base class only so that the year heads the form."""

    first_year: int | None = setting(
        None,
        "Forecast for 1 January",
        "The first year of a contract. Left empty, it is the year after the lake's latest "
        "record, or the project's first year if that is later.",
        minimum=FIRST_YEAR,
        maximum=LAST_YEAR,
    )


@dataclass(frozen=True)
class Settings(ModelSettings, _YearFirst):
    """The settings of ``forecast``. Those that the quota has too are saved once, for both."""
