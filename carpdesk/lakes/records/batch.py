"""Running one analysis over many lakes, species and years, so that bad data in one do not stop the rest."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from carpdesk.errors import UserError
from carpdesk.findings import Finding, Step
from carpdesk.models.intervals import Estimate
from carpdesk.progress import Progress, nth_part
from carpdesk.project.names import COMMON_CARP
from carpdesk.project.places import places_of
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import PLAIN, Quantity, amount
from carpdesk.reports.figures import Axis, Figure, Layer
from carpdesk.reports.report import Column, Report, Table

T = TypeVar("T")

_MOST_WARNINGS = 3
_MOST_FIGURES = 40
_MOST_NAMED = 2
_FAILED = "No result"
_TO_MESSAGES = Step("Open the table", action="table:messages")


class Group(NamedTuple):
    """A lake, a species and a year. The year is 0 for undated records, and for years taken together."""

    lake: str
    species: str
    year: int

    @property
    def label(self) -> str:
        return " ".join(str(word) for word in self if word)

    @property
    def cells(self) -> dict[str, Any]:
        return {"lake": self.lake, "species": self.species, "year": self.year or None}

    @property
    def in_words(self) -> str:
        return f"{self.species} in {self.lake}" + (f" in {self.year}" if self.year else "")

    def figure(self, name: str, kind: str, x: Axis, y: Axis, layers: Sequence[Layer]) -> Figure:
        """A figure of this group. A batch's report draws those of one ``kind`` together."""
        return Figure(name, f"{kind}: {self.label}", x, y, layers, group=kind, panel=self.label)


def group_columns(groups: Iterable[Group]) -> list[Column]:
    """Lake, species and year. An only lake or species is named in the title, so its column is hidden."""
    lakes, species, years = (set(values) for values in zip(*groups, strict=True))
    return [
        Column("lake", "Lake", hidden=len(lakes) == 1),
        Column("species", "Species", hidden=len(species) == 1),
        Column("year", "Year", style="year", hidden=years == {0}),
    ]


def filled(columns: Iterable[Column], rows: Sequence[dict[str, Any]]) -> list[Column]:
    """The columns, with those that no row fills hidden."""
    return [
        c if any(row.get(c.name) not in (None, "") for row in rows) else replace(c, hidden=True)
        for c in columns
    ]


def limit_columns(prefix: str = "", quantity: Quantity = PLAIN, **options: Any) -> list[Column]:
    help = "The 95% limit. Empty where the data set none."
    return [
        Column(f"{prefix}{side}", side.title(), quantity, help=help, **options) for side in ("lower", "upper")
    ]


def cells(estimate: Estimate, name: str, prefix: str = "") -> dict[str, float]:
    others = {"se": estimate.se, "lower": estimate.lower, "upper": estimate.upper}
    return {name: estimate.value} | {prefix + key: value for key, value in others.items()}


def with_limits(estimate: Estimate, quantity: Quantity = PLAIN, digits: int = 3, noun: str = "") -> str:
    """Such as "92.5 kg/ha (95% limits 78.5–109)". A ``noun`` follows the value."""
    value = f"{amount(estimate.value, quantity, digits)} {noun}".rstrip()
    lower, upper = (amount(limit, quantity, digits, bare=True) for limit in (estimate.lower, estimate.upper))
    if not np.isfinite(estimate.lower):
        return value
    if not np.isfinite(estimate.upper):
        return f"{value} (at least {lower}; no upper limit)"
    return f"{value} (95% limits {lower}{' to ' if estimate.lower < 0 else '–'}{upper})"


def in_groups(rows: pd.DataFrame, *, pool_years: bool = False) -> dict[Group, pd.DataFrame]:
    """``rows`` need a ``year``. Pooled rows keep their year if there is only one."""
    if pool_years and rows["year"].nunique() > 1:
        rows = rows.assign(year=0)
    groups: Any = rows.groupby(["lake", "species", "year"])
    return {Group(lake, species, int(year)): group for (lake, species, year), group in groups}


class Caution(NamedTuple):
    """A reason to doubt one result. ``kind`` is a few words that stand for it when many groups share it.

    A ``serious`` one follows the result into the models.
    """

    kind: str
    text: Finding
    serious: bool = True


