"""The stock that strategies are tried on, and the way from settings to the model's terms."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

import numpy as np

from carpdesk.analyses import catalogue
from carpdesk.analyses.scenarios._options import LakeSettings, ShortfallSettings, StrategySettings
from carpdesk.analyses.scenarios._suited import suited
from carpdesk.analyses.setting_values import setting_name
from carpdesk.errors import UserError
from carpdesk.findings import Finding, Step
from carpdesk.lakes.plans.haul_rate import HaulRate, haul_rate
from carpdesk.lakes.stock import CARP_R, CARP_R_SD, Stock, StockSettings, find_stock
from carpdesk.models.dynamics import Floats, Growth
from carpdesk.models.intervals import WIDTH_OF_95_INTERVAL_IN_SD
from carpdesk.models.scenarios import Runs, Strategy, draw_missed, simulate
from carpdesk.progress import Progress, part, silent
from carpdesk.project.dates import decimal_year, in_words
from carpdesk.project.names import COMMON_CARP, is_common_carp
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, amount
from carpdesk.reports.report import Report
from carpdesk.reports.saved import saved_scope
from carpdesk.reports.settings import specs

S = TypeVar("S", bound=LakeSettings, covariant=True)

_PUBLISHED_B0 = 142.0
_PUBLISHED_B0_SD = (182 - 102) / WIDTH_OF_95_INTERVAL_IN_SD
_latest: list[tuple[Snapshot, StockSettings, Stock]] = []


def _remembered_stock(data: Snapshot, settings: StockSettings, progress: Progress) -> Stock:
    """``find_stock``, kept while only the scenario changes: it takes far longer than a grid does."""
    scope = saved_scope(data)
    # Reading these tells the window that the result depends on them, as finding the stock would have.
    for analysis in (*catalogue.in_group("estimation"), *catalogue.in_group("fitting")):
        data.setting(setting_name(analysis.name), *scope)
    data.setting("first_year")
    inputs = data.without_settings(setting_name("grid")).watched()
    own = StockSettings(**{name: getattr(settings, name) for name in specs(StockSettings)})
    for *known, stock in _latest[:]:
        if known == [inputs, own]:
            return stock
    stock = find_stock(data, own, progress)
    _latest[:] = [(inputs, own, stock)]
    return stock


def stock_or_published(data: Snapshot, settings: StockSettings, progress: Progress) -> Stock:
    """The stock in view. With no lakes at all, Clear Lake's published values stand in for any not typed."""
    carp = is_common_carp(data.species or COMMON_CARP)
    if getattr(settings, "preset", "") == "published":
        settings = replace(settings, basis="given")
    elif data.lake_names() or not carp or settings.basis in ("fit", "estimate", "forecast"):
        return _remembered_stock(data, settings, progress)
    borrowed = []
    if settings.r is None:
        settings = replace(settings, r=CARP_R, r_sd=CARP_R_SD if settings.r_sd is None else settings.r_sd)
        borrowed.append(f"growth rate ({CARP_R} a year)")
    if settings.b0 is None:
        settings = replace(settings, b0=_PUBLISHED_B0, b0_sd=_PUBLISHED_B0_SD)
        borrowed.append(f"starting biomass ({amount(_PUBLISHED_B0, DENSITY)})")
    stock = find_stock(data, settings, progress)
    if not borrowed:
        return stock
    told = f"This uses the published {' and '.join(borrowed)} of common carp in Clear Lake, Iowa."
    cure = (
        'For your own lake, set "Preset" back to this lake.'
        if data.lake_names()
        else "Import data or type values for your own lake."
    )
    return replace(
        stock,
        source=f"The published {' and '.join(borrowed)} for Clear Lake, Iowa; any other value is as typed.",
        warnings=(Finding("published-values", told, advice=cure), *stock.warnings),
    )


@dataclass(frozen=True, eq=False)
class Trials:
    """Stocks to try a strategy on, with the share that each harvest misses and each year's luck."""

    growth: Growth
    b0: Floats
    missed: Floats
    luck: Floats | None


