"""Finding the tables on a sheet: their headers, their columns and their rows."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from typing import Any, Self

from carpdesk.importing.blocks.context import lake_in
from carpdesk.importing.blocks.headings import Heading, understand
from carpdesk.importing.formats.cells import (
    Area,
    Cell,
    Row,
    Sheet,
    cell_at,
    column_letters,
    is_value,
    text_of,
)
from carpdesk.progress import Progress

_TOP = 40
"""This far down, a header may share its row with the numbers of another table."""
_NAMING = {"lake", "site", "species", "date", "year", "pivot"}
_DOWN_THE_SIDE = ("tag", "age", "length_mm")
_MEASURES = ("weight_kg", "harvest", "catch", "biomass_kg_ha", "population")
_SHORT_DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}")


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    """Unlike any other in its block."""
    heading: Heading
    chosen: bool = False
    """Whether the user, not the header, gave it its meaning."""
    why: str = ""
    """A sentence about it, where its values gave it its meaning or denied that of its header."""
    doubted: str = ""
    """What its header says that it is, where the values deny it and the user should know."""

    @property
    def letters(self) -> str:
        return column_letters(self.index)

    def read_as(self, concept: str, why: str = "", **parts: Any) -> Self:
        """``parts`` are those of its Heading."""
        return replace(self, heading=Heading(concept, **parts), why=why, doubted="")

    def amended(self, why: str = "", **parts: Any) -> Self:
        return replace(self, heading=replace(self.heading, **parts), why=why or self.why)

    def denied(self, why: str) -> Self:
        """Without its heading's meaning. The user is told, unless its values then give it another."""
        return replace(self, heading=Heading(), why=why, doubted=self.heading.concept)

    def set_aside(self, why: str) -> Self:
        """For a column that is understood, and is of no use."""
        return self.read_as("aside", why)


@dataclass(eq=False)
class Block:
    """A table. ``top`` (its header), ``start`` and ``stop`` are places in the sheet's list of rows."""

    sheet: Sheet
    columns: list[Column]
    top: int
    start: int
    stop: int
    repeats: set[int] = field(default_factory=set)
    """The rows, counted from ``start``, that repeat the header."""
    titles: list[Row] = field(default_factory=list)
    _cells: dict[int, list[Cell]] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return self.stop - self.start

    @property
    def concepts(self) -> set[str]:
        return {column.heading.concept for column in self.columns} - {""}

    @property
    def place(self) -> str:
        """The start of a sentence about it."""
        return f'Sheet "{self.sheet.name}"' if self.sheet.name else "The table"

    def number(self, row: int) -> int:
        return self.sheet.numbers[self.start + row]

    def cells(self, column: int) -> list[Cell]:
        if column not in self._cells:
            rows = self.sheet.rows[self.start : self.stop]
            self._cells[column] = [row[column] if column < len(row) else "" for row in rows]
        return self._cells[column]

    def columns_read(self) -> list[list[Cell]]:
        return list(self._cells.values())

    def filled(self, row: int) -> dict[int, str]:
        """The text of a row's cells that have any, by column."""
        cells = self.sheet.rows[self.start + row]
        return {c.index: text for c in self.columns if (text := text_of(cell_at(cells, c.index)))}


def find_blocks(sheet: Sheet, header_row: int | None, progress: Progress) -> list[Block]:
    """The tables of a sheet. One whose headings are all unknown is found only if there is no other."""
    if header_row is not None:
        return [_plain_block(sheet, sheet.numbers.index(header_row))] if header_row in sheet.numbers else []
    blocks: list[Block] = []
    second_line = -1
    for at, row in enumerate(sheet.rows):
        if at % 8192 == 0:
            progress(at / len(sheet.rows), "Finding the table")
        if at == second_line or (at >= _TOP and any(map(is_value, row))):
            continue
        for found in _headers_at(sheet, at):
            if _take(blocks, found):
                second_line = found.start - 1
    for block in blocks:
        block.titles = _titles(block, blocks)
    return blocks or ([_guessed_block(sheet)] if sheet.rows else [])


