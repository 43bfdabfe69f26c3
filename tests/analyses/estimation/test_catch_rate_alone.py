import math

import numpy as np
import pandas as pd
import pytest

from carpdesk.analyses import catalogue
from carpdesk.errors import MissingData, UserError
from carpdesk.lakes.observations import history
from carpdesk.lakes.observations.rough import ways_to_an_estimate
from carpdesk.models.screening import IOWA, drawn_in
from carpdesk.project.units import DENSITY, HA_PER_ACRE
from tests.field_sheets import STOCK, fish, words
from tests.helpers import project_with, snapshot_with

TYPED = {"fish_per_hour": 35, "mean_weight": 2.4, "area": 85}
LAKES = [{"lake": "Blue", "area_ha": 85}]
RATE = STOCK | {"date": "2025-09", "series": "electrofishing (fish/h)", "value": 35, "mean_weight_kg": 2.4}


def screened(settings=None, **tables):
    report = catalogue.run("screening", snapshot_with(**tables), settings)
    return report.table("screening").rows[0], report


@pytest.fixture(scope="module")
def iowa(shared_data):
    sheet = pd.read_excel(shared_data / "field" / "iowa_carp_cpue_vs_biomass.xlsx", engine="calamine")
    sheet = sheet.iloc[:18, :7].set_axis(["lake", "year", "rate", "lb", "fish", "lb_acre", "acres"], axis=1)
    return sheet.dropna().astype({"rate": float, "fish": float, "lb_acre": float, "acres": float})


def test_the_check_value_with_its_range_and_chance():
    row, report = screened(TYPED)
    assert row["equation_kg_ha"] == pytest.approx(638, abs=1)
    # Bayes' rule on a grid: lakes of 200 kg/ha with log-SDs 1.5 and 0.3, and errors of 0.75 and 0.25.
    logs = np.linspace(0, 12, 20_001)
    weights = np.exp(
        -((logs - math.log(200)) ** 2) / (2 * 2.34) - (logs - math.log(638.4)) ** 2 / (2 * 0.625)
    )
    below = np.cumsum(weights) / weights.sum()
    expected = np.exp(np.interp([0.025, 0.5, 0.975], below, logs))
    assert [row[f"{name}_kg_ha"] for name in ("lower", "biomass", "upper")] == pytest.approx(
        expected, rel=2e-3
    )
    assert row["chance_over_target"] == pytest.approx(1 - np.interp(math.log(100), logs, below), abs=1e-3)
    assert "85 ha, is outside the range" in words(report)
    assert report.verdict.status == "survey"
    assert not screened(TYPED | {"area": 200})[1].warnings


def test_the_equation_is_that_of_the_iowa_lakes(iowa):
    area_ha = iowa["acres"] * HA_PER_ACRE
    power, log_coefficient = np.polyfit(np.log(area_ha), np.log(iowa["fish"] / area_ha / iowa["rate"]), 1)
    assert (math.exp(log_coefficient), power) == pytest.approx((IOWA.coefficient, IOWA.area_power), rel=0.005)


def test_the_limits_hold_on_an_iowa_lake_left_out(iowa):
    area_ha, misses = iowa["acres"] * HA_PER_ACRE, []
    for lake, out in iowa.groupby("lake"):
        rest = iowa["lake"] != lake
        line = np.polyfit(np.log(area_ha[rest]), np.log((iowa["fish"] / area_ha / iowa["rate"])[rest]), 1)
        lb_ha = np.exp(np.polyval(line, np.log(area_ha[out.index]))) * out["rate"] * out["lb"]
        for kg_ha, found in zip(lb_ha * 0.45359237, out["lb_acre"] * DENSITY.metric_per_us, strict=True):
            median, log_sd = drawn_in(kg_ha, IOWA.log_sd)
            misses.append(abs(math.log(median / found)) > 1.96 * log_sd)
    # Limits that are right miss more than two of 14 in 3% of samples.
    assert (len(misses), sum(misses) <= 2) == (14, True)


def test_a_pond_is_not_given_tons_a_hectare():
    row, report = screened(TYPED | {"area": 2})
    assert row["equation_kg_ha"] == pytest.approx(371 * 44.5**-0.875 * 35 * 2.4)
    assert "The figure is that of a lake of 44 ha" in words(report)


def test_an_agencys_own_equation():
    own = {"equation": "own", "coefficient": 4.7, "intercept": 3, "log_sd": 0.4, "fish_per_hour": 35}
    row, report = screened(own | {"mean_weight": 2.4})
    assert row["equation_kg_ha"] == pytest.approx((4.7 * 35 + 3) * 2.4)
    assert row["log_sd"] == pytest.approx((1 / 2.34 + 1 / (0.4**2 + 0.25**2)) ** -0.5)
    assert "fish/ha = 4.7 × fish per hour + 3" in report.lead
    assert not report.warnings
    in_pounds = own | {"gives": "lb/acre", "area_power": -0.5, "intercept": 0, "area": 100 * HA_PER_ACRE}
    assert screened(in_pounds)[0]["equation_kg_ha"] == pytest.approx(4.7 * 35 / 10 * DENSITY.metric_per_us)
    with pytest.raises(UserError, match="Coefficient"):
        screened(TYPED | {"equation": "own"})


