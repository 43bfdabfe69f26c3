"""A row for each tagged fish, with its tagging on the left and its recapture on the right."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.mapping import AT_RECAPTURE
from carpdesk.importing.blocks.roles import BOOKKEEPING
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.table import Evidence
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.reading.tables import Records

_SHARED = ("lake", "county", "species", "tag", "second_tag")


def propose(evidence: Evidence) -> Iterator[Column]:
    if evidence.kind != "fish" or not evidence.filled("tag") or evidence.having("recap_date", "history"):
        return
    dates = [c for c in evidence.filled("date", "") if evidence.of(c).are_dates and not c.chosen]
    later = [column for column in dates if words.mentions(column.header, "recap_date")]
    earlier = [c for c in dates if c not in later and not words.has(c.header, BOOKKEEPING)]
    if len(later) != 1 or not earlier or any(column.chosen for column in evidence.having("date")):
        return
    yield earlier[0].read_as("date")
    yield later[0].read_as("recap_date", "Each row holds a fish's tagging and its recapture.")
    for role in ("length_mm", "weight_kg"):
        sizes = [c for c in evidence.filled(role, "") if words.mentions(c.header, role) and not c.chosen]
        # By its heading, or as the second of two, beyond the second date.
        second = [c for c in sizes if words.mentions(c.header, "recap_date")]
        second += [c for c in sizes if sizes[0].index < later[0].index < c.index]
        yield from (column.read_as(f"recap_{role}", unit=column.heading.unit) for column in second[:1])


def with_recaptures(reading: Reading, tagged: Records, read: Callable[[Reading], Records]) -> Records:
    """``read`` makes the fish of a reading, and is given one that sees only the recaptures' columns."""
    uses = [
        replace(use, role=AT_RECAPTURE.get(use.role, use.role))
        for use in reading.uses["fish"]
        if use.role in (*AT_RECAPTURE, *_SHARED)
    ]
    second = replace(
        reading, uses={"fish": uses}, choices=replace(reading.choices, fill_down=False, year=None)
    )
    second.sorting = reading.sorting
    again = read(second)
    again.values |= {name: tagged.column(name) for name in ("lake", "species")}
    again = again.only([at for at, date in enumerate(again.values["date"]) if len(date) > len("2019")])
    again.values["recap"] = [1] * len(again)
    reading.findings.warn(
        "The recaptures come without the unmarked fish that were caught with them. They serve for growth and "
        "survival, but an estimate of abundance needs the whole catch of those days.",
        kind="recaptures-alone",
    )
    return Records.joined("fish", [tagged, again])
