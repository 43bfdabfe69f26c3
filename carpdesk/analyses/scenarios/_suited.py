"""Values for the levels and ranges that are left empty: the paper's, or ones that suit a lake's ceiling."""

import math
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from carpdesk.analyses.scenarios._options import PUBLISHED, StrategySettings
from carpdesk.lakes.stock import Stock
from carpdesk.reports.settings import BaseSettings, specs
from carpdesk.reports.stand_ins import is_stand_in

S = TypeVar("S", bound=BaseSettings)

_PUBLISHED_GRID = {"wait_years": 2, "b_nuisance_max": 540.0}
"""How the grids of Colvin et al. (2012) differ from their worked plans and their stated ranges."""
_STEPS = 30
_FAST_GROWTH = 0.9
"""The map reaches the harvest that would stop the stock growing at this quantile of r."""


def suited(settings: S, stock: Stock, target_kg_ha: float) -> S:
    """``settings`` with each of its empty levels and ranges filled in."""
    if not isinstance(settings, StrategySettings):
        return settings
    known = [name for name in PUBLISHED if name in specs(type(settings))]
    typed = {name: getattr(settings, name) for name in known if not is_stand_in(getattr(settings, name))}
    if getattr(settings, "preset", "") == "published":
        values = PUBLISHED | _PUBLISHED_GRID
    elif stock.forecast is None:
        values = PUBLISHED
    else:
        values = _levels(settings, stock, target_kg_ha, typed) | _shares(settings, stock, typed)
    filled: dict[str, Any] = {name: values[name] for name in known} | typed
    return replace(settings, **filled)


def _levels(
    settings: StrategySettings, stock: Stock, target_kg_ha: float, typed: dict[str, float]
) -> dict[str, Any]:
    """A nuisance level above the ceiling would never be reached, and a lake at its ceiling need not wait."""
    ceiling = float(stock.growth.k)
    left = typed.get("reduce_to", min(target_kg_ha, _two_digits(ceiling / 2)))
    floor = left if settings.rule == "reduce-to" else min(target_kg_ha, ceiling) / 2
    low = typed.get("b_nuisance_min", floor)
    high = typed.get("b_nuisance_max", max(ceiling, stock.b0, 1.5 * low))
    step = typed.get("b_nuisance_step", max(_round_up(abs(high - low) / _STEPS), 0.01))
    return {
        "wait_years": 0,
        "reduce_to": left,
        "b_nuisance": max(_two_digits((left + ceiling) / 2), 1.25 * left),
        "b_nuisance_min": min(round((math.floor(floor / step + 1e-9) + 1) * step, 10), high),
        "b_nuisance_max": round(math.ceil(high / step) * step, 10),
        "b_nuisance_step": step,
    }


def _shares(settings: StrategySettings, stock: Stock, typed: dict[str, float]) -> dict[str, Any]:
    assert stock.forecast is not None
    r = stock.forecast.states(stock.start, 1000, np.random.default_rng(0)).r
    needed = -math.expm1(-float(np.quantile(r, _FAST_GROWTH)))
    values: dict[str, float] = {}
    for name, wanted in (("f_spring", needed), ("f_fall", 0.0), ("f_supplemental", needed)):
        low = getattr(settings, f"{name}_min", 0.0)
        high = typed.get(f"{name}_max", next((top for top in (0.3, 0.6) if top >= max(wanted, low)), 1.0))
        values |= {f"{name}_max": high, f"{name}_step": max(_round_up((high - low) / _STEPS), 0.001)}
    return values


def _round_up(value: float) -> float:
    """The least of 1, 2 or 5 times a power of ten that is at least ``value``; 0 for none."""
    if value <= 0:
        return 0.0
    power = math.floor(math.log10(value))
    return next(step for times in (1, 2, 5, 10) if (step := float(f"{times}e{power}")) >= value * (1 - 1e-9))


def _two_digits(value: float) -> float:
    return float(f"{value:.2g}")
