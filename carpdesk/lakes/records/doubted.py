"""What Suspect records doubts about one stock's records, as findings for whatever is built on them."""

import datetime
from collections.abc import Iterable

import pandas as pd

from carpdesk.findings import About, Finding
from carpdesk.lakes.records.doubts import CHECKED_TABLES, PROBLEMS, Doubt, find_doubts
from carpdesk.lakes.remembered import Remembered
from carpdesk.project.dates import in_words
from carpdesk.project.phrases import counted
from carpdesk.project.places import to_page
from carpdesk.project.schema import TABLES
from carpdesk.project.snapshot import Snapshot

_TO_SUSPECTS = to_page("suspects", "Suspect records")
_kept: Remembered[list[Doubt]] = Remembered(len(CHECKED_TABLES))


def doubted_records(data: Snapshot, said: Iterable[Finding] = ()) -> list[Finding]:
    """For the one stock in view. Rows that a finding of the same kind has ``said`` are not told of again."""
    told = {(f.kind, f.about.table, row) for f in said if f.about for row in f.about.ids}
    found = []
    for table in CHECKED_TABLES:
        if not data.row_count(table, data.lake):
            continue
        doubts = _doubts(data, table)
        rows = data.rows(table) if doubts else pd.DataFrame()
        for doubt in doubts:
            ids = [row for row in doubt.ids.intersection(rows.index) if (doubt.kind, table, row) not in told]
            if ids:
                found.append(_finding(doubt, table, rows.loc[ids]))
    return found


def _doubts(data: Snapshot, table: str) -> list[Doubt]:
    """A whole table is judged at once, and every lake asks."""
    return _kept.get(
        (data.version_of(table), datetime.date.today()), lambda: find_doubts(table, data.table(table))
    )


def _finding(doubt: Doubt, table: str, rows: pd.DataFrame) -> Finding:
    words, effect, weight = PROBLEMS[doubt.kind]
    date = min(filter(None, rows.get("date", ())), default="")
    when = f" ({'the first of ' if len(rows) > 1 else ''}{in_words(date)})" if date else ""
    return Finding(
        doubt.kind,
        f"{words}, in {counted(len(rows), 'row')} of {TABLES[table].label}{when}.",
        f"{effect}.",
        advice="See Suspect records.",
        weight=weight,
        about=About(table, tuple(map(int, rows.index)), date),
        steps=[_TO_SUSPECTS],
        heading="A record looks wrong",
    )
