"""What a reading only assumes. A decision is known if the user made it, or a whole heading says it."""

from collections import defaultdict

from carpdesk.importing.blocks import mapping
from carpdesk.importing.blocks.headings import understand
from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.blocks.roles import offer_for_words, offer_to_ignore, offer_to_map, role_label
from carpdesk.importing.blocks.selection import Candidate, Selection
from carpdesk.importing.choices import IGNORE, KEEP, LEAVE_OUT, Findings, Offer, listed
from carpdesk.importing.comparing.naming import Name, Proposal
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.hints import MAIN_ROLES
from carpdesk.importing.evidence.table import Evidence
from carpdesk.importing.formats.cells import is_value, text_of
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.values.measures import take_unit, words_of
from carpdesk.project.phrases import counted, joined
from carpdesk.project.schema import TABLES

_PLAINLY = {
    "harvest": "harvest harvested harvests landings landed removed removal removals contractor commercial",
    "biomass": "biomass biomasse standing population",
    "index": "cpue cpe index per",
    "marks": "recap recaps recapture recaptures recaptured unmarked pass",
    "fish": "length len tl fl tag age",
    "lakes": "area acres acreage ha hectares",
}
"""A table is known if a plain heading of a column that fills it has one of these words."""
_ROW = {
    "harvest": "Harvest: each row is fish taken out of the lake",
    "biomass": "Biomass: each row is an estimate for the whole lake",
    "index": "CPUE: each value rises and falls with the stock",
    "marks": "Mark–recapture: each row is a day's tally",
    "fish": "Fish: each row is a fish, or a count of fish, in a survey",
    "samples": "Samples: each row is an effort, with no catch",
    "lakes": "Lakes: each has its area",
}
_STAND_INS = {"site": "lake", "fork_length": "length_mm", "count": "caught", "total": "weight_kg"}
"""Concepts that fill these roles only for want of better."""
_READ_ONCE = (
    "lake",
    "date",
    "year",
    "gear",
    "clip",
    "count",
    "age",
    "recap",
    "caught",
    "recaptured",
    "newly_marked",
)
"""Of several columns for one of these, only the first is read."""
_NUMBERS = (*MAIN_ROLES, "area_ha", "caught", "count", "length_mm")
_MOST_OFFERS = 4


def _is_plain(use: Use) -> bool:
    """Whether the whole heading says what the column was read as, and its values agree."""
    column, heading = use.column, use.column.heading
    if column.why or _STAND_INS.get(heading.concept) == use.role:
        return False
    # A letter may stand for anything, and "hour" or "min" for the time of day.
    bare = use.role == "effort" and not take_unit(words_of(column.header))[1]
    if len(column.header) == 1 or bare:
        return False
    return understand(column.header).concept != "" or bool(heading.month or heading.lake)


def of_columns(
    candidate: Candidate, evidence: Evidence, uses: dict[str, list[Use]], findings: Findings
) -> None:
    _of_purpose(candidate, evidence, uses, findings)
    told = {each.column for each in findings.assumed if each.kind == "role"}
    guessed = defaultdict(list)
    for table, found in uses.items():
        for use in found:
            column = use.column
            if not (column.chosen or column.header in told or _is_plain(use)) and evidence.of(column):
                told.add(column.header)
                guessed[table, use.role, column.why].append(column)
        _of_rivals(evidence, table, found, findings)
        _of_sums(table, found, findings)
        _of_gaps(evidence, table, found, findings)
    for (table, role, why), columns in guessed.items():
        headers = [column.header for column in columns]
        if role == "length_mm" and columns[0].heading.concept == "fork_length":
            why = "Length classes are for total length."
        names = listed([f'"{header}"' for header in headers], 4)
        text = f"{names} {'is' if len(headers) == 1 else 'are each'} read as {role_label(table, role)}. {why}"
        offer = Offer("Leave it out", {"columns": dict.fromkeys(headers, IGNORE)})
        differs = (
            "again"
            if candidate.settled and candidate.settled.columns.get(headers[0]) != columns[0].heading
            else ""
        )
        findings.assume("role", f"{role}{differs}", text.strip(), offers=[offer], header=headers[0])


