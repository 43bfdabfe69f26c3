"""Plans by weight on the forecast: a goal with floors, level or reviewed, or a minimum of the user's own."""

from dataclasses import dataclass
from typing import Any, ClassVar

from carpdesk.findings import Step
from carpdesk.lakes.plans import _figures, wording
from carpdesk.lakes.plans._floor_warnings import floors_collapse
from carpdesk.lakes.plans._plan import Plan
from carpdesk.lakes.plans.form import YEAR_COLUMNS, Form
from carpdesk.lakes.plans.options import LONGEST_CONTRACT
from carpdesk.lakes.plans.planning import rounding_for
from carpdesk.lakes.plans.wording import in_fish, percent, rough_weight, span, weight
from carpdesk.lakes.plans.year_tables import review_table
from carpdesk.models.plans.futures import REVIEW_CV
from carpdesk.models.plans.reviewed import Review
from carpdesk.project.phrases import counted, joined
from carpdesk.project.units import DENSITY, MONEY, amount
from carpdesk.reports import citations
from carpdesk.reports.chances import a_chance
from carpdesk.reports.figures import Figure
from carpdesk.reports.report import Column, Method, Table

METHOD = Method(
    "Goal and floors",
    "Futures are drawn from the lake's forecast, each with its own good and bad years, and no season takes"
    " more than the stated share of the stock. The goal is the least yearly weight that ends the stated share"
    " of them at or under the target. A year's floor is what could be landed of the goal in nine futures of"
    " ten. Under a review, each later goal is one share of the biomass that the last survey predicts. The"
    " odds assume that no fish move in.",
    (citations.PULSED_HARVEST,),
)


