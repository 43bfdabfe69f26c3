"""The grid of strategies, coloured by the chance of success under uncertainty and underharvest."""

import hashlib
from dataclasses import dataclass, replace

import numpy as np

from carpdesk.analyses.scenarios import _outcomes
from carpdesk.analyses.scenarios._lake import Lake, Trials
from carpdesk.analyses.scenarios._options import MOST_RUNS, NO_HARVEST, RANDOM, runs_seed_setting
from carpdesk.analyses.scenarios._wording import (
    chance,
    in_brief,
    in_full,
    methods,
    percent,
)
from carpdesk.analyses.scenarios.strategy_map import RANGE, Map, MapSettings
from carpdesk.errors import UserError
from carpdesk.models.dynamics import Floats
from carpdesk.models.scenarios import Runs, chance_of_success, grid, meets
from carpdesk.progress import Progress, part
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, amount
from carpdesk.reports.chances import a_chance
from carpdesk.reports.figures import Axis
from carpdesk.reports.report import Column, Method, Report, Table, named_rows
from carpdesk.reports.settings import setting

_MOST_SIMULATIONS = 50_000_000
_CHANCE = Column("probability", "Chance of success", style="percent")
_METHOD = Method(
    "Chance of success",
    "Growth and starting biomass are drawn together from their uncertainty, and each draw gets its own "
    "underharvest. Every cell is simulated with the same draws, and its chance is the share that succeed. "
    "Each harvest aims at a share of the true biomass. Only draws from a forecast have good and bad years.",
)


@dataclass(frozen=True)
class Settings(MapSettings):
    """The settings of ``probability-map``."""

    underharvest_up_to: float = setting(
        0.2,
        "Underharvest",
        "Each harvest misses its target by a random share, anywhere from none up to this.",
        minimum=0,
        maximum=1,
        percent=True,
    )
    confidence: float = setting(
        0.8,
        "Chance wanted",
        "The line on the map bounds the strategies with at least this chance of success.",
        above=0,
        maximum=1,
        percent=True,
    )
    draws: int = setting(
        1000,
        "Draws",
        "How many possible stocks each strategy is tried on.",
        minimum=10,
        maximum=MOST_RUNS,
        group=RANDOM,
    )
    seed: int = runs_seed_setting()

    def check(self) -> None:
        super().check()
        if self._has_ranges and self.cell_count * self.draws > _MOST_SIMULATIONS:
            raise UserError(
                f"With {self.cell_count:,} cells, Draws (draws) must be at least 10 and at most "
                f"{_MOST_SIMULATIONS // self.cell_count:,}, not {self.draws:,}. Or use larger steps.",
                settings=["draws"],
            )


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    lake = Lake.find(data, settings, part(progress, 0, 0.1))
    settings, cells = lake.settings, Map(lake.settings)
    futures = lake.futures(
        settings.draws, settings.underharvest_up_to, settings.seed, part(progress, 0.1, 0.15), uncertain=True
    )
    chances = _chances(lake, cells, futures, part(progress, 0.15, 0.9))
    varied = lake.simulate(settings, futures, part(progress, 0.9, 0.95))
    idle = float(
        meets(lake.simulate(NO_HARVEST, futures, part(progress, 0.95, 1)).mean, settings.target).mean()
    )
    planned, good = lake.simulate(settings), chances >= settings.confidence
    chosen = float(meets(varied.mean, settings.target).mean())
    scale, goal = (
        Axis(_CHANCE.label, percent=True, limits=(0, 1)),
        f"has at least {percent(settings.confidence)}",
    )
    trajectory = _outcomes.trajectory(lake, settings, planned, varied)
    least = cells.least_fishing(good, -chances)
    more = _lead(lake, least, futures, idle) if idle < settings.confidence else ""
    return lake.report(
        analysis="probability-map",
        title="Chance of success",
        lead=f"{_chosen(lake, chosen)} {more}".rstrip(),
        short_lead=_chosen(lake, chosen),
        summary=_summary(lake, least, chances, idle),
        warnings=(*lake.stock.draw_warnings, *cells.fragile(good)),
        notes=(
            f"With {settings.draws:,} draws, sampling alone can move a chance by up to "
            f"{100 / settings.draws**0.5:.1f} points (two standard errors).",
        ),
        tables=(
            _chosen_table(settings, chosen, varied),
            _outcomes.targets_table(
                lake, settings, planned, "The targets as planned, from the best estimates."
            ),
            *cells.tables({_CHANCE: chances}, good),
        ),
        figures=(
            cells.figure("Chance of meeting the target", chances, scale, good, "lighter", goal),
            replace(trajectory, title=f"{trajectory.title}: {chance(chosen)} chance"),
        ),
        methods=(*methods(lake, short=True), _METHOD),
    )


