"""Whether a row of the project came from a row of the file, however that row was read at the time.

A misreading keeps what the cells said: their numbers in some unit, their tag, their date in some order.
"""

import datetime
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache, cached_property
from typing import Any

from carpdesk.importing.comparing.naming import key_for
from carpdesk.importing.formats.cells import _DAYS_TO_1904, Cell, Sheet, text_of
from carpdesk.importing.reading.tables import Records
from carpdesk.importing.values.calendar_dates import read_date
from carpdesk.importing.values.measures import _UNITS, base_of
from carpdesk.project.names import name_key
from carpdesk.project.schema import TABLES

Values = Mapping[str, Any]
"""A row's values by column, without the empty ones."""


@cache
def _sizes(table: str, column: str) -> tuple[float, ...]:
    """What one of the file's units may be in the stored one."""
    base = base_of(TABLES[table].field(column))
    return tuple({1.0, *(unit.size for unit in _UNITS if unit.base == base)})


def _numbers_in(cell: Cell) -> list[float]:
    if isinstance(cell, int | float):
        return [cell]
    found = []
    for digits in re.findall(r"\d[\d.,]*|[.,]\d+", cell) if isinstance(cell, str) else ():
        for written in (digits.replace(",", ""), digits.replace(".", "").replace(",", ".")):
            with suppress(ValueError):
                found.append(float(written))
    return found


def _telling_numbers(table: str, values: Values) -> dict[str, float]:
    """0 and 1 are in most rows, and a sample's effort is often a sum."""
    numbers = {name: value for name, value in values.items() if not isinstance(value, str)}
    return {} if table == "samples" else {name: abs(n) for name, n in numbers.items() if n not in (0, 1)}


class SheetRows:
    """The rows of a sheet by number, with the records that they give now.

    ``names`` are the lakes and the species that the file is taken to be about.
    """

    def __init__(self, sheet: Sheet, names: Mapping[str, set[str]]) -> None:
        self.name = sheet.name
        self.cells = dict(zip(sheet.numbers, sheet.rows, strict=True))
        self.records: dict[int, list[tuple[Records, int]]] = defaultdict(list)
        self._keys = {column: cache(key_for(column)) for column in names}
        self._names = {column: set(map(self._keys[column], names[column])) for column in names}

    @cached_property
    def _by_number(self) -> dict[str, list[int]]:
        rows = defaultdict(list)
        for number, cells in self.cells.items():
            for text in {f"{value:.7g}" for cell in cells for value in _numbers_in(cell)}:
                rows[text].append(number)
        return rows

    def likely_rows(self, table: str, values: Values) -> list[int]:
        """The rows that hold all of a record's numbers."""
        found = [
            {row for size in _sizes(table, name) for row in self._by_number.get(f"{value / size:.7g}", ())}
            for name, value in _telling_numbers(table, values).items()
        ]
        return sorted(set.intersection(*found)) if found else []

    def bears_out(self, number: int, table: str, values: Values, *, share: float) -> set[int] | None:
        """The columns in which a row holds a record's numbers; None if it is not the record's row.

        ``share`` of the numbers must be there.
        """
        cells = self.cells.get(number)
        if cells is None:
            return None
        numbers, columns, found = _telling_numbers(table, values), set(), 0
        held = [(at, value) for at, cell in enumerate(cells) for value in _numbers_in(cell)]
        for name, wanted in numbers.items():
            sizes = _sizes(table, name)
            places = {at for at, value in held for size in sizes if math.isclose(abs(value) * size, wanted)}
            columns |= places
            found += bool(places) or wanted in self._now(number, name)
        agrees = found >= share * len(numbers) and self._has_names(number, values)
        return columns if agrees and self._has_date(number, values.get("date", "")) else None

    def _now(self, number: int, column: str) -> list[Any]:
        at_row = self.records.get(number, ())
        return [records.values[column][at] for records, at in at_row if column in records.values]

    def _has_names(self, number: int, values: Values) -> bool:
        texts = [text_of(cell) for cell in self.cells[number]]
        for column, names in self._names.items():
            key = self._keys[column]
            old = key(values.get(column, ""))
            if not old or old in names:
                continue
            written = set(map(key, texts)) - {""}
            # The text of a drawing, or an escape, was once read as the end of a name.
            if old not in written and not old.startswith(tuple(text for text in written if len(text) > 3)):
                return False
        tag, now = values.get("tag", ""), self._now(number, "tag")
        if not tag or tag in now:
            return True
        line = name_key(" ".join(texts))
        # The fish of a capture history that has no tags are given some.
        made_up = "occasion" in values and any(name_key(new) not in line for new in now)
        return made_up or name_key(tag) in line

    def _has_date(self, number: int, date: str) -> bool:
        now = set(filter(None, self._now(number, "date")))
        if not date or any(new.startswith(date) or date.startswith(new) for new in now):
            return True
        written = set(_dates_in(self.cells[number], int(date[:4])))
        if date in written or not (now or any(len(each) > len("2019") for each in written)):
            return True
        # The two ways in which a workbook that counts from 1904 was once misread.
        return len(date) == len("2019-04-09") and (
            date < "1911" or str(datetime.date.fromisoformat(date) + datetime.timedelta(_DAYS_TO_1904)) in now
        )


def _dates_in(cells: Iterable[Cell], year: int) -> Iterable[str]:
    for cell in cells:
        for dayfirst in (False, True):
            if isinstance(date := read_date(cell, dayfirst=dayfirst, year=year), str):
                yield date
