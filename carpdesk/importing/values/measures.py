"""The units that spreadsheets use, and how they are spelled."""

import math
import re
import unicodedata
from dataclasses import dataclass

from carpdesk.project.schema import Field
from carpdesk.project.units import HA_PER_ACRE, KG_PER_LB, MM_PER_INCH


@dataclass(frozen=True)
class Unit:
    """One of it is ``size`` of ``base``, the unit that the project stores."""

    name: str
    base: str
    size: float = 1.0


_THOUSANDS = r"(?:x )?(?:1 ?000|000|thousands?)(?: s)?(?: of)?"
_MILLIONS = r"(?:x )?(?:1 ?000 ?000|millions?|mill?|mio)(?: of)?"
# The first spelling found wins, so "metric tons" comes before "tons", and "in" after everything else.
_BULK = {
    Unit("kg", "kg"): r"kgs?|kilos?|kilogram(?:me)?s?|kilogramm",
    Unit("lb", "kg", KG_PER_LB): r"lbs?|pounds?",
    Unit("tonne", "kg", 1000): r"tonne[sn]?|metric ?ton(?:ne)?s?|mt|t",
    Unit("short ton", "kg", 2000 * KG_PER_LB): r"(?:short |us )?tons?",
}
_MULTIPLES = {
    Unit(f"{name} {unit.name}", "kg", size * unit.size): rf"{times} (?:{words})|(?:{words}) (?:in )?{times}"
    for name, size, times in (("million", 1e6, _MILLIONS), ("1000", 1e3, _THOUSANDS))
    for unit, words in _BULK.items()
}
_MASSES = {
    **_BULK,
    Unit("g", "kg", 0.001): r"g|gr|gms?|gram(?:me)?s?",
    Unit("oz", "kg", KG_PER_LB / 16): r"oz|ounces?",
}
_AREAS = {
    Unit("ha", "ha"): r"ha|hect(?:ares?)?",
    Unit("acre", "ha", HA_PER_ACRE): r"acres?|ac|acreage",
    Unit("km2", "ha", 100): r"km 2|(?:sq|square) (?:km|kilomet(?:er|re)s?)",
    Unit("m2", "ha", 1e-4): r"m 2|(?:sq|square) (?:m|met(?:er|re)s?)",
    Unit("mi2", "ha", 640 * HA_PER_ACRE): r"mi 2|(?:sq|square) (?:mi|miles?)",
}
_SPELLINGS = {
    **{
        Unit(f"{mass.name}/{area.name}", "kg/ha", mass.size / area.size): (
            rf"(?:{mass_words}) (?:per ?)?(?:{area_words})(?: 1)?"
        )
        for mass, mass_words in _MASSES.items()
        for area, area_words in _AREAS.items()
    },
    **_MULTIPLES,
    **_MASSES,
    **_AREAS,
    Unit("mm", "mm"): r"mm|millimet(?:er|re)s?",
    Unit("cm", "mm", 10): r"cm|centimet(?:er|re)s?",
    Unit("h", "h"): r"h|hrs?|hours?",
    Unit("min", "h", 1 / 60): r"mins?|minutes?",
    Unit("s", "h", 1 / 3600): r"s$|secs?|seconds",
    Unit("%", "%", 0.01): r"percent|pct",
    Unit("ft", "m", 0.3048): r"ft|feet",
    Unit("yd", "m", 0.9144): r"yds?|yards?",
    Unit("m", "m"): r"m$|met(?:er|re)s",
    Unit("in", "mm", MM_PER_INCH): r"inch(?:es)?|in$",
}
_ANY = re.compile(rf"\b(?:{'|'.join(f'({spelling})' for spelling in _SPELLINGS.values())})\b")
_UNITS = list(_SPELLINGS)
_SIGNS = str.maketrans(
    {"#": " number ", "%": " percent ", "/": " per ", "$": " dollars ", "€": " euros ", '"': " in "}
)
USUAL = {
    "kg": ("lb", "kg", "g", "oz", "short ton", "tonne", "1000 lb"),
    "ha": ("acre", "ha", "km2"),
    "kg/ha": ("lb/acre", "kg/ha", "g/m2", "lb", "kg"),
    "mm": ("mm", "cm", "in", "m"),
    "h": ("s", "min", "h", "haul", "net night"),
}
"""The units to offer for each stored unit."""
NUMBERS_OF_FISH = {"ones": 1, "thousands": 1000, "millions": 10**6}


def words_of(text: str) -> list[str]:
    """Lower-case words, without accents or footnote marks: "TotalLength(mm)¹" is total, length, mm."""
    text = re.sub(r"^\$(.+)\$$", r"\1", text)  # TeX, not dollars
    text = re.sub(r"(?<=m)²|(?<=mi)²", "2", text)
    text = re.sub(r"[¹²³⁰-⁹ᵃ-ᶻ]|\[[a-e\d]\]|(?<=\))\s?\w$|\(s\)(?<=[a-z]{4}\(s\))(?<!time\(s\))", "", text)
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).translate(_SIGNS)
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+|\d+", plain.casefold())


def take_unit(words: list[str]) -> tuple[Unit | None, list[str]]:
    """The unit among the words of a heading, and the other words."""
    text = " ".join(words)
    match = _ANY.search(text)
    if match is None or match.lastindex is None:
        return None, words
    return _UNITS[match.lastindex - 1], (text[: match.start()] + text[match.end() :]).split()


def unit_named(text: str) -> Unit | None:
    """The unit that ``text`` names, with nothing else in it."""
    unit, rest = take_unit(words_of(text))
    return None if rest else unit


def is_us(unit: Unit) -> bool:
    """Metric units are powers of ten of the stored ones."""
    return not math.isclose(unit.size, 10 ** round(math.log10(unit.size)))


def base_of(field: Field) -> str:
    """The stored unit of a column that a file may give in another; "" if it has none."""
    if field.name == "effort":
        return "h"
    return field.quantity.metric if field.quantity.metric in USUAL else ""
