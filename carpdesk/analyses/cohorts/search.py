"""The least-effort mixes of the three methods that bring biomass under the threshold."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from carpdesk.analyses.cohorts import _reporting as shared
from carpdesk.analyses.cohorts import _wording as wording
from carpdesk.analyses.cohorts._inputs import Inputs, inputs, threshold_kg_ha
from carpdesk.analyses.cohorts._prices import PriceSettings, prices
from carpdesk.analyses.cohorts.model_settings import GoalSettings, ModelSettings, birds_setting
from carpdesk.findings import Finding
from carpdesk.lakes.plans.haul_rate import HaulRate
from carpdesk.models.cohort.mixes import METHODS, every_mix, leanest, levels
from carpdesk.models.cohort.outcomes import MEDIAN, QUANTILES, compare
from carpdesk.models.cohort.parameters import NO_CONTROL, Controls
from carpdesk.models.dynamics import Floats
from carpdesk.progress import Progress, part
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, MONEY, amount
from carpdesk.reports.chances import chance_in_words
from carpdesk.reports.figures import Axis, Figure, HeatMap, Layer, Points
from carpdesk.reports.report import Column, Method, Report, Table
from carpdesk.reports.settings import BaseSettings, setting

_METHOD = Method(
    "Least-effort search",
    "Every combination of the three rates, in steps up to their ceilings, is run on the same draws. A mix "
    "succeeds if the chosen share of draws ends under the threshold. Its effort is the sum of each rate "
    "times its relative cost. In dollars, a rate costs in proportion to −ln(1 − rate), as hauls do. If "
    "there is a barrier to "
    "consider, every mix is run without it and with it, and it adds its own cost.",
)
_NARROW_IN_STANDARD_ERRORS = 2
_EFFORT = Column(
    "effort", "Effort", help="The sum of each rate, as a share of 1, times its cost; and the barrier's cost."
)
_DOLLARS = Column("effort", "Cost a year", MONEY, style="money")


def _ceiling(method: str) -> Any:
    help = f"The highest yearly rate of {wording.METHOD_NAMES[method]} that you could keep up."
    label = f"Most {wording.SHORT_NAMES[method]}"
    return setting(1.0, label, help, minimum=0, maximum=1, percent=True)


def _cost(method: str) -> Any:
    help = f"What a given rate of {wording.METHOD_NAMES[method]} costs, relative to the other methods."
    return setting(
        1.0,
        f"Cost of {wording.SHORT_NAMES[method]}",
        help,
        minimum=0,
        maximum=1e9,
        when=lambda s: not s.in_dollars,
    )


@dataclass(frozen=True)
class _SearchSettings(BaseSettings):
    max_commercial: float = _ceiling("commercial")
    max_trapping: float = _ceiling("trapping")
    max_electroshock: float = _ceiling("electroshock")
    cost_commercial: float = _cost("commercial")
    cost_trapping: float = _cost("trapping")
    cost_electroshock: float = _cost("electroshock")
    step: float = setting(
        0.1,
        "Step between rates",
        "Halving the step makes the search seven times as long.",
        minimum=0.025,
        maximum=1,
        percent=True,
    )
    confidence: float = setting(
        0.5,
        "Chance required",
        "The share of draws that must end under the threshold. 50% is the published test, on the median.",
        minimum=0.5,
        maximum=0.99,
        percent=True,
        when=lambda s: s.draws != "mean",
    )
    birds: float = birds_setting()


@dataclass(frozen=True)
class Settings(PriceSettings, ModelSettings, GoalSettings, _SearchSettings):
    cost_barrier: float = setting(
        0.1,
        "Cost of the barrier",
        "What building and keeping it costs, as effort: 0.1 is as much as a 10% harvest at a cost of 1, kept "
        "up through all the years of control.",
        minimum=0,
        maximum=1e9,
        when=lambda s: s.barrier > 0 and not s.in_dollars,
    )


@dataclass(frozen=True, eq=False)
class _Search:
    """``judged`` is the quantile of final biomass that must be under the threshold.

    If there is a barrier, the mixes come twice, and ``barrier`` is 0 and then the share that it blocks.
    """

    rates: Sequence[Sequence[float]]
    mixes: Sequence[Controls]
    barrier: Floats
    quantiles: Floats
    judged: Floats
    chance: Floats
    effort: Floats
    succeeds: NDArray[np.bool_]
    in_dollars: bool

    @property
    def grid(self) -> NDArray[np.bool_]:
        return self.succeeds.reshape([-1, *map(len, self.rates)])

    def best(self) -> list[int]:
        """The leanest successes, by effort and then by the biomass that they leave."""
        lean = np.flatnonzero(leanest(self.grid)).tolist()
        return sorted(lean, key=lambda i: (self.effort[i], self.judged[i]))

    def in_words(self, i: int, barrier: str = "the barrier", rate: HaulRate | None = None) -> str:
        return wording.mix_in_words(self.mixes[i], barrier * bool(self.barrier[i]), rate)

    def cost(self, i: int) -> str:
        return f"{amount(self.effort[i], MONEY, 2)} a year" if self.in_dollars else f"{self.effort[i]:.3g}"


def _relative_effort(mixes: Sequence[Controls], barrier: Floats, settings: Settings) -> Floats:
    costs = [getattr(settings, f"cost_{method}") for method in METHODS]
    return np.asarray(np.array(mixes)[:, : len(METHODS)] @ costs + settings.cost_barrier * (barrier > 0))


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    settings = replace(settings, threshold=threshold_kg_ha(data, settings))
    given = inputs(data, settings, part(progress, 0, 0.05))
    rates = [levels(getattr(settings, f"max_{method}"), settings.step) for method in METHODS]
    shares, each = sorted({0.0, settings.barrier}), every_mix(rates, settings.birds)
    mixes, barrier = each * len(shares), np.repeat(shares, len(each))
    found = compare(
        given.lake,
        given.draws.values,
        [*mixes, NO_CONTROL],
        settings.years,
        settings.threshold,
        part(progress, 0.05, 1),
        shares=(*QUANTILES, settings.confidence),
        barred=[*(barrier > 0).tolist(), False],
    )
    paid = prices(settings, given) if settings.in_dollars else None
    # Rounding lets mixes of equal effort tie.
    effort = paid.of(mixes, barrier).round() if paid else _relative_effort(mixes, barrier, settings).round(10)
    quantiles, judged = found.quantiles[:-1, :-1], found.quantiles[:-1, -1]
    search = _Search(
        rates,
        mixes,
        barrier,
        quantiles,
        judged,
        found.chance[:-1],
        effort,
        judged < settings.threshold,
        settings.in_dollars,
    )
    best = search.best()
    note = "Mixes that succeed and in which no rate is higher than it need be."
    return shared.report(
        "cohort-search",
        given,
        _summary(search, settings, given, guessed=bool(paid and paid.findings)),
        [
            *([_table(search, "best", "Least-effort mixes", best, note)] if best else []),
            _table(search, "mixes", "Every mix tried", np.lexsort((judged, effort)).tolist()),
        ],
        [_effort_figure(search, settings), *([_map(search)] if best else [])],
        left_alone=(found.quantiles[-1, MEDIAN], found.chance[-1]),
        warnings=[*(paid.findings if paid else ()), *(_narrow_win(search, settings) if given.random else ())],
        methods=[_METHOD],
        lead=_other_way(search) if settings.barrier else "",
        lead_folded=True,
        detail=mixes[best[0]] if best else None,
    )


def _summary(search: _Search, settings: Settings, given: Inputs, *, guessed: bool) -> str:
    goal = f"under {amount(settings.threshold, DENSITY)} in {counted(settings.years, 'year')}"
    best = search.best()
    i = best[0] if best else int(search.judged.argmin())
    ending = f"ends at {wording.biomass_in_words(search.quantiles[i, MEDIAN])}"
    if given.random:
        aim = "target" if settings.same_target else "threshold"
        ending += f" (chance of ending under the {aim}: {chance_in_words(search.chance[i])})"
        goal += f" with a chance of {wording.percent(settings.confidence)}" * (settings.confidence != 0.5)
    opening, mix = wording.basis(given), search.in_words(i, wording.barrier_in_words(given), given.own.rate)
    if best and search.in_dollars:
        opening += ", at guessed prices" if guessed else ""
        told = f"{opening}, the cheapest way to get biomass {goal} is {mix}."
        return f"{told} It costs {search.cost(i)}, and {ending}."
    if best:
        return f"{opening}, the least effort that gets biomass {goal} is {mix}. It {ending}."
    return f"{opening}, no mix within your ceilings gets biomass {goal}. The nearest, {mix}, {ending}."


def _other_way(search: _Search) -> str:
    """The best mix on the other side of the choice of a barrier."""
    if not (best := search.best()):
        return ""
    barred = bool(search.barrier[best[0]])
    opening = "Without the barrier" if barred else "The barrier is not worth its cost: with it"
    others = np.flatnonzero(search.succeeds & ((search.barrier > 0) != barred))
    if not len(others):
        return f"{opening}, no mix within your ceilings succeeds."
    i = min(others.tolist(), key=lambda i: (search.effort[i], search.judged[i]))
    return (
        f"{opening}, the least is {wording.mix_in_words(search.mixes[i])}, "
        f"{'at' if search.in_dollars else 'an effort of'} {search.cost(i)} against {search.cost(best[0])}."
    )


def _narrow_win(search: _Search, settings: Settings) -> list[Finding]:
    error = np.sqrt(settings.confidence * (1 - settings.confidence) / settings.runs)
    best = search.best()
    if best and search.chance[best[0]] - settings.confidence < _NARROW_IN_STANDARD_ERRORS * error:
        return [
            Finding(
                "narrow-win",
                "The best mix succeeds so narrowly that it could fail with another seed.",
                "Use more draws.",
            )
        ]
    return []


def _table(search: _Search, name: str, title: str, which: Sequence[int], note: str = "") -> Table:
    columns = [
        *shared.RATE_COLUMNS,
        Column("barrier", "Barrier", style="percent", hidden=not search.barrier.any()),
        _DOLLARS if search.in_dollars else _EFFORT,
        *shared.QUANTILE_COLUMNS[::2],
        shared.CHANCE_COLUMN,
        Column("success", "Succeeds", hidden=name == "best"),
    ]
    rows = (
        search.mixes[i]._asdict()
        | shared.quantile_cells(search.quantiles[i])
        | {"barrier": search.barrier[i]}
        | {"effort": search.effort[i], "chance": search.chance[i], "success": search.succeeds[i]}
        for i in which
    )
    return Table(name, title, columns, rows, note)


def _effort_figure(search: _Search, settings: Settings) -> Figure:
    def points(which: Any, label: str, **look: Any) -> Points:
        names = [search.in_words(i) for i in which]
        return Points(search.effort[which], search.judged[which], label, names=names, **look)

    kinds = [
        points(np.flatnonzero(~search.succeeds), "Fails", colour="muted", size=5, hollow=True),
        points(np.flatnonzero(search.succeeds), "Succeeds", colour="main", size=5),
        points(search.best()[:1], "Least effort", colour="harvest", size=16, symbol="star"),
    ]
    layers: list[Layer] = [kind for kind in kinds if kind.names]
    level = "" if settings.confidence == 0.5 else f", {wording.percent(settings.confidence)} point"
    cost = Axis(_DOLLARS.label, MONEY) if search.in_dollars else Axis("Effort (sum of rate × cost)")
    axes = cost, Axis(f"Final biomass{level}", DENSITY, zero=True)
    rules = shared.threshold_rules(settings)
    return Figure("effort", "What each mix costs and leaves", *axes, [*layers, *rules])


def _map(search: _Search) -> Figure:
    """Positions are categories, because a ceiling may fall between two steps."""
    commercial, trapping, electroshock = search.rates
    best, barred = search.mixes[search.best()[0]], bool(search.barrier[search.best()[0]])
    grid = search.grid[int(barred)]
    needed = np.where(grid.any(axis=2), np.take(electroshock, grid.argmax(axis=2)), np.nan)
    cells = HeatMap(
        np.arange(len(commercial)),
        np.arange(len(trapping)),
        needed,
        Axis("Electroshocking needed", percent=True, limits=(0, max(electroshock) or 1)),
        selected=(commercial.index(best.commercial), trapping.index(best.trapping)),
        success="low",
    )
    x, y = (
        Axis(wording.METHOD_NAMES[method].capitalize(), categories=[wording.percent(rate) for rate in rates])
        for method, rates in (("commercial", commercial), ("trapping", trapping))
    )
    title = f"Electroshocking needed{' with the barrier' * barred} (blank where no rate is enough)"
    return Figure("needed", title, x, y, [cells])
