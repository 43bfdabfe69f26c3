"""Writing spreadsheets, and importing them, for the tests."""

import datetime
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from carpdesk.importing import account, formats, memory
from carpdesk.importing.blocks.selection import find_tables
from carpdesk.importing.choices import Choices
from carpdesk.importing.comparing.matching import Stored
from carpdesk.importing.plan import Plan, carry_out, file_name, make_plan
from carpdesk.progress import silent
from carpdesk.project.store import Project

LB = 0.45359237  # kg, by the international agreement of 1959
ACRE = 0.40468564224  # ha: 43,560 square feet of 0.3048 m


@dataclass
class Outcome:
    plan: Plan
    project: Project

    def rows(self, name, *columns):
        return rows_of(self.project, name, *columns)

    @property
    def text(self):
        return account.as_text(self.plan, "us")

    @property
    def asked(self):
        return [question.choice for question in self.plan.findings.questions]

    def warned_of(self, header):
        """Whether a question, an assumption or a warning names a column."""
        findings = self.plan.findings
        texts = [message.text for message in (*findings.questions, *findings.warnings)]
        return any(f'"{header}"' in text for text in (*texts, *(each.reading for each in findings.assumed)))

    @property
    def assumed(self):
        return [(each.kind, each.column) for each in self.plan.findings.assumed]

    def answered(self, label, about=None):
        """The same file in a new project, after one click on an offer, perhaps one ``about`` a column."""
        findings = self.plan.findings
        notices = [message.notice for message in (*findings.questions, *findings.warnings)]
        answerable = [(n.header, n.offers) for n in notices] + [
            (a.column, a.offers) for a in findings.assumed
        ]
        offered = (offer for header, offers in answerable if about in (None, header) for offer in offers)
        offer = next(offer for offer in offered if offer.label == label)
        return _import(self.plan.source, Project.create(), offer.applied(self.plan.choices))

    def corrected(self, **changes):
        """The same file in a new project, with some fields of its reading changed."""
        return _import(self.plan.source, Project.create(), self.plan.choices.changed(changes))

    @property
    def left_out(self):
        return {f"{remark.column}{remark.row}": remark.reason for remark in self.plan.left_out}

    @property
    def remarks(self):
        return {f"{remark.column}{remark.row}": remark.reason for remark in self.plan.findings.cells}


def close_to(values):
    """Equal to ``values``, but for the last digits of their numbers."""
    return [pytest.approx(value, rel=1e-12) if isinstance(value, float) else value for value in values]


def rows_of(project, name, *columns):
    """A table's rows as tuples, or one column's values."""
    values = Stored.of(project.snapshot(), name).records.values
    if len(columns) == 1:
        return values[columns[0]]
    return list(zip(*(values[column] for column in columns or values), strict=True))


def imported(what, project=None, *, name="file.csv", **choices):
    """Import a path or CSV text. Nothing is written if there is a question."""
    project = project or Project.create()
    if isinstance(what, str):
        source = formats.text.read_string(name, what, silent)
    else:
        source = formats.read_file(what)
    return _import(source, project, Choices(**choices))


@cache
def _empty():
    with Project.create() as project:
        return project.snapshot()


def planned(text):
    """Only the plan for an empty project, which is quicker."""
    source = formats.text.read_string("file.csv", text, silent)
    return Outcome(make_plan(source, find_tables(source, None, silent), _empty(), Choices()), None)


def _import(source, project, given):
    data = project.snapshot()
    blocks = find_tables(source, given.header_row, silent)
    plan = make_plan(source, blocks, data, memory.recall(data, blocks, file_name(source), given))
    if not plan.findings.questions:
        carry_out(plan, project)
    return Outcome(plan, project)


def write_workbook(path, sheets):
    """An xlsx, xls or ods file from lists of rows by sheet name. None is an empty cell."""
    {".xls": _write_xls, ".ods": _write_ods}.get(path.suffix, _write_xlsx)(path, sheets)
    return path


def _write_xlsx(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def _write_xls(path, sheets):
    book, as_date = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell, *[as_date] * isinstance(cell, datetime.date))
    book.save(path)


def ods_cell(value, **attributes):
    if isinstance(value, datetime.date):
        attributes |= {"valuetype": "date", "datevalue": value.isoformat()}
    elif isinstance(value, int | float):
        attributes |= {"valuetype": "float", "value": value}
    cell = table.TableCell(**attributes)
    if value is not None:
        cell.addElement(text.P(text=str(value)))
    return cell


def _write_ods(path, sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for row in rows:
            # A whole number stands for that many empty rows.
            line = table.TableRow(numberrowsrepeated=row if isinstance(row, int) else 1)
            for cell in [None] if isinstance(row, int) else row:
                line.addElement(cell if hasattr(cell, "qname") else ods_cell(cell))
            sheet.addElement(line)
        book.spreadsheet.addElement(sheet)
    book.save(str(path))


def imported_case(number, **choices):
    """One of the invented files in tests/cases."""
    (path,) = (Path(__file__).parents[1] / "cases").glob(f"{number}-*")
    return imported(path, **choices)
