"""The same records on two sheets: one sheet that gathers the others, or fish listed again for ageing."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import combinations
from typing import Any

from carpdesk.importing.choices import Findings, Offer
from carpdesk.importing.comparing.matching import source_keys
from carpdesk.importing.comparing.naming import key_for
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.reading.tables import Records
from carpdesk.project.phrases import counted

_TELLING = ("gear", "run", "tag", "weight_kg", "age")
"""Two rows that disagree in one of these are two fish."""
OF_A_FISH = ("lake", "species", "date", "length_mm")
_MOST_SHEETS = 30


def copies(readings: list[Reading], found: list[list[Records]], findings: Findings) -> set[int]:
    """The blocks all of whose records are also in a larger one, as when "All lakes" gathers the others."""
    mains = {number: tables[0] for number, tables in enumerate(found) if tables and len(tables[0]) > 2}
    if len(mains) == len({records.table for records in mains.values()}):
        return set()
    keys = {number: Counter(source_keys(records, readings[number].tick)) for number, records in mains.items()}
    names = [reading.block.sheet.name for reading in readings]
    repeated = set()
    for larger, number in combinations(sorted(keys, key=lambda number: -len(mains[number])), 2):
        if larger not in repeated and keys[number] <= keys[larger]:
            repeated.add(number)
            place = readings[number].block.place
            text = f'{place}, and any like it, is left out, as it only repeats records of "{names[larger]}".'
            offer = Offer("Import them too", {"sheets": tuple(dict.fromkeys(names))})
            findings.on(names[number]).assume("sheet", "copies", text, offers=[offer])
    return repeated


def measured_fish(columns: Iterable[Iterable[Any]]) -> list[tuple[str, str, str, int] | None]:
    """What a fish is known by, from its lake, species, date and length; None if it has no length."""
    lakes, species, dates, lengths = map(list, columns)
    lake_key, species_key = cache(key_for("lake")), cache(key_for("species"))
    return [
        (lake_key(lake), species_key(name), date, round(mm)) if mm and mm > 0 else None
        for lake, name, date, mm in zip(lakes, species, dates, lengths, strict=True)
    ]


def join_repeated_fish(readings: list[Reading], found: dict[int, list[Records]]) -> None:
    """Fish that a second sheet lists again, to add their weights or ages, become one record each."""
    sheets = {n: t[0] for n, t in found.items() if t and t[0].table == "fish" and "length_mm" in t[0].values}
    if not 1 < len(sheets) <= _MOST_SHEETS:
        return
    keys = {number: measured_fish(map(fish.column, OF_A_FISH)) for number, fish in sheets.items()}
    names = tuple(dict.fromkeys(reading.block.sheet.name for reading in readings))
    for larger, number in combinations(sorted(sheets, key=lambda number: -len(sheets[number])), 2):
        extra, main = sheets[number], sheets[larger]
        if set(keys[number]).intersection(keys[larger]) <= {None}:
            continue
        pairs = _pairs(extra, keys[number], main, keys[larger])
        days = {key[:3] for key in keys[larger] if key}
        if len(pairs) < max(3, 0.8 * sum(key is not None and key[:3] in days for key in keys[number])):
            continue
        # Unless the second sheet adds something to them, they may be a coincidence.
        ours = readings[number]
        joins = not ours.choices.sheets and _adds_to(main, extra, pairs)
        _assume(ours, readings[larger], len(pairs), names, joins=joins)
        if joins:
            _fill_in(main, extra, pairs)
            left = [row for row in range(len(extra)) if row not in pairs]
            ours.repeated |= {extra.origins[row][1] for row in pairs}
            sheets[number] = found[number][0] = extra.only(left)
            keys[number] = [keys[number][row] for row in left]


def _pairs(extra: Records, ours: list[Any], main: Records, theirs: list[Any]) -> dict[int, int]:
    waiting = defaultdict(list)
    for row, (key, count) in enumerate(zip(theirs, main.column("count"), strict=True)):
        if key and (count or 1) == 1:
            waiting[key].append(row)
    shared = [name for name in _TELLING if name in extra.values and name in main.values]

    def agree(row: int, other: int) -> bool:
        return all(_agree(name, extra.values[name][row], main.values[name][other]) for name in shared)

    pairs = {}
    for row, key in enumerate(ours):
        other = next((other for other in waiting.get(key, ()) if agree(row, other)), None)
        if other is not None:
            waiting[key].remove(other)
            pairs[row] = other
    return pairs


def _agree(name: str, one: Any, other: Any) -> bool:
    if not one or not other:
        return True
    if isinstance(one, str):
        return key_for(name)(one) == key_for(name)(other)
    return bool(abs(one / other - 1) < 0.02)


def _adds_to(main: Records, extra: Records, pairs: dict[int, int]) -> bool:
    """Whether most of the pairs have a weight, age or tag on one sheet alone, or a tag to prove them."""
    for name in ("weight_kg", "age", "tag"):
        ours, theirs = ([bool(value) for value in fish.column(name)] for fish in (extra, main))
        adding = sum(ours[row] != theirs[at] or (name == "tag" and ours[row]) for row, at in pairs.items())
        if adding > len(pairs) / 2:
            return True
    return False


def _fill_in(main: Records, extra: Records, pairs: dict[int, int]) -> None:
    for name, column in extra.values.items():
        target = main.values[name] = list(main.column(name))
        for row, at in pairs.items():
            if target[at] in ("", None):
                target[at] = column[row]


def _assume(ours: Reading, theirs: Reading, count: int, sheets: tuple[str, ...], *, joins: bool) -> None:
    text = (
        f"{ours.block.place} has {counted(count, 'row')} with the lake, date, species and length of "
        f'a fish on "{theirs.block.sheet.name}". '
    )
    if joins:
        text += "They are the same fish, and count once, with the values of both sheets."
        offer = Offer("They are different fish", {"sheets": sheets})
    else:
        text += "If they are the same fish, they now count twice."
        others = tuple(name for name in sheets if name != ours.block.sheet.name)
        offer = Offer(f'Leave out "{ours.block.sheet.name}"', {"sheets": others})
    about = "same fish" if joins else "other fish"
    ours.findings.assume("sheet", about, text, offers=[offer] if sheets[1:] else [])