def block_in(sheet: Sheet, area: Area) -> Block | None:
    """The table whose header is the first row of ``area``."""
    if area.top not in sheet.numbers:
        return None
    block = _plain_block(sheet, sheet.numbers.index(area.top))
    columns = [column for column in block.columns if area.left <= column.index <= area.right]
    stop = sum(number <= area.bottom for number in sheet.numbers)
    return replace(block, columns=columns, stop=stop, titles=[])


def is_form_line(row: Row) -> bool:
    """Whether a row is of labels and their values, as in "Lake:", "Blue", "Date:", "4/9/2019"."""
    labels = [text.endswith(":") for cell in row if (text := text_of(cell))]
    return (
        any(label and not after for label, after in pairwise(labels)) and sum(labels) * 2 <= len(labels) + 1
    )


def _take(blocks: list[Block], found: Block) -> bool:
    """Add a table, or a repeat of the header above it, unless it looks like a row of that table."""
    above = [block for block in blocks if block.stop > found.top and _overlap(block, found)]
    for block in above:
        if _headers(block) == _headers(found):
            block.repeats.update(range(found.top - block.start, found.start - block.start))
            return True
    known = sum(bool(column.heading.concept) for column in found.columns)
    convincing = known * 2 >= len(found.columns) and found.concepts & _NAMING
    for block in above:
        between = block.sheet.rows[block.start : min(found.top, block.start + _TOP)]
        has_data = any(any(map(is_value, row)) and _filled_count(row) > 1 for row in between)
        if not convincing and (has_data or len(found.concepts) <= len(block.concepts)):
            return False
        if has_data:
            block.stop = found.top
        else:
            blocks.remove(block)
    blocks.append(found)
    return True


def _overlap(one: Block, other: Block) -> bool:
    return not {column.index for column in one.columns}.isdisjoint(column.index for column in other.columns)


def _headers(block: Block) -> list[tuple[int, str]]:
    return [(c.index, c.header.casefold()) for c in block.columns if c.heading.concept]


def _filled_count(row: Row) -> int:
    return sum(bool(text_of(cell)) for cell in row)


def _titles(block: Block, blocks: list[Block]) -> list[Row]:
    """The lines above a header, back to the end of any table above it."""
    first = not any(other.top < block.top and _overlap(block, other) for other in blocks)
    left, right = block.columns[0].index, block.columns[-1].index
    alone = all(_overlap(block, other) for other in blocks)
    titles: list[Row] = []
    for row in reversed(block.sheet.rows[max(0, block.top - 20) : block.top]):
        if not first and _filled_count(row) > 1 and not is_form_line(row):
            break
        titles.insert(0, row if alone else row[left : right + 1])
    return titles


def _headers_at(sheet: Sheet, at: int) -> list[Block]:
    """The tables whose header, of one line or two, could start at a row."""
    upper = [text_of(cell) for cell in sheet.rows[at]]
    if not any(understand(text).concept for text in upper) or is_form_line(sheet.rows[at]):
        return []
    joined = _two_lines(sheet, at, upper)
    texts, start = (joined, at + 2) if joined else (upper, at + 1)
    groups = _rejoined(sheet, start, _groups(sheet, start, texts))
    tables = list(filter(_is_header, map(_without_neighbours, groups)))
    named = (
        joined and any(understand(text).concept in _NAMING for text in upper) and len(set(upper) - {""}) > 1
    )
    if named and not tables and len(groups) == 1:
        # Names on the second line hide what the first says.
        tables = groups
    return [Block(sheet, columns, at, start, len(sheet.rows)) for columns in tables]


def _without_neighbours(columns: list[Column]) -> list[Column]:
    """Cut a header where the numbers of a calculation beside it begin."""
    known = [at for at, column in enumerate(columns) if column.heading.concept]
    beyond = range(known[-1] + 1, len(columns)) if len(known) > 2 else ()
    return columns[: next((at for at in beyond if _is_figure(columns[at].header)), len(columns))]


