"""One species' account under a contract: what was asked for, what was landed, and what is due."""

import datetime
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from carpdesk.contracts._landings import Haul, counted_hauls
from carpdesk.contracts.contract import Contract
from carpdesk.contracts.costs import money
from carpdesk.contracts.obligations import Obligation, obligations, review_warnings
from carpdesk.findings import Finding
from carpdesk.lakes.plans.wording import span
from carpdesk.project.dates import day_at, decimal_year, in_words
from carpdesk.project.places import to_table
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MASS, WHOLE, amount

_LONG_GAP_YEARS = 0.5


@dataclass(frozen=True)
class Ledger:
    contract: Contract
    as_of: str
    due: list[Obligation]
    hauls: list[Haul]
    warnings: list[Finding]

    def landed_kg(self, years: range) -> float:
        return sum((haul.weight_kg for haul in self.hauls if haul.season[0] in years), 0.0)

    @cached_property
    def periods(self) -> list[dict[str, Any]]:
        return [self._period(years) for years in self.contract.periods]

    def _period(self, years: range) -> dict[str, Any]:
        contract, due = self.contract, [one for one in self.due if one.year in years]
        first, last = _days(contract, years)
        floor_kg, goal_kg = sum(one.floor_kg for one in due), sum(one.goal_kg for one in due)
        row = {
            "period": span(years),
            "required_kg": floor_kg,
            "goal_kg": goal_kg if contract.quota.has_floors else None,
            "set_by": "; ".join(filter(None, (one.set_by for one in due))),
        }
        if self.as_of < first:
            return row | {"status": "to come"}
        landed_kg = self.landed_kg(years)
        payment = contract.terms.payment(landed_kg, floor_kg, goal_kg)
        return (
            row
            | vars(payment)
            | {
                "status": "ended" if self.as_of >= last else "under way",
                "landed_kg": landed_kg,
                "share": landed_kg / floor_kg if floor_kg else None,
                "due_to_contractor": payment.due_to_fisher,
            }
        )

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
        if self.contract.quota.has_floors:
            asked = {range(one.year, one.year + 1): one.goal_kg for one in self.due if one.fixed}
        else:
            asked = dict.fromkeys(self.contract.periods, self.contract.required_kg)
        return {
            years: max(0.0, kg - self.landed_kg(years))
            for years, kg in asked.items()
            if self.as_of < _days(self.contract, years)[1]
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
        total = {name: sum(row[name] or 0 for row in begun) for name in _TOTALLED}
        due = (
            " and ".join(f"a {money(total[name])} {name}" for name in _TOTALLED[:3] if total[name])
            or "no bonus or penalty"
        )
        when = "If no more is landed, that means" if begun[-1]["status"] == "under way" else "That means"
        years = span(range(int(begun[0]["period"][:4]), int(begun[-1]["period"][-4:]) + 1))
        goal = f" (the goal is {amount(total['goal_kg'], MASS, WHOLE)})" * (
            total["goal_kg"] > total["required_kg"]
        )
        # A contract saved by version 0.1 reads as it did.
        money_matters = self.contract.terms.has_money or self.contract.quota.verdict is None
        return (
            f"By {in_words(self.as_of)}, {amount(total['landed_kg'], MASS, WHOLE)} had been landed against"
            f" the {amount(total['required_kg'], MASS, WHOLE)} required in {years}{goal}."
        ) + f" {when} {due}." * money_matters


_TOTALLED = ("bonus", "subsidy", "penalty", "landed_kg", "required_kg", "goal_kg")


def _days(contract: Contract, years: range) -> tuple[str, str]:
    """The first and last day of some of a contract's years."""
    whole = contract.quota.years
    return (
        contract.start_date if years[0] == whole[0] else f"{years[0]}-01-01",
        contract.end_date if years[-1] == whole[-1] else f"{years[-1]}-12-31",
    )


def ledgers(data: Snapshot, contract: Contract, as_of: str | None = None) -> list[Ledger]:
    """One for each species, up to the day ``as_of``, or else up to the latest record of any of them."""
    views = [data.select(part.quota.lake, part.quota.species) for part in contract.parts]
    strays: list[Finding] = []
    if as_of is None:
        dates = (date for view in views for date in _dates(view) if date)
        eve = datetime.date.fromisoformat(contract.start_date) - datetime.timedelta(days=1)
        days = sorted({eve.isoformat(), *(day_at(decimal_year(date)).isoformat() for date in dates)})
        as_of, strays = days[-1], _stray(contract, days)
    found: list[Ledger] = []
    for view, part in zip(views, contract.parts, strict=True):
        due, (hauls, warnings) = obligations(view, part, as_of), counted_hauls(view, part, as_of)
        reviews = review_warnings(view, part, due, hauls, as_of)
        found.append(Ledger(part, as_of, due, hauls, [*strays * (not found), *warnings, *reviews]))
    return found


def named(books: list[Ledger], book: Ledger, text: str) -> str:
    """A sentence, opening with its species if the contract covers several."""
    return f"{(book.contract.quota.species or '').capitalize()}: {text}" if len(books) > 1 else text


def summary_of(books: list[Ledger]) -> str:
    if books[0].periods[0]["status"] == "to come":
        return books[0].summary
    return " ".join(named(books, book, book.summary) for book in books)


def _dates(view: Snapshot) -> list[str]:
    tables = ("harvest", "biomass", "index", "marks", "fish")
    return [date for table in tables for date in view.rows(table)["date"].unique()]


def _stray(contract: Contract, days: list[str]) -> list[Finding]:
    """A mistyped year in one date would end the years before it, and bring their penalties due."""
    before, last = days[max(0, len(days) - 2)], days[-1]
    closed = [years for years in contract.periods if before < _days(contract, years)[1] < last]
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
