"""One spelling for each lake, gear and species, and proposals for names that may be the same."""

import difflib
import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from carpdesk.importing.choices import Findings, listed
from carpdesk.importing.values.measures import words_of
from carpdesk.project.names import canonical_species, known_species, name_key, species_meanings
from carpdesk.project.near_names import are_near

_ELECTROFISHING = {"ef", "electrofishing", "electroshocking", "electroshock", "electrofish", "shocking"}
_MOST_NAMES = 400


class Name(NamedTuple):
    """A lake, species or gear as the file has it and as it will be stored."""

    column: str
    typed: str
    stored: str
    records: int


class Proposal(NamedTuple):
    """A name that was imported as typed, and the names that it may stand for."""

    column: str
    name: str
    candidates: tuple[str, ...]


def _gear_key(name: str) -> str:
    key = re.sub(r"(?<=...)(?:nets?|netting)$", "", name_key(name))
    return "electrofishing" if key in _ELECTROFISHING else key


def key_for(column: str) -> Callable[[str], str]:
    """What two names of a column have in common when they are one."""
    keys: dict[str, Callable[[str], str]] = {
        "lake": name_key,
        "gear": _gear_key,
        "species": lambda name: "".join(canonical_species(name).casefold().split()),
    }
    return keys.get(column, lambda name: " ".join(name.casefold().split()))


def spellings(
    column: str, typed: Counter[str], existing: Iterable[str], aliases: Mapping[str, str], findings: Findings
) -> dict[str, str]:
    """The name to store for each name typed: the project's spelling, or else the file's usual one."""
    key, existing = key_for(column), set(existing)
    wanted = {name_key(old): new for old, new in aliases.items()}
    meant = {name: aliases.get(name) or wanted.get(name_key(name), name) if name else "" for name in typed}
    usual = {key(name): name for name in sorted(existing, reverse=True)}

    def demerit(name: str) -> tuple[bool, bool, int, int]:
        badly_cased = name.isupper() or any(word.islower() for word in name.split())
        return meant[name] == name, badly_cased, -typed[name], -len(name)

    for new in map(meant.__getitem__, sorted(typed, key=demerit)):
        usual.setdefault(key(new), canonical_species(new) if column == "species" else new)
    # An alias of a name to itself keeps it apart from one that it would have joined.
    kept = existing | {new for old, new in aliases.items() if old == new}
    stored = {name: new if new in kept or not new else usual[key(new)] for name, new in meant.items()}
    changes = [f"{name} → {new}" for name, new in stored.items() if name.casefold() != new.casefold()]
    if changes and column != "run":
        findings.tell(f"{column.title()} names: {listed(sorted(changes), 40)}.")
    return stored


def proposals(column: str, counts: Counter[str], existing: Iterable[str]) -> list[Proposal]:
    """Near matches for the names, as they will be stored, that are new to the project."""
    existing = sorted(set(existing) - {""})[:_MOST_NAMES]
    new = [name for name, _ in counts.most_common(_MOST_NAMES) if name and name not in existing]
    if column == "species":
        unknown = [name for name in counts if name and len(species_meanings(name)) != 1][:_MOST_NAMES]
        found = [Proposal(column, name, species_meanings(name) or _like_species(name)) for name in unknown]
    else:
        # The fuller and commoner name is the one proposed.
        new.sort(key=lambda name: -len(words_of(name)))
        found = [
            Proposal(column, name, tuple(it for it in (*existing, *new[:at]) if are_near(column, name, it)))
            for at, name in enumerate(new)
        ]
    return [proposal for proposal in found if proposal.candidates]


def _like_species(name: str) -> tuple[str, ...]:
    lower = name.casefold()
    kinds = [species for species in known_species() if species.endswith(f" {lower.rstrip('s')}")]
    return tuple(kinds or difflib.get_close_matches(lower, known_species(), 2, 0.8))
