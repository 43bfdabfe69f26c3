"""The mean weight of a stock's fish, for giving a quota in numbers."""

from contextlib import suppress

from carpdesk.errors import UserError
from carpdesk.lakes.records.weights import of_tallies, of_weighed_fish
from carpdesk.project.snapshot import Snapshot


def latest_mean_weight_kg(data: Snapshot) -> float | None:
    """From the latest year in which fish of the stock in view were weighed, or else a typed mean."""
    found = []
    for table, column, mean_of in (
        ("fish", "weight_kg", of_weighed_fish),
        ("marks", "mean_weight_kg", of_tallies),
    ):
        with suppress(UserError):
            if data.stocks([table]):
                rows = data.rows(table)
                rows = rows[rows[column] > 0]
                if table == "fish":
                    rows = rows.assign(count=rows["count"].fillna(1.0)).query("count > 0")
                years = rows["date"].str[:4]
                if len(rows) and (mean := mean_of(rows[years == years.max()])):
                    found.append((years.max(), table, mean.kg))
    if found:
        return max(found)[-1]
    typed = (data.rows(table).query("mean_weight_kg > 0") for table in ("biomass", "index"))
    means = [pair for rows in typed for pair in zip(rows["date"], rows["mean_weight_kg"], strict=True)]
    return float(max(means)[1]) if means else None
