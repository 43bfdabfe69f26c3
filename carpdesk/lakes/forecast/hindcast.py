"""Each survey of one stock, forecast from the records before it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from carpdesk.lakes.forecast.evidence import Evidence
from carpdesk.lakes.forecast.options import ModelSettings
from carpdesk.lakes.observations.history import PREDICTED, Observation
from carpdesk.lakes.sharing.crew import slow
from carpdesk.models.carry_forward import CarriedEstimate
from carpdesk.models.dynamics import Growth
from carpdesk.models.stock_model.scoring import Guess
from carpdesk.models.stock_model.trials import Seen, guess_catch_rates, guess_estimate
from carpdesk.progress import Progress, nth_part
from carpdesk.project.names import is_common_carp

_DRAWS = 12_000


@dataclass(frozen=True)
class Trial:
    """One survey, with what the "forecast" and the latest "estimate" said of it.

    A catch rate of zero has a ``limit``, and any guess under that is right.
    """

    lake: str
    species: str
    survey: Observation
    previous: Observation
    guesses: dict[str, Guess]
    limit: float = 0.0

    def scored(self, method: str) -> tuple[float, float]:
        """The best guess and the survey, neither zero. The method "last" guesses the survey before."""
        guess = (self.previous.value or self.limit) if method == "last" else self.guesses[method].median
        return (guess, self.survey.value) if self.survey.value else (max(guess, self.limit), self.limit)


def _before(evidence: Evidence, time: float) -> Evidence:
    """A haul on the survey's day comes before it."""
    known = evidence.until(time + 1e-9)
    return replace(known, observations=tuple(o for o in known.observations if o.time < time))


def lake_trials(
    evidence: Evidence, settings: ModelSettings, carp_r: float, carp_r_sd: float, progress: Progress
) -> Iterator[Trial]:
    """For common carp, each survey is also guessed by growing the one before it at ``carp_r`` a year."""
    estimates, rng = evidence.estimates, np.random.default_rng(settings.seed)
    surveys = [o for o in estimates if o.time > estimates[0].time and o.source != PREDICTED]
    for done, survey in enumerate(surveys):
        known = _before(evidence, survey.time)
        step, priors = nth_part(progress, done, len(surveys)), settings.priors(evidence.species)
        seen, previous = Seen(0, survey.value, evidence.cv(survey)), known.estimates[-1]
        guesses = {
            "forecast": slow(
                guess_estimate, known.record(), priors, settings.seed, survey.time, seen, progress=step
            )
        }
        if is_common_carp(evidence.species):
            since = known.haul_times > previous.time
            carried = CarriedEstimate(
                Growth("exponential", carp_r),
                carp_r_sd,
                previous.value,
                previous.value * evidence.cv(previous),
                previous.time,
                survey.time,
                known.haul_times[since],
                known.catches[since],
            )
            guesses["estimate"] = Guess.of(
                carried.draw(_DRAWS, rng)[1], math.log1p(seen.cv**2), survey.value, rng
            )
        yield Trial(evidence.lake, evidence.species, survey, previous, guesses)


def cpue_trials(evidence: Evidence, settings: ModelSettings, progress: Progress) -> Iterator[Trial]:
    """Each catch rate after its series' first catch. Those of one day share a posterior."""
    rates = [o for o in evidence.used if o.kind == "index"]
    times = sorted({o.time for o in rates})
    for done, time in enumerate(times):
        known = _before(evidence, time)
        latest = {o.series: o for o in known.usable if o.kind == "index"}
        surveys = [o for o in rates if o.time == time and o.series in latest]
        if not surveys:
            continue
        record, step = known.record(known.usable), nth_part(progress, done, len(times))
        seen = [
            Seen(1 + list(latest).index(o.series), known.value_or_limit(o), known.cv(o), not o.value)
            for o in surveys
        ]
        guesses = slow(
            guess_catch_rates,
            record,
            settings.priors(evidence.species),
            settings.seed,
            time,
            seen,
            progress=step,
        )
        for survey, one, guess in zip(surveys, seen, guesses, strict=True):
            previous = latest[survey.series]
            limit = known.value_or_limit(previous) if survey.value else one.value
            yield Trial(evidence.lake, evidence.species, survey, previous, {"forecast": guess}, limit)
