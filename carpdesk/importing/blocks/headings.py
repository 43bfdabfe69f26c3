"""What a column's heading means.

A heading is a bag of words. Its unit and any species are taken out, and the rest must all belong to
one concept, so "Length of seine" is not a length. Most concepts are named for the project column that
they fill; ``mapping`` decides what the others (catch, site, amount and so on) mean in each table.
"""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from carpdesk.importing.values.measures import Unit, take_unit, words_of
from carpdesk.project.dates import is_stored_date
from carpdesk.project.names import species_meanings
from carpdesk.project.schema import PSD_CATEGORIES


@dataclass(frozen=True)
class Heading:
    """``concept`` is "" for an unknown heading. A species, year, lake or month holds for all the column."""

    concept: str = ""
    unit: Unit | None = None
    species: str = ""
    year: str = ""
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


SEASONS = ("spring", "summer", "fall", "autumn", "winter")
_FILLERS = {
    "of",
    "the",
    "in",
    "fish",
    "name",
    "est",
    "estimate",
    "estimated",
    "reported",
    "recorded",
    "daily",
}
_NUMBER = "number num no nr n count"
_WEIGHT = "weight weights wt wgt wght mass w gewicht poids masse peso"
_HARVEST = "harvest harvested harvests landings landed yield removal removals removed take taken ertrag"
_CATCH = "catch caught captured captures fang fangmenge prises"
_EVENT = f"sample sampling sampled survey capture collection collected haul set landing {_HARVEST} {_CATCH}"
_RECAP = "recap recaps recapture recaptures recaptured recapt"
_LIMIT = "limit bound ci cl confidence interval 95 percent biomass density"
_MARK = "marked mark marks tagged"
_POPULATION = "population pop popn pe nhat"

