"""What a survey before signing would do for a level contract, averaged over what it might find."""

from dataclasses import dataclass

import numpy as np

from carpdesk.models.dynamics import Floats
from carpdesk.models.plans.futures import Futures, pursue
from carpdesk.models.plans.level import FLOOR_RISK, Aim, goal_from, needed

_FINDINGS = 10
_OWN_STREAM = 2**20


@dataclass(frozen=True)
class Worth:
    """``floor_share`` is the floors over the goals, and ``no_removal`` the chance that none proves needed."""

    cv: float | None
    goal_kg_ha: float
    floors_kg_ha: list[float]
    floor_share: float
    no_removal: float


def after_survey(futures: Futures, aim: Aim, cv: float | None, needs: Floats | None = None) -> Worth:
    """For a survey of that CV on the eve of the contract; None is no survey.

    The futures are sorted into tenths by what it would report, and each tenth gets its own goal and floors.
    ``needs`` are those of ``level.needed``, if they are at hand.
    """
    biomass = futures.states.biomass
    needs = needed(futures, aim.years, aim.target) if needs is None else needs
    groups = [np.arange(len(futures))]
    if cv is not None:
        z = np.random.default_rng([futures.seed, _OWN_STREAM]).standard_normal(len(futures))
        groups = np.array_split(np.argsort(biomass * futures.survey_error(cv, z)), _FINDINGS)
    goals = np.zeros(len(futures))
    for group in groups:
        goals[group] = goal_from(needs[group], biomass[group], futures, aim.confidence)
    floors = [
        float(np.mean([np.quantile(year.landable[group], FLOOR_RISK) for group in groups]))
        for year in pursue(futures, [goals] * aim.years)
    ]
    goal = float(goals.mean())
    return Worth(cv, goal, floors, float(np.mean(floors)) / goal if goal else 1.0, float(np.mean(goals == 0)))
