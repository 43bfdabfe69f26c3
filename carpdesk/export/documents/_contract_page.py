"""The contract that is signed, and its amendments. They hold terms only."""

from carpdesk.contracts.contract import Contract
from carpdesk.contracts.history import Amendment
from carpdesk.contracts.text import text_of
from carpdesk.export.documents.document import Block, Heading, Notice, Pairs, Paragraph, Part, Signatures
from carpdesk.export.documents.quota_blocks import SIGNERS, as_grid, letterhead_of
from carpdesk.project.dates import in_words

_SIGNATURES = Signatures(SIGNERS, ["Signature", "Name and title", "Date"])
_ATTACHED = (
    "This attachment is part of the agency's contract of that number. It gives the work to be done and how"
    " it is paid for."
)


def contract_part(contract: Contract, *, attachment: bool = False) -> Part:
    """An ``attachment`` is signed with the agency's own contract, so it has no signatures."""
    text, about, history = text_of(contract), contract.quota.about_data, contract.history
    blocks: list[Block] = [
        *letterhead_of(text.agency),
        Heading(f"Attachment. {text.title}" if attachment else text.title, 0),
        *[Notice(contract.draft, "Not to be signed until the agency has confirmed it.")]
        * bool(contract.draft),
        Pairs(text.particulars, across=2),
        *[Paragraph(_ATTACHED)] * attachment,
        *map(as_grid, text.schedules),
        Heading("Terms"),
        Pairs(text.clauses),
        *[_SIGNATURES] * (not attachment),
        *[Paragraph(about, "quiet")] * bool(about),
    ]
    footer = f"Contract {contract.terms.number}: {contract.quota.lake}"
    if history.signed_on:
        footer += f", signed on {in_words(history.signed_on)}"
    elif history.text:
        footer += ", a draft until it is signed"
    return Part(blocks, one_page=True, units=contract.units, footer=footer)


def amendment_part(contract: Contract, number: int, amendment: Amendment) -> Part:
    changes, signed_on = amendment.changes, in_words(contract.history.signed_on or "")
    title = f"Amendment {number} to contract {contract.terms.number}"
    opening = (
        f"Dated {in_words(amendment.day)}. The contract for {contract.quota.lake}, signed on {signed_on}, is"
        " changed as follows."
    )
    blocks: list[Block] = [
        *letterhead_of(changes.agency),
        Heading(title, 0),
        Paragraph(opening),
        *map(as_grid, changes.schedules),
        *[Pairs([*changes.particulars, *changes.clauses])] * bool(changes.particulars or changes.clauses),
        Paragraph(f"{amendment.applies} All else stands.".strip()),
        _SIGNATURES,
    ]
    return Part(blocks, one_page=True, units=contract.units, footer=title)
