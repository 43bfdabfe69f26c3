"""Numbers of fish at age or length: the classes down the side, along the top, or both."""

import re
from itertools import pairwise
from typing import Any

from carpdesk.importing.blocks.context import lake_in
from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.blocks.roles import flag_to_map
from carpdesk.importing.choices import IGNORE, Offer, listed
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.hints import SIZES
from carpdesk.importing.evidence.table import LEAST, LENGTHS, WHEN, Call, Evidence
from carpdesk.importing.formats.cells import text_of
from carpdesk.importing.layouts import _series
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.values.measures import USUAL, Unit, take_unit, unit_named, words_of
from carpdesk.importing.values.numbers import tidy

_AGE_WORDS = {"age", "a", "x", "n", "plus", "yr", "years", "number"}
_OLDEST_CLASS = 60
_CLASS = re.compile(r"(\d+(?:\.\d+)?) ?(?:[-–]|to) ?(\d+(?:\.\d+)?) ?([a-z\"]*)", re.IGNORECASE)


def middle_of(text: str) -> float | None:
    """The middle of a length class such as 100-149."""
    found = _CLASS.fullmatch(text)
    return (float(found[1]) + float(found[2])) / 2 if found and float(found[1]) < float(found[2]) else None


def recognise(evidence: Evidence) -> None:
    if evidence.choices.table in (None, "fish") and not evidence.having("tag", "history", "pass"):
        _tell_chosen_counts_apart(evidence)
        _find_classes(evidence)
        _along_the_top(evidence)
        if not any(column.heading.age is not None or column.heading.length for column in evidence.columns):
            _down_the_side(evidence)


def _tell_chosen_counts_apart(evidence: Evidence) -> None:
    """Several columns that the user calls counts are each of a year, or else of a species."""
    chosen = [column for column in evidence.having("count") if column.chosen]
    for column in chosen if len(chosen) > 1 else ():
        year = _series.year_in(column.header)
        named = year or evidence.having("species") or column.heading.species
        evidence.amend(
            column, apart=True, year=year, species=column.heading.species if named else column.header
        )


def _find_classes(evidence: Evidence) -> None:
    for column in evidence.unknown if not evidence.having("age") else ():
        if words.has(column.header, "age") and words.has(column.header, "class group"):
            evidence.read_as(column, "age", "It holds age classes.")
            return
    classed = [c for c in evidence.unknown if words.has(c.header, "class group bin interval range")]
    # A fish's own length is worth more than its class.
    measured = any(
        hint.suits(c.header) and hint.fits(evidence.of(c))
        for c in evidence.unknown
        for hint in SIZES
        if hint.base == "mm" and c not in classed
    )
    for column in classed if not evidence.having(*LENGTHS) and not measured else ():
        unit = column.heading.unit
        sized = words.has(column.header, "length len tl size") or (unit is not None and unit.base == "mm")
        if sized and not evidence.of(column).are_words:
            evidence.read_as(column, "length_mm", "It holds length classes.", unit=unit)
            return


def _along_the_top(evidence: Evidence) -> None:
    free = [column for column in evidence.columns if not column.heading.concept]
    lines = (*evidence.block.titles, (evidence.block.sheet.name,))
    title = words_of(" ".join(text_of(cell) for line in lines for cell in line))
    if not evidence.having(*LENGTHS) and _find_lengths(evidence, free, title):
        return
    for columns in _series.in_series(free) if not evidence.having("age") else ():
        stem, bare = _series.stem_of(columns), columns[0].header.isdecimal()
        if _number(columns[-1]) >= _OLDEST_CLASS or not stem <= _AGE_WORDS:
            continue
        said = "age" in stem or (len(columns) >= LEAST and not {"age", "ages"}.isdisjoint(title))
        if said or (bare and (evidence.having(*LENGTHS) or evidence.choices.table)):
            # The oldest class is often headed otherwise, as "age 8 plus".
            last = [c for c in free if c.index == columns[-1].index + 1 and words.has(c.header, "age plus")]
            _as_ages(evidence, columns + [column for column in last if _series.numbered(column.header)])
        elif bare and not evidence.kind:
            _ask_ages_or_passes(evidence, columns)


