"""What a contract costs the agency."""

from collections.abc import Sequence

from carpdesk.contracts.contract import Contract
from carpdesk.lakes.plans.forms import form_of
from carpdesk.project.phrases import counted
from carpdesk.project.units import MONEY, WHOLE, amount


def money(dollars: float) -> str:
    return amount(dollars, MONEY, WHOLE) if round(dollars, 2) % 1 == 0 else f"${dollars:,.2f}"


def paid_for(contract: Contract, yearly_kg_ha: Sequence[float]) -> float:
    """The bonuses and subsidy on these landings, for this species."""
    landed = dict(zip(contract.quota.years, map(contract.whole_kg, yearly_kg_ha), strict=True))
    payments = (
        contract.terms.payment(
            sum(landed[year] for year in years), contract.floor_kg(years), contract.goal_kg(years)
        )
        for years in contract.periods
    )
    return sum(payment.bonus + payment.subsidy for payment in payments)


def cost_by_terms(contract: Contract) -> float | None:
    """What the agency pays if the likely catch is landed. None if the terms name no payment."""
    return paid_for(contract, form_of(contract.quota).likely_kg_ha) if contract.terms.has_money else None


def outlay(contract: Contract) -> str:
    """The same in words; "" if there is none."""
    likely, form = cost_by_terms(contract), form_of(contract.quota)
    if likely is None:
        return ""
    at_likely, at_goals = (
        money(float(f"{paid:.3g}")) for paid in (likely, paid_for(contract, form.quota.goals_kg_ha))
    )
    told = f"{at_goals} if every minimum is landed, and no more"
    if form.aim != form.least:
        told = f"{at_likely} if the likely catch is landed, and {at_goals} if every {form.aim} is"
    if form.surveys:
        told += f", besides {counted(form.surveys, 'survey')}"
    if contract.terms.bid:
        told += f". The bid brings in {money(contract.terms.bid)}"
    return f"On these terms the agency pays about {told}."
