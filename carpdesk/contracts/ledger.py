"""One species' account under a contract: what was asked for, what was landed, and what is due."""

import datetime
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any

from carpdesk.contracts._accounts import accounts, hauls_made, work_done
from carpdesk.contracts._landings import counted_hauls, doubles_warning, harvest_under, season_warnings
from carpdesk.contracts.contract import Contract
from carpdesk.contracts.costs import money, owed
from carpdesk.contracts.history import Account, Closing, Haul
from carpdesk.contracts.obligations import Obligation, review_warnings
from carpdesk.contracts.store import contract_choices, contracts_in
from carpdesk.findings import Finding
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.wording import span
from carpdesk.project.dates import day_at, decimal_year, in_words
from carpdesk.project.phrases import counted, joined
from carpdesk.project.places import to_table
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MASS, WHOLE, amount

_LONG_GAP_YEARS = 0.5


@dataclass(frozen=True)
class Ledger:
    """``accounts`` are by period, from today's records. ``made`` are the hauls of each year.

    While it is ``stopped`` by hauls that may be on record twice, no new sum is given.
    """

    contract: Contract
    as_of: str
    due: list[Obligation]
    hauls: list[Haul]
    warnings: list[Finding]
    _: KW_ONLY
    accounts: dict[range, Account]
    made: dict[int, int]
    stopped: bool

    def landed_kg(self, years: range) -> float:
        return sum((haul.weight_kg for haul in self.hauls if haul.season[0] in years), 0.0)

    def closing(self, years: range) -> Closing | None:
        """None too where the ledger is for a day before that period's end."""
        closing = self.contract.closing(years)
        return closing if closing and self.as_of >= closing.last_day else None

    def adjustment(self, years: range) -> float | None:
        """What corrections since a period was closed add to its sum."""
        if (closing := self.closing(years)) is None or self.stopped:
            return None
        return round(self.accounts[years].payment.due_to_fisher - closing.account.payment.due_to_fisher, 2)

    @property
    def undecided(self) -> list[Haul]:
        """Hauls in the closed season on which the agency has not ruled."""
        barred = (haul for account in self.accounts.values() for haul in account.barred)
        return [haul for haul in barred if haul.day not in self.contract.history.rulings]

    @cached_property
    def periods(self) -> list[dict[str, Any]]:
        return [self._period(years) for years in self.contract.periods]

    def _period(self, years: range) -> dict[str, Any]:
        contract, closing = self.contract, self.closing(years)
        account, (first, last) = closing.account if closing else self.accounts[years], contract.days(years)
        row = {
            "period": span(years),
            "required_kg": account.floor_kg,
            "goal_kg": account.goal_kg if form_of(contract.quota).floored else None,
            "hauls_required": account.hauls_required if contract.hauls else None,
            "set_by": account.set_by,
        }
        if self.as_of < first:
            return row | {"status": "to come"}
        row |= {
            "status": "closed" if closing else "ended" if self.as_of >= last else "under way",
            "hauls": account.hauls_made if contract.hauls else None,
            "landed_kg": account.landed_kg,
            "share": account.landed_kg / account.floor_kg if account.floor_kg else None,
            "adjustment": self.adjustment(years),
        }
        if self.stopped and not closing:
            return row
        return row | vars(account.payment) | {"due_to_contractor": account.payment.due_to_fisher}

    @cached_property
    def seasons(self) -> list[dict[str, Any]]:
        rows = []
        for one in self.due:
            for season, share in self.contract.quota.season_shares.items():
                required = one.floor_kg * share
                landed = sum(
                    (haul.weight_kg for haul in self.hauls if haul.season == (one.year, season)), 0.0
                )
                weights = {"required_kg": required, "goal_kg": one.goal_kg * share, "landed_kg": landed}
                rows.append(
                    {"year": one.year, "season": season, "share": landed / required if required else None}
                    | weights
                )
        return rows

    @property
    def owed_kg(self) -> dict[range, float]:
        """What is left of each minimum or, where there are floors, of each goal that is fixed."""
        if form_of(self.contract.quota).floored:
            asked = {range(one.year, one.year + 1): one.goal_kg for one in self.due if one.fixed}
        else:
            asked = {years: account.floor_kg for years, account in self.accounts.items()}
        return {
            years: max(0.0, kg - self.landed_kg(years))
            for years, kg in asked.items()
            if self.as_of < self.contract.days(years)[1]
        }

    @property
    def survey_due(self) -> bool:
        """Whether a review awaits a survey of this year, or an earlier one."""
        return any(not one.fixed and one.year - 1 <= int(self.as_of[:4]) for one in self.due)

    @property
    def summary(self) -> str:
        begun = [row for row in self.periods if row["status"] != "to come"]
        if not begun:
            first_day = in_words(self.contract.start_date)
            return f"No hauls are counted yet under this contract, whose first day is {first_day}."
        total = {name: sum(row.get(name) or 0 for row in begun) for name in _TOTALLED}
        if any(row["status"] == "closed" for row in begun):
            # The sum takes in the adjustments, so the work must too.
            now = list(self.accounts.values())[: len(begun)]
            total |= {name: sum(getattr(each, part) for each in now) for name, part in _AS_CORRECTED.items()}
        years = span(range(int(begun[0]["period"][:4]), int(begun[-1]["period"][-4:]) + 1))
        landed, required = (amount(total[name], MASS, WHOLE) for name in ("landed_kg", "required_kg"))
        if self.contract.hauls:
            done = (
                f"the contractor had made {total['hauls']} of the"
                f" {counted(total['hauls_required'], self.contract.noun)} required in {years}"
                f"{self._missed(total)}, and landed {landed} against a floor of {required}"
            )
        else:
            done = f"{landed} had been landed against the {required} required in {years}"
            if total["goal_kg"] > total["required_kg"]:
                done += f" (the goal is {amount(total['goal_kg'], MASS, WHOLE)})"
        return f"By {in_words(self.as_of)}, {done}. {self._money(begun, total)}".strip()

    def _missed(self, total: dict[str, Any]) -> str:
        """More hauls in one year do not make up for fewer in another, which the totals alone would hide."""
        ended = [
            one for one in self.due if self.as_of >= self.contract.days(range(one.year, one.year + 1))[1]
        ]
        short = {
            one.year: one.hauls - self.made[one.year] for one in ended if one.hauls > self.made[one.year]
        }
        if sum(short.values()) <= max(0, total["hauls_required"] - total["hauls"]):
            return ""
        return f" (but {joined([f'{count} too few in {year}' for year, count in short.items()])})"

    def _money(self, begun: list[dict[str, Any]], total: dict[str, Any]) -> str:
        contract = self.contract
        if self.stopped:
            return "Some of that may be counted twice, so no sum is given."
        # A contract saved by version 0.1 reads as it did.
        if not (contract.terms.has_money or contract.closings or contract.quota.verdict is None):
            return ""
        more = "no more are made" if contract.hauls else "no more is landed"
        when = f"If {more}, that means" if begun[-1]["status"] == "under way" else "That means"
        if contract.hauls or any(total[name] for name in ("weight_pay", "withheld", "adjustment")):
            adjusted = f", after an adjustment of {money(total['adjustment'])}" if total["adjustment"] else ""
            return f"{when} {owed(total['due_to_contractor'] + total['adjustment'])}{adjusted}."
        due = " and ".join(f"a {money(total[name])} {name}" for name in _TOTALLED[:3] if total[name])
        return f"{when} {due or 'no bonus or penalty'}."


