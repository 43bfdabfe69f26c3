"""A document as a Word file, in Word's own styles, so that it takes on an agency's when it is pasted."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import Any

from docx.enum.section import WD_SECTION
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.shared import Emu, Inches, Pt

from carpdesk import __version__
from carpdesk.export.documents.blocks import as_grid
from carpdesk.export.documents.document import (
    PALE,
    PAPER_INCHES,
    TONES,
    Block,
    Document,
    Grid,
    Heading,
    Headlines,
    Notice,
    Pairs,
    Paper,
    Paragraph,
    Part,
    Plot,
    Signatures,
    as_plot,
    printable,
)
from carpdesk.export.paper import _word_styles as styles
from carpdesk.export.paper._word_fit import fit_to_page
from carpdesk.export.paper._word_styles import add_element, add_field
from carpdesk.progress import Progress, silent
from carpdesk.project.files import written_whole
from carpdesk.project.units import Units
from carpdesk.reports.figures import Figure
from carpdesk.reports.report import Table

_MARGIN = Inches(0.75)


def write_word(
    document: Document, path: Path, units: Units, paper: Paper, progress: Progress = silent
) -> None:
    writer = _Writer(printable(document.title, units), paper)
    parts = [part for part in document.parts if part.blocks]
    count, done = sum(len(part.blocks) for part in parts), 0
    for at, part in enumerate(parts):
        own_page = bool(at) and (part.new_page or part.one_page or parts[at - 1].one_page)
        writer.start(part, part.units or units, own_page=own_page)
        for block in part.blocks:
            progress(done / count, "Writing the pages")
            writer.add(block)
            done += 1
        if part.one_page:
            writer.fit()
    with written_whole(path) as draft:
        writer.file.save(str(draft))


class _Writer:
    def __init__(self, title: str, paper: Paper) -> None:
        self.file: Any = styles.new_file()
        facts = self.file.core_properties
        # Word refuses a longer title.
        facts.title, facts.author, facts.comments = title[:255], f"CarpDesk {__version__}", ""
        facts.last_modified_by = facts.author
        facts.created = facts.modified = datetime.datetime.now(datetime.UTC)
        page = self.file.sections[0]
        page.page_width, page.page_height = map(Inches, PAPER_INCHES[paper])
        page.left_margin = page.right_margin = page.bottom_margin = _MARGIN
        page.top_margin, page.footer_distance = Inches(0.65), Inches(0.4)
        self._width: int = page.page_width - 2 * _MARGIN
        self._height: int = page.page_height - page.top_margin - page.bottom_margin
        self._written: list[Any] = []
        self._title, self._footer = title, ""
        self._units: Units = "metric"
        self._break_wanted = self._after_table = False
        self._captions = {"Table": 0, "Figure": 0}

    def start(self, part: Part, units: Units, *, own_page: bool) -> None:
        self._written = []
        self._units, footer = units, printable(part.footer, units) or self._title
        if not self._footer or (own_page and footer != self._footer):
            self._set_footer(self.file.add_section(WD_SECTION.NEW_PAGE) if own_page else None, footer)
            self._after_table = False
        else:
            self._break_wanted = own_page

    def fit(self) -> None:
        """Keep the part just written to one page."""
        fit_to_page(self._written, self._width / Pt(1), self._height / Pt(1))

    def _set_footer(self, section: Any, text: str) -> None:
        self._footer, footer = text, (section or self.file.sections[0]).footer
        footer.is_linked_to_previous = False
        line = footer.paragraphs[0]
        line.paragraph_format.tab_stops.add_tab_stop(Emu(self._width), WD_TAB_ALIGNMENT.RIGHT)
        short = " ".join(text.split())
        line.add_run(f"{short if len(short) < 90 else short[:88] + '…'}\tCarpDesk {__version__} · page ")
        add_field(line, "PAGE", "1")

    def add(self, block: Block) -> None:
        match block:
            case Heading():
                self._paragraph(block.text, f"Heading {block.level}" if block.level else "Title")
            case Paragraph():
                line = self._paragraph("", styles.OF_PARAGRAPH[block.style])
                if block.label:
                    line.add_run(self._text(block.label) + " " * bool(block.text), "Strong")
                line.add_run(self._text(block.text))
            case Notice():
                (cell,) = self._table([1], 1, ruled=False).rows[0].cells
                styles.shade(cell, *TONES[block.tone][::-1])
                self._fill(cell, [(block.title, "Answer"), (block.text, "Normal")])
            case Headlines():
                table = self._table([1] * len(block.items), 1, ruled=False)
                for cell, texts in zip(table.rows[0].cells, block.items, strict=True):
                    styles.shade(cell, PALE)
                    self._fill(cell, list(zip(texts, ("Note", "Headline", "Note"), strict=True)))
            case Pairs() if block.items:
                rows = [[text for pair in row for text in pair] for row in block.rows]
                shares = [1, 4] if block.across == 1 else [2.5, 3.5] * block.across
                self._grid(Grid([], rows, bold_columns=range(0, len(shares), 2)), shares)
            case Table() | Grid() if block.rows:
                grid = as_grid(block, self._units) if isinstance(block, Table) else block
                room = self._width / Pt(1) / (4.6 if grid.width > 7 else 5.4)
                self._grid(grid, grid.shares(room, self._units))
            case Plot() | Figure():
                self._plot(as_plot(block))
            case Signatures():
                self._signatures(block)

    def _text(self, text: str) -> str:
        return printable(text, self._units)

    def _paragraph(self, text: str, style: str) -> Any:
        paragraph = self.file.add_paragraph(self._text(text), style)
        self._written.append(paragraph)
        if self._break_wanted:
            paragraph.paragraph_format.page_break_before = True
        elif self._after_table and style in ("Normal", "Answer", "Warning", "List Bullet"):
            paragraph.paragraph_format.space_before = Pt(6)
        self._break_wanted = self._after_table = False
        return paragraph

    def _caption(self, kind: str, text: str) -> Any:
        """Numbered by a field, so that Word renumbers it and lists it among a report's own."""
        self._captions[kind] += 1
        caption = self._paragraph(f"{kind} ", "Caption")
        add_field(caption, f"SEQ {kind} \\* ARABIC", str(self._captions[kind]))
        caption.add_run(f". {self._text(text)}")
        return caption

    def _table(self, shares: Sequence[float], rows: int, *, ruled: bool = True) -> Any:
        if self._after_table or self._break_wanted:
            # Word joins two tables that touch, and breaks a page only at a paragraph.
            self._paragraph("", "Spacer")
        table = self.file.add_table(rows, len(shares), styles.RULED_TABLE if ruled else styles.BARE_TABLE)
        self._written.append(table)
        table.autofit, self._after_table = False, True
        widths = [Emu(round(self._width * share / sum(shares))) for share in shares]
        for column, width in zip(table.columns, widths, strict=True):
            column.width = width
        for row in table.rows:
            for cell, width in zip(row.cells, widths, strict=True):
                cell.width = width
        return table

    def _fill(self, cell: Any, lines: Sequence[tuple[str, str]]) -> None:
        for at, (text, style) in enumerate(lines):
            line = cell.add_paragraph() if at else cell.paragraphs[0]
            line.style = style
            line.paragraph_format.space_before = line.paragraph_format.space_after = Pt(1)
            line.add_run(self._text(text))

    def _grid(self, grid: Grid, shares: Sequence[float]) -> None:
        if grid.title:
            self._caption("Table", grid.title).paragraph_format.keep_with_next = True
        first = -1 if grid.headings else 0
        lines = [grid.headings, *grid.rows][first + 1 :]
        table = self._table(grid.boxes or shares, len(lines))
        if grid.boxes:
            table.style = "Table Grid"
        # Looking a style up by its name, cell by cell, would take most of the time.
        style = self.file.styles["Table Text Small" if grid.width > 7 else "Table Text"].style_id
        for number, (row, texts) in enumerate(zip(table.rows, lines, strict=True), first):
            if grid.boxes and number >= 0:
                row.height = Pt(19)
            if sum(map(len, texts)) < 600:
                add_element(row._tr.get_or_add_trPr(), "cantSplit")
            if number < 0:
                add_element(row._tr.get_or_add_trPr(), "tblHeader")
            for column, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
                line = cell.paragraphs[0]
                line._p.style = style
                line.add_run(self._text(text)).bold = number < 0 or grid.is_bold(number, column) or None
                if grid.is_numeric(column):
                    line.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                if number < 0:
                    styles.shade(cell, PALE)
                if grid.headings and number < min(2, len(grid.rows) - 1):
                    line.paragraph_format.keep_with_next = True
        if grid.note:
            self._paragraph(grid.note, "Note").paragraph_format.space_before = Pt(3)

    def _plot(self, plot: Plot) -> None:
        from carpdesk.plots.pictures import DOTS_PER_INCH, picture

        size = round(self._width / Inches(1) * DOTS_PER_INCH), plot.height - 24
        png = picture(replace(plot.figure, title=""), self._units, size=size)
        holder = self._paragraph("", "Picture")
        shape = holder.add_run().add_picture(BytesIO(png), width=Emu(self._width))
        shape._inline.docPr.set("descr", self._text(plot.figure.title))
        self._caption("Figure", plot.figure.title).paragraph_format.space_before = Pt(0)

    def _signatures(self, block: Signatures) -> None:
        self._after_table = True
        table = self._table([8, *[1, 8] * (len(block.signers) - 1)], 1 + len(block.lines), ruled=False)
        for number, row in enumerate(table.rows):
            for cell, who in zip(row.cells[::2], block.signers, strict=True):
                line, last = cell.paragraphs[0], number == len(block.lines)
                line.style = "Note" if number else "Normal"
                line.add_run(self._text(block.lines[number - 1] if number else who)).bold = not number
                line.paragraph_format.space_after = Pt(0 if last else 14 if number else 22)
                line.paragraph_format.keep_with_next = not last
                if number:
                    styles.rule_above(cell)
