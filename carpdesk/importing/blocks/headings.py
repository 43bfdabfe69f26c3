"""What a column's heading means.

A heading is a bag of words. Its unit and any species are taken out, and the rest must all belong to
one concept, so "Length of seine" is not a length. ``roles`` has the words of each.
"""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from carpdesk.importing.blocks.roles import FILLERS, ROLES, alternatives, role_of
from carpdesk.importing.blocks.roles import SEASONS as SEASONS
from carpdesk.importing.values.measures import Unit, take_unit, words_of
from carpdesk.project.dates import is_stored_date
from carpdesk.project.names import species_meanings


@dataclass(frozen=True)
class Heading:
    """``concept`` is "" for an unknown heading. A species, year, lake or month holds for all the column."""

    concept: str = ""
    unit: Unit | None = None
    species: str = ""
    year: str = ""
    """Or a whole date."""
    lake: str = ""
    month: int | None = None
    age: float | None = None
    """Of all the fish that the column counts; likewise ``length``, with its unit if the sheet gives one."""
    length: tuple[float, Unit | None] | None = None
    apart: bool = False
    """Whether the column makes records of its own, beside others of its concept."""
    named: str = ""
    """The words of the heading that are its lake or species."""
    margin: bool = False
    """Whether an error is given as the distance to a confidence limit."""


_WHOLE_HEADINGS = [
    (concept, needed, allowed.union(FILLERS, *needed))
    for concept, role in ROLES.items()
    for needed, allowed in alternatives(role.headings)
]
_INDEX = re.compile(
    r"\b(?:cpue|cpe|cpua|cpuh|index|relative abundance)\b"
    r"|^(?!.*\b(?:dollars|euros|price|cost|wind|speed|hauls|nets)\b).+ per "
    r"(?:h|hr|hour|min|minute|net|haul|night|tow|trawl|lift|trap|unit effort|effort)\b(?! (?:id|number))"
)
_OF_THE_INDEX = {"se": "sd_kg_ha", "sd": "sd_kg_ha", "cv": "cv", "rse": "cv"}
_NOT_THE_INDEX = {"lower", "upper", "lcl", "ucl", "ci", "log", "ln", "condition", "trophic", "site", "run"}
_BY_UNIT = {"kg": "weight_kg", "ha": "area_ha", "kg/ha": "biomass_kg_ha", "h": "effort", "mm": "length_mm"}
_KINDS_OF_FISH = {"bullhead", "sucker", "redhorse", "carpsucker", "gar", "shad", "catfish", "crappie", "bass"}
_YEAR_AT_AN_END = re.compile(
    r"(?P<first>(?:19|20)\d\d)[ _](?P<after>.+)|(?P<before>.+)[ _](?P<last>(?:19|20)\d\d)"
)
_YEARLY = ("amount", "weight_kg", "harvest", "catch", "biomass_kg_ha", "cpue")
_BRACKETED = re.compile(r"\([^)]*\)?")
NO_MERE_COMMENT = re.compile(
    r"\b(?:cumulative|running|ytd|quota|target|goal|dollars|euros|log|ln|long|feet|ft|[xkm]|000|1|10+"
    r"|hundreds?|thousands?|millions?|per(?! (?:year|yr|season)\b))\b"
)
"""In brackets, these change what the numbers are."""
_COUNTS = ("population", "count", "caught")
_MULTIPLES = {10**6: r"\b(?:millions?|1 ?000 ?000)\b", 1000: r"\b(?:thousands?|1? ?000)\b"}
_PIVOT = re.compile(r"(?:row|column) labels$|(?:sum|count|average) (?:of|-) (?!fish)", re.IGNORECASE)
_DATE_FORMAT = re.compile(
    r"\b(?:[dm]{1,3}[-/. ][dm]{1,3}[-/. ]y{1,4}|y{2,4}[-/. ]?m+[-/. ]?d+)\b", re.IGNORECASE
)
_CLOCK_FORMAT = re.compile(r"[(\[]?\b(hh?:mm(?::ss)?|mm?:ss|min:sec)\b[)\]]?", re.IGNORECASE)


