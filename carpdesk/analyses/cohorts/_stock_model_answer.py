"""The stock model's answer for the same commercial harvest, and why the cohort model's differs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from carpdesk.analyses.cohorts._inputs import TYPED, Inputs
from carpdesk.analyses.cohorts._wording import biomass_in_words, percent
from carpdesk.analyses.cohorts.model_settings import GoalSettings
from carpdesk.models.cohort.outcomes import MEDIAN, compare
from carpdesk.models.cohort.parameters import CAPACITY, REBOUND, START, Controls
from carpdesk.models.cohort.trajectory import Trajectory
from carpdesk.models.dynamics import Floats
from carpdesk.models.stock_model import States, advance
from carpdesk.progress import Progress, part
from carpdesk.project.units import DENSITY
from carpdesk.reports.chances import a_chance
from carpdesk.reports.report import Column, Table

_AGREEMENT = math.log(1.15)
_TRACE_KG_HA = 0.1
_COLUMNS = (
    Column("year", "Year", style="count", help="Years since control began."),
    Column("calendar_year", "1 January", style="year"),
    Column("cohort_kg_ha", "Cohort model", DENSITY),
    Column("stock_model_kg_ha", "Stock model", DENSITY),
    Column("p05", "Stock model, 5%", DENSITY),
    Column("p95", "Stock model, 95%", DENSITY),
)


@dataclass(frozen=True, eq=False)
class StockModelAnswer:
    """``median`` has the biomass of each year from the start of control."""

    words: str
    table: Table
    median: Floats


def stock_model_answer(
    given: Inputs, states: States, mix: Controls, result: Trajectory, progress: Progress
) -> StockModelAnswer:
    states, end, last = _as_typed(given, states), result.final.year, result.years[-1].year
    shares = [mix.commercial] * end + [0.0] * (last - end)
    low, median, high, under = _futures(states, shares, given, part(progress, 0, 0.3))
    rows = (
        {"year": year, "calendar_year": (given.first_year or 0) + year}
        | {"cohort_kg_ha": result.at(year).biomass[MEDIAN], "stock_model_kg_ha": median[year]}
        | {"p05": low[year], "p95": high[year]}
        for year in range(last + 1)
    )
    harvest = f"the same {percent(mix.commercial)} harvest" if mix.commercial else "no harvest"
    why = _why(given, states, mix, result, median[end], part(progress, 0.3, 1))
    ending = f"{biomass_in_words(median[end])}, with {a_chance(under[end])}"
    words = f"With {harvest}, the stock model behind the quota ends at {ending}{why}."
    note = "Medians. The stock model takes the commercial rate from all ages, and knows no other control."
    return StockModelAnswer(words, Table("stock_model", "Stock model", _COLUMNS, rows, note), median)


def _as_typed(given: Inputs, states: States) -> States:
    """A start, K or r that was typed for the cohort model holds for both."""
    typed = {
        field: np.full_like(states.r, given.used[name][0])
        for name, field in ((START, "biomass"), (CAPACITY, "k"), (REBOUND, "r"))
        if given.used.get(name, (0, ""))[1] == TYPED
    }
    return replace(states, **typed)


def _futures(states: States, shares: Sequence[float], given: Inputs, progress: Progress) -> Floats:
    """The 5%, 50% and 95% points of each 1 January, and the share under the threshold.

    Each year opens with its share being taken.
    """
    assert isinstance(given.settings, GoalSettings)
    rng, threshold = np.random.default_rng([given.settings.seed, 2]), given.settings.threshold

    def summed_up(biomass: Floats) -> list[float]:
        return [*np.quantile(biomass, (0.05, 0.5, 0.95)), float(np.mean(biomass < threshold))]

    biomass = states.biomass
    points = [summed_up(biomass)]
    for year, share in enumerate(shares):
        progress(year / len(shares), "Running the stock model")
        biomass = advance(states, biomass * (1 - share), 1.0, rng.standard_normal(len(biomass)))
        points.append(summed_up(biomass))
    return np.transpose(points)


def _why(
    given: Inputs, states: States, mix: Controls, result: Trajectory, stock_kg_ha: float, progress: Progress
) -> str:
    """The largest of three steps that lead from the stock model's answer to the cohort model's.

    They are: sparing the young fish; swapping the models; and adding the other controls.
    """
    end, cohort_kg_ha = result.final.year, result.final.biomass[MEDIAN]
    taken = [
        removal.commercial / max(result.at(year).biomass[MEDIAN], 1e-9)
        for year, removal in enumerate(result.removals)
    ]
    sparing = _futures(states, np.minimum(taken, 1).tolist(), given, part(progress, 0, 0.4))
    alone, harvest_alone = Controls(mix.commercial), cohort_kg_ha
    if mix != alone or given.lake.barrier:
        found = compare(
            given.lake, given.draws.values, [alone], end, 0, part(progress, 0.4, 1), barred=[False]
        )
        harvest_alone = found.quantiles[0, MEDIAN]
    steps = np.diff(
        np.log(np.maximum([stock_kg_ha, sparing[1, -1], harvest_alone, cohort_kg_ha], _TRACE_KG_HA))
    )
    gap = steps.sum()
    if abs(gap) < _AGREEMENT:
        by_chance = ", but only because the controls on young fish offset the two models' differences"
        return ", much as the cohort model does" + by_chance * bool(abs(steps[-1]) >= _AGREEMENT)
    reasons = (
        f"its nets miss the fish under age {given.lake.harvest_age}, which go on growing",
        _structure(given, mix, higher=gap > 0),
        "it has the controls on young fish too, which the stock model cannot follow",
    )
    largest = int((steps * np.sign(gap)).argmax())
    return f"; the cohort model is {'higher' if gap > 0 else 'lower'} mainly because {reasons[largest]}"


def _structure(given: Inputs, mix: Controls, *, higher: bool) -> str:
    if CAPACITY not in given.used:
        return "its recruitment is not scaled to this lake"
    if REBOUND not in given.used:
        return "its young fish come back at a rate that is typed or borrowed, not at this lake's"
    if not mix.commercial:
        return "its age classes take years to pass through, and it has no good and bad years"
    if higher:
        return "its fish spawn before they are caught, and thinning them lets more young survive"
    return (
        "young fish take years to replace the weight of those caught, while the stock model regrows at once"
    )
