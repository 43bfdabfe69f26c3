"""Headings that the values under them, or the other columns, do not bear out."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise, product
from typing import get_args

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.roles import COUNTS, LENGTHS, ROLES, WEIGHTS, WHEN, Numbers
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.table import LEAST, Evidence
from carpdesk.importing.evidence.values import MOST, OLDEST_FISH, is_day, number_in
from carpdesk.importing.values.calendar_dates import leading_pair, month_number, opening_year

_SEASON = re.compile(r"(?:sp|su|fa|au|wi|wet|dry|open|ice|early|late|pre|post|[sfw]$)\D*$", re.IGNORECASE)
_YEAR = re.compile(r"(?:(?:18|19|20)\d\d|\d\d?)(?:\.0+)?|(?:19|20)\d\d[.,]\d+")
_GRID_CODE = re.compile(r"\d{4}")
_NEVER_NUMBERED = ("species", "gear", "contractor", "notes")
_FATES_AND_TALLIES = ("newly_marked", "unmarked", "removed", "tag_lost")
"""A fish sheet has words under these headings, and a sheet of tallies numbers."""


def of_headings(evidence: Evidence) -> Iterator[Column]:
    """Words under a heading for numbers, dates under one for names, and the like."""
    for column in evidence.open_to_doubt(*ROLES):
        if other := _meaning_otherwise(evidence, column):
            yield other
        elif found := _held_instead(evidence, column):
            yield column.denied(f"It holds {found} ({evidence.of(column).examples}).")
    # Even one value shows what kind of season is meant.
    for column in (column for column in evidence.filled("season") if not column.chosen):
        values = evidence.of(column)
        days = values.are_dates and not values.share(opening_year)
        if values.share(_SEASON.match) >= 0.5:
            yield column.set_aside("It names the time of year, and no year.")
        elif days or values.are_fractions or not values.share(lambda text: re.search(r"\d\d", text)):
            yield column.denied(f"Its values ({values.examples}) are no seasons.")


def _meaning_otherwise(evidence: Evidence, column: Column) -> Column | None:
    """For the headings that have two meanings."""
    values, concept, header = evidence.of(column), column.heading.concept, column.header.casefold()
    is_coded = values.are_numbers or values.share(_GRID_CODE.search) >= MOST
    if concept == "site" and is_coded and not values.plainly:
        return column.amended(f"It holds codes ({values.examples}), not lakes.", concept="station")
    if concept == "date" and values.within(1, 31) and evidence.having("month") and not evidence.having("day"):
        return column.read_as("day", "It holds days of the month.")
    if header == "mm" and evidence.having("day") and values.within(1, 12):
        return column.read_as("month", "It stands beside the day, and runs from 1 to 12.")
    is_short = concept == "amount" or (len(header) < 3 and ROLES[concept].units)
    if is_short and values.are_words and not values.plainly:
        # It happens to spell the code of a species, or a unit.
        return column.read_as("")
    return _what_fish_means(evidence, column) if header == "fish" and values.are_codes else None


def _what_fish_means(evidence: Evidence, column: Column) -> Column | None:
    """Codes under a bare "Fish" may count the fish or name each, rather than give their species."""
    values = evidence.of(column)
    named = evidence.given("species") or len(evidence.having("species")) > 1
    single = evidence.having(*LENGTHS, "tag", "age", *COUNTS)
    if named and values.fit("counts") and not single and evidence.having("date", "day"):
        return column.read_as("count", "It holds numbers of fish.")
    if not values.are_numbers and len(values.counts) > max(5, MOST * len(values)):
        return column.read_as("")
    if values.are_counts and all(b in (1, a + 1) for a, b in pairwise([0.0, *values.figures])):
        return column.set_aside("It numbers the fish.")
    return None


def _held_instead(evidence: Evidence, column: Column) -> str:
    """What a column holds, if that is not what its role does."""
    values, concept = evidence.of(column), column.heading.concept
    holds = ROLES[concept].holds
    if concept in _FATES_AND_TALLIES:
        return "dates" if values.are_dates else ""
    if holds in get_args(Numbers):
        return _instead_of_numbers(evidence, column)
    if holds == "dates":
        some_days = values.share(lambda text: is_day(text) or month_number(text)) > 1 - MOST
        if some_days or values.share(leading_pair) == 1:
            return ""
        has_other = any(evidence.of(other).are_dates for other in evidence.having("date"))
        measured = values.are_fractions and values.usual < 1900
        return values.plainly or ("no dates" if has_other or measured else "")
    return _instead_of_names(evidence, column) if holds else ""


def _instead_of_numbers(evidence: Evidence, column: Column) -> str:
    values, concept = evidence.of(column), column.heading.concept
    # Excel shows a long soak as a day in 1900.
    if concept == "effort" and values.share(lambda text: text.startswith(("1899-", "1900-", "1904-"))):
        return ""
    if concept == "year" and not values.are_dates and values.share(lambda text: re.search(r"\d", text)):
        return "no years" if values.are_numbers and values.share(_YEAR.fullmatch) < 0.5 else ""
    if values.plainly or values.are_words:
        return values.plainly or "words"
    if concept == "age" and values.usual > OLDEST_FISH:
        return "numbers beyond the age of any fish"
    if concept == "count" and values.count_up and evidence.having(*LENGTHS, "tag"):
        return "a number for each fish"
    return "numbers that are not whole" if concept == "count" and values.are_fractions else ""


def _instead_of_names(evidence: Evidence, column: Column) -> str:
    values, concept = evidence.of(column), column.heading.concept
    sizes = [*product(evidence.having(*LENGTHS), [column]), *product([column], evidence.having("weight_kg"))]
    if _belongs_elsewhere(evidence, column):
        return values.plainly or "years"
    shared = len(values) > 3 * len(values.counts) and not values.are_flags
    if concept == "tag" and values.within(1, 3) and shared:
        return "a few numbers that many fish share"
    names = [evidence.of(other) for other in evidence.having("species") if evidence.of(other).are_species]
    unlike = names and (values.are_flags or len(values.counts) > 2 * len(names[0].counts))
    if concept == "species" and unlike and not values.are_species:
        return "no codes for the species"
    if concept == "county" or not values.are_numbers:
        return ""
    if concept != "recap" and not values.count_up and any(evidence.is_weight_at(*pair) for pair in sizes):
        return "the sizes of the fish"
    # A PIT code has a point in it too, but is longer.
    measured = values.are_fractions and values.share(lambda text: len(text) < 9) > MOST
    measured |= concept in _NEVER_NUMBERED and len(values) > MOST * len(evidence.rows)
    differ = len(values.counts) > max(4, MOST * len(values))
    return "numbers that change from row to row" if measured and differ else ""


def _belongs_elsewhere(evidence: Evidence, column: Column) -> bool:
    """Whether its values are of a kind that the table lacks a column for."""
    values, concept = evidence.of(column), column.heading.concept
    may_be_marks = concept in ("tag", "recap") and not evidence.having("biomass_kg_ha", "cpue")
    if values.are_dates or (values.are_years and not may_be_marks):
        return not evidence.having("date", "year", "season")
    home = [name for name, role in ROLES.items() if values.plainly and role.holds == values.plainly]
    if not home or evidence.having(*home):
        return False
    if values.are_waters:
        return not evidence.given("lake") and not words.has(column.header, "county")
    # A run may be named for its gear, a note may name a species, and a lake may be called Pike.
    is_the_lake = (evidence.having("lake") or evidence.having("site")) == [column]
    return not (is_the_lake or concept in ("run", "notes", "contractor"))


def of_areas(evidence: Evidence) -> Iterator[Column]:
    """A lake has one area, or, as the water rises and falls, one for each date."""
    named = evidence.having("lake") or evidence.given("lake")
    if evidence.tables == ["lakes"] and not (named or evidence.having("site")):
        return
    lake = ("lake" if named else "site", "county")
    for column in evidence.open_to_doubt("area_ha"):
        # Under a bare "Area", zones 1 to 4 differ by more than any change of water level, or go to and fro.
        sizes = [[number_in(text) or 0 for text in group] for group in evidence.grouped(column, *lake)]
        steady = all(max(group) < 1.5 * min(group) for group in sizes)
        to_and_fro = all(len(list(groupby(group))) > len(set(group)) + 1 for group in sizes)
        has_unit = column.heading.unit is not None
        if evidence.having(*LENGTHS, "tag", "age", "clip"):
            daily = has_unit and steady
        else:
            daily = has_unit or ((steady or evidence.of(column).usual > 20) and not to_and_fro)
        groups = evidence.grouped(column, *lake, *(WHEN if daily else ()))
        several = [group for group in groups if len(group) > 1]
        varying = [group for group in several if max(Counter(group).values()) < MOST * len(group)]
        if sum(map(len, varying)) >= LEAST and 2 * len(varying) > len(several):
            yield column.denied(f"It varies within a lake ({evidence.of(column).examples}).")


def of_weights_that_count(evidence: Evidence) -> Iterator[Column]:
    """ "Carp removed (no.)" is a number of fish. In the United States # may be pounds, so it needs more."""
    has_weights = any(column.heading.unit for column in evidence.having(*WEIGHTS))
    has_rates = any(words.loose_heading(column.header).concept == "cpue" for column in evidence.columns)
    for column in evidence.filled("harvest", "catch", "amount"):
        header, concept = column.header, column.heading.concept
        counts = words.has(header, "number no n count num numbers") and ("#" not in header or has_weights)
        if concept == "catch":
            counts = words.has(header, "fish") and has_rates
        elif concept == "harvest" and evidence.choices.table == "fish":
            counts |= evidence.of(column).usual > 1 and not evidence.having(*COUNTS, *LENGTHS)
        is_a_weight = column.heading.unit or (evidence.unit_of(column, "weight_kg") and not has_weights)
        if counts and not (column.chosen or is_a_weight) and evidence.of(column).are_counts:
            yield column.amended("It is a number of fish.", concept="count")
