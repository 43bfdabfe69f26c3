"""A report for the console, or as JSON."""

import json
import textwrap
from typing import Any

from carpdesk.export.formats import all_tables, filled_columns, heading, shown, titled
from carpdesk.project.units import Quantity, Units, render
from carpdesk.reports.report import Report, Table
from carpdesk.reports.setting_values import to_values

_MOST_ROWS = 80


def as_json(report: Report) -> str:
    """Metric and unrounded, with null for no value."""

    def plain(value: Any) -> Any:
        if isinstance(value, Quantity):
            return value.metric
        return render(value, "metric") if isinstance(value, str) else value

    verdict = report.verdict and {name: plain(text) for name, text in vars(report.verdict).items()}
    document = {
        "verdict": verdict,
        "version": report.version,
        "analysis": report.analysis,
        "lake": report.lake,
        "species": report.species,
        "settings": to_values(report.settings),
        "summary": plain(report.summary),
        "warnings": [plain(warning) for warning in report.warnings],
        "notes": [plain(note) for note in (report.lead, *report.notes) if note],
        "tables": {
            table.name: [{name: plain(value) for name, value in row.items()} for row in table.rows]
            for table in all_tables(report)
        },
    }
    return json.dumps(document, indent=1, allow_nan=False)


def as_console_text(report: Report, units: Units, *, tables: bool = True) -> str:
    def paragraph(text: str) -> str:
        return textwrap.fill(render(text, units), 100, break_on_hyphens=False)

    parts = [titled(report)]
    if report.verdict:
        parts.append(paragraph(f"{report.verdict.title.rstrip('.')}. {report.verdict.text}"))
    parts.append(render(report.summary, units))
    parts += [paragraph(report.lead)] * bool(report.lead)
    parts += [paragraph(f"Warning: {warning}") for warning in report.warnings]
    if tables:
        parts += [_table_text(table, units) for table in all_tables(report) if table.rows]
        parts += [paragraph(f"Note: {note}") for note in report.notes]
    return "\n\n".join(parts)


def _table_text(table: Table, units: Units) -> str:
    columns = []
    for column in filled_columns(table):
        cells = [shown(column, row, units) for row in table.rows[:_MOST_ROWS]]
        texts = [heading(column, units), *(cell.text for cell in cells)]
        align = str.rjust if any(cell.is_number for cell in cells) else str.ljust
        width = min(48, max(map(len, texts)))
        columns.append([align(text, width) for text in texts])
    lines = [
        render(table.title, units),
        *("  " + "  ".join(row).rstrip() for row in zip(*columns, strict=True)),
    ]
    if len(table.rows) > _MOST_ROWS:
        lines.append(f"  and {len(table.rows) - _MOST_ROWS:,} more rows: use --json or --out for them all.")
    return "\n".join([*lines, *([f"  {render(table.note, units)}"] if table.note else [])])
