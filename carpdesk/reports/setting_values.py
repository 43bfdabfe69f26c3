"""Settings as JSON and in words."""

import dataclasses
from typing import Any

from carpdesk.project.units import Units
from carpdesk.reports.setting_parser import shown_scale
from carpdesk.reports.settings import BaseSettings, Spec, specs
from carpdesk.reports.stand_ins import as_given


def to_values(settings: BaseSettings) -> dict[str, Any]:
    """Every setting as a JSON value."""
    return dataclasses.asdict(settings, dict_factory=lambda pairs: {k: as_given(v) for k, v in pairs})


def changed_values(settings: BaseSettings) -> dict[str, Any]:
    """The settings that differ from their defaults: what a project saves."""
    values = to_values(settings)
    known = specs(type(settings))
    given = {name: as_given(getattr(settings, name)) for name in known}
    return {name: values[name] for name, spec in known.items() if given[name] != spec.default}


def as_text(spec: Spec, value: Any, units: Units, decimal: str = ".") -> str:
    """A value in words and in the reader's units, without the unit."""
    if as_given(value) is None:
        return spec.empty
    by_comma = decimal == "," and spec.kind in (int, float)
    return ("; " if issubclass(spec.kind, BaseSettings) or by_comma else ", ").join(
        _item_text(spec, item, units, decimal) for item in (value if spec.many else (value,))
    )


def unit_of(spec: Spec, units: Units) -> str:
    return "%" if spec.percent else spec.quantity.unit(units)


def describe(settings: BaseSettings, units: Units, decimal: str = ".") -> str:
    """One line for an item of a list of settings."""
    values = ((spec, as_given(getattr(settings, name))) for name, spec in specs(type(settings)).items())
    return ", ".join(
        f"{spec.label}: {as_text(spec, value, units, decimal)} {unit_of(spec, units)}".strip()
        for spec, value in values
        if spec.applies(settings) and value not in (None, "", ())
    )


def _item_text(spec: Spec, item: Any, units: Units, decimal: str) -> str:
    if isinstance(item, BaseSettings):
        return describe(item, units, decimal)
    if spec.choices is not None:
        return spec.choices[item]
    if spec.kind is bool:
        return "yes" if item else "no"
    if spec.kind is float:
        shown = item / shown_scale(spec, units)
        exact = f"{shown:.10g}"
        # A converted value has digits that nobody typed.
        text = exact if len(exact) < 10 or shown == item else f"{float(f'{shown:.4g}'):.10g}"
        return text.replace(".", decimal)
    return str(item)
