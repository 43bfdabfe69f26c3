"""The map of mean biomass over a grid of strategies, with the chosen one followed year by year."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from carpdesk.analyses.scenarios import _outcomes
from carpdesk.analyses.scenarios._lake import Lake
from carpdesk.analyses.scenarios._options import NO_HARVEST
from carpdesk.analyses.scenarios._wording import (
    SIMULATION,
    density,
    in_full,
    left_alone,
    outcome,
    percent,
    rebound,
    runaway,
)
from carpdesk.analyses.scenarios.strategy_map import RANGE, Map, MapSettings
from carpdesk.findings import Step
from carpdesk.models.dynamics import Floats
from carpdesk.models.scenarios import grid, mean_biomass, meets, simulate
from carpdesk.progress import Progress, part
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY
from carpdesk.reports.figures import Axis
from carpdesk.reports.report import Report

_COLOUR_RANGE = 10
"""Colours run from the target over this to the target times this: a runaway cell would use them all."""
_NO_MARGIN = "This is for the forecast's median lake, and leaves no margin for bad luck."
_NOT_THE_COHORT = (
    "The Cohort simulation tab usually needs a higher rate: its nets miss the young fish, and it judges the "
    "last year, not the mean."
)


@dataclass(frozen=True)
class Settings(MapSettings):
    """The settings of ``grid``."""


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    lake = Lake.find(data, settings, part(progress, 0, 0.8))
    settings, cells = lake.settings, Map(lake.settings)
    strategies = grid(lake.strategy(settings), cells.x, cells.y)
    means = mean_biomass(
        lake.stock.growth, lake.stock.b0, strategies, settings.calendar, progress=part(progress, 0.8, 1)
    )
    success, planned = meets(means, settings.target), lake.simulate(settings)
    least = cells.least_fishing(success, means)
    title = f"Mean biomass over {settings.years} years"
    lead = [_lead(lake, cells, least, success, means), left_alone(lake), _NOT_THE_COHORT * lake.has_futures]
    return lake.report(
        analysis="grid",
        title="Strategy map",
        summary=f"{outcome(lake, settings, planned)} {_least(lake, least, means)}",
        # A warning that came and went with the chosen cell would move the map under the pointer.
        warnings=(*cells.fragile(success), *(rebound(lake, lake.simulate(least)) if least else ())),
        notes=(
            f"{success.sum():,} of the {success.size:,} strategies on the map meet the target.",
            f"The targets and outcome are those of the chosen strategy: {in_full(settings)}.",
            *runaway(lake, max(means.max(), planned.path.max())),
        ),
        tables=(
            _outcomes.targets_table(lake, settings, planned),
            _outcomes.outcome_table(lake, planned),
            *cells.tables({_outcomes.MEAN: means, _outcomes.SUCCESS: success}, success),
        ),
        figures=(
            cells.figure(title, means, _scale(means, settings.target), success, "darker", "meets the target"),
            _outcomes.trajectory(lake, settings, planned),
            _outcomes.harvest_figure(lake, planned),
        ),
        methods=(SIMULATION,),
        lead=" ".join(filter(None, lead)),
        lead_folded=True,
        steps=[
            *_to_the_least(settings, least),
            *[Step("Allow for bad luck", analysis="probability-map")] * lake.has_futures,
        ],
    )


def _to_the_least(chosen: Settings, least: MapSettings | None) -> list[Step]:
    if least is None or least == chosen:
        return []
    return [Step("Show the least", settings={name: getattr(least, name) for name in least.axes})]


def _scale(means: Floats, target: float) -> Axis:
    low, high = np.clip((means.min(), means.max()), target / _COLOUR_RANGE, target * _COLOUR_RANGE)
    if high < 1.01 * low:
        low, high = target / _COLOUR_RANGE, target * _COLOUR_RANGE
    return Axis("Mean biomass", DENSITY, log=True, limits=(low, high))


def _needs_no_harvest(lake: Lake[Settings]) -> bool:
    return not lake.settings.events and bool(meets(lake.simulate(NO_HARVEST).mean[0], lake.settings.target))


def _lead(
    lake: Lake[Settings], cells: Map, least: MapSettings | None, success: NDArray[np.bool_], means: Floats
) -> str:
    """Under a ceiling, repeated big removals need no harvest between them. Few would choose that."""
    if not lake.has_futures or least is None or _needs_no_harvest(lake):
        return ""
    if lake.simulate(least).big.sum() < 2:
        return _NO_MARGIN
    i, j = np.nonzero(success)
    tried = replace(lake.strategy(least), b_nuisance=cells.x[i], f_supplemental=cells.y[j])
    once = np.zeros_like(success)
    once[i, j] = simulate(lake.stock.growth, lake.stock.b0, tried, lake.settings.calendar).big.sum(axis=0) < 2
    other = cells.least_fishing(once, means)
    between = (
        other and f"With just one big removal, it takes {percent(other.f_supplemental)} in other springs. "
    )
    return f"{between or ''}{_NO_MARGIN}"


def _least(lake: Lake[Settings], least: MapSettings | None, means: Floats) -> str:
    goal = "meets the target"
    if least is None:
        return (
            f"No strategy on the map {goal}; the best gives {density(means.min())}, so try heavier fishing "
            f'under "{RANGE}".'
        )
    if _needs_no_harvest(lake):
        return f"No harvest is needed: doing nothing {goal}."
    if least == lake.settings:
        return "That is the least fishing on the map that does."
    removals = counted(int(lake.simulate(least).big.sum()), "big removal")
    count = f" ({removals})" * (least.rule != "commercial")
    return f"The least fishing on the map that {goal} is {in_full(least)}{count}{lake.in_hauls(least)}."
