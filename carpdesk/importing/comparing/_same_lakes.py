"""Lakes under two names, which would split their records."""

import re
from collections import Counter
from collections.abc import Mapping

from carpdesk.importing.choices import Findings, Offer, listed
from carpdesk.importing.comparing.naming import Proposal
from carpdesk.importing.values.measures import words_of

_IN_BRACKETS = re.compile(r"\(.*\)")


def _is_short(word: str) -> bool:
    return len(word) <= len("isl")


def plainly_the_same(proposal: Proposal, in_file: Counter[str], in_project: Counter[str]) -> str:
    """The lake that a name shortens, as "5 Island" or "Silver" does; of several, that with most records.

    A file that has both "Silver" and "Silver (Dickinson)" may mean to tell them apart. "" if there is none.
    """

    def words(name: str) -> list[str]:
        return [word for word in words_of(_IN_BRACKETS.sub("", name)) if word not in ("lake", "lk")]

    def is_so(lake: str) -> bool:
        ours, theirs = words(proposal.name), words(lake)
        # They are known to be near, so a word that differs is a short form or else a slip.
        alike = (a == b or _is_short(a) != _is_short(b) for a, b in zip(ours, theirs, strict=True))
        return len(ours) == len(theirs) and all(alike) and not ("(" in lake and lake in in_file)

    plain = [] if "(" in proposal.name else filter(is_so, proposal.candidates)
    return max(plain, key=in_project.__getitem__, default="")


def assume(
    proposals: list[Proposal], joined: Mapping[str, str], stored: Mapping[str, str], findings: Findings
) -> None:
    """``joined`` are the names taken for other lakes, and ``stored`` the spelling of each name as typed."""

    def offer(label: str, name: str, lake: str) -> Offer:
        return Offer(label, {"aliases": {typed: lake for typed in stored if stored[typed] == name}})

    apart = [proposal for proposal in proposals if proposal.name not in joined]
    if apart:
        quoted = listed([f'"{proposal.name}"' for proposal in apart], 4)
        text = f"Kept apart from lakes with like names: {quoted}."
        offers = [
            offer(f'"{name}" is {lake}' if apart[1:] else f"Same as {lake}", name, lake)
            for _, name, lakes in apart
            for lake in lakes[:2]
        ]
        findings.assume("lake", [proposal.name for proposal in apart], text, offers=offers)
    if joined:
        rivals = [(it.name, lake) for it in proposals if it.name in joined for lake in it.candidates]
        rivals = [pair for pair in rivals if pair not in joined.items()]
        text = "; ".join(f'"{name}" is {lake}' for name, lake in joined.items())
        text += "".join(f'. {lake} could be "{name}" too, but has fewer records' for name, lake in rivals)
        offers = [offer(f'"{name}" is {lake}', name, lake) for name, lake in rivals]
        offers += [offer(f'Keep "{name}" apart', name, name) for name in joined]
        findings.assume("lake", map(" is ".join, joined.items()), f"{text}.", offers=offers)
