"""Abundance from a study's declining catches, and the reasons to doubt it."""

import math

from carpdesk.findings import Finding
from carpdesk.lakes.estimates._occasions import Study
from carpdesk.lakes.records.batch import Caution
from carpdesk.models import capture_likelihood, depletion
from carpdesk.models.dynamics import Floats
from carpdesk.models.intervals import Estimate


def removed_fish(study: Study) -> Floats:
    """A marked fish is as good as removed, so the catch is that of unmarked fish."""
    catch = study.occasions.caught - study.occasions.recaptured
    if (catch < 0).any():
        study.check()
    return catch


def removal_fit(study: Study, method: str, ricker: bool) -> depletion.Depletion:
    regression = depletion.leslie if method == "leslie" else depletion.delury
    return regression(removed_fish(study), study.effort, ricker=ricker)


def removal_likelihood(study: Study) -> capture_likelihood.Removal:
    return capture_likelihood.removal(removed_fish(study), study.effort)


def removal_size(study: Study, method: str, ricker: bool) -> Estimate:
    """Neither the figure nor a limit is below the number removed."""
    if method == "removal":
        return removal_likelihood(study).size
    size, least = removal_fit(study, method, ricker).size, float(removed_fish(study).sum())
    value = max(size.value, least)
    return Estimate(value, size.se, max(size.lower, least), size.upper + value - size.value)


def removal_cautions(study: Study, method: str, ricker: bool) -> list[Caution]:
    likelihood = removal_likelihood(study) if method == "removal" else None
    size = (likelihood or removal_fit(study, method, ricker)).size
    if size.lower <= 0 or math.isinf(size.upper):
        text = Finding(
            "no-decline-in-catch",
            "Catch per effort declines too little or too unevenly to trust the estimate.",
            "Remove a larger share.",
        )
        return [Caution("No clear decline in catches", text)]
    if size.value < removed_fish(study).sum():
        text = Finding(
            "estimate-below-removals",
            "The regression gives fewer fish than were removed, so the figure is the number removed.",
            "The remaining fish became harder to catch, and there may be many.",
        )
        return [Caution("Estimate below the number removed", text)]
    if likelihood and likelihood.uneven:
        text = Finding(
            "uneven-removals",
            "The passes did not take the same share of the fish left.",
            "The limits are widened for that." if likelihood.widened else "The limits may be too narrow.",
        )
        return [Caution("Passes of unequal success", text, serious=not likelihood.widened)]
    if len(study.dates) == 2:
        text = Finding(
            "two-passes",
            "Two passes cannot show that fish were equally easy to catch in both, as the limits assume.",
            "A third would test it.",
        )
        return [Caution("Only two passes", text)]
    return []
