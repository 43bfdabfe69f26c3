"""What a fish sheet needs beyond its columns: tags, recaptures, fates, and the runs behind the fish."""

import math
import re
from typing import Any

from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.choices import ROWS, Offer
from carpdesk.importing.formats.cells import Cell, is_missing, text_of
from carpdesk.importing.layouts import histories
from carpdesk.importing.reading import _fish_doubts, _fish_marks, _fish_runs
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.reading.mark_words import LOST_TAG
from carpdesk.importing.reading.tables import Records
from carpdesk.importing.values.measures import unit_named
from carpdesk.importing.values.numbers import Unreadable, read_count, read_number, tidy, yes_or_no
from carpdesk.project.phrases import counted

OWN_ROLES = ("recap", "recap_same_year", "tag_lost", "removed", "occasion")
"""The columns that ``complete`` reads, since they may hold words as well as numbers."""

_NO_FISH = re.compile(
    r"dummy|no ?(?:fish|catch)\b.*|nofish|nfsh|nfc|nothing.*|empty(?: net)?|zero catch|goose egg"
)
_TWO_TAGS = re.compile(r"([\w-]*\d[\w-]*) ?(?:[/,;&+]| and ) ?([\w-]*\d[\w-]*)")
_HEDGED = re.compile(
    r"\b(?:not|non?|likely|probably|possibly|maybe|nearly|almost|half)[ -]\w* ?(?:dead|harvest|kept|mort)"
)
_ALIVE = re.compile(r"(?<!not )\b(?:released|alive|live)\b")
_TAKEN = re.compile(r"\b(?:harvest(?:ed)?|kept|creel(?:ed)?)\b|^removed$")
_DEAD = re.compile(
    r"\bdead\b(?! (?:tree|wood|end|batter))"
    r"|\b(?:morts?|mortality|euthani[sz]ed|sacrificed|killed|culled)\b|(?:^|fish )died"
)
_ANGLER = re.compile(r"\bangl(?:er|ed|ing)|\brec?reation|\bsport|\bcreel|\bbow ?fish")


def complete(reading: Reading, uses: list[Use], values: dict[str, list[Any]]) -> None:
    by_role = {use.role: use for use in reversed(uses)}
    counts = values.get("count", [None] * reading.size)
    for role in OWN_ROLES:
        if role == "occasion" and role in by_role:
            values[role] = histories.occasions(reading, by_role[role])
        elif role in by_role:
            is_flag = role in ("tag_lost", "removed")
            values[role] = (
                flags(reading, by_role[role])
                if is_flag
                else _fish_marks.recaptures(reading, by_role[role], counts)
            )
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
    _read_remarks(reading, by_role.get("removed"), values)
    _fish_doubts.recaptures_in_remarks(reading, values)
    _fish_doubts.tell_colours_apart(reading, values)
    if "age" in by_role:
        _fish_doubts.clear_unknown_ages(reading, by_role["age"], values["age"])
    for role in ("length_mm", "weight_kg"):
        if role in by_role:
            _fish_doubts.clear_nines(reading, by_role[role], values[role])
    _fish_marks.as_the_user_says(reading, values)
    if "weight_kg" in by_role and "count" in values:
        _weigh_one_fish(reading, by_role["weight_kg"], values)
    timed = reading.find("fish", "effort")
    remarks = _fish_runs.without_remarks(reading, timed[0]) if timed else []
    values |= efforts(reading, "fish")
    _fish_runs.share_out_effort(reading, values, remarks)


def _weigh_one_fish(reading: Reading, weight: Use, values: dict[str, list[Any]]) -> None:
    pairs = list(zip(values["weight_kg"], values["count"], strict=True))
    if not any(kg and (count or 1) > 1 for kg, count in pairs):
        return
    row, header = reading.choices.row, weight.column.header
    if row not in ("fish", "lot"):
        row, other = ("lot", "fish") if _is_of_the_lot(weight, values) else ("fish", "lot")
        if weight.column.heading.concept == "weight_kg":
            whose = "them all, and is divided by the count" if row == "lot" else "one"
            text = f'In a row of several fish, "{header}" is the weight of {whose}.'
            reading.findings.assume(
                "role", row, text, offers=[Offer(ROWS[other], {"row": other})], header=header
            )
    if row == "lot":
        values["weight_kg"] = [kg and tidy(kg / (count or 1)) for kg, count in pairs]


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


def _is_of_the_lot(weight: Use, values: dict[str, list[Any]]) -> bool:
    """Whether a weight is that of all the row's fish: by its heading, or because it grows with the count."""
    if weight.column.heading.concept != "weight_kg":
        return weight.column.heading.concept == "harvest"
    lengths = values.get("length_mm", [None] * len(values["count"]))
    rows = [
        (n or 1, kg, mm)
        for n, kg, mm in zip(values["count"], values["weight_kg"], lengths, strict=True)
        if kg
    ]
    # Fulton's K is near 1 for most fish, so the nearer of the two readings is the right one.
    fultons = [(n, 1e8 * kg / mm**3) for n, kg, mm in rows if n > 2 and mm]
    votes = [abs(math.log(k / n)) < min(abs(math.log(k)), 1) and k > 3 for n, k in fultons]
    if len(votes) > 2:
        return sum(votes) >= 0.8 * len(votes)
    return _fish_doubts.weights_grow_with_counts(values)


