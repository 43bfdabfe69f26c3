"""The forecast of three long records, against release 0.2.0: ``python -m tests.benchmarks.long_records``.

Both get the same priors. Precision is the SD of the log of the median biomass, from seed to seed.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from tools.compatibility.release import ROOT, released_tree

AREAS_HA = {"albacore_south_atlantic": 1, "hake_namibia": 10, "rock_lobster_nz": 250}
"""These put each stock near 200 kg/ha, with its catches read as kg."""
SEEDS = 6
_TIMED = """
import contextlib, io, json, sys, time
from carpdesk.cli import main

def run(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert main(list(arguments)) == 0
    return printed.getvalue()

folder, project, seeds = sys.argv[1:]
for table in ("lakes", "harvest", "index"):
    run("import", project, f"{folder}/{table}.csv", "--table", table)
run("run", "forecast", "clear-lake")
for seed in range(int(seeds)):
    start = time.process_time()
    settings = [f"--set={each}" for each in ("sigma_prior=0.3", "tau_prior=0.5", f"seed={seed}")]
    years = json.loads(run("run", "forecast", project, "--json", *settings))["tables"]["biomass"]
    print(json.dumps([time.process_time() - start, next(y["median"] for y in years if y["period"] == "now")]))
"""


def measured(tree, folder):
    """The median processor time, the median biomass, and its sampling error."""
    command = [sys.executable, "-c", _TIMED, folder, f"{folder}/{tree.name}.carpdesk", str(SEEDS)]
    printed = subprocess.run(command, cwd=tree, stdout=subprocess.PIPE, text=True, check=True).stdout
    seconds, medians = np.transpose([json.loads(line) for line in printed.splitlines()])
    return np.median(seconds), np.median(medians), np.log(medians).std(ddof=1)


def main():
    for name, area_ha in AREAS_HA.items():
        series = pd.read_csv(ROOT.parent / "shared" / "data" / "series" / f"{name}.csv")
        stock = pd.DataFrame({"lake": "Sea", "species": "common carp", "date": series["year"]})
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "lakes.csv").write_text(f"lake,area_ha\nSea,{area_ha}\n")
            stock.assign(weight_kg=series["catch"]).to_csv(Path(folder, "harvest.csv"), index=False)
            stock.assign(series="cpue", value=series["index"]).to_csv(Path(folder, "index.csv"), index=False)
            then, now = (measured(tree, folder) for tree in (released_tree("0.2.0"), ROOT))
        both = " against ".join("{:.2f} s for {:.1f} kg/ha ± {:.1%}".format(*each) for each in (now, then))
        print(f"{name}: {now[0] / then[0]:.2f} of the time (goal 0.5); {both}", flush=True)


if __name__ == "__main__":
    main()
