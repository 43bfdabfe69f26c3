"""The errors that a user is meant to read."""

from collections.abc import Iterable
from typing import Any

from carpdesk.findings import Finding, Step


class UserError(Exception):
    """A problem the user can fix. The message says what happened, where, and what to do.

    The message may hold amounts from ``carpdesk.project.units.amount``; pass it through ``render``
    before showing it. ``advice`` ends the message, with directions round the program that paper leaves out.
    The window shows a button for each of ``steps``, and for each of the ``settings`` that would mend it.
    """

    def __init__(
        self, *args: object, steps: Iterable[Step] = (), advice: str = "", settings: Iterable[str] = ()
    ) -> None:
        super().__init__(*((f"{args[0]} {advice}",) if advice else args))
        self.steps, self.advice, self.settings = tuple(steps), advice, tuple(settings)

    def as_finding(self, kind: str, opening: str = "", **options: Any) -> Finding:
        """For a result that goes on without the part that failed. ``opening`` is a sentence that says so."""
        told = str(self).removesuffix(self.advice).rstrip()
        advice = self.advice if told != str(self) else ""
        parts = (opening, told) if opening else (told,)
        return Finding(kind, *parts, **{"advice": advice, "steps": self.steps, **options})


class MissingData(UserError):
    """An analysis lacks data; ``table`` names the project table that would supply them."""

    def __init__(self, message: str, table: str, *, steps: Iterable[Step] = (), **options: Any) -> None:
        super().__init__(message, steps=steps, **options)
        self.table = table


class ChooseOne(UserError):
    """An analysis of one stock was given several; ``kind`` is "lake" or "species"."""

    def __init__(self, message: str, kind: str, *, steps: Iterable[Step] = ()) -> None:
        super().__init__(message, steps=steps)
        self.kind = kind


class ProjectInUse(UserError):
    """Another window or command has the project. ``holder`` is its user and computer, where known."""

    def __init__(self, message: str, holder: str, *, advice: str = "") -> None:
        super().__init__(message, advice=advice)
        self.holder = holder


class Cancelled(Exception):
    """Raised by a progress callback to stop the task that called it."""
