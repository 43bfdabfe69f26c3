"""Level and reviewed contracts of several lengths, each followed by ten years of holding, and their costs."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from carpdesk.analyses.quotas._compare_hauls import compare_hauls
from carpdesk.analyses.quotas._compared import (
    HOLDING_COLUMNS,
    OUTCOME_COLUMNS,
    PLAN_COLUMNS,
    adoption,
    cheapest,
    costs_figure,
    marked,
    provisos,
)
from carpdesk.errors import UserError
from carpdesk.findings import Finding, Step, Weight, ranked
from carpdesk.lakes.plans import floor_forms, options, planning, wording
from carpdesk.lakes.plans.either import FormChoice
from carpdesk.lakes.plans.forecast_outlook import ForecastOutlook
from carpdesk.lakes.plans.haul_options import haul_price_setting, hauled_price_setting, most_hauls_setting
from carpdesk.lakes.plans.outlook import find_outlook
from carpdesk.lakes.plans.solve import find_quota
from carpdesk.lakes.plans.verdict import stock_verdict
from carpdesk.models.plans.holding import HOLDING_YEARS, hold
from carpdesk.progress import Progress, part
from carpdesk.project.hints import hint
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, MASS, MONEY, PRICE, YEARS, Units, amount
from carpdesk.reports.chances import a_chance, chance_in_words
from carpdesk.reports.report import Column, Method, Report, Table
from carpdesk.reports.settings import setting, specs

__all__ = ["Settings", "adoption", "run"]

_HOLDING = Method(
    "Holding",
    f"After each contract the lake is held for {HOLDING_YEARS} years. It is surveyed in the contract's last"
    " spring and every third one after, and each year's goal is the excess over the target that the latest"
    " survey predicts for the end of the year, at the chance wanted. Costs are means over the futures, not"
    " discounted.",
)
_ALL_OUT = Finding(
    "above-the-stock",
    "Every plan that gives the chance has a goal of more than the lake probably holds, so it means taking all"
    " that can be caught.",
    "Try longer contracts.",
    weight=Weight.BARS_SIGNING,
    heading="The goal is more than the lake holds",
)
_COLUMNS = (
    *PLAN_COLUMNS,
    Column("review", "Reviewed", hidden=True),
    *OUTCOME_COLUMNS,
    Column("goal_kg", "First goal", MASS, style="count"),
    Column("goal_kg_ha", "First goal per area", DENSITY, hidden=True),
    Column("landed_kg", "Landed", MASS, style="count", help="The mean weight over the whole contract."),
    Column("surveys", "Surveys", style="count", help="During the contract."),
    Column(
        "floor_share", "Floors ÷ goals", style="percent", help="The share of the goals that must be landed."
    ),
    Column("unmet", "Floor out of reach", style="percent", help="The share of contract years."),
    Column("contract_cost", "Contract", MONEY, style="money"),
    Column("holding_kg", "Landed while holding", MASS, style="count", hidden=True),
    Column("holding_surveys", "Surveys while holding", style="count", hidden=True),
    *HOLDING_COLUMNS,
)


@dataclass(frozen=True)
class Settings(options.PlanSettings, FormChoice):
    _: KW_ONLY
    price_per_kg: float = options.landing_price_setting()
    price_per_survey: float = options.survey_price_setting()
    lengths: tuple[int, ...] = setting(
        (2, 3, 4, 5, 7, 10),
        "Lengths to compare",
        "The quota's own contract length is always among them.",
        YEARS,
        minimum=1,
        maximum=options.LONGEST_CONTRACT,
    )
    units: str | None = options.units_setting()
    most_hauls: int = most_hauls_setting()
    price_per_haul: float = haul_price_setting()
    price_per_kg_hauled: float = hauled_price_setting()


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    if settings.form == "hauls":
        return compare_hauls(data, settings, settings.lengths, progress)
    outlook = find_outlook(data, settings, part(progress, 0, 0.4))
    stock = outlook.stock
    if not isinstance(outlook, ForecastOutlook):
        raise UserError(
            "Plans are compared on the forecast, since only its futures have good and bad years"
            ' and surveys to learn from. Choose it under "Based'
            f' on"{hint("--set basis=forecast")}.',
            steps=[Step("Use the forecast", settings={"basis": "forecast"})],
            settings=["basis"],
        )
    units = planning.signing_units(data, settings.units)
    plans = [
        (years, review) for years in sorted({*settings.lengths, settings.years}) for review in (False, True)
    ]
    rows = []
    for done, (years, review) in enumerate(plans):
        progress(0.4 + 0.6 * done / len(plans), f"Trying {counted(years, 'year')}")
        row = _tried(outlook, settings, units, years, review)
        rows += [row] * (row["review"] == review)
    outright = cheapest(rows)
    best = cheapest(row for row in rows if row["goal_kg_ha"] <= stock.b0) or outright
    steps = [adoption(best, "Adopt the cheapest plan")] if best else []
    of_the_plans = [_ALL_OUT] if best and best["goal_kg_ha"] > stock.b0 else []
    if best and best["goal_kg"] and not of_the_plans:
        chosen = {"years": best["years"], "review": best["review"]}
        shared = {name: getattr(settings, name) for name in specs(options.Settings).keys() & specs(Settings)}
        quota = find_quota(data, options.Settings(**shared | chosen))
        of_the_plans = [found for found in ranked(quota.warnings) if found.kind == "cannot-be-landed"]
    basis = (
        f"At {amount(settings.price_per_kg, PRICE, 2)} removed and {amount(settings.price_per_survey, MONEY)}"
        f" a survey, from a projected {amount(stock.b0, DENSITY)} on 1 January {outlook.first_year}."
    )
    return Report(
        analysis="compare-plans",
        title="Compare plans",
        verdict=stock_verdict(stock, outlook.start_range, [*of_the_plans, *provisos(best)]),
        summary=_summary(best, rows, outlook),
        settings=settings,
        lake=stock.lake,
        species=stock.species,
        lead=f"{basis} A longer contract's cost covers more years.",
        short_lead=basis,
        warnings=[*of_the_plans, *stock.warnings],
        notes=[*([_passed_over(outright)] if outright and outright is not best else ()), *stock.notes],
        steps=steps,
        tables=[Table("plans", "Plans", _COLUMNS, marked(rows, best))],
        figures=[costs_figure(rows)],
        methods=[floor_forms.METHOD, _HOLDING],
    )


def _passed_over(row: dict[str, Any]) -> str:
    return (
        f"The plan of {row['plan']}, would cost {amount(row['cost'], MONEY, 2)} in all. It is passed over, "
        "since its goal is more than the lake probably holds."
    )


def _area_ha(outlook: ForecastOutlook) -> float:
    assert outlook.stock.area_ha is not None, "a lake with records is refused without its area"
    return outlook.stock.area_ha


def _tried(
    outlook: ForecastOutlook, settings: Settings, units: Units, years: int, review: bool
) -> dict[str, Any]:
    trial = planning.solve(outlook, units, reviewed=review, years=years)
    held, area_ha = hold(outlook.futures, trial.years, outlook.aim), _area_ha(outlook)

    def cost(kg_ha: float, surveys: int) -> float:
        return round(kg_ha * area_ha * settings.price_per_kg + surveys * settings.price_per_survey, -2)

    contract, holding = cost(trial.mean_landed, trial.surveys), cost(held.landed, held.surveys)
    kind = "reviewed" if trial.review else "level" if trial.goals[0] else "no removal"
    return {
        "plan": f"{counted(years, 'year')}, {kind}",
        "kind": kind,
        "years": years,
        "review": trial.review is not None,
        "reaches": trial.chance >= outlook.aim.confidence,
        "chance": trial.chance,
        "goal_kg": trial.goals[0] * area_ha,
        "goal_kg_ha": trial.goals[0],
        "landed_kg": planning.rounding_for(area_ha, units).floor(trial.mean_landed) * area_ha,
        "surveys": trial.surveys,
        "floor_share": sum(trial.floors) / sum(trial.goals) if trial.goals[0] else None,
        "unmet": trial.unmet,
        "contract_cost": contract,
        "holding_kg": held.landed * area_ha,
        "holding_surveys": held.surveys,
        "holding_cost": holding,
        "cost": contract + holding,
        "held": held.under,
    }


def _summary(best: dict[str, Any] | None, rows: list[dict[str, Any]], outlook: ForecastOutlook) -> str:
    wanted = a_chance(outlook.aim.confidence)
    if best is None:
        nearest = max(rows, key=lambda row: row["chance"])
        return (
            f"None of these plans gives {wanted}, so try longer contracts or a higher target: the nearest is"
            f" {nearest['plan']}, at {chance_in_words(nearest['chance'])}."
        )
    if any(row["reaches"] and row["cost"] < best["cost"] for row in rows):
        wanted += ", and a goal that the lake can hold,"
    total = f"{amount(best['cost'], MONEY, 2)} with {HOLDING_YEARS} years of holding"
    if not best["goal_kg"]:
        return (
            f"The cheapest plan with {wanted} is to remove nothing for {counted(best['years'], 'year')}:"
            f" about {total}."
        )
    return (
        f"The cheapest plan with {wanted} is a {'reviewed' if best['review'] else 'level'} contract of"
        f" {counted(best['years'], 'year')}, with a {'first' if best['review'] else 'yearly'} goal of"
        f" {wording.weight(best['goal_kg_ha'], outlook.stock.area_ha)}: about"
        f" {amount(best['contract_cost'], MONEY, 2)}, or {total}."
    )
