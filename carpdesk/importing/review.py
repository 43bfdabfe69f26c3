"""For the review: what each column of the user's sheet was read as, and what the data will give."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.mapping import MAIN_VALUE, Use, base_for, roles_of
from carpdesk.importing.blocks.roles import role_label
from carpdesk.importing.checking.results import recaptures_by_row, recaptures_in
from carpdesk.importing.choices import Offer
from carpdesk.importing.plan import Part, Plan
from carpdesk.importing.reading.tables import Records
from carpdesk.importing.values.measures import USUAL
from carpdesk.project.phrases import counted
from carpdesk.project.units import DENSITY, MASS, WHOLE, amount, number

NOT_USED = "Not used"


class ColumnLabel(NamedTuple):
    """``table`` and ``role`` are "" for an unused column. ``units`` are those to choose from."""

    column: Column
    table: str
    role: str
    text: str
    why: str = ""
    unit: str = ""
    units: tuple[str, ...] = ()
    offer: Offer | None = None


def column_labels(plan: Plan, part: Part) -> list[ColumnLabel]:
    uses = {use.column.index: (table, use) for table, found in reversed(part.uses.items()) for use in found}
    return [
        _label(column, *uses[column.index])
        if column.index in uses
        else ColumnLabel(column, "", "", NOT_USED, column.why, offer=part.might_be.get(column.index))
        for column in part.columns or part.block.columns
    ]


def _label(column: Column, table: str, use: Use) -> ColumnLabel:
    base = base_for(table, use.role)
    unit = use.unit.name if use.unit and (base or use.role == "cv") else ""
    units = tuple(dict.fromkeys([*USUAL[base], *filter(None, [unit])])) if base else ()
    named = use.role not in ("lake", "date", "species")
    of = ", ".join(filter(None, (use.species, column.heading.lake, use.year))) if named else ""
    text = role_label(table, use.role) + f" of {of}" * bool(of) + f", {unit}" * bool(unit)
    return ColumnLabel(column, table, use.role, text, column.why, unit, units)


def role_choices(plan: Plan, part: Part) -> dict[str, str]:
    """The label of each role that a column can be given: first those of the tables that the sheet fills."""
    others = ("lakes",) if plan.choices.table else (*MAIN_VALUE, "fish", "marks")
    labels: dict[str, str] = {}
    for table in (*part.uses, *others):
        for role in roles_of(table):
            if role not in ("also_in", "separate"):
                labels.setdefault(role, role_label(table, role))
    return labels


def outlook(plan: Plan) -> str:
    """What the whole file gives, such as "1,830 fish, 293 recaptures, 18.8 hours". It holds amounts."""
    tables = {batch.records.table: batch.records for batch in plan.batches}
    terms = [term for table, say in _OUTLOOKS.items() if table in tables for term in say(tables[table])]
    if not terms:
        return ""
    lakes, species, dates = (
        sorted({value for records in tables.values() for value in set(records.column(name))} - {"", None})
        for name in ("lake", "species", "date")
    )
    where = [lakes[0] if len(lakes) == 1 else counted(len(lakes), "lake")] if lakes else []
    what = [species[0] if len(species) == 1 else f"{len(species):,} species"] if species else []
    when = ["–".join(dict.fromkeys((dates[0][:4], dates[-1][:4])))] if dates else []
    setting = ", ".join([*what, *where, *when])
    return ", ".join(terms) + f" ({setting})" * bool(setting)


def _total(records: Records, name: str) -> float:
    return math.fsum(filter(None, records.column(name)))


def _of_fish(fish: Records) -> list[str]:
    caught = sum(1 if count is None else count for count in fish.column("count"))
    marked = any(any(fish.values.get(name, ())) for name in ("tag", "second_tag", "clip", "recap"))
    aged = sum(
        count or 1
        for count, age in zip(fish.column("count"), fish.column("age"), strict=True)
        if age is not None
    )
    noun = "fish" if "occasion" not in fish.values else "captures"
    return [
        f"{caught:,} {noun}",
        *[counted(recaptures_in(fish), "recapture")] * marked,
        *[f"{aged:,} aged"] * bool(aged),
    ]


def _of_samples(samples: Records) -> list[str]:
    efforts: dict[str, float] = defaultdict(float)
    for effort, unit in zip(samples.column("effort"), samples.column("effort_unit"), strict=True):
        if effort:
            efforts[unit] += effort
    return [" in ".join(filter(None, (_effort_text(efforts), counted(len(samples), "sample"))))]


def _effort_text(efforts: Mapping[str, float]) -> str:
    names = {"h": "hour", "": "unit"}
    return " and ".join(
        f"{number(effort)} {names.get(unit, unit).removesuffix('s')}{'' if effort == 1 else 's'}"
        for unit, effort in efforts.items()
    )


@dataclass
class Total:
    """What a file gives for one lake and year, to check against what the user knows."""

    lake: str
    year: str
    weight_kg: float = 0.0
    fish: int = 0
    recaptures: int = 0
    effort: dict[str, float] = field(default_factory=dict)
    """By unit, which is "h" for any time."""

    def in_words(self) -> tuple[str, str, str, str]:
        """Each figure, or "" if there is none. The weight is an amount."""
        return (
            amount(self.weight_kg, MASS, WHOLE) if self.weight_kg else "",
            f"{self.fish:,} fish" if self.fish else "",
            counted(self.recaptures, "recapture") if self.recaptures else "",
            _effort_text(self.effort),
        )


def totals(plan: Plan) -> list[Total]:
    found: dict[tuple[str, str], Total] = {}
    for records in (batch.records for batch in plan.batches if batch.records.table in _ADDED_UP):
        stocks = [
            (lake, date[:4])
            for lake, date in zip(records.column("lake"), records.column("date"), strict=True)
        ]
        found |= {stock: Total(*stock) for stock in set(stocks) - found.keys()}
        for name, figures in _ADDED_UP[records.table](records).items():
            for stock, figure, unit in zip(stocks, figures, records.column("effort_unit"), strict=True):
                if figure and name == "effort":
                    found[stock].effort[unit] = found[stock].effort.get(unit, 0) + figure
                elif figure:
                    vars(found[stock])[name] += figure
    return [found[stock] for stock in sorted(found) if any(found[stock].in_words())]


_ADDED_UP: dict[str, Callable[[Records], dict[str, list[Any]]]] = {
    "harvest": lambda hauls: {"weight_kg": hauls.column("weight_kg")},
    "fish": lambda fish: {
        "fish": [1 if n is None else n for n in fish.column("count")],
        "recaptures": recaptures_by_row(fish),
    },
    "marks": lambda marks: {"fish": marks.column("caught"), "recaptures": marks.column("recaptured")},
    "samples": lambda samples: {"effort": samples.column("effort")},
}


def _of_tallies(marks: Records) -> list[str]:
    again = _total(marks, "recaptured")
    removal = not again and not any(count != 0 for count in marks.column("newly_marked"))
    fish = f"{_total(marks, 'caught'):,.0f} fish {'removed' if removal else 'caught'}"
    return [
        f"{fish} on {counted(len(marks), 'occasion')}",
        *[counted(round(again), "recapture")] * (not removal),
    ]


def _of_harvest(hauls: Records) -> list[str]:
    return [f"{amount(_total(hauls, 'weight_kg'), MASS, WHOLE)} harvested in {counted(len(hauls), 'record')}"]


def _of_estimates(estimates: Records) -> list[str]:
    said = counted(len(estimates), "estimate")
    if values := [value for value in estimates.column("biomass_kg_ha") if value is not None]:
        least = f"{amount(min(values), DENSITY, bare=True)} to " * (min(values) < max(values))
        return [f"{said} of {least}{amount(max(values), DENSITY)}"]
    values = [value for value in estimates.column("population") if value is not None]
    return [
        f"{said} of {' to '.join(dict.fromkeys(map(number, (min(values), max(values)))))} fish"
        if values
        else said
    ]


_OUTLOOKS: dict[str, Callable[[Records], list[str]]] = {
    "fish": _of_fish,
    "samples": _of_samples,
    "marks": _of_tallies,
    "harvest": _of_harvest,
    "biomass": _of_estimates,
    "index": lambda index: [
        f"{counted(len(index), 'CPUE value')} in {len(set(index.column('series'))):,} series"
    ],
    "lakes": lambda lakes: [counted(len(lakes), "lake area")],
}
