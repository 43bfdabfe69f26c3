"""Reading the columns of a block into the values that the project stores."""

import datetime
import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar, cast

from carpdesk.importing.blocks.context import Clue, Context
from carpdesk.importing.blocks.layout import Block
from carpdesk.importing.blocks.mapping import MAIN_VALUE, Use
from carpdesk.importing.blocks.offers import flag_to_map, offer_to_ignore
from carpdesk.importing.choices import IGNORE, KEEP, Choices, Findings, Offer, Remark, listed
from carpdesk.importing.formats.cells import Cell, fault, is_missing, is_value, text_of
from carpdesk.importing.reading import _labels as labels
from carpdesk.importing.reading.rows import Sorting, by_words, meanings_of, sort_rows
from carpdesk.importing.values import numbers
from carpdesk.importing.values.measures import USUAL, Unit, unit_named
from carpdesk.importing.values.numbers import Unreadable

T = TypeVar("T")
_ESSENTIAL = {table: (role,) for table, role in MAIN_VALUE.items()} | {"marks": ("caught", "recaptured")}
_OF_MARKS = ("tag", "second_tag", "recap_tag", "clip", "recap", "recap_same_year", "tag_lost", "removed")
_PARTS = (("lb", "oz"), ("h", "min"), ("min", "s"))
_ROUNDED = re.compile(r"\d(?:[.,]\d+)?[eE]\+\d\d")
"""What Excel makes of a long PIT code in a CSV file: many fish would seem to bear one tag."""
_NEEDS_ESCAPE = re.compile(r"'*(?:[=+\-@\t\r]|(.*)$)", re.DOTALL)


def _are_all_digits(cells: list[Cell]) -> bool:
    """Tags are the one column whose cells nearly all differ, so they are worth a short cut."""
    if set(map(type, cells)) != {str}:
        return False
    joined = "".join(cast(list[str], cells))
    return joined.isascii() and joined.isdecimal()


def _age(cell: Cell) -> Cell:
    """ "4+" is a fish in its fifth summer, and a young of the year is of age 0."""
    text = re.sub(r"^age[ _-]?", "", text_of(cell).casefold()).removesuffix("+")
    if text in ("yoy", "young of year", "young of the year"):
        return "0"
    return text if isinstance(cell, str) and text[:1].isdecimal() else cell


def escaped(text: str, column: str) -> str:
    """Text for a CSV file: an apostrophe keeps it from being taken for a formula, or for "no value"."""
    match = _NEEDS_ESCAPE.match(text)
    risky = match is not None and (match[1] is None or (column != "notes" and is_missing(match[1])))
    return f"'{text}" if risky else text


