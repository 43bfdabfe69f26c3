"""The final biomass under many mixes of controls, which share their draws and the years before control."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from carpdesk.models.cohort._threads import Checkpoint, map_in_threads
from carpdesk.models.cohort.draws import Values
from carpdesk.models.cohort.parameters import Controls, Lake
from carpdesk.models.cohort.population import Population
from carpdesk.models.dynamics import Floats
from carpdesk.progress import Progress, part, silent

QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
MEDIAN = QUANTILES.index(0.5)

# A block of draws and mixes should fit in the processor's cache, yet be long enough that threads seldom
# wait for each other. Its size never depends on the number of threads, so neither do the results.
_DRAWS_A_BLOCK = 2500
_CELLS_A_BLOCK = 20_000


@dataclass(frozen=True, eq=False)
class Outcomes:
    """For each mix, quantiles of the final biomass (kg/ha) and the share of draws under the threshold."""

    quantiles: Floats
    chance: Floats


def quantiles_of(values: Floats, shares: Sequence[float] = QUANTILES) -> Floats:
    """As ``np.quantile`` over the last axis, which the quantiles replace; sorting is several times faster."""
    ordered = np.sort(values, axis=-1)
    places = np.asarray(shares) * (ordered.shape[-1] - 1)
    below, above = ordered[..., np.floor(places).astype(int)], ordered[..., np.ceil(places).astype(int)]
    return np.asarray(below + (above - below) * (places % 1))


def in_blocks(values: Values) -> list[Values]:
    """The draws in order, a few thousand at a time."""
    return [
        {name: column[first : first + _DRAWS_A_BLOCK] for name, column in values.items()}
        for first in range(0, len(values["alpha"]), _DRAWS_A_BLOCK)
    ]


def compare(
    lake: Lake,
    values: Values,
    mixes: Sequence[Controls],
    years: int,
    threshold_kg_ha: float,
    progress: Progress = silent,
    *,
    shares: Sequence[float] = QUANTILES,
    threads: int | None = None,
    barred: Sequence[bool] | None = None,
) -> Outcomes:
    """Run each mix for ``years``. Only summaries are kept, so memory does not grow with the mixes.

    ``barred`` says which mixes have the lake's barrier; by default all do.
    """

    def summarise(final: Floats) -> Floats:
        return np.column_stack([quantiles_of(final, shares), (final < threshold_kg_ha).mean(axis=1)])

    found = _run(lake, values, mixes, years, summarise, progress, threads, barred)
    return Outcomes(found[:, :-1], found[:, -1])


def final_biomass(
    lake: Lake, values: Values, mix: Controls, years: int, progress: Progress = silent
) -> Floats:
    """The biomass (kg/ha) of each draw after ``years`` of one mix."""
    return np.asarray(_run(lake, values, [mix], years, lambda final: final, progress, None)[0])


def _run(
    lake: Lake,
    values: Values,
    mixes: Sequence[Controls],
    years: int,
    keep: Callable[[Floats], Floats],
    progress: Progress,
    threads: int | None,
    barred: Sequence[bool] | None = None,
) -> Floats:
    def establish(block: Values, checkpoint: Checkpoint) -> Population:
        stock = _advance(Population.founded(lake, block), lake.years_before, checkpoint)
        stock.start_from(block)
        return stock

    def control(some: slice, checkpoint: Checkpoint) -> Floats:
        branches = (stock.branch(mixes[some], None if barred is None else barred[some]) for stock in stocks)
        return keep(np.hstack([_advance(branch, years, checkpoint).biomass() for branch in branches]))

    share = lake.years_before / (lake.years_before + years * len(mixes))
    blocks = in_blocks(values)
    # With a single mix, blocks are too short for a second thread to help.
    stocks = map_in_threads(establish, blocks, part(progress, 0, share), "Growing the stock", 1)
    size = _CELLS_A_BLOCK // len(blocks[0]["alpha"])
    groups = [slice(first, first + size) for first in range(0, len(mixes), size)]
    return np.vstack(map_in_threads(control, groups, part(progress, share, 1), "Applying controls", threads))


def _advance(stock: Population, years: int, checkpoint: Checkpoint) -> Population:
    for _ in range(years):
        checkpoint()
        stock.step()
    return stock
