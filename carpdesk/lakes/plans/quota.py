"""A quota, worked out: plain data that a contract can keep when the lake's data change."""

import datetime
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from carpdesk import __version__
from carpdesk.errors import UserError
from carpdesk.findings import Deciding, Verdict, ranked
from carpdesk.lakes.observations import history
from carpdesk.lakes.plans import planning
from carpdesk.lakes.plans._fans import FAN as FAN
from carpdesk.lakes.plans._fans import Fan as Fan
from carpdesk.lakes.plans._fans import fan_of_minimum, fan_of_years
from carpdesk.lakes.plans._feasibility import feasibility_warnings
from carpdesk.lakes.plans.options import Settings
from carpdesk.lakes.plans.outlook import Outlook, find_outlook
from carpdesk.lakes.plans.plan import Plan
from carpdesk.lakes.plans.plan_warnings import plan_warnings
from carpdesk.lakes.plans.survey_worth import survey_advice
from carpdesk.lakes.plans.verdict import outlook_verdict, start_range
from carpdesk.lakes.records.latest_weight import latest_mean_weight_kg
from carpdesk.models.plans import published as model
from carpdesk.models.plans.futures import pursue
from carpdesk.models.plans.plan import level_trial
from carpdesk.progress import Progress, part, silent
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import _with_saved_amounts
from carpdesk.reports.chances import a_chance
from carpdesk.reports.setting_parser import from_values
from carpdesk.reports.setting_values import to_values

_CURVE_POINTS = 101
_NOTICEABLY = 0.02


@dataclass(frozen=True)
class Quota:
    """``minimum_kg_ha`` is the yearly figure for the sheet: ``computed_kg_ha`` unless the user chose another.

    On the forecast basis it is the first year's goal, and ``plan`` has the floors. ``needs_kg_ha`` are the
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
    warnings: list[str]
    notes: list[str]
    about_data: str = ""
    version: str = __version__
    _: KW_ONLY
    plan: Plan | None = None
    verdict: Verdict | None = None
    start_range: list[float] | None = None
    mean_weight_kg: float | None = None

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + self.settings.years)

    @property
    def overridden(self) -> bool:
        settings = self.settings
        own = settings.ec if self.basis == "ec" else settings.goal_kg if self.basis == "forecast" else None
        return settings.minimum_kg is not None or own is not None

    @property
    def has_floors(self) -> bool:
        """Whether the contractor is held to less than the goal. Otherwise one minimum is both."""
        return self.plan is not None and self.settings.minimum_kg is None

    @property
    def goals_kg_ha(self) -> list[float]:
        return self.plan.goals_kg_ha if self.plan else [self.minimum_kg_ha] * len(self.years)

    @property
    def floors_kg_ha(self) -> list[float]:
        return self.plan.floors_kg_ha if self.plan else self.goals_kg_ha

    @property
    def cost(self) -> float | None:
        """What the agency can expect to pay for the weight removed and the review's surveys."""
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
        parts = {"plan": self.plan and self.plan.to_json(), "verdict": self.verdict and vars(self.verdict)}
        return vars(self) | fans | parts | {"settings": to_values(self.settings)}

    @classmethod
    def from_json(cls, saved: dict[str, Any]) -> "Quota":
        fans = {name: Fan(**saved[name]) for name in ("with_quota", "without_quota")}
        fields: dict[str, Any] = saved | fans | {"settings": from_values(Settings, saved["settings"])}
        lake = saved["lake"] or ""
        fields |= {name: _with_saved_amounts(saved.get(name, ""), lake) for name in ("source", "about_data")}
        fields |= {
            name: [_with_saved_amounts(text, lake) for text in saved[name]] for name in ("warnings", "notes")
        }
        if saved.get("plan"):
            fields["plan"] = Plan.from_json(saved["plan"])
        if saved.get("verdict"):
            fields["verdict"] = Verdict(**saved["verdict"])
        return cls(**fields)


def find_quota(data: Snapshot, settings: Settings, progress: Progress = silent) -> Quota:
    outlook = find_outlook(data, settings, part(progress, 0, 0.8))
    return quota_from(data, outlook, settings, part(progress, 0.8, 1))


