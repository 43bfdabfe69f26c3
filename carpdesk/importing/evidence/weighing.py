"""What each column is, from the proposals of passes that know nothing of each other.

Every pass reads the same look at the table, changes nothing, and proposes new readings of some columns. The
strongest proposal is taken and all look again, until none has anything new. So their order does not matter.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from enum import IntEnum
from functools import partial

from carpdesk.importing.blocks.headings import Heading
from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.blocks.roles import ROLES
from carpdesk.importing.evidence import _doubts, _guesses, _names, _single_fish, _spreads
from carpdesk.importing.evidence.table import Evidence
from carpdesk.importing.layouts import classes, histories, passes, returns, summaries


class Strength(IntEnum):
    """What a proposal rests on, the weakest first."""

    LAST_RESORT = 0
    HINT = 1
    """A word of the heading, with values that fit."""
    LAYOUT = 2
    """The shape of several columns together."""
    RELATION = 3
    """How a column's values go with those of others."""
    PLAIN_VALUES = 4
    """Dates, species, gears and names of waters."""
    CONTRADICTION = 5
    """Values that cannot be what their heading says."""


Pass = tuple[Strength, Callable[[Evidence], Iterable[Column]]]

PASSES: Sequence[Pass] = (
    (Strength.CONTRADICTION, _doubts.of_headings),
    (Strength.PLAIN_VALUES, _names.the_date),
    (Strength.PLAIN_VALUES, _names.the_species),
    (Strength.PLAIN_VALUES, _names.the_gear),
    (Strength.PLAIN_VALUES, _names.the_lake),
    (Strength.RELATION, _doubts.of_areas),
    (Strength.RELATION, _doubts.of_weights_that_count),
    (Strength.RELATION, _single_fish.counts),
    (Strength.RELATION, _single_fish.weights),
    (Strength.RELATION, _single_fish.efforts),
    (Strength.RELATION, _guesses.the_units),
    (Strength.RELATION, _spreads.deviations),
    (Strength.RELATION, _spreads.enclosing),
    (Strength.RELATION, _spreads.in_cells),
    (Strength.RELATION, _spreads.named_for_an_estimate),
    (Strength.RELATION, _spreads.margins),
    (Strength.RELATION, histories.propose),
    (Strength.LAYOUT, _guesses.tallies),
    (Strength.LAYOUT, passes.propose),
    (Strength.LAYOUT, classes.propose),
    (Strength.LAYOUT, returns.propose),
    *((Strength.LAYOUT, propose) for propose in summaries.PASSES),
    *((Strength.HINT, partial(_guesses.by_hint, name)) for name, role in ROLES.items() if role.guessed_in),
    (Strength.HINT, _guesses.recaptures),
    (Strength.LAST_RESORT, _guesses.tags_that_recur),
    (Strength.LAST_RESORT, _single_fish.by_the_cube),
    (Strength.LAST_RESORT, _single_fish.marked),
    (Strength.LAST_RESORT, _single_fish.tag_colours),
    (Strength.LAST_RESORT, _guesses.the_area),
    (Strength.LAST_RESORT, _guesses.the_run),
    (Strength.LAST_RESORT, _guesses.the_harvest),
)


def weigh(evidence: Evidence) -> Evidence:
    # No column is given the same reading twice, so passes that disagree cannot go on for ever.
    tried = {(column.index, column.heading) for column in evidence.columns}
    while proposal := _strongest(evidence, tried):
        tried |= {(column.index, column.heading) for column in proposal}
        new = {column.index: column for column in proposal}
        evidence = replace(evidence, columns=[new.get(column.index, column) for column in evidence.columns])
    return evidence


def _strongest(evidence: Evidence, tried: set[tuple[int, Heading]]) -> list[Column]:
    """Of equally strong proposals, the one about the column furthest to the left."""
    for wanted in reversed(Strength):
        proposals = [
            [column for column in propose(evidence) if (column.index, column.heading) not in tried]
            for strength, propose in PASSES
            if strength == wanted
        ]
        if any(proposals):
            return min(filter(None, proposals), key=lambda columns: [(c.index, repr(c)) for c in columns])
    return []
