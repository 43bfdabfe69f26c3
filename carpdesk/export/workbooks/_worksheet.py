"""Parts of a document on a worksheet that prints as they would."""

import math
import re
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from carpdesk.export.documents.blocks import as_grid
from carpdesk.export.documents.document import (
    INK,
    TONES,
    Block,
    Grid,
    Heading,
    Headlines,
    Notice,
    Pairs,
    Paragraph,
    Part,
    Plot,
    Signatures,
    as_plot,
    printable,
)
from carpdesk.export.workbooks import cells
from carpdesk.export.workbooks._sheet_pictures import add_picture
from carpdesk.project.units import Units
from carpdesk.reports.figures import Figure
from carpdesk.reports.report import Table

_WIDTH, _PIXELS = 96, 660
"""Of the page, in characters and for a picture."""
_TALLEST_PAGE = 1020
"""The points of height that still shrink to one page at a readable size."""
_NUMBER = re.compile(r"(\$?)(-?\d{1,3}(?:,\d{3})*|\d{4})(\.\d+)?(%| [A-Za-z/]+)?")
_SIGNED = Border(top=Side("thin", color="000000"))


def _font(size: float = 10, *, bold: bool = False, colour: str = "000000") -> Font:
    return Font(name="Calibri", size=size, bold=bold, color=colour)


_TEXT, _LABEL = _font(), _font(bold=True)
_PARAGRAPHS = {"answer": _font(13, bold=True), "warning": _font(colour="8A3D00"), "quiet": cells.QUIET}


def add_parts(workbook: Workbook, name: str, parts: Sequence[Part], units: Units) -> Worksheet:
    """A lone ``one_page`` part shrinks to its page. Numbers in a grid's numeric columns are numbers."""
    parts = [part for part in parts if part.blocks]
    blocks = [
        [as_grid(block, part.units or units) if isinstance(block, Table) else block for block in part.blocks]
        for part in parts
    ]
    columns = max([8, *(b.width for each in blocks for b in each if isinstance(b, Grid) and b.rows)])
    page = _Page(cells.add_sheet(workbook, name), columns)
    for at, part in enumerate(parts):
        if at and (part.new_page or part.one_page or parts[at - 1].one_page):
            page.sheet.row_breaks.append(Break(page.row - 1))
        page.units = part.units or units
        for block in blocks[at]:
            page.add(block)
    sheet = page.sheet
    sheet.sheet_view.showGridLines = False
    sheet.print_area = f"A1:{get_column_letter(columns)}{max(1, page.row - 1)}"
    sheet.page_margins = PageMargins(0.7, 0.7, 0.6, 0.75, footer=0.35)
    if len(parts) == 1 and parts[0].one_page:
        height = sum(sheet.row_dimensions[row].height or 15 for row in range(1, page.row))
        sheet.page_setup.fitToHeight = int(height <= _TALLEST_PAGE)
    return sheet


