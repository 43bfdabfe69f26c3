"""``carpdesk export``: a project's data, in a form that imports again unchanged."""

import argparse
import io
import sys
from pathlib import Path

from carpdesk.cli._common import open_project
from carpdesk.errors import UserError
from carpdesk.export.workbooks import data_tables
from carpdesk.project.files import written_whole
from carpdesk.project.schema import TABLES


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("project", metavar="PROJECT", nargs="?", help="a project, or the name of an example")
    add("table", metavar="TABLE", nargs="?", help=f"one of {', '.join(TABLES)}")
    add("--out", type=Path, metavar="FILE", help="write TABLE to a .csv file, or every table to a .xlsx file")
    add("--templates", type=Path, metavar="FILE.xlsx", help="write blank sheets to fill in; needs no project")
    add("--units", choices=["metric", "us"], default="metric", help="the units of a workbook; CSV is metric")


def run(args: argparse.Namespace) -> None:
    if args.templates:
        if args.templates.suffix.casefold() != ".xlsx":
            raise UserError(f"The templates are a workbook: give {args.templates} a name that ends in .xlsx.")
        data_tables.write_templates(args.templates, args.units)
        return
    if args.project is None or (args.table is None and args.out is None):
        raise UserError(
            f"Name a project and a table: carpdesk export PROJECT TABLE. The tables are {', '.join(TABLES)}."
        )
    if args.table is not None and args.table not in TABLES:
        raise UserError(f'There is no table "{args.table}". The tables are {", ".join(TABLES)}.')
    if args.out and args.out.suffix.casefold() != (".csv" if args.table else ".xlsx"):
        raise UserError(
            "--out takes a .csv file for one table, or a .xlsx file, with no table named, for all."
        )
    with open_project(args.project) as project:
        data = project.snapshot()
    if args.table is None:
        data_tables.write_data_workbook(data, args.out, args.units)
    elif args.out:
        # The byte-order mark is what makes Excel read it as UTF-8.
        with written_whole(args.out) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
            data_tables.write_csv(data, args.table, file)
    else:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8", newline="")
        data_tables.write_csv(data, args.table, sys.stdout)
