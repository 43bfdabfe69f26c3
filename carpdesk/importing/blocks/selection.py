"""Which of a file's tables are records to import, and which are reports, copies or calculations."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from carpdesk.errors import UserError
from carpdesk.importing.blocks import layout, mapping
from carpdesk.importing.blocks.context import Clue, Context, bare_name, context_of
from carpdesk.importing.blocks.headings import Heading
from carpdesk.importing.blocks.layout import Block, Column
from carpdesk.importing.choices import SKIP, Choices, Findings, SheetReading, listed
from carpdesk.importing.evidence import kinds
from carpdesk.importing.evidence.table import Call, Evidence
from carpdesk.importing.evidence.values import sample_rows
from carpdesk.importing.evidence.weighing import weigh
from carpdesk.importing.formats.cells import Source, cell_at, is_missing, is_value, text_of
from carpdesk.importing.values.measures import words_of
from carpdesk.progress import Progress, nth_part
from carpdesk.project.names import name_key
from carpdesk.project.phrases import counted
from carpdesk.project.schema import TABLES

HAUL_LOG = "CarpDesk_haul_log"
"""The defined name of the contractor's log in a quota workbook."""
OWN_DATA = "CarpDesk_data"
"""The defined name that marks a workbook of a project's own data."""

_REPORT = re.compile(
    r"summar|total|pivot|report|chart|graph|read ?me|instruction|look ?up|codes|example", re.I
)


@dataclass(eq=False)
class Candidate:
    block: Block
    columns: list[Column]
    context: Context
    tables: list[str]
    exact: bool = False
    evidence: Evidence | None = None
    """None for CarpDesk's own tables, whose headings need no proof."""
    settled: SheetReading | None = None
    """The earlier reading that it follows."""
    proposed: tuple[str, ...] = ()
    """Its tables, had there been no earlier reading."""
    calls: list[Call] = field(default_factory=list)

    @property
    def concepts(self) -> set[str]:
        return {column.heading.concept for column in self.columns}

    @property
    def precision(self) -> int:
        """How finely its rows are dated."""
        fineness = {"date": 3, "day": 3, "month": 2, "year": 1, "season": 1}
        return max((fineness.get(concept, 0) for concept in self.concepts), default=0)

    @property
    def has_lakes(self) -> bool:
        return not self.concepts.isdisjoint(("lake", "site"))

    @property
    def is_report(self) -> bool:
        return "pivot" in self.concepts or bool(_REPORT.search(self.block.sheet.name))


@dataclass
class Selection:
    taken: list[Candidate] = field(default_factory=list)
    passed_over: dict[str, str] = field(default_factory=dict)
    """Why nothing was taken from each of the other sheets."""
    skipped: list[Candidate] = field(default_factory=list)


def find_tables(source: Source, header_row: int | None, progress: Progress) -> list[Block]:
    return tables_in(source, Choices(header_row=header_row), progress)


def tables_in(source: Source, choices: Choices, progress: Progress) -> list[Block]:
    """Every table in a file; in a quota workbook, only the haul log."""
    for sheet in source.sheets:
        if (row := choices.by_sheet.get(sheet.name, {}).get("header_row")) and row not in sheet.numbers:
            raise UserError(f'Sheet "{sheet.name}" has nothing in row {row}.')
    name, area = source.ranges.get(HAUL_LOG, (None, None))
    logs = [layout.block_in(sheet, area) for sheet in source.sheets if sheet.name == name and area]
    if logs and logs[0] is not None:
        return [logs[0]]
    blocks = []
    for at, sheet in enumerate(source.sheets):
        share = nth_part(progress, at, len(source.sheets))
        blocks += layout.find_blocks(sheet, choices.on(sheet.name).header_row, share)
    return [block for block in blocks if block.columns]


