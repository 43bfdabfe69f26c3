"""Harvest by season, in total and per area."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from carpdesk.analyses.records._common import area_or_lack
from carpdesk.errors import MissingData
from carpdesk.findings import About, Finding
from carpdesk.lakes.observations.chain_findings import repeated_hauls
from carpdesk.progress import Progress
from carpdesk.project.dates import season_name, season_start
from carpdesk.project.names import COMMON_CARP
from carpdesk.project.phrases import counted
from carpdesk.project.places import to_table
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, MASS, WHOLE, Quantity, amount
from carpdesk.reports.figures import Axis, Bars, Figure
from carpdesk.reports.report import Column, Report, Table
from carpdesk.reports.settings import BaseSettings

_UNDATED = 9999
"""Stands for the season and year of a row with no date, and sorts last."""
_MOST_SERIES = 6
_LABELS = {"lake": "Lake", "species": "Species", "season": "Season", "year": "Year"}


@dataclass(frozen=True)
class Settings(BaseSettings):
    """There are none."""


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    hauls = _hauls(data)
    lakes = list(hauls["lake"].unique())
    lake = (lakes[0] or None) if len(lakes) == 1 else None
    areas = {name: area_or_lack(data, name)[0] if name else math.nan for name in lakes}
    hauls["kg_ha"] = hauls["weight_kg"] / hauls["lake"].map(areas)
    progress(0.5, "Adding up the hauls")
    # Weights per area of different lakes do not add up.
    pooled = hauls if lake else hauls.assign(kg_ha=math.nan)
    tables = [
        _table("seasons", "By season", pooled, ["season", "species"]),
        _table("years", "By calendar year", pooled, ["year", "species"]),
    ]
    if len(lakes) > 1:
        tables.append(_table("lakes", "By lake and season", hauls, ["lake", "season", "species"]))
    dated = hauls[hauls["season"] != _UNDATED]
    figures = [_figure("total", "Harvest by season", dated, "weight_kg", MASS)] if len(dated) else []
    if figures and lake and areas[lake] > 0:
        figures.append(_figure("per_area", "Harvest per area by season", dated, "kg_ha", DENSITY))
    if figures and len(lakes) > 1 and dated["kg_ha"].notna().any():
        known = dated[dated["kg_ha"].notna()]
        figures.append(_figure("per_area", "Harvest per area of each lake", known, "kg_ha", DENSITY, "lake"))
    return Report(
        analysis="harvest",
        title="Harvest by season",
        summary=_summary(hauls, dated, lake, areas),
        settings=settings,
        lake=lake,
        species=data.species,
        warnings=[*_warnings(hauls, areas), *repeated_hauls(data)],
        notes=["A season runs from 1 July to 30 June: 17-18 opens on 1 July 2017."],
        tables=tables,
        figures=figures,
    )


def _hauls(data: Snapshot) -> pd.DataFrame:
    rows = data.rows("harvest")
    hauls = rows.loc[rows["weight_kg"] > 0, ["lake", "species", "date", "weight_kg"]]
    if hauls.empty:
        if (rows["weight_kg"] == 0).any():
            raise MissingData(f"The hauls on record{data.in_words} caught nothing.", "harvest")
        raise MissingData(
            f"No harvest{data.in_words} is recorded. Import a harvest log, or type it in.", "harvest"
        )
    dates = hauls["date"].unique()
    return hauls.assign(
        species=hauls["species"].replace("", "no species"),
        season=hauls["date"].map({date: season_start(date) if date else _UNDATED for date in dates}),
        year=hauls["date"].map({date: int(date[:4]) if date else _UNDATED for date in dates}),
    )


def _summary(hauls: pd.DataFrame, dated: pd.DataFrame, lake: str | None, areas: dict[str, float]) -> str:
    def weight(kg: float) -> str:
        per_area = f" ({amount(kg / areas[lake], DENSITY)})" if lake and areas[lake] > 0 else ""
        return f"{amount(kg, MASS, WHOLE)}{per_area}"

    species = hauls["species"].unique()
    what = species[0] if len(species) == 1 else f"{len(species)} species"
    where = lake or counted(len(areas.keys() - {""}), "named lake" if "" in areas else "lake")
    total = f"{weight(hauls['weight_kg'].sum())} of {what} were removed from {where}"
    if dated.empty:
        return f"{total}."
    seasons = dated.groupby("season")["weight_kg"].sum()
    latest = f"{season_name(seasons.index[-1])}, gave {weight(seasons.iloc[-1])}"
    return f"{total} in {counted(len(seasons), 'season')}. The latest, {latest}."


def _warnings(hauls: pd.DataFrame, areas: dict[str, float]) -> list[Finding]:
    warnings = []
    for kind, rows, text in (
        ("no-date", hauls["date"] == "", "Harvest with no date is in the total, but in no season"),
        (
            "year-only",
            hauls["date"].str.len() == 4,
            "Harvest with only a year is put in the season that opens that July",
        ),
    ):
        if rows.any():
            weight = amount(hauls.loc[rows, "weight_kg"].sum(), MASS)
            told = f"{text}: {weight} in {counted(int(rows.sum()), 'row')}."
            about = About("harvest", tuple(map(int, hauls.index[rows])))
            warnings.append(Finding(kind, told, about=about, steps=[to_table("harvest")]))
    lacking = [lake for lake, area_ha in areas.items() if lake and math.isnan(area_ha)]
    if lacking:
        which = lacking[0] if len(lacking) == 1 else counted(len(lacking), "lake")
        told, advice = f"Harvest per area needs the area of {which}.", "Enter it under Data › Lakes."
        warnings.append(
            Finding("no-area", told, advice=advice, about=About("lakes"), steps=[to_table("lakes")])
        )
    return warnings


def _table(name: str, title: str, hauls: pd.DataFrame, keys: list[str]) -> Table:
    groups = hauls.groupby(keys)
    sums = groups[["weight_kg", "kg_ha"]].sum(min_count=1).assign(hauls=groups.size()).reset_index()
    period = "season" if "season" in keys else "year"
    named = season_name if period == "season" else str
    sums["first_year"] = pd.Series([None if y == _UNDATED else y for y in sums[period]], dtype=object)
    sums[period] = ["no date" if year == _UNDATED else named(year) for year in sums[period]]
    if "lake" in keys:
        sums["lake"] = sums["lake"].replace("", "no lake")
    columns = (
        *(Column(key, _LABELS[key]) for key in keys),
        Column("first_year", "First year", style="year", hidden=True),
        Column("weight_kg", "Harvest", MASS),
        Column("kg_ha", "Per area", DENSITY),
        Column("hauls", "Hauls", style="count", help="Rows with a weight above zero."),
    )
    return Table(name, title, columns, sums.to_dict("records"))


def _figure(
    name: str, title: str, dated: pd.DataFrame, value: str, quantity: Quantity, by: str = "species"
) -> Figure:
    """Species are stacked. Lakes stand side by side, since their weights per area do not add up."""
    seasons = range(dated["season"].min(), dated["season"].max() + 1)
    sums = dated.pivot_table(value, "season", by, "sum").reindex(seasons).fillna(0.0)
    # Carp keep their colour from lake to lake.
    sums = sums[sorted(sums.columns, key=lambda of: (of != COMMON_CARP, -sums[of].sum()))]
    if len(sums.columns) > _MOST_SERIES:
        if by == "species":
            others = sums.iloc[:, _MOST_SERIES - 1 :].sum(axis=1).rename("other species")
            sums = pd.concat([sums.iloc[:, : _MOST_SERIES - 1], others], axis=1)
        else:
            sums, title = sums.iloc[:, :_MOST_SERIES], f"{title}: the highest {_MOST_SERIES}"
    x, heights, series = np.arange(len(seasons)), sums.to_numpy(), len(sums.columns)
    layers = [
        Bars(x, heights[:, at], label, at, base=heights[:, :at].sum(axis=1))
        if by == "species"
        else Bars(x + 0.8 * ((at + 0.5) / series - 0.5), heights[:, at], label, at, width=0.8 / series)
        for at, label in enumerate(sums.columns)
    ]
    x_axis = Axis("Season (July to June)", categories=[season_name(season) for season in seasons])
    return Figure(name, title, x_axis, Axis("Harvest", quantity, zero=True), layers)
