"""A contract's weights, level or reviewed, and how they fare in the futures."""

from dataclasses import dataclass

import numpy as np

from carpdesk.models.dynamics import Floats
from carpdesk.models.plans import level
from carpdesk.models.plans.futures import Futures, Year, chance_under, pursue
from carpdesk.models.plans.level import Aim
from carpdesk.models.plans.reviewed import Review, follow_table, solve_review
from carpdesk.models.plans.rounding import EXACT, Rounding


@dataclass(frozen=True, eq=False)
class Trial:
    """``goals`` and ``floors`` are by year; under a review, the later ones are those of the median survey.

    ``unmet`` is the share of contract years in which the floor is not there to be caught.
    """

    goals: list[float]
    floors: list[float]
    review: Review | None
    years: list[Year]
    chance: float
    chance_at_floors: float
    unmet: float

    @property
    def surveys(self) -> int:
        return 0 if self.review is None else len(self.years) - 1

    @property
    def mean_landed(self) -> float:
        """Over the whole contract."""
        return float(sum(year.landed.mean() for year in self.years))


def level_trial(
    futures: Futures, aim: Aim, goal: float, rounding: Rounding, *, binding: bool = False
) -> Trial:
    """With ``binding`` the goal is itself the floor, whether or not it can be landed."""
    years = pursue(futures, [goal] * aim.years)
    floors = [
        goal if binding or floor >= goal * (1 - 1e-9) else rounding.floor(floor)
        for floor in level.floors(years)
    ]
    unmet = np.mean([year.landable < floor * (1 - 1e-9) for year, floor in zip(years, floors, strict=True)])
    at_floors = chance_under(pursue(futures if binding else futures.in_full, floors), aim.target)
    return Trial(
        [goal] * aim.years, floors, None, years, chance_under(years, aim.target), at_floors, float(unmet)
    )


def try_plan(
    futures: Futures,
    aim: Aim,
    *,
    reviewed: bool = False,
    rounding: Rounding = EXACT,
    density_unit: float = 1.0,
    first_goal: float | None = None,
) -> Trial:
    """The least plan that gives the attainable chance, or the plan that opens with ``first_goal``.

    There is nothing to review in a single year, or where nothing is to be removed.
    """
    idle = first_goal == 0 or (
        first_goal is None and chance_under(pursue(futures, [0.0] * aim.years), aim.target) >= aim.confidence
    )
    if not reviewed or aim.years == 1 or idle:
        goal = rounding.goal(level.level_goal(futures, aim)) if first_goal is None else first_goal
        return level_trial(futures, aim, goal, rounding)
    review, years = solve_review(futures, aim, rounding, density_unit, first_goal)
    goal, floor = float(years[0].goal), rounding.floor(level.floors(years[:1])[0])
    typical = [review.read(at, float(np.median(year.survey))) for at, year in enumerate(years[:-1])]
    due: list[float | Floats] = [floor]
    due += [review.look_up(row, year.survey) for row, year in zip(review.floors, years, strict=False)]
    return Trial(
        [goal, *(pair[0] for pair in typical)],
        [floor, *(pair[1] for pair in typical)],
        review,
        years,
        chance_under(years, aim.target),
        chance_under(follow_table(futures.in_full, review, [floor], review.floors), aim.target),
        float(np.mean([year.landable < owed * (1 - 1e-9) for year, owed in zip(years, due, strict=True)])),
    )
