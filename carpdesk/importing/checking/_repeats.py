"""Rows that may not be the separate records that they were read as. Judged on the sample of rows."""

from collections import Counter, defaultdict
from itertools import pairwise

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.mapping import DATE_PARTS, Use
from carpdesk.importing.blocks.roles import offer_for_words
from carpdesk.importing.choices import LEAVE_OUT, Findings, Offer
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.table import WHEN, Evidence
from carpdesk.importing.reading.not_records import further_annuli
from carpdesk.importing.reading.sums import is_named_whole, sums_among

_KEYS = ("lake", "county", "species", "date", *DATE_PARTS, "series", "gear", "run")
_MAIN = {
    "harvest": ("weight_kg",),
    "biomass": ("biomass_kg_ha", "population"),
    "index": ("value",),
    "marks": ("caught",),
    "fish": ("count", "frequency"),
}
_TAKEN_AS = {
    "harvest": "All are added up as harvest.",
    "biomass": "Each is an estimate of the whole stock.",
    "index": "All are one series.",
    "fish": "All are fish of one stock.",
    "marks": "All are days of one study.",
}
_LEAST_RISING, _LEAST_SUM = 7, 20
_OF_ONE_FISH = "fish id tag pit specimen individual envelope"


def check_repeats(evidence: Evidence, table: str, uses: list[Use], findings: Findings) -> set[int]:
    """Returns the unused columns that were warned of."""
    if table == "fish" and any(use.role in ("length_mm", "tag") for use in uses):
        _warn_of_repeated_fish(evidence, uses, findings)
        return set()
    mains = [use.column for use in uses if use.role in _MAIN.get(table, ()) and evidence.of(use.column)]
    if not mains:
        return set()
    sheet = _Rows(evidence, uses, mains, findings)
    used = {use.column.index for use in uses}
    said = {
        *(c.header for c in evidence.columns if _is_explained(evidence, c)),
        *(assumed.column for assumed in findings.assumed if assumed.kind == "rows"),
    }
    idle = [c for c in evidence.columns if c.index not in used and not c.chosen and c.header not in said]
    told = set()
    if table in ("harvest", "fish", "marks"):
        told |= {
            column.index
            for column in (*sheet.labels, *idle)
            if column.header not in said and sheet.warn_of_a_sum(column)
        }
    if table in _TAKEN_AS and (table != "fish" or sheet.roles[mains[0].index] == "frequency"):
        told |= {c.index for c in idle if c.index not in told and sheet.warn_of_kinds(c, table)}
    if table == "harvest":
        sheet.warn_of_equal_weights()
        sheet.warn_of_a_running_total()
    return told


def _is_explained(evidence: Evidence, column: Column) -> bool:
    """Whether the user has given a meaning to all its words, or to all but one: the ordinary rows."""
    meant = evidence.choices.words.get(column.header)
    return bool(meant) and len(evidence.of(column).counts.keys() - {*(meant or ())}) < 2


def _warn_of_repeated_fish(evidence: Evidence, uses: list[Use], findings: Findings) -> None:
    """A row for each reader, structure or prey of a fish repeats its number and its length."""
    lengths = next((evidence.of(use.column).texts for use in uses if use.role == "length_mm"), None)
    if lengths is None or any(use.role == "history" for use in uses):
        return
    days = evidence.keys(*WHEN)
    for column in evidence.columns:
        if not words.has(column.header, _OF_ONE_FISH) or not evidence.of(column).are_codes:
            continue
        rows = [row for row in zip(days, evidence.of(column).texts, lengths, strict=True) if all(row[1:])]
        again = [above[2] == row[2] for above, row in pairwise(rows) if above[:2] == row[:2]]
        if (
            sum(again) >= max(3, len(rows) / 4, 0.95 * len(again))
            and len({row[2] for row in rows}) > 2
            and not further_annuli(evidence.block, uses, evidence.rows)
        ):
            findings.assume(
                "rows",
                "each a fish",
                f'Several rows have the same "{column.header}" and the same length, and each counts as a '
                "fish. If they are one fish, as with a row for each reader, keep only one of them.",
                header=column.header,
            )
            return


