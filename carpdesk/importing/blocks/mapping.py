"""Which project tables a block fills, and which of its columns fill what."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from carpdesk.errors import UserError
from carpdesk.importing.blocks.context import Context
from carpdesk.importing.blocks.headings import SEASONS, Heading, as_chosen, multiple_in
from carpdesk.importing.blocks.layout import Block, Column
from carpdesk.importing.blocks.roles import DEVIATION, WEIGHTS
from carpdesk.importing.choices import EFFORT_SPANS, IGNORE, MEANINGS, ROWS, SKIP, Choices, listed
from carpdesk.importing.evidence import first_look, words
from carpdesk.importing.formats.cells import text_of
from carpdesk.importing.values.measures import NUMBERS_OF_FISH, USUAL, Unit, base_of, unit_named, words_of
from carpdesk.project.dates import is_stored_date
from carpdesk.project.phrases import joined
from carpdesk.project.schema import TABLES

MAIN_VALUE = {"harvest": "weight_kg", "biomass": "biomass_kg_ha", "index": "value", "lakes": "area_ha"}
"""In these tables a record is one number, with what describes it."""
DATE_PARTS = ("year", "month", "day")
AT_RECAPTURE = {"recap_date": "date", "recap_length_mm": "length_mm", "recap_weight_kg": "weight_kg"}
"""Where a row holds a fish's tagging and its recapture, the roles of the second, and what each stands for."""
_HELPERS = {
    "harvest": ("unit", "is_total"),
    "biomass": ("interval", "cv"),
    "index": ("sd_kg_ha", "lower_kg_ha", "upper_kg_ha", "interval"),
    "marks": ("pass", "pass_effort", "pass_number", "history", "frequency"),
    "fish": ("recap_tag", "tag_colour", "history", "frequency", "sample_total", "unit", "length_unit"),
}
ERRORS_OF = {
    "biomass_kg_ha": ("sd_kg_ha", "lower_kg_ha", "upper_kg_ha"),
    "population": ("population_se", "population_lower", "population_upper"),
}
IN_FISH = ("population", "count")
"""Roles that may be given in thousands or millions."""
SPREADS = ("sd_kg_ha", "lower_kg_ha", "upper_kg_ha", "interval", "cv")
# The concepts that can fill a project column, best first. Any other column takes its own name only.
_FILLED_BY: dict[str, dict[str, tuple[str, ...]]] = {
    "harvest": {
        "weight_kg": (*WEIGHTS, "total", "biomass_kg_ha"),
        "recaptured": ("recaptured", "tags_found", "recap_same_year", "recap", "tag", "newly_marked"),
        "hauls": ("hauls", "effort"),
    },
    "biomass": {"biomass_kg_ha": ("biomass_kg_ha", "amount", "value")},
    "index": {"value": ("cpue", "value", "amount"), "series": ("series", "gear")},
    "marks": {
        "caught": ("caught", "catch", "examined", "unmarked", "count"),
        "recaptured": ("recaptured", "recap_same_year", "recap"),
        "removed": ("removed", "harvest"),
    },
    "fish": {
        "count": ("count", "caught", "catch", "amount"),
        "length_mm": ("length_mm", "fork_length"),
        "weight_kg": ("weight_kg", "mean_weight_kg", "harvest", "biomass_kg_ha"),
        "clip": ("clip", "newly_marked"),
        "removed": ("removed", "harvest"),
        "run": ("run", "site", "station"),
    },
    "samples": {"run": ("run", "site", "station")},
    "contracts": {"number": ("number", "count")},
}


@dataclass(frozen=True)
class Use:
    """A column and what it fills. ``unit`` is None where it needs none, or none is known."""

    column: Column
    role: str
    unit: Unit | None = None
    species: str = ""
    year: str = ""
    times: int = 1
    """How many fish a 1 stands for."""


def roles_of(table: str) -> tuple[str, ...]:
    """What a column can be used as: the table's own columns, and some that help to fill them."""
    own = TABLES[table].columns
    return (
        *own,
        *((*DATE_PARTS, "day_of_year") if "date" in own else ()),
        *(("county",) if "lake" in own else ()),
        *(("effort", "effort_unit") if table == "fish" else ()),
        *_HELPERS.get(table, ()),
        *(AT_RECAPTURE if table == "fish" else ()),
    )


