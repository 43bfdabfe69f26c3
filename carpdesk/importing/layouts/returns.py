"""A row for each tagged fish, with its tagging on the left and its recapture on the right."""

from collections.abc import Callable
from dataclasses import replace

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.mapping import AT_RECAPTURE
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.hints import AGAIN
from carpdesk.importing.evidence.table import Evidence
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.reading.tables import Records

_LATER = f"{AGAIN} rec return returned"
_SHARED = ("lake", "county", "species", "tag", "second_tag")


def recognise(evidence: Evidence) -> None:
    if evidence.kind != "fish" or not evidence.filled("tag") or evidence.having("recap_date", "history"):
        return
    dates = [c for c in evidence.filled("date", "") if evidence.of(c).are_dates and not c.chosen]
    later = [column for column in dates if words.has(column.header, _LATER)]
    earlier = [c for c in dates if c not in later and not words.has(c.header, words.BOOKKEEPING)]
    if len(later) != 1 or not earlier or any(column.chosen for column in evidence.having("date")):
        return
    evidence.read_as(earlier[0], "date")
    evidence.read_as(later[0], "recap_date", "Each row holds a fish's tagging and its recapture.")
    for role, said in (("length_mm", "length len tl"), ("weight_kg", "weight wt mass")):
        sizes = [c for c in evidence.filled(role, "") if words.has(c.header, said) and not c.chosen]
        for column in [column for column in sizes if _is_later(column, later[0], sizes)][:1]:
            evidence.read_as(column, f"recap_{role}", unit=column.heading.unit)


def _is_later(column: Column, date: Column, sizes: list[Column]) -> bool:
    """By its heading, or as the second of two, beyond the second date."""
    return words.has(column.header, _LATER) or sizes[0].index < date.index < column.index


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