def select(
    source: Source, blocks: list[Block], choices: Choices, lakes: Mapping[str, str], findings: Findings
) -> Selection:
    named = _named_sheets(source, choices)
    told = {name: own["table"] for name, own in choices.by_sheet.items() if own.get("table")}
    wanted = [name for name in dict.fromkeys([*named, *told]) if told.get(name) != SKIP]
    blocks_read = [block for block in blocks if told.get(block.sheet.name) != SKIP]
    everything = [_candidate(source, block, choices.on(block.sheet.name), lakes) for block in blocks_read]
    offered = [c for c in everything if c.block.sheet.name in wanted or not named]
    if blocks and not blocks_read:
        raise UserError(f"Every sheet of {source.name} is skipped. Choose one to import.")
    if not offered:
        where = f'Sheet "{named[0]}"' if named else source.name
        lacks = f"has nothing in row {choices.header_row}" if choices.header_row else "is empty"
        raise UserError(f"{where} {lacks}.")
    reasons: dict[Candidate, str] = {}
    fitting = [c for c in offered if choices.table in c.tables or c.block.sheet.name in wanted]
    # With no sheet that fits, the user knows better than the headings.
    if any(choices.table in c.tables for c in fitting):
        unlike = f"it does not look like {TABLES[str(choices.table)].label}"
        reasons = {c: unlike for c in offered if c not in fitting}
        offered = fitting
    for candidate in offered:
        if table := choices.on(candidate.block.sheet.name).table:
            candidate.tables = mapping.tables_for(candidate.columns, table)
    ranked = sorted(offered, key=_rank, reverse=True)
    selection = Selection([ranked[0]])
    for candidate in ranked[1:]:
        first_of_sheet = all(other.block.sheet is not candidate.block.sheet for other in selection.taken)
        asked_for = candidate.block.sheet.name in wanted and first_of_sheet and candidate.tables
        reason = "" if asked_for else _objection(candidate, selection.taken)
        if reason:
            reasons[candidate] = reason
        else:
            selection.taken.append(candidate)
    selection.taken.sort(key=everything.index)
    selection.passed_over = {name: "not chosen" for name, table in told.items() if table == SKIP}
    _explain(source, selection, reasons, findings, chosen=bool(named))
    _warn_below_the_log(source, blocks[0], findings)
    _find_lakes(selection.taken, everything, choices, findings)
    return selection


def _rank(c: Candidate) -> tuple[int, ...]:
    """The highest is the file's main table."""
    looks_right = "pivot" not in c.concepts, not c.block.sheet.hidden, bool(c.tables), c.block.size > 0
    return *looks_right, c.tables != ["lakes"], not c.is_report, c.precision, c.block.size, len(c.concepts)


def _warn_below_the_log(source: Source, block: Block, findings: Findings) -> None:
    below = block.sheet.rows[block.stop :] if HAUL_LOG in source.ranges else []
    if count := sum(any(is_value(cell_at(row, c.index)) for c in block.columns) for row in below):
        findings.warn(
            f"Below the end of the haul log, {counted(count, 'row')} with dates or numbers went unread. "
            "To import them, copy them with the headings and paste them in.",
            kind="below-the-log",
        )


def _named_sheets(source: Source, choices: Choices) -> list[str]:
    names = {text_of(sheet.name).casefold(): sheet.name for sheet in source.sheets}
    exact = {sheet.name for sheet in source.sheets}
    for name in (*choices.sheets, *choices.by_sheet):
        if text_of(name).casefold() not in names or (name in choices.by_sheet and name not in exact):
            has = f"It has: {listed(list(names.values()), 30)}." if any(names) else "It is a text file."
            raise UserError(f'{source.name} has no sheet "{name}". {has}')
    return [names[text_of(name).casefold()] for name in choices.sheets]


def _candidate(source: Source, block: Block, choices: Choices, lakes: Mapping[str, str]) -> Candidate:
    context = context_of(block.titles, block.sheet.name, lakes)
    columns = mapping.meant_columns(block, choices, context, lakes)
    if source.ranges.get(HAUL_LOG, ("",))[0] == block.sheet.name != "":
        return Candidate(block, columns, Context(), ["harvest"])
    headers = [column.header.casefold() for column in block.columns]
    for table in TABLES.values():
        own_sheet = OWN_DATA in source.ranges and block.sheet.name == table.label
        own_text = any(
            sorted(headers) == sorted(spec.name for spec in table.fields if spec.since <= version)
            for version in {spec.since for spec in table.fields}
        )
        if (own_sheet or own_text) and choices.table in (None, table.name):
            labels = [words_of(spec.label) for spec in table.fields]
            columns = [_as_exported(column, table.name, labels) for column in columns]
            return Candidate(block, columns, Context(), [table.name], exact=True)
    evidence = weigh(Evidence(block, columns, choices, context, lakes, sample_rows(block)))
    proposed, calls = kinds.tables_of(evidence), list(kinds.close_calls(evidence))
    # With a table chosen, what the headings alone say still tells which sheets are of that table.
    tables = mapping.tables_for(evidence.columns, None) if choices.table else proposed
    settled, columns = _settled_for(block, columns, choices), evidence.columns
    if settled:
        tables, columns = list(settled.tables), [_as_settled(column, settled) for column in columns]
        calls = [call for call in calls if call.header not in settled.columns]
    columns = [_as_headed(column, choices) for column in columns]
    evidence = replace(evidence, columns=columns)
    return Candidate(block, columns, context, tables, False, evidence, settled, tuple(proposed), calls)


def _settled_for(block: Block, columns: list[Column], choices: Choices) -> SheetReading | None:
    """The earlier reading of these headings, unless the user has since said otherwise."""
    headers = {column.header for column in block.columns}
    fitting = [it for it in choices.settled if it.tables and it.columns.keys() <= headers]
    found = max(fitting, key=lambda it: (len(it.columns), it.sheet == block.sheet.name), default=None)
    if not found or choices.table not in (None, found.tables[0]) or len(found.columns) < 0.75 * len(headers):
        return None
    chosen = (column for column in columns if column.chosen)
    agrees = all(found.columns.get(c.header, Heading()).concept == c.heading.concept for c in chosen)
    return found if agrees else None


