"""``carpdesk chain join|leave|list PROJECT``."""

import argparse

from carpdesk.cli._common import open_project
from carpdesk.errors import UserError
from carpdesk.project.chains.joining import Joining, chain_named, join_lakes, plan_joining
from carpdesk.project.phrases import joined
from carpdesk.project.snapshot import Snapshot


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("action", choices=("join", "leave", "list"), help="leave with no LAKE separates them all")
    add("project", metavar="PROJECT", help="a .carpdesk file")
    add("chain", metavar="CHAIN", nargs="?", default="", help="the chain's name")
    add("lakes", metavar="LAKE", nargs="*", default=[], help="the lakes that join it, or leave")
    add("--confirm", action="store_true", help="change a chain although it has a contract")


def run(args: argparse.Namespace) -> None:
    with open_project(args.project) as project:
        data = project.snapshot()
        if args.action == "list":
            for chain in filter(data.lakes_in, data.lake_names()):
                print(f"{chain}: {joined(data.lakes_in(chain))}")
            return
        if project.path is None:
            raise UserError(f"{args.project} is an example. Save it as a project in the window to change it.")
        joining = _plan(data, args)
        if joining.contracts and not args.confirm:
            raise UserError(f"{joining.caution} Nothing was changed. Add --confirm to go ahead.")
        join_lakes(project, joining)
    print(f"Done: {joining.label}. {joining.caution}".rstrip())


def _plan(data: Snapshot, args: argparse.Namespace) -> Joining:
    chain = chain_named(data, args.chain)
    held, named = data.lakes_in(chain), [data.find(lake, None).lake or "" for lake in args.lakes]
    if args.action == "join":
        return plan_joining(data, chain, [*held, *named])
    if not held:
        raise UserError(f'The project has no chain called "{chain}". carpdesk chain list shows those it has.')
    if strangers := [lake for lake in named if lake not in held]:
        raise UserError(f"{strangers[0]} is not part of {chain}, which holds {joined(held)}.")
    staying = [lake for lake in held if named and lake not in named]
    return plan_joining(data, chain, staying if len(staying) > 1 else [])
