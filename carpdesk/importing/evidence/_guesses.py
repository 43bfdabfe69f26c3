"""Guesses at sizes, marks, counts and effort. Each needs a hint, or a tie to another column."""

import re
from itertools import product

from carpdesk.importing.blocks.headings import as_chosen
from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.choices import Offer, listed
from carpdesk.importing.evidence import tags, words
from carpdesk.importing.evidence._samples import guess_the_sample
from carpdesk.importing.evidence.hints import AGAIN, BY_HINT, EFFORT, FOUND, OF_FISH, OF_TALLIES, SIZES, Hint
from carpdesk.importing.evidence.table import LENGTHS, WEIGHTS, WHEN, Call, Evidence
from carpdesk.importing.evidence.values import MOST, Values
from carpdesk.importing.reading.mark_words import says_none, status_of
from carpdesk.importing.values.measures import take_unit, unit_named

_PIT_CODE = re.compile(r"\d{3}[. _]?\d{12}|3[dD][0-9A-Fa-f][. ]?[0-9A-Fa-f]{10}")
_FATE = re.compile(
    r"(?:released|alive|live|dead|died|kept|harvested|removed|mort(?:ality)?|killed|culled"
    r"|euthani[sz]ed|sacrificed)(?: \w+)?",
    re.IGNORECASE,
)
_MOST_COMPARED = 30
_SAME = {
    "length_mm": ("length_mm",),
    "fork_length": LENGTHS,
    "weight_kg": ("weight_kg", "harvest"),
    "recap": ("recap", "recap_same_year"),
    "recaptured": ("recap", "recap_same_year", "recaptured"),
    "count": ("count", "caught", "catch"),
    "caught": ("caught", "catch", "unmarked"),
    "effort": (),
}
"""The concepts that leave no room for a guess at each."""


def guess_numbers(evidence: Evidence) -> None:
    _guess_units(evidence)
    if evidence.kind in ("", "marks", "harvest") or (evidence.kind == "fish" and not evidence.choices.table):
        _guess_by_the_letters(evidence)
    heavy = any((evidence.usual_kg(column) or 0) > 100 for column in evidence.having(*WEIGHTS))
    if evidence.kind in ("", "fish", "harvest") and not heavy and not evidence.having("amount"):
        _take_hints(evidence, SIZES if evidence.kind != "harvest" else SIZES[:3])
        _guess_by_the_cube(evidence)
    if evidence.kind in ("", "marks"):
        _guess_tallies(evidence)
    if evidence.kind in ("", "fish", "samples"):
        _guess_tags_found(evidence)
        _take_hints(evidence, OF_FISH)
        _guess_marks(evidence)
    if evidence.kind == "fish":
        _guess_what_marked_means(evidence)
    if evidence.kind in ("", "fish", "samples", "marks") and not evidence.having("effort"):
        _take_hints(evidence, (EFFORT,))
    if evidence.kind == "fish":
        guess_the_sample(evidence)
    if not evidence.kind:
        _guess_the_harvest(evidence)
    if not evidence.tables or evidence.choices.table == "lakes":
        _guess_the_area(evidence)
    if evidence.kind == "samples":
        _offer_catches(evidence)


def _take_hints(evidence: Evidence, hints: tuple[Hint, ...]) -> None:
    for hint in hints:
        taken = evidence.filled(*_SAME.get(hint.concept, (hint.concept,)))
        # A column of the tags that were found leaves room for one of those that were given.
        if any(hint.concept != "tag" or not words.has(c.header, f"{AGAIN} {FOUND}") for c in taken):
            continue
        found = [
            column
            for column in evidence.unknown
            if hint.suits(column.header)
            and column.doubted != hint.concept
            and not (column.doubted in _SAME["count"] and hint.concept == "count")
            and len(evidence.rows) > 1
            and hint.fits(evidence.of(column))
        ]
        for column in found if hint.base else found[:1]:
            # An initial, as in "tlen", is no tonne.
            unit = column.heading.unit or take_unit([w for w in words.loose_words(column.header) if w[1:]])[0]
            if hint.base and words.changes_the_numbers(column.header):
                continue
            if unit and unit.base != hint.base and (hint.base or unit.base != "h"):
                continue
            # Someone who has mapped the columns by hand is not asked about those that they left.
            said = unit or hint.concept in evidence.choices.units
            if hint.base and not said and (evidence.choices.columns or hint.base == "h"):
                continue
            evidence.read_as(column, hint.concept, BY_HINT, unit=unit if hint.base else None)


