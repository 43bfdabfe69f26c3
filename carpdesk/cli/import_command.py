"""``carpdesk import``: read a spreadsheet into a project."""

import argparse
import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from carpdesk.errors import UserError
from carpdesk.importing import account, formats, memory, saved
from carpdesk.importing.blocks.selection import tables_in
from carpdesk.importing.choices import EFFORT_SPANS, IGNORE, LEAVE_OUT, MEANINGS, ROWS, SKIP, Choices
from carpdesk.importing.formats.cells import Source
from carpdesk.importing.plan import Plan, carry_out, make_plan
from carpdesk.lakes.records import doubles
from carpdesk.progress import silent
from carpdesk.project.dates import FIRST_YEAR, LAST_YEAR
from carpdesk.project.schema import TABLES
from carpdesk.project.store import SUFFIX, Project

_MARKS = {"point": ".", "comma": ","}
_SWITCHES = {
    "dayfirst": {"--dayfirst": "4/5/2019 is 4 May", "--monthfirst": "it is April 5"},
    "fill_down": {"--fill-down": 'a blank lake or date means "as above"', "--no-fill-down": "or not known"},
    "removed": {"--removed": "the fish were taken out", "--released": "or put back"},
}


class _Says(argparse.Action):
    """An option whose ``const`` makes fields of Choices of its value, for the sheet named by ``--on``."""

    def __call__(self, parser: Any, args: argparse.Namespace, value: Any, flag: str | None = None) -> None:
        try:
            changes = self.const(value)
        except argparse.ArgumentTypeError as error:
            raise argparse.ArgumentError(self, str(error)) from error
        args.said = [*args.said, {"by_sheet": {args.on: changes}} if args.on else changes]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("project", metavar="PROJECT", help=f"a {SUFFIX} file")
    add("file", metavar="FILE", type=Path, nargs="?", help="an xlsx, xlsm, xls, ods, CSV or TSV file")
    add("--sheet", action="append", default=[], metavar="S", help="a sheet to read; may be repeated")
    add("--on", metavar="SHEET", help="the options after it that say how to read are for that sheet")

    def say(flag: str, changes: Callable[[Any], dict[str, Any]], text: str, **more: Any) -> None:
        add(flag, action=_Says, const=changes, dest="said", default=[], help=text, **more)

    def said_as(name: str) -> Callable[[Any], dict[str, Any]]:
        return lambda value: {name: (value.strip() or None) if isinstance(value, str) else value}

    tables = [*TABLES, SKIP]
    say("--table", said_as("table"), f"what it holds: {', '.join(tables)}", choices=tables, metavar="T")
    say("--lake", said_as("lake"), "the lake of rows that name none", metavar="L")
    say("--species", said_as("species"), "the species of rows that name none", metavar="S")
    say("--year", said_as("year"), "the year of dates that have none", type=_year, metavar="YEAR")
    say(
        "--map",
        lambda pair: {"columns": {pair[1]: pair[0]}},
        f"fill a column from a heading, as in weight_kg=Wt; {IGNORE}=HEADER drops it",
        type=_pair,
        metavar="COLUMN=HEADER",
    )
    say(
        "--unit",
        lambda pair: {"units": dict([pair])},
        "the file's unit, as in weight_kg=lb",
        type=_pair,
        metavar="COLUMN=UNIT",
    )
    say(
        "--of",
        lambda words: {"headed": {words[0]: dict([_pair(words[1])])}},
        "a column is all of one species, lake or year",
        nargs=2,
        metavar=("HEADER", "species=NAME"),
    )
    say(
        "--leave-out",
        lambda pair: {"words": {pair[0]: {pair[1]: LEAVE_OUT}}},
        "leave out the rows with a value, which may be empty",
        type=partial(_pair, may_be_empty=True),
        metavar="HEADER=VALUE",
    )
    say(
        "--means",
        lambda words: {"words": {words[0]: {words[1]: words[2]}}},
        f"what a word in a column means: {', '.join(MEANINGS)}",
        nargs=3,
        metavar=("HEADER", "WORD", "MEANING"),
    )
    say("--effort-per", said_as("effort_per"), "what a fish sheet's effort is for", choices=EFFORT_SPANS)
    say(
        "--row",
        said_as("row"),
        "; ".join(f"{name}: {text.lower()}" for name, text in ROWS.items()),
        choices=list(ROWS),
    )
    say("--decimal", lambda mark: {"decimal": _MARKS[mark]}, "the decimal mark", choices=list(_MARKS))
    for name, flags in _SWITCHES.items():
        group = parser.add_mutually_exclusive_group()
        for value, (flag, text) in zip((True, False), flags.items(), strict=True):
            changes = partial(lambda said, _: said, {name: value})
            group.add_argument(flag, action=_Says, nargs=0, const=changes, dest="said", default=[], help=text)
    add(
        "--alias",
        action="append",
        default=[],
        type=_pair,
        metavar="NAME=NAME",
        help='read a lake, species or gear as another, as in "5 Island=Five Island"',
    )
    say("--header-row", said_as("header_row"), "the row that holds the headings", type=int, metavar="N")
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
    add("--reading", type=Path, metavar="FILE", help="follow a saved reading")
    add("--save-reading", type=Path, metavar="FILE", help="save how the file was read, for a colleague")
    add("--strict", action="store_true", help="make every assumption a question")
    add("--json", action="store_true", help="print the account as JSON")
    add("--dry-run", action="store_true", help="print the account and write nothing")
    add("--units", choices=["metric", "us"], default="metric", help="the units of the account")


