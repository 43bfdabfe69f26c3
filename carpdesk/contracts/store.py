"""Contracts in the project. Each keeps its quota as it was worked out, whatever happens to the data."""

import datetime
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from carpdesk.contracts.contract import Contract
from carpdesk.contracts.terms import Terms
from carpdesk.errors import ChooseOne, UserError
from carpdesk.findings import Step
from carpdesk.lakes.plans.options import Settings
from carpdesk.lakes.plans.quota import Quota
from carpdesk.lakes.plans.solve import find_quota
from carpdesk.lakes.plans.wording import span
from carpdesk.progress import Progress, nth_part, silent
from carpdesk.project.names import is_common_carp
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.store import Project
from carpdesk.project.units import Units
from carpdesk.reports.saved import stored_name, stored_settings
from carpdesk.reports.setting_parser import from_values
from carpdesk.reports.setting_values import to_values
from carpdesk.reports.settings import BaseSettings, setting


def draw_up(
    data: Snapshot,
    settings: Settings,
    terms: Terms,
    units: Units,
    progress: Progress = silent,
    *,
    also: Sequence[str] = (),
    resilience: str | None = None,
) -> Contract:
    """A contract for the quota that ``settings`` give for the one stock in view.

    It covers the lake's species ``also`` for the same years, each by its own saved settings. ``resilience``
    is the growth class of any of them that has none.
    """
    data = data.select(*data.one_stock())
    today, others = datetime.date.today().isoformat(), [data.find(data.lake, species) for species in also]
    others = list({view.species: view for view in others if view.species != data.species}.values())
    quota = find_quota(data, replace(settings, units=units), nth_part(progress, 0, 1 + len(others)))
    shared: dict[str, Any] = {
        "first_year": quota.first_year,
        "years": settings.years,
        "review": settings.review,
    }
    partners = []
    for done, view in enumerate(others, 1):
        own = stored_settings(view, "quota", Settings)
        own = replace(
            own, **shared, units=units, rounded=settings.rounded, resilience=own.resilience or resilience
        )
        theirs = find_quota(view, own, nth_part(progress, done, 1 + len(others)))
        partners.append(Contract(theirs, replace(terms, bonuses=()), units, today))
    return Contract(quota, terms, units, today, partners=tuple(partners))


def save_contract(project: Project, contract: Contract) -> Contract:
    """Add a contract, or replace the rows that it came from. Returns it with its number and rows."""
    rows = project.snapshot().table("contracts")
    others = rows[~rows.index.isin([part.row_id for part in contract.parts])]
    number = contract.terms.number or next(str(n) for n in count(1) if str(n) not in set(others["number"]))
    lake, parts = contract.quota.lake, replace(contract, terms=replace(contract.terms, number=number)).parts
    namesakes = others[(others["lake"] == lake) & (others["number"] == number)]
    for species, terms in zip(namesakes["species"], namesakes["terms"], strict=True):
        if species in [part.quota.species for part in parts] or (contract.partners and _is_joint(terms)):
            raise UserError(
                f'{lake} already has a contract numbered "{number}" for {species}. Choose another number.'
            )
    saved = []
    with project.edit(f"Save contract {number}") as edit:
        for part in parts:
            row = _row(part, joint=bool(contract.partners))
            if part.row_id is not None:
                edit.update("contracts", [part.row_id], row)
            saved.append(replace(part, row_id=edit.add("contracts", row)) if part.row_id is None else part)
    for part in parts:
        _keep_growth_class(project, part.quota)
    return replace(saved[0], partners=tuple(saved[1:]))


def _keep_growth_class(project: Project, quota: Quota) -> None:
    """A stock that had none gets its contract's, so that every page has the forecast that Progress has."""
    if quota.basis != "forecast" or quota.settings.resilience is None or is_common_carp(quota.species or ""):
        return
    name, stock = stored_name("quota"), (quota.lake or "", quota.species or "")
    saved = project.snapshot().setting(name, *stock) or {}
    if not saved.get("resilience"):
        project.save_setting(name, saved | {"resilience": quota.settings.resilience}, *stock)


