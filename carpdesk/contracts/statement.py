"""The contractor's statement: a period's hauls, its sum and how it was reached, and what is next."""

from collections import Counter
from dataclasses import dataclass

from carpdesk.contracts.contract import Contract
from carpdesk.contracts.costs import money, owed
from carpdesk.contracts.history import Account, Haul, Item, Paid
from carpdesk.contracts.ledger import Ledger, balances, ledgers
from carpdesk.errors import UserError
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.wording import span
from carpdesk.project.dates import in_words
from carpdesk.project.phrases import counted, joined
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MASS, WHOLE, amount


@dataclass(frozen=True)
class Entry:
    """A haul on a statement, with a word on it if it is not simply counted."""

    species: str
    haul: Haul
    remark: str = ""


@dataclass(frozen=True)
class Statement:
    """``items`` add up to the period's sum. ``later`` follow it, and all together make the ``balance``."""

    contract: Contract
    years: range
    closed_on: str | None
    as_of: str
    work: str
    entries: list[Entry]
    items: list[Item]
    later: list[Item]
    next_duty: str

    @property
    def total(self) -> float:
        return round(sum(item.amount for item in self.items), 2)

    @property
    def balance(self) -> float:
        return round(self.total + sum(item.amount for item in self.later), 2)

    @property
    def lines(self) -> list[Item]:
        """With the totals in their places."""
        closing = [*self.later, Item("Balance", "", self.balance)] if self.later else []
        return [*self.items, Item(f"Sum for {span(self.years)}", "", self.total), *closing]

    @property
    def title(self) -> str:
        return f"{'Statement' if self.closed_on else 'Provisional statement'} for {span(self.years)}"

    @property
    def outcome(self) -> str:
        if self.later:
            return f"After adjustments and payments, there is {owed(self.balance)}."
        running = self.closed_on is None and self.as_of < self.contract.days(self.years)[1]
        unless = f", if nothing is landed after {in_words(self.as_of)}" if running else ""
        return f"For {span(self.years)} there is {owed(self.total)}{unless}."


def statement_of(
    data: Snapshot, contract: Contract, year: int | None = None
) -> tuple[Statement, list[Ledger]]:
    """Without a ``year``: the last period that is closed, or else the first."""
    latest = max((closing.year for closing in contract.closings), default=contract.quota.first_year)
    years, books = contract.period_of(year or latest), ledgers(data, contract)
    for finding in (finding for book in books for finding in book.warnings if finding.bars_signing):
        raise UserError(finding, steps=finding.steps)
    closing, several = books[0].closing(years), len(books) > 1
    entries, items, work = [], [], []
    for book in books:
        species, now = book.contract.quota.species or "", book.accounts[years]
        then = own.account if (own := book.closing(years)) else now
        opening = f"{species.capitalize()}: " if several else ""
        entries += _entries(book, species, then, now)
        items += [
            item._replace(label=f"{opening}{item.label.lower() if several else item.label}")
            for item in then.items
        ]
        work.append(opening + _work(book.contract, then))
    statement = Statement(
        contract,
        years,
        closing.day if closing else None,
        books[0].as_of,
        " ".join(work),
        sorted(entries, key=lambda entry: entry.haul.day),
        items,
        _later(books, years),
        _next_duty(books, years),
    )
    return statement, books


def _work(contract: Contract, account: Account) -> str:
    landed, floor = (amount(kg, MASS, WHOLE) for kg in (account.landed_kg, account.floor_kg))
    told = f"{landed} was landed, against a {form_of(contract.quota).least} of {floor}."
    if contract.hauls and contract.leads:
        made = (
            f"{counted(account.hauls_made, contract.noun)} {'was' if account.hauls_made == 1 else 'were'}"
            " made"
        )
        yearly = " More in one year do not make up for fewer in another." * (len(contract.periods[0]) > 1)
        return f"{made}, of {account.hauls_required} required.{yearly} {told}"
    return told


def _entries(book: Ledger, species: str, then: Account, now: Account) -> list[Entry]:
    """The hauls as they were closed, and each difference from today's records."""
    gone, added = Counter(then.hauls) - Counter(now.hauls), Counter(now.hauls) - Counter(then.hauls)
    entries = []
    for haul in then.hauls:
        entries.append(Entry(species, haul, "Taken off since closing" if gone[haul] > 0 else ""))
        gone[haul] -= 1
    entries += [Entry(species, haul, "Added since closing") for haul in added.elements()]
    for haul in now.barred:
        ruled = haul.day in book.contract.history.rulings
        entries.append(
            Entry(species, haul, f"Closed season: {'not counted' if ruled else 'not yet decided'}")
        )
    return entries


def _later(books: list[Ledger], years: range) -> list[Item]:
    contract, items = books[0].contract, []
    for each in balances(books):
        if each.years == years:
            if each.adjustment:
                items.append(Item("Adjustment", _adjusted(books, years), each.adjustment))
            items += [_paid(paid) for paid in contract.history.payments if paid.year == years[0]]
        elif each.years[0] < years[0] and each.left:
            why = f"With an adjustment of {money(each.adjustment)}" if each.adjustment else "Not yet paid"
            items.append(Item(f"Brought forward from {span(each.years)}", why, each.left))
    return items


def _paid(paid: Paid) -> Item:
    way = f"{'to' if (paid.part_of or paid.amount) > 0 else 'by'} the contractor"
    if paid.part_of is None:
        return Item(f"Paid {way}", in_words(paid.day), -paid.amount)
    told = f"In one payment of {money(abs(paid.part_of))} {way}, on {in_words(paid.day)}"
    return Item("Settled with other years", told, -paid.amount)


def _adjusted(books: list[Ledger], years: range) -> str:
    """How the sum is reached on today's records."""
    items = [item for book in books for item in book.accounts[years].items]
    eased = any(
        (now.hauls_required, now.floor_kg) != (closing.account.hauls_required, closing.account.floor_kg)
        for book in books
        if (closing := book.closing(years)) and (now := book.accounts[years])
    )
    work = " ".join(_work(book.contract, book.accounts[years]) for book in books)
    lines = (f" {item.label}: {money(item.amount)} ({item.working})." for item in items)
    return (
        f"{'The duty has changed since closing. As it stands' if eased else 'As corrected'}, {work}"
        f" The sum is {money(sum(item.amount for item in items))}.{''.join(lines)}"
    )


def _next_duty(books: list[Ledger], years: range) -> str:
    contract = books[0].contract
    if years[-1] == contract.quota.years[-1]:
        return f"The contract ends on {in_words(contract.end_date)}."
    due = [(book.contract, one) for book in books for one in book.due if one.year == years[-1] + 1]
    weights = []
    for part, one in due:
        of_species = f" of {part.quota.species}" if len(due) > 1 else ""
        aim = f" (the goal is {amount(one.goal_kg, MASS, WHOLE)})" * (
            not part.hauls and one.goal_kg > one.floor_kg
        )
        weights.append(f"{amount(one.floor_kg, MASS, WHOLE)}{of_species}{aim}")
    one = due[0][1]
    hauls = f"make {counted(one.hauls, f'complete {contract.noun}')}, and " if contract.hauls else ""
    pending = (
        "" if all(one.fixed for _, one in due) else " The agency's survey may yet change that, by the table."
    )
    return f"In {one.year} the contractor shall {hauls}land at least {joined(weights)}.{pending}"
