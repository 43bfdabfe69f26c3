"""Cutting a document into pages, and painting a page on a PDF, a printer or the screen.

Lengths are in 96ths of an inch. Qt's own paging strands titles and prints headings over text, so the cuts
are made here. The pages are plain data, which any thread may hold; only the GUI thread measures and paints.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache, partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QTextDocument, QTextOption, QTextTable

from carpdesk import __version__
from carpdesk.export.documents.blocks import as_grid
from carpdesk.export.documents.document import (
    PAPER_INCHES,
    Block,
    Document,
    Grid,
    Heading,
    Pairs,
    Paper,
    Paragraph,
    Part,
    Plot,
    Signatures,
    as_plot,
    printable,
)
from carpdesk.export.paper import html
from carpdesk.plots.gui_thread import on_gui_thread
from carpdesk.plots.pictures import DOTS_PER_INCH, paint_figure
from carpdesk.plots.theme import font
from carpdesk.progress import Progress, silent
from carpdesk.project.units import Units
from carpdesk.reports.figures import Figure
from carpdesk.reports.report import Table

_SIDE, _TOP, _BOTTOM, _FOOTER_HEIGHT = 68, 58, 44, 26
_SMALLEST_SCALE = 0.74
_LEAST_PLOT_SHARE = 0.8
"""A plot gives up some of its height rather than leave a gap at the foot of a page."""
_MOST_LINES_KEPT_WHOLE = 8
_ABOVE_HEADING = (22, 16, 11, 7)


@dataclass(frozen=True)
class _Piece:
    """A measured block. A page may end at any of its ``cuts``, the last of which is its height.

    ``heading`` is the height at its top that is repeated on each page. ``scale`` shrinks a wide table.
    """

    content: str | Figure
    width: float
    cuts: Sequence[float]
    above: float = 6
    heading: float = 0
    scale: float = 1
    stays_with_next: bool = False


@dataclass(frozen=True)
class _Strip:
    """The part of a piece from ``top`` to ``bottom``, placed ``y`` down a page."""

    piece: _Piece
    top: float
    bottom: float
    y: float
    scale: float
    units: Units


@dataclass(frozen=True)
class _Page:
    footer: str
    strips: list[_Strip] = field(default_factory=list)


class Pages:
    """A document's pages."""

    def __init__(self, title: str, paper: Paper) -> None:
        self.title, self.paper = title, paper
        self.width, self.height = (inches * DOTS_PER_INCH for inches in PAPER_INCHES[paper])
        self._text_width = self.width - 2 * _SIDE
        self._text_height = self.height - _TOP - _BOTTOM - _FOOTER_HEIGHT
        self._pages: list[_Page] = []
        self._y = self._text_height
        self._footer = title

    def __len__(self) -> int:
        return len(self._pages)

    def add(self, blocks: Sequence[Block | str], part: Part, units: Units) -> Iterator[bool]:
        """Lay out blocks, or HTML, as ``part`` asks. It yields after each piece of work."""
        units, self._footer = part.units or units, printable(part.footer, units) or self.title
        blocks = [block for block in blocks if not _is_empty(block)]
        scale = 1.0
        while True:
            pieces = []
            for block in blocks:
                pieces.append(_measured(block, self._text_width / scale, units))
                yield True
            height = sum(piece.above + piece.cuts[-1] * piece.scale for piece in pieces) * scale
            if not part.one_page or height <= self._text_height:
                break
            if scale <= _SMALLEST_SCALE:
                yield from self.add(blocks, Part((), new_page=True, footer=part.footer), units)
                self._y = self._text_height
                return
            # Smaller type also makes fewer lines, so the height falls about as the square of the scale.
            scale = max(_SMALLEST_SCALE, scale * min(0.985, (self._text_height / height) ** 0.5))
        if pieces and (part.new_page or part.one_page):
            self._start_page()
        for at, piece in enumerate(pieces):
            self._place(piece, _height_to_start(pieces[at:]) * scale, scale, units)
        if part.one_page:
            self._y = self._text_height

    def _place(self, piece: _Piece, needed: float, scale: float, units: Units) -> None:
        self._y += piece.above * scale * (self._y > 0)
        room = (self._text_height - self._y) / scale
        if isinstance(piece.content, Figure) and _LEAST_PLOT_SHARE * piece.cuts[0] <= room < piece.cuts[0]:
            piece, needed = replace(piece, cuts=[int(room)]), 0
        if self._y > 0 and self._y + needed > self._text_height:
            self._start_page()
        top, scale = 0.0, scale * piece.scale
        while True:
            room = (self._text_height - self._y) / scale + 1e-6
            bottom = max((cut for cut in piece.cuts if top <= cut <= top + room), default=top)
            bottom = bottom if bottom > top else min(top + room, piece.cuts[-1])
            self._add_strip(piece, top, bottom, scale, units)
            if (top := bottom) >= piece.cuts[-1]:
                return
            self._start_page()
            if 0 < piece.heading * scale < self._text_height / 2:
                self._add_strip(piece, 0, piece.heading, scale, units)

    def _add_strip(self, piece: _Piece, top: float, bottom: float, scale: float, units: Units) -> None:
        self._pages[-1].strips.append(_Strip(piece, top, bottom, self._y, scale, units))
        self._y += (bottom - top) * scale

    def _start_page(self) -> None:
        self._pages.append(_Page(self._footer))
        self._y = 0.0

    def painting(self, painter: QPainter, number: int) -> Iterator[bool]:
        """Paint a page, counted from 0, onto a whole sheet. It yields after each piece of work."""
        page = self._pages[number]
        for strip in page.strips:
            painter.save()
            painter.translate(_SIDE, _TOP + strip.y - strip.top * strip.scale)
            painter.scale(strip.scale, strip.scale)
            content = strip.piece.content
            if isinstance(content, Figure):
                paint_figure(painter, QRectF(0, 0, strip.piece.width, strip.bottom), content, strip.units)
            else:
                text = _text(content, strip.piece.width)
                text.drawContents(
                    painter, QRectF(0, strip.top, text.size().width(), strip.bottom - strip.top)
                )
            painter.restore()
            yield True
        footer = QRectF(_SIDE, _TOP + self._text_height, self._text_width, _FOOTER_HEIGHT)
        painter.setFont(font(9))
        painter.setPen(QColor("#555555"))
        title = painter.fontMetrics().elidedText(page.footer, Qt.TextElideMode.ElideRight, 460)
        painter.drawText(footer, Qt.AlignmentFlag.AlignBottom | Qt.TextFlag.TextSingleLine, title)
        corner = Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignRight
        painter.drawText(footer, corner, f"CarpDesk {__version__} · page {number + 1} of {len(self)}")


