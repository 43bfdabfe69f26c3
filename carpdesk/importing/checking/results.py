"""Whether the records, taken together, are what a biologist could have collected."""

import math
import re
from collections import Counter, defaultdict
from itertools import pairwise
from statistics import median

from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.blocks.roles import offer_to_ignore
from carpdesk.importing.checking.twins import measured_fish
from carpdesk.importing.choices import Findings, Offer, listed
from carpdesk.importing.evidence import words
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.reading.tables import Records
from carpdesk.project.dates import in_words
from carpdesk.project.names import name_key, species_meanings
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import number

_MOST_FISH_AN_HOUR = 5000
"""More than a crew can net and count in an hour, as a season's average."""
_ELECTROFISHING_HOURS = (1 / 120, 8)
_MOST_HOURS_A_DAY = 24
_DOZENS, _SEVERAL = 24, 2
_WITH_A_REMARK = re.compile(r"(.{3,}?)[ _,(-]+(?!.*\b(?:x|hybrid|suckers?)\b)[^ _,(-]+", re.IGNORECASE)
_MANY_MARKS = 30
_CARP = "common carp"
_SPECIES_CODE = re.compile(r"[A-Z]{1,6}|[A-Z]?\d{1,5}")
_LIKE_CARP = re.compile(r"C[OMY]*C?A?R?P?")


def check_results(
    readings: list[Reading], tables: dict[str, Records], data: Snapshot | None, file: str
) -> None:
    """``data`` is None if the project already holds some of these very rows."""
    findings = readings[0].findings
    _check_lakes(readings, tables, findings)
    _check_species(readings, tables, findings)
    if marks := tables.get("marks"):
        _check_tallies(marks, findings)
    if fish := tables.get("fish"):
        _check_counts(readings, fish, findings)
        _check_recaptures(fish, findings)
        if data is not None:
            _check_against_the_project(fish, data, file, findings)
        if samples := tables.get("samples"):
            _check_catch_rate(readings, fish, samples, findings)


def _first(readings: list[Reading], role: str) -> Use | None:
    return next((u for r in readings for uses in r.uses.values() for u in uses if u.role == role), None)


def _check_tallies(marks: Records, findings: Findings) -> None:
    """No day can bring back more marked fish than its study has marked."""
    marked: Counter[tuple[str, str]] = Counter()
    most: Counter[tuple[str, str]] = Counter()
    names = ("lake", "species", "caught", "recaptured", "newly_marked")
    for lake, species, caught, again, new in zip(*map(marks.column, names), strict=True):
        marked[lake, species] += max(0, (caught or 0) - (again or 0)) if new is None else new
        most[lake, species] = max(most[lake, species], again or 0)
    for stock in (stock for stock in most if most[stock] > marked[stock]):
        text = (
            f"{stock[0]} has {most[stock]:,} recaptures in a day{marks.source('recaptured')}, but only "
            f"{marked[stock]:,} fish marked in this file."
        )
        findings.assume("impossible", "recaptures over marks", text, "--map COLUMN=HEADER")


def _check_lakes(readings: list[Reading], tables: dict[str, Records], findings: Findings) -> None:
    use = _first(readings, "lake")
    if use is None or use.column.chosen or list(tables) == ["lakes"]:
        return
    names = {name for records in tables.values() for name in set(records.column("lake")) if name}
    new = sorted({name_key(name): name for name in names if name_key(name) not in readings[0].lakes}.values())
    waters = sum(map(words.names_a_water, new)) >= 0.6 * len(new)
    codes = sum(name.isdecimal() and len(name) > 3 for name in new) > len(new) / 2
    if not waters and len(new) >= (_SEVERAL if codes else _DOZENS):
        header = use.column.header
        findings.assume(
            "role",
            "lake",
            f'"{header}" makes {len(new):,} new lakes: {listed(new, 4)}.',
            offers=[offer_to_ignore(header)._replace(label="They are in one lake")],
            header=header,
        )


