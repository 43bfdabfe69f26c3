"""Simulated lakes whose truth is known, for checking that stated ranges and odds are the real ones.

Each is stepped with equations of its own, not with the product's. Only "priors" is what the model assumes.
"""

import math

import numpy as np

from carpdesk.models.stock_model import Record

FIRST_YEAR, SURVEY_CV, CPUE_CV = 2001, 0.2, 0.2
TRUTHS = {
    "priors": "Drawn from the priors",
    "bursts": "Recruitment bursts: 1.5 to 3 times, one year in ten",
    "winterkills": "Winterkills: 50 to 90% die, one year in fifteen",
    "bursts and winterkills": "Bursts and winterkills together",
    "fox": "Fox growth",
    "cohort": "The cohort model, with erratic recruitment",
    "recovering": "Recovering from 1 to 100% of K",
}


class TrueLake:
    """``biomass`` is in kg/ha at ``time``, which starts on 1 January of ``FIRST_YEAR``."""

    def __init__(self, truth, rng):
        self.truth, self.rng, self.time = truth, rng, FIRST_YEAR - 10.0
        self.r, self.k, self.sigma, self.tau, self.cpue_tau, start = (
            median * math.exp(log_sd * rng.standard_normal())
            for median, log_sd in ((0.4, 0.5), (200, 1.5), (0.3, 0.5), (0.25, 0.5), (0.5, 0.5), (1, 0.3))
        )
        self.biomass = start * self.k
        self.ages = _Ages(self.k, rng) if truth == "cohort" else None
        self.advance(FIRST_YEAR)
        if truth == "recovering":
            self.biomass = self.k * 0.01 ** rng.random()

    def advance(self, time):
        """Grow unfished until ``time``."""
        while self.time < time:
            until = min(float(time), math.floor(self.time) + 1.0)
            self._grow(until - self.time)
            self.time = until
            if until.is_integer():
                self._new_year()

    def _grow(self, years):
        if self.ages:
            self.biomass = self.ages.biomass
            return
        decay = math.exp(-self.r * years)
        if self.truth == "fox":
            grown = self.k * (self.biomass / self.k) ** decay
        else:
            grown = self.k * self.biomass / (self.biomass + (self.k - self.biomass) * decay)
        self.biomass = grown * math.exp(self.sigma * math.sqrt(years) * self.rng.standard_normal())

    def _new_year(self):
        if self.ages:
            self.ages.step(self.rng)
            self.biomass = self.ages.biomass
        if "bursts" in self.truth and self.rng.random() < 1 / 10:
            self.biomass *= self.rng.uniform(1.5, 3)
        if "winterkills" in self.truth and self.rng.random() < 1 / 15:
            self.biomass *= self.rng.uniform(0.1, 0.5)

    def take(self, kg_ha):
        """Remove a weight, which is less than the biomass."""
        if self.ages:
            self.ages.numbers *= 1 - kg_ha / self.biomass
        self.biomass -= kg_ha

    def survey(self, cv=SURVEY_CV, tau=None):
        variance = math.log1p(cv**2) + (self.tau if tau is None else tau) ** 2
        return self.biomass * math.exp(math.sqrt(variance) * self.rng.standard_normal())

    def record(self, years, *, fished=True, cpue=False):
        """Live through ``years`` with a survey each May, and end on the next 1 January.

        A fished lake loses up to 30% a year, mostly in spring. CPUE is sampled each September.
        """
        seen, hauls = [], []
        for year in range(int(self.time), int(self.time) + years):
            share = self.rng.uniform(0, 0.3) * fished
            for when, part in ((0.2, 0.86), (0.35, None), (0.7, None), (0.8, 0.14)):
                if (part and not fished) or (when == 0.7 and not cpue):
                    continue
                self.advance(year + when)
                if part:
                    hauls.append((self.time, share * part * self.biomass))
                    self.take(hauls[-1][1])
                elif when == 0.35:
                    seen.append((self.time, self.survey(), SURVEY_CV, 0))
                else:
                    seen.append((self.time, 0.05 * self.survey(CPUE_CV, self.cpue_tau), CPUE_CV, 1))
        self.advance(math.floor(self.time) + 1.0)
        return Record(*np.transpose(seen), *np.reshape(hauls, (-1, 2)).T)


class _Ages:
    """CarpMOD at Malheur Lake's mean parameters, without birds, scaled to rest near ``k``.

    Recruitment has a log-SD of 0.8. All growth and death come on 1 January.
    """

    _LENGTH = 818.0 * (1 - np.exp(-0.1333 * (np.arange(1, 21) + 0.548)))
    _WEIGHT = 10**-4.532 * _LENGTH**2.869 / 1000
    _MATURE = 1 / (1 + np.exp(np.log(19) * (309.7 - _LENGTH) / 55))
    _MORTALITY = 0.06 * (_LENGTH / 818.0) ** -1.5
    _AT_REST = 480.0

    def __init__(self, k, rng):
        self.scale, self.numbers = k / self._AT_REST, 60 * np.exp(-0.2 * np.arange(20))
        for _ in range(40):
            self.step(rng)

    @property
    def biomass(self):
        return float(self.scale * self.numbers @ self._WEIGHT)

    def step(self, rng):
        spawners = self.numbers @ self._MATURE
        recruits = 20.08 * spawners * math.exp(-0.0162 * spawners + 0.8 * rng.standard_normal() - 0.32)
        survivors = self.numbers * np.exp(-self._MORTALITY - 1e-4 * self.numbers @ self._WEIGHT)
        self.numbers = np.concatenate([[recruits], survivors[:-1]])


def lake_with_record(truth, seed):
    """A lake and its record so far: 1 to 8 years, fished in two lakes of three, with CPUE in half."""
    rng = np.random.default_rng([seed, list(TRUTHS).index(truth)])
    lake = TrueLake(truth, rng)
    years = int(rng.choice([1, 1, 2, 3, 4, 8]))
    return lake, lake.record(years, fished=rng.random() < 2 / 3, cpue=years > 1 and rng.random() < 0.5)
