"""A level contract: the same goal each year, and the floors that are there to be caught of it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from carpdesk.models.dynamics import Floats
from carpdesk.models.plans.futures import Futures, Year, chance_under, pursue

FLOOR_RISK = 0.1
"""The share of futures in which a floor is not there to be caught."""
NEAR_THE_BEST = 0.05
_HOPELESS = 0.1
_HALVINGS = 17
_LEAST, _MOST = 1e-4, 1e3
"""The goals tried, as multiples of a future's starting biomass or the target."""


@dataclass(frozen=True)
class Aim:
    target: float = 100.0
    years: int = 3
    confidence: float = 0.8


def all_out(futures: Futures, years: int) -> list[Year]:
    """Every season takes all that can be caught."""
    return pursue(futures, [1e12] * years)


def needed(futures: Futures, years: int, target: float, shape: Sequence[float] | None = None) -> Floats:
    """The least level goal that ends each future at or under the target; infinite where none does.

    With a ``shape``, each year takes that multiple of it.
    The final biomass never rises with the goal, so its logarithm is found by halving, to about 0.01%.
    """
    scale = np.maximum(futures.states.biomass, target)

    def enough(goal: float | Floats) -> Floats:
        return np.asarray(
            pursue(futures, [part * goal for part in shape] if shape else [goal] * years)[-1].end <= target
        )

    low, high = _LEAST * scale, _MOST * scale
    possible = enough(high)
    for _ in range(_HALVINGS):
        middle = np.sqrt(low * high)
        reached = enough(middle)
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    return np.where(enough(0.0), 0.0, np.where(possible, high, np.inf))


def attainable(best: float, confidence: float) -> float:
    """The chance to aim for: the one wanted or, if no weight gives it, five points short of the best."""
    return confidence if best >= confidence else max(0.0, best - NEAR_THE_BEST)


def is_hopeless(best: float, confidence: float) -> bool:
    """Whether the best chance is so low that doing nothing would come within five points of it."""
    return best < min(confidence, _HOPELESS)


def goal_from(needs: Floats, biomass: Floats, futures: Futures, confidence: float) -> float:
    """The least goal that gives the attainable chance.

    Where the target is hopeless, it is the goal whose first spring takes all that the median stock allows.
    """
    best = float(np.mean(np.isfinite(needs)))
    if is_hopeless(best, confidence):
        fishery = futures.fishery
        largest_season = max(fishery.spring_share, 1 - fishery.spring_share)
        return fishery.catchable * float(np.median(biomass)) / largest_season
    return float(np.quantile(needs, attainable(best, confidence), method="inverted_cdf"))


def level_goal(futures: Futures, aim: Aim) -> float:
    needs = needed(futures, aim.years, aim.target)
    return goal_from(needs, futures.states.biomass, futures, aim.confidence)


def floors(years: list[Year]) -> list[float]:
    """What could be landed of each year's goal in nine futures out of ten."""
    return [float(np.quantile(year.landable, FLOOR_RISK)) for year in years]


def shortest_contract(futures: Futures, aim: Aim, longest: int, most_goal: float = 1e12) -> int | None:
    """The fewest years, more than the aim's, in which a goal of ``most_goal`` gives the chance wanted."""
    years = pursue(futures, [most_goal] * longest)
    lengths = range(aim.years + 1, longest + 1)
    return next((n for n in lengths if chance_under(years[:n], aim.target) >= aim.confidence), None)


def holding_weight(futures: Futures, target: float) -> float:
    """The weight that, in an ordinary year, brings a lake that starts it at the target back to it."""
    return level_goal(futures.with_states(biomass=target), Aim(target, 1, 0.5))
