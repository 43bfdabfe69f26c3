"""A plan of so many hauls a year, with the catch that they will probably bring and a floor under it."""

import math
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np

from carpdesk.findings import Finding, Step
from carpdesk.lakes.plans import _figures, wording
from carpdesk.lakes.plans.form import Form
from carpdesk.lakes.plans.haul_options import HaulSettings
from carpdesk.lakes.plans.haul_plan import HaulPlan
from carpdesk.lakes.plans.options import LONGEST_CONTRACT
from carpdesk.lakes.plans.planning import rounding_for
from carpdesk.lakes.plans.verdict import NO_REMOVAL, OUT_OF_REACH
from carpdesk.lakes.plans.wording import span
from carpdesk.project.phrases import counted, joined
from carpdesk.project.units import DENSITY, MASS, MONEY, PRICE, WHOLE, amount
from carpdesk.reports.chances import a_chance
from carpdesk.reports.figures import Axis, Figure, Layer, Line, Points, Rule
from carpdesk.reports.report import Column, Method, Table

METHOD = Method(
    "Hauls",
    "Futures are drawn from the lake's forecast, each with its own good and bad years. A haul takes a share"
    " of the stock then present, which varies from haul to haul and from year to year as in Iowa's commercial"
    " log. The usual share starts from other lakes' and is corrected by this lake's hauls of the last ten"
    " years. The plan is the fewest hauls a year that end the stated share of futures at or under the target."
    " A year's floor is what its hauls land in nine futures of ten. The odds assume that no fish move in, and"
    " how a real stock answers a harvest is untested.",
)
_THINNEST = 0.1
"""Of the starting stock. What a lake does when it is thinned further is extrapolation."""
_MOST_NAMED, _NEARLY_ALL = 4, 0.99
_COLUMNS = (
    Column("year", "Year", style="year"),
    Column("hauls", "Hauls", style="count"),
    Column("floor_kg", "Floor", MASS, style="count", help="The hauls land this in nine years of ten."),
    Column("likely_kg", "Likely catch", MASS, style="count", help="The median."),
    Column("high_kg", "A good year", MASS, style="count", help="The hauls land more in one year of ten."),
    Column("likely_fish", "Likely, in fish", style="count"),
    *(
        Column(f"{name}_kg_ha", f"{name} per area", DENSITY, hidden=True)
        for name in ("floor", "likely", "high")
    ),
    Column("goal_kg", "Likely catch", MASS, hidden=True),
    Column("goal_kg_ha", "Likely catch per area", DENSITY, hidden=True),
)


