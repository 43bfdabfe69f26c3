"""What a change does to a contract: a draft is written afresh, and a signed one gains an amendment."""

import datetime
from dataclasses import replace

from carpdesk.contracts.contract import Contract
from carpdesk.contracts.history import Amendment, History
from carpdesk.contracts.terms import check_day
from carpdesk.contracts.text import changes, text_of, written
from carpdesk.errors import UserError
from carpdesk.lakes.plans.wording import span
from carpdesk.project.dates import in_words
from carpdesk.project.hints import hint


def day_of(contract: Contract, on: str | None) -> str:
    """The date of something done under a contract: ``on``, or else today."""
    check_day(f"The date{hint('--on')}", on)
    signed_on = contract.history.signed_on or ""
    if on is not None and on < signed_on:
        raise UserError(f"{in_words(on)} is before the contract was signed, on {in_words(signed_on)}.")
    return on or max(datetime.date.today().isoformat(), signed_on)


def revised(before: Contract | None, after: Contract, on: str | None) -> Contract:
    """``after`` with its text, and with all that has happened to ``before``, the contract as it is stored."""
    closings = {part.row_id: part.closings for part in before.parts} if before else {}
    first, *partners = (replace(part, closings=closings.get(part.row_id, ())) for part in after.parts)
    after = replace(first, partners=tuple(partners), history=before.history if before else History())
    if before is None:
        return replace(after, history=History(written(after)))
    history, changed = before.history, changes(before, after)
    if not history.signed_on:
        return replace(after, history=replace(history, text=written(after) if changed else text_of(before)))
    if changed is None:
        return after
    if before.closings and before.periods != after.periods:
        raise UserError(
            "How the contract is settled, and for which years, cannot change once a year is closed."
        )
    for years in (years for years in before.periods if before.closing(years)):
        if before.days(years) != after.days(years):
            raise UserError(f"{span(years)} is closed, so its first and last day cannot change.")
    if on is not None and any(on < earlier.day for earlier in history.amendments):
        raise UserError(
            f"The last amendment is dated {in_words(history.amendments[-1].day)}. Date this one no earlier."
        )
    amendment = Amendment(day_of(before, on), _applies(before, after), changed)
    return replace(after, history=replace(history, amendments=(*history.amendments, amendment)))


def _applies(before: Contract, after: Contract) -> str:
    if replace(after.terms, waivers=()) == replace(before.terms, waivers=()):
        return ""
    if not (left := after.open_periods):
        return "Every year is closed, and stands as it was settled."
    closed = " Years already closed stand as they were settled." if after.closings else ""
    return f"It applies to the whole of {span(range(left[0][0], left[-1][-1] + 1))}.{closed}"
