"""The mean weight of one stock's fish in or near a year, from whatever the project holds."""

from contextlib import suppress
from typing import NamedTuple

from carpdesk.errors import UserError
from carpdesk.lakes.records import weights
from carpdesk.lakes.records.batch import Group
from carpdesk.lakes.records.fish import fish_records, with_year
from carpdesk.project.snapshot import Snapshot

_BIN_MM = 50.0


class YearsWeight(NamedTuple):
    year: int
    weight: weights.MeanWeight


def mean_weight_near(data: Snapshot, year: int, most_years: int) -> YearsWeight | None:
    """That of the nearest year with one: from its tallies, its fish, or a mean typed beside an estimate."""
    fish = fish_records(data)
    # A fish with no sample, such as a year's heaviest, stands for no catch.
    fish = fish[~fish["is_return"] & ((fish["date"].str.len() > len("2019")) | (fish["tag"] != ""))]
    tallies = with_year(data.rows("marks"))
    typed = [with_year(data.rows(table)).query("mean_weight_kg > 0") for table in ("biomass", "index")]
    years = {int(of) for rows in (fish, tallies, *typed) for of in rows["year"].unique()}
    scales = weights.Scales(data)
    for near in sorted(years, key=lambda of: (abs(of - year), of)):
        if abs(near - year) > most_years:
            break
        weight, caught = weights.of_tallies(tallies[tallies["year"] == near]), fish[fish["year"] == near]
        with suppress(UserError):
            group = Group(*data.one_stock(), near)
            weight = (
                weight or scales.by_length_bins(group, caught, _BIN_MM) or weights.of_weighed_fish(caught)
            )
        for rows in typed:
            means = rows.loc[rows["year"] == near, "mean_weight_kg"]
            if weight is None and len(means):
                weight = weights.MeanWeight(float(means.mean()), 0.0, "mean weight")
        if weight:
            return YearsWeight(near, weight)
    return None
