"""One stock's forecast: its biomass now and in the past, and what to doubt."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from carpdesk.findings import About, Finding, Weight, ranked
from carpdesk.lakes.forecast import figures
from carpdesk.lakes.forecast._conflicts import Conflict, find_conflicts
from carpdesk.lakes.forecast.evidence import Evidence, later_than_the_start, posterior_of, read_evidence
from carpdesk.lakes.forecast.options import Settings
from carpdesk.lakes.observations import hauls, history
from carpdesk.lakes.observations.gaps import with_gaps
from carpdesk.lakes.observations.history import Observation
from carpdesk.lakes.records.first_year import first_year
from carpdesk.models.stock_model import Posterior, States
from carpdesk.models.stock_model.course import SHOWN, Course, course_of
from carpdesk.progress import Progress, part, silent
from carpdesk.project.dates import decimal_year, in_words
from carpdesk.project.phrases import counted, joined
from carpdesk.project.places import to_table
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, amount
from carpdesk.reports.figures import Figure
from carpdesk.reports.saved import stored_settings

YEARS_SHOWN_AHEAD = 5
_YEARS_WITHOUT_HAULS, _FAR_ABOVE = 2, 1.5
IMPRECISE = Finding(
    "imprecise",
    "The forecast's sampler stopped short of its precision, so another seed could give other figures.",
    "That happens when the records barely fit the model: check the hauls, the surveys and the priors.",
    weight=Weight.BARS_SIGNING,
    heading="The forecast is not steady",
)


class Range(NamedTuple):
    """The median, and the limits of the 80% range."""

    p10: float
    median: float
    p90: float

    @classmethod
    def of(cls, draws: np.ndarray) -> "Range":
        return cls(*np.quantile(draws, SHOWN).tolist())


@dataclass(frozen=True, eq=False)
class LakeForecast:
    """The stock at ``start``, from the records ``known`` by then. ``evidence`` holds later ones too."""

    settings: Settings
    evidence: Evidence
    known: Evidence
    start: float
    posterior: Posterior
    doubts: tuple[Conflict, ...]
    of_the_records: tuple[Finding, ...]
    """What any model of these records should say."""

    @property
    def first_year(self) -> int:
        return math.floor(self.start)

    @cached_property
    def draws(self) -> States:
        """Every draw at ``start``."""
        return self.posterior.at(self.start)

    @cached_property
    def now(self) -> Range:
        return Range.of(self.draws.biomass)

    @cached_property
    def course(self) -> Course:
        """The biomass from the model's start, and on for some years with no harvest."""
        return course_of(self.posterior, self.first_year + YEARS_SHOWN_AHEAD, self.start)

    @cached_property
    def years(self) -> dict[int, Range]:
        """The biomass on each 1 January of the ``course``."""
        return {year: Range(*found.tolist()) for year, found in self.course.new_years().items()}

    def states(self, time: float, count: int, rng: np.random.Generator) -> States:
        """Draws at any time from the first estimate on, given the records up to then."""
        if time == self.start:
            return self.draws.sample(count, rng)
        record = self.evidence.known_at(time).record()
        return posterior_of(record, self.posterior.priors, self.posterior.seed).at(time).sample(count, rng)

    @property
    def last_survey(self) -> Observation:
        """The latest biomass estimate in use; with none, the latest CPUE."""
        return (self.known.estimates or self.known.used)[-1]

    @property
    def rough(self) -> bool:
        """Whether the stock's size has never been measured, only inferred from CPUE."""
        return all(o.source == history.PREDICTED for o in self.known.estimates)

    @property
    def conflicts(self) -> tuple[Finding, ...]:
        """What must be cleared up before the forecast is relied on."""
        return tuple(finding for finding in self.warnings if finding.bars_signing)

    def figure(self, target_kg_ha: float | None = None) -> Figure:
        stray = [c.observation for c in self.doubts if c.observation]
        return figures.history(self.evidence, self.known, self.posterior, self.course, stray, target_kg_ha)

    @property
    def source(self) -> str:
        """Where the forecast comes from, in a sentence."""
        known, last = self.known, self.last_survey
        estimates, indices = len(known.estimates), len(known.used) - len(known.estimates)
        latest = f"{amount(last.value, DENSITY)} ({in_words(last.date)})"
        hauled = known.catches[known.haul_times > self.posterior.record.start(self.posterior.priors)].sum()
        parts = [
            f"{estimates} estimates, the latest {latest}" if estimates > 1 else f"the estimate of {latest}",
            counted(indices, "CPUE value") * bool(indices),
            f"{amount(hauled, DENSITY)} of harvest" if hauled else "no harvest on record",
        ]
        growth = self.settings.growth_prior(known.species)
        return (
            f"The forecast from {joined([words for words in parts[not estimates :] if words])}, for "
            f"{'a' if self.posterior.priors.recovering else 'an'} {self.settings.history} stock"
            f"{f' with {growth[1]}' if growth else ''}."
        )

    @cached_property
    def warnings(self) -> tuple[Finding, ...]:
        """Whatever any use of the forecast should say, the weightiest first."""
        known, conflicts = self.known, [conflict.finding for conflict in self.doubts]
        found = [c for c in conflicts if c.bars_signing] + [c for c in conflicts if not c.bars_signing][:3]
        if not known.estimates:
            more = (
                "The stock's size is inferred from how its CPUE moved under harvest, and leans on the prior "
                "for K."
            )
            found.append(
                Finding(
                    "no-estimate",
                    "There is no biomass estimate.",
                    more,
                    deciding=True,
                    about=About("biomass"),
                )
            )
        found += self._regrowth()
        if later := [o for o in self.evidence.estimates if o.time > self.start]:
            found.append(later_than_the_start(later[-1]))
        if bare := [o for o in known.estimates if not o.sd > 0]:
            which = f"{len(bare)} estimates have" if bare[1:] else f"The estimate of {bare[0].year} has"
            found.append(
                Finding(
                    "no-sd",
                    f"{which} no SD or limits, so a CV of {known.assumed_cv:.0%} is assumed.",
                    advice="Enter them under Data › Biomass.",
                    weight=Weight.NOTE,
                    about=About("biomass", date=bare[-1].date),
                    steps=[to_table("biomass")],
                )
            )
        found += self.of_the_records
        if not self.posterior.precise:
            found.append(IMPRECISE)
        return tuple(dict.fromkeys(ranked(found)))

    def _regrowth(self) -> list[Finding]:
        """A fished stock whose hauls stop is taken to grow back, which can put it far above its surveys."""
        known, last = self.known, self.last_survey
        ended = float(known.haul_times.max(initial=-math.inf))
        if not last.time - _YEARS_WITHOUT_HAULS - 1 < ended < self.start - _YEARS_WITHOUT_HAULS:
            return []
        hauls = f"before {self.first_year}" if self.evidence.haul_times[-1] > ended else "on record"
        told = (
            f"The hauls {hauls} end in {math.floor(ended)}, so the stock is taken to have grown back "
            f"since, towards about {amount(float(np.median(self.draws.k)), DENSITY, 2)}."
        )
        far_above = last.kind == "biomass" and self.now.median > _FAR_ABOVE * last.value
        more = "That is why the forecast is well above the latest estimate." if far_above else ""
        advice, steps = "Add any later hauls under Data › Harvest.", [to_table("harvest")]
        about = About("harvest", date=str(math.floor(ended)))
        return [Finding("regrowth", told, more, advice=advice, deciding=far_above, about=about, steps=steps)]

    @property
    def notes(self) -> tuple[str, ...]:
        begins = self.posterior.record.start(self.posterior.priors)
        hauls = [date for date in self.known.haul_dates if begins < decimal_year(date) < self.start]
        notes = history.placement_notes([*(o.date for o in self.known.used), *hauls])
        notes += self.known.zero_notes
        if (self.known.haul_times <= begins).any():
            notes.append(f"The model starts in {math.floor(begins)}, and earlier hauls are not used.")
        return tuple(notes)


def lake_forecast(
    data: Snapshot,
    progress: Progress = silent,
    settings: Settings | None = None,
    *,
    start: float | None = None,
    evidence: Evidence | None = None,
) -> LakeForecast:
    """The forecast of the one stock in view, for 1 January of the first year unless ``start`` is given.

    It follows the stock's saved settings unless others are given.
    """
    data = data.select(*data.one_stock())
    settings = settings or stored_settings(data, "quota", Settings)
    evidence = evidence or read_evidence(data, settings, part(progress, 0, 0.1))
    priors = settings.priors(data.species)
    start = float(first_year(data, settings.first_year)) if start is None else start
    known = evidence.known_at(start)
    posterior = posterior_of(known.record(), priors, settings.seed, part(progress, 0.1, 1))
    since = (known.estimates or known.used)[-1].time
    earlier = [f.but(weight=Weight.CAUTION) for f in hauls.missing_harvest(data, -math.inf, since)]
    found = with_gaps(data, known.used, start, [*earlier, *known.warnings], settings.assumed_cv)
    doubts = tuple(find_conflicts(known, posterior))
    return LakeForecast(settings, evidence, known, start, posterior, doubts, tuple(found))
