"""An import worked out in full before anything is written, and the writing of it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import count

from carpdesk.errors import UserError
from carpdesk.importing import memory
from carpdesk.importing._flags import flags_for
from carpdesk.importing.blocks import mapping, selection
from carpdesk.importing.blocks.layout import Block, Column
from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.checking import assumed, twins
from carpdesk.importing.checking.columns import NEEDED, check_columns
from carpdesk.importing.checking.results import check_results
from carpdesk.importing.choices import IGNORE, KINDS, Choices, Findings, Notice, Offer, Remark, SheetReading
from carpdesk.importing.comparing.again import Again, reconcile
from carpdesk.importing.comparing.batches import Batch, Preparation
from carpdesk.importing.comparing.earlier import lakes_apart_from
from carpdesk.importing.comparing.matching import Change
from carpdesk.importing.comparing.naming import Name, Proposal
from carpdesk.importing.formats import file_name as file_name
from carpdesk.importing.formats.cells import Source, column_letters, text_of
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.reading.dating import order_votes
from carpdesk.importing.reading.records import records_of
from carpdesk.importing.reading.rows import no_value
from carpdesk.importing.reading.tables import Records
from carpdesk.importing.values.measures import is_us
from carpdesk.progress import Progress, nth_part, silent
from carpdesk.project.edits import Edit
from carpdesk.project.names import name_key
from carpdesk.project.schema import SOURCE_FIELDS, TABLES, Value
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.store import Project
from carpdesk.project.units import Units


@dataclass
class Part:
    """A table of the file, and the use of its columns by project table."""

    block: Block
    uses: dict[str, list[Use]]
    columns: list[Column] = field(default_factory=list)
    """The block's columns as the evidence and the user have them."""
    might_be: dict[int, Offer] = field(default_factory=dict)
    """For the unused columns that look like data, by index."""


@dataclass
class Plan:
    source: Source
    choices: Choices
    findings: Findings
    layout: str
    """The name of the setting under which the answers are kept."""
    parts: list[Part] = field(default_factory=list)
    passed_over: dict[str, str] = field(default_factory=dict)
    left_out: list[Remark] = field(default_factory=list)
    rows_read: int = 0
    batches: list[Batch] = field(default_factory=list)
    names: list[Name] = field(default_factory=list)
    proposals: list[Proposal] = field(default_factory=list)
    again: Again = field(default_factory=Again)
    sheets: tuple[SheetReading, ...] = ()
    joined: dict[str, str] = field(default_factory=dict)
    """The lakes that were taken for others, as aliases."""

    @property
    def reading(self) -> Choices:
        """Everything that was decided, whether given or assumed. With it, nothing is left to assume."""
        keys = (key for each in self.findings.assumed if each.kind != "impossible" for key in each.keys)
        agreed = (key for key in self.choices.accepted if not key.startswith("impossible:"))
        decided = replace(self.choices, settled=self.sheets, accepted=frozenset((*keys, *agreed)))
        return decided.changed({"aliases": self.joined})

    @property
    def units(self) -> Units | None:
        """The system that most of the file's weights, areas and lengths are in; None if neither."""
        uses = (use for part in self.parts for found in part.uses.values() for use in found)
        votes = [is_us(use.unit) for use in uses if use.unit and use.unit.base in ("kg", "ha", "kg/ha", "mm")]
        return None if 2 * sum(votes) == len(votes) else "us" if 2 * sum(votes) > len(votes) else "metric"

    def applied(self, batch: Batch) -> list[Change]:
        """The changes that will be made: all if the user asks, else those that only fill an empty area."""
        return [
            change
            for change in batch.match.changes
            if self.choices.update_changed or change.fills_a_blank(batch.records.table)
        ]

    @property
    def changes_the_project(self) -> bool:
        return bool(self.again.removals) or any(
            batch.match.new or batch.match.filled or batch.relabelled or self.applied(batch)
            for batch in self.batches
        )


def make_plan(
    source: Source, blocks: list[Block], data: Snapshot, choices: Choices, progress: Progress = silent
) -> Plan:
    """What importing would do. ``blocks`` come from ``selection.tables_in``."""
    plan = Plan(source, choices, Findings(), "")
    for notice in map(Notice.of, source.warnings):
        plan.findings.warn(notice, "--encoding NAME" if notice.kind == "encoding" else "", kind=notice.kind)
    readings = _interpret(plan, blocks, data, _ticker(progress))
    if not plan.findings.questions:
        tables = _read(plan, readings)
    if not plan.findings.questions:
        _prepare(plan, readings, tables, data)
        _check(plan, readings, data)
    _settle_assumptions(plan)
    plan.findings.warnings.sort(key=lambda warning: not warning.notice.deciding)
    plan.findings.cells.sort(key=lambda remark: (remark.sheet, remark.row))
    return plan


