"""One lake at a glance: what it holds, how good the evidence is, its contract, and the next step."""

import math
from dataclasses import dataclass

import pandas as pd

from carpdesk.analyses.records._next_step import Todo, look_ahead, next_step
from carpdesk.analyses.records.lake_state import LakeState, lake_state
from carpdesk.errors import MissingData
from carpdesk.findings import Verdict
from carpdesk.lakes.observations import history
from carpdesk.lakes.plans.verdict import OLDEST_SURVEY_YEARS
from carpdesk.lakes.target import target_rule
from carpdesk.progress import Progress
from carpdesk.project.dates import in_words
from carpdesk.project.names import COMMON_CARP
from carpdesk.project.phrases import counted
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import AREA, DENSITY, MASS, WHOLE, amount
from carpdesk.reports.chances import a_chance, chance_in_words
from carpdesk.reports.figures import BIOMASS_AXIS, YEAR_AXIS, Axis, Bars, Figure, Layer, Points
from carpdesk.reports.report import Column, Report, Table
from carpdesk.reports.settings import BaseSettings

_EVIDENCE = {
    "ready": ("Good enough to sign on", "Good"),
    "survey": ("Survey first", "Needs a new survey"),
}
"""Before a contract, and under one."""
_Card = tuple[str, str, str]
"""A topic, the answer in a few words, and a sentence."""


@dataclass(frozen=True)
class Settings(BaseSettings):
    """There are none: it follows those saved for the forecast and the quota."""


def run(data: Snapshot, settings: Settings, progress: Progress) -> Report:
    data = _one_lake(data)
    state = lake_state(data, progress)
    past = None if state.now is None or state.contract else look_ahead(data, state.now.year)
    todo = past or next_step(data, state)
    hauls = data.rows("harvest")
    hauls = hauls[(hauls["weight_kg"] > 0) & (hauls["date"] != "")]
    by_year = hauls["weight_kg"].groupby(hauls["date"].str[:4].astype(int)).sum()
    cards = {
        "stock": _stock(state),
        "evidence": _evidence(state, past is not None),
        "contract": _contract(state, by_year),
    }
    columns = (
        Column("name", "Name", hidden=True),
        Column("topic", "Topic"),
        Column("answer", "In short"),
        Column("detail", "Detail"),
    )
    glance = (
        dict(zip((c.name for c in columns), (name, *card), strict=True)) for name, card in cards.items()
    )
    return Report(
        analysis="lake",
        title="Where the lake stands",
        summary=_summary(state),
        settings=settings,
        lake=state.lake,
        species=state.species,
        lead=f"Next: {todo.why}",
        verdict=None
        if _under_contract(state) and state.verdict and state.verdict.status != "conflict"
        else state.verdict,
        steps=todo.steps,
        warnings=state.warnings if state.now else (*state.warnings, *history.harvests(data).warnings),
        notes=() if state.forecast is None else (state.forecast.source, *state.forecast.notes),
        tables=[
            Table("glance", "At a glance", columns, glance),
            _figures_table(state, todo),
            _survey_table(state),
            _harvest_table(state, by_year),
        ],
        figures=_history(state, by_year),
        detail=state,
    )


def _one_lake(data: Snapshot) -> Snapshot:
    """A lake that has only a name so far is taken to be wanted for its carp."""
    try:
        return data.select(*data.one_stock())
    except MissingData:
        if not data.lake_names():
            raise
        return data.select(data.lake or data.lake_names()[0], COMMON_CARP)


def _under_contract(state: LakeState) -> bool:
    """Whether to sign is then no longer the question."""
    return state.contract is not None and state.contract.status != "ended"


def _headline(state: LakeState, verdict: Verdict) -> str:
    if verdict.status == "conflict":
        return verdict.title
    return _EVIDENCE[verdict.status][_under_contract(state)]


