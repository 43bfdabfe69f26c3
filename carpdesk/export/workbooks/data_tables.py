"""A project's own data as CSV or as a workbook, and blank sheets to fill in. All of them import again."""

import csv
import datetime
import io
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, TextIO

import numpy as np
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation

from carpdesk.errors import UserError
from carpdesk.export.workbooks import cells
from carpdesk.importing.blocks.selection import OWN_DATA
from carpdesk.importing.comparing.matching import Stored
from carpdesk.importing.reading.columns import escaped
from carpdesk.progress import Progress, silent
from carpdesk.project.files import written_whole
from carpdesk.project.schema import TABLES, Field, TableSpec, Value
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import Units, with_unit

_TEMPLATES = ("lakes", "harvest", "biomass", "index", "marks", "fish", "samples")
_NOT_TYPED = ("chain", "also_in", "separate")
"""Joining lakes and judging doubles fill these in."""
_WIDTHS = {"lake": 22, "species": 18, "contractor": 20, "gear": 17, "series": 17, "notes": 28}
_EXCEL_ROWS = 1_048_576
_EXCEL_TEXT = 32_767


def _rows(data: Snapshot, table: str) -> Iterator[tuple[Value, ...]]:
    return zip(*Stored.of(data, table).records.values.values(), strict=True)


def write_csv(data: Snapshot, table: str, file: TextIO) -> None:
    """A whole table, metric and unrounded, under the project's column names.

    The columns that a later format added are left off while they, and any after them, are all empty, for the
    scripts that read it.
    """
    values = Stored.of(data, table).records.values
    fields = TABLES[table].fields
    needed = max((f.since for f in fields if any(v not in ("", None) for v in values[f.name])), default=1)
    values = {field.name: values[field.name] for field in fields if field.since <= needed}
    line = io.StringIO()
    # A cell is quoted for the characters of the terminator, and a lone carriage return ends a row too.
    writer = csv.writer(line, lineterminator="\r\n")
    for row in chain([tuple(values)], zip(*values.values(), strict=True)):
        line.seek(0)
        line.truncate()
        writer.writerow(
            escaped(value, name) if isinstance(value, str) else value
            for name, value in zip(values, row, strict=True)
        )
        file.write(line.getvalue()[:-2] + "\n")


def write_data_workbook(data: Snapshot, path: Path, units: Units, progress: Progress = silent) -> None:
    """Every table that has rows, a sheet each."""
    sizes = {name: len(data.table(name)) for name in TABLES}
    filled = [TABLES[name] for name, size in sizes.items() if size] or [TABLES["harvest"]]
    for spec in filled:
        texts = (data.table(spec.name)[field.name] for field in spec.fields if field.is_text)
        if sizes[spec.name] >= _EXCEL_ROWS or any((text.str.len() > _EXCEL_TEXT).any() for text in texts):
            raise UserError(
                f"{spec.label} holds more than an Excel sheet can. Export it as CSV, with carpdesk export."
            )
    done = 0
    with _streamed(path) as workbook:
        for spec in filled:
            sheet = _sheet(workbook, spec, units)
            columns = [(field, _places(data, spec, field, units)) for field in spec.fields]
            for row in _rows(data, spec.name):
                cells_of_row = zip(columns, row, strict=True)
                sheet.append([_cell(sheet, *column, value, units) for column, value in cells_of_row])
                done += 1
                if done % 256 == 0:
                    progress(done / sum(sizes.values()), f"Writing {spec.label}")
        corner = f"{quote_sheetname(filled[0].label)}!$A$1"
        workbook.defined_names[OWN_DATA] = DefinedName(OWN_DATA, attr_text=corner)


def write_templates(path: Path, units: Units) -> None:
    """An empty sheet for each kind of record, with a hint in each column."""
    with _streamed(path) as workbook:
        for whole in (TABLES[name] for name in _TEMPLATES):
            spec = replace(
                whole, fields=tuple(field for field in whole.fields if field.name not in _NOT_TYPED)
            )
            sheet = _sheet(workbook, spec, units)
            for number, field in enumerate(spec.fields, 1):
                if field.help:
                    hint = DataValidation(promptTitle=field.label, prompt=field.help, showInputMessage=True)
                    hint.add(f"{get_column_letter(number)}1:{get_column_letter(number)}{_EXCEL_ROWS}")
                    sheet.data_validations.append(hint)


@contextmanager
def _streamed(path: Path) -> Iterator[Workbook]:
    """A workbook that keeps its rows on disk, not in memory, and is saved whole or not at all."""
    workbook: Any = Workbook(write_only=True)
    with written_whole(path) as draft:
        try:
            yield workbook
            workbook.save(draft)
        finally:
            for sheet in workbook.worksheets:
                if not sheet.closed:
                    sheet.close()


def _sheet(workbook: Workbook, spec: TableSpec, units: Units) -> Any:
    sheet: Any = workbook.create_sheet(spec.label)
    sheet.freeze_panes = "A2"
    cells._set_up_page(sheet)
    sheet.page_setup.orientation, sheet.print_title_rows = "landscape", "1:1"
    headings = [WriteOnlyCell(sheet, with_unit(field.label, field.quantity, units)) for field in spec.fields]
    for number, (field, heading) in enumerate(zip(spec.fields, headings, strict=True), 1):
        heading.font, heading.fill = cells.BOLD, cells.HEADER_FILL
        column = sheet.column_dimensions[get_column_letter(number)]
        heading.alignment = Alignment("left" if field.is_text else "right", "bottom", wrap_text=True)
        longest_word = max(map(len, str(heading.value).split()))
        column.width = _WIDTHS.get(field.name, max(12 if field.is_text else 9, longest_word + 3))
        # As text, a tag typed as 007 keeps its zeros.
        if field.kind == "text":
            column.number_format = "@"
    sheet.append(headings)
    return sheet


def _places(data: Snapshot, spec: TableSpec, field: Field, units: Units) -> int:
    """The decimals to show in a column: three digits of a usual value, less any that no row uses."""
    if field.kind != "number":
        return 0
    sizes = np.abs(data.table(spec.name)[field.name].to_numpy(float)) / field.quantity.scale(units)
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    most = min(8, max(0, 2 - math.floor(math.log10(np.median(sizes))))) if sizes.size else 0
    return next((places for places in range(most) if np.allclose(sizes, sizes.round(places), 1e-9, 0)), most)


def _cell(sheet: Any, field: Field, places: int, value: Value, units: Units) -> object:
    if value is None or value == "":
        return None
    if not isinstance(value, str):
        if field.kind != "number":
            return value
        # Only the format rounds, so the sheet imports again unchanged. A small value keeps two digits.
        cell = WriteOnlyCell(sheet, size := value / field.quantity.scale(units))
        if abs(size) < 10 ** (1 - places) and not math.isclose(size, round(size, places)):
            places = min(12, 1 - math.floor(math.log10(abs(size))))
        cell.number_format = f"#,##0.{'0' * places}".rstrip(".")
        return cell
    # Excel has no dates before 1900, nor a way to hold only a year or a month.
    if field.kind == "date" and len(value) == 10 and value > "1906":
        return datetime.date.fromisoformat(value)
    return value if value.isalnum() and len(value) < 200 else cells.set_value(WriteOnlyCell(sheet), value)
