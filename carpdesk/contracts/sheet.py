"""What the quota sheet says. Its workbook and its PDF both print this."""

import re
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

from carpdesk.contracts.store import Contract
from carpdesk.contracts.terms import Terms
from carpdesk.lakes.plans import wording
from carpdesk.lakes.plans.quota import Quota
from carpdesk.project.dates import day_at, in_words
from carpdesk.project.phrases import counted, sentences
from carpdesk.project.units import AREA, DENSITY, MASS, MONEY, PRICE, WHOLE, Quantity, Units, amount

_DIRECTIONS = re.compile(r'›| tab\b|under "')


@dataclass(frozen=True)
class Fact:
    """A labelled metric value, which the sheet gives in both systems of units."""

    label: str
    value: float
    quantity: Quantity
    decimals: int


@dataclass(frozen=True)
class QuotaSheet:
    """``document`` says which of a saved contract's two to print: "contract", "memo" or "both"."""

    quota: Quota
    agency: str = ""
    contract: Contract | None = None
    _: KW_ONLY
    document: str = "both"

    @property
    def title(self) -> str:
        return f"Removal quota: {self.quota.lake}" if self.quota.lake else "Removal quota"

    @property
    def particulars(self) -> list[tuple[str, str]]:
        quota, contract = self.quota, self.contract
        lines = [
            ("Lake", quota.lake or ""),
            ("Species", quota.species or ""),
            ("Years", wording.span(quota.years)),
        ]
        lines.append(("Basis", wording.BASIS_NAMES[quota.basis]))
        if contract is None:
            return [*lines, ("Contractor", ""), ("Contract number", "")]
        return [
            *lines,
            ("Contractor", contract.terms.contractor),
            ("Contract number", contract.terms.number),
            ("First day", in_words(contract.start_date)),
            ("Last day", in_words(contract.end_date)),
        ]

    def minimums(self, units: Units, of_year: int | None = None) -> tuple[int, int, int] | None:
        """Spring, fall and the year's minimum or goal, in whole units that add up. None with no area."""
        kg_ha = self.quota.goals_kg_ha[0 if of_year is None else of_year - self.quota.first_year]
        yearly_kg = self.contract.whole_kg(kg_ha) if self.contract else self.quota.in_kg(kg_ha)
        if yearly_kg is None:
            return None
        year = round(yearly_kg / MASS.scale(units))
        spring = round(year * self.quota.settings.spring_share)
        return spring, year - spring, year

    @property
    def facts(self) -> list[Fact]:
        quota = self.quota
        return [
            Fact("Lake area", quota.area_ha or 0, AREA, 0 if (quota.area_ha or 0) >= 100 else 1),
            Fact(_start_label(quota), quota.start_kg_ha, DENSITY, 1),
            Fact(f"Target by 31 December {quota.years[-1]}", quota.settings.target, DENSITY, 1),
            Fact("Yearly minimum per area", quota.minimum_kg_ha, DENSITY, 1),
            Fact(
                "Yearly weight to hold the target afterwards", quota.in_kg(quota.holding_kg_ha) or 0, MASS, 0
            ),
        ]

    @property
    def warnings(self) -> list[str]:
        """The quota's warnings, less any sentence that directs the reader round the program."""
        return [
            " ".join([first, *(s for s in rest if not _DIRECTIONS.search(s))])
            for first, *rest in map(sentences, self.quota.warnings)
        ]

    @property
    def _assumptions(self) -> list[str]:
        """A contract's own terms say what it costs, in place of the prices set for comparing plans."""
        outlay, guess = _outlay(self.contract) if self.contract else "", wording.cost(self.quota)
        return [outlay if outlay and line == guess else line for line in wording.assumptions(self.quota)]

    @property
    def terms(self) -> list[tuple[str, str]]:
        return [] if self.contract is None else terms_in_words(self.contract)


def _start_label(quota: Quota) -> str:
    projected = quota.start_range is not None and quota.basis != "given"
    return f"{'Projected biomass' if projected else 'Biomass'} on 1 January {quota.first_year}"


def money(dollars: float) -> str:
    return amount(dollars, MONEY, WHOLE) if round(dollars, 2) % 1 == 0 else f"${dollars:,.2f}"


