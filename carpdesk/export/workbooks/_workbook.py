"""Any report as an Excel workbook: the answer, a sheet for each table, the plots, and the settings."""

import datetime
import math
from collections.abc import Sequence
from typing import NamedTuple

from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from carpdesk.export.documents.blocks import notice_of
from carpdesk.export.documents.document import TONES
from carpdesk.export.formats import all_tables, filled_columns, heading, settings_table, shown, titled
from carpdesk.export.workbooks import cells
from carpdesk.export.workbooks._sheet_pictures import add_picture
from carpdesk.export.workbooks.cells import put
from carpdesk.plots.saved import named, uncropped
from carpdesk.progress import Progress, nth_part, part, silent
from carpdesk.project.units import Units, on_page
from carpdesk.reports.figures import Figure, gathered
from carpdesk.reports.report import Column, Report, Table

_TEXT_WIDTH = 88
_ROWS_PER_PLOT, _PLOT_SIZE = 18, (760, 350)
_PLOTS_ON_A_PAGE, _LAST_PLOT_COLUMN = 3, "M"
"""Printing out to that column shrinks the sheet enough for so many."""
_WIDEST_UPRIGHT, _WIDEST_TURNED = 135, 220
_MOST_STACKED, _MOST_ACROSS = 40, 10
_ROWS_ON_A_PAGE = 48
_STACKED_COLUMN, _NARROW_COLUMN = 28, 14
_NO_FILL = PatternFill()


def report_workbook(report: Report, units: Units, progress: Progress = silent) -> Workbook:
    workbook = cells.new_workbook()
    add_summary(workbook, "Summary", [report], units)
    add_tables(workbook, all_tables(report), units, part(progress, 0, 0.5))
    add_plots(
        workbook, report.figures, units, part(progress, 0.5, 0.95), subjects=(report.lake, report.species)
    )
    add_settings(workbook, [report], units)
    return workbook


def add_summary(workbook: Workbook, name: str, reports: Sequence[Report], units: Units) -> None:
    """A sheet with each report's verdict, answer, warnings, notes and methods, each once.

    For several reports, the notes and methods come after all the answers, and do not print.
    """
    sheet = cells.add_sheet(workbook, name)
    sheet.sheet_view.showGridLines = False
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = _TEXT_WIDTH, 1
    written: set[str] = set()
    answers = [line for report in reports for line in _answer_lines(report, written)]
    if len(reports) == 1:
        row = _write_lines(sheet, 1, [*answers, *_method_lines(reports[0], written)], units)
        # LibreOffice cuts off a lone column that is wider than the page, but shrinks two to fit.
        sheet.print_area = f"A1:B{row}"
        return
    row = _end_printing(sheet, _write_lines(sheet, 1, answers, units), "Notes and methods")
    for report in reports:
        if lines := _method_lines(report, written):
            row = _write_lines(sheet, row, [_Line(titled(report), cells.TITLE_FONT), *lines], units)


class _Line(NamedTuple):
    text: str
    font: Font = cells.PLAIN
    fill: PatternFill = _NO_FILL


def _fresh(title: str, texts: Sequence[str], written: set[str]) -> list[_Line]:
    lines = [_Line(text) for text in texts if text not in written]
    written.update(texts)
    return [_Line(title, cells.HEADING_FONT), *lines] if lines else []


def _answer_lines(report: Report, written: set[str]) -> list[_Line]:
    lines = [_Line(titled(report), cells.TITLE_FONT)]
    if report.verdict is not None:
        notice = notice_of(report.verdict)
        fill = PatternFill("solid", fgColor=TONES[notice.tone][1])
        lines += [_Line(notice.title, cells.HEADING_FONT, fill), _Line(notice.text, cells.PLAIN, fill)]
    lines.append(_Line(report.summary, cells.BOLD))
    if report.lead:
        lines.append(_Line(report.lead))
    return lines + _fresh("Warnings", report.warnings, written)


def _method_lines(report: Report, written: set[str]) -> list[_Line]:
    methods = [f"{method.title}. {method.text}" for method in report.methods]
    sources = sorted({citation for method in report.methods for citation in method.citations} - written)
    written.update(sources)
    lines = _fresh("Notes", report.notes, written) + _fresh("Methods", methods, written)
    return lines + [_Line(source, cells.QUIET) for source in sources]


