"""Which records the project already holds, which have changed, and which are new.

A row's ``source_key`` is a digest of what names it (lake, species, date and so on) followed by a digest
of the rest, both as the file gave them. So the row is known again after the user has edited it or
renamed its lake. Equal rows are matched one for one, since two equal hauls are still two hauls.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from hashlib import blake2b
from typing import Any, NamedTuple

from carpdesk.importing.comparing.naming import key_for
from carpdesk.importing.formats import PASTED
from carpdesk.importing.reading.tables import Records
from carpdesk.project.schema import SOURCE_FIELDS, TABLES, Value
from carpdesk.project.snapshot import Snapshot

_NAMING = (
    "lake",
    "species",
    "date",
    "series",
    "gear",
    "run",
    "tag",
    "contractor",
    "number",
    "years",
    "observation",
)
HALF = 16
_LAST_KEYED_FORMAT = 2
"""Later columns are no part of a key, or a file would not be known by the rows that it gave before them."""
ONE_EACH = ("lakes", "samples", "species")
"""The tables in which there is one row for each name, whatever file it came from."""


class Change(NamedTuple):
    record: int
    row_id: int
    differences: dict[str, tuple[Value, Value]]
    """The project's value and the file's, by column."""

    def fills_a_blank(self, table: str) -> bool:
        """Whether it only gives a lake its area or a run its effort, which needs no asking."""
        return table in ("lakes", "samples") and all(
            old in ("", None) and name not in _NAMING for name, (old, _) in self.differences.items()
        )


@dataclass
class Stored:
    """The rows that a table of the project holds."""

    ids: list[int]
    records: Records
    sources: dict[str, list[Any]]

    @classmethod
    def of(cls, data: Snapshot, table: str) -> "Stored":
        frame = data.table(table)

        def values(name: str) -> list[Any]:
            column: list[Any] = frame[name].tolist()
            kind = TABLES[table].field(name).kind
            if kind in ("text", "date"):
                return column
            return [None if math.isnan(v) else v if kind == "number" else int(v) for v in column]

        records = Records(
            table, {name: values(name) for name in TABLES[table].columns}, [(0, 0)] * len(frame)
        )
        return cls(frame.index.tolist(), records, {spec.name: values(spec.name) for spec in SOURCE_FIELDS})


@dataclass
class Match:
    """Places are in the file's records and in the stored ones."""

    known: dict[int, int] = field(default_factory=dict)
    changes: list[Change] = field(default_factory=list)
    new: list[int] = field(default_factory=list)
    vanished: int = 0
    """How many rows of an earlier copy of the file are not in this one."""
    look_alikes: list[tuple[int, str]] = field(default_factory=list)
    """New records with the lake, species and date of a row from another file, and that file."""
    returning: list[int] = field(default_factory=list)
    """For released scripts. It is empty, since the project remembers the rows that were ``deleted``."""
    lacking: list[int] = field(default_factory=list)
    """The ids of the ``vanished`` rows."""
    held: list[int] = field(default_factory=list)
    """Records that wait for the user to correct an earlier reading of their rows."""
    deleted: list[int] = field(default_factory=list)
    """Records that the user deleted from the project, and that stay out."""
    restored: list[int] = field(default_factory=list)
    """The new records that the user had deleted, and has asked for."""
    filled: dict[int, dict[str, Value]] = field(default_factory=dict)
    """What the file adds to known rows, by their ids."""
    merged: set[int] = field(default_factory=set)
    """The known records that are hauls of another source, which may give them a little differently."""
    separate: set[int] = field(default_factory=set)
    """The new records that are like a haul of another source, but are not that haul."""

    def settle(self, found: set[int]) -> None:
        """Leave as new only what is neither held nor deleted. ``found`` are rows traced to the file."""
        out = {*self.held, *self.deleted}
        self.new = [record for record in self.new if record not in out]
        unexplained = set(self.new) - set(self.restored)
        self.look_alikes = [alike for alike in self.look_alikes if alike[0] in unexplained and not found]
        self.lacking = [row_id for row_id in self.lacking if row_id not in found]
        self.vanished = len(self.lacking)


def keyed_columns(table: str) -> list[str]:
    return [spec.name for spec in TABLES[table].fields if spec.since <= _LAST_KEYED_FORMAT]


def naming_columns(table: str) -> list[str]:
    return [name for name in keyed_columns(table) if name in _NAMING]


