"""The field data sheet: pages for the boat, and a workbook to type them into."""

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from carpdesk.analyses.surveying.field_sheet import COLUMNS, FieldSheet
from carpdesk.export.documents.document import Block, Grid, Heading, Pairs, Paragraph, Part
from carpdesk.export.workbooks import cells
from carpdesk.progress import Progress
from carpdesk.project.units import Units, with_unit
from carpdesk.reports.report import Report

_HEADER_ROW = 6
_ROWS_A_PAGE = 26
_WIDTHS, _USUAL_WIDTH = {"Date": 12, "Run": 7, "Tag": 12, "Tag lost": 7, "Removed": 13, "Notes": 18}, 10.5
_FORMATS = {"Date": "yyyy-mm-dd", "Tag": "@"}
_LINE = Side("thin", color="808080")
_BOX = Border(_LINE, _LINE, _LINE, _LINE)


def _headings(units: Units) -> list[str]:
    return [with_unit(name, quantity, units) for name, quantity, _ in COLUMNS]


def _facts(sheet: FieldSheet) -> list[tuple[str, str]]:
    return [("Lake:", sheet.lake), ("Species:", sheet.species), ("Gear:", sheet.gear)]


def _guide() -> str:
    return " ".join(f"{name}: {what[0].lower()}{what[1:]}" for name, _, what in COLUMNS if what)


def field_sheet_parts(report: Report, sheet: FieldSheet, units: Units) -> list[Part]:
    widths = [_WIDTHS.get(name, _USUAL_WIDTH) for name, _, _ in COLUMNS]
    blank = Grid(
        _headings(units),
        [[""] * len(COLUMNS)] * _ROWS_A_PAGE,
        boxes=[width / sum(widths) for width in widths],
    )
    blocks: list[Block] = [
        Heading(report.title, 0),
        Pairs([*_facts(sheet), ("Crew:", "")], 2),
        blank,
        Paragraph(_guide(), "quiet"),
    ]
    return [Part(blocks, one_page=True)] * -(-sheet.rows // _ROWS_A_PAGE)


def field_sheet_workbook(report: Report, sheet: FieldSheet, units: Units, progress: Progress) -> Workbook:
    workbook = cells.new_workbook()
    page = cells.add_sheet(workbook, "Fish")
    cells.put(page, 1, 1, report.title, font=cells.TITLE_FONT)
    for row, (label, value) in enumerate(_facts(sheet), 2):
        cells.put(page, row, 1, label, font=cells.BOLD)
        cells.put(page, row, 2, value)
    centred = Alignment(wrap_text=True, horizontal="center", vertical="center")
    for column, ((name, _, what), heading) in enumerate(zip(COLUMNS, _headings(units), strict=True), 1):
        style = {"font": cells.BOLD, "fill": cells.HEADER_FILL, "border": _BOX, "alignment": centred}
        cells.put(page, _HEADER_ROW, column, heading, **style)
        letter = get_column_letter(column)
        page.column_dimensions[letter].width = _WIDTHS.get(name, _USUAL_WIDTH)
        page.column_dimensions[letter].number_format = _FORMATS.get(name, "General")
        for row in range(_HEADER_ROW + 1, _HEADER_ROW + sheet.rows + 1):
            cells.put(page, row, column, None, border=_BOX, number_format=_FORMATS.get(name, "General"))
            page.row_dimensions[row].height = 24
        if what:
            hint = DataValidation(prompt=what, showInputMessage=True)
            hint.add(f"{letter}{_HEADER_ROW}:{letter}{_HEADER_ROW + 1}")
            page.add_data_validation(hint)
    page.row_dimensions[_HEADER_ROW].height = 46
    page.freeze_panes, page.print_title_rows = f"A{_HEADER_ROW + 1}", f"1:{_HEADER_ROW}"
    page.print_area = f"A1:{get_column_letter(len(COLUMNS))}{_HEADER_ROW + sheet.rows}"
    return workbook
