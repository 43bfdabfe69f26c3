import math

import numpy as np
import pytest

from carpdesk.analyses import catalogue
from carpdesk.errors import MissingData, UserError
from carpdesk.models.survey_design import information_for, narrowing
from tests.field_sheets import STOCK, words
from tests.hauled_studies import planned_studies
from tests.helpers import snapshot_with


def plan(data=None, **settings):
    return catalogue.run("survey-plan", data or snapshot_with(), settings)


def test_sample_sizes_match_robson_and_regier():
    assert [information_for(a) for a in (0.5, 0.25, 0.1)] == pytest.approx([24.35, 69.83, 391.45], abs=0.01)
    for size, each in ((1000, 210), (10_000, 772), (100_000, 2575)):
        (row,) = plan(fish=size, fish_per_hour=20).table("plan").rows
        assert (row["marked"], row["examined"], row["boat_hours"]) == (each, each, 2 * each / 20)
    needed = math.ceil(10_000 / (1 + 3000 * 9999 / (7000 * 69.83)))
    assert plan(fish=10_000, marked=3000).table("plan").column("examined") == [needed]
    assert plan(fish=10_000, examined=3000).table("plan").column("marked") == [needed]
    assert plan(fish=10_000, marked=772, examined=772).table("plan").rows[0]["precision"] == pytest.approx(
        0.25, abs=1e-3
    )


@pytest.mark.parametrize("precision", [0.5, 0.25, 0.1])
@pytest.mark.parametrize("sizes", [{"fish": 1000}, {"fish": 100_000}, {"fish": 20_000, "examined": 5000}])
def test_planned_surveys_keep_their_promise(sizes, precision):
    assert 0.92 <= planned_studies(sizes | {"precision": precision}, np.random.default_rng(1)) <= 0.98


def test_what_cannot_be_planned_is_said():
    with pytest.raises(MissingData, match="Type a guess"):
        plan()
    with pytest.raises(UserError, match="cannot take all"):
        plan(fish=100, marked=100)
    assert plan(fish=20, precision=0.02).table("plan").column("marked") == [20]
    assert "is too few" in plan(fish=50_000, marked=20, examined=30).summary


def test_narrowing_matches_the_conjugate_normal():
    prior_sd, tau, cv = 0.6, 0.25, 0.2
    biomass = 200 * np.random.default_rng(1).lognormal(0, prior_sd, 400_000)
    found = narrowing(biomass, np.full(len(biomass), tau), 100, cv, 2)
    posterior_sd = (prior_sd**-2 + 1 / (math.log1p(cv**2) + tau**2)) ** -0.5
    assert (found.low, found.high) == pytest.approx(
        200 * np.exp(np.array([-1, 1]) * 1.2816 * posterior_sd), rel=0.01
    )


def lakes(**kg_ha):
    named = [STOCK | {"lake": lake, "date": "2025-09"} for lake in kg_ha]
    return snapshot_with(
        lakes=[{"lake": lake, "area_ha": 100} for lake in kg_ha],
        biomass=[
            row | {"biomass_kg_ha": b, "sd_kg_ha": b / 2}
            for row, b in zip(named, kg_ha.values(), strict=True)
            if b
        ],
        index=[row | {"series": "fish/h", "value": 40, "mean_weight_kg": 2} for row in named],
    )


def test_a_plan_from_the_forecast_uses_the_lakes_own_weight_and_catch_rate():
    data = lakes(Blue=250)
    report, now = plan(data), catalogue.run("quota", data).table("summary").rows[0]["start_kg_ha"]
    (row,) = report.table("plan").rows
    assert row["n"] == pytest.approx(now * 100 / 2)
    assert row["boat_hours"] == (row["marked"] + row["examined"]) / 40
    none, *surveys = report.table("options").rows
    assert all(none["p10_kg_ha"] < of["p10_kg_ha"] < of["p90_kg_ha"] < none["p90_kg_ha"] for of in surveys)
    assert row["floor_share"] > none["floor_share"]
    assert "raise the floors" in report.lead


def test_lakes_are_ranked_by_the_doubt_that_a_survey_would_remove():
    report = catalogue.run("survey-ranking", lakes(Clean=8, Crowded=300, Near=90, Unknown=0))
    assert report.table("ranking").column("lake") == ["Crowded", "Near", "Clean"]
    assert "for want of any estimate: Unknown" in words(report)
