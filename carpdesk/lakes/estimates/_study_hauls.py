"""Commercial hauls in a marking study: as recapture samples, and as fish that left the lake."""

import datetime
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from carpdesk.errors import MissingData
from carpdesk.findings import About, Finding
from carpdesk.lakes.estimates._occasions import Study
from carpdesk.lakes.records.batch import Caution
from carpdesk.lakes.records.fish import floats
from carpdesk.models.dynamics import Floats
from carpdesk.models.mark_recapture import Occasions
from carpdesk.models.open_to_hauls import HauledStudy
from carpdesk.project.dates import day_at, decimal_year, in_words
from carpdesk.project.phrases import counted
from carpdesk.project.places import to_table
from carpdesk.project.units import MASS, amount

_A_WEEK = 7.5 / 365
_USUAL_WAIT = 0.75
"""In years: the longest that a study with one date is taken to have waited for its recapture."""
_MOVES_THE_DATE = 0.02
"""The share of the stock that hauls not on record must take before the estimate is dated after them."""


def with_examined_hauls(study: Study, examined: pd.DataFrame, *, pool: bool = True) -> Study:
    """Each haul becomes an occasion that marks nothing, unless its day is a sample already.

    Hauls with no marking between them sample the same marked share, so they ``pool`` as one occasion.
    """
    if examined.empty:
        return study
    seen = study.occasions
    sampled = {date for date, caught in zip(study.dates, seen.caught, strict=True) if caught}
    repeated = examined["date"].isin(sampled)
    notes = [
        f"The haul of {in_words(date)} is among the day's samples already, so it counts once."
        for date in examined.loc[repeated, "date"].unique()
    ]
    later = examined["date"].map(decimal_year).astype(float) > decimal_year(study.dates[0])
    # Beside a haul whose tags were counted, one with a blank would add fish and no tags.
    counted_that_day = examined.groupby("date")["recaptured"].transform("count") > 0
    blank = examined["recaptured"].isna() & counted_that_day
    notes += [
        f"A haul of {in_words(date)} has no number of tags found, so its fish are left out."
        for date in examined.loc[blank, "date"].unique()
    ]
    days = examined[~repeated & later & ~blank].groupby("date")[["examined", "recaptured"]].sum(min_count=1)
    rows = np.column_stack([seen.caught, seen.recaptured, seen.newly_marked, seen.removed, study.effort])
    dates, returns, hauls = list(study.dates), list(study.returns), list[str]()
    for date, fish, found in days.itertuples():
        handed_in = sum(count for _, day, count in returns if day == date)
        if np.isnan(found) and not handed_in:
            raise MissingData(
                f"The haul of {in_words(date)} has fish examined and no number of tags found.",
                "harvest",
                advice="Enter it, even if it is 0, under Data › Harvest.",
            )
        found = handed_in if np.isnan(found) else found
        at = int(np.searchsorted([decimal_year(day) for day in dates], decimal_year(date), side="right"))
        if pool and dates[at - 1] in hauls:
            at -= 1
            rows[at, :2] += fish, found
        else:
            rows = np.insert(rows, at, [fish, found, 0, 0, np.nan], axis=0)
            dates.insert(at, date)
            hauls.append(date)
            for i, (gap, day, count) in enumerate(returns):
                moved = gap == at - 1 and decimal_year(day) >= decimal_year(date)
                returns[i] = (gap + (gap >= at or moved), day, count)
                rows[at - 1 : at + 1, 3] += (-count * moved, count * moved)
        if found > handed_in:
            rows[at, 3] += found - handed_in
            returns.append((at, date, found - handed_in))
        notes.append(
            f"The haul of {in_words(date)} is a sample: {counted(found, 'tag')} in {fish:,.0f} fish."
        )
    return replace(
        study,
        dates=dates,
        occasions=Occasions(*rows[:, :4].T),
        effort=rows[:, 4],
        notes=(*study.notes, *notes),
        returns=tuple(returns),
        haul_dates=tuple(hauls),
    )


