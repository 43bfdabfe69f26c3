"""A quota in words."""

from collections.abc import Sequence

from carpdesk.findings import Verdict
from carpdesk.lakes.plans.options import LONGEST_CONTRACT
from carpdesk.lakes.plans.plan import Plan
from carpdesk.lakes.plans.quota import Quota
from carpdesk.lakes.target import USUAL_TARGET_KG_HA
from carpdesk.models.plans.futures import REVIEW_CV
from carpdesk.project.phrases import counted, joined
from carpdesk.project.units import DENSITY, MASS, MONEY, PRICE, WHOLE, amount, number
from carpdesk.reports import citations
from carpdesk.reports.chances import a_chance as a_chance
from carpdesk.reports.chances import chance_in_words
from carpdesk.reports.report import Method

_VISIBLY = 0.05
BASIS_NAMES = {
    "forecast": "Forecast",
    "fit": "Model fit",
    "estimate": "Latest estimate",
    "given": "Typed values",
    "ec": "Production (EC)",
}

METHOD = Method(
    "Quota",
    "The quota is the least constant yearly weight, taken in a spring and a fall pulse, that brings the"
    " biomass to the target by the end of the last year. It is solved for each of many draws of the starting"
    " biomass, the growth rate and the shortfall in each season's landing, and the weight that is enough in"
    " the stated share of them is taken. The odds assume that the growth model holds, and that no fish"
    " move in.",
    (citations.PULSED_HARVEST,),
)

_PLAN_METHOD = Method(
    "Goal and floors",
    "Futures are drawn from the lake's forecast, each with its own good and bad years, and no season takes"
    " more than the stated share of the stock. The goal is the least yearly weight that ends the stated share"
    " of them at or under the target. A year's floor is what could be landed of the goal in nine futures of"
    " ten. Under a review, each later goal is one share of the biomass that the last survey predicts. The"
    " odds assume that no fish move in.",
    (citations.PULSED_HARVEST,),
)


def _method(quota: Quota) -> Method:
    return METHOD if quota.plan is None else _PLAN_METHOD


def span(years: range) -> str:
    return str(years[0]) if len(years) == 1 else f"{years[0]}–{years[-1]}"


def weight(kg_ha: float, area_ha: float | None) -> str:
    """A contract's weight to the last pound, so that it reads the same wherever it is quoted."""
    return amount(kg_ha, DENSITY) if area_ha is None else amount(kg_ha * area_ha, MASS, WHOLE)


def percent(chance: float) -> str:
    return chance_in_words(chance)


def _rough_weight(kg_ha: float, area_ha: float | None) -> str:
    """A weight that nobody signs for."""
    return amount(kg_ha, DENSITY, 2) if area_ha is None else amount(kg_ha * area_ha, MASS, 2)


def _in_fish(quota: Quota, kg_ha: float) -> str:
    if quota.mean_weight_kg is None or quota.area_ha is None or not kg_ha:
        return ""
    return f" (about {number(kg_ha * quota.area_ha / quota.mean_weight_kg, 2)} fish)"


def _target(quota: Quota) -> str:
    return amount(quota.settings.target, DENSITY, 2 if quota.settings.target == USUAL_TARGET_KG_HA else 3)


def _goal_answer(quota: Quota, plan: Plan) -> str:
    under = f"being under {_target(quota)} by the end of {quota.years[-1]}"
    goal, of = weight(quota.minimum_kg_ha, quota.area_ha), f" of {quota.species}" * bool(quota.species)
    if plan.review:
        aim = f"{goal}{of} in {quota.first_year}, then as each year's survey requires"
    else:
        aim = f"{goal}{of}{' a year' * (len(quota.years) > 1)} in {span(quota.years)}"
    if plan.reachable or quota.overridden:
        return f"Aim to remove {aim}, for {a_chance(quota.chance)} of {under}."
    longer = (
        f"The shortest contract that would do is {plan.longer_years} years."
        if plan.longer_years
        else f"Nor would a contract of {LONGEST_CONTRACT} years do."
    )
    return (
        f"The target cannot be reached in time: the best chance of {under} is {percent(plan.best_chance)}."
        f" {longer} Aiming for {aim} gives {percent(quota.chance)}."
    )


