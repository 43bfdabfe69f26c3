"""What each year of a contract asks for, once the reviews' surveys are read off its table."""

import math
from dataclasses import dataclass, replace

from carpdesk.contracts.contract import Contract
from carpdesk.contracts.history import Haul
from carpdesk.findings import About, Finding
from carpdesk.lakes.observations import history
from carpdesk.lakes.observations.history import Observation
from carpdesk.lakes.plans.forms import form_of
from carpdesk.project.dates import day_at, decimal_year, in_words
from carpdesk.project.places import to_table
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, MASS, WHOLE, amount

_MUCH_OF_THE_CATCH = 0.4


@dataclass(frozen=True)
class Obligation:
    """One that is not ``fixed`` awaits its survey, and meanwhile has the weights that stand with none."""

    year: int
    goal_kg: float
    floor_kg: float
    fixed: bool = True
    reviewed: bool = False
    survey: Observation | None = None
    hauls: int = 0
    waived_kg: float = 0.0
    """By how much the floor is eased. Bonuses and subsidy start where they would have."""

    @property
    def set_by(self) -> str:
        if self.survey is not None:
            return f"{amount(self.survey.value, DENSITY)}, {in_words(self.survey.date, short=True)}"
        return "" if not self.reviewed else "no survey" if self.fixed else "no survey yet"


def _surveys(data: Snapshot, as_of: str) -> list[Observation]:
    """An estimate of zero is of no use to the models, but it has its band in the table."""
    rows = data.rows("biomass")
    empty = (
        Observation("biomass", "biomass", date, 0.0, math.nan, math.nan, math.nan, history.ENTERED)
        for date in rows.loc[(rows["biomass_kg_ha"] == 0) & (rows["date"] != ""), "date"]
    )
    found = sorted([*empty, *history.measured_biomass(data).used_biomass], key=lambda survey: survey.time)
    return [survey for survey in found if day_at(survey.time).isoformat() <= as_of]


def _opening(contract: Contract, year: int) -> float:
    """The start of the first day on which a survey of that year counts."""
    first = contract.quota.first_year
    return decimal_year(
        f"{year}{day_at(first + contract.quota.settings.spring_time).isoformat()[4:]}".replace(
            "02-29", "03-01"
        )
    )


def obligations(data: Snapshot, contract: Contract, as_of: str) -> list[Obligation]:
    """For each year, from the records of the contract's stock, which is in view, up to the day ``as_of``."""
    return [less_waivers(contract, one) for one in _as_agreed(data, contract, as_of)]


def less_waivers(contract: Contract, one: Obligation) -> Obligation:
    """A few hauls are far less sure of their share than many, so a floor lapses with over half waived."""
    (hauls, share), unit = contract.terms.waived(one.year), MASS.scale(contract.units)
    if not (hauls or share):
        return replace(one, hauls=contract.hauls)
    left = 1 - hauls / contract.hauls if hauls else 1.0
    goal_kg, uneased_kg, floor_kg = (
        math.floor(kg * left / unit + 1e-6) * unit
        for kg in (one.goal_kg, one.floor_kg, one.floor_kg * (1 - share) * (left >= 0.5))
    )
    return replace(
        one, hauls=contract.hauls - hauls, goal_kg=goal_kg, floor_kg=floor_kg, waived_kg=uneased_kg - floor_kg
    )


def as_signed(contract: Contract, year: int) -> Obligation:
    return Obligation(year, contract.goal_kg(range(year, year + 1)), contract.floor_kg(range(year, year + 1)))


def _as_agreed(data: Snapshot, contract: Contract, as_of: str) -> list[Obligation]:
    quota, review = contract.quota, form_of(contract.quota).review
    signed = [as_signed(contract, year) for year in quota.years]
    if not review:
        return signed
    surveys = _surveys(data, as_of)
    for at, year in enumerate(quota.years[:-1]):
        survey = next((s for s in reversed(surveys) if _opening(contract, year) <= s.time < year + 1), None)
        goal, floor = map(contract.whole_kg, review.read(at, survey.value if survey else None))
        if survey is None:
            # The table's row knows nothing of an earlier survey that found the fish gone.
            floor = min(floor, signed[at].floor_kg)
        fixed = survey is not None or as_of >= f"{year}-12-31"
        signed[at + 1] = Obligation(year + 1, goal, floor, fixed, True, survey)
    return signed


def review_sentence(due: list[Obligation], as_of: str) -> str:
    """What the latest review set, or what the next awaits."""
    begun = [one for one in due if one.reviewed and one.year - 1 <= int(as_of[:4])]
    if not begun:
        return ""
    fixed = [one for one in begun if one.fixed]
    sentences = [_reading(one) for one in [*fixed[-1:], *begun[len(fixed) :]]]
    return " ".join(sentences)


def _reading(one: Obligation) -> str:
    weights = (
        f"{one.year}'s goal {{}} {amount(one.goal_kg, MASS, WHOLE)} and its floor"
        f" {amount(one.floor_kg, MASS, WHOLE)}."
    )
    if one.survey is not None:
        found = f"{in_words(one.survey.date)} found {amount(one.survey.value, DENSITY)}"
        return f"The survey of {found}, so {weights.format('is')}"
    if one.fixed:
        return f"There was no survey in {one.year - 1}, so {weights.format('is')}"
    return f"A survey is due by 31 December {one.year - 1}; without one, {weights.format('will be')}"


def review_warnings(
    data: Snapshot, contract: Contract, due: list[Obligation], hauls: list[Haul], as_of: str
) -> list[Finding]:
    warnings: list[Finding] = []
    for one in (one for one in due if one.reviewed):
        year = one.year - 1
        early = [s for s in _surveys(data, as_of) if s.year == year] if one.survey is None else []
        if early:
            missed = any(last.year == year and last.reviewed and last.survey is None for last in due)
            cause = f"was before the spring season, so it does not set {one.year}'s weights."
            warnings.append(
                _misdated(early[-1], cause, f"It was too late to set {year}'s." if missed else "")
            )
        if one is due[-1] and one.survey is None:
            warnings += _too_late_for_the_last(_surveys(data, as_of), contract)
        caught = [haul for haul in hauls if haul.season[0] == year]
        later = sum(h.weight_kg for h in caught if one.survey and decimal_year(h.day) > one.survey.time)
        if later > _MUCH_OF_THE_CATCH * sum(haul.weight_kg for haul in caught):
            told = f"{amount(later, MASS, WHOLE)} was landed after the survey of {year}."
            more = (
                f"The table expects most of the catch to come before it, so {one.year}'s floor may be more"
                " than is there to catch."
            )
            warnings.append(Finding("catch-after-survey", told, more))
    return warnings


def _too_late_for_the_last(surveys: list[Observation], contract: Contract) -> list[Finding]:
    last = contract.quota.years[-1]
    late = [survey for survey in surveys if last <= survey.time < _opening(contract, last)]
    return [_misdated(survey, f"was too late to set {last}'s weights.") for survey in late[-1:]]


def _misdated(survey: Observation, fault: str, more: str = "") -> Finding:
    return Finding(
        "survey-out-of-season",
        f"The survey of {in_words(survey.date)} {fault}",
        more,
        advice="If its date is wrong, correct it under Data › Biomass.",
        deciding=True,
        about=About("biomass", date=survey.date),
        steps=[to_table("biomass")],
    )
