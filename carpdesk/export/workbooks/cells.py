"""Writing to a workbook so that text stays text and numbers stay numbers."""

import math
import re
import zipfile
from io import BytesIO
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary
from xml.sax.saxutils import escape

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.worksheet import Worksheet

from carpdesk import __version__
from carpdesk.export.documents.document import INK as INK
from carpdesk.export.documents.document import PALE as PALE
from carpdesk.project.files import written_whole
from carpdesk.project.xml_text import xml_text

TITLE_FONT = Font(name="Calibri", size=16, bold=True, color=INK)
HEADING_FONT = Font(name="Calibri", size=12, bold=True, color=INK)
BOLD = Font(name="Calibri", size=11, bold=True)
PLAIN = Font(name="Calibri", size=11)
LINK = Font(name="Calibri", size=11, color="005F96", underline="single")
RULED = Border(bottom=Side("thin", color="C5CCD3"))
QUIET = Font(name="Calibri", size=9, color="555555")
HEADER_FILL = PatternFill("solid", fgColor=PALE)
WRAPPED = Alignment(wrap_text=True, vertical="top")
_LONGEST_TEXT = 32767
_FORMULA_CELL = re.compile(r'<c r="([A-Z]+\d+)"([^>]*)>(<f>[^<]*</f>)(?:<v ?/>|<v></v>)')
_saved_values: WeakKeyDictionary[Worksheet, dict[str, float | str]] = WeakKeyDictionary()


def new_workbook() -> Workbook:
    """A workbook with no sheets."""
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    workbook.properties.creator = f"CarpDesk {__version__}"
    return workbook


def add_sheet(workbook: Workbook, name: str) -> Worksheet:
    """A sheet with the nearest name to ``name`` that Excel allows and no other sheet has."""
    base = " ".join(re.sub(r"[\[\]:*?/\\]", " ", xml_text(name)).split()).strip("' ") or "Sheet"
    # Excel keeps "History" for itself.
    taken = {"history", *(existing.casefold() for existing in workbook.sheetnames)}
    title, number = base[:31].rstrip("' "), 1
    while title.casefold() in taken:
        number += 1
        title = f"{base[:26].rstrip()} ({number})"
    sheet: Worksheet = workbook.create_sheet(title)
    _set_up_page(sheet)
    return sheet


def _set_up_page(sheet: Any) -> None:
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    sheet.page_margins = PageMargins(0.6, 0.6, 0.6, 0.75, footer=0.35)
    sheet.oddFooter.right.text, sheet.oddFooter.right.size = "&A, page &P", 8


def set_value(cell: Any, value: object) -> Any:
    """Give a cell a value. Text is never a formula or an error code, now or when the cell is next edited."""
    if isinstance(value, str):
        cell.value = xml_text(value)[:_LONGEST_TEXT] or None
        if value:
            cell.data_type = "s"
        if value[:1] in ("=", "+", "-", "@", "#"):
            cell.quotePrefix = True
    elif (
        isinstance(value, float) and math.isfinite(value) and math.isclose(value, round(value), rel_tol=1e-15)
    ):
        # Pounds kept as kilograms come back as 39999.99999999999, which Excel's INT makes 39999.
        cell.value = float(round(value))
    else:
        cell.value = value
    return cell


def put(sheet: Worksheet, row: int, column: int, value: object, **style: Any) -> Any:
    """Write a cell, with any of openpyxl's styles: ``font``, ``fill``, ``number_format`` and so on."""
    cell = set_value(sheet.cell(row, column), value)
    for name, setting in style.items():
        setattr(cell, name, setting)
    return cell


def put_formula(
    sheet: Worksheet, row: int, column: int, formula: str, saved: float | str, **style: Any
) -> Any:
    """Write a formula with its present value, which shows in Protected View, where Excel computes nothing."""
    cell = put(sheet, row, column, None, **style)
    cell.value = formula
    _saved_values.setdefault(sheet, {})[cell.coordinate] = saved
    return cell


def text_height(text: str, width: float, size: float = 11) -> float:
    """The points of height for wrapped text in ``width`` characters. Excel does not size merged rows."""
    per_line = max(1.0, width * 11 / size * 1.04)
    lines = sum(max(1, math.ceil(len(line) / per_line)) for line in text.split("\n"))
    return min(409.0, lines * size * 1.3 + 3)


def save(workbook: Workbook, path: Path, paper: str = "letter") -> None:
    for sheet in workbook.worksheets:
        sheet.page_setup.paperSize = int(sheet.PAPERSIZE_A4 if paper == "a4" else sheet.PAPERSIZE_LETTER)
        if workbook.properties.title and sheet.oddFooter is not None:
            # A loose page says whose it is. An ampersand would start one of the footer's codes.
            words = " ".join(xml_text(workbook.properties.title).split())[:90].replace("&", "&&")
            sheet.oddFooter.left.text, sheet.oddFooter.left.size = f" {words}", 8
    with written_whole(path) as draft:
        if any(sheet in _saved_values for sheet in workbook.worksheets):
            _save_with_values(workbook, draft)
        else:
            workbook.save(draft)


def _save_with_values(workbook: Workbook, path: Path) -> None:
    """openpyxl writes a formula or a value, never both, so the values are put into what it wrote."""
    written = BytesIO()
    workbook.save(written)
    sheets = {sheet.path.lstrip("/"): sheet for sheet in workbook.worksheets if sheet in _saved_values}
    with zipfile.ZipFile(written) as source, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            contents = source.read(name)
            if name in sheets:
                contents = _with_values(contents.decode(), _saved_values[sheets[name]]).encode()
            target.writestr(name, contents)


def _with_values(xml: str, values: dict[str, float | str]) -> str:
    def filled(cell: re.Match[str]) -> str:
        if (value := values.get(cell[1])) is None:
            return cell[0]
        kind = ' t="str"' if isinstance(value, str) else ""
        return f'<c r="{cell[1]}"{cell[2]}{kind}>{cell[3]}<v>{escape(str(value))}</v>'

    return _FORMULA_CELL.sub(filled, xml)
