"""Readings kept for the next file of the same layout: in the project, and for the user's other projects."""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from hashlib import blake2b
from itertools import groupby
from pathlib import Path
from typing import Any

from carpdesk.errors import UserError
from carpdesk.importing import saved
from carpdesk.importing.blocks.context import context_of
from carpdesk.importing.blocks.layout import Block
from carpdesk.importing.blocks.mapping import find_column
from carpdesk.importing.blocks.selection import tables_in
from carpdesk.importing.choices import Choices
from carpdesk.importing.formats import file_name
from carpdesk.importing.formats.cells import Source
from carpdesk.progress import Progress, silent
from carpdesk.project.fault_log import log_path
from carpdesk.project.files import written_whole
from carpdesk.project.names import name_key
from carpdesk.project.snapshot import Snapshot

_FOR_THE_FILE = ("lake", "species", "year", "removed")
"""The next file of a layout may well be of another lake, so these are kept only for a file of one name."""
_FOR_ANY_READING = ("aliases", "dayfirst", "decimal")
_MOST_NEW_COLUMNS = 0.25


def _main(blocks: list[Block]) -> Block:
    return max(blocks, key=lambda block: ("pivot" not in block.concepts, len(block.concepts), block.size))


def _name(block: Block, headers: list[str]) -> str:
    unit = context_of(block.titles, block.sheet.name, {}).unit
    layout = json.dumps([[header.casefold() for header in headers], unit and unit.name])
    return "import." + blake2b(layout.encode(), digest_size=8).hexdigest()


def setting_name(blocks: list[Block]) -> str:
    """Equal for files whose largest table has the same headings, and the same unit in its title."""
    return _name(main := _main(blocks), [column.header for column in main.columns])


def to_keep(choices: Choices, file: str) -> dict[str, Any]:
    return {**saved.as_json(choices), "file": file}


def _folder() -> Path:
    return log_path().with_name("readings")


def keep_for_other_projects(layout: str, reading: Choices) -> None:
    """The import has been saved by now, so a folder that cannot be written to is no error."""
    if any(sheet.tables for sheet in reading.settled):
        with suppress(OSError, UserError):
            _folder().mkdir(parents=True, exist_ok=True)
            with written_whole(_folder() / f"{layout}.json") as draft:
                draft.write_text(json.dumps(saved.as_json(reading)), "utf-8")


def _read(path: Path) -> Any:
    with suppress(OSError, ValueError):
        return json.loads(path.read_bytes())
    return None


def _from_other_projects(blocks: list[Block]) -> Any:
    """The reading of this layout, or else of the same with a new column or two."""
    if found := _read(_folder() / f"{setting_name(blocks)}.json"):
        return found
    main = _main(blocks)
    headers = {column.header for column in main.columns}
    for path in sorted(_folder().glob("import.*.json")):
        for sheet in (saved.fields_in(found := _read(path)) or {}).get("settled", ()):
            few = len(headers - sheet.columns.keys()) <= _MOST_NEW_COLUMNS * len(sheet.columns)
            if few and sheet.columns.keys() <= headers and _name(main, list(sheet.columns)) == path.stem:
                return found
    return None


def recalled(
    source: Source, data: Snapshot, choices: Choices, progress: Progress = silent
) -> tuple[list[Block], Choices]:
    """The file's tables, and ``choices`` with its gaps filled by any project's reading of that layout.

    A heading row is recalled only where the same headings stand in it again.
    """
    for path in () if choices.heading_rows else sorted(_folder().glob("import.*.json")):
        if rows := _rows_of(saved.fields_in(_read(path)) or {}, source):
            with suppress(UserError):
                blocks = tables_in(source, choices.changed(rows), silent)
                if blocks and setting_name(blocks) == path.stem:
                    found = recall(data, blocks, file_name(source), choices.changed(rows), anywhere=True)
                    return blocks, replace(found, remembered=found.remembered | rows.keys())
    blocks = tables_in(source, choices, progress)
    return blocks, recall(data, blocks, file_name(source), choices, anywhere=True)


def followed(reading: Mapping[str, Any], source: Source, choices: Choices) -> tuple[list[Block], Choices]:
    """The file's tables, and ``choices`` with its gaps filled by a saved reading."""
    choices = choices.changed(_rows_of(reading, source)).changed(choices.heading_rows)
    blocks = tables_in(source, choices, silent)
    return blocks, following(reading, blocks, choices)


def _rows_of(reading: Mapping[str, Any], source: Source) -> dict[str, Any]:
    own = reading.get("by_sheet", {})
    present = {sheet.name: own[sheet.name] for sheet in source.sheets if sheet.name in own}
    return Choices(header_row=reading.get("header_row"), by_sheet=present).heading_rows


def recall(
    data: Snapshot, blocks: list[Block], file: str, choices: Choices, *, anywhere: bool = False
) -> Choices:
    """``choices`` with its gaps filled by the project's last reading, or ``anywhere`` by any project's."""
    if not blocks:
        return choices
    own = data.setting(setting_name(blocks))
    found = own or (_from_other_projects(blocks) if anywhere else None) or {}
    kept = saved.fields_in(found) or {}
    if not own and "aliases" in kept:
        # Another project's spelling must not split the records of a lake that this one has.
        lakes = set(map(name_key, data.separate_lakes()))
        kept["aliases"] = {old: new for old, new in kept["aliases"].items() if name_key(old) not in lakes}
    if not (file and found and kept and found.get("file") == file) or choices.sheets:
        kept = _for_any_file(kept)
        kept["by_sheet"] = {sheet: _for_any_file(own) for sheet, own in kept.get("by_sheet", {}).items()}
    # Other columns or another table make it another import, to which the old answers may not apply.
    other_columns = choices.columns and choices.columns != kept.get("columns")
    if other_columns or choices.table not in (None, kept.get("table")):
        kept = {name: kept[name] for name in _FOR_ANY_READING if name in kept}
    if choices.sheets:
        kept.pop("by_sheet", None)
    columns = [column for block in blocks for column in block.columns]
    if not all(find_column(columns, header) for header in kept.get("columns", {})):
        return choices
    return following(kept, blocks, choices)


def _for_any_file(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if name not in _FOR_THE_FILE}


def following(reading: Mapping[str, Any], blocks: list[Block], choices: Choices) -> Choices:
    """``choices`` with its gaps filled by a reading, as far as the file has its sheets and columns."""

    def fitting(fields: Mapping[str, Any], among: list[Block]) -> dict[str, Any]:
        columns = [column for block in among for column in block.columns]
        # The blocks are found already, so the heading row is not wanted.
        kept = {name: value for name, value in fields.items() if name != "header_row"}
        for name in kept.keys() & {"columns", "words", "headed"}:
            kept[name] = {header: it for header, it in kept[name].items() if find_column(columns, header)}
        return kept

    kept = fitting(reading, blocks)
    own, kept["by_sheet"] = kept.get("by_sheet", {}), {}
    for name, its_blocks in groupby(blocks, lambda block: block.sheet.name):
        if own.get(name):
            kept["by_sheet"][name] = fitting(own[name], list(its_blocks))
    kept = {name: value for name, value in kept.items() if value != {}}
    given = {name: value for name in kept if (value := getattr(choices, name)) != getattr(Choices(), name)}
    # A unit is given by role or by heading, so old and new cannot be told to be of the same column.
    kept = {name: value for name, value in kept.items() if name != "units" or name not in given}
    used = {name for name in kept if name not in given or isinstance(given[name], Mapping)}
    return replace(choices, **kept, remembered=frozenset(used)).changed(given)