def _screening(state: LakeState) -> history.Observation | None:
    """The screening figure, while it is all that is known and there is nothing for a forecast to add."""
    if state.forecast is None or len(used := state.forecast.known.used) != 1 or used[0].raw is None:
        return None
    hauled = (state.forecast.known.haul_times > used[0].time).any()
    return None if hauled or state.forecast.first_year - used[0].year > 1 else used[0]


def _summary(state: LakeState) -> str:
    lake, species, now = state.lake, state.species, state.now
    if figure := _screening(state):
        return (
            f"By its catch rate alone, {lake} holds very roughly {amount(figure.value, DENSITY, 2)} of "
            f"{species}. Its target is {amount(state.target_kg_ha, DENSITY)}."
        )
    if now is not None:
        return (
            f"{lake} holds about {amount(now.median, DENSITY)} of {species} on 1 January {now.year}, with "
            f"{a_chance(now.chance_above)} of being above its target of "
            f"{amount(state.target_kg_ha, DENSITY)}."
        )
    if state.surveys:
        last = state.surveys[-1]
        return (
            f"{lake} held {amount(last.value, DENSITY)} of {species} when last surveyed "
            f"({in_words(last.date)}). What it holds now cannot be forecast yet."
        )
    return f"{lake} has no estimate of its {species} yet."


def _stock(state: LakeState) -> _Card:
    now, target = state.now, amount(state.target_kg_ha, DENSITY)
    if figure := _screening(state):
        lower, upper = (amount(limit, DENSITY, 2, bare=True) for limit in (figure.lower, figure.upper))
        topic = f"Screening figure, {in_words(figure.date, short=True)}"
        return topic, amount(figure.value, DENSITY, 2), f"95% limits {lower} to {upper}."
    if now is None:
        area = "" if state.area_lack else f" The lake has {amount(state.area_ha, AREA)}."
        return "Holds now", "Not known yet", f"The target is {target}.{area}"
    total = "" if state.area_lack else f" In all, {amount(now.median * state.area_ha, MASS, 2)}."
    if state.contract is not None and state.contract.status == "under way":
        total = " If no more is landed."
    return (
        f"Holds on 1 January {now.year}",
        amount(now.median, DENSITY),
        f"80% range {amount(now.p10, DENSITY, bare=True)} to {amount(now.p90, DENSITY, bare=True)}. "
        f"Chance above target: {chance_in_words(now.chance_above)}.{total}",
    )


def _evidence(state: LakeState, past: bool) -> _Card:
    surveys, verdict = state.surveys, state.verdict
    if not surveys:
        if verdict is not None:
            return "Evidence", _headline(state, verdict), f"No survey has measured it. {verdict.text}"
        lack = "Its tagging needs the area." if state.area_lack else "Its tagging gives no biomass yet."
        return "Evidence", "No estimate", lack if state.has_tagging else "One survey is enough to start."
    last = surveys[-1]
    which = f"Last of {len(surveys)} surveys" if surveys[1:] else "One survey"
    found = f"{which}: {amount(last.value, DENSITY)} ({in_words(last.date, short=True)})."
    if verdict is None or state.now is None:
        return "Evidence", counted(len(surveys), "survey"), found
    age = state.now.year - last.time
    if age < 0:
        why = f"It is too late for a forecast of {state.now.year}."
    elif age > OLDEST_SURVEY_YEARS:
        why = f"The forecast is for {round(age)} years later."
    elif verdict.status == "survey":
        why = "The range is too wide to sign on."
    else:
        why = (
            "The forecast weighs it with the other records."
            if surveys[1:]
            else "The forecast adds later growth and hauls."
        )
    headline = (
        f"Enough for {state.now.year}" if past and verdict.status == "ready" else _headline(state, verdict)
    )
    return "Evidence", headline, f"{found} {why}"