def _check_species(readings: list[Reading], tables: dict[str, Records], findings: Findings) -> None:
    """ "Carp large" and "Carp small" would be two species, and neither of them carp."""
    names = {name for records in tables.values() for name in set(records.column("species")) if name}
    _check_codes(_first(readings, "species"), names, findings)
    variants = defaultdict(list)
    for name in sorted(names):
        if (parts := _WITH_A_REMARK.fullmatch(name)) and not species_meanings(name):
            for species in species_meanings(parts[1])[:1] if len(species_meanings(parts[1])) == 1 else ():
                variants[species].append(name)
    for species, found in variants.items():
        if len(found) > 1 or species in names:
            findings.assume(
                "species",
                found,
                f"These count as species of their own, not as {species}: {listed(found, 4)}.",
                offers=[Offer(f"All are {species}", {"aliases": dict.fromkeys(found, species)})],
            )


def _check_codes(use: Use | None, names: set[str], findings: Findings) -> None:
    """Carp under a code of the agency's own would be missing from every estimate."""
    codes = sorted(name for name in names if _SPECIES_CODE.fullmatch(name) and not species_meanings(name))
    if use is None or not codes or _CARP in names:
        return
    likely = [code for code in codes if _LIKE_CARP.fullmatch(code)][:3]
    findings.assume(
        "species",
        codes,
        f'"{use.column.header}" names no common carp, and has codes that are not known and were kept as '
        f"typed: {listed(likely + [code for code in codes if code not in likely])}.",
        f'--alias "{(likely or ["CODE"])[0]}={_CARP}"',
        offers=[Offer(f"{code} is {_CARP}", {"aliases": {code: _CARP}}) for code in likely],
        header=use.column.header,
    )


def _check_counts(readings: list[Reading], fish: Records, findings: Findings) -> None:
    """Rows that each have a length of their own, to the millimetre, seldom stand for dozens of fish."""
    use = _first(readings, "count")
    if use is None or use.column.chosen or "length_mm" not in fish.values or "count" not in fish.values:
        return
    rows = [
        (mm, count or 1)
        for mm, count in zip(fish.values["length_mm"], fish.values["count"], strict=True)
        if mm
    ]
    lengths = sorted({mm for mm, _ in rows})
    steps = [round(after - before, 1) for before, after in pairwise(lengths)]
    in_classes = len(steps) < 8 or 2 * steps.count(min(steps)) > len(steps)
    if not in_classes and median(count for _, count in rows) > 5:
        header = use.column.header
        findings.assume(
            "role",
            "count",
            f'"{header}" makes {sum(count for _, count in rows):,} fish of {len(rows):,} rows that each '
            "have a length.",
            offers=[offer_to_ignore(header)._replace(label="A row is one fish")],
            header=header,
        )


def recaptures_in(fish: Records) -> int:
    return sum(recaptures_by_row(fish))


def recaptures_by_row(fish: Records) -> list[int]:
    """Fish flagged as recaptures, and those whose tag is in an earlier day's rows."""
    found = [flag or 0 for flag in fish.column("recap")]
    tags = fish.column("tag")
    if "second_tag" in fish.values:
        tags = [first or second for first, second in zip(tags, fish.values["second_tag"], strict=True)]
    repeated = {tag for tag, count in Counter(tags).items() if count > 1} - {""}
    lakes, species, dates, occasions = map(fish.column, ("lake", "species", "date", "occasion"))
    rows = [at for at, tag in enumerate(tags) if tag in repeated] if repeated else []
    first: dict[tuple[str, str, str], tuple[str, int]] = {}
    for at in sorted(rows, key=lambda at: (dates[at], occasions[at] or 0)):
        when = (dates[at], occasions[at] or 0)
        if first.setdefault((lakes[at], species[at], tags[at]), when) != when:
            found[at] = found[at] or 1
    return found


