"""``carpdesk contract save|change|delete|list PROJECT``."""

import argparse
import sys
from dataclasses import replace

from carpdesk.analyses.setting_values import saved_values
from carpdesk.cli._common import assignments, idle_warnings, open_project, settings_help, tell_of_corrections
from carpdesk.contracts import store
from carpdesk.contracts.contract import Contract
from carpdesk.contracts.terms import Terms
from carpdesk.errors import UserError
from carpdesk.lakes.plans import wording
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.options import Settings
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.store import Project
from carpdesk.project.units import render
from carpdesk.reports.setting_parser import from_values
from carpdesk.reports.setting_values import to_values
from carpdesk.reports.settings import specs


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("action", choices=("save", "change", "delete", "list"), help="change alters terms, never the quota")
    add("project", metavar="PROJECT")
    add("--lake", metavar="L")
    add("--species", metavar="S")
    add("--number", metavar="N", help="the contract to change or delete")
    add(
        "--set",
        metavar="KEY=VALUE",
        action="append",
        default=[],
        help="a term; for save, also a quota setting",
    )
    add("--units", choices=("metric", "us"), help="the units that the contract is written in")
    add("--also", metavar="S", action="append", default=[], help="another species that the contract covers")
    add(
        "--confirm",
        action="store_true",
        help="sign against the verdict; without it such a contract is a draft",
    )
    parser.epilog = f"terms, for --set KEY=VALUE:\n{settings_help(Terms)}"


def run(args: argparse.Namespace) -> None:
    with open_project(args.project) as project:
        data = project.snapshot().find(args.lake, args.species)
        args.units = args.units or data.setting("units") or "metric"
        if args.action == "list":
            for lake, species in data.stocks(["contracts"]):
                for line in store.contract_choices(data.select(lake, species)).values():
                    print(f"{lake}, {species}: {line}")
        elif project.path is None:
            raise UserError(
                "An example cannot keep a contract. Open it in the window and use File › Save as."
            )
        elif args.action == "save":
            tell_of_corrections(project)
            _save(project, data, args)
        else:
            _alter(project, data, args)


def _save(project: Project, data: Snapshot, args: argparse.Namespace) -> None:
    given = assignments(args.set) | ({"number": args.number} if args.number else {})
    own = {name: value for name, value in given.items() if name in specs(Terms)}
    settings = from_values(
        Settings, saved_values(data, "quota") | {k: v for k, v in given.items() if k not in own}
    )
    terms = from_values(Terms, {"agency": settings.agency or data.setting("agency") or ""} | own)
    also = getattr(args, "also", [])
    contract = store.draw_up(data, settings, terms, args.units, also=also, resilience=settings.resilience)
    contract = store.save_contract(project, replace(contract, confirmed=getattr(args, "confirm", False)))
    quotas = [part.quota for part in contract.parts]
    answers = (text for quota in quotas for text in (form_of(quota).answer(), form_of(quota).duty()) if text)
    lines = [f"Saved contract {contract.terms.number}. {' '.join(answers)}"]
    warnings = [
        *filter(None, [wording.objections(contract.objections)]),
        *(text for quota in quotas for text in quota.warnings),
        *idle_warnings(settings, [name for name in given if not (also and name == "resilience")]),
        *idle_warnings(terms, own),
    ]
    print(render("\n".join(lines + [f"Warning: {text}" for text in warnings]), args.units))
    _say_if_draft(contract)


def _say_if_draft(contract: Contract) -> None:
    if contract.draft:
        print(
            f'The contract prints as "{contract.draft}". To sign it all the same, run `carpdesk contract'
            f" change` with --number {contract.terms.number} --confirm.",
            file=sys.stderr,
        )


def _alter(project: Project, data: Snapshot, args: argparse.Namespace) -> None:
    if args.number is None:
        raise UserError("Say which contract, with --number. `carpdesk contract list` shows them.")
    contract = store.find_contract(data, args.number)
    if args.action == "delete":
        store.delete_contract(project, contract)
        print(f"Deleted contract {args.number}. Edit › Undo in the window brings it back.")
    else:
        given = assignments(args.set)
        terms = from_values(Terms, to_values(contract.terms) | given)
        confirmed = contract.confirmed or getattr(args, "confirm", False)
        contract = store.save_contract(project, replace(contract, terms=terms, confirmed=confirmed))
        warnings = (f"Warning: {text}" for text in idle_warnings(terms, given))
        print(f"Changed contract {contract.terms.number}.", *warnings, sep="\n")
        _say_if_draft(contract)
