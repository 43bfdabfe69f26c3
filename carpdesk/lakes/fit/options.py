"""The settings that say what is fitted, and to which data."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from carpdesk.lakes.observations.hauls import order_setting
from carpdesk.models.dynamics import MODELS, Model, Timing
from carpdesk.models.fitting.inputs import Choice, Prior
from carpdesk.project.dates import FIRST_YEAR, LAST_YEAR
from carpdesk.project.units import DENSITY, PER_YEAR
from carpdesk.reports.settings import BaseSettings, seed_setting, setting

TIMINGS: dict[Timing, str] = {"pulsed": "Pulsed", "continuous": "Continuous", "annual": "Annual (textbook)"}


def _has_k(settings: Any) -> bool:
    return getattr(settings, "model", None) != "exponential"


@dataclass(frozen=True)
class DataSettings(BaseSettings):
    """What a fit of one model and a comparison of all four have in common."""

    timing: Timing = setting(
        "pulsed",
        "Harvest timing",
        "Pulsed takes each haul on its date. Continuous spreads each year's catch evenly through the year. "
        "Annual is the yearly difference equation of the textbooks.",
        choices=TIMINGS,
    )
    b0: Literal["free", "k"] = setting(
        "free",
        "Starting biomass",
        "Estimate the biomass at the start, or set it equal to K if the stock was unfished until then.",
        choices={"free": "Estimated", "k": "Equal to K"},
        when=_has_k,
    )
    use: Literal["both", "biomass", "index"] = setting(
        "both",
        "Fit to",
        "Which observations the model is fitted to.",
        choices={"both": "Biomass and CPUE", "biomass": "Biomass only", "index": "CPUE only"},
    )
    start_year: int | None = setting(
        None,
        "First year",
        "The model starts on 1 January of this year. Harvest and observations before it are not used.",
        minimum=FIRST_YEAR,
        maximum=LAST_YEAR,
        group="Data",
        empty="first survey",
    )
    leave_out: tuple[str, ...] = setting(
        (),
        "Also leave out",
        'Observations to leave out, with commas between: a year or date ("2008"), a kind or series '
        '("index"), or both ("biomass 2008").',
        group="Data",
        empty="nothing",
    )
    cpue_error: Literal["stated", "extra"] = setting(
        "stated",
        "CPUE error",
        "Take each CPUE value's CV as its whole error, or estimate extra scatter from year to year as well.",
        choices={"stated": "The stated CV", "extra": "CV plus extra scatter"},
        group="Data",
        when=lambda s: s.use != "biomass",
    )
    _: KW_ONLY
    harvest_order: str | None = order_setting(group="Data", when=lambda s: s.timing == "pulsed")

    def choice(self, model: Model, r_prior: Prior | None = None, k_prior: Prior | None = None) -> Choice:
        """The choice for one model, without the settings that need a K where it has none."""
        has_k = model != "exponential"
        return Choice(
            model,
            self.timing,
            has_k and self.b0 == "k",
            r_prior,
            k_prior if has_k else None,
            self.cpue_error == "extra",
        )


@dataclass(frozen=True)
class _ModelFirst(BaseSettings):
    """A base class only so that the model heads the form."""

    model: Model = setting(
        "exponential",
        "Model",
        "Exponential growth needs the fewest years of data. The others slow near a carrying capacity, K.",
        choices=MODELS,
    )


_CV_HELP = "How unsure that value is: its standard error over the value."


@dataclass(frozen=True)
class Settings(DataSettings, _ModelFirst):
    """The settings of ``fit``."""

    r_prior: float | None = setting(
        None,
        "Prior for r",
        "A growth rate known from elsewhere, which the fit weighs against the data.",
        PER_YEAR,
        minimum=0.001,
        maximum=3,
        group="Priors",
        empty="none",
    )
    r_prior_cv: float = setting(
        0.3,
        "CV of the prior for r",
        _CV_HELP,
        minimum=0.001,
        maximum=10,
        group="Priors",
        when=lambda s: s.r_prior is not None,
    )
    k_prior: float | None = setting(
        None,
        "Prior for K",
        "A carrying capacity known from elsewhere, such as the lake's biomass before any removal.",
        DENSITY,
        minimum=0.001,
        maximum=1e9,
        group="Priors",
        when=_has_k,
        empty="none",
    )
    k_prior_cv: float = setting(
        0.3,
        "CV of the prior for K",
        _CV_HELP,
        minimum=0.001,
        maximum=10,
        group="Priors",
        when=lambda s: _has_k(s) and s.k_prior is not None,
    )
    peels: int = setting(
        5,
        "Years to drop",
        "The stability check refits without the last year, the last two, and so on up to this many.",
        minimum=1,
        maximum=20,
        group="Checks",
    )
    seed: int = seed_setting(group="Checks")

    @property
    def chosen(self) -> Choice:
        return self.choice(
            self.model,
            None if self.r_prior is None else Prior.from_cv(self.r_prior, self.r_prior_cv),
            None if self.k_prior is None else Prior.from_cv(self.k_prior, self.k_prior_cv),
        )
