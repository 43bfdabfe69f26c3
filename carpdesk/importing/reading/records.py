"""Turning a block's columns into the records of each table that it fills."""

import math
from collections import Counter
from functools import cache, partial
from typing import Any

from carpdesk.importing.blocks import mapping
from carpdesk.importing.blocks.mapping import ERRORS_OF, MAIN_VALUE, SPREADS, Use, base_for
from carpdesk.importing.formats import limits
from carpdesk.importing.formats.cells import is_blank, text_of
from carpdesk.importing.layouts import classes, histories, passes, returns
from carpdesk.importing.reading import _estimates, _fish, _tallies
from carpdesk.importing.reading._row_names import lakes_of, runs_of, species_of
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.reading.dating import dates_of
from carpdesk.importing.reading.tables import Records
from carpdesk.project.schema import TABLES, Field

_NAMING = ("lake", "species", "date")


def records_of(reading: Reading, number: int, order_votes: Counter[bool]) -> list[Records]:
    """The records of the block that is ``number`` among those imported."""
    found: list[Records] = []
    if not reading.size:
        return found
    numbers = reading.block.sheet.numbers[reading.block.start :]
    origins = [(number, numbers[row]) for row in reading.sorting.records]
    for table in reading.uses:
        spec = TABLES[table]
        shared: dict[str, list[Any]] = {}
        if "lake" in spec.columns and not any(use.column.heading.lake for use in reading.uses[table]):
            shared["lake"] = lakes_of(reading, table)
        parts, dates = [], cache(partial(dates_of, reading, table, order_votes))
        groups = _value_groups(reading, table)
        if len(groups) * reading.size > limits.MAX_ROWS:
            raise limits.too_large(reading.block.place, f"would make over {limits.MAX_ROWS:,} records")
        for uses in groups:
            if "date" in spec.columns:
                shared["date"] = dates(uses[0].column.heading.month if uses else None)
            parts.append(_part(reading, table, uses, shared, origins))
        records = Records.joined(table, parts)
        if len(parts) > 1:
            records = records.only(sorted(range(len(records)), key=records.origins.__getitem__))
        if reading.find(table, "pass") or reading.find(table, "pass_number"):
            records = passes.as_occasions(reading, records)
        elif reading.find(table, "history"):
            records = (histories.captures if table == "fish" else histories.tallies)(reading, records)
        elif reading.find(table, "recap_date"):
            records = returns.with_recaptures(reading, records, partial(_only_fish, origins, order_votes))
        elif table == "marks" and not reading.exact:
            records = _tallies.as_occasions(reading, records)
        if table == "harvest":
            _check_row_totals(reading)
        found += _fish.with_samples(reading, records) if table == "fish" else [records]
    return found


def _only_fish(origins: list[tuple[int, int]], order_votes: Counter[bool], reading: Reading) -> Records:
    shared = {"lake": lakes_of(reading, "fish"), "date": dates_of(reading, "fish", order_votes)}
    return _part(reading, "fish", reading.uses["fish"], shared, origins)


def _main_role(reading: Reading, table: str) -> str:
    """The role of which a row may have several columns, each making a record."""
    if table == "biomass" and not reading.find(table, "biomass_kg_ha"):
        return "population"
    if reading.find(table, "history"):
        return ""
    return MAIN_VALUE.get(table, "count" if table == "fish" else "")


def _value_groups(reading: Reading, table: str) -> list[list[Use]]:
    """The uses behind each record of a row. A column per species, year or series makes several."""
    uses, role = reading.uses[table], _main_role(reading, table)
    values = reading.find(table, role)
    groups: dict[tuple[str, str, int], list[Use]] = {}
    for use in values:
        added = table == "harvest" and (use.column.chosen or mapping.of_a_season(use.column))
        apart = added or table == "index" or use.column.heading.month or mapping.stands_apart(use.column)
        groups.setdefault((use.species, use.year, use.column.index if apart else -1), []).append(use)
    if len(groups) <= 1:
        return [uses]
    rest = [use for use in uses if use.role != role]
    ends = [*sorted(group[0].column.index for group in groups.values()), math.inf]

    def describes(use: Use, value: Use) -> bool:
        only_one = use.species and sum(other.species == use.species for other in values) == 1
        if use.role in SPREADS and table == "index" and not use.column.chosen and not only_one:
            return value.column.index < use.column.index < ends[ends.index(value.column.index) + 1]
        return use.species in ("", value.species) or use.role in _NAMING

    return [[*group, *(use for use in rest if describes(use, group[0]))] for group in groups.values()]


