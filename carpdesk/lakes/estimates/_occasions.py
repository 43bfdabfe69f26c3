"""The occasion table of one study, and how tallies give it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from carpdesk.errors import MissingData
from carpdesk.findings import About, Finding
from carpdesk.lakes.records.batch import Caution
from carpdesk.lakes.records.fish import floats
from carpdesk.models.dynamics import Floats
from carpdesk.models.mark_recapture import Occasions
from carpdesk.project.dates import decimal_year, in_words
from carpdesk.project.places import to_table
from carpdesk.project.schema import TABLES

_TWO_SAMPLES = ("newly_marked", "caught", "recaptured")


@dataclass(frozen=True, eq=False)
class Study:
    """``effort`` is NaN where it is not known. ``haul_dates`` are the occasions that are commercial hauls.

    ``returns`` are the removed marks that fishers handed in: the occasion before, the day and the number.
    ``unchecked`` has the catch of each day whose recaptures are unknown; in ``occasions`` that is 0.
    ``date``, if set, is the day for which the estimate stands.
    """

    dates: list[str]
    occasions: Occasions
    effort: Floats
    cautions: tuple[Caution, ...] = ()
    notes: tuple[str, ...] = ()
    returns: tuple[tuple[int, str, float], ...] = ()
    haul_dates: tuple[str, ...] = ()
    unchecked: Mapping[str, float] = field(default_factory=dict)
    date: str = ""

    def less_deaths(self, share: float) -> "Study":
        """Without the share of new marks whose fish die of the tagging."""
        seen = self.occasions
        return replace(self, occasions=replace(seen, newly_marked=seen.newly_marked * (1 - share)))

    def check(self) -> None:
        seen = self.occasions
        only_marked = np.isin(self.dates, list(self.unchecked)) & (seen.caught == 0)
        if only_marked.any() and not seen.caught @ seen.at_large:
            raise MissingData(
                f"The recaptures of {in_words(max(self.unchecked))} are blank, and no other day has any.",
                "marks",
                advice="Enter them, even if 0, on the Data tab.",
            )
        names = [in_words(d) if d else f"occasion {i}" for i, d in enumerate(self.dates, 1)]
        replace(seen, caught=np.where(only_marked, seen.newly_marked, seen.caught)).check(names)


def leaving_out(study: Study, blank: NDArray[np.bool_], all_marked: NDArray[np.bool_], table: str) -> Study:
    """Without the catches of the ``blank`` days, whose recaptures are not known. Their new marks still count.

    Days that have ``all_marked`` their unmarked fish are taken to have had the expected number of those.
    """
    seen = study.occasions
    blank = blank & (seen.caught > 0) & (seen.at_large > 0)
    if not blank.any():
        return study
    caught, marked = np.where(blank, 0.0, seen.caught), seen.newly_marked.copy()
    per_mark = seen.recaptures / max(float(caught @ seen.at_large), 1.0)
    for day in np.flatnonzero(blank & all_marked):
        marked[day] = round(marked[day] * max(1 - per_mark * (marked - seen.removed)[:day].sum(), 0))
    dates = np.array(study.dates)
    unchecked = {str(date): float(seen.caught[blank & (dates == date)].sum()) for date in dates[blank]}
    more = f" and {len(unchecked) - 1} more days" if len(unchecked) > 1 else ""
    text = Finding(
        "blank-recaptures",
        f"The recaptures of {in_words(min(unchecked)) or 'an occasion'}{more} are not given, so those "
        f"{seen.caught[blank].sum():,.0f} fish are left out.",
        "If a blank means none, the estimate is too low."
        + f" The marks given then still count: about {marked[blank].sum():,.0f}." * bool(marked[blank].any()),
        advice=f"Enter the number, even if 0, under Data › {TABLES[table].label}.",
        about=About(table, date=min(unchecked)),
        steps=[to_table(table)],
    )
    return replace(
        study,
        occasions=replace(seen, caught=caught, newly_marked=marked),
        cautions=(Caution("Days with blank recaptures are left out", text), *study.cautions),
        unchecked=unchecked,
    )


def from_tallies(rows: pd.DataFrame, *, by_removal: bool = False) -> Study:
    """Each row is an occasion. Rows of the same date keep the order in which they were entered."""
    if is_whole_study(rows):
        return _two_samples(rows)
    rows = rows.iloc[np.argsort([decimal_year(date) for date in rows["date"]], kind="stable")]
    dates = rows["date"].tolist()
    recaptured, marked = np.nan_to_num(floats(rows, "recaptured")), floats(rows, "newly_marked")
    caught = floats(rows, "caught").copy()
    if math.isnan(caught[0]) and not recaptured[0]:
        caught[0] = marked[0]
    removed = np.nan_to_num(floats(rows, "removed"))
    caught[np.isnan(caught) & (removed > 0) & (recaptured == 0) & ~(marked > 0)] = 0
    if np.isnan(caught).any():
        date = in_words(dates[int(np.isnan(caught).argmax())])
        raise MissingData(
            f"The tally of {date} has no number caught.", "marks", advice="See Data › Mark–recapture."
        )
    all_marked, blank = np.isnan(marked), np.isnan(floats(rows, "recaptured"))
    marked = np.where(all_marked, caught - recaptured, marked)
    returns = tuple((i, dates[i], float(n)) for i, n in enumerate(removed - recaptured) if n > 0)
    study = Study(
        dates, Occasions(caught, recaptured, marked, removed), floats(rows, "effort"), returns=returns
    )
    if not by_removal:
        return leaving_out(study, blank, all_marked, "marks")
    if recaptured.any() and (unknown := blank & (caught > 0) & (study.occasions.at_large > 0)).any():
        raise MissingData(
            f"The tally of {in_words(dates[int(unknown.argmax())])} has no number recaptured, so its catch "
            "of unmarked fish is not known.",
            "marks",
            advice="Enter it, even if 0, under Data › Mark–recapture.",
        )
    return study


def one_row_a_sample(rows: pd.DataFrame) -> pd.DataFrame:
    """Tallies of several years, with each row that can only be a whole study parted into its two samples."""
    unmarked = rows["caught"] - rows["recaptured"]
    first = (rows["year"] == rows["year"].min()) & (rows["recaptured"] > 0) & (rows["newly_marked"] > 0)
    whole = ((rows["newly_marked"] > unmarked) | first) & ~rows["year"].duplicated(keep=False)
    marking = rows[whole].assign(caught=rows.loc[whole, "newly_marked"], recaptured=0.0, removed=0.0)
    return pd.concat([marking, rows.assign(newly_marked=rows["newly_marked"].mask(whole, 0.0))])


def is_whole_study(rows: pd.DataFrame) -> bool:
    """One row with fish marked, caught and recaptured, as a two-sample study is written on paper."""
    if len(rows) != 1:
        return False
    marked, caught, recaptured = (floats(rows, name)[0] for name in _TWO_SAMPLES)
    return bool(marked > 0 and caught > 0 and (recaptured > 0 or (recaptured == 0 and marked > caught)))


def _two_samples(rows: pd.DataFrame) -> Study:
    marked, caught, recaptured = (floats(rows, name)[0] for name in _TWO_SAMPLES)
    occasions = Occasions(*np.array([[marked, caught], [0, recaptured], [marked, 0], [0, 0]]))
    note = (
        f"The one tally is read as a whole study: {marked:,.0f} marked on its date, then {recaptured:,.0f} "
        f"of them among {caught:,.0f} caught."
    )
    return Study([rows["date"].iloc[0]] * 2, occasions, np.full(2, np.nan), notes=(note,))
