"""An open project: every edit is one transaction, saved at once, and can be undone."""

from __future__ import annotations

import json
import os
import sqlite3
import threading
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from carpdesk.errors import UserError
from carpdesk.project import _database, _migrations, edits
from carpdesk.project._frozen import FrozenTable, freeze
from carpdesk.project._locking import WriterLock
from carpdesk.project.chains.pool import Pool
from carpdesk.project.deleted import STORED_TABLES
from carpdesk.project.edits import Edit, SettingKey
from carpdesk.project.snapshot import Snapshot

SUFFIX = ".carpdesk"
_STAMP = ("stamp", "", "")
"""A setting given a new random value by every save, which tells one state of the file from any other."""
_MOST_PATCHED_ROWS = 2000
_NOT_SAVED = "The change was not saved. "


@dataclass(frozen=True)
class _State:
    """All of the project but its tables. ``data_version`` shows writes by tools that set no stamp."""

    stamp: str | None
    data_version: int | None
    settings: dict[SettingKey, str]
    undo_label: str | None
    redo_label: str | None

    @classmethod
    def read(cls, connection: sqlite3.Connection) -> Self:
        settings = _migrations.current_settings(connection)
        stamp = settings.pop(_STAMP, None)
        (data_version,) = connection.execute("PRAGMA data_version").fetchone()
        undo, redo = (edits.next_entry(connection, undone=undone) for undone in (False, True))
        return cls(stamp, data_version, settings, undo[1] if undo else None, redo[1] if redo else None)


