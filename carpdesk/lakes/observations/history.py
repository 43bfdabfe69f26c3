"""What the models know of one stock: its harvests, biomass estimates and index values, in time order."""

from carpdesk.lakes.observations._computed import computed_index
from carpdesk.lakes.observations.measured import (
    ENTERED,
    PREDICTED,
    Harvests,
    Observation,
    Observations,
    entered_index,
    harvests,
    marked_if_left_out,
    measured_biomass,
    observed,
    placement_notes,
)
from carpdesk.lakes.observations.rough import rough_biomass
from carpdesk.progress import Progress, silent
from carpdesk.project.snapshot import Snapshot

__all__ = [
    "ENTERED",
    "PREDICTED",
    "Harvests",
    "Observation",
    "Observations",
    "entered_index",
    "harvests",
    "measured_biomass",
    "observations",
    "placement_notes",
]


def observations(data: Snapshot, progress: Progress = silent) -> Observations:
    """The observations of the one stock in view: entered rows, and computed ones for years that have none.

    Computed ones follow the settings saved for the stock on the Estimation tab, but for the year.
    """
    data = data.select(*data.one_stock())
    progress(0.0, "Collecting the biomass estimates")
    measured = measured_biomass(data)
    biomass, warnings = list(measured.biomass), list(measured.warnings)
    if not biomass:
        biomass = marked_if_left_out(data, rough_biomass(data, warnings))
    progress(0.5, "Collecting the CPUE")
    index = entered_index(data, warnings)
    index += [observed("index", *c) for c in computed_index(data, {o.year for o in index}, warnings)]
    return Observations(tuple(biomass), tuple(marked_if_left_out(data, index)), tuple(warnings))
