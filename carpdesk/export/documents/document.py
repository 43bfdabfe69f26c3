"""A document as plain data. The PDF, the printer and Word all render it, so they cannot disagree.

Text is plain, never markup, and may hold amounts and line breaks. A report's own ``Table`` and ``Figure`` are
blocks too. Building a document needs no Qt.
"""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from carpdesk.plots.saved import uncropped
from carpdesk.project.units import Units, on_page
from carpdesk.project.xml_text import xml_text
from carpdesk.reports.figures import Figure
from carpdesk.reports.report import Table

Paper = Literal["letter", "a4"]
Tone = Literal["good", "caution", "bad"]

PAPER_INCHES = {"letter": (8.5, 11.0), "a4": (210 / 25.4, 297 / 25.4)}
INK, PALE = "1F3B57", "E8EEF4"
TONES = {"good": ("009E73", "E3F4EE"), "caution": ("E69F00", "FCF3DF"), "bad": ("D53C1E", "FBE7E3")}
"""The colours of a notice's edge and ground."""
_CELL_MARGIN = 2
_LINE_BREAK = re.compile("\r\n?|[\u2028\u2029]")


def printable(text: str, units: Units) -> str:
    """``text`` with its amounts written out, one kind of line break, and nothing that a file cannot hold."""
    return xml_text(_LINE_BREAK.sub("\n", on_page(text, units)))


@dataclass(frozen=True)
class Heading:
    """Level 0 is the title of a document or a sheet, and 1 to 3 are the headings below it."""

    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    """``label`` opens the paragraph in bold, as in "Warning." or "3. Payment."."""

    text: str
    style: Literal["plain", "answer", "warning", "quiet", "bullet"] = "plain"
    _: KW_ONLY
    label: str = ""


@dataclass(frozen=True)
class Notice:
    """A box that stands out, such as a verdict."""

    title: str
    text: str
    tone: Tone = "caution"


@dataclass(frozen=True)
class Headlines:
    """A few figures in large type, side by side: (what it is, the figure, a line below it)."""

    items: Sequence[tuple[str, str, str]]


@dataclass(frozen=True)
class Pairs:
    """Labels in bold beside their values, ``across`` pairs to a row."""

    items: Sequence[tuple[str, str]]
    across: int = 1

    @property
    def rows(self) -> list[list[tuple[str, str]]]:
        items = [*self.items, *[("", "")] * (-len(self.items) % self.across)]
        return [items[at : at + self.across] for at in range(0, len(items), self.across)]


@dataclass(frozen=True)
class Grid:
    """A table whose cells are already text. Columns and rows are counted from 0, or from the end as -1.

    With no ``headings`` it has no row of them. ``numeric`` columns are set to the right.
    """

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    _: KW_ONLY
    title: str = ""
    note: str = ""
    numeric: Collection[int] = ()
    bold_columns: Collection[int] = ()
    bold_rows: Collection[int] = ()
    boxes: Sequence[float] = ()
    """For a form to fill in by hand: the share of the width that each column's boxes take."""

    @property
    def width(self) -> int:
        return len(self.headings or self.rows[0])

    def is_numeric(self, column: int) -> bool:
        return _among(column, self.numeric, self.width)

    def is_bold(self, row: int, column: int) -> bool:
        return _among(row, self.bold_rows, len(self.rows)) or _among(column, self.bold_columns, self.width)

    def shares(self, characters: float, units: Units) -> list[float]:
        """The share of a line of so many characters for each column.

        Each gets room for its longest word. What is left goes to those with the most text.
        """
        least, wanted = [], []
        for at, cells in enumerate(zip(*self.rows, strict=True)):
            texts = [printable(text, units) for text in cells]
            heading = printable("".join(self.headings[at : at + 1]), units)
            words = [word for text in texts for word in (text.split() if len(text) > 14 else [text])]
            # Headings are bold.
            longest = max([1, *map(len, words), *(1.1 * len(word) for word in heading.split())])
            least.append(min(20, longest) + _CELL_MARGIN)
            wanted.append(min(80, max(len(heading) / 2, *map(len, texts))) + _CELL_MARGIN - least[-1])
        wanted = [max(0.2, want) for want in wanted]
        spare = max(0.0, characters - sum(least))
        given = min(spare, sum(wanted))
        widths = [
            low + given * want / sum(wanted) + (spare - given) / len(least)
            for low, want in zip(least, wanted, strict=True)
        ]
        return [width / sum(widths) for width in widths]


def _among(index: int, chosen: Collection[int], count: int) -> bool:
    return index in chosen or index - count in chosen


@dataclass(frozen=True)
class Plot:
    """A figure of a chosen height, in 96ths of an inch. A bare ``Figure`` gets the usual height."""

    figure: Figure
    height: int


def as_plot(block: Plot | Figure) -> Plot:
    if isinstance(block, Plot):
        return Plot(uncropped(block.figure), block.height)
    height = 280 if len(block.panels) < 3 else 90 + 130 * math.ceil(len(block.panels) / 3)
    return Plot(uncropped(block), height)


@dataclass(frozen=True)
class Signatures:
    """Each signer side by side, above a ruled line for each of ``lines``."""

    signers: Sequence[str]
    lines: Sequence[str] = ("Signature and date",)


Block = Heading | Paragraph | Notice | Headlines | Pairs | Grid | Table | Plot | Figure | Signatures


@dataclass(frozen=True)
class Part:
    """A run of blocks. It follows on from the last part, unless it asks for a ``new_page``.

    With ``one_page`` it has a page to itself, and shrinks to fit; what cannot fit at a readable size runs on.
    ``units`` overrides the reader's, as a signed contract's do. ``footer`` stands in for the title.
    """

    blocks: Sequence[Block]
    _: KW_ONLY
    new_page: bool = False
    one_page: bool = False
    units: Units | None = None
    footer: str = ""


@dataclass(frozen=True)
class Document:
    title: str
    parts: Sequence[Part]
