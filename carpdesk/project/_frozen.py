"""Tables that no later edit can change, and that cost the window next to nothing to make."""

from __future__ import annotations

import sqlite3
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from carpdesk.project import _database
from carpdesk.project.dates import is_stored_date
from carpdesk.project.deleted import STORED_TABLES
from carpdesk.project.edits import Row
from carpdesk.project.schema import SOURCE_FIELDS, Field

if TYPE_CHECKING:
    import pandas as pd

_ROWS_AT_A_TIME = 2000
_LINKS = "SELECT lake, chain FROM lakes WHERE lake != '' AND chain != ''"


class _LazyFrame:
    def __init__(self, make: Callable[[], pd.DataFrame]) -> None:
        self._make: Callable[[], pd.DataFrame] | None = make
        self._lock = threading.Lock()

    @property
    def is_made(self) -> bool:
        return self._make is None

    def get(self) -> pd.DataFrame:
        with self._lock:
            if self._make is not None:
                self._frame = self._make()
                self._make = None
        return self._frame.copy(deep=False)


class FrozenTable:
    """A table in a private copy of the project, with the rows changed since; None is a deleted row.

    It becomes a DataFrame when first asked for, so the slow part falls to the worker, and a small edit
    never has the whole table read again.
    """

    def __init__(
        self,
        name: str,
        stocks: Counter[tuple[str, str]],
        base: _LazyFrame,
        changes: Mapping[int, Row | None],
        links: Counter[tuple[str, str]] | None = None,
    ) -> None:
        self.stocks = stocks
        """The number of rows of each lake and species."""
        self.links = links or Counter()
        """The same for each lake and its chain, in the Lakes table."""
        self._name, self._base, self._changes = name, base, changes
        self._whole = _LazyFrame(partial(_apply, name, base, changes)) if changes else base

    @property
    def is_loaded(self) -> bool:
        return self._base.is_made or self._whole.is_made

    def frame(self) -> pd.DataFrame:
        return self._whole.get()

    def patched(self, before: Mapping[int, Row | None], after: Mapping[int, Row | None]) -> FrozenTable:
        """The table once the rows in ``before`` have become those in ``after``."""
        stocks = self.stocks - _count(before.values()) + _count(after.values())
        links = self.links - _links(before.values()) + _links(after.values())
        if self._whole.is_made:
            return FrozenTable(self._name, stocks, self._whole, after, links)
        return FrozenTable(self._name, stocks, self._base, {**self._changes, **after}, links)


def freeze(connection: sqlite3.Connection, tables: Sequence[str], project: str) -> dict[str, FrozenTable]:
    """Call it inside a transaction that only reads. ``project`` is the name for messages."""
    frozen = {}
    copy = _database.copy_in_memory(connection)
    _database._bring_up_to_date(copy, None)
    for name in tables:
        pair = ", ".join(
            column if column in STORED_TABLES[name].columns else "''" for column in ("lake", "species")
        )
        try:
            counts = copy.execute(f'SELECT {pair}, count(*) FROM "{name}" GROUP BY 1, 2').fetchall()
            links = copy.execute(_LINKS).fetchall() if name == "lakes" else []
        except sqlite3.Error as error:
            raise _database.damaged(project) from error
        if not all(isinstance(text, str) for row in (*counts, *links) for text in row[:2]):
            raise _database.damaged(project)
        stocks = Counter({(lake, species): rows for lake, species, rows in counts})
        frozen[name] = FrozenTable(
            name, stocks, _LazyFrame(partial(_read, copy, name, project)), {}, Counter(links)
        )
    return frozen


def _count(rows: Iterable[Row | None]) -> Counter[tuple[str, str]]:
    return Counter((row.get("lake", ""), row.get("species", "")) for row in rows if row is not None)


def _links(rows: Iterable[Row | None]) -> Counter[tuple[str, str]]:
    return Counter((row["lake"], row["chain"]) for row in rows if row and row.get("chain") and row["lake"])


def _fields(table: str) -> tuple[Field, ...]:
    return (*STORED_TABLES[table].fields, *SOURCE_FIELDS)


def _read(copy: sqlite3.Connection, table: str, project: str) -> pd.DataFrame:
    fields = _fields(table)
    names = ", ".join(f'"{field.name}"' for field in fields)
    ids: list[int] = []
    columns: list[list[Any]] = [[] for _ in fields]
    # Each different text is kept once, which saves most of the memory.
    texts: list[dict[Any, Any]] = [{} for _ in fields]
    try:
        cursor = copy.execute(f'SELECT {names}, id FROM "{table}" ORDER BY id')
        # In pieces, since no other thread runs while one long call does.
        while rows := cursor.fetchmany(_ROWS_AT_A_TIME):
            *pieces, piece_ids = zip(*rows, strict=True)
            ids += piece_ids
            for field, column, seen, piece in zip(fields, columns, texts, pieces, strict=True):
                column += map(seen.setdefault, piece, piece) if field.is_text else piece
        for field, seen in zip(fields, texts, strict=True):
            if not all(type(t) is str and (field.kind != "date" or not t or is_stored_date(t)) for t in seen):
                raise ValueError(field.name)
        return _as_frame(table, ids, columns)
    except (sqlite3.Error, ValueError) as error:
        raise _database.damaged(f"The {STORED_TABLES[table].label} table of {project}") from error


def _as_frame(table: str, ids: Sequence[int], columns: Iterable[Sequence[Any]]) -> pd.DataFrame:
    # pandas takes longer to load than the window does to open.
    import numpy as np
    import pandas as pd

    arrays = {
        field.name: pd.array(np.array(cells, object), "str") if field.is_text else np.array(cells, float)
        for field, cells in zip(_fields(table), columns, strict=True)
    }
    return pd.DataFrame(arrays, pd.Index(np.array(ids, np.int64), name="id"), copy=False)


def _apply(table: str, base: _LazyFrame, changes: Mapping[int, Row | None]) -> pd.DataFrame:
    import pandas as pd

    frame = base.get()
    rows = {row_id: row for row_id, row in sorted(changes.items()) if row is not None}
    new = _as_frame(table, list(rows), ([row[f.name] for row in rows.values()] for f in _fields(table)))
    if len(rows) < len(changes):
        frame = frame[~frame.index.isin([row_id for row_id in changes if row_id not in rows])]
    known = new.index.isin(frame.index)
    updated, at = new[known], frame.index.searchsorted(new.index[known])
    for name in frame.columns:
        if not frame[name].iloc[at].equals(updated[name]):
            cells = frame[name].copy()
            cells.iloc[at] = updated[name].to_numpy()
            frame[name] = cells
    return frame if known.all() else pd.concat([frame, new[~known]]).sort_index()
