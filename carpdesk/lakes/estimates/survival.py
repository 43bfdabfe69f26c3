"""One stock's tags as encounters by year, and the open-population models of them."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from carpdesk.errors import MissingData, UserError
from carpdesk.findings import About, Finding, Step
from carpdesk.lakes.records.batch import Caution
from carpdesk.lakes.records.fish import floats
from carpdesk.models import open_population as models
from carpdesk.models.dynamics import Floats
from carpdesk.models.intervals import Estimate
from carpdesk.progress import Progress
from carpdesk.project.dates import decimal_year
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
    intervals: tuple[float, ...] = setting(
        (),
        "Years between samples",
        "For samples with no dates: one number, or one for each gap, such as 0.5, 1, 1.",
        above=0,
        maximum=50,
        empty="from the dates",
    )


@dataclass(frozen=True, eq=False)
class Fit:
    """``periods`` are years, or the numbers of occasions. With too few recaptures there are no models.

    ``years_between`` the samples are None where nothing tells them, and survival is then by occasion.
    """

    periods: list[int]
    by_year: bool
    seen: models.Encounters
    jolly_seber: models.JollySeber | None
    ranked: list[models.CormackJollySeber]
    cautions: list[Caution]
    years_between: Floats | None = None

    @property
    def recaptures(self) -> int:
        return int(self.seen.next_seen.sum())

    @property
    def intervals(self) -> Floats:
        return np.diff(self.periods).astype(float) if self.years_between is None else self.years_between

    @property
    def step(self) -> str:
        """The time that a survival is for."""
        return self.unit if self.years_between is None else "year"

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
    years = _years_between(fish[sampled & tagged], periods, by_year, settings)
    found = Fit(periods.tolist(), by_year, seen, None, [], cautions, years)
    if seen.next_seen.sum() < FEWEST_RECAPTURES or np.count_nonzero(seen.next_seen.sum(axis=0)) < 2:
        return found
    return replace(found, jolly_seber=models.jolly_seber(seen), ranked=_ranked(found, progress))


def _ranked(found: Fit, progress: Progress) -> list[models.CormackJollySeber]:
    """Best first. Profile limits are slow, so only the models whose estimates are shown get them."""
    fitted = partial(models.cormack_jolly_seber, found.seen, found.intervals)
    ranked = []
    for i, (survival, capture) in enumerate(product((False, True), repeat=2)):
        progress(i / 8, "Fitting the survival models")
        ranked.append(fitted(survival_varies=survival, capture_varies=capture))
    ranked.sort(key=lambda model: model.aicc)
    for i in {0, [model.survival_varies for model in ranked].index(False)}:
        progress(0.5, "Finding the limits")
        survival, capture = ranked[i].survival_varies, ranked[i].capture_varies
        ranked[i] = fitted(survival_varies=survival, capture_varies=capture, profile=True)
    return ranked


def _years_between(
    tagged: pd.DataFrame, periods: models.Indices, by_year: bool, settings: Settings
) -> Floats | None:
    """As set, or else between the mean dates of each year's tagged fish."""
    typed, gaps = np.array(settings.intervals), np.diff(periods)
    if len(typed) not in (0, 1, len(gaps)):
        raise UserError(
            f'There are {len(periods)} samples, so "Years between samples" (intervals) needs one number or '
            f"{len(gaps)}, not {len(typed)}.",
            settings=["intervals"],
        )
    if len(typed):
        return typed * gaps if len(typed) == 1 else typed
    if not by_year:
        return None
    times = tagged["date"].map({date: decimal_year(date) for date in tagged["date"].unique()})
    # A year alone says nothing of the season, so such samples are taken to be in that of the others.
    into_year = (times - tagged["period"]).where(tagged["date"].str.len() > len("2019"))
    seasons = into_year.groupby(tagged["period"]).mean()
    return np.asarray(gaps + np.nan_to_num(np.diff(seasons.fillna(seasons.mean()))))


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
