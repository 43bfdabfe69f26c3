"""Guesses at sizes, marks, counts and effort. Each needs a hint, or a tie to another column."""

import re
from collections.abc import Iterator
from itertools import groupby, permutations

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.roles import LENGTHS, ROLES, TALLIES, WEIGHTS, WHEN
from carpdesk.importing.choices import listed
from carpdesk.importing.evidence import tags, words
from carpdesk.importing.evidence.table import LEAST, Evidence
from carpdesk.importing.evidence.values import HEAVIEST_FISH_KG, MOST, Values
from carpdesk.importing.reading.mark_words import fate_of, says_none, status_of
from carpdesk.importing.values.measures import take_unit, unit_named

BY_HINT = "The heading hints at it, and the values bear it out."
_MOST_COMPARED = 30
_PIT_CODE = re.compile(r"\d{3}[. _]?\d{12}|3[dD][0-9A-Fa-f][. ]?[0-9A-Fa-f]{10}")
_CLOCK = re.compile(r"(?:.* )?\d\d?:\d\d(?::\d\d)?(?: ?[ap]m)?|[012]?\d[0-5]\d", re.IGNORECASE)


def by_hint(concept: str, evidence: Evidence) -> Iterator[Column]:
    """What the table of roles gives for one concept."""
    if evidence.kind not in ROLES[concept].guessed_in:
        return
    if concept in (*LENGTHS, "weight_kg"):
        heavy = any((evidence.usual_kg(c) or 0) > 2 * HEAVIEST_FISH_KG for c in evidence.having(*WEIGHTS))
        if heavy or evidence.having("amount"):
            return
    yield from _hinted(concept, evidence)


def _hinted(concept: str, evidence: Evidence) -> list[Column]:
    """Every column that is hinted at, if the concept has units to tell them apart; otherwise the first."""
    role, found = ROLES[concept], []
    base = role.units[0] if role.units else ""
    enough = len(evidence.rows) > 1 or evidence.having("examined")
    for column in evidence.unknown if evidence.lacks(concept) and enough else ():
        header = column.header
        fits = words.hints_at(header, concept) and evidence.of(column).fit(role.holds)
        if column.doubted in role.rivals or not fits:
            continue
        # An initial, as in "tlen", is no tonne.
        unit = column.heading.unit or take_unit([word for word in words.loose_words(header) if word[1:]])[0]
        if not base:
            found += [column.read_as(concept, BY_HINT)] if unit is None or unit.base == "h" else []
        elif not words.changes_the_numbers(header):
            # Someone who has mapped the columns by hand is not asked for the units of those that they left.
            askable = concept in evidence.choices.units or not (evidence.choices.columns or base == "h")
            if unit.base == base if unit else askable:
                found.append(column.read_as(concept, BY_HINT, unit=unit))
    return found if base else found[:1]


def tallies(evidence: Evidence) -> Iterator[Column]:
    if evidence.kind in ("", "marks", "harvest") or (evidence.kind == "fish" and not evidence.choices.table):
        yield from _by_the_letters(evidence)
    headers = [column.header for column in evidence.unknown]
    has_recaptures = not evidence.lacks("recaptured") or any(words.hints_at(h, "recaptured") for h in headers)
    of_fish = any(evidence.of(c).are_flags or words.hints_at(c.header, "length_mm") for c in evidence.unknown)
    if evidence.kind in ("", "marks") and has_recaptures and not of_fish:
        for concept in TALLIES:
            yield from _hinted(concept, evidence)


def _by_the_letters(evidence: Evidence) -> Iterator[Column]:
    """The textbooks have C or n for the catch, and m and R in either sense. There, Mt is no metric ton."""
    letters = {c.header.casefold().rstrip("ti_"): c for c in evidence.filled("", "count", "weight_kg")}
    catch, pair = letters.get("c") or letters.get("n"), [letters[name] for name in "mr" if name in letters]
    if catch and len(pair) == 2 and all(evidence.of(c).are_counts and not c.chosen for c in (catch, *pair)):
        again, marked = sorted(pair, key=lambda column: sum(evidence.of(column).figures))
        yield catch.read_as("caught", "It is the textbook letter for the catch.")
        yield again.read_as("recaptured", f'It is the lesser of "{pair[0].header}" and "{pair[1].header}".')
        yield marked.read_as("newly_marked", "It is the textbook letter for the marked fish.")


def recaptures(evidence: Evidence) -> Iterator[Column]:
    """The tags that fish already bore, and words that tell which came again and what became of them."""
    if evidence.kind not in ROLES["recap"].guessed_in:
        return
    given = evidence.filled("tag")
    for tag in given if len(given) == 1 and evidence.lacks("recap") else ():
        of_some = len(evidence.of(tag)) < MOST * len(evidence.rows)
        if words.mentions(tag.header, "recaptured") and of_some and not tag.chosen:
            yield tag.read_as("recap_tag")
    for column in (*evidence.unknown[:_MOST_COMPARED], *evidence.open_to_doubt("recap")):
        values = evidence.of(column)
        coded = column.heading.concept == "recap" and _are_long_codes(values)
        if evidence.lacks("recap_tag") and (coded or tags.repeats_tags(evidence, column)):
            yield column.read_as("recap_tag", "It holds the numbers of tags that fish already bore.")
        elif evidence.lacks("recap") and _tells_recaptures(evidence, values):
            yield column.read_as("recap", "Its words tell recaptures from new fish.")
        elif evidence.lacks("removed") and values.share(_is_a_fate) >= 0.9:
            yield column.read_as("removed", "Its words tell what became of each fish.")
        else:
            continue
        return


