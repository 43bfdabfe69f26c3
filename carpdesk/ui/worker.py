"""Long work, off the window's thread."""

import gc
import importlib
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from typing import Any

from PySide6.QtCore import QCoreApplication, QEvent, QObject, QPoint, QThread, QTimer, Signal

from carpdesk.errors import Cancelled
from carpdesk.progress import Progress, silent

_SECONDS_BETWEEN_REPORTS = 0.05
_LOADING = threading.RLock()
ROOM_FOR_CLASSES = 1400


def load_module(name: str) -> Any:
    """Import a module, after the large libraries. Two threads that load one of those at once break it."""
    with _LOADING:
        _load_libraries()
        return importlib.import_module(name)


@cache
def _load_libraries() -> None:
    with _LOADING:
        import pandas  # noqa: F401
        import scipy.optimize  # noqa: F401


@cache
def _make_room_for_classes() -> None:
    """Grow PySide's table of classes now, by making classes and dropping them.

    Under Python 3.11 the window's thread reads that table without a lock, and crashes if a module that is
    loading on a worker makes it grow at that moment. It never shrinks.
    """
    for _ in range(ROOM_FOR_CLASSES):
        type("Room", (QPoint,), {})
    gc.collect(0)


@dataclass(frozen=True)
class Task:
    """``work`` runs on a worker thread; the rest are called on the window's thread.

    Exactly one of ``done`` and ``failed`` is called, with ``Cancelled`` if the task was stopped, unless a
    later task of the same owner took its place.
    """

    work: Callable[[Progress], Any]
    done: Callable[[Any], None]
    failed: Callable[[Exception], None]
    progress: Progress = silent


class _TaskThread(QThread):
    progressed = Signal(object, float, str)
    ended = Signal(object)

    def __init__(self, task: Task) -> None:
        super().__init__()
        self.task = task
        self.stop = threading.Event()
        self.result: Any = None
        self.error: Exception | None = None
        self._reported = 0.0

    def run(self) -> None:
        try:
            _load_libraries()
            self._progress(0.0, "")
            self.result = self.task.work(self._progress)
        except Exception as error:
            self.error = error
        except BaseException as error:
            # Such as a panic in a library written in Rust. Whoever waits for the task must still hear.
            self.error = RuntimeError(f"{type(error).__name__}: {error}")
            self.error.__cause__ = error
        self.ended.emit(self)

    def _progress(self, done: float, message: str) -> None:
        if self.stop.is_set():
            raise Cancelled
        if message and time.monotonic() - self._reported > _SECONDS_BETWEEN_REPORTS:
            self._reported = time.monotonic()
            self.progressed.emit(self, float(done), message)


class Worker(QObject):
    """Runs tasks on QThreads. The latest task of each owner wins; owners do not wait for each other."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._threads: set[_TaskThread] = set()
        self._latest: dict[object, _TaskThread] = {}
        # Python's collector would otherwise run on whichever thread is allocating, and destroying a Qt
        # object from a worker thread crashes. So it runs here, on a timer.
        gc.disable()
        self._modules = 0
        # Each call into Qt gives up the interpreter, and by default would wait 5 ms to have it back.
        sys.setswitchinterval(0.0002)
        self._collector = QTimer(self, interval=500)
        self._collector.timeout.connect(self._collect)
        self._collector.start()

    @property
    def busy(self) -> bool:
        return bool(self._threads)

    def preload(self) -> None:
        """Load the large libraries now, as every task does first. The next task reports any failure."""
        self.start(self, Task(lambda _: None, lambda _: None, lambda _: None))

    def start(self, owner: object, task: Task) -> None:
        _make_room_for_classes()
        self.cancel(owner)
        thread = self._latest[owner] = _TaskThread(task)
        self._threads.add(thread)
        thread.progressed.connect(self._on_progress)
        thread.ended.connect(self._on_end)
        thread.start()

    def cancel(self, owner: object) -> None:
        """Ask the owner's task to stop. It may finish first."""
        if owner in self._latest:
            self._latest[owner].stop.set()

    def abandon(self, owner: object) -> None:
        """Stop the owner's task and hear no more of it."""
        self.cancel(owner)
        self._latest.pop(owner, None)

    def abandon_all(self) -> None:
        for owner in list(self._latest):
            self.abandon(owner)

    def _on_progress(self, thread: _TaskThread, done: float, message: str) -> None:
        if thread in self._latest.values():
            thread.task.progress(done, message)

    def _on_end(self, thread: _TaskThread) -> None:
        thread.wait()
        self._threads.discard(thread)
        for owner in [owner for owner, latest in self._latest.items() if latest is thread]:
            del self._latest[owner]
            if thread.error is None:
                thread.task.done(thread.result)
            else:
                thread.task.failed(thread.error)

    @contextmanager
    def without_collecting(self) -> Iterator[None]:
        """For work that holds millions of cells and makes no cycles. Walking them would stall the window."""
        self._collector.stop()
        try:
            yield
        finally:
            self._collector.start()

    def _collect(self) -> None:
        if len(sys.modules) != self._modules:
            # A full collection would walk the libraries' objects too, and stall the window for 170 ms.
            self._modules = len(sys.modules)
            gc.freeze()
        young, middle, old = gc.get_count()
        if old > 20 and not self.busy:
            gc.collect()
        elif young > 2000:
            gc.collect(1 if middle > 5 else 0)

    def shut_down(self) -> None:
        """Stop every task and wait: Qt aborts the process if a thread outlives it."""
        for owner in list(self._latest):
            self.cancel(owner)
        for thread in list(self._threads):
            while not thread.wait(10):
                # The task may be waiting for this thread to draw a plot.
                QCoreApplication.sendPostedEvents(QCoreApplication.instance(), QEvent.Type.MetaCall)
        for thread in list(self._threads):
            thread.error = thread.error or Cancelled()
            self._on_end(thread)
        self._collector.stop()
        gc.unfreeze()
        gc.enable()
