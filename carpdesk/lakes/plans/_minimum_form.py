"""The published method's plan: one yearly minimum, on steady growth."""

from dataclasses import dataclass
from typing import ClassVar

from carpdesk.findings import Step
from carpdesk.lakes.plans import wording
from carpdesk.lakes.plans.form import Form
from carpdesk.lakes.plans.wording import percent, span, weight
from carpdesk.project.units import DENSITY, amount
from carpdesk.reports import citations
from carpdesk.reports.chances import a_chance
from carpdesk.reports.report import Method

METHOD = Method(
    "Quota",
    "The quota is the least constant yearly weight, taken in a spring and a fall pulse, that brings the"
    " biomass to the target by the end of the last year. It is solved for each of many draws of the starting"
    " biomass, the growth rate and the shortfall in each season's landing, and the weight that is enough in"
    " the stated share of them is taken. The odds assume that the growth model holds, and that no fish"
    " move in.",
    (citations.PULSED_HARVEST,),
)


@dataclass(frozen=True)
class Minimum(Form):
    method: ClassVar[Method] = METHOD
    can_be_rounded: ClassVar[bool] = True

    def answer(self) -> str:
        quota = self.quota
        if not quota.doubtful:
            return self._sentence()
        if quota.verdict and not quota.start_kg_ha:
            return "No quota can be set on this basis: by its sums the recorded hauls have emptied the lake."
        return f"{self._sentence()} This figure is doubtful: see the warnings."

    def _sentence(self) -> str:
        quota, target = self.quota, wording.target(self.quota)
        if quota.uncertain and (quota.settings.confidence is not None or quota.overridden):
            return wording.minimum_with_odds(quota)
        if quota.minimum_kg_ha == 0 and not quota.overridden:
            return (
                f"No removal is needed in {span(quota.years)}: without any, the biomass stays under {target}"
                f" to the end of {quota.years[-1]}."
            )
        remove, lake = wording.remove_at_least(quota), quota.lake or "the lake"
        start = amount(quota.start_kg_ha, DENSITY, bare=True)
        if quota.overridden:
            end = amount(quota.with_quota.point[-1], DENSITY)
            return f"{remove} to take {lake} from {start} to {end}, against a target of {target}."
        if quota.start_kg_ha > quota.settings.target:
            return f"{remove} to bring {lake} from {start} to {target}."
        return f"{remove} to keep {lake} from ending above {target}."

    def assumptions(self) -> list[str]:
        quota, settings = self.quota, self.quota.settings
        lines = [wording.basis(quota)]
        if quota.uncertain:
            lines.append(
                f"This minimum reaches the target in {percent(quota.chance)} of {settings.runs:,} simulated"
                " futures."
                + (
                    f" They allow for each season's landing falling short by up to"
                    f" {settings.underharvest:.0%}."
                    if settings.underharvest
                    else " They assume that it is landed in full."
                )
            )
        if quota.overridden:
            goal = "the best estimates" if settings.confidence is None else a_chance(settings.confidence)
            lines.append(
                f"The minimum was set by hand; the computed quota for {goal} is"
                f" {weight(quota.computed_kg_ha, quota.area_ha)} a year."
            )
        elif settings.confidence is None:
            lines.append("It rests on the best estimates alone, with no margin for their error.")
        lines.append(
            f"The fish grow back: once at the target, it takes {weight(quota.holding_kg_ha, quota.area_ha)}"
            " a year to hold it."
        )
        return lines

    def caveat(self) -> str:
        return "The odds assume steady growth, with no good or bad years, and that the fish can be caught."

    def steps(self) -> list[Step]:
        if self.quota.settings.basis not in ("fit", "estimate"):
            return []
        return [Step("Use the forecast, with floors", settings={"basis": "forecast"})]