def lay_out(document: Document, units: Units, paper: Paper, progress: Progress = silent) -> Pages:
    """Any thread may ask."""
    pages = Pages(printable(document.title, units), paper)
    for done, part in enumerate(document.parts):
        report = partial(progress, done / len(document.parts), "Laying out the pages")
        in_steps(pages.add(part.blocks, part, units), report)
    return pages


def in_steps(steps: Iterator[bool], between: Callable[[], None]) -> None:
    """Do work on the GUI thread a piece at a time, so that the window keeps responding."""
    while on_gui_thread(partial(next, steps, False)):
        between()


def _is_empty(block: Block | str) -> bool:
    return not block or (isinstance(block, Table | Grid | Pairs) and not block.rows)


def _height_to_start(pieces: Sequence[_Piece]) -> float:
    """The room that the first piece needs, with the start of those that it must stay with."""
    first = pieces[0]
    if first.stays_with_next and len(pieces) > 1:
        return first.cuts[-1] * first.scale + pieces[1].above + _height_to_start(pieces[1:])
    return first.cuts[0] * first.scale


def _measured(block: Block | str, width: float, units: Units) -> _Piece:
    if isinstance(block, Figure | Plot):
        plot = as_plot(block)
        return _Piece(plot.figure, round(width), [plot.height], above=4)
    if isinstance(block, Table):
        block = as_grid(block, units)
    content = block if isinstance(block, str) else html.as_html(block, units)
    text = _text(content, width)
    height = text.size().height()
    piece = partial(_Piece, content, width, scale=min(1.0, width / text.size().width()))
    if isinstance(block, Heading):
        return piece([height], above=_ABOVE_HEADING[block.level], stays_with_next=True)
    if isinstance(block, Paragraph):
        lines = _line_tops(text)
        return piece([*lines[2:-1], height] if len(lines) > _MOST_LINES_KEPT_WHOLE else [height], above=5)
    table = next((frame for frame in text.rootFrame().childFrames() if isinstance(frame, QTextTable)), None)
    if table is None:
        return piece([*_line_tops(text)[2:-1], height])
    if not isinstance(block, Grid | Pairs | str):
        return piece([height], above=16 if isinstance(block, Signatures) else 7)
    firsts = (table.cellAt(row, 0).firstCursorPosition().block() for row in range(1, table.rows()))
    tops = [text.documentLayout().blockBoundingRect(first).top() - html.CELL_PADDING for first in firsts]
    if isinstance(block, Pairs) or not tops or (isinstance(block, Grid) and not block.headings):
        return piece([*tops, height])
    # At least three rows stay with the headings, and two with the note below.
    return piece([*tops[3:-1], height], above=10, heading=tops[0])


def _line_tops(text: QTextDocument) -> list[float]:
    tops: list[float] = []
    for block in map(text.findBlockByNumber, range(text.blockCount())):
        top, lines = text.documentLayout().blockBoundingRect(block).top(), block.layout()
        tops += (top + lines.lineAt(line).y() for line in range(lines.lineCount()))
    return tops


@lru_cache(maxsize=8)
def _text(content: str, width: float) -> QTextDocument:
    text = QTextDocument()
    text.setDefaultFont(font(12))
    text.setUseDesignMetrics(True)
    text.setDocumentMargin(0)
    text.setDefaultStyleSheet(html.STYLE)
    # A wide table shrinks, rather than break a number in two. Only an endless word is broken.
    for mode in (QTextOption.WrapMode.WordWrap, QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere):
        option = text.defaultTextOption()
        option.setWrapMode(mode)
        text.setDefaultTextOption(option)
        text.setHtml(f'<body style="color: #111111">{content}</body>')
        text.setTextWidth(width)
        if text.size().width() <= width * (2 if "<th " in content else 1.01):
            break
    return text
