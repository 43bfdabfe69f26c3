"""CPUE of each lake, species, year and gear: the figures, apart from how they are shown."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from carpdesk.errors import UserError
from carpdesk.findings import About, Finding
from carpdesk.lakes.records.batch import Caution, Group, in_groups
from carpdesk.lakes.records.fish import blank_counts, fish_records, floats, with_year
from carpdesk.lakes.records.sampled_fish import SurveySettings, bootstrap_seed_setting, resamples_setting
from carpdesk.lakes.records.samples import SAMPLE, samples
from carpdesk.lakes.records.weights import Scales
from carpdesk.models.cpue import mean_rates
from carpdesk.models.dynamics import Floats
from carpdesk.models.intervals import Estimate
from carpdesk.progress import Progress, silent
from carpdesk.project.names import name_key
from carpdesk.project.phrases import counted
from carpdesk.project.places import places_of, to_table
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.settings import setting

PER_SAMPLE = "sample"
"""The unit of a gear whose effort nobody recorded."""


@dataclass(frozen=True)
class SampleSettings(SurveySettings):
    months: tuple[int, ...] = setting(
        (),
        "Months",
        "Use these months alone, by number: 5, 6. Leave empty for all.",
        minimum=1,
        maximum=12,
        empty="all months",
    )
    runs: str | None = setting(
        None,
        "Runs named",
        'Use only the runs whose name holds this text, such as "Std" for standard transects.',
        empty="all runs",
    )


@dataclass(frozen=True)
class Settings(SampleSettings):
    use_in_models: bool = setting(
        True,
        "Use in the model fit",
        "Give the model fit the weight per effort of each gear that has two or more years of recorded "
        "effort.",
    )
    resamples: int = resamples_setting()
    seed: int = bootstrap_seed_setting()


@dataclass(frozen=True, eq=False)
class Rates:
    """The catch per effort of each sample of one gear, in date order. ``kg`` is NaN if no weight is known."""

    gear: str
    unit: str
    dates: list[str]
    effort: Floats
    fish: Floats
    kg: Floats
    settings: Settings

    @property
    def date(self) -> str:
        """That of the median sample."""
        return self.dates[(len(self.dates) - 1) // 2]

    @cached_property
    def means(self) -> list[Estimate]:
        """Fish, and kg, per unit of effort."""
        return mean_rates(np.array([self.fish, self.kg]), self.settings.resamples, self.settings.seed)

    def by_month(self) -> "dict[int, Rates]":
        months = np.array([int(date[5:7] or 0) for date in self.dates])
        return {int(month): self._of(months == month) for month in np.unique(months[months > 0])}

    def _of(self, chosen: Any) -> "Rates":
        dates = [date for date, kept in zip(self.dates, chosen, strict=True) if kept]
        return Rates(
            self.gear,
            self.unit,
            dates,
            self.effort[chosen],
            self.fish[chosen],
            self.kg[chosen],
            self.settings,
        )


@dataclass(frozen=True, eq=False)
class Survey:
    """One lake, species and year: the rates of each gear."""

    rates: list[Rates]
    cautions: list[Caution]
    notes: list[str]


def chosen_samples(data: Snapshot, fish: pd.DataFrame, settings: SampleSettings) -> pd.DataFrame:
    """The samples in view that the months and runs allow, in date order."""
    rows = with_year(samples(data, fish)).sort_values(["date", "gear", "run"])
    if settings.months:
        rows = rows[rows["date"].str[5:7].isin([f"{month:02}" for month in settings.months])]
    if settings.runs:
        rows = rows[rows["run"].str.casefold().str.contains(settings.runs.casefold(), regex=False)]
    return rows


def surveys(data: Snapshot, settings: Settings, progress: Progress = silent) -> dict[Group, Survey]:
    """A species counts as zero in every sample without it, in each lake where it was ever caught."""
    fish = fish_records(data.select(data.lake, None))
    rows = chosen_samples(data, fish, settings)
    if settings.year is not None:
        rows = rows[rows["year"] == settings.year]
    if settings.gear is not None:
        rows = rows[rows["gear"].map(name_key) == name_key(settings.gear)]
    rows = rows.assign(sample=np.arange(len(rows)))
    fish = fish[~fish["is_return"] & (fish["species"] == (data.species or fish["species"]))]
    fish = fish.merge(rows[[*SAMPLE, "sample"]], on=SAMPLE, how="left")
    caught, scales = in_groups(fish), Scales(data)
    stocks = sorted({group[:2] for group in caught})
    lake_years = in_groups(rows.assign(species=""))
    groups = sorted(
        key._replace(species=species) for lake, species in stocks for key in lake_years if key.lake == lake
    )
    found = {}
    for i, group in enumerate(groups):
        progress(i / len(groups), group.label)
        of_year = lake_years[group._replace(species="")]
        found[group] = _survey(group, of_year, caught.get(group, fish.iloc[:0]), scales, settings)
    return found


def _survey(
    group: Group, rows: pd.DataFrame, fish: pd.DataFrame, scales: Scales, settings: Settings
) -> Survey:
    survey = Survey([], [], [])
    if fish["uncounted"].any():
        text = blank_counts(fish, "Those samples are left out.")
        survey.cautions.append(Caution("Samples with a blank count are left out", text))
        rows = rows[~rows["sample"].isin(fish.loc[fish["uncounted"], "sample"])]
    counts = floats(fish, "count")
    try:
        weight_kg, note = scales.each_fish_kg(group, fish)
        survey.notes.extend([note] if note else [])
    except UserError as error:
        weight_kg = np.full(len(fish), np.nan)
        survey.cautions.append(
            Caution("No weight per effort", error.as_finding("no-weights", steps=places_of(error)))
        )
    place = pd.Index(rows["sample"]).get_indexer(pd.Index(fish["sample"]))
    inside = place >= 0
    number, kg = (np.bincount(place[inside], v[inside], len(rows)) for v in (counts, counts * weight_kg))
    if np.isnan(weight_kg).any():
        kg = np.full(len(rows), np.nan)
    gears, units, dates = (rows[name].to_numpy(str) for name in ("gear", "effort_unit", "date"))
    effort = floats(rows, "effort")
    for gear in np.unique(gears).tolist():
        timed = (gears == gear) & (effort > 0)
        untimed = (gears == gear) & ~timed
        parts = [
            (unit or "unit", timed & (units == unit), effort) for unit in np.unique(units[timed]).tolist()
        ]
        if not parts:
            parts = [(PER_SAMPLE, untimed, np.ones(len(rows)))]
        elif untimed.any():
            text = Finding(
                "samples-without-effort",
                f"{counted(untimed.sum(), f'{gear} sample'.strip())} with no effort, and the "
                f"{number[untimed].sum():,.0f} fish caught, are left out.",
                advice="Enter it under Data › Samples.",
                about=About("samples"),
                steps=[to_table("samples")],
            )
            survey.cautions.append(Caution("Samples with no effort are left out", text))
        for unit, used, spent in parts:
            rates = number[used] / spent[used], kg[used] / spent[used]
            survey.rates.append(
                Rates(gear or "unnamed gear", unit, dates[used].tolist(), spent[used], *rates, settings)
            )
    return survey
