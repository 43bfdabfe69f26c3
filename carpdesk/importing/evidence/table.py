"""A table under examination: its columns as now understood, and a sample of their values."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import StatisticsError, correlation, linear_regression, median
from typing import Any, NamedTuple

from carpdesk.importing.blocks import mapping
from carpdesk.importing.blocks.context import Context
from carpdesk.importing.blocks.headings import Heading
from carpdesk.importing.blocks.layout import Block, Column
from carpdesk.importing.choices import Choices, Offer
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.first_look import WEIGHTS as WEIGHTS
from carpdesk.importing.evidence.values import Values, sample_rows
from carpdesk.importing.formats.cells import cell_at
from carpdesk.importing.values.measures import Unit, unit_named

LENGTHS = ("length_mm", "fork_length")
WHEN = ("date", "year", "month", "day")
LEAST = 3
"""Fewer values than this prove nothing against a heading."""
HEAVIEST_FISH_KG, LONGEST_FISH_MM = 60, 2500
_LEAST_PAIRS = 7


class Call(NamedTuple):
    """A close call. It is a question if it has a ``choice``, and otherwise an assumption."""

    text: str
    flag: str
    offers: tuple[Offer, ...] = ()
    header: str = ""
    choice: str = ""


@dataclass
class Evidence:
    block: Block
    columns: list[Column]
    choices: Choices
    context: Context
    lakes: Mapping[str, str]
    calls: list[Call] = field(default_factory=list)
    _values: dict[int, Values] = field(default_factory=dict)

    @cached_property
    def rows(self) -> list[int]:
        return sample_rows(self.block)

    def of(self, column: Column) -> Values:
        if column.index not in self._values:
            lines = (self.block.sheet.rows[self.block.start + row] for row in self.rows)
            self._values[column.index] = Values([cell_at(line, column.index) for line in lines])
        return self._values[column.index]

    def having(self, *concepts: str) -> list[Column]:
        """The columns of some concepts, in the order of the concepts."""
        return [c for concept in concepts for c in self.columns if c.heading.concept == concept]

    def filled(self, *concepts: str) -> list[Column]:
        return [column for column in self.having(*concepts) if self.of(column)]

    def open_to_doubt(self, *concepts: str) -> list[Column]:
        return [c for c in self.having(*concepts) if not c.chosen and len(self.of(c)) >= LEAST]

    @property
    def unknown(self) -> list[Column]:
        return self.filled("")

    @property
    def tables(self) -> list[str]:
        """What it fills, as its columns now stand."""
        return mapping.tables_for(self.columns, self.choices.table)

    @property
    def kind(self) -> str:
        return next((table for table in self.tables if table != "lakes"), "")

    def given(self, role: str) -> bool:
        """Whether the user or a title names the lake or the species."""
        return bool(getattr(self.choices, role) or role in self.context.clues)

    def read_as(self, column: Column, concept: str, why: str = "", **parts: Any) -> None:
        """``parts`` are those of its Heading."""
        self._put(replace(column, heading=Heading(concept, **parts), why=why, doubted=""))

    def amend(self, column: Column, why: str = "", **parts: Any) -> None:
        self._put(replace(column, heading=replace(column.heading, **parts), why=why or column.why))

    def deny(self, column: Column, why: str) -> None:
        """Take a heading's meaning away. It gets a warning, unless its values then give it another."""
        self._put(replace(column, heading=Heading(), why=why, doubted=column.heading.concept))

    def set_aside(self, column: Column, why: str) -> None:
        """For a column that is understood, and is of no use."""
        self.read_as(column, "aside", why)

    def _put(self, column: Column) -> None:
        self.columns = [column if other.index == column.index else other for other in self.columns]

    def unit_of(self, column: Column, role: str) -> Unit | None:
        said = self.choices.units.get(column.header) or self.choices.units.get(role)
        return (unit_named(said) if said else None) or column.heading.unit

    def usual_kg(self, column: Column) -> float | None:
        unit = self.unit_of(column, "weight_kg")
        return self.of(column).usual * unit.size if unit and unit.base == "kg" else None

    def keys(self, *concepts: str) -> list[tuple[str, ...]]:
        """Each row's values under some concepts, a blank taken to be as above."""
        columns = [_filled_down(self.of(column).texts) for column in self.having(*concepts)]
        return list(zip(*columns, strict=True)) if columns else [()] * len(self.rows)

    def grouped(self, column: Column, *concepts: str) -> list[list[str]]:
        """A column's values in each group of rows that agree under some concepts."""
        groups = defaultdict(list)
        for key, text in zip(self.keys(*concepts), self.of(column).texts, strict=True):
            if text:
                groups[key].append(text)
        return list(groups.values())

    def pairs(self, one: Column, other: Column) -> list[tuple[float, float]]:
        """The rows in which both are numbers above zero."""
        both = zip(self.of(one).numbers, self.of(other).numbers, strict=True)
        return [(first, second) for first, second in both if first and second and min(first, second) > 0]

    def power(self, base: Column, column: Column, least_fit: float) -> float | None:
        """b in column = a·baseᵇ, if that fits them well."""
        pairs = self.pairs(base, column)
        if len(set(pairs)) < 5:
            return None
        x, y = ([math.log(number) for number in side] for side in zip(*pairs, strict=True))
        try:
            return linear_regression(x, y).slope if correlation(x, y) >= least_fit else None
        except StatisticsError:
            return None

    def is_weight_at(self, length: Column, weight: Column) -> bool:
        """Whether one column grows as the cube of another, as the weight of a fish does with its length."""
        pairs, lengths = self.pairs(length, weight), self.of(length)
        if len(set(pairs)) < _LEAST_PAIRS or not lengths.within(1, LONGEST_FISH_MM):
            return False
        # Over a narrow range of lengths, or in a handful of rows, anything can look like a cube.
        spread = max(pairs)[0] > 1.2 * min(pairs)[0] and len({first for first, _ in pairs}) >= _LEAST_PAIRS
        return spread and 2.2 < (self.power(length, weight, 0.9) or 0) < 4

    def in_step(self, one: Column, other: Column, *concepts: str) -> bool:
        """Whether two columns vary, yet keep one ratio within each group of rows."""
        ratios = defaultdict(list)
        rows = zip(self.keys(*concepts), self.of(one).numbers, self.of(other).numbers, strict=True)
        for key, first, second in set(rows):
            if first and second:
                ratios[key].append(first / second)
        near = [
            abs(ratio / middle - 1) < 0.04
            for group in ratios.values()
            if len(group) > 1 and (middle := median(group))
            for ratio in group
        ]
        return len(near) >= LEAST and sum(near) >= 0.85 * len(near)

    def is_aside(self, column: Column) -> bool:
        return words.has(column.header, words.ASIDE)


def _filled_down(texts: list[str]) -> list[str]:
    above = ""
    return [above := text or above for text in texts]
