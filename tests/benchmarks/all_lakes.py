"""Work on all lakes, against release 0.2.0: ``python -m tests.benchmarks.all_lakes``.

The lakes are a seeded sample of Minnesota's, with their trap-net catches of carp scaled to stand for biomass.
Each time is the wall clock's, in a new process that has loaded the analysis. Run it on an idle machine.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from tools.compatibility.release import ROOT, released_tree

_TIMED = """
import contextlib, hashlib, io, json, resource, sys, time
from pathlib import Path
from carpdesk.analyses import catalogue
from carpdesk.cli import main
from carpdesk.project.store import Project

project, files, runs = json.loads(sys.argv[1])
with contextlib.redirect_stdout(io.StringIO()):
    for table, file in files:
        assert main(["import", project, file, "--table", table]) == 0
data = Project.open(Path(project)).snapshot()
for name, values in runs:
    catalogue.find(name).settings_type
    start = time.perf_counter()
    report = catalogue.run(name, data, values)
    seconds, rows = time.perf_counter() - start, repr([table.rows for table in report.tables])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps([seconds, hashlib.sha1(rows.encode()).hexdigest(), peak / 1024]))
"""


def write_lakes(folder, count):
    rows = pd.read_csv(ROOT.parent / "shared" / "data" / "surveys" / "series.csv").query(
        "source == 'mn_trap' and value > 0"
    )
    lakes = np.random.default_rng(1).choice(sorted(set(rows["water"])), count, replace=False)
    rows = rows[rows["water"].isin(lakes)]
    kg_ha = rows["value"] * 200 / rows["value"].median()
    stock = {"lake": rows["water"], "species": "common carp", "date": rows["date"]}
    pd.DataFrame(stock | {"biomass_kg_ha": kg_ha, "sd_kg_ha": 0.3 * kg_ha}).to_csv(
        folder / "biomass.csv", index=False
    )
    pd.DataFrame({"lake": lakes, "area_ha": np.linspace(50, 1500, count)}).to_csv(
        folder / "lakes.csv", index=False
    )
    (folder / "more.csv").write_text(
        f"lake,species,date,biomass_kg_ha,sd_kg_ha\n{lakes[0]},common carp,2026-06-01,150,40\n"
    )
    return [(table, str(folder / f"{table}.csv")) for table in ("lakes", "biomass")]


def timed(tree, folder, files, *runs):
    """For each run: seconds, a hash of its tables, and the peak megabytes, apart from helpers."""
    job = json.dumps([str(folder / f"{tree.name}.carpdesk"), files, runs])
    environment = os.environ | {"CARPDESK_CACHE": str(folder / "cache")}
    printed = subprocess.run(
        [sys.executable, "-c", _TIMED, job],
        cwd=tree,
        env=environment,
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return [json.loads(line) for line in printed.stdout.splitlines()]


def main():
    missed = []

    def tell(label, seconds, baseline, goal):
        print(
            f"{label}: {seconds:.2f} s, {seconds / baseline:.2f} of {baseline:.2f} s (goal {goal})",
            flush=True,
        )
        missed.extend([label] * (seconds > goal * baseline))

    with tempfile.TemporaryDirectory() as name:
        files = write_lakes(folder := Path(name), 25)
        for analysis in ("overview", "hindcast"):
            ((then, _, _),) = timed(released_tree("0.2.0"), folder, files, (analysis, {}))
            (first,), (again,) = (timed(ROOT, folder, each, (analysis, {})) for each in (files, []))
            tell(f"{analysis} of 25 lakes", first[0], then, 0.45)
            tell(f"{analysis} again", again[0], then, 0.2)
            missed += [f"{analysis} differs from the cache"] * (first[1] != again[1])
            files = []
        before = len(list((folder / "cache").iterdir()))
        timed(ROOT, folder, [("biomass", str(folder / "more.csv"))], ("overview", {}))
        print(f"Forecasts redone after one lake changes: {len(list((folder / 'cache').iterdir())) - before}")
    with tempfile.TemporaryDirectory() as name:
        files, budget = (
            write_lakes(folder := Path(name), 70),
            {"budget": 500_000, "price_per_kg": 0.2, "first_year": 2027},
        )
        runs = ("overview", {}), ("budget", budget), ("budget", budget | {"budget": 750_000})
        drawing, split, other = timed(ROOT, folder, files, *runs)
        tell("budget of 70 lakes, against drawing their forecasts", split[0], drawing[0], 1)
        print(f"Another budget: {other[0]:.2f} s. Peak memory: {other[2]:.0f} MB (goal 1,000)")
        missed += ["memory"] * (other[2] > 1000)
    return f"Missed: {'; '.join(missed)}" if missed else 0


if __name__ == "__main__":
    sys.exit(main())
