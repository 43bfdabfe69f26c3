"""What a reading only assumes. A decision is known if the user made it, or a whole heading says it."""

from collections import defaultdict

from carpdesk.importing.blocks import mapping
from carpdesk.importing.blocks.headings import understand
from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.blocks.offers import offer_for_words, offer_to_ignore, offer_to_map
from carpdesk.importing.blocks.roles import COUNTS, DEVIATION, MAIN_ROLES, ROLES, TALLIES, WEIGHTS, role_label
from carpdesk.importing.blocks.selection import Candidate, Selection
from carpdesk.importing.choices import IGNORE, KEEP, LEAVE_OUT, Findings, Offer, listed
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.table import Evidence
from carpdesk.importing.evidence.values import HEAVIEST_FISH_KG
from carpdesk.importing.formats.cells import is_value, text_of
from carpdesk.importing.layouts.summaries import only_names_a_measure
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.values.measures import take_unit, words_of
from carpdesk.project.names import species_meanings
from carpdesk.project.phrases import counted, joined
from carpdesk.project.schema import TABLES

_ROW = {
    "harvest": "Harvest: each row is fish taken out of the lake",
    "biomass": "Biomass: each row is an estimate for the whole lake",
    "index": "CPUE: each value rises and falls with the stock",
    "marks": "Mark–recapture: each row is a day's tally",
    "fish": "Fish: each row is a fish, or a count of fish, in a survey",
    "samples": "Samples: each row is an effort, with no catch",
    "lakes": "Lakes: each has its area",
}
_STAND_INS = ("site", "fork_length", "count", "total", "newly_marked")
"""Concepts that fill a role of another name only for lack of better."""
_READ_ONCE = ("lake", "date", "year", "gear", "clip", "count", "age", "recap", *TALLIES)
"""Of several columns for one of these, only the first is read."""
_NUMBERS = (*MAIN_ROLES, "caught", "count", "length_mm")
_LIKELIEST = ("fish", "harvest", "index", "biomass", "marks")
_MOST_OFFERS = 4


def _is_plain(use: Use) -> bool:
    """Whether the whole heading says what the column was read as, and its values agree."""
    column, heading = use.column, use.column.heading
    if column.why or (heading.concept in _STAND_INS and use.role not in (heading.concept, "run", "number")):
        return False
    # A letter may stand for anything, and "hour" or "min" for the time of day.
    bare = use.role == "effort" and not take_unit(words_of(column.header))[1]
    # An SD may be that of the samples, not the error of their mean.
    if len(column.header) == 1 or bare or (use.role == "sd_kg_ha" and words.has(column.header, DEVIATION)):
        return False
    # One word of a heading makes it a CPUE, so the others must be accounted for.
    if heading.concept == "cpue" and not only_names_a_measure(column.header):
        return False
    return understand(column.header).concept != "" or bool(heading.month or heading.lake)


def _may_be_of_a_sample(area: Use, uses: dict[str, list[Use]]) -> bool:
    sampled = not uses.keys().isdisjoint(("fish", "samples", "marks")) or (area.unit and area.unit.size < 0.1)
    return bool(sampled) and not words.has(area.column.header, "lake surface")


def of_columns(
    candidate: Candidate, evidence: Evidence, uses: dict[str, list[Use]], findings: Findings
) -> None:
    _of_purpose(candidate, evidence, uses, findings)
    told = {each.column for each in findings.assumed if each.kind == "role"}
    guessed = defaultdict(list)
    for table, found in uses.items():
        for use in found:
            column = use.column
            plain = _is_plain(use) and not (use.role == "area_ha" and _may_be_of_a_sample(use, uses))
            if not (column.chosen or column.header in told or plain) and evidence.of(column):
                told.add(column.header)
                guessed[table, use.role, column.why].append(column)
        _of_species(evidence, found, findings)
        _of_rivals(evidence, table, found, findings)
        _of_sums(table, found, findings)
        _of_gaps(evidence, table, found, findings)
    for (table, role, why), columns in guessed.items():
        headers = [column.header for column in columns]
        if role == "length_mm" and columns[0].heading.concept == "fork_length":
            why = "Length classes are for total length."
        elif role == "area_ha" and not why:
            why = "It is taken for that of the whole lake."
        if role == "count" and (lake := columns[0].heading.lake):
            why += f' "{lake}" is taken for a lake.'
        names = listed([f'"{header}"' for header in headers], 4)
        text = f"{names} {'is' if len(headers) == 1 else 'are each'} read as {role_label(table, role)}. {why}"
        offers = [Offer("Leave it out", {"columns": dict.fromkeys(headers, IGNORE)})]
        offers += [offer_to_map(headers[0], table, "recap")] if role == "clip" else []
        differs = candidate.settled and candidate.settled.columns.get(headers[0]) != columns[0].heading
        about = f"{role} again" if differs else role
        findings.assume("role", about, text.strip(), offers=offers, header=headers[0])


