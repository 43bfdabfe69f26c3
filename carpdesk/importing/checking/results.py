"""Whether the records, taken together, are what a biologist could have collected."""

import re
from collections import Counter, defaultdict
from statistics import median

from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.blocks.offers import offer_to_ignore, offer_to_map
from carpdesk.importing.checking.twins import OF_A_FISH, measured_fish
from carpdesk.importing.choices import Findings, Offer, listed
from carpdesk.importing.evidence import words
from carpdesk.importing.layouts.classes import evenly_spaced
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.reading.tables import Records
from carpdesk.project.dates import in_words
from carpdesk.project.names import COMMON_CARP, name_key, species_meanings
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import number

_MOST_FISH_AN_HOUR = 5000
"""More than a crew can net and count in an hour, as a season's average."""
_ELECTROFISHING_HOURS = (1 / 120, 8)
_MOST_HOURS_A_DAY = 24
_FEWEST_FISH = 100
_DOZENS = 24
_WITH_A_REMARK = re.compile(r"(.{3,}?)[ _,(-]+(?!.*\b(?:x|hybrid|suckers?)\b)[^ _,(-]+", re.IGNORECASE)
_SPECIES_CODE = re.compile(r"[A-Z]{1,6}|[A-Z]?\d{1,5}")
_LIKE_CARP = re.compile(r"C[OMY]*C?A?R?P?")


def check_results(
    readings: list[Reading], tables: dict[str, Records], data: Snapshot | None, file: str
) -> None:
    """``data`` is None if the project already holds some of these very rows."""
    findings = readings[0].findings
    _check_lakes(readings, tables, findings)
    _check_species(readings, _names(tables, "species"), findings)
    if marks := tables.get("marks"):
        _check_tallies(marks, findings)
    if estimates := tables.get("biomass"):
        _check_estimates(readings, estimates, findings)
    if fish := tables.get("fish"):
        _check_counts(readings, fish, findings)
        if data is not None:
            _check_against_the_project(fish, data, file, findings)
        if samples := tables.get("samples"):
            _check_catch_rate(readings, fish, samples, findings)


def _first(readings: list[Reading], role: str) -> Use | None:
    return next((u for r in readings for u in r.every_use if u.role == role), None)


def _check_tallies(marks: Records, findings: Findings) -> None:
    """No day can bring back more marked fish than its study has marked."""
    marked: Counter[tuple[str, str]] = Counter()
    most: Counter[tuple[str, str]] = Counter()
    names = ("lake", "species", "caught", "recaptured", "newly_marked")
    for lake, species, caught, again, new in marks.rows(*names):
        marked[lake, species] += max(0, (caught or 0) - (again or 0)) if new is None else new
        most[lake, species] = max(most[lake, species], again or 0)
    for stock in (stock for stock in most if most[stock] > marked[stock]):
        text = (
            f"{stock[0]} has {most[stock]:,} recaptures in a day{marks.source('recaptured')}, but only "
            f"{marked[stock]:,} fish marked in this file."
        )
        findings.assume("impossible", "recaptures over marks", text, "--map COLUMN=HEADER")


def _check_estimates(readings: list[Reading], estimates: Records, findings: Findings) -> None:
    use, fish = _first(readings, "population"), list(filter(None, estimates.column("population")))
    if use is None or not fish or use.unit or {use.column.header, use.role} & {*readings[0].choices.units}:
        return
    if median(fish) < _FEWEST_FISH:
        header = use.column.header
        text = f'"{header}" gives a whole stock of about {number(median(fish), 2)} fish.'
        offers = [Offer(f"In {name}", {"units": {header: name}}) for name in ("thousands", "millions")]
        findings.assume("impossible", "few fish", text, offers=offers, header=header)


def _check_lakes(readings: list[Reading], tables: dict[str, Records], findings: Findings) -> None:
    """Dozens of new lakes, or several long numbers, are likelier the places within one."""
    use = _first(readings, "lake")
    new = sorted(name for name in _names(tables, "lake") if name_key(name) not in readings[0].lakes)
    are_waters = sum(map(words.names_a_water, new)) >= 0.6 * len(new)
    if use is None or use.column.chosen or list(tables) == ["lakes"] or are_waters:
        return
    if len(new) >= _DOZENS or sum(name.isdecimal() and len(name) > 3 for name in new) > 1:
        header = use.column.header
        text = f'"{header}" makes {len(new):,} new lakes: {listed(new, 4)}.'
        offer = offer_to_ignore(header)._replace(label="They are in one lake")
        findings.assume("role", "lake", text, offers=[offer], header=header)


def _names(tables: dict[str, Records], column: str) -> set[str]:
    return {name for records in tables.values() for name in records.values.get(column, ())} - {""}


def _check_species(readings: list[Reading], names: set[str], findings: Findings) -> None:
    """Carp as "Carp large", or under a code of the agency's own, would be missing from every estimate."""
    unknown = sorted(name for name in names if not species_meanings(name))
    variants = defaultdict(list)
    for name in unknown:
        if (parts := _WITH_A_REMARK.fullmatch(name)) and len(meanings := species_meanings(parts[1])) == 1:
            variants[meanings[0]].append(name)
    for species, found in variants.items():
        if len(found) > 1 or species in names:
            text = f"These count as species of their own, not as {species}: {listed(found, 4)}."
            offer = Offer(f"All are {species}", {"aliases": dict.fromkeys(found, species)})
            findings.assume("species", found, text, offers=[offer])
    codes, use = list(filter(_SPECIES_CODE.fullmatch, unknown)), _first(readings, "species")
    if use and codes and COMMON_CARP not in names:
        text = f'"{use.column.header}" names no common carp. Its codes are kept as typed: {listed(codes)}.'
        likely = filter(_LIKE_CARP.fullmatch, codes)
        offers = [Offer(f"{code} is {COMMON_CARP}", {"aliases": {code: COMMON_CARP}}) for code in likely]
        flag = f'--alias "CODE={COMMON_CARP}"'
        findings.assume("species", codes, text, flag, offers=offers, header=use.column.header)


