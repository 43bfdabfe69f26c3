"""Asking about each step in a contract's life, and taking it."""

import datetime
from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from carpdesk.contracts import dealings, store
from carpdesk.contracts.contract import Contract
from carpdesk.contracts.costs import outlay, owed
from carpdesk.contracts.terms import Waiver, check_day
from carpdesk.findings import Step
from carpdesk.lakes.plans.wording import objections, span
from carpdesk.project.dates import FIRST_YEAR, LAST_YEAR, in_words
from carpdesk.project.phrases import counted
from carpdesk.project.units import MASS, MONEY, WHOLE, amount, on_page
from carpdesk.reports.settings import BaseSettings, setting
from carpdesk.ui import dialogs
from carpdesk.ui.forms.settings_form import SettingsForm
from carpdesk.ui.session import Session
from carpdesk.ui.tabs._contract_dialog import ask_with


@dataclass(frozen=True)
class _Dated(BaseSettings):
    day: str | None = setting(None, "Date (year-month-day)", "Such as 2027-03-15.", empty="today")

    def check(self) -> None:
        check_day("The date", self.day)


@dataclass(frozen=True)
class _Payment(_Dated):
    year: int | None = setting(
        None,
        "For the year",
        "A year that is closed.",
        minimum=FIRST_YEAR,
        maximum=LAST_YEAR,
        empty="every closed year",
    )
    dollars: float | None = setting(
        None,
        "Paid to the contractor",
        "Negative if the contractor paid.",
        MONEY,
        minimum=-1e9,
        maximum=1e9,
        empty="the balance",
    )


def sign(parent: QWidget, session: Session, contract: Contract) -> None:
    against = f"{objections(contract.objections)} If you sign it all the same, its memo will say so."
    warning = (on_page(against, contract.units), "Sign anyway") if contract.draft else ()
    unnamed = "" if contract.terms.contractor else ' It names no contractor yet: add one under "Terms…".'
    cost = on_page(outlay(contract), contract.units)
    signed = ask_with(
        parent,
        "Mark as signed",
        f"{cost} The text of contract {contract.terms.number} will then be fixed, and any change will be"
        f" a dated amendment.{unnamed}".strip(),
        SettingsForm(_Dated, session.units),
        lambda chosen: dealings.sign(session.project, contract, chosen.day, confirm=True),
        *warning,
    )
    if signed:
        session.announced.emit(f"Contract {contract.terms.number} is marked as signed.")


def waive(parent: QWidget, session: Session, contract: Contract) -> None:
    form, years = SettingsForm(Waiver, session.units), (contract.open_periods or contract.periods)[0]
    year = min(max(datetime.date.today().year, years[0]), years[-1])
    form.set_values({"year": year})
    told = (
        "A waiver releases the contractor from part of a year's duty. Once signed, it prints as an amendment."
    )
    if contract.hauls:
        told += (
            f" {year} has {counted(dealings.hauls_left(session.data, contract, year), contract.noun)} left."
        )
    ask_with(parent, "Waive", told, form, lambda chosen: dealings.waive(session.project, contract, chosen))


def rule(parent: QWidget, session: Session, contract: Contract) -> None:
    """Asks about the days that await a ruling, or else about all of them again."""
    hauls, counts = dealings.closed_season_hauls(session.data, contract), {}
    days = list(dict.fromkeys(haul.day for haul in hauls))
    if not days:
        dialogs.inform(parent, "No haul on record falls in the closed season.")
    for day in [day for day in days if day not in contract.history.rulings] or days:
        weight = amount(sum(haul.weight_kg for haul in hauls if haul.day == day), MASS, WHOLE)
        question = (
            f"{weight} was landed on {in_words(day)}, in the closed season. Does it count towards the"
            " contract?"
        )
        answers = ["It does not count", "It counts"]
        if (answer := dialogs.ask(parent, on_page(question, session.units), answers)) is None:
            break
        counts[day] = answer == answers[1]
    if counts:
        dealings.rule(session.project, contract, counts)


def close(parent: QWidget, session: Session, contract: Contract) -> None:
    if not contract.history.signed_on:
        sign(parent, session, contract)
        if not (contract := store.as_stored(session.project, contract)).history.signed_on:
            return
    years, books = dealings.to_close(session.data, contract)
    due = owed(sum(book.accounts[years].payment.due_to_fisher for book in books))
    landed = amount(sum(book.accounts[years].landed_kg for book in books), MASS, WHOLE)
    hauls = f"{counted(books[0].accounts[years].hauls_made, contract.noun)} and " if contract.hauls else ""
    early = f" {dealings.too_early(years, contract)}".rstrip()
    doubts = "".join(f"\n\n{finding.on_paper}" for book in books for finding in book.warnings)
    told = (
        f"Close {span(years)}, with {hauls}{landed} counted and {due}?{early} A later correction will show as"
        f" an adjustment.{doubts}"
    )
    form = SettingsForm(_Dated, session.units)
    if ask_with(
        parent,
        "Close the year",
        on_page(told, session.units),
        form,
        lambda chosen: dealings.close(session.project, contract, years[0], chosen.day),
    ):
        session.refresh()
        session.step_wanted.emit(Step("Statement", analysis="statement", settings={"year": None}))


def pay(parent: QWidget, session: Session, contract: Contract) -> None:
    ask_with(
        parent,
        "Record the payment",
        dealings.left_to_pay(dealings.to_pay(session.data, contract)),
        SettingsForm(_Payment, session.units),
        lambda chosen: dealings.pay(session.project, contract, chosen.year, chosen.dollars, chosen.day),
    )
