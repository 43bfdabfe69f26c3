"""The settings that take the cohort model beyond the published one."""

from dataclasses import dataclass
from typing import Any, Literal

from carpdesk.models.cohort.parameters import Lake
from carpdesk.project.dates import LAST_YEAR
from carpdesk.project.units import YEARS
from carpdesk.reports.growth_settings import k_setting, r_setting
from carpdesk.reports.settings import BaseSettings, setting

BREEDING = "Recruitment and maturity"
_STRONG = "Strong year classes"


def can_rest(settings: Any) -> bool:
    """Whether there may be a carrying capacity to scale recruitment to."""
    return bool(settings.use_lake or settings.capacity is not None)


@dataclass(frozen=True, kw_only=True)
class AddedSettings(BaseSettings):
    barrier: float = setting(
        0.0,
        "Recruits blocked by a barrier",
        "The share of each year class that a barrier on a nursery marsh, or winter aeration, keeps out of "
        "the stock. Unlike the other controls, it stays when control stops.",
        minimum=0,
        maximum=1,
        percent=True,
        slider=(0, 1),
    )
    barrier_year: int | None = setting(
        None,
        "Barrier from year",
        "The first spawning that it blocks: a year of control, 1 being the first, or a calendar year if "
        "control starts from this lake's forecast.",
        minimum=1,
        maximum=LAST_YEAR,
        empty="the start",
        when=lambda s: s.barrier > 0,
    )
    strong_every: int | None = setting(
        None,
        "One strong year in",
        "How often a strong year class comes, on average. The other years are made weaker, so that mean "
        "recruitment stays the same.",
        YEARS,
        minimum=2,
        maximum=50,
        empty="none",
        group=_STRONG,
    )
    strong_size: float = setting(
        Lake.strong_size,
        "Strong class, times others",
        "How many times as many recruits a strong year gives as an ordinary one.",
        minimum=1,
        maximum=1000,
        group=_STRONG,
        when=lambda s: s.strong_every is not None,
    )
    recruitment: Literal["lake", "capacity", "typed"] = setting(
        "lake",
        "Recruitment follows",
        "K sets β, so that the unfished stock rests at K. r sets α, so that a thinned stock grows back as "
        "fast as in the stock model. A typed α or β overrules them.",
        choices={"lake": "K and r", "capacity": "K, with α as typed", "typed": "α and β as typed"},
        group=BREEDING,
        when=can_rest,
    )
    capacity: float | None = k_setting(
        "Left empty, it is the forecast's if this lake's data are used, or else whatever α and β give.",
        group=BREEDING,
        when=lambda s: s.recruitment != "typed",
    )
    r: float | None = r_setting(
        "Left empty, it is the forecast's if this lake's data are used.",
        minimum=0.01,
        group=BREEDING,
        when=lambda s: s.recruitment == "lake" and can_rest(s),
    )
