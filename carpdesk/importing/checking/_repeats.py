"""Rows that may not be the separate records that they were read as. Judged on the sample of rows."""

from collections import Counter, defaultdict
from itertools import pairwise

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.blocks.offers import offer_for_words
from carpdesk.importing.blocks.roles import ASIDE, WHEN
from carpdesk.importing.choices import LEAVE_OUT, Findings, Offer
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.table import Evidence, as_above
from carpdesk.importing.reading.sums import further_annuli, is_named_whole, sums_among

_KEYS = ("lake", "county", "species", *WHEN, "series", "gear", "run")
_MAIN = {
    "harvest": (("weight_kg",), "All are added up as harvest."),
    "biomass": (("biomass_kg_ha", "population"), "Each is an estimate of the whole stock."),
    "index": (("value",), "All are one series."),
    "marks": (("caught",), "All are days of one study."),
    "fish": (("count", "frequency"), "All are fish of one stock."),
}
"""The roles that hold each table's amounts, and what its rows of one lake and date are taken for."""
_OF_ONE_FISH = "fish id tag pit specimen individual envelope age"
_LEAST_RISING, _LEAST_SUM = 7, 20


def check_repeats(evidence: Evidence, table: str, uses: list[Use], findings: Findings) -> set[int]:
    """Returns the unused columns that an assumption was made about."""
    roles = {use.role for use in uses}
    if table == "fish" and roles & {"length_mm", "tag"}:
        _assume_each_a_fish(evidence, uses, findings)
        return set()
    amounts = _MAIN[table][0] if table in _MAIN else ()
    mains = [use.column for use in uses if use.role in amounts and evidence.of(use.column)]
    if not mains:
        return set()
    rows, used = _Rows(evidence, uses, mains, findings), {use.column.index for use in uses}
    told = {assumed.column for assumed in findings.assumed if assumed.kind == "rows"}
    unsaid = [c for c in evidence.columns if c.header not in told and not _is_explained(evidence, c)]
    idle = [column for column in unsaid if column.index not in used and not column.chosen]
    found = set()
    if table in ("harvest", "fish", "marks"):
        found |= {c.index for c in unsaid if (c in rows.labels or c in idle) and rows.assume_no_sum(c)}
    if table != "fish" or "frequency" in roles:
        found |= {c.index for c in idle if c.index not in found and rows.assume_one_kind(c, table)}
    if table == "harvest":
        rows.assume_separate_hauls()
    elif table == "biomass" and not found:
        rows.assume_whole_stocks()
    return found


def _is_explained(evidence: Evidence, column: Column) -> bool:
    """Whether the user has given a meaning to all its words, or to all but one: the ordinary rows."""
    meant = evidence.choices.words.get(column.header, {})
    return bool(meant) and len(evidence.of(column).counts.keys() - meant.keys()) < 2


def _assume_each_a_fish(evidence: Evidence, uses: list[Use], findings: Findings) -> None:
    """A row for each reader, annulus or prey of a fish repeats the rest of it."""
    lengths = [evidence.of(use.column).texts for use in uses if use.role == "length_mm"]
    if not lengths or len(set(lengths[0])) < 3 or any(use.role in ("history", "count") for use in uses):
        return
    for age in (use.column for use in uses if use.role == "age" and len(evidence.of(use.column)) > 3):
        ages = list(zip(evidence.keys("lake", "species", "year"), evidence.of(age).texts, strict=True))
        if len(set(ages)) == len(ages):
            text = "Each age has just one row, as in a table of mean lengths. Each row counts as one fish."
            findings.assume("rows", "means", text, header=age.header)
    # Without the fish's number or age, equal lengths may be a sorted list of many fish.
    days = evidence.keys(*WHEN)
    naming = (column for column in evidence.columns if words.has(column.header, _OF_ONE_FISH))
    for column in (column for column in naming if evidence.of(column).are_codes):
        rows = [row for row in zip(days, evidence.of(column).texts, lengths[0], strict=True) if all(row[1:])]
        again = [above[2] == row[2] for above, row in pairwise(rows) if above[:2] == row[:2]]
        repeated = sum(again) >= max(3, len(rows) / 4, 0.95 * len(again))
        if repeated and not further_annuli(evidence.block, uses, evidence.rows):
            text = (
                f'Several rows have the same "{column.header}" and the same length, and each counts as a '
                "fish. If they are one fish, as with a row for each reader, leave out all but one."
            )
            findings.assume("rows", "each a fish", text, "--leave-out HEADER=VALUE", header=column.header)
            return


