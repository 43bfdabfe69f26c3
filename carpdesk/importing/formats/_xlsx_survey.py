"""A search of a workbook's XML: for each sheet's extent, and for the cells that the libraries misread."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree

from carpdesk.importing.formats import limits
from carpdesk.importing.formats._number_formats import BUILT_IN, as_formatted, kind_of
from carpdesk.importing.formats.cells import NO_SAVED_VALUE, Area, Cell, column_number, parse_area
from carpdesk.progress import Progress

_CHUNK = 1 << 20

# Every row, and any cell beyond column Z or row 999,999. One that closes itself ("/>") is only formatting.
_FAR = re.compile(rb' r="(?![A-Z]\d{1,6}+")(?:[A-Z](?=\d{7})|([A-Z]{2,})|)(\d+)"[^>/]*>')
_PREFIX = re.compile(rb"(</?)\w+:")
_FORMULA = rb"<f(?:[^>]*/>|[^>]*>[^<]*</f>)\s*"
_ERROR_CELL = re.compile(rb'<c ([^>]*t="e"[^>/]*)>\s*(?:' + _FORMULA + rb")?<v>([^<]*)")
_UNCALCULATED = re.compile(rb"<c( [^>/]*|)>\s*" + _FORMULA + rb"(<v\s*/>|<v></v>)?\s*</c>")
_FILLED_CELL = re.compile(rb"<c\b[^>]*(?<!/)>(?!\s*</c>)")
_MERGED = re.compile(rb'<mergeCell ref="([^"]+)"')
_NUMBER = rb"-?\d+(?:\.\d*)?(?:[eE][-+]?\d+)?"
# How the values start that a format of each kind can change. Most dates and times need no second look.
_TELLING = {"zeros": rb"\d", "percent": rb"", "clock": rb"[-1-9]", "date": rb"-|\d{7}|[\d.]+[eE]"}


class _Styles:
    """The styles whose number format bears on what a cell means."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._codes: dict[bytes, str] = {}
        if "xl/styles.xml" in archive.namelist():
            styles = ElementTree.fromstring(b"".join(_whole_rows(archive, archive.getinfo("xl/styles.xml"))))
            own = styles.iterfind("{*}numFmts/{*}numFmt")
            codes = {str(number): code for number, code in BUILT_IN.items()}
            codes |= {each.get("numFmtId", ""): each.get("formatCode", "") for each in own}
            for at, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
                self._codes[b"%d" % at] = codes.get(style.get("numFmtId", ""), "")
        self._patterns = [
            re.compile(
                rb' s="(%b)"[^>/]*>\s*(?:%b)?<v>(?=%b)(%b)</v>' % (b"|".join(ids), _FORMULA, start, _NUMBER)
            )
            for kind, start in _TELLING.items()
            if (ids := [style for style, code in self._codes.items() if kind_of(code) == kind])
        ]

    def cells(self, xml: bytes) -> Iterator[tuple[bytes, Cell]]:
        """The attributes and the meaning of each number that its format changes."""
        for found in (found for pattern in self._patterns for found in pattern.finditer(xml)):
            attributes = xml[xml.rfind(b"<", 0, found.start()) : xml.find(b">", found.start())]
            cell = as_formatted(float(found[2]), self._codes[found[1]])
            if cell is not None and b' t="' not in attributes.replace(b' t="n"', b""):
                yield attributes, cell


@dataclass
class Survey:
    """What a search of one sheet's XML found."""

    name: str
    hidden: bool
    styles: _Styles
    height: int = 0
    width: int = 26
    rows: int = 0
    cells: int = 0
    """Those that hold something, as against those that are only formatted."""
    merged: list[Area] = field(default_factory=list)
    faults: dict[int, dict[int, Cell]] = field(default_factory=dict)
    """The cells that the libraries misread, by row and column."""
    negative_date: bool = False

    @property
    def suits_calamine(self) -> bool:
        """It allocates the whole rectangle, and a date far enough below zero makes it panic."""
        dense = self.height * self.width <= min(2_000_000 + 10 * self.cells, limits.MAX_CELLS)
        return dense and not self.negative_date

    def search(self, xml: bytes) -> None:
        if b"</row>" not in xml:
            xml = _PREFIX.sub(rb"\1", xml)
        if b'<row r="' not in xml:
            xml = xml.replace(b"'", b'"')
        self.rows += xml.count(b"</row>")
        if b"mergeCell " in xml:
            self.merged += filter(None, (parse_area(found.decode()) for found in _MERGED.findall(xml)))
        if b"</c>" in xml and _FILLED_CELL.search(xml):
            self._measure(xml)
            self._find_faults(xml)

    def _measure(self, xml: bytes) -> None:
        self.cells += xml.count(b"</c>") - xml.count(b'"></c>')
        far = _FAR.findall(xml)
        self.height = max([self.height, self.rows, *(int(number) for _, number in far)])
        wide = {letters[:8].decode() for letters, _ in far}
        self.width = max([self.width, *(column_number(letters) + 1 for letters in wide)])

    def _find_faults(self, xml: bytes) -> None:
        if b't="e"' in xml:
            for attributes, error in _ERROR_CELL.findall(xml):
                self._note(attributes, error.decode())
        for attributes, cell in self.styles.cells(xml):
            self.negative_date |= cell == "#####"
            self._note(attributes, cell)
        if b"<f" in xml:
            for attributes, empty_value in _UNCALCULATED.findall(xml):
                # A formula that gave "" is saved as empty text.
                if not (empty_value and b't="str"' in attributes):
                    self._note(attributes, NO_SAVED_VALUE)

    def _note(self, attributes: bytes, cell: Cell) -> None:
        if place := re.search(rb'\br="([A-Z]{1,3})(\d+)"', attributes):
            column = column_number(place[1].decode())
            if column < limits.MAX_COLUMNS:
                self.faults.setdefault(int(place[2]), {})[column] = cell


def survey_sheets(
    name: str, archive: zipfile.ZipFile, book: ElementTree.Element, progress: Progress
) -> list[Survey]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {
        link.attrib["Id"]: posixpath.normpath(posixpath.join("/xl", link.attrib["Target"]))[1:]
        for link in links
        if link.attrib["Type"].endswith("/worksheet")
    }
    surveys, styles = {}, _Styles(archive)
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        link = next((value for key, value in sheet.attrib.items() if key.endswith("}id")), "")
        if link in targets:
            surveys[targets[link]] = Survey(
                sheet.attrib["name"], sheet.get("state", "visible") != "visible", styles
            )
    if surveys.keys() - set(archive.namelist()):
        raise zipfile.BadZipFile("a sheet is missing")
    # Every part is unpacked here first, since calamine would follow one past the size that it declares.
    done, total = 0, sum(member.file_size for member in archive.infolist()) + 1
    for member in archive.infolist():
        for xml in _whole_rows(archive, member):
            if member.filename in surveys:
                surveys[member.filename].search(xml)
                # Rows are counted as they are read, when the empty ones are known.
                limits.check_counts(name, 0, sum(survey.cells for survey in surveys.values()))
            done += len(xml)
            progress(done / total, "Checking the workbook")
    return list(surveys.values())


def _whole_rows(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """A part in pieces that end where a row does."""
    rest = b""
    with archive.open(member) as file:
        while chunk := file.read(_CHUNK):
            xml = rest + chunk
            end = xml.rfind(b"row>") + 4 if b"row>" in xml else len(xml)
            yield xml[:end]
            rest = xml[end:]
    yield rest
