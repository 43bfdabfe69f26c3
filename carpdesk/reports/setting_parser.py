"""Settings from text or JSON: what is typed after ``--set`` or into a form, and what was saved."""

import difflib
import json
import re
from collections.abc import Mapping
from typing import Any, TypeVar

from carpdesk.errors import UserError
from carpdesk.project.numbers import read_digits, read_typed, split_number, unit_scale
from carpdesk.project.units import Units
from carpdesk.reports.settings import BaseSettings, Spec, specs
from carpdesk.reports.stand_ins import as_given

S = TypeVar("S", bound=BaseSettings)

_BOOLEANS = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(
    ("false", "no", "off", "0"), False
)


def from_values(settings_type: type[S], values: Mapping[str, Any]) -> S:
    """Settings from a mapping of typed text or JSON values. What it leaves out keeps its default."""
    known = specs(settings_type)
    for name in values:
        if name not in known:
            close = difflib.get_close_matches(name, known, 1)
            hint = f"Did you mean {close[0]}? " if close else ""
            raise UserError(
                f'There is no setting "{name}". {hint}The settings are: {", ".join(known) or "none"}.'
            )
    return settings_type(**{name: parse(known[name], value) for name, value in values.items()})


def parse(spec: Spec, value: Any, units: Units | None = None) -> Any:
    """The value of one setting, from text or JSON.

    With ``units``, a bare number is read as the form shows it: in those units, and a share in percent.
    """
    if as_given(value) is None:
        return None
    if isinstance(value, str):
        value = value if spec.multiline else value.strip()
        nothing = ("",) if spec.kind is str and spec.choices is None else ("", "none", "auto", "null")
        if spec.optional and value.lower() in nothing and value not in (spec.choices or ()):
            return None
    if not spec.many:
        return _parse_item(spec, value, units)
    if isinstance(value, str):
        value = _split(spec, value)
    items = value if isinstance(value, list | tuple) else [value]
    return tuple(_parse_item(spec, item, units) for item in items)


def parse_typed(spec: Spec, text: str, units: Units, decimal: str) -> Any:
    """The value of what was typed into a form, on a computer whose decimal mark is ``decimal``."""
    if spec.kind not in (int, float):
        return parse(spec, text, units)
    text = " ".join(text.split())
    try:
        items = [_with_point(item, decimal) for item in (_listed(text, decimal) if spec.many else [text])]
    except UserError as error:
        raise UserError(f"{spec.label} ({spec.name}): {error}", settings=[spec.name]) from error
    return parse(spec, ";".join(items), units)


def _listed(text: str, decimal: str) -> list[str]:
    """The numbers of a list. Semicolons part them, and so do commas that cannot be within one."""
    if decimal == ",":
        doubtful = re.fullmatch(r"[1-9]\d*,[1-9]\d+", text)
        one, parting = f"{text};", ";|, "
    else:
        doubtful = re.search(r"(?<![\d.])[1-9]\d{0,2},\d{3}(?!\d)", text)
        one, parting = doubtful[0].replace(",", "") if doubtful else "", "[;,]"
    if doubtful:
        two = doubtful[0].replace(",", "; ")
        raise UserError(f'"{doubtful[0]}" could be one number or two. Type "{one}" or "{two}".')
    items = [item.strip() for item in re.split(parting, text)]
    if any(" " in split_number(item)[0] or item.count(",") > 1 for item in items):
        raise UserError(f'"{text}" could be misread. Put a semicolon between numbers: 500; 1000.')
    return items


def _with_point(text: str, decimal: str) -> str:
    """As the command line would have it. Text that is no number is left for ``parse`` to judge."""
    digits, unit = split_number(text)
    return f"{read_typed(digits, decimal):.15g} {unit}".strip() if digits else text


def _split(spec: Spec, text: str) -> Any:
    if text.startswith(("[", "{")):
        try:
            return json.loads(text)
        except ValueError as error:
            raise UserError(
                f"{spec.label} ({spec.name}) is not valid JSON: {error}.", settings=[spec.name]
            ) from error
    if not issubclass(spec.kind, BaseSettings):
        return [item.strip() for item in re.split("[,;]", text) if item.strip()]
    records = [
        [pair.split("=", 1) for pair in record.split(",")] for record in text.split(";") if record.strip()
    ]
    if any(len(pair) != 2 for record in records for pair in record):
        example = ",".join(f"{name}=…" for name in list(specs(spec.kind))[:3])
        raise UserError(
            f'Write {spec.name} as "{example}", with a semicolon between items.', settings=[spec.name]
        )
    return [{name.strip(): value for name, value in record} for record in records]


def _parse_item(spec: Spec, value: Any, units: Units | None) -> Any:
    if issubclass(spec.kind, BaseSettings):
        if isinstance(value, spec.kind):
            return value
        if not isinstance(value, Mapping):
            raise UserError(
                f"Each item of {spec.name} needs named values: {', '.join(specs(spec.kind))}.",
                settings=[spec.name],
            )
        return from_values(spec.kind, value)
    if spec.kind is str:
        return next((key for key in spec.choices or () if key.lower() == str(value).lower()), str(value))
    if spec.kind is bool:
        if str(value).lower() not in _BOOLEANS:
            raise UserError(
                f'{spec.label} ({spec.name}) must be yes or no, not "{value}".', settings=[spec.name]
            )
        return _BOOLEANS[str(value).lower()]
    parsed = _parse_number(spec, str(value), units)
    if spec.kind is int and not parsed.is_integer():
        raise UserError(
            f'{spec.label} ({spec.name}) must be a whole number, not "{value}".', settings=[spec.name]
        )
    return spec.kind(parsed)


def shown_scale(spec: Spec, units: Units) -> float:
    """The stored value of 1 as typed in the form."""
    return 0.01 if spec.percent else spec.quantity.scale(units)


def _parse_number(spec: Spec, text: str, units: Units | None) -> float:
    digits, unit = split_number(text)
    scale: float | None
    if not unit:
        scale = 1.0 if units is None else shown_scale(spec, units)
    else:
        scale = 0.01 if spec.percent and unit == "%" else unit_scale(unit, spec.quantity)
    if spec.many and re.search(r" |^0\d\d", digits):
        # In a list, "100 200" is not 100,200, and "1,000" was split at its comma.
        raise UserError(
            f"Write {spec.label} ({spec.name}) with a comma between numbers, and none inside: 500, 1000.",
            settings=[spec.name],
        )
    typed = read_digits(digits, ".")
    if typed is None or scale is None:
        given = f'"{text}"' if text else "empty"
        how = ", with a point for decimals" if units is None else ""
        raise UserError(
            f"{spec.label} ({spec.name}) must be a number{how}, not {given}.", settings=[spec.name]
        )
    return typed / 100 if scale == 0.01 else typed * scale
