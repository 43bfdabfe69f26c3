"""The looser reading of a heading, which only hints at a meaning for the values to bear out."""

import re
from functools import lru_cache

from carpdesk.importing.blocks.headings import NO_MERE_COMMENT, Heading, understand
from carpdesk.importing.blocks.roles import ASIDE, ROLES, alternatives, word_set
from carpdesk.importing.values.measures import words_of

SEASONS_AND_STAGES = word_set(
    "spring summer fall autumn winter day night daytime nighttime early late adult adults juvenile "
    "juveniles yoy age stock quality preferred memorable trophy substock male males female females small "
    "large all total overall combined north south east west inshore offshore nearshore littoral pelagic"
)
GEARS = word_set(
    "electrofishing electrofisher electroshocking electroshock electro shocker shocking shock boomshocker "
    "boom backpack ef efish fyke trap trapnet hoop gill gillnet trammel seine seining trawl trawling net "
    "nets netting angling hook trotline rotenone weir paupier bowfishing"
)
_WATERS = word_set(
    "lake lk reservoir res pond slough marsh lac loch lough flowage impoundment river creek lagoon wetland "
    "billabong"
)
_FISH = word_set(
    "alewife alewives barbel bass bleak bluegill bowfin bream buffalo bullhead burbot carp carpsucker "
    "catfish char charr chub cisco cod crappie dace darter drum eel gambusia gar goby goldeye goldfish "
    "grayling gudgeon herring ide killifish kokanee lamprey loach madtom minnow mooneye mosquitofish mullet "
    "paddlefish panfish perch pickerel pike pikeperch redfin redhorse roach rudd ruffe salmon sauger "
    "sculpin shad sheepshead shiner silverside smelt splake steelhead stickleback sturgeon sucker sunfish "
    "tench tilapia trout vendace walleye whitefish zander"
)
_KEYS = word_set("date year len length wt weight gear species")
"""Often written with an initial: sdate, tlen, rwt."""
_SHORT = {
    "eff": "effort",
    "samp": "sample",
    "cnt": "count",
    "cap": "capture",
    "wgt": "weight",
    "dt": "date",
    "spc": "species",
}
_PIECES = (
    _KEYS
    | _SHORT.keys()
    | ASIDE
    | word_set(
        "fish code type name id no num number count total tot sample survey set start end time month day "
        "lake water body site station run pass net tag tags pit floy fin clip clipped mark marks marked "
        "recap recaps recapture capture catch caught effort shock on age fork tl fl mm cm in kg lb lbs "
        "grams hr hrs hour yr class cpe dur "
        "hours min mins sec secs spp sp spec common mean avg cpue pop est biomass harvest new old event visit"
    )
) - {"ph", "km", "qa", "qc", "wr", "ws", "hz"}


def _split(word: str) -> list[str] | None:
    """A word as the fewest known pieces."""
    if word in _PIECES:
        return [word]
    for cut in range(len(word) - 2, 1, -1):
        if word[:cut] in _PIECES and (rest := _split(word[cut:])):
            return [word[:cut], *rest]
    return None


@lru_cache(maxsize=4096)
def loose_words(header: str) -> tuple[str, ...]:
    """The words of a heading, with those run together taken apart: "effhr" is effort, hr."""
    found: list[str] = []
    header = re.sub(r"(?<=CPE)(?=[a-z])|(?<=CPUE)(?=[a-z])", " ", header)
    for word in words_of(re.sub(r"\(column [A-Z]+\)$|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", header[:120])):
        pieces = _split(word) if len(word) < 24 else None
        found += pieces or ([word[0], word[1:]] if word[1:] in _KEYS else [word])
    return tuple(_SHORT.get(word, word) for word in found)


def loose_heading(header: str) -> Heading:
    return understand(" ".join(loose_words(header)))


def has(header: str, wanted: str | frozenset[str]) -> bool:
    """Whether a heading has any of some words."""
    return not (word_set(wanted) if isinstance(wanted, str) else wanted).isdisjoint(loose_words(header))


@lru_cache(maxsize=16384)
def mentions(header: str, *concepts: str) -> bool:
    """Whether a heading has the words that hint at one of some concepts."""
    hints = (needed for concept in concepts for needed, _ in alternatives(ROLES[concept].hints))
    return any(all(has(header, group) for group in needed) for needed in hints)


def hints_at(header: str, concept: str) -> bool:
    """Whether it mentions a concept, and has no word that tells against it."""
    return mentions(header, concept) and not has(header, ROLES[concept].unless)


def changes_the_numbers(header: str) -> bool:
    """Whether a heading has a word such as "hundreds" or "per", after which its unit cannot be trusted."""
    return NO_MERE_COMMENT.search(" ".join(words_of(header))) is not None


def is_electrofishing(gear: str) -> bool:
    return re.search(r"electro|shock|\bef\b|\be-?fish", gear, re.IGNORECASE) is not None


def names_a_fish(text: str) -> bool:
    """Whether a name ends as those of fish do. Such a name is kept as typed."""
    found = words_of(text)
    plain = 0 < len(found) < 4 and _WATERS.isdisjoint(found[1:])
    return plain and not _FISH.isdisjoint((found[-1], found[-1].removesuffix("s")))


def names_a_gear(text: str) -> bool:
    found = words_of(text)
    return len(found) < 6 and not GEARS.isdisjoint(found) and _WATERS.isdisjoint(found)


def names_a_water(text: str) -> bool:
    found = words_of(text)
    return 1 < len(found) < 7 and not _WATERS.isdisjoint(found) and not names_a_fish(text)
