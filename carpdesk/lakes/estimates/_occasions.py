"""The occasion table of one study, and how tallies give it."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from carpdesk.errors import MissingData
from carpdesk.lakes.records.batch import Caution
from carpdesk.lakes.records.fish import floats
from carpdesk.models.dynamics import Floats
from carpdesk.models.mark_recapture import Occasions
from carpdesk.project.dates import decimal_year, in_words

_TWO_SAMPLES = ("newly_marked", "caught", "recaptured")


@dataclass(frozen=True, eq=False)
class Study:
    """``effort`` is NaN where it is not known. ``haul_dates`` are the occasions that are commercial hauls.

    ``returns`` are the removed marks that fishers handed in: the occasion before, the day and the number.
    """

    dates: list[str]
    occasions: Occasions
    effort: Floats
    cautions: tuple[Caution, ...] = ()
    notes: tuple[str, ...] = ()
    returns: tuple[tuple[int, str, float], ...] = ()
    haul_dates: tuple[str, ...] = ()

    def check(self) -> None:
        self.occasions.check([in_words(d) if d else f"occasion {i}" for i, d in enumerate(self.dates, 1)])


def from_tallies(rows: pd.DataFrame) -> Study:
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
    marked = np.where(np.isnan(marked), caught - recaptured, marked)
    returns = tuple((i, dates[i], float(n)) for i, n in enumerate(removed - recaptured) if n > 0)
    return Study(
        dates, Occasions(caught, recaptured, marked, removed), floats(rows, "effort"), returns=returns
    )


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
