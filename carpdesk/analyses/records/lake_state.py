"""Where one stock stands: what the lake page and a row of the overview both say."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from carpdesk.analyses.records._common import area_or_lack
from carpdesk.analyses.records.needs import has_marks
from carpdesk.contracts.standing import Standing, progress_now
from carpdesk.errors import UserError
from carpdesk.findings import Finding, Verdict
from carpdesk.lakes.forecast import LakeForecast
from carpdesk.lakes.observations import history
from carpdesk.lakes.observations.history import Observation
from carpdesk.lakes.plans.verdict import stock_verdict
from carpdesk.lakes.stock import StockSettings, find_stock
from carpdesk.lakes.target import target_kg_ha
from carpdesk.progress import Progress
from carpdesk.project.snapshot import Snapshot


@dataclass(frozen=True)
class Now:
    """The biomass on 1 January of ``year``, in kg/ha, and the chance that it is above the target."""

    year: int
    p10: float
    median: float
    p90: float
    chance_above: float


@dataclass(frozen=True)
class LakeState:
    """``area_ha`` is NaN if there is an ``area_lack``. ``problem`` says why there is no forecast."""

    lake: str
    species: str
    area_ha: float
    area_lack: str
    target_kg_ha: float
    surveys: tuple[Observation, ...]
    has_tagging: bool
    forecast: LakeForecast | None
    now: Now | None
    verdict: Verdict | None
    problem: UserError | None
    contract: Standing | None
    warnings: tuple[Finding, ...]

    @property
    def lacks_estimate(self) -> bool:
        return self.now is None and not self.surveys and not (self.has_tagging and self.area_lack)


def lake_state(data: Snapshot, progress: Progress) -> LakeState:
    """``data`` has one lake and species in view. What the stock lacks is part of the answer, not an error."""
    lake, species = data.lake or "", data.species or ""
    area_ha, area_lack = area_or_lack(data, lake)
    target = target_kg_ha(data)
    surveys: list[Observation] = []
    warnings: list[Finding] = []
    forecast = now = verdict = problem = contract = None
    if data.stocks(("biomass", "marks", "fish", "index")):
        # Whatever is wrong with the surveys stops the forecast too, and is told there.
        with suppress(UserError):
            measured = history.measured_biomass(data)
            surveys, warnings = measured.used_biomass, list(measured.warnings)
        try:
            stock = find_stock(data, StockSettings(basis="forecast"), progress)
        except UserError as error:
            problem = error
        else:
            forecast, warnings = stock.forecast, list(stock.warnings)
            assert forecast is not None
            verdict = stock_verdict(stock, forecast.now)
            now = Now(forecast.first_year, *forecast.now, float(np.mean(forecast.draws.biomass > target)))
    try:
        contract = progress_now(data)
    except UserError as error:
        warnings.append(error.as_finding("unreadable-contract"))
    tagging = bool(data.stocks(["marks"]) or (data.stocks(["fish"]) and has_marks(data.rows("fish"))))
    return LakeState(
        lake, species, area_ha, area_lack, target, tuple(surveys), tagging,
        forecast, now, verdict, problem, contract, tuple(warnings),
    )  # fmt: skip