def _is_figure(text: str) -> bool:
    return is_value(text) and not re.search(r"[^\W\d]{2}", text)


def _is_header(columns: list[Column]) -> bool:
    headings = [column.heading for column in columns]
    years = sum(column.header == column.heading.year for column in columns)
    known = sum(bool(heading.concept) for heading in headings) - years
    figures = sum(_is_figure(column.header) for column in columns)
    if (years > 1 and years == figures) or _is_a_scale([column.header for column in columns]):
        return any(heading.concept in (*_NAMING, *_DOWN_THE_SIDE) for heading in headings)
    return known >= max(2, 4 * figures)


def _is_a_scale(texts: list[str]) -> bool:
    """Whether a row is some words, and then figures that rise as ages, length classes or days do."""
    figures = [text for text in texts if _is_figure(text)]
    start = texts.index(figures[0]) if figures else 0
    least = 2 if all(understand(text).year for text in figures) else 3
    in_one_run = texts[start : start + len(figures)] == figures
    if len(figures) < least or not (start and all(texts[:start]) and in_one_run):
        return False
    if all(_SHORT_DATE.fullmatch(text) for text in figures):
        return len(set(figures)) == len(figures)
    found = [re.match(r"\d{1,6}", text) for text in figures]
    numbers = [int(match[0]) for match in found if match]
    steps = {after - before for before, after in pairwise(numbers)}
    return len(numbers) == len(figures) and len(steps) == 1 and min(steps) > 0


def _without_strays(texts: list[str], headings: list[str]) -> list[str]:
    """A line without the figures that stand beyond a gap, to the right of all the headings."""
    last = max((at for at, text in enumerate(headings) if text and not _is_figure(text)), default=len(texts))
    if texts is not headings and "" in headings[:last]:
        # Nor is a remark beyond the gap a heading.
        gap = headings.index("")
        last = last if any(understand(text).concept for text in headings[gap:]) else gap - 1
    if any(texts[last + 1 : last + 2]) or any(headings[last + 1 : last + 2]):
        return texts
    beyond = [text for text in texts[last + 1 :] if text]
    return texts[: last + 1] if len(beyond) < 3 and all(map(_is_figure, beyond)) else texts


def _two_lines(sheet: Sheet, at: int, upper: list[str]) -> list[str] | None:
    """The headings of a row and the next together, if the next completes it."""
    if sheet.numbers[at + 1 : at + 2] != [sheet.numbers[at] + 1]:
        return None
    lower = [text_of(cell) for cell in sheet.rows[at + 1]]
    lower = [text if text.strip("-–") else "" for text in lower]
    if sum(bool(understand(text).concept) for text in upper) > 2:
        upper, lower = _without_strays(upper, upper), _without_strays(lower, upper)
    below = [index for index, text in enumerate(lower) if text]
    above = [index for index, text in enumerate(upper) if text]
    if not below or upper == lower or (len(above) == 1 and above[0] <= below[0]):
        return None
    if any(_is_figure(text) and not understand(text).year for text in upper):
        return None
    joined, spread, completing = [], "", 0
    for index in range(max(len(upper), len(lower))):
        own, under = (line[index] if index < len(line) else "" for line in (upper, lower))
        spread = own or (spread if under else "")
        both = f"{spread} {under}".strip()
        together, alone = understand(both), understand(under)
        if _is_figure(under) and not (alone.year and understand(spread).concept not in _NAMING):
            return None
        # "Carp" under "Species" is a record; under "Pounds" it is the rest of a heading.
        if together.concept == "species" and together.species:
            return None
        is_record = together.concept in _NAMING and bool(alone.species)
        # A heading that spans several columns may have names under it, such as those of lakes.
        spans = not own or (upper[index + 1 : index + 2] in ([], [""]) and any(lower[index + 1 : index + 2]))
        is_name = spans and (
            (understand(spread).concept in _MEASURES and under.istitle()) or bool(lake_in(spread, {}))
        )
        is_aside = under.startswith("(") and under.endswith(")")
        says_something = together.concept or alone.concept or alone.unit or is_name or is_aside
        completing += bool(under and says_something and not is_record)
        stands_alone = alone.concept and not (together.concept or alone.concept == "amount" or is_name)
        joined.append(under if stands_alone else both)
    return joined if completing >= 0.7 * len(below) else None


