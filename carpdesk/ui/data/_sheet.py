"""The rows of a table that are on show, in their order, and what typing into them changes."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from carpdesk.errors import UserError
from carpdesk.project.edits import Edit
from carpdesk.project.schema import Field, TableSpec, Value
from carpdesk.ui.data.notation import Notation, is_empty

Ids = NDArray[np.int64]
Fill = tuple[range, dict[str, Value]]
"""The same values for each of some rows on show. Rows past the last are new."""
_DIGITS = re.compile("[0-9]+")


@dataclass(frozen=True)
class Arrangement:
    """Which rows to show. ``text`` is looked for in ``column``, or in any; ``sort`` is a column's name."""

    lake: str | None = None
    species: str | None = None
    column: str | None = None
    text: str = ""
    sort: str | None = None
    descending: bool = False
    parts: tuple[str, ...] = ()
    """The lakes of ``lake``, if it is a chain."""


def matching(spec: TableSpec, frame: pd.DataFrame, wanted: Arrangement, notation: Notation) -> Ids:
    keep = np.ones(len(frame), bool)
    for column, name, parts in (("lake", wanted.lake, wanted.parts), ("species", wanted.species, ())):
        if name is not None:
            keep &= frame[column].isin([name, *parts]).to_numpy()
    if text := wanted.text.strip().casefold():
        fields = spec.fields if wanted.column is None else [spec.field(wanted.column)]
        for term in [text] if wanted.column else text.split():
            lacking = keep.copy()
            for of in fields:
                lacking[lacking] = ~_holds(of, frame[of.name][lacking], term, notation)
            keep &= ~lacking
    return frame.index.to_numpy()[keep]


def _holds(of: Field, cells: "pd.Series[Any]", term: str, notation: Notation) -> NDArray[np.bool_]:
    """Text holds the term anywhere, and a number equals it. After =, < or > the whole value is compared."""
    sign = next(sign for sign in ("<=", ">=", "<", ">", "=", "") if term.startswith(sign))
    term = term.removeprefix(sign).strip()
    if of.kind == "text" or (of.kind == "date" and not sign):
        codes, values = _distinct(cells)
        if of.kind == "date":
            values = [f"{date}\n{notation.shown(of, date)}" for date in values]
        texts, part = map(str.casefold, values), sign + term
        holds = [text == term for text in texts] if sign == "=" else [part in text for text in texts]
        return np.array(holds, bool)[codes]
    with suppress(UserError):
        value = notation.read(of, term)
        if is_empty(value):
            return _empty(cells) if sign == "=" else np.ones(len(cells), bool)
        same = np.isclose(cells, value, rtol=1e-9, atol=0) if not of.is_text else cells.str.startswith(value)  # type: ignore[arg-type]
        beyond = (cells < value if "<" in sign else cells > value) & ~_empty(cells) & ~same
        return np.asarray(same if sign in ("", "=") else beyond | (same & ("=" in sign)))
    return np.zeros(len(cells), bool)


def _distinct(cells: "pd.Series[Any]") -> tuple[Ids, list[str]]:
    """The different texts of a column, and which of them each row holds."""
    codes, texts = pd.factorize(np.asarray(cells, object))
    return codes, texts.tolist()


def _empty(cells: "pd.Series[Any]") -> NDArray[np.bool_]:
    return (cells.isna() if cells.dtype == float else cells.isin([""])).to_numpy()


def in_order(frame: pd.DataFrame, ids: Ids, wanted: Arrangement) -> Ids:
    """Ties keep the order in which they were entered, and empty cells come last."""
    ids = np.sort(ids)
    if wanted.sort is None:
        return ids
    cells = frame[wanted.sort].iloc[frame.index.searchsorted(ids)]
    if cells.dtype == float:
        keys = cells.to_numpy()
    else:
        codes, texts = _distinct(cells)
        ranks = np.empty(len(texts))
        ranks[sorted(range(len(texts)), key=list(map(_natural, texts)).__getitem__)] = np.arange(len(texts))
        keys = np.where(_empty(cells), np.nan, ranks[codes])
    return ids[np.argsort(-keys if wanted.descending else keys, kind="stable")]


