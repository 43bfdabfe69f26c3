"""Which column tells the runs of a day apart, where no heading says so."""

import re
from itertools import groupby

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.roles import flag_to_map, offer_to_map
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.table import WHEN, Call, Evidence
from carpdesk.importing.evidence.values import MOST

_CLOCK = re.compile(r"(?:.* )?\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?|[012]?\d[0-5]\d", re.IGNORECASE)
_NAMED = "barcode sample sam event visit serial uid collection activity effort set"


def guess_the_sample(evidence: Evidence) -> None:
    """Without it, equal efforts of one day would count once."""
    efforts = evidence.filled("effort")
    if not efforts or evidence.filled("run"):
        return
    samples = evidence.keys("lake", *WHEN, "gear", "effort")
    for column in evidence.unknown:
        values = evidence.of(column)
        if (
            words.has(column.header, _NAMED)
            and values.are_codes
            and len(values) >= MOST * len(samples) > len(values.counts)
            and len({pair for pair in zip(values.texts, samples, strict=True) if pair[0]})
            == len(values.counts)
        ):
            evidence.read_as(column, "run", "Each of its codes goes with one day and one effort.")
            return
    if evidence.filled("station") or len(evidence.of(efforts[0])) < MOST * len(samples):
        return
    if evidence.filled("site") and (evidence.having("lake") or evidence.given("lake")):
        return
    splitting = [column for column in evidence.unknown if _splits(evidence, column, samples)]
    for column in splitting:
        starts = words.has(column.header, "start begin set")
        if starts and evidence.of(column).share(_CLOCK.fullmatch) >= MOST:
            evidence.read_as(column, "run", "Each run has its own starting time.")
            return
    for column in splitting[:1]:
        text = (
            f'"{column.header}" changes within a day while "{efforts[0].header}" does not. If it tells the '
            "runs apart, read it as the run; otherwise that effort counts once for the day."
        )
        offer = offer_to_map(column.header, "fish", "run")
        evidence.calls.append(Call(text, flag_to_map(column.header, "run"), (offer,), column.header))


def _splits(evidence: Evidence, column: Column, samples: list[tuple[str, ...]]) -> bool:
    """Whether it cuts the rows of a day and an effort into stretches of several fish, each met once."""
    values = evidence.of(column)
    if len(values) < MOST * len(samples) or values.are_flags or words.has(column.header, "sex gender"):
        return False
    stretches = [key for key, _ in groupby(zip(samples, values.texts, strict=True))]
    return len(set(samples)) < len(stretches) == len(set(stretches)) <= len(samples) / 2