def _columns(texts: dict[int, str]) -> list[Column]:
    uses = Counter(text.casefold() for text in texts.values())
    return [
        Column(index, text, understand(text))
        if text and uses[text.casefold()] == 1
        else Column(index, f"{text} (column {column_letters(index)})".strip(), understand(text))
        for index, text in texts.items()
    ]


def _groups(sheet: Sheet, start: int, texts: list[str]) -> list[list[Column]]:
    """A header's columns, split where one is empty from top to bottom or a pivot table begins."""
    rows = sheet.rows[start : start + _TOP]
    texts = texts + [""] * (max(map(len, rows), default=0) - len(texts))
    groups: list[dict[int, str]] = [{}]
    for index, text in enumerate(texts):
        empty = not text and not any(text_of(cell_at(row, index)) for row in rows)
        if empty or text.casefold() == "row labels":
            groups.append({})
        if not empty:
            groups[-1][index] = text
    return [_columns(group) for group in groups if any(group.values())]


def _rejoined(sheet: Sheet, start: int, groups: list[list[Column]]) -> list[list[Column]]:
    """Put together the groups that an empty column only spaces out: they add to the same rows."""
    rows = sheet.rows[start : start + _TOP]

    def meanings(group: list[Column]) -> set[tuple[str, str, str]]:
        return {(h.concept, h.species, h.year) for c in group if (h := c.heading).concept}

    def filled(group: list[Column]) -> set[int]:
        return {at for at, row in enumerate(rows) if any(cell_at(row, c.index) != "" for c in group)}

    tables: list[list[Column]] = []
    for group in groups:
        mine, last = meanings(group), meanings(tables[-1]) if tables else set()
        apart = mine & last or any(concept == "pivot" for concept, _, _ in mine | last)
        only_notes = all(concept == "notes" for concept, _, _ in mine)
        figures = any(_is_figure(column.header) and not column.heading.year for column in group)
        # A sum off to the side stands in a row or two; a column of the table runs down most of it.
        runs_down = tables and (only_notes or 2 * len(filled(group)) >= len(filled(tables[-1])))
        if runs_down and not (apart or figures):
            tables[-1] = tables[-1] + group
        else:
            tables.append(group)
    return tables


def _plain_block(sheet: Sheet, top: int) -> Block:
    texts = [text_of(cell) for cell in sheet.rows[top]]
    columns = [column for group in _groups(sheet, top + 1, texts) for column in group]
    return Block(sheet, columns, top, top + 1, len(sheet.rows), titles=sheet.rows[max(0, top - 20) : top])


def _guessed_block(sheet: Sheet) -> Block:
    """The first row as wide as the data is the header, or is data itself if it holds numbers."""
    widths = [_filled_count(row) for row in sheet.rows[:_TOP]]
    usual = max((len(list(run)), width) for width, run in groupby(sorted(widths)))[1]
    top = next(at for at, width in enumerate(widths) if width >= 0.6 * usual)
    texts = [text_of(cell) for cell in sheet.rows[top]]
    below = [text_of(cell) for row in sheet.rows[top + 1 : top + 2] for cell in row]
    if not any(map(_is_figure, texts)) or (_is_a_scale(texts) and not _is_a_scale(below)):
        return _plain_block(sheet, top)
    width = max(map(len, sheet.rows[top : top + _TOP]))
    return Block(sheet, _columns(dict.fromkeys(range(width), "")), top, top, len(sheet.rows))
