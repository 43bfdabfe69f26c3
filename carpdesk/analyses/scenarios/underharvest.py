"""One strategy at several levels of underharvest, against the same strategy landed in full."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from carpdesk.analyses.scenarios import _outcomes
from carpdesk.analyses.scenarios._lake import Lake
from carpdesk.analyses.scenarios._options import PlanSettings, runs_seed_setting, runs_setting
from carpdesk.analyses.scenarios._wording import (
    chance,
    density,
    in_brief,
    in_full,
    methods,
    percent,
    runaway,
)
from carpdesk.errors import UserError
from carpdesk.models.dynamics import Floats
from carpdesk.models.scenarios import meets
from carpdesk.progress import Progress, nth_part, part
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, number
from carpdesk.reports.figures import Axis, Bars, Figure, Layer, Line
from carpdesk.reports.report import Column, Report, Table
from carpdesk.reports.settings import setting

_MOST_LEVELS = 6
_COLOURS = (0, 1, 3, 2, 5, 6)
_BIOMASS_COLUMNS = (
    Column("underharvest", "Short by up to", style="percent"),
    _outcomes.MEAN,
    Column("lower_kg_ha", "Low", DENSITY, help="95% of runs have a mean biomass between Low and High."),
    Column("upper_kg_ha", "High", DENSITY),
    _outcomes.SUCCESS_SHARE,
)
_REMOVAL_COLUMNS = (
    Column("big_removals", "Big removals, mean"),
    Column("big_removals_median", "Median", digits=2),
    Column("big_removals_min", "Fewest", style="count"),
    Column("big_removals_max", "Most", style="count"),
    Column("big_removals_sd", "SD", digits=2),
)


@dataclass(frozen=True)
class Settings(PlanSettings):
    """The settings of ``underharvest``."""

    levels: tuple[float, ...] = setting(
        (0.1, 0.2, 0.3),
        "Underharvest levels",
        "At each level, every harvest misses its target by a random share from none up to that level. Put "
        "commas between them.",
        above=0,
        maximum=1,
        percent=True,
    )
    runs: int = runs_setting()
    seed: int = runs_seed_setting()

    def check(self) -> None:
        super().check()
        if not 1 <= len(self.levels) <= _MOST_LEVELS:
            raise UserError(
                f"Give 1 to {_MOST_LEVELS} underharvest levels (levels), not {len(self.levels)}.",
                settings=["levels"],
            )


@dataclass(frozen=True, eq=False)
class _Level:
    """For each run at one level: its yearly mean biomass, and its count of big removals."""

    underharvest: float
    yearly: Floats
    removals: Floats

    @property
    def label(self) -> str:
        return f"Up to {percent(self.underharvest)} short" if self.underharvest else "Landed in full"

    def row(self, target: float) -> dict[str, Any]:
        means = self.yearly.mean(axis=0)
        lower, upper = np.quantile(means, (0.025, 0.975))
        return {
            "underharvest": self.underharvest,
            "mean_kg_ha": means.mean(),
            "lower_kg_ha": lower,
            "upper_kg_ha": upper,
            "success_share": meets(means, target).mean(),
            "big_removals": self.removals.mean(),
            "big_removals_median": np.median(self.removals),
            "big_removals_min": self.removals.min(),
            "big_removals_max": self.removals.max(),
            "big_removals_sd": self.removals.std(ddof=1) if len(means) > 1 else None,
        }


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    lake = Lake.find(data, settings, part(progress, 0, 0.4))
    # The levels scale the same random numbers, so that chance plays no part in their differences.
    settings, futures = lake.settings, lake.futures(settings.runs, 1.0, settings.seed)
    wanted, levels = sorted({0.0, *settings.levels}), []
    for done, level in enumerate(wanted):
        step = nth_part(part(progress, 0.4, 1), done, len(wanted))
        short = replace(futures, missed=level * futures.missed) if level or lake.has_futures else None
        runs = lake.simulate(settings, short, step)
        levels.append(_Level(level, runs.yearly_mean, runs.big.sum(axis=0)))
    rows, big = [level.row(settings.target) for level in levels], settings.rule != "commercial"
    alike = (
        "the same futures of the forecast"
        if lake.has_futures
        else "all with the best estimates of growth and biomass"
    )
    return lake.report(
        analysis="underharvest",
        title="Underharvest",
        summary=_summary(settings, rows[0], rows[-1]),
        warnings=runaway(lake, levels[-1].yearly.max()),
        notes=(f"Each level has {settings.runs:,} runs, {alike}.",),
        tables=(Table("levels", "By level", _BIOMASS_COLUMNS + _REMOVAL_COLUMNS * big, rows),),
        figures=(_envelopes(lake, settings, levels), *([_removals(levels[1:])] if big else [])),
        methods=methods(lake, short=True),
    )


def _summary(settings: Settings, full: dict[str, Any], worst: dict[str, Any]) -> str:
    removals = (
        f", and big removals go from {number(full['big_removals'], 2)} to {number(worst['big_removals'], 2)}"
    ) * (settings.rule != "commercial")
    in_full_too = f", not {chance(full['success_share'])}" * (full["big_removals_sd"] is not None)
    return (
        f"Landed in full, {in_full(settings)} gives a {settings.years}-year mean of "
        f"{density(full['mean_kg_ha'])}. If harvests fall short by up to "
        f"{percent(worst['underharvest'])}, the mean is {density(worst['mean_kg_ha'])}{removals}; "
        f"{chance(worst['success_share'])} of runs meet the target{in_full_too}."
    )


def _envelopes(lake: Lake[Settings], settings: Settings, levels: list[_Level]) -> Figure:
    years, (full, *short) = _outcomes.mid_years(lake), levels
    coloured = list(zip(short, _COLOURS, strict=False))
    layers: list[Layer] = [
        *(_outcomes.envelope(years, level.yearly, "", colour) for level, colour in coloured),
        Line(years, full.yearly.mean(axis=1), full.label, "observed"),
        *(Line(years, level.yearly.mean(axis=1), level.label, colour) for level, colour in coloured),
    ]
    title = f"{in_brief(settings)}: the mean, and 95% of runs"
    return _outcomes.biomass_figure(lake, "envelopes", title, "Yearly mean", layers)


def _removals(levels: list[_Level]) -> Figure:
    width, layers = 0.8 / len(levels), []
    for place, level in enumerate(levels):
        counts, runs = np.unique(level.removals, return_counts=True)
        x = counts + (place - (len(levels) - 1) / 2) * width
        layers.append(Bars(x, runs / runs.sum(), level.label, _COLOURS[place], width))
    x_axis, y_axis = Axis("Big removals", whole=True), Axis("Share of runs", percent=True, zero=True)
    return Figure("big_removals", "How many big removals are needed", x_axis, y_axis, layers)
