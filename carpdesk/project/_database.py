"""The SQLite file: creating, opening and checking it, and saying what went wrong with it."""

import json
import os
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from carpdesk.errors import UserError
from carpdesk.project import _migrations
from carpdesk.project._table_sql import table_sql
from carpdesk.project.deleted import STORED_TABLES
from carpdesk.project.files import written_whole
from carpdesk.project.schema import SOURCE_FIELDS

APPLICATION_ID = int.from_bytes(b"CARP", "big")
_WAIT_SECONDS = 5.0


def _schema_sql() -> str:
    return f"""
        BEGIN;
        PRAGMA application_id = {APPLICATION_ID};
        PRAGMA user_version = {_migrations.current_format()};
        {"".join(map(table_sql, STORED_TABLES.values()))}
        CREATE TABLE settings (
            name TEXT NOT NULL, lake TEXT NOT NULL, species TEXT NOT NULL, value TEXT NOT NULL,
            PRIMARY KEY (name, lake, species));
        CREATE TABLE history (
            id INTEGER PRIMARY KEY, label TEXT NOT NULL, undone INTEGER NOT NULL, steps BLOB NOT NULL);
        COMMIT;
    """


def connect(path: Path | None) -> sqlite3.Connection:
    """A connection with explicit transactions, for use from any one thread at a time. None is in memory."""
    # A plain path, since SQLite refuses the URI of a Windows share.
    target = ":memory:" if path is None else path.absolute()
    return sqlite3.connect(target, _WAIT_SECONDS, isolation_level=None, check_same_thread=False)


def empty() -> sqlite3.Connection:
    """A new project, in memory."""
    connection = connect(None)
    connection.executescript(_schema_sql())
    return connection


def copy_in_memory(connection: sqlite3.Connection) -> sqlite3.Connection:
    copy = connect(None)
    connection.backup(copy)
    return copy


def write_copy(connection: sqlite3.Connection, path: Path) -> None:
    """Write a whole project to ``path``, or nothing."""
    with written_whole(path) as draft:
        draft.write_bytes(connection.serialize())
        # SQLite would play the journal of an earlier project of this name into the new one.
        path.with_name(f"{path.name}-journal").unlink(missing_ok=True)


@contextmanager
def transaction(connection: sqlite3.Connection, *, writing: bool) -> Iterator[None]:
    # A file copied over this one can pass SQLite's test of whether its cache is still good.
    connection.execute("PRAGMA shrink_memory")
    connection.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
    try:
        yield
        connection.execute("COMMIT")
    except BaseException:
        # If this fails too, the journal stays, and SQLite rolls back when the file is next opened.
        with suppress(sqlite3.Error):
            connection.rollback()
        # After a failed write SQLite restores the file only at the next read. Until then the file holds
        # part of the change, and a copy made without its journal would keep that part.
        with suppress(sqlite3.Error):
            connection.execute("SELECT count(*) FROM sqlite_master").fetchall()
        raise


def damaged(name: object) -> UserError:
    return UserError(
        f"{name} is damaged, or is not a CarpDesk project. It has been left as it is. "
        "Open a backup, or import your spreadsheets into a new project."
    )


def _trouble(code: str, path: Path | None) -> str | None:
    """What an SQLite error code means to a user, unless it is a fault of the program."""
    elsewhere = "use File › Save as to carry on in another folder"
    if code == "SQLITE_READONLY_DBMOVED" or (path is not None and not os.path.exists(path)):  # noqa: PTH110
        return f"has been moved, deleted or replaced, or its disk removed. Open it again, or {elsewhere}."
    if code == "SQLITE_READONLY_ROLLBACK":
        return (
            "was interrupted while saving, and is now read-only. Copy it and the -journal file beside it "
            "to a folder you can write to, and open it there."
        )
    if code in ("SQLITE_FULL", "SQLITE_IOERR_WRITE"):
        return f"is on a disk that is full or failing. Free some space and try again, or {elsewhere}."
    if code.startswith(("SQLITE_READONLY", "SQLITE_PERM")):
        return f"is read-only. You can view it; to change it, {elsewhere}."
    if code.startswith("SQLITE_CANTOPEN"):
        return "is in a place that you may not use. Check its permissions, or copy it to another folder."
    if code.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
        return "is in use by another program. Wait for that to finish, and try again."
    if code.startswith("SQLITE_IOERR"):
        return "cannot be reached. Check its disk or network, and open it again."
    return None


