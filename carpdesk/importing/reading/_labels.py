"""The lake, species, date and other labels of each record, wherever the sheet keeps them."""

from collections.abc import Mapping
from dataclasses import replace

from carpdesk.importing.blocks.context import Clue, Context, bare_name, line_clues
from carpdesk.importing.blocks.layout import Block
from carpdesk.importing.blocks.mapping import DATE_PARTS, Use
from carpdesk.importing.choices import Choices, Findings, Offer, listed
from carpdesk.importing.formats.cells import Cell, is_blank, text_of
from carpdesk.importing.reading.rows import (
    Sorting,
    filled_down,
    matching_rows,
    may_be_a_date,
    unmerged,
    written_once,
)

# In this order: whether blanks in the later ones mean "as above" depends on the earlier ones.
ROLES = ("lake", *DATE_PARTS, "date", "species", "county", "series", "gear", "run", "contractor", "effort")
_LEAVE_BLANK = Offer("Leave them blank", {"fill_down": False})
_AS_ABOVE = Offer("Same as above", {"fill_down": True})
_MAIN = ("lake", *DATE_PARTS, "date", "species")


def label_cells(
    block: Block,
    uses: list[Use],
    sorting: Sorting,
    choices: Choices,
    findings: Findings,
    *,
    exact: bool,
    often_blank: tuple[str, ...] = ("contractor",),
) -> dict[int, list[Cell]]:
    """The label columns by index, one cell for each record, with what is written once carried down.

    Blanks in the roles that are ``often_blank`` mean "as above" only where the lake's or the date's do.
    """
    labels: dict[int, list[Cell]] = {}
    by_role: dict[str, list[Cell]] = {}
    carried: list[set[int]] = []
    given = {"lake": choices.lake, "species": choices.species, "year": choices.year}
    dating = "date" if any(use.role == "date" for use in uses) else "year"
    unanswered = [] if choices.fill_down else [it for it in ("lake", "species", dating) if not given.get(it)]
    for use in sorted((use for use in uses if use.role in ROLES), key=lambda use: ROLES.index(use.role)):
        if use.column.index in labels:
            continue
        cells = unmerged(block, use.column.index)
        own = [cells[row] for row in sorting.records]
        blanks = set(matching_rows(own, is_blank))
        optional = use.role in often_blank and not choices.fill_down
        optional &= not any(rows <= blanks for rows in carried)
        if blanks and not optional and choices.fill_down is not False and (choices.fill_down or not exact):
            species = next((block.cells(u.column.index) for u in uses if u.role == "species"), None)
            forced = bool(choices.fill_down) or _only_on_first_rows(use, blanks, block, uses, sorting)
            filled = _carried_down(use.role, cells, sorting, by_role.get("lake"), species, carried, forced)
            if filled and (count := len(blanks) - len(matching_rows(filled, is_blank))):
                own = filled
                carried.append(blanks)
                if not choices.fill_down:
                    text = f'A blank is the same as above: {count:,} under "{use.column.header}", for one.'
                    findings.assume("blanks", "as above", text, offers=[_LEAVE_BLANK])
            elif use.role in unanswered and _could_go_on(own, blanks):
                text = f'Blanks stay empty, such as the {len(blanks):,} under "{use.column.header}".'
                findings.assume("blanks", "unknown", text, offers=[_AS_ABOVE])
        labels[use.column.index] = own
        by_role.setdefault(use.role, own)
    return labels


def _could_go_on(cells: list[Cell], blanks: set[int]) -> bool:
    """Whether there are too many blanks to be slips, and a value above them."""
    return 0 not in blanks and len(blanks) > max(2, len(cells) / 10)


def _only_on_first_rows(use: Use, blanks: set[int], block: Block, uses: list[Use], sorting: Sorting) -> bool:
    """Whether a label stands only where a run's effort does, on its first fish, as on a field sheet."""
    effort = next((other.column.index for other in uses if other.role == "effort"), None)
    of_single_fish = any(other.role in ("tag", "length_mm") for other in uses)
    if effort is None or use.role == "effort" or 0 in blanks or not of_single_fish:
        return False
    cells = block.cells(effort)
    later = set(matching_rows([cells[row] for row in sorting.records], is_blank))
    return bool(later) and later <= blanks


def _carried_down(
    role: str,
    cells: list[Cell],
    sorting: Sorting,
    lakes: list[Cell] | None,
    species: list[Cell] | None,
    carried: list[set[int]],
    forced: bool,
) -> list[Cell] | None:
    if role == "effort" or (role not in (*_MAIN, "gear", "run") and not carried and not forced):
        return None
    timely = role in ("date", *DATE_PARTS)
    # A lake or a date on a line of its own heads the rows below it.
    heads = [r for r in sorting.headings if (may_be_a_date(cells[r]) if timely else not is_blank(cells[r]))]
    rows = sorted([*sorting.records, *(row for row in heads if row < sorting.records[-1])])
    column = [cells[row] for row in rows]
    if role in ("lake", "species") or len(rows) > len(sorting.records):
        lakes = None
    species = [species[row] for row in rows] if species and timely else None
    least_blanks = 1 if carried or len(rows) > len(sorting.records) else 2
    if not forced and not written_once(column, lakes, species, least_blanks=least_blanks):
        return None
    # A row that names another lake but no date is more likely undated, unless that is the sheet's habit.
    changes = sum(lakes[row] != lakes[row - 1] for row in matching_rows(column, is_blank)) if lakes else 0
    filled = dict(zip(rows, filled_down(column, lakes if changes < 2 and not forced else None), strict=True))
    return [filled[row] for row in sorting.records]


def section_clues(
    block: Block, sorting: Sorting, context: Context, lakes: Mapping[str, str], role: str
) -> list[Clue | None]:
    """For each record, what the nearest heading above it, or else the title, gives for ``role``."""
    headings = {}
    # A name without the word "Lake" counts only where such a heading stands over the first record.
    bare_lakes = role == "lake" and sorted(sorting.headings)[:1] < sorting.records[:1]
    for row in sorting.headings:
        if sorting.records and row < sorting.records[-1]:
            texts = list(block.filled(row).values())
            clue = line_clues(block.sheet.rows[block.start + row], lakes).get(role)
            short = len(texts) == 1 and len(texts[0].split()) < 4
            if clue is None and bare_lakes and short and (name := bare_name(texts[0])):
                clue = Clue(name, "")
            if clue is not None and not texts[0].startswith(("*", "Note", "note")):
                headings[row] = replace(clue, origin="the headings between the rows")
    current = context.clues.get(role)
    if not headings:
        return [current] * len(sorting.records)
    clues = []
    for row in sorted([*sorting.records, *headings]):
        if row in headings:
            current = headings[row]
        else:
            clues.append(current)
    return clues


def tell_clues(block: Block, role: str, clues: list[Clue | None], findings: Findings) -> None:
    found = [clue for clue in dict.fromkeys(clues) if clue is not None]
    if found:
        values = listed([f'"{text}"' for text in dict.fromkeys(text_of(clue.cell) for clue in found)])
        text = f"{block.place} has no {role} column; {values} came from {found[-1].origin}."
        if role in ("lake", "species", "year"):
            findings.assume("date" if role == "year" else role, "no column", text, f"--{role} {role.upper()}")
        else:
            findings.tell(text)
