"""The questions and warnings about a table's columns, before any value is read."""

from collections import defaultdict

from carpdesk.importing.blocks import mapping
from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.blocks.roles import flag_to_map, offer_to_ignore, offer_to_map, role_label
from carpdesk.importing.blocks.selection import Candidate
from carpdesk.importing.checking._repeats import check_repeats
from carpdesk.importing.checking._unused import remark_on_unused
from carpdesk.importing.choices import IGNORE, Choices, Findings, Offer, listed
from carpdesk.importing.evidence.table import WHEN, Evidence
from carpdesk.importing.formats.cells import text_of
from carpdesk.importing.values.measures import words_of
from carpdesk.project.schema import TABLES

NEEDED = {
    **mapping.MAIN_VALUE,
    "marks": "caught",
    "samples": "effort",
    "contracts": "terms",
    "left_out": "observation",
}
_INSTEAD = {"caught": ("pass", "history"), "biomass_kg_ha": ("population",)}
_MAIN_ROLES = {
    "weight_kg": "Harvest",
    "biomass_kg_ha": "Biomass",
    "value": "CPUE",
    "population": "Number of fish",
}
_READ_ONCE = (
    "lake",
    "date",
    "year",
    "gear",
    "clip",
    "count",
    "age",
    "recap",
    "caught",
    "recaptured",
    "newly_marked",
)
"""Of several columns for one of these, only the first is read."""


def check_columns(
    candidate: Candidate, uses: dict[str, list[Use]], choices: Choices, findings: Findings
) -> dict[int, Offer]:
    """Returns what each unused column might be."""
    _ask_for_the_missing(candidate, uses, findings)
    for table, found in uses.items():
        for use in found:
            _remark_on_unit(use, candidate, findings)
            if table == "harvest" and use.unit and use.unit.name == "g" and not choices.table:
                offer = Offer("Single fish", {"table": "fish"})
                findings.warn(
                    f'The grams under "{use.column.header}" were read as hauls, not as single fish.',
                    "--table fish",
                    offers=[offer],
                )
    if (evidence := candidate.evidence) is None:
        return {}
    for call in evidence.calls:
        if call.choice:
            findings.ask(call.text, call.flag, call.choice, offers=call.offers, header=call.header)
        else:
            findings.warn(call.text, call.flag, offers=call.offers, header=call.header)
    told: set[int] = set()
    for table, found in uses.items():
        told |= check_repeats(evidence, table, found, findings)
        _tell_the_guesses(table, found, findings)
        _warn_of_rivals(evidence, table, found, findings)
    return remark_on_unused(evidence, uses, findings, told)


def _ask_for_the_missing(candidate: Candidate, uses: dict[str, list[Use]], findings: Findings) -> None:
    block = candidate.block
    headers = listed([f'"{column.header}"' for column in block.columns], 20)
    doubts = "".join(
        f' "{c.header}" is not what its heading says. {c.why}' for c in candidate.columns if c.doubted
    )
    if not uses and not (candidate.evidence and any(call.choice for call in candidate.evidence.calls)):
        evidence = candidate.evidence
        numbers = [
            c.header
            for c in candidate.columns
            if evidence and evidence.of(c).are_numbers and c.heading.concept not in WHEN
        ]
        such_as = listed([f'"{header}"' for header in numbers], 4)
        findings.ask(
            f"{block.place} has no heading that says what its numbers are{f' ({such_as})' * bool(numbers)}."
            f"{doubts} Which column is which?",
            "--map COLUMN=HEADER, where COLUMN is such as weight_kg, biomass_kg_ha or caught, and with "
            f"--table if need be. The headings are {headers}.",
            "table",
            offers=[Offer(label, {"columns": {numbers[0]: role}}) for role, label in _MAIN_ROLES.items()]
            if len(numbers) == 1
            else (),
        )
    for table, found in uses.items():
        roles, needed = {use.role for use in found}, NEEDED.get(table)
        if needed and roles.isdisjoint((needed, *_INSTEAD.get(needed, ()))):
            findings.ask(
                f"{block.place} has no column recognised as the {TABLES[table].field(needed).label.lower()}."
                f"{doubts} Which is it?",
                f"--map {needed}=HEADER. The headings are {headers}.",
                "columns",
            )
    used = {use.column.index for found in uses.values() for use in found}
    for column in candidate.columns:
        if uses and column.chosen and column.index not in used and column.heading.concept != IGNORE:
            findings.ask(
                f'"{column.header}" cannot fill {column.heading.concept}, which is no column of '
                f"{TABLES[candidate.tables[0]].label}. Choose another table or column.",
                "--table TABLE",
                "columns",
                offers=[offer_to_ignore(column.header)],
                header=column.header,
            )


