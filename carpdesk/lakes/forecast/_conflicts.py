"""The surveys and hauls that conflict with the rest of a record, by name."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from carpdesk.lakes.forecast.evidence import Evidence
from carpdesk.lakes.observations.history import Observation
from carpdesk.models.stock_model import Posterior, checks
from carpdesk.project.dates import day_at, in_words
from carpdesk.project.units import DENSITY, MASS, amount, number

_FALSE_ALARMS = 0.001
"""For each observation, were τ known. It is not, so about 2% of sound records get a flag."""
_YEARS_OF_HAULS = 2.0
_TOO_UNLIKELY = 0.05
_NEARLY_ALL = 0.9
_TIMES_ANY_ESTIMATE = 3.0
_YEARS_THAT_MATTER = 5.0


@dataclass(frozen=True)
class Conflict:
    """A conflict is not ``current`` once years of later surveys have made it matter little."""

    text: str
    observation: Observation | None = None
    current: bool = True


def named(observation: Observation) -> str:
    """Such as "estimate of 1 July 2018 (22 kg/ha)"."""
    if observation.kind == "biomass":
        return f"estimate of {in_words(observation.date)} ({amount(observation.value, DENSITY)})"
    return f'CPUE "{observation.series}" of {in_words(observation.date)} ({number(observation.value)})'


def find_conflicts(evidence: Evidence, posterior: Posterior) -> list[Conflict]:
    outruns = _outrun_estimates(evidence, posterior)
    told = {conflict.observation for conflict in outruns}
    hauls = _outsized_hauls(evidence, posterior)
    if not posterior.possible and not outruns and not hauls:
        hauls = [Conflict("No stock that the priors allow could have supplied the hauls. Check their units.")]
    surveys = [c for c in _stray_observations(evidence, posterior) if c.observation not in told]
    return [*hauls[:1], *outruns, *hauls[1:3], *surveys]


def _is_current(time: float, evidence: Evidence) -> bool:
    return time > (evidence.estimates or evidence.used)[-1].time - _YEARS_THAT_MATTER


def _outrun_estimates(evidence: Evidence, posterior: Posterior) -> list[Conflict]:
    """Estimates of a stock too small for the hauls that followed."""
    found = []
    for place, o in enumerate(evidence.used):
        later = [other.time for other in evidence.estimates if other.time > o.time]
        until = max(o.time + _YEARS_OF_HAULS, min(later, default=math.inf))
        after = (evidence.haul_times > o.time) & (evidence.haul_times <= until)
        taken = float(evidence.catches[after].sum())
        if o.kind != "biomass" or taken < o.value:
            continue
        if checks.chance_of_supplying(posterior, place, until) < _TOO_UNLIKELY:
            text = (
                f"The {named(o)} conflicts with the hauls up to "
                f"{in_words(str(day_at(evidence.haul_times[after][-1]))[:7])}, which took "
                f"{number(taken / o.value, 2)} times as much. The estimate is too low, or a weight or the "
                "area is wrong."
            )
            found.append(Conflict(text, o, _is_current(o.time, evidence)))
    return found


def _outsized_hauls(evidence: Evidence, posterior: Posterior) -> list[Conflict]:
    """Hauls that fit only by emptying the lake, or that dwarf both the estimates and the other hauls."""
    counted = evidence.haul_times > posterior.record.start(posterior.priors)
    times, catches = evidence.haul_times[counted], evidence.catches[counted]
    highest = max((o.value for o in evidence.estimates), default=math.inf)
    found = {}
    for event, after in zip(posterior.events, posterior.paths, strict=True):
        if not event.catch:
            continue
        spell = np.flatnonzero(np.abs(times - event.time) <= 15 / 365)
        largest = spell[catches[spell].argmax()]
        haul = f"The haul of {in_words(str(day_at(times[largest])))}"
        haul += f" ({amount(catches[largest] * (evidence.area_ha or math.nan), MASS)})"
        check = "Check its weight, its unit and its lake."
        if catches[largest] > _TIMES_ANY_ESTIMATE * max(highest, np.delete(catches, largest).max(initial=0)):
            times_over = number(catches[largest] / highest, 2)
            found[largest] = Conflict(
                f"{haul} is {times_over} times the highest estimate of the stock. {check}"
            )
        elif event.catch > _NEARLY_ALL * (event.catch + np.median(after)):
            text = f"{haul} fits the surveys only if it took nearly every fish in the lake. {check}"
            found[largest] = Conflict(text)
    return [found[place] for place in sorted(found, key=lambda place: -catches[place])]


def _stray_observations(evidence: Evidence, posterior: Posterior) -> list[Conflict]:
    surprises, used = checks.surprises(posterior), evidence.used
    limit = -ndtri(_FALSE_ALARMS / 2 * min(1, 10 / len(used)))
    found = []
    for place in np.argsort(-np.abs(surprises)):
        o = used[place]
        if abs(surprises[place]) > limit:
            text = (
                f"The {named(o)} is far {'above' if surprises[place] > 0 else 'below'} what the other "
                "records suggest. Check it, and if it is wrong leave it out on the Model fit tab."
            )
            if o.kind == "biomass" and surprises[place] < 0:
                text += ' After a fish kill, choose "Recovering" and leave out the surveys before it.'
            found.append(Conflict(text, o, o.kind == "biomass" and _is_current(o.time, evidence)))
    return found
