"""What a plan does for the lake, and a paragraph for a grant application."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from carpdesk.analyses.quotas.next_steps import one_lake
from carpdesk.contracts import store
from carpdesk.contracts.carried_out import carried_out
from carpdesk.contracts.costs import plan_cost
from carpdesk.errors import UserError
from carpdesk.findings import Finding, Step
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.haul_options import HaulSettings
from carpdesk.lakes.plans.haul_quota import haul_outlook, haul_quota_from
from carpdesk.lakes.plans.quota import Quota
from carpdesk.lakes.plans.verdict import stock_verdict
from carpdesk.lakes.plans.wording import span
from carpdesk.lakes.records.first_year import first_year
from carpdesk.lakes.records.latest_weight import latest_mean_weight_kg
from carpdesk.models import benefits as model
from carpdesk.models.dynamics import Floats
from carpdesk.progress import Progress, part
from carpdesk.project.dates import LAST_YEAR
from carpdesk.project.names import is_common_carp
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import AREA, DENSITY, MASS, MONEY, PRICE, PRICE_PER_AREA, Quantity, amount, number
from carpdesk.reports import citations
from carpdesk.reports.chances import chance_in_words
from carpdesk.reports.figures import Axis, Bars, Figure
from carpdesk.reports.report import Column, Method, Report, Table, named_rows
from carpdesk.reports.settings import setting, specs

_NO_FORECAST = (
    "This does not forecast the lake's phosphorus or clarity: three field studies, one of them in Iowa,"
    " found no"
    " fall in total phosphorus or nutrients after carp were removed"
)
_STUDIES = "(Bajer and Sorensen 2015; Tempero and Hicks 2017; Simonson et al. 2023)"
METHOD = Method(
    "Benefits",
    "The chances are shares of the plan's futures at its end. The thresholds are those of Vilizzi et al."
    " (2015), and"
    " the bands of plant cover are from other lakes. Phosphorus in the fish is 0.56 to 0.90% of the likely"
    " catch."
    " Excretion is that of the biomass that the plan leaves out of the lake at its end, by two lines derived"
    " from fish of 0.8 kg at most. Some of it is only recycled within the lake, and stirred sediment is left"
    " out.",
    (
        *(citations.VILIZZI, citations.BAJER_PLANTS, citations.BAJER_LAKES, citations.VANNI),
        *(citations.BAJER_PHOSPHORUS, citations.TEMPERO, citations.SIMONSON_WATER),
    ),
)
_USUAL_WEIGHT_KG, _THINNEST = 2.0, 0.1
_PHOSPHORUS = "Phosphorus"
_CHANCES = (
    Column("chance", "With the plan", style="percent"),
    Column("chance_without", "Without", style="percent"),
)


@dataclass(frozen=True)
class Settings(HaulSettings):
    _: KW_ONLY
    number: str | None = setting(
        None,
        "Contract",
        "Left empty, it is a saved contract for these years if there is one and no hauls are typed, or else"
        " the quota.",
        empty="saved, or else the quota",
        options=store.contract_choices,
    )
    excretion: float | None = setting(
        None,
        "Your own excretion rate",
        "Of phosphorus, for each kg of carp. Some grant programs name a rate far above the measured ones.",
        Quantity("mg/kg/day", "mg/kg/day"),
        above=0,
        maximum=10_000,
        empty="as measured",
        group=_PHOSPHORUS,
    )
    warm_days: int = setting(
        150, "Warm days a year", "On which carp feed and excrete.", minimum=1, maximum=366, group=_PHOSPHORUS
    )


@dataclass(frozen=True, eq=False)
class _Outcome:
    """The biomass of each future at the plan's end, with it and without. ``work`` says what is done."""

    quota: Quota
    work: str
    cost: float | None
    area_ha: float
    landed_kg: float
    ends: Floats
    idle: Floats

    def chances(self, low: float, high: float) -> dict[str, float]:
        inside = (float(np.mean((low <= each) & (each < high))) for each in (self.ends, self.idle))
        return dict(zip(("chance", "chance_without"), inside, strict=True))

    @property
    def medians(self) -> tuple[float, float]:
        """What a lake does when thinned by more than nine tenths is extrapolation."""
        idle = float(np.median(self.idle))
        return max(float(np.median(self.ends)), _THINNEST * min(idle, self.quota.start_kg_ha)), idle


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    data = data.select(*one_lake(data).one_stock())
    if not is_common_carp(data.species or ""):
        raise UserError(f"The thresholds and rates are known for common carp, and not for {data.species}.")
    own, first = (
        HaulSettings(**{name: getattr(settings, name) for name in specs(HaulSettings)}),
        first_year(data, settings.first_year),
    )
    ahead = range(first, first + settings.years if settings.first_year else LAST_YEAR)
    saved = store.contracts_in(data, ahead) if settings.hauls is None else []
    contract = (
        store.find_contract(data, settings.number)
        if settings.number
        else max(saved, key=lambda c: bool(c.history.signed_on), default=None)
    )
    if contract is not None:
        was = contract.quota
        effort = form_of(was).effort
        own = effort.settings if effort else replace(own, target=was.settings.target)
        own = replace(own, first_year=was.first_year, years=len(was.years))
    found = haul_outlook(data, own, part(progress, 0, 0.8))
    quota, stock = (
        contract.quota if contract else haul_quota_from(found, part(progress, 0.8, 1)),
        found.outlook.stock,
    )
    hauls, area_ha = form_of(quota).hauls, stock.area_ha or 0.0
    years = (
        carried_out(found, [contract], quota.years)
        if contract
        else found.crews.futures.fish([hauls] * own.years)
    )
    outcome = _Outcome(
        quota,
        f"{form_of(quota).work()} in {span(quota.years)}",
        plan_cost(quota, contract),
        area_ha,
        area_ha * float(np.median([year.landed for year in years], axis=1).sum()),
        years[-1].end,
        found.crews.futures.fish([0] * own.years)[-1].end,
    )
    weight_kg = settings.mean_weight_kg or latest_mean_weight_kg(data)
    phosphorus, rate = _phosphorus(outcome, settings, weight_kg)
    thresholds = [
        {"threshold": name, "kg_ha": kg_ha} | outcome.chances(0, kg_ha)
        for name, kg_ha in model.THRESHOLDS_KG_HA.items()
    ]
    warnings = [*found.crews.findings, *stock.warnings]
    if not outcome.landed_kg:
        warnings.insert(
            0, Finding("no-removal", "This plan removes nothing, so it changes nothing.", deciding=True)
        )
    return Report(
        analysis="benefits",
        title=f"Benefits of contract {contract.terms.number}" if contract else "Benefits",
        verdict=stock_verdict(stock, found.outlook.start_range, found.crews.findings),
        summary=_answer(outcome, phosphorus),
        settings=settings,
        lake=stock.lake,
        species=stock.species,
        lead=f"{_NO_FORECAST}.",
        warnings=warnings,
        notes=[rate, *stock.notes],
        steps=[Step("The paragraph for an application", action="table:application")]
        * bool(outcome.landed_kg),
        tables=[
            Table(
                "thresholds",
                "Thresholds",
                (Column("threshold", "Harm to"), Column("kg_ha", "Begins at", DENSITY), *_CHANCES),
                thresholds,
                f"The chance of being under each at the end of {quota.years[-1]}.",
            ),
            _plants_table(outcome),
            _phosphorus_table(phosphorus, rate),
            _cost_table(outcome),
            Table(
                "application",
                "For an application",
                [Column("text", "Paragraph")],
                [{"text": _paragraph(outcome, phosphorus, rate)}] if outcome.landed_kg else [],
            ),
        ],
        figures=[_figure(thresholds, quota.years[-1])],
        methods=[METHOD],
    )


