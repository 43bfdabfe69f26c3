"""What a survey before signing would do for a stock's contract."""

from collections.abc import Sequence

from carpdesk.lakes.plans.forecast_outlook import ForecastOutlook
from carpdesk.lakes.plans.options import Settings
from carpdesk.lakes.plans.outlook import forecast_outlook
from carpdesk.models.plans.futures import REVIEW_CV
from carpdesk.models.plans.worth import Worth, after_survey
from carpdesk.progress import Progress, silent
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.chances import a_chance
from carpdesk.reports.saved import stored_settings

__all__ = ["Worth", "survey_advice", "survey_worth"]


def survey_worth(data: Snapshot, cvs: Sequence[float], progress: Progress = silent) -> list[Worth]:
    """With no survey, then with one of each CV, for the level quota saved for the stock in view."""
    return _worth(forecast_outlook(data, stored_settings(data, "quota", Settings), progress), cvs)


def _worth(outlook: ForecastOutlook, cvs: Sequence[float]) -> list[Worth]:
    needs = outlook.needs(outlook.settings.years)
    return [after_survey(outlook.futures, outlook.aim, cv, needs) for cv in (None, *cvs)]


def survey_advice(outlook: ForecastOutlook) -> str:
    """What a survey would buy, in a sentence; "" if nothing."""
    now, surveyed = _worth(outlook, [REVIEW_CV])
    survey = f"A survey (CV {REVIEW_CV:.0%}) first"
    if not now.goal_kg_ha:
        needed = 1 - surveyed.no_removal
        return f"{survey} has {a_chance(needed)} of showing that removal is needed after all." * (needed > 0)
    gains = []
    if surveyed.floor_share > now.floor_share + 0.01:
        gains.append(
            f"would raise the floors from {now.floor_share:.0%} of the goal to about"
            f" {surveyed.floor_share:.0%}"
        )
    if surveyed.no_removal:
        gains.append(f"has {a_chance(surveyed.no_removal)} of showing that no removal is needed")
    return f"{survey} {', and '.join(gains)}." * bool(gains)
