"""Removal passes: a column for each pass, or a column that numbers them."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import product

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.roles import ASIDE, COUNTS, LENGTHS, ROLES, word_set
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.table import Evidence
from carpdesk.importing.layouts import _series, histories
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.reading.tables import Records

_MAYBE = {"run", "catch", "caught", "c", "p", "n", "shock", "ef", "haul", "set", "fish", "number", "count"}
_LETTERED = re.compile(r"(?:pass|removal)[ _]?[a-f]", re.IGNORECASE)


def propose(evidence: Evidence) -> Iterator[Column]:
    other = evidence.having(*LENGTHS, "tag", "age", "history", "recap", "newly_marked", "unmarked")
    if evidence.choices.table not in (None, "marks") or other:
        return
    series = _series.in_series([c for c in evidence.having("") if not words.has(c.header, ASIDE)])
    lettered = [column for column in evidence.having("") if _LETTERED.fullmatch(column.header)]
    if passes := evidence.having("pass"):
        totals = (column for column in evidence.having("total", *COUNTS) if not column.chosen)
        yield from (total.set_aside("The catch is that of the passes.") for total in totals)
        for efforts in series:
            if words.mentions(efforts[0].header, "pass_effort") and len(efforts) == len(passes):
                yield from (c.read_as("pass_effort", "It is the effort of one pass.") for c in efforts)
    elif found := next(
        (columns for columns in series if _are_passes(evidence, columns)), lettered * (len(lettered) > 1)
    ):
        yield from (c.read_as("pass", "It is the catch of one pass of a removal study.") for c in found)
    elif not all(column.heading.unit for column in evidence.filled(*COUNTS)):
        for column in evidence.filled("run", ""):
            numbers_them = evidence.of(column).within(1, 10) and len(evidence.of(column).counts) > 1
            if words.has(column.header, "pass") and numbers_them and not column.chosen:
                yield column.read_as("pass_number", "It numbers the passes of a removal study.")


def _are_passes(evidence: Evidence, columns: list[Column]) -> bool:
    stem, said = _series.stem_of(columns), word_set(ROLES["pass"].hints)
    if _series.number_of(columns[0]) != 1 or not stem <= said | _MAYBE:
        return False
    values = [evidence.of(column) for column in columns]
    if stem & said or evidence.choices.table == "marks":
        # Under the word "pass", a slip of the pen is a cell to report, not a reason to doubt the layout.
        return not any(column.are_words for column in values)
    totals = [sum(column.figures) for column in values]
    dwindle = totals[0] == max(totals) and totals[-1] < 0.7 * totals[0]
    # Bare numbers are as likely to be ages, so they never count.
    whole = all(column.are_counts for column in values if column) and not columns[0].header.isdecimal()
    return dwindle and whole and not evidence.kind


def as_occasions(reading: Reading, rows: Records) -> Records:
    """A tally for each pass of each study, with nothing marked. A lake's sites are added up."""
    lakes, species, dates = map(rows.column, ("lake", "species", "date"))
    studies: dict[tuple[str, str, str], dict[int, list[tuple[int, int, float | None]]]] = {}
    for at, number, caught, effort in _passes(reading, rows):
        if number is not None and caught is not None:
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
    if any(max(study) > len(study) for study in studies.values()):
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
    equal = "" if timed else ", all of equal effort"
    reading.findings.tell(f"Each pass is an occasion of a removal study{equal}.")
    return records


def _passes(reading: Reading, rows: Records) -> Iterator[tuple[int, int | None, int | None, float | None]]:
    """The row, number, catch and effort of each pass."""
    catches = [reading.counts(use) for use in _series.uses_in_order(reading.find("marks", "pass"))]
    efforts = [reading.numbers(use) for use in _series.uses_in_order(reading.find("marks", "pass_effort"))]
    if len(efforts) != len(catches):
        efforts = [rows.column("effort")] * len(catches)
    for at, (number, caught) in product(range(len(rows)), enumerate(catches)):
        yield at, number + 1, caught[at], efforts[number][at]
    if not catches:
        numbers = histories.occasions(reading, reading.find("marks", "pass_number")[0])
        yield from zip(range(len(rows)), numbers, rows.column("caught"), rows.column("effort"), strict=True)