def _as_settled(column: Column, settled: SheetReading) -> Column:
    heading = settled.columns.get(column.header, column.heading)
    # A column that meant nothing last time may have been empty.
    if heading == column.heading or column.chosen or not heading.concept:
        return column
    contrary = column.doubted or column.heading.concept
    why = f"It was read so last time, although it now looks otherwise. {column.why}" if contrary else ""
    return replace(column, heading=heading, why=why.strip(), doubted="")


def _as_headed(column: Column, choices: Choices) -> Column:
    said: dict[str, Any] = dict(choices.headed.get(column.header, {}))
    return replace(column, heading=replace(column.heading, **said)) if said else column


def _as_exported(column: Column, table: str, labels: list[list[str]]) -> Column:
    """In CarpDesk's own exports a heading is a column's name or its label."""
    spec, label = TABLES[table], words_of(column.header.split("(")[0])
    name = spec.columns[labels.index(label)] if label in labels else column.header.casefold()
    if column.chosen or name not in spec.columns:
        return column
    unit = column.heading.unit if mapping.base_for(table, name) else None
    return Column(column.index, column.header, Heading(mapping.role_for(table, name), unit))


def _objection(candidate: Candidate, taken: list[Candidate]) -> str:
    """Why a table is not imported along with those already taken, the main one first; "" if it is."""
    if "pivot" in candidate.concepts:
        return "a pivot table"
    if not candidate.tables or not candidate.block.size:
        return "no rows" if candidate.tables else "no records were recognised"
    if candidate.block.sheet.hidden:
        return "hidden"
    if candidate.exact:
        return ""
    peer = next((other for other in taken if other.tables[:1] == candidate.tables[:1]), None)
    if candidate.is_report and not (peer and peer.is_report):
        return "a summary or a report"
    names_a_lake = candidate.has_lakes or "lake" in candidate.context.clues
    if peer is not None:
        coarser = candidate.precision < peer.precision or (peer.has_lakes and not names_a_lake)
        return "less detailed than the records, so probably a summary of them" if coarser else ""
    if candidate.tables == ["lakes"] and not names_a_lake:
        return "it names no lake"
    # Tallies with no lake of their own, beside the fish, are someone's calculation from those fish.
    stands_alone = candidate.has_lakes or not taken[0].has_lakes or candidate.tables == ["species"]
    return "" if stands_alone else "probably a calculation from the records"


def _explain(
    source: Source, selection: Selection, reasons: dict[Candidate, str], findings: Findings, *, chosen: bool
) -> None:
    used = {candidate.block.sheet.name for candidate in selection.taken}
    for candidate, reason in reasons.items():
        block = candidate.block
        if block.sheet.name not in used:
            selection.passed_over.setdefault(block.sheet.name, reason)
            selection.skipped.append(candidate)
        elif block.size:
            corner = f"{block.columns[0].letters}{block.sheet.numbers[block.top]}"
            text = f"{block.place} has another table at {corner}, which was not imported: {reason}."
            if candidate.tables and "pivot" not in candidate.concepts:
                headers = ",".join(column.header for column in block.columns)
                findings.on(block.sheet.name).assume("sheet", headers, text, "--header-row N")
            else:
                findings.tell(text)
    for sheet in source.sheets:
        if sheet.name not in used and sheet.rows:
            selection.passed_over.setdefault(sheet.name, "not chosen" if chosen else "a report")


def _find_lakes(
    taken: list[Candidate], everything: list[Candidate], choices: Choices, findings: Findings
) -> None:
    """For tables with no lake: sheets named one for each lake, or the only lake in the rest of the file."""
    lacking = [c for c in taken if not c.has_lakes and "lake" not in c.context.clues]
    lacking = [c for c in lacking if not choices.on(c.block.sheet.name).lake]
    if not lacking:
        return
    alike = [c for c in everything if c.tables == lacking[0].tables and not c.has_lakes]
    if len({bare_name(c.block.sheet.name) for c in alike} - {""}) > 1:
        for candidate in lacking:
            if name := bare_name(candidate.block.sheet.name):
                candidate.context.clues["lake"] = Clue(name, "the name of the sheet")
                text = f'There is no lake column, so each sheet, such as "{name}", is named for its lake.'
                findings.assume("lake", "sheets", text, "--lake NAME, or --on SHEET --lake NAME")
        return
    columns = (c.block.cells(it.index) for c in everything if c.evidence for it in c.evidence.having("lake"))
    texts = {text_of(cell) for cells in columns for cell in set(cells)}
    names = sorted(text for text in texts if text and not is_missing(text))
    for candidate in lacking if len(set(map(name_key, names))) == 1 else ():
        candidate.context.clues["lake"] = Clue(names[0], "another sheet, as the only lake in the file")