def quota_from(data: Snapshot, outlook: Outlook, settings: Settings, progress: Progress = silent) -> Quota:
    stock = outlook.stock
    progress(0, "Solving for the quota")
    notes = list(stock.notes)
    if _year_follows_records(data, settings):
        after = "the lake's latest record" if stock.lake in data.lake_names() else "this one"
        notes.append(
            f'Removal starts in {outlook.first_year}, the year after {after}. "First year" changes that.'
        )
    harvest = harvest_by_year(data, outlook)
    weights = (_minimum if stock.forecast is None else _goals)(data, outlook, settings, harvest, progress)
    in_project = (stock.lake, stock.species) in data.stocks()
    quota = Quota(
        settings=settings,
        lake=stock.lake,
        species=stock.species,
        area_ha=stock.area_ha,
        basis=stock.basis,
        source=stock.source,
        doubtful=stock.doubtful,
        first_year=outlook.first_year,
        start_kg_ha=stock.b0,
        r=float(stock.growth.r),
        holding_kg_ha=outlook.holding_kg_ha(),
        production_kg_ha=outlook.production_kg_ha,
        observations=[{name: _finite(value) for name, value in vars(o).items()} for o in stock.observations],
        harvest_by_year=harvest,
        notes=notes,
        about_data=data.setting("about") or "",
        start_range=start_range(outlook),
        mean_weight_kg=settings.mean_weight_kg
        or (latest_mean_weight_kg(data.select(stock.lake, stock.species)) if in_project else None),
        **weights,
    )
    warnings = ranked([*_cautions(data, quota), *quota.warnings])
    return replace(quota, warnings=warnings, verdict=_qualified(outlook_verdict(outlook), quota))


def _minimum(
    data: Snapshot, outlook: Outlook, settings: Settings, harvest: list[dict[str, Any]], progress: Progress
) -> dict[str, Any]:
    """The fields of a quota that follow from one yearly minimum, as the published method sets it."""
    needs, computed = outlook.needs(settings.years), outlook.quota_kg_ha(settings.years)
    minimum = _chosen_minimum(outlook, settings, computed)
    if settings.rounded and settings.minimum_kg is None:
        units = planning.signing_units(data, settings.units)
        minimum = planning.rounding_for(outlook.stock.area_ha, units).goal(minimum)
    drawn = outlook.drawn
    return {
        "computed_kg_ha": computed,
        "minimum_kg_ha": minimum,
        "chance": model.chance(needs, minimum),
        "uncertain": bool(np.ptp(drawn.b0) + np.ptp(drawn.growth.r) + settings.underharvest > 0),
        "needs_kg_ha": np.quantile(needs, np.linspace(0, 1, _CURVE_POINTS)).tolist(),
        "with_quota": fan_of_minimum(outlook, settings.years, minimum, part(progress, 0.2, 0.6)),
        "without_quota": fan_of_minimum(outlook, settings.years, 0.0, part(progress, 0.6, 1)),
        "warnings": feasibility_warnings(outlook, minimum, harvest),
    }


def _goals(
    data: Snapshot, outlook: Outlook, settings: Settings, harvest: list[dict[str, Any]], progress: Progress
) -> dict[str, Any]:
    """The same fields on the forecast basis, and the plan."""
    futures, aim, units = outlook._futures, outlook._aim, planning.signing_units(data, settings.units)
    rounding = planning.rounding_for(outlook.stock.area_ha, units)
    needs, computed = outlook.needs(aim.years), outlook.quota_kg_ha(aim.years)
    own = None if settings.goal_kg is None else _per_area(outlook, settings.goal_kg)
    progress(0.4, "Setting the floors")
    if settings.minimum_kg is not None:
        trial = level_trial(futures, aim, _per_area(outlook, settings.minimum_kg), rounding, binding=True)
    elif settings.review:
        trial = planning.solve(outlook, units, reviewed=True)
        computed = trial.goals[0]
        if own is not None:
            trial = planning.solve(outlook, units, reviewed=True, first_goal=own)
    else:
        trial = level_trial(futures, aim, rounding.goal(computed) if own is None else own, rounding)
    plan = planning.plan_from(data, outlook, trial, units)
    if outlook_verdict(outlook).status == "survey":
        plan = replace(plan, survey_advice=survey_advice(outlook) if plan.review is None else "")
    percentiles = np.quantile(needs, np.linspace(0, 1, _CURVE_POINTS), method="inverted_cdf")
    return {
        "computed_kg_ha": computed,
        "minimum_kg_ha": trial.goals[0],
        "chance": trial.chance,
        "uncertain": True,
        "needs_kg_ha": percentiles[np.isfinite(percentiles)].tolist(),
        "with_quota": fan_of_years(futures, trial.years, outlook.first_year),
        "without_quota": fan_of_years(futures, pursue(futures, [0.0] * aim.years), outlook.first_year),
        "warnings": plan_warnings(outlook, plan, harvest),
        "plan": plan,
    }


