"""Laid-out pages on a printer."""

from functools import partial

from PySide6.QtGui import QPainter
from PySide6.QtPrintSupport import QPrinter

from carpdesk.errors import Cancelled, UserError
from carpdesk.export.formats import safe_stem
from carpdesk.export.paper.layout import Pages, in_steps
from carpdesk.export.paper.pdf_file import page_size
from carpdesk.plots.gui_thread import on_gui_thread
from carpdesk.progress import Progress, silent


def new_printer(pages: Pages) -> QPrinter:
    """The default printer, set up for these pages. For the GUI thread only."""
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setPageSize(page_size(pages.paper))
    printer.setDocName(safe_stem(pages.title))
    return printer


def print_pages(pages: Pages, printer: QPrinter, progress: Progress = silent) -> None:
    """The pages and copies chosen in the printer's dialog, scaled to whatever paper it holds."""
    numbers = on_gui_thread(lambda: _chosen(printer, len(pages)))
    painter = on_gui_thread(lambda: _begin(pages, printer))
    try:
        for done, number in enumerate(numbers):
            if done:
                on_gui_thread(printer.newPage)
            in_steps(pages.painting(painter, number), partial(progress, done / len(numbers), "Printing"))
    except Cancelled:
        on_gui_thread(printer.abort)
        raise
    finally:
        on_gui_thread(painter.end)


def _chosen(printer: QPrinter, count: int) -> list[int]:
    ranges = printer.pageRanges()
    numbers = [number for number in range(count) if ranges.isEmpty() or ranges.contains(number + 1)]
    if not numbers:
        raise UserError(f"There is no page {ranges.toString()} to print. The last page is {count}.")
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        numbers.reverse()
    copies = 1 if printer.supportsMultipleCopies() else printer.copyCount()
    return numbers * copies if printer.collateCopies() else [n for n in numbers for _ in range(copies)]


def _begin(pages: Pages, printer: QPrinter) -> QPainter:
    # The pages have their own margins.
    printer.setFullPage(True)
    painter = QPainter()
    if not painter.begin(printer):
        raise UserError(
            "The printer could not be started. Check that it is connected, or save a PDF and print that."
        )
    sheet = printer.paperRect(QPrinter.Unit.DevicePixel)
    scale = min(sheet.width() / pages.width, sheet.height() / pages.height)
    painter.translate((sheet.width() - pages.width * scale) / 2, 0)
    painter.scale(scale, scale)
    return painter
