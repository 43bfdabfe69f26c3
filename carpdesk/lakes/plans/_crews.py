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
from carpdesk.lakes.records.haul_counts import counted_hauls, gear_key
from carpdesk.models.dynamics import Floats
from carpdesk.models.landings import year_level
from carpdesk.models.plans import hauls as model
from carpdesk.models.plans.futures import Fishery, Futures
from carpdesk.models.stock_model import Posterior
from carpdesk.project.dates import decimal_year
from carpdesk.project.hints import hint, to_set
from carpdesk.project.phrases import counted
from carpdesk.project.places import to_table
from carpdesk.project.snapshot import Snapshot
from carpdesk.project.units import number

_YEARS_LEARNT_FROM = 10
TOO_HEAVY = 5.0
"""Rows that take this many times the prior's share are likelier to be totals than single hauls."""
_DAYS_APART, _OFTEN = 5, 0.2
_FLAT = 100.0
_FEWEST_EMPTY, _ONE_FISH_KG = 3, 2.0
"""A year that caught nothing, where it counts, is taken to have caught one fish."""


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
    harvest = data.select(stock.lake, stock.species).rows("harvest")
    rows = counted_hauls(harvest, settings.gear or "")
    rows = rows.assign(time=rows["date"].map(decimal_year).astype(float)).query("time < @stock.start")
    picked = np.resize(rng.permutation(posterior.paths.shape[1]), settings.runs)
    states = posterior.path_ends.take(picked).unfished(posterior.end, stock.start, posterior.seed)
    prior = _prior(settings, area_ha, states.biomass)
    unmarked, findings = rows["stated"].isna(), []
    levels, variances, counts = _levels(rows[unmarked], posterior, area_ha, settings.luck)
    if settings.rows_are is None and prior is not None and len(counts):
        times = math.exp(np.median(model.learn(levels, variances, 0.0, _FLAT)[0]) - np.median(prior))
        findings = [_too_heavy(times, rows[unmarked])] if times > TOO_HEAVY else []
    if settings.rows_are == "totals" or (findings and not _look_single(rows[unmarked])):
        rows = rows[~unmarked]
    levels, variances, counts = _levels(rows, posterior, area_ha, settings.luck)
    findings += [*_mostly_empty(_spanned(rows, posterior), settings), *_other_gear(harvest, rows, settings)]
    if prior is None and not len(counts):
        raise UserError(
            f"{stock.lake} has no {settings.noun} on record to learn from, and Iowa's seines are no guide.",
            advice=(
                f'Type the "Average catch of one set"{to_set("usual_catch_kg")}, or name the gear in'
                " the lake's harvest rows."
            ),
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


def _spanned(rows: pd.DataFrame, posterior: Posterior) -> pd.DataFrame:
    return rows[rows["time"] > posterior.record.start(posterior.priors)]


def _in_empty_years(rows: pd.DataFrame) -> int:
    """The hauls of years that caught nothing, if they are most of the hauls; otherwise 0.

    A few such years are crews after another species. The model has no place for a mean of zero.
    """
    empty = int(rows.loc[rows.groupby("year")["weight_kg"].transform("sum") == 0, "hauls"].sum())
    return empty if empty >= _FEWEST_EMPTY and 2 * empty > rows["hauls"].sum() else 0


def _mostly_empty(rows: pd.DataFrame, settings: HaulSettings) -> list[Finding]:
    if not (empty := _in_empty_years(rows)):
        return []
    return [
        Finding(
            "empty-hauls",
            f"{empty} of the lake's {counted(rows['hauls'].sum(), settings.noun)} were in years that caught "
            "nothing, so little is expected of more.",
            advice="If the crews were after another species, or a 0 means no weight, delete those rows.",
            weight=Weight.BARS_SIGNING,
            about=About("harvest"),
            steps=[to_table("harvest")],
            heading="The hauls catch nothing",
        )
    ]


def _other_gear(harvest: pd.DataFrame, rows: pd.DataFrame, settings: HaulSettings) -> list[Finding]:
    others = harvest.loc[harvest["gear"].map(gear_key) != gear_key(settings.gear or ""), "gear"]
    if len(rows) or others.empty or not (gear := others.mode().iloc[0]):
        return []
    planned = "seine hauls" if settings.is_seine else f"{settings.noun}s"
    told = f'This plan is for {planned}, but the lake has been fished with "{gear}".'
    steps = [Step(f"Plan for {gear}", analysis="haul-quota", settings={"gear": gear})]
    return [
        Finding(
            "other-gear", told, advice=f'Name it under "Gear"{to_set("gear")}.', deciding=True, steps=steps
        )
    ]


def _levels(
    rows: pd.DataFrame, posterior: Posterior, area_ha: float, luck: model.Luck
) -> tuple[Floats, Floats, Floats]:
    """For the latest years: what each says of μ along each history, its variance, and its hauls."""
    rows = _spanned(rows, posterior)
    empty_count = _in_empty_years(rows) > 0
    years = [year for _, year in rows.groupby("year") if empty_count or year["weight_kg"].sum() > 0]
    years = years[-_YEARS_LEARNT_FROM:]
    counts = np.array([year["hauls"].sum() for year in years])
    fishing = [
        posterior.fishing(year["time"].to_numpy(), year["weight_kg"].to_numpy() / area_ha)
        if year["weight_kg"].sum() > 0
        else _ONE_FISH_KG / area_ha / posterior.path_ends.biomass
        for year in years
    ]
    means = np.reshape(fishing, (len(years), posterior.paths.shape[1])) / counts[:, None]
    levels, variances = year_level(means, counts[:, None], luck.shape, luck.year_sd)
    return levels, variances.ravel(), counts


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
        advice=(
            f'Say which under "Harvest rows are"{hint("--set rows_are=hauls or totals")}, or give each'
            " row's number of hauls under Data › Harvest."
        ),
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
