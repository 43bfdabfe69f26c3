"""Finding an analysis by name, without loading the others.

An analysis is a module with ``Settings`` and ``run(data, settings, progress) -> Report``, listed in
``ANALYSES`` of its group's package.
"""

import importlib
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import TYPE_CHECKING, Any

from carpdesk.errors import UserError
from carpdesk.progress import Progress, silent
from carpdesk.reports.setting_parser import from_values
from carpdesk.reports.settings import BaseSettings

if TYPE_CHECKING:
    from carpdesk.project.snapshot import Snapshot
    from carpdesk.reports.report import Report

GROUPS = ("records", "estimation", "fitting", "scenarios", "cohorts", "quotas")


@dataclass(frozen=True)
class Analysis:
    """``name`` is for the command line, ``title`` for the window, and ``help`` says what it answers.

    A ``slow`` analysis waits for Run; the others rerun as their settings change. Analyses that
    give the same ``shares`` keep one saved value for each setting that they have in common.
    """

    name: str
    title: str
    help: str
    module: str
    slow: bool = False
    shares: str = ""
    all_lakes: bool = False
    """Whether the window gives it every lake, whichever the toolbar shows."""
    _: KW_ONLY
    question: str = ""
    """The question that it answers, in 45 characters at most, for lists of analyses."""
    specialist: bool = False
    """Whether most users can do without it, so that lists fold it away."""
    of_the_papers: bool = False
    """Whether it is one of the published methods, which the window lists together."""
    main: tuple[str, ...] = ()
    """The settings that its form shows unfolded. Left empty, they are those that have no group."""

    @property
    def settings_type(self) -> type[BaseSettings]:
        settings_type: type[BaseSettings] = importlib.import_module(self.module).Settings
        return settings_type

    def run(self, data: "Snapshot", settings: BaseSettings, progress: Progress = silent) -> "Report":
        report: Report = importlib.import_module(self.module).run(data, settings, progress)
        # What an example says of its data, such as that they are simulated, goes wherever its results do.
        about = data.setting("about")
        return replace(report, notes=(*report.notes, about)) if about else report


def in_group(group: str) -> tuple[Analysis, ...]:
    analyses: tuple[Analysis, ...] = importlib.import_module(f"carpdesk.analyses.{group}").ANALYSES
    return analyses


def on_tab(group: str) -> list[Analysis]:
    """A group's analyses as the window has them: the papers' methods are all on the Model fit tab."""
    own = [analysis for analysis in in_group(group) if not analysis.of_the_papers]
    if group != "fitting":
        return own
    return own + [analysis for analysis in all_analyses().values() if analysis.of_the_papers]


def all_analyses() -> dict[str, Analysis]:
    return {analysis.name: analysis for group in GROUPS for analysis in in_group(group)}


def find(name: str) -> Analysis:
    known = all_analyses()
    if name not in known:
        raise UserError(f'There is no analysis "{name}". The analyses are: {", ".join(known)}.')
    return known[name]


def run(
    name: str, data: "Snapshot", values: Mapping[str, Any] | None = None, progress: Progress = silent
) -> "Report":
    """Run an analysis by name, with ``values`` (text or JSON) in place of its default settings."""
    analysis = find(name)
    return analysis.run(data, from_values(analysis.settings_type, values or {}), progress)
