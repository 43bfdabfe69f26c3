"""The year on whose 1 January a stock is taken to stand now."""

import datetime

from carpdesk.project.snapshot import Snapshot


def latest_record(data: Snapshot) -> str:
    """The latest date among the records in view; "" if there is none."""
    dates = [data.rows(table)["date"] for table in ("harvest", "biomass", "index", "marks", "fish")]
    return max((str(column.max()) for column in dates if len(column)), default="")


def first_year(data: Snapshot, chosen: int | None) -> int:
    """The year ``chosen``; or the year after the lake's latest record, but not before the project's."""
    if chosen:
        return chosen
    latest = "" if data.lake is None else latest_record(data.select(data.lake, None))
    least = int(data.setting("first_year") or 0)
    return max(least, int(latest[:4]) + 1) if latest else least or datetime.date.today().year + 1
