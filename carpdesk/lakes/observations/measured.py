"""One stock's harvests, and what was measured of it. ``history`` adds what is only predicted."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from carpdesk.errors import MissingData
from carpdesk.findings import About, Finding
from carpdesk.lakes.estimates.entered import entered_density
from carpdesk.lakes.observations._computed import ZERO_CPUE, Failures, computed_biomass, computed_index
from carpdesk.lakes.records.unadded import unadded_estimates
from carpdesk.models.dynamics import Floats
from carpdesk.models.intervals import Estimate
from carpdesk.project.dates import decimal_year
from carpdesk.project.phrases import counted
from carpdesk.project.places import to_table
from carpdesk.project.schema import TABLES
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MASS, amount

ENTERED = "entered"
PREDICTED = "predicted from CPUE"
_NO_VALUE = {"biomass": "no-biomass", "index": "no-value"}


@dataclass(frozen=True)
class Observation:
    """A biomass estimate in kg/ha, or an index value. ``sd`` and the limits are NaN where not known.

    ``source`` is "entered", "mark–recapture", "removals", "survey samples" or "predicted from CPUE".
    ``twin`` tells apart the entered rows of one series and date. A screening figure is drawn towards what
    lakes hold; the stock model does that itself, so it weighs the ``raw`` one.
    """

    kind: Literal["biomass", "index"]
    series: str
    date: str
    value: float
    sd: float
    lower: float
    upper: float
    source: str
    used: bool = True
    twin: str = ""
    raw: "Observation | None" = None

    @property
    def time(self) -> float:
        return decimal_year(self.date)

    @property
    def year(self) -> int:
        return int(self.date[:4])

    @property
    def key(self) -> str:
        """Its name in the project's ``left_out`` table. Computed dates can move, so they go by year."""
        date = self.date if self.source == ENTERED else self.date[:4]
        return f"{self.kind}|{self.series}|{date}|{self.source}" + (f"|{self.twin}" if self.twin else "")


@dataclass(frozen=True, eq=False)
class Harvests:
    """The weight taken at each time, summed over hauls, with no zeros. ``dates`` are the rows'."""

    times: Floats
    weights_kg: Floats
    warnings: tuple[Finding, ...]
    dates: tuple[str, ...] = ()


@dataclass(frozen=True)
class Observations:
    """Every observation, including those that the user left out."""

    biomass: tuple[Observation, ...]
    index: tuple[Observation, ...]
    warnings: tuple[Finding, ...]

    @property
    def used_biomass(self) -> list[Observation]:
        return [o for o in self.biomass if o.used]


def placement_notes(dates: Iterable[str]) -> list[str]:
    """A note of how many of these stored dates stand at mid-year or mid-month; no note if none does."""
    lengths = Counter(map(len, dates))
    parts = [
        f"{counted(lengths[length], 'record')} with only a {period} "
        f"{'stands' if lengths[length] == 1 else 'stand'} at mid-{period}"
        for length, period in ((len("2019"), "year"), (len("2019-04"), "month"))
        if lengths[length]
    ]
    return [", and ".join(parts) + "."] if parts else []


def harvests(data: Snapshot) -> Harvests:
    """The dated harvests of the one stock in view."""
    rows = data.select(*data.one_stock()).rows("harvest")
    rows = rows[rows["weight_kg"] > 0]
    warnings = []
    undated = rows.loc[rows["date"] == "", "weight_kg"]
    if len(undated):
        warnings.append(
            Finding(
                "no-date",
                f"Harvest with no date is left out: {amount(undated.sum(), MASS)} in "
                f"{counted(len(undated), 'row')}.",
                advice="Date it under Data › Harvest.",
                about=About("harvest", tuple(map(int, undated.index))),
                steps=[to_table("harvest")],
            )
        )
    rows = rows[rows["date"] != ""]
    by_time = rows["weight_kg"].groupby(np.array([decimal_year(date) for date in rows["date"]])).sum()
    return Harvests(
        by_time.index.to_numpy(float), by_time.to_numpy(float), tuple(warnings), tuple(rows["date"])
    )