def _write_lines(sheet: Worksheet, top: int, lines: Sequence[_Line], units: Units) -> int:
    """Returns the next free row."""
    for row, (text, font, fill) in enumerate(lines, top):
        put(sheet, row, 1, on_page(text, units), alignment=cells.WRAPPED, font=font, fill=fill)
        width = _TEXT_WIDTH * (0.9 if font.bold else 1)
        sheet.row_dimensions[row].height = cells.text_height(on_page(text, units), width, font.size or 11) + 3
    return top + len(lines)


def add_tables(
    workbook: Workbook, tables: Sequence[Table], units: Units, progress: Progress = silent
) -> None:
    """A sheet for each table that has rows."""
    for done, table in enumerate(tables):
        if table.rows:
            sheet = cells.add_sheet(workbook, on_page(table.title, units))
            write_table(sheet, 1, table, units, nth_part(progress, done, len(tables)))
            sheet.freeze_panes = "A3"
            sheet.print_title_rows = "2:2"
            _turn_if_wide(sheet)


def add_stacked_tables(
    workbook: Workbook,
    name: str,
    tables: Sequence[Table],
    units: Units,
    *,
    printed_rows: int = _ROWS_ON_A_PAGE,
) -> None:
    """One sheet with several tables, each below the last.

    The first ones print, as far as they fit in ``printed_rows``. The others, and any long one, lie below.
    """
    sheet, row = cells.add_sheet(workbook, name), 1
    unprinted = []
    for table in (table for table in tables if table.rows):
        fits = row + _height(table) <= printed_rows and _is_narrow(table)
        if not fits and (row > 1 or len(table.rows) > _MOST_STACKED):
            unprinted.append(table)
        else:
            row = _stack(sheet, row, table, units)
    _turn_if_wide(sheet)
    if unprinted:
        row = _end_printing(sheet, row, "More tables")
    for table in unprinted:
        # Widening a column now would shrink what prints.
        row = _stack(sheet, row, table, units, widest=_NARROW_COLUMN)


def _is_narrow(table: Table) -> bool:
    return _is_upright(table) or len(filled_columns(table)) <= _MOST_ACROSS


def _is_upright(table: Table) -> bool:
    return len(table.rows) == 1 and len(filled_columns(table)) > _MOST_ACROSS


def _height(table: Table) -> int:
    return 3 + (len(filled_columns(table)) if _is_upright(table) else len(table.rows))


def _stack(sheet: Worksheet, row: int, table: Table, units: Units, widest: int = _STACKED_COLUMN) -> int:
    if _is_upright(table):
        return _write_upright(sheet, row, table, units, widest)
    return write_table(sheet, row, table, units, widest=widest)


def _end_printing(sheet: Worksheet, row: int, what: str) -> int:
    """Leave what follows out of a printout, which says so. Returns the next free row."""
    put(sheet, row, 1, f"{what} follow in the workbook, and are not printed.", font=cells.QUIET)
    sheet.print_area = f"A1:{get_column_letter(max(2, sheet.max_column))}{row}"
    return row + 2


def _write_upright(sheet: Worksheet, top: int, table: Table, units: Units, widest: int) -> int:
    """One long row as a column, or it would shrink the whole sheet when it is printed."""
    values = {heading(column, units): shown(column, table.rows[0], units) for column in filled_columns(table)}
    rows = ({"label": label, "value": value.text} for label, value in values.items())
    columns = Column("label", "Item"), Column("value", "Value")
    bottom = write_table(
        sheet, top, Table(table.name, table.title, columns, rows, table.note), units, widest=widest
    )
    for row, value in enumerate(values.values(), top + 2):
        put(sheet, row, 2, value.value, number_format=value.excel_format)
    return bottom


def _turn_if_wide(sheet: Worksheet) -> None:
    width = sum(column.width for column in sheet.column_dimensions.values())
    if width > _WIDEST_UPRIGHT:
        sheet.page_setup.orientation = "landscape"
    if width > _WIDEST_TURNED:
        # On one page it would be too small to read.
        sheet.page_setup.fitToWidth, sheet.print_title_cols = math.ceil(width / _WIDEST_TURNED), "A:A"


