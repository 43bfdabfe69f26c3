"""Excel 97–2003 workbooks. xlrd keeps their error cells, and needs no room for empty space."""

import io
import struct
from pathlib import Path
from typing import Any

from carpdesk.errors import UserError
from carpdesk.importing.formats import limits
from carpdesk.importing.formats._number_formats import BUILT_IN, as_formatted
from carpdesk.importing.formats.cells import Area, Cell, Sheet, Source
from carpdesk.progress import Progress


def read(path: Path, progress: Progress) -> Source:
    import xlrd

    progress(0, "Reading the workbook")
    try:
        with xlrd.open_workbook(
            file_contents=path.read_bytes(),
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        ) as book:
            return _collect(path.name, book, progress)
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError, struct.error, AssertionError) as error:
        raise UserError(
            f"{path.name} has a password, is damaged, or is not a workbook. "
            "Open it in Excel and save it as .xlsx, with no password."
        ) from error


def _collect(name: str, book: Any, progress: Progress) -> Source:
    import xlrd

    codes = {key: found.format_str or BUILT_IN.get(key, "") for key, found in book.format_map.items()}
    formats = {at: codes.get(style.format_key, "") for at, style in enumerate(book.xf_list)}

    def value(found: Any) -> Cell:
        kind, held = found.ctype, found.value
        is_number = kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE)
        if is_number and (meant := as_formatted(float(held), formats.get(found.xf_index, ""))) is not None:
            held = meant
        elif kind == xlrd.XL_CELL_DATE and 0 <= held < 2_958_466:
            moment = xlrd.xldate_as_datetime(held, book.datemode)
            held = moment if held >= 1 else moment.time()
        elif kind == xlrd.XL_CELL_ERROR:
            held = xlrd.error_text_from_code[held]
        cell: Cell = held
        return cell

    collector = limits.Collector(name)
    collector.from_1904 = bool(book.datemode)
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        merged = [Area(top + 1, left, bottom, right - 1) for top, bottom, left, right in sheet.merged_cells]
        collector.start(Sheet(sheet.name, merged=merged, hidden=bool(sheet.visibility)))
        for row in range(sheet.nrows):
            collector.add(row + 1, list(map(value, sheet.row(row))))
            if row % 1024 == 0:
                progress((index + row / sheet.nrows) / book.nsheets, f"Reading {sheet.name}")
        book.unload_sheet(index)
    names = book.sheet_names()
    for defined in book.name_obj_list:
        if defined.result and defined.result.kind == xlrd.oREF and defined.result.value:
            index, _, top, bottom, left, right = defined.result.value[0].coords
            if 0 <= index < len(names):
                collector.source.ranges[defined.name] = names[index], Area(top + 1, left, bottom, right - 1)
    return collector.source
