"""One stock's tags as encounters by year, and the open-population models of them."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from carpdesk.errors import MissingData
from carpdesk.findings import About, Finding, Step
from carpdesk.lakes.records.batch import Caution
from carpdesk.lakes.records.fish import floats
from carpdesk.models import open_population as models
from carpdesk.models.dynamics import Floats
from carpdesk.models.intervals import Estimate
from carpdesk.progress import Progress
from carpdesk.project.phrases import counted
from carpdesk.project.places import to_table
from carpdesk.project.units import LENGTH
from carpdesk.reports.settings import BaseSettings, setting

FEWEST_RECAPTURES = 10
FEW_IN_A_YEAR = 5
_MOST_PERIODS = 60


@dataclass(frozen=True)
class Settings(BaseSettings):
    first_month: int = setting(
        1,
        "Year begins in month",
        "7 keeps a fall's and the next winter's samples in one year.",
        minimum=1,
        maximum=12,
    )
    tag_retention: float = setting(
        1.0,
        "Tags kept a year",
        "The share of living fish that still bear their tag a year later. Survival is divided by it.",
        above=0,
        maximum=1,
        percent=True,
    )
    returns: bool = setting(
        True,
        "Harvest as losses",
        "Count tags handed in by fishers as fish removed, so that survival is that from all other causes.",
    )
    min_length: float | None = setting(
        None,
        "Least length",
        "Leave out shorter fish, such as those too small to tag.",
        LENGTH,
        above=0,
        empty="all fish",
    )


@dataclass(frozen=True, eq=False)
class Fit:
    """``periods`` are years, or the numbers of occasions. With too few recaptures there are no models."""

    periods: list[int]
    by_year: bool
    seen: models.Encounters
    jolly_seber: models.JollySeber | None
    ranked: list[models.CormackJollySeber]
    cautions: list[Caution]

    @property
    def recaptures(self) -> int:
        return int(self.seen.next_seen.sum())

    @property
    def intervals(self) -> Floats:
        return np.diff(self.periods).astype(float)

    @property
    def unit(self) -> str:
        return "year" if self.by_year else "occasion"

    @property
    def constant_survival(self) -> Estimate:
        """That of the better model in which it does not vary."""
        return next(model for model in self.ranked if not model.survival_varies).survival[0]


def fit(fish: pd.DataFrame, settings: Settings, progress: Progress) -> Fit:
    if settings.min_length is not None:
        fish = fish[~(fish["length_mm"] < settings.min_length)]
    fish, by_year, cautions = _in_periods(
        fish[~fish["is_return"] | (fish["removed"] & settings.returns)], settings
    )
    sampled, tagged = ~fish["is_return"].to_numpy(bool), (fish["tag"] != "").to_numpy(bool)
    numbers = fish["period"].to_numpy(int)
    periods = np.unique(numbers[sampled & tagged])
    if not 3 <= len(periods) <= _MOST_PERIODS:
        raise MissingData(
            f"Tagged fish were caught in {counted(len(periods), 'year' if by_year else 'occasion')}. "
            f"Survival needs from 3 to {_MOST_PERIODS}: with only two, death cannot be told from not being "
            "caught.",
            "fish",
            steps=[Step("Estimate each year's number", analysis="abundance")],
        )
    place = np.searchsorted(periods, numbers, side="right") - 1
    used = np.where(sampled, np.isin(numbers, periods), place >= 0)
    removed, untagged = fish["removed"].to_numpy(bool), used & sampled & ~tagged
    counts, rows = floats(fish, "count"), used & tagged
    seen = models.encounters(
        pd.factorize(fish["tag"])[0][rows],
        place[rows],
        sampled[rows],
        removed[rows],
        *(
            np.bincount(place[of], counts[of], len(periods)).astype(float)
            for of in (untagged, untagged & removed)
        ),
    )
    cautions += _tag_loss(int(fish.loc[used & (place > 0), "tag_lost"].sum()), seen, settings)
    if seen.next_seen.sum() < FEWEST_RECAPTURES or np.count_nonzero(seen.next_seen.sum(axis=0)) < 2:
        return Fit(periods.tolist(), by_year, seen, None, [], cautions)
    fitted = []
    for i, (survival, capture) in enumerate(product((False, True), repeat=2)):
        progress(i / 4, "Fitting the survival models")
        intervals = np.diff(periods).astype(float)
        fitted.append(
            models.cormack_jolly_seber(seen, intervals, survival_varies=survival, capture_varies=capture)
        )
    ranked = sorted(fitted, key=lambda model: model.aicc)
    return Fit(periods.tolist(), by_year, seen, models.jolly_seber(seen), ranked, cautions)


def _in_periods(fish: pd.DataFrame, settings: Settings) -> tuple[pd.DataFrame, bool, list[Caution]]:
    """The fish that can be placed, with a ``period``: the year if there are several, or else the occasion."""
    by_year = fish.loc[fish["year"] > 0, "year"].nunique() > 1 or not (fish["occasion"] > 0).any()
    if by_year:
        codes, dates = pd.factorize(fish["date"])
        early = np.array([int(date[5:7] or 12) < settings.first_month for date in dates], dtype=int)[codes]
        period = fish["year"] - early
        # A tag handed in before its year's sampling began was taken from the stock of the year before.
        codes, dates = pd.factorize(fish["date"], sort=True)
        order = pd.Series(codes, fish.index)
        first = order[~fish["is_return"]].groupby(period).min()
        dated = fish["date"].str.len() > len("2019")
        period = period - (fish["is_return"] & dated & (order < period.map(first))).astype(int)
    else:
        period = fish["occasion"].fillna(0).astype(int)
    lost = int((period <= 0).sum())
    text = Finding(
        "undated-fish",
        f"Left out: {lost:,} fish with no {'date' if by_year else 'occasion'}.",
        advice="See Data › Fish.",
        about=About("fish"),
        steps=[to_table("fish")],
    )
    cautions = [Caution("Fish with no date", text)] if lost else []
    return fish.assign(period=period)[period > 0], by_year, cautions


def _tag_loss(lost: int, seen: models.Encounters, settings: Settings) -> list[Caution]:
    if settings.tag_retention < 1 or lost <= 0.05 * seen.marked.sum():
        return []
    text = Finding(
        "lost-tags",
        f"{lost:,} fish had lost a tag, beside {seen.marked.sum():,.0f} known again by theirs.",
        'A lost tag counts as a death, so survival is too low: set "Tags kept a year".',
        about=About("fish"),
    )
    return [Caution("Lost tags count as deaths", text)]