def _settle_assumptions(plan: Plan) -> None:
    """Drop those that the user has agreed to, put the weightiest first, and ask those that must be asked."""
    findings, choices = plan.findings, plan.choices
    unsettled = (each for each in findings.assumed if not each.keys <= choices.accepted)
    findings.assumed[:] = sorted(unsettled, key=lambda each: list(KINDS).index(each.kind))
    for each in (each for each in findings.assumed if choices.asks in ("all", each.kind)):
        text = f"{each.question} {each.reading}"
        findings.ask(
            text, flags_for(each), "accepted", offers=(*each.offers, each.agreed), header=each.column
        )


def _ticker(progress: Progress) -> Callable[[], None]:
    steps = count(1)

    def tick() -> None:
        step = next(steps)
        progress(step / (step + 60), "Checking the values")

    return tick


def _interpret(plan: Plan, blocks: list[Block], data: Snapshot, tick: Callable[[], None]) -> list[Reading]:
    """Weigh each table's headings against its values, choose the tables, and give each column its use."""
    choices, findings = plan.choices, plan.findings
    lakes = {name_key(name): name for name in lakes_apart_from(data, file_name(plan.source))}
    if blocks:
        mapping.check_choices(choices, blocks)
    chosen = selection.select(plan.source, blocks, choices, lakes, findings)
    plan.layout, plan.passed_over = memory.setting_name(blocks), chosen.passed_over
    readings = []
    for found in chosen.taken:
        own, told = choices.on(found.block.sheet.name), findings.on(found.block.sheet.name)
        uses = {t: mapping.uses_for(t, found.columns, own, found.context) for t in found.tables}
        readings.append(Reading(found.block, uses, found.context, found.exact, own, told, lakes, tick))
        if uses and not found.exact:
            assumed.of_rows(readings[-1])
        plan.parts.append(Part(found.block, uses, found.columns, check_columns(found, uses, own, told)))
    assumed.of_sheets(chosen, findings)
    weighed = (found for found in chosen.taken if found.evidence)
    headings = {it: {column.header: column.heading for column in it.columns} for it in weighed}
    plan.sheets = tuple(SheetReading(it.block.sheet.name, tuple(it.tables), headings[it]) for it in headings)
    plan.sheets += tuple(SheetReading(name, (), {}) for name in chosen.passed_over)
    return readings


def _prepare(plan: Plan, readings: list[Reading], tables: dict[str, Records], data: Snapshot) -> None:
    """Name things as the project does, and find what it already holds."""
    sheets = [reading.block.sheet.name for reading in readings]
    preparation = Preparation(
        data, plan.choices, plan.findings, file_name(plan.source), sheets, readings[0].tick
    )
    offered = (offer for part in plan.parts for offer in part.might_be.values())
    preparation.other_columns = [it for it in offered if IGNORE in it.changes.get("columns", {}).values()]
    literal = {table for reading in readings if reading.exact for table in reading.uses}
    plan.batches = preparation.batches(tables, literal)
    plan.names, plan.proposals = preparation.names, preparation.proposals
    plan.joined = preparation.joined

    def is_a_close_call() -> bool:
        trial = Plan(plan.source, replace(plan.choices, table=None, by_sheet={}, settled=()), Findings(), "")
        _interpret(trial, [reading.block for reading in readings], data, readings[0].tick)
        return any(question.choice == "table" for question in trial.findings.questions)

    plan.again = reconcile(plan.source, readings, plan.batches, data, preparation.place, is_a_close_call)
    preparation.settle_doubles(plan.batches)


def _check(plan: Plan, readings: list[Reading], data: Snapshot) -> None:
    """Only what is new to the project, and is not its own export, can surprise."""
    if any(batch.match.new for batch in plan.batches) and not all(reading.exact for reading in readings):
        tables = {batch.records.table: batch.records for batch in plan.batches}
        known = any(batch.match.known and batch.records.table == "fish" for batch in plan.batches)
        check_results(readings, tables, None if known else data, file_name(plan.source))


