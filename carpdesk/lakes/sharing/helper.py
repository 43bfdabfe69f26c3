"""A second CarpDesk process that does calculations, sent to it down a pipe.

``multiprocessing`` would run the main module again in each process, and so break any script that calls an
analysis without guarding against that.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import carpdesk

FLAG = "--helper"
"""Starts a built program as a helper."""
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class HelperLost(Exception):
    """It gave no answer, so the work must be done elsewhere."""


class Helper:
    def __init__(self) -> None:
        root = str(Path(carpdesk.__file__).parents[1])
        script = f"import sys; sys.path.insert(0, {root!r}); from {__name__} import serve; serve()"
        self._process = subprocess.Popen(
            [sys.executable, *([FLAG] if getattr(sys, "frozen", False) else ["-P", "-c", script])],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )

    def ask(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        """An error in the function ends the helper. Done again at home, it is raised where it can be told."""
        asking, answers = self._process.stdin, self._process.stdout
        assert asking is not None and answers is not None
        try:
            pickle.dump((function, arguments), asking, pickle.HIGHEST_PROTOCOL)
            asking.flush()
            return pickle.load(answers)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError) as error:
            raise HelperLost from error

    def stop(self) -> None:
        self._process.kill()

    def close(self) -> None:
        """Once no thread is waiting for it."""
        self.stop()
        with suppress(OSError):
            self._process.communicate()


def serve() -> None:
    """Answer until the pipe closes. A program with no console has no ``sys.stdin``, but it has the pipes."""
    with os.fdopen(0, "rb") as asking, os.fdopen(os.dup(1), "wb") as answers, suppress(EOFError):
        if sys.platform == "win32":
            import msvcrt

            for pipe in (asking, answers):
                msvcrt.setmode(pipe.fileno(), os.O_BINARY)
        sys.stdout = sys.stderr
        while True:
            function, arguments = pickle.load(asking)
            pickle.dump(function(*arguments), answers, pickle.HIGHEST_PROTOCOL)
            answers.flush()
