"""The parts of a quota, as plain data that a contract can keep."""

from dataclasses import asdict, dataclass
from typing import Any

from carpdesk.models.plans.reviewed import Review
from carpdesk.project.units import Units


@dataclass(frozen=True)
class Excess:
    """The biomass above the target at the start, and the odds if just that is taken, in the first year."""

    kg_ha: float
    chance_after_a_year: float
    chance_at_the_end: float


@dataclass(frozen=True)
class BestSeason:
    """The largest share of its stock that the lake has yielded in one season."""

    share: float
    season: str


@dataclass(frozen=True)
class Plan:
    """Weights are round in ``units``, and listed by year.

    Under a ``review``, the later goals and floors are those of the median survey.
    ``likely_kg_ha`` is the median landing, and ``landed_kg_ha`` the mean over the whole contract. ``unmet``
    is the share of years in which the floor is not there to be caught. ``best_chance`` is that of taking all
    that can be caught. Where the goal is out of reach, or more than the lake holds, ``longer_years`` is the
    shortest contract that would do. ``start_range`` and ``end_range`` are the 10%, 50% and 90% points.
    """

    units: Units
    goals_kg_ha: list[float]
    floors_kg_ha: list[float]
    likely_kg_ha: list[float]
    landed_kg_ha: float
    review: Review | None
    chance_at_floors: float
    unmet: float
    best_chance: float
    reachable: bool
    longer_years: int | None
    start_range: list[float]
    end_range: list[float]
    chance_over_target: float
    excess: Excess
    best_season: BestSeason | None
    survey_advice: str = ""
    chance_unsurveyed: float | None = None

    @property
    def surveys(self) -> int:
        return 0 if self.review is None else len(self.review.goals)

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Plan":
        parts = {"review": Review, "excess": Excess, "best_season": BestSeason}
        return cls(**saved | {name: saved[name] and kind(**saved[name]) for name, kind in parts.items()})


FAN = (0.05, 0.25, 0.5, 0.75, 0.95)


@dataclass(frozen=True)
class Fan:
    """Projected biomass at ``times``: a line for each of the ``FAN`` quantiles, and the best estimate's."""

    times: list[float]
    quantiles: list[list[float]]
    point: list[float]