def _of_purpose(
    candidate: Candidate, evidence: Evidence, uses: dict[str, list[Use]], findings: Findings
) -> None:
    def says_so(column: Column, table: str) -> bool:
        """A column that is mostly empty cannot be what the first of its tables is about."""
        sparse = table == next(iter(uses)) != "fish" and 2 * len(evidence.of(column)) < len(evidence.rows)
        return words.has(column.header, _PLAINLY.get(table, "")) and not sparse

    def is_known(table: str) -> bool:
        said = (
            (use.column.chosen and use.role in _NUMBERS) or (_is_plain(use) and says_so(use.column, table))
            for use in uses[table]
        )
        return table == evidence.choices.table or table not in _ROW or any(said)

    as_proposed = candidate.proposed == tuple(uses) or not candidate.proposed
    doubted = [table for table in uses if not is_known(table) or (candidate.settled and not as_proposed)]
    if doubted:
        others = [
            table for table in ("fish", "harvest", "index", "biomass", "marks") if [table] != list(uses)
        ]
        offers = [Offer(TABLES[table].label, {"table": table}) for table in others]
        several = len(evidence.choices.by_sheet) > 0
        text = ". ".join(_ROW.get(table, TABLES[table].label) for table in doubted) + "."
        mains = [f'"{use.column.header}"' for table in doubted for use in uses[table] if use.role in _NUMBERS]
        text += f" The numbers are those under {listed(mains, 4)}." if mains else ""
        about = [f"{table} for {','.join(candidate.proposed)}" for table in doubted]
        findings.assume(
            "purpose", about, text, offers=[o.on(findings.sheet) if several else o for o in offers]
        )


def _of_rivals(evidence: Evidence, table: str, uses: list[Use], findings: Findings) -> None:
    """Two columns for one role, where the second is not the first over again."""
    sizes = ("length_mm", "weight_kg") if table == "fish" else ()
    for role in (*_READ_ONCE, *sizes):
        columns = [use.column for use in uses if use.role == role]
        for other in columns[1:]:
            if _are_rivals(evidence, columns[0], other, of_size=role in sizes):
                label = role_label(table, role).lower()
                text = f'"{columns[0].header}" is the {label}, and "{other.header}", which differs, is not.'
                offer = offer_to_map(other.header, table, role)._replace(label=f'Use "{other.header}"')
                findings.assume("role", "rival", text, offers=[offer], header=other.header)


def _are_rivals(evidence: Evidence, first: Column, other: Column, *, of_size: bool) -> bool:
    heading, ours, theirs = other.heading, evidence.of(first), evidence.of(other)
    if (
        heading.species
        or heading.year
        or mapping._stands_apart(other)
        or heading.concept in ("site", "season")
    ):
        return False
    both = [pair for pair in zip(ours.texts, theirs.texts, strict=True) if all(pair)]
    one_to_one = len(set(both)) == len(ours.counts) == len(theirs.counts) and not ours.are_numbers
    in_parts = heading.unit is not None and heading.unit.name == "oz"
    same_size = of_size and (len(both) < 3 or in_parts or evidence.in_step(first, other))
    return bool(theirs) and ours.texts != theirs.texts and not (one_to_one or same_size)


def _of_sums(table: str, uses: list[Use], findings: Findings) -> None:
    """Several weights of one species in a row are added, although one may be part of another."""
    alike = defaultdict(list)
    for use in uses:
        heading = use.column.heading
        if (table, use.role) == ("harvest", "weight_kg") and use.column.chosen:
            alike[heading.species, heading.year, heading.month, heading.lake].append(use.column.header)
    for headers in (headers for headers in alike.values() if len(headers) > 1):
        quoted = joined([f'"{header}"' for header in headers])
        offers = [offer_to_ignore(h)._replace(label=f'Leave out "{h}"').on(findings.sheet) for h in headers]
        findings.assume("role", headers, f"{quoted} are added together.", offers=offers, header=headers[-1])


