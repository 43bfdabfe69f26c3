"""The contract that is signed. It holds terms only."""

import math

from carpdesk.contracts.contract import Contract
from carpdesk.contracts.sheet import QuotaSheet
from carpdesk.export.documents.document import (
    Block,
    Grid,
    Heading,
    Notice,
    Pairs,
    Paragraph,
    Part,
    Signatures,
)
from carpdesk.export.documents.quota_blocks import SIGNERS, letterhead, schedule_grid
from carpdesk.lakes.plans.forms import form_of
from carpdesk.lakes.plans.wording import span
from carpdesk.lakes.plans.year_tables import band_names
from carpdesk.models.plans.reviewed import Review
from carpdesk.project.dates import in_words
from carpdesk.project.phrases import joined
from carpdesk.project.units import DENSITY, MASS

_YEARS_ACROSS = 4


def contract_part(sheet: QuotaSheet, contract: Contract) -> Part:
    quota, terms = contract.quota, contract.terms
    particulars = [
        ("Lake", quota.lake or ""),
        ("Species", joined([part.quota.species or "" for part in contract.parts])),
        ("Contractor", terms.contractor),
        ("Contract number", terms.number),
        ("First day", in_words(contract.start_date)),
        ("Last day", in_words(contract.end_date)),
    ]
    blocks: list[Block] = [
        *letterhead(sheet),
        Heading(f"Removal contract: {quota.lake}", 0),
        *[Notice(contract.draft, "Not to be signed until the agency has confirmed it.")]
        * bool(contract.draft),
        Pairs(particulars, across=2),
        *(grid for part in contract.parts for grid in _weights(part)),
        Heading("Terms"),
        Pairs(sheet.terms),
        Signatures(SIGNERS, ["Signature", "Name and title", "Date"]),
        *[Paragraph(quota.about_data, "quiet")] * bool(quota.about_data),
    ]
    return Part(blocks, one_page=True, units=contract.units, footer=f"Contract {terms.number}: {quota.lake}")


def _whole(contract: Contract, kg: float) -> str:
    """A step between floor and goal can fall on part of a pound, which has then to be landed whole."""
    return f"{math.ceil(kg / MASS.scale(contract.units) - 1e-6):,}"


def _weights(contract: Contract) -> list[Grid]:
    quota, unit = contract.quota, MASS.unit(contract.units)
    species = (quota.species or "").capitalize()
    if not quota.has_floors:
        return [
            schedule_grid(QuotaSheet(quota, contract=contract), contract.units, f"{species}: minimum removal")
        ]
    review = form_of(quota).review
    periods = [range(year, year + 1) for year in (quota.years[:1] if review else quota.years)]
    periods += [period for period in contract.periods if len(period) > 1 and not review]
    stepped = contract.terms.goal_steps - 1 if contract.terms.goal_bonus else 0
    rows = []
    for years in periods:
        floor_kg, goal_kg = contract.floor_kg(years), contract.goal_kg(years)
        steps = [kg for kg, _ in contract.terms.goal_bonuses(floor_kg, goal_kg)][:-1]
        between = (
            [_whole(contract, kg) for kg in steps] if steps and years in contract.periods else [""] * stepped
        )
        rows.append([span(years), _whole(contract, floor_kg), *between, _whole(contract, goal_kg)])
    headings = [
        "Year",
        f"Floor ({unit})",
        *(f"Bonus step {at + 1} ({unit})" for at in range(stepped)),
        f"Goal ({unit})",
    ]
    fixed = Grid(
        headings, rows, title=f"{species}: weights to land", numeric=range(1, len(headings)), bold_columns=[1]
    )
    return [fixed, *(_review_grids(contract, review) if review else [])]


def _review_grids(contract: Contract, review: Review) -> list[Grid]:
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
        width = len(headings)
        grids.append(
            Grid(headings, rows, title=title, numeric=range(1, width), bold_columns=range(1, width, 2))
        )
    return grids
