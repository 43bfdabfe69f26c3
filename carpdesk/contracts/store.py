"""Contracts in the project. Each keeps its quota as it was worked out, whatever happens to the data."""

import datetime
import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from carpdesk.contracts._revising import revised
from carpdesk.contracts.contract import Contract
from carpdesk.contracts.history import Closing, History
from carpdesk.contracts.sheet import QuotaSheet
from carpdesk.contracts.terms import Terms
from carpdesk.errors import ChooseOne, UserError
from carpdesk.findings import Step
from carpdesk.lakes.plans.either import EitherSettings, quota_for
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.haul_options import HaulSettings
from carpdesk.lakes.plans.quota import Quota
from carpdesk.lakes.plans.wording import span
from carpdesk.progress import Progress, nth_part, silent
from carpdesk.project.hints import hint, to_set
from carpdesk.project.names import is_common_carp
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.store import Project
from carpdesk.project.units import Units
from carpdesk.reports.saved import stored_name, stored_settings
from carpdesk.reports.setting_parser import from_values
from carpdesk.reports.setting_values import to_values
from carpdesk.reports.settings import BaseSettings, setting


def draw_up(
    data: Snapshot,
    settings: EitherSettings,
    terms: Terms,
    units: Units,
    progress: Progress = silent,
    *,
    also: Sequence[str] = (),
    resilience: str | None = None,
) -> Contract:
    """A contract for the quota that ``settings`` give for the one stock in view.

    It covers the lake's species ``also`` for the same years, each by its own saved settings, and with
    the same hauls. ``resilience`` is the growth class of any of them that has none.
    """
    data = data.select(*data.one_stock())
    today, others = datetime.date.today().isoformat(), [data.find(data.lake, species) for species in also]
    others = list({view.species: view for view in others if view.species != data.species}.values())
    quota = quota_for(data, replace(settings, units=units), nth_part(progress, 0, 1 + len(others)))
    shared: dict[str, Any] = {"first_year": quota.first_year, "years": settings.years, "units": units}
    if isinstance(settings, HaulSettings):
        if not (hauls := form_of(quota).hauls):
            raise UserError(
                f"{quota.lake} needs no hauls in {span(quota.years)}, so there is nothing to"
                ' contract for. To have some made all the same, type "Hauls a'
                f' year"{to_set("hauls")}.',
                settings=["hauls"],
            )
        # The same hauls catch every species, and are paid for once.
        shared |= {
            "hauls": hauls,
            "gear": settings.gear,
            "spring_share": settings.spring_share,
            "price_per_haul": 0.0,
        }
    else:
        shared |= {"review": settings.review, "rounded": settings.rounded}
    terms, partners = replace(terms, form="hauls" if isinstance(settings, HaulSettings) else "weight"), []
    lakes = data.lakes_in(data.lake)
    for done, view in enumerate(others, 1):
        own: Any = stored_settings(view, "quota", type(settings))
        own = replace(own, **shared, resilience=own.resilience or resilience)
        theirs = quota_for(view, own, nth_part(progress, done, 1 + len(others)))
        partners.append(Contract(theirs, replace(terms, bonuses=()), units, today, leads=False, lakes=lakes))
    return Contract(quota, terms, units, today, partners=tuple(partners), lakes=lakes)


def save_contract(project: Project, contract: Contract, *, on: str | None = None) -> Contract:
    """Add a contract, or change the one that it came from. Returns it with its number, rows and text.

    A change to one that is signed is an amendment, dated ``on`` or today.
    """
    rows = project.snapshot().table("contracts")
    others = rows[~rows.index.isin([part.row_id for part in contract.parts])]
    number = contract.terms.number or next(str(n) for n in count(1) if str(n) not in set(others["number"]))
    form = "hauls" if contract.hauls else "weight"
    contract = replace(contract, terms=replace(contract.terms, number=number, form=form))
    lake, covered = contract.quota.lake, [part.quota.species for part in contract.parts]
    namesakes = others[(others["lake"] == lake) & (others["number"] == number)]
    for species, terms in zip(namesakes["species"], namesakes["terms"], strict=True):
        if species in covered or (contract.partners and _is_joint(terms)):
            raise UserError(
                f'{lake} already has a contract numbered "{number}" for {species}. Choose another number.'
            )
    contract = revised(as_stored(project, contract) if contract.row_id in rows.index else None, contract, on)
    (contract,) = write(
        project, [contract], f"{'Amend' if contract.history.signed_on else 'Save'} contract {number}"
    )
    for part in contract.parts:
        _keep_growth_class(project, part.quota)
    return contract


