"""Which kind of table it is, where the headings would allow more than one."""

from itertools import product
from typing import NamedTuple

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.roles import flag_to_map
from carpdesk.importing.choices import Offer, listed
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.table import HEAVIEST_FISH_KG, LENGTHS, WEIGHTS, WHEN, Call, Evidence

_MARKING = ("recap", "recap_same_year", "recaptured", "newly_marked", "unmarked")
_FISH, _HAULS = Offer("Single fish", {"table": "fish"}), Offer("Hauls", {"table": "harvest"})
_REMOVED, _RELEASED = Offer("Removed", {"removed": True}), Offer("Released", {"removed": False})
_HEAVY_FISH_KG = 20


class Kind(NamedTuple):
    tables: list[str]
    call: Call | None = None


def judge_kind(evidence: Evidence) -> Kind:
    judges = {"marks": _tallies_or_counts, "harvest": _hauls_or_not, "fish": _fish_or_tallies}
    kind = evidence.kind
    if not kind and any(_says_harvest(c) or words.has(c.header, "fish") for c in evidence.filled("count")):
        return Kind(["fish", *evidence.tables])
    if mixed := _several_measures(evidence):
        return Kind(evidence.tables, mixed)
    if evidence.choices.table and kind != "marks":
        return Kind(evidence.tables)
    return judges[kind](evidence) if kind in judges else Kind(evidence.tables)


def _several_measures(evidence: Evidence) -> Call | None:
    """A bare "Value" is of whatever another column says, row by row."""
    for value, column in product(evidence.filled("value"), evidence.unknown):
        names = evidence.of(column)
        said = words.has(column.header, "metric measure variable parameter statistic indicator")
        if said and names.are_words and len(names.counts) > 1 and evidence.kind == "index":
            text = (
                f'"{column.header}" says that "{value.header}" holds different things ({names.examples}). '
                "Is each a series of CPUE? If not, keep only the rows of one of them in the file."
            )
            offer = Offer("Each is a series", {"columns": {column.header: "series"}})
            return Call(text, flag_to_map(column.header, "series"), (offer,), column.header, "columns")
    return None


def _instead(evidence: Evidence, old: str, new: str) -> list[str]:
    return list(dict.fromkeys(new if table == old else table for table in evidence.tables))


def _tallies_or_counts(evidence: Evidence) -> Kind:
    """Catches with no marks and no recaptures are no marking study."""
    tables, choices = evidence.tables, evidence.choices
    caught = evidence.filled("caught", "catch", "count")
    if not choices.table and any(evidence.of(column).are_words for column in evidence.open_to_doubt("recap")):
        # Each row counts fish of one status, where a tally has a column for each.
        return Kind(_instead(evidence, "marks", "fish"))
    if evidence.having(*_MARKING, "pass", "pass_number", "history") or not caught:
        return Kind(tables)
    if choices.removed:
        return Kind(
            tables if evidence.having("effort") or choices.table else _instead(evidence, "marks", "fish")
        )
    header = caught[0].header
    if choices.table:
        text = f'No column gives marks or recaptures, so all under "{header}" count as marked and released.'
        call = Call(text, "--removed, if they were taken out", (_REMOVED,), header)
        return Kind(tables, None if evidence.having("effort") else call)
    species, gears = (
        max((len(evidence.of(column).counts) for column in evidence.having(concept)), default=0)
        for concept in ("species", "gear")
    )
    # A survey takes what comes; a removal study, which has its effort, is after a species or two.
    if gears > 1 or species > (3 if evidence.having("effort") else 1) or choices.removed is False:
        return Kind(_instead(evidence, "marks", "fish"))
    if evidence.having("effort"):
        text = f'"{header}" has an effort and no marks beside it, so it was read as a removal study.'
        return Kind(tables, Call(text, "--released reads it as a survey", (_RELEASED,), header))
    text = (
        f'"{header}" counts fish, but no column gives marks or recaptures. Were the fish removed from the '
        "lake, or released?"
    )
    flag = "--removed or --released; or --table marks, if all were marked and released"
    offers = (_REMOVED, _RELEASED, Offer("Marked and released", {"table": "marks"}))
    return Kind(tables, Call(text, flag, offers, header, "removed"))


def _fish_or_tallies(evidence: Evidence) -> Kind:
    """A row with a dozen recaptures is a day's tally, even if the column of its catch was not recognised."""
    again = [
        c
        for c in evidence.open_to_doubt("recap")
        if evidence.of(c).are_counts and not evidence.of(c).are_years
    ]
    if not again or evidence.of(again[0]).usual < 3 or evidence.filled("count", "caught", "catch", "amount"):
        return Kind(evidence.tables)
    others = [
        c.header
        for c in evidence.columns
        if c != again[0] and evidence.of(c).are_counts and not evidence.of(c).are_years
    ]
    such_as = listed([f'"{header}"' for header in others])
    text = (
        f'"{again[0].header}" has several recaptures to a row, but no column says how many fish were caught.'
        + f" Does one of these: {such_as}?" * bool(others)
    )
    offers = [Offer(f'"{h}" is the catch', {"table": "marks", "columns": {h: "caught"}}) for h in others[:3]]
    flag = "--table marks --map caught=HEADER, or --table fish"
    return Kind(evidence.tables, Call(text, flag, (*offers, _FISH), again[0].header, "table"))


