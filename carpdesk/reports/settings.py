"""Settings of an analysis, declared once: the form, the ``--set`` keys and the saved values follow.

    @dataclass(frozen=True)
    class Settings(BaseSettings):
        target: float = setting(100.0, "Target biomass", "What to get down to.", DENSITY, above=0)

A field is a bool, int, float or str (or a Literal of str), any of them or None, a tuple of one of them,
or a tuple of other settings (a list of events, say). Values are metric.
"""

import dataclasses
import math
import types
import typing
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, TypeVar

from carpdesk.errors import UserError
from carpdesk.project.units import PLAIN, Quantity, amount
from carpdesk.reports.stand_ins import as_given, is_stand_in

T = TypeVar("T")

LARGEST_SEED = 2**32 - 1


@dataclass(frozen=True)
class Spec:
    """All that is known about one setting; see ``setting``."""

    label: str
    help: str
    quantity: Quantity
    minimum: float | None
    above: float | None
    maximum: float | None
    below: float | None
    choices: Mapping[Any, str] | None
    group: str
    when: Callable[[Any], bool] | None
    empty: str
    percent: bool
    slider: tuple[float, float] | None
    multiline: bool
    options: Callable[[Any], Mapping[str, str]] | None
    name: str = ""
    default: Any = None
    kind: type[Any] = str
    optional: bool = False
    many: bool = False

    def applies(self, settings: "BaseSettings") -> bool:
        return settings.uses(self.name) and (self.when is None or self.when(settings))

    def allowed(self) -> str:
        """The values it may take, in words; empty if any will do."""
        if self.choices is not None:
            return "one of " + ", ".join(map(str, self.choices))
        limits = {
            "at least": self.minimum,
            "above": self.above,
            "at most": self.maximum,
            "below": self.below,
        }
        return " and ".join(
            f"{word} {self.written(limit)}" for word, limit in limits.items() if limit is not None
        )

    def written(self, value: float) -> str:
        if self.percent:
            return f"{value:g} ({value * 100:g}%)" if value else "0"
        return f"{value:.10g}" if self.quantity is PLAIN else amount(value, self.quantity, 6)

    def check(self, value: Any) -> None:
        """Raise a UserError that gives the allowed range, unless ``value`` is in it."""
        if value is None and self.optional:
            return
        for item in value if self.many else (value,):
            if not self._allows(item):
                finite = isinstance(item, int | float) and math.isfinite(item)
                given = self.written(item) if finite else "empty" if item is None else f'"{item}"'
                raise UserError(
                    f"{self.label} ({self.name}) must be {self.allowed() or 'a number'}, not {given}.",
                    settings=[self.name],
                )

    def _allows(self, item: Any) -> bool:
        if self.choices is not None:
            return item in self.choices
        if self.kind not in (int, float):
            return item is not None
        return bool(
            item is not None
            and math.isfinite(item)
            and (self.minimum is None or item >= self.minimum)
            and (self.above is None or item > self.above)
            and (self.maximum is None or item <= self.maximum)
            and (self.below is None or item < self.below)
        )


def setting(
    default: T,
    label: str,
    help: str,
    quantity: Quantity = PLAIN,
    *,
    minimum: float | None = None,
    above: float | None = None,
    maximum: float | None = None,
    below: float | None = None,
    choices: Mapping[Any, str] | None = None,
    group: str = "",
    when: Callable[[Any], bool] | None = None,
    empty: str = "automatic",
    percent: bool = False,
    slider: tuple[float, float] | None = None,
    multiline: bool = False,
    options: Callable[[Any], Mapping[str, str]] | None = None,
) -> T:
    """Declare a field of a settings dataclass.

    ``choices`` maps each value to its label. ``group`` folds a rare setting away under that heading.
    ``when`` takes the settings and says whether this one has any effect: the form hides it otherwise, and
    the command line warns. ``empty`` says what None means. ``percent`` shows a share of 0.8 as 80% in the
    form. ``slider`` adds a slider over that range. ``options`` takes the snapshot and gives the form
    values to offer, with their labels, for an optional text setting.
    """
    spec = Spec(
        label,
        help,
        quantity,
        minimum,
        above,
        maximum,
        below,
        choices,
        group,
        when,
        empty,
        percent,
        slider,
        multiline,
        options,
    )
    return dataclasses.field(default=default, metadata={"spec": spec})


def seed_setting(
    help: str = "The same seed gives the same result.", label: str = "Seed", **options: Any
) -> int:
    """Random results are seeded by default, so that the same input gives the same result."""
    return setting(1, label, help, minimum=0, **options)


@dataclass(frozen=True)
class BaseSettings:
    """Checks every field against its range when made. Override ``check`` for rules that span fields."""

    def __post_init__(self) -> None:
        for spec in specs(type(self)).values():
            spec.check(getattr(self, spec.name))
            if getattr(self, spec.name) is None and is_stand_in(default := getattr(type(self), spec.name)):
                vars(self)[spec.name] = default
        self.check()

    def check(self) -> None:
        """Raise a UserError if the settings contradict each other."""

    def uses(self, name: str) -> bool:
        """For a choice that leaves many settings idle, where a ``when`` on each would not do."""
        return True


def specs(settings_type: Any) -> dict[str, Spec]:
    """The settings of a class by name, in the order declared."""
    return _specs(settings_type)


@cache
def _specs(settings_type: Any) -> dict[str, Spec]:
    hints = typing.get_type_hints(settings_type)
    found = {}
    for field in dataclasses.fields(settings_type):
        kind = hints[field.name]
        optional = typing.get_origin(kind) in (types.UnionType, typing.Union)
        if optional:
            (kind,) = (part for part in typing.get_args(kind) if part is not type(None))
        many = typing.get_origin(kind) is tuple
        if many:
            kind = typing.get_args(kind)[0]
        if typing.get_origin(kind) is Literal:
            kind = str
        found[field.name] = dataclasses.replace(
            field.metadata["spec"],
            name=field.name,
            default=as_given(field.default),
            kind=kind,
            optional=optional or is_stand_in(field.default),
            many=many,
        )
    return found
