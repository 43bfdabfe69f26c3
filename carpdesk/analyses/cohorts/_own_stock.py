"""A lake's biomass now, its carrying capacity and its rate of growth, from the stock model."""

import math

import numpy as np

from carpdesk.analyses.cohorts._lake_data import LakeData
from carpdesk.analyses.cohorts.model_settings import ModelSettings
from carpdesk.errors import MissingData, UserError
from carpdesk.findings import About, Finding, Step
from carpdesk.lakes.forecast import lake_forecast
from carpdesk.lakes.observations import history
from carpdesk.lakes.plans.haul_rate import haul_rate
from carpdesk.lakes.stock import NoGrowthRate
from carpdesk.models.cohort.parameters import CAPACITY, REBOUND, START
from carpdesk.progress import Progress, part
from carpdesk.project.dates import in_words
from carpdesk.project.hints import to_set
from carpdesk.project.places import places_of, to_table
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import DENSITY, amount

_STATES = 20_000


def add_stock(own: LakeData, data: Snapshot, settings: ModelSettings, progress: Progress) -> None:
    rng = np.random.default_rng([settings.seed, 1])
    try:
        forecast = lake_forecast(data, part(progress, 0, 0.9))
    except UserError as reason:
        _add_latest_estimate(own, data, settings, reason, rng, part(progress, 0.9, 1))
        return
    own.forecast, own.states = forecast, forecast.states(forecast.first_year, _STATES, rng)
    sample = {START: own.states.biomass, CAPACITY: own.states.k, REBOUND: own.states.r}
    medians = {name: float(np.median(values)) for name, values in sample.items()}
    own.add_sample(medians | {START: forecast.now.median}, sample)
    own.warnings += forecast.warnings
    own.rate = haul_rate(data, part(progress, 0.9, 1))


def _add_latest_estimate(
    own: LakeData,
    data: Snapshot,
    settings: ModelSettings,
    reason: UserError,
    rng: np.random.Generator,
    progress: Progress,
) -> None:
    """With no forecast, the lake is taken to be resting at its latest estimate."""
    used = history.observations(data, progress).used_biomass
    if not used:
        if settings.lake_biomass:
            raise MissingData(
                f"{own.lake} has no dated biomass estimate to start from. Enter one under Data › Biomass, or "
                "type a starting biomass instead.",
                "biomass",
            )
        if settings.capacity is None:
            told = Finding(
                "no-estimate",
                f"{own.lake} has no biomass estimate, so the level of the stock says nothing about it.",
                advice=f"Enter one under Data › Biomass, or type a carrying capacity{to_set('capacity')}.",
                about=About("biomass"),
                steps=[to_table("biomass")],
                deciding=True,
            )
            own.warnings.append(told)
            own.steps.append(Step("Enter a biomass estimate", table="biomass"))
        return
    latest = used[-1]
    variance = math.log1p((latest.sd / latest.value) ** 2) if latest.sd > 0 else 0.0
    drawn = rng.lognormal(math.log(latest.value), math.sqrt(variance), _STATES)
    own.add_sample({START: latest.value, CAPACITY: latest.value}, {START: drawn, CAPACITY: drawn})
    no_class = isinstance(reason, NoGrowthRate)
    step = Step("Choose a growth class" if no_class else "Open the forecast", analysis="forecast")
    resting = (
        f"There is no forecast, so the lake is taken to rest at its estimate of {in_words(latest.date)}, "
        f"{amount(latest.value, DENSITY)}, whatever has been harvested, and to grow back as fast as Malheur "
        "Lake's carp."
    )
    if no_class:
        advice = f"Choose a growth class for {own.species} on the Model fit tab."
        told = Finding("no-forecast", resting, advice=advice, deciding=True, steps=[step])
    else:
        told = reason.as_finding("no-forecast", resting, deciding=True, steps=places_of(reason))
    own.warnings.append(told)
    own.steps.append(step)
