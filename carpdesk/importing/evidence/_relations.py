"""Headings that cannot be right, given the other columns."""

from collections import Counter
from itertools import groupby, pairwise

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.choices import Offer
from carpdesk.importing.evidence import tags, words
from carpdesk.importing.evidence._doubts import CLASS_LIMITS, MAIN_NUMBERS
from carpdesk.importing.evidence.table import HEAVIEST_FISH_KG, LEAST, LENGTHS, WEIGHTS, WHEN, Call, Evidence
from carpdesk.importing.evidence.values import MOST, Values, number_in

_SAMPLE = ("lake", "site", *WHEN, "gear", "run")
_HEAVY_SAMPLE_KG = 100
_OF_THE_SPECIES = (*CLASS_LIMITS, "ws_intercept", "ws_slope", "ws_min_length_mm")


def doubt_relations(evidence: Evidence) -> None:
    of_fish = bool(evidence.having(*LENGTHS, "tag", "age", "clip"))
    if of_fish or evidence.having("date", "count", *MAIN_NUMBERS):
        for column in evidence.having(*_OF_THE_SPECIES) if evidence.choices.table != "species" else ():
            if not column.chosen:
                evidence.set_aside(column, "It gives a standard of the species, not a measurement.")
    for column in evidence.open_to_doubt("area_ha"):
        _doubt_an_area(evidence, column, of_fish=of_fish)
    _doubt_weights_that_count(evidence)
    if not of_fish:
        return
    weights = [
        (column, evidence.usual_kg(column)) for column in evidence.open_to_doubt("weight_kg", "harvest")
    ]
    if any(kg and kg < HEAVIEST_FISH_KG for _, kg in weights):
        for column in (column for column, kg in weights if kg and kg > 10 * HEAVIEST_FISH_KG):
            evidence.deny(
                column, f"Its weights ({evidence.of(column).examples}) are too great for single fish."
            )
    for column in evidence.open_to_doubt("recap"):
        values = evidence.of(column)
        every_fish = len(values) == len(evidence.rows) and "0" not in values.counts
        if tags.repeats_tags(evidence, column) or (_are_long_codes(values) and not every_fish):
            evidence.read_as(column, "recap_tag", "It holds tag numbers.")
    for column in evidence.open_to_doubt("effort"):
        groups = [group for group in evidence.grouped(column, *_SAMPLE) if len(group) > 4]
        if (
            groups
            and evidence.having(*LENGTHS, "weight_kg")
            and evidence.having(*WHEN)
            and sum(len(set(group)) for group in groups) > MOST * sum(map(len, groups))
            and _one_fish_a_row(evidence, column)
        ):
            evidence.deny(column, "It changes from fish to fish, as the effort of a run does not.")


def _doubt_weights_that_count(evidence: Evidence) -> None:
    """ "Carp removed (no.)" is a number of fish. In the United States # may be pounds, so it needs more."""
    has_weights = any(column.heading.unit for column in evidence.having(*WEIGHTS))
    has_rates = any(words.loose_heading(column.header).concept == "cpue" for column in evidence.columns)
    for column in evidence.filled("harvest", "catch", "amount"):
        counts = words.has(column.header, "number no n count num numbers") and (
            "#" not in column.header or has_weights
        )
        said = (
            column.chosen
            or column.heading.unit
            or (evidence.unit_of(column, "weight_kg") and not has_weights)
        )
        if column.heading.concept == "catch":
            counts = words.has(column.header, "fish") and has_rates
        elif column.heading.concept == "harvest" and evidence.choices.table == "fish":
            counts |= evidence.of(column).usual > 1 and not evidence.having(
                "count", "catch", "caught", *LENGTHS
            )
        if counts and not said and evidence.of(column).are_counts:
            evidence.amend(column, "It is a number of fish.", concept="count")


def doubt_the_biomass_of_a_catch(evidence: Evidence) -> None:
    """Surveys call the weight of each sample's catch its biomass. A lake holds far more."""
    errors = evidence.having("sd_kg_ha", "lower_kg_ha", "interval", "cv", "population")
    sampled = evidence.having("gear", "run", "station", "effort") and evidence.having("species")
    if errors or not sampled or evidence.choices.table not in (None, "fish"):
        return
    for column in evidence.open_to_doubt("biomass_kg_ha"):
        kg = evidence.usual_kg(column)
        if kg and kg < _HEAVY_SAMPLE_KG and evidence.filled("count", "catch", "caught"):
            evidence.amend(column, "It is the weight of each sample's catch.", concept="harvest")
            if not evidence.choices.table:
                offers = (Offer("A survey", {"table": "fish"}), Offer("Standing stock", {"table": "biomass"}))
                flag = "--table fish or --table biomass"
                text = f'"{column.header}" is light for a lake. Is it the catch of a survey, or the stock?'
                evidence.calls.append(Call(text, flag, offers, column.header, "table"))


def doubt_counts(evidence: Evidence) -> None:
    """Beside the measures of one fish, a count is mostly 1."""
    for column in evidence.open_to_doubt("count", "catch", "caught"):
        heading = column.heading
        whole_column = heading.species or heading.year or heading.length or heading.age is not None
        if evidence.having(*LENGTHS, "tag") and not (heading.unit or heading.apart or whole_column):
            _doubt_a_count(evidence, column)


def _one_fish_a_row(evidence: Evidence, effort: Column) -> bool:
    full = len(evidence.of(effort)) > MOST * len(evidence.rows)
    return full and not evidence.filled("count", "catch", "caught")


