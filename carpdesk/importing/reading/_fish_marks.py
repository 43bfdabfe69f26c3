"""Marks that are written in words: in the tag column, beside the species, or under Recap."""

import re
from collections import Counter
from typing import Any

from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.blocks.offers import offer_for_words
from carpdesk.importing.choices import IGNORE, listed
from carpdesk.importing.formats.cells import Cell, is_missing, text_of
from carpdesk.importing.reading import mark_words
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.reading.rows import matching_rows, meanings_of
from carpdesk.importing.reading.tables import empty_value
from carpdesk.importing.values.measures import words_of
from carpdesk.importing.values.numbers import Unreadable, read_count, yes_or_no
from carpdesk.project.names import species_meanings
from carpdesk.project.phrases import counted

_YEAR = re.compile(r"(?<!\d)(?:19[5-9]|20[0-9])\d(?!\d)")
_FIN = re.compile(
    r"[lr][pv]\d?|ad|[tbul]c|.*\b(?:pelvic|pectoral|ventral|caudal|dorsal|anal|adipose|clip|tag)\b.*"
)
_JUST_RECAP = re.compile(r"\s*re-?cap(?:tured?)?[.!]?\s*", re.IGNORECASE)
_LETTERED = re.compile(r"(.+?)[ _,(-]+([fmnru]|um|new)\)?", re.IGNORECASE)
_FILLER = re.compile(r"00+|99+")
_UNNUMBERED = "marked"
"""The clip of a fish that was marked in a way that the sheet does not name."""

Values = dict[str, list[Any]]


def _column(values: Values, name: str) -> list[Any]:
    return values.setdefault(name, [empty_value("fish", name)] * len(values["species"]))


def _mean(values: Values, row: int, meaning: str) -> None:
    """Make a row's fish "recaptured" or "marked", or give it a "lost" tag."""
    if meaning == "recaptured":
        count = values["count"][row] if "count" in values else None
        _column(values, "recap")[row] = _column(values, "recap")[row] or count or 1
    elif meaning == "lost":
        _column(values, "tag_lost")[row] = 1
    elif meaning == "marked" and not ("tag" in values and values["tag"][row]):
        _column(values, "clip")[row] = _column(values, "clip")[row] or _UNNUMBERED


def _add_note(values: Values, row: int, note: str) -> None:
    notes = _column(values, "notes")
    notes[row] = "; ".join(filter(None, (notes[row], note)))


def recaptures(reading: Reading, use: Use, counts: list[int | None]) -> list[int | None]:
    """A column of recaptures: numbers of fish, or words for which "yes" means all those of the row."""
    cells = [text_of(cell) if isinstance(cell, bool) else cell for cell in reading.cells(use)]
    # Beside "recap", "marked" is a new mark; with no such word it is a mark that the fish bore.
    has_own_word = any(mark_words.status_of(text_of(cell)) == "recaptured" for cell in set(cells))
    found = not {"found", "observed", "present", "existing"}.isdisjoint(words_of(use.column.header))

    def read(cell: Cell) -> bool | int | Unreadable | None:
        said, text = yes_or_no(cell), text_of(cell)
        number = read_count(cell, ".") if said is None else said
        if not isinstance(number, Unreadable):
            return number
        if status := mark_words.status_of(text):
            return status == "recaptured" or (status == "marked" and not has_own_word)
        if mark_words.says_none(text):
            return False
        says_so = re.match(r"y(?:es)?\b", text, re.IGNORECASE) or _FIN.fullmatch(text.casefold())
        return True if says_so or mark_words.says_lost(text) or (found and text[0] != "#") else number

    marks = reading.readable(use, reading.each(cells, read), None)
    return [
        (count or 1) if mark is True else 0 if mark is False else 1 if _is_a_year(mark, count) else mark
        for mark, count in zip(marks, counts, strict=True)
    ]


def _is_a_year(mark: int | None, count: int | None) -> bool:
    """One fish is not 2,019 recaptures: that is the year of its mark."""
    return mark is not None and mark > 1949 and (count or 1) == 1 and _YEAR.fullmatch(str(mark)) is not None


def read_words(reading: Reading, by_role: dict[str, Use], values: Values) -> None:
    """Put what the words say into the columns for it."""
    if "clip" in values:
        values["clip"] = reading.each(values["clip"], lambda clip: "" if mark_words.says_none(clip) else clip)
    for role in ("tag", "second_tag"):
        if role in by_role:
            _words_among_tags(reading, by_role[role], values[role], values)
    if use := by_role.get("recap_tag"):
        _recaptured_tags(reading, use, values)
    for role in ("recap", "recap_same_year"):
        if role in by_role:
            _words_under_recap(reading, by_role[role], values)
    _status_beside_species(reading, values)
    if "recap" not in values:
        _recaptures_in_remarks(reading, values)


