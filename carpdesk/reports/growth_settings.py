"""The settings r, K and p, with one label, unit and range. ``options`` are those of ``setting``, and win."""

from typing import Any

from carpdesk.project.units import DENSITY, PER_YEAR
from carpdesk.reports.settings import setting


def r_setting(more_help: str = "", **options: Any) -> float | None:
    help = f"How fast the biomass grows with no harvest. {more_help}".strip()
    return setting(None, "Growth rate, r", help, PER_YEAR, **{"minimum": 0, "maximum": 3, **options})


def k_setting(more_help: str = "", **options: Any) -> float | None:
    help = f"The biomass that the lake would settle at with no harvest. {more_help}".strip()
    return setting(None, "Carrying capacity, K", help, DENSITY, **{"above": 0, "maximum": 100_000, **options})


def p_setting(**options: Any) -> float | None:
    help = (
        "The shape of the Pella–Tomlinson curve. At 1 it is the Schaefer model; "
        "a larger p puts the peak of production nearer to K."
    )
    return setting(None, "Shape, p", help, **{"minimum": 0.01, "maximum": 20, **options})
