"""A year's study that counts the marks of earlier years: those that have lasted, less those removed."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from carpdesk.errors import MissingData, UserError
from carpdesk.findings import About, Finding
from carpdesk.lakes.estimates._occasions import Study, from_tallies, one_row_a_sample
from carpdesk.lakes.estimates._study_hauls import (
    Harvested,
    day_before,
    harvested_during,
    mean_date,
    with_examined_hauls,
)
from carpdesk.lakes.estimates.abundance_settings import Settings
from carpdesk.lakes.estimates.sightings import Sightings
from carpdesk.lakes.estimates.studies import Records
from carpdesk.lakes.records.batch import Caution
from carpdesk.models.intervals import Z95, Estimate, also_between
from carpdesk.models.mark_recapture import Occasions, schnabel
from carpdesk.project.dates import decimal_year, in_words
from carpdesk.project.snapshot import Snapshot

_LEAST_LASTING = 0.01
_LARGE_HAULS = 0.15
_Return = tuple[str, float]


@dataclass(frozen=True)
class _Marks:
    """``number`` were at large on ``date``. ``returns``, and hauls after ``since``, are still in it."""

    number: float
    date: str
    since: str
    returns: tuple[_Return, ...]


@dataclass(frozen=True, eq=False)
class EarlierMarks:
    """``whole`` has the stock's occasions of every year, up to the one that is estimated."""

    whole: Study
    hauls: pd.DataFrame
    mean_weight_kg: float | None
    settings: Settings
    lasting: float

    @cached_property
    def latest(self) -> tuple[Study, Harvested | None]:
        """The last year's study. Its first occasion stands for the marks that it inherits."""
        years = np.array([self.settings.period.study_year(date) or 0 for date in self.whole.dates])
        marks = None
        for year in np.unique(years):
            days = np.flatnonzero(years == year)
            dates, caught = [self.whole.dates[day] for day in days], self.whole.occasions.caught[days]
            middle = mean_date(dates, caught if caught.any() else np.ones(len(days)))
            study = self._study(days, middle, marks)
            harvested = None
            if study.occasions.with_catch and (study.occasions.recaptures or year == years.max()):
                harvested = harvested_during(study, self.hauls, self.mean_weight_kg)
            marks = _left(study, harvested, middle, marks)
        return study, harvested

    def _lasted(self, since: str, until: str) -> float:
        return math.pow(self.lasting, decimal_year(until) - decimal_year(since))

    def _study(self, days: NDArray[np.intp], middle: str, marks: _Marks | None) -> Study:
        whole, seen = self.whole, self.whole.occasions
        rows = np.array([seen.caught, seen.recaptured, seen.newly_marked, seen.removed, whole.effort])[
            :, days
        ]
        dates = [whole.dates[day] for day in days]
        # A haul that is a sample tells of the stock before it.
        date = day_before(dates[0]) if self.hauls["date"].isin(dates).any() else middle
        returns = [(gap - int(days[0]), day, n) for gap, day, n in whole.returns if gap in days]
        if marks is not None:
            # A tag handed in long ago might have been lost by now anyway, so it counts for less.
            earlier = [(0, day, n * self._lasted(day, middle)) for day, n in marks.returns]
            removed = sum(n for _, _, n in earlier)
            number = max(marks.number * self._lasted(marks.date, middle), removed)
            rows = np.insert(rows, 0, [number, 0, number, removed, np.nan], axis=1)
            dates, returns = [marks.since, *dates], earlier + [(gap + 1, day, n) for gap, day, n in returns]
        return replace(
            whole,
            dates=dates,
            occasions=Occasions(*rows[:4]),
            effort=rows[4],
            returns=tuple(returns),
            date=date,
        )

    def _rough_size(self) -> float:
        study, harvested = self.latest
        return harvested.model.fitted.size_then if harvested else schnabel(study.occasions).value

    @cached_property
    def _ratios_at_the_limits(self) -> list[float]:
        reach = Z95 * self.settings.mark_survival_sd
        ends = max(self.lasting - reach, self.lasting * _LEAST_LASTING), min(self.lasting + reach, 1.0)
        return [replace(self, lasting=end)._rough_size() / self._rough_size() for end in ends]

    def with_doubt(self, size: Estimate) -> Estimate:
        """The limits also take in the estimates at either end of the share of marks that last."""
        return also_between(size, *(size.value * ratio for ratio in self._ratios_at_the_limits))

    def check(self) -> None:
        harvested = self.latest[1]
        if harvested and ((seen := harvested.model.as_closed).recaptured > seen.at_large).any():
            raise UserError(
                "The hauls since marking would have left fewer marks than were found. Check their weights "
                'and the mean weight, or raise "Marks lasting a year".',
                settings=["mark_survival"],
            )

    def note(self, date: str) -> str:
        return (
            f"The estimate is for {in_words(date)}, not for the year of marking, so recruits since then are "
            f"part of it; it takes {self.lasting:.0%} of marks to last a year."
        )

    def cautions(self) -> list[Caution]:
        study, harvested = self.latest
        if not harvested or not (self.hauls["date"] > study.dates[0]).any():
            return []
        share = harvested.model.hauled_by_then / harvested.model.fitted.sizes[0]
        if not self.mean_weight_kg:
            cause = "With no mean weight, the marks taken by hauls since marking cannot be counted."
            more = "Unless all were handed in, the estimate is too high."
        elif share > _LARGE_HAULS:
            cause = f"Hauls since the last sample took about {share:.0%} of the stock, and of its marks."
            more = "If recruits have made up for them, the estimate is too high. Examine the hauls for tags."
        else:
            return []
        text = Finding("marks-taken-by-hauls", cause, more, about=About("harvest"))
        return [Caution("Marks taken by hauls are in doubt", text)]


