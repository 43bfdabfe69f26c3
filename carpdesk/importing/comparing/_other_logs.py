"""The hauls of a file that the project has from another log, or that someone typed in."""

from collections import defaultdict
from collections.abc import Callable

from carpdesk.importing.choices import Choices, Findings, Offer
from carpdesk.importing.comparing import hauls
from carpdesk.importing.comparing.hauls import Haul
from carpdesk.importing.comparing.matching import Change, Match, Stored
from carpdesk.importing.reading.tables import Records
from carpdesk.project.phrases import counted

_MOST_ASKED = 5
"""More doubtful hauls than this get one question between them."""


class OtherLogs:
    """``file`` is the name that the rows will have for their source."""

    def __init__(self, records: Records, keys: list[str], stored: Stored, file: str) -> None:
        self._records, self._keys, self._stored, self._file = records, keys, stored, file

    def _ours(self, records: list[int]) -> dict[int, Haul]:
        blank = {"date": "", "weight_kg": None, "source_file": self._file}
        return {
            at: blank
            | {name: column[at] for name, column in self._records.values.items()}
            | {"source_row": self._records.origins[at][1], "source_key": self._keys[at]}
            for at in records
        }

    def _theirs(self, rows: list[int]) -> dict[int, Haul]:
        """Without the rows that only this file gave, which an earlier copy of it accounts for."""
        columns = self._stored.records.values | self._stored.sources
        found = ({name: column[row] for name, column in columns.items()} for row in rows)
        return {
            row: haul for row, haul in zip(rows, found, strict=True) if hauls.sources_of(haul) != {self._file}
        }

    def find_same(self, records: list[int], rows: list[int], found: Match) -> dict[int, int]:
        """The row of each record that is surely the same haul, among those not yet matched."""
        waiting, same = defaultdict(list), {}
        for row in reversed(rows):
            for key in hauls.other_keys(self._stored.records.values["also_in"][row]):
                waiting[key].append(row)
        taken = set()
        for record in records if waiting else ():
            free = [row for row in waiting.get(hauls.short_key(self._keys[record]), ()) if row not in taken]
            if free:
                same[record] = free[-1]
                taken.add(free[-1])
        theirs = self._theirs([row for row in rows if row not in taken])
        ours = self._ours([record for record in records if record not in same]) if theirs else {}
        for record, row, certain in hauls.paired(ours, theirs):
            if certain:
                same[record] = row
                found.filled[self._stored.ids[row]] = hauls.merged(theirs[row], ours[record])
            elif self._file in hauls.sources_of(theirs[row]) and ours[record]["date"] == theirs[row]["date"]:
                # This file gave that haul before, with other values.
                same[record] = row
                pairs = {name: (theirs[row][name], ours[record][name]) for name in self._records.values}
                differences = {
                    name: pair for name, pair in pairs.items() if pair[1] not in ("", None, pair[0])
                }
                found.changes += [Change(record, self._stored.ids[row], differences)] if differences else []
        return same

    def settle(self, found: Match, choices: Choices, findings: Findings, place: Callable[[int], str]) -> None:
        """Judge the new records that may be hauls of the project, as far as the user has said."""
        changed = {change.row_id for change in found.changes}
        taken = {*found.known.values(), *(row for row, id_ in enumerate(self._stored.ids) if id_ in changed)}
        every = self._theirs(list(range(len(self._stored.ids)))) if found.new else {}
        ours = self._ours(found.new) if every else {}
        free = {
            row: haul
            for row, haul in every.items()
            if row not in taken and self._file not in hauls.sources_of(haul)
        }
        pairs = hauls.paired(ours, free)
        # A record whose like is another row of this very file is a haul of its own.
        found.separate = {pair.one for pair in hauls.alike(ours, every)} - {pair.one for pair in pairs}
        doubtful = []
        for record, row, _ in pairs:
            answer = choices.doubles.get(place(record), choices.doubles.get("", ""))
            if answer in ("project", "file"):
                preferred = every[row] if answer == "project" else ours[record]
                found.filled[self._stored.ids[row]] = hauls.merged(every[row], ours[record], preferred)
                found.known[record] = row
                found.merged.add(record)
            elif answer == "both":
                found.separate.add(record)
            else:
                doubtful.append((record, row, answer == "ask"))
        found.new = [record for record in found.new if record not in found.known]
        for record, row, asked in doubtful if len(doubtful) <= _MOST_ASKED else doubtful[:1]:
            more = len(doubtful) - 1 if len(doubtful) > _MOST_ASKED else 0
            _ask(ours[record], every[row], place(record), more, findings, waits=asked)


def _ask(ours: Haul, theirs: Haul, place: str, more: int, findings: Findings, *, waits: bool) -> None:
    source = f"from {theirs['source_file']}" if theirs["source_file"] else "typed in"
    others = f" So may {counted(more, 'other record')} be." if more else ""
    text = (
        f"The {ours['species']} from {ours['lake']} in {place}, {hauls.described(ours)}, may be the haul "
        f"that the project has {source}, {hauls.described(theirs)}.{others}"
    )
    labels = {
        "project": "Same haul: keep the project's",
        "file": "Same haul: take the file's",
        "both": "Two hauls",
    }
    if waits:
        labels["later"] = "Decide later"
    offers = [Offer(label, {"doubles": {"" if more else place: answer}}) for answer, label in labels.items()]
    flag = "--doubles project, file or both"
    if waits:
        findings.ask(text, flag, "doubles", offers=offers)
    else:
        text += " It may be counted twice until you judge it in Suspect records."
        findings.warn(text, flag, offers=offers, kind="double-haul")
