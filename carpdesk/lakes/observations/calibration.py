"""The regression of biomass density on CPUE across a project's lakes, and whether it can be believed."""

import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from carpdesk.errors import MissingData, UserError
from carpdesk.lakes.estimates import catch_rates
from carpdesk.lakes.estimates.sightings import shows_marking
from carpdesk.lakes.observations import measured
from carpdesk.lakes.records.batch import Group
from carpdesk.lakes.records.fish import fish_records
from carpdesk.models.cpue import Calibration, calibrate
from carpdesk.models.intervals import Estimate
from carpdesk.models.screening import LeftOut, left_out_errors, lognormal
from carpdesk.progress import Progress, silent
from carpdesk.project.names import name_key
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.settings import setting

_USEFUL = 0.8
"""The most that its error may be, as a share of the error of guessing the mean of the other lakes."""
_FEWEST_LAKES = 3


@dataclass(frozen=True)
class Settings(catch_rates.SampleSettings):
    measure: Literal["fish", "weight"] = setting(
        "fish",
        "Catch as",
        "For CPUE computed from samples. Entered index rows are used as they are.",
        choices={"fish": "Number of fish", "weight": "Weight"},
    )
    model: Literal["log-log", "linear"] = setting(
        "log-log",
        "Regression",
        "Log–log lets the scatter grow with density and never predicts below zero.",
        choices={"log-log": "Log–log", "linear": "Straight line"},
    )
    use_in_models: bool = setting(
        False,
        "Use for the quota",
        "If the lake and species in the toolbar have no biomass estimate, give the quota the latest "
        "prediction.",
    )
    each_month: bool = setting(
        False, "Each month apart", "Also fit the line to each month's samples, to see which month tells most."
    )


@dataclass(frozen=True)
class LakeYear:
    group: Group
    date: str
    cpue: float
    biomass: Estimate | None


@dataclass(frozen=True, eq=False)
class Result:
    series: str
    fit: Calibration
    pairs: list[LakeYear]
    predicted: list[tuple[LakeYear, Estimate]]
    zeros: int
    left_out: LeftOut | None

    @property
    def lakes(self) -> int:
        return len({pair.group.lake for pair in self.pairs})

    @property
    def fault(self) -> str:
        """Why it cannot predict a lake with CPUE alone; empty if it can."""
        if self.fit.line.slope <= 0:
            return "Biomass does not clearly rise with CPUE, so CPUE cannot predict it."
        if self.left_out is None:
            return (
                f"With {counted(self.lakes, 'lake')} and {len(self.pairs)} lake-years the line cannot be "
                "tested on a lake that it has not seen."
            )
        if self.left_out.error > _USEFUL * self.left_out.error_of_mean:
            return (
                "Tested on one lake at a time, the line misses by a factor of "
                f"{math.exp(self.left_out.error):.1f}, and the mean of the other lakes by "
                f"{math.exp(self.left_out.error_of_mean):.1f}: CPUE adds too little to be trusted."
            )
        return "" if self.rises else "Biomass does not clearly rise with CPUE, so CPUE cannot predict it."

    def for_the_models(self, density: Estimate) -> Estimate:
        """A prediction with the larger of its own log error and that found by leaving out lakes."""
        share = density.se / density.value
        own = share if self.fit.logs else math.sqrt(math.log1p(share**2))
        return lognormal(density.value, min(max(own, self.left_out.error if self.left_out else 0.0), 3.0))

    @property
    def rises(self) -> bool:
        return self.fit.line.coefficient(1).lower > 0

    def is_beyond(self, cpue: float) -> bool:
        return not min(pair.cpue for pair in self.pairs) <= cpue <= max(pair.cpue for pair in self.pairs)


def _mean(rates: catch_rates.Rates, settings: Settings) -> float:
    return float((rates.fish if settings.measure == "fish" else rates.kg).mean())


def _sampled(
    data: Snapshot, settings: Settings, progress: Progress
) -> Iterator[tuple[Group, str, catch_rates.Rates]]:
    """Each lake-year's rates by each gear with recorded effort, and the name of their series."""
    sampling = catch_rates.Settings(settings.year, settings.gear, settings.months, settings.runs)
    noun = "fish" if settings.measure == "fish" else "kg"
    for group, survey in catch_rates.surveys(data, sampling, progress).items():
        for rates in survey.rates:
            if group.year and rates.unit != catch_rates.PER_SAMPLE and not math.isnan(_mean(rates, settings)):
                yield group, f"{rates.gear} ({noun}/{rates.unit})", rates


