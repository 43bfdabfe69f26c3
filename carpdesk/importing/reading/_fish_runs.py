"""The runs behind a fish sheet: efforts written in words, and runs that have no name."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.choices import EFFORT_SPANS, Offer
from carpdesk.importing.comparing.naming import key_for
from carpdesk.importing.formats.cells import Cell, text_of
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.reading.tables import Records
from carpdesk.importing.values.measures import unit_named
from carpdesk.importing.values.numbers import tidy
from carpdesk.project.phrases import counted

_TIME = re.compile(r"(\d+(?:[.,]\d+)?) ?([a-z]+)\b\.?[ ,]*", re.IGNORECASE)
_WITH_AN_ASIDE = re.compile(r"([\d.,]+) \(((?:run|net|site|transect|station)\b[^()]*)\)", re.IGNORECASE)
_SAMPLE = ("lake", "date", "gear", "run")
_RUN_NAME = re.compile(r"^(?:of|for|in|on) |^[(\[:;-]+ ?|[)\]]$")


def _time_in(cell: Cell) -> tuple[Cell, str]:
    """A cell such as "1 h 20 min of run 2" as a plain time, and the words after it."""
    text = text_of(cell)
    if bare := _WITH_AN_ASIDE.fullmatch(text):
        return bare[1], bare[2]
    seconds, start, parts = 0.0, 0, 0
    while (found := _TIME.match(text, start)) and (unit := unit_named(found[2])) and unit.base == "h":
        seconds += float(found[1].replace(",", ".")) * unit.size * 3600
        start, parts = found.end(), parts + 1
    rest = text[start:]
    # "20 min x 3" and "20 min + 15" are sums left to the reader.
    if not parts or (parts == 1 and not rest) or re.match(r"[-+x×*/]? ?\d|each|per\b", rest):
        return cell, ""
    return f"{seconds:.0f} s", _RUN_NAME.sub("", rest)


def without_remarks(reading: Reading, use: Use) -> list[str]:
    """Leave only the time in an effort column's cells. Returns what else each said."""
    cells = reading.cells(use)
    split: dict[Cell, tuple[Cell, str]] = {
        cell: _time_in(cell) for cell in set(cells) if isinstance(cell, str) and " " in cell
    }
    if all(time is cell for cell, (time, _) in split.items()):
        return []
    reading.rewrite(use, [split[cell][0] if cell in split else cell for cell in cells])
    return [split[cell][1] if cell in split else "" for cell in cells]


def share_out_effort(reading: Reading, values: dict[str, list[Any]], remarks: list[str]) -> None:
    """Leave each run with its own effort, which then counts once however many rows repeat it."""
    span, efforts = reading.choices.effort_per, values.get("effort", [])
    if span in (None, "run"):
        name_runs(reading, values, remarks)
    if span == "run" or not any(efforts):
        return
    samples = _samples(reading, values)
    if span is None:
        _assume_the_span(reading, set(zip(samples, efforts, strict=True)))
    elif span == "row":
        numbers = map(reading.block.number, reading.sorting.records)
        values["run"] = [f"{run} row {n}".strip() for (*_, run), n in zip(samples, numbers, strict=True)]
    else:
        _divide(reading, values, samples, len("2019") if span == "year" else len("2019-04-09"))


def _samples(reading: Reading, values: dict[str, list[Any]]) -> list[tuple[str, ...]]:
    """The lake, gear, date and run of each row, however they are spelled."""
    blank = [""] * reading.size
    lakes, gears = (reading.each(values.get(name, blank), key_for(name)) for name in ("lake", "gear"))
    return list(zip(lakes, gears, values["date"], values.get("run", blank), strict=True))


def _divide(
    reading: Reading, values: dict[str, list[Any]], samples: Sequence[tuple[str, ...]], width: int
) -> None:
    """The effort of a day or a year, in equal shares among its samples. ``width`` is that of its date."""
    spans = [(lake, gear, date[:width]) for lake, gear, date, _ in samples]
    shares = Counter(span for span, _ in set(zip(spans, samples, strict=True)))
    stated: dict[tuple[str, ...], tuple[float, str]] = {}
    for span, effort, unit in zip(spans, values["effort"], values["effort_unit"], strict=True):
        if effort is not None and stated.setdefault(span, (effort, unit))[0] != effort:
            text = f"{span[2]} has different efforts, each said to be the whole. The first was used."
            reading.findings.warn(text, kind="efforts-of-a-span")
    values["effort"] = [tidy(stated[span][0] / shares[span]) if span in stated else None for span in spans]
    values["effort_unit"] = [stated[span][1] if span in stated else "" for span in spans]


