"""The trend of a stock that has CPUE alone: its level against its own past, with no biomass."""

from dataclasses import dataclass
from functools import cached_property

from carpdesk.errors import UserError
from carpdesk.findings import Finding, Step
from carpdesk.lakes.forecast import figures
from carpdesk.lakes.forecast._conflicts import find_strays
from carpdesk.lakes.forecast.evidence import Evidence, check_not_too_late, posterior_of
from carpdesk.lakes.forecast.lake import IMPRECISE, YEARS_SHOWN_AHEAD, Range
from carpdesk.lakes.forecast.options import Settings
from carpdesk.lakes.observations.gaps import emptied_gear
from carpdesk.models.stock_model import Posterior, checks
from carpdesk.models.stock_model.course import Course, course_of
from carpdesk.models.stock_model.unscaled import relative, without_idle_k
from carpdesk.progress import Progress
from carpdesk.reports.figures import YEAR_AXIS, Axis, Band, Figure, Layer, Line, Rule


@dataclass(frozen=True, eq=False)
class Trend:
    """The ``posterior`` is relative: 1 is the usual level at the surveys ``known`` by ``first_year``."""

    evidence: Evidence
    known: Evidence
    first_year: int
    posterior: Posterior

    @cached_property
    def course(self) -> Course:
        return course_of(self.posterior, self.first_year + YEARS_SHOWN_AHEAD, self.first_year)

    @cached_property
    def years(self) -> dict[int, Range]:
        """The level on each 1 January from the first survey's year."""
        first, found = self.known.used[0].year, self.course.new_years()
        return {year: Range(*points.tolist()) for year, points in found.items() if year >= first}

    @property
    def chance_of_a_fall(self) -> float:
        """From the first survey to the last."""
        paths = checks.fitted_paths(self.posterior)
        return float((paths[-1] < paths[0]).mean())

    @property
    def warnings(self) -> list[Finding]:
        found = [stray.finding for stray in find_strays(self.known, self.posterior)[:3]]
        found += [*emptied_gear(self.known.used), *self.known.warnings]
        if (self.known.haul_times > self.known.used[0].time).any():
            told = "What the hauls did is a guess, since the size of the stock is not known."
            found.append(Finding("hauls-without-scale", told, deciding=True))
        return found if self.posterior.precise else [*found, IMPRECISE]

    def figure(self) -> Figure:
        times, (low, median, high) = self.course.times, self.course.quantiles.T
        past = (times >= self.known.used[0].year) & (times <= self.first_year)
        ahead = times >= self.first_year
        layers: list[Layer] = [
            Band(times[past], low[past], high[past], "80% range"),
            Band(times[ahead], low[ahead], high[ahead], "80% range, if unfished", opacity=0.09),
            Rule(1.0, "Usual level", "muted"),
            Line(times[past], median[past], "Best guess"),
            Line(times[ahead], median[ahead], "If unfished", dashed=True),
            *figures.scaled_cpue(self.known, self.posterior),
        ]
        level = Axis("Share of the usual level", percent=True, zero=True)
        return Figure("trend", "The stock against its own past", YEAR_AXIS, level, layers)


def lake_trend(evidence: Evidence, settings: Settings, first_year: int, progress: Progress) -> Trend:
    known, stock = evidence.until(first_year), f"{evidence.species} in {evidence.lake}"
    if not known.used:
        year = evidence.used[-1].year + 1
        raise UserError(
            f"A trend needs two catch rates of one gear, and {stock} had not two before {first_year}.",
            advice="Choose a later year.",
            steps=[Step(f"Look at {year}", settings={"first_year": year})],
            settings=["first_year"],
        )
    check_not_too_late(stock, known.used[-1], first_year)
    record = known.record()
    priors = without_idle_k(settings.priors(evidence.species), record)
    return Trend(evidence, known, first_year, relative(posterior_of(record, priors, settings.seed, progress)))
