"""A stock's hauls and observations, and the run of events that they make."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from carpdesk.models.dynamics import Floats
from carpdesk.models.stock_model._priors import Priors

_ONE_SPELL = 14 / 365
"""Hauls within this many years, with no other event between, are taken together at their mean date."""


def _none() -> Floats:
    return np.zeros(0)


@dataclass(frozen=True, eq=False)
class Record:
    """At least one observation, with its stated CV, and the hauls in kg/ha. Times are decimal years.

    ``series`` is 0 for a biomass estimate in kg/ha, and 1, 2… for the indices; left empty, all are 0.
    A catch rate of zero is ``censored``: its value is the limit that it was under. Each index needs one that
    is not.
    """

    times: Floats
    values: Floats
    cvs: Floats
    series: NDArray[np.intp] = field(default_factory=lambda: np.zeros(0, np.intp))
    haul_times: Floats = field(default_factory=_none)
    catches: Floats = field(default_factory=_none)
    censored: NDArray[np.bool_] = field(default_factory=lambda: np.zeros(0, bool))

    def __post_init__(self) -> None:
        for name in ("times", "values", "cvs", "haul_times", "catches"):
            object.__setattr__(self, name, np.asarray(getattr(self, name), dtype=float))
        for name, kind in (("series", np.intp), ("censored", np.bool_)):
            given = getattr(self, name)
            object.__setattr__(
                self, name, np.asarray(given if len(given) else np.zeros(len(self.times)), kind)
            )

    @property
    def stated_variances(self) -> Floats:
        return np.asarray(np.log1p(self.cvs**2))

    @property
    def indices(self) -> int:
        return int(self.series.max())

    def start(self, priors: Priors) -> float:
        first = float(self.times.min())
        return first if priors.recovering else float(math.floor(first) - priors.years_before)


@dataclass(frozen=True)
class Event:
    """A haul of ``catch``, the record's observation number ``observation``, or else a new year."""

    time: float
    catch: float = 0.0
    observation: int | None = None


def events_of(record: Record, start: float) -> list[Event]:
    """All that happens after ``start``, in order. An observation on the day of a haul comes after it."""
    hauls = zip(record.haul_times.tolist(), record.catches.tolist(), strict=True)
    events = [Event(time, catch) for time, catch in hauls if time > start and catch > 0]
    events += [Event(time, observation=number) for number, time in enumerate(record.times.tolist())]
    last = max(event.time for event in events)
    new_years = [Event(float(year)) for year in range(math.floor(start) + 1, math.floor(last) + 1)]
    merged: list[Event] = []
    spell_began = -math.inf
    for event in sorted([*new_years, *events], key=lambda event: event.time):
        if event.catch and merged and merged[-1].catch and event.time - spell_began <= _ONE_SPELL:
            before = merged.pop()
            catch = before.catch + event.catch
            merged.append(Event(before.time + (event.time - before.time) * event.catch / catch, catch))
        else:
            merged.append(event)
            spell_began = event.time
    return merged