@dataclass(frozen=True)
class _OnTheForecast(Form):
    plan: Plan

    method: ClassVar[Method] = METHOD

    @property
    def survey_advice(self) -> str:
        return self.plan.survey_advice

    @property
    def reachable(self) -> bool:
        return self.plan.reachable

    def shown_kg(self, kg_ha: float) -> float | None:
        return self.quota.in_kg(rounding_for(self.quota.area_ha, self.plan.units).floor(kg_ha))

    def record(self) -> str:
        if best := self.plan.best_season:
            return f"This lake's best season took about {best.share:.0%} of the stock, in {best.season}."
        return "This lake has no recent haul to compare with."

    def lead(self) -> tuple[str, list[str]]:
        said = (self.duty(brief=True), wording.start(self.quota, "The forecast"), self.survey_advice)
        return " ".join(filter(None, said)), self.assumptions()

    def assumptions(self) -> list[str]:
        quota, settings, best = self.quota, self.quota.settings, self.plan.best_season
        low, median, high = self.plan.end_range
        limits = f"no season takes more than {settings.catchable:.0%} of the stock"
        if best:
            limits += f" (this lake's best is about {best.share:.0%}, in {best.season})"
        if settings.underharvest:
            limits += f", and that each landing falls short by up to {settings.underharvest:.0%}"
        lines = [
            wording.basis(quota),
            f"The odds come from {settings.runs:,} simulated futures with good and bad years. They assume"
            f" that {limits}. The lake ends {quota.years[-1]} at about {amount(median, DENSITY, 2)} (80%"
            f" range {amount(low, DENSITY, 2, bare=True)} to {amount(high, DENSITY, 2, bare=True)}).",
        ]
        if (unsurveyed := self.plan.chance_unsurveyed) is not None:
            lines.append(
                f"The review assumes a survey with a CV of {REVIEW_CV:.0%} after each spring but the last. If"
                ' all are missed, the table\'s row "No survey" gives lower floors and'
                f" {a_chance(unsurveyed)}."
            )
        lines.append(self._excess())
        if quota.overridden:
            computed = rough_weight(quota.computed_kg_ha, quota.area_ha)
            lines.append(f"The weight was set by hand; the computed goal is {computed}.")
        lines.append(self.cost())
        if quota.holding_kg_ha > 0:
            lines.append(
                "The fish grow back: once at the target, it takes about"
                f" {rough_weight(quota.holding_kg_ha, quota.area_ha)} in an ordinary year to hold it."
            )
        return [line for line in lines if line]

    def _excess(self) -> str:
        quota, excess = self.quota, self.plan.excess
        if not excess.kg_ha:
            return (
                "The lake is probably under the target at the start, with"
                f" {a_chance(self.plan.chance_over_target)} that it is over."
            )
        ends = f"at the end of {quota.first_year}"
        if len(quota.years) > 1:
            ends += f", and {percent(excess.chance_at_the_end)} at the end of {quota.years[-1]}"
        return (
            "The plain excess over the target is"
            f" {rough_weight(excess.kg_ha, quota.area_ha)}{in_fish(quota, excess.kg_ha)}. Taking only that,"
            f" once, gives {a_chance(excess.chance_after_a_year)} of being under it {ends}."
        )

    def caveat(self) -> str:
        if not self.quota.minimum_kg_ha:
            return ""
        return (
            "The odds allow for good and bad years. They assume that a season can take up to"
            f" {self.quota.settings.catchable:.0%} of the stock, and that no fish move in."
        )

    def cost(self) -> str:
        quota, settings = self.quota, self.quota.settings
        if quota.cost is None or not quota.minimum_kg_ha:
            return ""
        prices = self.prices()
        if self.surveys:
            prices += (
                f", with {counted(self.surveys, 'survey')} at {amount(settings.price_per_survey, MONEY)}"
            )
        return (
            f"About {rough_weight(self.plan.landed_kg_ha, quota.area_ha)} would be landed in all. At"
            f" {prices}, that costs the agency about {wording.dollars(quota.cost)}."
        )

    def approval(self) -> str:
        if self.reachable:
            return super().approval()
        if longer := self.plan.longer_years:
            return f"Choose between a contract of {longer} years and the lower odds of this one."
        return (
            "Harvest alone is unlikely to reach this target. Accept this plan's odds, or set another target."
        )

    def summary_cells(self) -> dict[str, Any]:
        plan = self.plan
        return super().summary_cells() | {
            "floor_kg": self.quota.in_kg(plan.floors_kg_ha[0]),
            "floor_kg_ha": plan.floors_kg_ha[0],
            "chance_at_floors": plan.chance_at_floors,
            "excess_kg_ha": plan.excess.kg_ha,
            "chance_at_excess": plan.excess.chance_at_the_end,
            "reachable": plan.reachable,
            "best_chance": plan.best_chance,
            "shortest_years": None if plan.reachable else plan.longer_years,
            "best_share": plan.best_season and plan.best_season.share,
            "cost": self.quota.cost,
            "over_target": plan.chance_over_target,
        }

    def year_rows(self) -> list[dict[str, Any]]:
        likely = map(self.shown_kg, self.plan.likely_kg_ha)
        return [row | {"likely_kg": kg} for row, kg in zip(super().year_rows(), likely, strict=True)]

    def memo_figures(self) -> list[tuple[str, str, str]]:
        differ = self.floored and self.quota.minimum_kg_ha
        return self._memo_figures(f"{percent(self.plan.chance_at_floors)} at the floors" if differ else "")

    def _odds_figures(self, label: str) -> list[Figure]:
        return [] if self.review else [_figures.chance_figure(self.quota, label, capped=True)]


@dataclass(frozen=True)
class OwnMinimum(_OnTheForecast):
    def answer(self) -> str:
        return wording.minimum_with_odds(self.quota)

    def steps(self) -> list[Step]:
        own = {"minimum_kg": None, "goal_kg": self.quota.settings.minimum_kg}
        return [Step("Make it a goal, with floors", settings=own)] if self.quota.minimum_kg_ha else []


