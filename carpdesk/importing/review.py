"""For the review: what each column of the user's sheet was read as, and what the data will give."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.mapping import IN_FISH, MAIN_VALUE, Use, base_for, roles_of
from carpdesk.importing.blocks.roles import role_label
from carpdesk.importing.checking.results import recaptures_by_row
from carpdesk.importing.choices import Offer
from carpdesk.importing.plan import Part, Plan
from carpdesk.importing.reading.tables import Records
from carpdesk.importing.values.measures import NUMBERS_OF_FISH, USUAL
from carpdesk.project.phrases import counted
from carpdesk.project.units import DENSITY, MASS, WHOLE, amount, number

NOT_USED = "Not used"
_TOLD_FIRST = ("fish", "samples", "marks", "harvest", "biomass", "index", "lakes")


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
    if use.role in IN_FISH:
        units = tuple(NUMBERS_OF_FISH)
        unit = next((name for name, times in NUMBERS_OF_FISH.items() if times == use.times > 1), "")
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
    terms = [term for table in _TOLD_FIRST if table in tables and (term := _gives(tables[table]))]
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


def _gives(records: Records) -> str:
    table, whole = records.table, Total("", "")
    _add_up(records, [whole] * len(records))
    weight, fish, recaptures, effort = whole.in_words()
    if table == "biomass":
        values = [value for value in records.column("biomass_kg_ha") if value is not None]
        least = f"{amount(min(values), DENSITY, bare=True)} to " if len(set(values)) > 1 else ""
        span = f" of {least}{amount(max(values), DENSITY)}" if values else ""
        return counted(len(records), "estimate") + span
    if table in ("fish", "marks"):
        return ", ".join(filter(None, (fish, recaptures)))
    noun = {"samples": "sample", "harvest": "record", "index": "CPUE value", "lakes": "lake area"}[table]
    figure = f"{weight} harvested" if weight else effort
    return " in ".join(filter(None, (figure, counted(len(records), noun))))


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
    for records in (batch.records for batch in plan.batches):
        stocks = [(lake or "", (date or "")[:4]) for lake, date in records.rows("lake", "date")]
        found |= {stock: Total(*stock) for stock in set(stocks) - found.keys()}
        _add_up(records, [found[stock] for stock in stocks])
    return [found[stock] for stock in sorted(found) if any(found[stock].in_words())]


def _add_up(records: Records, sums: list[Total]) -> None:
    """Add each record to its own of some ``sums``."""
    if records.table == "harvest":
        for total, kg in zip(sums, records.column("weight_kg"), strict=True):
            total.weight_kg += kg or 0
    elif records.table == "samples":
        for total, (effort, unit) in zip(sums, records.rows("effort", "effort_unit"), strict=True):
            total.effort |= {unit: total.effort.get(unit, 0) + effort} if effort else {}
    elif records.table in ("fish", "marks"):
        rows = records.rows("caught", "recaptured")
        if records.table == "fish":
            each = (1 if count is None else count for count in records.column("count"))
            rows = zip(each, recaptures_by_row(records), strict=True)
        for total, (caught, again) in zip(sums, rows, strict=True):
            total.fish += caught or 0
            total.recaptures += again or 0