def as_stored(project: Project, contract: Contract) -> Contract:
    """As the project has it now, which may be later than when it was read."""
    table, ids = project.snapshot().table("contracts"), [part.row_id for part in contract.parts]
    if contract.row_id not in table.index:
        raise UserError(f"Contract {contract.terms.number} is not saved in this project.")
    first, *partners = (
        _read(table.loc[at].to_dict(), at) for at in ids if at is not None and at in table.index
    )
    return replace(first, partners=tuple(partners))


def add_drafts(project: Project, contracts: Sequence[Contract]) -> list[Contract]:
    """New contracts, each with the next free number, as one step."""
    taken = set(project.snapshot().table("contracts")["number"])
    numbers = (str(number) for number in count(1) if str(number) not in taken)
    drafts = [
        revised(None, replace(one, terms=replace(one.terms, number=next(numbers))), None) for one in contracts
    ]
    saved = write(project, drafts, f"Draft {counted(len(drafts), 'contract')}") if drafts else []
    for contract in saved:
        _keep_growth_class(project, contract.quota)
    return saved


def write(project: Project, contracts: Sequence[Contract], label: str) -> list[Contract]:
    """Exactly as they are, as one step that Undo takes back."""
    written = []
    with project.edit(label) as edit:
        for contract in contracts:
            saved = []
            for part in contract.parts:
                row = _row(part, joint=bool(contract.partners))
                if part.row_id is not None:
                    edit.update("contracts", [part.row_id], row)
                saved.append(
                    replace(part, row_id=edit.add("contracts", row)) if part.row_id is None else part
                )
            written.append(replace(saved[0], partners=tuple(saved[1:])))
    return written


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
    life: dict[str, Any] = {"joint": joint, "confirmed": part.confirmed, "leads": part.leads}
    life |= {"lakes": part.lakes} if part.lakes else {}
    life |= {"history": part.history.to_json(), "closings": [closing.to_json() for closing in part.closings]}
    return {
        "lake": quota.lake,
        "species": quota.species,
        "contractor": part.terms.contractor,
        "number": part.terms.number,
        "years": span(quota.years),
        "terms": json.dumps(terms | life, separators=(",", ":")),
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
            f'No contract is saved for {data.lake or "any lake"}. Under "Set a quota", press "Save'
            f' as contract…"{hint("carpdesk contract save")}.',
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
        raise ChooseOne(f"More than one {kind} has a contract. Choose one{hint(f'--{kind}')}.", kind)
    parts = [_read(table.loc[row_id].to_dict(), int(row_id)) for row_id in ids]
    first, *partners = sorted(parts, key=lambda part: part.quota.species != data.species)
    return replace(first, partners=tuple(partners))


def contracts_in(view: Snapshot, years: range) -> list[Contract]:
    """The stock's saved contracts that share a year with these, the last saved first."""
    found = []
    for number in contract_choices(view):
        with suppress(UserError):
            found.append(find_contract(view, number))
    return [contract for contract in reversed(found) if set(contract.quota.years) & set(years)]


def contract_covering(data: Snapshot, quota: Quota) -> Contract | None:
    """The saved contract for a quota's years: a signed one first, then the latest."""
    found = contracts_in(data.select(quota.lake, quota.species), quota.years) if quota.lake else []
    return max(found, key=lambda contract: bool(contract.history.signed_on), default=None)


def sheet_of(data: Snapshot, quota: Quota) -> QuotaSheet:
    """For a quota that is not saved."""
    agency = quota.settings.agency or data.setting("agency") or ""
    return QuotaSheet(quota, agency, under=contract_covering(data, quota))


def _read(row: dict[Any, Any], row_id: int) -> Contract:
    try:
        saved = json.loads(row["terms"])
        # The row's own names come first: the lake may have been renamed since.
        quota = replace(Quota.from_json(json.loads(row["quota"])), lake=row["lake"], species=row["species"])
        history = History.from_json(saved["history"]) if "history" in saved else History()
        names = {"number": row["number"]} | ({} if history.signed_on else {"contractor": row["contractor"]})
        return Contract(
            quota,
            from_values(Terms, saved["terms"] | names),
            saved["units"],
            saved["saved_on"],
            row_id,
            confirmed=bool(saved.get("confirmed")),
            leads=saved.get("leads", True),
            history=history,
            lakes=tuple(saved.get("lakes", ())),
            closings=tuple(map(Closing.from_json, saved.get("closings", ()))),
        )
    except (ValueError, KeyError, TypeError) as error:
        raise UserError(
            f'Contract "{row["number"]}" for {row["lake"]} has no quota that CarpDesk can read, as when it'
            ' was typed into a spreadsheet. Save it again from "Set a quota", under another number.'
        ) from error
