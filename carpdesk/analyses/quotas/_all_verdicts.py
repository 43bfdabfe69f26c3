"""The verdicts of many stocks, and where a survey is worth most."""

from collections.abc import Sequence
from typing import Any

from carpdesk.findings import Verdict
from carpdesk.lakes.plans.planning import rounding_for
from carpdesk.lakes.plans.quota import Quota
from carpdesk.project.phrases import joined
from carpdesk.project.units import MASS
from carpdesk.reports.report import Column, Table

_NAMED = 2


def _at_stake_kg(quota: Quota) -> float:
    """How far apart the excess over the target lies at the two ends of the biomass's 80% range."""
    low, _, high = (max(0.0, kg_ha - quota.settings.target) for kg_ha in quota.start_range or (0, 0, 0))
    if quota.plan is not None:
        return quota.in_kg(rounding_for(quota.area_ha, quota.plan.units).floor(high - low)) or 0.0
    return quota.in_kg(high - low) or 0.0


def _with(quotas: Sequence[Quota], status: str) -> list[Quota]:
    """Those with the most at stake come first."""
    found = (quota for quota in quotas if quota.verdict and quota.verdict.status == status)
    return sorted(found, key=_at_stake_kg, reverse=True)


def overall_verdict(quotas: Sequence[Quota]) -> Verdict | None:
    if not quotas:
        return None
    ready, survey, conflict = (_with(quotas, status) for status in ("ready", "survey", "conflict"))
    one_species = len({quota.species for quota in quotas}) == 1

    def names(some: list[Quota]) -> str:
        return joined([f"{f'{quota.species} in ' * (not one_species)}{quota.lake}" for quota in some])

    counts = {"ready to sign": ready, "to survey first": survey, "with records that conflict": conflict}
    title = ", ".join(f"{len(some)} {words}" for words, some in counts.items() if some)
    first = [quota for quota in survey if _at_stake_kg(quota)][:_NAMED]
    text = [
        f"The records conflict for {names(conflict)}." * (0 < len(conflict) <= _NAMED),
        f"Start with {names(first)}, where most is at stake." * bool(first),
        "Each has a recent survey, and no records that conflict." * (len(ready) == len(quotas)),
        'The table "Verdicts" says why.' * (len(ready) < len(quotas)),
    ]
    return Verdict(
        "conflict" if conflict else "survey" if survey else "ready", title, " ".join(filter(None, text))
    )


def _row(quota: Quota) -> dict[str, Any]:
    row = vars(quota) | vars(quota.verdict) | {"at_stake_kg": _at_stake_kg(quota)}
    if quota.plan is None:
        return row
    why = f"{row['text']} {quota.plan.survey_advice}".strip()
    return row | {"over_target": quota.plan.chance_over_target, "text": why}


def verdicts_table(quotas: Sequence[Quota]) -> Table:
    columns = (
        Column("lake", "Lake"),
        Column("species", "Species"),
        Column("status", "Status", hidden=True),
        Column("title", "Verdict"),
        Column("over_target", "Chance over target", style="percent", help="At the start."),
        Column("at_stake_kg", "At stake", MASS, style="count"),
        Column("text", "Why"),
    )
    rows = (_row(quota) for status in ("conflict", "survey", "ready") for quota in _with(quotas, status))
    note = (
        "At stake: the excess over the target at the top of the biomass's 80% range, less that at the bottom."
    )
    return Table("verdicts", "Verdicts", columns, rows, note)
