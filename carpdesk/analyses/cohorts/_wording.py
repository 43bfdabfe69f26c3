"""Mixes of controls and their outcomes in words."""

from carpdesk.analyses.cohorts._inputs import TYPED, Inputs
from carpdesk.lakes.plans.haul_rate import HaulRate
from carpdesk.models.cohort.mixes import METHODS
from carpdesk.models.cohort.parameters import CAPACITY, START, Controls
from carpdesk.project.phrases import joined
from carpdesk.project.units import DENSITY, amount

METHOD_NAMES = {
    "commercial": "commercial harvest",
    "trapping": "juvenile trapping",
    "electroshock": "embryo electroshocking",
    "birds": "birds",
}
SHORT_NAMES = {"commercial": "harvest", "trapping": "trapping", "electroshock": "electroshocking"}
NEXT_TO_NOTHING_KG_HA = 0.1


def percent(rate: float) -> str:
    return f"{rate * 100:.4g}%"


def biomass_in_words(kg_ha: float) -> str:
    return amount(kg_ha, DENSITY) if kg_ha >= NEXT_TO_NOTHING_KG_HA else "almost nothing"


def mix_in_words(mix: Controls, barrier: str = "", rate: HaulRate | None = None) -> str:
    parts = [f"{percent(getattr(mix, name))} {METHOD_NAMES[name]}" for name in METHODS if getattr(mix, name)]
    if rate and mix.commercial:
        parts[0] += rate.in_words(mix.commercial)
    if mix.birds != 1:
        parts.append(f"{mix.birds:g} times the birds" if mix.birds else "no birds")
    return joined([*parts, barrier] if barrier else parts) or "no control"


def barrier_in_words(given: Inputs) -> str:
    lake = given.lake
    year = given.first_year + lake.barrier_after if given.first_year else f"year {lake.barrier_after + 1}"
    since = f" from {year}" * bool(lake.barrier_after)
    return f"a barrier to {percent(lake.barrier)} of recruits{since}" if lake.barrier else ""


def basis(given: Inputs) -> str:
    """Whose stock a result describes, to begin a sentence."""
    if given.own.lake and not {START, CAPACITY} & given.used.keys():
        return f"For a stock that grows like {given.own.lake}'s, but at a level that is not its own"
    if given.own.lake:
        scaled = given.own.forecast and CAPACITY in given.used
        return f"In {given.own.lake}{'' if scaled else ', on partly borrowed values'}"
    typed = given.lake.strong_every or any(source == TYPED for _, source in given.used.values())
    return "On your values and Malheur Lake's" if typed else "On Malheur Lake's values"
