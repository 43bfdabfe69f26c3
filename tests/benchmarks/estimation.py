"""Abundance and survival at ten times the data: ``python -m tests.benchmarks.estimation``.

Abundance uses the Iowa fish of 2019 where ../shared/data is at hand, and otherwise the simulated example.
"""

import contextlib
import io
import tempfile
import time
import timeit
from functools import partial
from pathlib import Path

import pandas as pd

from carpdesk.analyses import catalogue
from carpdesk.lakes.observations import history
from carpdesk.project.examples import open_example
from carpdesk.project.schema import TABLES
from carpdesk.project.store import Project
from tests.conftest import SHARED_DATA
from tests.field_sheets import iowa_2019, tagged_years


def best_seconds(work, repeats=3):
    """By CPU time, which other work on the machine disturbs least."""
    return min(timeit.repeat(work, timer=time.process_time, repeat=repeats, number=1))


def base_data():
    if not SHARED_DATA.is_dir():
        with open_example("simulated-lakes") as project:
            return project.snapshot()
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        return iowa_2019(Path(folder), SHARED_DATA)


def tenfold(data, column):
    """Ten copies of the data, which differ in ``column``: as more lakes, or as more fish in each."""
    with Project.create() as project:
        with project.edit(None) as edit:
            for name in ("lakes", "fish", "samples", "marks"):
                rows = data.table(name)[list(TABLES[name].columns)]
                if column in rows:
                    cells = rows[column]
                    rows = pd.concat(
                        rows.assign(**{column: cells.where(cells == "", cells + f"-{i}")}) for i in range(10)
                    )
                edit.add_many(
                    name, list(rows), rows.astype(object).where(rows.notna(), None).to_numpy().tolist()
                )
        return project.snapshot()


def seconds(data):
    return best_seconds(lambda: catalogue.run("abundance", data), repeats=4)


def main():
    data = base_data()
    baseline = seconds(data)
    print(f"{len(data.table('fish')):,} fish rows: {baseline:.3f} s")
    for column, label in (("lake", "ten times the lakes"), ("tag", "ten times the fish in each lake")):
        print(
            f"{label}: {seconds(tenfold(data, column)) / baseline:.1f} times as long (the aim is 10 or less)"
        )
    stock = data.select(data.lake_names()[-1], "common carp")
    ratio = best_seconds(lambda: history.observations(stock)) / baseline
    print(f"one stock's observations for the models: {ratio:.2f} times as long")
    survival()


def survival():
    """Simulated stocks of eight years, a fifth of each caught every year."""
    before = None
    for size in (1_000, 10_000, 100_000):
        data = tagged_years(size, range(2015, 2023), survival=0.8, harvest=0.1)
        taken = best_seconds(partial(catalogue.run, "survival", data))
        ratio = f", {taken / before:.1f} times as long (the aim is 10 or less)" if before else ""
        print(f"survival, {data.row_count('fish'):,} fish rows: {taken:.3f} s{ratio}")
        before = taken


if __name__ == "__main__":
    main()
