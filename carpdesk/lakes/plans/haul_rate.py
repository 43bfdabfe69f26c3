"""Shares of the stock as numbers of hauls, so that the tabs that speak of rates agree with the quota."""

import math
from contextlib import suppress
from dataclasses import dataclass

from carpdesk.errors import UserError
from carpdesk.lakes.plans.haul_options import MOST_ON_RECORD, HaulSettings
from carpdesk.lakes.plans.haul_quota import haul_outlook
from carpdesk.progress import Progress, silent
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.saved import stored_settings

_NEARLY_ALL = 0.99


def fishing_for(share: float) -> float:
    """The F that takes a share of the stock. No F takes all of it."""
    return -math.log1p(-min(share, _NEARLY_ALL))


@dataclass(frozen=True)
class HaulRate:
    """n hauls take 1 − exp(−n·``fishing``) of the stock in an ordinary year."""

    fishing: float
    settings: HaulSettings

    def hauls(self, *shares: float) -> float:
        """To take each share in turn."""
        return sum(map(fishing_for, shares)) / self.fishing

    def in_words(self, *shares: float) -> str:
        """Such as " (about 12 hauls a year)"; "" for no harvest."""
        if not any(shares):
            return ""
        hauls = max(1, round(float(f"{self.hauls(*shares):.2g}")))
        beyond = ", above Iowa's record" if self.settings.is_seine and hauls > MOST_ON_RECORD else ""
        return f" (about {counted(hauls, self.settings.noun)} a year{beyond})"


_last: list[tuple[Snapshot, HaulRate | None]] = []


def haul_rate(data: Snapshot, progress: Progress = silent) -> HaulRate | None:
    """As Set a quota has it for the stock in view; None if that has no answer. The last is kept."""
    for earlier, rate in _last[:]:
        if (earlier.lake, earlier.species) == (data.lake, data.species) and data.answers_as(earlier):
            return rate
    watched, rate = data.watched(), None
    with suppress(UserError):
        settings = stored_settings(watched, "quota", HaulSettings)
        rate = HaulRate(haul_outlook(watched, settings, progress).crews.catchability.shares[1], settings)
    data.answers_as(watched)
    _last[:] = [(watched, rate)]
    return rate
