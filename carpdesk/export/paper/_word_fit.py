"""Keeping a sheet to one page in Word, which cannot shrink text to fit.

The height is estimated for a wide typeface, since the reader's machine may have no Calibri.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from docx.shared import Pt
from docx.table import Table

_CHARACTER_WIDTH, _BOLD_CHARACTER_WIDTH, _LINE_HEIGHT = 0.52, 0.58, 1.2
"""As shares of the type's size."""
_CELL_MARGINS = (7.0, 3.0)
_SCALES = (1.0, 0.95, 0.9, 0.85, 0.8, 0.75)


def fit_to_page(contents: Sequence[Any], width: float, height: float) -> None:
    """Set paragraphs and tables in smaller type, if that gets them into a page of so many points."""
    styles: dict[str | None, Any] = {}

    def style_of(paragraph: Any) -> Any:
        if paragraph._p.style not in styles:
            styles[paragraph._p.style] = paragraph.style
        return styles[paragraph._p.style]

    def spacing_of(paragraph: Any) -> list[float]:
        own, usual = paragraph.paragraph_format, style_of(paragraph).paragraph_format
        sides = ("space_before", "space_after")
        return [getattr(usual if getattr(own, side) is None else own, side).pt for side in sides]

    def height_of(item: Any, room: float, scale: float) -> float:
        if isinstance(item, Table):
            return sum(
                _CELL_MARGINS[1]
                + max(
                    sum(height_of(p, cell.width.pt - _CELL_MARGINS[0], scale) for p in cell.paragraphs)
                    for cell in row.cells
                )
                for row in item.rows
            )
        style = style_of(item)
        size, space = style.font.size.pt * scale, sum(spacing_of(item)) * scale
        if pictures := item._p.xpath(".//wp:extent/@cy"):
            return float(space + int(pictures[0]) / Pt(1) + 3)
        character = size * (_BOLD_CHARACTER_WIDTH if style.font.bold else _CHARACTER_WIDTH)
        lines = sum(max(1, math.ceil(len(line) * character / max(room, 1))) for line in item.text.split("\n"))
        return float(space + lines * size * _LINE_HEIGHT)

    fitting = (
        scale for scale in _SCALES if sum(height_of(item, width, scale) for item in contents) <= height
    )
    scale = next(fitting, 1.0)
    for paragraph in _paragraphs(contents) if scale < 1 else ():
        spacing = paragraph.paragraph_format
        spacing.space_before, spacing.space_after = (Pt(points * scale) for points in spacing_of(paragraph))
        for run in paragraph._p.xpath(".//w:r"):
            # Word's sizes go by half points.
            run.get_or_add_rPr().sz_val = Pt(math.floor(style_of(paragraph).font.size.pt * scale * 2) / 2)


def _paragraphs(contents: Sequence[Any]) -> Iterator[Any]:
    for item in contents:
        if isinstance(item, Table):
            yield from (paragraph for row in item.rows for cell in row.cells for paragraph in cell.paragraphs)
        else:
            yield item
