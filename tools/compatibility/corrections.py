"""Setting aside the differences that corrections.toml gives a reason for."""

import tomllib
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import product
from pathlib import Path

from tools.compatibility.differences import Difference


@dataclass(frozen=True)
class Correction:
    """An entry of corrections.toml, which explains the fields."""

    reason: str
    releases: Sequence[str]
    subjects: Sequence[str]
    changed: Sequence[str] = ()
    lost: Sequence[str] = ()


def listed() -> list[Correction]:
    text = Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")
    return [Correction(**entry) for entry in tomllib.loads(text)["correction"]]


def unexplained(
    found: dict[str, list[Difference]], corrections: Sequence[Correction], skipped: Collection[str] = ()
) -> list[str]:
    """The differences from each release that no entry covers, and each part of an entry that covers none.

    An entry that is about any of the ``skipped`` subjects cannot be judged idle.
    """
    left = {(release, each): None for release, differences in found.items() for each in differences}
    idle = []
    for entry in corrections:
        used: set[str] = set()
        for release, subject in product(entry.releases, entry.subjects):
            for each in (each for each in found.get(release, ()) if fnmatchcase(each.subject, subject)):
                for name in getattr(entry, each.kind):
                    if fnmatchcase(each.name, name):
                        left.pop((release, each), None)
                        used |= {release, subject, f"{each.kind} {name}"}
        if not any(fnmatchcase(*pair) for pair in product(skipped, entry.subjects)):
            names = [f"{kind} {name}" for kind in ("changed", "lost") for name in getattr(entry, kind)]
            idle += [
                f'corrections.toml: "{part}" matches nothing, in "{entry.reason[:50]}…"'
                for part in (*entry.releases, *entry.subjects, *names)
                if part not in used
            ]
    return [f"{release}: {each}" for release, each in left] + idle
