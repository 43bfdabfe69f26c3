"""Sorting a project's tallies, fish and examined hauls into studies."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from carpdesk.findings import About, Finding, Step
from carpdesk.lakes.estimates._chains import with_marking_together
from carpdesk.lakes.estimates._occasions import is_whole_study
from carpdesk.lakes.estimates._periods import Day, Winter, winter_after
from carpdesk.lakes.estimates.abundance_settings import REMOVAL_METHODS, Settings
from carpdesk.lakes.estimates.sightings import shows_marking
from carpdesk.lakes.records.batch import Group, in_groups
from carpdesk.lakes.records.fish import fish_records, floats, with_year
from carpdesk.project.dates import decimal_year, in_words
from carpdesk.project.hints import hint
from carpdesk.project.snapshot import Snapshot

_Stock = tuple[str, str]


@dataclass(frozen=True, eq=False)
class Records:
    """A study's rows. The counts come from the tallies if ``tallied``, and otherwise from the fish.

    ``examined`` are the hauls that serve as recapture samples. ``winter`` is set where early days of the next
    year were joined to the study, or look as if they should be. ``history`` is set where earlier years' marks
    count: it has their rows, and this year's.
    """

    tallies: pd.DataFrame
    fish: pd.DataFrame
    tallied: bool
    examined: pd.DataFrame
    winter: Winter | None = None
    history: "Records | None" = None


def find_records(data: Snapshot, settings: Settings) -> dict[Group, Records]:
    """Every marking or removal study in view, by its lake, its species and the year in which it began."""
    marks = data.rows("marks")
    marks = with_year(marks[(marks["lake"] != "") & (marks["species"] != "")])
    fish = fish_records(data)
    if settings.min_length is not None:
        fish = fish[~(fish["length_mm"] < settings.min_length)]
    studied = shows_marking(fish, clips_suffice=data.species is not None)
    if settings.method in REMOVAL_METHODS:
        studied |= fish["removed"] & ~fish["is_return"]
    if settings.uses_earlier_marks:
        studied |= (fish["tag"] != "") & fish["tag"].isin(fish.loc[studied, "tag"]) & ~fish["is_return"]
    notes = data.table("fish")["notes"].loc[fish.index]
    fish = fish.assign(studied=studied & (settings.source != "tallies"), notes=notes)
    if settings.method not in REMOVAL_METHODS:
        fish = with_marking_together(data, fish)
    counted = marks.iloc[:0] if settings.source == "fish" else marks
    fish = fish[fish["species"].isin({*counted["species"], *fish.loc[fish["studied"], "species"]})]
    winters: dict[Group, Winter] = {}
    if settings.first_day or settings.last_day:
        counted, fish = (_in_study_years(rows, settings.period.study_year) for rows in (counted, fish))
    elif settings.method not in REMOVAL_METHODS and not settings.uses_earlier_marks:
        # A year that has tallies is estimated from them, so its fish raise no doubt about its days.
        tallied = in_groups(counted)
        of_fish = _winters(fish[fish["studied"]], _days_of_fish)
        winters = {group: winter for group, winter in of_fish if winter.plain or group not in tallied}
        winters |= _winters(counted, _tallied_days)
        counted, fish = (_with_winters_joined(rows, winters) for rows in (counted, fish))
    tallies, by_group = in_groups(counted), in_groups(fish)
    groups = sorted({*tallies, *(group for group, rows in by_group.items() if rows["studied"].any())})
    examined = _examined_hauls(data, settings)
    owners: list[Group | None] = []
    if len(examined):
        marking = in_groups(fish.loc[fish["studied"], ["lake", "species", "year", "date"]]) | tallies
        days = {group: marking[group]["date"] for group in groups}
        owners = [_study_of_haul(haul, days, settings) for haul in examined.itertuples()]
    found = {
        group: Records(
            tallies.get(group, marks.iloc[:0]),
            _with_later_returns(by_group.get(group, fish.iloc[:0]), by_group, group),
            group in tallies,
            examined[np.array([owner == group for owner in owners], dtype=bool)],
            winters.get(group),
        )
        for group in groups
    }
    if not settings.uses_earlier_marks:
        return found
    with_history = {group: records for group, records in found.items() if not group.year}
    for stock in {group[:2] for group in found if group.year}:
        rows = (
            of[(of["lake"] == stock[0]) & (of["species"] == stock[1])] for of in (counted, fish, examined)
        )
        with_history |= _with_history(
            {g: r for g, r in found.items() if g[:2] == stock and g.year}, *rows, settings=settings
        )
    return dict(sorted(with_history.items()))


def _with_history(
    studies: dict[Group, Records], *rows: pd.DataFrame, settings: Settings
) -> dict[Group, Records]:
    """One stock's years, when earlier marks count. A year of examined hauls alone is then a study too."""
    tallies, fish, hauls = (of[of["date"] != ""] for of in rows)
    (first, opening), *_ = studies.items()
    days = (opening.tallies if opening.tallied else opening.fish[~opening.fish["is_return"]])["date"]
    hauls = _in_study_years(hauls[hauls["date"] > days.min()], settings.period.study_year)
    marking = fish[fish["is_return"] | fish["year"].isin(fish.loc[fish["studied"], "year"])]
    found, latest = {}, opening
    for year in sorted({*(group.year for group in studies), *map(int, hauls["year"])}):
        group = first._replace(year=year)
        latest = studies.get(group) or Records(
            tallies.iloc[:0], fish[fish["year"] == year], latest.tallied, hauls
        )
        so_far = [of[of["year"] <= year] for of in (tallies, marking, hauls)]
        history = Records(so_far[0], so_far[1], latest.tallied, so_far[2]) if year > first.year else None
        found[group] = replace(latest, examined=hauls[hauls["year"] == year], history=history)
    # A first year of one day only marks.
    if (
        len(found) > 1
        and days.nunique() == 1
        and found[first].examined.empty
        and not (opening.tallies["recaptured"] > 0).any()
    ):
        del found[first]
    return found