def _row(part: Contract, *, joint: bool) -> dict[str, Any]:
    """A contract for several species is a row for each, with one lake and number, marked as joint."""
    quota, terms = (
        part.quota,
        {"terms": to_values(part.terms), "units": part.units, "saved_on": part.saved_on},
    )
    return {
        "lake": quota.lake,
        "species": quota.species,
        "contractor": part.terms.contractor,
        "number": part.terms.number,
        "years": span(quota.years),
        "terms": json.dumps(terms | {"joint": joint, "confirmed": part.confirmed}),
        "quota": json.dumps(quota.to_json(), separators=(",", ":")),
    }


def _is_joint(terms: str) -> bool:
    try:
        return bool(json.loads(terms)["joint"])
    except (ValueError, KeyError, TypeError):
        return False


def delete_contract(project: Project, contract: Contract) -> None:
    with project.edit(f"Delete contract {contract.terms.number}") as edit:
        edit.delete("contracts", [part.row_id for part in contract.parts if part.row_id is not None])


def contract_choices(data: Snapshot) -> dict[str, str]:
    """The numbers of the contracts in view, each with a line that tells it from the others."""
    rows = data.rows("contracts").to_dict("records")
    return {
        row["number"]: ", ".join(filter(None, (f"No. {row['number']}", row["years"], row["contractor"])))
        for row in rows
    }


@dataclass(frozen=True)
class ContractChoice(BaseSettings):
    number: str | None = setting(
        None, "Contract", "Which saved contract.", empty="the latest saved", options=contract_choices
    )


def find_contract(data: Snapshot, number: str | None = None) -> Contract:
    """The contract in view that has that number, or else the one saved last."""
    rows = data.rows("contracts")
    if rows.empty:
        raise UserError(
            f'No contract is saved for {data.lake or "any lake"}. Under "Set a quota", press "Save as'
            ' contract…" (carpdesk contract save).',
            steps=[Step("Set a quota", analysis="haul-quota")],
        )
    chosen = rows if number is None else rows[rows["number"] == number]
    if chosen.empty:
        raise UserError(f'There is no contract "{number}" here. Choose one of: {", ".join(rows["number"])}.')
    last, table = chosen.iloc[-1], data.table("contracts")
    ids = [chosen.index[-1]]
    if _is_joint(last["terms"]):
        same = table[(table["lake"] == last["lake"]) & (table["number"] == last["number"])]
        ids = list(same.index[same["terms"].map(_is_joint)])
    covered = set(table.loc[ids, "species"])
    if chosen["lake"].nunique() > 1 or not set(chosen["species"]) <= covered:
        kind = "lake" if chosen["lake"].nunique() > 1 else "species"
        raise ChooseOne(f"More than one {kind} has a contract. Choose one (--{kind}).", kind)
    parts = [_read(table.loc[row_id].to_dict(), int(row_id)) for row_id in ids]
    first, *partners = sorted(parts, key=lambda part: part.quota.species != data.species)
    return replace(first, partners=tuple(partners))


def _read(row: dict[Any, Any], row_id: int) -> Contract:
    try:
        saved = json.loads(row["terms"])
        # The row's own names come first: the lake may have been renamed since.
        quota = replace(Quota.from_json(json.loads(row["quota"])), lake=row["lake"], species=row["species"])
        terms = from_values(
            Terms, saved["terms"] | {"number": row["number"], "contractor": row["contractor"]}
        )
        return Contract(
            quota, terms, saved["units"], saved["saved_on"], row_id, confirmed=bool(saved.get("confirmed"))
        )
    except (ValueError, KeyError, TypeError) as error:
        raise UserError(
            f'Contract "{row["number"]}" for {row["lake"]} has no quota that CarpDesk can read, as when it'
            ' was typed into a spreadsheet. Save it again from "Set a quota", under another number.'
        ) from error