def _tell_the_guesses(table: str, uses: list[Use], findings: Findings) -> None:
    guessed = defaultdict(list)
    for use in uses:
        if use.column.why:
            guessed[use.role, use.column.why].append(use.column.header)
    for (role, why), headers in guessed.items():
        names, label = listed([f'"{header}"' for header in headers], 4), role_label(table, role)
        if len(headers) > 1:
            findings.tell(f"{names} were each read as {label}. {why}")
        else:
            findings.tell(
                f"{names} was read as {label}. {why}",
                f"{flag_to_map(headers[0], IGNORE)} leaves it out",
                offers=[offer_to_ignore(headers[0])],
                header=headers[0],
            )


def _warn_of_rivals(evidence: Evidence, table: str, uses: list[Use], findings: Findings) -> None:
    """Two columns for one role, where the second is not the first over again."""
    sizes = ("length_mm", "weight_kg") if table == "fish" else ()
    for role in (*_READ_ONCE, *sizes):
        rivals = [use.column for use in uses if use.role == role and evidence.of(use.column)]
        rivals = [c for c in rivals if not (c.heading.species or c.heading.year or mapping._stands_apart(c))]
        first = next((use.column for use in uses if use.role == role), None)
        for other in rivals:
            if first is None or first is other or other.heading.concept in ("site", "season"):
                continue
            ours, theirs = evidence.of(first), evidence.of(other)
            both = [pair for pair in zip(ours.texts, theirs.texts, strict=True) if all(pair)]
            one_to_one = len(set(both)) == len(ours.counts) == len(theirs.counts) and not ours.are_numbers
            in_parts = other.heading.unit is not None and other.heading.unit.name == "oz"
            same_size = role in sizes and (len(both) < 3 or in_parts or evidence.in_step(first, other))
            northing = role == "count" and theirs.usual > 1e5
            if ours.texts != theirs.texts and not (one_to_one or same_size or northing):
                findings.warn(
                    f'"{first.header}" and "{other.header}" could both be the '
                    f"{role_label(table, role).lower()}, and they differ. The first was used.",
                    f"{flag_to_map(other.header, role)} uses the second",
                    offers=[offer_to_map(other.header, table, role)._replace(label=f'Use "{other.header}"')],
                    header=other.header,
                )


def _remark_on_unit(use: Use, candidate: Candidate, findings: Findings) -> None:
    own, header = use.column.heading.unit, use.column.header
    if own and use.unit and own != use.unit:
        findings.warn(
            f'"{header}" was read in {use.unit.name}, as you chose, although its heading says {own.name}.'
        )
    titles = {word for row in candidate.block.titles for cell in row for word in words_of(text_of(cell))}
    plain = use.unit and use.unit.base == "kg" and not use.unit.name.startswith(("1000", "million"))
    if plain and titles & {"thousands", "millions"}:
        findings.warn(
            f'The title speaks of thousands or millions, but "{header}" was read as it stands.',
            f'--unit "{use.role}=1000 lb"',
        )
    tons = use.unit and "short ton" in use.unit.name and use.unit in (own, candidate.context.unit)
    if tons and {"short", "us"}.isdisjoint(words_of(header)):
        findings.warn("Tons were read as US short tons of 2,000 lb.", f"--unit {use.role}=tonne")
