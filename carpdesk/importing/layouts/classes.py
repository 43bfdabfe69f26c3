"""Numbers of fish at age or length: the classes down the side, along the top, or both."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from carpdesk.importing.blocks.context import lake_in
from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.blocks.offers import flag_to_map
from carpdesk.importing.blocks.roles import ASIDE, COUNTS, LENGTHS, NUMBERING, STATISTICS, WHEN
from carpdesk.importing.choices import IGNORE, Offer
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.table import LEAST, Call, Evidence
from carpdesk.importing.formats.cells import text_of
from carpdesk.importing.layouts import _series
from carpdesk.importing.layouts._series import number_of
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.values.measures import USUAL, take_unit, unit_named, words_of
from carpdesk.importing.values.numbers import tidy

_AGE_WORDS = {"age", "a", "x", "n", "plus", "yr", "years", "number"}
_SHARES = "freq frequency perc percent pct prop proportion"
_OLDEST_CLASS = 60
_CLASS = re.compile(r"(\d+(?:\.\d+)?) ?(?:[-–]|to) ?(\d+(?:\.\d+)?) ?([a-z\"]*)", re.IGNORECASE)


def middle_of(text: str) -> float | None:
    """The middle of a length class such as 100-149."""
    found = _CLASS.fullmatch(text)
    return (float(found[1]) + float(found[2])) / 2 if found and float(found[1]) < float(found[2]) else None


def propose(evidence: Evidence) -> list[Column]:
    if not _may_have_classes(evidence):
        return []
    return _chosen_counts(evidence) or _along_the_top(evidence) or [*_down_the_side(evidence)]


def _may_have_classes(evidence: Evidence) -> bool:
    found = any(column.heading.age is not None or column.heading.length for column in evidence.columns)
    wanted = evidence.choices.table in (None, "fish")
    return wanted and not (found or evidence.having("tag", "history", "pass"))


def _chosen_counts(evidence: Evidence) -> list[Column]:
    """Several columns that the user calls counts are each of a day or year, or else of a species."""

    def apart(column: Column) -> Column:
        year = dates[column]
        named = year or evidence.having("species") or column.heading.species
        species = column.heading.species if named else column.header
        return column.amended(apart=True, year=year, species=species)

    chosen = [column for column in evidence.having("count") if column.chosen and not column.heading.apart]
    dates = _dates_over(evidence, chosen)
    return list(map(apart, chosen)) if len(chosen) > 1 else []


def _dates_over(evidence: Evidence, columns: list[Column]) -> dict[Column, str]:
    """The day that heads each column if all have one, or else its year, or ""."""
    headers = [column.header for column in columns]
    days = _series.dates_in(headers, evidence.choices.year, evidence.choices.dayfirst) if headers else []
    return dict(zip(columns, days or map(_series.year_in, headers), strict=True))


def _along_the_top(evidence: Evidence) -> list[Column]:
    found = _lengths(evidence)
    for columns in (columns for columns, said in _ages(evidence) if said and not found):
        if not _count_ages(evidence, columns):
            return [column.set_aside("It is of one age, but counts no fish.") for column in columns]
        found = [c.read_as("count", "It counts fish of one age.", age=float(number_of(c))) for c in columns]
    totals = [column for column in evidence.having("total", *COUNTS) if found and not column.chosen]
    return found + [column.set_aside("The fish are counted class by class.") for column in totals]


def _title(evidence: Evidence) -> list[str]:
    lines = (*evidence.block.titles, (evidence.block.sheet.name,))
    return words_of(" ".join(text_of(cell) for line in lines for cell in line))


def _lengths(evidence: Evidence) -> list[Column]:
    """Classes headed as 100-149, or by one length each with a unit or a title that says so."""
    free, title = [] if evidence.having(*LENGTHS) else evidence.having(""), _title(evidence)
    found = [{column: middle for column in free if (middle := middle_of(column.header))}]
    for columns in _series.in_series(free):
        unit, rest = take_unit(sorted(_series.stem_of(columns)))
        said = (unit is not None and unit.base == "mm") or "length" in (*rest, *title)
        # "Length 1" to "Length 3" are lengths themselves: no class of fish is 1 mm long.
        numbered = number_of(columns[0]) == 1 and evidence.of(columns[0]).usual > number_of(columns[-1])
        if said and set(rest) <= {"length", "tl", "l", "x"} and not (numbered and rest):
            found.append({column: float(number_of(column)) for column in columns})
    for lengths in (each for each in found if len(each) >= LEAST and _are_counts(evidence, [*each])):
        unit = take_unit(words_of(next(iter(lengths)).header))[0] or take_unit(title)[0]
        unit = unit if unit and unit.base == "mm" else None
        why = "It counts fish of one length."
        return [column.read_as("count", why, length=(mm, unit)) for column, mm in lengths.items()]
    return []


def _ages(evidence: Evidence) -> Iterator[tuple[list[Column], bool]]:
    """Each series of columns that may be ages, and whether anything says that they are."""
    free, sizes = evidence.having("", "aside"), evidence.filled(*LENGTHS, "weight_kg")
    # Beside single fish, "Age 1" and "Age 2" are two readings, or lengths at each annulus.
    if evidence.having("age") or (sizes and not _lists_classes(evidence, sizes[0])):
        return
    for columns in _series.in_series(free):
        stem, bare = _series.stem_of(columns), columns[0].header.isdecimal()
        said = "age" in stem or (len(columns) >= LEAST and not {"age", "ages"}.isdisjoint(_title(evidence)))
        if number_of(columns[-1]) < _OLDEST_CLASS and stem <= _AGE_WORDS and (said or bare):
            # The oldest class is often headed otherwise, as "age 8 plus".
            last = [c for c in free if c.index == columns[-1].index + 1 and words.has(c.header, "age plus")]
            yield columns + list(filter(number_of, last)), bool(said or sizes or evidence.choices.table)


def _are_counts(evidence: Evidence, columns: list[Column]) -> bool:
    values = [evidence.of(column) for column in columns]
    return any(values) and all(column.are_counts for column in values if column)


def _count_ages(evidence: Evidence, columns: list[Column]) -> bool:
    """Whether they are whole numbers of fish over a run of ages."""
    rows = zip(*(evidence.of(column).numbers for column in columns), strict=True)
    is_a_run = number_of(columns[-1]) - number_of(columns[0]) == len(columns) - 1
    enough = len(columns) >= LEAST or bool(evidence.filled(*LENGTHS, "weight_kg"))
    are_sizes = _grow([[number for number in row if number] for row in rows])
    return is_a_run and enough and _are_counts(evidence, columns) and not are_sizes


def _grow(runs: list[list[float]]) -> bool:
    """Whether numbers keep rising with age, as mean sizes do and counts do not."""
    steps = [after > before for run in runs for before, after in pairwise(run)]
    return len(steps) > 1 and sum(steps) >= 0.85 * len(steps)


def _lists_classes(evidence: Evidence, column: Column) -> bool:
    """Whether a column runs through evenly spaced classes, each once."""
    groups = evidence.grouped(column, "lake", "site", "species", "gear", *WHEN)
    once_each = all(len(set(group)) == len(group) for group in groups) and max(map(len, groups)) >= LEAST
    texts = (text.removesuffix("+") for text in evidence.of(column).counts)
    classes = sorted(
        {middle_of(text) or float(text) for text in texts if middle_of(text) or text.isdecimal()}
    )
    return once_each and evenly_spaced(classes)


def evenly_spaced(sizes: list[float]) -> bool:
    steps = [round(after - before, 1) for before, after in pairwise(sizes)]
    return len(steps) > 1 and 2 * steps.count(min(steps)) > len(steps)


def _side(evidence: Evidence) -> Column | None:
    """The column of classes, in a table that has no count for them as yet."""
    sides = evidence.filled("age", *LENGTHS)
    alone = len(sides) == 1 and not evidence.having(*COUNTS, "weight_kg", "clip")
    return sides[0] if alone and _lists_classes(evidence, sides[0]) else None


def _down_the_side(evidence: Evidence) -> Iterator[Column]:
    if (side := _side(evidence)) is None:
        return
    has_lake = bool(evidence.having("lake", "site"))
    for column, year in (dates := _dates_over(evidence, evidence.filled("", "amount"))).items():
        values, header = evidence.of(column), column.header
        said = bool(year) or words.has(header, words.SEASONS_AND_STAGES | words.GEARS | {"freq"})
        # Mean sizes grow with the class, and counts seldom do.
        is_count = not _grow([values.figures]) or (said and side.heading.concept != "age")
        is_count &= values.fit("counts") and not column.heading.unit
        barred = words.has(header, ASIDE | STATISTICS | NUMBERING | {"total", "length", "tl", "weight", "wt"})
        if column.heading.year and not is_count:
            yield column.denied(f"Its values ({values.examples}) are no counts of fish.")
        elif is_count and not (column.heading.concept or barred):
            lake = "" if has_lake else lake_in(header, evidence.lakes)
            if header.istitle() and not (
                re.search(r"\d\d", header) or said or lake or has_lake or evidence.given("lake")
            ):
                lake = header
            why = f'It counts the fish in each class of "{side.header}".'
            if len(dates) > 1 and not (year or lake or words.names_a_gear(header)):
                why += " What the heading says of them, such as a date, is not kept."
            yield column.read_as("count", why, year=year, lake=lake, apart=True)


def close_calls(evidence: Evidence) -> Iterator[Call]:
    """About what is given by class, but was not taken for numbers of fish."""
    if not _may_have_classes(evidence):
        return
    for columns, said in () if evidence.kind else _ages(evidence):
        header, span = columns[0].header, f'"{columns[0].header}" to "{columns[-1].header}"'
        if said:
            text = f"{span} are of one age each, but are not whole numbers of fish over a run of ages."
            yield Call(f"{text} Shares or thousands must first be made counts.", "", "columns", header)
        elif _are_counts(evidence, columns):
            text = f"Are the columns {span} ages, or the passes of a removal study?"
            offers = (Offer("Ages", {"table": "fish"}), Offer("Passes", {"table": "marks"}))
            yield Call(text, "--table fish or --table marks", "table", header, offers)
    for column in evidence.unknown if _side(evidence) else ():
        header = column.header
        if words.has(header, _SHARES) and evidence.of(column).are_fractions:
            text = f'"{header}" gives each class\'s share, and no number of fish. Give the counts instead.'
            offer = Offer("Each row is one fish", {"columns": {header: IGNORE}})
            yield Call(text, flag_to_map(header, IGNORE), "columns", header, (offer,))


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
        reading.findings.ask(
            text, "--unit length_mm=mm (or another unit)", "units", "length_mm", USUAL["mm"][:3]
        )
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
