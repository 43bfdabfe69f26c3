"""Names that may mean the same lake or gear. Only a user can say whether they do."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

_NUMBER_WORDS = "one two three four five six seven eight nine ten"
_SHORT_FORMS = {
    **dict(zip("nsew", ("north", "south", "east", "west"), strict=True)),
    **{str(n): word for n, word in enumerate(_NUMBER_WORDS.split(), 1)},
    "no": "north",
    "so": "south",
    "st": "saint",
    "mt": "mount",
    "ft": "fort",
    "lt": "little",
    "lil": "little",
    "res": "reservoir",
    "isl": "island",
    "cr": "creek",
}
_NO_PART_OF_A_NAME = {"lake", "lk", "l", "the", "county", "co"}
_TELLING = {"north", "south", "east", "west", "upper", "lower", "middle", "little", "big", "new", "old"}


def similar_lakes(lake: str, others: Iterable[str]) -> list[str]:
    """The other names that may be this lake's, such as "Silver Lake (Dickinson)" for "Silver"."""
    return [other for other in sorted(set(others) - {lake}) if are_near("lake", lake, other)]


def _spelled_out(name: str) -> list[str]:
    """Lower-case words, without accents or footnote marks, and with short forms in full."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[¹²³⁰-⁹ᵃ-ᶻ]", " ", name)
    plain = "".join(c for c in unicodedata.normalize("NFKD", spaced) if not unicodedata.combining(c))
    words = re.findall(r"[^\W\d_]+|\d+", plain.casefold())
    return [_SHORT_FORMS.get(word, word) for word in words if word not in _NO_PART_OF_A_NAME]


def are_near(column: str, name: str, other: str) -> bool:
    """Whether two lakes, gears or other names of a column may be one, though they are spelled apart."""
    one, two = _spelled_out(name), _spelled_out(other)
    differing = set(one) ^ set(two)
    if not one or not two or any(word.isdecimal() or word in _SHORT_FORMS.values() for word in differing):
        return False
    if differing & _TELLING:
        return False
    if column == "lake" and (one == two[: len(one)] or two == one[: len(two)] or not differing):
        return True
    first, second = "".join(one), "".join(two)
    if sorted(first) == sorted(second) and first[0] == second[0]:
        return True
    matcher = difflib.SequenceMatcher(None, first, second)
    least = 0.85 if column == "lake" else 0.75
    return matcher.quick_ratio() >= least and matcher.ratio() >= least
