"""Timing and memory for the benchmarks, each of which is a script: ``python -m tests.benchmarks.NAME``."""

import time
from pathlib import Path


def best_seconds(work, repeats=3, clock=time.perf_counter):
    """The shortest time of ``repeats`` calls of ``work``; by the wall clock unless another is given."""
    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def peak_megabytes():
    """This process's own peak, on Linux. getrusage would count the peak of its parent too."""
    status = Path("/proc/self/status")
    return int(status.read_text().split("VmHWM:")[1].split()[0]) / 1024 if status.exists() else float("nan")
