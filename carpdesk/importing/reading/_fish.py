"""What a fish sheet needs beyond its columns: tags, recaptures, fates, and the runs behind the fish."""

import re
from collections import Counter
from typing import Any

from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.formats.cells import Cell, is_missing, is_value, text_of
from carpdesk.importing.layouts import histories
from carpdesk.importing.reading import _fish_marks, _fish_runs, _fish_weights
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.reading.mark_words import LOST_TAG, fate_of, taken_by
from carpdesk.importing.reading.tables import Records
from carpdesk.importing.values.measures import unit_named
from carpdesk.importing.values.numbers import Unreadable, read_count, read_number, tidy, yes_or_no
from carpdesk.project.phrases import counted

OWN_ROLES = ("recap", "recap_same_year", "tag_lost", "removed", "occasion")
"""The columns that ``complete`` reads, since they may hold words as well as numbers."""

_OF_A_RUN = ("lake", "date", "gear", "run", "effort", "effort_unit")
_NINES = re.compile(r"9{2,}(?:\.[09]+)?")
_NO_FISH = re.compile(
    r"dummy|no ?(?:fish|catch)\b.*|nofish|nfsh|nfc|nothing.*|empty(?: net)?|zero catch|goose egg"
)
_TWO_TAGS = re.compile(r"([\w-]*\d[\w-]*) ?(?:[/,;&+]| and ) ?([\w-]*\d[\w-]*)")


def complete(reading: Reading, uses: list[Use], values: dict[str, list[Any]]) -> None:
    by_role = {use.role: use for use in reversed(uses)}
    counts = values.get("count", [None] * reading.size)
    for role, use in by_role.items():
        if role == "occasion":
            values[role] = histories.occasions(reading, use)
        elif role in ("tag_lost", "removed"):
            values[role] = flags(reading, use)
        elif role in OWN_ROLES:
            values[role] = _fish_marks.recaptures(reading, use, counts)
    if reading.exact:
        return
    if "removed" not in by_role and _were_removed(reading, by_role.get("count")):
        values["removed"] = [1] * reading.size
    if "recap_same_year" in values:
        same_year = values["recap_same_year"] = [count or 0 for count in values["recap_same_year"]]
        earlier = values.get("recap", [None] * reading.size)
        values["recap"] = [
            max(any_year or 0, same) or any_year for any_year, same in zip(earlier, same_year, strict=True)
        ]
    _split_tags(reading, values)
    _fish_marks.read_words(reading, by_role, values)
    if "tag_colour" in by_role and "tag" in values:
        _fish_marks.with_colours(reading, by_role["tag_colour"], values)
    _read_remarks(reading, by_role.get("removed"), values)
    for role in by_role.keys() & {"age", "length_mm", "weight_kg"}:
        _clear_nines(reading, by_role[role], values[role])
    _fish_marks.as_the_user_says(reading, values)
    if "weight_kg" in by_role and "count" in values:
        _fish_weights.weigh_one_fish(reading, by_role["weight_kg"], values)
    timed = reading.find("fish", "effort")
    remarks = _fish_runs.without_remarks(reading, timed[0]) if timed else []
    values |= efforts(reading, "fish")
    _fish_runs.share_out_effort(reading, values, remarks)


def _clear_nines(reading: Reading, use: Use, values: list[float | None]) -> None:
    """99 or 999 is a code for "not measured", if it is far beyond the rest or far commoner than any other."""
    cells = reading.cells(use)
    counts = Counter(text_of(cell) for cell in cells[:600] if is_value(cell))
    for code in filter(_NINES.fullmatch, counts):
        others = {text: count for text, count in counts.items() if text not in (code, "0")}
        beyond = use.role == "age" and all(age < 50 for age in set(values) - {99} if age)
        if beyond or (float(code) > 99 and len(others) > 1 and counts[code] >= 3 * max(others.values())):
            for at in (at for at, cell in enumerate(cells) if text_of(cell) == code):
                values[at] = None
            text = f'{code} under "{use.column.header}" was taken to mean not measured, and was left empty.'
            reading.findings.warn(text, header=use.column.header, kind="nines")


def _were_removed(reading: Reading, count: Use | None) -> bool:
    said = count is not None and re.search("remov|harvest", count.column.header, re.IGNORECASE) is not None
    removed = said if reading.choices.removed is None else reading.choices.removed
    if removed and count:
        reading.findings.warn(
            f'The fish under "{count.column.header}" go to Fish, as removed. The stock model and the quota '
            "count only Harvest, so enter their weight there too.",
            header=count.column.header,
            kind="removed-fish",
        )
    return removed


def flags(reading: Reading, use: Use) -> list[int | None]:
    def read(cell: Cell) -> bool | int | Unreadable | None:
        said, text = yes_or_no(cell), text_of(cell).casefold()
        if use.role == "removed" and said is None and re.search(r"[a-z]{3}", text) and not is_missing(text):
            fate = fate_of(text)
            return Unreadable("is not a known fate") if fate is None else fate
        if use.role == "removed" and text == "r":
            return Unreadable("could mean released or removed")
        return read_count(cell, ".") if said is None else said

    # True equals 1, so cells are told apart by their text.
    cells = [text_of(cell) if isinstance(cell, bool) else cell for cell in reading.cells(use)]
    found = reading.readable(use, reading.each(cells, read), None)
    return [flag if flag is None else int(flag > 0) for flag in found]