def earlier_marks(
    data: Snapshot, history: Records, settings: Settings, mean_weight_kg: float | None
) -> EarlierMarks:
    fish = history.fish
    tallied, listed = set(history.tallies["year"]), set(fish.loc[fish["studied"], "year"])
    if missing := listed - tallied if history.tallied else tallied - listed:
        raise MissingData(
            f"Earlier marks must be all tallies or all individual fish, and {min(missing)} differs from "
            "this year.",
            "marks",
            advice="Enter each year's tallies under Data › Mark–recapture.",
        )
    if history.tallied:
        whole = from_tallies(one_row_a_sample(history.tallies))
    else:
        # A fish that lost its tag is among the marks that did not last, so no note may bring it back.
        sightings = Sightings(fish)
        by_tags = settings.recaptures != "flag" and sightings.has_tags
        whole = sightings.study(
            "tags" if by_tags else "flag", all_marked=settings.all_marked, lost_are_recaptures=False
        )
    whole = with_examined_hauls(whole, history.examined, pool=False).less_deaths(settings.tagging_deaths)
    stock = (history.tallies if history.tallied else fish).iloc[0]
    hauls = data.select(stock["lake"], stock["species"]).rows("harvest")
    return EarlierMarks(
        replace(whole, notes=()), hauls, mean_weight_kg, settings, settings.mark_survival or 1.0
    )


def _left(study: Study, harvested: Harvested | None, date: str, before: _Marks | None) -> _Marks:
    seen = study.occasions
    # With no recaptures there is no stock to weigh the hauls against, so they wait for a later year.
    since = study.dates[-1 if seen.recaptures else 0]
    waiting = [(gap, day, n) for gap, day, n in study.returns if decimal_year(day) > decimal_year(since)]
    number = float(seen.newly_marked.sum() - seen.removed.sum()) + sum(n for _, _, n in waiting)
    returns = tuple((day, n) for gap, day, n in waiting if gap or before is None)
    if before and not seen.recaptures:
        returns += before.returns
    return _Marks(min(number, harvested.model.marks_left) if harvested else number, date, since, returns)
