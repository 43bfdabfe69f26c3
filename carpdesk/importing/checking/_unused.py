"""Columns that look like data but fill nothing, and what each might be."""

from collections import defaultdict
from collections.abc import Callable
from statistics import median
from typing import NamedTuple

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.mapping import MAIN_VALUE, Use, roles_of
from carpdesk.importing.blocks.roles import flag_to_map, offer_to_map
from carpdesk.importing.choices import IGNORE, Findings, Offer, listed
from carpdesk.importing.evidence import hints, tags, words
from carpdesk.importing.evidence.table import LEAST, LENGTHS, WEIGHTS, Evidence
from carpdesk.importing.evidence.values import MOST, Values
from carpdesk.importing.reading.estimates import SPREADS
from carpdesk.importing.values.measures import USUAL, unit_named
from carpdesk.project.schema import TABLES

_HOLDS = {
    "date": "dates",
    "year": "years",
    "lake": "lakes",
    "species": "species",
    "gear": "gears",
    **dict.fromkeys(LENGTHS, "lengths"),
    **dict.fromkeys(("weight_kg", "harvest", "mean_weight_kg"), "weights"),
    **dict.fromkeys(("count", "caught", "catch", "unmarked", "examined"), "numbers of fish"),
    **dict.fromkeys(("recap", "recap_same_year", "recaptured"), "recaptures"),
    **dict.fromkeys(("tag", "second_tag"), "tag numbers"),
    **dict.fromkeys(("cpue", "value"), "CPUE"),
    "recap_tag": "the tags of recaptured fish",
    "clip": "marks",
    "newly_marked": "numbers marked",
    "tag_lost": "tag losses",
    "removed": "removals",
    "age": "ages",
    "effort": "effort",
    "amount": "amounts of a species",
    "biomass_kg_ha": "biomass",
    "population": "a population estimate",
    "area_ha": "the lake's area",
}
_HOMES = {
    **dict.fromkeys(("cpue", "value"), "index"),
    **dict.fromkeys(("biomass_kg_ha", "population"), "biomass"),
    **dict.fromkeys(("newly_marked", "unmarked", "recaptured"), "marks"),
    "harvest": "harvest",
}
"""The table for a concept that the sheet's own table lacks; for any other it is Fish."""
_TAKE_ANYTHING = ("notes", "run", "contractor", "county")
"""Roles that any value suits, so that data under a misleading heading would pass unseen."""
_WORKED_OUT = {
    "marks": ("unmarked", "population", "biomass_kg_ha", "cpue", "gear"),
    "index": ("effort", "count", "catch", "caught"),
    "lakes": ("date", "year", "effort", "gear", "count"),
    "harvest": ("effort", "gear", "value"),
    "biomass": ("newly_marked", "recap", "gear"),
}
"""What is only the working of a table's own numbers, or is worked out from them."""


class Guess(NamedTuple):
    """``role`` is "" where no role of the table suits."""

    what: str
    role: str = ""


def remark_on_unused(
    evidence: Evidence, uses: dict[str, list[Use]], findings: Findings, told: set[int]
) -> dict[int, Offer]:
    """Warn of each, and return the one-click answers by column. Those in ``told`` have had a warning."""
    used = {use.column.index for found in uses.values() for use in found if use.role not in _TAKE_ANYTHING}
    noted = {use.column.index for found in uses.values() for use in found} - used
    idle = [c for c in evidence.columns if c.index not in used and not c.chosen and evidence.of(c)]
    if not uses:
        return {}
    sheet = _Sheet(evidence, uses)
    alike: dict[tuple[Guess, bool], list[Column]] = defaultdict(list)
    offers, strange = {}, []
    for column in idle:
        guess = sheet.by_values(column) if column.index in noted else sheet.might_be(column)
        if guess and guess.role:
            offers[column.index] = offer_to_map(column.header, sheet.table, guess.role)
        if column.index in noted and (not guess or guess.role == "count"):
            offers.pop(column.index, None)
        elif column.doubted:
            _warn_of_doubt(column, guess, sheet.table, findings)
        elif guess:
            alike[guess, bool(column.heading.concept) and not guess.role].append(column)
        elif not column.heading.concept and column.index not in told and not sheet.is_of_no_use(column):
            strange.append(f'"{column.header}"')
    for (guess, understood), columns in alike.items():
        _warn(columns, guess, sheet.table, findings, understood=understood)
    if strange:
        findings.warn(
            f"Not understood, and not imported: {listed(strange, 30)}. If the estimates need "
            f"{'it' if len(strange) == 1 else 'one of them'}, say what it holds.",
            "--map COLUMN=HEADER",
        )
    return offers


