"""Work on many stocks at once.

``each`` gives every stock a thread, but only one thread runs at a time, so the work need not be safe for
threads. A thread lets the others on while it waits for a ``slow`` calculation, and those run side by side:
one in this process, and the rest in helpers.
"""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import suppress
from contextvars import ContextVar
from queue import SimpleQueue
from typing import Any, TypeVar

from carpdesk.errors import Cancelled
from carpdesk.lakes.sharing import _disk
from carpdesk.lakes.sharing.helper import Helper, HelperLost
from carpdesk.progress import Progress

T = TypeVar("T")
R = TypeVar("R")

_MOST_CORES = 8
"""Each helper takes about 100 MB."""
_FEWEST_FOR_A_HELPER = 3
"""Stocks still to do. With fewer, they are done before it has started."""


def cores() -> int:
    """The environment variable CARPDESK_CORES overrides the computer's."""
    with suppress(KeyError, ValueError):
        return max(1, int(os.environ["CARPDESK_CORES"]))
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _MOST_CORES)


class _Crew:
    def __init__(self, stocks: int) -> None:
        self.turn, self.stopped, self.left = threading.Lock(), False, stocks
        self._free: SimpleQueue[Helper | None] = SimpleQueue()
        """None is this process."""
        self._free.put(None)
        self._helpers: list[Helper] = []
        self._starting: list[threading.Thread] = []
        self._busy = 0

    def _hire(self, function: Callable[..., Any]) -> None:
        """Only when work would have to wait. A helper is free once it has loaded what the work needs."""

        def load(helper: Helper) -> None:
            with suppress(HelperLost):
                helper.ask(callable, (function,))
                self._free.put(helper)

        wanted = min(cores(), self._busy, self.left // _FEWEST_FOR_A_HELPER + 1) - 1
        with suppress(OSError):
            while len(self._helpers) < wanted and not self.stopped:
                self._helpers.append(Helper())
                self._starting.append(threading.Thread(target=load, args=self._helpers[-1:]))
                self._starting[-1].start()

    def do(self, function: Callable[..., R], arguments: tuple[Any, ...], progress: Progress, name: str) -> R:
        self._busy += 1
        self._hire(function)
        self.turn.release()
        try:
            result = self._somewhere(function, arguments, progress)
            _disk.write(name, result)
            return result
        finally:
            self.turn.acquire()
            self._busy -= 1

    def _somewhere(self, function: Callable[..., R], arguments: tuple[Any, ...], progress: Progress) -> R:
        while (helper := self._free.get()) is not None:
            with suppress(HelperLost):
                result: R = helper.ask(function, arguments)
                self._free.put(helper)
                return result
        try:
            return function(*arguments, progress)
        finally:
            self._free.put(None)

    def stop(self) -> None:
        self.stopped = True
        for helper in self._helpers:
            helper.stop()

    def close(self) -> None:
        self.stop()
        for thread in self._starting:
            thread.join()
        for helper in self._helpers:
            helper.close()


_crew: ContextVar[_Crew | None] = ContextVar("crew", default=None)


def slow(function: Callable[..., R], *arguments: Any, progress: Progress) -> R:
    """``function(*arguments, progress)``, which must be one of ``models`` and depend on nothing else.

    Within ``each``, its result is kept on disk. Anywhere, a result that was kept is used.
    """
    name = _disk.name_of(function, arguments)
    kept: R | None = _disk.read(name)
    if kept is not None:
        return kept
    crew = _crew.get()
    return function(*arguments, progress) if crew is None else crew.do(function, arguments, progress, name)


def each(stocks: Sequence[T], work: Callable[[T, Progress], R], progress: Progress) -> list[R]:
    """``work`` on each, in their order. Only the calling thread reports progress."""
    crew, shares, told = _Crew(len(stocks)), [0.0] * len(stocks), [""]

    def one(at: int) -> R:
        def step(done: float, message: str) -> None:
            if crew.stopped:
                raise Cancelled
            shares[at], told[0] = done, message

        with crew.turn:
            _crew.set(crew)
            step(0, told[0])
            result = work(stocks[at], step)
            shares[at], crew.left = 1.0, crew.left - 1
            return result

    progress(0, "")
    try:
        with ThreadPoolExecutor(cores() + 1) as threads:
            try:
                waiting = futures = [threads.submit(one, at) for at in range(len(stocks))]
                while waiting:
                    ended, running = wait(waiting, 0.05, FIRST_EXCEPTION)
                    for future in ended:
                        future.result()
                    waiting = list(running)
                    progress(sum(shares) / len(stocks), told[0])
            finally:
                crew.stop()
    finally:
        crew.close()
    _disk.prune()
    return [future.result() for future in futures]
