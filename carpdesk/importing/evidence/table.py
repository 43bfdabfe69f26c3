"""A table under examination: its columns as now understood, and a sample of their values."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from statistics import StatisticsError, correlation, linear_regression, median
from typing import NamedTuple

from carpdesk.importing.blocks import mapping
from carpdesk.importing.blocks.context import Context
from carpdesk.importing.blocks.layout import Block, Column
from carpdesk.importing.blocks.roles import ROLES
from carpdesk.importing.choices import Choices, Offer
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.values import LONGEST_FISH_MM, Values
from carpdesk.importing.formats.cells import cell_at
from carpdesk.importing.values.measures import Unit, unit_named

LEAST = 3
"""Fewer values than this prove nothing against a heading."""
_LEAST_PAIRS = 7


class Call(NamedTuple):
    """A question that the columns leave open. ``choice`` is the field of Choices that answers it."""

    text: str
    flag: str
    choice: str
    header: str
    offers: tuple[Offer, ...] = ()


@dataclass(frozen=True)
class Evidence:
    """One look at a table. ``rows`` are the sample."""

    block: Block
    columns: list[Column]
    choices: Choices
    context: Context
    lakes: Mapping[str, str]
    rows: list[int]
    _values: dict[int, Values] = field(default_factory=dict)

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
        """Those that have only their heading to go by, and enough values to tell against it."""
        return [c for c in self.having(*concepts) if not (c.chosen or c.why) and len(self.of(c)) >= LEAST]

    @cached_property
    def unknown(self) -> list[Column]:
        return self.filled("")

    @cached_property
    def tables(self) -> list[str]:
        """What it fills, as its columns now stand."""
        return mapping.tables_for(self.columns, self.choices.table)

    @property
    def kind(self) -> str:
        return next((table for table in self.tables if table != "lakes"), "")

    def lacks(self, concept: str) -> bool:
        """Whether no column is of a concept, or of one of its rivals."""
        return not self.filled(concept, *ROLES[concept].rivals)

    def given(self, role: str) -> bool:
        """Whether the user or a title names the lake or the species."""
        return bool(getattr(self.choices, role) or role in self.context.clues)

    def unit_of(self, column: Column, role: str) -> Unit | None:
        said = self.choices.units.get(column.header) or self.choices.units.get(role)
        return (unit_named(said) if said else None) or column.heading.unit

    def usual_kg(self, column: Column) -> float | None:
        unit = self.unit_of(column, "weight_kg")
        return self.of(column).usual * unit.size if unit and unit.base == "kg" else None

    def keys(self, *concepts: str) -> list[tuple[str, ...]]:
        """Each row's values under some concepts, a blank taken to be as above."""
        columns = [as_above(self.of(column).texts) for column in self.having(*concepts)]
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

    def is_below(self, one: Column, other: Column) -> bool:
        both = zip(self.of(one).numbers, self.of(other).numbers, strict=True)
        below = [first <= second for first, second in both if first is not None and second is not None]
        return sum(below) >= 0.9 * len(below) > 0

    def is_sample_size(self, column: Column) -> bool:
        """Whether it is the number of samples behind a mean."""
        said = words.has(column.header, "n samples runs nets sites transects sets stations hauls tows size")
        return said and not (column.chosen or words.has(column.header, "per")) and self.of(column).are_counts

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


def as_above(texts: list[str]) -> list[str]:
    """With each blank taken to be as above."""
    above = ""
    return [above := text or above for text in texts]
