"""Tables of results: CPUE with its statistics, a column for each lake, and estimates in numbers of fish."""

import re
from itertools import dropwhile

from carpdesk.importing.blocks.context import lake_in
from carpdesk.importing.blocks.headings import Heading, take_species, understand
from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.choices import listed
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.first_look import only_numbers_the_rows
from carpdesk.importing.evidence.table import LENGTHS, WEIGHTS, Call, Evidence
from carpdesk.importing.values.measures import Unit, take_unit, words_of
from carpdesk.project.names import known_species, name_key, species_meanings

_CPUE = "cpue cpe cpua cpuh index"
_LOWER, _UPPER = "lower low ll lcl lci lwr lo l", "upper high ul ucl uci upr hi u"
_QUANTILES = "ci cl percent pct percentile pctl quantile q iqr"
_MEASURE = words.GEARS | set(
    f"{_CPUE} catch per hour hr night lift haul tow n no number fish mean average avg harvest harvested "
    "weight wt biomass landings total population estimate boat of in".split()
)
_MEASURED = ("cpue", "biomass_kg_ha", "population", *WEIGHTS)
_OF_A_POPULATION = {
    "sd_kg_ha": "population_se",
    "lower_kg_ha": "population_lower",
    "upper_kg_ha": "population_upper",
}
_COUNTING = {
    "fish",
    "n",
    "no",
    "number",
    "num",
    "density",
    "abundance",
    "individuals",
    "ind",
    "per",
    "estimate",
    "population",
}


def recognise(evidence: Evidence) -> None:
    if evidence.having(*LENGTHS, "age", "history", "pass"):
        return
    _cpue_statistics(evidence)
    _names_in_headings(evidence)
    _more_species(evidence)
    _populations(evidence)
    _hauls_examined(evidence)


def _cpue_statistics(evidence: Evidence) -> None:
    """Beside a mean CPUE, its sample size and its limits are not series of their own."""
    for column in evidence.unknown:
        loose = words.loose_heading(column.header)
        rate = loose.concept == "cpue" and evidence.of(column).are_numbers and words.has(column.header, _CPUE)
        if rate and not only_numbers_the_rows(evidence.block, column):
            evidence.read_as(column, "cpue", species=loose.species)
    columns = [c for c in evidence.having("cpue", "") if words.has(c.header, _CPUE) and not c.chosen]
    others = words.STATISTICS - {"mean", "avg", "average", "ave", "standard", "relative"} | set(
        _QUANTILES.split()
    )
    plain = [
        c
        for c in evidence.filled("cpue")
        if not words.has(c.header, others | set(f"{_LOWER} {_UPPER}".split()))
    ]
    means = [column for column in plain if not _is_sample_size(evidence, column)]
    for column in columns if means else ():
        species = take_species(words_of(column.header))[0]
        if column in means:
            continue
        if column in plain:
            if any(not words.has(m.header, "kg lb lbs g weight wt biomass") for m in means):
                evidence.set_aside(column, "It is the number of samples behind the CPUE.")
        elif (words.has(column.header, _LOWER) or "2.5" in column.header) and any(
            _is_below(evidence, column, mean) for mean in means
        ):
            evidence.read_as(column, "lower_kg_ha", species=species)
        elif (words.has(column.header, _UPPER) or "97.5" in column.header) and any(
            _is_below(evidence, mean, column) for mean in means
        ):
            evidence.read_as(column, "upper_kg_ha", species=species)
        elif words.has(column.header, "ci cl") and not evidence.of(column).are_numbers:
            evidence.read_as(column, "interval", species=species)
        elif words.has(column.header, "var variance sigma"):
            evidence.read_as(column, "")
        elif words.has(column.header, others - {"min", "lower", "upper"}) or _has_a_maximum(columns, column):
            evidence.set_aside(column, "It is a statistic of the CPUE, not the CPUE.")


def _has_a_maximum(columns: list[Column], column: Column) -> bool:
    """Tells a minimum from "fish per min"."""
    return words.has(column.header, "min") and any(words.has(other.header, "max") for other in columns)


def _is_sample_size(evidence: Evidence, column: Column) -> bool:
    said = re.search(r"\b(?:n|samples|runs|nets|sites|size)\b(?! per)", " ".join(words_of(column.header)))
    return said is not None and "per" not in words_of(column.header) and evidence.of(column).are_counts


def _is_below(evidence: Evidence, one: Column, other: Column) -> bool:
    both = zip(evidence.of(one).numbers, evidence.of(other).numbers, strict=True)
    below = [first <= second for first, second in both if first is not None and second is not None]
    return sum(below) >= 0.9 * len(below) > 0


def _name_in(header: str) -> tuple[str, str]:
    """What is left of a heading without the measure at either end, and that measure."""

    def measures(token: str) -> bool:
        found = words_of(token)
        return token.startswith("(") or set(take_unit(take_species(found)[1])[1]) <= _MEASURE

    if lake := lake_in(header, {}):
        kept = " ".join(dropwhile(lambda token: token.casefold() in _MEASURE, lake.split()))
        return kept, header.replace(kept, "").strip()
    tokens = re.findall(r"\([^)]*\)|[^\s._()]+", header)
    start = len(tokens) - len(list(dropwhile(measures, tokens)))
    stop = len(list(dropwhile(measures, reversed(tokens))))
    name = " ".join(tokens[start:stop])
    plain = words.SEASONS_AND_STAGES | words.STATISTICS | words.ASIDE | words.NUMBERING
    naming = [word for word in words_of(name) if word not in plain and not word.isdecimal() and len(word) > 2]
    return (name, " ".join(tokens[:start] + tokens[stop:])) if naming else ("", header)