def usual_date(study: Study, *, by_removal: bool = False) -> str:
    """The first day of two occasions, or the catch-weighted mean day of more. Hauls add no weight to it."""
    if study.date:
        return study.date
    caught = study.occasions.caught * ~np.isin(study.dates, study.haul_dates)
    dates = [date for date, fish in zip(study.dates, caught, strict=True) if fish]
    precision = min(map(len, dates))
    if by_removal:
        return day_before(dates[0])
    if len(dates) <= 2 or not precision:
        return dates[0]
    return mean_date(dates, caught[caught > 0])


def day_before(date: str) -> str:
    """For the stock before a removal, since an observation on the day of a harvest sees the lake after it."""
    if len(date) < len("2019-04-09"):
        return date
    return str(datetime.date.fromisoformat(date) - datetime.timedelta(days=1))


def mean_date(dates: list[str], weights: Floats) -> str:
    mean = np.average([decimal_year(date) for date in dates], weights=weights)
    return str(day_at(float(mean)))[: min(map(len, dates))]


@dataclass(frozen=True, eq=False)
class Harvested:
    """What left the lake during a study. ``date`` is the day for which the estimate stands."""

    model: HauledStudy
    date: str
    cautions: tuple[Caution, ...]
    notes: tuple[str, ...]


def has_one_date(study: Study) -> bool:
    """Whether marking and recapture share a date, as when both came from one row of a tally sheet."""
    return len(study.dates) == 2 and study.dates[0] == study.dates[1]


def harvested_during(study: Study, hauls: pd.DataFrame, mean_weight_kg: float | None) -> Harvested | None:
    """None if nothing was harvested, or the study has no dates. ``hauls`` are all those of the stock."""
    times = np.array([decimal_year(date) for date in study.dates])
    if np.isnan(times).any():
        return None
    sampled = np.flatnonzero(study.occasions.caught)
    when = np.array([decimal_year(date) for date in hauls["date"]], dtype=float)
    kg = np.nan_to_num(floats(hauls, "weight_kg"))
    if has_one_date(study) and study.returns:
        # The day of recapture is not known, and the tags handed in may be from the hauls that followed.
        times[-1] += _USUAL_WAIT
    returns = _returns(study, times, when[kg > 0], sampled)
    during = (when > times[sampled[0]]) & (when <= times[sampled[-1]]) & (kg > 0)
    if not (during.any() or returns):
        return None
    when, kg = when[during], kg[during]
    fish = kg / (mean_weight_kg or np.inf)
    # A day that caught nothing does not part a haul from the tags handed in after it.
    gaps = sampled[np.searchsorted(times[sampled], when, side="left") - 1]
    returned = np.zeros(len(times))
    removed = study.occasions.removed.copy()
    for listed, gap, _, count in returns:
        returned[gap] += count
        removed[[listed, gap]] += (-count, count) if listed != gap else (0, 0)
    whole = HauledStudy(
        replace(study.occasions, removed=removed), np.bincount(gaps, fish, len(times)).astype(float), returned
    )
    date, unrecorded = usual_date(study), whole.fitted.unrecorded
    missing = 1 - float(np.prod(1 - unrecorded))
    last_return = max((day for _, gap, day, _ in returns if unrecorded[gap]), key=decimal_year, default=date)
    if missing > _MOVES_THE_DATE:
        date = max(date, last_return, key=decimal_year)
    time = decimal_year(date)
    gap = int(sampled[times[sampled] <= time].max(initial=sampled[0]))
    hauled = float(fish[(gaps == gap) & (when <= time)].sum())
    # Returns listed on the day of marking are not yet gone if later hauls explain them.
    gone = bool(hauled or unrecorded[gap])
    gone &= all(decimal_year(day) <= time for _, at, day, _ in returns if at == gap)
    model = replace(whole, gap=gap, hauled_by_then=hauled, returned_by_then=gone)
    notes = _notes(date, kg, when > time) if mean_weight_kg else ()
    return Harvested(model, date, _cautions(model, date, missing, bool(mean_weight_kg)), notes)


