"""One year of CarpMOD, for many draws and several mixes of controls at once.

With D the biomass, J that of ages 1–3 and S the mature fish, all per hectare at the start of the year:

    survivors = N · exp(−m·(L/L∞)^−e) · exp(−c·D) · (1 − eaten/biomass) · (1 − h)
    new age 1 = α·S·exp(−β·S) · (1 − electroshock) · (1 − barrier) · strength of the year class

The first exponential is all that differs from one adult age to the next, and it never changes. So the state
is N divided by its running product over ages, and a year multiplies whole runs of ages by one number.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from carpdesk.models.cohort._recruitment import crowding_at_rest, ricker_at_rest, year_class_strength
from carpdesk.models.cohort.draws import Values
from carpdesk.models.cohort.parameters import CAPACITY, LUCK, NO_CONTROL, SHORTEST_MM, START, Controls, Lake
from carpdesk.models.dynamics import Floats

_YOUNG = 3
"""Birds count ages up to this as juveniles."""
_NOTHING_KG_HA = 1e-100
_SPARE_YEARS = 32
_LEAST_SPREAD_MM = 1.0
_ROUNDS_TO_SETTLE = 12


@dataclass(frozen=True, eq=False)
class LifeTable:
    """A row for each age and a column for each draw. Survival here is that of an empty lake."""

    survival: Floats
    survivorship: Floats
    biomass_per_recruit: Floats
    spawners_per_recruit: Floats
    mature_biomass_per_recruit: Floats
    alpha: Floats
    beta: Floats


def life_table(lake: Lake, values: Values) -> LifeTable:
    ages = np.arange(1, lake.ages + 1)[:, None]
    length = np.maximum(values["linf"] * -np.expm1(-values["k"] * (ages - values["t0"])), SHORTEST_MM)
    weight_kg = 10 ** -values["a"] * length ** values["b"] / 1000
    # A draw with LM95 below LM50 must not make the smallest fish the mature ones.
    spread = np.maximum(np.abs(values["lm95"] - values["lm50"]), _LEAST_SPREAD_MM)
    mature = 1 / (1 + np.exp((np.log(19) * (values["lm50"] - length) / spread).clip(max=700)))
    survival = np.exp(-lake.mortality * (length / values["linf"]) ** -lake.mortality_exponent)
    survivorship = np.vstack([np.ones_like(survival[:1]), survival[:-1].cumprod(axis=0)])
    return LifeTable(
        survival,
        survivorship,
        survivorship * weight_kg,
        survivorship * mature,
        survivorship * mature * weight_kg,
        values["alpha"],
        values["beta"],
    )


class Population:
    """The fish of some draws under each of several ``mixes``. Arrays run over (age,) mix and draw."""

    def __init__(self, lake: Lake, life: LifeTable, state: Floats, mixes: Sequence[Controls]) -> None:
        self._lake = lake
        self.life = life
        # Ageing slides a window up this array, so that no fish has to be moved.
        self._rows = np.empty((_SPARE_YEARS + lake.ages, len(mixes), len(life.alpha)))
        self._top = _SPARE_YEARS
        self._state[:] = state
        edges = sorted({0, 1, _YOUNG, lake.harvest_age - 1, lake.ages})
        self._runs_of_ages = [slice(first, end) for first, end in pairwise(edges)]
        self._year = 0
        self._crowding: float | Floats = lake.crowding
        self._luck: Floats | None = None
        self._past_barrier: float | Floats = 1 - lake.barrier
        self.control(mixes)

    @classmethod
    def founded(cls, lake: Lake, values: Values) -> "Population":
        """The stock ``years_before`` control: its first fish, or at rest if the draws have a capacity."""
        state = np.zeros((lake.ages, 1, 1))
        state[0] = lake.founders / lake.area_ha
        stock = cls(lake, life_table(lake, values), state, [NO_CONTROL])
        stock._year, stock._luck = -lake.years_before, values.get(LUCK)
        if CAPACITY in values:
            stock._rest_at_capacity(values)
        return stock

    def _rest_at_capacity(self, values: Values) -> None:
        """Give each draw the steady age structure of its capacity, and the recruitment that keeps it there.

        What birds take depends on that structure, so it is found by turns.
        """
        state, kinds = self._state, np.searchsorted([1, _YOUNG], np.arange(self._lake.ages - 1), "right")
        self._crowding = crowding_at_rest(self._lake, values)
        state[:] = 1
        for _ in range(_ROUNDS_TO_SETTLE):
            state *= values[CAPACITY] / (self.biomass() + _NOTHING_KG_HA)
            state[1:] = np.array(self._surviving())[kinds].cumprod(axis=0)
            state[0] = 1
        spawners_per_recruit = state[:, 0] * self.life.spawners_per_recruit
        state *= values[CAPACITY] / (self.biomass() + _NOTHING_KG_HA)
        alpha, beta = ricker_at_rest(spawners_per_recruit, state[0, 0], self._crowding, values)
        self.life = replace(self.life, alpha=alpha, beta=beta)
        self.control([NO_CONTROL])

    @property
    def _state(self) -> Floats:
        return self._rows[self._top : self._top + self._lake.ages]

    def branch(self, mixes: Sequence[Controls], barred: Sequence[bool] | None = None) -> "Population":
        """A copy of a stock of one mix for each of ``mixes``. Only the ``barred`` have the barrier."""
        copy = Population(self._lake, self.life, self._state, mixes)
        copy._year, copy._luck, copy._crowding = self._year, self._luck, self._crowding
        if barred is not None:
            copy._past_barrier = 1 - self._lake.barrier * np.array(barred, dtype=float)[:, None]
        return copy

    def control(self, mixes: Sequence[Controls]) -> None:
        """Apply these mixes from now on."""
        lake = self._lake
        commercial, trapping, electroshock, birds = np.array(mixes, dtype=float).T[:, :, None]
        self._escaping = [
            1 - (commercial if ages.start >= lake.harvest_age - 1 else trapping)
            for ages in self._runs_of_ages
        ]
        self._alpha = self.life.alpha * (1 - electroshock)
        pelican_food = birds * lake.food_kg_ha(lake.pelican)
        self._food_age_1 = birds * (lake.food_kg_ha(lake.tern) + lake.food_kg_ha(lake.cormorant))
        self._food_young = pelican_food * lake.pelican_young_share
        self._food_old = pelican_food * (1 - lake.pelican_young_share)

    def start_from(self, values: Values) -> None:
        """Scale each draw to its starting biomass, if it has one, keeping its age structure.

        A draw that has died out takes the structure that steady recruitment would give.
        """
        if START in values:
            state = self._state
            state[:, self.biomass() < _NOTHING_KG_HA] = 1
            state *= values[START] / self.biomass()

    def biomass(self, ages: slice = slice(None)) -> Floats:
        return self._total(self.life.biomass_per_recruit, ages)

    def mature_biomass(self) -> Floats:
        return self._total(self.life.mature_biomass_per_recruit)

    def numbers_at_age(self) -> Floats:
        return self._state * self.life.survivorship[:, None]

    def biomass_at_age(self) -> Floats:
        return self._state * self.life.biomass_per_recruit[:, None]

    def natural_mortality(self) -> Floats:
        """The share of each age that crowding and size alone would kill in the coming year."""
        return 1 - self.life.survival[:, None] * np.exp(-self._crowding * self.biomass())

    def eaten(self) -> Floats:
        """The weight that birds take in the coming year."""
        age_1, young, old = self._bird_prey()
        by_birds = self._bird_mortality(age_1, young, old)
        return by_birds[0] * age_1 + by_birds[1] * (young - age_1) + by_birds[2] * old

    def step(self) -> None:
        """Go forward a year."""
        lake, state = self._lake, self._state
        spawners, surviving = self._total(self.life.spawners_per_recruit), self._surviving()
        for ages, escaping in zip(self._runs_of_ages, self._escaping, strict=True):
            state[ages] *= surviving[(ages.start >= 1) + (ages.start >= _YOUNG)] * escaping
        if self._top == 0:
            self._top = _SPARE_YEARS
            self._state[:] = state
        self._top -= 1
        np.multiply(self._alpha * spawners, np.exp(-self.life.beta * spawners), out=self._rows[self._top])
        if lake.barrier and self._year >= lake.barrier_after:
            self._rows[self._top] *= self._past_barrier
        if lake.strong_every:
            self._rows[self._top] *= year_class_strength(lake, self._luck, self._year)
        self._year += 1

    def _surviving(self) -> list[Floats]:
        """The shares of age 1, of ages 2–3 and of older fish that outlive crowding and birds."""
        age_1, young, old = self._bird_prey()
        uncrowded = np.exp(-self._crowding * (young + old))
        return [uncrowded * (1 - lost) for lost in self._bird_mortality(age_1, young, old)]

    def _total(self, per_recruit: Floats, ages: slice = slice(None)) -> Floats:
        total: Floats = np.einsum("amd,ad->md", self._state[ages], per_recruit[ages])
        return total

    def _bird_prey(self) -> tuple[Floats, Floats, Floats]:
        age_1 = self._state[0] * self.life.biomass_per_recruit[0]
        return age_1, age_1 + self.biomass(slice(1, _YOUNG)), self.biomass(slice(_YOUNG, None))

    def _bird_mortality(self, age_1: Floats, young: Floats, old: Floats) -> tuple[Floats, Floats, Floats]:
        """The shares that birds take of age 1, of ages 2–3 and of older fish."""
        carp_in_diet = np.minimum(self._lake.diet_slope * young, 1)
        of_age_1, of_young, of_old = (
            food * carp_in_diet / (prey + _NOTHING_KG_HA)
            for food, prey in ((self._food_age_1, age_1), (self._food_young, young), (self._food_old, old))
        )
        return np.minimum(of_age_1 + of_young, 1), np.minimum(of_young, 1), np.minimum(of_old, 1)
