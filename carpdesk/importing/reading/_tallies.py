"""Mark–recapture tallies, in the several ways that they are kept, as one row for each occasion."""

from itertools import groupby, pairwise

from carpdesk.importing.choices import ROWS, Offer
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.reading.tables import Records


def as_occasions(reading: Reading, records: Records) -> Records:
    if reading.choices.removed and not {"newly_marked", "recaptured"} & records.values.keys():
        records.values["newly_marked"] = [0] * len(records)
        return records
    if not {"newly_marked", "recaptured", "effort"} & records.values.keys():
        text = "No column gives marks or recaptures, so all the fish count as marked and released."
        reading.findings.assume("rows", "all marked", text, offers=[Offer("Removed", {"removed": True})])
    if reading.find("marks", "caught")[0].column.heading.concept == "unmarked":
        pairs = zip(records.values["caught"], records.column("recaptured"), strict=True)
        records.values["caught"] = [None if new is None else new + (again or 0) for new, again in pairs]
        reading.findings.tell("The catch is the unmarked fish plus the recaptures.")
    if reading.choices.row == "day":
        return records
    if reading.choices.row != "study":
        _undo_running_total(reading, records)
    records = _with_petersen_rows_split(reading, records)
    _count_only_new_marks(reading, records)
    return records


def _assume(reading: Reading, about: str, text: str) -> None:
    reading.findings.assume("rows", about, text, offers=[Offer(ROWS["day"], {"row": "day"})])


def _studies(records: Records) -> list[tuple[str, str, str]]:
    years = (date[:4] for date in records.column("date"))
    return list(zip(records.column("lake"), records.column("species"), years, strict=True))


def _undo_running_total(reading: Reading, records: Records) -> None:
    """Schnabel's M, the marks at large before each day, starts at none and grows by the catch at most."""
    marked, caught = records.column("newly_marked"), records.column("caught")
    if None in marked or None in caught:
        return
    gains = []
    for _, places in groupby(range(len(records)), _studies(records).__getitem__):
        days = list(places)
        steps = [marked[after] - marked[day] for day, after in pairwise(days)]
        possible = all(0 <= step <= caught[day] for step, day in zip(steps, days, strict=False))
        if marked[days[0]] or not (possible and any(steps[:1])):
            return
        gains += [*steps, 0]
    records.values["newly_marked"] = gains
    _assume(
        reading, "at large", "The number marked starts at none and only grows, so it is the marks at large."
    )


def _with_petersen_rows_split(reading: Reading, records: Records) -> Records:
    """A row of marked, caught and recaptured that is a whole study becomes its two occasions."""
    if not {"newly_marked", "caught", "recaptured"} <= records.values.keys():
        return records
    rows = list(
        zip(*(records.values[name] for name in ("newly_marked", "caught", "recaptured")), strict=True)
    )
    beyond = sum(None not in row and row[0] > row[1] - row[2] for row in rows)
    studies = set(_studies(records))
    alone = len(studies) == len(rows) and all(row[0] for row in rows)
    # A row with a day of its own and no more marked than caught may be one more day of a study under way.
    alone &= all(len(date) < len("2019-04-09") for date in records.column("date"))
    if reading.choices.row != "study":
        if not rows[0][2] or (beyond * 2 <= len(rows) and not alone):
            return records
        _assume(
            reading,
            "study",
            "Each row is a whole study, since the first already has recaptures: a day of marking, then a "
            "day of recapture. Give the two their own dates on the Data tab.",
        )
    if len(studies) < len(rows):
        reading.findings.warn(
            "Some studies share a lake, species and year, as when the sexes are apart. They would be taken "
            "for days of one study, which gives too low an estimate. Add their rows together in the file.",
            kind="studies-share-a-year",
        )
    doubled = records.only([at for at in range(len(records)) for _ in range(2)])
    doubled.values["caught"] = [count for marked, caught, _ in rows for count in (marked, caught)]
    doubled.values["recaptured"] = [count for _, _, recaptured in rows for count in (0, recaptured)]
    doubled.values["newly_marked"] = [count for marked, _, _ in rows for count in (marked, 0)]
    return doubled


def _count_only_new_marks(reading: Reading, records: Records) -> None:
    """Textbooks tally all the marked fish put back each day, the recaptured ones among them."""
    names = ("newly_marked", "caught", "recaptured")
    rows = list(records.rows(*names))
    if "removed" in records.values or any(None in row or row[0] > row[1] for row in rows):
        return
    too_many = sum(released > caught - again for released, caught, again in rows)
    if too_many and too_many * 2 > sum(again > 0 and released > 0 for released, _, again in rows):
        _assume(
            reading,
            "released",
            "The number marked is mostly more than the unmarked fish caught, so it is all the "
            "marked fish released, recaptures included.",
        )
        records.values["newly_marked"] = [max(released - again, 0) for released, _, again in rows]
        records.values["removed"] = [max(again - released, 0) for released, _, again in rows]
