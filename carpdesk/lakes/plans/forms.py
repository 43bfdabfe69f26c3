"""The one place that asks which kind of plan a quota has."""

from collections.abc import Iterable

from carpdesk.lakes.plans._haul_form import Hauls
from carpdesk.lakes.plans._minimum_form import Minimum
from carpdesk.lakes.plans.floor_forms import GoalAndFloors, OwnMinimum
from carpdesk.lakes.plans.form import Form
from carpdesk.lakes.plans.quota import Quota


def form_of(quota: Quota) -> Form:
    if quota.haul_plan is not None:
        return Hauls(quota, quota.haul_plan)
    if quota.plan is None:
        return Minimum(quota)
    return (GoalAndFloors if quota.has_floors else OwnMinimum)(quota, quota.plan)


def fullest_form(quotas: Iterable[Quota]) -> Form:
    """The form whose words and columns serve several quotas in one table or contract."""
    return max(map(form_of, quotas), key=lambda form: (form.effort is not None, form.floored))