def write_table(
    sheet: Worksheet, top: int, table: Table, units: Units, progress: Progress = silent, *, widest: int = 60
) -> int:
    """Write a table under its title, widening columns to fit. Returns the next free row."""
    put(sheet, top, 1, on_page(table.title, units), font=cells.HEADING_FONT)
    columns = filled_columns(table)
    for number, column in enumerate(columns, 1):
        progress(number / len(columns), "Writing the tables")
        values = [shown(column, row, units) for row in table.rows]
        side = "right" if any(value.is_number for value in values) else "left"
        title = heading(column, units)
        alignment = Alignment(
            horizontal=side, vertical="top", wrap_text=True, indent=int(side == "left" and number > 1)
        )
        put(sheet, top + 1, number, title, font=cells.BOLD, fill=cells.HEADER_FILL, alignment=alignment)
        for row, value in enumerate(values, top + 2):
            put(sheet, row, number, value.value, number_format=value.excel_format, alignment=alignment)
        longest = max([min(len(title), 12), *map(len, title.split()), *(len(value.text) for value in values)])
        dimension = sheet.column_dimensions[get_column_letter(number)]
        dimension.width = max(dimension.width if top > 1 else 0, min(widest, longest + 4))
        for row, text in enumerate([title, *(value.text for value in values)], top + 1):
            if len(text) > dimension.width - 3 or "\n" in text:
                height = cells.text_height(text, dimension.width - 4)
                sheet.row_dimensions[row].height = max(height, sheet.row_dimensions[row].height or 0)
    bottom = top + 2 + len(table.rows)
    if table.note:
        put(sheet, bottom + 1, 1, on_page(table.note, units), font=cells.QUIET, alignment=cells.WRAPPED)
        sheet.merge_cells(start_row=bottom + 1, end_row=bottom + 1, start_column=1, end_column=len(columns))
        width = sum(sheet.column_dimensions[get_column_letter(n + 1)].width for n in range(len(columns)))
        sheet.row_dimensions[bottom + 1].height = cells.text_height(table.note, width, 9)
        bottom += 2
    return bottom + 1


def add_plots(
    workbook: Workbook,
    figures: Sequence[Figure],
    units: Units,
    progress: Progress = silent,
    *,
    subjects: Sequence[str | None] = (),
    pages: int | None = None,
) -> None:
    """``subjects``, the lake and species, go into each title, since a plot may be copied out.

    Only so many ``pages`` of them print.
    """
    if not figures:
        return
    sheet, figures = cells.add_sheet(workbook, "Plots"), gathered(figures)
    sheet.sheet_view.showGridLines = False
    for done, figure in enumerate(figures):
        progress(done / len(figures), "Drawing the plots")
        add_picture(sheet, done * _ROWS_PER_PLOT + 1, uncropped(named(figure, subjects)), units, *_PLOT_SIZE)
    printed = min(len(figures), pages * _PLOTS_ON_A_PAGE) if pages else len(figures)
    for done in range(_PLOTS_ON_A_PAGE, printed, _PLOTS_ON_A_PAGE):
        sheet.row_breaks.append(Break(done * _ROWS_PER_PLOT))
    sheet.print_area = f"A1:{_LAST_PLOT_COLUMN}{printed * _ROWS_PER_PLOT}"


def add_settings(workbook: Workbook, reports: Sequence[Report], units: Units) -> None:
    """A sheet with all that is needed to get the same result again."""
    sheet = cells.add_sheet(workbook, "Settings")
    put(sheet, 1, 1, "CarpDesk version", font=cells.BOLD)
    put(sheet, 1, 2, reports[0].version, alignment=Alignment(horizontal="left"))
    put(sheet, 2, 1, "Made on", font=cells.BOLD)
    put(
        sheet, 2, 2, datetime.date.today(), number_format="yyyy-mm-dd", alignment=Alignment(horizontal="left")
    )
    row = 4
    for done, report in enumerate(reports):
        if done == 1:
            row = _end_printing(sheet, row, "The settings of each part")
        table = settings_table(report.settings, units)
        title = titled(report)
        rows = [row | {"value": _number_or_text(row["value"], row["name"], report)} for row in table.rows]
        row = write_table(sheet, row, Table(table.name, title, table.columns, rows), units)
    sheet.page_setup.fitToHeight = 1
    for (cell,) in sheet.iter_rows(min_row=4, min_col=2, max_col=2):
        cell.number_format, cell.alignment = (
            "General",
            Alignment(horizontal="left", vertical="top", wrap_text=True),
        )


def _number_or_text(text: str, name: str, report: Report) -> str | float:
    is_number = type(getattr(report.settings, name)) in (int, float) and text.lstrip("-")[:1].isdigit()
    return float(text) if is_number and " " not in text else text