def _pair(text: str, *, may_be_empty: bool = False) -> tuple[str, str]:
    first, sign, second = (part.strip() for part in text.partition("="))
    if not (first and sign and (second or may_be_empty)):
        raise argparse.ArgumentTypeError(f'"{text}" needs a name on each side of an = sign')
    return first, second


def _year(text: str) -> int:
    if not (text.strip().isdecimal() and FIRST_YEAR <= int(text) <= LAST_YEAR):
        raise argparse.ArgumentTypeError(f"{text} is not a year from {FIRST_YEAR} to {LAST_YEAR}")
    return int(text)


def _choices(args: argparse.Namespace) -> Choices:
    choices = Choices(
        sheets=tuple(args.sheet),
        aliases=dict(args.alias),
        update_changed=args.update_changed,
        add_again=args.add_again,
        restore_deleted=args.restore_deleted,
        doubles={"": args.doubles} if args.doubles else {},
        asks="all" if args.strict else "",
    )
    for changes in args.said:
        choices = choices.changed(changes)
    if choices.table == SKIP:
        raise UserError("Name the sheet to skip first, as in --on Summary --table skip.")
    if args.strict and not args.doubles:
        return choices.changed({"doubles": {"": "ask"}})
    return choices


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
        plan = _plan(source, project, choices, args)
        if plan.findings.questions:
            _refuse(plan, args)
        if args.save_reading:
            saved.write_reading(plan.reading, args.save_reading)
        if not args.dry_run:
            carry_out(plan, project)
            if not exists:
                # Made in memory and written whole, so that a failed import leaves no project behind.
                project.save_copy(path)
            memory.keep_for_other_projects(plan.layout, plan.reading)
    changed = plan.changes_the_project and not args.dry_run
    if args.json:
        print(json.dumps(account.as_json(plan, args.units) | {"saved": changed}, indent=1))
    else:
        print(account.as_text(plan, args.units))
        print(f"\nSaved in {path}." if changed else f"\nNothing was added to {path}.")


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


def _plan(source: Source, project: Project, choices: Choices, args: argparse.Namespace) -> Plan:
    data = project.snapshot()
    if args.reading:
        blocks, choices = memory.followed(saved.read_reading(args.reading), source, choices)
    elif args.forget:
        blocks = tables_in(source, choices, silent)
    else:
        blocks, choices = memory.recalled(source, data, choices)
    plan = make_plan(source, blocks, data, choices)
    if not args.reading and (remembered := account.remembered_text(choices)):
        plan.findings.tell(remembered, "--forget")
    return plan


def _refuse(plan: Plan, args: argparse.Namespace) -> NoReturn:
    if args.json:
        print(json.dumps(account.as_json(plan, args.units) | {"saved": False}, indent=1))
    lines = [f"Nothing was imported from {plan.source.name}."]
    for question in plan.findings.questions:
        lines.append(f"  {question.text}")
        if question.flag:
            lines.append(f"    Answer with {question.flag}")
    if args.strict and plan.findings.assumed:
        lines.append("If all that is assumed is right, import it once without --strict.")
    elif plan.findings.assumed:
        lines += ["Assumed so far:", *(f"  {each.question} {each.reading}" for each in plan.findings.assumed)]
    raise UserError("\n".join(lines))
