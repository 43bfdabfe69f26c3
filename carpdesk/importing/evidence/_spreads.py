"""Which columns say how sure an estimate or a CPUE is."""

import math
import re
from collections import Counter

from carpdesk.importing.blocks.headings import understand
from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.table import Evidence
from carpdesk.importing.values.levels import without_level
from carpdesk.importing.values.numbers import WITH_ERROR

_LIMITS = ("lower_kg_ha", "upper_kg_ha", "interval", "population_lower", "population_upper")
_ERROR_WORDS = re.compile(r"\b(?:se|sd|sem|ci|cl|cv|mean)\b", re.IGNORECASE)
_OTHER_MEANS = "mean avg average length tl weight age psd rsd wr condition survival mortality exploitation"
_ESTIMATES = "biomass density cpue cpe index population pop pe abundance number estimate n"
_DEVIATION = "sd stdev dev deviation"
_SAMPLES = "n samples runs nets sites transects sets stations hauls tows"


def find_limits(evidence: Evidence) -> None:
    """Limits at any level of confidence, and a half-width in place of both."""
    for column in evidence.unknown:
        plain = understand(without_level(column.header))
        said = words.has(column.header, "ci cl lcl ucl lci uci confidence limit limits")
        if said and plain.concept in _LIMITS and not evidence.of(column).are_words:
            evidence.read_as(column, plain.concept, unit=plain.unit, species=plain.species)
    for estimate in (column for column in evidence.having("biomass_kg_ha", "population") if column.chosen):
        _find_limits_named_for(evidence, estimate)
    for column in evidence.filled("interval"):
        if evidence.of(column).are_numbers and not column.chosen:
            if evidence.having("sd_kg_ha", "population_se", "cv"):
                evidence.set_aside(column, "The error is given in another column.")
            else:
                why = "It holds the distance from the estimate to its limits."
                evidence.amend(column, why, concept="sd_kg_ha", margin=True)


def _find_limits_named_for(evidence: Evidence, estimate: Column) -> None:
    """A heading that is the estimate's own with an L or a U added, over numbers on that side of it."""
    own = Counter(words.loose_words(estimate.header))
    for column in evidence.unknown:
        theirs = Counter(words.loose_words(column.header))
        side = understand(" ".join(theirs - own)).concept if own < theirs else ""
        if side in _LIMITS[:2] and not evidence.having(side):
            beyond = [
                (limit > value) == (side == "lower_kg_ha")
                for limit, value in evidence.pairs(column, estimate)
            ]
            if not any(beyond):
                evidence.read_as(
                    column, side, f'It is named for "{estimate.header}", and lies on that side of it.'
                )


def find_errors_in_cells(evidence: Evidence) -> None:
    """ "CPUE (SE)" over cells such as 12.5 (2.1) heads the estimate, not its error."""
    for column in evidence.filled("", "sd_kg_ha", "population_se", "interval", "cv"):
        if not column.chosen and evidence.of(column).share(WITH_ERROR.fullmatch) > 0.5:
            plain = understand(_ERROR_WORDS.sub(" ", without_level(column.header)))
            if plain.concept in ("biomass_kg_ha", "population", "cpue"):
                evidence.read_as(column, plain.concept, unit=plain.unit, species=plain.species)


def doubt_errors_of_other_things(evidence: Evidence) -> None:
    """A bare "SE" after "Mean length" is the error of that, not of an estimate further left."""
    estimates = evidence.filled("biomass_kg_ha", "population", "cpue")
    owner = None
    for column in evidence.columns if evidence.kind in ("biomass", "index") and estimates else ():
        if column.heading.concept not in (*_LIMITS, "sd_kg_ha", "population_se", "cv"):
            if evidence.of(column).are_numbers and not _is_sample_size(evidence, column):
                other = column not in estimates and words.has(column.header, _OTHER_MEANS)
                owner = column if other and column.index > min(c.index for c in estimates) else None
        elif owner and not (column.chosen or column.heading.unit or words.has(column.header, _ESTIMATES)):
            if column.heading.concept in _LIMITS and not _is_near(evidence, column, owner, estimates):
                continue
            evidence.deny(column, f'It stands after "{owner.header}", so it was taken to belong to that.')


def _is_near(evidence: Evidence, limit: Column, owner: Column, estimates: list[Column]) -> bool:
    """Whether a limit is nearer to its neighbour than to any estimate."""
    size = evidence.of(limit).usual

    def distance(column: Column) -> float:
        return abs(math.log(size / usual)) if (usual := evidence.of(column).usual) else math.inf

    return size > 0 and distance(owner) < min(map(distance, estimates))


def doubt_deviations(evidence: Evidence) -> None:
    """The SD of the samples is not the error of their mean."""
    spreads = [column for column in evidence.filled("sd_kg_ha") if not column.chosen]
    deviations = [column for column in spreads if words.has(column.header, _DEVIATION)]
    sizes = [column for column in evidence.columns if _is_sample_size(evidence, column)]
    for column in deviations:
        beside = [c for c in spreads if c not in deviations and abs(c.index - column.index) == 1]
        if beside and all(ours >= theirs for ours, theirs in evidence.pairs(column, beside[0])):
            evidence.set_aside(column, f'It is the SD of the samples; "{beside[0].header}" is the error.')
        elif sizes and evidence.kind == "index":
            why = f'Beside "{sizes[0].header}" it is the SD of the samples, not the error of their mean.'
            evidence.deny(column, why)
    for column in sizes if spreads and evidence.tables == ["index"] else ():
        evidence.set_aside(column, "It is the number of samples behind the CPUE.")


def _is_sample_size(evidence: Evidence, column: Column) -> bool:
    found = set(words.loose_words(column.header)) - {"number", "no", "of"}
    named = bool(found) and (found <= set(_SAMPLES.split()) or found == {"sample", "size"})
    return named and not column.chosen and evidence.of(column).are_counts
