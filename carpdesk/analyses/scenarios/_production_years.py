"""Each year's harvest, mean biomass and heaviest fish: from the lake's records, or typed in."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from carpdesk.analyses.setting_values import saved_settings
from carpdesk.errors import MissingData, UserError
from carpdesk.findings import Finding
from carpdesk.lakes.fit.lake_fit import fit_lake
from carpdesk.lakes.fit.options import Settings as FitSettings
from carpdesk.lakes.observations import history
from carpdesk.lakes.stock import Stock, StockSettings
from carpdesk.progress import Progress
from carpdesk.project.dates import FIRST_YEAR, LAST_YEAR
from carpdesk.project.hints import to_set
from carpdesk.project.names import COMMON_CARP, is_common_carp
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, MASS, amount
from carpdesk.reports.settings import BaseSettings, setting

_DAYS = (np.arange(365) + 0.5) / 365


@dataclass(frozen=True)
class Year:
    year: int
    harvest_kg_ha: float
    mean_kg_ha: float
    max_weight_kg: float
    source: str


_PUBLISHED = tuple(
    Year(*values, "Published")
    for values in (
        (2007, 56.06, 152.3, 10.0),
        (2008, 58.05, 138.7, 12.8),
        (2009, 19.54, 138.9, 12.8),
        (2010, 8.82, 169.3, 16.0),
    )
)
"""Clear Lake, Iowa: Table 4 of Colvin et al. (2012)."""
_PUBLISHED_MAX_WEIGHT_KG = sum(year.max_weight_kg for year in _PUBLISHED) / len(_PUBLISHED)


@dataclass(frozen=True)
class TypedYear(BaseSettings):
    year: int | None = setting(
        None, "Year", "The calendar year.", minimum=FIRST_YEAR, maximum=LAST_YEAR, empty=""
    )
    harvest: float | None = setting(
        None,
        "Harvest",
        "All that was taken that year.",
        DENSITY,
        minimum=0,
        maximum=100_000,
        empty="from data",
    )
    biomass: float | None = setting(
        None,
        "Mean biomass",
        "Averaged over that year.",
        DENSITY,
        minimum=0.01,
        maximum=100_000,
        empty="from data",
    )
    max_weight: float | None = setting(
        None,
        "Heaviest fish",
        "The heaviest caught that year.",
        MASS,
        minimum=0.001,
        maximum=200,
        empty="from data",
    )

    def check(self) -> None:
        if self.year is None:
            raise UserError("Give the year that these values belong to.")


@dataclass(frozen=True)
class Settings(StockSettings):
    """The settings of ``ecotrophic``."""

    max_weight: float | None = setting(
        None,
        "Heaviest fish",
        "Used for every year that has no weight of its own typed below. Left empty, it is the heaviest fish "
        "weighed in that year, or else in any year.",
        MASS,
        minimum=0.001,
        maximum=200,
        empty="from data",
    )
    typed_years: tuple[TypedYear, ...] = setting(
        (), "Your own yearly values", "Add a year, or replace some of a year's values from the data."
    )

    def check(self) -> None:
        super().check()
        years = [typed.year for typed in self.typed_years]
        if twice := [year for year in years if years.count(year) > 1]:
            raise UserError(
                f"Your own yearly values (typed_years) give {twice[0]} twice. Remove one.",
                settings=["typed_years"],
            )


def find_years(
    data: Snapshot, settings: Settings, stock: Stock, progress: Progress
) -> tuple[list[Year], list[Finding]]:
    """The years that have a mean biomass, and warnings about them."""
    carp = is_common_carp(stock.species or COMMON_CARP)
    if not data.lake_names() and not settings.typed_years and carp:
        years = [replace(y, max_weight_kg=settings.max_weight or y.max_weight_kg) for y in _PUBLISHED]
        return years, [
            Finding("published-values", "The yearly values are those published for Clear Lake, Iowa.")
        ]
    typed = {year.year: year for year in settings.typed_years if year.year}
    records = data.select(stock.lake, stock.species) if (stock.lake, stock.species) in data.stocks() else None
    biomass = _mean_biomass(records, stock, progress) if records else {}
    biomass |= {year: (own.biomass, "Typed") for year, own in typed.items() if own.biomass}
    if lacking := sorted(set(typed) - set(biomass)):
        raise UserError(
            f'There is no biomass for {lacking[0]}. Type one in under "Your own yearly values".',
            settings=["typed_years"],
        )
    if not biomass:
        raise MissingData(
            "No year has a biomass estimate. Enter one under Data › Biomass, or under "
            '"Your own yearly values".',
            "biomass",
            settings=["typed_years"],
        )
    weighed, years, warnings = _heaviest(records) if records else {}, [], []
    for year, (mean, source) in sorted(biomass.items()):
        own = typed.get(year, TypedYear(year))
        weight = (
            own.max_weight or settings.max_weight or weighed.get(year) or max(weighed.values(), default=0)
        )
        if not weight:
            weight = _PUBLISHED_MAX_WEIGHT_KG
            warnings.append(_no_weight(stock, carp))
        harvest = _harvest_kg_ha(records, year, warnings) if own.harvest is None else own.harvest
        years.append(Year(year, harvest, mean, weight, source))
    return years, warnings


def _no_weight(stock: Stock, carp: bool) -> Finding:
    cure = f'Type your own under "Heaviest fish"{to_set("max_weight")}.'
    if not carp:
        raise UserError(
            f"Production needs the weight of the heaviest {stock.species}. {cure}", settings=["max_weight"]
        )
    return Finding(
        "no-weights",
        "No fish weights are recorded, so the heaviest is taken as "
        f"{amount(_PUBLISHED_MAX_WEIGHT_KG, MASS)}, the published mean for Clear Lake, Iowa.",
        advice=cure,
    )


def _mean_biomass(data: Snapshot, stock: Stock, progress: Progress) -> dict[int, tuple[float, str]]:
    if stock.forecast is not None:
        course, surveyed = stock.forecast.course, [observation.year for observation in stock.observations]
        return {
            year: (float(np.interp(year + _DAYS, course.times, course.quantiles[:, 1]).mean()), "Forecast")
            for year in range(min(surveyed), max(surveyed) + 1)
        }
    if stock.basis == "fit":
        chosen = replace(saved_settings(data, "fit", FitSettings), model=stock.growth.model)
        fit = fit_lake(data, chosen, progress)
        years = range(int(fit.record.stock.start), math.floor(fit.last_observation_time) + 1)
        daily = fit.fit.biomass(np.add.outer(years, _DAYS).ravel(), fit.fit.theta).reshape(len(years), -1)
        return {year: (float(days.mean()), "Model fit") for year, days in zip(years, daily, strict=True)}
    estimates = defaultdict(list)
    for observation in history.observations(data, progress).used_biomass:
        estimates[observation.year].append(observation.value)
    return {year: (float(np.mean(values)), "Estimate") for year, values in estimates.items()}


def _heaviest(data: Snapshot) -> dict[int, float]:
    fish = data.rows("fish")
    fish = fish[(fish["weight_kg"] > 0) & (fish["date"] != "")]
    heaviest = fish["weight_kg"].groupby(fish["date"].str[:4]).max()
    return {int(str(year)): float(weight) for year, weight in heaviest.items()}


def _harvest_kg_ha(data: Snapshot | None, year: int, warnings: list[Finding]) -> float:
    if data is None:
        raise UserError(
            f'There is no harvest for {year}. Type one in under "Your own yearly values".',
            settings=["typed_years"],
        )
    harvests = history.harvests(data)
    warnings.extend(harvests.warnings)
    weight_kg = float(harvests.weights_kg[np.floor(harvests.times) == year].sum())
    return weight_kg and weight_kg / data.require_area_ha(data.lake or "")
