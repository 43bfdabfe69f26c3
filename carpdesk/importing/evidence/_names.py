"""Guesses at when, where, what and with what gear. Values of these kinds speak for themselves."""

from collections.abc import Iterator

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.roles import ASIDE, BOOKKEEPING, NUMBERING, ROLES
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence._guesses import BY_HINT
from carpdesk.importing.evidence.table import LEAST, Evidence
from carpdesk.importing.evidence.values import MOST
from carpdesk.project.names import name_key

_SERIAL_DAYS = (25_000, 55_000)


def the_date(evidence: Evidence) -> Iterator[Column]:
    def is_a_date(column: Column) -> bool:
        values = evidence.of(column)
        said = words.mentions(column.header, "date") and (values.within(*_SERIAL_DAYS) or values.are_years)
        return values.are_dates or said

    def is_a_year(column: Column) -> bool:
        values, header = evidence.of(column), column.header
        plain = len(values) >= LEAST and not words.has(header, ASIDE | NUMBERING | {"tag"})
        return values.are_years and (plain or words.mentions(header, "year"))

    def merit(column: Column) -> tuple[bool, bool, bool]:
        """Of the day that a fish was tagged and the day that it came back, the row is about the later."""
        header, full = column.header, 2 * len(evidence.of(column)) > len(evidence.rows)
        of_the_catch = words.has(header, "sample capture catch") or words.mentions(header, "recaptured")
        return full, of_the_catch, not words.has(header, "survey end release")

    if evidence.filled("date") or (evidence.having("day") and evidence.having("month")):
        return
    free = [column for column in evidence.unknown if not words.has(column.header, BOOKKEEPING)]
    if dates := list(filter(is_a_date, free)):
        yield max(dates, key=merit).read_as("date", "Its values are dates.")
        yield from (empty.set_aside("It is empty.") for empty in evidence.having("date") if not empty.chosen)
    elif not evidence.having("date", "year", "season") and (years := list(filter(is_a_year, free))):
        yield years[0].read_as("year", "Its values are years.")


def _has_names(evidence: Evidence, concept: str) -> bool:
    return any(column.chosen or not evidence.of(column).are_numbers for column in evidence.having(concept))


def the_species(evidence: Evidence) -> Iterator[Column]:
    for column in () if _has_names(evidence, "species") else evidence.unknown:
        values, header = evidence.of(column), column.header
        aside = words.has(header, ASIDE) and not words.has(header, "species")
        if aside or words.has(header, ROLES["species"].unless):
            continue
        each_its_own = values.are_codes and len(values.counts) > max(5, MOST * len(values))
        wanted = values.are_words or not (evidence.given("species") or evidence.having("species"))
        said = words.loose_heading(header).concept == "species" and not each_its_own
        if values.are_species or (said and wanted):
            yield column.read_as("species", "Its values are species." if values.are_species else BY_HINT)
            return


def the_gear(evidence: Evidence) -> Iterator[Column]:
    for column in () if evidence.having("gear") else evidence.unknown:
        values = evidence.of(column)
        said = words.mentions(column.header, "gear") and len(values.counts) < 25 and not values.are_numbers
        if said or (values.are_gears and not words.has(column.header, ASIDE)):
            yield column.read_as("gear", "Its values are gears." if values.are_gears else BY_HINT)
            return


def the_lake(evidence: Evidence) -> Iterator[Column]:
    def names_lakes(column: Column) -> bool:
        values = evidence.of(column)
        known = values.share(lambda text: name_key(text) in evidence.lakes) >= MOST and not values.are_numbers
        return (values.are_waters or known) and not words.has(column.header, ASIDE)

    def is_headed_so(column: Column) -> bool:
        allowed = {*ROLES["lake"].hints.split(), "name", "id", "code", "body", "no"}
        values = evidence.of(column)
        fine = not values.are_numbers or (words.has(column.header, "pool") and values.are_counts)
        plain = allowed.issuperset(words.loose_words(column.header))
        return fine and plain and words.mentions(column.header, "lake")

    lakes, sites = evidence.having("lake"), evidence.having("site")
    # Ponds may be numbered 1, 2, 3; a longer number is an agency's code.
    numbered = any(evidence.of(column).usual < 1000 for column in lakes)
    if evidence.given("lake") or _has_names(evidence, "lake") or numbered:
        return
    others = [*sites, *evidence.unknown]
    found = sorted(filter(names_lakes, others), key=lambda column: not is_headed_so(column))
    if not lakes:
        # A lake's code tells lakes of one name apart, but is the name where there is no other.
        codes = [column for column in evidence.filled("county") if not (column.chosen or sites)]
        found += filter(is_headed_so, others + codes)
    for best in found[:1]:
        why = "Its values name waters." if names_lakes(best) else BY_HINT
        yield best.read_as("lake", "" if best in sites[:1] else why)
        yield from (coded.read_as("county", "It holds the lake's code, not its name.") for coded in lakes)
