"""One stock through the years under the same yearly catch, taken in pulses and continuously."""

import numpy as np

from carpdesk.models import dynamics
from carpdesk.models.reference_points import Pulses
from carpdesk.project.units import DENSITY, amount
from carpdesk.reports.figures import BIOMASS_AXIS, Axis, Figure, Line
from carpdesk.reports.report import Column, Table, named_rows

_COLUMNS = (
    Column("year", "Years of harvest", style="count"),
    Column("pulsed_kg_ha", "Pulsed", DENSITY),
    Column("continuous_kg_ha", "Continuous", DENSITY),
)


def two_timings(
    growth: dynamics.Growth, pulses: Pulses, catch_kg_ha: float, years: int
) -> tuple[Table, Figure]:
    """Both start at K (Figure 1 of Colvin, Pierce and Stewart 2012). A stock that runs out stays at 0."""
    times, shares = np.transpose([(year + time, share) for year in range(years) for time, share in pulses])
    catches = shares * catch_kg_ha
    pulsed = dynamics.project(growth, growth.k, 0.0, times, catches)

    def continuous(at: dynamics.Floats) -> dynamics.Floats:
        plan = dynamics.schedule("continuous", 0.0, times, catches, at)
        return np.nan_to_num(dynamics.follow(growth, growth.k, plan))

    quarters, whole = np.arange(4 * years + 1) / 4, np.arange(years + 1.0)
    with np.errstate(divide="ignore"):
        on_new_year = [float(pulsed.at(year, before_pulse=True)) for year in whole]
        lines = [
            Line(*pulsed.sawtooth(years), "Pulsed"),
            Line(quarters, continuous(quarters), "Continuous", "harvest", dashed=True),
        ]
    title = f"One stock, with {amount(catch_kg_ha, DENSITY)} taken each year"
    rows = named_rows(_COLUMNS, zip(range(years + 1), on_new_year, continuous(whole), strict=True))
    return (
        Table(
            "two_timings", "One stock", _COLUMNS, rows, "Biomass at the end of each year, starting from K."
        ),
        Figure("two_timings", title, Axis("Years of harvest", whole=True), BIOMASS_AXIS, lines),
    )