def _number(column: Column) -> float:
    return float((_series.numbered(column.header) or ("", 0))[1])


def _find_lengths(evidence: Evidence, free: list[Column], title: list[str]) -> bool:
    """Classes headed as 100-149, or by one length each with a unit or a title that says so."""
    found = [[(column, middle) for column in free if (middle := middle_of(column.header))]]
    for columns in _series.in_series(free):
        unit, rest = take_unit(sorted(_series.stem_of(columns)))
        said = (unit is not None and unit.base == "mm") or "length" in (*rest, *title)
        # "Length 1" to "Length 3" are lengths themselves: no class of fish is 1 mm long.
        numbered = _number(columns[0]) == 1 and all(
            evidence.of(c).usual > _number(columns[-1]) for c in columns
        )
        if said and set(rest) <= {"length", "tl", "l", "x"} and not (numbered and rest):
            found.append([(column, _number(column)) for column in columns])
    for lengths in (lengths for lengths in found if len(lengths) >= LEAST):
        _as_lengths(evidence, lengths, take_unit(words_of(lengths[0][0].header))[0] or take_unit(title)[0])
        return True
    return False


def _ask_ages_or_passes(evidence: Evidence, columns: list[Column]) -> None:
    span = f'"{columns[0].header}" to "{columns[-1].header}"'
    text = f"Are the columns {span} ages, or the passes of a removal study?"
    offers = (Offer("Ages", {"table": "fish"}), Offer("Passes", {"table": "marks"}))
    if _are_counts(evidence, columns):
        evidence.calls.append(Call(text, "--table fish or --table marks", offers, columns[0].header, "table"))


def _are_counts(evidence: Evidence, columns: list[Column]) -> bool:
    values = [evidence.of(column) for column in columns]
    return any(values) and all(column.are_counts for column in values if column)


def _as_ages(evidence: Evidence, columns: list[Column]) -> None:
    sizes = evidence.filled(*LENGTHS, "weight_kg")
    if sizes and not _lists_classes(evidence, sizes[0]):
        # Beside single fish, "Age 1" and "Age 2" are two readings, or lengths at each annulus.
        return
    ages = [_number(column) for column in columns]
    rows = zip(*(evidence.of(column).numbers for column in columns), strict=True)
    is_a_run = ages[-1] - ages[0] == len(ages) - 1 and (len(ages) >= LEAST or bool(sizes))
    if is_a_run and _are_counts(evidence, columns) and not _grow([[n for n in row if n] for row in rows]):
        for column, age in zip(columns, ages, strict=True):
            evidence.read_as(column, "count", "It counts the fish of one age.", age=age)
        _set_totals_aside(evidence)
        return
    for column in columns:
        evidence.set_aside(column, "It is of one age, but is no count in a sample of all ages.")
    text = (
        f'"{columns[0].header}" to "{columns[-1].header}" are of one age each, but are not whole numbers of '
        "fish over a run of ages, so they were not imported. Shares or thousands must first be made counts."
    )
    evidence.calls.append(Call(text, "", (), columns[0].header, "" if evidence.kind else "columns"))


def _lists_classes(evidence: Evidence, column: Column) -> bool:
    """Whether a column runs through evenly spaced classes, each once."""
    groups = evidence.grouped(column, "lake", "site", "species", "gear", *WHEN)
    once_each = all(len(set(group)) == len(group) for group in groups) and max(map(len, groups)) >= LEAST
    return once_each and _evenly_spaced(evidence, column)


def _as_lengths(evidence: Evidence, lengths: list[tuple[Column, float]], unit: Unit | None) -> None:
    if _are_counts(evidence, [column for column, _ in lengths]):
        unit = unit if unit and unit.base == "mm" else None
        for column, length in lengths:
            evidence.read_as(column, "count", "It counts the fish of one length.", length=(length, unit))
        _set_totals_aside(evidence)


def _set_totals_aside(evidence: Evidence) -> None:
    for column in evidence.having("total", "count", "catch", "caught"):
        if column.heading.age is None and not column.heading.length and not column.chosen:
            evidence.set_aside(column, "The fish are counted class by class.")


