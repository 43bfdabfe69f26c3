"""Findings: warnings that code can act on without reading their words. Their steps, and a verdict."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from enum import IntEnum
from typing import Any, Literal

Status = Literal["ready", "survey", "conflict"]
"""Ready to sign; more must be measured first; or something must be put right first."""


@dataclass(frozen=True)
class Step:
    """A button. It opens an ``analysis`` or a data ``table``, or does one of the window's ``action``s.

    ``settings`` (metric) are applied first, to ``analysis`` or else to the analysis in view. ``lake`` and
    ``species`` are put in view first. The actions are "import", "choose-lake", "choose-species", "run",
    "export", "table:NAME" for a table of the report, "setting:NAME" for a box of the form, and those that a
    page registers.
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

    status: Status
    title: str
    text: str


class Weight(IntEnum):
    NOTE = 0
    """Unlikely to change what the reader decides."""
    CAUTION = 1
    BARS_SIGNING = 2


@dataclass(frozen=True)
class About:
    """The records that a finding is about: their table, and their ids or their date where those are known."""

    table: str
    ids: tuple[int, ...] = ()
    date: str = ""


class Finding(str):
    """A warning. As a string it is its ``cause``, ``more`` and ``advice``, in that order.

    ``kind`` names it for code, as in "undated-harvest". ``cause`` is one sentence, which a verdict can quote.
    ``advice`` directs the reader round the program, so paper leaves it out. A ``deciding`` caution could
    change what the reader decides, and is listed before the others. One that bars signing gives the verdict
    its ``status``, and its ``heading`` if the usual title does not fit.
    """

    kind: str
    cause: str
    more: str
    advice: str
    weight: Weight
    deciding: bool
    about: About | None
    steps: tuple[Step, ...]
    status: Status
    heading: str

    def __new__(
        cls,
        kind: str,
        cause: str,
        more: str = "",
        *,
        advice: str = "",
        weight: Weight = Weight.CAUTION,
        deciding: bool = False,
        about: About | None = None,
        steps: Iterable[Step] = (),
        status: Status = "conflict",
        heading: str = "",
    ) -> "Finding":
        self = super().__new__(cls, " ".join(filter(None, (cause, more, advice))))
        self.kind, self.cause, self.more, self.advice = kind, cause, more, advice
        self.weight, self.deciding, self.status, self.heading = weight, deciding, status, heading
        self.about, self.steps = about, tuple(steps)
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[()], dict[str, Any]]:
        return (), vars(self)

    @classmethod
    def of(cls, warning: str) -> "Finding":
        """A script's plain string is a caution of no kind."""
        return warning if isinstance(warning, cls) else cls("", warning)

    def but(self, **changes: Any) -> "Finding":
        return Finding(**vars(self) | changes)

    def opened(self, words: str) -> "Finding":
        """With some words before it, such as the lake that it is about."""
        return self.but(cause=f"{words}{self.cause}")

    @property
    def bars_signing(self) -> bool:
        return self.weight == Weight.BARS_SIGNING

    @property
    def on_paper(self) -> str:
        return f"{self.cause} {self.more}".rstrip()


def ranked(warnings: Iterable[str]) -> list[Finding]:
    """The weightiest first, and otherwise in the order given."""
    return sorted(map(Finding.of, warnings), key=lambda finding: (-finding.weight, not finding.deciding))
