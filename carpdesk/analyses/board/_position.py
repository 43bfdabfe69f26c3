"""Where one stock stands and what is planned for it: the facts that every page of a brief draws on."""

from contextlib import suppress
from dataclasses import dataclass

from carpdesk.contracts.contract import Contract
from carpdesk.contracts.costs import cost_by_terms, plan_cost
from carpdesk.contracts.store import find_contract
from carpdesk.errors import UserError
from carpdesk.findings import Finding, Verdict, ranked
from carpdesk.lakes.forecast import LakeForecast
from carpdesk.lakes.plans.quota import Quota
from carpdesk.lakes.plans.verdict import barring
from carpdesk.project.snapshot import Snapshot


@dataclass(frozen=True)
class Biomass:
    """On 1 January of ``year``, with its 80% range."""

    year: int
    low: float
    best: float
    high: float


@dataclass(frozen=True)
class Position:
    """``quota`` is worked out from today's records. A ``contract`` that is in force is the plan instead."""

    lake: str
    species: str
    area_ha: float | None
    usual_target_kg_ha: float
    forecast: LakeForecast | None
    quota: Quota | None
    contract: Contract | None = None

    @property
    def plan(self) -> Quota | None:
        return self.contract.quota if self.contract else self.quota

    @property
    def target_kg_ha(self) -> float:
        return self.plan.settings.target if self.plan else self.usual_target_kg_ha

    @property
    def by_forecast(self) -> bool:
        """Whether ``now`` is the forecast's, and not that of another basis chosen for the quota."""
        return self.quota is None or self.quota.basis == "forecast"

    @property
    def now(self) -> Biomass | None:
        """The one current biomass."""
        if (quota := self.quota) is not None:
            low, _, high = quota.start_range or [quota.start_kg_ha] * 3
            return Biomass(quota.first_year, low, quota.start_kg_ha, high)
        return Biomass(self.forecast.first_year, *self.forecast.now) if self.forecast else None

    @property
    def verdict(self) -> Verdict | None:
        if self.quota is not None:
            return self.quota.verdict
        return barring(self.forecast.warnings) if self.forecast else None

    @property
    def warnings(self) -> list[Finding]:
        """The plan's own, and with a contract those of today's records too."""
        if self.contract is None and self.quota is not None:
            return self.quota.warnings
        today = self.forecast.warnings if self.forecast else ()
        saved = self.contract.quota.warnings if self.contract else ()
        said = {name for finding in today for name in (finding.cause, finding.kind)}
        then = (f for f in saved if f.cause not in said and f.kind not in said)
        return ranked([*today, *(f.opened("When the contract was drawn up: ") for f in then)])

    @property
    def cost_by_terms(self) -> float | None:
        return cost_by_terms(self.contract) if self.contract else None

    @property
    def cost(self) -> float | None:
        """What the agency can expect to pay, by the contract's terms or else at the planning prices."""
        if self.plan is None or not self.plan.minimum_kg_ha:
            return None
        return plan_cost(self.plan, self.contract)


def contract_in_force(data: Snapshot, year: int, number: str | None = None) -> Contract | None:
    """The saved contract of the stock in view, unless it ended before ``year``."""
    with suppress(UserError):
        contract = find_contract(data, number)
        return contract if contract.quota.years[-1] >= year else None
    return None
