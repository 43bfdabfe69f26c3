"""Making a quota of any kind from its weights: the stock's facts, the warnings and the verdict."""

from dataclasses import replace
from typing import Any

import numpy as np

from carpdesk.findings import Finding, ranked
from carpdesk.lakes.observations import history
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.options import Settings
from carpdesk.lakes.plans.quota import Quota, starts_in_the_past
from carpdesk.lakes.plans.steady import Outlook
from carpdesk.lakes.plans.verdict import stock_verdict, wants_a_survey
from carpdesk.lakes.records.latest_weight import latest_mean_weight_kg
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.chances import a_chance


def _cautions(data: Snapshot, quota: Quota) -> list[Finding]:
    """Where the quota is not what the form would lead one to think."""
    cautions, wanted = [], quota.settings.confidence
    if form_of(quota).falls_short:
        told = (
            f"Your own {form_of(quota).chosen} gives {a_chance(quota.chance)}, not the {wanted:.0%} asked"
            " for."
        )
        more = "It stays as typed when the target or anything else changes."
        cautions.append(Finding("own-weight", told, more, deciding=True))
    if starts_in_the_past(quota):
        follows = _year_follows_records(data, quota.settings)
        why = f", because the lake's records end in {quota.first_year - 1}" if follows else ""
        cautions.append(
            Finding(
                "past-year",
                f"This quota starts in {quota.first_year}, which is past{why}.",
                advice='For a contract that starts now, set the year under "First year".',
                deciding=True,
                heading=f"Ready to sign for {quota.first_year}, which is past",
            )
        )
    return cautions


def _year_follows_records(data: Snapshot, settings: Settings) -> bool:
    return settings.first_year is None and data.setting("first_year") is None


def _finite(value: Any) -> Any:
    return None if isinstance(value, float) and not np.isfinite(value) else value


def harvest_by_year(data: Snapshot, outlook: Outlook) -> list[dict[str, Any]]:
    stock = outlook.stock
    if (stock.lake, stock.species) not in data.stocks(["harvest"]):
        return []
    taken = history.harvests(data.select(stock.lake, stock.species))
    years = np.floor(taken.times)
    return [
        {"year": int(year), "kg": float(taken.weights_kg[years == year].sum())} for year in np.unique(years)
    ]


def bare_quota(data: Snapshot, outlook: Outlook, settings: Settings, **weights: Any) -> Quota:
    """``weights`` are the fields that depend on the kind of plan."""
    stock, notes = outlook.stock, list(outlook.stock.notes)
    if _year_follows_records(data, settings):
        after = "the lake's latest record" if stock.lake in data.lake_names() else "this one"
        notes.append(
            f'Removal starts in {outlook.first_year}, the year after {after}. "First year" changes that.'
        )
    in_project = (stock.lake, stock.species) in data.stocks()
    return Quota(
        settings=settings,
        lake=stock.lake,
        species=stock.species,
        area_ha=stock.area_ha,
        basis=stock.basis,
        source=stock.source,
        doubtful=stock.doubtful,
        first_year=outlook.first_year,
        start_kg_ha=stock.b0,
        r=float(stock.growth.r),
        production_kg_ha=outlook.production_kg_ha,
        observations=[{name: _finite(value) for name, value in vars(o).items()} for o in stock.observations],
        harvest_by_year=harvest_by_year(data, outlook),
        notes=notes,
        about_data=data.setting("about") or "",
        start_range=outlook.start_range,
        mean_weight_kg=settings.mean_weight_kg
        or (latest_mean_weight_kg(data.select(stock.lake, stock.species)) if in_project else None),
        **weights,
    )


def judged(data: Snapshot, outlook: Outlook, quota: Quota) -> Quota:
    """With its verdict, and its warnings in order."""
    warnings = ranked([*_cautions(data, quota), *quota.warnings])
    verdict = stock_verdict(outlook.stock, outlook.start_range, [*warnings, *form_of(quota).provisos()])
    if verdict.status == "conflict":
        # The conflict takes the verdict's place, which is where this is otherwise said.
        reasons = wants_a_survey(outlook.stock, outlook.start_range)
        survey = [Finding(it.kind, it.cause, "Survey it before signing.", deciding=True) for it in reasons]
        warnings = ranked([*survey, *warnings])
    return replace(quota, warnings=warnings, verdict=verdict)
