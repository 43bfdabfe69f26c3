"""Pinned strategies side by side: biomass, harvest and cost."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from carpdesk.analyses.scenarios import _outcomes
from carpdesk.analyses.scenarios._lake import Lake
from carpdesk.analyses.scenarios._options import LakeSettings, ShortfallSettings, StrategySettings
from carpdesk.analyses.scenarios._suited import suited
from carpdesk.analyses.scenarios._wording import density, in_brief, methods, runaway
from carpdesk.errors import UserError
from carpdesk.findings import About, Finding
from carpdesk.models.scenarios import Runs
from carpdesk.progress import Progress, nth_part, part
from carpdesk.project.places import to_page, to_table
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, MONEY, PRICE, amount
from carpdesk.reports.figures import YEAR_AXIS, Figure, Line
from carpdesk.reports.report import Column, Report, Table
from carpdesk.reports.settings import BaseSettings, setting, specs

_MOST_PINNED = 7
_COLOURS = (0, 1, 2, 3, 5, 6, 7)
"""Every series colour but the target's."""
_COST = Column("cost", "Cost", MONEY, style="count", help="Over all the years, at today's prices.")


@dataclass(frozen=True)
class _Named(BaseSettings):
    name: str = setting("", "Name", "What to call it. Left empty, it is named by its numbers.")


@dataclass(frozen=True)
class Pinned(StrategySettings, _Named):
    @classmethod
    def of(cls, chosen: StrategySettings) -> "Pinned":
        """The strategy within the settings of another analysis, without the numbers that its rule ignores."""
        names = (name for name, spec in specs(StrategySettings).items() if spec.applies(chosen))
        return cls(**{name: getattr(chosen, name) for name in names})

    @property
    def label(self) -> str:
        return self.name or "".join([in_brief(self), *(f" + {event.name}" for event in self.events)])


def _examples(lake: Lake[LakeSettings]) -> tuple[Pinned, ...]:
    """The three plans published for Clear Lake, with levels that suit a lake that has a ceiling."""
    return (
        Pinned(),
        Pinned(rule="reduce-by"),
        Pinned(rule="reduce-to") if lake.has_futures else Pinned(rule="reduce-to", b_nuisance=335.5),
    )


@dataclass(frozen=True)
class _PinsFirst(BaseSettings):
    pinned: tuple[Pinned, ...] = setting(
        (), "Pinned strategies", 'Add one here, or choose it on the map and press "Pin this strategy".'
    )


def _price(label: str, help: str, quantity: Any, empty: str) -> float | None:
    return setting(None, label, help, quantity, minimum=0, maximum=1e12, empty=empty, group="Prices")


@dataclass(frozen=True)
class Settings(ShortfallSettings, LakeSettings, _PinsFirst):
    """The settings of ``compare-strategies``."""

    price: float | None = _price(
        "Harvest", "What you pay for routine harvest, such as a subsidy.", PRICE, "none"
    )
    big_removal_price: float | None = _price(
        "Big removal, by weight", "What you pay for the fish taken in a big removal.", PRICE, "as harvest"
    )
    big_removal_cost: float | None = _price(
        "Big removal, each",
        "A fixed cost for each big removal, on top of any price by weight.",
        MONEY,
        "none",
    )

    def check(self) -> None:
        super().check()
        if len(self.pinned) > _MOST_PINNED:
            raise UserError(
                f"At most {_MOST_PINNED} strategies can be pinned, not {len(self.pinned)}. Remove one under "
                "Compare strategies.",
                steps=[to_page("compare-strategies", "Compare strategies")],
            )


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    lake = Lake.find(data, settings, part(progress, 0, 0.4))
    strategies = tuple(suited(one, lake.stock, settings.target) for one in settings.pinned or _examples(lake))
    futures, short, years = lake.random_runs(settings), settings.underharvest > 0, _outcomes.mid_years(lake)
    prices = settings.price, settings.big_removal_price, settings.big_removal_cost
    costed = any(price is not None for price in (*prices, *(e.cost for s in strategies for e in s.events)))
    rows, biomass, removed = [], [], []
    for done, (strategy, label) in enumerate(zip(strategies, _labels(strategies), strict=True)):
        step = nth_part(part(progress, 0.4, 1), done, len(strategies))
        varied = None if futures is None else lake.simulate(strategy, futures, step)
        runs = varied if varied and short else lake.simulate(strategy)
        cost = _cost(lake, settings, strategy, runs) if costed else None
        rows.append({"strategy": label, "cost": cost, **_outcomes.outcome(lake, runs, varied)})
        biomass.append(Line(years, runs.yearly_mean.mean(axis=1), label, _COLOURS[done]))
        removed.append(replace(biomass[-1], y=np.cumsum((runs.spring + runs.fall).mean(axis=1))))
    columns = _outcomes.outcome_columns(random=futures is not None)
    shown = (replace(column, hidden=column.name in ("peak_kg_ha", "final_kg_ha")) for column in columns)
    note = _outcomes.outcome_note(runs, varied)
    return lake.report(
        analysis="compare-strategies",
        title="Strategies compared",
        summary=_summary(settings, rows),
        warnings=(*_cautions(lake, rows, costed), *runaway(lake, max(row["peak_kg_ha"] for row in rows))),
        tables=(
            Table("strategies", "Strategies", (Column("strategy", "Strategy"), *shown, _COST), rows, note),
        ),
        figures=(
            _outcomes.biomass_figure(lake, "biomass", "Biomass under each strategy", "Yearly mean", biomass),
            _removed_figure(lake, removed),
        ),
        methods=methods(lake, short=short),
    )


