"""The errors that a user is meant to read."""

from collections.abc import Iterable

from carpdesk.findings import Step


class UserError(Exception):
    """A problem the user can fix. The message says what happened, where, and what to do.

    The message may hold amounts from ``carpdesk.project.units.amount``; pass it through ``render``
    before showing it. The window shows each of ``steps`` as a button under it.
    """

    def __init__(self, *args: object, steps: Iterable[Step] = ()) -> None:
        super().__init__(*args)
        self.steps = tuple(steps)


class MissingData(UserError):
    """An analysis lacks data; ``table`` names the project table that would supply them."""

    def __init__(self, message: str, table: str, *, steps: Iterable[Step] = ()) -> None:
        super().__init__(message, steps=steps)
        self.table = table


class ChooseOne(UserError):
    """An analysis of one stock was given several; ``kind`` is "lake" or "species"."""

    def __init__(self, message: str, kind: str, *, steps: Iterable[Step] = ()) -> None:
        super().__init__(message, steps=steps)
        self.kind = kind


class Cancelled(Exception):
    """Raised by a progress callback to stop the task that called it."""