def _guess_units(evidence: Evidence) -> None:
    """A column that gives each row's unit of length or weight."""
    for column in evidence.filled("", "unit") if evidence.having(*LENGTHS) else ():
        bases = {unit and unit.base for unit in map(unit_named, evidence.of(column).counts)}
        if bases in ({"mm"}, {"kg"}) and words.has(column.header, "unit units uom") and not column.chosen:
            evidence.read_as(column, "length_unit" if bases == {"mm"} else "unit")
    weights = evidence.filled(*WEIGHTS) if evidence.kind == "harvest" and not evidence.having("unit") else []
    for column in evidence.unknown if weights and not any(c.heading.unit for c in weights) else ():
        names = set(evidence.of(column).counts)
        weighed = {name for name in names if (unit := unit_named(name)) and unit.base == "kg"}
        rest = all(words.has(name, "number numbers count fish pieces dollars") for name in names - weighed)
        if weighed and len(names) > 1 and rest and not evidence.is_aside(column):
            evidence.read_as(column, "unit", "Its values are units.")
            if others := sorted(names - weighed):
                text = f'Rows whose "{column.header}" is {listed(others)} were given no weight.'
                evidence.calls.append(Call(text, "", (), column.header))
            return


def _guess_by_the_cube(evidence: Evidence) -> None:
    """A column that grows as the cube of another is a weight, and the other a length."""

    def free(base: str) -> list[Column]:
        # Beside a column that already makes it a fish sheet, only a unit in the heading is proof enough.
        units = (base,) if evidence.kind == "fish" or evidence.choices.columns else (base, None)
        return [
            column
            for column in evidence.unknown[:_MOST_COMPARED]
            if (column.heading.unit and column.heading.unit.base) in units
            and evidence.of(column).are_numbers
            and not words.has(column.header, words.ASIDE | words.STATISTICS)
        ]

    lengths, weights = evidence.filled(*LENGTHS), evidence.filled("weight_kg", "harvest")
    pairs = product(lengths or free("mm"), weights or free("kg")) if not (lengths and weights) else ()
    for length, weight in pairs:
        if evidence.is_weight_at(length, weight):
            why = f'"{weight.header}" grows as the cube of "{length.header}", as weight does with length.'
            for column, concept in ((length, "length_mm"), (weight, "weight_kg")):
                if not column.heading.concept:
                    evidence.read_as(column, concept, why, unit=column.heading.unit)
            return


def _guess_what_marked_means(evidence: Evidence) -> None:
    """Yes under "Marked" is a mark given, unless no fish has it until after the first day."""
    for column in evidence.open_to_doubt("newly_marked", "tag"):
        values = evidence.of(column)
        if not values.are_flags:
            continue
        days = evidence.keys(*WHEN)
        marked = {day for day, text in zip(days, values.texts, strict=True) if text and not says_none(text)}
        if any(
            evidence.of(tag).are_codes and not evidence.of(tag).are_flags for tag in evidence.having("tag")
        ):
            if tags.flags_recaptures(evidence, column) and not evidence.filled("recap", "recap_same_year"):
                evidence.read_as(column, "recap", "It says yes where a tag has been seen before.")
            else:
                evidence.set_aside(column, "The tag numbers say which fish were marked.")
        elif marked and days[0] not in marked and not evidence.filled("recap", "recap_same_year"):
            evidence.read_as(
                column, "recap", "No fish of the first day has it, so it is a mark that was found."
            )
        elif not evidence.filled("clip"):
            evidence.read_as(column, "clip", "It says whether a fish was marked, and gives no numbers.")


def _guess_tags_found(evidence: Evidence) -> None:
    """The tags that fish already bore, by their heading or because another column gave them out."""
    given = evidence.filled("tag")
    alone = len(given) == 1 and not given[0].chosen and not evidence.filled("recap", "recap_same_year")
    if alone and words.has(given[0].header, AGAIN) and len(evidence.of(given[0])) < MOST * len(evidence.rows):
        evidence.read_as(given[0], "recap_tag")
    codes = [c for c in evidence.unknown[:_MOST_COMPARED] if tags.may_be_some_tags(evidence, c)]
    for found, first in product(codes, given[:1] or codes):
        if found != first and not evidence.having("recap_tag") and tags.repeats_tags(evidence, found, first):
            evidence.read_as(found, "recap_tag", "It holds tags that were given out in other rows.")
            if not given:
                evidence.read_as(first, "tag", f'Its codes come again under "{found.header}".')


def _guess_marks(evidence: Evidence) -> None:
    for column in evidence.unknown:
        values = evidence.of(column)
        if not evidence.having("recap_tag") and tags.repeats_tags(evidence, column):
            evidence.read_as(column, "recap_tag", "It holds tags that were given out in other rows.")
        elif not evidence.filled("recap", "recap_same_year") and _tells_recaptures(evidence, values):
            evidence.read_as(column, "recap", "Its words tell recaptures from new fish.")
        elif not evidence.filled("recap", "recap_same_year") and tags.flags_recaptures(evidence, column):
            evidence.read_as(column, "recap", "It says yes where a tag has been seen before.")
        elif not evidence.filled("removed") and values.share(_FATE.fullmatch) >= 0.9:
            evidence.read_as(column, "removed", "Its words tell what became of each fish.")
        elif not evidence.filled("tag"):
            numbering = words.has(column.header, "id code individual")
            if values.share(_PIT_CODE.fullmatch) >= MOST:
                evidence.read_as(column, "tag", "Its values are PIT codes.")
            elif (again := tags.recurs(evidence, column)) or (
                again is None and numbering and evidence.having("occasion")
            ):
                evidence.read_as(column, "tag", "Its codes come again on later days, as tags do.")
    for column in evidence.having("tag", "recap") if evidence.having("tag", "recap")[1:] else ():
        if not evidence.of(column) and not column.chosen and evidence.filled(column.heading.concept):
            evidence.set_aside(column, "It is empty.")


