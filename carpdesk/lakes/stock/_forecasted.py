"""A stock from the lake's forecast, and whether that is the right basis."""

from dataclasses import replace

import numpy as np

from carpdesk.lakes.forecast import lake_forecast
from carpdesk.lakes.forecast.options import Settings
from carpdesk.lakes.stock._options import StockSettings
from carpdesk.lakes.stock.result import Stock
from carpdesk.models.dynamics import Floats, Growth
from carpdesk.progress import Progress
from carpdesk.project.snapshot import Snapshot
from carpdesk.reports.saved import stored_settings
from carpdesk.reports.settings import specs

_TYPED = {
    "r": "a growth rate was typed in",
    "r_sd": "the SD of r was typed in",
    "model": "a growth model was chosen",
}


def forecast_settings(data: Snapshot, settings: StockSettings) -> Settings:
    """Those saved for the stock's forecast, but for what ``settings`` say themselves."""
    own = {
        name: getattr(settings, name)
        for name, spec in specs(StockSettings).items()
        if name in specs(Settings) and getattr(settings, name) != spec.default
    }
    return replace(stored_settings(data, "quota", Settings), **own)


def why_not_forecast(data: Snapshot, settings: StockSettings, chosen: Settings) -> str:
    """Why the automatic basis passes over the forecast; "" if it does not."""
    reasons = [words for name, words in _TYPED.items() if getattr(settings, name) is not None]
    if chosen.growth_prior(data.species) is None:
        reasons.append(f'{data.species} has no "Growth class"')
    return f"The forecast is not used, because {reasons[0]}." if reasons else ""


def from_forecast(data: Snapshot, settings: Settings, start: float | None, progress: Progress) -> Stock:
    forecast = lake_forecast(data, progress, settings, start=start)

    def draw(count: int, rng: np.random.Generator, progress: Progress) -> tuple[Growth, Floats]:
        states = forecast.draws.sample(count, rng)
        return states.growth, states.biomass

    return Stock(
        "forecast",
        Growth("schaefer", float(np.median(forecast.draws.r)), float(np.median(forecast.draws.k))),
        forecast.now.median,
        forecast.start,
        forecast.source,
        draw,
        last_observation=forecast.last_survey.time,
        observations=tuple(forecast.known.used),
        doubtful=bool(forecast.conflicts),
        warnings=forecast.warnings,
        notes=forecast.notes,
        forecast=forecast,
        rough=forecast.rough,
    )
