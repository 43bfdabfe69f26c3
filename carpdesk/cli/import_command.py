"""``carpdesk import``: read a spreadsheet into a project."""

import argparse
from pathlib import Path

from carpdesk.errors import UserError
from carpdesk.importing import account, formats, memory
from carpdesk.importing.blocks.selection import find_tables
from carpdesk.importing.choices import IGNORE, Choices
from carpdesk.importing.formats.cells import Source
from carpdesk.importing.plan import Plan, carry_out, file_name, make_plan
from carpdesk.lakes.records import doubles
from carpdesk.progress import silent
from carpdesk.project.dates import FIRST_YEAR, LAST_YEAR
from carpdesk.project.schema import TABLES
from carpdesk.project.store import SUFFIX, Project


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("project", metavar="PROJECT", help=f"a {SUFFIX} file")
    add("file", metavar="FILE", type=Path, nargs="?", help="an xlsx, xlsm, xls, ods, CSV or TSV file")
    add("--table", choices=list(TABLES), metavar="T", help=f"what the file holds: {', '.join(TABLES)}")
    add("--sheet", action="append", default=[], metavar="S", help="a sheet to read; may be repeated")
    add("--lake", metavar="L", help="the lake of rows that name none")
    add("--species", metavar="S", help="the species of rows that name none")
    add("--year", type=int, help="the year of dates that have none")
    pairs = {
        "--map": (
            "COLUMN=HEADER",
            f"fill a column from a heading, as in weight_kg=Wt; {IGNORE}=HEADER drops it",
        ),
        "--unit": ("COLUMN=UNIT", "the unit that the file uses, as in weight_kg=lb"),
        "--alias": ("NAME=NAME", 'read a lake, species or gear as another, as in "5 Island=Five Island"'),
    }
    for flag, (form, text) in pairs.items():
        add(flag, action="append", default=[], type=_pair, metavar=form, help=text)
    order = parser.add_mutually_exclusive_group()
    order.add_argument("--dayfirst", action="store_true", default=None, help="4/5/2019 is 4 May")
    order.add_argument(
        "--monthfirst", action="store_false", dest="dayfirst", default=None, help="it is April 5"
    )
    add("--decimal", choices=["point", "comma"], help="the decimal mark")
    add(
        "--fill-down",
        action=argparse.BooleanOptionalAction,
        help='whether a blank lake or date means "as above"',
    )
    fate = parser.add_mutually_exclusive_group()
    fate.add_argument("--removed", action="store_true", default=None, help="the fish were taken out")
    fate.add_argument("--released", action="store_false", dest="removed", default=None, help="or put back")
    add("--header-row", type=int, metavar="N", help="the row that holds the headings")
    add("--encoding", help="the encoding of a text file, such as cp1250")
    add(
        "--update-changed",
        action="store_true",
        help="take the file's values for rows that have changed, or that an earlier import misread",
    )
    add("--restore-deleted", action="store_true", help="bring back rows that you deleted from the project")
    add("--add-again", action="store_true", help="add even the rows that the project already holds")
    add(
        "--doubles",
        choices=["project", "file", "both"],
        help="for hauls that may be in the project already: which to keep",
    )
    judged = {
        "--same-haul": (
            ("KEPT", "DROPPED"),
            "with no FILE: two rows that Suspect records pairs are one haul",
        ),
        "--two-hauls": (("ID", "ID"), "or they are two"),
    }
    for flag, (names, text) in judged.items():
        add(flag, action="append", default=[], nargs=2, type=int, metavar=names, help=text)
    add("--forget", action="store_true", help="use no answer remembered from an earlier file")
    add("--dry-run", action="store_true", help="print the account and write nothing")
    add("--units", choices=["metric", "us"], default="metric", help="the units of the account")


def _pair(text: str) -> tuple[str, str]:
    first, _, second = (part.strip() for part in text.partition("="))
    if not first or not second:
        raise argparse.ArgumentTypeError(f'"{text}" needs a name on each side of an = sign')
    return first, second


def _choices(args: argparse.Namespace) -> Choices:
    if args.year is not None and not FIRST_YEAR <= args.year <= LAST_YEAR:
        raise UserError(f"--year {args.year} is not a year from {FIRST_YEAR} to {LAST_YEAR}.")
    return Choices(
        table=args.table,
        sheets=tuple(args.sheet),
        header_row=args.header_row,
        lake=(args.lake or "").strip() or None,
        species=(args.species or "").strip() or None,
        year=args.year,
        columns={header: column for column, header in args.map},
        units=dict(args.unit),
        aliases=dict(args.alias),
        dayfirst=args.dayfirst,
        decimal={"point": ".", "comma": ","}.get(args.decimal),
        fill_down=args.fill_down,
        update_changed=args.update_changed,
        add_again=args.add_again,
        removed=args.removed,
        restore_deleted=args.restore_deleted,
        doubles={"": args.doubles} if args.doubles else {},
    )


def run(args: argparse.Namespace) -> None:
    path = Path(args.project)
    if path.suffix.casefold() in formats.SUFFIXES:
        raise UserError(f"{path} is not a project. The project comes first: carpdesk import PROJECT FILE.")
    # "St. Croix" has a suffix too, to pathlib.
    if path.suffix.casefold() != SUFFIX and not path.is_file():
        path = Path(f"{path}{SUFFIX}")
    if (args.file is None) != bool(args.same_haul or args.two_hauls):
        raise UserError("Name either a FILE to import, or rows to judge with --same-haul or --two-hauls.")
    if args.file is None:
        _judge(path, args)
        return
    choices = _choices(args)
    source = formats.read_file(args.file, encoding=args.encoding)
    exists = path.exists()
    with Project.open(path) if exists else Project.create() as project:
        plan = _plan(source, project, choices, recall=not args.forget)
        if not args.dry_run:
            carry_out(plan, project)
            if not exists:
                # Made in memory and written whole, so that a failed import leaves no project behind.
                project.save_copy(path)
    print(account.as_text(plan, args.units))
    saved = plan.changes_the_project and not args.dry_run
    print(f"\nSaved in {path}." if saved else f"\nNothing was added to {path}.")


def _judge(path: Path, args: argparse.Namespace) -> None:
    if args.dry_run:
        raise UserError("--dry-run is for importing a file. Nothing was judged.")
    with Project.open(path) as project:
        for kept, dropped in args.same_haul:
            doubles.keep_one(project, kept, dropped)
            print(f"Harvest row {kept} now stands for row {dropped} too, which was deleted.")
        for one, other in args.two_hauls:
            doubles.keep_both(project, one, other)
            print(f"Harvest rows {one} and {other} are two hauls.")


def _plan(source: Source, project: Project, given: Choices, *, recall: bool) -> Plan:
    data = project.snapshot()
    blocks = find_tables(source, given.header_row, silent)
    choices = memory.recall(data, blocks, file_name(source), given) if recall else given
    plan = make_plan(source, blocks, data, choices)
    if plan.findings.questions:
        asked = "".join(
            f"\n  {question.text}" + f"\n    Answer with {question.flag}" * bool(question.flag)
            for question in plan.findings.questions
        )
        raise UserError(f"Nothing was imported from {source.name}.{asked}")
    if choices.remembered:
        plan.findings.tell(account.remembered_text(choices), "--forget")
    return plan