def measured_biomass(data: Snapshot) -> Observations:
    """The entered and computed biomass of the one stock in view, with no index and no prediction from one."""
    data = data.select(*data.one_stock())
    warnings: list[Finding] = []
    found = entered_biomass(data, warnings)
    for computed in computed_biomass(data, {o.year for o in found}, warnings):
        estimate = observed("biomass", *computed)
        # A study that began the fall before can share its year with the next.
        clashes = any(other.key == estimate.key for other in found)
        found.append(replace(estimate, twin="second") if clashes else estimate)
    return Observations(tuple(marked_if_left_out(data, found)), (), tuple(warnings))


def index_with_zeros(data: Snapshot) -> list[Observation]:
    """The CPUE of the one stock in view, entered and computed, with the zeros that only the forecast uses."""
    found = entered_index(data, [], zeros=True)
    found += [observed("index", *c) for c in computed_index(data, {o.year for o in found}, [], zeros=True)]
    return marked_if_left_out(data, found)


def holds_back_zeros(finding: Finding) -> bool:
    return finding.kind == ZERO_CPUE


def entered_index(data: Snapshot, warnings: list[Finding], *, zeros: bool = False) -> list[Observation]:
    """The usable index rows in view. Adds to ``warnings`` what it drops."""
    found = {
        row["id"]: Observation(
            "index",
            row["series"] or "index",
            row["date"],
            row["value"],
            _positive(row["cv"] * row["value"]),
            math.nan,
            math.nan,
            ENTERED,
        )
        for row in data.rows("index").reset_index().to_dict("records")
    }
    empty = {row: o for row, o in found.items() if o.value == 0 and o.date}
    if empty and not zeros:
        told = (
            f"Only the forecast can use the {counted(len(empty), 'index row')} with a value of zero, and only"
            " beside a catch by the same gear."
        )
        warnings.append(Finding(ZERO_CPUE, told, about=About("index", tuple(empty))))
    return [o for o in _usable(found, "index", warnings) if o.value or zeros]


def _positive(value: float) -> float:
    return value if value > 0 else math.nan


def entered_biomass(data: Snapshot, warnings: list[Finding]) -> list[Observation]:
    """The usable biomass rows of the one stock in view. Adds to ``warnings`` what it drops."""
    found, failed = {}, Failures()
    for row in data.rows("biomass").reset_index().to_dict("records"):
        try:
            density = entered_density(data, row, warnings)
        except MissingData as error:
            failed.add(row["date"][:4], error)
        else:
            found[row["id"]] = observed("biomass", "biomass", row["date"], density, ENTERED)
    warnings += [*failed.findings(), *unadded_estimates(data)]
    return _usable(found, "biomass", warnings)


def _usable(entered: dict[int, Observation], table: str, warnings: list[Finding]) -> list[Observation]:
    """``entered`` is by row id."""
    kept, dropped = [], defaultdict(list)
    for row, o in entered.items():
        if o.date and (o.value > 0 or (o.value == 0 and table == "index")):
            kept.append(o)
        else:
            reason = "no value" if math.isnan(o.value) else "a value of zero" if o.value <= 0 else "no date"
            dropped["no-date" if o.value > 0 else _NO_VALUE[table], reason].append(row)
    for (kind, reason), rows in dropped.items():
        warnings.append(
            Finding(
                kind,
                f"Left out: {counted(len(rows), f'{table} row')} with {reason}.",
                advice=f"See Data › {TABLES[table].label}.",
                about=About(table, tuple(rows)),
                steps=[to_table(table)],
            )
        )
    alike = Counter(o.key for o in kept)
    seen: Counter[tuple[str, float]] = Counter()
    for i, o in enumerate(kept):
        if alike[o.key] > 1:
            seen[o.key, o.value] += 1
            kept[i] = replace(o, twin=f"{o.value:.12g}#{seen[o.key, o.value]}")
    return kept


def marked_if_left_out(data: Snapshot, found: list[Observation]) -> list[Observation]:
    left_out = set(data.rows("left_out")["observation"])
    return sorted((replace(o, used=o.key not in left_out) for o in found), key=lambda o: o.time)


def observed(
    kind: Literal["biomass", "index"], series: str, date: str, of: Estimate, source: str
) -> Observation:
    lower, upper = (limit if math.isfinite(limit) else math.nan for limit in (of.lower, of.upper))
    return Observation(kind, series, date, of.value, _positive(of.se), lower, upper, source)
