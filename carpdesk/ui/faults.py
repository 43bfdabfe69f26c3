"""The failure of a background task whose result is only a courtesy."""

from carpdesk.errors import Cancelled, UserError


def raise_fault(error: Exception) -> None:
    """The page that needs the same data will explain a user's error. Any other is a fault, to be reported."""
    if not isinstance(error, UserError | Cancelled):
        raise error