def _with_later_returns(
    fish: pd.DataFrame, by_group: dict[Group, pd.DataFrame], group: Group
) -> pd.DataFrame:
    """A haul that ends the study may come in the next year, and so may the tags handed in before it."""
    later = by_group.get(group._replace(year=group.year + 1))
    if later is None or not later["is_return"].any():
        return fish
    return pd.concat([fish, later[later["is_return"]]])


def _in_study_years(rows: pd.DataFrame, study_year: Callable[[str], int | None]) -> pd.DataFrame:
    codes, dates = pd.factorize(rows["date"])
    years = np.array([-1 if (year := study_year(date)) is None else year for date in dates], dtype=int)[codes]
    return rows.assign(year=years)[years >= 0]


def _tallied_days(rows: pd.DataFrame, before: pd.DataFrame) -> list[Day]:
    recaptured, marked = np.nan_to_num(floats(rows, "recaptured")), floats(rows, "newly_marked")
    marked = np.nan_to_num(np.where(np.isnan(marked), floats(rows, "caught") - recaptured, marked))
    beyond = np.maximum(recaptured - (np.cumsum(marked) - marked), 0)
    return list(map(Day, rows["date"], marked, recaptured - beyond, beyond))


def _days_of_fish(rows: pd.DataFrame, before: pd.DataFrame) -> list[Day]:
    tagged = rows["tag"] != ""
    again = tagged & (rows["date"] > rows.groupby("tag")["date"].transform("first"))
    flagged = np.fmax(floats(rows, "recap"), floats(rows, "recap_same_year")) > 0
    carried = np.where(tagged, rows["tag"].isin(before["tag"]), flagged)
    counts = pd.DataFrame(
        {"marked": ~rows["removed"] & ~again & ~carried, "again": again, "carried": carried}
    )
    return [Day(*day) for day in counts.groupby(rows["date"]).sum().itertuples()]


