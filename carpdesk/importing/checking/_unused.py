"""Columns that fill nothing, and what each might be."""

from carpdesk.importing.blocks import roles
from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.mapping import MAIN_VALUE, Use, roles_of
from carpdesk.importing.blocks.offers import offer_for_words, offer_to_map
from carpdesk.importing.blocks.roles import ASIDE, BOOKKEEPING, MAIN_ROLES, ROLES, WHEN, role_label
from carpdesk.importing.choices import IGNORE, Findings, Offer, listed
from carpdesk.importing.evidence import tags, words
from carpdesk.importing.evidence.table import Evidence
from carpdesk.importing.evidence.values import number_in
from carpdesk.importing.reading.mark_words import status_of

_TAKE_ANYTHING = ("notes", "run", "contractor", "county")
"""Roles that any value suits, so that data under a misleading heading would pass unseen."""
_OF_MARKS = ("recaptured", "tag", "clip", "unmarked")
_GUESSED = [name for name, role in ROLES.items() if role.guessed_in and name != "effort"]
_HINTED = (*_GUESSED, *roles.TALLIES, "tag_colour")
_MOST_WORDS = 12


def columns_of_numbers(evidence: Evidence) -> list[Column]:
    """Those that could be what the sheet is about. Cells may be withheld, so half being numbers will do."""
    return [
        column
        for column in evidence.columns
        if (values := evidence.of(column))
        and values.share(lambda text: number_in(text) is not None) >= 0.5
        and column.heading.concept not in (*WHEN, "county", IGNORE)
        and not (values.are_dates or values.count_up)
    ]


def main_role_of(column: Column) -> str:
    """What a column of numbers may be, going by any word of its heading; "" if none says."""
    header, unit = column.header, column.heading.unit
    if words.has(header, roles.STATISTICS - {"mean"}) or words.mentions(header, *roles.LIMITS):
        return ""
    hinted = (name for name, role in MAIN_ROLES.items() if words.has(header, f"{role.hints} {role.perhaps}"))
    by_unit = {"kg": "weight_kg", "kg/ha": "biomass_kg_ha"}.get(unit.base, "") if unit else ""
    return next(hinted, by_unit)


def remark_on_unused(
    evidence: Evidence, uses: dict[str, list[Use]], findings: Findings, told: set[int]
) -> dict[int, Offer]:
    """Assume that they do not matter, and return the one-click answers by column.

    Those in ``told`` are in another assumption.
    """
    sheet = _Sheet(evidence, uses)
    used = {use.column.index: use.role for found in uses.values() for use in found}
    # Of two columns of species one is read, and the other may be something else.
    species = [column for column in sheet.columns("species") if sheet.tells_of_marks(column)]
    for column in species if len(sheet.columns("species")) > len(species) else ():
        del used[column.index]
    offers, named, answers = {}, {}, []
    for column in evidence.columns:
        role, header = used.get(column.index), column.header
        explained = column.chosen or header in evidence.choices.words or role not in (None, *_TAKE_ANYTHING)
        if explained or not evidence.of(column) or (role is None and sheet.repeats_another(column)):
            continue
        if guess := sheet.by_values(column) if role else sheet.might_be(column):
            offers[column.index] = offer_to_map(header, sheet.home_of(guess), guess)
        if column.doubted:
            likely = sorted({guess, column.doubted} & {*roles_of(sheet.table), "area_ha"})
            text = f'"{header}" is not what its heading says, and is not imported. {column.why}'
            instead = [offer_to_map(header, sheet.table, r) for r in likely]
            findings.assume("role", "denied", text, "--map COLUMN=HEADER", offers=instead, header=header)
        elif role in (None, "notes") and sheet.tells_of_marks(column):
            _assume_no_marks(column, sheet, findings)
        elif guess:
            label = role_label(sheet.home_of(guess), guess)
            named[header] = f'"{header}" (perhaps {label})'
            answer = offers[column.index]._replace(label=f'"{header}" is {label}')
            if rival := sheet.the_same_otherwise(column, guess):
                changes = {"columns": {rival.header: IGNORE, header: guess}, "units": {guess: ""}}
                answer = offers[column.index] = Offer(f'Use "{header}" instead', changes)
            answers.append(answer)
        elif role is None and column.index not in told and sheet.matters(column):
            named[header] = f'"{header}"'
    if named:
        text = f"Not imported: {listed(list(named.values()), 30)}."
        findings.assume("unused", named, text, "--map COLUMN=HEADER", offers=answers)
    return offers


