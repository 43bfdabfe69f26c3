"""The steps in a contract's life: signing, waiving, ruling on a haul, closing a year and paying for it."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from carpdesk.contracts import store
from carpdesk.contracts._landings import counted_hauls, in_closed_season
from carpdesk.contracts._revising import day_of
from carpdesk.contracts.contract import Contract
from carpdesk.contracts.costs import owed
from carpdesk.contracts.history import Closing, Haul, Paid
from carpdesk.contracts.ledger import Balance, Ledger, balances, ledgers
from carpdesk.contracts.standard_clauses import CLAUSE_SETTINGS
from carpdesk.contracts.terms import Waiver
from carpdesk.contracts.text import text_of
from carpdesk.errors import UserError
from carpdesk.findings import Step
from carpdesk.lakes.plans.wording import span
from carpdesk.project.dates import in_words
from carpdesk.project.hints import hint
from carpdesk.project.phrases import counted, joined
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.store import Project
from carpdesk.reports.setting_values import to_values

IN_THE_WAY = ("double-haul", "closed-season", "paid-twice")
"""The kinds of finding that must be dealt with before a year is closed."""
_NO_PART_IN_THE_SUM = (*CLAUSE_SETTINGS, "other_terms", "waivers")


def _noting(project: Project, contract: Contract, label: str, **events: Any) -> Contract:
    history = replace(contract.history, **events)
    return store.write(
        project, [replace(contract, history=history)], f"{label} contract {contract.terms.number}"
    )[0]


def sign(project: Project, contract: Contract, on: str | None = None, *, confirm: bool = False) -> Contract:
    """From here on its text is fixed. One that goes against a verdict must be, or have been, confirmed."""
    contract = store.as_stored(project, contract)
    if signed_on := contract.history.signed_on:
        raise UserError(f"Contract {contract.terms.number} was signed on {in_words(signed_on)}.")
    if contract.draft and not confirm:
        raise UserError(
            f'Contract {contract.terms.number} prints as "{contract.draft}". Confirm it'
            f" first{hint('--confirm')}."
        )
    contract = replace(contract, confirmed=contract.confirmed or confirm)
    return _noting(project, contract, "Sign", signed_on=day_of(contract, on), text=text_of(contract))


def waive(project: Project, contract: Contract, waiver: Waiver, on: str | None = None) -> Contract:
    contract = store.as_stored(project, contract)
    contract.period_of(waiver.year)
    if waiver.hauls and not contract.hauls:
        raise UserError(f"This contract asks for no hauls. Waive a share of its weight{hint('--share')}.")
    if waiver.hauls > (left := hauls_left(project.snapshot(), contract, waiver.year)):
        raise UserError(
            f"{waiver.year} has {counted(left, contract.noun)} left to make, so no more can be waived."
        )
    terms = replace(contract.terms, waivers=(*contract.terms.waivers, waiver))
    return store.save_contract(project, replace(contract, terms=terms), on=on)


def hauls_left(data: Snapshot, contract: Contract, year: int) -> int:
    made = ledgers(data, contract, contract.end_date)[0].made[year]
    return max(0, contract.hauls - contract.terms.waived(year)[0] - made)


def closed_season_hauls(data: Snapshot, contract: Contract) -> list[Haul]:
    """Whether or not they have been ruled on."""
    found = {
        haul.row: haul
        for part in contract.parts
        for haul in in_closed_season(part, counted_hauls(data, part, part.end_date)[0])
    }
    # A closed year goes by the closed season that it had.
    for book in ledgers(data, contract, contract.end_date):
        found |= {haul.row: haul for account in book.accounts.values() for haul in account.barred}
    return sorted(found.values(), key=lambda haul: haul.day)


def rule(project: Project, contract: Contract, counts: Mapping[str, bool]) -> Contract:
    """Say, for some days in the closed season, whether their hauls count."""
    contract = store.as_stored(project, contract)
    days = sorted(
        {*contract.history.rulings, *(h.day for h in closed_season_hauls(project.snapshot(), contract))}
    )
    for day in counts:
        if day not in days:
            others = f" There are on {joined(days)}." if days else ""
            raise UserError(f"No haul in the closed season is on record for {day}.{others}")
    return _noting(project, contract, "Rule on hauls under", rulings=contract.history.rulings | dict(counts))


def to_close(data: Snapshot, contract: Contract, year: int | None = None) -> tuple[range, list[Ledger]]:
    """The period that would be closed, and the ledgers at its end. A UserError says why it cannot be."""
    number, left = contract.terms.number, contract.open_periods
    if not contract.history.signed_on:
        raise UserError(
            f"Contract {number} is a draft. Mark it as signed first{hint('carpdesk contract sign')}.",
            steps=[Step("Mark as signed…", analysis="contract", action="sign")],
        )
    years = left[0] if year is None and left else contract.period_of(year or contract.quota.years[-1])
    if closing := contract.closing(years):
        raise UserError(
            f"{span(years)} was closed on {in_words(closing.day)}. A correction shows as an adjustment."
        )
    if years != left[0]:
        raise UserError(f"Close {span(left[0])} first.")
    books = ledgers(data, contract, contract.days(years)[1])
    for finding in (finding for book in books for finding in book.warnings):
        if finding.kind in IN_THE_WAY:
            raise UserError(f"{span(years)} cannot be closed yet. {finding}", steps=finding.steps)
    return years, books


def too_early(years: range, contract: Contract, on: str | None = None) -> str:
    """What it means to close a period before its last day; "" from that day on."""
    day, (first, last) = day_of(contract, on), contract.days(years)
    if day >= last:
        return ""
    if day < first:
        return f"{span(years)} has not begun, so all of its work would count as missed."
    return f"{span(years)} runs until {in_words(last)}, and any work not yet done would count as missed."


def close(project: Project, contract: Contract, year: int | None = None, on: str | None = None) -> Contract:
    """Record a period's hauls and sum. Without a ``year`` it is the first that is open."""
    contract = store.as_stored(project, contract)
    (years, books), day, parts = to_close(project.snapshot(), contract, year), day_of(contract, on), []
    last = max((haul.day for book in books for haul in book.accounts[years].hauls), default="")
    if on is not None and day < last:
        raise UserError(f"{span(years)} has a haul of {in_words(last)}. Date its closing no earlier.")
    for book in books:
        terms = {
            name: value
            for name, value in to_values(book.contract.terms).items()
            if name not in _NO_PART_IN_THE_SUM
        }
        closing = Closing(years[0], book.as_of, day, terms, book.accounts[years])
        parts.append(replace(book.contract, closings=(*book.contract.closings, closing)))
    closed = replace(parts[0], partners=tuple(parts[1:]))
    return store.write(project, [closed], f"Close {span(years)} of contract {contract.terms.number}")[0]


