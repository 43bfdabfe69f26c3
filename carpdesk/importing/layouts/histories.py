"""Capture histories: a row for each fish, with a column for each occasion or one string such as 0110."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from hashlib import blake2b
from itertools import compress, groupby

from carpdesk.errors import UserError
from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.blocks.roles import ASIDE, WEIGHTS
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.table import LEAST, Evidence
from carpdesk.importing.evidence.values import Values, is_day
from carpdesk.importing.formats.cells import Cell, is_missing, text_of
from carpdesk.importing.formats.limits import MAX_ROWS
from carpdesk.importing.layouts import _series
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.reading.mark_words import status_of
from carpdesk.importing.reading.tables import Records, empty_value
from carpdesk.importing.values.numbers import Unreadable, yes_or_no
from carpdesk.project.phrases import counted

_SEEN, _LOST = "1", "2"
_STRING = re.compile(r"'?([012.]{1,60});?")
_STATES = re.compile(r"[0A-Z]{2,60}")
"""A letter is a capture, in the state or at the site that it stands for."""
_OF_FIRST_CAPTURE = ("length_mm", "weight_kg", "age", "clip", "notes", "gear", "run")
_TALLIED = ("caught", "recaptured", "newly_marked", "removed")
_NAMES_A_FISH = "id tag fish pit individual animal"
_NO_OCCASIONS = {"age", "pass", "net", "site", "station", "clip", "tag", "reader"}


def _mark(text: str) -> str | None:
    """One occasion's cell as a character of a history."""
    text = text.removesuffix(".0")
    if text in ("", "0", _SEEN, _LOST, "-1"):
        return {"": "0", "-1": _LOST}.get(text, text)
    said = yes_or_no(text)
    return None if said is None else str(int(said))


def propose(evidence: Evidence) -> Iterator[Column]:
    if evidence.choices.table not in (None, "fish", "marks"):
        return
    if evidence.having("history"):
        yield from _the_fish(evidence)
    elif found := _string_column(evidence) or _occasion_columns(evidence):
        yield from (c.read_as("history", "It says on which occasions each fish was caught.") for c in found)
    elif not evidence.having("date", "day", "occasion") and evidence.choices.table != "marks":
        yield from _the_occasion(evidence)


def _string_column(evidence: Evidence) -> list[Column]:
    for column in evidence.unknown:
        values, said = evidence.of(column), words.mentions(column.header, "history")
        widths = {len(text) for text in values.counts}
        padded = len(widths) == 1 and min(widths) > 2 and any(text[0] == "0" for text in values.counts)
        digits = values.share(_STRING.fullmatch) > 0.95 and max(widths) > 1
        lettered = len(widths) == 1 and values.share(_STATES.fullmatch) == 1 and "0" in "".join(values.counts)
        if (said and (digits or lettered)) or (digits and padded and len(values.counts) > LEAST):
            return [column]
    return []


def _occasion_columns(evidence: Evidence) -> list[Column]:
    undated = not evidence.filled("date", "day", "occasion")

    def is_binary(column: Column) -> bool:
        values, heading = evidence.of(column), column.heading
        marking = undated and heading.concept in ("newly_marked", "recap")
        free = not heading.concept or marking or bool((heading.year or heading.month) and not heading.unit)
        return free and not (column.chosen or heading.species) and (not values or values.share(_mark) > 0.95)

    if len(evidence.rows) < LEAST or any(
        not (c.heading.year or c.heading.month) for c in evidence.having(*WEIGHTS)
    ):
        return []
    for binary, run in groupby(evidence.columns, is_binary):
        columns = list(run) if binary else []
        dated = [column for column in columns if is_day(column.header.lstrip("Xx"))]
        for found in (dated, *_series.in_series(columns)):
            are_occasions = len(found) > 1 and _series.stem_of(found).isdisjoint(_NO_OCCASIONS)
            if are_occasions and _spelt(evidence, found):
                return found
        # With headings in no series, only the values can show it: new fish keep coming, and some come again.
        columns = [c for c in columns if evidence.of(c) and not words.has(c.header, ASIDE | _NO_OCCASIONS)]
        rows = _spelt(evidence, columns) if undated and len(columns) > 1 else []
        newcomers = any(row.lstrip("0") == _SEEN for row in rows)
        if len(rows) > 9 and newcomers and any(row.count(_SEEN) > 1 for row in rows):
            return columns
    return []