@dataclass
class Reading:
    """One block on its way to being records. Lists of values run parallel to ``sorting.records``."""

    block: Block
    uses: dict[str, list[Use]]
    """By table."""
    context: Context
    exact: bool
    """Whether it is an export of CarpDesk's own, to be taken literally."""
    choices: Choices
    findings: Findings
    lakes: Mapping[str, str]
    tick: Callable[[], None]
    _said: set[tuple[int, int]] = field(default_factory=set)
    folded: set[int] = field(default_factory=set)
    """The numbers of the rows that were added into another row's record."""
    repeated: set[int] = field(default_factory=set)
    """The numbers of the rows whose fish are on another sheet."""

    @cached_property
    def sorting(self) -> Sorting:
        sorting = sort_rows(self.block, self.uses, exact=self.exact)
        return by_words(self.block, sorting, self.choices.words)

    @property
    def size(self) -> int:
        return len(self.sorting.records)

    @cached_property
    def _labels(self) -> dict[int, list[Cell]]:
        blank = ("contractor", "gear") if "harvest" in self.uses else ()
        table = self.block, self.every_use, self.sorting
        return labels.label_cells(*table, self.choices, self.findings, exact=self.exact, often_blank=blank)

    def find(self, table: str, role: str) -> list[Use]:
        return [use for use in self.uses[table] if use.role == role]

    def first(self, table: str, role: str) -> Use | None:
        return next(iter(self.find(table, role)), None)

    @property
    def every_use(self) -> list[Use]:
        return [use for uses in self.uses.values() for use in uses]

    def cells(self, use: Use) -> list[Cell]:
        if use.column.index in self._labels:
            return self._labels[use.column.index]
        cells = self.block.cells(use.column.index)
        cells = cells if self.size == len(cells) else [cells[row] for row in self.sorting.records]
        if use.role in _OF_MARKS and use.column.header in self.choices.words:
            # A word that the user has explained is not guessed at as well.
            said = meanings_of(cells, self.choices.words[use.column.header])
            return [cell if meaning in ("", KEEP) else "" for cell, meaning in zip(cells, said, strict=True)]
        return cells

    def rewrite(self, use: Use, cells: list[Cell]) -> None:
        """Read other cells in place of a column's own."""
        self._labels[use.column.index] = cells

    def clues(self, role: str) -> list[Clue | None]:
        """What titles and headings give for a role that has no column."""
        clues = labels.section_clues(self.block, self.sorting, self.context, self.lakes, role)
        labels.tell_clues(self.block, role, clues, self.findings)
        return clues

    def remark(self, use: Use, record: int, reason: str) -> None:
        """Report a cell, once."""
        if (use.column.index, record) not in self._said:
            self._said.add((use.column.index, record))
            number = self.block.number(self.sorting.records[record])
            shown = text_of(self.cells(use)[record])
            self.findings.cells.append(
                Remark(self.block.sheet.name, number, use.column.letters, shown, reason)
            )

    def each(self, cells: Sequence[Any], read: Callable[[Any], T]) -> list[T]:
        """``read`` of every cell, worked out once for each different one."""
        distinct = list(dict.fromkeys(cells))
        results: dict[Any, T] = {}
        for start in range(0, len(distinct), 8192):
            chunk = distinct[start : start + 8192]
            results.update(zip(chunk, map(read, chunk), strict=True))
            self.tick()
        return list(map(results.__getitem__, cells))

    def readable(self, use: Use, values: Sequence[T | Unreadable], empty: T) -> list[T]:
        """The values, with ``empty`` for each unreadable one, which is reported."""
        if Unreadable not in set(map(type, values)):
            return cast(list[T], list(values))
        bad = [(at, value) for at, value in enumerate(values) if isinstance(value, Unreadable)]
        for at, value in bad:
            self.remark(use, at, f'"{use.column.header}" {value.why}, and was left empty')
        if len(bad) > 2 and len(bad) > (len(values) - values.count(empty)) / 2 and not use.column.chosen:
            self._mostly_unreadable(use, *bad[0])
        return [empty if isinstance(value, Unreadable) else value for value in values]

    def _mostly_unreadable(self, use: Use, at: int, value: Unreadable) -> None:
        """Only a column without which the records mean nothing stops the file."""
        header, table = use.column.header, next(iter(self.uses))
        text = (
            f'{self.block.place}: most of column "{header}" cannot be read. For one, '
            f'"{text_of(self.cells(use)[at])}" in row {self.block.number(self.sorting.records[at])} '
            f"{value.why}."
        )
        dated = any(other.role in ("date", "year") and other != use for other in self.uses[table])
        offers = [offer_to_ignore(header)]
        if use.role in _ESSENTIAL.get(table, ()) or (use.role in ("date", "year") and not dated):
            text += " Correct the file, or leave the column out."
            self.findings.ask(text, flag_to_map(header, IGNORE), "columns", offers=offers, header=header)
        else:
            text += " Those cells are left empty."
            self.findings.assume("role", "unreadable", text, offers=offers, header=header)

    def texts(self, use: Use) -> list[str]:
        literal = self.exact and not self.block.sheet.delimiter
        free = use.role in ("notes", "terms", "quota", "citation")

        def read(cell: Cell) -> str | Unreadable:
            if isinstance(cell, str) and cell.isdecimal() and cell.isascii():
                return cell
            text = cell.strip() if isinstance(cell, str) and (free or self.exact) else text_of(cell)
            if literal or (self.exact and text[:1] == "'" and escaped(text[1:], use.role) == text):
                return text if literal else text[1:]
            if self.exact:
                return "" if is_missing(text) and use.role != "notes" else text
            if use.role in ("tag", "second_tag", "run") and text.removesuffix(".0").isdecimal():
                return text.removesuffix(".0")
            if "tag" in use.role and _ROUNDED.fullmatch(text):
                return Unreadable("has lost digits to rounding (format the column as text in Excel)")
            if why := fault(text):
                return Unreadable(why)
            return "" if is_missing(text) else text

        cells = self.cells(use)
        if "tag" in use.role and _are_all_digits(cells):
            return cast(list[str], list(cells))
        return self.readable(use, self.each(cells, read), "")

    def counts(self, use: Use) -> list[int | None]:
        if use.times > 1:
            return [None if number is None else round(number * use.times) for number in self.numbers(use)]
        mark = self._decimal_mark(use, whole=True)
        counts = self.each(self.cells(use), lambda cell: numbers.read_count(cell, mark))
        header, rounded = use.column.header, 0
        for at in [at for at, count in enumerate(counts) if isinstance(count, Unreadable)]:
            # A count that was scaled up from a subsample is seldom whole.
            number = numbers.read_number(self.cells(use)[at], mark, None, signed=False)
            if use.role == "count" and isinstance(number, float):
                counts[at], rounded = round(number), rounded + 1
                self.remark(use, at, f'"{header}" is not a whole number, and was rounded')
        if 2 * rounded > len(counts) - counts.count(None) and not {header, use.role} & {*self.choices.units}:
            text = f'"{header}" is rounded to numbers of fish, although most of it is not whole.'
            rates = Offer("It is a CPUE", {"table": "index", "columns": {header: "value"}})
            thousands = Offer("In thousands", {"units": {header: "thousands"}})
            self.findings.assume("role", "rounded", text, offers=[rates, thousands], header=header)
        return self.readable(use, counts, None)

    def numbers(
        self, use: Use, base: str = "", *, signed: bool = False, units: Use | None = None
    ) -> list[float | None]:
        """A column in the stored unit, ``base``. ``units`` is a column that gives each row's own unit."""
        mark, cells = self._decimal_mark(use), self.cells(use)
        if use.role == "age":
            cells = self.each(cells, _age)
        unit = use.unit or (Unit("", base) if base else None)
        written = self.cells(units) if units else []

        def read_with_unit(pair: tuple[Cell, Cell]) -> float | Unreadable | None:
            own = unit_named(text_of(pair[1])) if text_of(pair[1]) else use.unit
            value = numbers.read_number(pair[0], mark, own or unit, signed=signed)
            fits = own is not None and own.base == base
            return value if fits or value is None else Unreadable("has no unit that fits it beside it")

        if units and any(written):
            values = self.each(list(zip(cells, written, strict=True)), read_with_unit)
        else:
            values = self.each(cells, lambda cell: numbers.read_number(cell, mark, unit, signed=signed))
            if base and use.unit is None:
                filled = [cell for cell, v in zip(cells, values, strict=True) if isinstance(v, float) and v]
                self._ask_unit(use, base, filled)
        return self.readable(use, values, None)

    def in_two_parts(self, uses: list[Use]) -> list[float | None] | None:
        """Whole pounds with ounces beside them, hours with minutes, or minutes with seconds, added up."""
        units = {use.unit.name: (use, use.unit) for use in uses if use.unit}
        for names in (names for names in _PARTS if len(uses) == 2 and units.keys() == set(names)):
            (large, unit), (small, _) = (units[name] for name in names)
            pairs = list(zip(self.numbers(large, unit.base), self.numbers(small, unit.base), strict=True))
            both = {(whole, part) for whole, part in pairs if whole and part is not None}
            if all(part < unit.size and round(whole / unit.size, 6).is_integer() for whole, part in both):
                self.findings.tell(f'"{small.column.header}" was added to "{large.column.header}".')
                return [part if whole is None else numbers.tidy(whole + (part or 0)) for whole, part in pairs]
        return None

    def intervals(self, use: Use) -> list[tuple[float, float] | None]:
        mark = self.choices.decimal or ("," if self._votes[","] > self._votes["."] else ".")
        limits = self.each(self.cells(use), lambda cell: numbers.read_interval(cell, mark, use.unit))
        return self.readable(use, limits, None)

    def _ask_unit(self, use: Use, base: str, cells: list[Cell]) -> None:
        timed = datetime.time | datetime.timedelta
        # An SD and limits take the unit of their estimate, so one answer serves them all.
        asked = base == "kg/ha" and any(each.column == "biomass_kg_ha" for each in self.findings.questions)
        if asked or all(isinstance(cell, timed) or numbers.unit_in_cell(cell) for cell in set(cells)):
            return
        same = [other.column for other in self.every_use if other.role == use.role and other.unit is None]
        headers = listed(list(dict.fromkeys(f'"{column.header}"' for column in same)), 6)
        usual = tuple(unit for unit in USUAL[base] if unit != "g/m2")[: 4 if base == "kg/ha" else 3]
        text = f"No unit is given for {headers}. Is it {', '.join(usual[:-1])} or {usual[-1]}?"
        text += " The last two are for the whole lake." if base == "kg/ha" else ""
        flag = f"--unit {use.role}={usual[0]} (or another unit)"
        offers = [offer_to_ignore(use.column.header)] if use.role in ("area_ha", "effort") else []
        # "Catch" and "Carp removed" are as often numbers of fish as weights.
        if base == "kg" and use.column.heading.concept in ("catch", "harvest", "amount"):
            text += " If it is a number of fish, the table is Mark–recapture or Fish."
            flag += ", or --table marks or fish"
            offers.append(Offer("Numbers of fish", {"table": "fish"}))
            offers.append(Offer("Catches of a removal study", {"table": "marks", "removed": True}))
            offers += [Offer("Read only the CPUE", {"table": "index"})] if "index" in self.uses else []
        self.findings.ask(text, flag, "units", use.role, usual, offers=offers, header=use.column.header)

    @cached_property
    def _votes(self) -> Counter[str]:
        """What the whole block says of its decimal mark."""
        wordy = {it.column.index for it in self.every_use if it.role in (*labels.ROLES[:-1], "notes", "tag")}
        columns = (self.block.cells(c.index)[:2000] for c in self.block.columns if c.index not in wordy)
        return sum((numbers.decimal_votes(cells)[0] for cells in columns), Counter())

    def _decimal_mark(self, use: Use, *, whole: bool = False) -> str:
        if self.choices.decimal and "decimal" not in self.choices.remembered:
            return self.choices.decimal
        distinct = set(self.cells(use))
        votes, doubtful = numbers.decimal_votes(distinct)
        delimiter = self.block.sheet.delimiter
        # One "9,25" among hundreds of whole numbers is a slip of the finger, not a custom.
        if votes.total() > (len(distinct) / 50 if delimiter != ";" else 0) and votes["."] != votes[","]:
            return votes.most_common(1)[0][0]
        if not doubtful:
            return "."
        seen = "," if "," in doubtful[0] else "."
        if whole:
            return "." if seen == "," else ","
        if self._votes["."] != self._votes[","] and (
            self._votes["."] or self._votes[","] > 1 or delimiter != ","
        ):
            return self._votes.most_common(1)[0][0]
        if self.choices.decimal or self._is_plainly_english(use, seen, distinct, doubtful):
            return self.choices.decimal or "."
        example = min(doubtful)
        self.findings.ask(
            f'{self.block.place}: "{example}" in column "{use.column.header}" could be '
            f"{example.replace(seen, '')} or {float(example.replace(',', '.')):g}. "
            "Is the decimal mark a point or a comma?",
            "--decimal point or --decimal comma",
            "decimal",
        )
        return "."

    def _is_plainly_english(self, use: Use, seen: str, distinct: set[Cell], doubtful: list[str]) -> bool:
        """Whether 1,200 or 1.200 can be read with a decimal point, although no cell proves it."""
        delimiter = self.block.sheet.delimiter
        if self.exact and delimiter in (",", ""):
            return True
        # 850 beside 1,200 looks like thousands: as decimals they would be 850,000 and 1,200, or 850 and 1,2.
        plain = (text_of(cell) for cell in distinct if is_value(cell))
        grouped = any(text.isdecimal() and text != "0" for text in plain) and any(
            t.endswith("0") for t in doubtful
        )
        if delimiter == ";":
            return False
        if seen == ",":
            customary = use.unit is not None and use.unit.name.startswith(("lb", "acre", "short"))
            return delimiter == "," or customary or grouped
        return not grouped
