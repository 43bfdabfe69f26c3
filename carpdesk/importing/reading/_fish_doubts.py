"""What a fish sheet says beside its columns: tag colours, recaptures in the remarks, and codes for no age."""

import math
import re
from collections import Counter, defaultdict
from itertools import islice
from statistics import correlation, fmean, linear_regression
from typing import Any

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.choices import IGNORE, Offer
from carpdesk.importing.formats.cells import is_missing, is_value, text_of
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.values.measures import words_of
from carpdesk.project.phrases import counted

_RECAPTURE = re.compile(r"re-?cap(?:tured?)?[.!]?", re.IGNORECASE)
_NINES = re.compile(r"9{3,}(?:\.[09]+)?|99\.9+")
_NO_AGE = 99
_FIRST_ROWS = 600


def _texts(reading: Reading, column: Column) -> list[str]:
    texts = reading.each(reading.cells(Use(column, "notes")), text_of)
    return reading.each(texts, lambda text: "" if is_missing(text) else text.casefold())


def tell_colours_apart(reading: Reading, values: dict[str, list[Any]]) -> None:
    """Yellow 101 and green 101 are two fish. A clash or two among true recaptures is likelier a slip."""
    columns = [c for c in reading.block.columns if {"color", "colour"} & set(words_of(c.header))]
    if "tag" not in values or len(columns) != 1 or columns[0].header in reading.choices.columns:
        return
    tags, colours = values["tag"], _texts(reading, columns[0])
    seen = defaultdict(set)
    for tag, colour in zip(tags, colours, strict=True):
        if tag and colour:
            seen[tag].add(colour[0])
    clashing = {tag for tag, found in seen.items() if len(found) > 1}
    repeated = sum(count > 1 for tag, count in Counter(tags).items() if tag)
    if not clashing:
        return
    header = columns[0].header
    text = f'"{header}" gives more than one colour to {counted(len(clashing), "tag number")}'
    if len(clashing) > max(2, repeated / 2) and "tag" in words_of(header):
        pairs = zip(tags, colours, strict=True)
        values["tag"] = [f"{colour} {tag}".strip() if tag in clashing else tag for tag, colour in pairs]
        text += ", so those were taken for different fish, with the colour in the tag."
        offer = Offer("Go by the number alone", {"columns": {header: IGNORE}})
        reading.findings.assume("words", "colours", text, offers=[offer], header=header)
    else:
        text += f", such as {min(clashing)}. Each number was taken for one fish; if not, make them differ."
        reading.findings.warn(text, header=header, kind="tag-colours")


def recaptures_in_remarks(reading: Reading, values: dict[str, list[Any]]) -> None:
    """With no column of recaptures, a remark that says just "recap" is one."""
    if "recap" in values:
        return
    used = {use.column.index for use in reading.uses["fish"] if use.role != "notes"}
    for column in reading.block.columns:
        explained = column.header in reading.choices.words
        if column.index in used or explained or reading.choices.columns.get(column.header) == IGNORE:
            continue
        cells = reading.cells(Use(column, "notes"))
        said = {cell for cell in set(cells) if isinstance(cell, str) and _RECAPTURE.fullmatch(cell.strip())}
        if said:
            counts = values.get("count", [None] * reading.size)
            values["recap"] = [
                (n or 1) if cell in said else None for cell, n in zip(cells, counts, strict=True)
            ]
            rows = counted(sum(cell in said for cell in cells), "row")
            text = f'"{column.header}" says "recap" in {rows}, which count as recaptures.'
            offer = Offer(
                "They are not", {"words": {column.header: dict.fromkeys(map(text_of, said), "unmarked")}}
            )
            reading.findings.assume("words", "recap", text, offers=[offer], header=column.header)
            return


def clear_unknown_ages(reading: Reading, use: Use, ages: list[float | None]) -> None:
    """99, far beyond every other age, is a code for a fish that was not aged."""
    others = set(ages) - {None, _NO_AGE}
    if _NO_AGE in ages and max(filter(None, others), default=0) < _NO_AGE / 2:
        for at in [at for at, age in enumerate(ages) if age == _NO_AGE]:
            ages[at] = None
            reading.remark(use, at, "An age of 99 was taken to mean not aged, and was left empty")


def clear_nines(reading: Reading, use: Use, sizes: list[float | None]) -> None:
    """999 or 9999, on far more fish than any other size, is a code for a fish that was not measured."""
    first = reading.block.cells(use.column.index)[:_FIRST_ROWS]
    counts = Counter(cell for cell in first if is_value(cell) and text_of(cell) != "0")
    if len(counts) < 3:
        return
    (code, most), (_, next_most) = counts.most_common(2)
    if most >= 3 * next_most and _NINES.fullmatch(text_of(code)):
        for at in [at for at, cell in enumerate(reading.cells(use)) if cell == code]:
            sizes[at] = None
        header = use.column.header
        text = f'{text_of(code)} under "{header}" was taken to mean not measured, and was left empty.'
        reading.findings.warn(text, header=header, kind="nines")


def weights_grow_with_counts(values: dict[str, list[Any]]) -> bool:
    """Whether, species by species, ten fish weigh about ten times what one does."""
    rows = zip(values["species"], values["count"], values["weight_kg"], strict=True)
    logs = defaultdict(list)
    for species, count, kg in islice(rows, _FIRST_ROWS):
        if count and kg:
            logs[species].append((math.log(count), math.log(kg)))
    x: list[float] = []
    y: list[float] = []
    for pairs in logs.values():
        for centred, side in zip((x, y), zip(*pairs, strict=True), strict=True):
            middle = fmean(side)
            centred += [number - middle for number in side]
    if len(x) - len(logs) < 3 or max(x) - min(x) < 1 or max(y) - min(y) < 0.5:
        return False
    return correlation(x, y) > 0.85 and 0.7 < linear_regression(x, y).slope < 1.4
