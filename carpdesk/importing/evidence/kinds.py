"""Which kind of table it is, where the headings would allow more than one, and what must be asked."""

from collections.abc import Iterator
from itertools import product

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.roles import COUNTS, LENGTHS, RECAPS, WEIGHTS
from carpdesk.importing.choices import Offer
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.table import Call, Evidence
from carpdesk.importing.layouts import classes

_MARKING = (*RECAPS, "recaptured", "newly_marked", "unmarked", "pass", "pass_number", "history")
_FATES = (
    Offer("Removed", {"removed": True}),
    Offer("Released", {"removed": False}),
    Offer("Marked and released", {"table": "marks"}),
)
_HEAVY_FISH_KG = 20


def tables_of(evidence: Evidence) -> list[str]:
    """The tables that the columns fill, the main one first."""
    kind, tables = evidence.kind, evidence.tables
    if not kind and any(words.mentions(c.header, "harvest", "species") for c in evidence.filled("count")):
        return ["fish", *tables]
    for pair in _one_weight_twice(evidence) if not evidence.choices.table else ():
        if len(said := _said_of(*pair)) == 1:
            return [table for table in tables if table not in {"harvest", "biomass"} - said]
    are_fish = {"marks": _are_no_tallies, "harvest": _are_no_hauls}.get(kind)
    if are_fish and not evidence.choices.table and are_fish(evidence):
        return ["fish" if table == kind else table for table in tables]
    return tables


def _has_only_catches(evidence: Evidence) -> bool:
    return bool(evidence.filled(*COUNTS)) and not evidence.having(*_MARKING)


def _are_no_tallies(evidence: Evidence) -> bool:
    if any(evidence.of(column).are_words for column in evidence.having("recap")):
        # Each row counts fish of one status, where a tally has a column for each.
        return True
    if not _has_only_catches(evidence):
        return False
    has_effort, removed = bool(evidence.having("effort")), evidence.choices.removed
    if removed is not None:
        return not (removed and has_effort)
    species, gears = (
        max((len(evidence.of(column).counts) for column in evidence.having(concept)), default=0)
        for concept in ("species", "gear")
    )
    # A survey takes what comes; a removal study, which has its effort, is after a species or two.
    return gears > 1 or species > (3 if has_effort else 1)


def _are_no_hauls(evidence: Evidence) -> bool:
    """Whether the weights are those of single fish, or the catches are a survey's counts."""
    weights, lengths = evidence.filled(*WEIGHTS), evidence.filled(*LENGTHS)
    if not weights or words.mentions(weights[0].header, "harvest"):
        return False
    kg = evidence.usual_kg(weights[0])
    sized = any(len(evidence.of(column).counts) > 1 for column in lengths + evidence.having("age"))
    cubed = any(evidence.is_weight_at(length, weights[0]) for length in lengths)
    if cubed or (sized and kg is not None and kg < _HEAVY_FISH_KG):
        return True
    # Catches with no unit, beside a gear or a run and its effort, some of them of a fish or two.
    bare = all(c.heading.concept in ("catch", "amount") for c in weights) and kg is None
    signs = [evidence.having(*concepts) for concepts in (("gear",), ("run", "station"), ("effort", "cpue"))]
    values = [evidence.of(column) for column in weights]
    small = any(0 < number < 10 for column in values for number in column.figures)
    counted = small and all(column.are_counts and column.usual < 200 for column in values)
    return bare and counted and sum(map(bool, signs)) > 1 and not evidence.context.unit


def _one_weight_twice(evidence: Evidence) -> list[tuple[Column, Column]]:
    """A weight and a weight per area that differ only by the lake's area."""
    pairs = product(evidence.filled(*WEIGHTS)[:1], evidence.filled("biomass_kg_ha"))
    return [pair for pair in pairs if evidence.in_step(*pair, "lake", "site")]


def _said_of(weight: Column, density: Column) -> set[str]:
    """The tables that the headings of such a pair speak for."""
    pairs = (("harvest", weight, "harvest"), ("biomass", density, "biomass_kg_ha"))
    return {table for table, c, concept in pairs if c.chosen or words.mentions(c.header, concept)}


def close_calls(evidence: Evidence) -> Iterator[Call]:
    """Where no reading is likelier than another, nothing is assumed."""
    yield from classes.close_calls(evidence)
    if evidence.choices.table:
        return
    tables = tables_of(evidence)
    if "marks" in tables and _has_only_catches(evidence) and not evidence.having("effort"):
        header = evidence.filled(*COUNTS)[0].header
        text = f'"{header}" counts fish, with no marks or recaptures. Were they removed, or released?'
        flag = "--removed or --released; or --table marks, if all were marked and released"
        yield Call(text, flag, "removed", header, _FATES)
    for weight, density in _one_weight_twice(evidence) if {"harvest", "biomass"} <= set(tables) else ():
        if not _said_of(weight, density):
            text = f'"{weight.header}" keeps in step with "{density.header}". Is it stock, or harvest?'
            both = (Offer("Standing stock", {"table": "biomass"}), Offer("Harvest", {"table": "harvest"}))
            yield Call(text, "--table biomass or --table harvest", "table", weight.header, both)
    # A row with a dozen recaptures is a day's tally, even if the column of its catch was not recognised.
    tallies = [c for c in evidence.open_to_doubt("recap") if evidence.of(c).fit("counts")]
    uncounted = "fish" in tables and not evidence.filled(*COUNTS, "amount")
    if uncounted and tallies and evidence.of(tallies[0]).usual >= 3:
        yield _which_is_the_catch(evidence, tallies[0])


def _which_is_the_catch(evidence: Evidence, again: Column) -> Call:
    others = [c.header for c in evidence.columns if c != again and evidence.of(c).fit("counts")]
    text = f'"{again.header}" has several recaptures to a row, but no column says how many were caught.'
    text += "".join(f' Does "{header}"?' for header in others[:3])
    offers = [Offer(f'"{h}" is the catch', {"table": "marks", "columns": {h: "caught"}}) for h in others[:3]]
    offers.append(Offer("Single fish", {"table": "fish"}))
    return Call(text, "--table marks --map caught=HEADER, or --table fish", "table", again.header, (*offers,))
