"""Strategies and methods in words."""

import math

from carpdesk.analyses.scenarios._lake import Lake
from carpdesk.analyses.scenarios._options import LakeSettings, StrategySettings
from carpdesk.findings import Finding
from carpdesk.models.dynamics import grow
from carpdesk.models.scenarios import Runs, meets
from carpdesk.project.phrases import counted
from carpdesk.project.units import DENSITY, amount, number
from carpdesk.reports import citations
from carpdesk.reports.chances import chance_in_words
from carpdesk.reports.report import Method

_YEARS_LEFT_ALONE = 5
_BEYOND_ANY_LAKE_KG_HA = 5000

SIMULATION = Method(
    "Scenarios",
    "Biomass follows the growth model between pulses, and each pulse takes a share, F, of the biomass "
    "standing that day. A big removal is made in any spring, after the waiting years, that finds the "
    "nuisance level or more; supplemental harvest begins the spring after the first one. A strategy succeeds "
    "if biomass, averaged over the whole horizon, is at most the target.",
    (citations.PULSED_HARVEST,),
)
UNDERHARVEST = Method(
    "Underharvest",
    "Every pulse, big removals included, misses its target by a share drawn afresh, uniformly between none "
    "and the level given. A shortfall is not made up later.",
    (citations.PULSED_HARVEST,),
)
FUTURES = Method(
    "Futures",
    "Each future takes its growth rate, carrying capacity and starting biomass from the lake's forecast, and "
    "has its own good and bad years: before each spring, biomass is multiplied by exp(σ·z), with z standard "
    "normal. Each harvest aims at a share of the true biomass; error in later surveys is not included.",
)


def methods(lake: Lake[LakeSettings], *, short: bool) -> tuple[Method, ...]:
    """Those behind a strategy's runs, whose harvests may fall ``short``."""
    return (SIMULATION, *[UNDERHARVEST] * short, *[FUTURES] * lake.has_futures)


def percent(share: float) -> str:
    return f"{number(100 * share)}%"


def chance(share: float) -> str:
    """A share of runs. It is all or none only if every run agrees."""
    return f"{share:.0%}" if share in (0, 1) else chance_in_words(share)


def in_brief(chosen: StrategySettings) -> str:
    """For a legend or a title."""
    if chosen.rule == "commercial":
        return f"Spring {percent(chosen.f_spring)}, fall {percent(chosen.f_fall)}"
    nuisance = amount(chosen.b_nuisance, DENSITY)
    return f"Cut {_cut(chosen, bare=True)} at {nuisance}, then {percent(chosen.f_supplemental)}"


def in_full(chosen: StrategySettings) -> str:
    """For a sentence: "taking 22% of the stock each spring and 3% each fall"."""
    events = f" (with {counted(len(chosen.events), 'one-off event')})" * bool(chosen.events)
    if chosen.rule == "commercial":
        shares = ((chosen.f_spring, "spring"), (chosen.f_fall, "fall"))
        taken = " and ".join(f"{percent(share)} each {season}" for share, season in shares if share)
        return f"taking {taken.replace('%', '% of the stock', 1) or 'nothing'}{events}"
    between = f"{percent(chosen.f_supplemental)} in other springs" if chosen.f_supplemental else "no more"
    wait = f" (from year {chosen.wait_years + 1})" * bool(chosen.wait_years)
    return (
        f"cutting the stock {_cut(chosen, bare=False)} whenever it reaches "
        f"{amount(chosen.b_nuisance, DENSITY)}{wait} and taking {between}{events}"
    )


def _cut(chosen: StrategySettings, *, bare: bool) -> str:
    if chosen.rule == "reduce-by":
        return f"by {percent(chosen.reduce_by)}"
    return f"to {amount(chosen.reduce_to, DENSITY, bare=bare)}"


def density(kg_ha: float) -> str:
    """A simulated biomass, which may have died out or run far beyond what the model can speak for."""
    if kg_ha > _BEYOND_ANY_LAKE_KG_HA:
        return f"over {amount(_BEYOND_ANY_LAKE_KG_HA, DENSITY, 1)}"
    return "almost nothing" if kg_ha < 0.01 else amount(kg_ha, DENSITY)


def outcome(lake: Lake[LakeSettings], chosen: StrategySettings, planned: Runs) -> str:
    """What a strategy gives from the best estimates."""
    settings, mean, action = lake.settings, float(planned.mean[0]), in_full(chosen) + lake.in_hauls(chosen)
    verdict = "meets" if meets(mean, settings.target) else "misses"
    removals = f", with {counted(int(planned.big.sum()), 'big removal')}" * (chosen.rule != "commercial")
    return (
        f"{action[0].upper()}{action[1:]} gives a {settings.years}-year mean of {density(mean)}{removals}, "
        f"which {verdict} the target of {amount(settings.target, DENSITY)}."
    )


def left_alone(lake: Lake[LakeSettings]) -> str:
    growth, b0 = lake.stock.growth, lake.stock.b0
    if growth.r <= 0 or b0 == 0:
        return f"With no harvest, biomass stays at {amount(b0, DENSITY)}."
    years = min(_YEARS_LEFT_ALONE, lake.settings.years)
    then = (
        f"doubling every {number(math.log(2) / float(growth.r), 2)} years"
        if growth.model == "exponential"
        else f"and levels off at {amount(float(growth.k), DENSITY)}"
    )
    return (
        f"With no harvest, biomass goes from {amount(b0, DENSITY, bare=True)} to "
        f"{density(float(grow(growth, b0, years)))} in {counted(years, 'year')}, {then}."
    )


def runaway(lake: Lake[LakeSettings], peak_kg_ha: float) -> tuple[Finding, ...]:
    """A caution, if an exponential stock has grown past anything real."""
    if lake.stock.growth.model != "exponential" or peak_kg_ha <= _BEYOND_ANY_LAKE_KG_HA:
        return ()
    return (
        Finding(
            "runaway-growth",
            f"Exponential growth has no ceiling: read a biomass of {density(peak_kg_ha)} as “out of "
            "control”, not as a forecast.",
        ),
    )


def rebound(lake: Lake[LakeSettings], planned: Runs) -> tuple[Finding, ...]:
    """A caution, if a mean that meets the target hides a stock that has grown past it by the end."""
    target, (first, last) = lake.settings.target, planned.yearly_mean[[0, -1], 0]
    if meets(last, max(target, first)) or not meets(planned.mean[0], target):
        return ()
    return (
        Finding(
            "rebound",
            f"That meets the target on average, but the last year does not: it averages {density(last)}.",
        ),
    )
