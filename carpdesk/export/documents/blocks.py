"""The pieces of a report as blocks of a document."""

from collections.abc import Collection, Iterable, Sequence
from typing import Literal

from carpdesk.export.documents.document import Block, Grid, Heading, Notice, Paragraph, Part, Tone
from carpdesk.export.formats import all_tables, filled_columns, heading, settings_table, shown, titled
from carpdesk.findings import Verdict
from carpdesk.project.units import Units
from carpdesk.reports.figures import gathered
from carpdesk.reports.report import Method, Report, Table
from carpdesk.reports.settings import specs

MOST_ROWS = 300
_MOST_COLUMNS = 13
TONES: dict[str, Tone] = {"ready": "good", "survey": "caution", "conflict": "bad"}


def notice_of(verdict: Verdict) -> Notice:
    return Notice(verdict.title, verdict.text, TONES[verdict.status])


def verdict_blocks(report: Report) -> list[Block]:
    return [notice_of(report.verdict)] if report.verdict else []


def warning_blocks(warnings: Iterable[str]) -> list[Block]:
    return [Paragraph(text, "warning", label="Warning.") for text in warnings]


def answer_blocks(report: Report) -> list[Block]:
    """The verdict, the answer and the warnings."""
    return [
        *verdict_blocks(report),
        Paragraph(report.summary, "answer"),
        *[Paragraph(report.lead)] * bool(report.lead),
        *warning_blocks(report.warnings),
    ]


def report_blocks(report: Report, most_rows: int = MOST_ROWS) -> list[Block]:
    """The verdict, answer, warnings, notes, figures and tables."""
    return [
        *answer_blocks(report),
        *(Paragraph(note) for note in report.notes),
        *gathered(report.figures),
        *(block for table in all_tables(report) for block in table_blocks(table, most_rows)),
    ]


def table_blocks(table: Table, most_rows: int = MOST_ROWS) -> list[Block]:
    if len(table.rows) > most_rows:
        text = f'The table "{table.title}" has {len(table.rows):,} rows, and is in the workbook.'
        return [Paragraph(text, "quiet")]
    columns = filled_columns(table)
    if len(columns) <= _MOST_COLUMNS or not table.rows:
        return [table] if table.rows else []
    # In two halves, each with the columns that name its rows, or the type would be too small to read.
    count = 2 if columns[1].name in ("species", "year") else 1
    names = [*columns[:count], *(column for column in table.columns if column.hidden)]
    middle = (len(columns) + count) // 2
    return [
        Table(table.name, table.title, [*names, *columns[count:middle]], table.rows),
        Table(table.name, f"{table.title}, continued", [*names, *columns[middle:]], table.rows, table.note),
    ]


def methods_blocks(
    methods: Sequence[Method], level: int = 2, *, style: Literal["plain", "quiet"] = "plain"
) -> list[Block]:
    citations = sorted({citation for method in methods for citation in method.citations})
    return [
        *[Heading("Methods", level)] * bool(methods),
        *(Paragraph(method.text, style, label=f"{method.title}.") for method in dict.fromkeys(methods)),
        *[Heading("Sources", level + 1)] * bool(citations),
        *(Paragraph(citation, "quiet") for citation in citations),
    ]


def settings_paragraph(
    report: Report, units: Units, label: str = "", *, only: Collection[str] | None = None
) -> Paragraph:
    rows = [row for row in settings_table(report.settings, units).rows if only is None or row["name"] in only]
    values = (f"{row['label']}: {row['value']} {row['unit']}".strip() for row in rows if row["value"])
    return Paragraph(f"{'; '.join(values) or 'No settings'}.", "quiet", label=label)


def report_parts(report: Report, units: Units) -> list[Part]:
    """Any report, whole."""
    blocks: list[Block] = [
        Heading(titled(report), 0),
        *report_blocks(report),
        *methods_blocks(report.methods, 1),
    ]
    if specs(type(report.settings)):
        blocks += [Heading("Settings", 1), settings_paragraph(report, units)]
    return [Part(blocks)]


def as_grid(table: Table, units: Units) -> Grid:
    """A report's table as text in the reader's units."""
    columns = filled_columns(table)
    cells = [[shown(column, row, units) for column in columns] for row in table.rows]
    return Grid(
        [heading(column, units) for column in columns],
        [[cell.text for cell in row] for row in cells],
        title=table.title,
        note=table.note,
        numeric=[at for at in range(len(columns)) if any(row[at].is_number for row in cells)],
    )
