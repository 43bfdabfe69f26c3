"""The forecast's speed, and how often its 80% range holds the truth.

``python -m tests.benchmarks.forecast speed``, ``coverage [LAKES]`` or ``surveys``.
"""

import sys
import time
from pathlib import Path

import numpy as np

from carpdesk.analyses import catalogue
from carpdesk.lakes.fit import lake_fit
from carpdesk.lakes.forecast import evidence
from carpdesk.models.stock_model import Priors, draw_posterior
from carpdesk.project.examples import open_example
from tests.benchmarks.timing import best_seconds, peak_megabytes
from tests.stocks import simulated_stock, snapshot_of, snapshot_of_record
from tests.survey_series import survey_scores
from tests.true_lakes import TRUTHS, TrueLake, lake_with_record


def seconds(name, data, **values):
    """The least processor time of three runs, each with nothing remembered."""

    def afresh():
        lake_fit._latest.clear()
        evidence._kept.clear()
        catalogue.run(name, data, values)

    return best_seconds(afresh, 3, time.process_time)


def speed():
    with open_example("clear-lake") as project:
        clear_lake = project.snapshot()
    sixteen = snapshot_of(simulated_stock("schaefer", cv=0.15))
    for label, data, values in (("Clear Lake", clear_lake, {}), ("16 years", sixteen, {"model": "schaefer"})):
        fit, forecast = seconds("fit", data, **values), seconds("forecast", data)
        print(f"{label}: forecast {forecast:.2f} s, {forecast / fit:.1f} times the fit report (goal 5)")
    for short in (4, 16):
        times = [
            seconds(
                "forecast",
                snapshot_of_record(TrueLake("priors", np.random.default_rng(1)).record(n, cpue=True)),
            )
            for n in (short, 10 * short)
        ]
        print(
            f"{10 * short} years: {times[1]:.2f} s, {times[1] / times[0]:.1f} times {short} years (goal 10)"
        )
    print(f"Peak memory {peak_megabytes():.0f} MB (goal 500)")


def held(truth, lakes, *, recovering=False, first_seed=0, effort=0.1):
    """The share of lakes inside the 80% range, below it and above it: next 1 January, and 5 years on."""
    places = []
    for seed in range(first_seed, first_seed + lakes):
        lake, record = lake_with_record(truth, seed)
        posterior = draw_posterior(record, Priors(recovering=recovering), seed, effort=effort)
        for time_ in (lake.time, lake.time + 5):
            lake.advance(time_)
            places.append(np.mean(posterior.at(time_).biomass < lake.biomass))
    below, above = (
        side.reshape(-1, 2).mean(axis=0) for side in (np.less(places, 0.1), np.greater(places, 0.9))
    )
    return np.column_stack([1 - below - above, below, above])


def coverage(lakes=1000):
    print(
        f"{lakes} simulated lakes a case. Inside the 80% range (truth below, above): next 1 January; 5 years "
        "on"
    )
    cases = [(truth, label, False) for truth, label in TRUTHS.items()]
    for truth, label, told in [*cases, ("recovering", "The same, with history=recovering", True)]:
        shares = held(truth, int(lakes), recovering=told, first_seed=10_000)
        print(f"{label:55}", "; ".join("{:.1%} ({:.1%}, {:.1%})".format(*row) for row in shares), flush=True)


def surveys():
    for species in ("common carp", "walleye"):
        lakes, (own, last) = survey_scores(Path(__file__).parents[3] / "shared" / "data", species)
        print(
            f"{species}: {own['surveys']} surveys in {lakes} lakes. Inside the 80% range "
            f"{own['inside_80'] / own['surveys']:.1%} (goal 76 to 84), the 95% range "
            f"{own['inside_95'] / own['surveys']:.1%} (goal 92). Mean absolute log error "
            f"{own['mean_abs_log_error']:.3f}, against {last['mean_abs_log_error']:.3f} for same as last time"
        )


if __name__ == "__main__":
    {"speed": speed, "coverage": coverage, "surveys": surveys}[(sys.argv[1:] or ["speed"])[0]](*sys.argv[2:])