def _hauls_or_not(evidence: Evidence) -> Kind:
    weights, tables = evidence.filled(*WEIGHTS) or evidence.filled("total"), evidence.tables
    if not weights:
        return Kind(tables)
    weight, header = weights[0], weights[0].header
    if _are_single_fish(evidence, weight):
        return Kind(_instead(evidence, "harvest", "fish"))
    for density in evidence.filled("biomass_kg_ha"):
        if "biomass" in tables and _same_stock(evidence, weight, density):
            return _stock_or_harvest(evidence, weight, density)
    if weight.chosen or _says_harvest(weight) or evidence.having("contractor"):
        return Kind(tables)
    for population in evidence.filled("population") if not evidence.having("biomass_kg_ha") else ():
        text = f'"{header}" stands beside "{population.header}". Is it the standing stock, or a harvest?'
        stock = Offer("Standing stock", {"columns": {header: "biomass_kg_ha"}})
        offers = (stock, Offer("Harvest", {"columns": {header: "weight_kg"}}))
        flag = f"{flag_to_map(header, 'biomass_kg_ha')} or {flag_to_map(header, 'weight_kg')}"
        return Kind(tables, Call(text, flag, offers, header, "columns"))
    if _are_a_surveys_counts(evidence, weights):
        text = f'"{header}" has no unit, and has the small whole numbers of a survey, so it was read as fish.'
        offer = Offer("They are weights", {"table": "harvest"})
        return Kind(_instead(evidence, "harvest", "fish"), Call(text, "--table harvest", (offer,), header))
    kg, counts = evidence.usual_kg(weight), [c for c in evidence.having("count", "catch") if c != weight]
    if weight.heading.concept == "amount" or (kg and kg > HEAVIEST_FISH_KG):
        return Kind(tables)
    if counts and "index" in tables:
        evidence.deny(weight, "Beside a count and a CPUE, it is the weight of a survey's catch.")
        return Kind([table for table in tables if table != "harvest"])
    if kg and counts and evidence.having("gear", "run", "effort"):
        text = f'"{header}" was read as harvest, although the sheet has the columns of a survey.'
        return Kind(tables, Call(text, "--table fish", (Offer("A survey", {"table": "fish"}),), header))
    if kg and not counts and _are_many_and_light(evidence, weight, kg):
        text = (
            f'The weights under "{header}" are as light as single fish ({evidence.of(weight).examples}), and '
            "there are many to a day. Is each row one fish, or a haul?"
        )
        return Kind(tables, Call(text, "--table fish or --table harvest", (_FISH, _HAULS), header, "table"))
    return Kind(tables)


def _are_a_surveys_counts(evidence: Evidence, catches: list[Column]) -> bool:
    """Catches with no unit, beside a gear or a run and its effort, some of them of a fish or two."""
    if evidence.context.unit or any(
        column.heading.concept not in ("catch", "amount") or evidence.unit_of(column, "weight_kg")
        for column in catches
    ):
        return False
    values = [evidence.of(column) for column in catches]
    signs = sum(
        bool(evidence.having(*concepts)) for concepts in (("gear",), ("run", "station"), ("effort", "cpue"))
    )
    small = any(0 < number < 10 for column in values for number in column.figures)
    return signs > 1 and small and all(column.are_counts and column.usual < 200 for column in values)


def _says_harvest(column: Column) -> bool:
    said = "harvest harvested harvests landings landed yield removal removals removed take taken commercial"
    return words.has(column.header, said) or (column.heading.concept == "catch" and bool(column.heading.unit))


def _are_single_fish(evidence: Evidence, weight: Column) -> bool:
    lengths, kg = evidence.filled(*LENGTHS), evidence.usual_kg(weight)
    if any(evidence.is_weight_at(length, weight) for length in lengths):
        return True
    of_one_fish = any(len(evidence.of(column).counts) > 1 for column in lengths + evidence.having("age"))
    return of_one_fish and kg is not None and kg < _HEAVY_FISH_KG and not _says_harvest(weight)


def _are_many_and_light(evidence: Evidence, weight: Column, usual_kg: float) -> bool:
    values = evidence.of(weight)
    groups = evidence.grouped(weight, "lake", "site", "species", *WHEN)
    heaviest_kg = max(values.figures) * usual_kg / values.usual
    crowded = len(values) >= max(8, 4 * len(groups)) and len(values.counts) > 4
    return crowded and heaviest_kg < _HEAVY_FISH_KG


def _same_stock(evidence: Evidence, weight: Column, density: Column) -> bool:
    """Whether a weight is only a weight per area, times the lake's area."""
    if evidence.in_step(weight, density, "lake", "site"):
        return True
    for area in evidence.filled("area_ha"):
        rows = zip(*(evidence.of(column).numbers for column in (weight, density, area)), strict=True)
        ratios = [total / (each * size) for total, each, size in rows if total and each and size]
        return len(ratios) > 1 and max(ratios) < 1.05 * min(ratios)
    return False


def _stock_or_harvest(evidence: Evidence, weight: Column, density: Column) -> Kind:
    harvest = _says_harvest(weight) or weight.chosen
    stock = density.chosen or words.has(density.header, "biomass biomasse standing stock density")
    if harvest and stock:
        return Kind(evidence.tables)
    if harvest or stock:
        idle, kept = (density, weight) if harvest else (weight, density)
        evidence.deny(idle, f'It keeps in step with "{kept.header}", so it is the same weight over again.')
        return Kind(evidence.tables)
    text = (
        f'"{weight.header}" keeps in step with "{density.header}", so they are one weight. Is it the '
        "standing stock, or what was harvested?"
    )
    offers = (Offer("Standing stock", {"table": "biomass"}), Offer("Harvest", {"table": "harvest"}))
    return Kind(
        evidence.tables, Call(text, "--table biomass or --table harvest", offers, weight.header, "table")
    )
