"""Tables of results: CPUE with its statistics, a column for each lake, and estimates in numbers of fish."""

import re
from collections.abc import Iterator
from itertools import dropwhile

from carpdesk.importing.blocks.context import lake_in
from carpdesk.importing.blocks.headings import Heading, take_species, understand
from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.mapping import ERRORS_OF
from carpdesk.importing.blocks.roles import (
    ASIDE,
    LENGTHS,
    LIMITS,
    NUMBERING,
    ROLES,
    STATISTICS,
    WEIGHTS,
    word_set,
)
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.first_look import only_numbers_the_rows, owner_of
from carpdesk.importing.evidence.table import Evidence
from carpdesk.importing.values.measures import Unit, take_unit, words_of
from carpdesk.project.names import known_species, name_key, species_meanings

_MEASURE = words.GEARS | word_set(
    f"{ROLES['cpue'].hints} catch per hour hr night lift haul tow n no number fish mean average avg harvest "
    "harvested weight wt biomass landings total population estimate boat of in"
)
_MEASURED = ("cpue", "biomass_kg_ha", "population", *WEIGHTS)
_OF_A_POPULATION = dict(zip(ERRORS_OF["biomass_kg_ha"], ERRORS_OF["population"], strict=True))
_COUNTING = word_set("fish n no number num density abundance individuals ind per estimate population")


def _holds_results(evidence: Evidence) -> bool:
    return not evidence.having(*LENGTHS, "age", "history", "pass")


def _cpue_statistics(evidence: Evidence) -> Iterator[Column]:
    """Beside a mean CPUE, its sample size and its limits are not series of their own."""

    def is_a_statistic(column: Column) -> bool:
        said = words.has(column.header, STATISTICS - word_set("mean avg average ave standard relative min"))
        return said or words.mentions(column.header, *LIMITS)

    free = evidence.having("cpue", "") if _holds_results(evidence) else []
    means = [c for c in evidence.filled("cpue") if not (is_a_statistic(c) or evidence.is_sample_size(c))]
    for column in (c for c in free if words.mentions(c.header, "cpue") and not (c.chosen or c in means)):
        header, values, loose = column.header, evidence.of(column), words.loose_heading(column.header)
        species = take_species(words_of(header))[0]
        numbering = only_numbers_the_rows(evidence.block, column)
        lower = words.mentions(header, "lower_kg_ha") or "2.5" in header
        upper = words.mentions(header, "upper_kg_ha") or "97.5" in header
        if lower and any(evidence.is_below(column, mean) for mean in means):
            yield column.read_as("lower_kg_ha", species=species)
        elif upper and any(evidence.is_below(mean, column) for mean in means):
            yield column.read_as("upper_kg_ha", species=species)
        elif means and words.mentions(header, "interval") and not values.are_numbers:
            yield column.read_as("interval", species=species)
        elif means and evidence.is_sample_size(column):
            yield column.set_aside("It is the number of samples behind the CPUE.")
        elif means and is_a_statistic(column):
            yield column.denied("It is a statistic of the CPUE, not the CPUE.")
        elif loose.concept == "cpue" and values.are_numbers and not numbering:
            yield column.read_as("cpue", species=loose.species)


def only_names_a_measure(header: str) -> bool:
    """Whether a heading has no other words than a measure's, a gear's, a species and a unit."""
    return set(take_unit(take_species(words_of(header))[1])[1]) <= _MEASURE


def _name_in(header: str) -> tuple[str, str]:
    """What is left of a heading without the measure at either end, and that measure."""

    def measures(token: str) -> bool:
        return token.startswith("(") or only_names_a_measure(token)

    if lake := lake_in(header, {}):
        kept = " ".join(dropwhile(lambda token: token.casefold() in _MEASURE, lake.split()))
        return kept, header.replace(kept, "").strip()
    tokens = re.findall(r"\([^)]*\)|[^\s._()]+", header)
    start = len(tokens) - len(list(dropwhile(measures, tokens)))
    stop = len(list(dropwhile(measures, reversed(tokens))))
    name = " ".join(tokens[start:stop])
    plain = words.SEASONS_AND_STAGES | STATISTICS | ASIDE | NUMBERING
    naming = [word for word in words_of(name) if word not in plain and not word.isdecimal() and len(word) > 2]
    return (name, " ".join(tokens[:start] + tokens[stop:])) if naming else ("", header)


