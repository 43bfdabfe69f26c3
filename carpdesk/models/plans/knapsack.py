"""Choosing one option from each of several lists, for the most value at each cost. It is exact.

A lake's chance is S-shaped in its hauls, so buying the best next haul would not do. Instead every total that
no cheaper one beats is kept, list by list.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from carpdesk.models.dynamics import Floats
from carpdesk.progress import Progress, silent

_HALF_A_CENT, _NO_GAIN = 0.005, 1e-9


@dataclass(frozen=True, eq=False)
class Frontier:
    """Rising ``costs`` and ``values``. Each step gives, for one list, a total's option and earlier total."""

    costs: Floats
    values: Floats
    steps: list[tuple[NDArray[np.int16], NDArray[np.int32]]]

    def choices(self, budgets: ArrayLike) -> NDArray[np.intp]:
        """The option of each list, by (list, budget). A budget below the least cost gets the cheapest."""
        at = np.maximum(np.searchsorted(self.costs, np.atleast_1d(budgets) + _HALF_A_CENT) - 1, 0)
        chosen = np.zeros((len(self.steps), len(at)), np.intp)
        for step in reversed(range(len(self.steps))):
            options, before = self.steps[step]
            chosen[step], at = options[at], before[at]
        return chosen


def frontier(
    costs: Sequence[Floats], values: Sequence[Floats], most: float, progress: Progress = silent
) -> Frontier:
    """Up to the total cost ``most``."""
    total_costs, total_values, steps = np.zeros(1), np.zeros(1), []
    for done, (cost, value) in enumerate(zip(costs, values, strict=True)):
        progress(done / len(costs), "Splitting the budget")
        size = len(total_costs)
        all_costs, all_values = (
            np.add.outer(cost, total_costs).ravel(),
            np.add.outer(value, total_values).ravel(),
        )
        within = np.flatnonzero(all_costs <= max(most + _HALF_A_CENT, all_costs.min()))
        order = within[np.argsort(all_costs[within], kind="stable")]
        best = np.maximum.accumulate(all_values[order])
        kept = order[np.append(True, best[1:] > best[:-1] + _NO_GAIN)]
        # Of equal costs, the last is the best.
        kept = kept[np.append(np.diff(all_costs[kept]) > 0, True)]
        total_costs, total_values = all_costs[kept], all_values[kept]
        steps.append(((kept // size).astype(np.int16), (kept % size).astype(np.int32)))
    return Frontier(total_costs, total_values, steps)
