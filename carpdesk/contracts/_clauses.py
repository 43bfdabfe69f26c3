"""A contract's terms as the clauses that are signed."""

from carpdesk.contracts.contract import Contract
from carpdesk.contracts.costs import money
from carpdesk.contracts.terms import Terms
from carpdesk.lakes.plans.forms import form_of
from carpdesk.project.dates import day_at, in_words
from carpdesk.project.units import MASS, PRICE, WHOLE, amount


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
    quota = next((p.quota for p in contract.parts if form_of(p.quota).review), None)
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
