"""A stock's possible futures under a quota's settings."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from carpdesk.errors import UserError
from carpdesk.findings import Deciding
from carpdesk.lakes.plans.options import LONGEST_CONTRACT, PlanSettings
from carpdesk.lakes.stock import CARP_R, CARP_R_SD, OutsideGrowth, Stock, find_stock
from carpdesk.models.dynamics import Floats, Growth
from carpdesk.models.ecotrophic import break_even_ec, production_kg_ha
from carpdesk.models.plans import futures, level, published
from carpdesk.models.plans.published import Schedule, SteadyFutures
from carpdesk.progress import Progress, part, silent
from carpdesk.project.names import is_common_carp
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import MASS, amount, number

LONGEST_OUTLOOK = LONGEST_CONTRACT + 10
_CLEAR_LAKE_P_PER_B = 0.311


@dataclass(frozen=True, eq=False)
class Outlook:
    """``point`` is the best estimate with the average underharvest; ``drawn`` holds the uncertainty."""

    stock: Stock
    settings: PlanSettings
    point: SteadyFutures
    drawn: SteadyFutures
    production_kg_ha: float | None
    _needs: dict[int, Floats] = field(default_factory=dict, init=False, repr=False)

    @property
    def first_year(self) -> int:
        return math.floor(self.stock.start)

    @property
    def deciding(self) -> SteadyFutures:
        """The futures that set the quota."""
        return self.point if self.settings.confidence is None else self.drawn

    @cached_property
    def _futures(self) -> futures.Futures:
        """On the forecast basis: futures that keep their good and bad years, and cannot be emptied."""
        s, stock = self.settings, self.stock
        assert stock.forecast is not None
        states = stock.forecast.states(stock.start, s.runs, np.random.default_rng(s.seed))
        fishery = futures.Fishery(s.catchable, s.underharvest, s.spring_share, s.spring_time, s.fall_time)
        return futures.Futures(states, fishery, s.seed, stock.start % 1)

    @property
    def _aim(self) -> level.Aim:
        return level.Aim(self.settings.target, self.settings.years, self.settings.confidence or 0.5)

    def schedule(self, years: int, *, start: float | None = None) -> Schedule:
        s = self.settings
        seasons = (s.spring_time, s.fall_time), (s.spring_share, 1 - s.spring_share)
        return published.schedule(
            self.stock.start if start is None else start, self.first_year + years - 1, *seasons
        )

    def needs(self, years: int) -> Floats:
        """The yearly kg/ha that each drawn future needs; infinite where no weight is enough."""
        if self.stock.forecast is not None:
            if years not in self._needs:
                self._needs[years] = level.needed(self._futures, years, self.settings.target)
            return self._needs[years]
        return published.needed(self.drawn, self.schedule(years), self.settings.target)

    def quota_kg_ha(self, years: int) -> float:
        if self.stock.forecast is not None:
            start = self._futures.states.biomass
            return level.goal_from(self.needs(years), start, self._futures, self._aim.confidence)
        needs = published.needed(self.deciding, self.schedule(years), self.settings.target)
        return published.at_confidence(needs, self.settings.confidence)

    def holding_kg_ha(self) -> float:
        """The yearly weight that brings a lake that starts a year at the target back to it."""
        if self.stock.forecast is not None:
            return level.holding_weight(self._futures, self.settings.target)
        target, year = self.settings.target, self.schedule(1, start=self.first_year)
        return published.at_confidence(
            published.needed(replace(self.deciding, b0=target), year, target), self.settings.confidence
        )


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
    return Outlook(
        stock,
        settings,
        SteadyFutures(stock.growth, stock.b0, np.full(pulses, 1 - settings.underharvest / 2)),
        SteadyFutures(
            growth, b0, published.draw_landings(settings.runs, pulses, settings.underharvest, landing_rng)
        ),
        None if production is None else production.kg_ha,
    )


def _with_area(data: Snapshot, stock: Stock, settings: PlanSettings) -> Stock:
    if stock.basis == "given" and settings.area_ha is not None:
        return replace(stock, area_ha=settings.area_ha)
    if stock.lake in data.lake_names():
        return replace(stock, area_ha=data.require_area_ha(stock.lake or ""))
    return stock


def _production_warnings(species: str | None) -> list[str]:
    lent = Deciding(
        "The share of production that can be taken without lowering the stock,"
        f" {number(float(break_even_ec(_CLEAR_LAKE_P_PER_B, CARP_R)), 2)}, was found for common carp in Clear"
        f" Lake. It is only lent to {species}, which may replace itself far more slowly."
    )
    return [
        *[lent] * (species is not None and not is_common_carp(species)),
        (
            "Production is predicted from other lakes, and the share of it that a stock can replace is Clear"
            " Lake's. The odds leave out the error in both, so use this basis as a cross-check."
        ),
        (
            "Production is predicted from biomass and the heaviest fish alone, so a lake of small fish gets"
            " the fastest growth, even one that is unfished, crowded and not growing at all. There this quota"
            " is too high."
        ),
    ]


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
                f'A heaviest fish of {amount(heaviest, MASS)} is too small. Check "Heaviest fish".'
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
            'Production needs the weight of the heaviest fish, and none was weighed. Type it under "Heaviest '
            'fish" (--set max_weight_kg=…).'
        )
