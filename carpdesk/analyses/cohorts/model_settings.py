"""The settings that the cohort analyses share."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from carpdesk.analyses.cohorts import _bird_settings as bird
from carpdesk.analyses.cohorts._added_settings import BREEDING as _BREEDING
from carpdesk.analyses.cohorts._added_settings import AddedSettings
from carpdesk.errors import UserError
from carpdesk.models.cohort.parameters import LIMITS, MALHEUR, MOST_AGES, Controls, Lake
from carpdesk.project.units import AREA, DENSITY, LENGTH, PER_YEAR, PLAIN, YEARS, Quantity, amount
from carpdesk.reports.settings import LARGEST_SEED, BaseSettings, seed_setting, setting, specs

_GROWTH, _WEIGHT = "Growth", "Length and weight"
_MORTALITY = "Natural mortality"
_LAKE, _SIMULATION = "Lake, ages and years", "Random draws"
_PER_DENSITY = Quantity("ha/kg", "ha/kg")
_PRESET = Lake()

# Label, help, unit and group of each uncertain parameter.
_UNCERTAIN = {
    "linf": ("Asymptotic length, L∞", "The mean length of very old fish.", LENGTH, _GROWTH),
    "k": ("Growth coefficient, k", "How fast length approaches L∞.", PER_YEAR, _GROWTH),
    "t0": ("Age at zero length, t₀", "Where the growth curve meets the age axis.", YEARS, _GROWTH),
    "a": (
        "Weight constant, a",
        "Weight (g) = 10^−a × length (mm)^b: the log-log intercept, without its minus sign.",
        PLAIN,
        _WEIGHT,
    ),
    "b": ("Weight exponent, b", "The slope of log weight on log length; about 3.", PLAIN, _WEIGHT),
    "alpha": (
        "Recruits per spawner, α",
        "Age-1 fish from each mature fish in an empty lake.",
        PLAIN,
        _BREEDING,
    ),
    "beta": (
        "Spawner crowding, β",
        "Recruitment peaks at 1/β mature fish per hectare.",
        Quantity("ha/fish", "ha/fish"),
        _BREEDING,
    ),
    "lm50": ("Length at 50% mature", "The length at which half of the fish spawn.", LENGTH, _BREEDING),
    "lm95": ("Length at 95% mature", "The length at which 95% of the fish spawn.", LENGTH, _BREEDING),
}
_MEASURED = ("linf", "k", "t0", "a", "b")


def _random(settings: "ModelSettings") -> bool:
    return settings.draws != "mean"


def _is_solved(settings: "ModelSettings", name: str) -> bool:
    """Whether α or β is left to follow the lake's r or K."""
    rests = settings.use_lake and settings.recruitment != "typed"
    follows = {"beta": rests, "alpha": rests and settings.recruitment == "lake"}.get(name, False)
    return follows and (getattr(settings, name), getattr(settings, f"{name}_sd")) == MALHEUR[name]


def _parameter(name: str, value: float, label: str, help: str, *, is_sd: bool = False, **more: Any) -> Any:
    """A parameter that a lake's data can supply stays empty until the user overrules them."""
    _, _, quantity, group = _UNCERTAIN[name]
    more["when"] = lambda s: (_random(s) or not is_sd) and not _is_solved(s, name)
    if name in _MEASURED:
        help += f" Left empty, it is this lake's if its data are used, or else {amount(value, quantity, 4)}."
        return setting(None, label, help, quantity, group=group, **more)
    return setting(value, label, help, quantity, group=group, **more)


def _mean(name: str) -> Any:
    low, high = LIMITS[name]
    return _parameter(name, MALHEUR[name].mean, *_UNCERTAIN[name][:2], above=low, maximum=high)


def _sd(name: str) -> Any:
    label = _UNCERTAIN[name][0]
    short = label.rpartition(", ")[2] if ", " in label else label.lower()
    help = "How uncertain the value above is, as a standard deviation; 0 holds it fixed."
    low, high = LIMITS[name]
    return _parameter(
        name, MALHEUR[name].sd, f"SD of {short}", help, minimum=0, is_sd=True, maximum=high - low
    )


def _rate(label: str, help: str) -> Any:
    return setting(0.0, label, help, minimum=0, maximum=1, percent=True, slider=(0, 1))


