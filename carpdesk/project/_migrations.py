"""Bringing a project of an older format up to date.

To change the format:

1. Change ``schema``. A new column goes last in its table, with the new format as its ``since``.
2. Add the step from the last format to ``MIGRATIONS``, which raises the format number. All steps run in one
   transaction, after the backup. A step that renames a column or changes values must clear ``history``.
3. If a setting's default changes, list the old one in ``_former_defaults``, under each released format that
   had it. A list of items, such as pinned strategies, is saved whole.
4. If a corrected method or prior changes a project's answers, add what to tell its user to ``corrections``.
5. On a release, add a fixture that it saved to ``tests/fixtures``. Never rewrite an old one.

Steps 3 and 4 need a format that is not yet released, even if no table changes: the format is how an older
project is known.
"""

import sqlite3
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import count, takewhile
from pathlib import Path

from carpdesk.project import edits
from carpdesk.project._former_defaults import spelled_out
from carpdesk.project._table_sql import column_sql, table_sql
from carpdesk.project.deleted import DELETED
from carpdesk.project.schema import TABLES

ANSWERS_AS_OF = "answers_as_of"
"""The setting that holds the format whose methods the user knows of. With none, it is the file's own."""


def _add_columns(connection: sqlite3.Connection, version: int) -> None:
    for table in TABLES.values():
        for field in table.fields:
            if field.since == version:
                connection.execute(f'ALTER TABLE "{table.name}" ADD COLUMN {column_sql(field)}')


def _to_format_2(connection: sqlite3.Connection) -> None:
    _add_columns(connection, 2)
    connection.execute(table_sql(DELETED))
    edits._remember_past_deletions(connection)


def _to_format_3(connection: sqlite3.Connection) -> None:
    _add_columns(connection, 3)


MIGRATIONS: dict[int, Callable[[sqlite3.Connection], None]] = {1: _to_format_2, 2: _to_format_3}
"""The step from each format to the next. It uses ``execute`` only: ``executescript`` would commit.

The history holds rows as they were, so a step that renames a column or changes values must clear it.
"""


def current_format() -> int:
    return len(MIGRATIONS) + 1


def _backup_paths(path: Path, version: int) -> Iterator[Path]:
    endings = ("" if number == 1 else f" {number}" for number in count(1))
    # The project may have been saved with no extension, as "St. Croix" once was.
    name = path.stem if path.suffix.casefold() == ".carpdesk" else path.name
    return (path.with_name(f"{name} (format {version} backup{ending}).carpdesk") for ending in endings)


def backup_path(path: Path, version: int) -> Path:
    """An unused name, beside the project, for its copy in format ``version``."""
    return next(backup for backup in _backup_paths(path, version) if not backup.exists())


def is_backed_up(connection: sqlite3.Connection, path: Path, version: int) -> bool:
    """Whether an attempt that failed has left a backup of the project exactly as it is now."""
    for backup in takewhile(Path.exists, _backup_paths(path, version)):
        with suppress(OSError):
            if backup.read_bytes() == connection.serialize():
                return True
    return False


def current_settings(connection: sqlite3.Connection) -> dict[edits.SettingKey, str]:
    """The saved settings as they will be once the project is brought up to date."""
    (version,) = connection.execute("PRAGMA user_version").fetchone()
    saved = edits.read_settings(connection)
    if version >= current_format():
        return saved
    spelled = {key: spelled_out(key[0], text, version) for key, text in saved.items()}
    return {(ANSWERS_AS_OF, "", ""): str(version)} | spelled


def migrate(connection: sqlite3.Connection, version: int) -> None:
    """Take every step from format ``version``, inside the caller's transaction."""
    for key, text in current_settings(connection).items():
        edits.write_setting(connection, key, text)
    edits.rewrite_past_settings(connection, lambda name, text: spelled_out(name, text, version))
    for step in range(version, current_format()):
        MIGRATIONS[step](connection)
    connection.execute(f"PRAGMA user_version = {current_format()}")
