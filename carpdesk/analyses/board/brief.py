"""What a board is told of one stock: where it stands, the plan, the cost, and how sure that is."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from carpdesk.analyses.board._position import Position
from carpdesk.contracts.costs import cost_by_terms, outlay
from carpdesk.findings import Finding, Verdict
from carpdesk.lakes.plans import wording
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.quota import Quota
from carpdesk.lakes.plans.verdict import OLDEST_SURVEY_YEARS, TITLES
from carpdesk.lakes.plans.wording import dollars
from carpdesk.models.benefits import THRESHOLDS_KG_HA
from carpdesk.project.dates import in_words
from carpdesk.project.names import is_common_carp
from carpdesk.project.phrases import counted
from carpdesk.project.units import DENSITY, MASS, MONEY, amount
from carpdesk.reports.chances import a_chance, chance_in_words
from carpdesk.reports.figures import Figure
from carpdesk.reports.report import Column, Table

_MOST_YEARS = 6
TRUST = (
    "The best guess is rough: on other states' lakes it has been only a little better than the last survey."
    " The range is meant to hold the truth in 8 cases of 10, and has held about that share of their surveys."
)


@dataclass(frozen=True)
class Topic:
    """A heading of the brief, and what stands under it."""

    title: str
    texts: Sequence[str]
    figure: Figure | None = None
    table: Table | None = None
    warnings: Sequence[str] = ()
    in_summary: str = ""
    """The opening of its text, if the brief's summary says that too."""


@dataclass(frozen=True)
class Brief:
    """``headlines`` are (what it is, the figure, a line below it). ``pages`` hold the topics of each page."""

    title: str
    summary: str
    headlines: Sequence[tuple[str, str, str]]
    pages: Sequence[Sequence[Topic]]
    byline: str = ""
    about_data: str = ""

    @property
    def topics(self) -> list[Topic]:
        return [topic for page in self.pages for topic in page]

    @property
    def table(self) -> Table:
        rows = ({"topic": topic.title, "text": " ".join(topic.texts)} for topic in self.topics if topic.texts)
        return Table("brief", "Brief", (Column("topic", "Topic"), Column("text", "In brief")), rows)


def lake_brief(position: Position, *, progress: str = "", record: str = "", lacks: str = "") -> Brief:
    """``progress`` tells of a contract, ``record`` of past forecasts, and ``lacks`` why there is no plan."""
    first = [_decision(position, progress, lacks), _standing(position)]
    second = [_plan(position), _cost(position), _sureness(position, record)]
    return Brief(
        f"{position.lake}: {position.species}",
        _summary(position),
        _headlines(position),
        [[topic for topic in page if topic.texts] for page in (first, second)],
    )


def why_it_matters(species: Iterable[str]) -> list[str]:
    if not any(map(is_common_carp, species)):
        return []
    fish, plants, mud = (
        amount(THRESHOLDS_KG_HA[name], DENSITY, 2) for name in ("Fish", "Plants", "Turbidity")
    )
    return [
        "The target matters because carp uproot plants and stir up mud as they feed. Studies find harm to"
        " other fish"
        f" from about {fish}, to plants from {plants}, and murkier water from {mud} (Vilizzi et al. 2015)."
    ]


def _continued(opening: str, sentence: str) -> str:
    return f"{opening}: {sentence[0].lower()}{sentence[1:]}"


def _summary(position: Position) -> str:
    now, plan = position.now, position.plan
    if now is None:
        return f"The assessment of {position.species} in {position.lake} has no quota."
    holds = f"{position.lake} holds about {amount(now.best, DENSITY)} on 1 January {now.year}."
    if plan is None:
        return f"{holds} There is no plan for it yet."
    if position.contract is None:
        answer, sound = form_of(plan).answer(), position.verdict is None or position.verdict.status == "ready"
        if form_of(plan).answer_is_a_setback:
            return f"{holds} {answer}"
        opening = f"{holds.removesuffix('.')};{'' if sound else ' provisionally,'}"
        return f"{opening} {answer[0].lower()}{answer[1:]}"
    weight = wording.weight(plan.minimum_kg_ha, plan.area_ha)
    asked = f"a first {form_of(plan).aim} of {weight}"
    if hauls := position.contract.hauls:
        asked = f"{counted(hauls, position.contract.noun)} a year, and about {weight} in the first"
    return (
        f"{holds} Contract {position.contract.terms.number} covers {wording.span(plan.years)}, with {asked}."
    )


