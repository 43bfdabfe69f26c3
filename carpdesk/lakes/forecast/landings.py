"""Each year's landings of one stock, forecast from the years before and the number of hauls then made."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from carpdesk.lakes.forecast.lake import Range
from carpdesk.lakes.records.haul_counts import counted_hauls, gear_key
from carpdesk.models.landings import landing_quantiles
from carpdesk.models.stock_model.course import SHOWN
from carpdesk.project.snapshot import Snapshot

YEARS_BEFORE, FEWEST_HAULS = 10, 5


@dataclass(frozen=True)
class LandedYear:
    """The lower end of ``forecast_kg`` is the floor that a contract would have had."""

    lake: str
    species: str
    gear: str
    year: int
    hauls: float
    observed_kg: float
    forecast_kg: Range


def landed_years(data: Snapshot) -> Iterator[LandedYear]:
    """Each gear apart. A year whose hauls were all empty is forecast, but has no level to learn from."""
    (lake, species), rows = data.one_stock(), data.rows("harvest")
    for gear in sorted(set(map(gear_key, rows["gear"]))):
        totals = counted_hauls(rows, gear).groupby("year")[["hauls", "weight_kg"]].sum()
        years, hauls, weights_kg = totals.reset_index().to_numpy(float).T
        for year, made, landed in np.column_stack([years, hauls, weights_kg]).tolist():
            before = (years >= year - YEARS_BEFORE) & (years < year) & (weights_kg > 0)
            if hauls[before].sum() >= FEWEST_HAULS:
                points = landing_quantiles((weights_kg / hauls)[before], hauls[before], made, SHOWN)
                yield LandedYear(lake, species, gear, int(year), made, landed, Range(*points))
