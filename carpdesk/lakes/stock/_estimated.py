"""A stock from one biomass, estimated or typed, carried through the harvest since."""

import numpy as np

from carpdesk.errors import UserError
from carpdesk.findings import About, Finding, Weight
from carpdesk.lakes.forecast.evidence import TooEarly, check_not_too_late, later_than_the_start, no_estimate
from carpdesk.lakes.observations import history
from carpdesk.lakes.observations.hauls import ordered_harvests
from carpdesk.lakes.observations.history import Observation
from carpdesk.lakes.stock._growth import GrowthSource, taken_as_exact
from carpdesk.lakes.stock._options import StockSettings
from carpdesk.lakes.stock.result import INSTANT, Stock
from carpdesk.models.carry_forward import CarriedEstimate
from carpdesk.models.dynamics import Floats
from carpdesk.project.dates import decimal_year, in_words
from carpdesk.project.hints import to_set
from carpdesk.project.places import to_table
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, amount

_DRAWS = 4000


def given(data: Snapshot, settings: StockSettings, start: float, growth_source: GrowthSource) -> Stock:
    if settings.b0 is None:
        raise UserError(
            f'Typed values need a "Starting biomass"{to_set("b0")}. Type it in, or choose another basis.',
            settings=["b0"],
        )
    outside = growth_source(data.species, settings.b0)
    # The typed biomass belongs to 1 January of the first year, which a running contract has left behind.
    typed_at = min(start, settings.first_year or start)
    taken = (
        _catches_between(data, history.harvests(data), typed_at - INSTANT, start) if typed_at < start else ()
    )
    carried = CarriedEstimate(
        outside.growth, outside.r_sd, settings.b0, settings.b0_sd, typed_at, start, *taken
    )
    since = f", less {amount(carried.catches.sum(), DENSITY)} harvested since" * bool(taken)
    return Stock(
        "given",
        outside.growth,
        carried.point()[0] if taken else settings.b0,
        start,
        f"A typed biomass of {amount(settings.b0, DENSITY)}{since}, with {outside.source}.",
        lambda count, rng, progress: carried.draw(count, rng),
        draw_warnings=taken_as_exact(("biomass", settings.b0_sd), ("growth rate", outside.r_sd)),
    )


def _catches_between(
    data: Snapshot, taken: history.Harvests, after: float, before: float
) -> tuple[Floats, Floats]:
    """The times of the harvests in an open interval, and their kg/ha."""
    area_ha = data.require_area_ha(data.lake or "")
    inside = (taken.times > after) & (taken.times < before)
    return taken.times[inside], taken.weights_kg[inside] / area_ha


def from_estimate(
    data: Snapshot,
    settings: StockSettings,
    found: history.Observations,
    start: float,
    growth_source: GrowthSource,
) -> Stock:
    estimate, warnings = _latest_estimate(data, found, start)
    taken = ordered_harvests(data, [estimate], settings.harvest_order)
    times, catches = _catches_between(data, taken, estimate.time, start)
    outside = growth_source(data.species, estimate.value)
    sd, draw_warnings = estimate.sd, taken_as_exact(("growth rate", outside.r_sd))
    if not sd > 0:
        sd = settings.assumed_cv * estimate.value
        draw_warnings += (
            Finding(
                "no-sd",
                f"The estimate has no SD or limits, so the odds assume a CV of {settings.assumed_cv:.0%}.",
                advice="Enter its own under Data › Biomass.",
                about=About("biomass", date=estimate.date),
                steps=[to_table("biomass")],
            ),
        )
    carried = CarriedEstimate(
        outside.growth, outside.r_sd, estimate.value, sd, estimate.time, start, times, catches
    )
    b0, possible = carried.point()
    if not possible:
        # The futures are the draws that could have supplied the harvest, so the best guess is theirs too.
        b0 = float(np.median(carried.draw(_DRAWS, np.random.default_rng(0))[1]))
        warnings.append(
            Finding(
                "outrun-estimate",
                f"More has been harvested since {in_words(estimate.date)} ({amount(catches.sum(), DENSITY)}) "
                "than that estimate and its growth could supply.",
                "The estimate is too low, or a weight or the area is wrong. Survey again.",
                weight=Weight.BARS_SIGNING,
                about=About("biomass", date=estimate.date),
            )
        )
    since = (
        f"less {amount(catches.sum(), DENSITY)} harvested since"
        if len(catches)
        else "no harvest on record since"
    )
    recent = [date for date in taken.dates if estimate.time < decimal_year(date) < start]
    return Stock(
        "estimate",
        outside.growth,
        b0,
        start,
        f"The estimate of {amount(estimate.value, DENSITY)} ({in_words(estimate.date)}), {since}, with "
        f"{outside.source}.",
        lambda count, rng, progress: carried.draw(count, rng),
        last_observation=estimate.time,
        observations=(estimate,),
        doubtful=not possible,
        warnings=(*warnings, *taken.warnings, *found.warnings),
        draw_warnings=draw_warnings,
        notes=tuple(history.placement_notes([estimate.date, *recent])),
        rough=estimate.source == history.PREDICTED,
    )


def _latest_estimate(
    data: Snapshot, found: history.Observations, start: float
) -> tuple[Observation, list[Finding]]:
    used = found.used_biomass
    earlier = [observation for observation in used if observation.time <= start]
    if not used:
        raise no_estimate(data, found)
    stock = f"{data.species} in {data.lake}"
    if not earlier:
        raise TooEarly.of(stock, used[0])
    latest, warnings = earlier[-1], []
    check_not_too_late(stock, latest, start)
    if len(earlier) < len(used):
        warnings.append(later_than_the_start(used[-1]))
    if any(other.date == latest.date and other.value != latest.value for other in earlier):
        told = f"There is more than one estimate for {in_words(latest.date)}; the last entered is used."
        about = About("biomass", date=latest.date)
        warnings.append(Finding("two-estimates", told, "Delete the wrong one.", about=about))
    return latest, warnings