def role_for(table: str, column: str) -> str:
    """The role that fills a project column. The role "total" is a sum of other columns, used as a check."""
    return "is_total" if (table, column) == ("harvest", "total") else column


def base_for(table: str, role: str) -> str:
    """The stored unit of a role that needs a unit; otherwise ""."""
    if role == "effort":
        return "" if table == "marks" else "h"
    role = AT_RECAPTURE.get(role, role)
    return base_of(TABLES[table].field(role)) if role in TABLES[table].columns else ""


def find_column(columns: Iterable[Column], name: str) -> Column | None:
    """The column with a heading, in any case, or else with those letters."""
    columns = list(columns)
    wanted = text_of(name).casefold()
    by_header = (column for column in columns if column.header.casefold() == wanted)
    return next(by_header, None) or next((column for column in columns if column.letters == name), None)


def check_choices(choices: Choices, blocks: list[Block]) -> None:
    """Refuse a table, column, heading or unit that does not exist, rather than ignore it."""
    for sheet, own in choices.by_sheet.items():
        if own.get("table") != SKIP and (its := [block for block in blocks if block.sheet.name == sheet]):
            check_choices(Choices().changed(own), its)
    if choices.table is not None and choices.table not in TABLES:
        raise UserError(f'There is no table "{choices.table}". The tables are {", ".join(TABLES)}.')
    roles = [*dict.fromkeys(r for t in ([choices.table] if choices.table else TABLES) for r in roles_of(t))]
    columns = [column for block in blocks for column in block.columns]
    given: list[tuple[str | None, Collection[str]]] = [
        (choices.effort_per, EFFORT_SPANS),
        (choices.row, ROWS),
    ]
    given += [(meaning, MEANINGS) for meanings in choices.words.values() for meaning in meanings.values()]
    given += [(part, ("species", "lake", "year")) for parts in choices.headed.values() for part in parts]
    for answer, answers in given:
        if answer is not None and answer not in answers:
            raise UserError(f'"{answer}" is not one of: {", ".join(answers)}.')
    for year in (parts["year"] for parts in choices.headed.values() if "year" in parts):
        if len(year) != len("2019") or not is_stored_date(year):
            raise UserError(f'"{year}" is not a year. Write it as in 2019.')
    for role in choices.columns.values():
        if role not in (*roles, "area_ha", IGNORE):
            raise UserError(f'There is no column "{role}" to fill. Choose from: {", ".join(roles)}.')
    for header in (*choices.columns, *choices.words, *choices.headed):
        exactly = header in choices.words or header in choices.headed
        if not (any(c.header == header for c in columns) if exactly else find_column(columns, header)):
            headers = listed([f'"{header}"' for header in dict.fromkeys(c.header for c in columns)], 40)
            raise UserError(f'The file has no column headed "{header}". It has: {headers}.')
    for name in choices.units:
        # A unit that was given before the table was changed does no harm.
        if not any(name in roles_of(table) for table in TABLES) and find_column(columns, name) is None:
            raise UserError(f'There is no column "{name}" to give a unit to. Write it as in weight_kg=lb.')


def meant_columns(block: Block, choices: Choices, context: Context, lakes: Mapping[str, str]) -> list[Column]:
    """The block's columns, with what the user and the titles add to their headings."""
    chosen = {
        column.index: role
        for header, role in choices.columns.items()
        if (column := find_column(block.columns, header))
    }
    by_lake = first_look.lakes_in_headers(block, lakes)
    by_month = first_look.months_in_headers(block)
    columns = []
    for column in block.columns:
        heading = column.heading
        if column.index in by_month:
            heading = replace(heading, concept="amount", month=by_month[column.index])
        if first_look.bore_marks(block, column):
            heading = replace(heading, concept="recaptured")
        if column.index in by_lake:
            lake = by_lake[column.index]
            heading = replace(heading, concept="amount", species="", lake=lake, named=lake)
        if column.index in chosen:
            heading = as_chosen(heading, chosen[column.index])
        elif heading.concept == "amount":
            unit = heading.unit or context.unit
            per_area = unit is not None and unit.base == "kg/ha" and "contractor" not in block.concepts
            heading = replace(heading, concept=context.concept or ("biomass_kg_ha" if per_area else "amount"))
        elif heading.concept in ("count", "cpue") and first_look.only_numbers_the_rows(block, column):
            heading = Heading()
        columns.append(replace(column, heading=heading, chosen=column.index in chosen))
    return first_look.with_unknown_species(block, columns)