def to_pay(data: Snapshot, contract: Contract, year: int | None = None) -> list[Balance]:
    """The closed period that holds the ``year``, or else all that are closed."""
    found = [each for each in balances(ledgers(data, contract)) if year is None or year in each.years]
    if not found:
        raise UserError(
            f"Close {year or 'a year'} before recording its payment{hint('carpdesk contract close')}."
        )
    return found


def left_to_pay(found: list[Balance]) -> str:
    years = span(range(found[0].years[0], found[-1].years[-1] + 1))
    return f"For {years} there is {owed(sum(each.left for each in found))}."


def pay(
    project: Project,
    contract: Contract,
    year: int | None = None,
    amount: float | None = None,
    on: str | None = None,
) -> Contract:
    """Record a payment to the contractor, or if negative from them.

    With no ``amount`` it is the balance. With no ``year`` it goes to the oldest periods first.
    """
    contract = store.as_stored(project, contract)
    found = to_pay(project.snapshot(), contract, year)
    balance = round(sum(each.left for each in found), 2)
    if amount is None and found[0].adjustment is None:
        raise UserError(
            "Some hauls may be on record twice. Judge them in Suspect records, or give the amount paid."
        )
    if amount is None and not balance:
        raise UserError(f"Nothing is left to pay. {left_to_pay(found)}")
    if amount is not None and not (math.isfinite(amount) and round(amount, 2)):
        raise UserError("The amount paid must be a number of dollars other than 0.")
    whole, day = balance if amount is None else round(amount, 2), day_of(contract, on)
    parts = {each.years[0]: each.left for each in found} if whole == balance else _oldest_first(found, whole)
    paid = (Paid(at, day, part, None if part == whole else whole) for at, part in parts.items() if part)
    return _noting(project, contract, "Record a payment under", payments=(*contract.history.payments, *paid))


def _oldest_first(found: list[Balance], dollars: float) -> dict[int, float]:
    """The last period takes what is over."""
    parts = {}
    for each in found[:-1]:
        parts[each.years[0]] = part = min(each.left, dollars, key=abs) if each.left * dollars > 0 else 0.0
        dollars = round(dollars - part, 2)
    return parts | {found[-1].years[0]: dollars}
