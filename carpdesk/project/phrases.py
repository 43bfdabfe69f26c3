"""Small pieces of wording that messages share."""

import re
from collections.abc import Sequence

from carpdesk.findings import Finding

_FOR_THE_COMMAND_LINE = re.compile(r" \((?:--|carpdesk )[^()]*\)")


def counted(count: float, noun: str) -> str:
    """Such as "1 row" or "4,674 rows"."""
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def joined(words: Sequence[str], conjunction: str = "and") -> str:
    """Such as "terns, cormorants and pelicans"."""
    return f" {conjunction} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def sentences(text: str) -> list[str]:
    return re.split(r"(?<=\.) (?=[A-Z])", text)


def without_flags(message: str) -> str:
    """A message for the window or for paper, less its hints in brackets such as "(--set r=…)"."""
    return _FOR_THE_COMMAND_LINE.sub("", message)


def flagless(finding: Finding) -> Finding:
    """For an error told on another analysis's page, whose flags are not that page's."""
    return finding.but(
        **{part: without_flags(getattr(finding, part)) for part in ("cause", "more", "advice")}
    )