def tables_for(columns: list[Column], table: str | None) -> list[str]:
    """The tables that the columns fill, the main one first; ``table`` is the user's choice of it."""
    has = {column.heading.concept for column in columns}
    tables = [table] if table else first_look.main_tables(columns, has)
    return [*tables, "lakes"] if "area_ha" in has and "lakes" not in tables else tables


def uses_for(table: str, columns: list[Column], choices: Choices, context: Context) -> list[Use]:
    """The use of each column that has one. Where several share a role, the best comes first."""
    uses: list[Use] = []
    lake_known = bool(choices.lake or "lake" in context.clues)
    examined = any(column.heading.concept == "examined" for column in columns)
    for role in roles_of(table):
        taken = {use.column.index for use in uses}
        free = [column for column in columns if column.index not in taken]
        for column in _candidates(table, role, free, lake_known=lake_known, examined=examined):
            heading = column.heading
            uses.append(Use(column, role, heading.unit, heading.species, heading.year))
    tags = [use for use in uses if use.role == "tag"]
    if len(tags) > 1 and not any(use.role == "second_tag" for use in uses):
        uses[uses.index(tags[1])] = replace(tags[1], role="second_tag")
    uses = _with_units(table, list(_with_owners(table, uses, columns)), choices, context)
    # Beside an estimate a mean weight is an extra, and not worth a question about its unit.
    extra = "mean_weight_kg" if table in ("biomass", "index") else ""
    return [use for use in uses if use.role != extra or use.unit or use.column.chosen]


def _candidates(
    table: str, role: str, columns: list[Column], *, lake_known: bool, examined: bool
) -> list[Column]:
    """A "Location" is the lake only if nothing else names it. Only an examined haul has recaptures."""
    general = {"year": ("year", "season"), "lake": ("lake",) if lake_known else ("lake", "site")}
    concepts = _FILLED_BY.get(table, {}).get(role) or general.get(role, (role,))
    if (table, role) == ("harvest", "recaptured") and not examined:
        concepts = (role,)
    found = [
        c for concept in concepts for c in columns if c.heading.concept == concept and _suits(table, role, c)
    ]
    whole = (c for c in found if c.heading.species or c.heading.year or c.heading.month or stands_apart(c))
    spread_out = [column for column in whole if column.heading.concept in (*WEIGHTS, role, "cpue")]
    chosen = [column for column in found if column.chosen]
    if role in (MAIN_VALUE.get(table), "count") and spread_out and all(c in spread_out for c in chosen):
        found = sorted(spread_out, key=lambda column: column.index)
    elif chosen:
        return chosen
    else:
        found = [column for column in found if column.heading.concept == found[0].heading.concept]
    if table == "harvest":
        # Beside the whole year's weight, those of its seasons would be counted twice.
        yearly = {(c.heading.species, c.heading.year) for c in found if not of_a_season(c)}
        found = [c for c in found if not of_a_season(c) or (c.heading.species, c.heading.year) not in yearly]
    if table == "biomass" and any(c.heading.unit and c.heading.unit.base == "kg/ha" for c in found):
        found = [c for c in found if not c.heading.unit or c.heading.unit.base == "kg/ha"]
    if role == "sd_kg_ha":
        # Beside an SE, an SD is that of the samples, not of their mean.
        found.sort(key=lambda column: words.has(column.header, DEVIATION))
    if role == "count":
        # Beside a fuller heading, "n" is likelier a northing.
        found.sort(key=lambda column: len(column.header) == 1)
    if table == "fish" and role in ("length_mm", "weight_kg"):
        found.sort(key=lambda c: c.heading.unit is None or c.heading.unit.name not in ("mm", "g", "kg"))
        # A fish's own length is worth more than its class.
        found.sort(key=lambda column: words.has(column.header, "class bin"))
    return found


