"""Stocks to fit: simulated ones, and the textbook series of the shared data."""

import numpy as np

from carpdesk.models.dynamics import Growth, follow, schedule
from carpdesk.models.fitting.inputs import FitData, Series
from carpdesk.project.dates import day_at, decimal_year
from tests.helpers import snapshot_with

B0, Q = 280.0, 0.07
STOCK = {"lake": "Simulated Lake", "species": "common carp"}


def true_growth(model):
    return Growth(model, 0.3, np.inf if model == "exponential" else 300.0, 1.3)


def simulated_stock(model, timing="pulsed", kinds=("biomass", "index"), *, cv=0.05, stated=True, seed=1):
    """Sixteen years from 2000, in which the stock is fished down, recovers, and is fished again."""
    growth, years = true_growth(model), np.arange(2000, 2016)
    hauls = np.array([decimal_year(f"{year}-{day}") for year in years for day in ("03-15", "10-20")])
    efforts = np.repeat([0.3, 0.02, 0.25], [6, 6, 4]) + {"exponential": 0.1, "fox": 0.08}.get(model, 0)
    catches = np.zeros(len(hauls))
    for i, (year, effort) in enumerate(zip(years, efforts, strict=True)):
        standing = follow(growth, B0, schedule(timing, 2000.0, hauls, catches, [year]))[0]
        catches[2 * i : 2 * i + 2] = effort * standing * np.array([0.86, 0.14])
    rng, series = np.random.default_rng(seed), []
    for kind in kinds:
        day, scale = ("04-20", 1.0) if kind == "biomass" else ("09-10", Q)
        times = np.array([decimal_year(f"{year}-{day}") for year in years])
        true = scale * follow(growth, B0, schedule(timing, 2000.0, hauls, catches, times))
        values = true * rng.lognormal(0, cv, len(times))
        series.append(Series(kind, kind, times, values, values * (cv if stated else np.nan)))
    return FitData(2000.0, hauls, catches, tuple(series))


def textbook_stock(shared_data, name):
    years, catches, index = np.loadtxt(shared_data / "series" / f"{name}.csv", delimiter=",", skiprows=1).T[
        :3
    ]
    return FitData(
        years[0], years + 0.5, catches, (Series("index", "cpue", years + 0.5, index, index * np.nan),)
    )


def rows_of(stock, area_ha=100.0):
    """The rows of a project that holds ``stock``, by table."""
    tables = {
        "lakes": [{"lake": STOCK["lake"], "area_ha": area_ha}],
        "harvest": [],
        "biomass": [],
        "index": [],
    }
    for time, catch in zip(stock.harvest_times.tolist(), stock.catches.tolist(), strict=True):
        tables["harvest"].append({**STOCK, "date": str(day_at(time)), "weight_kg": catch * area_ha})
    for series in stock.series:
        for time, value, sd in np.column_stack([series.times, series.values, series.sds]).tolist():
            sd = None if np.isnan(sd) else sd
            cells = {
                "biomass": {"biomass_kg_ha": value, "sd_kg_ha": sd},
                "index": {"series": series.name, "value": value, "cv": sd and sd / value},
            }
            tables[series.kind].append({**STOCK, "date": str(day_at(time)), **cells[series.kind]})
    return tables


def snapshot_of(stock, area_ha=100.0):
    return snapshot_with(**rows_of(stock, area_ha))


def snapshot_of_record(record, area_ha=100.0):
    """A project that holds a stock model's ``Record``."""
    series = tuple(
        Series(
            "index" if number else "biomass",
            f"index {number}",
            *(values[record.series == number] for values in columns),
        )
        for number in np.unique(record.series)
        for columns in [(record.times, record.values, record.values * record.cvs)]
    )
    return snapshot_of(FitData(0.0, record.haul_times, record.catches, series), area_ha)