def _contract(state: LakeState, by_year: "pd.Series[float]") -> _Card:
    contract = state.contract
    if contract is None:
        if by_year.empty:
            return "Contract", "None yet", "No dated haul is on record."
        last = f"{amount(by_year.iloc[-1], MASS, WHOLE)} in {by_year.index[-1]}"
        best = f"{amount(by_year.max(), MASS, WHOLE)} in {by_year.idxmax()}"
        return "Contract", "None yet", f"Last harvest: {last}." + f" Best year: {best}." * (last != best)
    floor, goal = (amount(kg, MASS, WHOLE) for kg in (contract.floor_kg, contract.goal_kg))
    due = f"Floor {floor}, goal {goal}." if contract.goal_kg > contract.floor_kg else f"Minimum {floor}."
    topic = f"Contract {contract.number}, {contract.period}" + ", ended" * (contract.status == "ended")
    if contract.hauls_required:
        made = f"{contract.hauls} of {counted(contract.hauls_required, contract.noun)}"
        return (
            topic,
            made,
            f"{amount(contract.landed_kg, MASS, WHOLE)} landed. Floor {floor}, likely catch {goal}.",
        )
    if contract.status == "to come":
        return topic, "No hauls yet", due
    short_kg = contract.floor_kg - contract.landed_kg
    left = f"{amount(short_kg, MASS, WHOLE)} {'short of' if contract.status == 'ended' else 'more meets'}"
    least = "floor" if contract.goal_kg > contract.floor_kg else "minimum"
    told = f"{left} the {least}." if short_kg > 0.5 else f"The {least} is met."
    return topic, f"{amount(contract.landed_kg, MASS, WHOLE)} landed", f"{due} {told}"


def _figures_table(state: LakeState, todo: Todo) -> Table:
    columns = (
        Column("year", "1 January", style="year"),
        Column("p10", "Low, 10%", DENSITY),
        Column("median", "Best guess", DENSITY),
        Column("p90", "High, 90%", DENSITY),
        Column("target_kg_ha", "Target", DENSITY),
        Column("chance_above", "Chance above target", style="percent", digits=2),
        Column("area_ha", "Area", AREA),
        Column("next_step", "Next step"),
    )
    row = {"target_kg_ha": state.target_kg_ha, "area_ha": state.area_ha, "next_step": todo.label}
    return Table("now", "Now", columns, [row | (vars(state.now) if state.now else {})])


def _survey_table(state: LakeState) -> Table:
    columns = (
        Column("date", "Date"),
        Column("value", "Biomass", DENSITY),
        Column("lower", "Lower 95% limit", DENSITY),
        Column("upper", "Upper 95% limit", DENSITY),
        Column("source", "Source"),
    )
    return Table(
        "surveys", "Surveys", columns, map(vars, state.surveys), "As measured, before later hauls and growth."
    )


def _harvest_table(state: LakeState, by_year: "pd.Series[float]") -> Table:
    columns = (
        Column("year", "Year", style="year"),
        Column("weight_kg", "Harvest", MASS),
        Column("kg_ha", "Per area", DENSITY),
    )
    rows = ({"year": year, "weight_kg": kg, "kg_ha": kg / state.area_ha} for year, kg in by_year.items())
    return Table("harvest", "Harvest", columns, rows)


def _history(state: LakeState, by_year: "pd.Series[float]") -> list[Figure]:
    if state.forecast is not None:
        return [state.forecast.figure(state.target_kg_ha)]
    if state.surveys:
        times, values = zip(*((o.time, o.value) for o in state.surveys), strict=True)
        hauls = (
            []
            if by_year.empty or math.isnan(state.area_ha)
            else [Bars(by_year.index + 0.5, by_year / state.area_ha, "Harvest that year", "harvest")]
        )
        layers: list[Layer] = [*hauls, target_rule(state.target_kg_ha), Points(times, values, "Surveys")]
        return [Figure("history", "Surveys and harvest", YEAR_AXIS, BIOMASS_AXIS, layers)]
    if by_year.empty:
        return []
    bars = Bars(by_year.index, by_year, "", "harvest")
    return [Figure("history", "Harvest by year", YEAR_AXIS, Axis("Harvest", MASS, zero=True), [bars])]
