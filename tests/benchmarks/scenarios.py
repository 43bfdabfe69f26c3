"""Scenario speed: ``python -m tests.benchmarks.scenarios``. Add ``--window`` to drag a slider as well."""

import argparse
import itertools
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
from scipy.integrate import odeint

from carpdesk.analyses import catalogue
from carpdesk.models.dynamics import Growth
from carpdesk.models.scenarios import Calendar, Strategy, grid, mean_biomass
from carpdesk.project.examples import open_example
from tests.benchmarks.timing import best_seconds

R, B0, STEP = 0.268, 142.0, 0.001
F, NUISANCE = np.arange(31) / 100, np.arange(220.0, 551, 10)
GRIDS = {"commercial": F, "reduce-by": NUISANCE, "reduce-to": NUISANCE}
SAMPLE = 20


def lsoda_mean(rule, x, y):
    """One cell as the paper computed it: LSODA between pulses, with output every 0.001 year."""
    seasons = (0.2, 0.8) if rule == "commercial" else (0.2,)
    biomass, now, area, started = B0, 0.0, 0.0, False
    for pulse in [*(year + part for year in range(50) for part in seasons), 50]:
        times = np.linspace(now, pulse, round((pulse - now) / STEP) + 1)
        path = odeint(lambda b, _: R * b, biomass, times)[:, 0]
        area += STEP * (path.sum() - (path[0] + path[-1]) / 2)
        biomass, now = path[-1], pulse
        if rule == "commercial":
            biomass *= 1 - (x if pulse % 1 < 0.5 else y)
        elif pulse > 3 and biomass >= x:
            biomass, started = biomass / 4 if rule == "reduce-by" else 100, True
        elif started:
            biomass *= 1 - y
    return area / 50


def three_grids():
    growth = Growth("exponential", R)
    return {
        rule: mean_biomass(growth, B0, grid(Strategy(rule), x, F), Calendar()) for rule, x in GRIDS.items()
    }


def time_grids():
    means, rng, baseline, worst = three_grids(), np.random.default_rng(1), 0.0, 0.0
    for rule, x in GRIDS.items():
        for i, j in rng.integers(means[rule].shape, size=(SAMPLE, 2)):
            cell = rule, x[i], F[j]
            baseline += best_seconds(lambda cell=cell: lsoda_mean(*cell)) * means[rule].size / SAMPLE
            worst = max(worst, abs(lsoda_mean(*cell) / means[rule][i, j] - 1))
    ours = best_seconds(three_grids, 20)
    print(f"Three grids: {1000 * ours:.1f} ms; LSODA, from {SAMPLE} cells of each: {baseline:.1f} s")
    print(f"  {baseline / ours:,.0f} times faster (1,000 wanted); means differ by at most {worst:.1e}")


def time_probability_map(data, draws):
    calls = [time.process_time()]
    catalogue.run("probability-map", data, {"draws": draws}, lambda *_: calls.append(time.process_time()))
    calls.append(time.process_time())
    tracemalloc.start()
    catalogue.run("probability-map", data, {"draws": draws, "seed": 2})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(
        f"Chance map, 961 cells by {draws:,} draws: {calls[-1] - calls[0]:.1f} s of CPU, {peak / 1e6:.0f} MB "
        f"allocated (500 allowed), at most {1000 * np.diff(calls).max():.0f} ms between chances to cancel"
    )


def drag_a_slider(seconds=3):
    """Move the target's slider 60 times a second in the real window, on a project file."""
    from PySide6.QtCore import QEventLoop, QTimer
    from PySide6.QtWidgets import QSlider

    from carpdesk.ui._self_check import settle
    from tests.screenshot import open_window, show_analysis

    window = open_window()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "lake.carpdesk"
        with open_example("clear-lake") as example:
            example.save_copy(path)
        window.open_project(str(path))
        page, shown, places = show_analysis(window, "grid"), [], itertools.cycle(range(20, 180))
        page.report_shown.connect(lambda report: shown.append(report.summary))
        slider, mouse, loop = (
            page.form.editors["target"].findChild(QSlider),
            QTimer(interval=16),
            QEventLoop(),
        )
        mouse.timeout.connect(lambda: slider.setValue(next(places)))
        slider.setSliderDown(True)
        mouse.start()
        began = time.process_time()
        QTimer.singleShot(1000 * seconds, loop.quit)
        loop.exec()
        mouse.stop()
        slider.setSliderDown(False)
        cpu_ms = 1000 * (time.process_time() - began) / max(1, len(shown))
        print(f"Dragging a slider: {len(shown) / seconds:.1f} maps a second, {cpu_ms:.0f} ms of CPU for each")
        settle(window)
        window.close()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--window", action="store_true")
    window = parser.parse_args().window
    time_grids()
    with open_example("clear-lake") as project:
        data = project.snapshot()
    catalogue.run("grid", data)
    seconds = best_seconds(lambda: catalogue.run("grid", data), 10)
    print(f"The whole grid analysis of Clear Lake, once forecast: {1000 * seconds:.0f} ms")
    for draws in (1000, 10_000):
        time_probability_map(data, draws)
    if window:
        drag_a_slider()


if __name__ == "__main__":
    main()
