"""What a word or two in a cell says of a fish's marks, or of its fate."""

import re
from functools import lru_cache
from typing import Literal

from carpdesk.importing.values.numbers import yes_or_no

Status = Literal["recaptured", "marked", "unmarked", ""]

_RECAPTURED = r"re-?cap(?:ture[ds]?|s|t)?|rc"
_UNMARKED = r"(?:un|not |no |non-?|no(?=tag|clip|mark))(?:fin[ -]?)?(?:mark(?:ed)?|tag(?:ged)?|clip(?:ped)?)"
_MARKED = r"(?:newly |fin[ -]?|floy[ -]|pit[ -])?(?:marked|tagged|clipped)|mark"
_STATUSES: tuple[tuple[Status, re.Pattern[str]], ...] = (
    ("unmarked", re.compile(rf"\b(?:no|not|not a|non)[ -](?:{_RECAPTURED})\b")),
    ("recaptured", re.compile(rf"\b(?:{_RECAPTURED})\b|^(?:\d{{4}} ?)?r(?:$|[ (,;-]|'?\d\d(?:\d\d)?$)")),
    ("unmarked", re.compile(rf"\b(?:{_UNMARKED})\b|^(?:u|um|new\b.*)$")),
    ("marked", re.compile(rf"\b(?:{_MARKED})\b|^m$")),
)
_BESIDE_A_NAME = re.compile(
    rf"[\s_,:(-]*\b(?:{_RECAPTURED}|{_UNMARKED}|{_MARKED})\b[\s_,:)-]*", re.IGNORECASE
)
LOST_TAG = re.compile(
    r"(?<!no )(?:tag ?loss|lost (?:its |the |a )?tag|tag (?:lost|shed|scar|missing)|(?:shed|missing) tag)"
)
_NONE = re.compile(rf"0(?:\.0+)?|nt|nil|{_UNMARKED}")
_HEDGED = re.compile(
    r"\b(?:not|non?|likely|probably|possibly|maybe|nearly|almost|half)[ -]\w* ?(?:dead|harvest|kept|mort)"
)
_ALIVE = re.compile(r"(?<!not )\b(?:released|alive|live)\b")
_TAKEN = re.compile(r"\b(?:harvest(?:ed)?|kept|creel(?:ed)?)\b|^removed$")
_DEAD = re.compile(
    r"\bdead\b(?! (?:tree|wood|end|batter))"
    r"|\b(?:morts?|mortality|euthani[sz]ed|sacrificed|killed|culled)\b|(?:^|fish )died"
)
_ANGLER = re.compile(r"\bangl(?:er|ed|ing)|\brec?reation|\bsport|\bcreel|\bbow ?fish")


@lru_cache(maxsize=4096)
def status_of(text: str) -> Status:
    lower = text.casefold().replace("_", " ")
    return next((status for status, pattern in _STATUSES if pattern.search(lower)), "")


def without_status(name: str) -> tuple[str, Status]:
    """A name or a tag, and what is written beside it: "CARP-MARKED" is a marked carp."""
    found = _BESIDE_A_NAME.search(name.replace("_", " "))
    if found is None or (found.start() > 0) == (found.end() < len(name)):
        return name, ""
    return name[: found.start()] + name[found.end() :], status_of(found[0])


def says_none(text: str) -> bool:
    """FALSE, N, 0 and "no clip"."""
    return yes_or_no(text) is False or _NONE.fullmatch(text.casefold()) is not None


def says_lost(text: str) -> bool:
    lower = text.casefold()
    return lower in ("tl", "lt", "lost", "shed", "scar") or LOST_TAG.search(lower) is not None


def taken_by(remark: str) -> str:
    """Who took a fish out of the marked population, going by a remark; "" if nobody did."""
    remark = remark.casefold()
    angled = _ANGLER.search(remark)
    if _HEDGED.search(remark) or _ALIVE.search(remark):
        return "angler" if angled and "tag removed" in remark else ""
    if angled:
        return "angler"
    if _TAKEN.search(remark):
        return "commercial" if re.search("commercial|contract", remark) else "other"
    return "other" if _DEAD.search(remark) else ""


def fate_of(remark: str) -> bool | None:
    """Whether a fish was removed; None if the remark does not say."""
    if taken_by(remark):
        return True
    return False if _ALIVE.search(remark.casefold()) else None
