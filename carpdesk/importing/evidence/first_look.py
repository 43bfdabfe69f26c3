"""What a table's headings say when taken together, before its values are weighed."""

from collections.abc import Mapping
from itertools import pairwise

from carpdesk.importing.blocks.context import bare_name, lake_in
from carpdesk.importing.blocks.layout import Block, Column
from carpdesk.importing.blocks.roles import ASIDE, COUNTS, LENGTHS, NOT_A_CATCH, ROLES, STATISTICS, WEIGHTS
from carpdesk.importing.evidence import words
from carpdesk.importing.formats.cells import is_value, text_of
from carpdesk.importing.values.calendar_dates import month_number
from carpdesk.importing.values.measures import words_of
from carpdesk.project.schema import PSD_CATEGORIES

_ESTIMATES = ("biomass_kg_ha", "population", "cpue", "value", "amount")
_OTHER_MEANS = "density mean avg average length tl weight age psd rsd wr condition survival mortality"
_FISH_SIGNS = {"tag", "second_tag", "clip", "age", *LENGTHS, "recap_tag", "history"}


def lakes_in_headers(block: Block, lakes: Mapping[str, str]) -> dict[int, str]:
    """In a table with a column for each lake, the lake of each such column."""
    unknown = [column for column in block.columns if not column.heading.concept]
    found = {column.index: lake for column in unknown if (lake := lake_in(column.header, lakes))}
    return found if len(found) > 1 and "lake" not in block.concepts else {}


def months_in_headers(block: Block) -> dict[int, int]:
    """In a table with a column for each month, the month of each such column."""
    unknown = [c for c in block.columns if not c.heading.concept and not is_value(c.header)]
    found = {column.index: month for column in unknown if (month := month_number(column.header))}
    return found if len(found) > 2 and not block.concepts & {"date", "month"} else {}


def bore_marks(block: Block, column: Column) -> bool:
    """Beside "Unmarked", and with no other column of recaptures, "Marked" counts the recaptures."""
    clipped = set(words_of(column.header)) - {"number", "no", "fin"} == {"clipped"}
    return (
        (column.heading.concept == "newly_marked" or clipped)
        and "unmarked" in block.concepts
        and not block.concepts & {"recap", "recap_same_year"}
        and {"new", "newly", "released", "returned"}.isdisjoint(words_of(column.header))
    )


def only_numbers_the_rows(block: Block, column: Column) -> bool:
    """Whether a column such as "No." or "Index" just counts 1, 2, 3 down the side."""
    texts = [text for cell in block.cells(column.index)[:30] if (text := text_of(cell)).isdecimal()]
    steps = [int(after) - int(before) == 1 for before, after in pairwise(texts) if len(after) < 10]
    least = 1 if column is block.columns[0] else 3 if column.header.casefold() == "index" else 5
    return len(steps) >= least and sum(steps) >= 0.9 * len(steps)


def with_unknown_species(block: Block, columns: list[Column]) -> list[Column]:
    """Among columns headed by species, one of numbers headed "Other" or "Suckers" is a species too."""
    named = [c for c in columns if c.heading.species and c.heading.concept in (*WEIGHTS, *_ESTIMATES)]
    if not named or "species" in block.concepts:
        return columns
    last = max(c.index for c in columns if c in named or c.heading.concept == "total")

    def as_species(column: Column, original: Column) -> Column:
        cells = [cell for cell in block.cells(column.index)[:200] if text_of(cell)]
        name, concept = bare_name(column.header) or column.header, named[0].heading.concept
        among = named[0].index < column.index < last or name.casefold() in ("other", "others", "misc")
        # Money, a quota or the weather may stand among the species too.
        among &= concept in WEIGHTS and not words.has(column.header, NOT_A_CATCH | ASIDE | STATISTICS)
        likely = (among or words.names_a_fish(name)) and 2 * sum(map(is_value, cells)) > len(cells)
        wanted = column.heading.concept == "weight_kg" if column.chosen else likely
        if original.heading.concept or not wanted:
            return column
        why = "" if column.chosen else "Its heading is taken for a species."
        name = original.heading.species or name
        return column.read_as(column.heading.concept or concept, why, unit=column.heading.unit, species=name)

    return list(map(as_species, columns, block.columns))


