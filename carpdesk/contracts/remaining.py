"""What the rest of a contract needs, from today's data."""

import calendar
import math
from dataclasses import dataclass, replace

import numpy as np

from carpdesk.contracts.contract import Contract
from carpdesk.lakes.observations import history
from carpdesk.lakes.plans import wording
from carpdesk.lakes.plans.forecast_outlook import ForecastOutlook
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.outlook import find_outlook, forecast_outlook
from carpdesk.lakes.stock import Stock
from carpdesk.lakes.stock.fitted import automatic_fit
from carpdesk.models.plans import level
from carpdesk.models.plans import published as model
from carpdesk.models.plans.futures import chance_under, pursue
from carpdesk.models.plans.reviewed import follow_table
from carpdesk.progress import Progress
from carpdesk.project.dates import decimal_year, in_words
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, MASS, WHOLE, amount
from carpdesk.reports.report import Column, Table, named_rows

_HALF_A_MINUTE = 1e-6
_ROUNDING = 0.005


@dataclass(frozen=True)
class Remaining:
    sentence: str
    table: Table | None = None
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    odds: Table | None = None


def end_of_day(contract: Contract, as_of: str) -> float:
    """The very end of it, since a haul dated by its month or year can stand at noon."""
    one_day = 1 / (365 + calendar.isleap(int(as_of[:4])))
    return max(decimal_year(as_of) + one_day - _HALF_A_MINUTE, contract.quota.first_year)


def remaining_need(
    data: Snapshot, contract: Contract, as_of: str, owed_kg: dict[range, float], progress: Progress
) -> Remaining:
    """The same target, deadline and confidence, from the biomass at the end of the day ``as_of``.

    ``owed_kg`` is what the contractor has still to land in each period that has not ended. Where there are
    floors it is what is left of each year's goal, as far as the reviews have fixed them.
    """
    quota, settings = contract.quota, contract.quota.settings
    start = end_of_day(contract, as_of)
    seasons = (settings.spring_time, settings.fall_time), tuple(quota.season_shares.values())
    plan = model.schedule(start, quota.years[-1], *seasons)
    if not plan.shares.any():
        return Remaining("")
    data = data.select(quota.lake, quota.species)
    settings = replace(settings, first_year=quota.first_year)
    if quota.basis == "forecast":
        return _on_the_forecast(
            forecast_outlook(data, settings, progress, start=start), contract, owed_kg, as_of
        )
    surveyed = any(quota.first_year <= o.time <= start for o in history.observations(data).used_biomass)
    if surveyed:
        # A survey made during the contract replaces a starting biomass that was typed in.
        settings = replace(settings, b0=None, basis="estimate" if quota.basis == "given" else settings.basis)
    why = ""
    if settings.basis == "auto" and settings.b0 is None:
        # A contract that was not signed on the forecast is not moved on to it.
        fit, why = automatic_fit(data, settings, history.observations(data), progress)
        settings = replace(settings, basis="fit" if fit else "estimate")
    outlook = find_outlook(data, settings, progress, start=start)
    needed_kg_ha = model.at_confidence(
        model.needed(outlook.deciding, plan, settings.target), settings.confidence
    )
    area_ha = outlook.stock.area_ha or math.nan
    ends = outlook.drawn.project(_still_owed(plan, owed_kg), 1 / area_ha).at(plan.end)
    odds = wording.a_chance(model.chance(ends, settings.target))
    left = float(plan.shares.sum())
    sentence = (
        f"To reach the target, the remaining seasons need {wording.weight(needed_kg_ha * left, area_ha)} in"
        f" all. The contract still requires {amount(sum(owed_kg.values()), MASS, WHOLE)}"
        + (f", which gives {odds}." if quota.uncertain else ".")
    )
    rows = [
        (
            math.floor(time),
            "spring" if time % 1 < 0.5 else "fall",
            contract.yearly_kg * share,
            needed_kg_ha * area_ha * share,
        )
        for time, share in zip(plan.times, plan.shares, strict=True)
    ]
    rest = _remaining(sentence, outlook.stock, rows, as_of)
    return replace(rest, notes=(why, *rest.notes)) if why else rest


