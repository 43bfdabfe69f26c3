"""The fit of one lake's stock, for the Model fit tab and for the scenarios and quotas that build on it."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from carpdesk.errors import UserError
from carpdesk.findings import Finding
from carpdesk.lakes.fit.checklist import YEARS_NEEDED, checklist
from carpdesk.lakes.fit.options import Settings
from carpdesk.lakes.fit.record import Record, read_record
from carpdesk.lakes.remembered import Remembered
from carpdesk.models.dynamics import Floats, Growth
from carpdesk.models.fitting import posterior
from carpdesk.models.fitting.diagnostics import Peel, retrospective
from carpdesk.models.fitting.estimate import CannotFit, Fit, fit
from carpdesk.models.fitting.profiles import profile_limits
from carpdesk.progress import Progress, part, silent
from carpdesk.project.phrases import counted
from carpdesk.project.places import to_page
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.report import Check
from carpdesk.reports.saved import stored_settings

_FITS_KEPT = 8
_CLEARLY_BETTER = 4.0


@dataclass(frozen=True, eq=False)
class LakeFit:
    """A fit with its 95% profile ``limits``, its retrospective ``peels`` and its checklist. In kg/ha."""

    settings: Settings
    record: Record
    fit: Fit
    limits: tuple[tuple[float, float], ...]
    peels: tuple[Peel, ...]
    checks: tuple[Check, ...]
    cautions: tuple[Finding, ...]

    @property
    def growth(self) -> Growth:
        return self.fit.growth

    @property
    def passes(self) -> bool:
        """Whether no line of the checklist fails."""
        return all(check.status != "fail" for check in self.checks)

    @property
    def doubts(self) -> tuple[Finding, ...]:
        """A line on the checks that fail, then the ``cautions`` about the data and the choice of model."""
        failed = [check for check in self.checks if check.status == "fail"]
        if not failed:
            return self.cautions
        # Too few years, or a bound, is the root of whatever else fails.
        cause = min(failed, key=lambda check: (check.name != "data", check.name != "bounds"))
        verdict = f"The fit fails {counted(len(failed), 'check')}."
        return (Finding("fit-fails", verdict, f"{cause.finding} {cause.advice}"), *self.cautions)

    @property
    def warnings(self) -> tuple[Finding, ...]:
        """What a scenario or quota that rests on this fit should say."""
        if self.settings.timing != "annual":
            return self.doubts
        return (
            *self.doubts,
            Finding(
                "annual-timing",
                "The fit uses annual timing, whose r is not the rate of a pulsed projection.",
                advice="Choose pulsed timing on the Model fit tab.",
                steps=[to_page("fit", "Fit a model")],
            ),
        )

    @property
    def biomass_years(self) -> int:
        """The number of years with a biomass estimate that the fit uses."""
        return len({math.floor(t) for s in self.record.stock.series if s.kind == "biomass" for t in s.times})

    @property
    def last_observation_time(self) -> float:
        return float(self.record.stock.times.max())

    def biomass_at(self, time: float) -> float:
        """The fitted biomass, carried through all recorded harvest up to and including ``time``."""
        return float(self._biomass(time, self.fit.theta))

    def draw(
        self, count: int, rng: np.random.Generator, time: float, progress: Progress = silent
    ) -> tuple[Growth, Floats]:
        """Joint posterior draws of the parameters and of the biomass at ``time``."""
        theta = posterior.draw(self.fit.likelihood, count, rng, progress)
        return self.fit.likelihood.growth(theta)[0], self._biomass(time, theta)

    def _biomass(self, time: float, theta: Floats) -> Floats:
        start = self.record.stock.start
        if time < start:
            raise UserError(f"The fit starts in {start:.0f} and says nothing earlier. Choose a later year.")
        return self.fit.biomass([time], theta)[..., 0]


def _slowing_growth(fitted: Fit) -> list[Finding]:
    """The exponential model is the default, so say when a long record has outgrown it."""
    stock, choice = fitted.likelihood.stock, fitted.likelihood.choice
    if choice.model == "exponential" and len(stock.years) >= YEARS_NEEDED["schaefer"]:
        with suppress(CannotFit):
            gain = fitted.aicc - fit(stock, replace(choice, model="schaefer"), roughly=True).aicc
            if gain > _CLEARLY_BETTER:
                return [
                    Finding(
                        "growth-slows",
                        f"Growth slows at high biomass: the Schaefer model fits better, by {gain:.0f} in "
                        "AICc.",
                        advice="See Model fit › Compare models.",
                        steps=[to_page("compare-models", "Compare models")],
                    )
                ]
    return []


_latest: Remembered[LakeFit] = Remembered(_FITS_KEPT)


def fit_lake(data: Snapshot, settings: Settings | None = None, progress: Progress = silent) -> LakeFit:
    """Fit the one stock in view, with the settings saved on the Model fit tab unless others are given."""
    if settings is None:
        settings = stored_settings(data, "fit", Settings)
    record = read_record(data, settings, part(progress, 0, 0.1))
    stock = record.stock
    harvest = stock.harvest_times.tolist(), stock.catches.tolist()
    key = repr(
        (settings, record.lake, record.species, record.observations, record.warnings, record.notes, harvest)
    )

    def work_out() -> LakeFit:
        fitted = fit(stock, settings.chosen, part(progress, 0.1, 0.3))
        limits = tuple(profile_limits(fitted, part(progress, 0.3, 0.7)))
        peels = tuple(retrospective(fitted, settings.peels, part(progress, 0.7, 1)))
        cautions = (*_slowing_growth(fitted), *record.warnings)
        return LakeFit(settings, record, fitted, limits, peels, checklist(fitted, limits, peels), cautions)

    return _latest.get(key, work_out)