def _written(records: Records, names: Iterable[str], tick: Callable[[], None]) -> list[str]:
    """Each record's values in some columns, as text that spelling and rounding do not disturb."""
    columns = []
    for name in names:
        if name in records.values:
            plain = key_for(name) if name in ("lake", "species", "gear", "run") else str
            texts: dict[Value, str] = {"": "", None: ""}
            # Loops, since one call over a long column would keep the window's thread waiting.
            for value in (value for value in records.values[name] if value not in texts):
                texts[value] = f"{name}={plain(value) if isinstance(value, str) else f'{value:.10g}'}\x1f"
            columns.append([texts[value] for value in records.values[name]])
            tick()
    return ["".join(row) for row in zip(*columns, strict=True)] if columns else [""] * len(records)


def source_keys(records: Records, tick: Callable[[], None]) -> list[str]:
    naming = naming_columns(records.table)
    halves = []
    for names in (naming, [name for name in keyed_columns(records.table) if name not in naming]):
        texts = _written(records, names, tick)
        digests = (blake2b(text.encode(errors="replace"), digest_size=HALF // 2) for text in texts)
        halves.append([digest.hexdigest() for digest in digests])
    return [first + second for first, second in zip(*halves, strict=True)]


class _Pairing:
    """Pairs records with stored rows, each at most once."""

    def __init__(self, records: int, rows: int) -> None:
        self.records, self.rows = list(range(records)), list(range(rows))

    def pair(
        self,
        ours: Sequence[Hashable],
        theirs: Sequence[Hashable],
        among: Callable[[int], bool] = lambda _: True,
    ) -> dict[int, int]:
        waiting = defaultdict(list)
        for row in reversed(self.rows):
            if among(row):
                waiting[theirs[row]].append(row)
        pairs = {record: rows.pop() for record in self.records if (rows := waiting.get(ours[record]))}
        self.remove(pairs)
        return pairs

    def remove(self, pairs: dict[int, int]) -> None:
        taken = set(pairs.values())
        self.records = [record for record in self.records if record not in pairs]
        self.rows = [row for row in self.rows if row not in taken]


def match(
    records: Records,
    keys: list[str],
    stored: Stored,
    file: str,
    sheets: list[str],
    tick: Callable[[], None],
    elsewhere: Callable[[list[int], list[int], Match], dict[int, int]] = lambda *_: {},
) -> Match:
    """``file`` is the name of the file, or "" for pasted text; ``sheets`` are those of the blocks.

    ``elsewhere`` pairs records that are not known by their keys with rows from other sources.
    """
    pairing = _Pairing(len(records), len(stored.ids))
    files, old_sheets, old_keys = (stored.sources[f"source_{name}"] for name in ("file", "sheet", "key"))

    def written(names: Sequence[str]) -> tuple[list[str], list[str]]:
        if not pairing.records or not pairing.rows:
            return [""] * len(records), [""] * len(stored.ids)
        return _written(records, names, tick), _written(stored.records, names, tick)

    given = [name for name in TABLES[records.table].columns if name in records.values]
    unkeyed = [name for name in given if name not in keyed_columns(records.table)]
    found = Match()
    if unkeyed:
        ours, theirs = written(unkeyed)
        found.known = pairing.pair([*zip(keys, ours, strict=True)], [*zip(old_keys, theirs, strict=True)])
    found.known |= pairing.pair(keys, old_keys)
    if "also_in" in given:
        # The project's own export is no other source.
        found.known |= pairing.pair(*written(given))
    merged = elsewhere(pairing.records, pairing.rows, found)
    pairing.remove(merged)
    found.known |= pairing.pair(*written(given))
    found.known |= pairing.pair(*written([name for name in given if name not in unkeyed])) if unkeyed else {}
    names, old_names = written(naming_columns(records.table))
    copies = _earlier_copies(stored, found.known, file, {names[at] for at in pairing.records}, old_names)

    def from_a_copy(row: int) -> bool:
        return records.table in ONE_EACH or files[row] in copies

    paired = _in_place(records, stored, found.known, pairing, copies, sheets)
    paired |= pairing.pair([key[:HALF] for key in keys], [key[:HALF] for key in old_keys], from_a_copy)
    paired |= pairing.pair(names, old_names, from_a_copy)
    if "notes" in given:
        found.known |= pairing.pair(*written([name for name in given if name != "notes"]))
    for record, row in sorted(paired.items()):
        renamed = keys[record][:HALF] == old_keys[row][:HALF]
        if differences := _differences(records, record, stored, row, renamed=renamed):
            found.changes.append(Change(record, stored.ids[row], differences))
        else:
            found.known[record] = row
    read_again = {(files[row], old_sheets[row]) for row in found.known.values() if files[row] in copies}
    found.lacking = [stored.ids[row] for row in pairing.rows if (files[row], old_sheets[row]) in read_again]
    found.vanished = len(found.lacking)
    if records.table in ("harvest", "biomass", "index", "marks") and "date" in given:
        ours, theirs = written(("lake", "species", "date", "series"))
        # Hauls from another source are judged one by one.
        rows = [row for row in pairing.rows if records.table != "harvest" or files[row] == (file or PASTED)]
        others = {theirs[row]: files[row] for row in rows}
        dated = (at for at in pairing.records if records.values["date"][at])
        found.look_alikes = [(at, others[ours[at]]) for at in dated if ours[at] in others]
    found.new = pairing.records
    _compare_unkeyed(records, stored, found, unkeyed)
    found.merged = merged.keys() - {change.record for change in found.changes}
    found.known |= {record: merged[record] for record in found.merged}
    return found


def _compare_unkeyed(records: Records, stored: Stored, found: Match, names: list[str]) -> None:
    """A known row takes the values that it lacks. One that has others has changed."""
    for record, row in list(found.known.items()) if names else ():
        pairs = {name: (stored.records.values[name][row], records.values[name][record]) for name in names}
        given = {name: pair for name, pair in pairs.items() if pair[1] not in ("", None, pair[0])}
        if any(old not in ("", None) for old, _ in given.values()):
            found.changes.append(Change(record, stored.ids[row], given))
            del found.known[record]
        elif given:
            found.filled[stored.ids[row]] = {name: new for name, (_, new) in given.items()}


def _earlier_copies(
    stored: Stored, known: dict[int, int], file: str, names: set[str], stored_names: list[str]
) -> set[str]:
    """The files of which this one holds at least half the rows. Under the same name, changed rows count."""
    files, matched = stored.sources["source_file"], set(known.values())
    shared = Counter(
        name
        for row, name in enumerate(files)
        if row in matched or (file and name == file and stored_names[row] in names)
    )
    return {name for name, count in Counter(files).items() if name and 2 * shared[name] >= count}


def _in_place(
    records: Records,
    stored: Stored,
    known: dict[int, int],
    pairing: _Pairing,
    copies: set[str],
    sheets: list[str],
) -> dict[int, int]:
    """Pair rows that stand where an old one stood and differ in one cell, such as a corrected date."""
    files, old_sheets, numbers = (stored.sources[f"source_{name}"] for name in ("file", "sheet", "row"))
    places = defaultdict(list)
    for row in pairing.rows:
        if files[row] in copies:
            places[old_sheets[row], numbers[row]].append(row)
    pairs: dict[int, int] = {}
    waiting = set(pairing.records)
    shifts: dict[int, tuple[str, int]] = {}
    for record, (block, number) in enumerate(records.origins if places else []):
        if record in known and numbers[known[record]] is not None:
            shifts[block] = old_sheets[known[record]], numbers[known[record]] - number
        elif record in waiting:
            sheet, shift = shifts.get(block, (sheets[block], 0))
            for row in places.get((sheet, number + shift), []):
                differing = _differences(records, record, stored, row, renamed=False).keys()
                # In a column per species, another species is another cell of the same row.
                if (
                    len(differing) == 1
                    and records.table not in ONE_EACH
                    and not ("species" in differing and len(places[sheet, number + shift]) > 1)
                ):
                    pairs[record] = row
                    places[sheet, number + shift].remove(row)
                    break
    pairing.remove(pairs)
    return pairs


def is_same(old: Any, new: Any) -> bool:
    return bool(old == new) or (isinstance(old, float) and new is not None and math.isclose(old, new))


def _differences(
    records: Records, record: int, stored: Stored, row: int, *, renamed: bool
) -> dict[str, tuple[Value, Value]]:
    """With ``renamed``, the file's names are as they were, so a difference in them is the user's own."""
    found = {}
    for name, column in records.values.items():
        old, new = stored.records.values[name][row], column[record]
        unsaid = records.table in ONE_EACH and new in ("", None)
        if not is_same(old, new) and not unsaid and not (renamed and name in naming_columns(records.table)):
            found[name] = old, new
    return found
