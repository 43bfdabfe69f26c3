"""What a plan costs the agency. Every page takes its figure from ``plan_cost``."""

from collections.abc import Sequence
from itertools import product

from carpdesk.contracts.contract import Contract
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.quota import Quota
from carpdesk.project.phrases import counted
from carpdesk.project.units import MONEY, WHOLE, amount


def money(dollars: float) -> str:
    if round(dollars, 2) % 1 == 0:
        return amount(dollars, MONEY, WHOLE)
    return f"{'-' if dollars < 0 else ''}${abs(dollars):,.2f}"


def owed(dollars: float) -> str:
    """A sum with its direction, which a minus sign does not make plain."""
    if not round(dollars, 2):
        return "nothing due either way"
    return f"{money(abs(dollars))} due {'to' if dollars > 0 else 'from'} the contractor"


def _paid_by_period(contract: Contract, yearly_kg_ha: Sequence[float]) -> list[dict[range, float]]:
    """For each species, the others at their likely catch. They share the cap, in a settlement's order."""
    parts, cap, total = contract.parts, contract.terms.payment_cap, 0.0
    catches = [yearly_kg_ha, *(form_of(part.quota).likely_kg_ha for part in parts[1:])]
    paid: list[dict[range, float]] = [{} for _ in parts]
    order = sorted(range(len(parts)), key=lambda at: (not parts[at].leads, parts[at].quota.species))
    for years, at in product(contract.periods, order):
        part, terms = parts[at], parts[at].terms
        hauls = sum(part.hauls - terms.waived(year)[0] for year in years) if part.leads else 0
        landed_kg = sum(part.whole_kg(catches[at][year - part.quota.first_year]) for year in years)
        payment = terms.payment(landed_kg, part.floor_kg(years), part.goal_kg(years), hauls=hauls)
        paid[at][years] = payment.capped(None if cap is None else cap - total).paid
        total += paid[at][years]
    return paid


def paid_for(contract: Contract, yearly_kg_ha: Sequence[float]) -> float:
    """What the agency pays for this species, if every haul is made and these weights are landed."""
    return sum(_paid_by_period(contract, yearly_kg_ha)[0].values())


def _surveys(quota: Quota) -> float:
    return form_of(quota).surveys * quota.settings.price_per_survey


def cost_by_terms(contract: Contract, landed_kg_ha: Sequence[float] | None = None) -> float | None:
    """The pay for some landings, or the likely ones, and the surveys. None if the terms name no payment."""
    if not contract.terms.has_money:
        return None
    return paid_for(contract, landed_kg_ha or form_of(contract.quota).likely_kg_ha) + _surveys(contract.quota)


def plan_cost(quota: Quota, contract: Contract | None = None) -> float | None:
    """By the terms of the ``contract`` for these years, if there is one, or else at the planning prices."""
    if contract is None:
        return quota.cost
    by_terms = cost_by_terms(contract)
    return contract.quota.cost if by_terms is None else by_terms


def yearly_costs(contract: Contract) -> dict[int, float]:
    """``plan_cost`` by year, for all its species. What belongs to no one year is spread evenly."""
    quota, quotas = contract.quota, [part.quota for part in contract.parts]
    if not contract.terms.has_money:
        return dict.fromkeys(quota.years, sum(each.cost or 0.0 for each in quotas) / len(quota.years))
    paid, surveys = _paid_by_period(contract, form_of(quota).likely_kg_ha), sum(map(_surveys, quotas))
    return {
        year: sum(each[years] for each in paid) / len(years) + surveys / len(quota.years)
        for years in contract.periods
        for year in years
    }


def outlay(contract: Contract) -> str:
    """``cost_by_terms`` in words; "" if there is none."""
    cost, form = cost_by_terms(contract), form_of(contract.quota)
    if cost is None:
        return ""
    likely, aimed = paid_for(contract, form.likely_kg_ha), paid_for(contract, form.quota.goals_kg_ha)
    if form.high_kg_ha:
        told = f"{amount(likely, MONEY)} if every {contract.noun} is made"
        if (good := paid_for(contract, form.high_kg_ha)) > likely:
            told += f" and the likely catch is landed, and {amount(good, MONEY)} if every year is a good one"
    elif form.floored:
        told = (
            f"{amount(likely, MONEY)} if the likely catch is landed, and {amount(aimed, MONEY)} if every"
            f" {form.aim} is"
        )
    else:
        told = f"{amount(aimed, MONEY)} if every minimum is landed, and no more"
    if form.surveys:
        price = money(form.quota.settings.price_per_survey)
        told += (
            f". With {counted(form.surveys, 'survey')} at {price}, the likely cost is {amount(cost, MONEY)}"
        )
    if contract.terms.bid:
        told += f". The bid brings in {money(contract.terms.bid)}"
    return f"On these terms the agency pays about {told}."