def _names_in_headings(evidence: Evidence) -> None:
    """A word that is no part of the measure is a species, if others stand in its place, or else a lake."""
    named = []
    for column in evidence.having("cpue", ""):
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
                evidence.amend(column, f'"{name}" was taken for {species}.', species=species, named=name)
        return
    if evidence.having("lake", "site") or len({name for _, name, _ in named}) < 2:
        return
    names = list(dict.fromkeys(name for _, name, _ in named))
    known = {*evidence.lakes, name_key(evidence.choices.lake or "")}
    sure = any(name_key(name) in known or words.names_a_water(name) for name in names)
    if (evidence.given("lake") and not sure) or any(not name[0].isupper() for name in names):
        return
    if any(map(words.names_a_fish, names)) or (
        evidence.kind and not all(c.heading.concept for c, _, _ in named)
    ):
        return
    for column, name, heading in named:
        why = "Its heading names a lake."
        evidence.read_as(
            column, heading.concept, why, unit=heading.unit, species=heading.species, lake=name, named=name
        )
    if not sure:
        quoted = listed([f'"{name}"' for name in names])
        evidence.calls.append(Call(f"{quoted} in the headings were taken for lakes.", "--lake overrides it"))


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


def _more_species(evidence: Evidence) -> None:
    """Beside columns headed by species, one of numbers with a fish's name is a species too."""
    named = [column for column in evidence.having(*_MEASURED) if column.heading.species]
    for column in evidence.unknown if named and not evidence.having("species") else ():
        name = _name_in(column.header)[0]
        if words.names_a_fish(name) and evidence.of(column).are_numbers:
            heading = named[0].heading
            evidence.read_as(
                column, heading.concept, "Its heading names a fish.", unit=column.heading.unit, species=name
            )


def _populations(evidence: Evidence) -> None:
    if evidence.choices.table not in (None, "biomass") or evidence.kind in ("marks", "species", "contracts"):
        return
    if not evidence.having("population"):
        _find_a_population(evidence)
    estimates = evidence.having("population", "mean_weight_kg", "value", "count", *_MEASURED)
    for column in evidence.having(*_OF_A_POPULATION):
        if column.chosen or column.heading.unit or words.has(column.header, f"biomass {_CPUE}"):
            continue
        before = [c for c in estimates if c.index < column.index]
        ahead = [
            c for c in estimates if c.index == column.index + 1 and column.heading.concept == "lower_kg_ha"
        ]
        owner = ahead[0] if ahead else max(before, key=lambda c: c.index, default=None)
        if owner and owner.heading.concept == "population":
            concept = _OF_A_POPULATION[column.heading.concept]
            evidence.amend(column, concept=concept, unit=owner.heading.unit, species=owner.heading.species)


def _find_a_population(evidence: Evidence) -> None:
    of_a_catch = evidence.having("run", "effort", "tag", "clip", "recap", "caught", "examined")
    has_limits = evidence.having(*_OF_A_POPULATION, "interval", "cv") and not evidence.having(*_MEASURED)
    for column in evidence.having("count", "") if not of_a_catch else ():
        values, (unit, rest) = evidence.of(column), take_unit(take_species(words_of(column.header))[1])
        said = words.has(column.header, "estimate estimated est") or (
            words.has(column.header, "abundance") and not evidence.having("gear", "date")
        )
        if column.chosen or (values and not values.are_numbers):
            continue
        if column.heading.concept:
            if (said and values) or has_limits or evidence.having(*_OF_A_POPULATION.values()):
                evidence.read_as(
                    column, "population", "It is an estimate, not a catch.", species=column.heading.species
                )
        elif unit and unit.base == "ha" and "per" in rest and set(rest) <= _COUNTING and not evidence.kind:
            each = Unit(f"fish/{unit.name}", "fish/ha", 1 / unit.size)
            evidence.read_as(
                column, "population", "It is fish per area.", unit=each, species=column.heading.species
            )
            return


def _hauls_examined(evidence: Evidence) -> None:
    """A haul whose fish were checked for tags is still a haul."""
    weights = [c for c in evidence.having(*WEIGHTS) if c.heading.unit or c.heading.concept != "catch"]
    examined = evidence.having("examined") or [
        c for c in evidence.having("caught") if words.has(c.header, "examined")
    ]
    if (
        not weights
        or not examined
        or evidence.having("newly_marked")
        or evidence.choices.table not in (None, "harvest")
    ):
        return
    if not examined[0].chosen:
        evidence.read_as(examined[0], "examined")
    for column in evidence.having("recap", "recap_same_year", "tag", ""):
        values = evidence.of(column)
        said = column.heading.concept or words.has(column.header, "tags tagged marks marked recaps clipped")
        if said and not column.chosen and (not values or values.are_counts):
            evidence.read_as(column, "tags_found")
            return