def _are_long_codes(values: Values) -> bool:
    return (
        values.are_codes
        and values.mostly_differ
        and values.share(lambda text: sum(map(str.isdigit, text)) > 3 and " " not in text) >= MOST
        and not values.are_years
    )


def _doubt_an_area(evidence: Evidence, column: Column, *, of_fish: bool) -> None:
    """A lake has one area, or, as the water rises and falls, one for each date."""
    if evidence.tables == ["lakes"] and not (evidence.having("lake", "site") or evidence.given("lake")):
        return
    lake = "lake" if evidence.having("lake") or evidence.given("lake") else "site"
    # Under a bare "Area", zones 1 to 4 differ by more than any change of water level.
    figures = [[number_in(text) or 0 for text in group] for group in evidence.grouped(column, lake, "county")]
    steady = all(max(group) < 1.5 * min(group) for group in figures)
    has_unit = column.heading.unit is not None
    daily = (has_unit and steady) if of_fish else (has_unit or steady or evidence.of(column).usual > 20)
    # Nor does a lake go to and fro between a few sizes.
    daily &= has_unit or not all(len(list(groupby(group))) > len(set(group)) + 1 for group in figures)
    groups = evidence.grouped(column, lake, "county", *(WHEN if daily else ()))
    several = [group for group in groups if len(group) > 1]
    varying = [group for group in several if Counter(group).most_common(1)[0][1] < MOST * len(group)]
    if sum(map(len, varying)) >= LEAST and 2 * len(varying) > len(several):
        evidence.deny(column, f"It varies within a lake ({evidence.of(column).examples}).")


def _doubt_a_count(evidence: Evidence, column: Column) -> None:
    values = evidence.of(column)
    several = [(number or 0) > 1 for number in values.numbers]
    if sum(several) < max(LEAST, len(values) / 2):
        return
    lengths = evidence.filled(*LENGTHS)
    if values.count_up or _are_serial_numbers(values):
        evidence.deny(column, f"It numbers the fish ({values.examples}).")
    elif lengths and _is_the_samples_total(evidence, column):
        # Beside a mere year, or under a bare "n", it is as likely the size of the whole stock.
        of_a_sample = evidence.having("date", "day", "run") and len(column.header) > 1
        if of_a_sample and not words.has(column.header, "abundance estimate est"):
            evidence.read_as(column, "sample_total", "It repeats the total of the sample beside each fish.")
        else:
            evidence.deny(column, f"It repeats one total beside many fish ({values.examples}).")
    elif any(_mostly_beside(several, evidence.of(tag)) for tag in evidence.having("tag")):
        evidence.deny(column, f"A row with a tag is one fish, not so many ({values.examples}).")
    elif any(evidence.is_weight_at(length, column) for length in lengths):
        evidence.deny(column, "It grows as the cube of the length, as a weight does.")
    elif any(evidence.is_weight_at(column, weight) for weight in evidence.having("weight_kg")):
        evidence.deny(column, "The weight grows as its cube, as with a length.")


def _are_serial_numbers(values: Values) -> bool:
    """Counts scatter. These nearly all differ, yet leave few gaps."""
    numbers = sorted(set(values.figures))
    close = sum(after - before == 1 for before, after in pairwise(numbers))
    return len(numbers) > max(9, MOST * len(values)) and close > MOST * len(numbers)


def _mostly_beside(several: list[bool], tag: Values) -> bool:
    tagged = [is_many for is_many, text in zip(several, tag.texts, strict=True) if text]
    return tag.are_codes and tag.mostly_differ and sum(tagged) >= max(LEAST, MOST * len(tagged))


def _is_the_samples_total(evidence: Evidence, column: Column) -> bool:
    """Whether each count stands on a stretch of measured fish, of about that many or fewer."""
    stretches: list[list[tuple[str, ...]]] = []
    for key, text in zip(evidence.keys(*_SAMPLE, "species"), evidence.of(column).texts, strict=True):
        if stretches and stretches[-1][0] == (*key, text):
            stretches[-1].append((*key, text))
        elif text not in ("", "0", "1"):
            stretches.append([(*key, text)])
    rows = sum(map(len, stretches))
    exact = sum(len(rows) for rows in stretches if rows[0][-1] == str(len(rows)))
    long = sum(len(rows) for rows in stretches if len(rows) > 3)
    return max(exact, long) >= MOST * rows


def doubt_sizes(evidence: Evidence) -> None:
    """Single fish weigh pounds, not tons: beside such weights a length is of a net, or is a mean."""
    weights = evidence.filled("weight_kg", "harvest") + [
        c for c in evidence.filled("catch") if c.heading.unit
    ]
    kilos = [kg for column in weights if (kg := evidence.usual_kg(column))]
    fish = max((evidence.of(column).usual for column in evidence.filled("count", "caught")), default=1) or 1
    if (
        not kilos
        or min(kilos) / fish < 2 * HEAVIEST_FISH_KG
        or evidence.choices.table
        or evidence.kind != "fish"
    ):
        return
    if any(evidence.is_weight_at(length, weights[0]) for length in evidence.having(*LENGTHS)):
        return
    # With both lengths and tags they are fish after all, and it is the unit that gets a warning.
    if evidence.having(*LENGTHS) and evidence.having("tag"):
        return
    for column in evidence.open_to_doubt(*LENGTHS, "age", "clip", "tag", "recap"):
        evidence.deny(column, f'The weights under "{weights[0].header}" are too great for single fish.')
