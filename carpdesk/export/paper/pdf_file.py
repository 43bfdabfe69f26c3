"""Laid-out pages as a PDF."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF
from PySide6.QtGui import QPageSize, QPainter, QPdfWriter

from carpdesk import __version__
from carpdesk.export.documents.document import Document, Paper
from carpdesk.export.paper.layout import Pages, in_steps, lay_out
from carpdesk.plots.gui_thread import on_gui_thread
from carpdesk.plots.pictures import DOTS_PER_INCH
from carpdesk.progress import Progress, part, silent
from carpdesk.project.files import written_whole
from carpdesk.project.units import Units


def page_size(paper: Paper) -> QPageSize:
    return QPageSize(QPageSize.PageSizeId.A4 if paper == "a4" else QPageSize.PageSizeId.Letter)


def write_document(
    document: Document, path: Path, units: Units, paper: Paper, progress: Progress = silent
) -> None:
    write_pages(lay_out(document, units, paper, part(progress, 0, 0.3)), path, part(progress, 0.3, 1))


def write_pages(pages: Pages, path: Path, progress: Progress = silent) -> None:
    pdf = on_gui_thread(lambda: _Pdf(pages))
    try:
        for number in range(len(pages)):
            if number:
                on_gui_thread(lambda: pdf.writer.newPage())
            report = partial(progress, number / len(pages), "Writing the pages")
            in_steps(pages.painting(pdf.painter, number), report)
    finally:
        contents = on_gui_thread(pdf.finish)
    with written_whole(path) as draft:
        draft.write_bytes(contents)


class _Pdf:
    def __init__(self, pages: Pages) -> None:
        self._buffer = QBuffer()
        self._buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        self.writer = QPdfWriter(self._buffer)
        self.writer.setResolution(DOTS_PER_INCH)
        self.writer.setPageSize(page_size(pages.paper))
        self.writer.setPageMargins(QMarginsF())
        self.writer.setTitle(pages.title)
        self.writer.setCreator(f"CarpDesk {__version__}")
        self.painter = QPainter(self.writer)

    def finish(self) -> bytes:
        self.painter.end()
        contents = bytes(self._buffer.data().data())
        del self.painter, self.writer, self._buffer
        return contents
