"""What an import says of the rows that the project has, or had, from the same file."""

from collections import Counter
from collections.abc import Callable
from functools import partial

from carpdesk.importing.choices import Findings, Offer
from carpdesk.importing.comparing.batches import Batch
from carpdesk.importing.comparing.earlier import OldRow
from carpdesk.importing.reading.tables import Records
from carpdesk.project.phrases import counted
from carpdesk.project.schema import TABLES

Where = Callable[[Records, int], str]
"""Names the row behind a record."""
CORRECTION = Offer("Correct the project", {"update_changed": True})


def offer_correction(batches: list[Batch], withdrawn: int, findings: Findings) -> None:
    steps = {
        "change": sum(not c.fills_a_blank(b.records.table) for b in batches for c in b.match.changes),
        "remove": withdrawn,
        "add": sum(len(batch.match.held) for batch in batches),
    }
    if effect := ", ".join(f"{verb} {counted(count, 'record')}" for verb, count in steps.items() if count):
        findings.warn(
            "The project has these rows already, but they have changed or were read differently. "
            f"It keeps its own unless you correct it, which would {effect}.",
            "--update-changed corrects it",
            offers=[CORRECTION],
            deciding=True,
            kind="rows-changed",
        )


def warn_of_bystanders(rows: list[OldRow], findings: Findings) -> None:
    for table, count in Counter(row.table for row in rows).items():
        findings.warn(
            f"{TABLES[table].label} has {counted(count, 'record')} from columns of this file that are not "
            "read this time. The project keeps them; delete them on the Data tab if they were a misreading.",
            kind="columns-not-read",
            table=table,
        )


def warn_of_gaps(batch: Batch, place: Where, findings: Findings) -> None:
    records, match = batch.records, batch.match
    label, warn = TABLES[records.table].label, partial(findings.warn, table=records.table)
    if match.deleted:
        warn(
            f"{label}: {counted(len(match.deleted), 'record')} that you deleted from the project, first at "
            f"{place(records, match.deleted[0])}, will stay deleted.",
            "--restore-deleted brings them back",
            offers=[Offer("Bring them back", {"restore_deleted": True})],
            kind="stay-deleted",
        )
    if match.vanished:
        text = f"{label}: this file lacks {counted(match.vanished, 'record')} of an earlier copy."
        cure = "The project keeps them; delete them on the Data tab if they were mistakes."
        warn(f"{text} {cure}", kind="lacking")
    if match.look_alikes:
        at, file = match.look_alikes[0]
        warn(
            f"{label}: check that nothing is counted twice. The lake, species and date of "
            f"{counted(len(match.look_alikes), 'new record')}, first at {place(records, at)}, "
            f"are those of records {f'from {file}' if file else 'typed in'}.",
            kind="look-alikes",
        )
