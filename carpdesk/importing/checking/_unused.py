"""Columns of numbers, dates or mark words that fill nothing, and what each might be."""

from collections.abc import Callable

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.mapping import MAIN_VALUE, Use, roles_of
from carpdesk.importing.blocks.roles import offer_for_words, offer_to_map, role_label
from carpdesk.importing.choices import IGNORE, Findings, Offer, listed
from carpdesk.importing.evidence import hints, tags, words
from carpdesk.importing.evidence.table import LENGTHS, WHEN, Evidence
from carpdesk.importing.evidence.values import number_in

_TAKE_ANYTHING = ("notes", "run", "contractor", "county")
"""Roles that any value suits, so that data under a misleading heading would pass unseen."""
_OF_MARKS = f"{hints.AGAIN} {hints.TAG} mark marks marked tagged clip clipped unmarked"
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


def remark_on_unused(
    evidence: Evidence, uses: dict[str, list[Use]], findings: Findings, told: set[int]
) -> dict[int, Offer]:
    """Assume that they do not matter, and return the one-click answers by column.

    Those in ``told`` are in another assumption.
    """
    if not uses:
        return {}
    sheet = _Sheet(evidence, uses)
    used = {use.column.index: use.role for found in uses.values() for use in found}
    # Of two columns of species one is read, and the other may be something else.
    species = [column for column in sheet.columns("species") if sheet.tells_of_marks(column)]
    for column in species if len(sheet.columns("species")) > len(species) else ():
        del used[column.index]
    offers, idle = {}, []
    for column in evidence.columns:
        role, header = used.get(column.index), column.header
        if (
            column.chosen
            or not evidence.of(column)
            or header in evidence.choices.words
            or role not in (None, *_TAKE_ANYTHING)
        ):
            continue
        if role is None and sheet.repeats_another(column):
            continue
        guess = sheet.by_values(column) if role else sheet.might_be(column)
        if guess and not (role and guess == "count"):
            offers[column.index] = offer_to_map(header, sheet.home_of(guess), guess)
        if column.doubted:
            roles = dict.fromkeys(
                r for r in (guess, column.doubted) if r in (*roles_of(sheet.table), "area_ha")
            )
            text = f'"{header}" is not what its heading says, and is not imported. {column.why}'
            findings.assume(
                "role",
                "denied",
                text,
                "--map COLUMN=HEADER",
                offers=[offer_to_map(header, sheet.table, r) for r in roles],
                header=header,
            )
        elif role is None and sheet.tells_of_marks(column):
            _assume_no_marks(evidence, column, sheet, findings)
        elif column.index in offers or (role is None and column.index not in told and sheet.matters(column)):
            idle.append((column, guess))
    if idle:
        idle.sort(key=lambda pair: not pair[1])
        names = [
            f'"{c.header}"' + (f" (perhaps {role_label(sheet.home_of(guess), guess)})" if guess else "")
            for c, guess in idle
        ]
        answers = [
            offers[c.index]._replace(label=f'"{c.header}" is {role_label(sheet.home_of(guess), guess)}')
            for c, guess in idle
            if guess
        ]
        headers = [column.header for column, _ in idle]
        findings.assume(
            "unused", headers, f"Not imported: {listed(names, 30)}.", "--map COLUMN=HEADER", offers=answers
        )
    return offers


def _assume_no_marks(evidence: Evidence, column: Column, sheet: "_Sheet", findings: Findings) -> None:
    said, header = list(evidence.of(column).counts), column.header
    offers = [offer_for_words(header, [word], "recapture") for word in said[::-1]]
    if rivals := sheet.columns("recap"):
        changes = {"columns": {header: "recap"} | {rival.header: IGNORE for rival in rivals}}
        offers.insert(0, Offer(f'Use it, not "{rivals[0].header}"', changes))
    text = f'"{header}" speaks of marks, but is not read: none of its words makes a fish a recapture.'
    findings.assume("words", said, text, offers=offers, header=header)


