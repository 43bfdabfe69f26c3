"""Contracts of hauls on lakes whose truth is known: ``python -m tests.benchmarks.haul_calibration``.

Each lake lives through one to eight surveyed years with a few hauls in each. The program sets a quota from
those records alone, and the true lake is then fished as the contract is written. The hauls are stepped here
with equations of their own. Only the first case is what the model assumes.
"""

import argparse
import math
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from carpdesk.errors import UserError
from carpdesk.lakes.plans.haul_options import HaulSettings
from carpdesk.lakes.plans.haul_quota import find_haul_quota
from carpdesk.project.dates import day_at
from tests.helpers import snapshot_with
from tests.true_lakes import FIRST_YEAR, SURVEY_CV, TrueLake

STOCK = {"lake": "Simulated", "species": "common carp"}
# The truth of the stock, the power of the stock to which a haul's catch is proportional, and the share of
# its hauls that the crew makes.
CASES = {
    "Drawn from the priors": ("priors", 1, 1),
    "Bursts and winterkills": ("bursts and winterkills", 1, 1),
    "Fox growth": ("fox", 1, 1),
    "Catch falls faster than the stock (power 1.3)": ("priors", 1.3, 1),
    "Catch falls slower than the stock (power 0.7)": ("priors", 0.7, 1),
    "The crew makes half its hauls": ("priors", 1, 0.5),
}
MOST_MISS, LEAST_FLOORS = 0.04, 0.87


class Crew:
    def __init__(self, lake, area_ha, power):
        self.lake, self.rng, self.power = lake, lake.rng, power
        self.usual = 0.04 * (area_ha / 300) ** -0.7 * math.exp(0.8 * self.rng.standard_normal())

    def fish(self, year, hauls, between=lambda: None):
        """Yields the time and kg/ha of each haul. A season takes at most nine tenths of the stock."""
        lake, level = self.lake, self.usual * math.exp(0.8 * self.rng.standard_normal())
        spring = math.floor(0.86 * hauls + 0.5)
        for when, count in ((0.2, spring), (0.8, hauls - spring)):
            lake.advance(year + when)
            least = 0.1 * lake.biomass
            for _ in range(count):
                rate = level * self.rng.gamma(0.8, 1 / 0.8) * (lake.biomass / lake.k) ** (self.power - 1)
                catch = max(0.0, min(-lake.biomass * math.expm1(-rate), lake.biomass - least))
                lake.take(catch)
                yield lake.time, catch
            if when == 0.2:
                between()


def lived(lake, crew, area_ha):
    """The records of a lake's past, and the first year after it."""
    harvest, biomass, end = [], [], FIRST_YEAR + int(lake.rng.choice([1, 1, 2, 3, 4, 8]))
    usual_hauls = lake.rng.choice([0, 2, 4])

    def survey():
        lake.advance(math.floor(lake.time) + 0.35)
        found = lake.survey()
        day = day_at(lake.time).isoformat()
        biomass.append(STOCK | {"date": day, "biomass_kg_ha": found, "sd_kg_ha": SURVEY_CV * found})

    for year in range(FIRST_YEAR, end):
        for time, catch in crew.fish(year, lake.rng.poisson(usual_hauls), survey):
            harvest.append(STOCK | {"date": day_at(time).isoformat(), "weight_kg": catch * area_ha})
    lakes = [{"lake": STOCK["lake"], "area_ha": area_ha}]
    return snapshot_with(lakes=lakes, harvest=harvest, biomass=biomass).select(*STOCK.values()), end


def trial(case, seed):
    """The stated chance, whether the target was met, and the share of floors met. None with no contract."""
    truth, power, made = CASES[case]
    rng = np.random.default_rng([seed, 9])
    lake, area_ha = TrueLake(truth, rng), 50 * 30 ** rng.random()
    crew = Crew(lake, area_ha, power)
    data, first = lived(lake, crew, area_ha)
    try:
        quota = find_haul_quota(data, HaulSettings(first_year=first, rows_are="hauls", runs=2000))
    except UserError:
        return "refused"
    if not (hauls := quota.haul_plan.hauls):
        return None
    floors = [
        sum(catch for _, catch in crew.fish(year, math.floor(made * hauls + rng.random()))) >= floor
        for year, floor in zip(quota.years, quota.floors_kg_ha, strict=True)
    ]
    lake.advance(quota.years[-1] + 1)
    return quota.chance, lake.biomass <= quota.settings.target, np.mean(floors)


def score(case, lakes, pool):
    """Over the first so many lakes that get a contract."""
    found, tried, refused = [], 0, 0
    while len(found) < lakes:
        seeds = range(tried, tried + max(10, lakes - len(found)))
        results = list(pool.map(partial(trial, case), seeds, chunksize=5))
        found += [result for result in results if isinstance(result, tuple)]
        tried, refused = seeds.stop, refused + results.count("refused")
    stated, met, floors = np.mean(found[:lakes], axis=0)
    print(
        f"{case}: stated {stated:.1%}, met {met:.1%}, floors landed {floors:.1%} ({tried} lakes, {refused}"
        " refused)",
        flush=True,
    )
    return stated, met, floors


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lakes", type=int, default=500, help="contracts in each case")
    parser.add_argument("--jobs", type=int)
    args = parser.parse_args()
    with ProcessPoolExecutor(args.jobs) as pool:
        (stated, met, floors), *_ = [score(case, args.lakes, pool) for case in CASES]
    return (
        0 if abs(stated - met) <= MOST_MISS and floors >= LEAST_FLOORS else "The odds or the floors are off."
    )


if __name__ == "__main__":
    sys.exit(main())
