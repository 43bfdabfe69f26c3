"""Each survey of one stock, forecast from the records before it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from carpdesk.lakes.forecast.evidence import Evidence
from carpdesk.lakes.forecast.options import ModelSettings
from carpdesk.lakes.observations.history import PREDICTED, Observation
from carpdesk.models.carry_forward import CarriedEstimate
from carpdesk.models.dynamics import Growth
from carpdesk.models.stock_model import draw_posterior
from carpdesk.models.stock_model.scoring import Guess
from carpdesk.progress import Progress, nth_part
from carpdesk.project.names import is_common_carp

_EFFORT, _DRAWS = 0.3, 12_000


@dataclass(frozen=True)
class Trial:
    """One survey, with what the "forecast" and the latest "estimate" said of it."""

    lake: str
    species: str
    survey: Observation
    previous: Observation
    guesses: dict[str, Guess]

    def best_guess(self, method: str) -> float:
        """The method "last" guesses the survey before."""
        return self.previous.value if method == "last" else self.guesses[method].median


def lake_trials(
    evidence: Evidence, settings: ModelSettings, carp_r: float, carp_r_sd: float, progress: Progress
) -> Iterator[Trial]:
    """For common carp, each survey is also guessed by growing the one before it at ``carp_r`` a year."""
    estimates, rng = evidence.estimates, np.random.default_rng(settings.seed)
    surveys = [o for o in estimates if o.time > estimates[0].time and o.source != PREDICTED]
    for done, survey in enumerate(surveys):
        # A haul on the survey's day comes before it.
        known = evidence.until(survey.time + 1e-9)
        known = replace(known, observations=tuple(o for o in known.observations if o.time < survey.time))
        step, priors = nth_part(progress, done, len(surveys)), settings.priors(evidence.species)
        states = draw_posterior(known.record(), priors, settings.seed, step, effort=_EFFORT).at(survey.time)
        stated, previous = math.log1p(evidence.cv(survey) ** 2), known.estimates[-1]
        guesses = {"forecast": Guess.of(states.biomass, stated + states.tau**2, survey.value, rng)}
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
            guesses["estimate"] = Guess.of(carried.draw(_DRAWS, rng)[1], stated, survey.value, rng)
        yield Trial(evidence.lake, evidence.species, survey, previous, guesses)