def terms_in_words(contract: Contract) -> list[tuple[str, str]]:
    terms, parts = contract.terms, contract.parts
    period = "over the whole contract" if terms.settled == "once" else "in each calendar year"
    if len(contract.quota.years) == 1:
        period = "between the first and the last day"
    governing = "Pounds govern" if contract.units == "us" else "Kilograms govern"
    floors = any(part.quota.has_floors for part in parts)
    least = "floor" if floors else "minimum"
    steps = [
        f"{money(bonus.amount)} at {amount(bonus.weight_kg, MASS, WHOLE)}"
        + f" of {part.quota.species}" * bool(contract.partners)
        for part in parts
        for bonus in sorted(part.terms.bonuses, key=lambda bonus: bonus.weight_kg)
    ]
    subsidised = (
        "all the weight landed" if terms.subsidy_on == "all" else f"the weight above the {least} only"
    )
    penalties = [
        *[money(terms.penalty)] * bool(terms.penalty),
        *[f"{amount(terms.penalty_per_kg, PRICE, 4)} on the weight short"] * bool(terms.penalty_per_kg),
    ]
    minimum = " and ".join(
        amount(part.required_kg, MASS, WHOLE) + f" of {part.quota.species}" * bool(contract.partners)
        for part in parts
    )
    added = "the sum of the floors" if len(contract.periods[0]) > 1 else "the floor"
    duties = {
        f"give {terms.notice_hours} hours' notice before each haul": terms.notice_hours,
        "report the catch each week": terms.weekly_reports,
        "supply scale receipts": terms.scale_receipts,
        "return all tags": terms.return_tags,
    }
    asked = "; ".join(duty for duty, required in duties.items() if required)
    lines = {
        "Minimum": not floors and f"{minimum} {period}; the seasons are a guide. {governing}.",
        "Floor": floors and f"The contractor shall land at least {added} {period}. {governing}.",
        "Goal": floors and "The contractor shall try to land the goal. There is no penalty for missing it.",
        "Species": bool(contract.partners) and "Each species is weighed and settled by itself.",
        **_review_terms(contract),
        "Bid": terms.bid and f"{money(terms.bid)}, paid once by the contractor, who keeps the catch.",
        "Penalty": (
            penalties and f"{', plus '.join(penalties)} from the contractor for each {least} that is missed."
        ),
        "Goal bonus": terms.goal_bonus and _goal_bonus(terms, period, floors=floors),
        "Bonus": steps and f"{'; a further '.join(steps)}, landed {period}.",
        "Subsidy": (
            terms.subsidy_per_kg
            and f"{amount(terms.subsidy_per_kg, PRICE, 4)} on {subsidised}, once the {least} is met."
        ),
        "Closed season": terms.closed_season,
        "Water": terms.water_temperature and f"No hauls in water warmer than {terms.water_temperature}.",
        "Duties": asked and f"The contractor shall {asked}.",
        "Other terms": terms.other_terms.strip(),
    }
    return [(label, str(text)) for label, text in lines.items() if text]


def _outlay(contract: Contract) -> str:
    """What the terms would cost the agency for this species; "" if they name no payment."""
    plan, terms, first = contract.quota.plan, contract.terms, contract.quota.first_year
    if plan is None or not terms._has_money:
        return ""

    def paid(landed_kg: Callable[[range], float]) -> str:
        due = (
            terms.payment(landed_kg(y), contract.floor_kg(y), contract.goal_kg(y)) for y in contract.periods
        )
        return money(float(f"{sum(payment.bonus + payment.subsidy for payment in due):.3g}"))

    likely = paid(lambda years: sum(contract.whole_kg(plan.likely_kg_ha[year - first]) for year in years))
    outlay = f"{paid(contract.goal_kg)} if every minimum is landed, and no more"
    if contract.quota.has_floors:
        outlay = f"{likely} if the likely catch is landed, and {paid(contract.goal_kg)} if every goal is"
    return (
        f"On these terms the agency pays about {outlay}"
        + f", besides {counted(plan.surveys, 'survey')}" * bool(plan.surveys)
        + f". The bid brings in {money(terms.bid)}" * bool(terms.bid)
        + "."
    )


def _goal_bonus(terms: Terms, period: str, *, floors: bool) -> str:
    if terms.goal_steps == 1 or not floors:
        return f"{money(terms.goal_bonus)} for landing the {'goal' if floors else 'minimum'} {period}."
    each = money(round(terms.goal_bonus / terms.goal_steps, 2))
    steps = "third" if terms.goal_steps == 3 else "quarter"
    if terms.goal_steps == 2:
        return (
            f"{each} for landing half-way from the floor to the goal, and a further {each} for the goal,"
            f" {period}."
        )
    return f"{each} for each {steps} of the way from the floor to the goal that is landed in full, {period}."


def _review_terms(contract: Contract) -> dict[str, str]:
    quota = next((p.quota for p in contract.parts if p.quota.plan and p.quota.plan.review), None)
    if quota is None:
        return {}
    opens = day_at(quota.first_year + quota.settings.spring_time)
    return {
        "Review": (
            "In each year but the last, the agency will estimate the lake's biomass after the spring hauls,"
            f" between {in_words(opens.isoformat())[:-5]} and 31 December, and tell the contractor the"
            " result. The latest such estimate sets the next year's floor and goal by the table."
        ),
        "No survey": (
            'If there is no such estimate, the row "No survey" sets them, but the floor is then no higher'
            " than the year before's."
        ),
    }


@dataclass(frozen=True)
class QuotaSheets:
    """A sheet for each of several lakes and species."""

    sheets: list[QuotaSheet]
