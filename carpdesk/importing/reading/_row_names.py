"""The lake, species and run of each row."""

from collections import Counter

from carpdesk.importing.blocks.headings import take_species
from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.blocks.roles import flag_to_map, offer_to_ignore, offer_to_map
from carpdesk.importing.comparing.naming import key_for
from carpdesk.importing.formats.cells import text_of
from carpdesk.importing.reading.columns import Reading
from carpdesk.importing.values.measures import words_of
from carpdesk.project.names import name_key
from carpdesk.project.phrases import counted
from carpdesk.project.schema import TABLES


def runs_of(reading: Reading, sources: list[Use]) -> list[str]:
    """Where nets are numbered within stations, it takes both to name a run."""
    runs = reading.texts(sources[0])
    for use in sources[1:] if sources[0].column.heading.concept == "run" else ():
        days = zip(
            *(
                reading.cells(u)
                for us in reading.uses.values()
                for u in us
                if u.role in ("lake", "date", "gear")
            ),
            runs,
            strict=True,
        )
        pairs = list(zip(days, reading.texts(use), strict=True))
        if len({pair for pair in pairs if pair[1]}) > len({day for day, name in pairs if name}):
            runs = [f"{run} {name}".strip() for run, (_, name) in zip(runs, pairs, strict=True)]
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
    pairs = {
        (name_key(name), name_key(county))
        for name, county in set(zip(names, counties, strict=True))
        if name and county
    }
    shared = {key for key, count in Counter(key for key, _ in pairs).items() if count > 1}
    if not shared:
        return names
    if not use.column.chosen:
        text = f'Lakes of one name that differ under "{header}" are kept apart, with that in the name.'
        offer = offer_to_ignore(header)._replace(label="They are one lake")
        reading.findings.assume("lake", "apart", text, offers=[offer], header=header)
    return reading.each(
        list(zip(names, counties, strict=True)),
        lambda pair: f"{pair[0]} ({pair[1]})" if pair[1] and name_key(pair[0]) in shared else pair[0],
    )


def species_of(reading: Reading, table: str, main: Use | None) -> list[str]:
    given = reading.choices.species
    if (
        main
        and main.species
        and not (reading.find(table, "species") and len(reading.find(table, main.role)) == 1)
    ):
        return [main.species] * reading.size
    in_headers = {use.species for uses in reading.uses.values() for use in uses if use.species}
    if not given and len(in_headers) == 1:
        given = in_headers.pop()
        if not reading.find(table, "species"):
            named = next(u.column.header for uses in reading.uses.values() for u in uses if u.species)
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
            reading.findings.warn(
                f'Every row names its own {role}, so "{given}" was not used.', kind=f"{role}-not-used"
            )
        elif any(names) and "" in names:
            reading.findings.tell(f'"{given}" went to the {counted(names.count(""), "row")} with no {role}.')
        clue = reading.context.clues.get(role)
        if clue and not any(names) and key_for(role)(text_of(clue.cell)) != key_for(role)(given):
            reading.findings.warn(
                f'{reading.block.place} was taken to be of "{given}", '
                f'although {clue.origin} has "{clue.cell}".',
                kind=f"other-{role}",
            )
        return [name or given for name in names]
    if not any(names) and not reading.exact:
        names = [text_of(clue.cell) if clue else "" for clue in reading.clues(role)]
        by_tag = role == "species" and table == "fish" and reading.find(table, "tag")
        if not any(names) and not by_tag:
            _ask_for_a_name(reading, table, role)
    return names


def _ask_for_a_name(reading: Reading, table: str, role: str) -> None:
    """Offer the column, if any, whose heading comes nearest to saying so."""
    said = {"lake": {"wbic", "dow"}, "species": {"species", "spp", "taxon", "fish"}}[role]
    used = {
        use.column.index
        for uses in reading.uses.values()
        for use in uses
        if use.role not in ("county", "run")
    }
    likely = [
        c
        for c in reading.block.columns
        if c.index not in used
        and (said & set(words_of(c.header)) or (role, c.heading.concept) == ("lake", "site"))
    ]
    likely = sorted(likely, key=lambda column: not column.heading.concept)[:1]
    coded = likely if role == "lake" else []
    aside = "".join(f' "{column.header}" holds codes of places, not names of lakes.' for column in coded)
    reading.findings.ask(
        f"{reading.block.place} does not name the {role}.{aside} Which is it?",
        f"--{role} NAME"
        + "".join(f", or {flag_to_map(c.header, role)} if that names each {role}" for c in likely),
        role,
        offers=[
            offer_to_map(c.header, table, role)._replace(
                label="Each code is a lake" if coded else f'As under "{c.header}"'
            )
            for c in likely
        ],
    )