def _floors(quota: Quota, *, brief: bool = False) -> str:
    """What the contractor is held to, and what that alone would achieve; "" where there are no floors."""
    plan = quota.plan
    if plan is None or not quota.has_floors or not quota.minimum_kg_ha:
        return ""
    first, *later = (weight(floor, quota.area_ha) for floor in plan.floors_kg_ha)
    if plan.review:
        share = sum(plan.floors_kg_ha[1:]) / sum(plan.goals_kg_ha[1:])
        floors = f"{first} in {quota.first_year}, then about {share:.0%} of each goal"
    elif len(set(later) - {first}) == 0:
        floors = first + " a year" * bool(later)
    elif len(later) > 3:
        floors = f"{first} in {quota.first_year}, falling to {later[-1]} in {quota.years[-1]}"
    else:
        floors = joined([first, *later])
    if brief:
        return (
            f"The contractor must land {'floors' if later else 'a floor'} of {floors}, which alone"
            f" {'give' if later else 'gives'} {a_chance(plan.chance_at_floors)}."
        )
    return (
        f"The contractor is held to {'floors' if later else 'a floor'} of {floors}, which the lake can supply"
        f" in nine futures of ten. Landing no more than that gives {a_chance(plan.chance_at_floors)} of"
        " reaching the target."
    )


def _reviews(plan: Plan) -> str:
    if plan.review is None or plan.chance_unsurveyed is None:
        return ""
    return (
        f"The review assumes a survey with a CV of {REVIEW_CV:.0%} after each spring but the last. If all are"
        f' missed, the table\'s row "No survey" gives lower floors and {a_chance(plan.chance_unsurveyed)}.'
    )


def _excess(quota: Quota, plan: Plan) -> str:
    excess = plan.excess
    if not excess.kg_ha:
        return (
            "The lake is probably under the target at the start, with"
            f" {a_chance(plan.chance_over_target)} that it is over."
        )
    later = f", and {percent(excess.chance_at_the_end)} at the end of {quota.years[-1]}"
    return (
        "The plain excess over the target is"
        f" {_rough_weight(excess.kg_ha, quota.area_ha)}{_in_fish(quota, excess.kg_ha)}. Taking only that,"
        f" once, gives {a_chance(excess.chance_after_a_year)} of being under it at the end of"
        f" {quota.first_year}{later * (len(quota.years) > 1)}."
    )


def _objections(verdicts: Sequence[tuple[str, Verdict]]) -> str:
    return " ".join(f"{verdict.title} ({species}). {verdict.text}" for species, verdict in verdicts)


def cost(quota: Quota) -> str:
    """What the agency can expect to pay; "" where that is not known, or nothing is to be removed."""
    if quota.plan is None or quota.cost is None or not quota.minimum_kg_ha:
        return ""
    settings, surveys = quota.settings, quota.plan.surveys
    return (
        f"About {_rough_weight(quota.plan.landed_kg_ha, quota.area_ha)} would be landed in all. At"
        f" {amount(settings.price_per_kg, PRICE, 2)}"
        + f", with {counted(surveys, 'survey')} at {amount(settings.price_per_survey, MONEY)}" * bool(surveys)
        + f", that costs the agency about {amount(quota.cost, MONEY, 2)}."
    )


def _start(quota: Quota, subject: str = "That") -> str:
    """The starting biomass. A projection says that it is one, and gives its range."""
    start, day = amount(quota.start_kg_ha, DENSITY), f"on 1 January {quota.first_year}"
    if quota.start_range is None or quota.start_range[0] == quota.start_range[2]:
        return f"{subject} gives {start} {day}."
    low, median, high = (amount(kg_ha, DENSITY, bare=True) for kg_ha in quota.start_range)
    told = (
        f"{subject} gives {'a projected ' * (quota.basis != 'given')}{start} {day} (80% range {low} to"
        f" {high})."
    )
    if abs(quota.start_range[1] - quota.start_kg_ha) > _VISIBLY * quota.start_range[1]:
        told += (
            f" The plot and the odds start from {median}, the median of the futures that could have supplied"
            " the hauls."
        )
    return told


