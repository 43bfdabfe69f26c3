"""Results that are slow to work out, kept for the pages that ask for them again."""

import threading
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

T = TypeVar("T")


class Remembered(Generic[T]):
    """The ``most`` results last used. No thread waits on another's work, so each stays cancellable."""

    def __init__(self, most: int) -> None:
        self._most, self._lock = most, threading.Lock()
        self._results: dict[Hashable, T] = {}

    def get(self, key: Hashable, work_out: Callable[[], T]) -> T:
        with self._lock:
            found = self._results.get(key)
        if found is None:
            found = work_out()
        with self._lock:
            self._results.pop(key, None)
            self._results[key] = found
            if len(self._results) > self._most:
                del self._results[next(iter(self._results))]
        return found

    def clear(self) -> None:
        with self._lock:
            self._results.clear()
