"""The one thing to do next for a stock, and how pressing it is."""

import datetime
from dataclasses import dataclass, replace
from enum import IntEnum, auto

from carpdesk.analyses.records.lake_state import LakeState, Now
from carpdesk.errors import MissingData
from carpdesk.findings import Step
from carpdesk.lakes.observations.hauls import order_steps
from carpdesk.lakes.observations.rough import ways_to_an_estimate
from carpdesk.lakes.records.first_year import is_past, look_ahead_step
from carpdesk.lakes.records.typing_steps import TYPE_A_CATCH_RATE, TYPE_A_STUDY
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.chances import a_chance
from carpdesk.reports.saved import stored_values

_UNLIKELY = 0.2
"""A lake with less chance than this of being above its target already has a quota's usual odds of 80%."""
_QUOTA = Step("Set a quota", analysis="haul-quota")
_PROGRESS = Step("See its progress", analysis="settlement")
_SURVEY = Step("Plan a survey", analysis="survey-plan")
_IMPORT = Step("Import a survey…", action="import")


class Rank(IntEnum):
    CONFLICT = auto()
    CONTRACT = auto()
    QUOTA = auto()
    SURVEY = auto()
    NEARLY_THERE = auto()
    NOTHING = auto()
    NO_ESTIMATE = auto()
    """Last, since a harvest log names many lakes that nobody manages."""


@dataclass(frozen=True)
class Todo:
    """``label`` is for a list of lakes, ``why`` for the lake's page. The first of ``steps`` is the one."""

    rank: int
    label: str
    why: str
    steps: tuple[Step, ...]


def _todo(rank: Rank, label: str, why: str, *steps: Step) -> Todo:
    return Todo(rank.value, label, why, steps)


def look_ahead(data: Snapshot, year: int) -> Todo | None:
    if not is_past(
        year, chosen=bool(stored_values(data, "quota").get("first_year") or data.setting("about"))
    ):
        return None
    step = look_ahead_step()
    why = f"these figures are for January {year}, which is past. Carry every lake forward."
    return _todo(Rank.NEARLY_THERE, step.label, why, step)


def next_step(data: Snapshot, state: LakeState, *, in_full: bool = True) -> Todo:
    """Only ``in_full`` is it worked out whether CPUE could stand in for a missing estimate."""
    if state.verdict is not None and state.verdict.status == "conflict":
        why = "clear up the conflict, since any quota would rest on it."
        first = next(finding for finding in state.warnings if finding.bars_signing)
        look = (
            first.steps[0] if first.heading and first.steps else Step("See the conflict", analysis="forecast")
        )
        orders = [
            replace(step, analysis=step.analysis or "forecast") for step in order_steps(list(state.warnings))
        ]
        return _todo(
            Rank.CONFLICT, "Check the records", why, look, *orders, _PROGRESS if state.contract else _QUOTA
        )
    if state.contract is not None and state.contract.status != "ended":
        hauls = (Step("Import hauls…", action="import"), Step("Type a haul", table="harvest"))
        if state.contract.survey_due:
            why = "the contract's review needs this year's survey."
            return _todo(
                Rank.CONTRACT,
                "Survey for the review",
                why,
                Step("Add the survey", action="enter"),
                TYPE_A_STUDY,
                _IMPORT,
                _PROGRESS,
            )
        if int(state.contract.period[-4:]) < datetime.date.today().year and not data.setting("about"):
            why = f"{state.contract.period} is over. Enter its last hauls, and settle it."
            return _todo(Rank.CONTRACT, "Settle the contract", why, _PROGRESS, *hauls)
        if state.contract.status == "to come" and state.contract.unsigned:
            return _before_signing(state, state.contract.number)
        if state.contract.status == "to come":
            why = "the contract is saved. Enter the hauls as they are landed."
            return _todo(
                Rank.CONTRACT, "Await the first hauls", why, *hauls, Step("The contract", analysis="contract")
            )
        return _todo(
            Rank.CONTRACT, "Follow the contract", "keep the contract's hauls up to date.", _PROGRESS, *hauls
        )
    if state.now is None or state.area_lack:
        return _complete(data, state, in_full)
    return _act(state, state.now)


def _before_signing(state: LakeState, number: str) -> Todo:
    draft = Step("Open the draft", analysis="contract")
    if state.verdict is not None and state.verdict.status == "survey":
        why = f"contract {number} is only a draft. Survey the lake before signing it."
        return _todo(Rank.SURVEY, "Survey first", why, _SURVEY, draft)
    return _todo(Rank.CONTRACT, "Sign the contract", f"contract {number} is a draft, to be signed.", draft)


def _act(state: LakeState, now: Now) -> Todo:
    if state.verdict is not None and state.verdict.status == "survey":
        why = "survey the lake before signing anything."
        return _todo(Rank.SURVEY, "Survey first", why, _SURVEY, replace(_QUOTA, label="Set a quota anyway"))
    chance = f"there is {a_chance(now.chance_above)} that the lake is above its target"
    if now.chance_above < _UNLIKELY:
        why = f"nothing for now: {chance}. Survey again within three years."
        return _todo(
            Rank.NOTHING, "Nothing for now", why, _SURVEY, replace(_QUOTA, label="What keeps it there?")
        )
    return _todo(Rank.QUOTA, "Set a quota", f"work out how much to remove, as {chance}.", _QUOTA)


def _complete(data: Snapshot, state: LakeState, in_full: bool) -> Todo:
    enter = Step("Type it in", action="enter")
    if state.lacks_estimate:
        if state.has_tagging:
            why = "its tagging gives no biomass yet. See why, or type an estimate made elsewhere."
            return _todo(
                Rank.NEARLY_THERE, "Complete the tagging", why, Step("See why", analysis="abundance")
            )
        text, offered = (
            ways_to_an_estimate(data)
            if in_full and data.stocks()
            else ("", (TYPE_A_STUDY, TYPE_A_CATCH_RATE))
        )
        area = "the area and " * bool(state.area_lack)
        tallies = Step("Type daily tallies", table="marks")
        steps = (offered[0], tallies, *offered[1:]) if text else (tallies, *offered)
        why = f"type {area}an estimate of biomass. {text or 'Or work one out from your counts.'}"
        return _todo(
            Rank.NO_ESTIMATE,
            "Enter area and estimate" if area else "Enter an estimate",
            why,
            enter,
            *steps,
            _IMPORT,
        )
    if state.area_lack == "area":
        why = "type the lake's area, which turns weights into weights per area."
        return _todo(Rank.NEARLY_THERE, "Enter the area", why, enter)
    if state.area_lack:
        why = "the lake has two different areas. Delete the wrong one."
        return _todo(Rank.NEARLY_THERE, "Choose one area", why, Step("Go to Data › Lakes", table="lakes"))
    problem = state.problem
    steps = tuple(
        replace(step, analysis="forecast") if step.settings and not step.analysis else step
        for step in (problem.steps if problem else ())
    )
    if not steps and isinstance(problem, MissingData):
        steps = (Step("Go to the records", table=problem.table),)
    growth = any("resilience" in step.settings for step in steps)
    if growth:
        why = f"say how fast {state.species} grow back, by their growth class."
        return _todo(
            Rank.NEARLY_THERE,
            "Choose a growth class",
            why,
            Step("Choose a growth class", analysis="forecast"),
        )
    why = f"there is no forecast yet. {problem}"
    return _todo(
        Rank.NEARLY_THERE, "Complete the records", why, *steps, Step("Go to Forecast", analysis="forecast")
    )
