"""Rows that may not be the separate records that they were read as. Judged on the sample of rows."""

from collections import Counter, defaultdict
from itertools import pairwise

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.mapping import DATE_PARTS, Use
from carpdesk.importing.blocks.roles import flag_to_map
from carpdesk.importing.choices import Findings, Offer
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.table import WHEN, Evidence
from carpdesk.importing.reading.not_records import further_annuli, says_put_back, tells_fates
from carpdesk.importing.reading.sums import is_named_whole, sums_among

_KEYS = ("lake", "county", "species", "date", *DATE_PARTS, "series", "gear", "run")
_MAIN = {
    "harvest": ("weight_kg",),
    "biomass": ("biomass_kg_ha", "population"),
    "index": ("value",),
    "marks": ("caught",),
    "fish": ("count",),
}
_TAKEN_AS = {
    "harvest": "All were added up as harvest. If some are no harvest, or repeat others,",
    "biomass": "Each was read as an estimate of the whole stock. If some are parts of it, or targets,",
    "index": "They were read as one series. If they measure different things, make each a series, or",
}
_LEAST_RISING, _LEAST_SUM = 7, 20
_OF_ONE_FISH = "fish id tag pit specimen individual envelope"
_PUT_IN = "stocked stocking planted fingerlings fry"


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
    idle = [c for c in evidence.columns if c.index not in used and not c.chosen and evidence.of(c)]
    told = set()
    if table in ("harvest", "fish", "marks"):
        told |= {column.index for column in (*sheet.labels, *idle) if sheet.warn_of_a_sum(column)}
    if table in _TAKEN_AS:
        told |= {c.index for c in idle if c.index not in told and sheet.warn_of_kinds(c, table)}
    if table == "harvest":
        sheet.warn_of_equal_weights()
        sheet.warn_of_a_running_total()
        told |= sheet.warn_of_stocking(idle)
    return told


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
            findings.warn(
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
                self.findings.warn(
                    f'Where "{column.header}" is {name}, "{self.main.header}" is the sum of the other rows, '
                    'so the fish may count twice. If those rows are totals, write "Total" in them.',
                    header=column.header,
                )
                return True
        return False

    def warn_of_kinds(self, column: Column, table: str) -> bool:
        """An unused column of a few words that is all that tells the rows of a lake and date apart."""
        values, header = self.evidence.of(column), column.header
        harmless = table == "harvest" and (self.evidence.is_aside(column) or column.heading.concept)
        if harmless or not values.are_words or not 1 < len(values.counts) < 9 or not self.labels:
            return False
        if table == "harvest" and self._is_sorted_out(column, values.texts):
            return False
        kinds = defaultdict(list)
        for key, text, amount in zip(self.keys(), values.texts, self.amounts, strict=True):
            if text and amount:
                kinds[key].append(text)
        divided = sum(len(set(found)) == len(found) > 1 for found in kinds.values())
        if divided < max(1, len(kinds) / 2):
            return False
        series = table == "index"
        self.findings.warn(
            f'"{header}" was not imported, but tells apart rows of one lake and date ({values.examples}). '
            f"{_TAKEN_AS[table]} take those rows out of the file.",
            flag_to_map(header, "series") * series,
            offers=[Offer("Each is a series", {"columns": {header: "series"}})] * series,
            header=header,
        )
        return True

    def _is_sorted_out(self, column: Column, texts: list[str]) -> bool:
        """Whether the words mark the totals or the released fish, which are left out."""
        wholes = list(map(is_named_whole, texts))
        fates = any(map(says_put_back, set(texts))) and tells_fates(column.header, set(texts))
        return fates or bool(sums_among(self.keys(), self.amounts, wholes))

    def warn_of_equal_weights(self) -> None:
        """A haul's weight written again beside each of its tags or measured fish."""
        days = defaultdict(list)
        for key, amount in zip(self.keys(), self.amounts, strict=True):
            if amount:
                days[key].append(amount)
        several = [amounts for amounts in days.values() if len(amounts) > 1]
        equal = [amounts[0] for amounts in several if len(set(amounts)) == 1]
        if len(set(equal)) > 1 and len(equal) >= max(0.9 * len(several), len(days) / 2):
            self.findings.warn(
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
            self.findings.warn(
                f'"{self.main.header}" grows with every row, as a running total does. Each row was read as '
                "a haul of its own; if it is the total so far, give each haul's weight in the file.",
                header=self.main.header,
            )

    def warn_of_stocking(self, idle: list[Column]) -> set[int]:
        said = words.has(self.main.header, "harvest harvested removed landed landings catch caught")
        for column in () if said or self.main.chosen else idle:
            if words.has(column.header, _PUT_IN):
                self.findings.warn(
                    f'"{self.main.header}" was read as harvest, but "{column.header}" suggests fish that '
                    "were put in. Do not import a record of stocking.",
                    header=column.header,
                )
                return {column.index}
        return set()
