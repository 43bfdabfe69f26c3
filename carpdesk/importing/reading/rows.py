"""Which rows of a block are records, and why each of the others is left out."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import filterfalse, pairwise

from carpdesk.importing.blocks.layout import Block, is_form_line
from carpdesk.importing.blocks.mapping import DATE_PARTS, MAIN_VALUE, Use
from carpdesk.importing.choices import KEEP, LEAVE_OUT
from carpdesk.importing.formats.cells import Cell, fault, is_blank, is_missing, is_value, text_of
from carpdesk.importing.reading.sums import Reasons, further_annuli, named_sums
from carpdesk.importing.values.numbers import read_number
from carpdesk.project.names import species_meanings

LABELS = ("lake", "species", "date", *DATE_PARTS)
_TOTAL_WORD = r"(?:grand |sub-? ?)?totals?|totaal|(?:ins)?gesamt|ytd|sum|summe|average|avg|mean|overall"
_TOTAL = re.compile(
    rf"[\W_]*(?:{_TOTAL_WORD})\b(?! lake$).*|.*\b(?:sub-? ?)?totals?[\W_]*|all(?: lakes| species| years)?",
    re.IGNORECASE,
)
_BARE_TOTAL = re.compile(rf"(?:\w+ ){{0,3}}(?:{_TOTAL_WORD})(?: (?:for )?[\d(][^a-z]*)?\W*", re.IGNORECASE)
_WORDY = ("notes", "contractor", "series", "clip")
"""Where the word "total" may be part of a record."""
_TAKEN = re.compile("removed|harvested|kept|sold|culled|killed|retained|landed", re.IGNORECASE)
_PUT_BACK = re.compile(
    r"(?:(?:tagged|marked|clipped)(?: and | & |[,/] ?))?(?:released|returned|put back)"
    r"(?: alive| to (?:the )?(?:lake|water))?",
    re.IGNORECASE,
)
_OVERFLOWS = "more cells than the header (a comma in a value needs quotes)"
_SPLIT_NUMBER = re.compile(r"\d+,\d{1,3}(?:\.\d+)?")
_DITTO = {'"', "''", "“", "”", "〃", "ditto", "same", "same as above", "do."}
_CONTENT = {
    "marks": ("caught", "recaptured", "newly_marked", "pass", "history"),
    "fish": ("count", "length_mm", "weight_kg", "age", "tag", "recap", "effort", "history", "recap_tag"),
    "samples": ("effort",),
    "species": ("stock_mm", "quality_mm", "ws_intercept"),
    "contracts": ("terms",),
    "left_out": ("observation",),
    **{table: (role,) for table, role in MAIN_VALUE.items()},
    "biomass": ("biomass_kg_ha", "population"),
}
"""What makes a row a record of each table."""


@dataclass
class Sorting:
    """Rows are counted from the block's start. One that is empty within the block is in neither list."""

    records: list[int] = field(default_factory=list)
    left_out: dict[int, tuple[int, str]] = field(default_factory=dict)
    """The column to point at, and the reason."""
    headings: list[int] = field(default_factory=list)
    """The rows left out that may name the lake, species or date of those below."""
    judged: set[int] = field(default_factory=set)
    """The rows left out that have the look of records: totals, repeats and fish put back."""

    def drop(self, reasons: Reasons) -> None:
        if reasons:
            self.left_out = reasons | self.left_out
            self.records = [row for row in self.records if row not in reasons]


def no_value(table: str) -> str:
    what = {"harvest": "weight", "index": "CPUE", "lakes": "area", "marks": "counts", "fish": "fish"}
    return f"no {what.get(table, _CONTENT[table][0].split('_')[0])}"


def _texts_among(cells: list[Cell]) -> Iterable[str]:
    """Each different text."""
    return {cell for cell in cells if isinstance(cell, str)}


def matching_rows(cells: list[Cell], test: Callable[[str], object]) -> list[int]:
    """The rows whose text passes a test, which is made once for each different text."""
    passing = set(filter(test, _texts_among(cells)))
    return [row for row, cell in enumerate(cells) if cell in passing] if passing else []


