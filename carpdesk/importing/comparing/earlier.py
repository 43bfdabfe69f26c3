"""The rows that the project has, or once had, from the sheets being imported, and where each stands now."""

import json
import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from carpdesk.importing.comparing._witness import SheetRows, Values
from carpdesk.importing.comparing.batches import Batch
from carpdesk.importing.comparing.matching import HALF, source_keys
from carpdesk.importing.reading.tables import Records
from carpdesk.project.deleted import DELETED, STORED_TABLES
from carpdesk.project.schema import TABLES
from carpdesk.project.snapshot import Snapshot

_READ_TABLES = [name for name in TABLES if name not in ("contracts", "left_out")]
_SAMPLE = 30
_MOST_TRIES = 50
_SOURCE = ["source_file", "source_sheet"]


@dataclass(eq=False)
class OldRow:
    """``id`` is in its table or, for a ``deleted`` row, in the table of those."""

    table: str
    id: int
    values: Values
    number: int
    key: str
    deleted: bool = False
    record: int | None = None
    """The record of its table that it has been matched with."""
    place: tuple[str, int] | None = None
    """Its sheet and row in the file now."""
    columns: set[tuple[str, int]] = field(default_factory=set)
    """The sheet and columns in which that row holds its numbers."""

    def edited(self) -> tuple[bool, bool]:
        """Whether what names it, and whether the rest, is no longer as it was imported."""
        records = Records(self.table, {name: [value] for name, value in self.values.items()}, [(0, 0)])
        (key,) = source_keys(records, lambda: None)
        return key[:HALF] != self.key[:HALF], key[HALF:] != self.key[HALF:]


@dataclass
class _Origin:
    """What the project has from one sheet of one file."""

    unsettled: dict[str, pd.DataFrame] = field(default_factory=dict)
    """By table, the rows that the file does not give exactly as it did."""
    moved: dict[int, int] = field(default_factory=dict)
    """The row number now, by the number then, of the others."""
    settled_tables: set[str] = field(default_factory=set)


@dataclass
class Earlier:
    rows: list[OldRow] = field(default_factory=list)
    """Those that are in the file still, but are not read as they were."""
    places: set[tuple[str, int]] = field(default_factory=set)
    """Every row of the file that was imported before."""


def lakes_apart_from(data: Snapshot, file: str) -> list[str]:
    """The project's lakes, less those that only this file named: a misreading must not vouch for itself."""
    if not file:
        return data.lake_names()
    frames = (data.table(name) for name in TABLES if "lake" in TABLES[name].columns and data.row_count(name))
    others = {lake for frame in frames for lake in frame.loc[frame["source_file"] != file, "lake"].unique()}
    return [lake for lake in data.lake_names() if lake in others]


def find_earlier(
    data: Snapshot,
    file: str,
    sheets: list[SheetRows],
    batches: Mapping[str, Batch],
    accounted_for: set[int],
    tick: Callable[[], None],
) -> Earlier:
    """``sheets`` go by block. ``accounted_for`` are the deleted rows that were known by their keys."""
    earlier, by_name = Earlier(), {sheet.name: sheet for sheet in sheets}
    partners = {table: _partners(data, batch) for table, batch in batches.items()}
    for (old_file, old_sheet), origin in _origins(data, batches, accounted_for).items():
        sheet = by_name.get(old_sheet) or (sheets[0] if len(by_name) == 1 else None)
        if sheet is None or not origin.unsettled:
            continue
        if old_file != file and not origin.moved and not _is_a_copy(origin, sheet):
            continue
        rows = [
            row
            for table, frame in origin.unsettled.items()
            for _, go in frame.groupby((frame["source_row"].diff() < 0).cumsum())
            if _is_worth_tracing(table, go, sheet)
            for row in _old_rows(table, go)
        ]
        for row in rows:
            row.record = None if row.deleted else partners.get(row.table, {}).get(row.id)
        moved = _locate(rows, origin.moved, sheet, tick, wary=old_file != file and bool(origin.moved))
        if 2 * len(moved) >= min(len({*origin.moved, *(row.number for row in rows)}), len(sheet.records)):
            # Someone who deleted all that a file gave has cleared the way for a better reading of it.
            kept = origin.settled_tables | {row.table for row in rows if not row.deleted}
            earlier.rows += [row for row in rows if row.place and row.table in kept]
            earlier.places |= {(sheet.name, number) for number in moved.values() if kept}
    return earlier


def _partners(data: Snapshot, batch: Batch) -> dict[int, int]:
    """The record that each row was matched with, by the row's id."""
    ids = data.table(batch.records.table).index.tolist()
    known = {ids[row]: record for record, row in batch.match.known.items()}
    return known | {change.row_id: change.record for change in batch.match.changes}


