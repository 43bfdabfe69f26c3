"""Answers kept in the project for the next file of the same layout."""

import json
from dataclasses import replace
from hashlib import blake2b
from typing import Any

from carpdesk.importing.blocks.context import context_of
from carpdesk.importing.blocks.layout import Block
from carpdesk.importing.blocks.mapping import find_column
from carpdesk.importing.choices import Choices
from carpdesk.project.snapshot import Snapshot

_FOR_THE_LAYOUT = ("table", "columns", "units", "aliases", "dayfirst", "decimal", "fill_down")
_FOR_THE_FILE = ("lake", "species", "year", "removed")
"""The next file of a layout may well be of another lake, so these are kept only for a file of one name."""


def setting_name(blocks: list[Block]) -> str:
    """Equal for files whose largest table has the same headings, and the same unit in its title."""
    main = max(blocks, key=lambda block: ("pivot" not in block.concepts, len(block.concepts), block.size))
    unit = context_of(main.titles, main.sheet.name, {}).unit
    headers = [column.header.casefold() for column in main.columns]
    return "import." + blake2b(json.dumps([headers, unit and unit.name]).encode(), digest_size=8).hexdigest()


def to_keep(choices: Choices, file: str) -> dict[str, Any]:
    answers = {name: getattr(choices, name) for name in (*_FOR_THE_LAYOUT, *_FOR_THE_FILE)}
    kept = {name: value for name, value in answers.items() if value is not None and value != {}}
    return {**kept, "file": file}


def recall(data: Snapshot, blocks: list[Block], file: str, choices: Choices) -> Choices:
    """``choices`` with its gaps filled by earlier answers."""
    kept = dict(data.setting(setting_name(blocks)) or {}) if blocks else {}
    # Other columns or another table make it another import, to which the old answers may not apply.
    if (choices.columns and choices.columns != kept.get("columns")) or choices.table not in (
        None,
        kept.get("table"),
    ):
        kept = {name: kept[name] for name in ("aliases", "dayfirst", "decimal") if name in kept}
    columns = [column for block in blocks for column in block.columns]
    if not all(find_column(columns, header) for header in kept.get("columns", {})):
        return choices
    used: dict[str, Any] = {}
    same_file = bool(file) and kept.get("file") == file and not choices.sheets
    for name in (*_FOR_THE_LAYOUT, *(_FOR_THE_FILE if same_file else ())):
        given = getattr(choices, name)
        if name in kept and (given is None or given == {}):
            used[name] = kept[name]
        elif name == "aliases" and name in kept:
            used[name] = kept[name] | dict(given)
    return replace(choices, **used, remembered=frozenset(used))
