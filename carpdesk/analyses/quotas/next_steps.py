"""The buttons under a quota: each is a way out of something that its verdict or warnings say."""

import re

from carpdesk.errors import ChooseOne
from carpdesk.findings import Finding, Step
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.quota import Quota, starts_in_the_past
from carpdesk.lakes.records.first_year import coming_year
from carpdesk.project.hints import hint
from carpdesk.project.snapshot import Snapshot


def start_next_year() -> Step:
    return Step(f"Start in {coming_year()}, for all lakes", action="coming-year")


def one_lake(data: Snapshot) -> Snapshot:
    if data.lake is None and len(data.separate_lakes()) > 1:
        raise ChooseOne(
            f"Choose one lake{hint('--lake')}. To do every lake at once, choose the analysis"
            f' "Quotas for all lakes"{hint("carpdesk run all-quotas")}.',
            "lake",
            steps=[Step("Quotas for all lakes", analysis="all-quotas")],
        )
    return data


def contracts_in_force(data: Snapshot, quota: Quota) -> str:
    """The stock's saved contracts that share a year with the quota, such as "No. 1, 2027–2029"."""
    rows = data.select(quota.lake, quota.species).rows("contracts") if quota.lake else None
    found = []
    for number, years in () if rows is None else zip(rows["number"], rows["years"], strict=True):
        ends = [int(year) for year in re.findall(r"\d{4}", years)]
        if ends and ends[0] <= quota.years[-1] and ends[-1] >= quota.first_year:
            found.append(f"No. {number}, {years}")
    return "; ".join(found)


def already_under_contract(data: Snapshot, quota: Quota) -> Finding | None:
    if not (in_force := contracts_in_force(data, quota)):
        return None
    return Finding(
        "under-contract",
        f"A saved contract already covers these years ({in_force}).",
        "This quota would replace it, not add to it.",
        deciding=True,
        steps=[Step("See its progress", analysis="settlement")],
    )


def next_steps(quota: Quota) -> list[Step]:
    form, steps = form_of(quota), []
    if starts_in_the_past(quota):
        steps.append(start_next_year())
    if quota.overridden:
        own = [name for name in ("minimum_kg", "goal_kg", "ec", "hauls") if hasattr(form.settings, name)]
        steps.append(Step(f"Use the computed {form.chosen}", settings=dict.fromkeys(own)))
    steps += [
        step for f in quota.warnings if f.bars_signing and f.heading for step in f.steps if step not in steps
    ]
    if any(finding.bars_signing and not finding.heading for finding in quota.warnings):
        steps.append(Step("See the conflict", analysis="fit" if quota.basis == "fit" else "forecast"))
    if quota.verdict is not None and quota.verdict.status == "survey":
        steps.append(Step("Plan the survey", analysis="survey-plan"))
    return [*steps, *form.steps()]
