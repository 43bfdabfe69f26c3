"""The table in which a user sees each observation with its source, and ticks it in or out."""

from collections.abc import Iterable, Mapping
from typing import Any

from carpdesk.lakes.fit.record import Record, all_observations
from carpdesk.lakes.observations.history import Observation
from carpdesk.lakes.observations.measured import index_with_zeros
from carpdesk.models.fitting.diagnostics import standardised_residuals
from carpdesk.models.fitting.estimate import Fit
from carpdesk.progress import Progress
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, PLAIN
from carpdesk.reports.report import Column, Table

_COLUMNS = (
    Column("ticked", "Use", help="Untick an observation to leave it out of every model and quota."),
    Column("series", "Series"),
    Column("date", "Date"),
    Column("value", "Observed", units_from="unit"),
    Column("sd", "SD", units_from="unit"),
    Column("fitted", "Fitted", units_from="unit"),
    Column("residual", "Residual", digits=2, help="Observed less fitted, in standard deviations."),
    Column("source", "Source"),
    Column("reason", "Why not used"),
    *(Column(name, name.title(), hidden=True) for name in ("used", "kind", "lake", "species", "key", "unit")),
)


def observation_table(
    stock: tuple[str, str], observations: Iterable[Observation], more: Mapping[str, Mapping[str, Any]]
) -> Table:
    rows = (
        {
            **vars(o),
            "ticked": o.used,
            "lake": stock[0],
            "species": stock[1],
            "key": o.key,
            "unit": DENSITY if o.kind == "biomass" else PLAIN,
            **more.get(o.key, {}),
        }
        for o in observations
    )
    return Table("observations", "Observations", _COLUMNS, rows)


def unfitted_table(data: Snapshot, progress: Progress) -> Table:
    found = all_observations(data, progress)
    return observation_table(data.one_stock(), (*found.biomass, *index_with_zeros(data)), {})


def fitted_table(record: Record, fit: Fit) -> Table:
    more: dict[str, dict[str, Any]] = {
        o.key: {"used": not why, "reason": why} for o, why in record.observations
    }
    for series, residuals in standardised_residuals(fit).items():
        values = fit.biomass(series.times) * fit.catchability(series)
        for o, value, residual in zip(record.members(series), values, residuals, strict=True):
            more[o.key] |= {"fitted": value, "residual": residual}
    return observation_table((record.lake, record.species), (o for o, _ in record.observations), more)