def _phosphorus(
    outcome: _Outcome, settings: Settings, weight_kg: float | None
) -> tuple[list[dict[str, Any]], str]:
    """The rows, and which rate of excretion was used."""
    rates = model.excretion_mg_kg_day(weight_kg or _USUAL_WEIGHT_KG)
    whose = (
        f"{'a mean' if weight_kg else 'an assumed'} weight of"
        f" {amount(weight_kg or _USUAL_WEIGHT_KG, MASS, 2)}"
    )
    told = (
        f"{number(rates[0])} to {number(rates[1])} mg a day for each kg of carp, derived from Vanni et al."
        f" (2017) for {whose}"
    )
    if settings.excretion is not None:
        told, rates = (
            f"{number(settings.excretion)} mg a day for each kg of carp, a rate that was typed in",
            (settings.excretion,) * 2,
        )
    with_plan, without = outcome.medians
    fewer_kg = max(0.0, without - with_plan) * outcome.area_ha
    low, high = (share * outcome.landed_kg for share in model.PHOSPHORUS_SHARES)
    removed: dict[str, Any] = {
        "kind": "removed",
        "what": "Taken out in the fish, once",
        "low_kg": low,
        "high_kg": high,
    }
    if outcome.cost and low:
        removed |= {"least_cost_per_kg": outcome.cost / high, "most_cost_per_kg": outcome.cost / low}
    low, high = (rate * 1e-6 * settings.warm_days * fewer_kg for rate in rates)
    excreted = {
        "kind": "excreted",
        "what": f"No longer excreted, a year, by {outcome.quota.years[-1]}",
        "low_kg": low,
        "high_kg": high,
    }
    return [removed, excreted], f"Excretion is at {told}, over {settings.warm_days} warm days."


def _between(low: float, high: float, quantity: Quantity = MASS) -> str:
    if low == high:
        return amount(high, quantity, 2)
    return f"{amount(low, quantity, 2, bare=quantity is MASS)} to {amount(high, quantity, 2)}"


def _target_chances(outcome: _Outcome) -> str:
    target = outcome.quota.settings.target
    with_plan, without = map(chance_in_words, outcome.chances(0, target).values())
    return f"the chance of being under {amount(target, DENSITY, 2)} from {without} to {with_plan}"


