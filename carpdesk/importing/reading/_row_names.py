"""The lake, species and run of each row."""

from collections import Counter

from carpdesk.importing.blocks.headings import take_species
from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.blocks.offers import flag_to_map, offer_to_ignore
from carpdesk.importing.choices import Offer
from carpdesk.importing.comparing.naming import key_for
from carpdesk.importing.evidence import words
from carpdesk.importing.formats.cells import text_of
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.values.measures import words_of
from carpdesk.project.names import name_key
from carpdesk.project.phrases import counted
from carpdesk.project.schema import TABLES


def runs_of(reading: Reading, sources: list[Use]) -> list[str]:
    """Where nets are numbered within stations, it takes both to name a run."""
    runs = reading.texts(sources[0])
    days = [reading.cells(use) for use in reading.every_use if use.role in ("lake", "date", "gear")]
    for use in sources[1:] if sources[0].column.heading.concept == "run" else ():
        names = reading.texts(use)
        named = {row for row in zip(*days, runs, names, strict=True) if row[-1]}
        if len(named) > len({row[:-1] for row in named}):
            runs = [f"{run} {name}".strip() for run, name in zip(runs, names, strict=True)]
            reading.findings.tell(
                f'A run is named by "{sources[0].column.header}" and "{use.column.header}".'
            )
    return runs


def lakes_of(reading: Reading, table: str) -> list[str]:
    names = _names(reading, table, "lake", reading.choices.lake)
    for county in reading.find(table, "county"):
        names = _told_apart(reading, names, county)
    return names


def _told_apart(reading: Reading, names: list[str], use: Use) -> list[str]:
    """One name in two counties, or with two agency codes, is two lakes."""
    counties, header = reading.texts(use), use.column.header
    rows = list(zip(names, counties, strict=True))
    pairs = {(name_key(name), name_key(county)) for name, county in set(rows) if name and county}
    shared = {key for key, count in Counter(key for key, _ in pairs).items() if count > 1}
    if not shared:
        return names
    if not use.column.chosen:
        text = f'Lakes of one name that differ under "{header}" are kept apart, with that in the name.'
        offer = offer_to_ignore(header)._replace(label="They are one lake")
        reading.findings.assume("lake", "apart", text, offers=[offer], header=header)
    apart = {row: f"{row[0]} ({row[1]})" for row in set(rows) if row[1] and name_key(row[0]) in shared}
    return [apart.get(row, row[0]) for row in rows]


def species_of(reading: Reading, table: str, main: Use | None) -> list[str]:
    given, has_column = reading.choices.species, bool(reading.find(table, "species"))
    if main and main.species and not (has_column and len(reading.find(table, main.role)) == 1):
        return [main.species] * reading.size
    in_headers = {use.species: use.column.header for use in reversed(reading.every_use) if use.species}
    if not given and len(in_headers) == 1:
        ((given, named),) = in_headers.items()
        if not has_column:
            header = main.column.header if main else ""
            what = f'"{header}"' if main else TABLES[table].label
            flag = f'--species NAME, or --of "{header}" species=NAME' if main else "--species NAME"
            text = f'{what} is of {given}, going by the heading "{named}".'
            reading.findings.assume("species", given, text, flag, header=header)
    return _names(reading, table, "species", given)


def _names(reading: Reading, table: str, role: str, given: str | None) -> list[str]:
    """Lakes or species: from their column, else from the user, else from the title."""
    sources = reading.find(table, role)
    columns = [reading.texts(use) for use in sources]
    if role == "species":
        # Of a code and a name side by side, the name is the surer.
        columns.sort(key=lambda names: -sum(bool(take_species(words_of(name))[0]) for name in names[:50]))
    names = columns[0] if columns else [""] * reading.size
    if given:
        if all(names) and given in (reading.choices.lake, reading.choices.species):
            text = f'Every row names its own {role}, so "{given}" was not used.'
            reading.findings.warn(text, kind=f"own-{role}")
        elif any(names) and "" in names:
            reading.findings.tell(f'"{given}" went to the {counted(names.count(""), "row")} with no {role}.')
        clue = reading.context.clues.get(role)
        if clue and not any(names) and key_for(role)(text_of(clue.cell)) != key_for(role)(given):
            text = f'{reading.block.place} was taken to be of "{given}"'
            reading.findings.warn(f'{text}, although {clue.origin} has "{clue.cell}".', kind=f"other-{role}")
        return [name or given for name in names]
    if not any(names) and not reading.exact:
        names = [text_of(clue.cell) if clue else "" for clue in reading.clues(role)]
        by_tag = role == "species" and table == "fish" and reading.find(table, "tag")
        if not any(names) and not by_tag:
            _ask_for_a_name(reading, table, role)
    return names


def _ask_for_a_name(reading: Reading, table: str, role: str) -> None:
    """Offer the column, if any, whose heading comes nearest to saying so."""
    used = {use.column.index for use in reading.every_use if use.role not in ("county", "run")}
    free = (column for column in reading.block.columns if column.index not in used)
    text, flag, offers = f"{reading.block.place} does not name the {role}.", f"--{role} NAME", []
    hint = "county" if role == "lake" else role
    for column in sorted(free, key=lambda column: not column.heading.concept):
        header, concept = column.header, column.heading.concept
        if words.mentions(header, hint) or (role, concept) == ("lake", "site"):
            text += f' "{header}" holds codes of places, not names of lakes.' if role == "lake" else ""
            flag += f", or {flag_to_map(header, role)} if that names each {role}"
            label = "Each code is a lake" if role == "lake" else f'As under "{header}"'
            offers.append(Offer(label, {"columns": {header: role}}))
            break
    reading.findings.ask(f"{text} Which is it?", flag, role, offers=offers)