def _names_in_headings(evidence: Evidence) -> Iterator[Column]:
    """A word that is no part of the measure is a species, if others stand in its place, or else a lake."""
    named = []
    for column in evidence.having("cpue", "") if _holds_results(evidence) else ():
        name, rest = _name_in(column.header)
        heading = understand(rest) if rest else _as_the_title_has_it(evidence)
        values = evidence.of(column)
        if name and heading.concept in _MEASURED and not column.chosen and (values.are_numbers or not values):
            named.append((column, name, heading))
    siblings = [c for c in evidence.having("cpue") if c.heading.species]
    if siblings and not evidence.having("species"):
        shapes = {tuple(take_species(words_of(column.header))[1]) for column in siblings}
        for column, name, heading in named:
            shape = tuple(word for word in words_of(column.header) if word not in words_of(name))
            if shape in shapes and not heading.species:
                species = _short_for(name)
                yield column.amended(f'"{name}" was taken for {species}.', species=species, named=name)
        return
    names = {name for _, name, _ in named}
    known = {*evidence.lakes, name_key(evidence.choices.lake or "")}
    sure = any(name_key(name) in known or words.names_a_water(name) for name in names)
    if len(names) < 2 or evidence.having("lake", "site") or (evidence.given("lake") and not sure):
        return
    alike = not evidence.kind or all(column.heading.concept for column, _, _ in named)
    if alike and all(name[0].isupper() and not words.names_a_fish(name) for name in names):
        for column, name, heading in named:
            parts = {"unit": heading.unit, "species": heading.species, "lake": name, "named": name}
            yield column.read_as(heading.concept, "The names in the headings are taken for lakes.", **parts)


def _as_the_title_has_it(evidence: Evidence) -> Heading:
    context = evidence.context
    per_area = context.unit is not None and context.unit.base == "kg/ha"
    return Heading(context.concept or ("biomass_kg_ha" if per_area else "amount" if context.unit else ""))


def _short_for(name: str) -> str:
    """The species whose name starts so, if there is just one; otherwise the name as typed."""
    starts = (
        word for species in known_species() for word in species.split() if word.startswith(name.casefold())
    )
    meanings = {species for word in set(starts) for species in species_meanings(word)}
    return meanings.pop() if len(meanings) == 1 and len(name) > 3 else name


def _populations(evidence: Evidence) -> Iterator[Column]:
    may_be = evidence.choices.table in (None, "biomass") and evidence.kind != "marks"
    if may_be and _holds_results(evidence) and not evidence.having("population"):
        yield from _a_population(evidence)
    for column in evidence.having(*_OF_A_POPULATION) if may_be else ():
        own = column.chosen or column.heading.unit or words.mentions(column.header, "biomass_kg_ha", "cpue")
        owner = None if own else owner_of(column, evidence.columns)
        if owner and owner.heading.concept == "population":
            concept = _OF_A_POPULATION[column.heading.concept]
            yield column.amended(concept=concept, unit=owner.heading.unit, species=owner.heading.species)


def _a_population(evidence: Evidence) -> Iterator[Column]:
    of_a_catch = evidence.having("run", "effort", "tag", "clip", "recap", "caught", "examined")
    has_limits = evidence.having(*_OF_A_POPULATION, "interval", "cv") and not evidence.having(*_MEASURED)
    for column in evidence.having("count", "") if not of_a_catch else ():
        values, header, species = evidence.of(column), column.header, column.heading.species
        unit, rest = take_unit(take_species(words_of(header))[1])
        said = words.has(header, "estimate estimated est")
        said |= words.has(header, "abundance") and not evidence.having("gear", "date")
        if column.chosen or (values and not values.are_numbers):
            continue
        if column.heading.concept:
            if (said and values) or has_limits or evidence.having(*_OF_A_POPULATION.values()):
                yield column.read_as("population", "It is an estimate, not a catch.", species=species)
        elif unit and unit.base == "ha" and "per" in rest and set(rest) <= _COUNTING and not evidence.kind:
            each = Unit(f"fish/{unit.name}", "fish/ha", 1 / unit.size)
            yield column.read_as("population", "It is fish per area.", unit=each, species=species)
            return


PASSES = (_cpue_statistics, _names_in_headings, _populations)