_latest: dict[bytes, Floats] = {}
"""The last map, so that choosing another of its cells does not work it all out again."""


def _chances(lake: Lake[Settings], cells: Map, futures: Trials, progress: Progress) -> Floats:
    settings, growth, luck = lake.settings, futures.growth, futures.luck
    corner = lake.strategy(cells.strategy_at((0, 0)))
    digest = hashlib.sha256(
        repr((corner, growth.model, settings.calendar, settings.target, len(cells.x))).encode()
    )
    for values in (
        cells.x,
        cells.y,
        growth.r,
        growth.k,
        growth.p,
        futures.b0,
        futures.missed,
        0 if luck is None else luck,
    ):
        digest.update(np.asarray(values).tobytes())
    chances = _latest.get(digest.digest())
    if chances is None:
        strategies = grid(corner, cells.x, cells.y)
        chances = chance_of_success(
            growth,
            futures.b0,
            strategies,
            settings.calendar,
            futures.missed,
            settings.target,
            progress,
            luck=luck,
        )
        _latest.clear()
        _latest[digest.digest()] = chances
    return chances


def _chosen_table(settings: Settings, chosen: float, varied: Runs) -> Table:
    columns = (
        Column("strategy", "Strategy"),
        _CHANCE,
        Column("median_kg_ha", "Mean biomass, median", DENSITY, help="The middle draw's mean biomass."),
        Column("lower_kg_ha", "Low", DENSITY, help="95% of draws have a mean biomass between Low and High."),
        Column("upper_kg_ha", "High", DENSITY),
        Column("big_removals", "Big removals, mean", hidden=settings.rule == "commercial"),
    )
    quantiles = np.quantile(varied.mean, (0.5, 0.025, 0.975))
    values = in_brief(settings), chosen, *quantiles, varied.big.sum(axis=0).mean()
    return Table("outcome", "Chosen strategy", columns, named_rows(columns, [values]))


def _lead(lake: Lake[Settings], least: MapSettings | None, futures: Trials, idle: float) -> str:
    told = [f"With no harvest the chance is {chance(idle)}."] * (idle > 0.01)
    if least is not None and least.rule != "commercial":
        removals = np.median(lake.simulate(least, futures).big.sum(axis=0))
        told.insert(0, f"That takes {counted(removals, 'big removal')} in the median future.")
    return " ".join(told)


def _chosen(lake: Lake[Settings], share: float) -> str:
    return f"For the plotted strategy, {in_full(lake.settings)}, the chance is {chance(share)}."


def _summary(lake: Lake[Settings], least: MapSettings | None, chances: Floats, idle: float) -> str:
    settings = lake.settings
    goal = f"of holding the {settings.years}-year mean to {amount(settings.target, DENSITY)}"
    short = f", with harvests up to {percent(settings.underharvest_up_to)} short" * (
        settings.underharvest_up_to > 0
    )
    if idle >= settings.confidence and not settings.events:
        return f"No harvest is needed: doing nothing has {a_chance(idle)} {goal}."
    if least is None:
        return (
            f"No strategy on the map has a chance of {percent(settings.confidence)} {goal}{short}; "
            f'the best has {chance(chances.max())}, so try heavier fishing under "{RANGE}".'
        )
    return (
        f"For a chance of {percent(settings.confidence)} {goal}{short}, the least fishing on the map is "
        f"{in_full(least)}{lake.in_hauls(least)}."
    )
