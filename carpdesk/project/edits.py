"""Edits to a project's tables, and the history that undoes them.

A step of the history names some rows of a table and holds what they were on the other side of the
edit. Swapping the two undoes the step and swapping again redoes it, so an import costs only its
row ids until it is undone.
"""

import json
import sqlite3
import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from carpdesk.errors import UserError
from carpdesk.project.deleted import DELETED, STORED_TABLES
from carpdesk.project.schema import SOURCE_FIELDS, TABLES, Value

Row = Mapping[str, Any]
SettingKey = tuple[str, str, str]
"""A setting's name, lake and species."""

HISTORY_LENGTH = 100
_SETTINGS = "settings"
_DAMAGE = (zlib.error, ValueError, TypeError)
_BY_ID = "WHERE id IN (SELECT value FROM json_each(?))"


@dataclass(frozen=True)
class _Step:
    """A step of the settings table has one setting's key for ``ids``, and its JSON, or None, for ``rows``."""

    table: str
    ids: list[Any]
    columns: list[str]
    rows: list[Any]


def _names(columns: Iterable[str]) -> str:
    return ", ".join(f'"{column}"' for column in columns)


def _capture(connection: sqlite3.Connection, table: str, ids: list[int]) -> _Step:
    cursor = connection.execute(f'SELECT * FROM "{table}" {_BY_ID}', (json.dumps(ids),))
    return _Step(table, ids, [column[0] for column in cursor.description], cursor.fetchall())


def _insert(
    connection: sqlite3.Connection, table: str, columns: Sequence[str], rows: Iterable[Sequence[Value]]
) -> int:
    marks = ", ".join("?" * len(columns))
    return connection.executemany(
        f'INSERT INTO "{table}" ({_names(columns)}) VALUES ({marks})', rows
    ).rowcount


def read_rows(connection: sqlite3.Connection, table: str, ids: list[int]) -> dict[int, Row | None]:
    """Rows by their ids; None for one that is not there."""
    return _by_id(_capture(connection, table, ids))


def _by_id(step: _Step) -> dict[int, Row | None]:
    rows = (dict(zip(step.columns, row, strict=True)) for row in step.rows)
    return dict.fromkeys(step.ids) | {row["id"]: row for row in rows}


def read_settings(connection: sqlite3.Connection) -> dict[SettingKey, str]:
    return {row[:3]: row[3] for row in connection.execute("SELECT name, lake, species, value FROM settings")}


def write_setting(connection: sqlite3.Connection, key: Sequence[str], text: str | None) -> str | None:
    """Store a setting's JSON, or delete it for None. Returns what was there."""
    where = "FROM settings WHERE name = ? AND lake = ? AND species = ?"
    before = connection.execute(f"SELECT value {where}", key).fetchone()
    connection.execute(f"DELETE {where}", key)
    if text is not None:
        connection.execute("INSERT INTO settings VALUES (?, ?, ?, ?)", (*key, text))
    return None if before is None else str(before[0])


def _pack(steps: list[_Step]) -> bytes:
    return zlib.compress(json.dumps([vars(step) for step in steps]).encode(), 1)


def _unpack(packed: bytes) -> list[_Step]:
    return [_Step(**fields) for fields in json.loads(zlib.decompress(packed))]


def _remember_deleted(connection: sqlite3.Connection, gone: _Step) -> list[_Step]:
    """Note the imported ones among rows that were deleted. Returns the step, if any, that undoes this."""
    source = [field.name for field in SOURCE_FIELDS]
    rows = (dict(zip(gone.columns, row, strict=True)) for row in gone.rows)
    names = TABLES[gone.table].columns
    notes = [
        (
            gone.table,
            json.dumps({name: row[name] for name in names if row.get(name) not in ("", None)}),
            *(row[name] for name in source),
        )
        for row in rows
        if row["source_key"]
    ]
    if not notes:
        return []
    _insert(connection, DELETED.name, [*DELETED.columns, *source], notes)
    (last,) = connection.execute("SELECT last_insert_rowid()").fetchone()
    return [_Step(DELETED.name, list(range(last - len(notes) + 1, last + 1)), [], [])]


def _remember_past_deletions(connection: sqlite3.Connection) -> None:
    """Format 1 knew of deleted rows only in its history."""
    seen = {name: {row_id for (row_id,) in connection.execute(f'SELECT id FROM "{name}"')} for name in TABLES}
    entries = connection.execute("SELECT id, steps FROM history WHERE NOT undone ORDER BY id DESC").fetchall()
    for entry, packed in entries:
        try:
            steps = _unpack(packed)
        except _DAMAGE:
            continue
        added = []
        for step in (step for step in reversed(steps) if step.table in TABLES):
            gone = [row for row in step.rows if row[step.columns.index("id")] not in seen[step.table]]
            seen[step.table].update(step.ids)
            added += _remember_deleted(connection, _Step(step.table, [], step.columns, gone))
        if added:
            connection.execute("UPDATE history SET steps = ? WHERE id = ?", (_pack(steps + added), entry))


def rewrite_past_settings(connection: sqlite3.Connection, rewrite: Callable[[str, str], str]) -> None:
    """Pass the name and JSON of each setting that Undo or Redo would bring back through ``rewrite``."""
    for entry, packed in connection.execute("SELECT id, steps FROM history").fetchall():
        with suppress(*_DAMAGE):
            steps = _unpack(packed)
            if held := [step for step in steps if step.table == _SETTINGS and step.rows[0] is not None]:
                for step in held:
                    step.rows[0] = rewrite(step.ids[0], step.rows[0])
                connection.execute("UPDATE history SET steps = ? WHERE id = ?", (_pack(steps), entry))


