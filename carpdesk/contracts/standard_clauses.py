"""Short clauses that most contracts need. They are a start for the agency's lawyer."""

from typing import Any, NamedTuple

from carpdesk.project.snapshot import Snapshot
from carpdesk.project.store import Project


class Clause(NamedTuple):
    label: str
    text: str


STANDARD = {
    "gear": Clause(
        "Gear and mesh",
        "The contractor supplies all boats, gear and labor, and uses only the gear and mesh sizes that the"
        " agency has approved in writing.",
    ),
    "other_fish": Clause(
        "Other fish",
        "Fish of any species not named here shall be returned to the water at once, with care.",
    ),
    "ownership": Clause(
        "The catch",
        "The catch belongs to the contractor once it is weighed. It shall be taken from the site and sold or"
        " disposed of lawfully. None shall be put into any water alive.",
    ),
    "cleaning": Clause(
        "Clean gear",
        "Before boats, nets or tanks are moved to or from another water, they shall be cleaned, drained, and"
        " dried or disinfected.",
    ),
    "insurance": Clause(
        "Insurance",
        "The contractor shall hold the liability and workers' insurance that the agency requires, and show"
        " proof of it before work starts.",
    ),
    "payment": Clause(
        "When due",
        "The agency issues a statement for each settlement. Whatever either party owes under it is due within"
        " 30 days. A later correction is settled as an adjustment.",
    ),
    "relief": Clause(
        "Relief",
        "If winterkill, unsafe ice or a closure by the agency prevents the work, the agency shall waive in"
        " writing the part of the year's duty that was lost.",
    ),
    "ending": Clause(
        "Ending",
        "Either party may end this contract on 30 days' written notice, and the agency at once for a serious"
        " breach. Work done until then is paid for.",
    ),
}
CLAUSE_SETTINGS = ("clauses", *(f"clause_{name}" for name in STANDARD))
"""The terms that make up a set of clauses."""
_KEPT_AS = "clauses"


def agency_clauses(data: Snapshot, *, otherwise_all: bool = True) -> dict[str, Any]:
    """The terms that a new contract starts with: the agency's own set, if it has kept one."""
    return dict(data.setting(_KEPT_AS) or {"clauses": list(STANDARD) if otherwise_all else []})


def keep_clauses(project: Project, values: dict[str, Any]) -> None:
    """Make the clauses among some terms the agency's own set."""
    kept = {name: values[name] for name in CLAUSE_SETTINGS} | {"clauses": list(values["clauses"])}
    with project.edit("Keep the agency's clauses") as edit:
        edit.set_setting((_KEPT_AS, "", ""), kept)