def test_what_it_cannot_screen_is_said():
    with pytest.raises(UserError, match="is for common carp"):
        screened(lakes=LAKES, index=[RATE | {"species": "bigmouth buffalo"}])
    with pytest.raises(MissingData, match="no electrofishing catch rate"):
        screened(lakes=LAKES, index=[RATE | {"series": "trawl (kg/haul)"}])
    with pytest.raises(MissingData, match="mean weight"):
        screened(lakes=LAKES, index=[RATE | {"mean_weight_kg": None}])
    with pytest.raises(UserError, match="no fish at all"):
        screened(TYPED | {"fish_per_hour": 0})


def test_samples_of_the_equations_season_come_first():
    runs = {"2025-05-10": 90, "2025-09-10": 15, "2025-10-10": 20}
    rows = {
        "fish": [fish(date, gear="Electrofishing", count=n, weight_kg=2.4) for date, n in runs.items()],
        "samples": [
            {"lake": "Blue", "date": d, "gear": "Electrofishing", "effort": 0.5, "effort_unit": "h"}
            for d in runs
        ],
    }
    assert screened(lakes=LAKES, **rows)[0]["equation_kg_ha"] == pytest.approx(638, abs=1)
    spring = {table: found[:1] for table, found in rows.items()}
    assert "not from August–October" in words(screened(lakes=LAKES, **spring)[1])


def test_it_is_offered_and_then_reaches_the_models_with_its_log_error():
    with project_with(lakes=LAKES, index=[RATE]) as project:
        assert history.observations(project.snapshot()).biomass == ()
        offer = ways_to_an_estimate(project.snapshot())
        assert "CPUE" in offer.text
        step = offer.steps[0]
        project.save_setting(f"analysis:{step.analysis}", dict(step.settings), step.lake, step.species)
        (rough,) = history.observations(project.snapshot()).biomass
    assert (rough.source, rough.date) == (history.PREDICTED, "2025-09")
    assert (rough.value, rough.raw.value) == pytest.approx((500, 638), abs=1)
    assert math.log1p((rough.raw.sd / rough.raw.value) ** 2) == pytest.approx(0.75**2)


def test_the_lake_page_and_the_forecast_have_the_same_figure():
    lakes, rate = [{"lake": "Blue", "area_ha": 85 * HA_PER_ACRE}], RATE | {"value": 31, "mean_weight_kg": 2.7}
    with project_with(lakes=lakes, index=[rate]) as project:
        project.save_setting("analysis:screening", {"use_in_models": True}, *STOCK.values())
        screening, lake = (catalogue.run(name, project.snapshot()) for name in ("screening", "lake"))
    assert "very roughly 780 kg/ha" in words(screening)
    assert "very roughly 780 kg/ha" in words(lake)
    # The stock model draws the equation's 1,120 in by its own means; 7% is the noise allowed in its checks.
    assert lake.table("now").rows[0]["median"] == pytest.approx(780, rel=0.07)


def test_an_equation_for_every_lake_is_typed_once():
    own = {"equation": "own", "coefficient": 4.7, "intercept": 3}
    with project_with(lakes=LAKES, index=[RATE, RATE | {"lake": "Storm"}]) as project:
        project.save_setting("analysis:screening", {"use_in_models": True}, *STOCK.values())
        for every_lake, expected in ((False, 638), (True, (4.7 * 35 + 3) * 2.4)):
            project.save_setting(
                "analysis:screening", own | {"every_lake": every_lake}, "Storm", "common carp"
            )
            (rough,) = history.observations(project.snapshot().select(*STOCK.values())).biomass
            assert rough.raw.value == pytest.approx(expected, abs=1)


@pytest.mark.parametrize("model", ["linear", "log-log"])
def test_neither_line_through_the_iowa_lakes_may_set_a_quota(iowa, model):
    rows = [STOCK | {"lake": row.lake, "date": str(row.year)} for row in iowa.itertuples()]
    index = [row | {"value": rate} for row, rate in zip(rows, iowa["rate"], strict=True)]
    biomass = [row | {"biomass_kg_ha": b} for row, b in zip(rows, iowa["lb_acre"], strict=True)]
    new = STOCK | {"lake": "New", "date": "2019", "value": 20}
    with project_with(index=[*index, new], biomass=biomass) as project:
        project.save_setting(
            "analysis:cpue-biomass", {"use_in_models": True, "model": model}, "New", new["species"]
        )
        data = project.snapshot().select("New", new["species"])
    assert history.observations(data).biomass == ()
    report = catalogue.run("cpue-biomass", data, {"model": model})
    scale, back = (np.log, np.exp) if model == "log-log" else (np.array, np.array)
    misses = []
    for lake, out in iowa.groupby("lake"):
        rest = iowa[iowa["lake"] != lake]
        line = np.polyfit(scale(rest["rate"]), scale(rest["lb_acre"]), 1)
        predicted = np.maximum(back(np.polyval(line, scale(out["rate"]))), rest["lb_acre"].min() / 10)
        misses += list(np.log(predicted / out["lb_acre"]))
    row = report.table("regression").rows[0]
    assert (row["log_error"], row["useful"]) == (pytest.approx(math.sqrt(np.mean(np.square(misses)))), False)
    assert "does not predict" in report.summary
