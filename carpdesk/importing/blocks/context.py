"""What titles and sheet names say about the rows under them."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from carpdesk.importing.blocks.headings import take_species, understand
from carpdesk.importing.formats.cells import Cell, Row, text_of
from carpdesk.importing.values.calendar_dates import opening_year
from carpdesk.importing.values.measures import Unit, take_unit, words_of
from carpdesk.project.names import name_key, species_meanings

_LABELS = {"lake", "species", "date", "year", "gear", "run", "contractor", "effort"}
_WATERS = {"lake", "reservoir", "pond", "slough", "marsh", "lac", "flowage", "impoundment"}
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_SPAN = re.compile(
    r"\b(?:FY|fiscal(?: year)?) ?\d\d(?:\d\d)?\b(?! ?[-–/] ?\d)"
    r"|(?<![-/\d])(?:19|20)\d\d ?[-–/] ?\d\d(?:\d\d)?(?![-/\d])",
    re.IGNORECASE,
)
_GENERIC = re.compile(
    r"(?:sheet|tabelle|feuil|hoja|table|page|data|raw|record|log|entry|export|import|summary|total|report"
    r"|commercial|contract|harvest|removal|landing|haul|catch|catches|fishing|fishery|fisheries|fish|rough"
    r"|biomass|cpue|index|survey|sample|sampling|mark|recapture|tagging|tag|estimate|history|annual|dnr"
    r"|spring|summer|fall|autumn|winter|season|year|by|per|for|from|at|in|of|the|and|each|all|name|new|old|copy"
    r"|final|draft|master|part|electrofishing|seine|netting|weight|pound|lb|kg|area|department|project"
    r"|jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?"
    r"|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)s?\d*|[a-z]{0,2}\d{2,}|[^\w]+"
)
_PRINTED = re.compile(
    r"\b(?:print|export|updat|revis|creat|generat|download|prepar|compil)|\bas of\b|©", re.I
)


@dataclass(frozen=True)
class Clue:
    cell: Cell
    origin: str
    unit: Unit | None = None


@dataclass
class Context:
    """``clues`` are by project column. ``concept`` and ``unit`` are for columns headed only by a species."""

    clues: dict[str, Clue] = field(default_factory=dict)
    concept: str = ""
    unit: Unit | None = None


def context_of(titles: Iterable[Row], sheet_name: str, lakes: Mapping[str, str]) -> Context:
    """``lakes`` are the project's, by ``name_key``. A title outranks the name of the sheet."""
    context = Context(_clues_in(sheet_name, "the name of the sheet", lakes))
    texts = [sheet_name]
    for row in titles:
        context.clues |= line_clues(row, lakes)
        texts += map(text_of, row)
    for text in texts:
        words = words_of(text)
        unit, _ = take_unit([word for word in words if len(word) > 1])
        if (unit and unit.base in ("kg", "kg/ha") and unit.name != "tonne") or "tonnes" in words:
            context.unit = unit
        context.concept = {"biomass": "biomass_kg_ha", "cpue": "cpue"}.get(
            next((word for word in words if word in ("harvest", "removed", "biomass", "cpue")), ""),
            "cpue" if "per" in words and understand(text).concept == "cpue" else context.concept,
        )
    return context


def line_clues(row: Row, lakes: Mapping[str, str]) -> dict[str, Clue]:
    """What a title says, or a line of labels such as "Lake: Blue"."""
    cells = [cell for cell in row if text_of(cell)]
    clues: dict[str, Clue] = {}
    while cells:
        text = text_of(cells.pop(0))
        label, colon, rest = text.partition(":")
        heading = understand(label.strip())
        if heading.concept in _LABELS and (rest.strip() or cells) and not heading.species:
            if rest.strip() or not text_of(cells[0]).endswith(":"):
                value = rest.strip() if colon and rest.strip() else cells.pop(0)
                if heading.concept != "lake" or not text_of(value).isdecimal():
                    clues[heading.concept] = Clue(value, "the lines above the table", heading.unit)
        elif not _PRINTED.search(text):
            clues = _clues_in(text, "the title", lakes) | clues
    return clues


def _clues_in(text: str, origin: str, lakes: Mapping[str, str]) -> dict[str, Clue]:
    clues = {}
    if lake := lake_in(text, lakes):
        clues["lake"] = Clue(lake, origin)
    species, rest = take_species(words_of(text.replace("_", " ").replace(lake, " " * bool(lake))))
    if species and not take_species(rest)[0]:
        clues["species"] = Clue(species, origin)
    years = set(_YEAR.findall(text))
    spans = {span for span in _SPAN.findall(text) if opening_year(span)}
    if len(spans) == 1:
        clues["season"] = Clue(spans.pop(), origin)
    if len(years) == 1 and not re.search(r"\d{4} ?[-–/] ?\d", text):
        clues["year"] = Clue(years.pop(), origin)
    return clues


def _tokens(text: str) -> list[str]:
    return re.findall(r"\([^\W\d][^()]*\)|[^\W_][\w.'’]*|[^\w\s]", text.replace("_", " "))


def _is_naming(token: str) -> bool:
    return not _GENERIC.fullmatch(token.casefold().strip("().")) and take_unit(words_of(token))[1] != []


def lake_in(text: str, lakes: Mapping[str, str]) -> str:
    """The one lake in a title: the capitalised words around "Lake", or a lake of the project."""
    tokens = _tokens(text)
    waters = [at for at, token in enumerate(tokens) if token.casefold() in _WATERS]
    if len(waters) != 1:
        name = bare_name(text)
        return name if name_key(name) in lakes else ""

    def belongs(at: int) -> bool:
        if not 0 <= at < len(tokens) or not _is_naming(tokens[at]):
            return False
        # "Pike Lake" is a lake; in "Blue Lake Carp", the carp is no part of it.
        is_species = species_meanings(tokens[at]) and at != waters[0] - 1
        return not is_species and (not tokens[at][0].islower() or text.islower())

    first = last = waters[0]
    while belongs(first - 1):
        first -= 1
    while belongs(last + 1) and (first == waters[0] or tokens[last + 1].startswith("(")):
        last += 1
    return " ".join(tokens[first : last + 1]) if last > first else ""


def bare_name(text: str) -> str:
    """What is left of a sheet's name or a heading without years, species and words such as "harvest"."""
    name = " ".join(token for token in _tokens(text) if _is_naming(token) and not species_meanings(token))
    return name if re.search(r"[^\W\d]{3}", name) and not species_meanings(text) else ""
