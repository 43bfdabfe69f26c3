"""Do the stated odds hold? ``python -m tests.benchmarks.calibration [PART [LAKES [YEARS [TRUTH...]]]]``

The parts are ``plans`` (goals and floors on the forecast), ``published`` (the minimum on the fit and estimate
bases) and ``intervals`` (the fit's limits for r).
"""

import sys

import numpy as np

from carpdesk.models.dynamics import Growth, project
from carpdesk.models.fitting.estimate import fit
from carpdesk.models.fitting.inputs import Choice, FitData, Series
from carpdesk.models.fitting.profiles import profile_limits
from tests.closed_loop import study
from tests.simulated_lakes import Case, try_lake
from tests.true_lakes import TRUTHS

# The method was chosen on lower seeds, so these lakes are new to it.
FIRST_SEED = 10_000
RIGHT_MODEL = {
    "Estimate, CV 15%": Case("estimate", 2),
    "Estimate, CV 35%": Case("estimate", 2, biomass_cv=0.35),
    "Exponential fit, 4 years": Case("fit", 4),
    "Exponential fit, 8 years": Case("fit", 8),
    "Schaefer fit, 4 years": Case("fit", 4, "schaefer", "schaefer"),
    "Schaefer fit, 8 years": Case("fit", 8, "schaefer", "schaefer"),
}
WRONG_MODEL = {
    "Schaefer lake, estimate basis": Case("estimate", 2, "schaefer"),
    "Schaefer lake, exponential fit, 8 years": Case("fit", 8, "schaefer", "exponential"),
    "Exponential lake, Schaefer fit, 8 years": Case("fit", 8, "exponential", "schaefer"),
    "Fast stock (r 0.5 to 0.7), exponential fit, 4 years": Case("fit", 4, r_range=(0.5, 0.7)),
    "Growth varies by year (SD 0.15), exponential fit, 8 years": Case("fit", 8, surprise_sd=0.15),
}
# The least and most success, and the least share of floors that can be landed.
AIMS = {"priors": (0.76, 0.86, 0.87)} | dict.fromkeys(
    ("bursts", "winterkills", "bursts and winterkills"), (0.74, 1, 0.82)
)
SHARES = np.array([0.86, 0.14])


def plans(lakes=1000, years=3, *truths):
    print("| Truth | Lakes drawn | Level: success | floors | Reviewed: success | floors |")
    for truth in truths or TRUTHS:
        shares, drawn = study(truth, lakes, int(years), first_seed=FIRST_SEED)
        print(f"| {TRUTHS[truth]} | {drawn} |", *(f"{share:.1%} |" for share in shares.ravel()), flush=True)
        least, most, floors = AIMS.get(truth, (0, 1, 0))
        if not all(least <= success <= most and met >= floors for success, met in shares):
            yield truth


def published(lakes=500):
    print("| Case | Lakes with a quota | 80% quota succeeds | Best-estimate quota succeeds |")
    for name, case in (RIGHT_MODEL | WRONG_MODEL).items():
        outcomes = list(
            filter(None, (try_lake(case, seed) for seed in range(FIRST_SEED, FIRST_SEED + lakes)))
        )
        sure, point = np.mean(outcomes, axis=0)
        print(f"| {name} | {len(outcomes)} | {sure:.1%} | {point:.1%} |", flush=True)
        if name in RIGHT_MODEL and not 0.75 <= sure <= 0.88:
            yield name


def pulse_times(years):
    return (np.arange(years)[:, None] + [0.2, 0.8]).ravel()


def simulated_lake(rng, model, years):
    """The true growth of a lake, and its record."""
    growth = Growth(model, 0.27 * rng.lognormal(0, 0.3), rng.uniform(300, 700))
    f = np.repeat(growth.r * rng.uniform(0.2, 1.2, years), 2) * np.tile(SHARES, years)
    f = np.minimum(f * (1 if model == "exponential" else 0.7), 0.6)
    path = project(growth, rng.uniform(130, 260), 0.0, pulse_times(years), lambda i, b: f[i] * b)

    def survey(kind, offset, q, extra):
        times, cv = np.arange(years) + offset, rng.uniform(0.08, 0.2)
        values = q * np.array([path.at(t) for t in times]) * rng.lognormal(0, np.hypot(cv, extra), years)
        return Series(kind, kind, times, values, cv * values)

    series = [survey("biomass", 0.3, 1, rng.uniform(0, 0.2))]
    if rng.random() < 2 / 3:
        series.append(survey("index", 0.7, 0.06, 0))
    return growth, FitData(0.0, path.pulse_times, path.catches, tuple(series))


def intervals(lakes=500):
    print("| Model | Years of data | 95% interval holds the true r |")
    for model in ("exponential", "schaefer"):
        for years in (4, 8):
            rng, held = np.random.default_rng(years), []
            for _ in range(lakes):
                truth, stock = simulated_lake(rng, model, years)
                lower, upper = profile_limits(fit(stock, Choice(model)))[0]
                held.append(lower <= truth.r <= upper)
            print(f"| {model} | {years} | {np.mean(held):.0%} |", flush=True)
            if np.mean(held) < 0.9:
                yield f"{model}, {years} years"


def main(part="plans", *sizes):
    run = {"plans": plans, "published": published, "intervals": intervals}[part]
    missed = list(run(*map(int, sizes[:1]), *sizes[1:]))
    return f"Outside the aim: {'; '.join(missed)}" if missed else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
