"""What a lake's log says of its crews: how many hauls they make, and what share of the stock each takes."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from carpdesk.errors import UserError
from carpdesk.findings import About, Finding, Step, Weight
from carpdesk.lakes.plans.forecast_outlook import ForecastOutlook
from carpdesk.lakes.plans.haul_options import HaulSettings
from carpdesk.lakes.plans.haul_plan import Catchability, CrewRecord
from carpdesk.lakes.records.haul_counts import counted_hauls
from carpdesk.models.dynamics import Floats
from carpdesk.models.plans import hauls as model
from carpdesk.models.plans.futures import Fishery, Futures
from carpdesk.models.stock_model import Posterior
from carpdesk.project.dates import decimal_year
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import number

_YEARS_LEARNT_FROM = 10
_TOO_HEAVY = 5.0
"""Rows that take this many times the prior's share are likelier to be totals than single hauls."""
_DAYS_APART, _OFTEN = 5, 0.2
_FLAT = 100.0


@dataclass(frozen=True, eq=False)
class Crews:
    futures: model.HaulFutures
    catchability: Catchability
    record: CrewRecord | None
    findings: list[Finding]


def find_crews(data: Snapshot, outlook: ForecastOutlook, settings: HaulSettings) -> Crews:
    """Each drawn history gets its own μ, which keeps a large stock paired with a small share."""
    stock, posterior = outlook.stock, outlook.forecast.posterior
    area_ha, rng = stock.area_ha or math.nan, np.random.default_rng(settings.seed)
    rows = counted_hauls(data.select(stock.lake, stock.species).rows("harvest"), settings.gear or "")
    rows = rows.assign(time=rows["date"].map(decimal_year).astype(float)).query("time < @stock.start")
    picked = np.resize(rng.permutation(posterior.paths.shape[1]), settings.runs)
    states = posterior.path_ends.take(picked).unfished(posterior.end, stock.start, posterior.seed)
    prior = _prior(settings, area_ha, states.biomass)
    unmarked, findings = rows["stated"].isna(), []
    levels, variances, counts = _levels(rows[unmarked], posterior, area_ha, settings.luck)
    if settings.rows_are is None and prior is not None and len(counts):
        times = math.exp(np.median(model.learn(levels, variances, 0.0, _FLAT)[0]) - np.median(prior))
        findings = [_too_heavy(times, rows[unmarked])] if times > _TOO_HEAVY else []
    if settings.rows_are == "totals" or (findings and not _look_single(rows[unmarked])):
        rows = rows[~unmarked]
    levels, variances, counts = _levels(rows, posterior, area_ha, settings.luck)
    if prior is None and not len(counts):
        raise UserError(
            f"{stock.lake} has no {settings.noun} on record to learn from, and Iowa's seines are no guide.",
            advice='Type the "Average catch of one set" (--set usual_catch_kg=…), or name the gear in the'
            " lake's harvest rows.",
            settings=["usual_catch_kg"],
        )
    prior_sd = _FLAT if prior is None else settings.haul_prior_sd
    means, sd = model.learn(levels[:, picked], variances, 0.0 if prior is None else prior, prior_sd)
    mu = means + sd * rng.standard_normal(settings.runs)
    fishery = Fishery(1.0, 0.0, settings.spring_share, settings.spring_time, settings.fall_time)
    catchability = Catchability(
        np.exp(np.quantile(mu, [0.1, 0.5, 0.9])).tolist(),
        None if prior is None else math.exp(np.median(prior)),
        int(counts.sum()),
        len(counts),
        1 - (sd / prior_sd) ** 2,
    )
    futures = model.HaulFutures(Futures(states, fishery, settings.seed, stock.start % 1), mu, settings.luck)
    return Crews(futures, catchability, crew_record(rows), findings)


def _prior(settings: HaulSettings, area_ha: float, biomass: Floats) -> Floats | None:
    """The prior mean of μ in each future; None for gear of which only the lake's log can tell."""
    if settings.usual_catch_kg is not None:
        share = np.minimum(settings.usual_catch_kg / area_ha / biomass, settings.most_in_a_season)
    elif settings.haul_prior is not None:
        share = np.full(len(biomass), settings.haul_prior)
    elif settings.is_seine:
        return np.full(len(biomass), math.log(model.seine_prior(area_ha).median))
    else:
        return None
    return np.asarray(np.log(-np.log1p(-share)))


def _levels(
    rows: pd.DataFrame, posterior: Posterior, area_ha: float, luck: model.Luck
) -> tuple[Floats, Floats, Floats]:
    """For the latest years with a catch: what each says of μ along each history, its variance, its hauls."""
    rows = rows[rows["time"] > posterior.record.start(posterior.priors)]
    years = [year for _, year in rows.groupby("year") if year["weight_kg"].sum() > 0][-_YEARS_LEARNT_FROM:]
    counts = np.array([year["hauls"].sum() for year in years])
    fishing = [
        posterior.fishing(year["time"].to_numpy(), year["weight_kg"].to_numpy() / area_ha) for year in years
    ]
    means = np.reshape(fishing, (len(years), posterior.paths.shape[1])) / counts[:, None]
    levels, variances = model.year_levels(means, counts, luck)
    return levels, variances, counts


def _look_single(rows: pd.DataFrame) -> bool:
    """Totals for weeks or seasons do not follow each other within days."""
    gaps = np.diff(np.sort(rows["time"].to_numpy())) * 365
    return len(gaps) > 0 and float(np.mean(gaps < _DAYS_APART)) >= _OFTEN


def _too_heavy(times: float, rows: pd.DataFrame) -> Finding:
    return Finding(
        "hauls-or-totals",
        f"Each harvest row took about {number(times, 2)} times the share that one haul usually does: are they"
        " single hauls, or totals of several?",
        "Many are only days apart, so they are taken as single hauls meanwhile."
        if _look_single(rows)
        else "They are taken as totals meanwhile, so the catch of a haul is borrowed.",
        advice='Say which under "Harvest rows are" (--set rows_are=hauls or totals), or give each row\'s'
        " number"
        " of hauls under Data › Harvest.",
        weight=Weight.BARS_SIGNING,
        about=About("harvest", tuple(map(int, rows.index))),
        steps=[
            Step("They are single hauls", settings={"rows_are": "hauls"}),
            Step("They are totals", settings={"rows_are": "totals"}),
        ],
        heading="Single hauls, or totals?",
    )


def crew_record(rows: pd.DataFrame) -> CrewRecord | None:
    """From ``counted_hauls``."""
    if rows.empty:
        return None
    years = rows.groupby("year")[["hauls", "weight_kg"]].sum()
    latest = years.iloc[-_YEARS_LEARNT_FROM:]
    return CrewRecord(
        len(years),
        math.floor(years["hauls"].median() + 0.5),
        int(years["hauls"].max()),
        int(years.index.to_numpy()[years["hauls"].argmax()]),
        float((latest["weight_kg"] / latest["hauls"]).median()),
        float(latest["weight_kg"].median()),
    )
