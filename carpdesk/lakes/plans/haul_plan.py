"""What a quota of hauls adds to a quota, as plain data that a contract can keep."""

from dataclasses import asdict, dataclass
from typing import Any

from carpdesk.lakes.plans.haul_options import HaulSettings
from carpdesk.project.units import Units
from carpdesk.reports.setting_parser import from_values
from carpdesk.reports.setting_values import to_values


@dataclass(frozen=True)
class CrewRecord:
    """A lake's years with hauls of one gear. The usual figures are medians, the catches of the latest ten."""

    years: int
    usual_hauls: int
    most_hauls: int
    most_in: int
    usual_haul_kg: float
    usual_year_kg: float


@dataclass(frozen=True)
class Catchability:
    """``shares`` are the 10%, 50% and 90% points of e^μ. ``learnt`` is the share of its variance gone."""

    shares: list[float]
    prior_share: float | None
    hauls: int
    years: int
    learnt: float


@dataclass(frozen=True)
class HaulPlan:
    """Weights are listed by year. Floors and ``goals_kg_ha``, the likely catches, are round in ``units``.

    ``needed`` is the fewest hauls a year that give the chance, and ``holding`` the fewest that then hold the
    target; each is None if the most allowed will not do. ``longer_years`` is then the shortest contract that
    would. ``curve`` pairs numbers of hauls with their chance.
    """

    settings: HaulSettings
    units: Units
    hauls: int
    needed: int | None
    holding: int | None
    longer_years: int | None
    best_chance: float
    goals_kg_ha: list[float]
    floors_kg_ha: list[float]
    likely_kg_ha: list[float]
    high_kg_ha: list[float]
    curve: list[list[float]]
    end_range: list[float]
    chance_over_target: float
    catchability: Catchability
    record: CrewRecord | None

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"settings": to_values(self.settings)}

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "HaulPlan":
        parts: dict[str, Any] = {
            "settings": from_values(HaulSettings, saved["settings"]),
            "catchability": Catchability(**saved["catchability"]),
            "record": saved["record"] and CrewRecord(**saved["record"]),
        }
        return cls(**saved | parts)
