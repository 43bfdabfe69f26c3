"""A table's records made ready for the project: named as it names things, and compared with its rows."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache, partial

from carpdesk.importing.blocks.mapping import MAIN_VALUE
from carpdesk.importing.checking import values
from carpdesk.importing.choices import Choices, Findings, Offer, listed
from carpdesk.importing.comparing import _same_lakes, matching, naming
from carpdesk.importing.comparing._other_logs import OtherLogs
from carpdesk.importing.comparing.matching import Match, Stored
from carpdesk.importing.comparing.naming import Name, Proposal
from carpdesk.importing.formats import PASTED
from carpdesk.importing.reading.tables import Records
from carpdesk.importing.values.numbers import tidy
from carpdesk.project.lake_names import FORMER_NAMES
from carpdesk.project.names import name_key
from carpdesk.project.phrases import counted
from carpdesk.project.schema import TABLES
from carpdesk.project.snapshot import Snapshot

_NAMED = ("lake", "species", "gear", "run")


@dataclass
class Batch:
    records: Records
    keys: list[str]
    match: Match = field(default_factory=Match)
    relabelled: dict[tuple[str, str], list[int]] = field(default_factory=lambda: defaultdict(list))
    """The ids of rows already in the project that get a name, by column and name."""


@dataclass
class Preparation:
    """``sheets`` are those of the blocks; ``file`` is "" for pasted text."""

    data: Snapshot
    choices: Choices
    findings: Findings
    file: str
    sheets: list[str]
    tick: Callable[[], None]
    names: list[Name] = field(default_factory=list)
    proposals: list[Proposal] = field(default_factory=list)
    joined: dict[str, str] = field(default_factory=dict)
    other_columns: list[Offer] = field(default_factory=list)
    """Ways to read the biomass from another column, which may need no area."""

    def __post_init__(self) -> None:
        self._stored = cache(partial(Stored.of, self.data))

    def place(self, records: Records, at: int) -> str:
        block, number = records.origins[at]
        return f'sheet "{self.sheets[block]}", row {number}' if len(set(self.sheets)) > 1 else f"row {number}"

    def batches(self, tables: dict[str, Records], literal: set[str]) -> list[Batch]:
        """``literal`` names the tables whose rows are to be taken as they are."""
        tables = {
            name: self._one_each(records) if name in matching.ONE_EACH and name not in literal else records
            for name, records in tables.items()
        }
        batches = [Batch(records, matching.source_keys(records, self.tick)) for records in tables.values()]
        typed = [dict(batch.records.values) for batch in batches]
        for column in ("lake", "species") if literal >= tables.keys() else _NAMED:
            self._rename(column, batches)
        for batch, names in zip(batches, typed, strict=True):
            records = batch.records
            self._convert_by_area(records, tables.get("lakes"))
            if records.table == "fish" and "fish" not in literal:
                self._species_by_tag(records)
                self._check_leading_zeros(records)
            values.check(records, partial(self.place, records), self.findings)
            self._compare(batch, names)
        return batches

    def _one_each(self, records: Records) -> Records:
        """One record for each lake, or each run, however many rows repeat it."""
        amount = {"lakes": "area_ha", "samples": "effort"}.get(records.table)
        if amount is None:
            return records
        columns = []
        for name in matching.naming_columns(records.table):
            # An alias of a name to itself keeps it apart.
            keys = {
                value: value if self.choices.aliases.get(value) == value else naming.key_for(name)(value)
                for value in set(records.column(name))
            }
            columns.append([keys[value] for value in records.column(name)])
        amounts = records.column(amount)
        groups: dict[tuple[str, ...], dict[float | None, int]] = defaultdict(dict)
        for at, key in enumerate(zip(*columns, strict=True)):
            groups[key].setdefault(amounts[at], at)
        stated = [
            [at for value, at in group.items() if value is not None] or [group[None]]
            for group in groups.values()
        ]
        merged = records.only([places[0] for places in stated])
        for at, places in ((at, places) for at, places in enumerate(stated) if len(places) > 1):
            rows = listed([self.place(records, place) for place in places], 3)
            names = {name: name for name in (records.values["lake"][place] for place in places)}
            if amount == "effort" and not merged.column("run")[at]:
                merged.values[amount][at] = math.fsum(amounts[place] for place in places)
                text = f"A run has different efforts ({rows}); with no run named, each counts once."
                self.findings.warn(text, kind="efforts-added")
            elif amount == "area_ha" and len(names) > 1:
                text = f"{' and '.join(names)} are one lake, with the first of their areas ({rows})."
                self.findings.assume("lake", names, text, offers=[Offer("Two lakes", {"aliases": names})])
            else:
                what = "A run has different efforts" if amount == "effort" else "A lake has different areas"
                self.findings.warn(f"{what} ({rows}); the first was used.", kind=f"different-{amount}")
        return merged

    def _existing(self, column: str) -> set[str]:
        if column in ("lake", "species"):
            every = self.data.select(None, None)
            return set(every.lake_names() if column == "lake" else every.species_names())
        tables = [table for table in ("fish", "samples", "harvest") if column in TABLES[table].columns]
        return {name for table in tables for name in self.data.table(table)[column].unique()}

    def _rename(self, column: str, batches: list[Batch]) -> None:
        having = [batch for batch in batches if column in batch.records.values]
        if not having:
            return
        typed: Counter[str] = Counter()
        for batch in having:
            typed |= Counter(batch.records.values[column])
        existing = self._existing(column)
        aliases = {} if column == "run" else dict(self.choices.aliases)
        if column == "lake":
            present = set(map(name_key, existing))
            former = self.data.setting(FORMER_NAMES) or {}
            aliases = {old: new for old, new in former.items() if name_key(old) not in present} | aliases
            aliases |= self._lakes_to_join(typed, existing, aliases)
        stored = naming.spellings(column, typed, existing, aliases, self.findings)
        for batch in having:
            batch.records.values[column] = [stored[name] for name in batch.records.values[column]]
        if column != "run":
            self.names += [
                Name(column, name, stored[name], count) for name, count in sorted(typed.items()) if name
            ]
            self.proposals += naming.proposals(column, _as_stored(typed, stored), existing)
        self.tick()

    def _lakes_to_join(
        self, typed: Counter[str], existing: set[str], aliases: dict[str, str]
    ) -> dict[str, str]:
        stored = naming.spellings("lake", typed, existing, aliases, Findings())
        in_file, said = _as_stored(typed, stored), set(aliases.values())
        near = [it for it in naming.proposals("lake", in_file, existing) if it.name not in said]
        joined = {}
        if near and self.choices.join_lakes:
            tables = (self.data.table(name) for name in TABLES if "lake" in TABLES[name].columns)
            in_project = Counter(lake for table in tables for lake in table["lake"].tolist())
            found = {it.name: _same_lakes.plainly_the_same(it, in_file, in_project) for it in near}
            joined = {name: lake for name, lake in found.items() if lake}
        _same_lakes.assume(near, joined, stored, self.findings)
        self.joined = {name: joined[spelling] for name, spelling in stored.items() if spelling in joined}
        return self.joined

    def _convert_by_area(self, records: Records, lakes: Records | None) -> None:
        """Make a whole lake's biomass one per area, or a harvest or a number of fish per area a total."""
        if not records.by_area:
            return
        in_file = dict(lakes.rows("lake", "area_ha")) if lakes else {}
        areas = {lake: in_file.get(lake) or self.data.area_ha(lake) for lake in set(records.column("lake"))}
        for name, flags in records.by_area.items():
            in_numbers = name.startswith("population")
            power = 1 if records.table == "harvest" or in_numbers else -1
            given = "per area" if power == 1 else "for the whole lake"
            label = "The number of fish" if in_numbers else TABLES[records.table].label
            self.findings.tell(f"{label} is given {given}, and was converted with each lake's area.")
            for at, (flag, lake) in enumerate(zip(flags, records.column("lake"), strict=True)):
                value, area = records.values[name][at], areas[lake]
                if flag and value is not None and area:
                    records.values[name][at] = tidy(value * area**power)
                elif flag and value is not None:
                    role = MAIN_VALUE[records.table]
                    self.findings.ask(
                        f"{label}{records.source(name if in_numbers else role)} is given {given}, but "
                        f"{lake or 'the lake'} has no area. Enter it under Data › Lakes, or import the "
                        "areas first.",
                        "" if in_numbers else f"--unit {role}=UNIT, if it is in another unit",
                        "",
                        offers=self.other_columns if records.table == "biomass" else (),
                    )
                    return

    def _species_by_tag(self, records: Records) -> None:
        """A tag return that names no species takes that of the fish that was given the tag."""
        species = records.column("species")
        if "" not in species or "tag" not in records.values:
            return
        bearers: dict[tuple[str, str], set[str]] = defaultdict(set)
        for fish in (self._stored("fish").records, records):
            for lake, name, *tags in fish.rows("lake", "species", "tag", "second_tag"):
                for tag in filter(None, tags if name else ()):
                    bearers[lake, tag].add(name)
                    bearers["", tag].add(name)
        filled = 0
        for at, (lake, tag) in enumerate(zip(records.column("lake"), records.values["tag"], strict=True)):
            found = bearers.get((lake, tag)) or bearers.get(("", tag), set())
            if not species[at] and len(found) == 1:
                species[at] = min(found)
                filled += 1
        if filled:
            self.findings.tell(
                f"{counted(filled, 'row')} with no species took that of the fish with the same tag."
            )

    def _check_leading_zeros(self, records: Records) -> None:
        """Tags 007 and 7 are two fish to the estimates, so dropping the zeros loses recaptures."""
        both = (records, self._stored("fish").records) if "tag" in records.values else ()
        tags = {tag for fish in both for tag in fish.column("tag")}
        suspects = {bare for tag in tags if tag[:1] == "0" and (bare := tag.lstrip("0")) and bare in tags}
        if not suspects:
            return
        ours, every = (
            {row for row in it.rows("lake", "tag") if row[1].lstrip("0") in suspects} for it in both
        )
        every |= ours
        padded = {(lake, tag): (lake, tag.lstrip("0")) for lake, tag in every if tag[0] == "0"}
        if twins := sorted(pair[1] for pair, bare in padded.items() if bare in every and ours & {pair, bare}):
            self.findings.warn(
                f"{counted(len(twins), 'tag')} in one lake can be found both with and without leading zeros, "
                f"such as {twins[0]} and {twins[0].lstrip('0')}. These count as different fish. If they are "
                "the same, write them alike.",
                kind="leading-zeros",
            )

    def _other_logs(self, batch: Batch) -> OtherLogs:
        return OtherLogs(batch.records, batch.keys, self._stored("harvest"), self.file or PASTED)

    def settle_doubles(self, batches: list[Batch]) -> None:
        """Once it is known which records are new, find the hauls among them that the project may have."""
        choices = replace(self.choices, doubles={"": "both"}) if self.choices.add_again else self.choices
        for batch in (batch for batch in batches if batch.records.table == "harvest"):
            place = partial(self.place, batch.records)
            self._other_logs(batch).settle(batch.match, choices, self.findings, place)

    def _compare(self, batch: Batch, typed: dict[str, list[str]]) -> None:
        records, stored = batch.records, self._stored(batch.records.table)
        is_harvest = records.table == "harvest"
        if not stored.ids or (self.choices.add_again and records.table not in matching.ONE_EACH):
            batch.match.new = list(range(len(records)))
            return
        compare = partial(matching.match, records, batch.keys, stored, self.file, self.sheets, self.tick)
        batch.match = match = compare(self._other_logs(batch).find_same) if is_harvest else compare()
        # A row that still has the name it was imported with takes up an alias, or a species found by its tag.
        for column in typed.keys() & {"lake", "species", "gear"}:
            key = cache(naming.key_for(column))
            for record, row in match.known.items():
                old, new = stored.records.values[column][row], records.values[column][record]
                if old != new and key(old) == key(typed[column][record]) != key(new):
                    batch.relabelled[column, new].append(stored.ids[row])


def _as_stored(typed: Counter[str], stored: dict[str, str]) -> Counter[str]:
    return Counter(map(stored.__getitem__, typed.elements()))
