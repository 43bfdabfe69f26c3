"""A document's blocks in the HTML that Qt lays out."""

import html
import re
from functools import partial

from carpdesk.export.documents.document import (
    INK,
    PALE,
    TONES,
    Grid,
    Heading,
    Headlines,
    Notice,
    Pairs,
    Paragraph,
    Signatures,
    printable,
)
from carpdesk.project.units import Units

CELL_PADDING = 2
STYLE = f"""
    h1 {{ font-size: 21px; color: #{INK}; margin: 0 }}
    h2 {{ font-size: 16px; color: #{INK}; margin: 0 }}
    h3 {{ font-size: 12px; color: #{INK}; margin: 0 0 3px 0 }}
    p {{ margin: 0 0 5px 0 }}
    th {{ background-color: #{PALE} }}
    table.ruled {{ border-collapse: collapse; margin-bottom: 4px }}
    table.ruled td, table.ruled th {{ border-bottom: 1px solid #d0d6dc; padding: {CELL_PADDING}px 4px }}
    .answer {{ font-size: 14px; font-weight: bold }}
    .warning {{ color: #8a3d00 }}
    .quiet {{ font-size: 10px; color: #555555 }}
"""
_BOX = "border: 1px solid #808080; padding: 7px 2px"
_LINE_PIXELS, _CHARACTER_WIDTH = 670, 0.58
_HEADING_PIXELS = (21, 17, 14, 12)

TextBlock = Heading | Paragraph | Notice | Headlines | Pairs | Grid | Signatures


def escaped(text: str, units: Units) -> str:
    """Text as HTML that shows it and nothing else."""
    return html.escape(printable(text, units)).replace("\n", "<br>")


def as_html(block: TextBlock, units: Units) -> str:
    text = partial(escaped, units=units)
    match block:
        case Heading():
            style = f"font-size: {_HEADING_PIXELS[block.level]}px; font-weight: bold; color: #{INK}"
            return f'<p style="{style}">{text(block.text)}</p>'
        case Paragraph():
            words = f"<b>{text(block.label)}</b> " * bool(block.label) + text(block.text)
            if block.style == "bullet":
                return f'<ul style="margin: 0 0 0 18px; -qt-list-indent: 0"><li>{words}</li></ul>'
            return f'<p class="{block.style}">{words}</p>'
        case Notice():
            edge, fill = TONES[block.tone]
            return (
                f'<table width="100%" cellspacing="0"><tr><td width="5" bgcolor="#{edge}"></td>'
                f'<td width="99%" bgcolor="#{fill}" style="padding: 6px 9px">'
                f'<b style="font-size: 14px">{text(block.title)}</b><br>{text(block.text)}</td></tr></table>'
            )
        case Headlines():
            cells = "".join(
                f'<td width="{100 / len(block.items):.0f}%" bgcolor="#{PALE}" style="padding: 5px 7px">'
                f'<span class="quiet">{text(label)}</span><br>'
                f'<b style="font-size: 16px; color: #{INK}">{text(value)}</b><br>'
                f'<span class="quiet">{text(below)}</span></td>'
                for label, value, below in block.items
            )
            return f'<table width="100%" cellspacing="3"><tr>{cells}</tr></table>'
        case Pairs():
            return _pairs(block, units)
        case Grid():
            return _grid(block, units)
        case Signatures():
            return _signatures(block, units)


def _pairs(block: Pairs, units: Units) -> str:
    label_share = 20 if block.across == 1 else 42 // block.across
    lines = "".join(
        "<tr>"
        + "".join(
            f'<td width="{label_share}%"><b>{escaped(label, units)}</b></td>'
            f'<td width="{100 // block.across - label_share}%">{escaped(value, units)}</td>'
            for label, value in row
        )
        + "</tr>"
        for row in block.rows
    )
    return f'<table class="ruled" width="100%">{lines}</table>'


def _grid(grid: Grid, units: Units) -> str:
    sides = ["right" if grid.is_numeric(column) else "left" for column in range(grid.width)]

    def cell(row: int, column: int, value: str) -> str:
        text = escaped(value, units)
        if grid.boxes:
            return f'<td width="{grid.boxes[column]:.0%}" style="{_BOX}">{text or "&nbsp;"}</td>'
        text = f"<nobr>{text}</nobr>" if len(value) < 12 else text
        return f'<td align="{sides[column]}">{f"<b>{text}</b>" if grid.is_bold(row, column) else text}</td>'

    size = 11 if grid.width < 7 else 10 if grid.width < 9 else 9
    # Left to itself, Qt spreads the numbers out and squeezes the one column of sentences.
    shares = grid.boxes or grid.shares(_LINE_PIXELS / (_CHARACTER_WIDTH * size), units)
    head = "".join(
        f'<th width="{shares[column]:.1%}" align="{sides[column]}" valign="bottom">'
        f"{_unit_kept_whole(escaped(text, units))}</th>"
        for column, text in enumerate(grid.headings)
    )
    body = ("".join(cell(row, *each) for each in enumerate(values)) for row, values in enumerate(grid.rows))
    lines = "".join(f"<tr>{row}</tr>" for row in (head, *body) if row)
    return (
        as_html(Heading(grid.title, 3), units) * bool(grid.title)
        + f'<table class="ruled" width="100%" style="font-size: {size}px">{lines}</table>'
        + f'<p class="quiet">{escaped(grid.note, units)}</p>' * bool(grid.note)
    )


def _unit_kept_whole(heading: str) -> str:
    return re.sub(r"\(\S{1,12}\)$", lambda unit: unit[0].replace("/", "/&#8288;"), heading)


def _signatures(block: Signatures, units: Units) -> str:
    share = (100 - 6 * (len(block.signers) - 1)) // len(block.signers)

    def row(texts: list[str], style: str) -> str:
        cells = (f'<td width="{share}%" {style}>{text}</td>' for text in texts)
        return "<tr>" + '<td width="6%"></td>'.join(cells) + "</tr>"

    rows = row([f"<b>{escaped(who, units)}</b>" for who in block.signers], 'style="padding-bottom: 30px"')
    for number, line in enumerate(block.lines, 1):
        room = 22 if number < len(block.lines) else 2
        style = f'class="quiet" style="border-top: 1px solid black; padding-bottom: {room}px"'
        rows += row([escaped(line, units)] * len(block.signers), style)
    return f'<table width="100%" style="border-collapse: collapse">{rows}</table>'