def _on_the_forecast(
    outlook: ForecastOutlook, contract: Contract, owed_kg: dict[range, float], as_of: str
) -> Remaining:
    """The need is a multiple of what is still asked for, so it is more just when the odds are too low."""
    quota, futures, aim = contract.quota, outlook.futures, outlook.aim
    years, area_ha = range(outlook.first_year, quota.years[-1] + 1), outlook.stock.area_ha or math.nan
    owed = {years[0]: 0.0}
    for period, kg in owed_kg.items():
        left = [year for year in period if year in years]
        owed |= dict.fromkeys(left, kg / max(1, len(left)) / area_ha)
    review, known = form_of(quota).review, [owed[year] for year in sorted(owed)]
    if review and len(known) < len(years):
        table = review.goals[years[len(known)] - quota.first_year - 1 :]
        pursued, doing = follow_table(futures, review, known, table), "Following the review table gives"
    else:
        still = "The goals still ask for" if form_of(quota).floored else "The contract still requires"
        pursued = pursue(futures, known)
        doing = f"{still} {amount(sum(owed_kg.values()), MASS, WHOLE)}, which gives"
    asked = np.array([np.median(year.goal) for year in pursued])
    shape = asked / asked.sum() if asked.any() else np.full(len(years), 1 / len(years))
    needs = level.needed(futures, len(years), aim.target, shape.tolist())
    needed_kg, chance = (
        model.at_confidence(needs, aim.confidence) * area_ha,
        chance_under(pursued, aim.target),
    )
    sentence = f"{doing} {wording.a_chance(chance)} of reaching the target."
    if not math.isfinite(needed_kg):
        sentence += f" No catch now gives {aim.confidence:.0%} in time."
    elif not needed_kg:
        sentence += f" With no more removal it is {wording.percent(float(np.mean(needs == 0)))}."
    elif chance < aim.confidence - _ROUNDING and needed_kg > asked.sum() * area_ha:
        sentence += (
            f" For {aim.confidence:.0%}, the remaining seasons need goals of {amount(needed_kg, MASS)} in"
            " all."
        )
    seasons = [
        (year, season, asked[at] * area_ha * share, shape[at] * needed_kg * share)
        for at, year in enumerate(years)
        for season, share in (("spring", futures.spring_share(at)), ("fall", 1 - futures.spring_share(at)))
        if share and shape[at]
    ]
    return _remaining(sentence, outlook.stock, seasons, as_of)


def _remaining(
    sentence: str, stock: Stock, seasons: list[tuple[int, str, float, float]], as_of: str
) -> Remaining:
    """Each season has its year, its name, and the weights contracted and needed."""
    columns = (
        Column("year", "Year", style="year"),
        Column("season", "Season"),
        Column("original_kg", "As contracted", MASS, style="count"),
        Column("needed_kg", "Needed now", MASS, style="count"),
        Column("change_kg", "Difference", MASS, style="count"),
    )
    rows = named_rows(columns, ((*season, season[3] - season[2]) for season in seasons))
    basis = f"From a projected {amount(stock.b0, DENSITY)} after {in_words(as_of)}. {stock.source}"
    table = Table("remaining", "Remaining seasons", columns, rows, basis)
    return Remaining(sentence, table, stock.warnings, stock.notes)


def _still_owed(plan: model.Schedule, owed_kg: dict[range, float]) -> model.Schedule:
    """Each period's kilograms shared among its remaining seasons, or taken at once if none is left."""
    weights, at_once = np.zeros_like(plan.shares), 0.0
    for years, kg in owed_kg.items():
        shares = plan.shares * np.isin(np.floor(plan.times), years)
        if shares.any():
            weights += kg * shares / shares.sum()
        else:
            at_once += kg
    return replace(plan, times=np.append(plan.start, plan.times), shares=np.append(at_once, weights))