def _target(position: Position) -> str:
    return wording.target(position.plan) if position.plan else amount(position.target_kg_ha, DENSITY)


def _headlines(position: Position) -> list[tuple[str, str, str]]:
    now, plan, target = position.now, position.plan, _target(position)
    if now is None:
        return []
    between = f"80% range {amount(now.low, DENSITY, bare=True)} to {amount(now.high, DENSITY, bare=True)}"
    found = [(f"Biomass, 1 January {now.year}", amount(now.best, DENSITY), between * (now.low < now.high))]
    if plan is None:
        return [*found, ("Target", target, "")]
    years, by = wording.span(plan.years), f"by the end of {plan.years[-1]}"
    none = (f"Removal in {years}", "None", "")
    found.append(form_of(plan).headline(now.year) if plan.minimum_kg_ha else none)
    if (cost := position.cost) is not None:
        if position.cost_by_terms is None:
            about = amount(cost, MONEY, form_of(plan).cost_digits)
            found.append((f"Cost, {years}", about, "at planning prices"))
        elif (
            position.contract and (at_goals := cost_by_terms(position.contract, plan.goals_kg_ha) or 0) > cost
        ):
            more = f"{amount(at_goals, MONEY)} if every goal is landed"
            found.append((f"Likely cost, {years}", amount(cost, MONEY), more))
        else:
            found.append((f"Cost, {years}", amount(cost, MONEY), "by the contract's terms"))
    if not plan.uncertain:
        return [*found, ("Target", target, by)]
    label = "Chance, as drawn up" if position.contract else "Chance of success"
    return [*found, (label, chance_in_words(plan.chance), f"under {target} {by}")]


def _decision(position: Position, progress: str, lacks: str) -> Topic:
    status = position.verdict.status if position.verdict else ""
    if position.contract is not None:
        doubt = {
            "survey": "A new survey would show whether its weights are still right.",
            "conflict": "Have the records checked, or the lake surveyed again, before charging any penalty.",
        }
        return Topic("The contract so far", [text for text in (progress, doubt.get(status)) if text])
    if position.plan is None:
        advice = f"No plan can be made yet. {lacks}"
    else:
        advice = _advice(position, position.plan, status)
    return Topic("What to do next", [advice.strip(), *[f"The last contract: {progress}"] * bool(progress)])


def _advice(position: Position, plan: Quota, status: str) -> str:
    if status == "conflict":
        if position.verdict and position.verdict.title != TITLES["conflict"]:
            return f"Do not sign yet. {position.verdict.title}."
        return "Do not sign yet. Have the records checked, or the lake surveyed again."
    if status == "survey":
        survey = f"Survey the lake before {'signing' if plan.minimum_kg_ha else 'ruling out a contract'}"
        if plan.cost is None:
            return f"{survey}."
        return f"{survey}, at about {dollars(plan.settings.price_per_survey)}. {form_of(plan).survey_advice}"
    if not plan.minimum_kg_ha and plan.overridden:
        return "No removal is planned."
    if not plan.minimum_kg_ha:
        surveyed = position.forecast.last_survey.year if position.forecast else plan.first_year - 1
        due = max(surveyed + OLDEST_SURVEY_YEARS, plan.first_year)
        return f"No contract is needed. Survey the lake again by {due}."
    return form_of(plan).approval()


def _standing(position: Position) -> Topic:
    now, forecast, quota, title = position.now, position.forecast, position.quota, "Where the lake stands"
    if now is None:
        return Topic(title, [])
    whole = f", or {amount(now.best * position.area_ha, MASS, 2)} in all" if position.area_ha else ""
    held = (
        f"On 1 January {now.year} the lake is {'projected' if position.by_forecast else 'taken'} to hold"
        f" {amount(now.best, DENSITY)}{whole}."
    )
    if quota is not None and (forecast is None or not position.by_forecast):
        texts = [f"{held} The target is {_target(position)}. Basis: {quota.source}"]
        if forecast is None:
            return Topic(title, texts)
        other = amount(forecast.now.median, DENSITY)
        texts.append(f"For comparison only, the forecast, which this plan does not use, gives {other}.")
        figure = replace(forecast.figure(position.target_kg_ha), title="For comparison: the forecast")
        return Topic(title, texts, figure)
    assert forecast is not None
    over = float(np.mean(forecast.draws.biomass > position.target_kg_ha))
    texts = [f"{held} There is {a_chance(over)} that it is over the target of {_target(position)}."]
    if position.contract is not None and now.year > position.contract.quota.first_year:
        texts[0] += " That counts only the contract's hauls that are on record so far."
    last, known = forecast.last_survey, forecast.known
    if last.kind == "biomass":
        hauled = float(known.catches[known.haul_times > last.time].sum())
        since = wording.rough_weight(hauled, position.area_ha) + " of" if hauled else "no"
        texts.append(
            f"The last survey ({in_words(last.date)}) found {amount(last.value, DENSITY)}, and {since}"
            f" harvest is on record from then until {now.year}. The projection also weighs the earlier"
            " records, the error of surveys, and the stock's growth."
        )
    else:
        texts.append("The biomass has never been surveyed. It is inferred from catch rates and hauls alone.")
    return Topic(title, [*texts, *why_it_matters([position.species])], forecast.figure(position.target_kg_ha))


