"""What every kind of plan can be asked. Pages, contracts and exports ask this, and never which kind it is."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from carpdesk.findings import Finding, Step
from carpdesk.lakes.plans import _figures, wording
from carpdesk.lakes.plans.haul_plan import HaulPlan
from carpdesk.lakes.plans.quota import Quota
from carpdesk.lakes.plans.verdict import NO_REMOVAL, OUT_OF_REACH
from carpdesk.models.plans.reviewed import Review
from carpdesk.project.units import DENSITY, MASS, MONEY, PRICE, amount
from carpdesk.reports.figures import Figure
from carpdesk.reports.report import Column, Method, Table
from carpdesk.reports.settings import BaseSettings

_NOTICEABLY = 0.02
YEAR_COLUMNS = (
    Column("year", "Year", style="year"),
    Column("goal_kg", "Goal", MASS, style="count", help="The weight that gives the odds."),
    Column("floor_kg", "Floor", MASS, style="count", help="The weight that the penalty attaches to."),
    Column("likely_kg", "Likely catch", MASS, style="count", help="What the median future yields."),
    Column("goal_kg_ha", "Goal per area", DENSITY),
    Column("floor_kg_ha", "Floor per area", DENSITY),
    Column("goal_fish", "Goal in fish", style="count"),
    Column("floor_fish", "Floor in fish", style="count"),
)


@dataclass(frozen=True)
class Form(ABC):
    """A view of a quota. The defaults are those of one yearly weight that must be landed in full."""

    quota: Quota

    method: ClassVar[Method]
    least: ClassVar[str] = "minimum"
    """The name of the weight that a penalty attaches to."""
    aim: ClassVar[str] = "minimum"
    """The name of the weight that a bonus rewards. It may be the same weight."""
    chosen: ClassVar[str] = "weight"
    """What a user can type in place of the computed plan."""
    analysis: ClassVar[str] = "quota"
    """The page on which it is set."""
    name: ClassVar[str] = "weight"
    """Its value of the setting ``form``."""
    floored: ClassVar[bool] = False
    """Whether the contractor is held to less than the aim, and to another weight each year."""
    required: ClassVar[str] = "Required"
    """The heading, in a ledger, of the weight that must be landed."""
    first_weight: ClassVar[str] = "First goal"
    cost_digits: ClassVar[int] = 2
    """As many as a cost at the planning prices is known to."""
    can_be_rounded: ClassVar[bool] = False
    """Whether its weight is left unrounded until the user asks."""

    @property
    def settings(self) -> BaseSettings:
        """Those that it was worked out with."""
        return self.quota.settings

    @property
    def hauls(self) -> int:
        """How many a year the contractor must make."""
        return 0

    @property
    def effort(self) -> HaulPlan | None:
        """The gear, its catches and the lake's record with it, if the contractor is bound to fish."""
        return None

    @property
    def noun(self) -> str:
        """What one use of the gear is called."""
        return "haul"

    @property
    def high_kg_ha(self) -> list[float] | None:
        """Each year's landing in a good year, if anything but the stock limits it."""
        return None

    @property
    def falls_short(self) -> bool:
        """Whether a typed number gives less than the chance wanted."""
        quota, wanted = self.quota, self.quota.settings.confidence
        return bool(quota.overridden and quota.uncertain and wanted and quota.chance < wanted - _NOTICEABLY)

    def provisos(self) -> list[Finding]:
        """What the answer says already, and a verdict of ready must own to."""
        if not self.reachable:
            return [OUT_OF_REACH]
        return [] if self.quota.minimum_kg_ha or self.quota.overridden or self.hauls else [NO_REMOVAL]

    @abstractmethod
    def answer(self) -> str:
        """The sentence that a biologist could say to a supervisor."""

    @abstractmethod
    def assumptions(self) -> list[str]:
        """The odds and what they rest on, in plain words. The first is the basis."""

    @abstractmethod
    def caveat(self) -> str:
        """What the odds take for granted, for a board."""

    def duty(self, *, brief: bool = False) -> str:
        """What the contractor is held to, where the answer does not say."""
        return ""

    @property
    def answer_is_a_setback(self) -> bool:
        """Whether the answer opens on why the work will not do, so that it cannot run on from a clause."""
        return False

    def work(self) -> str:
        """What the contractor does, to follow "from" or "by"."""
        return f"landing the contract's {self.least}s"

    def record(self) -> str:
        """What this lake's crews have done, to hold the plan against."""
        return ""

    def lead(self) -> tuple[str, list[str]]:
        """The line under the answer, and the assumptions that it leaves unsaid."""
        basis, *others = self.assumptions()
        return basis, others

    def cost(self) -> str:
        """What the agency can expect to pay; "" where that is not known, or nothing is to be removed."""
        return ""

    def prices(self) -> str:
        """The planning prices of removal."""
        return amount(self.quota.settings.price_per_kg, PRICE, 2)

    def offered_terms(self) -> dict[str, Any]:
        """The terms that a contract for it starts with, by name."""
        return {}

    def approval(self) -> str:
        """What a board should do, once the records are sound."""
        quota = self.quota
        cost = amount(quota.cost or 0, MONEY, self.cost_digits)
        budget = f", and expect it to cost about {cost}" if quota.cost else ""
        return f"Approve a {len(quota.years)}-year removal contract from {quota.first_year}{budget}."

    def steps(self) -> list[Step]:
        return []

    @property
    def review(self) -> Review | None:
        return None

    @property
    def surveys(self) -> int:
        """How many the plan itself needs."""
        return 0

    @property
    def survey_advice(self) -> str:
        """What a survey before signing would buy."""
        return ""

    @property
    def reachable(self) -> bool:
        return True

    @property
    def likely_kg_ha(self) -> list[float]:
        """Each year's landing, on which a contract's cost is reckoned."""
        return self.quota.goals_kg_ha

    def shown_kg(self, kg_ha: float) -> float | None:
        """A weight that is not signed for, rounded as those beside it are."""
        return self.quota.in_kg(kg_ha)

    def summary_cells(self) -> dict[str, Any]:
        """Its own cells of the table ``summary``."""
        return {"hauls_needed": self.quota.hauls_needed}

    def year_rows(self) -> list[dict[str, Any]]:
        quota = self.quota
        return [
            {"year": year, "goal_kg": quota.in_kg(goal), "floor_kg": quota.in_kg(floor)}
            | {"goal_kg_ha": goal, "floor_kg_ha": floor}
            | {"goal_fish": self._fish(goal), "floor_fish": self._fish(floor)}
            for year, goal, floor in zip(quota.years, quota.goals_kg_ha, quota.floors_kg_ha, strict=True)
        ]

    def _fish(self, kg_ha: float) -> int | None:
        """To two digits, which is all that a mean weight supports."""
        kg, each = self.quota.in_kg(kg_ha), self.quota.mean_weight_kg
        return None if kg is None or each is None else round(float(f"{kg / each:.2g}"))

    def years_table(self) -> Table:
        return Table("years", "Goal and floor", YEAR_COLUMNS, self.year_rows(), self.years_note())

    def years_note(self) -> str:
        return "One minimum is both the goal and the floor."

    def board_columns(self) -> list[Column]:
        """Those of ``year_rows`` that a board needs. Each can be summed over years."""
        if self.quota.area_ha is None:
            return [Column("goal_kg_ha", "Minimum per area", DENSITY)]
        return [
            Column("goal_kg", "Minimum", MASS, style="count"),
            YEAR_COLUMNS[3],
            Column("goal_fish", "Minimum in fish", style="count"),
        ]

    def headline(self, year: int) -> tuple[str, str, str]:
        """What is to be removed, as seen in ``year``: a label, a figure, and a line below it."""
        quota = self.quota
        return "Yearly minimum", wording.weight(quota.minimum_kg_ha, quota.area_ha), wording.span(quota.years)

    def in_order(self, tables: list[Table], years: Table | None = None) -> list[Table]:
        """Other tables, with the plan's own where a reader wants them."""
        return [*tables, years or self.years_table()]

    def review_tables(self) -> list[Table]:
        return []

    def figures(self, label: str = "With the quota") -> list[Figure]:
        """The projection comes first."""
        quota, point = self.quota, self.quota.settings.confidence is None
        found = [
            _figures.projection_figure(
                quota.with_quota, quota.without_quota, quota.settings.target, label, point=point
            )
        ]
        return [*found, *self._odds_figures(label)]

    def _odds_figures(self, label: str) -> list[Figure]:
        return [_figures.chance_figure(self.quota, label)] if self.quota.uncertain else []

    def memo_figures(self) -> list[tuple[str, str, str]]:
        """A memo's figures in large type, if it has any: a label, the figure, and a line below it."""
        return []

    def _memo_figures(self, under_the_chance: str) -> list[tuple[str, str, str]]:
        quota = self.quota
        low, _, high = (amount(kg_ha, DENSITY, bare=True) for kg_ha in quota.start_range or [0, 0, 0])
        return [
            (wording.start_label(quota), amount(quota.start_kg_ha, DENSITY), f"80% range {low} to {high}"),
            ("Target", wording.target(quota), f"by 31 December {quota.years[-1]}"),
            ("Chance of reaching it", wording.percent(quota.chance), under_the_chance),
        ]

    def holding(self) -> str:
        """What it takes afterwards, for a board; "" if nothing."""
        quota = self.quota
        if not (holding_kg := quota.in_kg(quota.holding_kg_ha)):
            return ""
        weight = amount(holding_kg, MASS, 2)
        return (
            f"The fish grow back: holding the lake at its target afterwards takes about {weight} in an"
            " ordinary year."
        )

    @property
    def holding_cost(self) -> float | None:
        """A year of that, at the planning prices."""
        quota = self.quota
        return quota.cost and (quota.in_kg(quota.holding_kg_ha) or 0.0) * quota.settings.price_per_kg

    def weight_figures(self) -> list[Figure]:
        return []
