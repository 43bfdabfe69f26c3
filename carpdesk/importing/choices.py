"""How a file is to be read, as one value, and what the importer has to say back."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, Self, TypeVar, cast

from carpdesk.findings import About, Finding, Weight
from carpdesk.importing.blocks.headings import Heading

T = TypeVar("T", "Message", "Question")

IGNORE = "ignore"
"""The column to which a heading is mapped to leave it unused."""
SKIP = "skip"
"""The table of a sheet that is not imported."""
LEAVE_OUT, KEEP = "leave-out", "keep"
MEANINGS = {
    LEAVE_OUT: "Leave these rows out",
    KEEP: "Keep these rows",
    "recapture": "A recapture",
    "marked": "Newly marked",
    "unmarked": "No mark",
    "lost-tag": "A lost tag",
    "removed": "Removed",
    "released": "Released",
}
"""What a word in a column can mean. All but the first two are said of fish."""
EFFORT_SPANS = ("row", "run", "day", "year")
ROWS = {
    "fish": "Fish, with the weight of one",
    "lot": "Fish, with the weight of all",
    "day": "A day's tally, as it stands",
    "study": "A whole marking study",
}
"""What one row is, where its table leaves that open."""


@dataclass(frozen=True)
class SheetReading:
    """What one table of a file holds, and what each of its columns is. A skipped one has no ``tables``."""

    sheet: str
    tables: tuple[str, ...]
    columns: Mapping[str, Heading]


@dataclass(frozen=True)
class Choices:
    """A reading of a file. Whatever is left unset is proposed from the file, or asked."""

    table: str | None = None
    sheets: tuple[str, ...] = ()
    header_row: int | None = None
    lake: str | None = None
    """For rows that name none; likewise ``species`` and ``year``."""
    species: str | None = None
    year: int | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """The project column that each heading fills."""
    units: Mapping[str, str] = field(default_factory=dict)
    """By project column, or by heading."""
    aliases: Mapping[str, str] = field(default_factory=dict)
    dayfirst: bool | None = None
    decimal: str | None = None
    fill_down: bool | None = None
    update_changed: bool = False
    add_again: bool = False
    """Add even the rows that the project already holds."""
    remembered: frozenset[str] = frozenset()
    """The fields that are answers about an earlier file, and so give way to what this one proves."""
    removed: bool | None = None
    """Whether the fish of a sheet that does not say were taken out of the lake."""
    restore_deleted: bool = False
    """Bring back the rows that the user deleted from the project."""
    doubles: Mapping[str, str] = field(default_factory=dict)
    """For hauls that may be in the project already, by their place in the file, or by "" for the rest.

    "project" or "file" is the one to keep, and "both" makes them two hauls. "ask" makes it a question;
    otherwise they are left to be judged in Suspect records.
    """
    words: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """By heading, the one of ``MEANINGS`` that each word has."""
    headed: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    """By heading, the species, lake or year that the whole column is of."""
    effort_per: str | None = None
    """The one of ``EFFORT_SPANS`` that a fish sheet's effort is for."""
    row: str | None = None
    """One of ``ROWS``."""
    by_sheet: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """By the name of a sheet, the fields that differ for it."""
    settled: tuple[SheetReading, ...] = ()
    """Tables as they were read before. One with the same headings is read so again."""
    accepted: frozenset[str] = frozenset()
    """The ``keys`` of the assumptions that the user has agreed to."""
    asks: Literal["", "impossible", "all"] = ""
    """The assumptions that are questions, and so hold the import back."""
    join_lakes: bool = False
    """Whether to assume that a lake is one that has plainly the same name, rather than to keep them apart."""

    def changed(self, changes: Mapping[str, Any]) -> Self:
        """Columns, units, words and the like are added to those already chosen."""
        return replace(self, **{name: _merged(getattr(self, name), new) for name, new in changes.items()})

    def on(self, sheet: str) -> Self:
        """As they are for one sheet."""
        return self.changed(self.by_sheet.get(sheet, {}))

    @property
    def heading_rows(self) -> dict[str, Any]:
        """The fields that say where the headings are, and so what tables there are to read."""
        own = {
            name: {"header_row": row} for name, it in self.by_sheet.items() if (row := it.get("header_row"))
        }
        return {name: it for name, it in {"header_row": self.header_row, "by_sheet": own}.items() if it}


def _merged(old: Any, new: Any) -> Any:
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        return {**old, **{key: _merged(old.get(key), value) for key, value in new.items()}}
    return old | frozenset(new) if isinstance(old, frozenset) else new


class Offer(NamedTuple):
    """An answer that takes one click. ``changes`` are fields of Choices."""

    label: str
    changes: Mapping[str, Any]

    def applied(self, choices: Choices) -> Choices:
        return choices.changed(self.changes)

    def on(self, sheet: str) -> "Offer":
        """The same answer for one sheet alone. A text file has but one, with no name."""
        return Offer(self.label, {"by_sheet": {sheet: self.changes}}) if sheet else self


class Notice(Finding):
    """A finding of the importer, with the ``offers`` that answer it and the ``header`` of its column."""

    offers: tuple[Offer, ...]
    header: str

    def __new__(cls, *words: str, offers: Iterable[Offer] = (), header: str = "", **options: Any) -> Self:
        self = cast(Self, super().__new__(cls, *words, **options))
        self.offers, self.header = tuple(offers), header
        return self

    @classmethod
    def of(cls, warning: str) -> "Notice":
        return warning if isinstance(warning, cls) else cls(**vars(Finding.of(warning)))

    def but(self, **changes: Any) -> "Notice":
        return Notice(**vars(self) | changes)