class Project:
    """Made by ``create`` or ``open``. Any thread may use it; they take turns.

    A window opens it ``exclusive``: until it is closed, others can read the file but not change it.
    """

    def __init__(
        self, connection: sqlite3.Connection, path: Path | None, name: str, claim: WriterLock | None = None
    ) -> None:
        self.path = path
        self.name = name
        self.revision = 0
        """Rises with every change to the tables, so that a result can tell that it is stale."""
        self.read_only = False
        """Whether it was opened ``exclusive``, but it or its folder cannot be written to."""
        self.held_by = ""
        """For a ``view``, who had the project."""
        self._file = None if path is None else _real(path)
        self._connection, self._claim = connection, claim
        self._lock = threading.RLock()
        self._frozen: dict[str, FrozenTable] = {}
        self._pool: Pool | None = None
        with _database.explained(path), _database.transaction(connection, writing=False):
            self._state = _State.read(connection)

    @classmethod
    def create(cls, path: Path | None = None, name: str = "Untitled", *, exclusive: bool = False) -> Self:
        """A new project at ``path``, or one called ``name`` in memory."""
        if path is None:
            return cls(_database.empty(), None, name)
        with cls.create() as empty:
            empty.save_copy(path)
        return cls.open(path, exclusive=exclusive)

    @classmethod
    def open(cls, path: Path, *, exclusive: bool = False) -> Self:
        """A project of an older format is backed up and brought up to date when it is first changed.

        Opened ``exclusive``, that happens at once.
        """
        with ExitStack() as on_failure:
            connection, version = _database.open_existing(path)
            on_failure.callback(connection.close)
            outdated = version < _migrations.current_format()
            claim = None
            if exclusive:
                claim = on_failure.enter_context(closing(WriterLock(_real(path))))
                writable = claim.held and os.access(path, os.W_OK)
                if outdated and writable:
                    try:
                        _database.upgraded(connection, path, in_place=True)
                    except UserError:
                        # With no room for the backup it can still be viewed, and saved elsewhere.
                        writable = False
                if outdated and not writable:
                    connection = _database.upgraded(connection, path, in_place=False)
                if not writable:
                    claim.close()
                    claim = None
                else:
                    claim.sign()
            project = cls(connection, path, path.stem, claim)
            project.read_only = exclusive and claim is None
            on_failure.pop_all()
        return project

    @classmethod
    def view(cls, path: Path, held_by: str) -> Self:
        """A read-only copy of a project that someone else has open, as it is now."""
        connection, _ = _database.open_existing(path)
        with closing(connection):
            project = cls(_database.upgraded(connection, path, in_place=False), None, path.stem)
        project.path, project.read_only, project.held_by = path, True, held_by
        return project

    @property
    def claimed(self) -> bool:
        """Whether it was opened ``exclusive``, and can be written to."""
        return self._claim is not None

    def close(self) -> None:
        with self._lock:
            self._connection.close()
            if self._claim is not None:
                self._claim.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def save_copy(self, path: Path) -> None:
        """Write the whole project to ``path``, where there must be no file yet."""
        with self._lock, self._reading(), closing(WriterLock(_real(path))):
            if os.path.lexists(path):
                raise UserError(f"{path} already exists. Open it, or choose another name.")
            _database.write_copy(self._connection, path)

    @contextmanager
    def _transaction(self, opening: str, *, writing: bool) -> Iterator[None]:
        with _database.explained(self._file, opening):
            try:
                with _database.transaction(self._connection, writing=writing):
                    yield
            except sqlite3.Error as error:
                # Recovering from a full disk moves SQLite's data version, as another writer would.
                if getattr(error, "sqlite_errorname", "").startswith(("SQLITE_FULL", "SQLITE_IOERR")):
                    self._state = replace(self._state, data_version=None)
                raise

    @contextmanager
    def _reading(self) -> Iterator[None]:
        with self._transaction("", writing=False):
            self._follow_file("", refuse=False)
            yield

    @contextmanager
    def _writing(self) -> Iterator[None]:
        if self.held_by:
            raise UserError(
                f"{_NOT_SAVED}This is a read-only view, since {self.held_by} had the project open. "
                "Open it again once they have closed it, or use File › Save as."
            )
        with ExitStack() as stack:
            if self._file is not None and self._claim is None:
                stack.enter_context(closing(WriterLock(self._file)))
            stack.enter_context(self._transaction(_NOT_SAVED, writing=True))
            # A change that was worked out from a snapshot is wrong if the file has moved on since.
            self._follow_file(_NOT_SAVED, refuse=bool(self._frozen))
            _database._bring_up_to_date(self._connection, self._file)
            yield
            edits.write_setting(self._connection, _STAMP, json.dumps(uuid.uuid4().hex))
            state = _State.read(self._connection)
        self._state = state

    def _follow_file(self, opening: str, *, refuse: bool) -> None:
        """Take up what others have done to the file. A window cannot: what it shows would be out of date."""
        if self._file is None:
            return
        try:
            state = _State.read(self._connection)
        except sqlite3.Error:
            _database.check(self._connection, self._file)
            raise
        if state.stamp == self._state.stamp and self._state.data_version in (None, state.data_version):
            return
        _database.check(self._connection, self._file)
        if refuse or self._claim is not None:
            raise UserError(
                f"{opening}{self.path} has been changed or replaced by another program since it was read. "
                "Close it and open it again."
            )
        self._state, self._frozen = state, {}
        self.revision += 1

    @contextmanager
    def edit(self, label: str | None) -> Iterator[Edit]:
        """One change, such as "Import harvest.xlsx". An exception leaves the project as it was.

        With no label it cannot be undone, which is for filling a new project.
        """
        with self._lock:
            edit = Edit(self._connection)
            with self._writing():
                yield edit
                if label is not None:
                    edit.record(label)
                frozen = self._frozen_after(edit)
            self._frozen = frozen
            self.revision += bool(edit.tables)
            if self._claim is not None:
                # A large edit is made on the worker, which should bear this cost too. The edit is saved.
                with suppress(UserError):
                    self.snapshot()

    def _frozen_after(self, edit: Edit) -> dict[str, FrozenTable]:
        frozen = dict(self._frozen)
        for name in edit.tables & frozen.keys():
            table, before = frozen.pop(name), edit.rows_before(name, _MOST_PATCHED_ROWS)
            if before is not None:
                frozen[name] = table.patched(before, edits.read_rows(self._connection, name, list(before)))
        return frozen

    @property
    def undo_label(self) -> str | None:
        return self._state.undo_label

    @property
    def redo_label(self) -> str | None:
        return self._state.redo_label

    def undo(self) -> None:
        with self.edit(None) as edit:
            edit.swap(undone=False)

    def redo(self) -> None:
        with self.edit(None) as edit:
            edit.swap(undone=True)

    def save_setting(self, name: str, value: Any, lake: str = "", species: str = "") -> None:
        """Keep a JSON value in the project, outside the undo history. Read it with ``Snapshot.setting``."""
        with self._lock, self._writing():
            edits.write_setting(self._connection, (name, lake, species), json.dumps(value))

    def snapshot(self) -> Snapshot:
        """The data as they are now, safe to read on another thread while editing goes on."""
        with self._lock:
            settled = self._claim is not None or self._connection.in_transaction
            if not settled or len(self._frozen) < len(STORED_TABLES):
                with self._reading():
                    if missing := [name for name in STORED_TABLES if name not in self._frozen]:
                        self._frozen |= freeze(self._connection, missing, str(self.path or self.name))
            tables = dict(self._frozen)
            if self._pool is None or self._pool.tables != tables:
                self._pool = Pool(tables)
            return Snapshot(tables, self._state.settings, self.name, self.revision, _pool=self._pool)


def _real(path: Path) -> Path:
    """One name for a file, by whatever link or drive letter it was reached."""
    return Path(os.path.realpath(path))