def _spelt(evidence: Evidence, columns: list[Column]) -> list[str]:
    """The histories that some columns spell, if nearly every row has a capture and few a loss."""
    marks = ([_mark(text) or "0" for text in evidence.of(column).texts] for column in columns)
    rows = list(map("".join, zip(*marks, strict=True)))
    caught, lost = sum(bool(row.strip("0")) for row in rows), "".join(rows).count(_LOST)
    return rows if caught >= 0.95 * len(rows) >= 3 * lost else []


def _the_fish(evidence: Evidence) -> Iterator[Column]:
    """Beside the histories, how many fish each stands for, or else which fish it is."""
    for column in () if evidence.having("frequency") else evidence.filled("count", ""):
        said = column.heading.concept or words.mentions(column.header, "frequency")
        if said and not (evidence.of(column).count_up or column.chosen):
            yield column.read_as("frequency", "It gives the number of fish with each history.")
            return
    unnamed = evidence.kind == "fish" and not evidence.having("tag", "frequency")
    for column in evidence.unknown if unnamed else ():
        named = words.has(column.header, _NAMES_A_FISH) and not words.has(column.header, ASIDE)
        if named and len(evidence.of(column).counts) > 0.95 * len(evidence.rows):
            yield column.read_as("tag", "It tells the fish apart.")
            return


def _the_occasion(evidence: Evidence) -> Iterator[Column]:
    """A row for each capture, with the occasion in place of a date."""
    marked = evidence.having("tag", "recap", "clip") and evidence.kind != "marks"
    if not marked and not any(words.has(column.header, "id") for column in evidence.unknown):
        return
    for column in evidence.unknown + evidence.filled("run") * bool(marked):
        # A numbered run is a transect, not an occasion.
        is_run = column.heading.concept == "run" and (column.chosen or not evidence.of(column).are_words)
        if not is_run and words.mentions(column.header, "occasion") and _are_places(evidence.of(column)):
            yield column.read_as("occasion", "It numbers the occasions.")
            return


def _place(text: str) -> int | None:
    """The number of an occasion that is written as 2, "second", "Sample 2" or "recap"."""
    found = _series.numbered(text.removesuffix(".0"))
    return found[1] if found else {"marked": 1, "recaptured": 2}.get(status_of(text.removesuffix("ing")))


def _are_places(values: Values) -> bool:
    places = {_place(text) or 0 for text in values.counts}
    return 1 < len(places) < len(values) / 2 and min(places) == 1 and max(places) < 50


def occasions(reading: Reading, use: Use) -> list[int | None]:
    """A column of occasions, which may be written as "second" or "Sample 2"."""

    def read(cell: Cell) -> int | Unreadable | None:
        text = text_of(cell)
        place = _place(text)
        return Unreadable("is not a number") if place is None and text and not is_missing(text) else place

    return reading.readable(use, reading.each(reading.cells(use), read), None)


def _read(reading: Reading, fish: Records) -> tuple[list[str], list[int], list[str]]:
    """Each row's history and its number of fish, and the date of each occasion if the headings give it."""
    uses = _series.uses_in_order(reading.find(fish.table, "history"))
    histories = _strings(reading, uses[0]) if len(uses) == 1 else _joined(reading, uses)
    given = reading.first(fish.table, "frequency")
    numbers = [round(n or 0) for n in reading.numbers(given, signed=True)] if given else [1] * len(fish)
    if sum(abs(n) * (len(h) - h.count("0")) for n, h in zip(numbers, histories, strict=True)) > MAX_ROWS:
        raise UserError(f"{reading.block.place}: its histories stand for over {MAX_ROWS:,} captures.")
    headers, years = [use.column.header for use in uses], [date[:4] for date in fish.column("date")]
    year = reading.choices.year or int(max(years) or 0) or None
    dates = _series.dates_in(headers, year, reading.choices.dayfirst) if len(uses) > 1 else []
    if not dates and len(uses) > 1 and all(map(is_day, headers)):
        reading.findings.warn(
            f'The days in headings such as "{headers[0]}" lack a year or a clear order, so the occasions '
            "were numbered instead.",
            "--year YEAR, --dayfirst or --monthfirst",
            kind="undated-occasions",
        )
    return histories, numbers, dates


def tallies(reading: Reading, fish: Records) -> Records:
    """A tally for each occasion of each lake, species and year."""
    histories, numbers, dates = _read(reading, fish)
    years = [date[:4] for date in fish.column("date")]
    studies = defaultdict(list)
    for at, study in enumerate(zip(fish.column("lake"), fish.column("species"), years, strict=True)):
        studies[study].append(at)
    occasions = [(rows, place) for rows in studies.values() for place in range(len(histories[0]))]
    records = fish.only([rows[0] for rows, _ in occasions])
    records.values["date"] = [dates[place] if dates else years[rows[0]] for rows, place in occasions]
    tallies = [_tally([(histories[at], numbers[at]) for at in rows], place) for rows, place in occasions]
    records.values |= {name: [tally[name] for tally in tallies] for name in _TALLIED}
    reading.folded |= {row for _, row in fish.origins}
    return records