def flags(reading: Reading, use: Use) -> list[int | None]:
    def read(cell: Cell) -> bool | int | Unreadable | None:
        said = yes_or_no(cell)
        if (
            use.role == "removed"
            and re.search(r"[a-z]{3}", text := text_of(cell).casefold())
            and said is None
        ):
            return (
                None
                if is_missing(text)
                else True
                if _fate(text)
                else False
                if _ALIVE.search(text)
                else Unreadable("is not a known fate")
            )
        if use.role == "removed" and text_of(cell).casefold() == "r":
            return Unreadable("could mean released or removed")
        return read_count(cell, ".") if said is None else said

    # True equals 1, so cells are told apart by their text.
    found = reading.readable(
        use,
        reading.each([text_of(c) if c is True or c is False else c for c in reading.cells(use)], read),
        None,
    )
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


def _fate(remark: str) -> str:
    """Who took a fish out of the marked population, going by a remark in lower case; "" if nobody did."""
    angled = _ANGLER.search(remark)
    if _HEDGED.search(remark) or _ALIVE.search(remark):
        return "angler" if angled and "tag removed" in remark else ""
    if angled:
        return "angler"
    if _TAKEN.search(remark):
        return "commercial" if re.search("commercial|contract", remark) else "other"
    return "other" if _DEAD.search(remark) else ""


def _read_remarks(reading: Reading, removed: Use | None, values: dict[str, list[Any]]) -> None:
    """Where no column says so, the notes tell which fish were taken or died, and which had lost a tag."""
    blank = [""] * reading.size
    notes = values.get("notes", blank)
    stated = values.get("removed", [None] * reading.size)
    fates = reading.each(notes, lambda note: _fate(note.casefold()))
    if removed:
        said = reading.each(reading.cells(removed), lambda cell: _fate(text_of(cell).casefold()))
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
        reading.findings.assume(
            "words", told, " ".join(told.values()), "--means HEADER WORD MEANING", header=header
        )


def efforts(reading: Reading, table: str) -> dict[str, list[Any]]:
    """Each row's effort and its unit, with any time in hours."""
    use = next(iter(reading.find(table, "effort")), None)
    units = next(iter(reading.find(table, "effort_unit")), None)
    if use is None:
        read = [
            clue and clue.unit and read_number(clue.cell, ".", clue.unit, signed=False)
            for clue in reading.clues("effort")
        ]
        hours = [value if isinstance(value, float) else None for value in read]
        return (
            {"effort": hours, "effort_unit": ["h" if value else "" for value in hours]} if any(hours) else {}
        )
    if use.unit is None and units and (any(names := reading.texts(units)) or reading.exact):
        times = reading.each(
            names, lambda name: unit if (unit := unit_named(name)) and unit.base == "h" else None
        )
        rows = list(zip(reading.numbers(use), times, names, strict=True))
        return {
            "effort": [
                tidy(value * time.size) if value and time and time.size != 1 else value
                for value, time, _ in rows
            ],
            "effort_unit": ["h" if time else name for _, time, name in rows],
        }
    counting = re.search(r"(net[ _-]?night|night|net|haul|set|lift)s\b", use.column.header.casefold())
    name = (
        use.unit.name if use.unit and not use.unit.base else counting[1] if counting and not use.unit else "h"
    )
    amounts = reading.numbers(use, "h" if name == "h" else "")
    if name == "h":
        amounts = _fish_runs.with_smaller_part(reading, reading.find(table, "effort"), amounts)
    return {"effort": amounts, "effort_unit": ["" if amount is None else name for amount in amounts]}


def with_samples(reading: Reading, records: Records) -> list[Records]:
    """The fish, without the rows that only record an empty run, and a sample for every row of a run."""
    if reading.exact:
        return [records]
    if totals := reading.find("fish", "sample_total"):
        records = _fish_runs.with_the_unmeasured(reading, totals[0], records)
    species, counts = records.column("species"), records.column("count")
    nothing = reading.each(species, lambda name: bool(_NO_FISH.fullmatch(name.casefold())))
    says_so = reading.each(records.column("notes"), lambda note: bool(_NO_FISH.fullmatch(note.casefold())))
    measured = zip(*map(records.column, ("length_mm", "weight_kg", "tag", "age")), strict=True)
    empty = [
        no_fish or (not any(measures) and (count == 0 or (count is None and (noted or not name))))
        for no_fish, noted, name, count, measures in zip(
            nothing, says_so, species, counts, measured, strict=True
        )
    ]
    rows = zip(empty, records.column("run"), records.column("effort"), strict=True)
    sampled = [at for at, (no_fish, run, effort) in enumerate(rows) if no_fish or run or effort is not None]
    names = ("lake", "date", "gear", "run", "effort", "effort_unit")
    samples = Records(
        "samples",
        {n: v for n, v in records.values.items() if n in names},
        records.origins,
        headers=records.headers,
    )
    for name in ("effort", "effort_unit"):
        records.values.pop(name, None)
    if any(empty):
        reading.findings.tell(
            f"{counted(sum(empty), 'row')} with no fish went to Samples only, as zero catches."
        )
        records = records.only([at for at, no_fish in enumerate(empty) if not no_fish])
    return [records, samples.only(sampled)]
