"""The actions of ``carpdesk contract`` that follow a contract's saving."""

import argparse

from carpdesk.contracts import dealings
from carpdesk.contracts.contract import Contract
from carpdesk.contracts.costs import money, owed
from carpdesk.contracts.standard_clauses import keep_clauses
from carpdesk.contracts.statement import statement_of
from carpdesk.contracts.terms import Waiver
from carpdesk.errors import UserError
from carpdesk.lakes.plans.wording import span
from carpdesk.project.dates import in_words
from carpdesk.project.store import Project
from carpdesk.reports.setting_values import to_values


def amended(contract: Contract, before: int) -> str:
    """A sentence, if it has more amendments than it had."""
    made = contract.history.amendments
    return f" That is amendment {len(made)}, dated {in_words(made[-1].day)}." if len(made) > before else ""


def deal(project: Project, contract: Contract, args: argparse.Namespace) -> str:
    """Returns what was done."""
    if args.set:
        raise UserError(f"--set is for save and change, not for {args.action}.")
    actions = {
        "sign": _sign,
        "waive": _waive,
        "rule": _rule,
        "close": _close,
        "pay": _pay,
        "clauses": _clauses,
    }
    return actions[args.action](project, contract, args)


def _sign(project: Project, contract: Contract, args: argparse.Namespace) -> str:
    day = dealings.sign(project, contract, args.on, confirm=args.confirm).history.signed_on or ""
    return (
        f"Contract {contract.terms.number} is marked as signed on {in_words(day)}. A change is now an"
        " amendment."
    )


def _waive(project: Project, contract: Contract, args: argparse.Namespace) -> str:
    if args.year is None:
        raise UserError("Say which year, with --year.")
    after = dealings.waive(project, contract, Waiver(args.year, args.hauls, args.share), args.on)
    return f"Waived in {args.year}.{amended(after, len(contract.history.amendments))}"


def _rule(project: Project, contract: Contract, args: argparse.Namespace) -> str:
    counts = dict.fromkeys(args.counts, True) | dict.fromkeys(args.does_not_count, False)
    if not counts or set(args.counts) & set(args.does_not_count):
        raise UserError("Give each day once, with --counts or with --does-not-count.")
    dealings.rule(project, contract, counts)
    return " ".join(
        f"The hauls of {in_words(day)} {'count' if yes else 'do not count'}." for day, yes in counts.items()
    )


def _close(project: Project, contract: Contract, args: argparse.Namespace) -> str:
    years, _ = dealings.to_close(project.snapshot(), contract, args.year)
    if (early := dealings.too_early(years, contract, args.on)) and not args.confirm:
        raise UserError(f"{early} To close it all the same, add --confirm.")
    closed = dealings.close(project, contract, args.year, args.on)
    statement, books = statement_of(project.snapshot(), closed)
    warnings = (f"Warning: {finding}" for book in books for finding in book.warnings)
    return "\n".join([f"Closed {span(statement.years)}. {statement.work} {statement.outcome}", *warnings])


def _pay(project: Project, contract: Contract, args: argparse.Namespace) -> str:
    after = dealings.pay(project, contract, args.year, args.amount, args.on)
    last = after.history.payments[-1]
    paid, left = last.part_of or last.amount, dealings.to_pay(project.snapshot(), after)
    return (
        f"Recorded {money(abs(paid))} paid {'to' if paid > 0 else 'by'} the contractor. Over all closed"
        f" years, that leaves {owed(sum(each.left for each in left))}."
    )


def _clauses(project: Project, contract: Contract, args: argparse.Namespace) -> str:
    keep_clauses(project, to_values(contract.terms))
    return f"New contracts in this project will start with the clauses of contract {contract.terms.number}."
