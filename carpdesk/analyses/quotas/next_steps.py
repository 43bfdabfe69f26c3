"""The buttons under a quota: each is a way out of something that its verdict or warnings say."""

import datetime
import re

from carpdesk.findings import Step
from carpdesk.lakes.plans.plan_warnings import floors_collapse
from carpdesk.lakes.plans.quota import Quota, starts_in_the_past
from carpdesk.project.snapshot import Snapshot


def coming_year() -> int:
    return datetime.date.today().year + 1


def start_next_year() -> Step:
    return Step(f"Start in {coming_year()}, for all lakes", action="coming-year")


def contracts_in_force(data: Snapshot, quota: Quota) -> str:
    """The stock's saved contracts that share a year with the quota, such as "No. 1, 2027–2029"."""
    rows = data.select(quota.lake, quota.species).rows("contracts") if quota.lake else None
    found = []
    for number, years in () if rows is None else zip(rows["number"], rows["years"], strict=True):
        ends = [int(year) for year in re.findall(r"\d{4}", years)]
        if ends and ends[0] <= quota.years[-1] and ends[-1] >= quota.first_year:
            found.append(f"No. {number}, {years}")
    return "; ".join(found)


def next_steps(quota: Quota) -> list[Step]:
    plan, status, steps = quota.plan, quota.verdict and quota.verdict.status, []
    if starts_in_the_past(quota):
        steps.append(start_next_year())
    if quota.overridden:
        steps.append(Step("Use the computed weight", settings=dict.fromkeys(("minimum_kg", "goal_kg", "ec"))))
    if status == "conflict":
        steps.append(Step("See the conflict", analysis="fit" if quota.basis == "fit" else "forecast"))
    if status == "survey":
        steps.append(Step("Plan the survey", analysis="survey-plan"))
    if plan is None and quota.settings.basis in ("fit", "estimate"):
        steps.append(Step("Use the forecast, with floors", settings={"basis": "forecast"}))
    if plan is None or not quota.minimum_kg_ha:
        return steps
    if not quota.has_floors:
        own = {"minimum_kg": None, "goal_kg": quota.settings.minimum_kg}
        return [*steps, Step("Make it a goal, with floors", settings=own)]
    if plan.longer_years:
        steps.append(Step(f"Make it {plan.longer_years} years", settings={"years": plan.longer_years}))
    if plan.review is None and len(quota.years) > 1 and (floors_collapse(plan) or status == "survey"):
        steps.append(Step("Review it each year", settings={"review": True}))
    return [*steps, Step("Compare plans", analysis="compare-plans")]
