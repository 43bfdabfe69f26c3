"""From a project's rows to the record that a model is fitted to, with the reason for each row left out."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from carpdesk.errors import MissingData, UserError
from carpdesk.findings import About, Finding
from carpdesk.lakes.fit.options import DataSettings
from carpdesk.lakes.observations import history
from carpdesk.lakes.observations.hauls import ordered_harvests
from carpdesk.lakes.observations.history import Observation
from carpdesk.models.fitting.inputs import FitData, Series
from carpdesk.progress import Progress, silent
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MASS, amount


@dataclass(frozen=True, eq=False)
class Record:
    """``stock`` is in kg/ha. ``observations`` pairs each with why it is not used, or "" if it is."""

    lake: str
    species: str
    stock: FitData
    observations: tuple[tuple[Observation, str], ...]
    warnings: tuple[Finding, ...]
    notes: tuple[str, ...]

    def members(self, series: Series, *, used: bool = True) -> list[Observation]:
        """The observations that make up a series, in its order; or those of its name that are not used."""
        wanted = (series.kind, series.name)
        return [o for o, reason in self.observations if _series_of(o) == wanted and used != bool(reason)]


def _series_of(observation: Observation) -> tuple[str, str]:
    """Biomass estimates form one series, however they were made."""
    return observation.kind, "biomass" if observation.kind == "biomass" else observation.series


def _named_by(text: str, observation: Observation) -> bool:
    date = observation.date
    names = {observation.kind, observation.series, "cpue" if observation.kind == "index" else "", ""}
    ways = {f"{name} {when}".strip().casefold() for name in names for when in (date, date[:7], date[:4], "")}
    return text == observation.key or " ".join(text.split()).casefold() in ways


def _reason(observation: Observation, settings: DataSettings) -> str:
    if not observation.used:
        return "Unticked"
    if any(_named_by(text, observation) for text in settings.leave_out):
        return "Left out in the settings"
    if settings.use not in ("both", observation.kind):
        return "Not the kind fitted"
    return "Before the first year" if observation.time < (settings.start_year or 0) else ""


def _judged(found: history.Observations, settings: DataSettings) -> tuple[tuple[Observation, str], ...]:
    """Each observation, with why it is not used, or "" if it is."""
    every = (*found.biomass, *found.index)
    for text in settings.leave_out:
        if not any(_named_by(text, observation) for observation in every):
            raise UserError(
                f'No observation matches "{text}" in Also leave out (leave_out). Give a year or date, a '
                f'series, or both, such as "{every[0].series} {every[0].date[:4]}".',
                settings=["leave_out"],
            )
    reasons = [_reason(observation, settings) for observation in every]
    sizes = Counter(_series_of(o) for o, reason in zip(every, reasons, strict=True) if not reason)
    return tuple(
        (o, reason or ("One value shows no trend" if o.kind == "index" and sizes[_series_of(o)] < 2 else ""))
        for o, reason in zip(every, reasons, strict=True)
    )


def _series(used: list[Observation]) -> tuple[Series, ...]:
    grouped: dict[tuple[str, str], list[Observation]] = {}
    for observation in used:
        grouped.setdefault(_series_of(observation), []).append(observation)
    return tuple(
        Series(members[0].kind, name, *np.array([(o.time, o.value, o.sd) for o in members]).T)
        for (_, name), members in grouped.items()
    )


def all_observations(data: Snapshot, progress: Progress) -> history.Observations:
    """The observations of the one stock in view, of which there is at least one."""
    found = history.observations(data, progress)
    if not found.biomass and not found.index:
        lake, species = data.one_stock()
        nothing = (
            f"{lake} has no dated biomass estimate or CPUE value for {species}, so there is nothing to fit."
        )
        cure = "Import a survey, or type estimates under Data › Biomass."
        reasons = found.warnings[:2]
        steps = dict.fromkeys(step for reason in reasons for step in reason.steps)
        raise MissingData(" ".join((nothing, *reasons)), "biomass", advice=cure, steps=steps)
    return found


def read_record(data: Snapshot, settings: DataSettings, progress: Progress = silent) -> Record:
    """The record of the one stock in view."""
    lake, species = data.one_stock()
    data = data.select(lake, species)
    found = all_observations(data, progress)
    observations = _judged(found, settings)
    used = [observation for observation, reason in observations if not reason]
    if not used:
        reasons = "; ".join(dict.fromkeys(reason.lower() for _, reason in observations))
        raise UserError(f"No observation is left to fit ({reasons}). Use more of them, or add surveys.")

    harvests = ordered_harvests(data, used if settings.timing == "pulsed" else (), settings.harvest_order)
    start = settings.start_year or math.floor(min(observation.time for observation in used))
    kept = harvests.times >= start
    catches = harvests.weights_kg[kept] / (data.require_area_ha(lake) if kept.any() else 1.0)
    stock = FitData(float(start), harvests.times[kept], catches, _series(used))

    notes, warnings = [], [*harvests.warnings, *found.warnings]
    if not kept.all():
        notes.append(
            f"The {amount(harvests.weights_kg[~kept].sum(), MASS)} harvested before {start} is not used. To "
            "use it, set an earlier first year."
        )
    if not kept.any():
        warnings.append(
            Finding(
                "no-harvest",
                f"No harvest is recorded from {start} on, so the fit assumes that there was none.",
                about=About("harvest"),
            )
        )
    if len(used) < len(observations):
        notes.append(
            f"Not used: {counted(len(observations) - len(used), 'observation')} of {len(observations)}."
        )
    if settings.timing != "annual":
        hauls = [date for date in harvests.dates if date >= str(start) and settings.timing == "pulsed"]
        notes += history.placement_notes([*(o.date for o in used), *hauls])
    return Record(lake, species, stock, observations, tuple(warnings), tuple(notes))
