"""The surveys and hauls that conflict with the rest of a record, by name."""

import math
from dataclasses import dataclass

from carpdesk.findings import About, Finding, Weight
from carpdesk.lakes.forecast.evidence import Evidence
from carpdesk.lakes.observations.gaps import YEARS_THAT_MATTER
from carpdesk.lakes.observations.history import Observation
from carpdesk.models.stock_model import Posterior, conflicts
from carpdesk.project.dates import day_at, in_words
from carpdesk.project.places import to_page, to_table
from carpdesk.project.units import DENSITY, MASS, amount, number

_BARS = Weight.BARS_SIGNING


@dataclass(frozen=True)
class Conflict:
    finding: Finding
    observation: Observation | None = None


def _named(observation: Observation) -> str:
    """Such as "estimate of 1 July 2018 (22 kg/ha)"."""
    if observation.kind == "biomass":
        return f"estimate of {in_words(observation.date)} ({amount(observation.value, DENSITY)})"
    return f'CPUE "{observation.series}" of {in_words(observation.date)} ({number(observation.value)})'


def find_conflicts(evidence: Evidence, posterior: Posterior) -> list[Conflict]:
    outruns = [_outrun(evidence, found) for found in conflicts.outrun_estimates(posterior)]
    told = {conflict.observation for conflict in outruns}
    hauls = [_outsized(evidence, found) for found in conflicts.outsized_hauls(posterior)]
    if not posterior.possible and not outruns and not hauls:
        cause = "No stock that the priors allow could have supplied the hauls."
        hauls = [Conflict(Finding("impossible-hauls", cause, "Check their units.", weight=_BARS))]
    return [
        *hauls[:1],
        *outruns,
        *hauls[1:3],
        *(stray for stray in find_strays(evidence, posterior) if stray.observation not in told),
    ]


def find_strays(evidence: Evidence, posterior: Posterior) -> list[Conflict]:
    found = conflicts.stray_observations(posterior)
    return [_stray(evidence, evidence.used[place], sds) for place, sds in found.items()]


def _weight(o: Observation, evidence: Evidence) -> Weight:
    current = o.kind == "biomass" and o.time > evidence.estimates[-1].time - YEARS_THAT_MATTER
    return _BARS if current else Weight.CAUTION


def _outrun(evidence: Evidence, found: conflicts.Outrun) -> Conflict:
    o = evidence.used[found.place]
    finding = Finding(
        "outrun-estimate",
        f"The {_named(o)} conflicts with the hauls up to {in_words(str(day_at(found.last_haul))[:7])}, which "
        f"took {number(found.times_taken, 2)} times as much.",
        "The estimate is too low, or a weight or the area is wrong.",
        weight=_weight(o, evidence),
        about=About("biomass", date=o.date),
    )
    return Conflict(finding, o)


def _outsized(evidence: Evidence, haul: conflicts.Outsized) -> Conflict:
    day, weight = str(day_at(haul.time)), amount(haul.catch * (evidence.area_ha or math.nan), MASS)
    fault = "fits the surveys only if it took nearly every fish in the lake"
    if haul.times_highest is not None:
        fault = f"is {number(haul.times_highest, 2)} times the highest estimate of the stock"
    finding = Finding(
        "outsized-haul",
        f"The haul of {in_words(day)} ({weight}) {fault}.",
        "Check its weight, its unit and its lake.",
        weight=_BARS,
        about=About("harvest", date=day),
        steps=[to_table("harvest")],
    )
    return Conflict(finding)


def _stray(evidence: Evidence, o: Observation, sds: float) -> Conflict:
    advice = "Check it, and if it is wrong leave it out on the Model fit tab."
    if sds < 0:
        advice += ' After a fish kill, choose "Recovering" and leave out the surveys before it.'
    finding = Finding(
        "stray-observation",
        f"The {_named(o)} is far {'above' if sds > 0 else 'below'} what the other records suggest.",
        advice=advice,
        weight=_weight(o, evidence),
        about=About(o.kind, date=o.date),
        steps=[to_page("forecast", "Model fit")],
    )
    return Conflict(finding, o)
