"""The words of a contract: as they were saved, as its terms would now give them, and what has changed."""

from dataclasses import replace

from carpdesk.contracts._clauses import terms_in_words
from carpdesk.contracts.contract import Contract
from carpdesk.contracts.history import Lines, Text
from carpdesk.contracts.schedules import schedules
from carpdesk.project.dates import in_words
from carpdesk.project.phrases import joined

_STRUCK_OUT = "This no longer applies."


def written(contract: Contract) -> Text:
    """From its terms, by this version."""
    quota, terms = contract.quota, contract.terms
    particulars = (
        ("Lake", f"{quota.lake} ({joined(contract.lakes)})" if contract.lakes else quota.lake or ""),
        ("Species", joined([part.quota.species or "" for part in contract.parts])),
        ("Contractor", terms.contractor),
        ("Contract number", terms.number),
        ("First day", in_words(contract.start_date)),
        ("Last day", in_words(contract.end_date)),
    )
    tables = tuple(table for part in contract.parts for table in schedules(part))
    return Text(
        f"Removal contract: {quota.lake}", particulars, tables, tuple(terms_in_words(contract)), terms.agency
    )


def text_of(contract: Contract) -> Text:
    """What is printed. Until it is signed, its names follow the project's, so a renamed lake shows."""
    saved = contract.history.text
    if saved is not None and contract.history.signed_on:
        return saved
    fresh = written(contract)
    return replace(fresh, schedules=saved.schedules, clauses=saved.clauses) if saved else fresh


def changes(before: Contract, after: Contract) -> Text | None:
    """Both are written by this version, so that new wording in the program is not taken for a change."""
    old, new = written(before), written(after)
    if old == new:
        return None
    particulars = _differing(
        (("Agency", old.agency), *old.particulars), (("Agency", new.agency), *new.particulars)
    )
    tables = tuple(table for table in new.schedules if table not in old.schedules)
    return replace(
        new, particulars=particulars, schedules=tables, clauses=_differing(old.clauses, new.clauses)
    )


def _differing(old: Lines, new: Lines) -> Lines:
    before, after = dict(old), dict(new)
    labels = (label for label in after | before if before.get(label) != after.get(label))
    return tuple((label, after.get(label) or _STRUCK_OUT) for label in labels)
