"""A stock's futures if a contract is carried out."""

from collections.abc import Sequence

from carpdesk.contracts.contract import Contract
from carpdesk.lakes.plans.haul_quota import HaulOutlook
from carpdesk.models.plans.futures import Year, pursue
from carpdesk.models.plans.hauls import HauledYear


def carried_out(
    found: HaulOutlook, contracts: Sequence[Contract], years: range
) -> Sequence[HauledYear | Year]:
    """As far as they bind the contractor: their hauls, or else their floors. Other years have no removal."""
    if all(contract.hauls for contract in contracts):
        hauls = [
            sum(c.hauls - c.terms.waived(year)[0] for c in contracts if year in c.quota.years)
            for year in years
        ]
        return found.crews.futures.fish(hauls)
    floors = [dict(zip(c.quota.years, c.quota.floors_kg_ha, strict=True)) for c in contracts]
    return pursue(found.outlook.futures, [sum(each.get(year, 0.0) for each in floors) for year in years])
