"""A stock's possible futures under a quota's settings."""

import math
from dataclasses import replace

import numpy as np

from carpdesk.errors import UserError
from carpdesk.findings import Finding
from carpdesk.lakes.plans.forecast_outlook import ForecastOutlook
from carpdesk.lakes.plans.options import PlanSettings
from carpdesk.lakes.plans.steady import LONGEST_OUTLOOK as LONGEST_OUTLOOK
from carpdesk.lakes.plans.steady import Outlook as Outlook
from carpdesk.lakes.stock import CARP_R, CARP_R_SD, OutsideGrowth, Stock, find_stock
from carpdesk.models.dynamics import Growth
from carpdesk.models.ecotrophic import break_even_ec, production_kg_ha
from carpdesk.models.plans import published
from carpdesk.models.plans.published import SteadyFutures
from carpdesk.progress import Progress, part, silent
from carpdesk.project.hints import to_set
from carpdesk.project.names import is_common_carp
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MASS, amount, number

_CLEAR_LAKE_P_PER_B = 0.311


def find_outlook(
    data: Snapshot, settings: PlanSettings, progress: Progress = silent, *, start: float | None = None
) -> Outlook:
    production = _ProductionGrowth(data, settings) if settings.basis == "ec" else None
    stock = find_stock(data, settings, part(progress, 0, 0.5), start=start, growth_source=production)
    stock = _with_area(data, stock, settings)
    if production is not None:
        stock = replace(stock, basis="ec", warnings=(*_production_warnings(stock.species), *stock.warnings))
    # Streams of their own, so that changing the underharvest leaves the stock's draws as they were.
    stock_rng, landing_rng = np.random.default_rng(settings.seed).spawn(2)
    growth, b0 = stock.draw(settings.runs, stock_rng, part(progress, 0.5, 1))
    pulses = 2 * LONGEST_OUTLOOK
    parts = (
        stock,
        settings,
        SteadyFutures(stock.growth, stock.b0, np.full(pulses, 1 - settings.underharvest / 2)),
        SteadyFutures(
            growth, b0, published.draw_landings(settings.runs, pulses, settings.underharvest, landing_rng)
        ),
        None if production is None else production.kg_ha,
    )
    return Outlook(*parts) if stock.forecast is None else ForecastOutlook(*parts, stock.forecast)


def forecast_outlook(
    data: Snapshot, settings: PlanSettings, progress: Progress = silent, *, start: float | None = None
) -> ForecastOutlook:
    """On the forecast, whatever basis the settings name."""
    outlook = find_outlook(data, replace(settings, basis="forecast"), progress, start=start)
    assert isinstance(outlook, ForecastOutlook)
    return outlook


def _with_area(data: Snapshot, stock: Stock, settings: PlanSettings) -> Stock:
    if stock.basis == "given" and settings.area_ha is not None:
        return replace(stock, area_ha=settings.area_ha)
    if stock.lake in data.lake_names():
        return replace(stock, area_ha=data.require_area_ha(stock.lake or ""))
    return stock


def _production_warnings(species: str | None) -> list[Finding]:
    found = [
        Finding(
            "production-borrowed",
            "Production is predicted from other lakes, and the share of it that a stock can replace is Clear"
            " Lake's.",
            "The odds leave out the error in both, so use this basis as a cross-check.",
        ),
        Finding(
            "production-ignores-crowding",
            "Production is predicted from biomass and the heaviest fish alone, so a lake of small fish gets"
            " the fastest growth, even one that is unfished, crowded and not growing at all.",
            "There this quota is too high.",
        ),
    ]
    if species is None or is_common_carp(species):
        return found
    lent = Finding(
        "production-lent",
        "The share of production that can be taken without lowering the stock,"
        f" {number(float(break_even_ec(_CLEAR_LAKE_P_PER_B, CARP_R)), 2)}, was found for common carp in Clear"
        " Lake.",
        f"It is only lent to {species}, which may replace itself far more slowly.",
        deciding=True,
    )
    return [lent, *found]


class _ProductionGrowth:
    """Growth such that taking the published break-even share of production holds the stock steady."""

    def __init__(self, data: Snapshot, settings: PlanSettings) -> None:
        self._data, self._max_weight_kg = data, settings.max_weight_kg
        self.kg_ha = math.nan

    def __call__(self, species: str | None, biomass_kg_ha: float) -> OutsideGrowth:
        heaviest = self._max_weight_kg or self._heaviest_weighed()
        self.kg_ha = float(production_kg_ha(biomass_kg_ha, heaviest))
        replaced = float(break_even_ec(_CLEAR_LAKE_P_PER_B, CARP_R)) * self.kg_ha / biomass_kg_ha
        if replaced >= 0.95:
            raise UserError(
                f'A heaviest fish of {amount(heaviest, MASS)} is too small. Check "Heaviest fish".',
                settings=["max_weight_kg"],
            )
        r = -math.log1p(-replaced)
        source = (
            f"production of {number(self.kg_ha / biomass_kg_ha)} times the biomass a year (heaviest fish "
            f"{amount(heaviest, MASS)}), which implies r = {number(r)}"
        )
        return OutsideGrowth(Growth("exponential", r), r * CARP_R_SD / CARP_R, source)

    def _heaviest_weighed(self) -> float:
        if self._data.stocks(["fish"]):
            heaviest = self._data.select(*self._data.one_stock()).rows("fish")["weight_kg"].max()
            if heaviest > 0:
                return float(heaviest)
        raise UserError(
            "Production needs the weight of the heaviest fish, and none was weighed. Type it"
            f' under "Heaviest fish"{to_set("max_weight_kg")}.',
            settings=["max_weight_kg"],
        )
