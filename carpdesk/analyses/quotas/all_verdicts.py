"""The verdicts of many stocks, and where a survey is worth most."""

from collections.abc import Sequence
from typing import Any

from carpdesk.findings import Verdict
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.quota import Quota
from carpdesk.project.phrases import joined
from carpdesk.project.units import MASS
from carpdesk.reports.report import Column, Table

_NAMED = 2


def _at_stake_kg(quota: Quota) -> float:
    """How far apart the excess over the target lies at the two ends of the biomass's 80% range."""
    low, _, high = (max(0.0, kg_ha - quota.settings.target) for kg_ha in quota.start_range or (0, 0, 0))
    return form_of(quota).shown_kg(high - low) or 0.0


def _with(quotas: Sequence[Quota], status: str) -> list[Quota]:
    """Those with the most at stake come first."""
    found = (quota for quota in quotas if quota.verdict and quota.verdict.status == status)
    return sorted(found, key=_at_stake_kg, reverse=True)


def overall_verdict(quotas: Sequence[Quota], *, with_table: bool = True) -> Verdict | None:
    """``with_table`` says that the table of verdicts stands beside it."""
    if not quotas:
        return None
    ready, survey, conflict = (_with(quotas, status) for status in ("ready", "survey", "conflict"))
    one_species = len({quota.species for quota in quotas}) == 1

    def names(some: list[Quota]) -> str:
        return joined([f"{q.lake}" if one_species else f"{q.species} in {q.lake}" for q in some])

    counts = {"ready to sign": ready, "to survey first": survey, "to put right first": conflict}
    title = ", ".join(f"{len(some)} {words}" for words, some in counts.items() if some)
    text = []
    if 0 < len(conflict) <= _NAMED:
        text.append(f"The records or the plan must be put right for {names(conflict)}.")
    if first := [quota for quota in survey if _at_stake_kg(quota)][:_NAMED]:
        text.append(f"Survey {names(first)} first, where most is at stake.")
    if len(ready) == len(quotas):
        text.append("Each has a recent survey, and no records that conflict.")
    elif with_table:
        text.append('The table "Verdicts" says why.')
    return Verdict("conflict" if conflict else "survey" if survey else "ready", title, " ".join(text))


def _row(quota: Quota) -> dict[str, Any]:
    form = form_of(quota)
    row = vars(quota) | form.summary_cells() | vars(quota.verdict) | {"at_stake_kg": _at_stake_kg(quota)}
    return row | {"text": f"{row['text']} {form.survey_advice}".strip()}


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
