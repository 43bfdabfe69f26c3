"""What is due for each period of a contract, from today's records."""

from collections import Counter
from dataclasses import dataclass, replace

from carpdesk.contracts._landings import counted_hauls, in_closed_season
from carpdesk.contracts.contract import Contract
from carpdesk.contracts.costs import money
from carpdesk.contracts.history import Account, Haul, Item
from carpdesk.contracts.obligations import Obligation, obligations
from carpdesk.contracts.terms import Terms
from carpdesk.findings import Finding
from carpdesk.lakes.plans.forms import form_of
from carpdesk.project.phrases import counted, joined
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MASS, PRICE, WHOLE, amount
from carpdesk.reports.setting_parser import from_values


@dataclass(frozen=True)
class Work:
    """What one species' terms ask for and what was landed, in all their years."""

    contract: Contract
    due: list[Obligation]
    hauls: list[Haul]
    barred: list[Haul]
    warnings: list[Finding]


def work_done(data: Snapshot, part: Contract, as_of: str) -> Work:
    view = data.select(part.quota.lake, part.quota.species)
    hauls, warnings = counted_hauls(view, part, as_of)
    barred = [haul for haul in in_closed_season(part, hauls) if not part.history.rulings.get(haul.day)]
    rows = {haul.row for haul in barred}
    return Work(
        part, obligations(view, part, as_of), [h for h in hauls if h.row not in rows], barred, warnings
    )


def hauls_made(works: list[Work], year: int) -> int:
    """One haul gives a row for each species in it, so a day counts as many as its species with most."""
    days: Counter[str] = Counter()
    for work in works:
        days |= Counter(h.day for h in work.hauls if h.season[0] == year for _ in range(h.count))
    return days.total()


def accounts(data: Snapshot, works: list[Work], as_of: str) -> list[list[Account]]:
    """By species and period. A closed period keeps the terms on which it was closed, but for waivers."""
    found: list[list[Account]] = [[] for _ in works]
    order = sorted(
        range(len(works)), key=lambda at: (not works[at].contract.leads, works[at].contract.quota.species)
    )
    paid = 0.0
    for years in works[0].contract.periods:
        standing = [_as_closed(data, work, years, as_of) for work in works]
        made = {year: hauls_made(standing, year) for year in years}
        for at in order:
            found[at].append(_account(standing[at], years, made, paid))
            paid += found[at][-1].payment.paid
    return found


def _as_closed(data: Snapshot, work: Work, years: range, as_of: str) -> Work:
    if (closing := work.contract.closing(years)) is None:
        return work
    terms = replace(from_values(Terms, closing.terms), waivers=work.contract.terms.waivers)
    return work_done(data, replace(work.contract, terms=terms), as_of)


def _account(work: Work, years: range, made: dict[int, int], paid_before: float) -> Account:
    contract, due = work.contract, [one for one in work.due if one.year in years]
    terms, floor_kg, goal_kg = (
        contract.terms,
        sum(one.floor_kg for one in due),
        sum(one.goal_kg for one in due),
    )
    hauls, barred = ([haul for haul in some if haul.season[0] in years] for some in (work.hauls, work.barred))
    required = sum(one.hauls for one in due)
    # More hauls in one year do not make up for fewer in another.
    done = sum(min(one.hauls, made[one.year]) for one in due)
    done, short = (done, required - done) if contract.leads else (0, 0)
    landed_kg, uneased_kg = (
        sum(haul.weight_kg for haul in hauls),
        floor_kg + sum(one.waived_kg for one in due),
    )
    payment = terms.payment(landed_kg, uneased_kg, goal_kg, hauls=done, short=short)
    payment = replace(payment, penalty=terms.payment(landed_kg, floor_kg, goal_kg).penalty)
    payment = payment.capped(None if terms.payment_cap is None else terms.payment_cap - paid_before)
    set_by = "; ".join(filter(None, (one.set_by for one in due)))
    account = Account(floor_kg, goal_kg, required, sum(made.values()), set_by, hauls, barred, payment, [])
    return replace(account, items=_items(contract, account, done, short, uneased_kg))


def _items(contract: Contract, account: Account, done: int, short: int, uneased_kg: float) -> list[Item]:
    terms, payment, noun, least = (
        contract.terms,
        account.payment,
        contract.noun,
        form_of(contract.quota).least,
    )
    landed_kg, floor_kg = account.landed_kg, account.floor_kg

    def weight(kg: float) -> str:
        return amount(kg, MASS, WHOLE)

    def at(kg: float, rate: float, which: str = "") -> str:
        return f"{weight(kg)}{which} at {amount(rate, PRICE, 4)}"

    steps = [
        *terms.goal_bonuses(uneased_kg, account.goal_kg),
        *((b.weight_kg, b.amount) for b in terms.bonuses),
    ]
    reached = [f"{money(paid)} at {weight(kg)}" for kg, paid in sorted(steps) if kg <= landed_kg * (1 + 1e-9)]
    subsidised = at(landed_kg - uneased_kg, terms.subsidy_per_kg, f" above the {least},")
    if terms.subsidy_on == "all":
        subsidised = at(landed_kg, terms.subsidy_per_kg)
    missed = [money(terms.penalty)] if terms.penalty else []
    if terms.penalty_per_kg:
        missed.append(at(floor_kg - landed_kg, terms.penalty_per_kg, " short,"))
    items = [
        Item(
            f"{noun.capitalize()}s", f"{counted(done, noun)} at {money(terms.pay_per_haul)}", payment.haul_pay
        ),
        Item("Weight", at(landed_kg, terms.pay_per_kg), payment.weight_pay),
        Item("Bonus", joined(reached) if reached else "", payment.bonus),
        Item("Subsidy", subsidised, payment.subsidy),
        Item("Over the cap", f"At most {money(terms.payment_cap or 0)} is paid in all", -payment.withheld),
        Item(
            f"{noun.capitalize()}s not made",
            f"{short} at {money(terms.penalty_per_haul)}",
            -payment.haul_penalty,
        ),
        Item(f"{least.capitalize()} missed", ", plus ".join(missed), -payment.penalty),
    ]
    return [item for item in items if item.amount]
