"""The line under a table, which explains the cell at the cursor."""

import numpy as np

from carpdesk.errors import UserError
from carpdesk.project.dates import in_words
from carpdesk.project.schema import Field
from carpdesk.ui.data._grid import Grid
from carpdesk.ui.data._table_model import TableModel
from carpdesk.ui.data.notation import CellReader, Notation


def hint(grid: Grid, model: TableModel, reader: CellReader) -> str:
    row, column = grid.cursor_at
    if column == len(model.fields):
        return model.text(row, column)
    field = model.fields[column]
    if grid.typing:
        return _understood(field, grid.editor.text(), reader, model.notation) or field.help
    blank = "Type here, or paste from Excel, to add a row. " * (row == model.blank_row)
    return _sum(grid, model) or model.problem(row, column) or blank + field.help


def _understood(field: Field, text: str, reader: CellReader, notation: Notation) -> str:
    """What the text being typed would become."""
    lakes = set(reader.names("lake"))
    try:
        value = reader.read(field, text)
    except UserError:
        return ""
    if not value or (field.kind == "text" and value == text.strip()):
        return "A new lake." if value and field.name == "lake" and value not in lakes else ""
    shown = in_words(str(value)) if field.kind == "date" else notation.shown(field, value)
    return f"Understood as {shown} {field.quantity.unit(notation.units)}".rstrip()


def _sum(grid: Grid, model: TableModel) -> str:
    (rows, columns), *others = grid.blocks()
    if others or len(rows) < 2 or len(columns) != 1:
        return ""
    field, notation = model.fields[columns[0]], model.notation
    if field.kind not in ("number", "count"):
        return ""
    total = float(np.nansum(model.sheet.cells(rows, field.name)))
    return f"Sum: {notation.shown(field, total)} {field.quantity.unit(notation.units)}"
