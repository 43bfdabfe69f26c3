"""The Data tab on 200,000 simulated fish, as ratios to the same actions on 200."""

import itertools
import os
import tempfile
import time
from functools import partial
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from carpdesk.project.store import Project
from carpdesk.ui._self_check import settle
from tests.benchmarks.timing import best_seconds
from tests.screenshot import open_window

SMALL, LARGE = 200, 200_000
COLUMNS = ("lake", "species", "date", "gear", "length_mm", "weight_kg", "tag", "source_file", "source_row")


def write_project(path, rows):
    lengths = np.random.default_rng(1).integers(200, 900, rows).tolist()
    with Project.create(path) as project, project.edit("Import") as edit:
        fish = (
            (
                f"Lake {i % 12}",
                "common carp",
                f"{2010 + i % 9}-05-{1 + i % 28:02}",
                "seine",
                mm,
                1.4e-8 * mm**3,
            )
            for i, mm in enumerate(lengths)
        )
        edit.add_many("fish", COLUMNS, ((*row, f"{i:06}", "fish.xlsx", i + 2) for i, row in enumerate(fish)))


def longest_pause(window, act):
    """The longest time for which the window handles no events, from ``act`` until all work is done."""
    ticks, timer = [time.perf_counter()], QTimer(interval=1)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    act()
    settle(window)
    timer.stop()
    return max(np.diff(ticks))


def measure(window, path):
    seconds = {
        "open the project (longest pause)": longest_pause(window, lambda: window.open_project(str(path)))
    }
    seconds["show the table (longest pause)"] = longest_pause(
        window, lambda: window.workspace.show_table("fish")
    )
    page, turn = window.workspace.content.table_page, itertools.count(1)
    grid = page.grid

    def painted(act):
        def run():
            act()
            QApplication.processEvents()
            grid.viewport().repaint()

        return best_seconds(run, 7)

    def type_at(row, column):
        grid.go_to(row, column, centred=True)
        page.editing.type_in(str(20 + next(turn)))

    def filtered():
        page.filter.setText(f"lake {next(turn) % 12}")
        page.filter.returnPressed.emit()

    bar = grid.verticalScrollBar()
    seconds["scroll by a page"] = painted(lambda: bar.setValue(next(turn) % 4 * bar.maximum() // 3))
    seconds["type into a cell"] = painted(lambda: type_at(100, 6))
    seconds["add a row"] = painted(lambda: type_at(page.model.blank_row, 6))
    seconds["undo (longest pause)"] = longest_pause(window, window.undo)
    seconds["save a setting"] = best_seconds(lambda: window.session.remember("paper", "a4"))
    seconds["select all"] = painted(lambda: (grid.clearSelection(), grid.selectAll()))
    for name, column in (("date", 2), ("tag", 9)):
        seconds[f"sort by {name} (longest pause)"] = longest_pause(
            window, partial(grid.horizontalHeader().setSortIndicator, column, Qt.SortOrder.DescendingOrder)
        )
    seconds["filter all (longest pause)"] = longest_pause(window, filtered)
    window.close_project()
    return seconds


def main():
    window = open_window()
    window.open_project("clear-lake")
    settle(window)
    with tempfile.TemporaryDirectory() as folder:
        results = []
        for rows in (SMALL, LARGE):
            path = Path(folder) / f"{rows}.carpdesk"
            write_project(path, rows)
            results.append(measure(window, path))
    window.close()
    print(f"{'':34}{SMALL:>8,} rows{LARGE:>10,} rows   ratio")
    for name, small in results[0].items():
        large = results[1][name]
        print(f"{name:34}{small * 1000:10.1f} ms{large * 1000:12.1f} ms{large / small:8.1f}")


if __name__ == "__main__":
    main()
