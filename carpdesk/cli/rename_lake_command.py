"""``carpdesk rename-lake PROJECT OLD NEW``."""

import argparse

from carpdesk.cli._common import open_project
from carpdesk.errors import UserError
from carpdesk.project.lake_names import plan_renaming, rename_lake
from carpdesk.project.phrases import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("project", metavar="PROJECT", help="a .carpdesk file")
    parser.add_argument("old", metavar="OLD", help="the lake's name now")
    parser.add_argument("new", metavar="NEW", help="its new name, or the lake to merge it into")


def run(args: argparse.Namespace) -> None:
    with open_project(args.project) as project:
        if project.path is None:
            raise UserError(f"{args.project} is an example. Save it as a project in the window to change it.")
        renaming = plan_renaming(project.snapshot(), args.old, args.new)
        rename_lake(project, renaming)
    verb, word = ("Merged", "into") if renaming.merges else ("Renamed", "to")
    rows = counted(renaming.rows, "row")
    print(f"{verb} {renaming.old} {word} {renaming.new}: {rows}. {renaming.caution}".rstrip())