class _Rows:
    def __init__(self, evidence: Evidence, uses: list[Use], mains: list[Column], findings: Findings) -> None:
        self.evidence, self.main, self.findings = evidence, mains[0].header, findings
        self.labels = {use.column: use.role for use in uses if use.role in _KEYS and evidence.of(use.column)}
        numbers = zip(*(evidence.of(column).numbers for column in mains), strict=True)
        self.amounts = [sum(filter(None, row)) for row in numbers]

    def _keys(self, *without: Column) -> list[tuple[str, ...]]:
        columns = [as_above(self.evidence.of(c).texts) for c in self.labels if c not in without]
        return list(zip(*columns, strict=True)) if columns else [()] * len(self.amounts)

    def _groups(self, *without: Column) -> list[list[int]]:
        """The places of the rows that have an amount, gathered by their labels."""
        groups = defaultdict(list)
        for at, key in enumerate(self._keys(*without)):
            if self.amounts[at]:
                groups[key].append(at)
        return list(groups.values())

    def assume_no_sum(self, column: Column) -> bool:
        """A name, whatever it is, whose row is time after time the sum of the others."""
        values, header = self.evidence.of(column), column.header
        if not values.are_words or not 2 < len(values.counts) < 40:
            return False
        keys = self._keys(column)
        parts = Counter(key for key, amount in zip(keys, self.amounts, strict=True) if amount)
        for name, count in values.counts.items():
            sums = sums_among(keys, self.amounts, [text == name for text in values.texts])
            telling = [at for at in sums if parts[keys[at]] > 2 and self.amounts[at] >= _LEAST_SUM]
            if len(telling) > 1 and len(sums) >= 0.8 * count and not is_named_whole(name):
                text = f'All count, although the row of {name} under "{header}" is the sum of the other rows.'
                offers = [offer_for_words(header, [name], LEAVE_OUT)]
                self.findings.assume("rows", name, text, offers=offers, header=header)
                return True
        return False

    def assume_one_kind(self, column: Column, table: str) -> bool:
        """An unused column of a few words that is all that tells the rows of a lake and date apart."""
        values, header = self.evidence.of(column), column.header
        harmless = table == "harvest" and (words.has(header, ASIDE) or column.heading.concept)
        if harmless or not values.are_words or not 1 < len(values.counts) < 9:
            return False
        if not any(len({values.texts[at] for at in group} - {""}) > 1 for group in self._groups()):
            return False
        role = {"index": "series", "fish": "lake"}.get(table)
        offers = [Offer(f"Each is a {role}", {"columns": {header: role}})] if role else []
        offers += [
            offer_for_words(header, [word], LEAVE_OUT) for word, _ in values.counts.most_common()[::-1]
        ]
        text = f'"{header}" is not imported, but tells apart rows of one lake and date. {_MAIN[table][1]}'
        self.findings.assume("rows", values.counts, text, offers=offers, header=header)
        return True

    def assume_whole_stocks(self) -> None:
        """Several estimates for one lake and date may be those of its parts, or of size classes."""
        if (most := max(map(len, self._groups()), default=0)) > 2:
            text = f'Up to {most} rows under "{self.main}" are of one lake and date. {_MAIN["biomass"][1]}'
            self.findings.assume("rows", "whole stocks", text, header=self.main)

    def assume_separate_hauls(self) -> None:
        """A haul's weight may be written again beside each of its tags, or be the total so far."""
        days = [[self.amounts[at] for at in group] for group in self._groups()]
        equal = [amounts[0] for amounts in days if len(amounts) > 1 and len(set(amounts)) == 1]
        several = sum(len(amounts) > 1 for amounts in days)
        if len(set(equal)) > 1 and len(equal) >= max(0.9 * several, len(days) / 2):
            text = f'The rows of a day have the same weight under "{self.main}", and each counts as a haul.'
            cure = "If it is one haul's weight written again, keep it in one row only."
            self.findings.assume("rows", "equal", f"{text} {cure}", header=self.main)
        dated = any(role == "date" and self.evidence.of(c).are_dates for c, role in self.labels.items())
        stocks = self._groups(*(c for c, role in self.labels.items() if role not in ("lake", "species")))
        steps = [self.amounts[b] - self.amounts[a] for rows in stocks for a, b in pairwise(rows)]
        if dated and len(steps) + 1 >= _LEAST_RISING and min(steps) > 0 and len(set(steps)) > 2:
            text = f'"{self.main}" grows with every row, as a running total does. Each row counts as a haul.'
            cure = "If it is the total so far, give each haul's weight in the file."
            self.findings.assume("rows", "rising", f"{text} {cure}", header=self.main)