def _part(
    reading: Reading,
    table: str,
    uses: list[Use],
    shared: dict[str, list[Any]],
    origins: list[tuple[int, int]],
) -> Records:
    role = _main_role(reading, table)
    main = next((use for use in uses if use.role == role), None)
    errors = _estimates.take_errors(reading, table, main) if main and table in ("biomass", "index") else {}
    values = shared | errors
    for spec in TABLES[table].fields:
        if spec.name == "species":
            values["species"] = species_of(reading, table, main)
        elif spec.name not in shared and (column := _values(reading, table, spec, uses)) is not None:
            values[spec.name] = column
    if main and main.year:
        values["date"] = [max(date, main.year, key=len) for date in shared["date"]]
    if main and main.column.heading.lake:
        values["lake"] = [main.column.heading.lake] * reading.size
    if table == "fish":
        values |= classes.of_the_column(reading, main) if main else {}
        _fish.complete(reading, uses, values)
    elif table == "samples":
        values |= _fish.efforts(reading, table)
    elif table == "index" and main:
        _estimates.complete_index(reading, main, uses, values)
    elif table == "biomass" and main:
        _estimates.complete_biomass(reading, main, uses, values)
    records = Records(table, values, origins, headers={use.role: use.column.header for use in reversed(uses)})
    if table in ("harvest", "biomass"):
        wanted = base_for(table, MAIN_VALUE[table])
        other = {u.role for u in uses if u.unit and u.unit.base != wanted and u.role != "mean_weight_kg"}
        if role in other and all(use.role != "sd_kg_ha" for use in uses):
            other.add("sd_kg_ha")
        other |= {"lower_kg_ha", "upper_kg_ha"} if "interval" in other else set()
        other |= errors.keys() if role in other else set()
        if role == "population" and role in other:
            other |= set(ERRORS_OF[role])
        records.by_area = {name: [True] * len(records) for name in other & values.keys()}
    if main is None or reading.exact:
        return records
    numbers = values[role]
    if "population" in values:
        numbers = _or_else(numbers, values["population"])
    return records.only(_with_a_value(reading, table, main, numbers))


def _with_a_value(reading: Reading, table: str, main: Use, values: list[float | None]) -> list[int]:
    """The rows that make a record. A haul with no weight is one; a missing estimate is not."""
    spread_out = len(_value_groups(reading, table)) > 1
    if table == "fish":
        # No fish of a species is a zero catch, but no fish of one age is nothing at all.
        of_a_class = not main.species and bool(main.year or mapping.stands_apart(main.column))
        nothing = (None, 0) if of_a_class else (None,) if spread_out else ()
        # A row with nothing but a count, and "NA" for that, is not one fish.
        only_counts = not any(reading.find(table, role) for role in ("length_mm", "weight_kg", "age", "tag"))
        cells = reading.cells(main)
        return [
            at
            for at, value in enumerate(values)
            if value not in nothing and not (value is None and only_counts and not is_blank(cells[at]))
        ]
    if table != "harvest":
        return [at for at, value in enumerate(values) if value is not None]
    cells = reading.cells(main)
    absent = {at for at, value in enumerate(values) if value is None and spread_out and is_blank(cells[at])}
    for at, value in enumerate(values):
        if value is None and at not in absent:
            reading.remark(main, at, "The weight is missing, and was left empty")
    return [at for at in range(len(values)) if at not in absent]


def _values(reading: Reading, table: str, spec: Field, uses: list[Use]) -> list[Any] | None:
    """A project column, from the best of its sources that has a value in each row; None if it has none."""
    sources = [use for use in uses if use.role == mapping.role_for(table, spec.name)]
    if (table == "fish" and spec.name in _fish.OWN_ROLES) or (table == "samples" and "effort" in spec.name):
        return None
    if not sources:
        if spec.name in ("gear", "run", "contractor") and any(clues := reading.clues(spec.name)):
            return [text_of(clue.cell) if clue else "" for clue in clues]
        return None
    if spec.name == "notes" and len(sources) > 1:
        return ["; ".join(filter(None, row)) for row in zip(*map(reading.texts, sources), strict=True)]
    if spec.name == "run":
        return runs_of(reading, sources)
    if spec.is_text:
        return reading.texts(sources[0])
    if spec.name == "length_mm":
        classes.at_their_middles(reading, sources[0])
    if spec.kind == "flag":
        return _fish.flags(reading, sources[0])
    if spec.kind == "count":
        return reading.counts(sources[0])
    beside = {"weight_kg": "unit", "length_mm": "length_unit"}.get(spec.name, "")
    units = reading.first(table, beside) if table == "harvest" or not sources[0].unit else None
    if (whole := reading.in_two_parts(sources)) is not None:
        return whole
    merged: list[float | None] = [None] * reading.size
    for use in sources:
        if use is sources[0] or (
            None in merged and use.unit and use.unit.base == (sources[0].unit or use.unit).base
        ):
            column = reading.numbers(use, base_for(table, spec.name), signed=spec.signed, units=units)
            merged = _or_else(merged, column)
    return merged


def _or_else(values: list[float | None], others: list[float | None]) -> list[float | None]:
    return [other if value is None else value for value, other in zip(values, others, strict=True)]


def _check_row_totals(reading: Reading) -> None:
    """A total column beside the species is not imported, but shows up a slip or a column left out."""
    weights = reading.find("harvest", "weight_kg")
    for total in reading.find("harvest", "total")[:1]:
        if len(weights) > 1 and len({use.unit for use in (*weights, total)}) == 1:
            rows = zip(*(reading.numbers(use) for use in (total, *weights)), strict=True)
            slack = len(weights) * (total.unit.size if total.unit else 1) / 2
            for at, (stated, *parts) in enumerate(rows):
                if stated is not None and abs(stated - sum(filter(None, parts))) > slack:
                    reading.remark(
                        total, at, "The total is not the sum of the columns, which were used as they are"
                    )