def _tally(fish: list[tuple[str, int]], place: int) -> Counter[str]:
    """One occasion, from each history and its number of fish."""
    tally: Counter[str] = Counter()
    for history, number in ((history, number) for history, number in fish if history[place] != "0"):
        again, last = bool(history[:place].strip("0")), not history[place + 1 :].strip("0")
        gone = last and (history[place] == _LOST or number < 0)
        counts_as = (True, again, not (again or gone), again and gone)
        tally.update(dict.fromkeys(compress(_TALLIED, counts_as), abs(number)))
    return tally


def captures(reading: Reading, fish: Records) -> Records:
    """A record for each capture of each fish."""
    histories, numbers, dates = _read(reading, fish)
    headers = [use.column.header for use in _series.uses_in_order(reading.find("fish", "history"))]
    years = [date[:4] for date in fish.column("date")]
    # Made-up tags must differ from those of another study of the lake, yet be the same when imported again.
    study = blake2b(repr((reading.block.sheet.name, headers, years[0])).encode(), digest_size=2).hexdigest()
    rows, tags, places, firsts, gone = [], [], [], [], []
    # Nor may they hang on the order of the rows, so fish are numbered among those with the same history.
    alike: Counter[int] = Counter()
    for at, (history, number, tag) in enumerate(zip(histories, numbers, fish.column("tag"), strict=True)):
        seen = [place for place, mark in enumerate(history) if mark != "0"]
        pattern = sum(2**place for place in seen)
        alike[pattern] += 1
        for copy in range(abs(number)):
            name = (tag or f"H{study}-{pattern:x}.{alike[pattern]}") + f"-{copy + 1}" * (abs(number) > 1)
            for place in seen:
                rows.append(at)
                tags.append(name)
                places.append(place)
                firsts.append(place == seen[0])
                gone.append(1 if place == seen[-1] and (history[place] == _LOST or number < 0) else None)
    records = fish.only(rows)
    values = records.values
    for name in values.keys() & _OF_FIRST_CAPTURE:
        empty = empty_value("fish", name)
        values[name] = [value if first else empty for value, first in zip(values[name], firsts, strict=True)]
    values["date"] = [dates[place] if dates else years[at] for at, place in zip(rows, places, strict=True)]
    values |= {"tag": tags, "occasion": [place + 1 for place in places]}
    if any(gone):
        values["removed"] = gone
    reading.findings.tell(
        f"The capture histories of {len(set(tags)):,} fish over {max(map(len, histories))} occasions became "
        f"{counted(len(rows), 'capture')}."
    )
    return records


def _joined(reading: Reading, uses: list[Use]) -> list[str]:
    def read(cell: Cell) -> str | Unreadable:
        text = text_of(cell)
        return _mark("" if is_missing(text) else text) or Unreadable("is not 0 or 1")

    columns = [reading.readable(use, reading.each(reading.cells(use), read), "0") for use in uses]
    return ["".join(marks) for marks in zip(*columns, strict=True)]


def _strings(reading: Reading, use: Use) -> list[str]:
    def read(cell: Cell) -> str | Unreadable:
        text = text_of(cell).replace(" ", "")
        if _STATES.fullmatch(text) and text.strip("0") and not is_missing(text):
            text = re.sub("[A-Z]", _SEEN, text)
            told = f'Every letter under "{use.column.header}" was read as a capture, whatever it stands for.'
            reading.findings.warn(told, header=use.column.header, kind="lettered-history")
        found = _STRING.fullmatch(text)
        if isinstance(cell, float) and cell >= 1e15:
            return Unreadable("has lost digits to rounding (format the column as text in Excel)")
        return found[1].replace(".", "0") if found else Unreadable("is not a capture history")

    histories = reading.readable(use, reading.each(reading.cells(use), read), "")
    longest = max(map(len, histories))
    if any(0 < len(history) < longest for history in histories):
        reading.findings.warn(
            f'Some histories under "{use.column.header}" are shorter than {longest}, so they were taken to '
            "have lost their leading zeros, as Excel drops them.",
            header=use.column.header,
            kind="short-history",
        )
    return [history.zfill(longest) for history in histories]
