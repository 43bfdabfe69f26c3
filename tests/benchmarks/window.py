"""How soon the window is up, and the longest that it stalls during each long task.

``python -m tests.benchmarks.window [ANALYSIS… | import]``, on a display or under ``xvfb-run``.
Let Python keep its bytecode, as an installed copy does: compiling a library stalls the window too.
"""

import gc
import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import Qt, QTimer

from carpdesk.analyses import catalogue
from carpdesk.contracts import store
from carpdesk.contracts.terms import Terms
from carpdesk.export.files import write_report
from carpdesk.findings import Step
from carpdesk.ui import dialogs
from carpdesk.ui._self_check import settle
from carpdesk.ui.import_dialog._dialog import ImportDialog
from carpdesk.ui.results._preview import PreviewDialog
from tests.benchmarks.import_speed import write_simulated_fish
from tests.helpers import project_with
from tests.screenshot import open_window
from tests.ui.driver import answering

BASELINE = "import PySide6.QtWidgets, pyqtgraph, os; os._exit(0)"
# The real entry point, stopped once the window has been painted.
START = """
import os
from PySide6.QtCore import QTimer
from carpdesk.cli import main
from carpdesk.ui.main_window import MainWindow
MainWindow.paintEvent = lambda window, event: QTimer.singleShot(0, lambda: os._exit(0))
main([])
"""


def process_seconds(code):
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", code], check=True)
    return time.perf_counter() - start


def longest_stall(window, work):
    """The task's seconds, and the longest gap in a 5 ms timer until its result is painted.

    The gap is given by the clock, and as the least of that and the processor time that all the program's
    threads had in it. The second leaves out the time that a busy machine gave to other programs.
    """
    ticks = []

    def tick():
        ticks.append((time.perf_counter(), time.process_time()))

    timer = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(tick)
    timer.start()
    tick()
    work()
    settle(window, 900)
    tick()
    timer.stop()
    gaps = [(later[0] - earlier[0], later[1] - earlier[1]) for earlier, later in pairwise(ticks)]
    return ticks[-1][0] - ticks[0][0], max(gap[0] for gap in gaps), max(map(min, gaps))


def tasks(window, folder, names):
    yield (
        "Open a dozen lakes, on the overview",
        partial(window.open_project, dozen_lakes(folder / "12.carpdesk")),
    )
    assert len(window.workspace.page.report.table("lakes").rows) == 12
    yield "Open the example", partial(window.open_project, "simulated-lakes")
    session, workspace = window.session, window.workspace
    yield "Choose a lake", partial(session.select, "Fable Lake", "common carp")
    for name, analysis in catalogue.all_analyses().items():
        if names and name not in names:
            continue
        yield f"Open {name}", partial(session.step_wanted.emit, Step("", analysis=name))
        page = workspace.page
        if analysis.slow:
            yield f"Run {name}", page.run
        elif "seed" in page.form.editors:
            # A new seed keeps it from reusing its draws.
            yield f"Rerun {name}", partial(page.change_settings, {"seed": 2})
        assert page.fault is None, page.message.text()
        if name == "quota":
            contract = store.draw_up(session.data, page.report.settings, Terms(), "us")
            store.save_contract(session.project, contract)
            session.refresh()
            settle(window)
        if name in ("contract", "assessment"):
            yield f"Preview {name}", partial(look_at_preview, window, page)
        for suffix in (".xlsx", ".pdf", ".docx") if name in ("quota", "assessment") else ():
            write = partial(write_report, page.report, folder / f"result{suffix}", "us", "letter")
            yield f"Export {name} as {suffix}", partial(session.wait_for, window, "Export", write)


def a_large_import(window, folder):
    def work():
        with answering(ImportDialog, lambda dialog: dialog.import_button.click()):
            window.import_file(folder / "fish.xlsx")

    write_simulated_fish(folder / "fish.xlsx", 200_000)
    gc.collect()  # What writing it left behind
    window.open_project(dozen_lakes(folder / "12.carpdesk"))
    settle(window)
    yield "Import 200,000 rows", work


def dozen_lakes(path):
    """Each with four surveys and eight hauls."""
    stocks = [{"lake": f"Lake {number}", "species": "common carp"} for number in range(12)]
    years = range(2021, 2025)
    project_with(
        path,
        lakes=[{"lake": stock["lake"], "area_ha": 100} for stock in stocks],
        biomass=[
            stock | {"date": f"{year}-06-01", "biomass_kg_ha": 80 + 20 * at + 15 * (year % 3)}
            for at, stock in enumerate(stocks)
            for year in years
        ],
        harvest=[
            stock | {"date": f"{year}-{month}-10", "weight_kg": 900}
            for stock in stocks
            for year in years
            for month in ("04", "10")
        ],
    ).close()
    return str(path)


def look_at_preview(window, page):
    def look(dialog):
        bar = dialog.view.verticalScrollBar()
        for page_down in range(6):
            bar.setValue(page_down * bar.pageStep())
            settle(window)
        dialog.reject()

    with answering(PreviewDialog, look):
        page.export()


def time_the_start():
    baseline, start = (
        min(times)
        for times in zip(
            *((process_seconds(BASELINE), process_seconds(START)) for _ in range(7)), strict=True
        )
    )
    print(
        f"Window up in {start:.2f} s: {start / baseline:.2f} times the {baseline:.2f} s of the two imports.\n"
    )


def main():
    if not sys.argv[1:]:
        time_the_start()
    window = open_window()
    settle(window)
    print("| Task | Seconds | Longest stall (ms) | Less other programs' time |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        chosen = partial(tasks, names=sys.argv[1:]) if sys.argv[1:] != ["import"] else a_large_import
        for name, work in chosen(window, Path(folder)):
            seconds, stall, own = longest_stall(window, work)
            print(f"| {name} | {seconds:.1f} | {stall * 1000:.0f} | {own * 1000:.0f} |", flush=True)
    dialogs.ask = lambda *arguments: "Don't save"
    window.close()


if __name__ == "__main__":
    main()