def _assume_the_span(reading: Reading, efforts: set[tuple[tuple[str, ...], float | None]]) -> None:
    """It is plainly that of the run only if the sheet names its runs, and they differ within a day."""
    uses = reading.find("fish", "effort")
    stated = {(sample, effort) for sample, effort in efforts if effort}
    samples, days = {sample for sample, _ in stated}, {(sample[:3], effort) for sample, effort in stated}
    named = bool(reading.find("fish", "run")) and len(samples) > 0.9 * len(stated)
    if not uses or reading.size == 1 or (named and len(days) > len({day for day, _ in days})):
        return
    header = uses[0].column.header
    text = f'"{header}" is that of one run, and counts once for each of {counted(len(stated), "run")}.'
    offers = [Offer(f"For the {span}", {"effort_per": span}) for span in EFFORT_SPANS if span != "run"]
    reading.findings.assume("effort", "run", text, offers=offers, header=header)


def name_runs(reading: Reading, values: dict[str, list[Any]], remarks: list[str]) -> None:
    """Tell apart the runs of a day that only their efforts show, so that equal efforts do not count once."""
    uses, efforts = reading.find("fish", "run"), values.get("effort", [])
    if not efforts or (uses and uses[0].column.heading.concept == "run" and any(values["run"])):
        return
    if None not in efforts and not any(remarks):
        return
    runs, days = list(values.get("run", [""] * reading.size)), defaultdict(list)
    for row, day in enumerate(_samples(reading, values)):
        days[day].append(row)
    once, named = _written_once(efforts), 0
    for rows in days.values():
        if once:
            names = _numbered(rows, efforts, values["species"])
        else:
            names = [remarks[row] for row in rows] if remarks else []
        if len(set(names)) > 1:
            named += len(set(names))
            for row, name in zip(rows, names, strict=True):
                runs[row] = f"{runs[row]} {name}".strip()
    if named:
        values["run"] = runs
        reading.findings.tell(f"{counted(named, 'run')} that share a day were told apart by their efforts.")


def _written_once(efforts: list[float | None]) -> bool:
    """Whether an effort mostly has a blank beside it, rather than itself again."""
    written = [row for row, effort in enumerate(efforts) if effort is not None]
    repeated = sum(efforts[row + 1 : row + 2] == [efforts[row]] for row in written)
    return len(written) < 0.75 * len(efforts) and repeated <= len(written) / 3


def _numbered(rows: list[int], efforts: list[float | None], species: list[str]) -> list[str]:
    """The run of each row of a day. The effort stands on the first fish of each, or else on the last."""
    starts = [row for row in rows if efforts[row] is not None]
    sorted_by_species = len({species[r] for r in starts}) == len(starts) == len({species[r] for r in rows})
    blocks = sum(at == 0 or species[row] != species[rows[at - 1]] for at, row in enumerate(rows))
    repeated = (sorted_by_species and blocks == len(starts)) or len(starts) == len(rows) > 2
    if repeated and len({efforts[row] for row in starts}) == 1:
        return []
    on_the_last = efforts[rows[0]] is None and efforts[rows[-1]] is not None
    passed = list(accumulate((efforts[row] is not None for row in rows), initial=0))
    return [str(n + 1) for n in passed[:-1]] if on_the_last else [str(max(1, n)) for n in passed[1:]]


def with_the_unmeasured(reading: Reading, use: Use, fish: Records) -> Records:
    """Where each fish has its sample's total beside it, add a row for those that were only counted."""
    totals = dict(zip(map(reading.block.number, reading.sorting.records), reading.counts(use), strict=True))
    samples = defaultdict(list)
    for at, key in enumerate(fish.rows(*_SAMPLE)):
        samples[(*key, totals[fish.origins[at][1]] or 0)].append(at)
    species = fish.column("species")
    lacking = {rows[0]: key[-1] - len(rows) for key, rows in samples.items() if key[-1] > len(rows)}
    # A total that stands beside several species cannot be shared among them.
    mixed = {rows[0] for rows in samples.values() if len({species[at] for at in rows}) > 1}
    header = use.column.header
    if mixed & lacking.keys():
        text = f'"{header}" is of several species together, so only the fish that are listed count.'
        reading.findings.warn(text, header=header, kind="mixed-total")
    elif lacking:
        rest = fish.only(list(lacking))
        rest.values = {name: rest.values[name] for name in rest.values.keys() & {*_SAMPLE, "species"}}
        rest.values["count"] = list(lacking.values())
        reading.findings.tell(f'"{header}" adds {sum(lacking.values()):,} fish that were not measured.')
        return Records.joined("fish", [fish, rest])
    return fish