def owner_of(spread: Column, columns: list[Column]) -> Column | None:
    """The estimate or mean that an error or a limit is of: the nearest on its left."""
    estimates = [c for c in columns if c.heading.concept in _ESTIMATES]
    # A lower limit may stand ahead of its estimate, but then right beside it.
    ahead = [c for c in estimates if c.index == spread.index + 1 and spread.heading.concept == "lower_kg_ha"]
    unknown = [c for c in columns if not (c.heading.concept or c.doubted)]
    others = [c for c in unknown if words.has(c.header, f"{_OTHER_MEANS} {ROLES['population'].hints}")]
    others += [c for c in columns if c.heading.concept in ("mean_weight_kg", *WEIGHTS)]
    before = [c for c in estimates + others if c.index < spread.index]
    return ahead[0] if ahead else max(before, key=lambda c: c.index, default=next(iter(estimates), None))


def main_tables(columns: list[Column], has: set[str]) -> list[str]:
    weighed = [c.heading.unit.name for c in columns if c.heading.unit and c.heading.concept in WEIGHTS]
    recaptures = has & {"recap", "recap_same_year", "recaptured"}
    if "terms" in has:
        return ["contracts"]
    standards = has & {"ws_intercept", "ws_slope", *(f"{name}_mm" for name in PSD_CATEGORIES)}
    if len(standards) > 1 and has.isdisjoint((*_FISH_SIGNS, *WEIGHTS, *COUNTS, *_ESTIMATES, "date")):
        return ["species"]
    if has - {""} == {"lake", "species", "observation"}:
        return ["left_out"]
    if "history" in has or any(c.heading.age is not None or c.heading.length for c in columns):
        return ["fish"]
    tallied = any(c.chosen and c.heading.concept in ("newly_marked", "recaptured") for c in columns)
    if has & {"pass", "pass_number"} or (tallied and has.isdisjoint((*WEIGHTS, "length_mm", "tag"))):
        return ["marks"]
    if "examined" in has and has & set(WEIGHTS) and not has & {"length_mm", "newly_marked"}:
        return ["harvest"]
    if has & {"caught", "catch", "unmarked", "examined"} and recaptures and not has & {"length_mm", "tag"}:
        return ["marks"]
    # Beside a weight, "Tags" counts those found in a haul.
    tagged = any(c.heading.concept == "tag" and (c.chosen or c.header.casefold() != "tags") for c in columns)
    commercial = has & set(WEIGHTS) and not tagged and ("contractor" in has or has & _FISH_SIGNS == {"tag"})
    surveyed = "g" in weighed and has & {"gear", "run", "effort", "count"}
    if not commercial and (has & _FISH_SIGNS or surveyed):
        return ["fish"]
    if recaptures:
        return ["marks" if "count" in has and not has & {"gear", "run"} else "fish"]
    harvest = has & set(WEIGHTS) or any(c.heading.unit for c in columns if c.heading.concept == "total")
    if has & set(WEIGHTS) == {"catch"} and not weighed and {"cpue", "gear"} <= has:
        harvest = False
    total_biomass = [c for c in columns if c.heading.concept == "biomass_kg_ha" and "contractor" in has]
    filled = {
        "harvest": harvest or total_biomass,
        "biomass": ("biomass_kg_ha" in has and not total_biomass) or "population" in has,
        "index": "cpue" in has or any(c.chosen and c.heading.concept == "value" for c in columns),
    }
    tables = [table for table, is_filled in filled.items() if is_filled]
    signs = {"value": "index", "caught": "marks"}
    if has & {"species", "gear", "run"} or any(c.heading.species or c.chosen for c in columns):
        signs["count"] = "fish"
    if has & {"date", "gear", "run"}:
        signs["effort"] = "samples"
    return tables or [table for concept, table in signs.items() if concept in has][:1]
