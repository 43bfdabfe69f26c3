"""The grid of strategies that both maps cover."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from carpdesk.analyses.scenarios._options import (
    PUBLISHED,
    PlanSettings,
    has_big_removals,
    is_commercial,
    when_empty,
)
from carpdesk.errors import UserError
from carpdesk.findings import Finding
from carpdesk.models.dynamics import Floats
from carpdesk.project.units import DENSITY, amount
from carpdesk.reports.figures import Axis, Figure, HeatMap
from carpdesk.reports.report import Column, Table, named_rows
from carpdesk.reports.settings import BaseSettings, Spec, setting, specs
from carpdesk.reports.stand_ins import is_stand_in, stand_in

MOST_CELLS = 25_000
RANGE = "Range of the map"
_ENDS = {"min": "from", "max": "to", "step": "step"}
_HELP = {"min": "The map's lowest value.", "max": "The map's highest value.", "step": "From cell to cell."}


def _share(label: str, end: str) -> float:
    published = f"{PUBLISHED.get(f'f_spring_{end}', 0):.0%}"
    return setting(
        0.0 if end == "min" else stand_in(PUBLISHED[f"f_spring_{end}"]),
        f"{label} {_ENDS[end]}",
        _HELP[end] + f" {when_empty('suited to r', published)}" * (end != "min"),
        minimum=1e-6 if end == "step" else 0,
        maximum=1,
        percent=True,
        group=RANGE,
        when=has_big_removals if label == "Supplemental" else is_commercial,
    )


def _nuisance(end: str) -> float:
    default: float = stand_in(PUBLISHED[f"b_nuisance_{end}"])
    published = amount(default, DENSITY)
    return setting(
        default,
        f"Nuisance level {_ENDS[end]}",
        f"{_HELP[end]} {when_empty('suited to K', published)}",
        DENSITY,
        minimum=0.01,
        maximum=100_000,
        group=RANGE,
        when=has_big_removals,
    )


@dataclass(frozen=True, kw_only=True)
class _Preset(BaseSettings):
    preset: Literal["lake", "published"] = setting(
        "lake",
        "Preset",
        "The published grids are Clear Lake's, with a wait of two years and nuisance levels up to "
        f"{amount(540, DENSITY)}. Anything that you type overrules the preset.",
        choices={"lake": "This lake", "published": "The published grids"},
        group=RANGE,
    )


@dataclass(frozen=True)
class MapSettings(_Preset, PlanSettings):
    f_spring_min: float = _share("Spring", "min")
    f_spring_max: float = _share("Spring", "max")
    f_spring_step: float = _share("Spring", "step")
    f_fall_min: float = _share("Fall", "min")
    f_fall_max: float = _share("Fall", "max")
    f_fall_step: float = _share("Fall", "step")
    b_nuisance_min: float = _nuisance("min")
    b_nuisance_max: float = _nuisance("max")
    b_nuisance_step: float = _nuisance("step")
    f_supplemental_min: float = _share("Supplemental", "min")
    f_supplemental_max: float = _share("Supplemental", "max")
    f_supplemental_step: float = _share("Supplemental", "step")

    @property
    def axes(self) -> tuple[str, str]:
        """The settings that vary across the map, and up it."""
        return ("f_spring", "f_fall") if self.rule == "commercial" else ("b_nuisance", "f_supplemental")

    @property
    def cell_count(self) -> int:
        return math.prod(map(self._count, self.axes))

    @property
    def _has_ranges(self) -> bool:
        """Ranges with empty parts are checked once a lake has filled them in."""
        return not any(is_stand_in(value) for name in self.axes for value in self._range(name))

    def _range(self, name: str) -> tuple[float, ...]:
        return tuple(getattr(self, f"{name}_{end}") for end in _ENDS)

    def _count(self, name: str) -> int:
        low, high, step = self._range(name)
        return math.floor((high - low) / step + 1e-9) + 1

    def values(self, name: str) -> Floats:
        low, _, step = self._range(name)
        return np.round(low + step * np.arange(self._count(name), dtype=float), 10)

    def check(self) -> None:
        super().check()
        if not self._has_ranges:
            return
        for name in self.axes:
            (low, high, _), spec = self._range(name), specs(type(self))[f"{name}_max"]
            if high < low:
                raise UserError(
                    f"The map's range is empty. {spec.label} ({spec.name}) must be "
                    f"{replace(spec, minimum=low).allowed()}, not {spec.written(high)}.",
                    settings=[spec.name],
                )
        if self.cell_count > MOST_CELLS:
            raise UserError(
                f"The map may have 1 to {MOST_CELLS:,} cells, not {self.cell_count:,}. Use larger steps "
                f"({', '.join(f'{name}_step' for name in self.axes)}) or a narrower range."
            )
        self._check_above_what_is_left("b_nuisance_min")


class Map:
    """Arrays over the map are indexed [x, y]."""

    def __init__(self, settings: MapSettings) -> None:
        self._settings = settings
        self.x, self.y = map(settings.values, settings.axes)
        self._specs = [specs(type(settings))[name] for name in settings.axes]

    def strategy_at(self, cell: tuple[int, int]) -> MapSettings:
        values: dict[str, Any] = {
            name: float(axis[at])
            for name, axis, at in zip(self._settings.axes, (self.x, self.y), cell, strict=True)
        }
        return replace(self._settings, **values)

    def least_fishing(self, good: NDArray[np.bool_], badness: Floats) -> MapSettings | None:
        """The ``good`` cell with the least yearly F, if there is one.

        Ties go to the least ``badness``; or to the highest nuisance level, which needs fewest big removals.
        """
        i, j = np.nonzero(good)
        if not len(i):
            return None
        commercial = self._settings.rule == "commercial"
        keys = (badness[i, j], np.round(self.x[i] + self.y[j], 9)) if commercial else (-i, j)
        best = np.lexsort(keys)[0]
        return self.strategy_at((i[best], j[best]))

    def fragile(self, good: NDArray[np.bool_]) -> tuple[Finding, ...]:
        """A warning if the least fishing that is ``good`` is a lucky cell, with failures above it."""
        rows = np.flatnonzero(good.any(axis=0))
        if not len(rows):
            return ()
        column = good[np.flatnonzero(good[:, rows[0]])[-1], rows[0] :]
        if column.all():
            return ()
        return (
            Finding(
                "lucky-cell",
                "Slightly heavier supplemental harvest than that can fail, because it puts off a big "
                "removal.",
                advice="Choose a cell well inside the line.",
            ),
        )

    def figure(
        self, title: str, values: Floats, scale: Axis, good: NDArray[np.bool_], side: str, goal: str
    ) -> Figure:
        """``side`` is "darker" where low values reach the ``goal`` ("meets the target"), else "lighter"."""
        which = "Every cell" if good.all() else "The yellower side" if good.any() else "No cell"
        x, y = (Axis(spec.label, spec.quantity, percent=spec.percent) for spec in self._specs)
        at_x, at_y = (getattr(self._settings, name) for name in self._settings.axes)
        on_map = (
            self.x[0] - 1e-9 <= at_x <= self.x[-1] + 1e-9 and self.y[0] - 1e-9 <= at_y <= self.y[-1] + 1e-9
        )
        layer = HeatMap(
            self.x,
            self.y,
            values,
            scale,
            good,
            f"{which} {goal}",
            (at_x, at_y) if on_map else None,
            success="low" if side == "darker" else "high",
        )
        return Figure("map", title, x, y, [layer])

    def tables(self, values: Mapping[Column, NDArray[Any]], good: NDArray[np.bool_]) -> tuple[Table, Table]:
        """The least y that is ``good`` for each x, and every cell."""
        columns = (*map(_axis_column, "xy", self._specs, (self.x, self.y)), *values)
        arrays = np.broadcast_arrays(self.x[:, None], self.y, *values.values())
        rows = named_rows(columns, zip(*(a.ravel().tolist() for a in arrays), strict=True))
        edge = [rows[i * len(self.y) + good[i].argmax()] for i in np.flatnonzero(good.any(axis=1))]
        return Table("boundary", "Least that succeeds", columns, edge), Table(
            "cells", "All cells", columns, rows
        )


def _axis_column(name: str, spec: Spec, values: Floats) -> Column:
    # Percentages are shown whole, which would make 24.5% and 24% look alike.
    if spec.percent and np.allclose(values, values.round(2), rtol=0):
        return Column(name, spec.label, style="percent")
    return Column(name, spec.label, spec.quantity, digits=4)
