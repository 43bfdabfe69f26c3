"""The figures of one mix of controls."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from carpdesk.models.cohort.trajectory import Trajectory, Year
from carpdesk.models.dynamics import Floats
from carpdesk.project.units import DENSITY, FISH_DENSITY, amount
from carpdesk.reports.figures import BIOMASS_AXIS, YEAR_AXIS, Axis, Band, Bars, Figure, Layer, Line, Rule

_YEARS_OF_LEAD_IN = 5


@dataclass(frozen=True, eq=False)
class Extras:
    """What is drawn beside the cohort model's biomass. The arrays hold a median for each year from 0."""

    first_year: int | None
    rules: Sequence[Rule]
    without_barrier: Floats | None
    stock_model: Floats | None

    @property
    def time(self) -> Axis:
        return YEAR_AXIS if self.first_year else Axis("Years since control began", whole=True)

    def x(self, years: Sequence[Year]) -> list[int]:
        return [(self.first_year or 0) + year.year for year in years]


def figures(
    result: Trajectory, threshold_kg_ha: float, random: bool, controlled: bool, extras: Extras
) -> list[Figure]:
    def over_time(name: str, title: str, layers: Sequence[Layer]) -> Figure:
        return Figure(name, title, extras.time, BIOMASS_AXIS, layers)

    recent = [year for year in result.years if year.year >= -_YEARS_OF_LEAD_IN]
    period = _control_period(*extras.x([result.at(0), result.final])) if controlled else []
    rules, before, after = [*period, *extras.rules], result.before, result.after
    found = [
        over_time("biomass", "Biomass through time", [*_biomass(recent, random, controlled, extras), *rules]),
        over_time("maturity", "Mature and immature biomass", [*_maturity(recent, extras), *period]),
        _ages(
            "ages", "Fish at each age", Axis("Fish", FISH_DENSITY, zero=True), before.fish_ha, after.fish_ha
        ),
        _ages("age_biomass", "Biomass at each age", BIOMASS_AXIS, before.kg_ha, after.kg_ha),
    ]
    if result.removed.any():
        found.append(_removals(result))
    if random:
        found.append(_chance(recent, threshold_kg_ha, period, extras))
    if len(recent) < len(result.years):
        layers = [*_biomass(result.years, random, controlled, extras), *rules]
        found.append(over_time("history", "Biomass since the first fish", layers))
    return found


def _control_period(start: int, end: int) -> list[Rule]:
    return [
        Rule(start, "", "muted", vertical=True),
        Rule(end, "Control starts, stops", "muted", vertical=True),
    ]


def _biomass(years: Sequence[Year], random: bool, controlled: bool, extras: Extras) -> list[Layer]:
    x = extras.x(years)
    p05, p25, median, p75, p95 = np.transpose([year.biomass for year in years])
    layers: list[Layer] = []
    if random:
        layers += [Band(x, p05, p95, "5–95%", opacity=0.15), Band(x, p25, p75, "25–75%", opacity=0.3)]
    if controlled:
        layers.append(Line(x, [year.left_alone for year in years], "No control", "observed", dashed=True))
    beside = (extras.without_barrier, "No barrier", 3), (extras.stock_model, "Stock model", 1)
    for values, label, colour in beside:
        if values is not None:
            layers.append(Line(x[-len(values) :], values, label, colour, width=1.5))
    return [*layers, Line(x, median, "Median" if random else "Biomass")]


def _maturity(years: Sequence[Year], extras: Extras) -> list[Layer]:
    x = extras.x(years)
    return [
        Line(x, [year.mature for year in years], "Mature", 0),
        Line(x, [year.immature for year in years], "Immature", 1),
    ]


def _ages(name: str, title: str, axis: Axis, before: Floats, after: Floats) -> Figure:
    ages = np.arange(1, len(before) + 1)
    bars = [
        Bars(ages - 0.2, before, "Before control", "muted", width=0.4),
        Bars(ages + 0.2, after, "When control ends", width=0.4),
    ]
    return Figure(name, title, Axis("Age", whole=True), axis, bars)


def _removals(result: Trajectory) -> Figure:
    x = np.arange(1, len(result.removals) + 1)
    harvested = [removal.commercial for removal in result.removals]
    bars = [
        Bars(x, harvested, "Commercial harvest", 0),
        Bars(x, [removal.trapping for removal in result.removals], "Juvenile trapping", 1, base=harvested),
    ]
    axes = Axis("Year of control", whole=True), Axis("Removed", DENSITY, zero=True)
    return Figure("removals", "Weight removed each year", *axes, bars)


def _chance(years: Sequence[Year], threshold_kg_ha: float, period: Sequence[Rule], extras: Extras) -> Figure:
    x = extras.x(years)
    lines = [Line(x, [year.chance_left_alone for year in years], "No control", "observed", dashed=True)]
    if period:
        lines.append(Line(x, [year.chance for year in years], "With control"))
    title = f"Chance of being under {amount(threshold_kg_ha, DENSITY)}"
    return Figure(
        "chance", title, extras.time, Axis("Chance", percent=True, limits=(0, 1)), [*lines, *period]
    )