@dataclass(frozen=True, eq=False)
class Lake(Generic[S]):
    """``settings`` have their empty levels and ranges filled in."""

    stock: Stock
    settings: S
    rate: HaulRate | None = None

    @classmethod
    def find(cls, data: Snapshot, settings: S, progress: Progress) -> "Lake[S]":  # type: ignore[misc]
        stock = stock_or_published(data, settings, part(progress, 0, 0.9))
        view = data.select(stock.lake, stock.species)
        rate = haul_rate(view, part(progress, 0.9, 1)) if stock.forecast else None
        return cls(stock, suited(settings, stock, settings.target), rate)

    def in_hauls(self, chosen: StrategySettings) -> str:
        """To follow a strategy in a sentence. A big removal is no matter of a few hauls, so it has none."""
        if self.rate is None or chosen.rule != "commercial":
            return ""
        return self.rate.in_words(chosen.f_spring, chosen.f_fall)

    @property
    def has_futures(self) -> bool:
        """Whether random runs are the forecast's futures, rather than the best estimates over again."""
        return self.stock.forecast is not None

    @property
    def calendar_years(self) -> range:
        return range(int(self.stock.start), int(self.stock.start) + self.settings.years)

    def strategy(self, chosen: StrategySettings) -> Strategy:
        years = self.calendar_years
        if chosen.rule != "commercial" and chosen.wait_years >= len(years):
            raise UserError(
                f"Wait first (wait_years) must be at least 0 and below the horizon of {len(years)}, not "
                f"{chosen.wait_years}.",
                settings=["wait_years"],
            )
        for event in chosen.events:
            if int(event.date[:4]) not in years:
                raise UserError(
                    f'The event "{event.name}" ({in_words(event.date)}) must fall in the years simulated, '
                    f'{years[0]} to {years[-1]}. Change its date, or the "First year".',
                    settings=["first_year"],
                )
        return Strategy(
            chosen.rule,
            chosen.f_spring,
            chosen.f_fall,
            chosen.b_nuisance,
            chosen.f_supplemental,
            chosen.reduce_by,
            chosen.reduce_to,
            chosen.wait_years,
            tuple((decimal_year(event.date) - self.stock.start, event.killed) for event in chosen.events),
        )

    def simulate(
        self, chosen: StrategySettings, futures: Trials | None = None, progress: Progress = silent
    ) -> Runs:
        """One run from the best estimates of growth and biomass, or a run for each of ``futures``."""
        strategy, calendar = self.strategy(chosen), self.settings.calendar
        if futures is None:
            return simulate(self.stock.growth, self.stock.b0, strategy, calendar, None, progress)
        return simulate(
            futures.growth, futures.b0, strategy, calendar, futures.missed, progress, luck=futures.luck
        )

    def futures(
        self,
        count: int,
        underharvest: float,
        seed: int,
        progress: Progress = silent,
        *,
        uncertain: bool = False,
    ) -> Trials:
        """The forecast's futures. On another basis: draws if ``uncertain``, or else the best estimates."""
        stock, calendar, rng = self.stock, self.settings.calendar, np.random.default_rng(seed)
        growth, b0, luck = stock.growth, np.asarray(stock.b0), None
        if stock.forecast is not None:
            states = stock.forecast.states(stock.start, count, rng)
            years = np.array([calendar.spring, *[1.0] * (calendar.years - 1)])[:, None]
            luck = np.exp(states.sigma * np.sqrt(years) * rng.standard_normal((calendar.years, count)))
            growth, b0 = states.growth, states.biomass
        elif uncertain:
            growth, b0 = stock.draw(count, rng, progress)
        return Trials(growth, b0, draw_missed(underharvest, calendar, count, rng), luck)

    def random_runs(self, shortfall: ShortfallSettings) -> Trials | None:
        """None if every run would be the same."""
        if not (shortfall.underharvest or self.has_futures):
            return None
        return self.futures(shortfall.runs, shortfall.underharvest, shortfall.seed)

    def whole_kg(self, kg_ha: float) -> float | None:
        return None if self.stock.area_ha is None else kg_ha * self.stock.area_ha

    def report(
        self,
        *,
        warnings: tuple[Finding, ...] = (),
        notes: tuple[str, ...] = (),
        steps: Sequence[Step] = (),
        **parts: Any,
    ) -> Report:
        """A report that also says where the stock came from, and what is doubtful about it."""
        stock = self.stock
        start = f"The start is {amount(stock.b0, DENSITY)} on 1 January {stock.start:.0f}. {stock.source}"
        if stock.area_ha is None and stock.lake is not None:
            notes += (f"For whole-lake weights, enter the area of {stock.lake} under Data › Lakes.",)
        return Report(
            settings=self.settings,
            lake=stock.lake,
            species=stock.species,
            warnings=(*stock.warnings, *warnings),
            notes=(start, *stock.notes, *notes),
            steps=(*stock.steps, *steps),
            **parts,
        )
