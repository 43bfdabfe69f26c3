"""One strategy: its harvest targets and what it leaves, with or without underharvest."""

from dataclasses import dataclass

from carpdesk.analyses.scenarios import _outcomes
from carpdesk.analyses.scenarios._lake import Lake
from carpdesk.analyses.scenarios._options import PlanSettings, ShortfallSettings
from carpdesk.analyses.scenarios._wording import (
    chance,
    density,
    left_alone,
    methods,
    outcome,
    percent,
    rebound,
    runaway,
)
from carpdesk.models.scenarios import Runs, meets
from carpdesk.progress import Progress, part
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.chances import chance_in_words
from carpdesk.reports.report import Report


@dataclass(frozen=True)
class Settings(ShortfallSettings, PlanSettings):
    """The settings of ``scenario``."""


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    lake = Lake.find(data, settings, part(progress, 0, 0.6))
    settings, futures = lake.settings, lake.random_runs(settings)
    planned, short = lake.simulate(settings), settings.underharvest > 0
    varied = None if futures is None else lake.simulate(settings, futures, part(progress, 0.6, 1))
    runs = varied if varied and short else planned
    note = "" if varied is None else "The targets as planned, if every earlier one is landed in full."
    return lake.report(
        analysis="scenario",
        title="Removal strategy",
        summary=_summary(lake, planned, varied),
        warnings=runaway(lake, runs.path.max()) or rebound(lake, planned),
        notes=(left_alone(lake),),
        tables=(
            _outcomes.targets_table(lake, settings, planned, note),
            _outcomes.outcome_table(lake, runs, varied),
        ),
        figures=(
            _outcomes.trajectory(lake, settings, planned, varied),
            _outcomes.harvest_figure(lake, planned),
        ),
        methods=methods(lake, short=short),
    )


def _summary(lake: Lake[Settings], planned: Runs, varied: Runs | None) -> str:
    settings, summary = lake.settings, outcome(lake, lake.settings, planned)
    if varied is None:
        return summary
    if lake.has_futures:
        short = f", and harvests up to {percent(settings.underharvest)} short" * (settings.underharvest > 0)
        share = chance_in_words(meets(varied.mean, settings.target).mean())
        return f"{summary} With what is not known of the lake{short}, the chance of meeting it is {share}."
    return (
        f"{summary} If harvests fall short by up to {percent(settings.underharvest)}, the mean is "
        f"{density(varied.mean.mean())} and "
        f"{chance(meets(varied.mean, settings.target).mean())} of runs meet it."
    )