def _read(plan: Plan, readings: list[Reading]) -> dict[str, Records]:
    """The records by table. Every row of the blocks is counted, and gives a record or a reason."""
    votes: Counter[bool] = Counter()
    for reading in readings if len(readings) > 1 else []:
        for use in (use for use in reading.every_use if use.role == "date"):
            votes += order_votes(reading.block.cells(use.column.index))
    found = [records_of(reading, number, votes) for number, reading in enumerate(readings)]
    copies = set() if plan.choices.sheets else twins.copies(readings, found, plan.findings)
    twins.join_repeated_fish(readings, {n: tables for n, tables in enumerate(found) if n not in copies})
    by_table = defaultdict(list)
    for number, (reading, tables) in enumerate(zip(readings, found, strict=True)):
        block, reasons = reading.block, dict(reading.sorting.left_out)
        if selection.HAUL_LOG in plan.source.ranges:
            reasons = {row: reason for row, reason in reasons.items() if _is_filled_in(reading, row)}
        plan.rows_read += reading.size + len(reasons)
        kept = [] if number in copies else [records for records in tables if len(records)]
        used = {row for records in kept for _, row in records.origins} | reading.folded
        table = next(iter(reading.uses))
        column = next((use.column for use in reading.find(table, NEEDED.get(table, ""))), block.columns[0])
        reason = "a copy of a row on another sheet" if number in copies else no_value(table)
        reasons |= {
            row: (column.index, reason) for row in reading.sorting.records if block.number(row) not in used
        }
        for row in reading.sorting.records if reading.repeated else ():
            if block.number(row) in reading.repeated and row in reasons:
                reasons[row] = (column.index, "the same fish as on another sheet")
        plan.left_out += [
            Remark(
                block.sheet.name, block.number(row), column_letters(at), text_of(block.cells(at)[row]), why
            )
            for row, (at, why) in sorted(reasons.items())
        ]
        for records in kept:
            by_table[records.table].append(records)
    return {table: Records.joined(table, by_table[table]) for table in TABLES if table in by_table}


def _is_filled_in(reading: Reading, row: int) -> bool:
    """Whether the contractor wrote in a line of the haul log, which comes with the names already in it."""
    written = (
        use for use in next(iter(reading.uses.values())) if use.role not in ("lake", "species", "contractor")
    )
    return any(text_of(reading.block.cells(use.column.index)[row]) for use in written)


def carry_out(plan: Plan, project: Project, progress: Progress = silent) -> None:
    """Write the plan as one edit, which Undo takes back whole, and keep its answers for the next file."""
    if plan.findings.questions:
        raise UserError(plan.findings.questions[0].text)
    if plan.changes_the_project:
        with project.edit(f"Import {file_name(plan.source) or 'pasted text'}") as edit:
            for table, ids in plan.again.removals.items():
                edit.delete(table, ids, remember=False)
            for at, batch in enumerate(plan.batches):
                _write(plan, batch, edit, nth_part(progress, at, len(plan.batches)))
    project.save_setting(plan.layout, memory.to_keep(plan.reading, file_name(plan.source)))


def _write(plan: Plan, batch: Batch, edit: Edit, progress: Progress) -> None:
    table, match, sources = batch.records.table, batch.match, [spec.name for spec in SOURCE_FIELDS]
    added = edit.add_many(table, [*batch.records.values, *sources], _rows(plan, batch, match.new, progress))
    if match.separate:
        separate = [id_ for id_, at in zip(added, match.new, strict=True) if at in match.separate]
        edit.update(table, separate, {"separate": 1})
    for (column, name), ids in batch.relabelled.items():
        edit.update(table, ids, {column: name})
    for row_id, values in match.filled.items():
        edit.update(table, [row_id], values)
    changes = plan.applied(batch)
    for change, row in zip(changes, _rows(plan, batch, [it.record for it in changes], progress), strict=True):
        source = dict(zip(sources, row[-len(sources) :], strict=True))
        values = {name: new for name, (_, new) in change.differences.items()}
        edit.update(table, [change.row_id], values | source)


def _rows(plan: Plan, batch: Batch, places: list[int], progress: Progress) -> Iterator[tuple[Value, ...]]:
    sheets = [part.block.sheet.name for part in plan.parts]
    for start in range(0, len(places), 4096):
        progress(start / len(places), "Saving the records")
        chunk = places[start : start + 4096]
        records = batch.records.only(chunk)
        sources = (
            (plan.source.name, sheets[block], row, batch.keys[at])
            for at, (block, row) in zip(chunk, records.origins, strict=True)
        )
        for values, source in zip(zip(*records.values.values(), strict=True), sources, strict=True):
            yield values + source