class Message(NamedTuple):
    """``flag`` is the command-line option that acts on it."""

    text: str
    flag: str = ""

    @property
    def notice(self) -> Notice:
        return Notice.of(self.text)


class Question(NamedTuple):
    """``flag`` is the command-line option that answers it, and ``choice`` the field of Choices."""

    text: str
    flag: str
    choice: str
    column: str = ""
    units: tuple[str, ...] = ()
    """The likely answers, where it asks for the unit of a project column."""

    @property
    def notice(self) -> Notice:
        return Notice.of(self.text)


KINDS = {
    "impossible": "Can this be right?",
    "purpose": "What does the sheet hold?",
    "sheet": "Are these the sheets to import?",
    "rows": "Which rows count?",
    "role": 'What is "{column}"?',
    "unit": "What is the unit?",
    "species": "Which species is it?",
    "lake": "Which lake is it?",
    "effort": "What is the effort for?",
    "words": "What do the words mean?",
    "unused": "Which columns are left out?",
    "date": "When was it?",
    "blanks": "What does a blank mean?",
}
"""The question that each kind of assumption answers, the weightiest first."""


class Assumption(NamedTuple):
    """A decision that neither the user nor a plain heading made. ``offers`` are the other answers."""

    kind: str
    sheet: str
    column: str
    reading: str
    keys: frozenset[str]
    """What it decides, in terms that will be the same for next year's copy of the file."""
    offers: tuple[Offer, ...] = ()
    flag: str = ""
    """The option that changes it, where no offer does."""
    cells: tuple[str, ...] = ()
    """Those that it is about, if it is not about the whole column."""

    @property
    def question(self) -> str:
        return KINDS[self.kind].format(column=self.column)

    @property
    def agreed(self) -> Offer:
        return Offer("Import it anyway" if self.kind == "impossible" else "Agree", {"accepted": self.keys})


class Remark(NamedTuple):
    """A row that was left out, or a cell that was not taken as written."""

    sheet: str
    row: int
    column: str
    shown: str
    reason: str


@dataclass
class Findings:
    questions: list[Question] = field(default_factory=list)
    """Nothing is imported until these are answered."""
    warnings: list[Message] = field(default_factory=list)
    readings: list[Message] = field(default_factory=list)
    """How something was understood, where it was not read straight from a cell."""
    cells: list[Remark] = field(default_factory=list)
    offers: dict[str, tuple[Offer, ...]] = field(default_factory=dict)
    headers: dict[str, str] = field(default_factory=dict)
    """Both are by text, and only for released scripts. CarpDesk asks each message's ``notice``."""
    assumed: list[Assumption] = field(default_factory=list)
    sheet: str = ""
    """The sheet that new assumptions are about."""
    _repeats: Counter[int] = field(default_factory=Counter)
    """How many more warnings were like each, by its place."""

    def on(self, sheet: str) -> Self:
        """The same findings, to be added to from one sheet."""
        return replace(self, sheet=sheet)

    def assume(
        self,
        kind: str,
        about: str | Iterable[str],
        reading: str,
        flag: str = "",
        *,
        offers: Iterable[Offer] = (),
        header: str = "",
        cells: Iterable[str] = (),
    ) -> None:
        """``about`` names the decision or decisions. One that another sheet has made is not told again."""
        keys = frozenset(f"{kind}:{header}:{it}" for it in ([about] if isinstance(about, str) else about))
        if not any(keys <= other.keys for other in self.assumed):
            shown = tuple(dict.fromkeys(filter(None, cells)))
            self.assumed.append(
                Assumption(kind, self.sheet, header, reading, keys, tuple(offers), flag, shown)
            )

    def ask(
        self,
        text: str,
        flag: str,
        choice: str,
        column: str = "",
        units: tuple[str, ...] = (),
        *,
        offers: Iterable[Offer] = (),
        header: str = "",
    ) -> None:
        notice = Notice("question", text, offers=offers, header=header, deciding=True)
        self._add(self.questions, Question(notice, flag, choice, column, units))

    def warn(
        self,
        text: str,
        flag: str = "",
        *,
        offers: Iterable[Offer] = (),
        header: str = "",
        kind: str = "",
        table: str = "",
        deciding: bool = False,
    ) -> None:
        """Later warnings of a ``kind``, about the same table and column, are only counted."""
        about = About(table) if table else None
        new = Notice(kind, text, offers=offers, header=header, about=about, deciding=deciding)
        for at, first in enumerate(warning.notice for warning in self.warnings if kind):
            if (first.kind, first.about, first.header, first.offers) == (kind, about, header, new.offers):
                if new.cause != first.cause:
                    self._repeats[at] += 1
                    more = f"So too in {self._repeats[at]:,} more."
                    self.warnings[at] = Message(first.but(more=more), flag)
                return
        self._add(self.warnings, Message(new, flag))

    def tell(self, text: str, flag: str = "", *, offers: Iterable[Offer] = (), header: str = "") -> None:
        notice = Notice("how-read", text, offers=offers, header=header, weight=Weight.NOTE)
        self._add(self.readings, Message(notice, flag))

    def _add(self, messages: list[T], message: T) -> None:
        if message not in messages:
            messages.append(message)
        notice = message.notice
        if notice.offers:
            self.offers[notice] = notice.offers
        if notice.header:
            self.headers[notice] = notice.header


def listed(items: list[str], most: int = 6) -> str:
    return ", ".join(items[:most]) + (f" and {len(items) - most:,} more" if len(items) > most else "")
