"""For scripts: any report as a PDF, and its pieces as HTML for ``pages``."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from carpdesk.export._pages import Block
from carpdesk.export.documents import blocks as _blocks
from carpdesk.export.documents import document
from carpdesk.export.documents.document import Document, Paper
from carpdesk.export.formats import titled
from carpdesk.export.paper.html import as_html, escaped
from carpdesk.export.paper.pdf_file import write_document
from carpdesk.progress import Progress, silent
from carpdesk.project.units import Units
from carpdesk.reports.figures import Figure
from carpdesk.reports.report import Method, Report, Table

_MOST_ROWS = _blocks.MOST_ROWS


def write_report_pdf(
    report: Report, path: Path, units: Units, paper: Paper = "letter", progress: Progress = silent
) -> None:
    write_document(
        Document(titled(report), _blocks.report_parts(report, units)), path, units, paper, progress
    )


def report_blocks(report: Report, units: Units, most_rows: int = _MOST_ROWS) -> list[Block]:
    """The answer, warnings, notes, figures and tables."""
    blocks = _blocks.report_blocks(report, most_rows)
    return [block if isinstance(block, Figure) else _joined([block], units) for block in blocks]


def warnings_html(warnings: Iterable[str], units: Units) -> str:
    return _joined(_blocks.warning_blocks(warnings), units)


def paragraphs(texts: Iterable[str], units: Units, style: str = "") -> str:
    return "".join(f'<p class="{style}">{escaped(text, units)}</p>' for text in texts)


def methods_html(methods: Sequence[Method], units: Units) -> str:
    return _joined(_blocks.methods_blocks(methods), units)


def table_html(table: Table, units: Units, most_rows: int = _MOST_ROWS) -> str:
    return _joined(_blocks.table_blocks(table, most_rows), units)


def _joined(blocks: Iterable[document.Block], units: Units) -> str:
    return "".join(
        as_html(_blocks.as_grid(block, units) if isinstance(block, Table) else block, units)
        for block in blocks
        if not isinstance(block, Figure | document.Plot)
    )
