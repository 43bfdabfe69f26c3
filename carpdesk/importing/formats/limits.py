"""How much a file may hold. Beyond these it is refused before it can exhaust the memory."""

import zipfile
from collections.abc import Sequence

from carpdesk.errors import UserError
from carpdesk.findings import Finding
from carpdesk.importing.formats.cells import Cell, Sheet, Source, _from_1904, column_letters

MAX_FILE_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 1_000_000_000
MAX_ROWS = 500_000
MAX_CELLS = 8_000_000
MAX_COLUMNS = 500
# Real workbooks unpack to under 100 times their size. Small ones may do as they like.
_MAX_PACKING = 250
_SMALL_BYTES = 50_000_000


def too_large(name: str, what: str) -> UserError:
    return UserError(
        f"{name} is too large to import: it {what}. Split it, or copy just the records into a new file."
    )


def check_size(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise too_large(name, f"is over {MAX_FILE_BYTES // 10**6:,} MB")


def check_counts(name: str, rows: int, cells: int) -> None:
    if rows > MAX_ROWS:
        raise too_large(name, f"has over {MAX_ROWS:,} rows")
    if cells > MAX_CELLS:
        raise too_large(name, f"has over {MAX_CELLS:,} cells")


def check_archive(name: str, archive: zipfile.ZipFile) -> None:
    """Go by the sizes that the archive declares: ``zipfile`` refuses a part that runs past its own."""
    unpacked = sum(part.file_size for part in archive.infolist())
    packed = sum(part.compress_size for part in archive.infolist())
    if unpacked > MAX_UNPACKED_BYTES:
        raise too_large(name, f"unpacks to over {MAX_UNPACKED_BYTES // 10**6:,} MB")
    if unpacked > max(_SMALL_BYTES, _MAX_PACKING * packed):
        raise too_large(name, f"unpacks to over {_MAX_PACKING} times its size, as no real workbook does")


class Collector:
    """Gathers the rows of a file into a Source, within the limits."""

    def __init__(self, name: str) -> None:
        self.source = Source(name)
        self.from_1904 = False
        """Whether the workbook counts its days from 1904, as old Macs did."""
        self._rows = self._cells = 0
        self._cut: set[str] = set()

    def start(self, sheet: Sheet) -> None:
        self.source.sheets.append(sheet)

    def add(self, number: int, row: Sequence[Cell]) -> None:
        """Add a row to the latest sheet, unless it is empty."""
        if len(row) > MAX_COLUMNS:
            if row[MAX_COLUMNS:].count("") < len(row) - MAX_COLUMNS:
                self.note_far_cell(number)
            row = row[:MAX_COLUMNS]
        if row.count("") == len(row):
            return
        self._rows += 1
        self._cells += len(row)
        if self._rows > MAX_ROWS or self._cells > MAX_CELLS:
            check_counts(self.source.name, self._rows, self._cells)
        sheet = self.source.sheets[-1]
        # The garbage collector soon stops watching a tuple of plain values; lists would stall the window.
        sheet.rows.append(tuple(map(_from_1904, row) if self.from_1904 else row))
        sheet.numbers.append(number)

    def note_far_cell(self, number: int) -> None:
        name = self.source.sheets[-1].name
        if name not in self._cut:
            self._cut.add(name)
            place = f'Sheet "{name}", row' if name else "Row"
            told = f"{place} {number} has a cell beyond column {column_letters(MAX_COLUMNS - 1)}."
            self.source.warnings.append(Finding("far-cells", told, "Cells that far out were not read."))
