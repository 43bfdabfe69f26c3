"""How the facts that probe.py finds now differ from those that it found in a release."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

Facts = dict[str, dict[str, Any]]
"""By subject, such as a command, and then by name."""
Kind = Literal["changed", "lost"]

_PROSE = ("summary", "warnings", "notes", "verdict.title", "verdict.text")
_MOST_WORDS_IN_A_NAME = 3


@dataclass(frozen=True)
class Difference:
    """What has ``changed`` gives a script another value. What is ``lost`` makes it fail."""

    subject: str
    name: str
    kind: Kind
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.subject}: {self.name}: {self.kind}" + (f" ({self.detail})" if self.detail else "")


def differences(old: Facts, new: Facts, *, wording: bool = False) -> Iterator[Difference]:
    """Whatever is added is no difference. What lies inside something lost is not listed again."""
    for subject, facts in old.items():
        now = new.get(subject, {})
        if facts.get("exit") != now.get("exit"):
            yield Difference(subject, "exit", "lost", f"was {facts.get('exit')}, is {now.get('exit')}")
            continue
        inside_lost: tuple[str, ...] = ()
        for name, was in facts.items():
            if name not in now:
                if not name.startswith(inside_lost):
                    yield Difference(subject, name, "lost")
                    inside_lost = (f"{name}:", f"{name}.", f"{name}=")
            elif isinstance(was, dict):
                if now[name]["from"] > was["from"] or now[name]["to"] < was["to"]:
                    yield Difference(subject, name, "lost", f"took {was['from']:g} to {was['to']:g}")
            elif name in _PROSE and not wording:
                continue
            elif isinstance(was, list) and (found := _compare(was, now[name], wording)):
                yield Difference(subject, name, *found)


def _compare(was: list[Any], now: list[Any], wording: bool) -> tuple[Kind, str] | None:
    if not _types(was) and not wording:
        return None
    if _types(was) and not (_types(now) and _types(now) <= _types(was)):
        return "lost", f"was {' or '.join(sorted(_types(was)))}, is {' or '.join(_types(now)) or 'empty'}"
    if len(was) != len(now):
        if None in now and None not in was:
            return "lost", f"{now.count(None)} of {len(now)} values are null"
        return "changed", f"had {len(was)} values, has {len(now)}"
    unlike = [(old, new) for old, new in zip(was, now, strict=True) if not _alike(old, new, wording)]
    if not unlike:
        return None
    if now.count(None) > was.count(None):
        return "lost", f"{now.count(None)} of {len(now)} values are null"
    return "changed", "{} of {}: was {!r}, is {!r}".format(len(unlike), len(was), *unlike[0])


def _types(values: list[Any]) -> set[str]:
    names = (type(value).__name__ for value in values if value is not None)
    return {"number" if name in ("int", "float") else name for name in names}


def _alike(old: Any, new: Any, wording: bool) -> bool:
    if isinstance(old, int | float) and isinstance(new, int | float):
        # A sum may be taken in another order.
        return math.isclose(old, new, rel_tol=1e-6, abs_tol=1e-9)
    if isinstance(old, str) and isinstance(new, str) and not wording and _is_prose(old):
        return True
    return old is None or bool(old == new)


def _is_prose(text: str) -> bool:
    return text.endswith(".") or len(text.split()) > _MOST_WORDS_IN_A_NAME
