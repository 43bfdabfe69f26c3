"""Records that are incomplete or unlikely."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from carpdesk.analyses.records._common import NO_RECORDS
from carpdesk.errors import MissingData
from carpdesk.findings import Finding, Weight
from carpdesk.lakes.records.doubles import unjudged_doubles
from carpdesk.lakes.records.doubts import CHECKED_TABLES, PROBLEMS, Doubt, find_doubts
from carpdesk.progress import Progress
from carpdesk.project.phrases import counted
from carpdesk.project.schema import TABLES, Field, TableSpec
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.sources import source_text
from carpdesk.project.units import MASS, WHOLE, amount
from carpdesk.reports.report import Column, Report, Table
from carpdesk.reports.settings import BaseSettings, setting

_COLUMNS = (
    Column("table", "Table name", hidden=True),
    Column("id", "Row id", style="count", hidden=True),
    Column("column", "Column name", hidden=True),
    Column("problem", "Problem"),
    Column("table_label", "Table"),
    Column("lake", "Lake"),
    Column("species", "Species"),
    Column("date", "Date"),
    Column("values", "Values"),
    Column("source", "Source"),
)
_COUNT_COLUMNS = (
    Column("table", "Table name", hidden=True),
    Column("problem", "Problem"),
    Column("table_label", "Table"),
    Column("rows", "Rows", style="count"),
    Column("weight_kg", "Harvest in them", MASS),
    Column("effect", "What it does"),
    Column("where", "Where"),
)
_DOUBLE_COLUMNS = (
    Column("lake", "Lake"),
    Column("species", "Species"),
    Column("id", "Row id", style="count"),
    Column("date", "Date"),
    Column("weight_kg", "Weight", MASS, digits=WHOLE),
    Column("source", "Source"),
    Column("other_id", "Other row id", style="count"),
    Column("other_date", "Other date"),
    Column("other_weight_kg", "Other weight", MASS, digits=WHOLE),
    Column("other_source", "Other source"),
)
_HOW_TO_JUDGE = (
    "In the window, double-click a pair to judge it. A command takes its row ids: "
    "carpdesk import PROJECT --same-haul KEPT DROPPED, or --two-hauls ID ID."
)
_MOST_PLACES = 2
_NOTES = (
    "Nothing is changed or deleted. A tagged fish with no species takes that of its tag, and is not suspect.",
    "A weight is outlying if it is over twice, or under half, the usual weight for the length among the "
    "project's fish of that species. It is impossible if Fulton's K is under 0.1 or over 8.",
)


@dataclass(frozen=True)
class Settings(BaseSettings):
    most: int = setting(1000, "Most rows listed", "For each problem. All are counted.", minimum=1)


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    """Rows with no lake or no species are listed under every lake or species, since they could be its own."""
    if not any(data.row_count(table) for table in CHECKED_TABLES):
        raise MissingData(NO_RECORDS, "harvest")
    listed: list[dict[str, Any]] = []
    counts: list[dict[str, Any]] = []
    checked = suspect = 0
    for done, name in enumerate(CHECKED_TABLES):
        progress(done / len(CHECKED_TABLES), f"Checking {TABLES[name].label}")
        whole = data.table(name)
        in_view, doubted = _in_view(whole, data), set[int]()
        for doubt in find_doubts(name, whole):
            rows = in_view.loc[doubt.ids.intersection(in_view.index)]
            if len(rows):
                about = {"table": name, "table_label": TABLES[name].label, "problem": doubt.problem}
                about["kind"] = doubt.kind
                weight_kg = rows["weight_kg"].sum(min_count=1) if name == "harvest" else None
                effect = PROBLEMS[doubt.kind].effect
                counts.append(
                    about
                    | {"rows": len(rows), "weight_kg": weight_kg, "effect": effect, "where": _where(rows)}
                )
                # The hauls that matter most come first.
                rows = rows.sort_values("weight_kg", ascending=False, kind="stable") if weight_kg else rows
                listed += (about | row for row in _listed(TABLES[name], doubt, rows.head(settings.most)))
                doubted.update(rows.index)
        checked, suspect = checked + len(in_view), suspect + len(doubted)
    counts.sort(key=_gravity)
    listed.sort(key=_gravity)
    warnings = []
    if any(count["rows"] > settings.most for count in counts):
        told = f"Only the first {settings.most:,} rows with each problem are listed."
        warnings.append(Finding("list-cut", told, weight=Weight.NOTE))
    return Report(
        analysis="suspects",
        title="Suspect records",
        summary=_summary(checked, suspect, counts),
        settings=settings,
        lake=data.lake,
        species=data.species,
        warnings=warnings,
        notes=_NOTES,
        tables=[
            Table("problems", "By cause", _COUNT_COLUMNS, counts),
            Table("suspects", "Records", _COLUMNS, listed),
            *_doubles(_in_view(data.table("harvest"), data)),
        ],
    )


def _doubles(rows: pd.DataFrame) -> list[Table]:
    """The hauls that may be in twice, side by side; no table if there are none."""

    def side(row_id: int, prefix: str) -> dict[str, Any]:
        row: Any = rows.loc[row_id]
        source = source_text(row["source_file"], row["source_sheet"], row["source_row"]) or "Typed in"
        values = {name: row[name] for name in ("lake", "species", "date", "weight_kg")}
        return {prefix + name: value for name, value in (values | {"id": row_id, "source": source}).items()}

    pairs = [side(first, "") | side(second, "other_") for first, second in unjudged_doubles(rows)]
    return (
        [Table("doubles", "Hauls that may be in twice", _DOUBLE_COLUMNS, pairs, _HOW_TO_JUDGE)]
        if pairs
        else []
    )


def _gravity(row: Mapping[str, Any]) -> tuple[int, int]:
    return list(PROBLEMS).index(row["kind"]), CHECKED_TABLES.index(row["table"])


def _where(rows: pd.DataFrame) -> str:
    """The sheets that the rows came from, with their span of rows; or their lakes, if they were typed."""
    places = []
    sources = rows["source_file"].where(rows["source_file"] != "", rows["lake"])
    for _, of in sorted(rows.groupby([sources, "source_sheet"]), key=lambda item: -len(item[1])):
        first, low, high = of.iloc[0], of["source_row"].min(), of["source_row"].max()
        span = f"Rows {low:.0f}–{high:.0f}, " if high > low else ""
        source = source_text(first["source_file"], first["source_sheet"], 0 if span else low)
        places.append(span + source if source else first["lake"] or "Typed rows")
    more = len(places) - _MOST_PLACES
    return "; ".join(places[:_MOST_PLACES]) + f"; {more} more" * (more > 0)


def _in_view(rows: pd.DataFrame, data: Snapshot) -> pd.DataFrame:
    for column, wanted in (("lake", data.lake), ("species", data.species)):
        if wanted is not None and column in rows:
            rows = rows[rows[column].isin([wanted, "", *data.lakes_in(wanted)])]
    return rows


def _listed(table: TableSpec, doubt: Doubt, rows: pd.DataFrame) -> Iterator[dict[str, Any]]:
    for row in rows.reset_index().to_dict("records"):
        yield {name: row.get(name) for name in ("id", "lake", "species", "date")} | {
            "column": doubt.column,
            "values": _values(table, doubt.evidence, row),
            "source": source_text(row["source_file"], row["source_sheet"], row["source_row"]),
        }


def _values(table: TableSpec, columns: tuple[str, ...], row: Mapping[Any, Any]) -> str:
    def written(field: Field, value: Any) -> str:
        return str(value) if field.is_text else amount(value, field.quantity, 4 if value < 1e4 else WHOLE)

    fields = (table.field(column) for column in columns if pd.notna(row[column]) and row[column] != "")
    return "; ".join(f"{field.label} {written(field, row[field.name])}" for field in fields)


def _summary(checked: int, suspect: int, counts: list[dict[str, Any]]) -> str:
    if not suspect:
        return f"Nothing suspect was found in {counted(checked, 'record')}."
    worst = counts[0]
    weight = f" ({amount(worst['weight_kg'], MASS)})" if (worst["weight_kg"] or 0) > 0 else ""
    return (
        f"{suspect:,} of {counted(checked, 'record')} need{'s' * (suspect == 1)} a look. "
        f"{'The cause' if len(counts) == 1 else f'The gravest of {len(counts)} causes'}: "
        f"{worst['problem'][0].lower()}{worst['problem'][1:]}, in {counted(worst['rows'], 'row')} of "
        f"{worst['table_label']}{weight}."
    )
