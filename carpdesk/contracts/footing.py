"""Whether the records on which a contract's odds were worked out are still those of the project."""

import math
from contextlib import suppress
from typing import Any

import numpy as np

from carpdesk.contracts.contract import Contract
from carpdesk.errors import UserError
from carpdesk.findings import Finding, Step
from carpdesk.lakes.observations import history
from carpdesk.lakes.plans.quota import Quota
from carpdesk.project.dates import decimal_year, in_words
from carpdesk.project.phrases import joined
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import AREA, amount

_MOST_NAMED = 3


def stale_odds(data: Snapshot, contract: Contract) -> Finding | None:
    """Records of the contract's own years are its progress, and change nothing here."""
    changed = list(dict.fromkeys(change for part in contract.parts for change in _changes(data, part.quota)))
    if not changed:
        return None
    if len(changed) > _MOST_NAMED:
        changed[_MOST_NAMED - 1 :] = [f"{len(changed) - _MOST_NAMED + 1} more"]
    step = Step("See today's odds", analysis="settlement")
    return Finding(
        "odds-outdated",
        f"The odds of this contract no longer hold, since what they rest on has changed: {joined(changed)}.",
        "Its terms stand.",
        advice="Contract progress has the odds from today's records.",
        deciding=True,
        steps=[step],
    )


def _differ(then: float | None, now: float | None) -> bool:
    then, now = (0.0 if value is None or math.isnan(value) else value for value in (then, now))
    return not math.isclose(then, now, rel_tol=1e-3)


def _changes(data: Snapshot, quota: Quota) -> list[str]:
    view, found = data.select(quota.lake, quota.species), []
    area_ha = quota.area_ha
    with suppress(UserError):
        area_ha = data.area_ha(quota.lake or "")
    if (area_ha or quota.settings.area_ha is None) and _differ(quota.area_ha, area_ha):
        now = amount(area_ha, AREA, 4) if area_ha else "none"
        found.append(f"the area (from {amount(quota.area_ha or 0, AREA, 4)} to {now})")
    if quota.basis == "given":
        return found
    with suppress(UserError):
        found += _surveys(view, quota)
    with suppress(UserError):
        taken, then = history.harvests(view), {row["year"]: row["kg"] for row in quota.harvest_by_year}
        years = np.floor(taken.times).astype(int)
        found += [
            f"the harvest of {year}"
            for year in sorted({*then, *years.tolist()})
            if year < quota.first_year
            and _differ(then.get(year), float(taken.weights_kg[years == year].sum()))
        ]
    return found


def _surveys(view: Snapshot, quota: Quota) -> list[str]:
    """Those that were used and have changed or gone, and new ones of a kind that would have been used."""
    then = [row for row in quota.observations if decimal_year(row["date"]) < quota.first_year]
    found = history.observations(view)
    now = [
        vars(each) for each in (*found.biomass, *found.index) if each.used and each.time < quota.first_year
    ]

    def missing(row: dict[str, Any], among: list[dict[str, Any]]) -> bool:
        alike = (each for each in among if (each["series"], each["date"]) == (row["series"], row["date"]))
        return all(_differ(row["value"], each["value"]) or _differ(row["sd"], each["sd"]) for each in alike)

    series, since = (
        {"biomass", *(row["series"] for row in then)},
        min((decimal_year(row["date"]) for row in then), default=0),
    )
    new = (
        row
        for row in now
        if row["series"] in series and decimal_year(row["date"]) >= since and missing(row, then)
    )
    changed = [*(row for row in then if missing(row, now)), *new]
    return [
        f"the {'estimate' if row['kind'] == 'biomass' else 'catch rate'} of {in_words(row['date'])}"
        for row in changed
    ]
