"""What an analysis returns. The window, JSON, the workbook and the PDF all render the same Report."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from carpdesk import __version__
from carpdesk.findings import Finding, Step, Verdict, ranked
from carpdesk.project.units import PLAIN, Quantity
from carpdesk.reports.figures import Figure
from carpdesk.reports.settings import BaseSettings

Cell = str | float | int | bool | None
Style = Literal["number", "count", "year", "percent", "money"]


@dataclass(frozen=True)
class Column:
    """``name`` is the JSON key; ``label`` is the heading, without the unit, which is added when shown.

    ``style``: a number to ``digits`` significant digits (never rounded beyond whole units); a count, in
    whole units; a year, with no separator; a share of 1 shown in percent; or money. ``units_from`` names
    a hidden column that holds each row's Quantity, for a table of parameters. ``hidden`` columns are for
    JSON alone.
    """

    name: str
    label: str
    quantity: Quantity = PLAIN
    _: KW_ONLY
    style: Style = "number"
    digits: int = 3
    help: str = ""
    hidden: bool = False
    units_from: str = ""


@dataclass(frozen=True, init=False)
class Table:
    """Rows of metric values by column name. A key left out, NaN or infinity becomes None: no value."""

    name: str
    title: str
    columns: tuple[Column, ...]
    rows: tuple[dict[str, Any], ...]
    note: str

    def __init__(
        self,
        name: str,
        title: str,
        columns: Sequence[Column],
        rows: Iterable[Mapping[Any, Any]],
        note: str = "",
    ) -> None:
        cleaned = tuple({column.name: _plain(row.get(column.name)) for column in columns} for row in rows)
        vars(self).update(name=name, title=title, columns=tuple(columns), rows=cleaned, note=note)

    def column(self, name: str) -> list[Any]:
        return [row[name] for row in self.rows]


def named_rows(columns: Iterable[Column], rows: Iterable[Iterable[Any]]) -> list[dict[str, Any]]:
    """Rows for a Table, from values in the order of its columns."""
    names = [column.name for column in columns]
    return [dict(zip(names, row, strict=True)) for row in rows]


def _plain(value: Any) -> Any:
    if hasattr(value, "item"):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


@dataclass(frozen=True)
class Check:
    """A line of a checklist: what was checked, what was found, and what to do if it is not a pass."""

    name: str
    label: str
    status: Literal["pass", "warning", "fail"]
    finding: str
    advice: str = ""


@dataclass(frozen=True)
class Method:
    """A few sentences on how a result is reached, and the full citations of their sources."""

    title: str
    text: str
    citations: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Report:
    """``summary`` is the answer in one sentence. It, and any other text, may hold amounts.

    ``warnings`` are reasons to doubt the answer, the most important first; ``notes`` say what was assumed
    this time; ``methods`` go into exports. ``detail`` carries a typed result to code that needs more, such
    as the quota sheet.
    """

    analysis: str
    title: str
    summary: str
    settings: BaseSettings
    lake: str | None = None
    species: str | None = None
    lead: str = ""
    """A line under the summary, for what must be read with it."""
    short_lead: str = ""
    """The one sentence of a long ``lead`` that the window shows until it is unfolded."""
    lead_folded: bool = False
    """Whether the window shows none of the lead at first, as the summary has its own sentence of support."""
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()
    checks: Sequence[Check] = ()
    tables: Sequence[Table] = ()
    figures: Sequence[Figure] = ()
    methods: Sequence[Method] = ()
    detail: object = None
    version: str = __version__
    verdict: Verdict | None = None
    steps: Sequence[Step] = ()
    """What to do next, the most useful first."""

    def __post_init__(self) -> None:
        in_order = ranked(self.warnings)
        object.__setattr__(self, "warnings", in_order if isinstance(self.warnings, list) else tuple(in_order))

    @property
    def findings(self) -> list[Finding]:
        """The ``warnings``, as the objects that they are."""
        return ranked(self.warnings)

    def table(self, name: str) -> Table:
        return {table.name: table for table in self.tables}[name]

    def figure(self, name: str) -> Figure:
        return {figure.name: figure for figure in self.figures}[name]
