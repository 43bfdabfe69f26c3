"""What to do next: a way on from a result or a problem, a verdict, and how much a warning matters."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal


@dataclass(frozen=True)
class Step:
    """A button. It opens an ``analysis`` or a data ``table``, or does one of the window's ``action``s.

    ``settings`` (metric) are applied first, to ``analysis`` or else to the analysis in view. ``lake`` and
    ``species`` are put in view first. The actions are "import", "choose-lake", "choose-species", "run",
    "export", and those that a page registers.
    """

    label: str
    _: KW_ONLY
    analysis: str = ""
    table: str = ""
    settings: Mapping[str, Any] = field(default_factory=dict, hash=False)
    action: str = ""
    lake: str = ""
    species: str = ""


@dataclass(frozen=True)
class Verdict:
    """Whether a result can be acted on. ``title`` is a few words; ``text`` says why, and may hold amounts."""

    status: Literal["ready", "survey", "conflict"]
    title: str
    text: str


class Deciding(str):
    """A warning that could change what the reader decides. It is listed first."""


class Minor(str):
    """A warning that is unlikely to change what the reader decides. It is listed last."""


def ranked(warnings: Iterable[str]) -> list[str]:
    """Deciding warnings, plain ones, then minor ones, each kind in the order given."""
    return sorted(warnings, key=lambda text: isinstance(text, Minor) - isinstance(text, Deciding))