def answer(quota: Quota) -> str:
    """The sentence that a biologist could say to a supervisor."""
    settings, last = quota.settings, quota.years[-1]
    target = _target(quota)
    odds = f"{a_chance(quota.chance)} of being under {target} by the end of {last}"
    stated = quota.uncertain and (
        settings.confidence is not None or quota.overridden or quota.plan is not None
    )
    if quota.verdict and quota.doubtful and not quota.start_kg_ha:
        return "No quota can be set on this basis: by its sums the recorded hauls have emptied the lake."
    if quota.minimum_kg_ha == 0 and not quota.overridden:
        outcome = f"there is {odds}" if stated else f"the biomass stays under {target} to the end of {last}"
        sentence = f"No removal is needed in {span(quota.years)}: without any, {outcome}."
    elif quota.plan is not None and quota.has_floors:
        sentence = _goal_answer(quota, quota.plan)
    else:
        of = f" of {quota.species}" if quota.species else ""
        each = " a year" * (len(quota.years) > 1)
        remove = (
            f"Remove at least {weight(quota.minimum_kg_ha, quota.area_ha)}{of}{each} in {span(quota.years)}"
        )
        start, lake = amount(quota.start_kg_ha, DENSITY, bare=True), quota.lake or "the lake"
        if stated:
            sentence = f"{remove} for {odds}."
        elif quota.overridden:
            end = amount(quota.with_quota.point[-1], DENSITY)
            sentence = f"{remove} to take {lake} from {start} to {end}, against a target of {target}."
        elif quota.start_kg_ha > settings.target:
            sentence = f"{remove} to bring {lake} from {start} to {target}."
        else:
            sentence = f"{remove} to keep {lake} from ending above {target}."
    return sentence + " This figure is doubtful: see the warnings." * (quota.doubtful and quota.plan is None)


def assumptions(quota: Quota) -> list[str]:
    """The odds and what they rest on, in plain words."""
    settings = quota.settings
    lines = [f"Basis: {quota.source} {_start(quota)}"]
    if quota.plan is not None:
        return [*lines, *_plan_assumptions(quota, quota.plan)]
    if quota.uncertain:
        lines.append(
            f"This minimum reaches the target in {percent(quota.chance)} of {settings.runs:,} simulated"
            " futures."
            + (
                f" They allow for each season's landing falling short by up to {settings.underharvest:.0%}."
                if settings.underharvest
                else " They assume that it is landed in full."
            )
        )
    if quota.overridden:
        goal = "the best estimates" if settings.confidence is None else a_chance(settings.confidence)
        lines.append(
            f"The minimum was set by hand; the computed quota for {goal} is"
            f" {weight(quota.computed_kg_ha, quota.area_ha)} a year."
        )
    elif settings.confidence is None:
        lines.append("It rests on the best estimates alone, with no margin for their error.")
    lines.append(
        f"The fish grow back: once at the target, it takes {weight(quota.holding_kg_ha, quota.area_ha)} a"
        " year to hold it."
    )
    return lines


def _plan_assumptions(quota: Quota, plan: Plan) -> list[str]:
    settings, best = quota.settings, plan.best_season
    low, median, high = plan.end_range
    own = f" (this lake's best is about {best.share:.0%}, in {best.season})" if best else ""
    short = f", and that each landing falls short by up to {settings.underharvest:.0%}"
    holding = (
        "The fish grow back: once at the target, it takes about"
        f" {_rough_weight(quota.holding_kg_ha, quota.area_ha)} in an ordinary year to hold it."
    )
    lines = [
        (
            f"The odds come from {settings.runs:,} simulated futures with good and bad years. They assume"
            f" that no season takes more than {settings.catchable:.0%} of the"
            f" stock{own}{short * bool(settings.underharvest)}. The lake ends {quota.years[-1]} at about"
            f" {amount(median, DENSITY, 2)} (80% range {amount(low, DENSITY, 2, bare=True)} to"
            f" {amount(high, DENSITY, 2, bare=True)})."
        ),
        _reviews(plan),
        _excess(quota, plan),
        (
            "The weight was set by hand; the computed goal is"
            f" {_rough_weight(quota.computed_kg_ha, quota.area_ha)}." * quota.overridden
        ),
        cost(quota),
        holding * (quota.holding_kg_ha > 0),
    ]
    return [line for line in lines if line]