def _warn_of_doubt(column: Column, guess: Guess | None, table: str, findings: Findings) -> None:
    roles = [guess.role] if guess and guess.role else []
    roles += [column.doubted] if column.doubted in (*roles_of(table), "area_ha") else []
    maybe = (
        f" It may hold {guess.what}."
        if guess and guess.role and guess.what != _HOLDS.get(column.doubted)
        else ""
    )
    findings.warn(
        f'"{column.header}" was not read as {_HOLDS.get(column.doubted, "its heading says")}, and was not '
        f"imported. {column.why}{maybe}",
        flag_to_map(column.header, roles[0]) if roles else "",
        offers=[offer_to_map(column.header, table, role) for role in dict.fromkeys(roles)],
        header=column.header,
    )


def _warn(columns: list[Column], guess: Guess, table: str, findings: Findings, *, understood: bool) -> None:
    names, one, header = listed([f'"{c.header}"' for c in columns], 30), len(columns) == 1, columns[0].header
    if understood:
        home = _HOMES.get(columns[0].heading.concept, "fish")
        label, other = TABLES[table].label, home != table and guess.what != "dates"
        findings.warn(
            f"{names} {'holds' if one else 'hold'} {guess.what}, which did not go into {label}.",
            f"--table {home} reads the sheet as {TABLES[home].label}" * other,
            offers=[Offer(f"Read the sheet as {TABLES[home].label}", {"table": home})] * other,
            header=header,
        )
        return
    offers = [offer_to_map(column.header, table, guess.role) for column in columns if guess.role]
    findings.warn(
        f"{names} may hold {guess.what}, but {'was' if one else 'were'} not imported as such.",
        flag_to_map(header, guess.role) if guess.role else "",
        offers=offers
        if one
        else [
            o._replace(label=f'{o.label}: "{c.header}"') for o, c in zip(offers[:3], columns, strict=False)
        ],
        header=header,
    )