@contextmanager
def explained(path: Path | None, opening: str = "") -> Iterator[None]:
    """Turn trouble with the file into a UserError that starts with ``opening``."""
    try:
        yield
    except sqlite3.Error as error:
        code, name = getattr(error, "sqlite_errorname", ""), f"{opening}{path or 'The project'}"
        if code.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
            raise damaged(name) from error
        if code and (trouble := _trouble(code, path)):
            raise UserError(f"{name} {trouble}") from error
        raise


def check(connection: sqlite3.Connection, path: Path) -> int:
    """The format of a project, after reading all of it to see that it is whole."""

    def pragma(name: str) -> object:
        return connection.execute(f"PRAGMA {name}").fetchone()[0]

    try:
        with explained(path):
            version, pages, page_size = (
                int(str(pragma(name))) for name in ("user_version", "page_count", "page_size")
            )
            if pragma("application_id") != APPLICATION_ID or version < 1:
                raise damaged(path)
            if version > _migrations.current_format():
                raise UserError(
                    f"{path} was saved by a newer CarpDesk. Install the newer version to open it."
                )
            if path.stat().st_size < pages * page_size or pragma("integrity_check(1)") != "ok":
                raise damaged(path)
            _check_tables(connection, version)
    except (sqlite3.Error, OSError, ValueError, TypeError) as error:
        raise damaged(path) from error
    return version


def _check_tables(connection: sqlite3.Connection, version: int) -> None:
    for table in STORED_TABLES.values():
        if fields := [field for field in table.fields if field.since <= version]:
            # Unqualified, a quoted name that is no column would be read as text.
            names = ", ".join(f't."{field.name}"' for field in (*fields, *SOURCE_FIELDS))
            connection.execute(f'SELECT id, {names} FROM "{table.name}" t LIMIT 0')
    connection.execute("SELECT id, label, undone FROM history").fetchall()
    for *_, value in connection.execute("SELECT name, lake, species, value FROM settings").fetchall():
        json.loads(value)


def open_existing(path: Path) -> tuple[sqlite3.Connection, int]:
    """A project that is whole and not too new, and its format."""
    if not os.path.isfile(path):  # noqa: PTH113  # Never raises.
        raise UserError(f"There is no project at {path}. Check the name, or import a file to create it.")
    with ExitStack() as on_failure, explained(path):
        connection = connect(path)
        on_failure.callback(connection.close)
        with transaction(connection, writing=False):
            version = check(connection, path)
        on_failure.pop_all()
    return connection, version


def _bring_up_to_date(connection: sqlite3.Connection, path: Path | None) -> None:
    """Inside the caller's transaction, after a backup of the file at ``path``. None is a copy in memory."""
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    if version < _migrations.current_format():
        if path is not None and not _migrations.is_backed_up(connection, path, version):
            try:
                write_copy(connection, _migrations.backup_path(path, version))
            except UserError as error:
                raise UserError(
                    f"{path} is from an older CarpDesk, and cannot be changed without a backup. {error}"
                ) from error
        _migrations.migrate(connection, version)
        _check_tables(connection, _migrations.current_format())


def upgraded(connection: sqlite3.Connection, path: Path, *, in_place: bool) -> sqlite3.Connection:
    """The project in the current format: the file itself, after a backup, or else a copy for viewing."""
    with explained(path, "The project could not be brought up to date. "):
        target = connection if in_place else copy_in_memory(connection)
        with transaction(target, writing=True):
            _bring_up_to_date(target, path if in_place else None)
    if not in_place:
        target.execute("PRAGMA query_only = ON")
        connection.close()
    return target