def _natural(text: str) -> str:
    """Puts run 2 before run 10."""
    if text.isdigit():
        return text.zfill(12)
    return _DIGITS.sub(lambda digits: digits[0].zfill(12), text.casefold())


@dataclass(frozen=True, eq=False)
class Sheet:
    """``frame`` is the whole table, by rising id. A row that is offered, not saved, has a negative id."""

    spec: TableSpec
    frame: pd.DataFrame
    ids: Ids
    prefill: Mapping[str, Value]

    @cached_property
    def positions(self) -> Ids:
        return np.searchsorted(self.frame.index.to_numpy(), self.ids)

    @cached_property
    def _arrays(self) -> dict[str, Any]:
        return {name: self.frame[name].array for name in self.frame.columns}

    def value(self, row: int, column: str) -> Any:
        return self._arrays[column][self.positions[row]] if row < len(self.ids) else None

    def cells(self, rows: range, column: str) -> Any:
        """The values of those ``rows`` that are not new."""
        return np.asarray(self._arrays[column][self.positions[rows.start : rows.stop]])

    def row_of(self, row_id: int) -> int | None:
        rows = np.flatnonzero(self.ids == row_id)
        return int(rows[0]) if len(rows) else None

    def changes(self, fills: Iterable[Fill]) -> "Changes":
        """A new row starts from ``prefill``, and a row left with nothing in it is deleted."""
        changes = Changes(self.spec.name)
        added: dict[int, dict[str, Value]] = {}
        for rows, values in fills:
            filled = {name: value for name, value in values.items() if not is_empty(value)}
            ids = self.ids[rows.start : rows.stop]
            if len(ids):
                differs = np.logical_or.reduce([self._differ(rows, *cell) for cell in values.items()])
                saved = differs & (ids > 0)
                if not filled:
                    emptied = saved.copy()
                    for name in set(self.spec.columns) - set(values):
                        emptied &= ~self._differ(rows, name, None)
                    changes.deleted += ids[emptied].tolist()
                    saved &= ~emptied
                changes.updated += [(ids[saved].tolist(), values)] * bool(saved.any())
                for at in np.flatnonzero(differs & (ids < 0)).tolist() if filled else ():
                    start = {"lake": self.value(rows.start + at, "lake")}
                    added.setdefault(rows.start + at, start).update(filled)
            for row in range(max(rows.start, len(self.ids)), rows.stop) if filled else ():
                added.setdefault(row, dict(self.prefill)).update(values)
        changes.added = dict(sorted(added.items()))
        return changes

    def _differ(self, rows: range, column: str, value: Value) -> NDArray[np.bool_]:
        cells = self.cells(rows, column)
        if cells.dtype != float:
            return np.asarray(cells != (value or ""))
        return np.asarray(~np.isnan(cells) if value is None else cells != value)


@dataclass
class Changes:
    """``added`` holds the new rows by their place on show."""

    table: str
    updated: list[tuple[list[int], dict[str, Value]]] = field(default_factory=list)
    deleted: list[int] = field(default_factory=list)
    added: dict[int, dict[str, Value]] = field(default_factory=dict)

    def __len__(self) -> int:
        return sum(len(ids) for ids, _ in self.updated) + len(self.deleted) + len(self.added)

    def alter_chains(self, lakes: pd.DataFrame) -> bool:
        """Whether a lake would join or leave a chain, by changes to these rows of the Lakes table."""
        after = lakes.drop(index=self.deleted)
        for ids, values in self.updated:
            if "chain" in values:
                after.loc[ids, "chain"] = values["chain"]
        links = [
            {(lake, chain) for lake, chain in rows[["lake", "chain"]].to_numpy() if chain}
            for rows in (lakes, after)
        ]
        return links[0] != links[1] or any(row.get("chain") for row in self.added.values())

    def make(self, edit: Edit) -> dict[int, int]:
        """Returns the id of each added row."""
        for ids, values in self.updated:
            edit.update(self.table, ids, values)
        edit.delete(self.table, self.deleted)
        new_ids: list[int] = []
        for columns, rows in groupby(self.added.values(), tuple):
            new_ids += edit.add_many(self.table, columns, (list(row.values()) for row in rows))
        return dict(zip(self.added, new_ids, strict=True))
