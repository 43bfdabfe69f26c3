"""A reading as JSON, in a project's settings or in a file for a colleague."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

from carpdesk.errors import UserError
from carpdesk.importing.blocks.headings import Heading
from carpdesk.importing.choices import SKIP, Choices, SheetReading
from carpdesk.importing.values.measures import Unit
from carpdesk.project.files import written_whole
from carpdesk.project.schema import TABLES

SUFFIX = ".json"
_MARK, _FORMAT = "carpdesk_reading", 1
_TEXT_BY_NAME, _TEXTS_BY_NAME = {"": str}, {"": {"": str}}
_SHAPES: dict[str, Any] = {
    **dict.fromkeys(("table", "lake", "species", "decimal", "effort_per", "row"), str),
    **dict.fromkeys(("dayfirst", "fill_down", "removed"), bool),
    **dict.fromkeys(("columns", "units", "aliases"), _TEXT_BY_NAME),
    **dict.fromkeys(("words", "headed"), _TEXTS_BY_NAME),
    **dict.fromkeys(("year", "header_row"), int),
}
"""The fields of Choices that say how a file is read."""
FOR_A_SHEET = _SHAPES.keys() - {"aliases"}
_PARTS: dict[str, Any] = {
    **dict.fromkeys(("concept", "species", "year", "lake", "named"), str),
    **dict.fromkeys(("apart", "margin"), bool),
    **dict.fromkeys(("age", "length"), int | float),
    **dict.fromkeys(("unit", "length_unit"), dict),
    "month": int,
}


def as_json(choices: Choices) -> dict[str, Any]:
    def given(fields: Mapping[str, Any]) -> dict[str, Any]:
        return {name: fields[name] for name in _SHAPES if fields.get(name) not in (None, {})}

    def sheet(it: SheetReading) -> dict[str, Any]:
        columns = {header: _parts_of(heading) for header, heading in it.columns.items()}
        return {"sheet": it.sheet, "tables": list(it.tables), "columns": columns}

    more: dict[str, Any] = {"by_sheet": {name: given(own) for name, own in choices.by_sheet.items()}}
    more |= {"settled": list(map(sheet, choices.settled)), "accepted": sorted(choices.accepted)}
    return given(vars(choices)) | {name: value for name, value in more.items() if value}


def _parts_of(heading: Heading) -> dict[str, Any]:
    parts = asdict(heading)
    parts["length"], parts["length_unit"] = parts["length"] or (None, None)
    return {name: value for name, value in parts.items() if value or (name == "age" and value is not None)}


def _checked(value: Any, shape: Any) -> Any:
    """``shape`` is a type, or a dict of shapes by name, in which "" stands for any name."""
    if isinstance(shape, dict):
        return {name: _checked(it, shape.get("") or shape[name]) for name, it in value.items()}
    if not isinstance(value, shape):
        raise TypeError(value)
    return value


def _heading(saved: Any) -> Heading:
    parts = _checked(saved, _PARTS)
    for name in parts.keys() & {"unit", "length_unit"}:
        parts[name] = Unit(**_checked(parts[name], {"name": str, "base": str, "size": int | float}))
    length, unit = parts.pop("length", None), parts.pop("length_unit", None)
    return Heading(**parts, length=None if length is None else (length, unit))


def fields_in(saved: Any) -> dict[str, Any] | None:
    """The fields of Choices that ``as_json`` wrote; None if it is anything else."""
    try:
        fields: dict[str, Any] = _checked({name: saved[name] for name in _SHAPES if name in saved}, _SHAPES)
        fields["by_sheet"] = _checked(saved.get("by_sheet", {}), {"": _SHAPES})
        fields["accepted"] = frozenset(_checked(key, str) for key in saved.get("accepted", ()))
        fields["settled"] = tuple(
            SheetReading(
                _checked(it["sheet"], str),
                tuple(TABLES[table].name for table in it["tables"]),
                {header: _heading(parts) for header, parts in it["columns"].items()},
            )
            for it in saved.get("settled", ())
        )
    except (AttributeError, KeyError, TypeError):
        return None
    for own in (fields, *fields["by_sheet"].values()):
        if own.get("table") not in (None, SKIP, *TABLES) or own.get("decimal") not in (None, ".", ","):
            return None
    return {name: value for name, value in fields.items() if value not in ({}, (), frozenset())}


def write_reading(choices: Choices, path: Path) -> None:
    with written_whole(path) as draft:
        draft.write_text(
            json.dumps({_MARK: _FORMAT} | as_json(choices), indent=1, ensure_ascii=False), "utf-8"
        )


def read_reading(path: Path) -> dict[str, Any]:
    """The fields of Choices in a file that ``write_reading`` made."""
    try:
        saved = json.loads(path.read_bytes())
    except OSError as error:
        raise UserError(f"{path} could not be read ({error.strerror}). Check the name.") from error
    except (ValueError, RecursionError):
        saved = None
    fields = fields_in(saved) if isinstance(saved, dict) and saved.get(_MARK) == _FORMAT else None
    if fields is None:
        raise UserError(f"{path} is not a reading that this CarpDesk can use. Save it again from the sheet.")
    return fields