def _returns(
    study: Study, times: Floats, hauled_at: Floats, sampled: NDArray[np.intp]
) -> list[tuple[int, int, str, float]]:
    """Tags taken by fishers before the last sample: the occasion that lists them, their gap, day and number.

    Marked fish removed from a sample are among them if that sample was a haul.
    """
    seen, found = study.occasions, list(study.returns)
    listed = np.bincount([gap for gap, _, _ in found], [count for _, _, count in found], len(times))
    for i in np.flatnonzero(seen.removed > listed):
        reach = 0.0 if seen.newly_marked[i] else _A_WEEK
        if (np.abs(hauled_at - times[i]) <= reach).any():
            found.append((int(i), study.dates[i], float(seen.removed[i] - listed[i])))
    gaps = (int(sampled[sampled <= at].max(initial=sampled[0])) for at, _, _ in found)
    return [(at, gap, day, n) for (at, day, n), gap in zip(found, gaps, strict=True) if gap < sampled[-1]]


def _notes(date: str, kg: Floats, later: NDArray[np.bool_]) -> tuple[str, ...]:
    if not len(kg):
        return ()
    after = (
        "all of it" if later.all() else amount(float(kg[later].sum()), MASS) if later.any() else "none of it"
    )
    return (
        f"{amount(float(kg.sum()), MASS)} were harvested during the study, which allows for it. The estimate "
        f"is of the stock on {in_words(date)}; the models deduct what came later, which is {after}.",
    )


def _cautions(model: HauledStudy, date: str, missing: float, weighed: bool) -> tuple[Caution, ...]:
    found = []
    if missing > _MOVES_THE_DATE and weighed:
        text = Finding(
            "hauls-not-on-record",
            f"Tags handed in during the study show that about {missing:.0%} of the stock was taken by hauls "
            "that are not on record.",
            f"The estimate is of what they left, on {in_words(date)}.",
            about=About("harvest"),
        )
        found.append(Caution("Tags returned from hauls not on record", text, serious=False))
    if (model.hauled > 0.9 * model.fitted.sizes).any():
        text = Finding(
            "hauls-exceed-estimate",
            "The hauls during the study weigh about as much as the whole estimate, or more.",
            "Check the hauls' weights and dates, the mean weight and the counts.",
            about=About("harvest"),
        )
        found.append(Caution("More harvested during the study than estimated", text))
    return tuple(found)


def unweighed_hauls(study: Study, hauls: pd.DataFrame) -> list[Caution]:
    """A haul with no weight cannot be allowed for, which is not to say that it took nothing."""
    blank = hauls[
        hauls["weight_kg"].isna() & (hauls["date"] > study.dates[0]) & (hauls["date"] < study.dates[-1])
    ]
    if blank.empty:
        return []
    text = Finding(
        "no-weight",
        f"The haul of {in_words(blank['date'].min())}, in the study, has no weight to allow for.",
        advice="Enter it under Data › Harvest.",
        about=About("harvest", tuple(map(int, blank.index))),
        steps=[to_table("harvest")],
    )
    return [Caution("A haul with no weight during the study", text)]


def hauls_between_passes(study: Study, hauls: pd.DataFrame) -> list[Caution]:
    """A removal estimate knows only of its own catches."""
    dates = hauls["date"]
    between = (dates > study.dates[0]) & (dates < study.dates[-1]) & ~dates.isin(study.dates)
    taken_kg = float(hauls.loc[between, "weight_kg"].sum())
    if not taken_kg:
        return []
    text = Finding(
        "haul-between-passes",
        f"{amount(taken_kg, MASS)} were harvested between the removal days.",
        "Those fish steepen the decline, so the estimate is too low. Use only the days on one side of the "
        "haul.",
        about=About("harvest"),
    )
    return [Caution("Harvest between removal days", text)]


def hauls_before_one_date(date: str, hauls: pd.DataFrame) -> list[Caution]:
    """A study on one row may bear the day of its recapture, and the hauls since marking would be missed."""
    ago = decimal_year(date) - hauls["date"].map(decimal_year).astype(float)
    taken_kg = float(hauls.loc[ago.between(0, _USUAL_WAIT), "weight_kg"].sum())
    if not taken_kg:
        return []
    text = Finding(
        "one-date-for-study",
        f"The tally's date, {in_words(date)}, is taken as the day of marking.",
        f"If it is the day of recapture, change it: up to {amount(taken_kg, MASS)} harvested before it "
        "would have to be deducted.",
        about=About("marks", date=date),
    )
    return [Caution("One date for marking and recapture", text)]
