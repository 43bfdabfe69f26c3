"""Contracts set from a simulated lake's record, then fished in the true lake, with equations of its own."""

import copy
import itertools

import numpy as np

from carpdesk.models.plans import level
from carpdesk.models.plans.futures import Futures, chance_under, pursue
from carpdesk.models.plans.plan import try_plan
from carpdesk.models.plans.rounding import Rounding
from carpdesk.models.stock_model import Priors, draw_posterior
from tests.true_lakes import lake_with_record

TARGET, CATCHABLE, UNDERHARVEST, AREA_HA = 100.0, 0.5, 0.2, 200.0


def fish(lake, trial):
    """Whether the lake ends under the target, and the share of floors that were there to catch."""
    first, goal, floor, met = int(lake.time), trial.goals[0], trial.floors[0], []
    for at in range(len(trial.goals)):
        landable = 0.0
        for when, share in ((0.2, 0.86), (0.8, 0.14)):
            lake.advance(first + at + when)
            landable += min(share * goal, CATCHABLE * lake.biomass)
            lake.take(min(share * goal * (1 - lake.rng.uniform(0, UNDERHARVEST)), CATCHABLE * lake.biomass))
            if when == 0.2:
                survey = lake.survey()
        met.append(landable >= floor * (1 - 1e-9))
        if at + 1 < len(trial.goals):
            goal, floor = trial.review.read(at, survey) if trial.review else (goal, trial.floors[at + 1])
    lake.advance(first + len(trial.goals))
    return lake.biomass <= TARGET, np.mean(met)


def study(truth, lakes, years=3, *, first_seed=0, runs=2000, effort=0.1):
    """Success and floors met, as (level or reviewed, those two), and how many lakes were drawn.

    Only lakes that need removal and can reach the target count, as judged from their records.
    """
    aim, outcomes = level.Aim(TARGET, years, 0.8), []
    seeds = itertools.count(first_seed)
    while len(outcomes) < lakes:
        seed = next(seeds)
        lake, record = lake_with_record(truth, seed)
        states = draw_posterior(record, Priors(), seed, effort=effort).at(lake.time)
        futures = Futures(states.sample(runs, np.random.default_rng(seed)), seed=seed)
        idle, best = (
            chance_under(run, TARGET)
            for run in (pursue(futures, [0.0] * years), level.all_out(futures, years))
        )
        if idle < aim.confidence <= best:
            plans = (
                try_plan(futures, aim, reviewed=kind, rounding=Rounding(1 / AREA_HA))
                for kind in (False, True)
            )
            outcomes.append([fish(copy.deepcopy(lake), plan) for plan in plans])
    return np.mean(outcomes, axis=0), seed + 1 - first_seed