def _are_long_codes(values: Values) -> bool:
    """Whether some of the fish, and not all, have a number of four digits or more that is no year."""
    long = values.share(lambda text: sum(map(str.isdigit, text)) > 3 and " " not in text) >= MOST
    return long and values.fit("tags") and not values.are_years and not {"", "0"}.isdisjoint(values.texts)


def _is_a_fate(text: str) -> bool:
    return len(text) < 20 and fate_of(text) is not None


def _tells_recaptures(evidence: Evidence, values: Values) -> bool:
    """By the word, or by an R that first comes on a later day than the M, N or U beside it."""
    if values.share(lambda text: len(text) < 20 and (status_of(text) or says_none(text))) < 0.9:
        return False
    days = evidence.keys(*WHEN)
    again = {day for day, text in zip(days, values.texts, strict=True) if text in ("R", "r")}
    by_letter = bool(again) and days[0] not in again and len(values.counts) > 1
    return by_letter or values.share(lambda text: "recap" in text.casefold()) > 0


def tags_that_recur(evidence: Evidence) -> Iterator[Column]:
    wanted = evidence.kind in ROLES["tag"].guessed_in and evidence.lacks("tag")
    free = evidence.unknown[:_MOST_COMPARED] if wanted else []
    of_some = [c for c in free if evidence.of(c).fit("tags") and "" in evidence.of(c).texts]
    for first, found in permutations(of_some, 2):
        if len(evidence.of(first).filled[0]) > 2 and tags.repeats_tags(evidence, found, first):
            yield first.read_as("tag", f'Its codes come again under "{found.header}".')
            return
    for column in free:
        codes = evidence.of(column)
        # A maker's tags all start alike, as long decimals do not.
        if codes.share(_PIT_CODE.fullmatch) >= MOST and len({code[:3] for code in codes.counts}) <= LEAST:
            yield column.read_as("tag", "Its values are PIT codes.")
            return
        again = tags.recurs(evidence, column)
        numbering = evidence.having("occasion") and words.has(column.header, "id code individual")
        if again or (again is None and numbering):
            yield column.read_as("tag", "Its codes come again on later days, as tags do.")
            return


def the_run(evidence: Evidence) -> Iterator[Column]:
    """A code for each sample. Without it, equal efforts of one day would count once."""
    if evidence.kind != "fish" or not evidence.filled("effort") or evidence.filled("run"):
        return
    samples = evidence.keys("lake", *WHEN, "gear", "effort")
    for column in evidence.unknown:
        values = evidence.of(column)
        coded = values.are_codes and len(values) >= MOST * len(samples) > len(values.counts)
        pairs = {pair for pair in zip(values.texts, samples, strict=True) if pair[0]}
        if words.mentions(column.header, "run") and coded and len(pairs) == len(values.counts):
            yield column.read_as("run", "Each of its codes goes with one day and one effort.")
            return
    placed = evidence.filled("site") and (evidence.having("lake") or evidence.given("lake"))
    for column in () if placed or evidence.filled("station") else evidence.unknown:
        values = evidence.of(column)
        stretches = [key for key, _ in groupby(zip(samples, values.texts, strict=True))]
        splits = len(set(samples)) < len(stretches) == len(set(stretches)) <= len(samples) / 2
        if splits and words.has(column.header, "start begin set") and values.share(_CLOCK.fullmatch) >= MOST:
            yield column.read_as("run", "Each run has its own starting time.")
            return


def the_units(evidence: Evidence) -> Iterator[Column]:
    """A column that gives each row's unit, perhaps with rows of numbers of fish among those of pounds."""
    weights = evidence.filled(*WEIGHTS) if evidence.kind == "harvest" and not evidence.having("unit") else []
    unstated = weights and not any(column.heading.unit for column in weights)
    for column in evidence.filled("", "unit") if unstated or evidence.having(*LENGTHS) else ():
        names, said = evidence.of(column).counts, words.has(column.header, "unit units uom")
        units = {name: unit.base for name in list(names)[:20] if (unit := unit_named(name))}
        rest = all(
            words.has(name, "number numbers count fish pieces dollars") for name in names.keys() - units
        )
        bases = set(units.values()) if rest and not column.chosen else set()
        if bases == {"mm"} and said:
            yield column.read_as("length_unit")
        elif bases == {"kg"} and not column.heading.concept and (said or (unstated and len(names) > 1)):
            others = f" Rows of {listed(sorted(names.keys() - units))} get no weight." * (
                len(units) < len(names)
            )
            yield column.read_as("unit", "" if said and not others else f"Its values are units.{others}")


def the_area(evidence: Evidence) -> Iterator[Column]:
    """In a list of lakes, the column that speaks of an area and of nothing around the lake."""
    once = any(len(evidence.of(c).counts) >= MOST * len(evidence.rows) for c in evidence.filled("lake"))
    wanted = (
        once and not evidence.having("area_ha") and (not evidence.tables or evidence.choices.table == "lakes")
    )
    for column in evidence.unknown if wanted else ():
        if words.hints_at(column.header, "area_ha") and evidence.of(column).are_numbers:
            unit = column.heading.unit
            yield column.read_as("area_ha", BY_HINT, unit=unit if unit and unit.base == "ha" else None)
            return


def the_harvest(evidence: Evidence) -> Iterator[Column]:
    """The only column with a unit of weight, in a table that holds nothing else."""
    weights = [c for c in evidence.unknown if c.heading.unit and c.heading.unit.base == "kg"]
    for column in weights if len(weights) == 1 and not evidence.kind else ():
        header = column.header
        barred = words.has(header, ROLES["harvest"].unless) or words.changes_the_numbers(header)
        if words.mentions(header, "harvest", "catch") and not barred and evidence.of(column).are_numbers:
            yield column.amended(BY_HINT, concept="harvest")
