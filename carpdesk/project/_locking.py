"""One writer for each project.

The lock is SQLite's own, held on an empty file beside the project. It therefore works wherever the project
does, on Windows and network shares too, and the system frees it when its process ends, however it ends.
"""

import os
import sqlite3
from contextlib import suppress
from pathlib import Path

from carpdesk.errors import UserError

_WAIT_SECONDS = 1.0
_MOST_TRIES = 5


class WriterLock:
    """Raises a UserError if another holds it. ``held`` is False in a folder that is read-only."""

    def __init__(self, project: Path) -> None:
        self._path = project.with_name(f"{project.name}.lock")
        self._connection: sqlite3.Connection | None = None
        try:
            for _ in range(_MOST_TRIES):
                self._disconnect()
                if self._take():
                    break
        except (sqlite3.Error, OSError) as error:
            self._disconnect()
            if getattr(error, "sqlite_errorname", "").startswith("SQLITE_BUSY"):
                raise UserError(
                    f"{project} is open in another CarpDesk window, or a command is changing it. "
                    "Work in that window, or close it and try again."
                ) from error

    def _take(self) -> bool:
        """False if the last holder deleted the file meanwhile, which leaves the lock worthless."""
        if not self._path.exists():
            # Never opened here if it exists: on POSIX, closing a file frees this process's locks on it.
            with suppress(FileExistsError):
                self._path.touch(exist_ok=False)
        with suppress(FileNotFoundError):
            before = self._path.stat()
            self._connection = sqlite3.connect(
                self._path, _WAIT_SECONDS, isolation_level=None, check_same_thread=False
            )
            try:
                self._connection.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
            except sqlite3.Error:
                if os.path.samestat(before, self._path.stat()):
                    raise
                return False
            return os.path.samestat(before, self._path.stat())
        return False

    @property
    def held(self) -> bool:
        return self._connection is not None

    def _disconnect(self) -> None:
        if self._connection is not None:
            self._connection.close()
            self._connection = None

    def close(self) -> None:
        if not self.held:
            return
        # Windows cannot delete an open file. Elsewhere it must go while it is still locked.
        if os.name == "nt":
            self._disconnect()
        with suppress(OSError):
            self._path.unlink()
        self._disconnect()
