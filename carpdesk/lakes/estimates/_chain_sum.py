"""A chain's estimate as the sum of its lakes' own."""

import math
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from carpdesk.findings import Finding
from carpdesk.lakes.estimates._stock_estimate import FEW_RECAPTURES, StockEstimate
from carpdesk.lakes.records.batch import Caution
from carpdesk.models.intervals import Estimate
from carpdesk.project.units import number


def summed(result: StockEstimate, parts: Sequence[tuple[StockEstimate, pd.DataFrame]]) -> StockEstimate:
    """``result`` is pooled, and ``parts`` are each lake's own estimate and hauls.

    They are added in its place if each is sound, or if they show pooling to be wrong.
    """
    if not (result.total_kg and result.area_ha and parts):
        return result
    hauled = [
        (
            _hauled_between(hauls, part.date, result.date),
            part.weight.kg if part.weight else math.nan,
        )
        for part, hauls in parts
    ]
    size = _added([part.size for part, _ in parts], sum(kg / each for kg, each in hauled))
    total_kg = _added([p.total_kg for p, _ in parts if p.total_kg], sum(kg for kg, _ in hauled))
    pooled = result.total_kg
    agree = (
        pooled.lower <= total_kg.value <= pooled.upper and total_kg.lower <= pooled.value <= total_kg.upper
    )
    each_sound = all(part.study.occasions.recaptures >= FEW_RECAPTURES for part, _ in parts)
    if (agree and not each_sound) or min(size.value, total_kg.value) <= 0:
        return result
    text = Finding(
        "chain-added",
        "The lakes' own estimates are added, since their shares of marked fish may differ.",
        f"Pooling their counts, as the other tables do, would give {number(result.size.value)} fish.",
    )
    cautions = [Caution("The lakes are added, not pooled", text, serious=False), *result.cautions]
    cautions += [c for part, _ in parts for c in part.cautions if c.kind not in {it.kind for it in cautions}]
    density = total_kg.times(1 / result.area_ha)
    weight = result.weight and replace(result.weight, kg=total_kg.value / size.value)
    return replace(
        result, size=size, weight=weight, total_kg=total_kg, density_kg_ha=density, cautions=cautions
    )


def _hauled_between(hauls: pd.DataFrame, then: str, now: str) -> float:
    """The weight by which a stock is lighter ``now``. It is negative if that is the earlier day."""
    first, last = sorted((then, now))
    kg = float(hauls.loc[(hauls["date"] > first) & (hauls["date"] <= last), "weight_kg"].sum())
    return kg if now > then else -kg


def _added(parts: Sequence[Estimate], less: float) -> Estimate:
    """A sum of independent estimates. The distances to their limits add as errors do."""
    value = sum(part.value for part in parts) - less
    return Estimate(
        value,
        math.hypot(*(part.se for part in parts)),
        max(0.0, value - math.hypot(*(part.value - part.lower for part in parts))),
        value + math.hypot(*(part.upper - part.value for part in parts)),
    )