def _assume_no_marks(column: Column, sheet: "_Sheet", findings: Findings) -> None:
    header, cells = column.header, reversed(sheet.evidence.of(column).counts)
    said = sorted(cells, key=lambda word: status_of(word) != "recaptured")[:_MOST_WORDS]
    offers = [offer_for_words(header, [word], "recapture") for word in said]
    if rivals := sheet.columns("recap"):
        changes = {"columns": {header: "recap"} | {rival.header: IGNORE for rival in rivals}}
        offers.insert(0, Offer(f'Use it, not "{rivals[0].header}"', changes))
    text = f'"{header}" speaks of marks, but none of its words makes a fish a recapture.'
    findings.assume("words", said, text, offers=offers, header=header)


class _Sheet:
    def __init__(self, evidence: Evidence, uses: dict[str, list[Use]]) -> None:
        self.evidence, self.table = evidence, next(iter(uses))
        self.uses = [use for found in uses.values() for use in found if evidence.of(use.column)]
        filled = {use.role.removesuffix("_same_year") for use in self.uses}
        # With a fish's measurements, a sheet of efforts is a sheet of fish.
        self.free = set(roles_of("fish" if self.table == "samples" else self.table)) - filled
        self._numbers = columns_of_numbers(evidence)

    def columns(self, *wanted: str) -> list[Column]:
        return [use.column for use in self.uses if use.role in wanted]

    def home_of(self, role: str) -> str:
        if role in roles_of(self.table):
            return self.table
        return MAIN_ROLES[role].proves if role in MAIN_ROLES else "fish"

    def tells_of_marks(self, column: Column) -> bool:
        values = self.evidence.of(column)
        if self.table != "fish" or not values.are_words:
            return False
        if column.heading.concept == "notes" or len(values.counts) > _MOST_WORDS:
            return "recap" in self.free and any(status_of(text) == "recaptured" for text in values.counts)
        return len(values.counts) > 1 and any(words.mentions(word, *_OF_MARKS) for word in values.counts)

    def matters(self, column: Column) -> bool:
        """Whether it holds data, and its heading does not plainly say that they are of no use here."""
        values = self.evidence.of(column)
        varies = len(set(values.texts)) > 1
        parts_stocks = values.are_words and varies and (self.table != "fish" or "lake" in self.free)
        if parts_stocks and words.has(column.header, roles.DIVISIONS):
            return True
        of_marks = self.table == "fish" and words.mentions(column.header, *_OF_MARKS)
        has_data = column in self._numbers or values.are_codes or varies or of_marks
        return has_data and not self._is_of_no_use(column)

    def _is_of_no_use(self, column: Column) -> bool:
        values, header = self.evidence.of(column), column.header
        # A code that only some of the fish have, or one as long as a PIT tag's, does not number the rows.
        numbering = words.has(header, roles.NUMBERING | {"x"}) and values.mostly_differ
        numbering &= self.table != "fish" or (len(values) == len(values.texts) and len(values.filled[0]) < 12)
        dating = (values.are_years or column.heading.concept in WHEN) and bool(self.columns("date", "year"))
        aside = words.has(header, ASIDE | BOOKKEEPING) and not main_role_of(column)
        aside |= words.has(header, roles.OF_THE_GEAR) and words.mentions(header, "length_mm")
        aside &= not (column.heading.species or words.has(header, "stocked stocking"))
        aside &= not ("age" in self.free and words.has(header, roles.AGED_BY) and values.fit("ages"))
        # Where a row is one amount, 1, 2, 3 under a heading may be its lake or its time.
        headed = self.table in MAIN_VALUE and not column.header.startswith("(")
        counts_up = values.count_up and values.figures[0] <= 1 and not headed
        return aside or numbering or dating or counts_up or column.heading.concept == "aside"

    def repeats_another(self, column: Column) -> bool:
        """Whether it is a column that was imported, over again or in another unit."""
        unit = column.heading.unit
        of, others = self.evidence.of, [use for use in self.uses if use.column.index != column.index]
        measures = [use.column for use in others if use.unit and (unit is None or unit.base == use.unit.base)]
        same = any(of(column).texts == of(use.column).texts for use in others)
        return same or any(
            column.heading.concept and self.evidence.in_step(column, other) for other in measures
        )

    def the_same_otherwise(self, column: Column, role: str) -> Column | None:
        """The imported biomass that it repeats, as a weight per area does the whole lake's."""
        read = self.columns(role) if role == "biomass_kg_ha" else []
        return next((other for other in read if self.evidence.in_step(column, other, "lake")), None)

    def might_be(self, column: Column) -> str:
        """The likeliest role for it, if any."""
        if column.heading.concept == "aside":
            return ""
        found = self.by_values(column) or self._by_heading(column)
        return found or ("" if self._is_of_no_use(column) else self._by_range(column))

    def by_values(self, column: Column) -> str:
        """What the values show, whatever the heading says."""
        evidence, values = self.evidence, self.evidence.of(column)
        if values.are_dates and "date" in roles_of(self.table):
            idle = words.has(column.header, BOOKKEEPING | {"survey"}) or bool(self.columns("day"))
            return "" if idle and self.columns("date", "day") else "date"
        # One name all the way down adds nothing to the lake or the species that was given.
        varies = len(values.counts) > 1
        shown = {
            "year": values.are_years and not self.columns("date"),
            "species": values.are_species and (varies or not evidence.given("species")),
            "gear": values.are_gears,
            "lake": values.are_waters and (varies or not evidence.given("lake")),
        }
        if self.table == "fish" and column.heading.concept not in (*roles.LENGTHS, "county"):
            shown["weight_kg"] = any(evidence.is_weight_at(c, column) for c in self.columns("length_mm"))
            shown["length_mm"] = any(evidence.is_weight_at(column, c) for c in self.columns("weight_kg"))
            shown["recap"] = values.are_flags and varies and bool(self.columns("tag", "clip"))
            shown["tag"] = "tag" in self.free and tags.recurs(evidence, column) is True
        return next((role for role, is_so in shown.items() if is_so and role in self.free), "")

    def _by_heading(self, column: Column) -> str:
        unit = column.heading.unit
        hinted = [concept for concept in _HINTED if words.hints_at(column.header, concept)]
        hinted += ["length_mm"] if "fork_length" in hinted or (unit and unit.base == "mm") else []
        return next((role for role in hinted if role != column.doubted and role in self.free), "")

    def _by_range(self, column: Column) -> str:
        values = self.evidence.of(column)
        if column in self._numbers and not self.columns("length_mm") and (role := main_role_of(column)):
            return role
        if main := MAIN_VALUE.get(self.table):
            by_species = any(use.species and use.role == main for use in self.uses)
            return main if by_species and values.are_numbers and not column.heading.unit else ""
        rare = 2 * len(values) < len(values.texts)
        fits = {
            "recap_tag": values.fit("tags") and rare and bool(self.columns("tag")),
            "count": values.are_counts and not values.are_flags and values.counts["1"] > 0.7 * len(values),
            "run": 1 < len(values.counts) <= len(values) / 2
            and words.has(column.header, roles.OF_THE_SAMPLE),
        }
        return next((role for role, is_so in fits.items() if is_so and role in self.free), "")
