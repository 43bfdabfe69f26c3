"""Which columns say how sure an estimate or a CPUE is."""

import re
from collections import Counter
from collections.abc import Iterator

from carpdesk.importing.blocks.headings import understand
from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.roles import DEVIATION, LIMITS
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.first_look import owner_of
from carpdesk.importing.evidence.table import Evidence
from carpdesk.importing.values.numbers import WITH_ERROR

_OF_THE_ERROR = re.compile(r"\b(?:se|sd|sem|ci|cl|cv|mean|\d\d)\b|\+ ?/? ?-|[±%]", re.IGNORECASE)


def in_cells(evidence: Evidence) -> Iterator[Column]:
    """ "CPUE (SE)" over cells such as 12.5 (2.1) heads the estimate, not its error."""
    for column in evidence.filled("", "sd_kg_ha", "population_se", "interval", "cv"):
        if not column.chosen and evidence.of(column).share(WITH_ERROR.fullmatch) > 0.5:
            plain = understand(_OF_THE_ERROR.sub(" ", column.header))
            if plain.concept in ("biomass_kg_ha", "population", "cpue"):
                yield column.read_as(plain.concept, unit=plain.unit, species=plain.species)


def named_for_an_estimate(evidence: Evidence) -> Iterator[Column]:
    """A heading that is a chosen estimate's with an L or a U added, over numbers on that side of it."""
    for estimate in (column for column in evidence.having("biomass_kg_ha", "population") if column.chosen):
        own = Counter(words.loose_words(estimate.header))
        for column in evidence.unknown:
            theirs = Counter(words.loose_words(column.header))
            side = understand(" ".join(theirs - own)).concept if own < theirs else ""
            if words.mentions(" ".join(theirs - own), "biomass_kg_ha"):
                continue
            pair = (column, estimate) if side == "lower_kg_ha" else (estimate, column)
            if side in LIMITS[:2] and not evidence.having(side) and evidence.is_below(*pair):
                yield column.read_as(side, f'Its heading and its numbers go with "{estimate.header}".')


def margins(evidence: Evidence) -> Iterator[Column]:
    """One number under "95% CI" is a half-width, in place of both limits."""
    for column in evidence.filled("interval"):
        if evidence.of(column).are_numbers and not column.chosen:
            if evidence.having("sd_kg_ha", "population_se", "cv"):
                yield column.set_aside("The error is given in another column.")
            else:
                why = "It holds the distance from the estimate to its limits."
                yield column.amended(why, concept="sd_kg_ha", margin=True)


def deviations(evidence: Evidence) -> Iterator[Column]:
    """The SD of the samples is not the error of their mean."""
    spreads = [column for column in evidence.filled("sd_kg_ha") if not column.chosen]
    sizes = list(filter(evidence.is_sample_size, evidence.columns)) if evidence.kind == "index" else []
    for column in (column for column in spreads if words.has(column.header, DEVIATION)):
        beside = [
            c for c in spreads if abs(c.index - column.index) == 1 and not words.has(c.header, DEVIATION)
        ]
        if beside and evidence.is_below(beside[0], column):
            yield column.set_aside(f'It is the SD of the samples; "{beside[0].header}" is the error.')
        elif sizes:
            yield column.denied(f'Beside "{sizes[0].header}" it is the SD of the samples, not of their mean.')


def enclosing(evidence: Evidence) -> Iterator[Column]:
    """Limits that stand after some other mean are the estimate's, if only that lies within them."""
    for lower, upper in zip(evidence.filled(LIMITS[0]), evidence.filled(LIMITS[1]), strict=False):
        means = [owner_of(lower, evidence.columns), *evidence.filled("population")[:1]]
        within = [it for it in means if it and evidence.is_below(lower, it) and evidence.is_below(it, upper)]
        if within and means[0] not in within and not (lower.chosen or upper.chosen):
            why = f'"{within[0].header}" lies between the limits.'
            yield lower.read_as("population_lower", why)
            yield upper.read_as("population_upper", why)