def stands_apart(column: Column) -> bool:
    heading = column.heading
    return heading.apart or heading.age is not None or bool(heading.lake or heading.length)


def of_a_season(column: Column) -> bool:
    return not set(SEASONS).isdisjoint(words_of(column.header))


def _suits(table: str, role: str, column: Column) -> bool:
    """A stand-in needs a unit to be a weight, and must have none to be a count."""
    heading = column.heading
    if heading.concept == role:
        return True
    if column.chosen:
        return False
    if role == "hauls":
        return heading.unit is None and not {"hauls", "sets", "lifts"}.isdisjoint(words_of(column.header))
    if table == "fish" and role == "weight_kg":
        return heading.unit is not None and heading.unit.base == "kg"
    return heading.unit is None or bool(base_for(table, role))


def _with_owners(table: str, uses: list[Use], columns: list[Column]) -> Iterator[Use]:
    """An SD or a limit has the species of its estimate, and is dropped if it is that of something else."""
    mine = [use.column for use in uses if use.role == MAIN_VALUE.get(table)]
    mine = mine or [use.column for use in uses if use.role == "population"]
    for use in uses:
        header = use.column.header.casefold()
        if use.role not in SPREADS or use.column.chosen:
            yield use
        elif use.species or "biomass" in header or "cpue" in header:
            if ("cpue" if table == "biomass" else "biomass") not in header:
                yield use
        elif (owner := first_look.owner_of(use.column, columns)) and owner in mine:
            yield replace(use, species=owner.heading.species)


def _with_units(table: str, uses: list[Use], choices: Choices, context: Context) -> list[Use]:
    """The user's word outranks the heading, which outranks the columns beside it and the title."""
    uses = [_in_fish(use, choices) if use.role in IN_FISH else use for use in uses]
    by_header = {
        column.index: unit
        for name, unit in choices.units.items()
        if name not in roles_of(table) and (column := find_column((use.column for use in uses), name))
    }
    settled = []
    for use in uses:
        same = [other for other in uses if other.role == use.role and other.species == use.species]
        overridden = use.unit is None or (use is same[0] and all(other.unit for other in same))
        of_role = choices.units.get(use.role) or choices.units.get(AT_RECAPTURE.get(use.role, ""))
        said = by_header.get(use.column.index, of_role if overridden else None)
        said = None if use.role in IN_FISH and said in NUMBERS_OF_FISH else said
        settled.append(replace(use, unit=_said_unit(table, use, said)) if said else use)
    if table in ("harvest", "biomass", "marks"):
        weights = [use for use in settled if base_for(table, use.role) or use.role in ("total", "interval")]
        weights = [use for use in weights if (table, use.role) != ("biomass", "mean_weight_kg")]
        units = {use.unit for use in weights if use.unit}
        if len(units) <= 1:
            shared = units.pop() if units else context.unit
            settled = [replace(use, unit=shared) if use in weights else use for use in settled]
    return settled


def _in_fish(use: Use, choices: Choices) -> Use:
    said = choices.units.get(use.column.header) or choices.units.get(use.role, "")
    headed = multiple_in(use.column.header) if use.role == "population" else 1
    return replace(use, times=NUMBERS_OF_FISH.get(said, headed))


def _said_unit(table: str, use: Use, said: str) -> Unit:
    unit, base = unit_named(said), base_for(table, use.role)
    if use.role == "effort":
        return unit if unit and unit.base == "h" else Unit(said, "")
    if base == "mm" and unit and unit.name == "m":
        return Unit("m", base, 1000)
    either = table in ("harvest", "biomass") and use.role != "mean_weight_kg"
    fitting = {"kg", "kg/ha"} if either else {"%" if use.role == "cv" else base}
    if unit is None or unit.base not in fitting:
        cure = f"Use {joined(USUAL[base], 'or')}." if base in USUAL else "It takes none."
        cure = f"Use {joined(list(NUMBERS_OF_FISH), 'or')}." if use.role in IN_FISH else cure
        raise UserError(f'"{said}" is not a unit for {use.role}. {cure}')
    return unit