def _cpue_by_series(
    data: Snapshot, settings: Settings, progress: Progress
) -> dict[str, dict[Group, tuple[str, float]]]:
    """The date and CPUE of each lake-year, for the species in view."""
    found: dict[str, dict[Group, tuple[str, float]]] = defaultdict(dict)
    for group, name, rates in _sampled(data, settings, progress):
        found[name][group] = rates.date, _mean(rates, settings)
    for lake, species in data.stocks(("index",)):
        by_year = defaultdict(list)
        for o in measured.entered_index(data.select(lake, species), []):
            if settings.year in (None, o.year) and name_key(settings.gear or o.series) in name_key(o.series):
                by_year[o.series, o.year].append(o)
        for (series, year), rows in by_year.items():
            date = sorted(o.date for o in rows)[(len(rows) - 1) // 2]
            found[series][Group(lake, species, year)] = date, float(np.mean([o.value for o in rows]))
    return found


def measured_by_year(data: Snapshot) -> dict[Group, Estimate]:
    """Two estimates in one year are averaged."""
    by_year = defaultdict(list)
    fish = fish_records(data)
    marked = fish[shows_marking(fish, clips_suffice=False)]
    stocks = {*data.stocks(("biomass", "marks")), *zip(marked["lake"], marked["species"], strict=True)}
    for lake, species in sorted(stocks):
        for o in measured.measured_biomass(data.select(lake, species)).used_biomass:
            by_year[Group(lake, species, o.year)].append((o.value, o.sd, o.lower, o.upper))
    return {group: Estimate(*map(float, np.mean(rows, axis=0))) for group, rows in by_year.items()}


def calibration(
    data: Snapshot, biomass: dict[Group, Estimate], settings: Settings, progress: Progress
) -> Result:
    """For one species, across all lakes, with the series that has the most pairs."""
    everywhere = data.select(None, data.species)
    series = {
        name: [LakeYear(group, *cpue, biomass.get(group)) for group, cpue in sorted(by_group.items())]
        for name, by_group in _cpue_by_series(everywhere, settings, progress).items()
    }
    if not series:
        raise MissingData(
            "There is no CPUE for these settings. Import samples with their effort, or type into Data › "
            "CPUE index.",
            "index",
        )
    name = max(series, key=lambda name: sum(bool(row.biomass and row.cpue) for row in series[name]))
    return _fitted(name, series[name], data.lake, logs=settings.model == "log-log")


def monthly(
    data: Snapshot, biomass: dict[Group, Estimate], settings: Settings, series: str
) -> dict[int, Result]:
    """The regression on each month's samples of one series, for the months that have enough."""
    by_month: dict[int, list[LakeYear]] = defaultdict(list)
    for group, name, rates in _sampled(data.select(None, data.species), settings, silent):
        for month, of in rates.by_month().items() if name == series else ():
            by_month[month].append(LakeYear(group, of.date, _mean(of, settings), biomass.get(group)))
    found = {}
    for month, rows in sorted(by_month.items()):
        with suppress(UserError):
            found[month] = _fitted(series, rows, data.lake, logs=settings.model == "log-log")
    return found


def _fitted(name: str, every: list[LakeYear], lake: str | None, *, logs: bool) -> Result:
    rows = [row for row in every if row.cpue > 0 or not logs]
    pairs = [row for row in rows if row.biomass]
    densities = np.array([row.biomass.value for row in pairs if row.biomass])
    cpue, lakes = np.array([row.cpue for row in pairs]), [row.group.lake for row in pairs]
    fit = calibrate(cpue, densities, logs=logs)
    left_out = (
        left_out_errors(cpue, densities, lakes, logs=logs) if len(set(lakes)) >= _FEWEST_LAKES else None
    )
    unmeasured = [row for row in rows if not row.biomass and lake in (None, row.group.lake)]
    predicted = [(row, fit.predict(row.cpue)) for row in unmeasured]
    # A straight line can fall below zero at a low CPUE.
    predicted = [(row, replace(density, value=max(density.value, 0.0))) for row, density in predicted]
    return Result(name, fit, pairs, predicted, len(every) - len(rows), left_out)


def latest_prediction(data: Snapshot, settings: Settings) -> tuple[str, Estimate]:
    """The date and predicted kg/ha of the latest CPUE of the one stock in view."""
    result = calibration(
        data, measured_by_year(data.select(None, data.species)), replace(settings, year=None), silent
    )
    if result.fault:
        raise UserError(result.fault)
    if not result.predicted or not result.predicted[-1][1].value:
        raise UserError(f"{data.lake} has no CPUE of {result.series} that predicts a biomass above zero.")
    row, density = result.predicted[-1]
    return row.date, result.for_the_models(density)