def _qualified(verdict: Verdict, quota: Quota) -> Verdict:
    """Sound records alone do not make every plan one to sign."""
    plan, title = quota.plan, verdict.title
    if verdict.status != "ready":
        return verdict
    if starts_in_the_past(quota):
        title = f"Ready to sign for {quota.first_year}, which is past"
    elif plan and not plan.reachable:
        title = "Ready to sign, but not for the odds wanted"
    elif plan and not quota.overridden and quota.minimum_kg_ha > quota.start_kg_ha:
        title = "Records ready, but the goal is more than the lake holds"
    elif not quota.minimum_kg_ha and not quota.overridden:
        title = "Ready: no contract is needed"
    return replace(verdict, title=title)


def _cautions(data: Snapshot, quota: Quota) -> list[str]:
    """Where the quota is not what the form would lead one to think."""
    cautions: list[str] = []
    wanted = quota.settings.confidence
    if quota.overridden and quota.uncertain and wanted and quota.chance < wanted - _NOTICEABLY:
        cautions.append(
            Deciding(
                f"Your own weight gives {a_chance(quota.chance)}, not the {wanted:.0%} asked for. It stays as"
                " typed when the target or anything else changes."
            )
        )
    if starts_in_the_past(quota):
        follows = _year_follows_records(data, quota.settings)
        why = f", because the lake's records end in {quota.first_year - 1}" * follows
        cautions.append(
            Deciding(
                f"This quota starts in {quota.first_year}, which is past{why}."
                ' For a contract that starts now, set the year under "First year".'
            )
        )
    return cautions


def _year_follows_records(data: Snapshot, settings: Settings) -> bool:
    return settings.first_year is None and data.setting("first_year") is None


def starts_in_the_past(quota: Quota) -> bool:
    """Whether something other than the quota's own setting, or an example, put the first year before this."""
    chosen = quota.settings.first_year is not None or bool(quota.about_data)
    return not chosen and quota.first_year < datetime.date.today().year


def _finite(value: Any) -> Any:
    return None if isinstance(value, float) and not np.isfinite(value) else value


def _chosen_minimum(outlook: Outlook, settings: Settings, computed: float) -> float:
    if settings.minimum_kg is not None:
        return _per_area(outlook, settings.minimum_kg)
    if settings.ec is not None and outlook.production_kg_ha is not None:
        return settings.ec * outlook.production_kg_ha
    return computed


def _per_area(outlook: Outlook, weight_kg: float) -> float:
    if outlook.stock.area_ha is None:
        raise UserError(
            'A weight for the whole lake needs its area. Type it under "Lake area" (--set area_ha=…).'
        )
    return weight_kg / outlook.stock.area_ha


def harvest_by_year(data: Snapshot, outlook: Outlook) -> list[dict[str, Any]]:
    stock = outlook.stock
    if (stock.lake, stock.species) not in data.stocks(["harvest"]):
        return []
    taken = history.harvests(data.select(stock.lake, stock.species))
    years = np.floor(taken.times)
    return [
        {"year": int(year), "kg": float(taken.weights_kg[years == year].sum())} for year in np.unique(years)
    ]
