"""A contract's terms as clauses.

Contracts saved by 0.1 and 0.2.0 hold no text, and print from here. The words for the terms that those
versions had must therefore stay as they are, which the tests of their projects check.
"""

from carpdesk.contracts.contract import Contract
from carpdesk.contracts.costs import money
from carpdesk.contracts.standard_clauses import STANDARD
from carpdesk.contracts.terms import Terms
from carpdesk.lakes.plans.forms import form_of, fullest_form
from carpdesk.project.dates import day_at, in_words
from carpdesk.project.phrases import counted, joined
from carpdesk.project.units import MASS, NET_LENGTH, PRICE, WHOLE, amount

_SHORTEST_SEINE = {"us": 1800, "metric": 550}
"""In feet and in metres: the shortest of those that Iowa's contractors use."""


def terms_in_words(contract: Contract) -> list[tuple[str, str]]:
    terms, parts = contract.terms, contract.parts
    period = "over the whole contract" if terms.settled == "once" else "in each calendar year"
    if len(contract.quota.years) == 1:
        period = "between the first and the last day"
    governing = "Pounds govern" if contract.units == "us" else "Kilograms govern"
    form = fullest_form(part.quota for part in parts)
    floors, least = form.floored, form.least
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
    aim = form_of(contract.quota).aim if contract.hauls else "goal"
    lines = {
        **_haul_terms(contract),
        "Minimum": not floors and f"{minimum} {period}; the seasons are a guide. {governing}.",
        "Floor": floors and f"The contractor shall land at least {added} {period}. {governing}.",
        "Goal": floors
        and not contract.hauls
        and "The contractor shall try to land the goal. There is no penalty for missing it.",
        "Likely catch": contract.hauls
        and "This is the agency's estimate. It is neither promised nor required.",
        "Waiver": contract.hauls
        and (
            f"The agency may waive {contract.noun}s in writing, and does not pay for them. That year's"
            " weights then fall in proportion, and its floor carries no penalty if more than half are waived."
        ),
        "Species": bool(contract.partners) and "Each species is weighed and settled by itself.",
        **_review_terms(contract),
        "Bid": terms.bid and f"{money(terms.bid)}, paid once by the contractor, who keeps the catch.",
        "Pay": _pay(contract),
        f"{contract.noun.capitalize()}s not made": (
            contract.hauls
            and terms.penalty_per_haul
            and f"{money(terms.penalty_per_haul)} from the contractor for each one neither made nor waived."
        ),
        "Penalty": (
            penalties and f"{', plus '.join(penalties)} from the contractor for each {least} that is missed."
        ),
        "Catch bonus" if contract.hauls else "Goal bonus": terms.goal_bonus
        and _goal_bonus(terms, period, aim, floors=floors),
        "Bonus": steps and f"{'; a further '.join(steps)}, landed {period}.",
        "Subsidy": (
            terms.subsidy_per_kg
            and f"{amount(terms.subsidy_per_kg, PRICE, 4)} on {subsidised}, once the {least} is met."
        ),
        "Cap": terms.payment_cap
        and f"The agency pays at most {money(terms.payment_cap)} under this contract, less any penalties.",
        "Closed season": terms.closed_season,
        "Water": terms.water_temperature and f"No hauls in water warmer than {terms.water_temperature}.",
        "Duties": asked and f"The contractor shall {asked}.",
        **{clause.label: terms.clause(name) for name, clause in STANDARD.items() if name in terms.clauses},
        "Other terms": terms.other_terms.strip(),
        **{f"Waived in {year}": _waived(contract, year) for year in contract.quota.years},
    }
    return [(label, str(text)) for label, text in lines.items() if text]


def _haul_terms(contract: Contract) -> dict[str, str]:
    if (plan := form_of(contract.quota).effort) is None:
        return {}
    noun, length_m = contract.noun, contract.terms.net_length_m
    if plan.settings.is_seine:
        length_m = length_m or _SHORTEST_SEINE[contract.units] * NET_LENGTH.scale(contract.units)
    long = f" at least {amount(length_m, NET_LENGTH, WHOLE)} long" if length_m else ""
    done = f"One set of a seine{long}, drawn in fully and emptied"
    if not plan.settings.is_seine:
        done = f"One full use of the gear{f', with a net{long}' if long else ''}"
    species = joined([part.quota.species or "" for part in contract.parts])
    when = "in each calendar year" if len(contract.quota.years) > 1 else "between the first and the last day"
    return {
        f"{noun.capitalize()}s": (
            f"The contractor shall make {counted(contract.hauls, f'complete {noun}')} {when}, whatever weight"
            " has been landed."
        ),
        f"Complete {noun}": (
            f"{done}, with all the {species} in it removed, weighed and logged. One that catches nothing"
            " counts if it is logged. One that is given up does not."
        ),
    }


def _pay(contract: Contract) -> str:
    terms, rates = contract.terms, []
    if contract.hauls and terms.pay_per_haul:
        rates.append(
            f"{money(terms.pay_per_haul)} for each complete {contract.noun}, up to the number required"
        )
    if terms.pay_per_kg:
        rates.append(f"{amount(terms.pay_per_kg, PRICE, 4)} on all the weight landed")
    return f"The agency pays {', and '.join(rates)}." if rates else ""


def _waived(contract: Contract, year: int) -> str:
    (hauls, share), waived = contract.terms.waived(year), []
    if hauls:
        waived.append(f"{hauls} of the {counted(contract.hauls, contract.noun)}")
    if share:
        waived.append(f"{100 * share:.4g}% of the {form_of(contract.quota).least}")
    earned = share and (contract.terms.goal_bonus or contract.terms.subsidy_per_kg)
    return f"{joined(waived)}.{' That brings no bonus or subsidy sooner.' * bool(earned)}" if waived else ""


def _goal_bonus(terms: Terms, period: str, aim: str, *, floors: bool) -> str:
    if terms.goal_steps == 1 or not floors:
        return f"{money(terms.goal_bonus)} for landing the {aim if floors else 'minimum'} {period}."
    each = money(round(terms.goal_bonus / terms.goal_steps, 2))
    steps = "third" if terms.goal_steps == 3 else "quarter"
    if terms.goal_steps == 2:
        return (
            f"{each} for landing half-way from the floor to the {aim}, and a further {each} for the {aim},"
            f" {period}."
        )
    return f"{each} for each {steps} of the way from the floor to the {aim} that is landed in full, {period}."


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
