"""A project's data at one moment, with the lake and species in view."""

from __future__ import annotations

import json
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from carpdesk.errors import ChooseOne, MissingData, UserError
from carpdesk.project._frozen import FrozenTable
from carpdesk.project.chains.pool import POOLED_TABLES, Pool
from carpdesk.project.hints import hint
from carpdesk.project.names import canonical_species, name_key

if TYPE_CHECKING:
    import pandas as pd

    from carpdesk.project.chains.tags import SharedTag

RECORD_TABLES = ("harvest", "biomass", "index", "marks", "fish", "contracts")
"""The tables whose rows belong to a lake and a species."""
NO_RECORDS = "There are no records yet. Import a spreadsheet, or type into the Data tab."

SAME_AREA = 1.0001
"""Two areas within this ratio are one, rounded differently."""


@dataclass(frozen=True)
class Snapshot:
    """What an analysis reads. ``lake`` or ``species`` is None for all of them.

    A chain is a lake like any other, and stands in for its lakes unless one of them is in view. Only
    ``table``, ``recorded`` and ``lake_names`` go by the records as they are.
    """

    _tables: Mapping[str, FrozenTable]
    _settings: Mapping[tuple[str, str, str], str]
    name: str
    revision: int
    lake: str | None = None
    species: str | None = None
    _settings_read: set[tuple[str, str, str]] = field(default_factory=set)
    _pool: Pool | None = field(default=None, compare=False)

    @property
    def _chains(self) -> Pool:
        return self._pool or Pool(self._tables)

    @property
    def in_words(self) -> str:
        """Such as " of common carp in Blue Lake", to follow a noun; empty when everything is in view."""
        return (f" of {self.species}" if self.species else "") + (f" in {self.lake}" if self.lake else "")

    def table(self, name: str) -> pd.DataFrame:
        """A whole table, indexed by row id. Text and dates are str ("" for none); the rest float (NaN)."""
        return self._tables[name].frame()

    def row_count(self, name: str, lake: str | None = None) -> int:
        """The length of a table, or the rows that one lake has in it, known without reading it."""
        if lake is None:
            return self._tables[name].stocks.total()
        parts = self.lakes_in(lake) if name in POOLED_TABLES else ()
        return sum(self.own_row_count(name, of) for of in (lake, *parts))

    def own_row_count(self, name: str, lake: str) -> int:
        """Like ``row_count``, but for a chain only the rows under its own name."""
        return sum(rows for (of, _), rows in self._tables[name].stocks.items() if of == lake)

    def version_of(self, name: str) -> Hashable:
        """A key for what is worked out from a whole table. Any edit to the table gives another."""
        return self._tables[name]

    def is_loaded(self, name: str) -> bool:
        """Whether ``table`` would return at once, however long the table is."""
        return self._tables[name].is_loaded

    def rows(self, name: str) -> pd.DataFrame:
        """The rows of a table for the lake and species in view."""
        frame = self.table(name) if self.chain_of(self.lake) else self._chains.table(name)
        return self._in_view(frame, ())

    def recorded(self, name: str) -> pd.DataFrame:
        """Like ``rows``, but those of a chain are as its lakes recorded them."""
        return self._in_view(self.table(name), self.lakes_in(self.lake))

    def _in_view(self, frame: pd.DataFrame, parts: Sequence[str]) -> pd.DataFrame:
        if self.lake is not None and "lake" in frame:
            frame = frame[frame["lake"].isin([self.lake, *parts])]
        if self.species is not None and "species" in frame:
            frame = frame[frame["species"] == self.species]
        return frame

    def chain_of(self, lake: str | None) -> str | None:
        return self._chains.chain_of.get(lake or "")

    def stock_of(self, lake: str) -> str:
        """The chain that a lake is part of, or else the lake."""
        return self.chain_of(lake) or lake

    def lakes_in(self, chain: str | None) -> tuple[str, ...]:
        """Empty for a name that is no chain."""
        return self._chains.lakes_in(chain)

    def shared_tags(self) -> list[SharedTag]:
        """The tag numbers that more than one lake has on record."""
        return self._chains.shared_tags

    def moved_tags(self, lake: str) -> list[SharedTag]:
        """Those that came back on fish that had entered or left a lake, or the chain that it is part of."""
        if not self.row_count("fish", stock := self.stock_of(lake)):
            return []
        moved = (tag for tag in self.shared_tags() if tag.kind == "moved")
        return [t for t in moved if (self.stock_of(t.origin) == stock) != (self.stock_of(t.lake) == stock)]

    def setting(self, name: str, lake: str = "", species: str = "") -> Any:
        """A value kept by ``Project.save_setting``, or None."""
        self._settings_read.add((name, lake, species))
        return json.loads(self._settings.get((name, lake, species), "null"))

    def without_settings(self, prefix: str) -> Snapshot:
        """The same data, without the saved settings whose names start so."""
        kept = {key: value for key, value in self._settings.items() if not key[0].startswith(prefix)}
        return replace(self, _settings=kept)

    def with_setting(self, name: str, value: Any) -> Snapshot:
        """The same data, as if the project had this value for a setting of its own."""
        return replace(self, _settings={**self._settings, (name, "", ""): json.dumps(value)})

    def watched(self) -> Snapshot:
        """A copy that notes which settings are read from it, for ``is_outdated_by``."""
        return replace(self, _settings_read=set())

    def is_outdated_by(self, newer: Snapshot) -> bool:
        """Whether what was read from this snapshot could differ in a newer one of the same project."""
        return self.revision != newer.revision or any(
            self._settings.get(key) != newer._settings.get(key) for key in tuple(self._settings_read)
        )

    def answers_as(self, earlier: Snapshot) -> bool:
        """Whether what was worked out from ``earlier`` holds here too. Its settings then count as read."""
        same = all(table is earlier._tables[name] for name, table in self._tables.items())
        if not same or earlier.is_outdated_by(self):
            return False
        self._settings_read.update(earlier._settings_read)
        return True

    def lake_names(self) -> list[str]:
        """Every lake that the project names, and every chain."""
        tables = ("lakes", "samples", *RECORD_TABLES)
        names = {lake for name in tables for lake, _ in self._tables[name].stocks if lake}
        return sorted(names.union(self._chains.chain_of.values()), key=str.casefold)

    def separate_lakes(self) -> list[str]:
        """The chains, and the lakes that are in none: all the water, once."""
        return [lake for lake in self.lake_names() if not self.chain_of(lake)]

    def species_names(self) -> list[str]:
        """Every species recorded in the lake in view."""
        pairs = (pair for name in RECORD_TABLES for pair in self._tables[name].stocks)
        return sorted(
            {
                species
                for lake, species in pairs
                if species and self.lake in (None, lake, self.chain_of(lake))
            },
            key=str.casefold,
        )

    def stocks(self, tables: Sequence[str] = RECORD_TABLES) -> list[tuple[str, str]]:
        """The (lake, species) pairs in view that have rows in any of ``tables``.

        Asked for contracts alone, it gives the lakes that they name, even those in a chain.
        """
        apart = self.chain_of(self.lake) or tuple(tables) == ("contracts",)
        chains = {} if apart else self._chains.chain_of
        pairs = {
            (chains.get(of, of), species) for name in tables for of, species in self._tables[name].stocks
        }
        return sorted(
            (lake, species)
            for lake, species in pairs
            if lake and species and self.lake in (None, lake) and self.species in (None, species)
        )

    def select(self, lake: str | None, species: str | None) -> Snapshot:
        """The same data with another lake and species in view, named exactly."""
        return replace(self, lake=lake, species=species)

    def find(self, lake: str | None, species: str | None) -> Snapshot:
        """Like ``select``, for names as a user types them. An unknown name is an error."""
        if lake is not None:
            lake = _match("lake", lake, name_key(lake), self.lake_names())
        if species is not None:
            known = self.select(None, None).species_names()
            species = _match("species", species, name_key(canonical_species(species)), known)
        return self.select(lake, species)

    def one_stock(self) -> tuple[str, str]:
        """The lake and species in view, for an analysis of one. Either may be unset if there is only one."""
        lake = self.lake or _only("lake", self.separate_lakes())
        return lake, self.species or _only("species", self.select(lake, None).species_names())

    def area_ha(self, lake: str) -> float | None:
        """The area of a lake, or None if it is not known. A chain's is the sum, if all its lakes have one."""
        parts = [self.area_ha(part) or 0.0 for part in self.lakes_in(lake)]
        if parts and all(parts):
            return sum(parts)
        lakes = self.table("lakes")
        areas = lakes.loc[(lakes["lake"] == lake) & (lakes["area_ha"] > 0), "area_ha"]
        if areas.empty:
            return None
        if areas.max() > areas.min() * SAME_AREA:
            raise MissingData(
                f"{lake} has two different areas.", "lakes", advice="Delete the wrong one under Data › Lakes."
            )
        return float(areas.iloc[0])

    def lacking_area(self, lake: str) -> str:
        """The lake whose area to ask for: for a chain, the first of its lakes that has none."""
        lakes = self.table("lakes")
        known = set(lakes.loc[lakes["area_ha"] > 0, "lake"])
        return next((part for part in self.lakes_in(lake) if part not in known), lake)

    def require_area_ha(self, lake: str) -> float:
        area_ha = self.area_ha(lake)
        if area_ha is None:
            raise MissingData(
                f"{self.lacking_area(lake)} has no area, so totals cannot become weights per area.",
                "lakes",
                advice="Enter it under Data › Lakes.",
            )
        return area_ha


def _match(kind: str, typed: str, key: str, known: list[str]) -> str:
    matches = [typed] if typed in known else [name for name in known if name_key(name) == key]
    if len(matches) != 1:
        choices = ", ".join(matches or known) or "none yet"
        raise UserError(f'The project has no {kind} called "{typed}". It has: {choices}.')
    return matches[0]


def _only(kind: str, known: list[str]) -> str:
    if not known:
        raise MissingData(NO_RECORDS, "harvest")
    if len(known) > 1:
        listed = ", ".join(known[:8]) + (f" and {len(known) - 8} more" if len(known) > 8 else "")
        raise ChooseOne(f"Choose one {kind}{hint(f'--{kind}')}: {listed}.", kind)
    return known[0]