def _of_gaps(evidence: Evidence, table: str, uses: list[Use], findings: Findings) -> None:
    """After the first day, a tally with no recaptures written either had none, or was not checked."""
    for use in (use for use in uses if (table, use.role) == ("marks", "recaptured")):
        cells, header = evidence.block.cells(use.column.index), use.column.header
        rows = zip(evidence.rows[1:], evidence.of(use.column).texts[1:], strict=True)
        gaps = sorted(
            {text_of(cells[row]) for row, text in rows if not text}
            - {*evidence.choices.words.get(header, ())}
        )
        if gaps:
            text = f'A day with no number under "{header}" is kept, with its recaptures empty.'
            findings.assume(
                "blanks", gaps, text, offers=[offer_for_words(header, gaps, LEAVE_OUT)], header=header
            )


def of_rows(reading: Reading) -> None:
    """The rows that were taken for totals or repeats, by the column that says so."""
    block, sorting = reading.block, reading.sorting
    by_column = defaultdict(list)
    for row in sorted(sorting.judged):
        by_column[sorting.left_out[row][0]].append(row)
    for column in (column for column in block.columns if column.index in by_column):
        rows, cells = by_column[column.index], block.cells(column.index)
        said = list(dict.fromkeys(text_of(cells[row]) for row in rows))
        named = [word for word in said if word and not is_value(word)]
        kept = sum(text_of(cells[row]) in named for row in sorting.records) if named else 0
        reasons = joined(list(dict.fromkeys(sorting.left_out[row][1] for row in rows)), "or")
        text = f"{counted(len(rows), 'row')}, first row {block.number(rows[0])}, will be left out: {reasons}."
        offers = [offer_for_words(column.header, said, KEEP)]
        if kept:
            text += f' But {kept:,} more with "{named[0]}" under "{column.header}" will count.'
            parts = sorted({text_of(cells[row]) for row in sorting.records} - set(named))
            whole = dict.fromkeys(named, KEEP) | dict.fromkeys(parts, LEAVE_OUT)
            only = Offer(f'Only "{named[0]}"', {"words": {column.header: whole}})
            offers += [only, offer_for_words(column.header, named, LEAVE_OUT)]
        about = [f"{word} {'in part' if kept else 'left out'}" for word in named or ["sums"]]
        reading.findings.assume("rows", about, text, offers=offers, header=column.header)


def of_sheets(selection: Selection, findings: Findings) -> None:
    """The sheets that have numbers in them, but are skipped."""
    skipped: dict[str, Candidate] = {}
    for candidate in selection.skipped:
        rows = candidate.block.sheet.rows[candidate.block.start : candidate.block.stop]
        if any(is_value(cell) for row in rows[:100] for cell in row):
            skipped.setdefault(candidate.block.sheet.name, candidate)
    if not skipped:
        return
    names = sorted(skipped, key=lambda name: (skipped[name].is_report, -skipped[name].block.size))
    main = selection.taken[0].tables or ["harvest"]
    offers = [
        Offer(f'Import "{name}"', {"table": (skipped[name].tables or main)[0]}).on(name)
        for name in names[:_MOST_OFFERS]
    ]
    has = set().union(*(candidate.concepts for candidate in selection.taken))
    only = [
        f'"{c.header}"'
        for c in skipped[names[0]].columns
        if c.heading.concept in {"age", "weight_kg", "length_mm", "tag"} - has
        and not skipped[names[0]].is_report
    ]
    text = "Skipped: " + listed([f'"{name}" ({selection.passed_over[name]})' for name in names], 4) + "."
    text += f" The first alone has {listed(only)}." if only else ""
    findings.on(names[0]).assume("sheet", names, text, offers=offers)


def of_lakes(proposals: list[Proposal], names: list[Name], findings: Findings) -> None:
    """A lake under two names splits its records."""
    alike = [proposal for proposal in proposals if proposal.column == "lake"]
    offers = [
        Offer(
            f"Same as {lake}" if len(alike) == 1 else f'"{proposal.name}" is {lake}',
            {
                "aliases": {
                    name.typed: lake
                    for name in names
                    if (name.column, name.stored) == ("lake", proposal.name)
                }
            },
        )
        for proposal in alike
        for lake in proposal.candidates[:2]
    ]
    if alike:
        quoted = listed([f'"{proposal.name}"' for proposal in alike], 4)
        apart = "a separate lake" if len(alike) == 1 else "separate lakes"
        text = f"{quoted} will be {apart}, although others have like names."
        findings.assume("lake", [proposal.name for proposal in alike], text, offers=offers)
