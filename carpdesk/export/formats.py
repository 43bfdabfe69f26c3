"""How a report's values and settings are shown: the same on screen, on the console, in Excel and in PDF."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from carpdesk.project.units import DENSITY, FISH_DENSITY, MASS, Quantity, Units, on_page, with_unit
from carpdesk.reports.report import Cell, Column, Report, Table
from carpdesk.reports.setting_values import as_text, unit_of
from carpdesk.reports.settings import BaseSettings, specs

STATUS_WORDS = {"pass": "Passes", "warning": "Warning", "fail": "Fails"}


@dataclass(frozen=True)
class Shown:
    """A cell in the reader's units: its full value, its text, and the Excel format that gives that text."""

    value: Cell
    text: str
    excel_format: str = "General"

    @property
    def is_number(self) -> bool:
        return isinstance(self.value, int | float)


def heading(column: Column, units: Units) -> str:
    return with_unit(column.label, column.quantity, units)


def shown(column: Column, row: Mapping[str, Any], units: Units) -> Shown:
    value = row[column.name]
    if value is None:
        return Shown(None, "")
    if isinstance(value, Quantity):
        value = value.unit(units)
    if isinstance(value, bool):
        value = "yes" if value else "no"
    if isinstance(value, str):
        return Shown(on_page(value, units), on_page(value, units))
    own: Quantity | None = row[column.units_from] if column.units_from else None
    if (own or column.quantity).scale(units) != 1:
        value /= (own or column.quantity).scale(units)
    text, excel_format = _digits(column, value)
    unit = own.unit(units) if own else ""
    return Shown(value, f"{text} {unit}".rstrip(), f'{excel_format}" {unit}"' if unit else excel_format)


def _digits(column: Column, value: float) -> tuple[str, str]:
    if column.style == "year":
        return f"{value:.0f}", "0"
    if column.style == "money":
        return (f"{value:z,.2f}", "#,##0.00") if round(value, 2) % 1 else (f"{value:z,.0f}", "#,##0")
    if column.style == "percent":
        places = int(0 < abs(value) < 0.0995 or 0.995 <= value < 1)
        return f"{value:.{places}%}", "0.0%" if places else "0%"
    if column.quantity in (DENSITY, FISH_DENSITY, MASS) and 0 < abs(value) < 0.1:
        # The last grams of a dying stock mean nothing.
        return f"{value:z.3f}", "0.000"
    if abs(value) >= 1e12 or (column.style == "number" and 0 < abs(value) < 1e-5):
        return f"{value:.2e}", "0.00E+00"
    whole = column.style == "count" or isinstance(value, int) or value == 0
    places = (
        0
        if whole
        else max(0, column.digits - 1 - math.floor(math.log10(abs(float(f"{value:.{column.digits}g}")))))
    )
    return f"{value:z,.{places}f}", f"#,##0.{'0' * places}".rstrip(".")


def titled(report: Report) -> str:
    """A report's title, with its lake and species."""
    subject = ", ".join(filter(None, (report.lake, report.species)))
    return f"{report.title}: {subject}" if subject else report.title


def file_stem(report: Report) -> str:
    """A name to suggest for a report's file."""
    return safe_stem(titled(report))[:120].strip(" .")


def safe_stem(text: str) -> str:
    """``text`` without the characters that some system forbids in a file's name."""
    return re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", text.replace(": ", " - "))


def filled_columns(table: Table) -> list[Column]:
    """The columns to show: those that are not hidden, and not empty in every row."""
    visible = [column for column in table.columns if not column.hidden]
    return [c for c in visible if any(row[c.name] not in (None, "") for row in table.rows)] or visible


def settings_table(settings: BaseSettings, units: Units) -> Table:
    """The settings that had an effect, in the reader's units."""
    columns = (
        Column("label", "Setting"),
        Column("value", "Value"),
        Column("unit", "Unit"),
        Column("name", "Key"),
    )
    rows = [
        {
            "label": spec.label,
            "value": as_text(spec, getattr(settings, name), units),
            "unit": "" if getattr(settings, name) is None else unit_of(spec, units),
            "name": name,
        }
        for name, spec in specs(type(settings)).items()
        if spec.applies(settings)
    ]
    return Table("settings", "Settings", columns, rows)


def checks_table(report: Report) -> Table:
    columns = (
        Column("name", "Name", hidden=True),
        Column("status", "Status", hidden=True),
        Column("result", "Result"),
        Column("label", "Check"),
        Column("finding", "Finding"),
        Column("advice", "What to do"),
    )
    rows = [vars(check) | {"result": STATUS_WORDS[check.status]} for check in report.checks]
    return Table("checks", "Checklist", columns, rows)


def all_tables(report: Report) -> list[Table]:
    """A report's tables, and its checklist if it has one."""
    return [*report.tables, *([checks_table(report)] if report.checks else [])]