def _labels(strategies: tuple[Pinned, ...]) -> list[str]:
    labels = [strategy.label for strategy in strategies]
    return [f"{label} ({at})" if labels.count(label) > 1 else label for at, label in enumerate(labels, 1)]


def _cost(lake: Lake[Settings], settings: Settings, strategy: Pinned, runs: Runs) -> float | None:
    """The mean over the runs; None if a price by weight lacks the lake's area."""
    price = settings.price or 0.0
    big_price = price if settings.big_removal_price is None else settings.big_removal_price
    per_ha = (runs.spring * np.where(runs.big, big_price, price) + runs.fall * price).sum(axis=0).mean()
    if lake.stock.area_ha is None and (price or big_price):
        return None
    fixed = (settings.big_removal_cost or 0.0) * runs.big.sum(axis=0).mean()
    return float(per_ha * (lake.stock.area_ha or 0.0) + fixed + sum(e.cost or 0.0 for e in strategy.events))


def _removed_figure(lake: Lake[Settings], lines: list[Line]) -> Figure:
    totals = np.array([line.y for line in lines])
    axis = _outcomes.density_axis(lake, "Removed so far", totals, times_usual=5)
    return Figure("removed", "Total removed", YEAR_AXIS, axis, lines)


def _cautions(lake: Lake[Settings], rows: list[dict[str, Any]], costed: bool) -> list[Finding]:
    cautions = []
    if not lake.settings.pinned:
        levels = ", at this lake's levels" * lake.has_futures
        cautions.append(
            Finding(
                "nothing-pinned",
                f"Nothing is pinned, so these are the three plans published for Clear Lake{levels}.",
                advice='Choose a strategy on the map and press "Pin this strategy".',
            )
        )
    if costed and rows[0]["cost"] is None:
        cautions.append(
            Finding(
                "no-area",
                "A price by weight gives no cost without the lake's area.",
                advice="Enter it under Data › Lakes.",
                about=About("lakes"),
                steps=[to_table("lakes")],
            )
        )
    return cautions


def _summary(settings: Settings, rows: list[dict[str, Any]]) -> str:
    goal = f"the {settings.years}-year mean to {amount(settings.target, DENSITY)}"
    good = [row for row in rows if row["success"]]
    if not good:
        best = min(rows, key=lambda row: row["mean_kg_ha"])
        nearest = f'"{best["strategy"]}", at {density(best["mean_kg_ha"])}'
        return f"No strategy here holds {goal}. The nearest is {nearest}."
    costed = good[0]["cost"] is not None
    best = min(good, key=lambda row: row["cost" if costed else "removed_kg_ha"])
    size = amount(best["cost"], MONEY) if costed else amount(best["removed_kg_ha"], DENSITY)
    if len(good) == 1:
        only = "Only " * (len(rows) > 1)
        return (
            f'{only}"{best["strategy"]}" holds {goal}. It {"costs" if costed else "removes"} {size} in all.'
        )
    which = "All the" if len(good) == len(rows) else f"{len(good)} of the {len(rows)}"
    return (
        f'{which} strategies hold {goal}. Of those, "{best["strategy"]}" '
        f"{'costs' if costed else 'removes'} least: {size} in all."
    )
