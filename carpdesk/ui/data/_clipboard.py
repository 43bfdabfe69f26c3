"""Blocks of cells to and from Excel."""

import csv
import io
from collections.abc import Sequence

from carpdesk.errors import UserError
from carpdesk.progress import Progress
from carpdesk.project.schema import Field
from carpdesk.ui.data._sheet import Fill, Sheet
from carpdesk.ui.data.notation import CellReader, Notation

# Excel would run pasted text that starts like a formula, unless an apostrophe comes first.
_FORMULA_STARTS = ("=", "+", "-", "@")
_IMPORT_INSTEAD = "For cells with their headings, use File › Import copied cells."


def as_text(
    sheet: Sheet, rows: Sequence[range], fields: Sequence[Field], notation: Notation, progress: Progress
) -> str:
    columns = []
    for done, field in enumerate(fields):
        progress(done / len(fields), "Copying")
        texts = [notation.exact(field, value) for span in rows for value in sheet.cells(span, field.name)]
        columns.append([f"'{t}" if field.is_text and t.startswith(_FORMULA_STARTS) else t for t in texts])
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\r\n")
    for line in zip(*columns, strict=True):
        writer.writerow(line if line != ("",) else ())
    return text.getvalue()


def as_block(text: str) -> list[list[str]]:
    """The rows of copied cells, all of one length."""
    try:
        lines = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True))
    except csv.Error:
        # Excel leaves a cell such as "Big" fish as it is, so its quotes were not quoting.
        lines = [line.split("\t") for line in text.splitlines()]
    width = max([1, *map(len, lines)])
    return [
        [cell[1:] if cell[:1] == "'" and cell[1:].startswith(_FORMULA_STARTS) else cell for cell in line]
        + [""] * (width - len(line))
        for line in lines
    ]


def read_block(
    block: list[list[str]], top: int, fields: Sequence[Field], reader: CellReader, progress: Progress
) -> list[Fill]:
    """The block with its corner at row ``top`` of the first of ``fields``; an error if any cell is bad."""
    if any(cell.strip() for line in block for cell in line[len(fields) :]):
        raise UserError(
            f"Nothing was pasted: you copied {len(block[0])} columns, and there is room for {len(fields)} "
            f"from here. {_IMPORT_INSTEAD}"
        )
    fills = []
    for row, line in enumerate(block):
        progress(row / len(block), "Reading the cells")
        values = {}
        for column, (field, cell) in enumerate(zip(fields, line, strict=False)):
            try:
                values[field.name] = reader.read(field, cell)
            except UserError as error:
                hint = f" {_IMPORT_INSTEAD}" if row == 0 and len(block) > 1 else ""
                raise UserError(
                    f"Nothing was pasted. Row {row + 1}, column {column + 1} of what you copied would go "
                    f"under {field.label}: {error}{hint}"
                ) from error
        fills.append((range(top + row, top + row + 1), values))
    return fills