def birds_setting() -> Any:
    help = "Pelicans, cormorants and terns during control, as a multiple of their usual numbers."
    return setting(1.0, "Birds, times usual", help, minimum=0, maximum=100)


@dataclass(frozen=True)
class MixSettings(BaseSettings):
    """One mix of controls."""

    commercial: float = _rate("Commercial harvest", "The share of adults (age 3 and up) removed each year.")
    trapping: float = _rate("Juvenile trapping", "The share of juveniles (ages 1 and 2) removed each year.")
    electroshock: float = _rate(
        "Embryo electroshocking", "The share of each year's recruits that never hatch."
    )
    birds: float = birds_setting()

    @property
    def mix(self) -> Controls:
        return Controls(self.commercial, self.trapping, self.electroshock, self.birds)


@dataclass(frozen=True)
class GoalSettings(BaseSettings):
    """What counts as success."""

    threshold: float = setting(
        50.0,
        "Threshold",
        "Control succeeds if biomass ends under this.",
        DENSITY,
        above=0,
        maximum=100_000,
        when=lambda s: not s.same_target,
    )
    _: KW_ONLY
    same_target: bool = setting(
        False, "Aim for this lake's target", "Take the threshold from the target set on the Quota tab."
    )


@dataclass(frozen=True)
class ModelSettings(AddedSettings):
    """The lake and its fish. Left alone, these are Malheur Lake's."""

    years: int = setting(30, "Years of control", "How long the controls last.", minimum=1, maximum=200)
    use_lake: bool = setting(
        False,
        "Use this lake's data",
        "Start from the forecast of the lake in view, scale recruitment to it, and take the lake's growth, "
        "length–weight and area in place of Malheur Lake's.",
    )
    lake_biomass: bool = setting(
        False,
        "Start from this lake's biomass",
        "Begin control at the lake's current biomass, and take nothing else from it.",
        when=lambda s: s.lake_biomass or not s.use_lake,
    )
    b0: float | None = setting(
        None,
        "Starting biomass",
        "The biomass when control begins. Left empty, it is this lake's if its data are used, or else "
        "whatever the modelled stock grows to.",
        DENSITY,
        above=0,
        maximum=100_000,
        when=lambda s: not s.lake_biomass,
    )
    b0_sd: float = setting(
        0.0,
        "SD of starting biomass",
        "How uncertain the starting biomass is; 0 holds it fixed.",
        DENSITY,
        minimum=0,
        maximum=100_000,
        when=lambda s: not s.lake_biomass and s.b0 is not None and _random(s),
    )
    draws: Literal["published", "plausible", "mean"] = setting(
        "published",
        "Uncertainty",
        "As published keeps impossible draws, such as negative recruitment. Plausible draws them again. "
        "Mean values makes one run, with no uncertainty. A stock scaled to K never keeps impossible draws.",
        choices={"published": "As published", "plausible": "Plausible draws", "mean": "Mean values only"},
    )

    area_ha: float | None = setting(
        None,
        "Lake area",
        f"Left empty, it is this lake's if its data are used, or else {amount(_PRESET.area_ha, AREA)}.",
        AREA,
        minimum=0.01,
        maximum=1e8,
        group=_LAKE,
    )
    ages: int = setting(
        _PRESET.ages, "Oldest age", "Fish die after this age.", minimum=4, maximum=MOST_AGES, group=_LAKE
    )
    harvest_age: int = setting(
        _PRESET.harvest_age,
        "First age harvested",
        "Commercial gear takes fish from this age on; traps take the younger ones.",
        minimum=2,
        maximum=MOST_AGES,
        group=_LAKE,
    )
    years_before: int = setting(
        _PRESET.years_before,
        "Years before control",
        "The years in which the stock grows from its first fish, untouched.",
        minimum=0,
        maximum=300,
        group=_LAKE,
    )
    founders: float | None = setting(
        None,
        "First fish",
        "The age-1 fish that enter the empty lake. Left empty, they are as dense as 500 in Malheur Lake.",
        above=0,
        maximum=1e9,
        group=_LAKE,
    )

    linf: float | None = _mean("linf")
    linf_sd: float | None = _sd("linf")
    k: float | None = _mean("k")
    k_sd: float | None = _sd("k")
    t0: float | None = _mean("t0")
    t0_sd: float | None = _sd("t0")
    a: float | None = _mean("a")
    a_sd: float | None = _sd("a")
    b: float | None = _mean("b")
    b_sd: float | None = _sd("b")
    alpha: float = _mean("alpha")
    alpha_sd: float = _sd("alpha")
    beta: float = _mean("beta")
    beta_sd: float = _sd("beta")
    lm50: float = _mean("lm50")
    lm50_sd: float = _sd("lm50")
    lm95: float = _mean("lm95")
    lm95_sd: float = _sd("lm95")

    mortality: float = setting(
        _PRESET.mortality,
        "Mortality at L∞",
        "The instantaneous death rate of the largest fish in an empty lake.",
        PER_YEAR,
        minimum=0,
        maximum=5,
        group=_MORTALITY,
    )
    mortality_exponent: float = setting(
        _PRESET.mortality_exponent,
        "Size exponent",
        "The death rate is multiplied by L∞ ÷ length to this power, so small fish die sooner.",
        minimum=0,
        maximum=5,
        group=_MORTALITY,
    )
    crowding: float = setting(
        _PRESET.crowding,
        "Crowding",
        "What each kg/ha of biomass adds to the death rate of every age.",
        _PER_DENSITY,
        minimum=1e-8,
        maximum=1,
        group=_MORTALITY,
    )

    pelican_count: float | None = bird.count("pelican", "American White Pelicans")
    pelican_days: float = bird.days("pelican")
    cormorant_count: float | None = bird.count("cormorant", "Double-crested Cormorants")
    cormorant_days: float = bird.days("cormorant")
    tern_count: float | None = bird.count("tern", "Caspian Terns")
    tern_days: float = bird.days("tern")
    pelican_mass_g: float = bird.mass("pelican")
    pelican_coefficient: float = bird.coefficient("pelican")
    pelican_exponent: float = bird.exponent("pelican")
    cormorant_mass_g: float = bird.mass("cormorant")
    cormorant_coefficient: float = bird.coefficient("cormorant")
    cormorant_exponent: float = bird.exponent("cormorant")
    tern_mass_g: float = bird.mass("tern")
    tern_coefficient: float = bird.coefficient("tern")
    tern_exponent: float = bird.exponent("tern")
    assimilation: float = setting(
        _PRESET.assimilation,
        "Energy absorbed",
        "The share of the energy in its food that a bird can use.",
        minimum=0.01,
        maximum=1,
        percent=True,
        group=bird.DIET,
    )
    energy_kj_g: float = setting(
        _PRESET.energy_kj_g,
        "Energy in carp",
        "Per gram of live weight.",
        Quantity("kJ/g", "kJ/g"),
        minimum=0.1,
        maximum=40,
        group=bird.DIET,
    )
    diet_slope: float = setting(
        _PRESET.diet_slope,
        "Diet shift",
        "Carp's share of the birds' food is this times the kg/ha of ages 1–3, up to all of it.",
        _PER_DENSITY,
        minimum=0,
        maximum=1,
        group=bird.DIET,
    )
    pelican_young_share: float = setting(
        _PRESET.pelican_young_share,
        "Pelicans' carp aged 1–3",
        "The rest are older fish. Terns and cormorants take only age 1.",
        minimum=0,
        maximum=1,
        percent=True,
        group=bird.DIET,
    )

    runs: int = setting(
        10_000,
        "Number of draws",
        "Every mix is run on the same draws. More draws give steadier results.",
        minimum=10,
        maximum=100_000,
        group=_SIMULATION,
        when=_random,
    )
    seed: int = seed_setting(maximum=LARGEST_SEED, group=_SIMULATION, when=_random)

    def check(self) -> None:
        if self.lm95 <= self.lm50:
            raise UserError(
                f"Length at 95% mature (lm95) must be above the length at 50% mature, "
                f"{amount(self.lm50, LENGTH, 4)}, not {amount(self.lm95, LENGTH, 4)}.",
                settings=["lm95"],
            )
        if self.harvest_age > self.ages:
            raise UserError(
                f"First age harvested (harvest_age) must be at most the oldest age, {self.ages}, "
                f"not {self.harvest_age}.",
                settings=["harvest_age"],
            )


def malheur_values() -> dict[str, Any]:
    """The settings that describe the lake and its fish, as they stand for Malheur Lake."""
    of_the_question = ("years", "draws", "runs", "seed", "barrier", "barrier_year")
    return {name: spec.default for name, spec in specs(ModelSettings).items() if name not in of_the_question}
