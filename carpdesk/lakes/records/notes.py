"""Recaptures that a field sheet records only in its notes, as in "2019 recap" or "2019 tag loss"."""

import re
from collections.abc import Collection
from typing import Literal

_YEAR = re.compile(r"(?<![\w#.])((?:19|20)\d\d)(?:[/-](\d\d)\b(?![/-]))?\b")
_TAG_NUMBER = re.compile(r"\b(?:tag|no\.?|number) (?:19|20)\d\d\b")
_RECAPTURE = re.compile(
    r"\bre-?cap(?:s|t|ture[ds]?)?\b|\b[tl]ag ?(?:loss|lost|shed|scar)|\b(?:lost|shed) (?:its |the |a )?tag"
    r"|^r \d{4}$|^\d{4} r$"
)
_THIS_YEAR = re.compile(r"\b(?:this|same)[ -](?:year|season)")
_DENIED = re.compile(r"\b(?:not?|non|never)[ -](?:an? |from )?(?:\d{4} )?(?:re-?cap|tag ?loss|this |same )")
_HEDGED = re.compile(r"\?|\b(?:maybe|perhaps|possibl[ey]|pro[bp]abl[ey]|likely|unsure|not sure)\b")
_UNHANDLED = re.compile(r"\bfumble|\bjumped (?:out|from|off)|\bescaped|\bgot away|\btoo small")

Reading = Literal["", "recapture", "doubtful"]


def read_note(note: str, years: Collection[int], *, tagged: bool = True) -> Reading:
    """Whether a note says that its fish was marked in one of ``years``, those of the study so far.

    A fish that got away before its tag was read may have been marked in any year.
    """
    text = " ".join(note.casefold().split())
    if not _RECAPTURE.search(text) or _DENIED.search(text):
        return ""
    # A number far from the study's years is a tag.
    found = _YEAR.findall(text)
    named = {int(year) for year, _ in found} | {
        int(y[:2] + to) for y, to in found if to and int(to) == (int(y) + 1) % 100
    }
    named = {year for year in named if min(years) - 30 <= year <= max(years)}
    if not (named & set(years) or _THIS_YEAR.search(text)):
        return ""
    unread = not tagged and says_unhandled(text)
    return (
        "doubtful"
        if unread or _HEDGED.search(text) or _TAG_NUMBER.search(text) or named - set(years)
        else "recapture"
    )


def says_unhandled(note: str) -> bool:
    """Whether a fish went back before it could be marked."""
    return bool(_UNHANDLED.search(note.casefold()))
