"""What a mix of controls costs: in relative effort, as published, or in dollars a year."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from carpdesk.analyses.cohorts import _wording as wording
from carpdesk.analyses.cohorts._inputs import Inputs
from carpdesk.findings import Finding
from carpdesk.lakes.plans.haul_options import HaulSettings
from carpdesk.lakes.plans.haul_rate import HaulRate, fishing_for
from carpdesk.models.cohort.mixes import METHODS
from carpdesk.models.cohort.parameters import Controls
from carpdesk.models.dynamics import Floats
from carpdesk.models.plans.hauls import seine_prior
from carpdesk.project.phrases import joined
from carpdesk.project.units import MONEY, amount
from carpdesk.reports.settings import BaseSettings, setting

_HALF, _BARRIER_SHARE, _USUAL_AREA_HA = 0.5, 0.1, 300.0


def _dollars(method: str, empty: str) -> Any:
    return setting(
        None,
        f"Cost of 50% {wording.SHORT_NAMES[method]}",
        f"What a year of {wording.METHOD_NAMES[method]} at that rate costs. As with hauls, each further half "
        "of what is left costs as much again. Left empty, it is the cost of the hauls that take 50%.",
        MONEY,
        minimum=0,
        maximum=1e12,
        empty=empty,
        when=lambda s: s.in_dollars,
    )


@dataclass(frozen=True, kw_only=True)
class PriceSettings(BaseSettings):
    in_dollars: bool = setting(False, "Cost in dollars", "Otherwise costs are relative to each other.")
    dollars_commercial: float | None = _dollars("commercial", "by hauls")
    dollars_trapping: float | None = _dollars("trapping", "the same")
    dollars_electroshock: float | None = _dollars("electroshock", "the same")
    dollars_barrier: float | None = setting(
        None,
        "Barrier, a year",
        "What building and keeping it costs, spread over the years of control.",
        MONEY,
        minimum=0,
        maximum=1e12,
        empty="as 10% harvest",
        when=lambda s: s.in_dollars and s.barrier > 0,
    )


@dataclass(frozen=True)
class Prices:
    """``halves`` are the dollars that take half in a year, for each of ``METHODS``."""

    halves: Sequence[float]
    barrier: float
    findings: Sequence[Finding]

    def of(self, mixes: Sequence[Controls], barred: Floats) -> Floats:
        """Dollars a year."""
        halvings = [[_halvings(rate) for rate in mix[: len(METHODS)]] for mix in mixes]
        return np.asarray(np.array(halvings) @ self.halves + self.barrier * (barred > 0))


def _halvings(share: float) -> float:
    return fishing_for(share) / fishing_for(_HALF)


def prices(settings: PriceSettings, given: Inputs) -> Prices:
    rate = given.own.rate or HaulRate(seine_prior(given.area_ha or _USUAL_AREA_HA).median, HaulSettings())
    harvest = settings.dollars_commercial
    if harvest is None:
        harvest = rate.hauls(_HALF) * rate.settings.price_per_haul
    typed = {"trapping": settings.dollars_trapping, "electroshocking": settings.dollars_electroshock}
    halves = [harvest, *(harvest if price is None else price for price in typed.values())]
    barrier = settings.dollars_barrier
    guessed = [name for name, price in typed.items() if price is None]
    if barrier is None:
        barrier = harvest * _halvings(_BARRIER_SHARE)
        guessed += ["the barrier"] if given.lake.barrier else []
    told = (
        f"No price is typed for {joined(guessed, 'or')}, so the costs go by harvest's: "
        f"{amount(harvest, MONEY, 2)} a year for a rate of 50%."
    )
    return Prices(halves, barrier, [Finding("guessed-prices", told, deciding=True)] if guessed else [])
