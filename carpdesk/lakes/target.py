"""The biomass that a stock is to be brought down to."""

from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, amount
from carpdesk.reports.figures import Rule
from carpdesk.reports.saved import stored_values

USUAL_TARGET_KG_HA = 100.0
"""Colvin et al. (2012)."""


def target_kg_ha(data: Snapshot) -> float:
    """The target set on the Quota tab for the stock in view."""
    return float(stored_values(data, "quota").get("target", USUAL_TARGET_KG_HA))


def target_rule(kg_ha: float) -> Rule:
    return Rule(kg_ha, f"Target, {amount(kg_ha, DENSITY)}")
