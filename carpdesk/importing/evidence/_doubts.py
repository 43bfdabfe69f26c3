"""Headings that the values under them do not bear out."""

import re
from collections import defaultdict
from itertools import pairwise

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.table import LENGTHS, WEIGHTS, Evidence
from carpdesk.importing.evidence.values import MOST, Values, is_day
from carpdesk.importing.values.calendar_dates import leading_pair, month_number, opening_year
from carpdesk.project.schema import PSD_CATEGORIES

CLASS_LIMITS = tuple(f"{name}_mm" for name in PSD_CATEGORIES)
MAIN_NUMBERS = (*WEIGHTS, "biomass_kg_ha", "cpue", "value", "caught")
_OTHER_NUMBERS = (
    *(*LENGTHS, *CLASS_LIMITS, "area_ha", "age", "count", "effort", "year", "total", "population"),
    *("sd_kg_ha", "lower_kg_ha", "upper_kg_ha", "cv", "mean_weight_kg", "sd_weight_kg", "weighed"),
)
_NAMES = ("lake", "site", "species", "gear", "run", "contractor", "county", "series", "tag", "clip", "recap")
_HOMES = {
    "dates": ("date", "year"),
    "years": ("date", "year", "season"),
    "species": ("species",),
    "gears": ("gear",),
    "names of waters": ("lake", "site"),
}
_SEASON = re.compile(r"(?:sp|su|fa|au|wi|wet|dry|open|ice|early|late|pre|post|[sfw]$)\D*$", re.IGNORECASE)
_YEAR = re.compile(r"(?:(?:18|19|20)\d\d|\d\d?)(?:\.0+)?|(?:19|20)\d\d[.,]\d+")
_RACE = re.compile(r"(?:late[ -])?(?:winter|spring|summer|fall)(?:[ -]run)?", re.IGNORECASE)
_GRID_CODE = re.compile(r"\d{4}")
_YEARLY = re.compile(r"\d\d")
_DIGIT = re.compile(r"\d")
_OLDEST_FISH = 130


def doubt_kinds_of_value(evidence: Evidence) -> None:
    """Words under a heading for numbers, dates under one for names, and the like."""
    for column in evidence.open_to_doubt(*MAIN_NUMBERS, *_OTHER_NUMBERS):
        _doubt_a_number(evidence, column)
    for column in evidence.open_to_doubt(*_NAMES, "notes"):
        _doubt_a_name(evidence, column)
    for column in evidence.open_to_doubt("newly_marked", "unmarked", "removed", "tag_lost"):
        if evidence.of(column).are_dates:
            evidence.deny(column, f"It holds dates ({evidence.of(column).examples}).")
    for column in evidence.open_to_doubt("date"):
        _doubt_a_date(evidence, column)
    for column in evidence.filled("season"):
        if not column.chosen:
            _doubt_a_season(evidence, column)
    for column in evidence.open_to_doubt("site"):
        values = evidence.of(column)
        if values.are_waters:
            continue
        if values.are_numbers or values.share(_GRID_CODE.search) >= MOST:
            evidence.amend(column, f"It holds codes ({values.examples}), not lakes.", concept="station")


def _what_else(values: Values) -> str:
    found = {
        "dates": values.are_dates,
        "species": values.are_species,
        "gears": values.are_gears,
        "names of waters": values.are_waters,
    }
    return next((what for what, is_so in found.items() if is_so), "")


def _doubt_a_number(evidence: Evidence, column: Column) -> None:
    values, concept = evidence.of(column), column.heading.concept
    other = _what_else(values)
    if concept == "year" and (other == "dates" or values.share(_DIGIT.search)):
        if other == "dates" and not evidence.having("date") and values.share(lambda text: len(text) > 7):
            evidence.read_as(column, "date", "Its values are whole dates.")
        elif values.are_numbers and values.share(_YEAR.fullmatch) < 0.5:
            evidence.deny(column, f"Its numbers ({values.examples}) are no years.")
    elif concept == "effort" and other == "dates":
        # Excel shows a long soak as a day in 1900.
        if not values.share(lambda text: text.startswith(("1899", "1900", "1904"))):
            evidence.deny(column, f"It holds dates ({values.examples}).")
    elif concept == "harvest" and values.are_flags and values.are_words:
        evidence.read_as(column, "removed", "It says yes or no.")
    elif column.header.casefold() == "mm" and evidence.having("day") and values.within(1, 12):
        evidence.read_as(column, "month", "It stands beside the day, and runs from 1 to 12.")
    elif (concept == "amount" or len(column.header) < 3) and values.are_words and not other:
        # A short heading that happens to spell the code of a species, or a unit.
        evidence.read_as(column, "")
    elif other or (values.are_words and (concept in _OTHER_NUMBERS or values.are_flags)):
        evidence.deny(column, f"It holds {other or 'words'} ({values.examples}), not numbers.")
    elif concept == "age" and values.usual > _OLDEST_FISH:
        evidence.deny(column, f"No fish is so old ({values.examples}).")
    elif concept == "count" and values.are_fractions:
        evidence.deny(column, f"Its numbers are not whole ({values.examples}).")


