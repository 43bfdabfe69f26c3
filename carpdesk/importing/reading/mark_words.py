"""What a word or two in a cell says of a fish's marks."""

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
