"""One boat marks a chain one lake after another. Those days are one marking, and no test for recaptures."""

import pandas as pd

from carpdesk.project.chains.biomass import AT_ONE_TIME_DAYS
from carpdesk.project.dates import decimal_year


def marking_together(rows: pd.DataFrame, recaptured: "pd.Series[bool]") -> "pd.Series[str]":
    """The rows' dates, with each lake's first day of a year moved to the chain's.

    A day stays if it has a recapture, or is the lake's only one: it is then a sample of the others' marks.
    """
    dates = rows["date"].copy()
    for _, study in rows[dates.str.len() == len("2019-05-01")].groupby(["species", dates.str[:4]]):
        opening = study["date"].min()
        for _, lake in study.groupby("lake"):
            first = lake.index[lake["date"] == (day := lake["date"].min())]
            soon = (decimal_year(day) - decimal_year(opening)) * 365 <= AT_ONE_TIME_DAYS
            if soon and len(first) < len(lake) and not recaptured.loc[first].any():
                dates.loc[first] = opening
    return dates