def sort_rows(block: Block, uses: dict[str, list[Use]], *, exact: bool) -> Sorting:
    """``exact`` is for CarpDesk's own exports, in which even a nearly empty row is a record."""
    table = next(iter(uses))
    if table == "harvest" and not exact:
        # A sum of hauls has no one gear, and may say "All" or "Total" in its place.
        uses = uses | {table: [use for use in uses[table] if use.role not in ("gear", "hauls", "is_total")]}
    every = [use for group in uses.values() for use in group]
    content = [use for name, group in uses.items() for use in group if use.role in _CONTENT[name]]
    first = block.columns[0].index
    sorting = Sorting(left_out=dict.fromkeys(block.repeats, (first, "a repeated header")))
    for repeat in block.repeats:
        for row in range(max(0, repeat - 8), repeat):
            if is_form_line(block.sheet.rows[block.start + row]):
                sorting.left_out[row] = (first, "a heading or a note")
                sorting.headings.append(row)
    totals = _totals(block, every, content, exact=exact)
    sorting.left_out |= _overflowing(block, every) | totals
    doubtful = list(range(block.size))
    for use in content:
        cells = block.cells(use.column.index)
        doubtful = [row for row in doubtful if not is_value(cells[row])]
    empty = set()
    for row in doubtful:
        filled = block.filled(row)
        if not filled:
            empty.add(row)
        elif row not in sorting.left_out and not _is_record(table, filled, every, content, exact=exact):
            sorting.left_out[row] = _why_no_record(table, filled, every, content)
            sorting.headings.append(row)
    sorting.records = [row for row in range(block.size) if row not in sorting.left_out and row not in empty]
    plain = set() if exact else set(sorting.records)
    if not exact and table == "harvest":
        sorting.drop(_unlabelled_totals(block, every, content, sorting.records))
        sorting.drop(_released(block))
    if not exact and table in ("harvest", "fish", "marks"):
        sorting.drop(named_sums(block, uses[table], sorting.records))
    if not exact and table in ("biomass", "index"):
        sorting.drop(_padding(block, every, content, sorting.records))
    if not exact and table == "fish":
        sorting.drop(further_annuli(block, every, sorting.records))
    if not exact and sum(use.role in LABELS for use in uses[table]) > 1:
        sorting.drop(_lone_numbers(block, sorting.records))
    sorting.judged = (totals.keys() - set(doubtful)) | (plain & sorting.left_out.keys())
    return sorting


def meanings_of(cells: list[Cell], words: Mapping[str, str]) -> list[str]:
    """What the user says that each cell means, in whatever case it is written; "" if they have not said."""
    meanings = {text_of(word).casefold(): meaning for word, meaning in words.items()}
    found = {cell: meanings.get(text_of(cell).casefold(), "") for cell in set(cells)}
    return [found[cell] for cell in cells]


def by_words(block: Block, sorting: Sorting, words: Mapping[str, Mapping[str, str]]) -> Sorting:
    """Keep the rows, and leave out the rows, that the user has named by a value. Leaving out wins."""
    columns = (column for column in block.columns if column.header in words)
    said = {column.index: meanings_of(block.cells(column.index), words[column.header]) for column in columns}
    if not said:
        return sorting
    kept = {row for row in sorting.judged if any(meanings[row] == KEEP for meanings in said.values())}
    rows = sorted({*sorting.records, *kept})
    out = {
        row: (column, "left out by its value")
        for column, meanings in said.items()
        for row in (*rows, *sorting.judged)
        if meanings[row] == LEAVE_OUT
    }
    left_out = {row: reason for row, reason in sorting.left_out.items() if row not in kept} | out
    records = [row for row in rows if row not in out]
    return Sorting(records, left_out, sorting.headings, sorting.judged - kept - out.keys())


def _is_record(
    table: str, filled: dict[int, str], every: list[Use], content: list[Use], *, exact: bool
) -> bool:
    """For a row with no number where its values belong."""
    texts = {use.role: filled[use.column.index] for use in every if use.column.index in filled}
    # A formula that copies an empty date shows as 0, or as midnight.
    days = (texts.get(role, "") for role in ("date", "day"))
    dated = any(re.search(r"[1-9]", day) and not is_missing(day) for day in days)
    if exact:
        short = len(next(iter(filled.values()))) < 40
        return len(filled) > 1 or (short and (table in ("lakes", "left_out") or dated))
    if all(map(is_missing, filled.values())):
        return False
    if "history" in texts:
        return True
    if len(filled) == 1:
        word = texts.get("tag", " ")
        return " " not in word or (table == "fish" and bool(species_meanings(texts.get("species", ""))))
    if any(use.column.index in filled for use in content):
        return len(texts) > 1
    if table == "fish":
        return "species" in texts or (dated and "notes" in texts)
    # A haul with a date is a record even before its weight is known.
    return dated and table in ("harvest", "samples")


