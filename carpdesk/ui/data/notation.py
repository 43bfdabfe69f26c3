"""A cell's value as text, and typed text as a value."""

import math
import re
from dataclasses import dataclass
from typing import Any, Self

from PySide6.QtCore import QLocale

from carpdesk.errors import UserError
from carpdesk.importing.values.calendar_dates import leading_pair, read_date
from carpdesk.project.dates import in_words
from carpdesk.project.names import name_key, species_meanings
from carpdesk.project.numbers import read_typed, split_number, unit_scale, with_mark
from carpdesk.project.schema import Field, Value
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import Units
from carpdesk.ui.regional import decimal_mark

_LARGEST = 1e12
_LONGEST_TEXT = 2000
_FLAGS = dict.fromkeys(("yes", "y", "true", "1", "x"), 1) | dict.fromkeys(("no", "n", "false", "0"), 0)
_ABOVE_ZERO = ("area_ha", "length_mm")


def is_empty(value: Any) -> bool:
    return value is None or value == "" or (isinstance(value, float) and math.isnan(value))


@dataclass(frozen=True)
class Notation:
    """How this user writes. ``dayfirst`` is None where the system does not say what 7/1/18 is."""

    units: Units
    decimal: str = "."
    dayfirst: bool | None = None

    @classmethod
    def of_system(cls, units: Units) -> Self:
        locale = QLocale()
        order = re.sub("[^dMy]", "", locale.dateFormat(QLocale.FormatType.ShortFormat))[:1]
        dayfirst = None if locale.language() == QLocale.Language.C else {"d": True, "M": False}.get(order)
        return cls(units, decimal_mark(), dayfirst)

    def shown(self, field: Field, value: Any) -> str:
        """For reading: a date that cannot be taken for another, and no digits that nobody typed."""
        if is_empty(value) or field.kind in ("text", "flag"):
            return self.exact(field, value)
        if field.kind == "date":
            return in_words(value, short=True)
        number = float(f"{value / field.quantity.scale(self.units):.10g}")
        if number != float(f"{number:.8g}"):
            number = round(number) if abs(number) >= 1000 else float(f"{number:.4g}")
        return with_mark(f"{number:,.12g}", self.decimal)

    def exact(self, field: Field, value: Any) -> str:
        """For editing and for the clipboard: ``read`` gives the value back."""
        if is_empty(value):
            return ""
        if field.is_text:
            return str(value)
        if field.kind == "flag":
            return "yes" if value else "no"
        return f"{value / field.quantity.scale(self.units):.12g}".replace(".", self.decimal)

    def read(self, field: Field, typed: str) -> Value:
        """The metric value of typed text, or a UserError that says what is wrong with it."""
        text = " ".join(re.sub("[\x00-\x08\x0e-\x1b\ud800-\udfff]", "", typed).split())
        if len(text) > _LONGEST_TEXT:
            raise UserError(f"The text is over {_LONGEST_TEXT:,} characters long. Shorten it.")
        if field.kind == "text" or not text:
            return text if field.is_text else None
        if field.kind == "date":
            return self._date(text)
        if field.kind == "flag":
            if text.casefold() not in _FLAGS:
                raise UserError(f'"{text}" is neither yes nor no.')
            return _FLAGS[text.casefold()]
        return self._number(field, text)

    def _date(self, text: str) -> str:
        # An import takes five digits for one of Excel's day numbers, but typed they are a slip in the year.
        either = [
            "" if re.fullmatch(r"\d{5}(?:[.,]\d*)?", text) else read_date(text, dayfirst=first, year=None)
            for first in ((True, False) if self.dayfirst is None else (self.dayfirst,))
        ]
        dates = sorted({date for date in either if date and isinstance(date, str)})
        numeric = leading_pair(text) is not None
        if numeric and dates and self.dayfirst is None and (len(dates) > 1 or not re.search(r"\d{4}", text)):
            ways = " or ".join(map(in_words, dates))
            raise UserError(f'"{text}" could be read in more than one way. Write it as {ways}.')
        if not dates:
            order = {True: ", day first", False: ", month first", None: ""}[self.dayfirst] * numeric
            raise UserError(
                f'"{text}" is not a date with a year{order}. '
                "Write it as 1 July 2018, 2018-07-01, July 2018 or 2018."
            )
        return dates[0]

    def _number(self, field: Field, text: str) -> float | int:
        quantity = field.quantity
        digits, unit = split_number(text)
        scale = unit_scale(unit, quantity) if unit else quantity.scale(self.units)
        if not digits or scale is None:
            in_unit = f" of {quantity.unit(self.units)}" if quantity.metric else ""
            raise UserError(f'"{text}" is not a number{in_unit}. Leave the cell empty if there is none.')
        number = read_typed(digits, self.decimal)
        if abs(number) >= _LARGEST:
            raise UserError(f'"{text}" is too large.')
        if number < 0 and not field.signed:
            raise UserError(f'"{text}" is negative. Leave the cell empty if there is no value.')
        if number == 0 and field.name in _ABOVE_ZERO:
            raise UserError("It must be above zero. Leave the cell empty if it is not known.")
        if field.kind == "count" and not number.is_integer():
            raise UserError(f'"{text}" is not a whole number.')
        return int(number) if field.kind == "count" else number * scale + 0.0


class CellReader:
    """Reads the cells of one edit. A name that the project, or this edit, already has keeps that spelling."""

    def __init__(self, data: Snapshot, table: str, notation: Notation) -> None:
        self._data, self._table, self._notation = data.select(None, None), table, notation
        self._names: dict[str, list[str]] = {}
        self._read: dict[tuple[str, str], Value] = {}

    def names(self, column: str) -> list[str]:
        """The names in use in a column of names; none for any other column."""
        if column not in self._names:
            names = []
            if column in ("lake", "species"):
                names = self._data.lake_names() if column == "lake" else self._data.species_names()
            elif column in ("gear", "contractor", "series", "effort_unit", "removed_by"):
                names = sorted(filter(None, self._data.table(self._table)[column].unique()))
            self._names[column] = names
        return self._names[column]

    def read(self, field: Field, typed: str) -> Value:
        if (field.name, typed) not in self._read:
            value = self._notation.read(field, typed)
            if value and field.name in ("lake", "species", "gear"):
                value = self._resolve(field.name, str(value))
            self._read[field.name, typed] = value
        return self._read[field.name, typed]

    def _resolve(self, column: str, name: str) -> str:
        known = self.names(column)
        if name in known:
            return name
        meanings = list(species_meanings(name)) if column == "species" else []
        meanings = meanings or [other for other in known if name_key(other) == name_key(name)]
        if len(meanings) > 1:
            raise UserError(f'"{name}" could mean {" or ".join(meanings)}. Type the name in full.')
        if not meanings:
            known.append(name)
        return meanings[0] if meanings else name
