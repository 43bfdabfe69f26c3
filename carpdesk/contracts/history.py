"""What has happened to a contract, as plain data that is saved with it and never worked out again."""

from dataclasses import KW_ONLY, asdict, dataclass, field
from typing import Any, NamedTuple

from carpdesk.models.payments import Payment

Season = tuple[int, str]
Lines = tuple[tuple[str, str], ...]
"""Labels, each with its text."""


def _lines(saved: list[list[str]]) -> Lines:
    return tuple((label, text) for label, text in saved)


@dataclass(frozen=True)
class Schedule:
    """A table of a contract, whose cells are text. ``bold`` are the columns that bind the contractor."""

    title: str
    headings: list[str]
    rows: list[list[str]]
    bold: list[int]


@dataclass(frozen=True)
class Text:
    """The words of a contract."""

    title: str
    particulars: Lines
    schedules: tuple[Schedule, ...]
    clauses: Lines
    agency: str

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Text":
        schedules = tuple(Schedule(**each) for each in saved["schedules"])
        return cls(
            saved["title"], _lines(saved["particulars"]), schedules, _lines(saved["clauses"]), saved["agency"]
        )


@dataclass(frozen=True)
class Amendment:
    """``changes`` holds only what differs. ``applies`` says to which years."""

    day: str
    applies: str
    changes: Text


class Paid(NamedTuple):
    """``year`` is the first of the period. The contractor's payments to the agency are negative."""

    year: int
    day: str
    amount: float
    part_of: float | None = None
    """The whole payment, where one settles several periods."""


@dataclass(frozen=True)
class History:
    """Shared by all the species of a contract. One saved before texts were kept has no ``text``.

    ``rulings`` say, by day, whether the hauls of a day in the closed season count.
    """

    text: Text | None = None
    signed_on: str | None = None
    amendments: tuple[Amendment, ...] = ()
    rulings: dict[str, bool] = field(default_factory=dict)
    payments: tuple[Paid, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "History":
        amendments = (
            Amendment(each["day"], each["applies"], Text.from_json(each["changes"]))
            for each in saved["amendments"]
        )
        return cls(
            saved["text"] and Text.from_json(saved["text"]),
            saved["signed_on"],
            tuple(amendments),
            dict(saved["rulings"]),
            tuple(Paid(*each) for each in saved["payments"]),
        )


@dataclass(frozen=True)
class Haul:
    """A harvest row, which is ``count`` of the contract's hauls. ``date`` is as the row gives it."""

    day: str
    weight_kg: float
    season: Season
    _: KW_ONLY
    count: int = 1
    date: str = field(default="", compare=False)
    row: int | None = field(default=None, compare=False)


class Item(NamedTuple):
    """A line of a sum. What the contractor owes is negative."""

    label: str
    working: str
    amount: float


@dataclass(frozen=True)
class Account:
    """One species in one period. ``items`` add up to what is due. ``barred`` fell in the closed season."""

    floor_kg: float
    goal_kg: float
    hauls_required: int
    hauls_made: int
    set_by: str
    hauls: list[Haul]
    barred: list[Haul]
    payment: Payment
    items: list[Item]

    @property
    def landed_kg(self) -> float:
        return sum((haul.weight_kg for haul in self.hauls), 0.0)


@dataclass(frozen=True)
class Closing:
    """A period as it was closed, with the ``terms`` that then stood. ``year`` is its first.

    It ran until ``last_day``, and was closed on ``day``.
    """

    year: int
    last_day: str
    day: str
    terms: dict[str, Any]
    account: Account

    def to_json(self) -> dict[str, Any]:
        hauls = {
            name: [
                [haul.day, haul.weight_kg, *haul.season, haul.count] for haul in getattr(self.account, name)
            ]
            for name in ("hauls", "barred")
        }
        return vars(self) | {"account": asdict(self.account) | hauls}

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Closing":
        account = saved["account"]
        parts: dict[str, Any] = {
            name: [
                Haul(day, kg, (year, season), count=count) for day, kg, year, season, count in account[name]
            ]
            for name in ("hauls", "barred")
        }
        parts |= {
            "payment": Payment(**account["payment"]),
            "items": [Item(*item) for item in account["items"]],
        }
        return cls(saved["year"], saved["last_day"], saved["day"], saved["terms"], Account(**account | parts))