_AS_CORRECTED = {
    "landed_kg": "landed_kg",
    "required_kg": "floor_kg",
    "hauls": "hauls_made",
    "hauls_required": "hauls_required",
}
_TOTALLED = (
    *("bonus", "subsidy", "penalty", "weight_pay", "withheld", "adjustment", "due_to_contractor"),
    *("landed_kg", "required_kg", "goal_kg", "hauls", "hauls_required"),
)


def ledgers(data: Snapshot, contract: Contract, as_of: str | None = None) -> list[Ledger]:
    """One for each species, up to the day ``as_of``, or else up to their latest record or closed year."""
    views = [data.select(part.quota.lake, part.quota.species) for part in contract.parts]
    strays: list[Finding] = []
    if as_of is None:
        dates = (
            date
            for view, part in zip(views, contract.parts, strict=True)
            for date in _dates(view, part)
            if date
        )
        eve = datetime.date.fromisoformat(contract.start_date) - datetime.timedelta(days=1)
        fixed = (eve.isoformat(), *(closing.last_day for closing in contract.closings))
        days = sorted({*fixed, *(day_at(decimal_year(date)).isoformat() for date in dates)})
        as_of, strays = days[-1], _stray(contract, days)
    works = [work_done(data, part, as_of) for part in contract.parts]
    doubles = [doubles_warning(data, work.contract, work.hauls) for work in works]
    made = {year: hauls_made(works, year) for year in contract.quota.years}
    found: list[Ledger] = []
    for view, work, double, own in zip(views, works, doubles, accounts(data, works, as_of), strict=True):
        part, hauls = work.contract, [haul for account in own for haul in account.hauls]
        warnings = [
            *filter(None, [double]),
            *(() if found else strays),
            *season_warnings(part, [haul for account in own for haul in account.barred]),
            *_overlaps(view, part, hauls),
            *work.warnings,
            *review_warnings(view, part, work.due, hauls, as_of),
        ]
        by_period = dict(zip(part.periods, own, strict=True))
        found.append(
            Ledger(
                part, as_of, work.due, hauls, warnings, accounts=by_period, made=made, stopped=any(doubles)
            )
        )
    return found


