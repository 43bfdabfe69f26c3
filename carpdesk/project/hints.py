"""The parts of a message that only the command line shows, such as "(--set r=…)"."""

import re

_OPENING, _CLOSING = "\u2063", "\u2064"
"""Both are invisible, so a message that a script prints as it is still reads well."""
_IN_FORMAT_2 = re.compile(r" \(((?:--|carpdesk )[^()]*)\)")


def hint(flags: str) -> str:
    """To follow a word of a message. It brings its own space and brackets."""
    return f"{_OPENING} ({flags}){_CLOSING}"


def to_set(name: str) -> str:
    return hint(f"--set {name}=…")


def with_hints(text: str) -> str:
    return text.replace(_OPENING, "").replace(_CLOSING, "")


def without_hints(text: str) -> str:
    first, *rest = text.split(_OPENING)
    return first + "".join(part.partition(_CLOSING)[2] if _CLOSING in part else part for part in rest)


def with_saved_hints(text: str) -> str:
    """A sentence that format 1 or 2 saved, where a hint had nothing but its brackets."""
    return _IN_FORMAT_2.sub(lambda found: hint(found[1]), text)
