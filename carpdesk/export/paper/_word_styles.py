"""The styles of a Word file, and the few pieces of its XML for which python-docx has no call."""

from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Pt, RGBColor

from carpdesk.export.documents.document import INK

RULED_TABLE, BARE_TABLE = "Ruled Table", "Bare Table"
OF_PARAGRAPH = {
    "plain": "Normal",
    "answer": "Answer",
    "warning": "Warning",
    "quiet": "Note",
    "bullet": "List Bullet",
}
# Size in points, bold, colour, and points of space before and after.
_PARAGRAPHS = {
    "Normal": (10, False, None, 0, 4),
    "Title": (18, True, INK, 0, 5),
    "Heading 1": (14, True, INK, 12, 3),
    "Heading 2": (12, True, INK, 8, 3),
    "Heading 3": (10.5, True, INK, 6, 2),
    "Caption": (9, True, INK, 8, 4),
    "Footer": (7.5, False, "555555", 0, 0),
    "List Bullet": (10, False, None, 0, 3),
    "Answer": (11, True, None, 2, 4),
    "Warning": (10, False, "8A3D00", 0, 4),
    "Note": (8, False, "555555", 0, 3),
    "Headline": (13, True, INK, 0, 0),
    "Picture": (10, False, None, 4, 0),
    "Table Text": (9, False, None, 0, 0),
    "Table Text Small": (7.5, False, None, 0, 0),
    "Spacer": (5, False, None, 0, 0),
}


def new_file() -> Any:
    file: Any = docx.Document()
    for name, (size, bold, colour, before, after) in _PARAGRAPHS.items():
        if name not in file.styles:
            file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = file.styles["Normal"]
        style = file.styles[name]
        # The template's own fonts, rules and tab stops would win over those set here.
        for inherited in style.element.xpath("w:rPr/w:rFonts | w:pPr/w:pBdr | w:pPr/w:tabs"):
            inherited.getparent().remove(inherited)
        style.font.size, style.font.bold = Pt(size), bold
        if colour:
            style.font.color.rgb = RGBColor.from_string(colour)
        style.paragraph_format.space_before, style.paragraph_format.space_after = Pt(before), Pt(after)
        style.paragraph_format.line_spacing = 1.0
        style.font.name = "Calibri" if name == "Normal" or style.base_style is None else None
    for name in ("Title", "Picture"):
        file.styles[name].paragraph_format.keep_with_next = True
    for name in (RULED_TABLE, BARE_TABLE):
        table = add_element(file.styles.add_style(name, WD_STYLE_TYPE.TABLE).element, "tblPr")
        if name == RULED_TABLE:
            borders = add_element(table, "tblBorders")
            for side in ("bottom", "insideH"):
                add_element(borders, side, val="single", sz="4", color="C5CCD3")
        margins = add_element(table, "tblCellMar")
        for side, twips in (("top", 25), ("left", 70), ("bottom", 25), ("right", 70)):
            add_element(margins, side, w=str(twips), type="dxa")
    # Without this Word opens the file in its mode for Word 2007.
    for mode in file.settings.element.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), "15")
    return file


def add_element(parent: Any, tag: str, **attributes: str) -> Any:
    element = OxmlElement(f"w:{tag}", {qn(f"w:{name}"): value for name, value in attributes.items()})
    parent.append(element)
    return element


def add_field(paragraph: Any, instruction: str, shown: str) -> None:
    """Something that Word keeps up to date, such as a page number."""
    field = add_element(paragraph._p, "fldSimple", instr=f" {instruction} ")
    add_element(add_element(field, "r"), "t").text = shown


def shade(cell: Any, fill: str, edge: str = "") -> None:
    properties = cell._tc.get_or_add_tcPr()
    if edge:
        add_element(add_element(properties, "tcBorders"), "left", val="single", sz="24", color=edge)
    add_element(properties, "shd", val="clear", color="auto", fill=fill)


def rule_above(cell: Any) -> None:
    borders = add_element(cell._tc.get_or_add_tcPr(), "tcBorders")
    add_element(borders, "top", val="single", sz="6", color="000000")
