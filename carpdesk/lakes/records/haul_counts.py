"""How many hauls each harvest row stands for, and with what gear."""

import pandas as pd

from carpdesk.project.names import name_key

SEINE = "seine"


def gear_key(gear: str) -> str:
    """One name for the spellings of a gear. An empty gear is a large seine."""
    key = name_key(gear).removesuffix("s")
    return SEINE if not key or "sein" in key else key


def haul_counts(rows: pd.DataFrame) -> "pd.Series[float]":
    """NaN for a total of unknown number: a row that is marked so, or dated only by its year or month."""
    single = (rows["date"].str.len() == len("2019-04-09")) & ~(rows["total"] > 0)
    return rows["hauls"].where(rows["hauls"] > 0, single.astype(float).where(single))


def counted_hauls(rows: pd.DataFrame, gear: str = "") -> pd.DataFrame:
    """The dated, weighed rows of one gear whose ``hauls`` are known, empty ones too, and their ``year``.

    ``stated`` is the number of hauls as the row gives it.
    """
    rows = rows[(rows["date"] != "") & (rows["weight_kg"] >= 0)]
    rows = rows.assign(stated=rows["hauls"], hauls=haul_counts(rows), year=rows["date"].str[:4].astype(int))
    return rows[rows["hauls"].notna() & (rows["gear"].map(gear_key) == gear_key(gear))]
