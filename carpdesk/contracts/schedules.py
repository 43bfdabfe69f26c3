"""A contract's tables of hauls and weights."""

import math
from typing import Any

from carpdesk.contracts.contract import Contract
from carpdesk.contracts.history import Schedule
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.quota import Quota
from carpdesk.lakes.plans.wording import span
from carpdesk.lakes.plans.year_tables import band_names
from carpdesk.models.plans.hauls import in_spring
from carpdesk.models.plans.reviewed import Review
from carpdesk.project.units import DENSITY, MASS, Units

_YEARS_ACROSS = 4


def both_units(units: Units) -> tuple[Units, Units]:
    return ("us", "metric") if units == "us" else ("metric", "us")


def by_season(quota: Quota, yearly_kg: float, units: Units) -> tuple[int, int, int]:
    """Spring, fall and the year, in whole units that add up."""
    year = round(yearly_kg / MASS.scale(units))
    spring = round(year * quota.settings.spring_share)
    return spring, year - spring, year


def minimum_rows(quota: Quota, yearly_kg: float, units: Units) -> tuple[list[str], list[list[Any]]]:
    """The headings and rows of one yearly minimum by season, in both systems of units."""
    systems, years = both_units(units), quota.years
    yearly = [weight for system in systems for weight in by_season(quota, yearly_kg, system)]
    headings = [f"{part} ({MASS.unit(system)})" for system in systems for part in ("Spring", "Fall", "Total")]
    rows: list[list[Any]] = [[year, *yearly] for year in years]
    if len(years) > 1:
        rows.append(["All years", *(weight * len(years) for weight in yearly)])
    return ["Year", *headings], rows


def minimum_schedule(title: str, headings: list[str], rows: list[list[Any]]) -> Schedule:
    cells = [[str(label), *(f"{weight:,}" for weight in weights)] for label, *weights in rows]
    return Schedule(title, headings, cells, [3])


def schedules(contract: Contract) -> list[Schedule]:
    """Those of one species."""
    quota, unit = contract.quota, MASS.unit(contract.units)
    species, form = (quota.species or "").capitalize(), form_of(quota)
    if not form.floored:
        return [
            minimum_schedule(
                f"{species}: minimum removal", *minimum_rows(quota, contract.yearly_kg, contract.units)
            )
        ]
    review = form.review
    periods = [range(year, year + 1) for year in (quota.years[:1] if review else quota.years)]
    periods += [period for period in contract.periods if len(period) > 1 and not review]
    stepped = contract.terms.goal_steps - 1 if contract.terms.goal_bonus else 0
    hauled, rows = bool(contract.hauls and contract.leads), []
    for years in periods:
        floor_kg, goal_kg = contract.floor_kg(years), contract.goal_kg(years)
        steps = [kg for kg, _ in contract.terms.goal_bonuses(floor_kg, goal_kg)][:-1]
        between = (
            [_whole(contract, kg) for kg in steps] if steps and years in contract.periods else [""] * stepped
        )
        counts = (contract.hauls, in_spring(contract.hauls, quota.settings.spring_share)) if hauled else ()
        hauls = (str(count * len(years)) for count in counts)
        rows.append([span(years), *hauls, _whole(contract, floor_kg), *between, _whole(contract, goal_kg)])
    headings = [
        "Year",
        *((f"Complete {contract.noun}s", "In spring (a guide)") if hauled else ()),
        f"Floor ({unit})",
        *(f"Bonus step {at + 1} ({unit})" for at in range(stepped)),
        f"{form.aim.capitalize()} ({unit})",
    ]
    title = f"{species}: {f'{contract.noun}s to make, and ' if hauled else ''}weights to land"
    fixed = Schedule(title, headings, rows, [1, 3] if hauled else [1])
    return [fixed, *(_review_schedules(contract, review) if review else [])]


def _whole(contract: Contract, kg: float) -> str:
    """A step between floor and goal can fall on part of a pound, which has then to be landed whole."""
    return f"{math.ceil(kg / MASS.scale(contract.units) - 1e-6):,}"


def _review_schedules(contract: Contract, review: Review) -> list[Schedule]:
    years, names = contract.quota.years[1:], [*band_names(review), "No survey"]
    grids = []
    for first in range(0, len(years), _YEARS_ACROSS):
        headings, columns = [f"Survey of the year before ({DENSITY.unit(contract.units)})"], []
        for at in range(first, min(first + _YEARS_ACROSS, len(years))):
            headings += [f"{years[at]} {name} ({MASS.unit(contract.units)})" for name in ("floor", "goal")]
            columns += [
                [*review.floors[at], review.missed_floors[at]],
                [*review.goals[at], review.missed_goals[at]],
            ]
        rows = [
            [name, *(_whole(contract, contract.whole_kg(kg_ha)) for kg_ha in weights)]
            for name, *weights in zip(names, *columns, strict=True)
        ]
        title = f"{(contract.quota.species or '').capitalize()}: review table" * (not first)
        grids.append(Schedule(title, headings, rows, list(range(1, len(headings), 2))))
    return grids
