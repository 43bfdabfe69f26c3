"""Results kept in the user's cache folder.

A file is named by a hash of the function, its arguments and the program itself, so none can be stale. It
opens with a hash of that name and its contents, so a damaged or misplaced one is passed over.
"""

import hashlib
import io
import os
import pickle
import platform
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import scipy

import carpdesk

_MOST_BYTES = 500_000_000
_SUFFIX, _SEAL = ".result", hashlib.sha256().digest_size


def _folder() -> Path | None:
    """None if the environment variable CARPDESK_CACHE is empty."""
    if (given := os.environ.get("CARPDESK_CACHE")) is not None:
        return Path(given) if given else None
    homes = {"win32": os.environ.get("LOCALAPPDATA"), "darwin": Path.home() / "Library" / "Caches"}
    home = homes.get(sys.platform) or os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(home) / "CarpDesk" / "results"


@cache
def _program() -> bytes:
    frozen = getattr(sys, "frozen", False)
    code = sorted(
        Path(sys.executable).parent.glob("*arp*esk*")
        if frozen
        else Path(carpdesk.__file__).parent.glob("models/**/*.py")
    )
    files = [(found.st_size, found.st_mtime_ns) for found in map(Path.stat, code)]
    return repr(
        (carpdesk.__version__, sys.version, np.__version__, scipy.__version__, platform.node(), files)
    ).encode()


def name_of(function: Callable[..., Any], arguments: tuple[Any, ...]) -> str:
    pickler = pickle.Pickler(written := io.BytesIO(), 4)
    # Otherwise equal arguments are written differently, by which of their parts are the same object.
    pickler.fast = True
    pickler.dump((function, arguments))
    return hashlib.sha256(_program() + written.getvalue()).hexdigest()


def _seal(name: str, contents: bytes | memoryview) -> bytes:
    seal = hashlib.sha256(name.encode())
    seal.update(contents)
    return seal.digest()


def read(name: str) -> Any:
    """None if there is no sound result of that name."""
    if (folder := _folder()) is not None:
        with suppress(OSError):
            whole = memoryview((folder / f"{name}{_SUFFIX}").read_bytes())
            if whole[:_SEAL] == _seal(name, whole[_SEAL:]):
                with suppress(OSError):
                    os.utime(folder / f"{name}{_SUFFIX}")
                return pickle.loads(whole[_SEAL:])
    return None


def write(name: str, result: object) -> None:
    """If it cannot be written, it is only worked out again."""
    if (folder := _folder()) is not None:
        contents = pickle.dumps(result, pickle.HIGHEST_PROTOCOL)
        with suppress(OSError):
            folder.mkdir(0o700, parents=True, exist_ok=True)
            with (folder / f"{name}{_SUFFIX}").open("wb") as file:
                file.writelines((_seal(name, contents), contents))


def prune() -> None:
    """Delete those longest unused, beyond the room allowed."""
    if (folder := _folder()) is not None:
        with suppress(OSError):
            files, room = [(path.stat(), path) for path in folder.glob(f"*{_SUFFIX}")], _MOST_BYTES
            for found, path in sorted(files, key=lambda each: -each[0].st_mtime):
                if (room := room - found.st_size) < 0:
                    path.unlink()
