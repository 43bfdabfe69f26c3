"""Which species did each gear catch, and how many of each?"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd

from carpdesk.lakes.records.batch import Batch, Group, group_columns, short_names
from carpdesk.lakes.records.fish import unnamed_rows
from carpdesk.lakes.records.sampled_fish import SurveySettings, sampled_fish
from carpdesk.progress import Progress
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.figures import Axis, Bars, Figure
from carpdesk.reports.report import Column, Method, Report, Table

_MOST_SPECIES_DRAWN = 12
_METHOD = Method(
    "Community", "The fish caught and the species named, by lake, year and gear. Tag returns do not count."
)


@dataclass(frozen=True)
class Settings(SurveySettings):
    pass


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    progress(0.0, "Counting the catch")
    view = data.select(data.lake, None)
    fish = sampled_fish(view, settings, [], "sampled fish")
    fish = fish.assign(gear=fish["gear"].replace("", "unnamed gear"), caught=fish["count"].astype(int))
    catch = fish.groupby(["lake", "year", "gear", "species"], as_index=False)[["caught"]].sum()
    catch = catch.sort_values(["lake", "year", "gear", "caught"], ascending=[True, True, True, False])
    catch["share"] = catch["caught"] / catch.groupby(["lake", "year", "gear"])["caught"].transform("sum")
    totals = catch.groupby(["lake", "year", "gear"], as_index=False).agg(
        caught=("caught", "sum"), species_count=("species", "size"), commonest=("species", "first")
    )
    groups = sorted({Group(lake, "", year) for lake, year in zip(catch["lake"], catch["year"], strict=True)})
    lake, _, year = group_columns(groups)
    shared = [lake, year, Column("gear", "Gear")]
    caught = Column("caught", "Fish", style="count")
    by_gear = [
        *shared,
        caught,
        Column("species_count", "Species", style="count"),
        Column("commonest", "Commonest"),
    ]
    by_species = [
        *shared,
        Column("species", "Species"),
        caught,
        Column("share", "Share", style="percent", digits=2),
    ]
    by_name = catch.groupby("species")["caught"].sum().sort_values(ascending=False, kind="stable")
    return Batch(view, groups).report(
        analysis="community",
        title="Catch by gear",
        summary=(
            f"{by_name.sum():,} fish of {len(by_name)} species were caught in "
            f"{data.lake or counted(catch['lake'].nunique(), 'lake')}; the commonest was {by_name.index[0]} "
            f"({by_name.iloc[0] / by_name.sum():.0%})."
        ),
        settings=settings,
        warnings=unnamed_rows(view),
        notes=[
            "Every species counts, whichever is in the toolbar. Two spellings of a name count as two species."
        ],
        tables=[
            Table("community", "By gear", by_gear, _rows(totals)),
            Table("catch", "By species", by_species, _rows(catch)),
        ],
        figures=_figures(catch, totals, groups, list(by_name.index), data.species),
        methods=[_METHOD],
    )


def _rows(frame: pd.DataFrame) -> list[dict[Any, Any]]:
    return [row | {"year": row["year"] or None} for row in frame.to_dict("records")]


def _figures(
    catch: pd.DataFrame, totals: pd.DataFrame, groups: list[Group], species: list[str], chosen: str | None
) -> Iterator[Figure]:
    gears = sorted(set(catch["gear"]))

    def by_gear(
        name: str, title: str, y: str, places: dict[Any, str], rows: pd.DataFrame, by: list[str], value: str
    ) -> Figure:
        sums, width = rows.groupby(["gear", *by])[value].sum().to_dict(), 0.8 / len(gears)
        bars = [
            Bars(
                [i - 0.4 + width * (j + 0.5) for i in range(len(places))],
                [sums.get((gear, *place), 0) for place in places],
                gear,
                j,
                width,
            )
            for j, gear in enumerate(gears)
        ]
        return Figure(
            name, title, Axis("", categories=list(places.values())), Axis(y, zero=True, whole=True), bars
        )

    commonest = {(name,): name for name in species[:_MOST_SPECIES_DRAWN]}
    lake_years = {(group.lake, group.year): name for group, name in short_names(groups).items()}
    yield by_gear("species", "The commonest species", "Fish", commonest, catch, ["species"], "caught")
    yield by_gear(
        "richness", "Number of species", "Species", lake_years, totals, ["lake", "year"], "species_count"
    )
    yield by_gear("catch", "Catch of all species", "Fish", lake_years, totals, ["lake", "year"], "caught")
    if chosen in species:
        rows = catch[catch["species"] == chosen]
        yield by_gear("chosen", f"Catch of {chosen}", "Fish", lake_years, rows, ["lake", "year"], "caught")