def _answer(outcome: _Outcome, phosphorus: Sequence[dict[str, Any]]) -> str:
    if not outcome.landed_kg:
        return f"No removal is planned for {span(outcome.quota.years)}."
    removed = _between(phosphorus[0]["low_kg"], phosphorus[0]["high_kg"])
    return (
        f"The plan of {outcome.work} raises {_target_chances(outcome)}, and takes out {removed} of phosphorus"
        " in the fish."
    )


def _paragraph(outcome: _Outcome, phosphorus: Sequence[dict[str, Any]], rate: str) -> str:
    quota, (removed, excreted), (with_plan, without) = outcome.quota, phosphorus, outcome.medians
    plants = model.THRESHOLDS_KG_HA["Plants"]
    chance, otherwise = map(chance_in_words, outcome.chances(0, plants).values())
    cost = ""
    if outcome.cost and outcome.landed_kg:
        cost = (
            f" It will cost about {amount(outcome.cost, MONEY, 2)}:"
            f" {amount(outcome.cost / outcome.area_ha, PRICE_PER_AREA, 2)}, or"
            f" {_between(removed['least_cost_per_kg'], removed['most_cost_per_kg'], PRICE)} of phosphorus"
            " taken out."
        )
    return (
        f"{quota.lake} ({amount(outcome.area_ha, AREA)}) is projected to hold"
        f" {amount(quota.start_kg_ha, DENSITY, 2)} of common carp at the start of"
        f" {quota.first_year}. The plan of {outcome.work} is expected to remove about"
        f" {amount(outcome.landed_kg, MASS, 2)}, and raises"
        f" {_target_chances(outcome)}. Carp harm aquatic plants above {amount(plants, DENSITY, 2)} (Vilizzi"
        " et al. 2015); the chance of"
        f" ending under that is {chance} with the plan and {otherwise} without. At the biomass expected,"
        " other lakes have had a plant cover of"
        f" {model.plant_cover(with_plan)}, against {model.plant_cover(without)} at the biomass expected with"
        " no removal (Bajer et al. 2009, 2016). The fish"
        f" removed hold {_between(removed['low_kg'], removed['high_kg'])} of phosphorus, and the smaller"
        " stock would excrete"
        f" {_between(excreted['low_kg'], excreted['high_kg'])} less a year. {rate}{cost} {_NO_FORECAST}"
        f" {_STUDIES}. The fish grow back, so the gain lasts only while removal goes on."
    )


def _plants_table(outcome: _Outcome) -> Table:
    edges = pairwise([0.0, *(below for below, _ in model.PLANT_COVER)])
    rows = (
        {"cover": cover.capitalize(), "from_kg_ha": low, "to_kg_ha": high} | outcome.chances(low, high)
        for (low, high), (_, cover) in zip(edges, model.PLANT_COVER, strict=True)
    )
    columns = (
        Column("cover", "Plant cover"),
        Column("from_kg_ha", "Carp from", DENSITY),
        Column("to_kg_ha", "To", DENSITY),
        *_CHANCES,
    )
    return Table(
        "plants",
        "Plants",
        columns,
        rows,
        "The cover is what other lakes had at that biomass. Depth and clarity matter too.",
    )


def _phosphorus_table(rows: Sequence[dict[str, Any]], rate: str) -> Table:
    columns = (
        Column("kind", "Kind", hidden=True),
        Column("what", "Phosphorus"),
        Column("low_kg", "Low", MASS, digits=2),
        Column("high_kg", "High", MASS, digits=2),
        Column("least_cost_per_kg", "Cost, from", PRICE, digits=2),
        Column("most_cost_per_kg", "To", PRICE, digits=2),
    )
    return Table("phosphorus", "Phosphorus", columns, rows, f"Both are for the likely catch. {rate}")


def _cost_table(outcome: _Outcome) -> Table:
    columns = (
        Column("landed_kg", "Likely catch", MASS, digits=2),
        Column("biomass_kg_ha", "Likely end", DENSITY, digits=2),
        Column("biomass_without_kg_ha", "Without the plan", DENSITY, digits=2),
        Column("cost", "Cost", MONEY, style="money"),
        Column("cost_per_ha", "Cost per area", PRICE_PER_AREA),
    )
    cells = (
        outcome.landed_kg,
        *outcome.medians,
        outcome.cost,
        outcome.cost and outcome.cost / outcome.area_ha,
    )
    return Table("summary", "Summary", columns, named_rows(columns, [cells]))


def _figure(rows: Sequence[dict[str, Any]], year: int) -> Figure:
    x = np.arange(len(rows))
    return Figure(
        "thresholds",
        f"Chance that carp are too few to harm each, at the end of {year}",
        Axis("", categories=[row["threshold"] for row in rows]),
        Axis("Chance", percent=True, limits=(0, 1.03)),
        [
            Bars(x - 0.2, [row["chance_without"] for row in rows], "Without", "muted", 0.38),
            Bars(x + 0.2, [row["chance"] for row in rows], "With the plan", "main", 0.38),
        ],
    )
