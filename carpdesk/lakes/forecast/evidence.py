"""From a project's rows to the record that the stock model weighs."""

import math
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from carpdesk.errors import MissingData, UserError
from carpdesk.findings import About, Finding, Step
from carpdesk.lakes.forecast.options import ModelSettings
from carpdesk.lakes.observations import history
from carpdesk.lakes.observations.hauls import ordered_harvests
from carpdesk.lakes.observations.history import Observation
from carpdesk.lakes.observations.rough import ways_to_an_estimate
from carpdesk.lakes.remembered import Remembered
from carpdesk.models.dynamics import Floats
from carpdesk.models.stock_model import Posterior, Priors, Record, draw_posterior
from carpdesk.progress import Progress, silent
from carpdesk.project.dates import in_words
from carpdesk.project.places import to_page
from carpdesk.project.snapshot import Snapshot

_YEARS_OF_CPUE_ALONE = 3
_MOST_YEARS_AHEAD = 50
_POSTERIORS_KEPT = 48


@dataclass(frozen=True, eq=False)
class Evidence:
    """One stock's observations, ticked or not, and its dated hauls in kg/ha."""

    lake: str
    species: str
    area_ha: float | None
    observations: tuple[Observation, ...]
    haul_times: Floats
    catches: Floats
    haul_dates: tuple[str, ...]
    assumed_cv: float
    warnings: tuple[Finding, ...]

    def until(self, time: float) -> "Evidence":
        """What was known at ``time``. A haul at that very moment is still to come."""
        earlier = self.haul_times < time
        return replace(
            self,
            observations=tuple(o for o in self.observations if o.time <= time),
            haul_times=self.haul_times[earlier],
            catches=self.catches[earlier],
        )

    @property
    def used(self) -> list[Observation]:
        """In time order. A series of one CPUE value shows no trend, and so says nothing."""
        sizes = Counter(o.series for o in self.observations if o.used and o.kind == "index")
        kept = (o for o in self.observations if o.used and (o.kind == "biomass" or sizes[o.series] > 1))
        return sorted(kept, key=lambda o: o.time)

    @property
    def estimates(self) -> list[Observation]:
        return [o for o in self.used if o.kind == "biomass"]

    @property
    def has_scale(self) -> bool:
        """Whether anything says how large the stock is: an estimate, or CPUE that hauls could have moved."""
        if self.estimates:
            return True
        times = [o.time for o in self.used]
        between = (self.haul_times > min(times, default=0)) & (self.haul_times <= max(times, default=0))
        return len(set(map(math.floor, times))) >= _YEARS_OF_CPUE_ALONE and bool(between.any())

    def cv(self, observation: Observation) -> float:
        if observation.sd > 0:
            return observation.sd / observation.value
        return self.assumed_cv if observation.kind == "biomass" else 0.0

    def record(self) -> Record:
        used = [o.raw or o for o in self.used]
        names = list(dict.fromkeys(o.series for o in used if o.kind == "index"))
        return Record(
            np.array([o.time for o in used]),
            np.array([o.value for o in used]),
            np.array([self.cv(o) for o in used]),
            np.array([0 if o.kind == "biomass" else 1 + names.index(o.series) for o in used]),
            self.haul_times,
            self.catches,
        )

    def known_at(self, time: float) -> "Evidence":
        """Like ``until``, but an error unless it is enough for a forecast at that time."""
        known, stock = self.until(time), f"{self.species} in {self.lake}"
        if not known.has_scale:
            raise TooEarly.of(stock, (self.estimates or self.used)[0])
        check_not_too_late(stock, known.used[-1], time)
        return known


class TooEarly(UserError):
    """Removal would start before the stock's first estimate."""

    @classmethod
    def of(cls, stock: str, first: Observation) -> "TooEarly":
        return cls(
            f"The first estimate for {stock} is from {in_words(first.date)}, after removal would start.",
            advice='Choose a later "First year".',
            steps=[Step(f"Start in {first.year + 1}", settings={"first_year": first.year + 1})],
            settings=["first_year"],
        )


def later_than_the_start(estimate: Observation) -> Finding:
    told = f"The estimate of {in_words(estimate.date)} is not used, as it is later than the start."
    return Finding("later-estimate", told, about=About("biomass", date=estimate.date))


def check_not_too_late(stock: str, latest: Observation, start: float) -> None:
    if start - latest.time > _MOST_YEARS_AHEAD:
        raise UserError(
            f"The latest estimate for {stock} is from {in_words(latest.date)}, over {_MOST_YEARS_AHEAD}"
            ' years before removal would start. Check its date and "First year".',
            steps=[Step("Check the estimates", table="biomass"), to_page("suspects", "Suspect records")],
            settings=["first_year"],
        )


def no_estimate(data: Snapshot, found: history.Observations) -> MissingData:
    if not found.biomass and any(warning.kind == "no-area" for warning in found.warnings):
        return MissingData(
            f"The survey of {data.species} gives no biomass per area yet, because {data.lake} has no area.",
            "lakes",
            advice="Enter it under Data › Lakes.",
            steps=[Step("Type the area", analysis="lake")],
        )
    offer = ways_to_an_estimate(data)
    cure, steps = "Enter one under Data › Biomass, or import tagging data.", offer.steps
    if found.biomass:
        cure, steps = "Tick one on the Model fit tab.", (*steps, to_page("fit", "Model fit"))
    steps += tuple(step for warning in found.warnings for step in warning.steps if step not in steps)
    told = f"There is no biomass estimate for {data.species} in {data.lake}. {offer.text}".rstrip()
    return MissingData(told, "biomass", advice=" ".join([cure, *found.warnings]), steps=steps)


def read_evidence(data: Snapshot, settings: ModelSettings, progress: Progress = silent) -> Evidence:
    """The evidence on the one stock in view."""
    lake, species = data.one_stock()
    data = data.select(lake, species)
    found = history.observations(data, progress)
    every = (*found.biomass, *found.index)
    taken = ordered_harvests(data, [o for o in every if o.used], settings.harvest_order, halve=True)
    evidence = Evidence(
        lake,
        species,
        data.area_ha(lake),
        every,
        taken.times,
        taken.weights_kg,
        taken.dates,
        settings.assumed_cv,
        (*taken.warnings, *found.warnings),
    )
    if not evidence.has_scale:
        raise no_estimate(data, found)
    return (
        replace(evidence, catches=taken.weights_kg / data.require_area_ha(lake)) if taken.dates else evidence
    )


_kept: Remembered[Posterior] = Remembered(_POSTERIORS_KEPT)


def posterior_of(record: Record, priors: Priors, seed: int, progress: Progress = silent) -> Posterior:
    """``draw_posterior``, remembered: pages and quotas that rest on the same record share one."""
    key = (priors, seed, *(values.tobytes() for values in vars(record).values()))
    return _kept.get(key, lambda: draw_posterior(record, priors, seed, progress))