@dataclass(frozen=True)
class Hauls(Form):
    plan: HaulPlan

    method: ClassVar[Method] = METHOD
    least: ClassVar[str] = "floor"
    aim: ClassVar[str] = "likely catch"
    chosen: ClassVar[str] = "number"
    analysis: ClassVar[str] = "haul-quota"
    name: ClassVar[str] = "hauls"
    floored: ClassVar[bool] = True
    required: ClassVar[str] = "Floor"
    first_weight: ClassVar[str] = "Likely first catch"
    cost_digits: ClassVar[int] = 3

    @property
    def settings(self) -> HaulSettings:
        return self.plan.settings

    @property
    def hauls(self) -> int:
        return self.plan.hauls

    @property
    def reachable(self) -> bool:
        return self.plan.needed is not None or self.quota.chance >= (self.settings.confidence or 0.5)

    @property
    def effort(self) -> HaulPlan:
        return self.plan

    @property
    def noun(self) -> str:
        return self.settings.noun

    @property
    def high_kg_ha(self) -> list[float]:
        return self.plan.high_kg_ha

    @property
    def answer_is_a_setback(self) -> bool:
        return not (self.reachable or self.quota.overridden)

    def provisos(self) -> list[Finding]:
        if not self.hauls and self.quota.overridden:
            return [NO_REMOVAL.but(heading="There is nothing to sign")]
        return [OUT_OF_REACH] if self.falls_short else super().provisos()

    def work(self) -> str:
        return f"{self._some(self.hauls)} a year"

    def _some(self, hauls: int) -> str:
        return counted(hauls, self.noun)

    def _weights(self, kg_ha: list[float], when: str = "") -> str:
        """Such as "34,000 lb, then 14,000 and 6,000"."""
        first, *later = (self.quota.in_kg(each) or 0.0 for each in kg_ha)
        told, rest = amount(first, MASS, WHOLE), [amount(kg, MASS, WHOLE, bare=True) for kg in later]
        if len(kg_ha) > _MOST_NAMED:
            return f"{told}{when or ' at first'}, and {rest[-1]} by {self.quota.years[-1]}"
        return f"{told}{when}, then {joined(rest)}" if rest else told

    def answer(self) -> str:
        quota, plan = self.quota, self.plan
        if not plan.hauls:
            if quota.overridden:
                return f"With no hauls in {span(quota.years)}, there is {wording.odds(quota)}."
            return wording.minimum_with_odds(quota)
        make = f"{self._some(plan.hauls)}{wording.each_year(quota)}"
        under = f"{a_chance(quota.chance)} of being under {wording.target(quota)}"
        expect = f"Expect about {self._weights(plan.goals_kg_ha)}."
        if not self.answer_is_a_setback:
            return f"Make {make}, for {under}. {expect}"
        wanted = f"{self.settings.confidence or 0.5:.0%}"
        longer = f"and not even {LONGEST_CONTRACT} years would give {wanted}"
        if plan.longer_years:
            longer = f"and {wanted} would take {plan.longer_years} years"
        gear = "Seining" if self.settings.is_seine else f"{self.settings.gear}".capitalize()
        told = f"{gear} alone will not do it in time: the most, {make}, gives only {under}"
        return f"{told}, {longer}. {expect}"

    def _longer(self) -> str:
        plan, wanted = self.plan, f"{self.settings.confidence or 0.5:.0%}"
        most = f"{self._some(self.settings.most_hauls)} a year"
        if plan.longer_years:
            return f"It takes {plan.longer_years} years of {most} to reach {wanted}."
        return (
            f"Not even {LONGEST_CONTRACT} years of {most} reach {wanted}: that needs better gear, or control"
            " of eggs and young fish too."
        )

    def duty(self, *, brief: bool = False) -> str:
        if not self.hauls:
            return ""
        floors = self._weights(self.plan.floors_kg_ha, f" in {self.quota.first_year}")
        told = f"The contractor must make the {self.noun}s, and land at least {floors}."
        return told if brief else f"{told} They bring that much nine times in ten."

    def record(self) -> str:
        record = self.plan.record
        if record is None:
            return f"This lake's log gives no single {self.noun}s to go by."
        return (
            f"This lake usually gets {self._some(record.usual_hauls)} a year (at most {record.most_hauls}),"
            f" which bring about {amount(record.usual_year_kg, MASS, 2)}."
        )

    def lead(self) -> tuple[str, list[str]]:
        return self.record(), [line for line in (self.duty(), *self.assumptions()) if line]

    def assumptions(self) -> list[str]:
        quota, plan = self.quota, self.plan
        lines = [
            wording.basis(quota),
            "" if self.reachable else self._longer(),
            self._learnt(),
            self._ending(),
        ]
        if quota.overridden and plan.needed not in (None, plan.hauls):
            lines.append(
                f"The number was set by hand; the chance wanted takes {self._some(plan.needed or 0)}."
            )
        return [line for line in (*lines, self.cost(), self.holding()) if line]

    def _learnt(self) -> str:
        found, noun = self.plan.catchability, self.noun
        low, median, high = (
            f"{100 * min(-math.expm1(-f), self.settings.most_in_a_season, _NEARLY_ALL):.2g}%"
            for f in found.shares
        )
        typed = self.settings.usual_catch_kg or self.settings.haul_prior
        borrowed = "the figure that was typed" if typed else "Iowa's lakes, by their area"
        own = f"this lake's {self._some(found.hauls)} in {counted(found.years, 'year')}"
        source = f"{found.learnt:.0%} of that is learnt from {own}, and the rest from {borrowed}"
        if not found.hauls:
            source = f"That is all borrowed from {borrowed}"
        elif found.prior_share is None:
            source = f"That is all learnt from {own}"
        return (
            f"In an ordinary year one {noun} takes about {median} of the stock (80% range {low} to {high})."
            f" {source}. How much {noun}s vary is borrowed from Iowa's seines."
        )

    def _ending(self) -> str:
        quota, (_, median, high) = self.quota, self.plan.end_range
        ends = f"at about {amount(median, DENSITY, 2)}"
        if median < _THINNEST * quota.start_kg_ha:
            ends = "under a tenth of where it started"
        return (
            f"The odds come from {self.settings.runs:,} simulated futures in which every {self.noun} is"
            f" made. The lake probably ends {quota.years[-1]} {ends}, and in one future of ten over"
            f" {amount(max(high, _THINNEST * quota.start_kg_ha), DENSITY, 2)}."
        )

    def holding(self) -> str:
        hauls, opening = self.plan.holding, "The fish grow back"
        if hauls is None:
            most = self._some(self.settings.most_hauls)
            return f"{opening}: not even {most} a year would hold the lake at its target."
        if not hauls:
            return "Once at its target, the lake is as likely as not to stay there with no hauls."
        catch = wording.rough_weight(self.quota.holding_kg_ha, self.quota.area_ha)
        return (
            f"{opening}: holding the lake at its target then takes about {self._some(hauls)} a year"
            f" ({catch}), for even odds of being under it."
        )

    @property
    def holding_cost(self) -> float | None:
        return self.plan.holding and self.settings.cost(
            self.plan.holding, self.quota.in_kg(self.quota.holding_kg_ha) or 0
        )

    def caveat(self) -> str:
        return (
            "The odds allow for good and bad years and for the luck of the hauls. They assume that every"
            " haul is made, and that no fish move in. How a real stock answers a harvest is untested."
        )

    def cost(self) -> str:
        if not self.hauls or (cost := self.quota.cost) is None:
            return ""
        return f"At {self.prices()}, the plan costs the agency about {amount(cost, MONEY, self.cost_digits)}."

    def prices(self) -> str:
        each, by_weight = amount(self.settings.price_per_haul, MONEY), self.settings.price_per_kg_hauled
        return f"{each} a {self.noun}" + (f" and {amount(by_weight, PRICE, 2)}" if by_weight else "")

    def offered_terms(self) -> dict[str, Any]:
        return {
            "form": self.name,
            "pay_per_haul": self.settings.price_per_haul,
            "pay_per_kg": self.settings.price_per_kg_hauled,
        }

    def approval(self) -> str:
        if self.reachable:
            return super().approval()
        if longer := self.plan.longer_years:
            return f"Choose between a contract of {longer} years and the lower odds of this one."
        return "Hauls alone are unlikely to reach this target. Fund better gear, or accept this plan's odds."

    def steps(self) -> list[Step]:
        if self.reachable:
            return (
                [Step("Compare plans", analysis="compare-plans", settings={"form": "hauls"})]
                if self.hauls
                else []
            )
        steps = [
            Step("Try better gear", action="setting:usual_catch_kg"),
            Step("Go after eggs and young too", analysis="cohort"),
        ]
        longer = self.plan.longer_years
        return [Step(f"Make it {longer} years", settings={"years": longer}), *steps] if longer else steps

    def shown_kg(self, kg_ha: float) -> float | None:
        return self.quota.in_kg(rounding_for(self.quota.area_ha, self.plan.units).likely(kg_ha))

    def summary_cells(self) -> dict[str, Any]:
        quota, plan, record = self.quota, self.plan, self.plan.record
        return {
            "hauls": plan.hauls,
            "hauls_needed": plan.needed,
            "holding_hauls": plan.holding,
            "usual_hauls": record and record.usual_hauls,
            "record_hauls": record and record.most_hauls,
            "floor_kg": quota.in_kg(plan.floors_kg_ha[0]),
            "floor_kg_ha": plan.floors_kg_ha[0],
            "reachable": plan.needed is not None,
            "best_chance": plan.best_chance,
            "shortest_years": plan.longer_years,
            "cost": quota.cost,
            "over_target": plan.chance_over_target,
        }

    def year_rows(self) -> list[dict[str, Any]]:
        plan = self.plan
        return [
            row
            | {"hauls": plan.hauls, "likely_kg": row["goal_kg"], "likely_fish": row["goal_fish"]}
            | {"likely_kg_ha": likely, "high_kg_ha": high, "high_kg": self.shown_kg(high)}
            for row, likely, high in zip(super().year_rows(), plan.likely_kg_ha, plan.high_kg_ha, strict=True)
        ]

    def years_table(self) -> Table:
        return Table("years", "Hauls and catch", _COLUMNS, self.year_rows(), self.years_note())

    def years_note(self) -> str:
        return (
            "The catch falls as the lake is thinned. The hauls give the odds; the floor guards against empty"
            " ones."
        )

    def board_columns(self) -> list[Column]:
        return list(_COLUMNS[1:4])

    def headline(self, year: int) -> tuple[str, str, str]:
        quota = self.quota
        catch = wording.rough_weight(sum(quota.goals_kg_ha), quota.area_ha)
        return (
            f"{self.noun.capitalize()}s a year",
            str(self.hauls),
            f"about {catch} in {span(quota.years)}",
        )

    def in_order(self, tables: list[Table], years: Table | None = None) -> list[Table]:
        return [years or self.years_table(), *tables]

    def memo_figures(self) -> list[tuple[str, str, str]]:
        return self._memo_figures(f"with {self._some(self.hauls)} a year")

    def figures(self, label: str = "With the hauls") -> list[Figure]:
        quota, least = self.quota, _THINNEST * self.quota.start_kg_ha
        fan = replace(quota.with_quota, quantiles=np.maximum(quota.with_quota.quantiles, least).tolist())
        projection = _figures.projection_figure(
            fan, quota.without_quota, quota.settings.target, label, point=False
        )
        if min(quota.with_quota.quantiles[0]) < least:
            projection = replace(projection, title=f"{projection.title}, down to a tenth of the start")
        return [projection, self.chance_figure()]

    def chance_figure(self) -> Figure:
        quota, plan, wanted = self.quota, self.plan, self.settings.confidence or 0.5
        hauls, chances = zip(*plan.curve, strict=True)
        layers: list[Layer] = [
            Line(hauls, chances),
            Points(hauls, chances, colour="main", size=5),
            Points([plan.hauls], [quota.chance], "This plan", size=12),
            Rule(wanted, f"Chance wanted, {wanted:.0%}"),
        ]
        if (record := plan.record) is not None:
            layers.append(Rule(record.usual_hauls, "The lake's usual", "muted", vertical=True))
            layers.append(Rule(record.most_hauls, f"Its most ({record.most_in})", "harvest", vertical=True))
        return Figure(
            "chance",
            f"Chance of being under {wording.target(quota)} by the end of {quota.years[-1]}",
            Axis(f"{self.noun.capitalize()}s a year", whole=True, zero=True),
            Axis("Chance", percent=True, limits=(0, 1.03)),
            layers,
        )

    def weight_figures(self) -> list[Figure]:
        plan = self.plan
        weights = {
            "A good year": plan.high_kg_ha,
            "Likely catch": plan.likely_kg_ha,
            "Floor": plan.floors_kg_ha,
        }
        return (
            [_figures.weights_figure(self.quota, "What the hauls will bring", weights)] if plan.hauls else []
        )
