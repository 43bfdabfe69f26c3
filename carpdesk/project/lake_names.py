"""Renaming a lake, and merging two that are one."""

import math
from dataclasses import dataclass

from carpdesk.errors import UserError
from carpdesk.project.edits import Edit
from carpdesk.project.names import name_key
from carpdesk.project.schema import TABLES
from carpdesk.project.snapshot import SAME_AREA, Snapshot
from carpdesk.project.store import Project

FORMER_NAMES = "former_lake_names"
"""The setting that maps each name a lake has had to its name now, for later imports."""


@dataclass(frozen=True)
class Renaming:
    """What renaming ``old`` would do. It ``merges`` if ``new`` is already a lake."""

    old: str
    new: str
    merges: bool
    rows: int
    areas_differ: bool
    contracted: bool = False

    @property
    def label(self) -> str:
        return f"Merge {self.old} into {self.new}" if self.merges else f"Rename {self.old} to {self.new}"

    @property
    def caution(self) -> str:
        areas = "Their areas differ, so both are kept: delete the wrong one under Data › Lakes."
        owed = "A contract will then count the hauls of both, in past years too, which changes what is owed."
        return " ".join([*[areas] * self.areas_differ, *[owed] * self.contracted])


def plan_renaming(data: Snapshot, old: str, new: str) -> Renaming:
    """Both names as a user types them."""
    old, new = data.find(old, None).lake or "", " ".join(new.split())
    if not new:
        raise UserError(f"Give {old} a new name.")
    if new == old:
        raise UserError(f"{old} already has that name.")
    same = [lake for lake in data.lake_names() if lake != old and name_key(lake) == name_key(new)]
    if same and new not in same:
        if len(same) > 1:
            raise UserError(f'"{new}" could mean {" or ".join(same)}. Give one of those names exactly.')
        new = same[0]
    _check_contract_numbers(data, old, new)
    _check_chains(data, old, new)
    lakes = data.table("lakes")
    areas = lakes.loc[lakes["lake"].isin([old, new]) & (lakes["area_ha"] > 0), "area_ha"]
    rows = sum(data.own_row_count(table, old) for table in TABLES)
    differ = bool(areas.max() > areas.min() * SAME_AREA)
    contracted = any(data.own_row_count("contracts", lake) for lake in (old, new))
    return Renaming(old, new, bool(same), rows, bool(same) and differ, bool(same) and contracted)


def _check_chains(data: Snapshot, old: str, new: str) -> None:
    """A lake is in one chain at most, and a chain in none."""
    for lake, other in ((old, new), (new, old)):
        chain = data.chain_of(lake)
        if chain and (data.lakes_in(other) or data.chain_of(other) not in (None, chain)):
            raise UserError(f"{lake} is part of {chain}. Take it out of that chain, then merge the two.")


def _check_contract_numbers(data: Snapshot, old: str, new: str) -> None:
    """A contract is found by its number, so one of two alike would be out of reach."""
    contracts = (data.select(lake, None).rows("contracts") for lake in (old, new))
    first, second = (set(zip(rows["species"], rows["number"], strict=True)) for rows in contracts)
    if shared := first & second:
        species, number = min(shared)
        raise UserError(
            f'{old} and {new} each have a contract numbered "{number}" for {species}. Give one of them '
            "another number on the Quota tab, then merge the lakes."
        )


def rename_lake(project: Project, renaming: Renaming) -> None:
    """Move every row and saved setting, as one edit. In a merge, the settings of ``new`` win."""
    old, new = renaming.old, renaming.new
    data = project.snapshot()
    repeated = _repeated_lake_rows(data, old, new)
    with project.edit(renaming.label) as edit:
        edit.delete("lakes", repeated)
        for table in TABLES.values():
            if "lake" in table.columns:
                edit.update(table.name, edit.ids_where(table.name, "lake", old), {"lake": new})
        edit.update("lakes", edit.ids_where("lakes", "chain", old), {"chain": new})
        if chain := data.chain_of(old) or data.chain_of(new):
            edit.update("lakes", edit.ids_where("lakes", "lake", new), {"chain": chain})
        _move_settings(edit, renaming)


def _repeated_lake_rows(data: Snapshot, old: str, new: str) -> list[int]:
    """The rows of the Lakes table that would say nothing more than another does."""
    lakes = data.table("lakes")
    rows = lakes[lakes["lake"].isin([old, new])].sort_values(["area_ha", "notes"], ascending=False)
    areas: list[float] = []
    repeated = []
    for row_id, area, notes in zip(rows.index, rows["area_ha"], rows["notes"], strict=True):
        known = bool(areas) if math.isnan(area) else any(kept <= area * SAME_AREA for kept in areas)
        if known and not notes:
            repeated.append(int(row_id))
        else:
            areas.append(area)
    return repeated


def _move_settings(edit: Edit, renaming: Renaming) -> None:
    old, new, settings = renaming.old, renaming.new, edit.settings()
    for (name, lake, species), value in settings.items():
        if lake == old:
            edit.set_setting((name, old, species), None)
            if not (renaming.merges and settings.get((name, new, species))):
                edit.set_setting((name, new, species), value)
    view = settings.get(("view", "", ""))
    if view and view[0] == old:
        edit.set_setting(("view", "", ""), [new, *view[1:]])
    former = settings.get((FORMER_NAMES, "", ""), {}) | {old: new}
    now = {was: new if name == old else name for was, name in former.items() if was != new}
    edit.set_setting((FORMER_NAMES, "", ""), now)
