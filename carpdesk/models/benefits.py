"""What fewer common carp mean for a lake. None of it forecasts the lake's phosphorus or clarity."""

import math

THRESHOLDS_KG_HA = {
    "Nutrients": 295,
    "Turbidity": 256,
    "Plants": 204,
    "Phytoplankton": 160,
    "Zooplankton": 114,
    "Fish": 100,
    "Waterfowl": 50,
}
"""Carp biomass above which each is harmed (Vilizzi et al. 2015)."""

PLANT_COVER = ((30, "over 90%"), (100, "about half to 90%"), (190, "under half"), (math.inf, "17% or less"))
"""Below each biomass in kg/ha. Bajer et al. (2009) followed one lake; Bajer et al. (2016) compared many."""

PHOSPHORUS_SHARES = (0.0056, 0.0090)
"""Of wet weight, derived from the measurements in Vanni et al. (2017)."""

_DRY_SHARE = 0.25
_EXCRETION_LINES = ((1.454, 0.545), (2.841, 0.210))


def plant_cover(kg_ha: float) -> str:
    return next(cover for below, cover in PLANT_COVER if kg_ha < below)


def excretion_mg_kg_day(weight_kg: float) -> tuple[float, float]:
    """The lower and the higher rate of phosphorus excretion, for each kg of carp that weigh so much each.

    log₁₀ P = a + b·log₁₀ W, with P in µg an hour for one fish and W its dry weight in grams. The lines are
    derived from the fish of Lamarra (1975) and of Morgan and Hicks (2013), as given by Vanni et al. (2017).
    """
    dry_g = 1000 * weight_kg * _DRY_SHARE
    low, high = sorted(10**a * dry_g**b * 24 / 1000 / weight_kg for a, b in _EXCRETION_LINES)
    return low, high
