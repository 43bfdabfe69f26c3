"""A quota's findings, as a saved contract keeps them beside their text."""

import re
from collections.abc import Iterable
from typing import Any

from carpdesk.findings import Finding, Weight
from carpdesk.project.hints import with_saved_hints
from carpdesk.project.phrases import sentences

_DIRECTIONS_IN_FORMAT_2 = re.compile(r'›| tab\b|under "')


def findings_to_json(warnings: Iterable[str]) -> list[dict[str, Any]]:
    """The lengths say where the text divides. Steps and row ids belong to the data of the day, and go."""
    return [
        {"kind": f.kind, "weight": f.weight.value, "cause": len(f.cause), "more": len(f.more)}
        for f in map(Finding.of, warnings)
    ]


def findings_from_json(texts: list[str], saved: list[dict[str, Any]] | None) -> list[Finding]:
    if saved is None:
        return [_from_format_2(text) for text in texts]
    found = []
    for text, one in zip(texts, saved, strict=True):
        cause, rest = text[: one["cause"]], text[one["cause"] + 1 :]
        more, advice = rest[: one["more"]], rest[one["more"] :].lstrip()
        found.append(Finding(one["kind"], cause, more, advice=advice, weight=Weight(one["weight"])))
    return found


def _from_format_2(text: str) -> Finding:
    """Formats 1 and 2 kept the text alone. It is divided as they divided it, so that it prints as it did."""
    cause, *rest = sentences(with_saved_hints(text))
    advice = [sentence for sentence in rest if _DIRECTIONS_IN_FORMAT_2.search(sentence)]
    return Finding("saved", cause, " ".join(s for s in rest if s not in advice), advice=" ".join(advice))