def _check_counts(readings: list[Reading], fish: Records, findings: Findings) -> None:
    """A row with a tag, or a length of its own and not of a class, seldom stands for several fish."""
    use = _first(readings, "count")
    if use is None or use.column.chosen or use.column.why:
        return
    lengths = fish.column("length_mm")
    in_classes = evenly_spaced(sorted(set(filter(None, lengths))))
    rows = zip(fish.column("count"), lengths, fish.column("tag"), strict=True)
    counts = [count or 1 for count, mm, tag in rows if tag or (mm and not in_classes)]
    if len(counts) > 2 and median(counts) > 1:
        header = use.column.header
        text = f'"{header}" makes {sum(counts):,} fish of {len(counts):,} rows that have a length or a tag.'
        one = offer_to_ignore(header)._replace(label="A row is one fish")
        whole = offer_to_map(header, "fish", "sample_total")
        findings.assume("role", "several", text, offers=[one, whole], header=header)


def recaptures_by_row(fish: Records) -> list[int]:
    """Fish flagged as recaptures, and those whose tag is in an earlier day's rows."""
    found = [flag or 0 for flag in fish.column("recap")]
    tags = fish.column("tag")
    if "second_tag" in fish.values:
        tags = [first or second for first, second in zip(tags, fish.values["second_tag"], strict=True)]
    # A generator lets the window's thread in, as a list would not.
    repeated = {tag for tag, count in Counter(tag for tag in tags if tag).items() if count > 1}
    lakes, species, dates, occasions = map(fish.column, ("lake", "species", "date", "occasion"))
    rows = [at for at, tag in enumerate(tags) if tag in repeated] if repeated else []
    first: dict[tuple[str, str, str], tuple[str, int]] = {}
    for at in sorted(rows, key=lambda at: (dates[at], occasions[at] or 0)):
        when = (dates[at], occasions[at] or 0)
        if first.setdefault((lakes[at], species[at], tags[at]), when) != when:
            found[at] = found[at] or 1
    return found


def _check_catch_rate(readings: list[Reading], fish: Records, samples: Records, findings: Findings) -> None:
    use = _first(readings, "effort")
    runs = samples.rows("lake", "date", "gear", "effort", "effort_unit")
    timed = [(lake, date, gear, hours) for lake, date, gear, hours, unit in runs if hours and unit == "h"]
    if use is None or not timed:
        return
    days = {(date, gear) for _, date, gear, _ in timed}
    caught = sum(count or 1 for count, *day in fish.rows("count", "date", "gear") if tuple(day) in days)
    shocked = defaultdict(list)
    for lake, date, gear, hours in timed:
        if words.is_electrofishing(gear):
            shocked[date, lake].append(hours)
    daily = [(sum(hours), date) for (date, _), hours in shocked.items() if len(date) == len("2019-04-09")]
    usual = median([hours for day in shocked.values() for hours in day] or [1])
    if daily and max(daily)[0] > _MOST_HOURS_A_DAY:
        what = f"{number(max(daily)[0])} hours of electrofishing on {in_words(max(daily)[1])}"
    elif (rate := caught / sum(hours for *_, hours in timed)) > _MOST_FISH_AN_HOUR:
        what = f"a catch rate of {number(rate)} fish an hour"
    elif not _ELECTROFISHING_HOURS[0] <= usual <= _ELECTROFISHING_HOURS[1]:
        what = f"electrofishing runs of {number(usual)} hours"
    else:
        return
    header, units = use.column.header, [it for it in ("s", "min", "h") if not use.unit or it != use.unit.name]
    offers = [Offer(f"It is in {unit}", {"units": {header: unit}}) for unit in units]
    offers += [Offer(f"For the {span}", {"effort_per": span}) for span in ("day", "year")]
    text = f'"{header}" gives {what}, which is hard to believe. Check its unit, and what it is for.'
    findings.assume("impossible", "effort", text, offers=offers, header=header)


def _check_against_the_project(fish: Records, data: Snapshot, file: str, findings: Findings) -> None:
    """An ageing sheet in a file of its own lists fish that the project has from the catch sheet."""
    stored = data.table("fish")
    stored = stored[(stored["source_file"] != file) & stored["date"].isin(set(fish.column("date")) - {""})]
    if stored.empty or "length_mm" not in fish.values:
        return
    theirs = Counter(filter(None, measured_fish(stored[name].tolist() for name in OF_A_FISH)))
    ours = Counter(filter(None, measured_fish(map(fish.column, OF_A_FISH))))
    same = (ours & theirs).total()
    if same >= max(3, 0.8 * ours.total()):
        other = stored["source_file"].iloc[0]
        findings.warn(
            f"{same:,} of these fish have the lake, date, species and length of fish that the project has "
            f"{f'from {other}' if other else 'already'}. If they are the same fish, they would count twice.",
            kind="fish-in-project",
        )