class _Sheet:
    def __init__(self, evidence: Evidence, uses: dict[str, list[Use]]) -> None:
        self.evidence, self.table = evidence, next(iter(uses))
        self.uses = [use for found in uses.values() for use in found if evidence.of(use.column)]
        filled = {use.role.removesuffix("_same_year") for use in self.uses}
        # With a fish's measurements, a sheet of efforts is a sheet of fish.
        self.free = set(roles_of("fish" if self.table == "samples" else self.table)) - filled
        self._numbers = columns_of_numbers(evidence)

    def columns(self, *roles: str) -> list[Column]:
        return [use.column for use in self.uses if use.role in roles]

    def home_of(self, role: str) -> str:
        if role in roles_of(self.table):
            return self.table
        return hints.MAIN_ROLES[role].table if role in hints.MAIN_ROLES else "fish"

    def tells_of_marks(self, column: Column) -> bool:
        values = self.evidence.of(column)
        few = self.table == "fish" and values.are_words and 1 < len(values.counts) <= _MOST_WORDS
        return few and any(words.has(word, _OF_MARKS) for word in values.counts)

    def matters(self, column: Column) -> bool:
        """Whether it holds data, and its heading does not plainly say that they are of no use here."""
        values, header, concept = self.evidence.of(column), column.header, column.heading.concept
        if concept == "aside" or self._is_of_no_use(column):
            return False
        coded = self.table == "fish" and (values.are_flags or words.has(header, _OF_MARKS))
        return column in self._numbers or values.are_codes or (coded and len(values.counts) > 1)

    def _is_of_no_use(self, column: Column) -> bool:
        values, header = self.evidence.of(column), column.header
        numbering = words.has(header, words.NUMBERING | {"x"}) and values.mostly_differ
        # A number that only some of the fish have does not number the rows.
        numbering &= not (self.table == "fish" and tags.may_be_some_tags(self.evidence, column))
        clock = values.share(lambda text: ":" in text) > 0.8 and words.has(
            header, "start begin end stop time"
        )
        dating = (values.are_years or column.heading.concept in WHEN) and bool(self.columns("date", "year"))
        aside = words.has(header, words.ASIDE | words.BOOKKEEPING) and not hints.main_role_of(column)
        aside |= words.has(header, words.OF_THE_GEAR) and words.has(header, "length size")
        aside &= not (column.heading.species or words.has(header, "stocked stocking"))
        return aside or numbering or clock or dating or (values.count_up and values.figures[0] <= 1)

    def repeats_another(self, column: Column) -> bool:
        """Whether it is a column that was imported, over again or in another unit."""
        values = self.evidence.of(column)
        return any(
            values.texts == self.evidence.of(use.column).texts
            or (
                use.unit
                and column.heading.concept
                and values.are_numbers
                and self.evidence.in_step(column, use.column)
            )
            for use in self.uses
            if use.column.index != column.index
        )

    def might_be(self, column: Column) -> str:
        """The likeliest role for it, if any."""
        if column.heading.concept == "aside":
            return ""
        if found := self.by_values(column):
            return found
        if self._is_of_no_use(column):
            return ""
        return self._by_heading(column) or self._by_range(column)

    def by_values(self, column: Column) -> str:
        """What the values show, whatever the heading says."""
        evidence, values = self.evidence, self.evidence.of(column)
        if values.are_dates and "date" in roles_of(self.table):
            idle = words.has(column.header, words.BOOKKEEPING | {"survey"}) or bool(self.columns("day"))
            return "" if idle and self.columns("date", "day") else "date"
        shown = {
            "year": values.are_years and not self.columns("date"),
            "species": values.are_species,
            "gear": values.are_gears,
            "lake": values.are_waters,
        }
        for role in (role for role, is_so in shown.items() if is_so and role in self.free):
            # One name all the way down adds nothing to the lake or the species that was given.
            if len(values.counts) > 1 or role in ("gear", "year") or not evidence.given(role):
                return role
        if self.table != "fish" or column.heading.concept in (*LENGTHS, "county"):
            return ""
        ones = values.are_counts and not values.are_flags and values.counts["1"] > 0.7 * len(values)
        related: dict[str, Callable[[], bool]] = {
            "recap_tag": lambda: tags.repeats_tags(evidence, column),
            "recap": lambda: tags.flags_recaptures(evidence, column),
            "weight_kg": lambda: any(evidence.is_weight_at(c, column) for c in self.columns("length_mm")),
            "length_mm": lambda: any(evidence.is_weight_at(column, c) for c in self.columns("weight_kg")),
            "tag": lambda: tags.recurs(evidence, column) is True,
            "count": lambda: ones and not evidence.is_aside(column),
        }
        return next((role for role, test in related.items() if role in self.free and test()), "")

    def _by_heading(self, column: Column) -> str:
        for hint in (*hints.SIZES, *hints.OF_FISH, *hints.OF_TALLIES):
            role = "length_mm" if hint.concept in LENGTHS else hint.concept
            if hint.suits(column.header) and column.doubted != role and role in self.free:
                return role
        unit = column.heading.unit
        if unit and unit.base == "mm" and "length_mm" in self.free:
            return "length_mm"
        return hints.main_role_of(column) if column in self._numbers and not self.columns("length_mm") else ""

    def _by_range(self, column: Column) -> str:
        values = self.evidence.of(column)
        if self.table in MAIN_VALUE:
            by_species = any(use.species and use.role == MAIN_VALUE[self.table] for use in self.uses)
            return (
                MAIN_VALUE[self.table]
                if by_species and values.are_numbers and not column.heading.unit
                else ""
            )
        some = values.are_codes and values.mostly_differ and len(values) < len(values.texts) / 2
        fits = {
            "recap": values.are_flags and len(values.counts) > 1 and bool(self.columns("tag", "clip")),
            "recap_tag": some and bool(self.columns("tag")),
            "run": values.are_codes and words.has(column.header, words.OF_THE_SAMPLE),
        }
        return next((role for role, is_so in fits.items() if is_so and role in self.free), "")
