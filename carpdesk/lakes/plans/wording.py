"""The words that every kind of plan uses."""

from collections.abc import Sequence

from carpdesk.findings import Verdict
from carpdesk.lakes.plans.quota import Quota
from carpdesk.lakes.target import USUAL_TARGET_KG_HA
from carpdesk.project.units import DENSITY, MASS, MONEY, WHOLE, amount, number
from carpdesk.reports.chances import a_chance as a_chance
from carpdesk.reports.chances import chance_in_words

_VISIBLY = 0.05
BASIS_NAMES = {
    "forecast": "Forecast",
    "fit": "Model fit",
    "estimate": "Latest estimate",
    "given": "Typed values",
    "ec": "Production (EC)",
}


def span(years: range) -> str:
    return str(years[0]) if len(years) == 1 else f"{years[0]}–{years[-1]}"


def weight(kg_ha: float, area_ha: float | None) -> str:
    """A contract's weight to the last pound, so that it reads the same wherever it is quoted."""
    return amount(kg_ha, DENSITY) if area_ha is None else amount(kg_ha * area_ha, MASS, WHOLE)


def percent(chance: float) -> str:
    return chance_in_words(chance)


def dollars(value: float) -> str:
    return amount(value, MONEY, 2)


def rough_weight(kg_ha: float, area_ha: float | None) -> str:
    """A weight that nobody signs for."""
    return amount(kg_ha, DENSITY, 2) if area_ha is None else amount(kg_ha * area_ha, MASS, 2)


def in_fish(quota: Quota, kg_ha: float) -> str:
    if quota.mean_weight_kg is None or quota.area_ha is None or not kg_ha:
        return ""
    return f" (about {number(kg_ha * quota.area_ha / quota.mean_weight_kg, 2)} fish)"


def target(quota: Quota) -> str:
    return amount(quota.settings.target, DENSITY, 2 if quota.settings.target == USUAL_TARGET_KG_HA else 3)


def objections(verdicts: Sequence[tuple[str, Verdict]]) -> str:
    return " ".join(f"{verdict.title} ({species}). {verdict.text}" for species, verdict in verdicts)


def start(quota: Quota, subject: str = "That") -> str:
    """The starting biomass. A projection says that it is one, and gives its range."""
    start, day = amount(quota.start_kg_ha, DENSITY), f"on 1 January {quota.first_year}"
    if quota.start_range is None or quota.start_range[0] == quota.start_range[2]:
        return f"{subject} gives {start} {day}."
    low, median, high = (amount(kg_ha, DENSITY, bare=True) for kg_ha in quota.start_range)
    told = (
        f"{subject} gives {'a projected ' * (quota.basis != 'given')}{start} {day} (80% range {low} to"
        f" {high})."
    )
    if abs(quota.start_range[1] - quota.start_kg_ha) > _VISIBLY * quota.start_range[1]:
        told += (
            f" The plot and the odds start from {median}, the median of the futures that could have supplied"
            " the hauls."
        )
    return told


def odds(quota: Quota) -> str:
    return f"{a_chance(quota.chance)} of being under {target(quota)} by the end of {quota.years[-1]}"


def of_species(quota: Quota) -> str:
    return f" of {quota.species}" if quota.species else ""


def start_label(quota: Quota) -> str:
    projected = quota.start_range is not None and quota.basis != "given"
    return f"{'Projected biomass' if projected else 'Biomass'} on 1 January {quota.first_year}"


def basis(quota: Quota) -> str:
    return f"Basis: {quota.source} {start(quota)}"


def each_year(quota: Quota) -> str:
    """Such as " a year in 2027–2029"."""
    return f" a year in {span(quota.years)}" if len(quota.years) > 1 else f" in {quota.first_year}"


def remove_at_least(quota: Quota) -> str:
    return (
        f"Remove at least {weight(quota.minimum_kg_ha, quota.area_ha)}{of_species(quota)}{each_year(quota)}"
    )


def minimum_with_odds(quota: Quota) -> str:
    if quota.minimum_kg_ha == 0 and not quota.overridden:
        return f"No removal is needed in {span(quota.years)}: without any, there is {odds(quota)}."
    return f"{remove_at_least(quota)} for {odds(quota)}."
