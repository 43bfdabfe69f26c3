"""Growth that is typed in or published, rather than fitted."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from carpdesk.errors import UserError
from carpdesk.findings import Finding, Step
from carpdesk.lakes.forecast.options import NoGrowthRate
from carpdesk.lakes.stock._options import CARP_R, CARP_R_SD, TYPED, StockSettings
from carpdesk.models.dynamics import MODELS, Growth
from carpdesk.project.hints import to_set
from carpdesk.project.names import is_common_carp
from carpdesk.project.units import DENSITY, amount, number


@dataclass(frozen=True)
class OutsideGrowth:
    """Growth that does not come from a fit: its SD of r, and words for where it does come from."""

    growth: Growth
    r_sd: float
    source: str


GrowthSource = Callable[[str | None, float], OutsideGrowth]
"""Takes the species and the biomass that was estimated or typed."""


def typed_growth(settings: StockSettings, species: str | None, biomass_kg_ha: float) -> OutsideGrowth:
    model = settings.model or "exponential"
    if settings.r is not None:
        r, r_sd, origin = settings.r, settings.r_sd or 0.0, "as typed"
    elif is_common_carp(species or ""):
        r_sd = CARP_R_SD if settings.r_sd is None else settings.r_sd
        r, origin = CARP_R, "published for common carp in Clear Lake, Iowa"
    else:
        typed = f'Or type a rate under "Growth rate, r"{to_set("r")}.'
        if settings.basis == "auto" and settings.model is None and settings.b0 is None:
            raise NoGrowthRate.of(species, typed)
        raise NoGrowthRate(
            f"There is no growth rate for {species or 'this stock'}: the built-in one is for"
            f' common carp only. Type one under "Growth rate, r"{to_set("r")}, or use the forecast'
            " with a growth class.",
            steps=[Step("Use the forecast", settings={"basis": "forecast"})],
            settings=["r"],
        )
    if model != "exponential" and settings.k is None:
        raise UserError(
            f'The {MODELS[model]} model needs "Carrying capacity, K", under "{TYPED}"{to_set("k")}.',
            settings=["k"],
        )
    if model == "pella-tomlinson" and settings.p is None:
        raise UserError(
            f'The {MODELS[model]} model needs "Shape, p", under "{TYPED}"{to_set("p")}.', settings=["p"]
        )
    growth = Growth(model, r, settings.k or math.inf, settings.p or 1.0)
    return OutsideGrowth(growth, r_sd, f"{growth_words(growth, r_sd)}, {origin}")


def growth_words(growth: Growth, r_sd: float = 0.0) -> str:
    rate = f"r = {number(float(growth.r))} a year" + f" (SD {number(r_sd, 2)})" * (r_sd > 0)
    if growth.model == "exponential":
        return f"exponential growth at {rate}"
    shape = f", p = {number(float(growth.p))}" * (growth.model == "pella-tomlinson")
    return f"{MODELS[growth.model]} growth with K = {amount(float(growth.k), DENSITY)}{shape} and {rate}"


def taken_as_exact(*uncertainties: tuple[str, float]) -> tuple[Finding, ...]:
    exact = " and the ".join(name for name, sd in uncertainties if sd == 0)
    told = f"The odds take the {exact} as exact, so they are too good."
    return (Finding("taken-as-exact", told, advice=f'Enter an SD under "{TYPED}".'),) if exact else ()