def with_colours(reading: Reading, use: Use, values: Values) -> None:
    """Put the colour into the tag: into every one if the user says so, and otherwise where two clash."""
    pairs = [(it.casefold(), tag) for it, tag in zip(reading.texts(use), values["tag"], strict=True)]
    colours = Counter(tag for _, tag in {(colour[0], tag) for colour, tag in pairs if colour})
    least = 1 if use.column.chosen else 2
    values["tag"] = [
        f"{colour} {tag}".strip() if tag and colours[tag] >= least else tag for colour, tag in pairs
    ]


def _recaptures_in_remarks(reading: Reading, values: Values) -> None:
    """With no column of recaptures, a remark that says just "recap" is one."""
    used = {use.column.index for use in reading.uses["fish"] if use.role != "notes"}
    for column in reading.block.columns:
        header = column.header
        if column.index in used or header in reading.choices.words or column.heading.concept == IGNORE:
            continue
        if rows := matching_rows(cells := reading.cells(Use(column, "notes")), _JUST_RECAP.fullmatch):
            for row in rows:
                _mean(values, row, "recaptured")
            text = f'"{header}" says "recap" in {counted(len(rows), "row")}, which count as recaptures.'
            offer = offer_for_words(header, sorted({text_of(cells[row]) for row in rows}), "unmarked")
            reading.findings.assume("words", "recap", text, offers=[offer], header=header)
            return


def as_the_user_says(reading: Reading, values: Values) -> None:
    """Give each word the meaning that the reading has for it, in whatever column it stands."""
    for column in (column for column in reading.block.columns if column.header in reading.choices.words):
        cells = reading.cells(Use(column, "notes"))
        for row, meaning in enumerate(meanings_of(cells, reading.choices.words[column.header])):
            if meaning == "recapture":
                _mean(values, row, "recaptured")
            elif meaning in ("marked", "unmarked"):
                _column(values, "recap")[row] = 0
                if "tag_lost" in values:
                    values["tag_lost"][row] = None
                _mean(values, row, meaning)
            elif meaning == "lost-tag":
                _column(values, "tag_lost")[row] = 1
            elif meaning in ("removed", "released"):
                _column(values, "removed")[row] = int(meaning == "removed")
                if meaning == "released" and "removed_by" in values:
                    values["removed_by"][row] = ""


def _words_among_tags(reading: Reading, use: Use, tags: list[str], values: Values) -> None:
    """A word that repeats is not a tag. Nor is 0000 or 9999 on fish after fish."""
    odd = Counter(tag for tag in tags if tag and (not tag.isdecimal() or not tag.strip("09")))
    wordy = {tag for tag in odd if not any(map(str.isdigit, tag))}
    # Where all tags are letters, those of recaptured fish repeat too, but seldom more than a few times.
    lettered = 2 * len(wordy) > len(set(tags)) and len(wordy) > 10
    meanings: dict[str, tuple[str, str]] = {}
    for tag, count in odd.items():
        if _FILLER.fullmatch(tag) and count > 2 and tag[:-1] + "8" not in tags:
            meanings[tag] = "", "filler"
        elif tag in wordy or tag == "0":
            if _meaning(tag) or count > (6 if lettered else 1) or (" " in tag and not lettered):
                meanings[tag] = "", _meaning(tag)
        elif len(tag) > 5 and (split := mark_words.without_status(tag))[1] == "recaptured":
            meanings[tag] = "" if _YEAR.fullmatch(split[0]) else split[0], "recaptured"
    for row, tag in enumerate(tags if meanings else ()):
        if tag in meanings:
            tags[row], meaning = meanings[tag]
            _mean(values, row, meaning)
            _mean(values, row, "lost" if mark_words.says_lost(tag) else "")
            if not meaning or (not tags[row] and _YEAR.search(tag)):
                _add_note(values, row, tag)
    taken = {
        "recaptured": "a recapture",
        "lost": "a lost tag",
        "marked": "a mark",
        "filler": "no tag",
        "": "a note",
    }
    if told := [
        f'"{tag}" as {taken[m]}' for tag, (number, m) in meanings.items() if m != "none" and not number
    ]:
        header = use.column.header
        text = f'Words under "{header}" are no tags, and are read: {listed(told)}.'
        about = [tag for tag, (number, _) in meanings.items() if not number]
        reading.findings.assume("words", about, text, f'--means "{header}" WORD MEANING', header=header)