def _grow(runs: list[list[float]]) -> bool:
    """Whether numbers keep rising with age, as mean sizes do and counts do not."""
    steps = [after > before for run in runs for before, after in pairwise(run)]
    return len(steps) > 1 and sum(steps) >= 0.85 * len(steps)


def _down_the_side(evidence: Evidence) -> None:
    sides = evidence.filled("age", *LENGTHS)
    if len(sides) != 1 or evidence.having("count", "catch", "caught", "weight_kg", "clip"):
        return
    if not _lists_classes(evidence, sides[0]):
        return
    barred = words.ASIDE | words.STATISTICS | words.NUMBERING | {"length", "weight", "wt", "tl", "total"}
    unsure = []
    for column in evidence.filled("", "amount"):
        values, year, header = evidence.of(column), _series.year_in(column.header), column.header
        is_count = values.are_counts and not (values.are_years or values.count_up or column.heading.unit)
        said = year or words.has(header, words.SEASONS_AND_STAGES | words.GEARS | {"freq"})
        # Mean sizes grow with the class, and counts seldom do.
        is_count &= not _grow([values.figures]) or (bool(said) and sides[0].heading.concept != "age")
        if column.heading.year and not is_count:
            evidence.deny(column, f"Its values ({values.examples}) are no counts of fish.")
        elif words.has(header, "freq frequency perc percent pct prop proportion") and values.are_fractions:
            text = f'"{header}" gives each class\'s share, and no number of fish. Give the counts instead.'
            offer = Offer("Each row is one fish", {"columns": {header: IGNORE}})
            evidence.calls.append(Call(text, flag_to_map(header, IGNORE), (offer,), header, "columns"))
        elif is_count and not column.heading.concept and not words.has(header, barred):
            lake = "" if evidence.having("lake", "site") else lake_in(header, evidence.lakes)
            if (
                not (said or lake or evidence.having("lake", "site") or evidence.given("lake"))
                and header.istitle()
            ):
                lake = header
            unsure += [f'"{header}"'] * (not said)
            why = f'It counts the fish in each class of "{sides[0].header}".'
            evidence.read_as(column, "count", why, year=year, lake=lake, apart=True)
    if unsure:
        text = f'"{sides[0].header}" lists each class once, so {listed(unsure)} were read as numbers of fish.'
        evidence.calls.append(
            Call(text.replace(" were ", " was ") if len(unsure) == 1 else text, "--map ignore=HEADER")
        )


def _evenly_spaced(evidence: Evidence, column: Column) -> bool:
    texts = (text.removesuffix("+") for text in evidence.of(column).counts)
    classes = sorted(
        {middle_of(text) or float(text) for text in texts if middle_of(text) or text.isdecimal()}
    )
    steps = [after - before for before, after in pairwise(classes)]
    return len(steps) > 1 and 2 * steps.count(min(steps)) > len(steps)


def of_the_column(reading: Reading, count: Use) -> dict[str, list[Any]]:
    """The age, length or gear of the fish that a column counts."""
    heading = count.column.heading
    if heading.age is not None:
        return {"age": [heading.age] * reading.size}
    if heading.length is None:
        is_gear = (
            heading.apart and words.names_a_gear(count.column.header) and not reading.find("fish", "gear")
        )
        return {"gear": [count.column.header] * reading.size} if is_gear else {}
    length, unit = heading.length
    unit = unit_named(reading.choices.units.get("length_mm", "")) or unit
    if unit is None or unit.base != "mm":
        text = "No unit is given for the length classes in the headings. Is it mm, cm or in?"
        reading.findings.ask(text, "--unit length_mm=mm (or another unit)", "units", "length_mm", USUAL["mm"])
        return {}
    return {"length_mm": [tidy(length * unit.size)] * reading.size}


def at_their_middles(reading: Reading, length: Use) -> None:
    """Read a column of length classes, such as 100-149, as their middles."""
    cells = reading.cells(length)
    middles = {
        cell: middle for cell in set(cells) if isinstance(cell, str) and (middle := middle_of(text_of(cell)))
    }
    if len(middles) > 1:
        reading.rewrite(
            length, [middles.get(cell, cell) if isinstance(cell, str) else cell for cell in cells]
        )
        reading.findings.tell(f'The classes under "{length.column.header}" were read as their middles.')
