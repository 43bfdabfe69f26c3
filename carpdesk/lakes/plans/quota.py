"""A quota, worked out: plain data that a contract can keep when the lake's data change."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from carpdesk import __version__
from carpdesk.findings import Finding, Verdict
from carpdesk.lakes.plans._plan import Fan, Plan
from carpdesk.lakes.plans._saved_findings import findings_from_json, findings_to_json
from carpdesk.lakes.plans.haul_plan import HaulPlan
from carpdesk.lakes.plans.options import Settings
from carpdesk.lakes.records.first_year import is_past
from carpdesk.project.hints import with_saved_hints
from carpdesk.project.units import with_saved_amounts
from carpdesk.reports.setting_parser import from_values
from carpdesk.reports.setting_values import to_values


@dataclass(frozen=True)
class Quota:
    """``minimum_kg_ha`` is the yearly figure for the sheet: ``computed_kg_ha`` unless the user chose another.

    On the forecast basis it is the first year's goal, and ``plan`` has the floors. A quota of hauls has
    a ``haul_plan`` instead, and its goals are the likely catches. ``needs_kg_ha`` are the
    percentiles of what the possible futures need, as far as any weight is enough. ``start_range`` is the
    10%, 50% and 90% points of their starting biomass. A quota saved by version 0.1 has no ``verdict``.
    """

    settings: Settings
    lake: str | None
    species: str | None
    area_ha: float | None
    basis: str
    source: str
    doubtful: bool
    first_year: int
    start_kg_ha: float
    r: float
    computed_kg_ha: float
    minimum_kg_ha: float
    holding_kg_ha: float
    chance: float
    uncertain: bool
    production_kg_ha: float | None
    needs_kg_ha: list[float]
    with_quota: Fan
    without_quota: Fan
    observations: list[dict[str, Any]]
    harvest_by_year: list[dict[str, Any]]
    warnings: list[Finding]
    notes: list[str]
    about_data: str = ""
    version: str = __version__
    _: KW_ONLY
    plan: Plan | None = None
    verdict: Verdict | None = None
    start_range: list[float] | None = None
    mean_weight_kg: float | None = None
    haul_plan: HaulPlan | None = None
    hauls_needed: int | None = None
    """For an even chance of landing the first floor of a quota by weight; None if unknown or absurd."""

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + self.settings.years)

    @property
    def overridden(self) -> bool:
        settings = self.settings
        own = settings.ec if self.basis == "ec" else settings.goal_kg if self.basis == "forecast" else None
        if self.haul_plan is not None:
            return self.haul_plan.settings.hauls is not None
        return settings.minimum_kg is not None or own is not None

    @property
    def has_floors(self) -> bool:
        """Whether the contractor is held to less than the goal. Otherwise one minimum is both."""
        return (self.plan or self.haul_plan) is not None and self.settings.minimum_kg is None

    @property
    def goals_kg_ha(self) -> list[float]:
        plan = self.plan or self.haul_plan
        return plan.goals_kg_ha if plan else [self.minimum_kg_ha] * len(self.years)

    @property
    def floors_kg_ha(self) -> list[float]:
        plan = self.plan or self.haul_plan
        return plan.floors_kg_ha if plan else self.goals_kg_ha

    @property
    def cost(self) -> float | None:
        """What the removal and a review's surveys can be expected to cost, at the planning prices."""
        if (hauled := self.haul_plan) is not None:
            return hauled.settings.cost(
                hauled.hauls * len(self.years), self.in_kg(sum(hauled.goals_kg_ha)) or 0.0
            )
        if self.plan is None or self.area_ha is None:
            return None
        landed_kg = self.plan.landed_kg_ha * self.area_ha
        return landed_kg * self.settings.price_per_kg + self.plan.surveys * self.settings.price_per_survey

    @property
    def season_shares(self) -> dict[str, float]:
        return {"spring": self.settings.spring_share, "fall": 1 - self.settings.spring_share}

    def in_kg(self, kg_ha: float) -> float | None:
        """For the whole lake, if its area is known."""
        return None if self.area_ha is None else kg_ha * self.area_ha

    @property
    def best_harvest(self) -> dict[str, Any] | None:
        return max(self.harvest_by_year, key=lambda row: row["kg"], default=None)

    def to_json(self) -> dict[str, Any]:
        fans = {"with_quota": vars(self.with_quota), "without_quota": vars(self.without_quota)}
        parts: dict[str, Any] = {
            "plan": self.plan and self.plan.to_json(),
            "verdict": self.verdict and vars(self.verdict),
        }
        parts["haul_plan"] = self.haul_plan and self.haul_plan.to_json()
        parts["findings"] = findings_to_json(self.warnings)
        return vars(self) | fans | parts | {"settings": to_values(self.settings)}

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Quota":
        fans = {name: Fan(**saved[name]) for name in ("with_quota", "without_quota")}
        fields: dict[str, Any] = saved | fans | {"settings": from_values(Settings, saved["settings"])}
        lake = saved["lake"] or ""
        fields |= {name: with_saved_amounts(saved.get(name, ""), lake) for name in ("source", "about_data")}
        fields |= {
            name: [with_saved_amounts(text, lake) for text in saved[name]] for name in ("warnings", "notes")
        }
        if "findings" not in saved:
            fields["notes"] = list(map(with_saved_hints, fields["notes"]))
        fields["warnings"] = findings_from_json(fields["warnings"], fields.pop("findings", None))
        if saved.get("plan"):
            fields["plan"] = Plan.from_json(saved["plan"])
        if saved.get("haul_plan"):
            fields["haul_plan"] = HaulPlan.from_json(saved["haul_plan"])
        if saved.get("verdict"):
            text = saved["verdict"]["text"]
            text = text if "findings" in saved else with_saved_hints(text)
            fields["verdict"] = Verdict(**saved["verdict"] | {"text": text})
        return cls(**fields)


def starts_in_the_past(quota: Quota) -> bool:
    """Whether something other than the quota's own setting, or an example, put its start in the past."""
    chosen = quota.settings.first_year is not None or bool(quota.about_data)
    return is_past(quota.first_year, chosen=chosen)