def _split_tags(reading: Reading, values: dict[str, list[Any]]) -> None:
    tags = values.get("tag", [])
    pairs = {
        at: match for at, tag in enumerate(tags) if not tag.isalnum() and (match := _TWO_TAGS.fullmatch(tag))
    }
    # In 19/001, 19/002 and so on, the stroke is part of the number.
    if not pairs or (len(pairs) > 2 and len({match[1] for match in pairs.values()}) <= len(pairs) / 2):
        return
    seconds = values.setdefault("second_tag", [""] * reading.size)
    for at, match in pairs.items():
        if not seconds[at] and min(len(match[1]), len(match[2])) > 2:
            tags[at], seconds[at] = match.groups()


def _read_remarks(reading: Reading, removed: Use | None, values: dict[str, list[Any]]) -> None:
    """Where no column says so, the notes tell which fish were taken or died, and which had lost a tag."""
    blank = [""] * reading.size
    notes = values.get("notes", blank)
    stated = values.get("removed", [None] * reading.size)
    fates = reading.each(notes, taken_by)
    if removed:
        said = reading.each(reading.cells(removed), lambda cell: taken_by(text_of(cell)))
        fates = [first or second for first, second in zip(said, fates, strict=True)]
    told = {}
    if any(fates):
        values["removed"] = [
            (1 if fate else None) if flag is None else flag for flag, fate in zip(stated, fates, strict=True)
        ]
        by = zip(values.get("removed_by", blank), fates, values["removed"], strict=True)
        values["removed_by"] = [given or (fate if flag else "") for given, fate, flag in by]
        if count := sum(bool(fate) and flag is None for flag, fate in zip(stated, fates, strict=True)):
            told["removed"] = (
                f"{counted(count, 'row')} whose notes say harvested, angled or dead count as removed."
            )
    if not reading.find("fish", "tag_lost"):
        pairs = list(zip(notes, values.get("clip", blank), strict=True))
        lost = reading.each(pairs, lambda pair: 1 if LOST_TAG.search(" ".join(pair).casefold()) else None)
        if any(lost):
            values["tag_lost"] = [a or b for a, b in zip(values.get("tag_lost", lost), lost, strict=True)]
            told["lost"] = f"{counted(lost.count(1), 'row')} whose notes or clip say so count as tag losses."
    if told:
        header = next((use.column.header for use in reading.find("fish", "notes")), "")
        text, flag = " ".join(told.values()), "--means HEADER WORD MEANING"
        telling = (note for note in set(notes) if taken_by(note) or LOST_TAG.search(note.casefold()))
        reading.findings.assume("words", told, text, flag, header=header, cells=sorted(telling))


def efforts(reading: Reading, table: str) -> dict[str, list[Any]]:
    """Each row's effort and its unit, with any time in hours."""
    use, units = reading.first(table, "effort"), reading.first(table, "effort_unit")
    if use is None:
        clues = reading.clues("effort")
        stated = (it and it.unit and read_number(it.cell, ".", it.unit, signed=False) for it in clues)
        amounts, name = [value if isinstance(value, float) else None for value in stated], "h"
        if not any(amounts):
            return {}
    elif use.unit is None and units and (any(names := reading.texts(units)) or reading.exact):
        hours = {name: unit.size for name in set(names) if (unit := unit_named(name)) and unit.base == "h"}
        rows = zip(reading.numbers(use), (hours.get(name, 1) for name in names), strict=True)
        return {
            "effort": [tidy(value * size) if value and size != 1 else value for value, size in rows],
            "effort_unit": ["h" if name in hours else name for name in names],
        }
    elif (name := _unit_of_effort(use)) == "h":
        amounts = reading.in_two_parts(reading.find(table, "effort")) or reading.numbers(use, "h")
    else:
        amounts = reading.numbers(use)
    return {"effort": amounts, "effort_unit": ["" if amount is None else name for amount in amounts]}


def _unit_of_effort(use: Use) -> str:
    if use.unit:
        return use.unit.base or use.unit.name
    counting = re.search(r"(net[ _-]?night|night|net|haul|set|lift)s\b", use.column.header.casefold())
    return counting[1] if counting else "h"


def with_samples(reading: Reading, records: Records) -> list[Records]:
    """The fish, without the rows that only record an empty run, and a sample for every row of a run."""
    if reading.exact:
        return [records]
    if totals := reading.find("fish", "sample_total"):
        records = _fish_runs.with_the_unmeasured(reading, totals[0], records)
    species, counts = records.column("species"), records.column("count")
    nothing = reading.each(species, lambda name: bool(_NO_FISH.fullmatch(name.casefold())))
    says_so = reading.each(records.column("notes"), lambda note: bool(_NO_FISH.fullmatch(note.casefold())))
    blank = [not any(measures) for measures in records.rows("length_mm", "weight_kg", "tag", "age")]
    empty = [
        nothing[at] or (blank[at] and (count == 0 or (count is None and (says_so[at] or not species[at]))))
        for at, count in enumerate(counts)
    ]
    rows = zip(empty, records.column("run"), records.column("effort"), strict=True)
    sampled = [at for at, (no_fish, run, effort) in enumerate(rows) if no_fish or run or effort is not None]
    of_runs = {name: column for name, column in records.values.items() if name in _OF_A_RUN}
    samples = Records("samples", of_runs, records.origins, headers=records.headers)
    for name in ("effort", "effort_unit"):
        records.values.pop(name, None)
    if any(empty):
        reading.findings.tell(
            f"{counted(sum(empty), 'row')} with no fish went to Samples only, as zero catches."
        )
        records = records.only([at for at, no_fish in enumerate(empty) if not no_fish])
    return [records, samples.only(sampled)]
