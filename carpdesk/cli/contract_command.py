"""``carpdesk contract ACTION PROJECT``: a contract from its saving to its last payment."""

import argparse
import sys
from dataclasses import replace

from carpdesk.analyses.budgets import budget
from carpdesk.analyses.budgets.split import drafted, drafts_of, split_budget
from carpdesk.analyses.setting_values import saved_values
from carpdesk.cli._common import (
    assignments,
    help_entry,
    idle_warnings,
    open_project,
    settings_help,
    tell_of_corrections,
)
from carpdesk.cli._dealings import amended, deal
from carpdesk.contracts import store
from carpdesk.contracts.contract import Contract
from carpdesk.contracts.standard_clauses import STANDARD, agency_clauses
from carpdesk.contracts.terms import Terms
from carpdesk.errors import UserError
from carpdesk.lakes.plans import wording
from carpdesk.lakes.plans.either import FormChoice, analysis_of, settings_of
from carpdesk.lakes.plans.forms import form_of
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.store import Project
from carpdesk.project.units import render
from carpdesk.reports.saved import stored_values
from carpdesk.reports.setting_parser import from_values
from carpdesk.reports.setting_values import to_values
from carpdesk.reports.settings import specs

_ACTIONS = {
    "save": "Work out a quota and save it with its terms. --set form=hauls makes it a contract of hauls, and"
    " --set clauses=all adds the standard clauses.",
    "draft": "Save a contract for each lake that `carpdesk run budget` would fish. --set takes its settings.",
    "change": "Alter terms, never the quota. Once the contract is signed, this makes a dated amendment.",
    "sign": "Mark it as signed, which fixes its text.",
    "waive": "Release the contractor from --hauls, or a --share of the floor, in a --year.",
    "rule": "Say whether hauls in the closed season count, with --counts or --does-not-count.",
    "close": "Record a year's hauls and sum. `carpdesk run statement` then prints them.",
    "pay": "Record a payment for the closed years, or one --year. Without --amount it is the balance.",
    "clauses": "Keep its standard clauses as the agency's own set, for new contracts in this project.",
    "delete": "Delete it.",
    "list": "List the contracts.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("action", choices=_ACTIONS, metavar="ACTION", help="see below")
    add("project", metavar="PROJECT")
    add("--lake", metavar="L")
    add("--species", metavar="S")
    add("--number", metavar="N", help="the contract to act on; change and delete need it")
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
        help="sign against the verdict, close a year before its end, or delete a signed contract",
    )
    add("--on", metavar="DAY", help="the date of a signing, amendment, closing or payment; otherwise today")
    add("--year", type=int, metavar="Y", help="the year to close, pay for or waive")
    add("--amount", type=float, metavar="DOLLARS", help="what was paid; negative if by the contractor")
    add("--hauls", type=int, default=0, metavar="N", help="the hauls to waive")
    add("--share", type=float, default=0.0, metavar="S", help="the share of a floor to waive, from 0 to 1")
    add(
        "--counts",
        metavar="DAY",
        action="append",
        default=[],
        help="a day in the closed season whose hauls count",
    )
    add("--does-not-count", metavar="DAY", action="append", default=[], help="or do not")
    actions = "\n".join(help_entry(name, text) for name, text in _ACTIONS.items())
    parser.epilog = f"actions:\n{actions}\n\nterms, for --set KEY=VALUE:\n{settings_help(Terms)}"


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
        elif args.action == "draft":
            chosen = from_values(budget.Settings, saved_values(data, "budget") | assignments(args.set))
            data = data.with_setting("units", args.units)
            print(drafted(store.add_drafts(project, drafts_of(data, split_budget(data, chosen), args.units))))
        elif args.action in ("change", "delete"):
            _alter(project, data, args)
        else:
            print(render(deal(project, _the_one(data, args.number), args), args.units))


def _the_one(data: Snapshot, number: str | None) -> Contract:
    if number is None and len(store.contract_choices(data)) > 1:
        raise UserError("Say which contract, with --number. `carpdesk contract list` shows them.")
    return store.find_contract(data, number)


def _given(args: argparse.Namespace) -> dict[str, str]:
    given = assignments(args.set)
    shorthand = {"all": ",".join(STANDARD), "none": ""}
    return given | {"clauses": shorthand[given["clauses"]]} if given.get("clauses") in shorthand else given


def _save(project: Project, data: Snapshot, args: argparse.Namespace) -> None:
    given = _given(args) | ({"number": args.number} if args.number else {})
    form = from_values(FormChoice, {"form": given.pop("form", stored_values(data, "quota").get("form"))}).form
    own = {name: value for name, value in given.items() if name in specs(Terms)}
    of_the_quota = {name: value for name, value in given.items() if name not in own}
    settings = from_values(settings_of(form), saved_values(data, analysis_of(form)) | of_the_quota)
    usual = {"agency": settings.agency or data.setting("agency") or "", "form": form or "weight"}
    terms = from_values(Terms, usual | agency_clauses(data, otherwise_all=form == "hauls") | own)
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
        if contract.history.signed_on and not args.confirm:
            raise UserError(
                f"Contract {args.number} is signed. To delete it with its closed years and payments, add"
                " --confirm."
            )
        store.delete_contract(project, contract)
        print(f"Deleted contract {args.number}. Edit › Undo in the window brings it back.")
    else:
        given, amendments = _given(args), len(contract.history.amendments)
        if given.pop("form", contract.terms.form) != contract.terms.form:
            raise UserError("The form of a contract goes with its quota. Save a new contract to change it.")
        terms = from_values(Terms, to_values(contract.terms) | given)
        confirmed = contract.confirmed or getattr(args, "confirm", False)
        contract = store.save_contract(
            project, replace(contract, terms=terms, confirmed=confirmed), on=getattr(args, "on", None)
        )
        warnings = (f"Warning: {text}" for text in idle_warnings(terms, given))
        print(
            f"Changed contract {contract.terms.number}.{amended(contract, amendments)}", *warnings, sep="\n"
        )
        _say_if_draft(contract)
