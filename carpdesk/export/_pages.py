"""For scripts: HTML and figures of their own on the pages of a PDF."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from carpdesk.export.documents.document import Paper, Part
from carpdesk.export.paper.html import escaped as escaped
from carpdesk.export.paper.layout import Pages, in_steps
from carpdesk.export.paper.pdf_file import write_pages
from carpdesk.progress import Progress, silent
from carpdesk.project.units import Units
from carpdesk.reports.figures import Figure

Block = str | Figure
"""A figure, or HTML: paragraphs, or one table with its title and note."""


@dataclass(frozen=True)
class Section:
    """With ``one_page`` it shrinks to fit a page of its own."""

    blocks: Sequence[Block]
    one_page: bool = False


def write_pdf(
    sections: Sequence[Section],
    path: Path,
    title: str,
    units: Units,
    paper: Paper = "letter",
    progress: Progress = silent,
) -> None:
    pages = Pages(title, paper)
    for section in sections:
        steps = pages.add(section.blocks, Part((), one_page=section.one_page), units)
        in_steps(steps, partial(progress, 0, "Laying out the pages"))
    write_pages(pages, path, progress)
