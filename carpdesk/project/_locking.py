"""One writer for each project.

The lock is held on a file beside the project, and the system frees it when its process ends, however it ends.
It belongs to one opening of that file. An ordinary POSIX lock, such as SQLite's, belongs to the process, and
is lost when anything in it closes the file: a file chooser does, after looking inside to choose an icon.
"""

import errno
import getpass
import os
import platform
import struct
import sys
import time
from contextlib import suppress
from pathlib import Path

from carpdesk.errors import ProjectInUse

_WAIT_SECONDS = 1.0
_START, _LENGTH = 0x40000000, 512
"""The bytes that SQLite locks. Older versions lock the file through SQLite, so each keeps the other out."""
_LONGEST_NAME = 200

if sys.platform == "win32":
    import ctypes
    import msvcrt

    _KERNEL = ctypes.WinDLL("kernel32", use_last_error=True)

    def _lock(file: int, *, writable: bool) -> None:
        """Not ``msvcrt.locking``, which under wine does not say that another holds the lock."""
        if not _KERNEL.LockFile(ctypes.c_void_p(msvcrt.get_osfhandle(file)), _START, 0, _LENGTH, 0):
            raise ctypes.WinError(ctypes.get_last_error())

else:
    import fcntl

    def _lock(file: int, *, writable: bool) -> None:
        if sys.platform == "linux":
            kind = fcntl.F_WRLCK if writable else fcntl.F_RDLCK
            fcntl.fcntl(file, fcntl.F_OFD_SETLK, struct.pack("hhqqi4x", kind, 0, _START, _LENGTH, 0))
        else:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


class WriterLock:
    """Raises ProjectInUse if another holds it. ``held`` is False in a folder that is read-only."""

    def __init__(self, project: Path) -> None:
        self._path = project.with_name(f"{project.name}.lock")
        self._file: int | None = None
        deadline = time.monotonic() + _WAIT_SECONDS
        with suppress(OSError):
            while not self._take():
                # A command soon lets go. A window, which signs the lock, does not.
                if (holder := self._holder()) or time.monotonic() > deadline:
                    where = f"by {holder}" if holder else "or a command is changing it"
                    raise ProjectInUse(
                        f"{project} is open in another CarpDesk window, {where}.",
                        holder,
                        advice="Work in that window, or close it and try again.",
                    )
                time.sleep(0.02)

    def _take(self) -> bool:
        """False if it is worth trying again."""
        try:
            file, writable = os.open(self._path, os.O_RDWR | os.O_CREAT, 0o666), True
        except PermissionError:
            # Another user's, which can still be tested.
            file, writable = os.open(self._path, os.O_RDONLY), False
        try:
            _lock(file, writable=writable)
            # The last holder may have deleted the file meanwhile, which leaves the lock worthless.
            if not os.path.samestat(os.fstat(file), self._path.stat()):
                return False
            if writable:
                os.ftruncate(file, 0)
                self._file = file
        except OSError as error:
            if error.errno in (errno.EAGAIN, errno.EACCES, errno.ENOENT):
                return False
            raise
        finally:
            if not self.held:
                os.close(file)
        return True

    def _holder(self) -> str:
        with suppress(OSError), self._path.open(encoding="utf-8", errors="replace") as file:
            return "".join(filter(str.isprintable, file.read(_LONGEST_NAME)))
        return ""

    def sign(self) -> None:
        """Tell whoever is kept out who has the project."""
        if self._file is not None:
            with suppress(OSError, KeyError, ImportError):
                os.write(self._file, f"{getpass.getuser()} on {platform.node()}".encode(errors="replace"))

    @property
    def held(self) -> bool:
        return self._file is not None

    def close(self) -> None:
        if self._file is None:
            return
        file, self._file = self._file, None
        # Windows cannot delete an open file. Elsewhere it must go while it is still locked.
        if os.name == "nt":
            os.close(file)
        with suppress(OSError):
            self._path.unlink()
        if os.name != "nt":
            os.close(file)