def _origins(
    data: Snapshot, batches: Mapping[str, Batch], accounted_for: set[int]
) -> dict[tuple[str, str], _Origin]:
    origins: dict[tuple[str, str], _Origin] = defaultdict(_Origin)
    for table in filter(data.row_count, (*_READ_TABLES, DELETED.name)):
        frame = data.table(table)
        unsettled = (frame["source_row"] > 0).to_numpy() & (frame["source_key"] != "").to_numpy()
        if table == DELETED.name:
            unsettled &= ~frame.index.isin(accounted_for) & frame["from_table"].isin(_READ_TABLES).to_numpy()
        elif (batch := batches.get(table)) and batch.match.known:
            sources = list(zip(*(frame[name].tolist() for name in _SOURCE), strict=True))
            numbers, keys = frame["source_row"].tolist(), frame["source_key"].tolist()
            for record, row in batch.match.known.items():
                if record in batch.match.merged:
                    unsettled[row] = False
                elif unsettled[row] and keys[row] == batch.keys[record]:
                    unsettled[row] = False
                    origins[sources[row]].settled_tables.add(table)
                    # A lake or a run is the same in every file, so it says nothing of where rows are.
                    if table not in ("lakes", "samples"):
                        origins[sources[row]].moved[int(numbers[row])] = batch.records.origins[record][1]
        for (file, sheet), rows in frame[unsettled].groupby(_SOURCE):
            origins[str(file), str(sheet)].unsettled[table] = rows
    return origins


def _old_rows(table: str, frame: pd.DataFrame) -> list[OldRow]:
    rows = []
    whole = {spec.name for spec in STORED_TABLES[table].fields if spec.kind in ("count", "flag")}
    names, columns = STORED_TABLES[table].columns, {name: frame[name].tolist() for name in frame.columns}
    for row_id, *cells in zip(frame.index.tolist(), *columns.values(), strict=True):
        row = dict(zip(columns, cells, strict=True))
        source = int(row["source_row"]), row["source_key"]
        if table == DELETED.name:
            rows.append(OldRow(row["from_table"], row_id, json.loads(row["held"]), *source, deleted=True))
        else:
            values = {n: int(row[n]) if n in whole else row[n] for n in names if _is_given(row[n])}
            rows.append(OldRow(table, row_id, values, *source))
    return rows


def _is_given(value: Any) -> bool:
    return value != "" if isinstance(value, str) else not math.isnan(value)


def _is_worth_tracing(table: str, go: pd.DataFrame, sheet: SheetRows) -> bool:
    """Whether any of a sample of one import's rows is in the sheet. Many files may have had one name."""
    if len(go) <= _SAMPLE:
        return True
    sample = _old_rows(table, go.iloc[:: len(go) // _SAMPLE])
    return any(
        sheet.bears_out(row.number, row.table, row.values, share=0.5) is not None for row in sample
    ) or any(
        sheet.bears_out(number, row.table, row.values, share=1) is not None
        for row in sample
        for number in sheet.likely_rows(row.table, row.values)[:_MOST_TRIES]
    )


def _is_a_copy(origin: _Origin, sheet: SheetRows) -> bool:
    """Whether a file of another name has the same rows in the same places, going by some of them."""
    frames = {t: frame for t, frame in origin.unsettled.items() if t not in ("samples", DELETED.name)}
    rows = [row for table, frame in frames.items() for row in _old_rows(table, frame.head(_SAMPLE))]
    borne_out = [
        row
        for row in rows
        if (columns := sheet.bears_out(row.number, row.table, row.values, share=0.5)) is not None
        and (columns or "tag" in row.values)
    ]
    return len({row.number for row in borne_out}) >= 3 and len(borne_out) >= 0.8 * len(rows)


def _is_another(row: OldRow, number: int, sheet: SheetRows) -> bool:
    """Whether what stands in a row of the sheet has both another lake and another date."""
    found = [
        all(records.values[name][at] != row.values.get(name, "") for name in ("lake", "date"))
        for records, at in sheet.records.get(number, ())
        if records.table == row.table and records.values.keys() >= {"lake", "date"}
    ]
    return bool(found) and all(found)


def _locate(
    rows: list[OldRow], settled: dict[int, int], sheet: SheetRows, tick: Callable[[], None], *, wary: bool
) -> dict[int, int]:
    """Give each row its place, if it has one. Returns the row number now by the number then.

    Be ``wary`` of a file of another name that shares some rows: it may be another log, whose numbers agree
    by chance.
    """
    moved, taken = dict(settled), set(settled.values())
    shift, shifts = 0, {}
    waiting = defaultdict(list)
    for row in sorted(rows, key=lambda row: row.table == "samples"):
        waiting[row.number].append(row)

    def put(row: OldRow, number: int, share: float) -> bool:
        if moved.get(row.number) != number and (number in taken or row.number in moved):
            return False
        if wary and _is_another(row, number, sheet):
            return False
        columns = sheet.bears_out(number, row.table, row.values, share=share)
        if columns is not None:
            row.place, row.columns = (sheet.name, number), {(sheet.name, at) for at in columns}
            moved[row.number] = number
            taken.add(number)
        return columns is not None

    for count, old in enumerate(sorted({*waiting, *settled})):
        if count % 1024 == 0:
            tick()
        for row in waiting.get(old, ()):
            near = dict.fromkeys([moved.get(old, old + shift), old])
            if not any(put(row, number, 0.5) for number in near) and old not in moved:
                free = [number for number in sheet.likely_rows(row.table, row.values) if number not in taken]
                any(put(row, number, 1) for number in free[:_MOST_TRIES])
        shift = shifts[old] = moved[old] - old if old in moved else shift
    # A row that the user has corrected no longer looks like the file, but stands among those that do.
    lost = [row for row in rows if row.place is None]
    for row in lost if 2 * len(lost) <= len(rows) - len(lost) + len(settled) else ():
        number = row.number + shifts[row.number]
        is_free = number not in taken or moved.get(row.number) == number
        if is_free and number in sheet.records and any(row.edited()):
            row.place, moved[row.number] = (sheet.name, number), number
    return moved