@lru_cache(maxsize=8192)
def understand(text: str) -> Heading:
    if not text or len(text) > 120:
        return Heading()
    if _PIVOT.match(text):
        return Heading("pivot")
    if len(text) == 4 and is_stored_date(text):
        return Heading("amount", year=text)
    if dated := _YEAR_AT_AN_END.fullmatch(text):
        rest = understand(dated["after"] or dated["before"])
        if rest.concept in _YEARLY and not rest.year:
            return replace(rest, year=dated["first"] or dated["last"])
    text = _DATE_FORMAT.sub("", text)
    if (clock := _CLOCK_FORMAT.search(text)) and understand(text.replace(clock[0], "")).concept == "effort":
        return Heading("effort", take_unit(["min" if clock[1][0] in "mM" else "h"])[0])
    whole = _understand(words_of(text))
    if whole.concept or "(" not in text:
        return whole
    # What is in brackets may be only a comment, as in "Number caught (Ct)".
    outside = _understand(words_of(_BRACKETED.sub(" ", text)))
    inside = words_of(" ".join(_BRACKETED.findall(text)))
    unit, comment = take_unit(inside)
    if not outside.concept:
        return replace(outside, unit=outside.unit or (None if comment or inside == ["m"] else unit))
    if outside.concept == "sd_kg_ha" and inside == ["percent"]:
        return replace(outside, concept="cv", unit=unit)
    if outside.concept == "weight_kg" and comment == ["per", "fish"]:
        return replace(outside, concept="mean_weight_kg", unit=unit)
    if outside.concept in _COUNTS and (
        "per" in inside or (multiple_in(text) > 1 and outside.concept != "population")
    ):
        return Heading(unit=whole.unit, species=whole.species)
    if units := role_of(outside.concept).units:
        if whole.unit and whole.unit.base in ("m", "%"):
            return whole
        # The wording of an effort, such as "min/run", cannot change what it is.
        if "h" not in units and "nearest" not in comment and NO_MERE_COMMENT.search(" ".join(comment)):
            return Heading(species=whole.species)
    fits = whole.unit is not None and whole.unit.base in units
    return replace(outside, unit=outside.unit or (whole.unit if fits else None))


def _understand(words: list[str]) -> Heading:
    phrase = " ".join(words)
    if re.fullmatch(r"fish (?:number|no|num|nr)", phrase):
        return Heading()
    if phrase in ("fish", "fish name", "fish type"):
        return Heading("species")
    # "95% CI" has no unit, and "min" in "ws_min_length" is not a minute.
    words = re.sub(r"\b(\d\d) percent\b", r"\1", phrase).replace("ws min", "ws least").split()
    species, words = take_species(words)
    if _INDEX.search(phrase) and _NOT_THE_INDEX.isdisjoint(words):
        spread = [_OF_THE_INDEX[word] for word in words if word in _OF_THE_INDEX]
        return Heading(spread[0] if spread else "cpue", species=species)
    unit, rest = take_unit(words) if len("".join(words)) > 1 or species else (None, words)
    named = set(rest) - FILLERS
    if not named:
        concept = "amount" if species else _BY_UNIT.get(unit.base, "") if unit else ""
        # "% carp" and "Carp (mm)" are no amounts of carp.
        return Heading("" if species and unit and unit.base in ("%", "mm") else concept, unit, species)
    if unit and unit.base == "kg/ha" and named == {"density"}:
        return Heading("biomass_kg_ha", unit, species)
    if unit and unit.base == "ha" and named <= {"lake", "surface", "total"}:
        return Heading("area_ha", unit)
    for concept, needed, allowed in _WHOLE_HEADINGS:
        fits = unit is None or unit.base in ROLES[concept].units
        if fits and named <= allowed and all(group & named for group in needed):
            if concept == "time":
                # With no unit, it is the time of day.
                return Heading("effort", unit) if unit else Heading()
            return Heading(concept, unit, species)
    return Heading("", unit, species)


def multiple_in(header: str) -> int:
    """1,000 for a heading such as "Population (thousands)"."""
    text = " ".join(words_of(header))
    return next((times for times, said in _MULTIPLES.items() if re.search(said, text)), 1)


def as_chosen(heading: Heading, role: str) -> Heading:
    """The heading of a column that the user gave a role. It keeps its unit only if that suits the role."""
    fits = heading.unit is not None and heading.unit.base in role_of(role).units
    return replace(heading, concept=role, unit=heading.unit if fits else None)


def take_species(words: list[str]) -> tuple[str, list[str]]:
    """The longest run of words that names a species, and the other words."""
    for size in (3, 2, 1):
        for start in range(len(words) - size + 1):
            name = " ".join(words[start : start + size])
            # Short words that happen to spell a code, such as "c c", name nothing.
            if (size == 1 or len(name) > 5) and (meanings := species_meanings(name)):
                shown = meanings[0] if len(meanings) == 1 else name.upper() if size == 1 else name
                return shown, words[:start] + words[start + size :]
    for at, word in enumerate(words):
        if (single := word.removesuffix("s")) in _KINDS_OF_FISH or word in _KINDS_OF_FISH:
            return word if word in _KINDS_OF_FISH else single, words[:at] + words[at + 1 :]
    return "", words


def year_comes_first(heading: str) -> bool:
    """Whether a heading says so, as "Date (yy/mm/dd)" does."""
    found = _DATE_FORMAT.search(heading)
    return found is not None and found[0][0].lower() == "y"


def day_comes_first(heading: str) -> bool | None:
    """What a heading such as "Date (dd/mm/yyyy)" says of the order."""
    found = _DATE_FORMAT.search(heading)
    return {"d": True, "m": False}.get(found[0][0].lower()) if found else None