def _meaning(word: str) -> str:
    status = mark_words.status_of(word)
    if mark_words.says_lost(word) and status != "recaptured":
        return "lost"
    if mark_words.says_none(word) or status == "unmarked":
        return "none"
    return status or ("marked" if yes_or_no(word) or "clip" in word.casefold() else "")


def _recaptured_tags(reading: Reading, use: Use, values: Values) -> None:
    found = list(reading.texts(use))
    _words_among_tags(reading, use, found, values)
    tags = _column(values, "tag")
    for row, tag in enumerate(found):
        if tag:
            _mean(values, row, "recaptured")
            if tags[row] in ("", tag):
                tags[row] = tag
            elif not _column(values, "second_tag")[row]:
                values["second_tag"][row] = tag
            else:
                _add_note(values, row, f"tag {tag}")


def _words_under_recap(reading: Reading, use: Use, values: Values) -> None:
    """What else a cell such as "R 2021" or "R (tag loss)" says."""
    cells = reading.cells(use)
    texts = {cell: text for cell in set(cells) if (text := text_of(cell)) and not is_missing(text)}
    lost = {cell for cell, text in texts.items() if mark_words.says_lost(text)}
    years = {cell: found[0] for cell, text in texts.items() if (found := _YEAR.search(text))}
    marked = {cell for cell, text in texts.items() if mark_words.status_of(text) == "marked"}
    for row, cell in enumerate(cells if lost or years or marked else ()):
        if cell in lost:
            _column(values, "tag_lost")[row] = 1
        if cell in years and values[use.role][row] and text_of(cell) != str(values[use.role][row]):
            # The estimates take the year of marking from a note so worded.
            _add_note(values, row, f"{years[cell]} recap")
        if cell in marked and not values[use.role][row]:
            _mean(values, row, "marked")


def _status_beside_species(reading: Reading, values: Values) -> None:
    names = values["species"]
    split = {name: it for name in set(names) if (it := mark_words.without_status(name))[1]}
    has_recaptures = any(status == "recaptured" for _, status in split.values())
    split |= _lettered(set(names) - split.keys(), has_recaptures=has_recaptures)
    if not split:
        return
    statuses = [split[name][1] if name in split else "" for name in names]
    found = [] if "recaptured" in statuses else _found_marked(statuses, values)
    for row in found:
        statuses[row] = "recaptured"
    for row, status in enumerate(statuses):
        _mean(values, row, status)
    values["species"] = [split[name][0] if name in split else name for name in names]
    header = next((use.column.header for use in reading.find("fish", "species")), "")
    marked = [name for name, (_, status) in split.items() if status == "marked"]
    if found:
        text = (
            f'"Marked" in {counted(len(found), "row")} is read as recaptured, since unmarked fish were '
            "counted the same day, and others were marked earlier."
        )
        offers = [offer_for_words(header, marked, "marked")] if header else []
        reading.findings.assume("words", "marked is recaptured", text, offers=offers, header=header)
    elif marked and header and all(status != "recaptured" for _, status in split.values()):
        text = f'"{marked[0]}" is a fish that was given a mark, not one that was found with it.'
        offers = [offer_for_words(header, marked, "recapture")]
        reading.findings.assume("words", marked, text, offers=offers, header=header)
    examples = listed([f'"{name}"' for name in sorted(split)], 3)
    reading.findings.tell(f"Names such as {examples} were read as a species and whether the fish was marked.")


def _lettered(names: set[str], *, has_recaptures: bool) -> dict[str, tuple[str, mark_words.Status]]:
    """Names such as "Carp (R)". M is a male, unless some fish are recaptures and none is a female."""
    found = {name: it for name in names if (it := _LETTERED.fullmatch(name)) and species_meanings(it[1])}
    letters = {match[2].casefold() for match in found.values()}
    if "f" in letters or not (has_recaptures or "r" in letters):
        return {}
    return {name: (match[1], mark_words.status_of(match[2]) or "unmarked") for name, match in found.items()}


def _found_marked(statuses: list[mark_words.Status], values: Values) -> list[int]:
    """The rows of marked fish that were counted beside unmarked ones, after the first day of marking."""
    rows = list(zip(_column(values, "lake"), values["date"], statuses, strict=True))
    first = {lake: date for lake, date, status in sorted(set(rows), reverse=True) if status == "marked"}
    checked = {(lake, date) for lake, date, it in rows if it == "unmarked" and date > first.get(lake, date)}
    return [at for at, (lake, date, it) in enumerate(rows) if it == "marked" and (lake, date) in checked]