class _Sheet:
    def __init__(self, evidence: Evidence, uses: dict[str, list[Use]]) -> None:
        self.evidence, self.table = evidence, next(iter(uses))
        self.uses = [use for found in uses.values() for use in found if evidence.of(use.column)]
        filled = {use.role.removesuffix("_same_year") for use in self.uses}
        self.free = set(roles_of(self.table)) - filled

    def columns(self, *roles: str) -> list[Column]:
        return [use.column for use in self.uses if use.role in roles]

    def is_of_no_use(self, column: Column) -> bool:
        values, header = self.evidence.of(column), column.header
        numbering = words.has(header, words.NUMBERING | {"number", "no", "x"}) and values.mostly_differ
        # A number that only some of the fish have does not number the rows.
        numbering &= not (self.table == "fish" and tags.may_be_some_tags(self.evidence, column))
        # At the end of a heading, "min" is likelier minutes than a minimum.
        timed = words.loose_words(header)[-1:] == ("min",) and self.table == "fish" and "effort" in self.free
        if timed and not self.evidence.is_aside(column):
            return False
        counts_rows = values.count_up and values.figures[0] <= 1
        prose = values.share(lambda text: text.count(" ") > 3) > 0.5
        clock = words.has(header, "start begin end stop") or (
            words.has(header, "time") and values.share(lambda text: ":" in text) > 0.8
        )
        aside = words.has(header, words.ASIDE | words.STATISTICS | words.BOOKKEEPING | words.NOT_A_CATCH)
        aside |= words.has(header, words.OF_THE_GEAR) and words.has(header, "length size type")
        aside |= values.are_years and bool(self.columns("date", "year"))
        return aside or numbering or counts_rows or prose or clock or self._repeats_another(column)

    def _repeats_another(self, column: Column) -> bool:
        """Whether it is a column that was imported, over again or in another unit."""
        values = self.evidence.of(column)
        return any(
            values.texts == self.evidence.of(use.column).texts
            or (values.are_numbers and self._is_converted(column, use))
            for use in self.uses
        )

    def _is_converted(self, column: Column, use: Use) -> bool:
        if use.unit is None or not self.evidence.in_step(column, use.column):
            return False
        # A fork length keeps in step with a total length too.
        size = (
            median(own / other for other, own in self.evidence.pairs(column, use.column) or [(1, 1)])
            * use.unit.size
        )
        units = filter(None, map(unit_named, USUAL.get(use.unit.base, ())))
        return (
            use.role == "length_mm"
            or bool(column.heading.concept)
            or any(abs(size / u.size - 1) < 0.05 for u in units)
        )

    def might_be(self, column: Column) -> Guess | None:
        concept = column.heading.concept
        if concept in (IGNORE, "aside") or self._repeats_another(column):
            return None
        if found := self.by_values(column):
            return found
        if concept:
            kept = any(use.column.heading.concept == concept for use in self.uses)
            working = concept in _WORKED_OUT.get(self.table, ()) or (kept and concept in ("year", "date"))
            seasonal = (
                self.table == "harvest"
                and concept in WEIGHTS
                and words.has(column.header, words.SEASONS_AND_STAGES)
            )
            return Guess(_HOLDS[concept]) if concept in _HOLDS and not (working or seasonal) else None
        unsure = self.table in ("biomass", "index") and not self.columns(*SPREADS, "population_se")
        if unsure and words.has(column.header, "var variance sigma"):
            return Guess("the error of the estimate (which is read from an SE, a CV or limits)")
        if "length_mm" in self.free and all(words.has(column.header, w) for w in ("mean avg", "length tl")):
            return Guess("mean lengths", "length_mm")
        if self.evidence.of(column).count_up and self.is_of_no_use(column):
            return None
        return self._by_heading(column) or (None if self.is_of_no_use(column) else self._by_range(column))

    def by_values(self, column: Column) -> Guess | None:
        """What the values show, whatever the heading says."""
        evidence, values = self.evidence, self.evidence.of(column)
        if values.are_dates and "date" in roles_of(self.table):
            idle = words.has(column.header, words.BOOKKEEPING | {"survey"}) or bool(self.columns("day"))
            return None if idle and (self.columns("date", "day")) else Guess("dates", "date")
        if values.are_years and "year" in self.free and not self.columns("date") and len(values) >= LEAST:
            return Guess("years", "year")
        shown = {"species": values.are_species, "gear": values.are_gears, "lake": values.are_waters}
        for role in (role for role, is_so in shown.items() if is_so and role in self.free):
            # One name all the way down adds nothing to the lake or the species that was given.
            if len(values.counts) > 1 or role == "gear" or not evidence.given(role):
                return Guess(_HOLDS[role], role)
        if self.table != "fish" or column.heading.concept in (*LENGTHS, "county"):
            return None
        related: dict[str, Callable[[], bool]] = {
            "recap_tag": lambda: tags.repeats_tags(evidence, column),
            "recap": lambda: tags.flags_recaptures(evidence, column),
            "weight_kg": lambda: any(evidence.is_weight_at(c, column) for c in self.columns("length_mm")),
            "length_mm": lambda: any(evidence.is_weight_at(column, c) for c in self.columns("weight_kg")),
            "tag": lambda: (
                (again := tags.recurs(evidence, column)) is True
                or (again is None and not evidence.is_aside(column))
            ),
            "count": lambda: (
                values.are_counts
                and not values.are_flags
                and values.counts["1"] > 0.7 * len(values)
                and not evidence.is_aside(column)
            ),
        }
        role = next((role for role, test in related.items() if role in self.free and test()), "")
        return Guess(_HOLDS[role], role) if role else None

    def _by_heading(self, column: Column) -> Guess | None:
        heading = column.heading
        if self.table == "harvest" and heading.species and heading.unit and heading.unit.base == "%":
            return Guess("the share of one species in a mixed catch")
        weighs = heading.species or (heading.unit and heading.unit.base == "kg")
        if self.table == "harvest" and weighs and not words.has(column.header, words.NOT_A_CATCH):
            return Guess("harvest", "weight_kg")
        for hint in (*hints.SIZES, *hints.OF_FISH):
            role = "length_mm" if hint.concept in LENGTHS else hint.concept
            if hint.suits(column.header) and column.doubted != role:
                if role in self.free:
                    return Guess(_HOLDS[role], role)
                if hint.fits(self.evidence.of(column)) and role not in ("length_mm", "clip"):
                    second = role == "tag" and "second_tag" in self.free
                    return Guess(_HOLDS[role], "second_tag" if second else "")
        return None

    def _is_like_a_few_tags(self, values: Values) -> bool:
        widths = {len(tag) for column in self.columns("tag") for tag in self.evidence.of(column).counts}
        return len(values) < len(values.texts) / 2 and values.share(lambda text: len(text) in widths) > MOST

    def _by_range(self, column: Column) -> Guess | None:
        """The first empty role that the values could fill."""
        values = self.evidence.of(column)
        if len(values) < LEAST and self.table == "fish":
            return None
        if self.table in MAIN_VALUE:
            main = [use for use in self.uses if use.species and use.role == MAIN_VALUE[self.table]]
            spread_out = len(main) > 1 or any(use.column.heading.concept == "amount" for use in main)
            return (
                Guess("another species", MAIN_VALUE[self.table])
                if spread_out and values.are_numbers
                else None
            )
        if words.has(column.header, "fish") and words.has(column.header, words.NUMBERING):
            return Guess(_HOLDS["tag"], "tag") if "tag" in self.free and values.mostly_differ else None
        if "run" in self.free and values.are_codes and words.has(column.header, words.NUMBERING | {"sample"}):
            return Guess("the names of the samples", "run")
        if words.has(column.header, words.OF_THE_SAMPLE):
            return None
        varied, mostly_one = len(values.counts) > 1, values.counts["1"] > 0.4 * len(values)
        sizes = self.columns("length_mm", "weight_kg")
        is_size = values.mostly_differ and all(self.evidence.power(size, column, 0.5) for size in sizes)
        catches = [pair for caught in self.columns("caught") for pair in self.evidence.pairs(column, caught)]
        part_of_the_catch = values.are_counts and bool(catches) and all(n <= caught for n, caught in catches)
        fits = {
            "recap": values.are_flags and varied and bool(self.columns("tag", "clip")),
            "recap_tag": values.are_codes and values.mostly_differ and self._is_like_a_few_tags(values),
            "recaptured": part_of_the_catch and values.figures[0] == 0,
            "newly_marked": part_of_the_catch and values.mostly_differ,
            "length_mm": is_size and values.within(20, 1500) and not values.count_up,
            "weight_kg": is_size and bool(sizes),
            "tag": values.are_codes
            and len(values.counts) > 0.8 * len(values)
            and len(values.filled[0]) > 2
            and not column.heading.unit,
            "count": values.are_counts and varied and (mostly_one or not self.columns("length_mm", "tag")),
        }
        role = next((role for role, is_so in fits.items() if is_so and role in self.free), "")
        return Guess(_HOLDS[role], role) if role else None