def _why_no_record(
    table: str, filled: dict[int, str], every: list[Use], content: list[Use]
) -> tuple[int, str]:
    lone = len(filled) == 1 and not any(u.role == "species" and u.column.index in filled for u in every)
    at = next(iter(filled)) if lone or not content else content[0].column.index
    if why := fault(filled.get(at, "")):
        return at, f"the cell {why}"
    return at, "a heading or a note" if lone else no_value(table)


def _overflowing(block: Block, uses: list[Use]) -> Reasons:
    """Rows of a CSV file that an unquoted comma, as in 1,200, has pushed out of line."""
    if block.sheet.delimiter != "," or block.top == block.start:
        return {}
    rows = block.sheet.rows[block.start : block.stop]
    width = max(map(len, block.sheet.rows[block.top : block.start]))
    fitting = any(len(row) <= width for row in rows)
    last_is_notes = any(use.role == "notes" and use.column.index == width - 1 for use in uses)
    numbers = [use.column.index for use in uses if use.role not in (*LABELS, "notes", "tag", "run")]
    found = {}
    for at, row in enumerate(rows):
        if len(row) > width:
            texts = [text_of(cell) for cell in row]
            split = [i for i in numbers if i < width and _SPLIT_NUMBER.fullmatch(",".join(texts[i : i + 2]))]
            # Text beyond an empty column is something off to the side, not a spill.
            if (split and (fitting or texts[width])) or (texts[width] and not last_is_notes):
                found[at] = (split[0] if split else width, _OVERFLOWS)
    return found


def may_be_a_date(cell: Cell) -> bool:
    """Whether a cell could be a date or say "No Date", as opposed to a remark in the date column."""
    text = text_of(cell)
    return is_missing(text) or (len(text) < 32 and re.search(r"\d\d|\d[-/.]\d", text) is not None)


def _rows_saying(pattern: re.Pattern[str], cells: list[Cell]) -> list[int]:
    texts = (text for text in filterfalse(str.isdecimal, _texts_among(cells)) if type(text) is str)
    saying = {text for text in texts if len(text) < 80 and pattern.fullmatch(text.strip())}
    return [row for row, cell in enumerate(cells) if cell in saying] if saying else []


def _totals(block: Block, every: list[Use], content: list[Use], *, exact: bool) -> Reasons:
    roles = {use.column.index: use.role for use in every}
    dates = [block.cells(index) for index, role in roles.items() if role in ("date", "year")][:1]
    labels = dates or [block.cells(index) for index, role in roles.items() if role in LABELS]
    found = {}
    for column in block.columns:
        naming = roles.get(column.index) in LABELS and not exact
        first = column is block.columns[0]
        out_of_place = not exact and (first or roles.get(column.index, "notes") not in _WORDY)
        pattern = _TOTAL if naming else _BARE_TOTAL
        for row in _rows_saying(pattern, block.cells(column.index)):
            unlabelled = all(is_blank(cells[row]) or cells is block.cells(column.index) for cells in labels)
            if naming or out_of_place or unlabelled:
                found[row] = (column.index, "a total")
    if not found or exact:
        return found
    # What follows the last total, with no date or name of its own, is arithmetic on the table.
    titles = [row for row in found if all(is_blank(block.cells(u.column.index)[row]) for u in content)]
    for total in (*sorted(titles)[-1:], max(found)):
        below = [row for row in range(total + 1, block.size) if row not in found]
        test = may_be_a_date if dates else lambda cell: not is_blank(cell)
        if not any(test(cells[row]) for cells in labels for row in below):
            found |= {
                row: (next(iter(filled)), "under the total") for row in below if (filled := block.filled(row))
            }
            break
    return found