def _check_recaptures(fish: Records, findings: Findings) -> None:
    """Marks put out over several days, of which none ever comes back."""
    if any(fish.column("recap")) or not {"tag", "clip"} & fish.values.keys():
        return
    rows = zip(*map(fish.column, ("date", "tag", "clip", "removed")), strict=True)
    days = Counter(date for date, tag, clip, removed in rows if (tag or clip) and not removed)
    if len(days) > 1 and days.total() >= _MANY_MARKS and not recaptures_in(fish):
        findings.warn(
            f"{days.total():,} fish were marked on {len(days):,} days, but none was recaptured. If some "
            "were, check that the sheet's column for them was read.",
            kind="no-recaptures",
        )


def _check_catch_rate(readings: list[Reading], fish: Records, samples: Records, findings: Findings) -> None:
    use = _first(readings, "effort")
    runs = zip(*map(samples.column, ("date", "gear", "effort", "effort_unit")), strict=True)
    timed = [(date, gear, hours) for date, gear, hours, unit in runs if hours and unit == "h"]
    if use is None or not timed:
        return
    days = {(date, gear) for date, gear, _ in timed}
    rows = zip(*map(fish.column, ("date", "gear", "count")), strict=True)
    rate = sum(count or 1 for date, gear, count in rows if (date, gear) in days) / math.fsum(
        t[2] for t in timed
    )
    shocking = {gear for _, gear in days if words.is_electrofishing(gear)}
    shocked = [hours for _, gear, hours in timed if gear in shocking]
    header, least, most = use.column.header, *_ELECTROFISHING_HOURS
    daily: dict[tuple[str, str], float] = defaultdict(float)
    for lake, date, gear, hours, unit in zip(
        *map(samples.column, ("lake", "date", "gear", "effort", "effort_unit")), strict=True
    ):
        if hours and unit == "h" and gear in shocking and len(date) == len("2019-04-09"):
            daily[lake, date] += hours
    longest = max(daily, key=daily.__getitem__, default=None)
    if longest and daily[longest] > _MOST_HOURS_A_DAY:
        what = f"{number(daily[longest])} hours of electrofishing on {in_words(longest[1])}"
    elif rate > _MOST_FISH_AN_HOUR:
        what = f"a catch rate of {number(rate)} fish an hour"
    elif shocked and not least <= median(shocked) <= most:
        what = f"electrofishing runs of {number(median(shocked))} hours"
    else:
        return
    units = [unit for unit in ("s", "min", "h") if use.unit is None or unit != use.unit.name]
    offers = [Offer(f"It is in {unit}", {"units": {header: unit}}) for unit in units]
    findings.assume(
        "impossible",
        "effort",
        f'"{header}" gives {what}, which is hard to believe. Check its unit, and what it is for.',
        offers=[*offers, *(Offer(f"For the {span}", {"effort_per": span}) for span in ("day", "year"))],
        header=header,
    )


def _check_against_the_project(fish: Records, data: Snapshot, file: str, findings: Findings) -> None:
    """An ageing sheet in a file of its own lists fish that the project has from the catch sheet."""
    stored = data.table("fish")
    stored = stored[(stored["source_file"] != file) & stored["date"].isin(set(fish.column("date")) - {""})]
    if stored.empty or "length_mm" not in fish.values:
        return
    names = ("lake", "species", "date", "length_mm")
    theirs = Counter(filter(None, measured_fish(stored[name].tolist() for name in names)))
    ours = Counter(filter(None, measured_fish(map(fish.column, names))))
    same = (ours & theirs).total()
    if same >= max(3, 0.8 * ours.total()):
        other = stored["source_file"].iloc[0]
        findings.warn(
            f"{same:,} of these fish have the lake, date, species and length of fish that the project has "
            f"{f'from {other}' if other else 'already'}. If they are the same fish, they would count twice.",
            kind="fish-in-project",
        )