def _winters(
    rows: pd.DataFrame, days_of: Callable[[pd.DataFrame, pd.DataFrame], list[Day]]
) -> Iterator[tuple[Group, Winter]]:
    if rows["year"].nunique() < 2:
        return
    by_group = in_groups(rows.sort_values("date", kind="stable"))
    taken = ""
    for group, following in pairwise(by_group):
        before, after = by_group[group], by_group[following]
        before, taken = before[before["date"] > taken], ""
        if following != group._replace(year=group.year + 1) or before.empty:
            continue
        # Most years' sampling starts long after the winter, and needs no closer look.
        if days_of is _days_of_fish and after["date"].iloc[0][5:7] >= "05" and after["date"].nunique() > 1:
            continue
        if days_of is _tallied_days and _stands_alone(after, before):
            continue
        days = days_of(before, before.iloc[:0]), days_of(after, before)
        if winter := winter_after(*days, tallied=days_of is _tallied_days):
            taken = winter.last_day if winter.plain else ""
            yield group, winter


def _stands_alone(tallies: pd.DataFrame, before: pd.DataFrame) -> bool:
    """Whether a year's one row is a whole study, and not the day that ends the study before it."""
    if not is_whole_study(tallies):
        return False
    row = tallies.iloc[0]
    return bool(row["newly_marked"] > row["caught"] - row["recaptured"] or (before["recaptured"] > 0).any())


def _with_winters_joined(rows: pd.DataFrame, winters: dict[Group, Winter]) -> pd.DataFrame:
    years = rows["year"]
    for (lake, species, year), winter in winters.items():
        if winter.plain:
            of_stock = (rows["lake"] == lake) & (rows["species"] == species)
            dated = (rows["date"] >= f"{year + 1}") & (rows["date"] <= winter.last_day)
            years = years.mask(of_stock & dated, year)
    return rows.assign(year=years)


def _examined_hauls(data: Snapshot, settings: Settings) -> pd.DataFrame:
    hauls = data.rows("harvest")
    wanted = settings.hauls and settings.method not in REMOVAL_METHODS
    return hauls[(hauls["examined"] > 0) & wanted]


def _study_of_haul(haul: Any, days: "dict[Group, pd.Series[str]]", settings: Settings) -> Group | None:
    """The latest study to have begun before a haul, if it was still marking within a year of it."""
    lake, species, date = haul.lake, haul.species, haul.date
    time = decimal_year(date)
    begun = [g for g, of in days.items() if g[:2] == (lake, species) and decimal_year(of.min()) < time]
    if not begun or time - decimal_year(days[begun[-1]].max()) > 1:
        return None
    return None if settings.period.has_ended(begun[-1].year, date) else begun[-1]


def unused_hauls(data: Snapshot, settings: Settings, records: dict[Group, Records]) -> list[Finding]:
    """A warning of the examined hauls in view that belong to no study, if there are any."""
    used = {row for found in records.values() for row in found.examined.index}
    dates = _examined_hauls(data, settings).drop(index=list(used))["date"]
    if dates.empty:
        return []
    more = f" and {len(dates) - 1} more" if len(dates) > 1 else ""
    return [
        Finding(
            "unused-hauls",
            f"The fish examined in the haul of {in_words(dates.iloc[0])}{more} are not used: no study "
            "marked fish in the year before, or the haul is outside the study's days.",
            advice='For older marks, set "Marks lasting a year".',
            about=About("harvest", date=dates.iloc[0]),
        )
    ]


def joining_step(group: Group, winter: Winter) -> Step:
    first, last = (
        date if len(date) == len("2019-10-01") else f"{date}-{day}"
        for date, day in ((winter.first_day, "01"), (winter.last_day, "28"))
    )
    return Step(
        f"Make {group.year}–{(group.year + 1) % 100:02} one study",
        analysis="abundance",
        settings={"first_day": first, "last_day": last},
        lake=group.lake,
        species=group.species,
    )


def joining_offer(group: Group, winter: Winter) -> Finding:
    days = joining_step(group, winter).settings
    return Finding(
        "study-across-new-year",
        f"The samples up to {in_words(winter.last_day)} may be the recapture of the fish marked from "
        f"{in_words(winter.first_day)}.",
        advice="If so, make them one study"
        + hint(f"--set first_day={days['first_day']} --set last_day={days['last_day']}")
        + ".",
    )
