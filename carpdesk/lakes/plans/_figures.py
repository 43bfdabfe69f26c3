"""The plots that plans share."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from carpdesk.lakes.plans._plan import Fan
from carpdesk.lakes.plans.quota import Quota
from carpdesk.lakes.target import target_rule
from carpdesk.project.units import DENSITY, MASS
from carpdesk.reports.figures import Axis, Band, Bars, Colour, Figure, Layer, Line, Points, Rule


def fan_layers(fan: Fan, label: str, colour: Any, *, middle_half: bool = True) -> list[Layer]:
    low, first, median, third, high = fan.quantiles
    if np.allclose(low, high):
        return [Line(fan.times, median, label, colour, dashed=not middle_half)]
    return [
        Band(fan.times, low, high, "9 in 10 futures" * middle_half, colour, 0.15),
        *([Band(fan.times, first, third, "Middle half", colour, 0.3)] if middle_half else []),
        Line(fan.times, median, label, colour, dashed=not middle_half),
    ]


def projection_figure(
    with_harvest: Fan, without: Fan, target_kg_ha: float, label: str, *, point: bool
) -> Figure:
    """With ``point`` the lines are the best estimate's, not the medians."""
    if point:
        with_harvest, without = (
            Fan(f.times, [*f.quantiles[:2], f.point, *f.quantiles[3:]], f.point)
            for f in (with_harvest, without)
        )
    layers = [
        *fan_layers(without, "No removal", "muted", middle_half=False),
        *fan_layers(with_harvest, label, "main"),
    ]
    # An unfished stock soon dwarfs everything else, so it may run off the top.
    ceiling = max(
        min(max(without.quantiles[2]), 3 * without.point[0]), *with_harvest.quantiles[4], target_kg_ha
    )
    return Figure(
        "projection",
        "Projected biomass, with and without removal",
        Axis("Year (ticks mark 1 January)", whole=True),
        Axis("Biomass", DENSITY, limits=(0, 1.08 * ceiling)),
        [*layers, target_rule(target_kg_ha)],
    )


def chance_figure(quota: Quota, label: str, *, capped: bool = False) -> Figure:
    scale, quantity = (1.0, DENSITY) if quota.area_ha is None else (quota.area_ha, MASS)
    needs = np.array(quota.needs_kg_ha or [0.0]) * scale
    chances = np.arange(len(needs)) / 100
    best = quota.best_harvest if quota.area_ha is not None else None
    chosen = quota.minimum_kg_ha * scale
    # Where a season's catch is capped, the last few points of chance take weights without end.
    far = needs[int(0.9 * len(needs))] if capped else needs[-3]
    right = 1.1 * max(far, chosen, best["kg"] if best else 0) or 1.0
    layers: list[Layer] = [
        Line([0, *needs, max(right, needs[-1])], [0, *chances, chances[-1]], "Chance of reaching the target"),
        Points([chosen], [quota.chance], label, size=11),
    ]
    if best:
        layers.append(Rule(best["kg"], f"Best past harvest ({best['year']})", "harvest", vertical=True))
    return Figure(
        "chance",
        f"Chance of reaching the target by the end of {quota.years[-1]}",
        Axis("Yearly weight", quantity, limits=(0, right)),
        Axis("Chance", percent=True, limits=(0, 1.03)),
        layers,
    )


def weights_figure(quota: Quota, title: str, weights: Mapping[str, Sequence[float]]) -> Figure:
    """Three bars a year, in kg/ha by their labels."""
    scale, x = quota.area_ha or 1.0, np.arange(len(quota.years))
    colours: tuple[Colour, ...] = ("main", "muted", "harvest")
    layers = [
        Bars(x + 0.27 * (at - 1), np.multiply(kg_ha, scale), label, colours[at], 0.26)
        for at, (label, kg_ha) in enumerate(weights.items())
    ]
    years = Axis("Year", categories=[str(year) for year in quota.years])
    return Figure(
        "weights", title, years, Axis("Weight", MASS if quota.area_ha else DENSITY, zero=True), layers
    )
