"""The years after a contract, in which the lake is surveyed now and then and kept under its target."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from carpdesk.models.plans.futures import Futures, Year
from carpdesk.models.plans.level import Aim
from carpdesk.models.plans.reviewed import regression

HOLDING_YEARS = 10
YEARS_BETWEEN_SURVEYS = 3


@dataclass(frozen=True)
class Holding:
    """``landed`` is the mean total, and ``under`` the share of years that end under the target."""

    landed: float
    surveys: int
    under: float


def hold(futures: Futures, contract: list[Year], aim: Aim) -> Holding:
    """The lake is surveyed in the contract's last spring and every third one after.

    Each year's goal is the excess over the target that the latest survey predicts for the end of the year
    with no removal, at the chance wanted.
    """
    last, z = contract[-1], NormalDist().inv_cdf(aim.confidence)
    survey, landed, under, surveys = last.survey, 0.0, 0.0, 0
    for held in range(HOLDING_YEARS):
        if held % YEARS_BETWEEN_SURVEYS == 0:
            survey, surveys = last.survey, surveys + 1
        year = len(contract) + held
        predict, spread = regression(survey, Year(futures, year, last.end, 0.0).end)
        last = Year(futures, year, last.end, np.maximum(predict(survey) * np.exp(z * spread) - aim.target, 0))
        landed += float(last.landed.mean())
        under += float(np.mean(last.end <= aim.target))
    return Holding(landed, surveys, under / HOLDING_YEARS)
