"""A quota of either form, for whatever lets the user choose."""

from dataclasses import KW_ONLY, dataclass

from carpdesk.lakes.plans.haul_options import FORMS, HaulSettings
from carpdesk.lakes.plans.haul_quota import find_haul_quota
from carpdesk.lakes.plans.options import Settings
from carpdesk.lakes.plans.quota import Quota
from carpdesk.lakes.plans.solve import find_quota
from carpdesk.progress import Progress, silent
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.settings import BaseSettings, setting, specs

EitherSettings = Settings | HaulSettings


@dataclass(frozen=True)
class FormChoice(BaseSettings):
    """For settings that serve both forms. Those of the other form are idle."""

    _: KW_ONLY
    form: str | None = setting(
        None,
        "Form of contract",
        "What the contractor is bound to: so many hauls and a floor, or a weight alone. Until it is set, it"
        " is hauls in the window and weight on the command line.",
        choices=FORMS,
        empty="",
    )

    def uses(self, name: str) -> bool:
        return name in specs(settings_of(self.form)) or name not in specs(Settings) | specs(HaulSettings)


def settings_of(form: str | None) -> type[EitherSettings]:
    return HaulSettings if form == "hauls" else Settings


def analysis_of(form: str | None) -> str:
    """The page on which a quota of that form is set."""
    return "haul-quota" if form == "hauls" else "quota"


def quota_for(data: Snapshot, settings: EitherSettings, progress: Progress = silent) -> Quota:
    if isinstance(settings, HaulSettings):
        return find_haul_quota(data, settings, progress)
    return find_quota(data, settings, progress)