# Concept, then the groups from each of which a word is needed (split by "+"), then other words allowed.
_VOCABULARY = (
    (
        "lake",
        "lake lakes waterbody reservoir pond impoundment wetland lac lago laguna",
        "or per river water body",
    ),
    ("lake", "gewasser see", ""),
    ("lake", "plan + eau", "d"),
    ("lake", "water + body", ""),
    ("site", "site location loc water waters river system place locality", "sample sampling"),
    ("county", "county dow wbic", f"{_NUMBER} id"),
    ("county", "lake waterbody + id", ""),
    (
        "species",
        "species spp sp spec taxon taxa spname espece especie art fischart soort",
        "code common scientific latin abbr id",
    ),
    ("species", "common scientific latin", ""),
    ("date", "date dates datetime datum fecha timestamp", f"{_EVENT} time and per start event fished tagged"),
    ("date", "month + year", "per and day"),
    ("year", "year yr yyyy annee ano jahr", f"{_EVENT} calendar"),
    ("season", "season saison", f"{_EVENT} fishing"),
    ("season", "fiscal financial fy", "year yr"),
    ("month", "month mo mon monat mois", _EVENT),
    ("day", "day dd", f"{_EVENT} month"),
    ("notes", "notes note comments comment remarks remark memo", "1 2 3 field other additional general per"),
    (
        "contractor",
        "contractor fisher fisherman fishermen harvester angler crew company operator licensee permittee "
        "vendor",
        "commercial contract",
    ),
    *((f"{name}_mm", name, "length") for name in PSD_CATEGORIES),
    ("ws_intercept", "ws + intercept", ""),
    ("ws_slope", "ws + slope", ""),
    ("ws_min_length_mm", "ws + min least minimum", "length"),
    ("citation", "citation", ""),
    ("number", f"contract + {_NUMBER}", ""),
    *((name, name, "") for name in ("years", "terms", "quota", "observation", "value")),
    ("series", "series", ""),
    ("area_ha", "area size flache superficie", "lake surface water total"),
    ("sd_weight_kg", f"sd stdev std + {_WEIGHT}", "dev mean"),
    ("mean_weight_kg", f"mean avg average ave + {_WEIGHT}", "individual"),
    ("weighed", "weighed", _NUMBER),
    ("population_se", f"sd se + {_POPULATION} number abundance", ""),
    ("population_lower", f"lower lcl lci ll + {_POPULATION} number abundance", _LIMIT),
    ("population_upper", f"upper ucl uci ul + {_POPULATION} number abundance", _LIMIT),
    ("population", _POPULATION, f"{_NUMBER} size total abundance mr adult"),
    ("population", "n + hat", ""),
    ("occasion", "occasion", _NUMBER),
    ("sd_kg_ha", "sd se stdev stderr sem", "biomass density"),
    ("sd_kg_ha", "standard std + error err deviation dev", "biomass density"),
    ("lower_kg_ha", "lower low lcl lci ll lwr lo l", _LIMIT),
    ("upper_kg_ha", "upper high ucl uci ul upr hi u", _LIMIT),
    ("interval", "ci interval limits", "95 confidence biomass density"),
    ("cv", "cv rse", ""),
    ("cv", "coefficient + variation", ""),
    ("biomass_kg_ha", "biomass biomasse standing", "density stock crop mean total per area"),
    ("recap_same_year", f"{_RECAP} + same this current sameyear", f"{_NUMBER} year yr season"),
    ("recap", _RECAP, f"{_NUMBER} {_MARK} y yes per or total status"),
    ("tag_lost", "tag + loss lost shed scar", "y n per"),
    ("tag_lost", "tagloss", ""),
    ("second_tag", "tag + 2 second secondary other", f"{_NUMBER} id"),
    ("tag", "tag tags pit floy tagno tagnum tagid", f"{_NUMBER} id code 1 first primary anchor"),
    ("tag", "tag pit floy + new old applied given found existing recap recapture", f"{_NUMBER} id code"),
    ("clip", "clip finclip", "fin applied given type"),
    ("clip", "fin + clipped", ""),
    ("clip", "mark + given applied", ""),
    ("removed_by", "removed harvested + by", ""),
    ("removed", f"{_MARK} + removed dead killed", _NUMBER),
    ("removed", "fate disposition dead mortality mort mortalities killed", f"{_NUMBER} y per"),
    ("newly_marked", f"{_MARK} retmarks", f"{_NUMBER} new newly released returned and"),
    ("unmarked", "unmarked untagged unclipped", f"{_NUMBER} {_CATCH} new"),
    ("effort_unit", "effort + unit units", ""),
    ("unit", "unit units uom", f"{_WEIGHT} measure"),
    ("effort", "effort duration ontime", "sampling fishing ef electrofishing total time"),
    ("effort", "time + on shock shocking pedal ef electrofishing soak fished run", ""),
    ("effort", "nets hauls sets nights lifts", f"{_NUMBER} net trap seine effort total made"),
    ("time", "time", "sample sampling total"),
    ("gear", "gear method", "type code sampling capture fishing harvest removal used"),
    (
        "run",
        "run transect station net haul set trap pass op operation shot replicate rep",
        "number num numb no nr n id per or site",
    ),
    ("run", "sample + id number no", ""),
    ("age", "age otoage edad", "years yr yrs otolith spine scale final consensus"),
    ("length_mm", "length len tl lgth lngth lange longueur lengte talla", "total tot"),
    ("fork_length", "fl sl fork standard", "length"),
    ("harvest", f"{_WEIGHT} + total tot batch bulk", f"{_EVENT} commercial"),
    ("weight_kg", _WEIGHT, f"{_EVENT} net live round wet whole body individual"),
    ("caught", f"{_CATCH} examined + {_NUMBER}", "total"),
    ("examined", "examined scanned inspected", f"{_NUMBER} total for tags marks"),
    ("examined", f"checked + {_NUMBER} tags marks", "total for"),
    (
        "harvest",
        _HARVEST,
        f"total commercial annual adult amount quantity biomass {_CATCH} {' '.join(SEASONS)}",
    ),
    ("catch", _CATCH, "total commercial annual amount"),
    (
        "count",
        f"{_NUMBER} qty quantity frequency freq tally abundance anzahl aantal",
        "total sampled clipped per individuals",
    ),
    ("is_total", "total + a is", "row"),
    ("total", "total totals sum", "all rough species grand combined"),
    ("amount", "amount", ""),
)
_CONCEPTS = [
    (concept, needed, set(allowed.split()).union(_FILLERS, *needed))
    for concept, groups, allowed in _VOCABULARY
    for needed in [[set(group.split()) for group in groups.split("+")]]
]
_INDEX = re.compile(
    r"\b(?:cpue|cpe|cpua|cpuh|index|relative abundance)\b"
    r"|^(?!.*\b(?:dollars|euros|price|cost|wind|speed|hauls|nets)\b).+ per "
    r"(?:h|hr|hour|min|minute|net|haul|night|tow|trawl|lift|trap|unit effort|effort)\b(?! (?:id|number))"
)
_OF_THE_INDEX = {"se": "sd_kg_ha", "sd": "sd_kg_ha", "cv": "cv", "rse": "cv"}
_NOT_THE_INDEX = {"lower", "upper", "lcl", "ucl", "ci", "log", "ln", "condition", "trophic", "site", "run"}
_BY_UNIT = {"kg": "weight_kg", "ha": "area_ha", "kg/ha": "biomass_kg_ha", "h": "effort", "mm": "length_mm"}
_BASES = {
    "length_mm": {"mm"},
    "fork_length": {"mm"},
    "recap_length_mm": {"mm"},
    "recap_weight_kg": {"kg"},
    "area_ha": {"ha"},
    "effort": {"h"},
    "time": {"h"},
    "cv": {"%"},
    **{f"{name}_mm": {"mm"} for name in (*PSD_CATEGORIES, "ws_min_length")},
    **{name: {"kg"} for name in ("mean_weight_kg", "sd_weight_kg")},
    **{
        name: {"kg", "kg/ha"}
        for name in (
            "weight_kg",
            "harvest",
            "catch",
            "total",
            "amount",
            "biomass_kg_ha",
            "sd_kg_ha",
            "interval",
        )
    },
    **{name: {"kg", "kg/ha", "%"} for name in ("lower_kg_ha", "upper_kg_ha")},
}
"""The kinds of unit that fit each concept. Any other concept takes none."""
_KINDS_OF_FISH = {"bullhead", "sucker", "redhorse", "carpsucker", "gar", "shad", "catfish", "crappie", "bass"}
_YEAR_AT_AN_END = re.compile(
    r"(?P<first>(?:19|20)\d\d)[ _](?P<after>.+)|(?P<before>.+)[ _](?P<last>(?:19|20)\d\d)"
)
_YEARLY = ("amount", "weight_kg", "harvest", "catch", "biomass_kg_ha", "cpue")
_BRACKETED = re.compile(r"\([^)]*\)?")
_NO_MERE_COMMENT = re.compile(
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
    if outside.concept in _BASES:
        if whole.unit and whole.unit.base in ("m", "%"):
            return whole
        # The wording of an effort, such as "min/run", cannot change what it is.
        if (
            "h" not in _BASES[outside.concept]
            and "nearest" not in comment
            and _NO_MERE_COMMENT.search(" ".join(comment))
        ):
            return Heading(species=whole.species)
    fits = whole.unit is not None and whole.unit.base in _BASES.get(outside.concept, ())
    return replace(outside, unit=outside.unit or (whole.unit if fits else None))


def _understand(words: list[str]) -> Heading:
    phrase = " ".join(words)
    if re.fullmatch(r"fish (?:number|no|num|nr)", phrase):
        return Heading()
    if phrase in ("fish", "fish name", "fish type"):
        return Heading("species")
    # "95% CI" has no unit, and "min" in "ws_min_length" is not a minute.
    words = re.sub(r"\b95 percent\b", "95", phrase).replace("ws min", "ws least").split()
    species, words = take_species(words)
    if _INDEX.search(phrase) and _NOT_THE_INDEX.isdisjoint(words):
        spread = [_OF_THE_INDEX[word] for word in words if word in _OF_THE_INDEX]
        return Heading(spread[0] if spread else "cpue", species=species)
    unit, rest = take_unit(words) if len("".join(words)) > 1 or species else (None, words)
    named = set(rest) - _FILLERS
    if not named:
        concept = "amount" if species else _BY_UNIT.get(unit.base, "") if unit else ""
        # "% carp" and "Carp (mm)" are no amounts of carp.
        return Heading("" if species and unit and unit.base in ("%", "mm") else concept, unit, species)
    if unit and unit.base == "kg/ha" and named == {"density"}:
        return Heading("biomass_kg_ha", unit, species)
    if unit and unit.base == "ha" and named <= {"lake", "surface", "total"}:
        return Heading("area_ha", unit)
    for concept, needed, allowed in _CONCEPTS:
        fits = unit is None or unit.base in _BASES.get(concept, ())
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
    fits = heading.unit is not None and heading.unit.base in _BASES.get(role, ())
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