class Edit:
    """The changes of one transaction. Values are metric, and plain Python: no NumPy scalars."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self._steps: list[_Step] = []

    @property
    def tables(self) -> set[str]:
        """The tables changed so far."""
        return {step.table for step in self._steps} - {_SETTINGS}

    def rows_before(self, table: str, at_most: int) -> dict[int, Row | None] | None:
        """What the changed rows of a table were, None being a new one; or None if there are too many."""
        steps = [step for step in self._steps if step.table == table]
        if sum(len(step.ids) for step in steps) > at_most:
            return None
        return {row_id: row for step in reversed(steps) for row_id, row in _by_id(step).items()}

    def settings(self) -> dict[SettingKey, Any]:
        """Every saved setting."""
        return {key: json.loads(text) for key, text in read_settings(self._connection).items()}

    def set_setting(self, key: SettingKey, value: Any) -> None:
        """Save a setting, or delete it for None, so that undoing this edit puts it back."""
        self._set_setting(key, None if value is None else json.dumps(value))

    def _set_setting(self, key: Sequence[str], text: str | None) -> None:
        self._steps.append(_Step(_SETTINGS, list(key), [], [write_setting(self._connection, key, text)]))

    def ids_where(self, table: str, column: str, value: Value) -> list[int]:
        """The rows that hold ``value`` in a column."""
        query = f'SELECT id FROM "{table}" WHERE "{TABLES[table].field(column).name}" = ? ORDER BY id'
        return [row_id for (row_id,) in self._connection.execute(query, (value,))]

    def add_many(self, table: str, columns: Sequence[str], rows: Iterable[Sequence[Value]]) -> range:
        """Add rows that share their columns, and return their ids. Text with no value is "", not None."""
        for column in columns:
            TABLES[table].field(column)
        added = _insert(self._connection, table, columns, rows)
        if added <= 0:
            return range(0)
        (last,) = self._connection.execute("SELECT last_insert_rowid()").fetchone()
        ids = range(last - added + 1, last + 1)
        self._steps.append(_Step(table, list(ids), [], []))
        return ids

    def add(self, table: str, values: Mapping[str, Value]) -> int:
        """Add a row, and return its id."""
        row = {TABLES[table].columns[0]: "", **_stored(table, values)}
        return self.add_many(table, list(row), [list(row.values())])[0]

    def update(self, table: str, ids: Iterable[int], values: Mapping[str, Value]) -> None:
        """Give the same ``values`` to each row in ``ids``."""
        row = _stored(table, values)
        assignments = ", ".join(f'"{column}" = ?' for column in row)
        self._change(table, ids, f'UPDATE "{table}" SET {assignments}', list(row.values()))

    def delete(self, table: str, ids: Iterable[int], *, remember: bool = True) -> None:
        """With ``remember``, importing the rows' file again does not bring them back."""
        gone = self._change(table, ids, f'DELETE FROM "{STORED_TABLES[table].name}"', [])
        if remember:
            self._steps += _remember_deleted(self._connection, gone)

    def _change(self, table: str, ids: Iterable[int], statement: str, values: list[Value]) -> _Step:
        before = _capture(self._connection, table, [int(row_id) for row_id in ids])
        if before.rows:
            self._steps.append(before)
            self._connection.execute(f"{statement} {_BY_ID}", (*values, json.dumps(before.ids)))
        return before

    def record(self, label: str) -> None:
        """Put this edit at the end of the history, in place of anything undone."""
        if not self._steps:
            return
        execute = self._connection.execute
        execute("DELETE FROM history WHERE undone")
        execute("INSERT INTO history (label, undone, steps) VALUES (?, 0, ?)", (label, _pack(self._steps)))
        execute("DELETE FROM history WHERE id <= last_insert_rowid() - ?", (HISTORY_LENGTH,))

    def swap(self, *, undone: bool) -> None:
        """Undo the latest edit, or redo the next ``undone`` one. This must be the whole of this edit."""
        entry = next_entry(self._connection, undone=undone)
        if entry is None:
            return
        execute = self._connection.execute
        (packed,) = execute("SELECT steps FROM history WHERE id = ?", (entry[0],)).fetchone()
        try:
            steps = _unpack(packed)
        except _DAMAGE as error:
            raise UserError(
                f'The record of "{entry[1]}" is damaged, so it cannot be undone or redone.'
            ) from error
        for step in reversed(steps):
            if step.table == _SETTINGS:
                self._set_setting(step.ids, step.rows[0])
                continue
            self._steps.append(_capture(self._connection, step.table, step.ids))
            execute(f'DELETE FROM "{step.table}" {_BY_ID}', (json.dumps(step.ids),))
            if step.rows:
                _insert(self._connection, step.table, step.columns, step.rows)
        execute(
            "UPDATE history SET undone = NOT undone, steps = ? WHERE id = ?", (_pack(self._steps), entry[0])
        )


def _stored(table: str, values: Mapping[str, Value]) -> dict[str, Value]:
    spec = TABLES[table]
    return {
        name: "" if spec.field(name).is_text and value is None else value for name, value in values.items()
    }


def next_entry(connection: sqlite3.Connection, *, undone: bool) -> tuple[int, str] | None:
    """The id and label of the edit that Redo (``undone``) or Undo would act on."""
    entry: tuple[int, str] | None = connection.execute(
        f"SELECT id, label FROM history WHERE undone = ? ORDER BY id {'ASC' if undone else 'DESC'} LIMIT 1",
        (undone,),
    ).fetchone()
    return entry