def _of_species(evidence: Evidence, uses: list[Use], findings: Findings) -> None:
    """The heading of a column that the user chose may be taken for a species that CarpDesk does not know."""
    for use in (use for use in uses if use.column.chosen and use.species):
        header = use.column.header
        if not (species_meanings(use.species) or "species" in evidence.choices.headed.get(header, {})):
            text = f'"{header}" is taken to be of a species called "{use.species}".'
            findings.assume("species", "heading", text, f'--of "{header}" species=NAME', header=header)


def _of_purpose(
    candidate: Candidate, evidence: Evidence, uses: dict[str, list[Use]], findings: Findings
) -> None:
    def says_so(use: Use, table: str) -> bool:
        column = use.column
        if column.chosen:
            return use.role in _NUMBERS
        said = words.mentions(column.header, *(name for name, role in ROLES.items() if role.proves == table))
        # A column that is mostly empty cannot be what the first of its tables is about.
        sparse = table == next(iter(uses)) != "fish" and 2 * len(evidence.of(column)) < len(evidence.rows)
        # Surveys call the weight of each sample's catch its biomass.
        of_a_catch = table == "biomass" and use.unit and use.unit.base == "kg" and evidence.having(*COUNTS)
        return _is_plain(use) and (said or column.heading.concept == "cpue") and not (sparse or of_a_catch)

    def is_known(table: str) -> bool:
        heavy = any((evidence.usual_kg(c) or 0) > HEAVIEST_FISH_KG for c in evidence.having(*WEIGHTS))
        # With nothing else known of a fish, an age is likelier a class that some other number is given for.
        only_ages = {use.role for use in uses[table]} & {*_NUMBERS, "age", "tag", "history"} == {"age"}
        plain = any(says_so(use, table) for use in uses[table])
        plain &= not (table == "fish" and (heavy or only_ages))
        return plain or table == evidence.choices.table or table not in _ROW

    as_proposed = candidate.proposed == tuple(uses) or not candidate.proposed
    doubted = [table for table in uses if not is_known(table) or (candidate.settled and not as_proposed)]
    if doubted:
        offers = [Offer(TABLES[it].label, {"table": it}) for it in _LIKELIEST if [it] != list(uses)]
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
    sizes = ("length_mm", "weight_kg") if table == "fish" else (mapping.MAIN_VALUE.get(table, ""),)
    for role in (*_READ_ONCE, "population", *sizes) if table != "index" else _READ_ONCE:
        # Several hauls or counts may be chosen, but a row has one estimate.
        columns = [u.column for u in uses if u.role == role and (table == "biomass" or not u.column.chosen)]
        for other in columns[1:]:
            if _are_rivals(evidence, columns[0], other, of_size=role in sizes):
                label = role_label(table, role).lower()
                text = f'"{columns[0].header}" is the {label}, and "{other.header}", which differs, is not.'
                offer = offer_to_map(other.header, table, role)._replace(label=f'Use "{other.header}"')
                if other.chosen:
                    text += " If each is of its own lake or species, say so under its label."
                    offer = offer._replace(changes={"columns": {columns[0].header: IGNORE}})
                findings.assume("role", "rival", text, offers=[offer], header=other.header)


def _are_rivals(evidence: Evidence, first: Column, other: Column, *, of_size: bool) -> bool:
    heading, ours, theirs = other.heading, evidence.of(first), evidence.of(other)
    # These make records of their own, or give way to a plainer heading.
    apart = heading.species != first.heading.species or heading.year != first.heading.year or heading.month
    apart = apart or mapping.stands_apart(other) or mapping.of_a_season(other)
    if apart or heading.concept in ("site", "season"):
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
        explained = evidence.choices.words.get(header, {})
        if gaps := sorted({text_of(cells[row]) for row, text in rows if not text} - explained.keys()):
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
    text = "Skipped: " + listed([f'"{name}" ({selection.passed_over[name]})' for name in names], 4) + "."
    findings.on(names[0]).assume("sheet", names, text, offers=offers)
