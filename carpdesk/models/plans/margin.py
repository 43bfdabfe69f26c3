"""What each source of uncertainty adds to a level goal."""

from dataclasses import replace

import numpy as np

from carpdesk.models.plans.futures import Futures
from carpdesk.models.plans.level import Aim, level_goal
from carpdesk.models.plans.published import Margin, split_margin
from carpdesk.models.stock_model import States


def _only(futures: Futures, uncertain: frozenset[str]) -> Futures:
    """The futures with every other source switched off: medians, no luck, and goals landed in full."""
    states = futures.states
    fixed: dict[str, float] = {}
    if "biomass" not in uncertain:
        fixed["biomass"] = float(np.median(states.biomass))
    if "growth" not in uncertain:
        fixed |= {"r": float(np.median(states.r)), "k": float(np.median(states.k)), "sigma": 0.0}
    futures = futures.with_states(**fixed)
    if "landing" not in uncertain:
        futures = replace(futures, fishery=replace(futures.fishery, underharvest=0.0))
    if not uncertain:
        futures = replace(futures, states=States(**{k: v[:1] for k, v in vars(futures.states).items()}))
    return futures


def point_goal(futures: Futures, years: int, target: float) -> float:
    """The goal for the medians alone, with the average underharvest."""
    landed = 1 - futures.fishery.underharvest / 2
    return level_goal(_only(futures, frozenset()), Aim(target, years)) / landed


def margins(futures: Futures, aim: Aim) -> tuple[float, dict[str, Margin]]:
    """The goal with nothing uncertain, and the margin above it by source. Growth takes in the luck.

    Each goal is set as the quota's is, so the parts add up to it even where the target is out of reach.
    """

    def goal(uncertain: frozenset[str]) -> float:
        return level_goal(_only(futures, uncertain), aim)

    return goal(frozenset()), split_margin(goal)