class Batch:
    """Collects each group's failure and cautions, and words them as a few warnings and a table."""

    def __init__(self, data: Snapshot, groups: Iterable[Group] = ()) -> None:
        self._data, self._groups = data, set(groups)
        self._messages: list[tuple[Group, Caution]] = []
        self._errors: dict[Group, UserError] = {}

    def caution(self, group: Group, kind: str, text: Finding) -> None:
        self.cautions(group, [Caution(kind, text)])

    def cautions(self, group: Group, cautions: Iterable[Caution]) -> None:
        self._messages += [(group, caution) for caution in cautions]

    def each(
        self,
        groups: dict[Group, Any],
        work: Callable[[Group, Any, Progress], T],
        progress: Progress,
        *,
        need_one: bool = True,
    ) -> dict[Group, T]:
        """The result of every group that has one. With ``need_one``, having none is an error."""
        self._groups |= set(groups)
        results = {}
        for i, (group, rows) in enumerate(groups.items()):
            progress(i / len(groups), group.label)
            try:
                results[group] = work(group, rows, nth_part(progress, i, len(groups)))
            except UserError as error:
                self._errors[group] = error
                self.caution(group, _FAILED, error.as_finding("no-result", steps=places_of(error)))
        if need_one and not results:
            group, last = self._errors.popitem()
            others = f" No other of the {len(groups)} in view has a result either." if self._errors else ""
            text = f"{group.label}: {last}{others}"
            last.args = (text,)
            raise last
        return results

    def failure(self, group: Group) -> str:
        return str(self._errors[group])

    def _warnings(self) -> list[Finding]:
        by_kind: dict[str, list[tuple[Group, Finding]]] = defaultdict(list)
        worst_first = sorted(
            self._messages, key=lambda message: (message[1].kind != _FAILED, not message[1].serious)
        )
        for group, (kind, text, _) in worst_first:
            by_kind[kind].append((group, text))
        names = short_names(sorted(self._groups))
        warnings = []
        for kind, found in by_kind.items():
            groups, first = list(dict.fromkeys(names[group] for group, _ in found)), found[0][1]
            if len(found) == 1:
                warnings.append(first if len(names) == 1 else first.opened(f"{groups[0]}: "))
            else:
                more = f" and {len(groups) - _MOST_NAMED} more" if len(groups) > _MOST_NAMED else ""
                cause = f"{kind}: {'; '.join(groups[:_MOST_NAMED])}{more}."
                warnings.append(
                    Finding(first.kind, cause, advice="See the Messages table.", steps=[_TO_MESSAGES])
                )
        if len(warnings) > _MOST_WARNINGS + 1:
            rest = "; ".join(kind[0].lower() + kind[1:] for kind in list(by_kind)[_MOST_WARNINGS:])
            warnings[_MOST_WARNINGS:] = [
                Finding("more-messages", f"Also in the Messages table: {rest}.", steps=[_TO_MESSAGES])
            ]
        return warnings

    def report(
        self,
        *,
        tables: Sequence[Table],
        figures: Iterable[Figure],
        warnings: Sequence[Finding] = (),
        notes: Sequence[str] = (),
        **fields: Any,
    ) -> Report:
        """A Report with the batch's warnings and messages. Empty tables, but for the first, are dropped."""
        if self._messages:
            messages = sorted(self._messages, key=lambda message: message[0])
            rows = [group.cells | {"message": str(caution.text)} for group, caution in messages]
            columns = [*group_columns(self._groups), Column("message", "Message")]
            tables = [*tables, Table("messages", "Messages", columns, rows)]
        figures = list(islice(figures, _MOST_FIGURES + 1))
        if len(figures) > _MOST_FIGURES:
            notes = [*notes, f"Only {_MOST_FIGURES} plots are drawn. Choose a lake or species for the rest."]
        lakes, species = ({group[i] for group in self._groups} for i in (0, 1))
        return Report(
            lake=(str(lakes.pop()) or None) if len(lakes) == 1 else self._data.lake,
            species=(str(species.pop()) or None) if len(species) == 1 else self._data.species,
            tables=[*tables[:1], *(table for table in tables[1:] if table.rows)],
            figures=_as_small_multiples(figures[:_MOST_FIGURES], self._groups),
            warnings=[*self._warnings(), *warnings],
            notes=list(dict.fromkeys(notes)),
            **fields,
        )


def _as_small_multiples(figures: list[Figure], groups: set[Group]) -> list[Figure]:
    """Those of one kind from ``Group.figure`` are drawn together, each headed by what sets it apart."""
    by_label = {group.label: group for group in groups}
    kinds: dict[str, dict[int, Group]] = defaultdict(dict)
    for at, figure in enumerate(figures):
        if figure.panel in by_label:
            kinds[figure.group][at] = by_label[figure.panel]
    together = list(figures)
    for kind, members in kinds.items():
        names = short_names(list(members.values()))
        shared = (str(words[0]) for words in zip(*names, strict=True) if len(set(words)) == 1 and words[0])
        title = ": ".join(filter(None, (kind, " ".join(shared))))
        for at, group in members.items():
            if len(names) > 1:
                together[at] = replace(figures[at], group=title, panel=names[group])
            else:
                together[at] = replace(figures[at], group="", panel="")
    return together


def short_names(groups: Sequence[Group]) -> dict[Group, str]:
    """Each group named by what sets it apart from the others."""
    varies = [len(set(values)) > 1 for values in zip(*groups, strict=True)]
    return {
        group: " ".join(str(word) for word, kept in zip(group, varies, strict=True) if kept and word)
        or (str(group.year or group.lake) if len(groups) == 1 else "no date")
        for group in groups
    }


def carp_first(species: str) -> tuple[bool, str]:
    return species != COMMON_CARP, species


def latest_first(results: dict[Group, T]) -> list[tuple[Group, T]]:
    return sorted(
        results.items(), key=lambda item: (carp_first(item[0].species), item[0].lake, -item[0].year)
    )


def one_stock(groups: Iterable[Group]) -> bool:
    return len({group[:2] for group in groups}) == 1


def span(estimates: dict[Group, Estimate], quantity: Quantity = PLAIN, digits: int = 3) -> str:
    """The range of several results, such as "from 12 (Blue Lake) to 80 (Storm Lake)"."""
    names = short_names(list(estimates))
    ends = (pick(estimates, key=lambda group: estimates[group].value) for pick in (min, max))
    return "from " + " to ".join(f"{amount(estimates[g].value, quantity, digits)} ({names[g]})" for g in ends)