class _Page:
    """Writes down a sheet, a row at a time."""

    def __init__(self, sheet: Worksheet, columns: int) -> None:
        self.sheet, self.row, self._columns = sheet, 1, columns
        self.units: Units = "metric"
        self._column_width = max(_WIDTH / columns, 11)
        for number in range(1, columns + 1):
            sheet.column_dimensions[get_column_letter(number)].width = self._column_width

    def add(self, block: Block) -> None:
        match block:
            case Heading():
                self._gap()
                self._line([block.text], _font((16, 13, 12, 11)[block.level], bold=True, colour=INK))
            case Paragraph():
                words = ["•" * (block.style == "bullet"), block.label, block.text]
                font = _PARAGRAPHS.get(block.style, _TEXT if block.text else _LABEL)
                self._line([" ".join(filter(None, words))], font)
            case Notice():
                fill = PatternFill("solid", fgColor=TONES[block.tone][1])
                self._line([block.title], _font(12, bold=True), fill=fill)
                self._line([block.text], _TEXT, fill=fill)
                self._gap()
            case Headlines():
                fonts = (cells.QUIET, _font(13, bold=True, colour=INK), cells.QUIET)
                for texts, font in zip(zip(*block.items, strict=True), fonts, strict=True):
                    self._line(texts, font, fill=cells.HEADER_FILL)
                self._gap()
            case Pairs():
                spans = self._spans([1, 4] if block.across == 1 else [1, 1] * block.across)
                for pairs in block.rows:
                    for at, text in enumerate(text for pair in pairs for text in pair):
                        self._put(spans[at], text, _TEXT if at % 2 else _LABEL, border=cells.RULED)
                    self.row += 1
            case Grid() if block.rows:
                self._grid(block)
            case Plot() | Figure():
                self._plot(as_plot(block))
            case Signatures():
                self._signatures(block)

    def _spans(self, weights: Sequence[float]) -> list[range]:
        """Runs of columns, at least one each, as near as can be to these proportions."""
        counts = [1] * len(weights)
        for _ in range(self._columns - len(weights)):
            counts[max(range(len(counts)), key=lambda at: weights[at] / (counts[at] + 0.5))] += 1
        return [range(*ends) for ends in pairwise(accumulate(counts, initial=1))]

    def _put(self, span: range, text: str, font: Font, value: float | None = None, **style: Any) -> None:
        """Wrapped text, or the value that it shows, across columns of the current row, which grows to fit."""
        text = printable(text, self.units)
        style = {"font": font, "alignment": cells.WRAPPED} | style
        cells.put(self.sheet, self.row, span[0], text if value is None else value, **style)
        if len(span) > 1:
            self.sheet.merge_cells(None, self.row, span[0], self.row, span[-1])
        width = len(span) * self._column_width * (0.9 if font.bold else 1)
        dimension = self.sheet.row_dimensions[self.row]
        dimension.height = max(cells.text_height(text, width, font.size or 11), dimension.height or 0)

    def _line(self, texts: Sequence[str], font: Font, **style: Any) -> None:
        for span, text in zip(self._spans([1] * len(texts)), texts, strict=True):
            self._put(span, text, font, **style)
        self.row += 1

    def _gap(self, points: float = 7) -> None:
        if self.row > 1:
            self.sheet.row_dimensions[self.row].height = points
            self.row += 1

    def _grid(self, grid: Grid) -> None:
        if grid.title:
            self.add(Heading(grid.title, 3))
        longest = (
            max(len(printable(t, self.units)) for t in texts) for texts in zip(*grid.rows, strict=True)
        )
        spans = self._spans([min(60, max(8, length)) for length in longest])
        sides = [
            Alignment("right", "top", wrap_text=True)
            if grid.is_numeric(column)
            else Alignment("left", "top", wrap_text=True, indent=int(column > 0))
            for column in range(grid.width)
        ]
        for column, text in enumerate(grid.headings):
            self._put(spans[column], text, _LABEL, fill=cells.HEADER_FILL, alignment=sides[column])
        self.row += bool(grid.headings)
        for row, texts in enumerate(grid.rows):
            for column, text in enumerate(texts):
                is_year = column == 0 and re.fullmatch(r"(19|20)\d\d", text)
                number = _as_number(printable(text, self.units)) if grid.is_numeric(column) or is_year else {}
                font = _LABEL if grid.is_bold(row, column) else _TEXT
                self._put(spans[column], text, font, border=cells.RULED, alignment=sides[column], **number)
            self.row += 1
        if grid.note:
            self._line([grid.note], cells.QUIET)
        self._gap()

    def _plot(self, plot: Plot) -> None:
        add_picture(self.sheet, self.row, plot.figure, self.units, _PIXELS, plot.height)

        rows = math.ceil(plot.height / 500)
        for _ in range(rows):
            self.sheet.row_dimensions[self.row].height = plot.height * 0.75 / rows + 4
            self.row += 1

    def _signatures(self, block: Signatures) -> None:
        spans = [span[:-1] or span for span in self._spans([1] * len(block.signers))]
        self._gap()
        for span, who in zip(spans, block.signers, strict=True):
            self._put(span, who, _LABEL)
        self.row += 1
        for line in block.lines:
            self._gap(20)
            for span in spans:
                self._put(span, line, cells.QUIET, border=_SIGNED)
            self.row += 1
        self._gap()


def _as_number(text: str) -> dict[str, Any]:
    """The value and the Excel format that show as ``text``, if it is a number with at most a unit."""
    match = _NUMBER.fullmatch(text.replace("-$", "$-", 1))
    if match is None:
        return {}
    dollar, whole, decimals, unit = match.groups("")
    value = float(whole.replace(",", "") + decimals) if decimals else int(whole.replace(",", ""))
    digits = ("0" if len(whole) == 4 and whole.isdigit() else "#,##0") + re.sub(r"\d", "0", decimals)
    if unit == "%":
        return {"value": value / 100, "number_format": f"{digits}%"}
    return {"value": value, "number_format": '"$"' * bool(dollar) + digits + f'"{unit}"' * bool(unit)}
