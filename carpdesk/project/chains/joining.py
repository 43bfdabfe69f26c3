"""Joining lakes into a chain, and taking them out again. No record changes."""

from collections.abc import Iterable
from dataclasses import dataclass

from carpdesk.errors import UserError
from carpdesk.project.names import name_key
from carpdesk.project.phrases import counted, joined
from carpdesk.project.schema import TABLES
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.store import Project

_LONGEST_NAME = 200


@dataclass(frozen=True)
class Joining:
    """A chain that holds the lakes ``before`` is to hold ``lakes``; with none, it ends.

    ``own_rows`` are recorded under the chain's name, and its ``contracts`` are among them.
    """

    chain: str
    lakes: tuple[str, ...]
    before: tuple[str, ...]
    own_rows: int
    contracts: int

    @property
    def label(self) -> str:
        if not self.lakes:
            return f"Separate the lakes of {self.chain}"
        return f"Join {joined(self.lakes)} as {self.chain}"

    @property
    def caution(self) -> str:
        """What the user may not expect. Empty if there is nothing."""
        told = []
        if self.contracts:
            told.append(
                f"{self.chain} has {counted(self.contracts, 'contract')}. Each goes on counting the lakes "
                "that it was drawn up for, but its odds will no longer hold."
            )
        if self.own_rows and not (self.lakes and self.before):
            fate = "count for the whole chain" if self.lakes else "stay under that name, as a lake of its own"
            told.append(f"Records under the name {self.chain} ({counted(self.own_rows, 'row')}) {fate}.")
        return " ".join(told)


def chain_named(data: Snapshot, typed: str) -> str:
    """A name that the project has keeps its spelling."""
    name = " ".join(typed.split())
    if not name or len(name) > _LONGEST_NAME or not name.isprintable():
        raise UserError("Give the chain a short name, such as Twin Lakes.")
    known = any(name_key(lake) == name_key(name) for lake in data.lake_names())
    return (data.find(name, None).lake or name) if known else name


def plan_joining(data: Snapshot, chain: str, lakes: Iterable[str]) -> Joining:
    """Make ``lakes`` the whole of a chain, new or not. All names are as a user types them."""
    chain = chain_named(data, chain)
    chosen, before = sorted({data.find(lake, None).lake or "" for lake in lakes}), data.lakes_in(chain)
    if chain in chosen or data.chain_of(chain):
        raise UserError(f"{chain} is one of the lakes. Give the chain a name of its own.")
    for lake in chosen:
        if data.lakes_in(lake):
            raise UserError(f"{lake} is a chain already. Add the other lakes to it instead.")
        if (other := data.chain_of(lake)) not in (None, chain):
            raise UserError(f"{lake} is part of {other}. Take it out of that chain first.")
    if len(chosen) < 2 and (chosen or not before):
        raise UserError("A chain needs at least two lakes.")
    if set(chosen) == set(before):
        raise UserError(f"{joined(before)} are joined as {chain} already.")
    own_rows = sum(data.own_row_count(table, chain) for table in TABLES)
    return Joining(chain, tuple(chosen), before, own_rows, data.row_count("contracts", chain))


def join_lakes(project: Project, joining: Joining) -> None:
    """As one edit. The lakes keep their saved settings, and the chain has its own."""
    with project.edit(joining.label) as edit:
        edit.update("lakes", edit.ids_where("lakes", "chain", joining.chain), {"chain": ""})
        for lake in joining.lakes:
            rows = edit.ids_where("lakes", "lake", lake) or [edit.add("lakes", {"lake": lake})]
            edit.update("lakes", rows, {"chain": joining.chain})
