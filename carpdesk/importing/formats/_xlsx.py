"""Excel workbooks (xlsx and xlsm).

calamine reads the cells, ten times as fast as openpyxl. But it allocates the whole rectangle that a
sheet spans, and gives error cells and uncalculated formulas as blanks. So each sheet's XML is searched
first, for those cells and for its extent, and a sheet that calamine cannot read is left to openpyxl.
"""

import re
import warnings
import zipfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any, cast
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from carpdesk.importing.formats import limits
from carpdesk.importing.formats._xlsx_survey import Survey, survey_sheets
from carpdesk.importing.formats.cells import Cell, Sheet, Source, parse_range
from carpdesk.progress import Progress, part

_Rows = Iterator[tuple[int, list[Cell]]]
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")


def read(path: Path, archive: zipfile.ZipFile, progress: Progress) -> Source:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    surveys = survey_sheets(path.name, archive, book, part(progress, 0, 0.25))
    loaded = _load(path, [s.name for s in surveys if s.suits_calamine], part(progress, 0.25, 0.75))
    collector = limits.Collector(path.name)
    collector.from_1904 = any(
        each.get("date1904") in ("1", "true") for each in book.iterfind("{*}workbookPr")
    )
    done, total = 0, sum(survey.rows for survey in surveys) + 1
    for survey in surveys:
        collector.start(Sheet(survey.name, merged=survey.merged, hidden=survey.hidden))
        rows = _rows(path, survey, loaded.pop(survey.name, None))
        for count, (number, row) in enumerate(_with_faults(rows, survey.faults)):
            collector.add(number, row)
            if count % 512 == 0:
                progress(0.75 + 0.25 * min((done + count) / total, 1), f"Reading {survey.name}")
        done += survey.rows
    for defined in book.iterfind("{*}definedNames/{*}definedName"):
        if target := parse_range(defined.text or ""):
            collector.source.ranges[defined.attrib["name"]] = target
    return collector.source


def _is_panic(error: BaseException) -> bool:
    """A failure in calamine's Rust code, whose class is no ``Exception`` and cannot be imported."""
    return type(error).__name__ == "PanicException"


def _load(path: Path, names: list[str], progress: Progress) -> dict[str, CalamineSheet]:
    """Parse the sheets on a thread of their own: calamine lets go of the GIL, but cannot be cancelled."""

    def load() -> dict[str, CalamineSheet]:
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            return {name: book.get_sheet_by_name(name) for name in names}

    pool = ThreadPoolExecutor(1)
    loading = pool.submit(load)
    pool.shutdown(wait=False)
    waits = 0
    while not wait([loading], timeout=0.05).done:
        waits += 1
        progress(waits / (waits + 30), "Reading the workbook")
    if (error := loading.exception()) and _is_panic(error):
        return {}
    if isinstance(error, CalamineError):
        raise zipfile.BadZipFile(str(error)) from error
    return loading.result()


def _rows(path: Path, survey: Survey, sheet: CalamineSheet | None) -> _Rows:
    """From calamine's ``sheet``; from openpyxl if there is none, or from where calamine fails."""
    number = 0
    if sheet is not None:
        try:
            if sheet.start is not None:
                margin: list[Cell] = [""] * sheet.start[1]
                for number, row in enumerate(sheet.iter_rows(), 1):
                    yield number, [*margin, *row] if margin else cast(list[Cell], row)
        except BaseException as error:
            if not _is_panic(error):
                raise
        else:
            return
    yield from _slow_rows(path, survey, number)


def _slow_rows(path: Path, survey: Survey, done: int) -> _Rows:
    import openpyxl

    with path.open("rb") as file, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")
        sheet = openpyxl.load_workbook(file, read_only=True, data_only=True)[survey.name]
        sheet.reset_dimensions()
        rows = sheet.iter_rows(done + 1, max(survey.height, done + 1), values_only=True)
        for number, row in enumerate(rows, done + 1):
            if row or number % 64 == 0:
                yield number, list(map(_as_from_calamine, row))


def _as_from_calamine(value: Any) -> Cell:
    if isinstance(value, str):
        return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), value)
    cell: Cell = "" if value is None else value
    return cell


def _with_faults(rows: _Rows, faults: dict[int, dict[int, Cell]]) -> _Rows:
    """The rows, with what the libraries misread put right, even below the last row that they give."""

    def patched(number: int, row: list[Cell]) -> tuple[int, list[Cell]]:
        for column, cell in faults.pop(number).items():
            row += [""] * (column + 1 - len(row))
            row[column] = cell
        return number, row

    for number, row in rows:
        yield patched(number, row) if number in faults else (number, row)
    for number in sorted(faults):
        yield patched(number, [])