@dataclass(frozen=True)
class GoalAndFloors(_OnTheForecast):
    least: ClassVar[str] = "floor"
    aim: ClassVar[str] = "goal"
    floored: ClassVar[bool] = True
    required: ClassVar[str] = "Floor"

    @property
    def review(self) -> Review | None:
        return self.plan.review

    @property
    def surveys(self) -> int:
        return self.plan.surveys

    @property
    def likely_kg_ha(self) -> list[float]:
        return self.plan.likely_kg_ha

    def answer(self) -> str:
        quota, plan = self.quota, self.plan
        if quota.minimum_kg_ha == 0 and not quota.overridden:
            return wording.minimum_with_odds(quota)
        aim = weight(quota.minimum_kg_ha, quota.area_ha) + wording.of_species(quota)
        if plan.review:
            aim += f" in {quota.first_year}, then as each year's survey requires"
        else:
            aim += wording.each_year(quota)
        if plan.reachable or quota.overridden:
            return f"Aim to remove {aim}, for {wording.odds(quota)}."
        longer = f"nor would a contract of {LONGEST_CONTRACT} years do"
        if plan.longer_years:
            longer = f"the shortest contract that would do is {plan.longer_years} years"
        return (
            f"The target cannot be reached in time: the best chance of being under {wording.target(quota)} by"
            f" the end of {quota.years[-1]} is {percent(plan.best_chance)}; {longer}. Aiming for {aim} gives"
            f" {percent(quota.chance)}."
        )

    def duty(self, *, brief: bool = False) -> str:
        quota, plan = self.quota, self.plan
        if not quota.minimum_kg_ha:
            return ""
        first, *later = (weight(floor, quota.area_ha) for floor in plan.floors_kg_ha)
        if plan.review:
            share = sum(plan.floors_kg_ha[1:]) / sum(plan.goals_kg_ha[1:])
            floors = f"{first} in {quota.first_year}, then about {share:.0%} of each goal"
        elif set(later) == {first}:
            floors = f"{first} a year"
        elif len(later) > 3:
            floors = f"{first} in {quota.first_year}, falling to {later[-1]} in {quota.years[-1]}"
        else:
            floors = joined([first, *later])
        floors, give = (f"floors of {floors}", "give") if later else (f"a floor of {floors}", "gives")
        chance = a_chance(plan.chance_at_floors)
        if brief:
            return f"The contractor must land {floors}, which alone {give} {chance}."
        return (
            f"The contractor is held to {floors}, which the lake can supply in nine futures of ten. Landing"
            f" no more than that gives {chance} of reaching the target."
        )

    def steps(self) -> list[Step]:
        quota, plan, steps = self.quota, self.plan, []
        if not quota.minimum_kg_ha:
            return []
        if plan.longer_years:
            steps.append(Step(f"Make it {plan.longer_years} years", settings={"years": plan.longer_years}))
        unsure = quota.verdict is not None and quota.verdict.status == "survey"
        if plan.review is None and len(quota.years) > 1 and (floors_collapse(plan) or unsure):
            steps.append(Step("Review it each year", settings={"review": True}))
        return [*steps, Step("Compare plans", analysis="compare-plans")]

    def years_note(self) -> str:
        plan, notes = self.plan, []
        if plan.review:
            notes.append(
                "After the first year these are what the median survey would set. The review table decides."
            )
        if any(likely < floor for likely, floor in zip(plan.likely_kg_ha, plan.floors_kg_ha, strict=True)):
            notes.append(
                "A floor is there to be caught. The likely catch can be less, since the odds allow for a"
                f" contractor who stops up to {self.quota.settings.underharvest:.0%} short of the goal."
            )
        return " ".join(notes)

    def board_columns(self) -> list[Column]:
        names = ("goal_kg", "floor_kg", "likely_kg", "goal_fish")
        return [column for column in YEAR_COLUMNS if column.name in names]

    def headline(self, year: int) -> tuple[str, str, str]:
        quota = self.quota
        weights = (quota.goals_kg_ha, quota.floors_kg_ha)
        if year > quota.first_year:
            goal, floor = (weight(sum(each), quota.area_ha) for each in weights)
            return f"Goals, {span(quota.years)}", goal, f"with floors of {floor}"
        goal, floor = (weight(each[0], quota.area_ha) for each in weights)
        return f"Goal for {quota.first_year}", goal, f"with a floor of {floor}"

    def in_order(self, tables: list[Table], years: Table | None = None) -> list[Table]:
        return [years or self.years_table(), *self.review_tables(), *tables]

    def review_tables(self) -> list[Table]:
        return [review_table(self.quota, self.review)] if self.review else []

    def weight_figures(self) -> list[Figure]:
        quota = self.quota
        if not quota.minimum_kg_ha:
            return []
        weights = {"Goal": quota.goals_kg_ha, "Likely catch": self.likely_kg_ha, "Floor": quota.floors_kg_ha}
        return [_figures.weights_figure(quota, "Each year's goal and floor", weights)]
