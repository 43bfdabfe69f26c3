"""Importing a file again: rows that the user has deleted since, and rows that were read differently then.

Each table's records have been matched with that table's rows by then. That misses a reading which changed
many values or the table itself, and would add its rows a second time.
"""

import json
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from carpdesk.importing.blocks.mapping import find_column
from carpdesk.importing.choices import IGNORE
from carpdesk.importing.comparing import again_warnings, matching
from carpdesk.importing.comparing._witness import SheetRows
from carpdesk.importing.comparing.batches import Batch
from carpdesk.importing.comparing.earlier import Earlier, OldRow, find_earlier
from carpdesk.importing.comparing.hauls import other_keys, short_key
from carpdesk.importing.comparing.matching import ONE_EACH, Change, naming_columns
from carpdesk.importing.formats.cells import Source
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.reading.tables import empty_value
from carpdesk.project.deleted import DELETED
from carpdesk.project.schema import TABLES, Value
from carpdesk.project.snapshot import Snapshot

_Differences = dict[str, tuple[Value, Value]]


@dataclass
class Again:
    withdrawn: list[OldRow] = field(default_factory=list)
    """The project's rows from this file that it is no longer read to hold."""
    removals: dict[str, list[int]] = field(default_factory=dict)
    """The ids of the rows that the import deletes, by table."""


def reconcile(
    source: Source,
    readings: list[Reading],
    batches: list[Batch],
    data: Snapshot,
    place: again_warnings.Where,
    is_a_close_call: Callable[[], bool] = lambda: False,
) -> Again:
    """Settle each batch's match with the project. ``place`` names the row behind a record.

    ``is_a_close_call`` says whether the kind of table would have been asked, had the user not chosen it.
    """
    if not batches or not any(map(data.row_count, (*TABLES, DELETED.name))):
        return Again()
    work = _Reconciliation(readings, {batch.records.table: batch for batch in batches}, data)
    if not work.choices.add_again:
        work.run(source.name, is_a_close_call)
    if not work.choices.update_changed:
        again_warnings.offer_correction(batches, len(work.again.withdrawn), work.findings)
    again_warnings.warn_of_bystanders(work.bystanders, work.findings)
    for batch in batches:
        again_warnings.warn_of_gaps(batch, place, work.findings)
    return work.again


