"""The same records on two sheets: one sheet that gathers the others, or fish listed again for ageing."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from carpdesk.importing.choices import Findings, Offer
from carpdesk.importing.comparing.matching import source_keys
from carpdesk.importing.comparing.naming import key_for
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.reading.tables import Records
from carpdesk.project.phrases import counted

_TELLING = ("gear", "run", "tag", "weight_kg", "age")
"""Two rows that disagree in one of these are two fish."""
_MOST_SHEETS = 30


def copies(readings: list[Reading], found: list[list[Records]], findings: Findings) -> set[int]:
    """The blocks all of whose records are also in a larger one, as when "All lakes" gathers the others."""
    mains = {number: tables[0] for number, tables in enumerate(found) if tables and len(tables[0]) > 2}
    if len(mains) == len({records.table for records in mains.values()}):
        return set()
    keys = {number: Counter(source_keys(records, readings[number].tick)) for number, records in mains.items()}
    order = sorted(keys, key=lambda number: -len(mains[number]))
    repeated = set()
    for at, number in enumerate(order):
        for larger in order[:at]:
            if larger not in repeated and keys[number] <= keys[larger]:
                repeated.add(number)
                name, every = readings[number].block.sheet.name, [r.block.sheet.name for r in readings]
                findings.on(name).assume(
                    "sheet",
                    "copies",
                    f"{readings[number].block.place}, and any like it, is left out, as it only repeats "
                    f'records of "{readings[larger].block.sheet.name}".',
                    offers=[Offer("Import them too", {"sheets": tuple(dict.fromkeys(every))})],
                )
                break
    return repeated


def measured_fish(columns: Iterable[Iterable[Any]]) -> list[tuple[str, str, str, int] | None]:
    """What a fish is known by, from its lake, species, date and length; None if it has no length."""
    lakes, species, dates, lengths = map(list, columns)
    lake_keys, species_keys = (
        {name: key_for(role)(name) for name in set(names)}
        for role, names in (("lake", lakes), ("species", species))
    )
    return [
        (lake_keys[lake], species_keys[name], date, round(mm)) if mm and mm > 0 else None
        for lake, name, date, mm in zip(lakes, species, dates, lengths, strict=True)
    ]


def join_repeated_fish(readings: list[Reading], found: dict[int, list[Records]]) -> None:
    """Fish that a second sheet lists again, to add their weights or ages, become one record each."""
    sheets = {n: t[0] for n, t in found.items() if t and t[0].table == "fish" and "length_mm" in t[0].values}
    if not 1 < len(sheets) <= _MOST_SHEETS:
        return
    order = sorted(sheets, key=lambda number: -len(sheets[number]))
    keys = {
        n: measured_fish(map(fish.column, ("lake", "species", "date", "length_mm")))
        for n, fish in sheets.items()
    }
    for at, number in enumerate(order):
        for larger in order[:at]:
            extra, main = sheets[number], sheets[larger]
            if set(keys[number]).intersection(keys[larger]) <= {None}:
                continue
            pairs = _pairs(extra, keys[number], main, keys[larger])
            days = {key[:3] for key in keys[larger] if key}
            if len(pairs) < max(3, 0.8 * sum(key is not None and key[:3] in days for key in keys[number])):
                continue
            if _settle(readings[number], readings[larger], extra, main, pairs, readings):
                left = [row for row in range(len(extra)) if row not in pairs]
                readings[number].repeated |= {extra.origins[row][1] for row in pairs}
                sheets[number] = found[number][0] = extra.only(left)
                keys[number] = [keys[number][row] for row in left]


def _pairs(extra: Records, ours: list[Any], main: Records, theirs: list[Any]) -> dict[int, int]:
    waiting = defaultdict(list)
    for row, (key, count) in enumerate(zip(theirs, main.column("count"), strict=True)):
        if key and (count or 1) == 1:
            waiting[key].append(row)
    shared = [name for name in _TELLING if name in extra.values and name in main.values]

    def agree(row: int, other: int) -> bool:
        both = ((extra.values[name][row], main.values[name][other], name) for name in shared)
        return all(
            not one
            or not two
            or (
                key_for(name)(one) == key_for(name)(two)
                if isinstance(one, str)
                else abs(one / two - 1) < 0.02
            )
            for one, two, name in both
        )

    pairs = {}
    for row, key in enumerate(ours):
        other = next((other for other in waiting.get(key, ()) if agree(row, other)), None)
        if other is not None:
            waiting[key].remove(other)
            pairs[row] = other
    return pairs


def _settle(
    ours: Reading,
    theirs: Reading,
    extra: Records,
    main: Records,
    pairs: dict[int, int],
    readings: list[Reading],
) -> bool:
    """Join the pairs if the second sheet adds something to them. Otherwise they may be a coincidence."""
    said = (
        f"{ours.block.place} has {counted(len(pairs), 'row')} with the lake, date, species and length of "
        f'a fish on "{theirs.block.sheet.name}"'
    )
    adds = [
        name
        for name in ("weight_kg", "age", "tag")
        for mine, other in [(extra.column(name), main.column(name))]
        if sum(
            bool(mine[row]) != bool(other[at]) or (name == "tag" and bool(mine[row]))
            for row, at in pairs.items()
        )
        > len(pairs) / 2
    ]
    names = tuple(dict.fromkeys(reading.block.sheet.name for reading in readings))
    if ours.choices.sheets or not adds:
        without = tuple(name for name in names if name != ours.block.sheet.name)
        ours.findings.assume(
            "sheet",
            "other fish",
            f"{said}. If they are the same fish, they now count twice.",
            offers=[Offer(f'Leave out "{ours.block.sheet.name}"', {"sheets": without})] if without else [],
        )
        return False
    for name, column in extra.values.items():
        target = main.values[name] = list(main.column(name))
        for row, at in pairs.items():
            if target[at] in ("", None):
                target[at] = column[row]
    ours.findings.assume(
        "sheet",
        "same fish",
        f"{said}. They are the same fish, and count once, with the values of both sheets.",
        offers=[Offer("They are different fish", {"sheets": names})],
    )
    return True
