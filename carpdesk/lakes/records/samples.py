"""Samples and their effort, joined to the fish that they caught."""

import numpy as np
import pandas as pd

from carpdesk.errors import MissingData
from carpdesk.models.dynamics import Floats
from carpdesk.project.places import to_table
from carpdesk.project.snapshot import Snapshot

SAMPLE = ["lake", "date", "gear", "run"]


def samples(data: Snapshot, fish: pd.DataFrame) -> pd.DataFrame:
    """A row for each sample of the lake in view, and each that ``fish`` name; ``effort`` is NaN if unknown.

    An effort written twice counts once. Different efforts under one name are runs whose fish cannot be told
    apart, so they are added up; if their units differ, the effort is unknown.
    """
    rows = data.rows("samples")
    rows = rows[rows["lake"] != ""]
    timed = rows.loc[rows["effort"] > 0, [*SAMPLE, "effort", "effort_unit"]].drop_duplicates()
    effort = timed.groupby([*SAMPLE, "effort_unit"], as_index=False)[["effort"]].sum()
    effort = effort.drop_duplicates(SAMPLE, keep=False)
    caught = fish.loc[~fish["is_return"], SAMPLE].drop_duplicates()
    # A fish with no gear, run or day, such as a year's heaviest, names no sample.
    caught = caught[(caught["gear"] != "") | (caught["run"] != "") | (caught["date"].str.len() > len("2019"))]
    # A sheet of tag returns names hauls whose catch nobody counted: they are not empty samples.
    returned = fish.loc[fish["is_return"], SAMPLE].drop_duplicates()
    listed = rows[SAMPLE].drop_duplicates().merge(returned, how="left", indicator=True)
    names = pd.concat([caught, listed.loc[listed["_merge"] == "left_only", SAMPLE]]).drop_duplicates()
    return names.merge(effort, how="left", on=SAMPLE).fillna({"effort_unit": ""})


def daily_effort(data: Snapshot, fish: pd.DataFrame, dates: list[str]) -> Floats:
    """The effort on each date of the one gear that caught ``fish``, which are of one lake."""
    gears = set(fish.loc[~fish["is_return"], "gear"])
    rows = samples(data.select(fish["lake"].iloc[0], None), fish)
    rows = rows[rows["gear"].isin(gears) & rows["date"].isin(dates)]
    if len(gears) > 1 or rows["effort"].isna().any() or rows["effort_unit"].nunique() > 1:
        raise MissingData(
            "A removal estimate from individual fish needs one gear, and the effort of every run in one "
            "unit.",
            "samples",
            advice="Complete Data › Samples, or enter daily totals under Data › Mark–recapture.",
            steps=[to_table("marks")],
        )
    return np.asarray(rows.groupby("date")["effort"].sum().reindex(dates), dtype=float)
