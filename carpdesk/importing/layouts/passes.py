"""Removal passes: a column for each pass, or a column that numbers them."""

import re
from collections import defaultdict

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.choices import Offer
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.table import LENGTHS, Call, Evidence
from carpdesk.importing.layouts import _series, histories
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.reading.tables import Records

_SAID = {"pass", "passes", "removal", "sweep", "depletion", "durchgang", "passage"}
_MAYBE = {"run", "catch", "caught", "c", "p", "n", "shock", "ef", "haul", "set", "fish", "number", "count"}
_EFFORT = {"effort", "time", "seconds", "sec", "minutes"}
_LETTERED = re.compile(r"(?:pass|removal)[ _]?[a-f]", re.IGNORECASE)


def recognise(evidence: Evidence) -> None:
    other = evidence.having(*LENGTHS, "tag", "age", "history", "recap", "newly_marked", "unmarked")
    if evidence.choices.table not in (None, "marks") or other:
        return
    free = [c for c in evidence.columns if not c.heading.concept and not evidence.is_aside(c)]
    found = _series.in_series(free)
    if not evidence.having("pass"):
        _find_columns(evidence, found, [column for column in free if _LETTERED.fullmatch(column.header)])
    if not (passes := evidence.having("pass")):
        _find_the_numbers(evidence)
        return
    for total in (c for c in evidence.having("total", "catch", "caught", "count") if not c.chosen):
        evidence.set_aside(total, "The catch is that of the passes.")
    for efforts in found:
        if _series.stem_of(efforts) & _EFFORT and len(efforts) == len(passes):
            for column in efforts:
                evidence.read_as(column, "pass_effort", "It is the effort of one pass.")


def _find_columns(evidence: Evidence, found: list[list[Column]], lettered: list[Column]) -> None:
    sure = [columns for columns in found if _are_passes(evidence, columns)]
    for column in sure[0] if sure else lettered if len(lettered) > 1 else ():
        evidence.read_as(column, "pass", "It is the catch of one pass of a removal study.")
    likely = [columns for columns in found if len(columns) > 2 and _dwindle(evidence, columns)]
    if likely and not evidence.kind and "age" not in _series.stem_of(likely[0]):
        spans = [f'"{columns[0].header}" to "{columns[-1].header}"' for columns in likely]
        offers = tuple(
            Offer(f"{span} are passes", {"columns": {column.header: "pass" for column in columns}})
            for span, columns in zip(spans, likely, strict=True)
        )
        text = f"The numbers fall from {spans[0]}. Are they the passes of a removal study?"
        evidence.calls.append(
            Call(text, "--map pass=HEADER, once for each", offers, likely[0][0].header, "columns")
        )


def _find_the_numbers(evidence: Evidence) -> None:
    if all(column.heading.unit for column in evidence.filled("caught", "catch", "count")):
        return
    for column in evidence.filled("run", ""):
        values = evidence.of(column)
        numbers_them = values.within(1, 10) and len(values.counts) > 1
        if words.has(column.header, "pass") and numbers_them and not column.chosen:
            evidence.read_as(column, "pass_number", "It numbers the passes of a removal study.")


def _dwindle(evidence: Evidence, columns: list[Column]) -> bool:
    """Bare numbers are as likely to be ages, so they never count."""
    values = [evidence.of(column) for column in columns]
    totals = [sum(column.figures) for column in values]
    whole = all(column.are_counts for column in values if column) and not columns[0].header.isdecimal()
    return whole and totals[0] == max(totals) and totals[-1] < 0.7 * totals[0]


def _are_passes(evidence: Evidence, columns: list[Column]) -> bool:
    stem = _series.stem_of(columns)
    if (_series.numbered(columns[0].header) or ("", 0))[1] != 1 or not stem <= _SAID | _MAYBE:
        return False
    if stem & _SAID or evidence.choices.table == "marks":
        # Under the word "pass", a slip of the pen is a cell to report, not a reason to doubt the layout.
        return not any(evidence.of(column).are_words for column in columns)
    return _dwindle(evidence, columns) and not evidence.kind


def as_occasions(reading: Reading, rows: Records) -> Records:
    """A tally for each pass of each study, with nothing marked. A lake's sites are added up."""
    passes = _in_columns(reading, rows) if reading.find("marks", "pass") else _in_rows(reading, rows)
    lakes, species, dates = map(rows.column, ("lake", "species", "date"))
    studies: dict[tuple[str, str, str], dict[int, list[tuple[int, int, float | None]]]] = {}
    for at, number, caught, effort in passes:
        study = studies.setdefault((lakes[at], species[at], dates[at][:4]), defaultdict(list))
        study[number].append((at, caught, effort))
    tallies = [parts for study in studies.values() for _, parts in sorted(study.items())]
    if any(len(parts) > 1 for parts in tallies):
        reading.folded |= {rows.origins[at][1] for parts in tallies for at, _, _ in parts}
        reading.findings.assume(
            "rows",
            "passes added",
            "Passes of one lake, species and year were added together, so the estimate is for all those "
            "sites and days as one. To keep them apart, give each its own name in the lake's column.",
            "--map lake=HEADER",
        )
    first = 0 if reading.find("marks", "pass") else 1
    if any(max(study) - first >= len(study) for study in studies.values()):
        reading.findings.warn(
            "A pass has no catch, although a later one has. The estimate is wrong until it is filled in, "
            "with 0 if nothing was caught.",
            kind="missing-pass",
        )
    records = rows.only([parts[0][0] for parts in tallies])
    efforts = [[effort for _, _, effort in parts if effort] for parts in tallies]
    timed = all(len(known) == len(parts) for known, parts in zip(efforts, tallies, strict=True))
    records.values |= {
        "caught": [sum(caught for _, caught, _ in parts) for parts in tallies],
        "newly_marked": [0] * len(tallies),
        "effort": [sum(known) for known in efforts] if timed else [float(len(parts)) for parts in tallies],
    }
    reading.findings.tell(
        "Each pass is an occasion of a removal study" + ", all of equal effort" * (not timed) + "."
    )
    return records


def _in_columns(reading: Reading, rows: Records) -> list[tuple[int, int, int, float | None]]:
    """The row, number, catch and effort of each pass that was made."""
    catches = [reading.counts(use) for use in _series.uses_in_order(reading.find("marks", "pass"))]
    efforts = [reading.numbers(use) for use in _series.uses_in_order(reading.find("marks", "pass_effort"))]
    if len(efforts) != len(catches):
        efforts = [rows.column("effort")] * len(catches)
    return [
        (at, number, caught, efforts[number][at])
        for at in range(len(rows))
        for number, column in enumerate(catches)
        if (caught := column[at]) is not None
    ]


def _in_rows(reading: Reading, rows: Records) -> list[tuple[int, int, int, float | None]]:
    numbers = histories.occasions(reading, reading.find("marks", "pass_number")[0])
    passes = zip(numbers, rows.column("caught"), rows.column("effort"), strict=True)
    return [
        (at, number, caught, effort)
        for at, (number, caught, effort) in enumerate(passes)
        if number is not None and caught is not None
    ]
