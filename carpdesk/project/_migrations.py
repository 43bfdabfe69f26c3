"""Bringing a project of an older format up to date."""

import sqlite3
from collections.abc import Callable
from itertools import count
from pathlib import Path

from carpdesk.project import edits
from carpdesk.project._table_sql import column_sql, table_sql
from carpdesk.project.deleted import DELETED
from carpdesk.project.schema import TABLES


def _to_format_2(connection: sqlite3.Connection) -> None:
    for table in TABLES.values():
        for field in table.fields:
            if field.since == 2:
                connection.execute(f'ALTER TABLE "{table.name}" ADD COLUMN {column_sql(field)}')
    connection.execute(table_sql(DELETED))
    edits._remember_past_deletions(connection)


MIGRATIONS: dict[int, Callable[[sqlite3.Connection], None]] = {1: _to_format_2}
"""The step from each format to the next. It uses ``execute`` only: ``executescript`` would commit.

The history holds rows as they were, so a step that renames a column or changes values must clear it.
"""


def current_format() -> int:
    return len(MIGRATIONS) + 1


def backup_path(path: Path, version: int) -> Path:
    """An unused name, beside the project, for its copy in format ``version``."""
    endings = ("" if number == 1 else f" {number}" for number in count(1))
    # The project may have been saved with no extension, as "St. Croix" once was.
    name = path.stem if path.suffix.casefold() == ".carpdesk" else path.name
    paths = (path.with_name(f"{name} (format {version} backup{ending}).carpdesk") for ending in endings)
    return next(path for path in paths if not path.exists())


def migrate(connection: sqlite3.Connection, version: int) -> None:
    """Take every step from format ``version``, inside the caller's transaction."""
    for step in range(version, current_format()):
        MIGRATIONS[step](connection)
    connection.execute(f"PRAGMA user_version = {current_format()}")
