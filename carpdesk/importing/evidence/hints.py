"""The words in a heading that hint at each concept, and what its values must then be like."""

from collections.abc import Callable
from typing import NamedTuple

from carpdesk.importing.blocks.layout import Column
from carpdesk.importing.evidence import words
from carpdesk.importing.evidence.values import Values

BY_HINT = "The heading hints at it, and the values bear it out."
AGAIN = "recap recaps recapture recaptures recaptured recapt recovery recovered resight"
FOUND = "found present observed seen existing previous prior previously old"
_NOT_AN_AGE = (words.ASIDE | words.STATISTICS | {"length", "weight"}) - {
    "spine",
    "scale",
    "otolith",
    "reader",
}
_KILLED = "removed killed euthanized euthanised sacrificed culled kept dead mortality"
_MARK = "mark marks marked clip clips clipped tag tagged punch"
TAG = "tag tags pit floy transmitter"
_NOT_A_SIZE = words.ASIDE | words.STATISTICS | words.OF_THE_GEAR | {"unit", "units", "type", "code", "error"}
_NOT_A_TAG = (
    words.ASIDE
    | words.OF_THE_SAMPLE - {"year", "day"}
    | {"type", "length", "len", "date", "count", "lost", "loss", "status", "position"}
)


class Hint(NamedTuple):
    """A concept, the words of which a heading needs one from each group, and the test of the values."""

    concept: str
    needed: tuple[str, ...]
    barred: frozenset[str]
    fits: Callable[[Values], bool]
    base: str = ""
    """The kind of unit that it has."""

    def suits(self, header: str) -> bool:
        return all(words.has(header, group) for group in self.needed) and not words.has(header, self.barred)


def _few(values: Values) -> bool:
    numbered = values.share(lambda text: sum(map(str.isdigit, text)) > 2 and " " not in text) > 0.5
    return values.are_flags or (values.are_words and len(values.counts) < 12 and not numbered)


def _counts(values: Values) -> bool:
    return values.are_counts and not values.count_up and not values.are_years


def _lengths(values: Values) -> bool:
    return values.within(1, 2500)


def _amounts(values: Values) -> bool:
    return values.are_numbers and not values.count_up


def _tag_like(values: Values) -> bool:
    return values.are_codes and values.mostly_differ


_NOT_A_COUNT = (
    words.ASIDE
    | words.STATISTICS
    | words.NUMBERING
    | words.OF_THE_GEAR
    | words.NOT_A_CATCH
    | {"missed", "observed", "seen", "per", "species", "days", "aged", "measured", "weighed", "sample"}
    | set(f"{_MARK} {AGAIN} {TAG} dead prey food item items ring rings annuli ray rays".split())
)
SIZES = (
    Hint("length_mm", ("length len tl",), _NOT_A_SIZE - {"lower"} | {"fork", "fl", "f", "s"}, _lengths, "mm"),
    Hint("fork_length", ("f s", "length len"), _NOT_A_SIZE, _lengths, "mm"),
    Hint("fork_length", ("fork fl",), _NOT_A_SIZE, _lengths, "mm"),
    Hint("length_mm", ("size",), _NOT_A_SIZE | {"sample", "lake"}, _lengths, "mm"),
    Hint("weight_kg", ("weight wt wght mass",), _NOT_A_SIZE | words.NOT_A_CATCH, _amounts, "kg"),
)
OF_FISH = (
    Hint("tag_lost", (TAG, "lost loss shed"), words.ASIDE, lambda v: v.are_flags),
    Hint("recap_tag", (TAG, f"{AGAIN} {FOUND}"), _NOT_A_TAG, _tag_like),
    Hint("tag", (TAG,), _NOT_A_TAG, _tag_like),
    Hint("recap", (AGAIN,), _NOT_A_TAG - {"status"}, lambda v: _few(v) or v.within(0, 30)),
    Hint("recap", (_MARK, FOUND), _NOT_A_TAG | {"second"}, _few),
    Hint("clip", (_MARK,), _NOT_A_TAG | set(f"{AGAIN} {FOUND}".split()), _few),
    Hint("removed", (_KILLED,), words.ASIDE,
         lambda v: v.are_flags),
    Hint("age", ("age ages annuli years",), _NOT_AN_AGE,
         lambda v: v.within(0, 130) and not v.count_up),
    Hint("count", ("count counts catch caught individuals qty quantity abundance",), _NOT_A_COUNT, _counts),
    Hint("count", ("number num no n", "fish removed collected netted harvested"), _NOT_A_COUNT, _counts),
)  # fmt: skip
OF_TALLIES = (
    Hint("recaptured", (AGAIN,), words.STATISTICS | {"cumulative", "rate"}, _counts),
    Hint("unmarked", ("unmarked untagged unclipped",), words.STATISTICS, _counts),
    Hint("newly_marked", ("marked tagged clipped marks",), words.STATISTICS | set(AGAIN.split()), _counts),
    Hint("caught", ("caught captured catch examined",), _NOT_A_COUNT - {"sample"}, _counts),
)
EFFORT = Hint(
    "effort", ("effort shock shocking soak duration dur time ef electrofishing fished pedal set sampled",),
    words.ASIDE | words.STATISTICS - {"min"} | {"start", "end", "per", "cpue"}, _amounts, "h",
)  # fmt: skip


class MainRole(NamedTuple):
    """A role that makes a table, and the words of a heading that hint at it."""

    label: str
    table: str
    said: str


MAIN_ROLES = {
    "weight_kg": MainRole("Harvest", "harvest", "harvest harvested landed landings catch removed kill yield"),
    "biomass_kg_ha": MainRole("Biomass", "biomass", "biomass bm density standing"),
    "value": MainRole("CPUE", "index", "cpue cpe index rate mean"),
    "population": MainRole("Number of fish", "biomass", "population pop pe abundance nhat"),
}
_LIMIT = frozenset(("l", "u", "lcl", "ucl", "ll", "ul", "ci")) | words.STATISTICS - {"mean"}


def main_role_of(column: Column) -> str:
    """What a column of numbers may be, going by any word of its heading; "" if none says."""
    if words.has(column.header, _LIMIT):
        return ""
    unit = column.heading.unit
    by_unit = {"kg": "weight_kg", "kg/ha": "biomass_kg_ha"}.get(unit.base, "") if unit else ""
    return next((role for role, main in MAIN_ROLES.items() if words.has(column.header, main.said)), by_unit)
