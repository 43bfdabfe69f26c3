"""What the user has said about an import, and what the importer has to say back."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")

IGNORE = "ignore"
"""The column to which a heading is mapped to leave it unused."""


@dataclass(frozen=True)
class Choices:
    """Whatever is left unset is worked out from the file, or asked."""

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


class Offer(NamedTuple):
    """An answer that takes one click. ``changes`` are fields of Choices."""

    label: str
    changes: Mapping[str, Any]

    def applied(self, choices: Choices) -> Choices:
        """Columns, units and aliases are added to those already chosen."""
        merged: dict[str, Any] = {
            name: {**getattr(choices, name), **value} if isinstance(value, Mapping) else value
            for name, value in self.changes.items()
        }
        return replace(choices, **merged)


class Message(NamedTuple):
    """``flag`` is the command-line option that acts on it."""

    text: str
    flag: str = ""


class Question(NamedTuple):
    """``flag`` is the command-line option that answers it, and ``choice`` the field of Choices."""

    text: str
    flag: str
    choice: str
    column: str = ""
    units: tuple[str, ...] = ()
    """The likely answers, where it asks for the unit of a project column."""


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
    """By the text of the question, warning or reading that they answer."""
    headers: dict[str, str] = field(default_factory=dict)
    """The heading of the column that such a text is about."""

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
        _add(self.questions, Question(text, flag, choice, column, units))
        self._attach(text, offers, header)

    def warn(self, text: str, flag: str = "", *, offers: Iterable[Offer] = (), header: str = "") -> None:
        _add(self.warnings, Message(text, flag))
        self._attach(text, offers, header)

    def tell(self, text: str, flag: str = "", *, offers: Iterable[Offer] = (), header: str = "") -> None:
        _add(self.readings, Message(text, flag))
        self._attach(text, offers, header)

    def _attach(self, text: str, offers: Iterable[Offer], header: str) -> None:
        if answers := tuple(offers):
            self.offers[text] = answers
        if header:
            self.headers[text] = header


def _add(messages: list[T], message: T) -> None:
    if message not in messages:
        messages.append(message)


def listed(items: list[str], most: int = 6) -> str:
    return ", ".join(items[:most]) + (f" and {len(items) - most:,} more" if len(items) > most else "")
