"""Released functions that the program no longer calls. ``_moved`` serves them under their old names."""

from collections.abc import Sequence

from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.quota import Quota
from carpdesk.reports.figures import Figure


def answer(quota: Quota) -> str:
    return form_of(quota).answer()


def assumptions(quota: Quota) -> list[str]:
    return form_of(quota).assumptions()


def cost(quota: Quota) -> str:
    return form_of(quota).cost()


def figures(quota: Quota, label: str = "With the quota") -> Sequence[Figure]:
    return form_of(quota).figures(label)