def _plan(position: Position) -> Topic:
    plan, contract = position.plan, position.contract
    if plan is None:
        return Topic("The plan", [])
    answer, figure = form_of(plan).answer(), form_of(plan).figures("With the plan")[0]
    if contract is not None:
        start = f"the {amount(plan.start_kg_ha, DENSITY)} then projected for {plan.first_year}"
        answer = _continued(f"As drawn up on {in_words(contract.saved_on)}, from {start}", answer)
        figure = replace(figure, title="Biomass as projected when the contract was drawn up")
    return Topic(
        "The plan",
        [f"{answer} {form_of(plan).duty()}".strip()],
        figure,
        _years_table(plan),
        in_summary="" if contract else answer,
    )


def _years_table(plan: Quota) -> Table | None:
    if not plan.minimum_kg_ha:
        return None
    form = form_of(plan)
    columns, rows = form.board_columns(), form.year_rows()
    names = [column.name for column in columns]
    runs = [[row] for row in rows]
    if len(runs) > _MOST_YEARS:
        runs[_MOST_YEARS - 2 :] = [rows[_MOST_YEARS - 2 :]]
    summed = [
        {"years": "All years" if run is rows else wording.span(range(run[0]["year"], run[-1]["year"] + 1))}
        | {name: sum(row[name] for row in run) for name in names if run[0].get(name) is not None}
        for run in (*runs, *[rows] * (len(rows) > 1))
    ]
    note = form.years_note() if form.floored else ""
    return Table(
        "plan",
        "Hauls and catch" if form.hauls else "Weight to remove",
        (Column("years", "Year"), *columns),
        summed,
        note,
    )


def _cost(position: Position) -> Topic:
    plan = position.plan
    if plan is None:
        return Topic("The cost", [])
    if not plan.minimum_kg_ha:
        return Topic("The cost", ["There is nothing to pay for removal."])
    contract, by_terms = position.contract, position.cost_by_terms
    if contract is not None and by_terms is not None:
        told = outlay(contract)
    elif plan.cost is not None:
        told = f"{form_of(plan).cost()} These are planning prices, not bids."
    else:
        total = wording.weight(sum(plan.goals_kg_ha), plan.area_ha)
        told = f"This plan has not been priced. It asks for {total} in all."
    form, holding_cost = form_of(plan), None if by_terms is not None else form_of(plan).holding_cost
    told += f" {form.holding()}" + (f" That is about {dollars(holding_cost)} a year." if holding_cost else "")
    return Topic("The cost", [told.strip()])


def _sureness(position: Position, record: str) -> Topic:
    now, plan = position.now, position.plan
    if now is None:
        return Topic("How sure this is", [])
    texts = []
    if now.low < now.high:
        texts.append(
            f"The lake could well hold anything from {amount(now.low, DENSITY, bare=True)} to"
            f" {amount(now.high, DENSITY)} (the 80% range). {TRUST * position.by_forecast} {record}".strip()
        )
    else:
        texts.append("No error is allowed for in the biomass, so this is less sure than it looks.")
    if plan is not None and (caveat := form_of(plan).caveat()):
        texts.append(caveat)
    return Topic("How sure this is", texts, warnings=unsaid(position.warnings, verdict=position.verdict))


def unsaid(
    warnings: Iterable[str], said: Iterable[str] = (), verdict: Verdict | None = None
) -> list[Finding]:
    """The warnings for paper, each once, but for those ``said`` already and the verdict's own."""
    fresh = {finding.cause: finding for finding in map(Finding.of, warnings)}
    before, given = {Finding.of(warning).cause for warning in said}, verdict.text if verdict else ""
    return [
        f.but(advice="") for cause, f in fresh.items() if cause not in before and not given.startswith(cause)
    ]