def _tells_recaptures(evidence: Evidence, values: Values) -> bool:
    """By the word, or by an R that first comes on a later day than the M, N or U beside it."""
    if values.share(lambda text: len(text) < 20 and (status_of(text) or says_none(text))) < 0.9:
        return False
    days = evidence.keys(*WHEN)
    again = {day for day, text in zip(days, values.texts, strict=True) if text in ("R", "r")}
    by_letter = bool(again) and days[0] not in again and len(values.counts) > 1
    return by_letter or values.share(lambda text: "recap" in text.casefold()) > 0


def _guess_tallies(evidence: Evidence) -> None:
    if (
        any(OF_TALLIES[0].suits(column.header) for column in evidence.unknown) or evidence.having("recap")
    ) and not any(evidence.of(column).are_flags for column in evidence.unknown):
        _take_hints(evidence, OF_TALLIES)


def _guess_by_the_letters(evidence: Evidence) -> None:
    """The textbooks have C or n for the catch, and m and R in either sense. There, Mt is no metric ton."""
    letters = {c.header.casefold().rstrip("ti_"): c for c in evidence.filled("", "count", "weight_kg")}
    catch, pair = letters.get("c") or letters.get("n"), [letters[name] for name in "mr" if name in letters]
    if catch and len(pair) == 2 and all(evidence.of(c).are_counts and not c.chosen for c in (catch, *pair)):
        again, marked = sorted(pair, key=lambda column: sum(evidence.of(column).figures))
        evidence.read_as(catch, "caught", "It is the textbook letter for the catch.")
        evidence.read_as(
            again, "recaptured", f'It is the lesser of "{pair[0].header}" and "{pair[1].header}".'
        )
        evidence.read_as(marked, "newly_marked", "It is the textbook letter for the marked fish.")
        for column in evidence.unknown:
            if re.fullmatch(r"(?:[cmnr][ti]?[ *x×/]?){2,3}", column.header.casefold()):
                evidence.set_aside(column, "It is worked out from the other columns.")


def _guess_the_area(evidence: Evidence) -> None:
    """In a list of lakes, the column that speaks of an area and of nothing around the lake."""
    lakes = evidence.filled("lake")
    if (
        evidence.having("area_ha")
        or not lakes
        or len(evidence.of(lakes[0]).counts) < MOST * len(evidence.rows)
    ):
        return
    other = (
        "watershed catchment drainage basin littoral wetland vegetated management sampled net percent ratio"
    )
    for column in evidence.unknown:
        said = words.has(column.header, "area acres acreage hectares") and not words.has(column.header, other)
        if said and evidence.of(column).are_numbers:
            unit = column.heading.unit
            evidence.read_as(column, "area_ha", BY_HINT, unit=unit if unit and unit.base == "ha" else None)
            return


def _offer_catches(evidence: Evidence) -> None:
    """Whole numbers beside an effort are likely what it caught."""
    barred = words.ASIDE | words.NUMBERING | words.OF_THE_SAMPLE
    catches = [c for c in evidence.unknown if evidence.of(c).are_counts and not evidence.of(c).count_up]
    headers = [c.header for c in catches if not (c.heading.unit or words.has(c.header, barred))]
    if headers:
        label = "Each is the catch of a species" if len(headers) > 1 else "It is the catch"
        offer = Offer(label, {"table": "fish", "columns": dict.fromkeys(headers, "count")})
        names = listed([f'"{header}"' for header in headers])
        text = f"Only the effort was read, and no catch. Are the numbers of fish under {names}?"
        evidence.calls.append(
            Call(text, "--table fish --map count=HEADER, once for each", (offer,), headers[0])
        )
        for column in (column for column in catches if column.header in headers):
            evidence.set_aside(column, "It may hold catches.")


def _guess_the_harvest(evidence: Evidence) -> None:
    """The only column with a unit of weight, in a table that holds nothing else."""
    weights = [c for c in evidence.unknown if c.heading.unit and c.heading.unit.base == "kg"]
    for column in weights if len(weights) == 1 else ():
        barred = words.has(
            column.header,
            words.NOT_A_CATCH | words.ASIDE | words.STATISTICS | {"biomass", "bm", "date", "far"},
        )
        said = words.has(
            column.header, "harvest harvested catch caught landed landings removed kept taken sold round net"
        )
        if (
            said
            and not barred
            and not words.changes_the_numbers(column.header)
            and evidence.of(column).are_numbers
        ):
            heading = as_chosen(column.heading, "harvest")
            evidence.read_as(column, "harvest", BY_HINT, unit=heading.unit, species=heading.species)
