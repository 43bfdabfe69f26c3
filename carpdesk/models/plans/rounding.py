"""Weights to sign, in the digits that mean something."""

import math
from dataclasses import dataclass

_COARSEST_GOAL_STEP, _COARSEST_FLOOR_STEP = 0.025, 0.05
_SLACK = 1e-9


def _step(value: float, coarsest: float) -> float:
    """The largest of 1, 5, 10, 50… that is no more than that share of the value, and at least 1."""
    power = 10.0 ** math.floor(math.log10(max(1.0, coarsest * value)))
    return 5 * power if 5 * power <= coarsest * value else power


@dataclass(frozen=True)
class Rounding:
    """``unit`` is the kg/ha of one pound or kilogram taken from the lake; None leaves weights as they are.

    A goal goes up, so that it keeps its odds, and a floor goes down, so that it can still be landed.
    """

    unit: float | None = None

    def goal(self, kg_ha: float) -> float:
        if self.unit is None:
            return kg_ha
        step = _step(kg_ha / self.unit, _COARSEST_GOAL_STEP) * self.unit
        return math.ceil(kg_ha / step - _SLACK) * step

    def likely(self, kg_ha: float) -> float:
        """To two digits."""
        return kg_ha if self.unit is None else round(float(f"{kg_ha / self.unit:.2g}")) * self.unit

    def floor(self, kg_ha: float) -> float:
        if self.unit is None:
            return kg_ha
        step = _step(kg_ha / self.unit, _COARSEST_FLOOR_STEP) * self.unit
        return math.floor(kg_ha / step + _SLACK) * step


EXACT = Rounding()