class _Rows:
    def __init__(self, evidence: Evidence, uses: list[Use], mains: list[Column], findings: Findings) -> None:
        self.evidence, self.main, self.findings = evidence, mains[0], findings
        self.roles = {use.column.index: use.role for use in uses}
        self.labels = [use.column for use in uses if use.role in _KEYS and evidence.of(use.column)]
        numbers = zip(*(evidence.of(column).numbers for column in mains), strict=True)
        self.amounts = [sum(filter(None, row)) for row in numbers]

    def keys(self, *without: Column) -> list[tuple[str, ...]]:
        """A blank is taken to be as above."""
        columns = []
        for column in (column for column in self.labels if column not in without):
            above = ""
            columns.append([above := text or above for text in self.evidence.of(column).texts])
        return list(zip(*columns, strict=True)) if columns else [()] * len(self.amounts)

    def warn_of_a_sum(self, column: Column) -> bool:
        """A name, whatever it is, whose row is time after time the sum of the others."""
        values = self.evidence.of(column)
        if not values.are_words or not 2 < len(values.counts) < 40:
            return False
        keys = self.keys(column)
        parts = Counter(key for key, amount in zip(keys, self.amounts, strict=True) if amount)
        for name, count in values.counts.items():
            wholes = [text == name for text in values.texts]
            sums = sums_among(keys, self.amounts, wholes) if count > 1 else []
            telling = [at for at in sums if parts[keys[at]] > 2 and self.amounts[at] >= _LEAST_SUM]
            if len(telling) > 1 and len(sums) >= 0.8 * count and not is_named_whole(name):
                self.findings.assume(
                    "rows",
                    name,
                    f'All count, although where "{column.header}" is {name}, "{self.main.header}" is the '
                    "sum of the other rows.",
                    offers=[offer_for_words(column.header, [name], LEAVE_OUT)],
                    header=column.header,
                )
                return True
        return False

    def warn_of_kinds(self, column: Column, table: str) -> bool:
        """An unused column of a few words that is all that tells the rows of a lake and date apart."""
        values, header = self.evidence.of(column), column.header
        harmless = table == "harvest" and (self.evidence.is_aside(column) or column.heading.concept)
        if harmless or not values.are_words or not 1 < len(values.counts) < 9:
            return False
        kinds = defaultdict(list)
        for key, text, amount in zip(self.keys(), values.texts, self.amounts, strict=True):
            if text and amount:
                kinds[key].append(text)
        if not any(len(set(found)) > 1 for found in kinds.values()):
            return False
        offers = [Offer("Each is a series", {"columns": {header: "series"}})] if table == "index" else []
        offers += [Offer("Each is a lake", {"columns": {header: "lake"}})] if table == "fish" else []
        offers += [
            offer_for_words(header, [word], LEAVE_OUT) for word, _ in values.counts.most_common()[::-1]
        ]
        text = f'"{header}" is not imported, but tells apart rows of one lake and date. {_TAKEN_AS[table]}'
        self.findings.assume("rows", values.counts, text, offers=offers, header=header)
        return True

    def warn_of_equal_weights(self) -> None:
        """A haul's weight written again beside each of its tags or measured fish."""
        days = defaultdict(list)
        for key, amount in zip(self.keys(), self.amounts, strict=True):
            if amount:
                days[key].append(amount)
        several = [amounts for amounts in days.values() if len(amounts) > 1]
        equal = [amounts[0] for amounts in several if len(set(amounts)) == 1]
        if len(set(equal)) > 1 and len(equal) >= max(0.9 * len(several), len(days) / 2):
            self.findings.assume(
                "rows",
                "equal",
                f'The rows of a day have the same weight under "{self.main.header}", and each counts as a '
                "haul. If it is one haul's weight written again, keep it in one row only.",
                header=self.main.header,
            )

    def warn_of_a_running_total(self) -> None:
        dates = [self.evidence.of(c) for c in self.labels if self.roles[c.index] == "date"]
        if not dates or not dates[0].are_dates:
            return
        series = defaultdict(list)
        when = [column for column in self.labels if self.roles[column.index] not in ("lake", "species")]
        for key, amount in zip(self.keys(*when), self.amounts, strict=True):
            if amount:
                series[key].append(amount)
        steps = [after - before for amounts in series.values() for before, after in pairwise(amounts)]
        if len(steps) + 1 >= _LEAST_RISING and min(steps) > 0 and len(set(steps)) > 2:
            self.findings.assume(
                "rows",
                "rising",
                f'"{self.main.header}" grows with every row, as a running total does. Each row was read as '
                "a haul of its own; if it is the total so far, give each haul's weight in the file.",
                header=self.main.header,
            )
