"""Defaults that are numbers to a script, and empty to a form.

Such a setting may be left for the analysis to suit to the lake. Until then it holds a number that stands in.
"""

from typing import Any


class _Float(float):
    pass


class _Int(int):
    pass


def stand_in(value: float) -> Any:
    """A default for ``setting`` that means "left empty", and is ``value`` in any calculation."""
    return _Int(value) if isinstance(value, int) else _Float(value)


def is_stand_in(value: object) -> bool:
    return isinstance(value, _Float | _Int)


def as_given(value: Any) -> Any:
    """None for a setting that was left empty."""
    return None if is_stand_in(value) else value
