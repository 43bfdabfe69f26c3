"""Where a contract stands, in a few figures and with no forecast, for a page that shows much else."""

from dataclasses import dataclass

from carpdesk.contracts.ledger import ledgers, summary_of
from carpdesk.contracts.store import find_contract
from carpdesk.project.snapshot import Snapshot


@dataclass(frozen=True)
class Standing:
    """``status`` is the whole contract's. The weights are the current period's, for the species in view."""

    number: str
    period: str
    status: str
    landed_kg: float
    floor_kg: float
    goal_kg: float
    survey_due: bool
    sentence: str
    hauls: int = 0
    hauls_required: int = 0
    noun: str = "haul"
    unsigned: bool = False
    """Whether it is known to be a draft. Releases that saved no text had no way to mark one signed."""


def progress_now(data: Snapshot) -> Standing | None:
    """The latest contract in view; None if there is none."""
    if not data.stocks(["contracts"]):
        return None
    books = ledgers(data, find_contract(data))
    book = books[0]
    now = next((row for row in book.periods if row["status"] not in ("ended", "closed")), book.periods[-1])
    status = "ended" if now["status"] == "closed" else now["status"]
    return Standing(
        book.contract.terms.number,
        now["period"],
        status if status == "ended" or now is book.periods[0] else "under way",
        now.get("landed_kg", 0.0),
        now["required_kg"],
        now["goal_kg"] or now["required_kg"],
        book.survey_due,
        summary_of(books),
        now.get("hauls") or 0,
        now["hauls_required"] or 0,
        book.contract.noun,
        bool(book.contract.history.text) and not book.contract.history.signed_on,
    )
