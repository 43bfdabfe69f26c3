"""OpenDocument spreadsheets, streamed.

calamine would allocate the whole rectangle up to a stray cell, and loses merged cells and errors.
"""

import datetime
import re
import zipfile
from contextlib import suppress
from xml.parsers import expat

from carpdesk.importing.formats import limits
from carpdesk.importing.formats.cells import (
    _LOST_IN_A_DATE,
    NO_SAVED_VALUE,
    Area,
    Cell,
    Sheet,
    Source,
    _Percent,
    padded,
    parse_range,
)
from carpdesk.progress import Progress

_CELLS = ("table:table-cell", "table:covered-table-cell")
_ASIDES = ("office:annotation", "draw:", "dr3d:", "table:dde-link", "table:tracked-changes")
"""How the tags start of comments, drawings and the like, whose text and tables are no part of a sheet."""
_DURATION = re.compile(r"P(?:(\d+)D)?T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_LAST_DATE = "32767-12-31"
"""LibreOffice saves any later date as this one."""
_DAYS_IN_400_YEARS = 146_097


def read(name: str, archive: zipfile.ZipFile, progress: Progress) -> Source:
    reader = _Reader(limits.Collector(name))
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    parser.CharacterDataHandler = reader.text
    size = archive.getinfo("content.xml").file_size
    with archive.open("content.xml") as file:
        while chunk := file.read(1 << 18):
            parser.Parse(chunk, False)
            progress(file.tell() / size, "Reading the workbook")
    parser.Parse(b"", True)
    return reader.collector.source


class _Reader:
    def __init__(self, collector: limits.Collector) -> None:
        self.collector = collector
        self._number = self._repeats = 1
        self._column = 0
        self._row: list[Cell] = []
        self._cell: dict[str, str] = {}
        self._paragraphs: list[str] = []
        self._in_paragraph = False
        self._aside_depth = 0
        self._style = ""
        self._hidden_styles: set[str] = set()

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._aside_depth or tag.startswith(_ASIDES):
            self._aside_depth += 1
        elif tag in _CELLS:
            self._cell, self._paragraphs = attributes, []
        elif tag == "text:p":
            self._paragraphs.append("")
            self._in_paragraph = True
        elif tag in ("text:s", "text:tab", "text:line-break"):
            self.text(" ")
        elif tag == "table:table-row":
            self._row, self._column = [], 0
            self._repeats = int(attributes.get("table:number-rows-repeated", 1))
        elif tag == "table:table":
            hidden = attributes.get("table:style-name") in self._hidden_styles
            self.collector.start(Sheet(attributes.get("table:name", "Sheet"), hidden=hidden))
            self._number = 1
        elif tag == "table:null-date":
            self.collector.from_1904 = attributes.get("table:date-value", "").startswith("1904")
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)
        elif tag == "table:named-range" and (target := parse_range(attributes["table:cell-range-address"])):
            self.collector.source.ranges[attributes["table:name"]] = target

    def text(self, characters: str) -> None:
        if self._in_paragraph and not self._aside_depth:
            self._paragraphs[-1] += characters

    def end(self, tag: str) -> None:
        if self._aside_depth:
            self._aside_depth -= 1
        elif tag == "text:p":
            self._in_paragraph = False
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table:table-row":
            if self._row:
                limits.check_counts(self.collector.source.name, self._repeats, self._repeats * len(self._row))
                for number in range(self._number, self._number + self._repeats):
                    self.collector.add(number, self._row)
            self._number += self._repeats

    def _end_cell(self) -> None:
        first = self._column
        self._column += int(self._cell.get("table:number-columns-repeated", 1))
        value = _value(self._cell, self._paragraphs, from_1904=self.collector.from_1904)
        if value == "":
            return
        if self._column > limits.MAX_COLUMNS:
            self.collector.note_far_cell(self._number)
        if first < limits.MAX_COLUMNS:
            self._row += [""] * (first - len(self._row))
            self._row += [value] * (min(self._column, limits.MAX_COLUMNS) - first)
        height, width = (int(self._cell.get(f"table:number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if height * width > 1:
            area = Area(self._number, first, self._number + height - 1, first + width - 1)
            self.collector.source.sheets[-1].merged.append(area)


def _value(cell: dict[str, str], paragraphs: list[str], *, from_1904: bool) -> Cell:
    shown = "\n".join(paragraphs)
    kind = cell.get("office:value-type")
    if cell.get("calcext:value-type") == "error":
        return shown
    # One cell that makes no sense is passed on as it is shown, to be listed; the file is still good.
    with suppress(ValueError, KeyError, OverflowError):
        if "office:value" in cell:
            value = float(cell["office:value"])
            if kind == "percentage":
                return _Percent(value)
            return shown if shown[:1] == "0" and shown == padded(value, "0" * len(shown)) else value
        if kind == "date":
            return _date(cell["office:date-value"], from_1904=from_1904)
        if kind == "time" and (time := _DURATION.fullmatch(cell["office:time-value"])):
            days, hours, minutes, seconds = (float(part or 0) for part in time.groups())
            return datetime.timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    if kind == "boolean":
        return cell.get("office:boolean-value") == "true"
    if kind is None and "table:formula" in cell and not paragraphs:
        return NO_SAVED_VALUE
    return cell.get("office:string-value") or shown


def _date(text: str, *, from_1904: bool) -> Cell:
    """Beyond the year 9999 it is a number, such as 20190410, that was typed into a date cell."""
    far = re.match(r"(\d{5,})-(\d\d)-(\d\d)", text)
    if far is None:
        return datetime.datetime.fromisoformat(text)
    if far[0] == _LAST_DATE:
        return _LOST_IN_A_DATE
    cycles, year = divmod(int(far[1]) - 2000, 400)
    zero = datetime.date(1904, 1, 1) if from_1904 else datetime.date(1899, 12, 30)
    days = (datetime.date(2000 + year, int(far[2]), int(far[3])) - zero).days
    return float(days + cycles * _DAYS_IN_400_YEARS)
