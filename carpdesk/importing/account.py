"""The account of an import, which the dialog shows and the command line prints."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict
from itertools import groupby
from typing import Any, NamedTuple

from carpdesk import __version__
from carpdesk.importing._flags import flags_for
from carpdesk.importing.blocks.mapping import Use, base_for
from carpdesk.importing.choices import Assumption, Choices, Message, Remark, listed
from carpdesk.importing.comparing.batches import Batch
from carpdesk.importing.comparing.matching import Change, Match
from carpdesk.importing.comparing.naming import Proposal
from carpdesk.importing.formats.cells import Cell, text_of
from carpdesk.importing.plan import Part, Plan
from carpdesk.importing.review import Total, outlook, totals
from carpdesk.project.phrases import counted
from carpdesk.project.schema import TABLES, Field, Value
from carpdesk.project.units import KG_PER_LB, Units, render

_MOST_LINES = 25
_SWITCHES = {
    "dayfirst": ("month first", "day first"),
    "fill_down": ("blanks stay blank", "blanks filled down"),
    "removed": ("fish released", "fish removed"),
}


class Section(NamedTuple):
    title: str
    lines: list[Message]


def balance(plan: Plan) -> str:
    """Rows read = imported + left out. A row counts as imported if any record of it is new."""
    if plan.findings.questions:
        return f"{counted(len(plan.findings.questions), 'question')} to answer before the import"
    if not plan.rows_read:
        tables = listed([*dict.fromkeys(TABLES[table].label for part in plan.parts for table in part.uses)])
        return (
            f"The headings were recognised ({tables}), but there are no rows under them: nothing to import."
        )

    def rows(records: Callable[[Match], Iterable[int]]) -> set[tuple[int, int]]:
        return {batch.records.origins[at] for batch in plan.batches for at in records(batch.match)}

    new = rows(lambda match: match.new)
    changed = rows(lambda match: (*match.held, *(change.record for change in match.changes))) - new
    deleted = rows(lambda match: match.deleted) - new - changed
    matched = {origin for batch in plan.batches if batch.match.known for origin in batch.records.origins}
    known = matched - new - changed - deleted
    rest = plan.rows_read - len(plan.left_out) - len(new | changed | known | deleted)
    others = {"already in the project": len(known), "changed": len(changed), "that you deleted": len(deleted)}
    others["that repeat or complete another"] = rest
    terms = "".join(f" + {count:,} {what}" for what, count in others.items() if count)
    read = counted(plan.rows_read, "row")
    return f"{read} read = {len(new):,} imported{terms} + {len(plan.left_out):,} left out"


def sheets_balance(plan: Plan) -> str:
    """Such as "; 5 sheets = 1 read + 4 skipped", to follow the balance; "" for a file of one sheet."""
    read, skipped = len({part.block.sheet.name for part in plan.parts}), len(plan.passed_over)
    return f"; {read + skipped} sheets = {read} read + {skipped} skipped" if read + skipped > 1 else ""


def cells_behind(plan: Plan, assumption: Assumption) -> list[str]:
    """A few different cells of the column that an assumption is about."""
    for block in (part.block for part in plan.parts if assumption.sheet in ("", part.block.sheet.name)):
        for column in (column for column in block.columns if column.header == assumption.column):
            cells = assumption.cells or dict.fromkeys(block.cells(column.index)[:2000])
            return [text[:30] for cell in cells if (text := text_of(_rounded(cell)))][:4]
    return []


def _rounded(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return re.sub(r"^(-?\d+\.\d{3})\d{3,}$", r"\1…", cell)
    return round(cell, 3) if isinstance(cell, float) else cell


def _total_line(total: Total) -> str:
    figures = ", ".join(filter(None, total.in_words()))
    return f"{total.lake or 'No lake'}, {total.year or 'no date'}: {figures}"


def sections(plan: Plan, units: Units) -> list[Section]:
    """Everything but the balance and the columns, with amounts written in ``units``."""
    assumed, skipped = plan.findings.assumed, plan.passed_over.items()
    found = [
        Section("Assumed", [Message(f"{it.question} {it.reading}", flags_for(it)) for it in assumed]),
        Section("Records", [Message(_records_line(plan, batch)) for batch in plan.batches]),
        Section("Weight by species", _weights(plan)),
        Section("Totals by lake and year", _cut(list(map(_total_line, totals(plan))))),
        Section("Warnings", plan.findings.warnings),
        Section("Changed since the last import", _changes(plan, units)),
        Section("Similar names, kept as typed", [_proposal(proposal) for proposal in plan.proposals]),
        Section("Left out", _grouped(plan, plan.left_out)),
        Section("Cells to check", _grouped(plan, plan.findings.cells)),
        Section("How it was read", plan.findings.readings),
        Section("Sheets not imported", [Message(f'"{name}": {why}') for name, why in skipped]),
        Section("What the data will give", [Message(text) for text in [outlook(plan)] if text]),
    ]
    shown = ((title, [Message(render(text, units), flag) for text, flag in lines]) for title, lines in found)
    return [Section(title, lines) for title, lines in shown if lines]


def _records_line(plan: Plan, batch: Batch) -> str:
    match, updated = batch.match, len(plan.applied(batch))
    renamed = len({row for rows in batch.relabelled.values() for row in rows})
    counts = {
        "already in the project": len(match.known),
        "of them given a name": renamed,
        "of them from another source": len(match.merged),
        "of them filled in": sum(bool(values.keys() - {"also_in"}) for values in match.filled.values()),
        "updated": updated,
        "different in the file but not updated": len(match.changes) - updated,
        "waiting for the correction": len(match.held),
        "that you deleted": len(match.deleted),
    }
    more = "".join(f", {count:,} {what}" for what, count in counts.items() if count)
    return f"{TABLES[batch.records.table].label}: {len(match.new):,} new{more}"


def _weights(plan: Plan) -> list[Message]:
    """Of the whole file, in both units, to check against the sums in the spreadsheet."""

    def both(weights: list[float]) -> str:
        kg = math.fsum(weights)
        places = 0 if kg > 100 else 1
        return f"{kg / KG_PER_LB:,.{places}f} lb ({kg:,.{places}f} kg)"

    by_species = defaultdict(list)
    for batch in (batch for batch in plan.batches if batch.records.table == "harvest"):
        for species, kg in batch.records.rows("species", "weight_kg"):
            by_species[species or "no species"].append(kg or 0)
    ranked = sorted(by_species.items(), key=lambda item: -sum(item[1]))
    lines = _cut([f"{species}: {both(kgs)} in {counted(len(kgs), 'record')}" for species, kgs in ranked])
    return [*lines, Message(f"All: {both([kg for _, kgs in ranked for kg in kgs])}")] if lines[1:] else lines


def _cut(lines: list[str]) -> list[Message]:
    more = len(lines) - _MOST_LINES
    return list(map(Message, [*lines[:_MOST_LINES], f"and {more:,} more"] if more > 0 else lines))


def shown_value(field: Field, value: Value, units: Units) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return f"{value / field.quantity.scale(units):,.8g}" if field.kind == "number" else f"{value:,}"


def change_text(batch: Batch, change: Change, units: Units) -> str:
    def shown(field: Field, value: Value) -> str:
        text = shown_value(field, value, units)
        return f"{text} {field.quantity.unit(units)}".strip() if text else "empty"

    values, field = batch.records.values, TABLES[batch.records.table].field
    names = (values[name][change.record] for name in ("lake", "species", "date") if name in values)
    differences = (
        f"{field(name).label.lower()} was {shown(field(name), old)}, is now {shown(field(name), new)}"
        for name, (old, new) in change.differences.items()
    )
    return f"{', '.join(filter(None, names))}: {'; '.join(differences)}"


def _changes(plan: Plan, units: Units) -> list[Message]:
    """What a correction takes out of each table, and then each row that it changes."""
    verb, lines = "removes" if plan.choices.update_changed else "the correction would remove", []
    for table, count in Counter(row.table for row in plan.again.withdrawn).items():
        edited = sum(row.edited()[1] for row in plan.again.withdrawn if row.table == table)
        text = f"{verb} {counted(count, 'record')} that the file does not hold as it is read now"
        lines.append(f"{TABLES[table].label}: {text}" + (f" ({edited:,} edited since)" if edited else ""))
    for batch in plan.batches:
        for change in batch.match.changes:
            _, number = batch.records.origins[change.record]
            lines.append(f"Row {number}, {change_text(batch, change, units)}")
    return _cut(lines)


def _proposal(proposal: Proposal) -> Message:
    options = " or ".join(f'"{name}"' for name in proposal.candidates[:4])
    flags = " or ".join(f'--alias "{proposal.name}={name}"' for name in proposal.candidates[:4])
    return Message(f'{proposal.column.title()} "{proposal.name}" may be {options}.', flags)


def _grouped(plan: Plan, remarks: list[Remark]) -> list[Message]:
    """A line for each reason, with its cells."""
    groups = defaultdict(list)
    for remark in remarks:
        groups[remark.sheet, remark.reason].append(remark)
    several = len({part.block.sheet.name for part in plan.parts}) > 1
    lines = []
    for (sheet, reason), group in groups.items():
        line = f"{reason[0].upper()}{reason[1:]} ({len(group):,}): {listed(list(_cells(group)), 12)}"
        lines.append(f'Sheet "{sheet}": {line}' if several else line)
    return _cut(lines)


def _cells(remarks: list[Remark]) -> Iterator[str]:
    """Cells with what they hold; empty ones that follow each other, as one range."""
    runs = groupby(enumerate(remarks), lambda it: it[0] if it[1].shown else (it[1].column, it[1].row - it[0]))
    for _, run in runs:
        first, *others = (remark for _, remark in run)
        shown = f' "{first.shown[:40]}{"…" * (len(first.shown) > 40)}"' if first.shown else ""
        yield f"{first.column}{first.row}" + (f":{first.column}{others[-1].row}" if others else shown)


def use_text(table: str, use: Use) -> str:
    """What a column fills, such as "weight_kg of common carp, from lb"."""
    whose = use.species or use.column.heading.lake or use.year
    of = f" of {whose}" * bool(whose and use.role not in ("lake", "date", "species"))
    unit = f", from {use.unit.name}" if use.unit and (base_for(table, use.role) or use.role == "cv") else ""
    return "a check on the sum" if use.role == "total" else f"{use.role}{of}{unit}"


def _part_title(part: Part) -> str:
    block = part.block
    tables = ", ".join(TABLES[table].label for table in part.uses) or "not recognised"
    return f"{block.place}, from row {block.sheet.numbers[block.top]}: {tables}"


def read_from(plan: Plan) -> Section:
    return Section("Read from", _cut(list(map(_part_title, plan.parts))))


def _part_lines(part: Part) -> list[str]:
    every = [(table, use) for table, found in part.uses.items() for use in found]
    uses = {use.column.index: use_text(table, use) for table, use in reversed(every)}
    lines = [f"  {c.letters} {c.header} → {uses[c.index]}" for c in part.block.columns if c.index in uses]
    unused = [column.header for column in part.block.columns if column.index not in uses]
    return [*lines, f"  Not used: {listed(unused, 30)}"] if unused else lines


def _label(column: str) -> str:
    """What the window calls a project column. Any other name stays as it is."""
    return next((table.field(column).label for table in TABLES.values() if column in table.columns), column)


def remembered_text(choices: Choices) -> str:
    """The earlier answers in force, in words."""
    answers = []
    for name in sorted(choices.remembered - {"settled", "accepted"}):
        value = getattr(choices, name)
        if name == "words":
            answers += [f'"{word}" as {it}' for meanings in value.values() for word, it in meanings.items()]
        elif name == "headed":
            answers += [f"{header} of {', '.join(parts.values())}" for header, parts in value.items()]
        elif name == "by_sheet":
            answers += [f'the answers for sheet "{sheet}"' for sheet in value]
        elif name == "units":
            answers += [f"{_label(column)} in {unit}" for column, unit in value.items()]
        elif isinstance(value, dict):
            answers += [f"{key} as {_label(it) if name == 'columns' else it}" for key, it in value.items()]
        elif isinstance(value, bool):
            answers.append(_SWITCHES[name][value])
        else:
            answers.append(f'{name.replace("_", " ")} "{value}"')
    if "accepted" in choices.remembered:
        answers.append("the assumptions that you accepted")
    return f"Remembered from the last file of this layout: {listed(answers, 12)}." if answers else ""


def as_text(plan: Plan, units: Units) -> str:
    lines = [plan.source.name]
    described: set[tuple[str, ...]] = set()
    for part in plan.parts:
        first, rest = _part_title(part), _part_lines(part)
        lines += [f"{first}, with the same columns"] if tuple(rest) in described else [first, *rest]
        described.add(tuple(rest))
    lines += ["", balance(plan) + sheets_balance(plan)]
    for title, messages in sections(plan, units):
        lines += ["", title, *(f"  {line.text}" + f" [{line.flag}]" * bool(line.flag) for line in messages)]
    return "\n".join(lines)


def as_json(plan: Plan, units: Units) -> dict[str, Any]:
    """The account for a script. Numbers are metric; amounts within sentences are in ``units``."""
    findings = plan.findings
    return {
        "version": __version__,
        "file": plan.source.name,
        "summary": balance(plan) + sheets_balance(plan),
        "questions": [{"text": render(q.text, units), "flag": q.flag} for q in findings.questions],
        "assumed": [
            {
                "kind": each.kind,
                "sheet": each.sheet or None,
                "column": each.column or None,
                "question": each.question,
                "reading": render(each.reading, units),
                "cells": cells_behind(plan, each),
                "flag": flags_for(each),
            }
            for each in findings.assumed
        ],
        "warnings": [render(warning.text, units) for warning in findings.warnings],
        "rows_read": plan.rows_read,
        "records": {
            batch.records.table: {
                "new": len(batch.match.new),
                "known": len(batch.match.known),
                "changed": len(batch.match.changes),
            }
            for batch in plan.batches
        },
        "totals": [asdict(total) for total in totals(plan)],
        "sheets": [{"sheet": part.block.sheet.name or None, "tables": list(part.uses)} for part in plan.parts]
        + [{"sheet": name, "tables": [], "skipped": why} for name, why in plan.passed_over.items()],
        "left_out": [remark._asdict() for remark in plan.left_out],
        "cells": [remark._asdict() for remark in findings.cells],
    }