def _doubt_a_season(evidence: Evidence, column: Column) -> None:
    values = evidence.of(column)
    if values.are_dates and values.share(lambda text: len(text) > 7) and not values.share(opening_year):
        evidence.deny(column, f"It holds dates ({values.examples}).")
    elif values.share(_SEASON.match) >= 0.5:
        evidence.set_aside(column, "It names the time of year, and no year.")
    elif not values.share(_YEARLY.search) or values.are_fractions:
        evidence.deny(column, f"Its values ({values.examples}) are no seasons.")


def _doubt_a_name(evidence: Evidence, column: Column) -> None:
    values, concept = evidence.of(column), column.heading.concept
    if column.header.casefold() == "fish" and values.are_codes and _tell_what_fish_means(evidence, column):
        return
    if _belongs_elsewhere(evidence, column):
        evidence.deny(column, f"It holds {_what_else(values) or 'years'} ({values.examples}).")
    elif _holds_measurements(evidence, column):
        evidence.deny(column, f"It holds numbers that change from row to row ({values.examples}).")
    elif (
        concept == "tag"
        and values.within(1, 3)
        and not values.are_flags
        and len(values) > 3 * len(values.counts)
    ):
        evidence.deny(column, f"Too many fish share its few numbers ({values.examples}).")
    elif concept == "run" and values.share(_RACE.fullmatch) > 0.5:
        evidence.deny(column, f"It names a migration ({values.examples}), not a sample.")
    elif concept == "species" and not values.are_species:
        for other in (c for c in evidence.having("species") if evidence.of(c).are_species):
            if any(len(set(codes)) > 2 for codes in _beside(evidence.of(other), values)) or values.are_flags:
                evidence.deny(column, f'Its values ({values.examples}) are not codes for "{other.header}".')


def _tell_what_fish_means(evidence: Evidence, column: Column) -> bool:
    """Codes under a bare "Fish" may count the fish or name each, rather than give their species."""
    values = evidence.of(column)
    named = evidence.given("species") or len(evidence.having("species")) > 1
    single = evidence.having(*LENGTHS, "tag", "age", "count", "catch", "caught")
    if named and values.are_counts and not values.count_up and not single and evidence.having("date", "day"):
        evidence.read_as(column, "count", "It holds numbers of fish.")
    elif not values.are_numbers and len(values.counts) > max(5, MOST * len(values)):
        evidence.read_as(column, "")
    elif values.are_counts and all(b in (1, a + 1) for a, b in pairwise([0.0, *values.figures])):
        evidence.set_aside(column, "It numbers the fish.")
    else:
        return False
    return True


def _beside(names: Values, codes: Values) -> list[list[str]]:
    found = defaultdict(list)
    for name, code in zip(names.texts, codes.texts, strict=True):
        if name and code:
            found[name].append(code)
    return list(found.values())


def _belongs_elsewhere(evidence: Evidence, column: Column) -> bool:
    """Whether its values are of a kind that the table lacks a column for."""
    values, concept = evidence.of(column), column.heading.concept
    may_be_marks = concept in ("tag", "recap") and not evidence.having("biomass_kg_ha", "cpue")
    other = _what_else(values) or "years" * (values.are_years and not may_be_marks)
    home = _HOMES.get(other, ())
    if not home or concept in (*home, "series") or evidence.having(*home):
        return False
    if other == "names of waters":
        return not evidence.given("lake") and not (concept == "county" and words.has(column.header, "county"))
    # A run may be named for its gear, a note may name a species, and a lake may be called Pike.
    lakes = evidence.having("lake") if concept == "lake" else evidence.having("lake", "site")
    alone = len(lakes) == 1
    return other in ("dates", "years") or not (
        concept in ("run", "notes", "contractor") or (concept in ("lake", "site") and alone)
    )


def _holds_measurements(evidence: Evidence, column: Column) -> bool:
    values, concept = evidence.of(column), column.heading.concept
    if not values.are_numbers or concept in ("county", "series"):
        return False
    if concept == "species" and values.count_up:
        return True
    sizes = [(length, column) for length in evidence.having(*LENGTHS)]
    sizes += [(column, weight) for weight in evidence.having("weight_kg")]
    if any(evidence.is_weight_at(*pair) and 2 * len(evidence.pairs(*pair)) > len(values) for pair in sizes):
        return not values.count_up and concept != "recap"
    differ = len(values.counts) > max(4, MOST * len(values))
    if values.are_fractions:
        # A PIT code has a point in it, and so may the river mile of a site.
        return differ and values.share(lambda text: len(text) < 9) > MOST
    return differ and concept in ("gear", "contractor", "notes") and len(values) > MOST * len(evidence.rows)


def _doubt_a_date(evidence: Evidence, column: Column) -> None:
    values = evidence.of(column)
    if values.are_counts and values.within(1, 31) and evidence.having("month") and not evidence.having("day"):
        evidence.read_as(column, "day", "It holds days of the month.")
    elif values.are_words and _what_else(values) and not values.share(month_number):
        evidence.deny(column, f"It holds {_what_else(values)} ({values.examples}), not dates.")
    elif (
        values.are_numbers
        and values.usual < 1900
        and not values.are_counts
        and values.share(leading_pair) < 1
    ):
        evidence.deny(column, f"It holds numbers ({values.examples}), not dates.")
    elif values.share(is_day) < 1 - MOST and any(
        evidence.of(other).are_dates for other in evidence.having("date")
    ):
        evidence.deny(column, f"Its values ({values.examples}) are not the dates.")