def _overlaps(view: Snapshot, contract: Contract, hauls: list[Haul]) -> list[Finding]:
    """Each other signed contract that counts some of the same hauls."""
    if not contract.history.signed_on or len(contract_choices(view)) < 2:
        return []
    ours, found = {haul.row for haul in hauls}, []
    for other in contracts_in(view, contract.quota.years):
        if not other.history.signed_on or other.terms.number == contract.terms.number:
            continue
        if shared := [haul for haul in counted_hauls(view, other, other.end_date)[0] if haul.row in ours]:
            is_closed = any(other.closing(other.period_of(haul.season[0])) for haul in shared)
            found.append(
                Finding(
                    "paid-twice" if is_closed else "counted-twice",
                    f"Contract {other.terms.number} {'was closed on' if is_closed else 'also counts'}"
                    f" {len(shared)} of the same harvest rows.",
                    advice="Amend the days of one, name each row's contractor, or undo a merge of lakes.",
                    deciding=True,
                )
            )
    return found


@dataclass(frozen=True)
class Balance:
    """A closed period, for all species. ``adjustment`` is None while the ledger is stopped."""

    years: range
    closed_on: str
    due: float
    adjustment: float | None
    paid: float

    @property
    def left(self) -> float:
        return round(self.due + (self.adjustment or 0.0) - self.paid, 2)


def balances(books: list[Ledger]) -> list[Balance]:
    found, contract = [], books[0].contract
    for years in contract.periods:
        if closings := [closing for book in books if (closing := book.closing(years))]:
            due = sum(closing.account.payment.due_to_fisher for closing in closings)
            adjustment = (
                None if books[0].stopped else round(sum(book.adjustment(years) or 0.0 for book in books), 2)
            )
            paid = sum(paid.amount for paid in contract.history.payments if paid.year == years[0])
            found.append(Balance(years, closings[0].day, round(due, 2), adjustment, round(paid, 2)))
    return found


def named(books: list[Ledger], book: Ledger, text: str) -> str:
    """A sentence, opening with its species if the contract covers several."""
    return f"{(book.contract.quota.species or '').capitalize()}: {text}" if len(books) > 1 else text


def summary_of(books: list[Ledger]) -> str:
    if books[0].periods[0]["status"] == "to come":
        return books[0].summary
    told, closed = " ".join(named(books, book, book.summary) for book in books), balances(books)
    if books[0].stopped or not any(each.paid for each in closed):
        return told
    left = owed(sum(each.left for each in closed))
    return f"{told.removesuffix('.')}; after payments, the closed years have {left}."


def _dates(view: Snapshot, contract: Contract) -> list[str]:
    tables = (harvest_under(view, contract), *map(view.rows, ("biomass", "index", "marks", "fish")))
    return [date for rows in tables for date in rows["date"].unique()]


def _stray(contract: Contract, days: list[str]) -> list[Finding]:
    """A mistyped year in one date would end the years before it, and bring their penalties due."""
    before, last = days[max(0, len(days) - 2)], days[-1]
    closed = [years for years in contract.periods if before < contract.days(years)[1] < last]
    gap = decimal_year(last) - decimal_year(before)
    if not closed or gap < _LONG_GAP_YEARS:
        return []
    years = range(closed[0][0], closed[-1][-1] + 1)
    return [
        Finding(
            "stray-date",
            f"{span(years)} {'counts' if len(years) == 1 else 'count'} as ended only because of the records"
            f" of one day, {in_words(last)}, {gap * 12:.0f} months after any other.",
            advice='If that date is a slip, correct it on the Data tab, or set "As of".',
            deciding=True,
            steps=[to_table("harvest")],
        )
    ]