def _unlabelled_totals(block: Block, every: list[Use], content: list[Use], rows: list[int]) -> Reasons:
    """A row with no date or species, at the foot of a run of rows, whose weights are the sums of theirs."""
    labels = [block.cells(use.column.index) for use in every if use.role in ("date", "year", "species")]
    labels = labels or [block.cells(use.column.index) for use in every if use.role == "lake"]
    bare = set(rows) if labels else set()
    for cells in labels:
        bare &= set(matching_rows(cells, is_blank))
    feet = {row for row in bare if row + 1 not in bare or block.number(row + 1) > block.number(row) + 1}
    if not feet or not content:
        return {}
    # Where dates are written once, every run of rows ends in a bare one: only a gap marks a total.
    if len(bare) > len(feet) or len(feet) > len(rows) / 3:
        feet = {row for row in feet if row == rows[-1] or block.number(row + 1) > block.number(row) + 1}
    columns = [block.cells(use.column.index) for use in content]
    found = {}
    for decimal in ".,":
        whole, run, terms = 0.0, 0.0, 0
        for row in rows:
            numbers = (read_number(cells[row], decimal, None, signed=False) for cells in columns)
            amount = sum(number for number in numbers if isinstance(number, float))
            sums = (whole, run) if terms > 1 else (whole,) if whole > run else ()
            if row in feet and amount and any(math.isclose(amount, total, rel_tol=1e-9) for total in sums):
                found[row] = (content[0].column.index, "a total (the sum of the rows above)")
                run, terms = 0.0, 0
            else:
                whole, run, terms = whole + amount, run + amount, terms + bool(amount)
    return found


def _padding(block: Block, every: list[Use], content: list[Use], rows: list[int]) -> Reasons:
    """Rows at the foot with only zeros, not even a name or a date: formulas filled down too far."""
    found: Reasons = {}
    for row in reversed(rows) if content and any(use.role in LABELS for use in every) else ():
        if any(text.strip("0.") and not is_missing(text) for text in block.filled(row).values()):
            break
        found[row] = (content[0].column.index, "nothing but zeros")
    return found


def _released(block: Block) -> Reasons:
    """In a harvest log, the rows that a column of fates says were put back. A remark may mean other fish."""
    found: Reasons = {}
    for column in block.columns:
        cells = block.cells(column.index)
        if column.heading.concept != "notes" or _rows_saying(_TAKEN, cells):
            found |= dict.fromkeys(_rows_saying(_PUT_BACK, cells), (column.index, "released, so no harvest"))
    return found


def _lone_numbers(block: Block, rows: list[int]) -> Reasons:
    """A number with nothing beside it and a gap above it is someone's scratch work."""
    numbers = block.sheet.numbers[block.start : block.stop]
    apart = {row: block.filled(row) for row in rows if row and numbers[row] > numbers[row - 1] + 1}
    return {row: (min(filled), "a number on its own") for row, filled in apart.items() if len(filled) == 1}


def unmerged(block: Block, column: int) -> list[Cell]:
    """A column with each merged cell's value, and each ditto mark's, in all the rows that it stands for."""
    cells = list(block.cells(column))
    areas = [area for area in block.sheet.merged if area.left == column and area.bottom > area.top]
    if areas:
        places = {block.number(row): row for row in range(block.size)}
        for area in areas:
            for number in range(area.top + 1, min(area.bottom, block.number(block.size - 1)) + 1):
                if area.top in places and number in places:
                    cells[places[number]] = cells[places[area.top]]
    for row in matching_rows(cells, lambda text: text.strip().casefold() in _DITTO):
        cells[row] = cells[row - 1] if row else ""
    return cells


def written_once(
    cells: list[Cell], lakes: list[Cell] | None, species: list[Cell] | None, *, least_blanks: int
) -> bool:
    """Whether blanks mean "as above" rather than "not known".

    Someone who writes a value once does not write it again on the next row, except for another lake.
    And they leave blanks under many of the values, or else just where a haul goes on to another species.
    """
    texts = {cell: text_of(cell) for cell in set(cells)}
    written = [texts[cell] for cell in cells]
    blanks = [row for row, text in enumerate(written) if not text]
    if len(blanks) < least_blanks or not written[0]:
        return False
    heads = sum(bool(written[row - 1]) for row in blanks)
    repeats = sum(
        bool(above) and above == below and (lakes is None or lakes[row + 1] == lakes[row])
        for row, (above, below) in enumerate(pairwise(written))
    )
    hauls_go_on = species is not None and all(species[row] not in ("", species[row - 1]) for row in blanks)
    return repeats <= 0.1 * heads and (heads >= (len(written) - len(blanks)) / 3 or hauls_go_on)


def filled_down(cells: list[Cell], groups: list[Cell] | None = None) -> list[Cell]:
    """Each blank takes the value above it, unless ``groups`` has changed since."""
    filled = list(cells)
    for row in matching_rows(cells, is_blank):
        if row and (groups is None or groups[row] == groups[row - 1]):
            filled[row] = filled[row - 1]
    return filled
