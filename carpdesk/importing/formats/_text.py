"""Delimited text: its encoding, its delimiter and its cells."""

import codecs
import csv
import io
import re
from itertools import islice

from carpdesk.errors import UserError
from carpdesk.findings import Finding
from carpdesk.importing.blocks.headings import understand
from carpdesk.importing.formats import _inp, limits
from carpdesk.importing.formats.cells import Sheet, Source, is_value
from carpdesk.progress import Progress

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp850", "mac_roman"]
_DELIMITERS = "\t;|,"
_PREAMBLE = re.compile(r"(?:(?:#[^\r\n]*)?[ \t]*\r?\n)*")
_AS_WESTERN = "carpdesk.western"
_SAMPLE = 65536
_LONGEST_CELL = 10_000_000


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """A byte that does not fit is most likely from an edit in a Western Windows program."""
    if not isinstance(error, UnicodeDecodeError):
        raise error
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_AS_WESTERN, _as_western)


def read_bytes(name: str, data: bytes, encoding: str | None, progress: Progress) -> Source:
    if data.startswith(b"SQLite format 3"):
        raise UserError(f"{name} is a project or another database, not a spreadsheet. Open it instead.")
    known = encoding or _evident_encoding(data)
    used = known or _code_page(data)
    try:
        text = data.decode(used, "strict" if known else _AS_WESTERN)
    except LookupError as error:
        raise UserError(f'There is no encoding called "{used}". Try utf-8 or cp1252.') from error
    except UnicodeError as error:
        raise UserError(
            f"{name} is not {used} text. If it is a spreadsheet, save it as .xlsx or CSV UTF-8."
        ) from error
    source = read_string(name, text, progress)
    if not known and (word := re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)):
        told = f"The file does not say its encoding, and was read as {used}."
        cure = f'If "{word[0]}" looks wrong, save the file as CSV UTF-8.'
        source.warnings.append(Finding("encoding", told, cure))
    return source


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 4:
            return encoding
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _code_page(data: bytes) -> str:
    """Western Windows, unless another code page makes clearly better sense of the accented words."""
    from charset_normalizer import from_bytes

    words = islice(re.finditer(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,40}", data), 2000)
    accented = b" ".join(dict.fromkeys(word[0] for word in words))
    as_utf8 = accented.decode("utf-8", errors="replace")
    if len(re.findall(r"[\xc0-\u017f]", as_utf8)) >= as_utf8.count("\ufffd") > 0:
        return "utf-8"
    western = accented.decode("cp1252", errors="replace")
    if not re.search(r"\ufffd|[^\x00-\x7f]{3}|[a-z][^\w\s’–—°\xa0][a-z]|[³¹ŽŸ][a-z]", western):
        return "cp1252"
    best = from_bytes(accented, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def read_string(name: str, text: str, progress: Progress) -> Source:
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if len(re.findall(r"[\x00-\x08]", text[:_SAMPLE])) > 3 or text.startswith("%PDF"):
        raise UserError(f"{name} is not a spreadsheet. CarpDesk reads xlsx, xlsm, xls, ods, CSV and TSV.")
    if re.match(r"\s*<(?:\?xml|!doctype|html|table|meta)", text[:200], re.IGNORECASE):
        raise UserError(f"{name} is a web page or XML. Open it in Excel and save it as .xlsx.")
    text = text.replace("\x00", "")
    if _inp.is_mark_input(text):
        return _inp.read(name, text)
    declared = re.match(r'"?sep=(.)"?[\r\n]+', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]
    delimiter = declared[1] if declared else _delimiter(text[:_SAMPLE])
    plain = _as_a_plain_table(text[:_SAMPLE])
    if not declared and not set(_DELIMITERS) & set(plain) and _is_in_columns(plain):
        text, delimiter = _as_a_plain_table(text), " "
    else:
        text = _with_row_names_headed(text, delimiter)
    # Excel saves each formatted empty row as a line of delimiters.
    end = len(text.rstrip(f"{delimiter} \r\n"))
    text = text[: text.find("\n", end) + 1 or None]
    lines = max(text.count("\n"), text.count("\r"))
    limits.check_counts(name, lines, text.count(delimiter))
    csv.field_size_limit(_LONGEST_CELL)
    try:
        return _split(name, text, delimiter, lines, progress, quoted=True)
    except UserError:
        if delimiter != "\t":
            raise
        # Excel copies a cell that starts with a quotation mark, such as a ditto, as it is.
        return _split(name, text, delimiter, lines, progress, quoted=False)


def _delimiter(sample: str) -> str:
    """The one that yields the most known headings; failing that, the one that most lines have."""

    def merit(delimiter: str) -> tuple[int, int]:
        rows = list(islice(csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter), 60))
        split = [row[: limits.MAX_COLUMNS] for row in rows if len(row) > 1]
        headings = max((sum(bool(understand(cell).concept) for cell in row) for row in split), default=0)
        return headings if headings > 1 else 0, len(split)

    return max(_DELIMITERS, key=merit)


def _as_a_plain_table(text: str) -> str:
    """Text from a statistics program, with blank lines for the comments above it."""
    start = found.end() if (found := _PREAMBLE.match(text)) else 0
    # With no line of words under them, the last comment is the headings: "# year catch".
    if all(map(is_value, text[start : start + _SAMPLE].partition("\n")[0].split())):
        return text
    return "\n" * text.count("\n", 0, start) + _with_row_names_headed(text[start:], " ")


def _with_row_names_headed(text: str, delimiter: str) -> str:
    """R numbers the rows, in quotes, but writes no heading for that column."""
    first, *rows = (line.split(delimiter) for line in text[:_SAMPLE].splitlines()[:4] or [""])
    numbered = all(len(row) == len(first) + 1 and re.fullmatch(r'"\d+"', row[0]) for row in rows)
    return f'"row"{delimiter}{text}' if len(rows) > 1 and numbered else text


def _is_in_columns(sample: str) -> bool:
    """Whether spaces part every line alike, and into mostly numbers, as statistics programs write tables."""
    rows = [row for line in sample.splitlines()[:60] if (row := line.replace('"', "").split())]
    cells = [cell for row in rows[1:] for cell in row]
    alike = len(rows) > 2 and len(set(map(len, rows))) == 1 and len(rows[0]) > 1
    thousands = all(re.fullmatch(r"\d{1,3}(?: \d{3})+(?:[.,]\d+)?", " ".join(row)) for row in rows[1:])
    return alike and not thousands and 2 * sum(map(is_value, cells)) > len(cells)


def _split(name: str, text: str, delimiter: str, lines: int, progress: Progress, *, quoted: bool) -> Source:
    collector = limits.Collector(name)
    collector.start(Sheet("", delimiter=delimiter))
    reader = csv.reader(
        io.StringIO(text, newline=""),
        delimiter=delimiter,
        quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE,
        skipinitialspace=True,
        strict=True,
    )
    line = width = 0
    try:
        for number, row in enumerate(reader, 1):
            if (reader.line_num > line + 1 or len(row) < width) and _swallowed(row, delimiter, width):
                raise csv.Error
            collector.add(number, row)
            line, width = reader.line_num, max(width, len(row))
            if number % 4096 == 0:
                progress(line / (lines + 1), "Reading the file")
    except csv.Error as error:
        raise UserError(
            f'{name}, line {line + 1}: a quotation mark (") opens a cell and does not close it, so the '
            "rows after it cannot be told apart. Remove the mark, or save the file from Excel."
        ) from error
    return collector.source


def _swallowed(row: list[str], delimiter: str, width: int) -> bool:
    """Whether a cell is really several cells or whole rows, caught between two stray quotation marks."""
    return width > 2 and any(
        (cell == delimiter and len(row) < width)
        or ("\n" in cell and cell.count(delimiter) >= cell.count("\n") * (width - 1))
        for cell in row
    )
