"""The questions and assumptions about a table's columns, before any value is read."""

from carpdesk.importing.blocks import mapping
from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.mapping import Use
from carpdesk.importing.blocks.offers import offer_to_ignore
from carpdesk.importing.blocks.roles import MAIN_ROLES
from carpdesk.importing.blocks.selection import Candidate
from carpdesk.importing.checking import assumed
from carpdesk.importing.checking._repeats import check_repeats
from carpdesk.importing.checking._unused import columns_of_numbers, main_role_of, remark_on_unused
from carpdesk.importing.choices import IGNORE, Choices, Findings, Offer, listed
from carpdesk.importing.evidence import words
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
_MOST_OFFERS = 5
_MAINS = {role: it.label for role, it in MAIN_ROLES.items()}
_MAINS |= {"population": "Population estimate", "count": "Fish caught"}
_INSTEAD = {"caught": ("pass", "history"), "biomass_kg_ha": ("population",)}


def check_columns(
    candidate: Candidate, uses: dict[str, list[Use]], choices: Choices, findings: Findings
) -> dict[int, Offer]:
    """Returns what each unused column might be."""
    _ask_for_the_missing(candidate, uses, findings)
    for use in (use for found in uses.values() for use in found):
        _remark_on_unit(use, candidate, findings)
    for call in candidate.calls:
        findings.ask(call.text, call.flag, call.choice, offers=call.offers, header=call.header)
    if (evidence := candidate.evidence) is None or not uses:
        return {}
    of_rows = {each.column for each in findings.assumed if each.kind == "rows"}
    told = {column.index for column in evidence.columns if column.header in of_rows}
    for table, found in uses.items():
        told |= check_repeats(evidence, table, found, findings)
    assumed.of_columns(candidate, evidence, uses, findings)
    return remark_on_unused(evidence, uses, findings, told)


def _ask_for_the_missing(candidate: Candidate, uses: dict[str, list[Use]], findings: Findings) -> None:
    block, evidence = candidate.block, candidate.evidence
    headers = listed([f'"{column.header}"' for column in block.columns], 20)
    doubts = "".join(
        f' "{c.header}" is not what its heading says. {c.why}' for c in candidate.columns if c.doubted
    )
    numbers = columns_of_numbers(evidence) if evidence else []

    def repeats(one: Column, other: Column) -> bool:
        return evidence is not None and evidence.in_step(one, other, "lake")

    if not uses and not candidate.calls:
        such_as = listed([f'"{column.header}"' for column in numbers], 4)
        # A density needs no area, so the whole lake's weight that it repeats is not offered beside it.
        densities = [column for column in numbers if words.has(column.header, "density")]
        offered = [c for c in numbers if c in densities or not any(repeats(c, it) for it in densities)]
        hinted = [(c.header, role) for c in offered if (role := main_role_of(c))][:_MOST_OFFERS]
        offers = [Offer(f'"{h}" is {_MAINS[role]}', {"columns": {h: role}}) for h, role in hinted]
        if len(numbers) == 1 or (numbers and not offers):
            every = [column.header for column in numbers]
            each = "Each is " if len(every) > 1 else ""
            offers = [
                Offer(each + it, {"columns": dict.fromkeys(every, role)}) for role, it in _MAINS.items()
            ]
        examples = f" ({such_as})" if numbers else ""
        findings.ask(
            f"{block.place} has no heading that says what its numbers are{examples}."
            f"{doubts} Which column is which?",
            "--map COLUMN=HEADER, where COLUMN is such as weight_kg, biomass_kg_ha or caught, and with "
            f"--table if need be. The headings are {headers}.",
            "table",
            offers=offers,
        )
    used = {use.column.index for found in uses.values() for use in found}
    for table, found in uses.items():
        roles, needed = {use.role for use in found}, NEEDED.get(table)
        # A list of nets set is of use without their hours.
        listed_sets = table == "samples" and roles >= {"date", "run"}
        if needed and not listed_sets and roles.isdisjoint((needed, *_INSTEAD.get(needed, ()))):
            free = [column.header for column in numbers if column.index not in used][:_MOST_OFFERS]
            offers = [Offer(f'"{h}"', {"columns": {h: needed}}).on(findings.sheet) for h in free]
            label = TABLES[table].field(needed).label.lower()
            text = f"{block.place} has no column recognised as the {label}.{doubts} Which is it?"
            flag = f"--map {needed}=HEADER. The headings are {headers}."
            findings.ask(text, flag, "columns", offers=offers)
    for column in candidate.columns:
        if uses and column.chosen and column.index not in used and column.heading.concept != IGNORE:
            header, table = column.header, TABLES[candidate.tables[0]].label
            text = f'"{header}" cannot fill {column.heading.concept}, which is no column of {table}.'
            text += " Choose another table or column."
            findings.ask(text, "--table TABLE", "columns", offers=[offer_to_ignore(header)], header=header)


def _remark_on_unit(use: Use, candidate: Candidate, findings: Findings) -> None:
    own, unit, header = use.column.heading.unit, use.unit, use.column.header
    if unit is None:
        return
    if own and own != unit:
        text = f'"{header}" was read in {unit.name}, as you chose, although its heading says {own.name}.'
        findings.warn(text, kind="unit-overruled", header=header)
    titles = {word for row in candidate.block.titles for cell in row for word in words_of(text_of(cell))}
    multiplied = unit.name.startswith(("1000", "million"))
    if unit.base == "kg" and titles & {"thousands", "millions"} and not multiplied:
        text = f'The title speaks of thousands or millions, but "{header}" is read as it stands.'
        findings.assume("unit", "as it stands", text, f'--unit "{use.role}=1000 lb"')
    tons = "short ton" in unit.name and unit in (own, candidate.context.unit)
    if tons and {"short", "us"}.isdisjoint(words_of(header)):
        offer = Offer("Metric tonnes", {"units": {use.role: unit.name.replace("short ton", "tonne")}})
        findings.assume("unit", "tons", "Tons are US short tons of 2,000 lb.", offers=[offer])
