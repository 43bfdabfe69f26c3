"""Small pieces of wording that messages share."""

import re
from collections.abc import Sequence

from carpdesk.findings import Finding
from carpdesk.project.hints import with_hints, with_saved_hints, without_hints


def counted(count: float, noun: str) -> str:
    """Such as "1 row" or "4,674 rows"."""
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


def joined(words: Sequence[str], conjunction: str = "and") -> str:
    """Such as "terns, cormorants and pelicans"."""
    return f" {conjunction} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def sentences(text: str) -> list[str]:
    """For released scripts, and for the warnings that formats 1 and 2 saved as text alone."""
    return re.split(r"(?<=\.) (?=[A-Z])", text)


def without_flags(message: str) -> str:
    """For released scripts, which may have rendered the message first."""
    return without_hints(with_saved_hints(with_hints(message)))


def flagless(finding: Finding) -> Finding:
    """For an error told on another analysis's page, whose flags are not that page's."""
    return finding.but(
        **{part: without_hints(getattr(finding, part)) for part in ("cause", "more", "advice")}
    )