class _Reconciliation:
    def __init__(self, readings: list[Reading], batches: dict[str, Batch], data: Snapshot) -> None:
        self.readings, self.batches, self.data = readings, batches, data
        self.choices, self.findings = readings[0].choices, readings[0].findings
        self.again = Again()
        self.bystanders: list[OldRow] = []
        """Rows from columns that this import was told not to read, which another import was."""
        self._deleted: dict[tuple[str, int], int] = {}
        """The id of the deleted row, by the table and place of the record that it was."""
        self._narrowed = any(reading.choices.table or reading.choices.columns for reading in readings)
        self._read = {(it.block.sheet.name, use.column.index) for it in readings for use in it.every_use}
        self._ignored = {
            (reading.block.sheet.name, column.index)
            for reading in readings
            for header, role in reading.choices.columns.items()
            if role == IGNORE and (column := find_column(reading.block.columns, header))
        }

    def run(self, file: str, is_a_close_call: Callable[[], bool]) -> None:
        self._find_deleted_by_key()
        by_key = set(self._deleted.values())
        earlier = find_earlier(self.data, file, self._sheets(), self.batches, by_key, self.readings[0].tick)
        if self._narrowed and not self.choices.columns and not all(map(self._is_read_again, earlier.rows)):
            # An answer to "which is it?" speaks for the whole sheet.
            self._narrowed = not is_a_close_call()
        rows = [row for row in earlier.rows if self._is_read_again(row)]
        self.bystanders = [row for row in earlier.rows if not (row.deleted or self._is_read_again(row))]
        for batch in self.batches.values():
            self._pair(batch, [row for row in rows if row.table == batch.records.table])
        self._find_deleted_by_place(rows)
        self._set_aside_deleted()
        self.again.withdrawn = [
            row
            for row in rows
            # An area that was typed over a wrong one is the user's own.
            if row.record is None and not row.deleted and not (row.table == "lakes" and row.edited()[1])
        ]
        if self.choices.update_changed:
            for row in self.again.withdrawn:
                self.again.removals.setdefault(row.table, []).append(row.id)
        else:
            self._hold_back(rows, earlier)
        for table, batch in self.batches.items():
            batch.match.settle({row.id for row in earlier.rows if row.table == table and not row.deleted})

    def _place(self, batch: Batch, record: int) -> tuple[str, int]:
        block, number = batch.records.origins[record]
        return self.readings[block].block.sheet.name, number

    def _sheets(self) -> list[SheetRows]:
        names = {
            column: {given or ""}.union(*(b.records.values.get(column, ()) for b in self.batches.values()))
            for column, given in (("lake", self.choices.lake), ("species", self.choices.species))
        }
        sheets = {reading.block.sheet.name: reading.block.sheet for reading in self.readings}
        rows = {name: SheetRows(sheet, names) for name, sheet in sheets.items()}
        by_block = [rows[reading.block.sheet.name] for reading in self.readings]
        for records in (batch.records for batch in self.batches.values()):
            for at, (block, number) in enumerate(records.origins):
                by_block[block].records[number].append((records, at))
        return by_block

    def _is_read_again(self, row: OldRow) -> bool:
        """One sheet may be imported in several goes, each with its own table or columns."""
        if not self._narrowed or row.record is not None:
            return True
        if not row.columns:
            return row.table in self.batches or not self.batches.keys() <= set(ONE_EACH)
        return not (row.columns.isdisjoint(self._read) and row.columns.isdisjoint(self._ignored))

    # Rows that are read differently

    def _pair(self, batch: Batch, rows: list[OldRow]) -> None:
        """Match each row with the nearest record of its own row in the file, and note all that differs."""
        match, table = batch.match, batch.records.table
        free = defaultdict(list)
        for record in match.new if rows else ():
            if (table, record) not in self._deleted:
                free[self._place(batch, record)].append(record)
        waiting = defaultdict(list)
        for row in rows:
            if row.record is None and row.place and row.place in free:
                waiting[row.place].append(row)
        for place, here in waiting.items():
            pairs = [(row, record) for row in here for record in free[place]]
            taken = set()
            for row, record in sorted(pairs, key=lambda pair: len(self._differences(batch, *pair))):
                if row.record is None and record not in taken:
                    row.record = record
                    taken.add(record)
        changed = {}
        for row in rows:
            if row.record is None:
                continue
            if row.deleted:
                self._deleted[table, row.record] = row.id
            else:
                changed[row] = row.record, self._differences(batch, row, row.record)
        _keep_edits(table, changed)
        positions = self.data.table(table).index
        for row, (record, differences) in changed.items():
            match.known.pop(record, None)
            if not differences:
                match.known[record] = int(positions.searchsorted(row.id))
        records = {record for record, _ in changed.values()}
        match.new = [record for record in match.new if record not in records]
        match.changes = sorted(
            [change for change in match.changes if change.record not in records]
            + [Change(record, row.id, found) for row, (record, found) in changed.items() if found]
        )

    def _differences(self, batch: Batch, row: OldRow, record: int) -> _Differences:
        """Also in the columns that the file is no longer read to have, unless the user filled those."""
        table, values = row.table, batch.records.values
        names = [name for name in TABLES[table].columns if name in values]
        if row.values.keys() - values.keys() and not self._narrowed and "also_in" not in row.values:
            renamed, revalued = row.edited()
            naming = naming_columns(table)
            gone = (name for name in matching.keyed_columns(table) if name in row.values.keys() - values)
            names += [name for name in gone if not (renamed if name in naming else revalued)]
        if batch.keys[record][: matching.HALF] == row.key[: matching.HALF]:
            # The file's names are as they were, so a difference in them is the user's own.
            names = [name for name in names if name not in naming_columns(table)]
        found = {}
        for name in names:
            empty = empty_value(table, name)
            old, new = row.values.get(name, empty), values[name][record] if name in values else empty
            if not matching.is_same(old, new) and not (table in ONE_EACH and new == empty):
                found[name] = old, new
        return found

    def _hold_back(self, rows: list[OldRow], earlier: Earlier) -> None:
        """Keep out the new records that would stand beside the old reading of their own rows."""
        replaced = [
            row
            for row in self.again.withdrawn
            if not self._narrowed or not row.columns or row.columns & self._read
        ]
        sheets = {row.place[0] for row in replaced if row.place}
        last = {sheet: number for sheet, number in sorted(earlier.places) if sheet in sheets}
        changed = {(t, change.row_id) for t, batch in self.batches.items() for change in batch.match.changes}
        reread = [row for row in rows if (row.table, row.id) in changed and not row.deleted]
        places = {row.place for row in reread}
        for table, batch in self.batches.items():
            deleted = set(batch.match.deleted)
            # Runs told apart in another way share out the same effort anew.
            blocked = earlier.places if table == "samples" and reread else places
            batch.match.held = [
                record
                for record in batch.match.new
                if record not in deleted
                and ((place := self._place(batch, record)) in blocked or place[1] <= last.get(place[0], 0))
            ]

    # Rows that were deleted

    def _find_deleted_by_key(self) -> None:
        if not self.data.row_count(DELETED.name):
            return
        gone, ids = self.data.table(DELETED.name), defaultdict(list)
        for row_id, table, key, held in gone[["from_table", "source_key", "held"]].itertuples():
            others = other_keys(json.loads(held).get("also_in", "")) if table == "harvest" else []
            for known_as in (key, *others):
                ids[table, known_as].append(int(row_id))
        for table, batch in self.batches.items():
            for record in batch.match.new:
                key = batch.keys[record]
                if found := ids.get((table, key)) or ids.get((table, short_key(key))):
                    self._deleted[table, record] = found.pop()

    def _find_deleted_by_place(self, rows: list[OldRow]) -> None:
        """A row of the file of which the user kept nothing stays out, whatever table it now fills."""
        gone = {row.place: row.id for row in rows if row.deleted and row.table not in ONE_EACH}
        for row in rows:
            if not row.deleted and row.table not in ONE_EACH:
                gone.pop(row.place, None)
        for batch in self.batches.values() if gone else ():
            for record in batch.match.known:
                if batch.records.table not in ONE_EACH:
                    gone.pop(self._place(batch, record), None)
        for table, batch in self.batches.items():
            for record in batch.match.new if gone and table not in ONE_EACH else ():
                if (place := self._place(batch, record)) in gone:
                    self._deleted.setdefault((table, record), gone[place])

    def _set_aside_deleted(self) -> None:
        if self._deleted and self.choices.restore_deleted:
            self.again.removals[DELETED.name] = sorted(set(self._deleted.values()))
        for table, record in sorted(self._deleted):
            match = self.batches[table].match
            (match.restored if self.choices.restore_deleted else match.deleted).append(record)


def _keep_edits(table: str, changed: dict[OldRow, tuple[int, _Differences]]) -> None:
    """A new reading changes the same columns throughout. What else differs in an edited row is the edit."""
    naming = naming_columns(table)
    edits = {row: row.edited() for row, (_, differences) in changed.items() if differences}
    throughout = {name for row in edits for name in changed[row][1] if not edits[row][name not in naming]}
    for row, edited in edits.items():
        differences = changed[row][1]
        if throughout & differences.keys():
            for name in differences.keys() - throughout:
                if edited[name not in naming]:
                    del differences[name]
