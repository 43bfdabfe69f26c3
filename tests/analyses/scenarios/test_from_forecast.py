"""Scenarios that start from a lake's forecast."""

import math
import re

import numpy as np
import pytest

from carpdesk.analyses import catalogue
from carpdesk.lakes.forecast import lake_forecast
from carpdesk.project.units import render
from tests.helpers import project_with

STOCK = {"lake": "Blue", "species": "common carp"}


def lake_of(kg_ha, **priors):
    survey = STOCK | {"date": "2025-07-01", "biomass_kg_ha": kg_ha, "sd_kg_ha": kg_ha / 5}
    with project_with(lakes=[{"lake": "Blue", "area_ha": 100}], biomass=[survey]) as project:
        project.save_setting("analysis:quota", priors, *STOCK.values())
        return project.snapshot()


@pytest.fixture(scope="module")
def lake():
    return lake_of(200)


def plain_means(states, f_spring, years, rng):
    """Mean biomass by small steps of the logistic equation, each with its share of the year's luck."""
    biomass, total, steps = states.biomass, 0, 20
    for step in range(years * steps):
        biomass = biomass * (1 - f_spring * (step % steps == 4))
        grown = states.k / (1 + (states.k / biomass - 1) * np.exp(-states.r / steps))
        total = total + (biomass + grown) / 2
        biomass = grown * np.exp(states.sigma * rng.standard_normal(len(grown)) / math.sqrt(steps))
    return total / (years * steps)


def test_a_scenario_starts_from_the_forecast_and_levels_off_at_its_k(lake):
    forecast = catalogue.run("forecast", lake)
    now = next(row["median"] for row in forecast.table("biomass").rows if row["year"] == 2026)
    k = next(row["estimate"] for row in forecast.table("parameters").rows if row["name"] == "k")
    path = catalogue.run("scenario", lake, {"f_spring": 0, "f_fall": 0}).figure("trajectory").layers[-2].y
    assert (path[0], path[-1]) == pytest.approx((now, k))


@pytest.mark.parametrize("sigma", [0.2, 0.8])
def test_the_chance_map_keeps_good_and_bad_years(sigma):
    data, rng = lake_of(200, sigma_prior=sigma), np.random.default_rng(5)
    cell = {"f_spring": 0.25, "f_fall": 0, "f_spring_min": 0.25, "f_spring_max": 0.25, "f_fall_max": 0}
    report = catalogue.run(
        "probability-map", data, cell | {"underharvest_up_to": 0, "draws": 6000, "years": 20}
    )
    means = plain_means(lake_forecast(data).states(2026.0, 6000, rng), 0.25, 20, rng)
    (outcome,) = report.table("outcome").rows
    # 3 SE of the difference between two samples of 6,000.
    assert outcome["probability"] == pytest.approx(np.mean(means <= 100), abs=0.028)
    assert outcome["upper_kg_ha"] == pytest.approx(np.quantile(means, 0.975), rel=0.12)
    assert report.table("cells").rows[0]["probability"] == outcome["probability"]


def test_every_page_gives_a_strategy_the_same_chance(lake):
    values = {"f_spring": 0.22, "f_fall": 0.03, "seed": 3}
    chance = (
        catalogue.run("probability-map", lake, values | {"f_spring_max": 0, "f_fall_max": 0})
        .table("outcome")
        .rows[0]["probability"]
    )
    found = [
        catalogue.run("scenario", lake, values | {"underharvest": 0.2}).table("outcome").rows[0],
        catalogue.run("underharvest", lake, values | {"levels": 0.2}).table("levels").rows[1],
        catalogue.run("compare-strategies", lake, {"seed": 3, "underharvest": 0.2})
        .table("strategies")
        .rows[0],
    ]
    assert 0.1 < chance < 0.9
    assert [row["success_share"] for row in found] == pytest.approx([chance] * 3)


@pytest.mark.parametrize("rule", ["reduce-by", "reduce-to"])
@pytest.mark.parametrize("kg_ha", [12, 130, 600])
def test_empty_levels_lie_under_the_lakes_ceiling_so_that_big_removals_happen(kg_ha, rule):
    data = lake_of(kg_ha)
    report, k = catalogue.run("grid", data, {"rule": rule}), np.median(lake_forecast(data).draws.k)
    (heat,) = report.figure("map").layers
    assert 15 <= len(heat.x) <= 32
    assert heat.x[0] < report.settings.b_nuisance < k <= heat.x[-1] < 1.1 * k
    assert report.table("targets").rows[0]["big_removal"]
    assert np.any(heat.region)
    assert ("No harvest is needed" in report.summary) == (kg_ha < 100)


def test_repeated_big_removals_are_counted_and_set_beside_a_single_one():
    report = catalogue.run("grid", lake_of(400), {"rule": "reduce-by"})
    assert re.search(r"taking no more \(\d\d big removals\)", report.summary)
    share = float(re.search(r"just one big removal, it takes (\d+)%", report.lead)[1]) / 100
    outcomes = [
        catalogue.run(
            "scenario", lake_of(400), {"rule": "reduce-by", "b_nuisance": 380, "f_supplemental": f, "runs": 1}
        )
        .table("outcome")
        .rows[0]
        for f in (share, share - 0.02)
    ]
    assert [(row["big_removals"], row["success"]) for row in outcomes] == [(1, True), (1, False)]


def test_break_even_is_at_the_biomass_of_the_years_and_at_the_target(clear_lake):
    report, draws = catalogue.run("ecotrophic", clear_lake), lake_forecast(clear_lake).draws
    r, k, means = np.median(draws.r), np.median(draws.k), report.table("years").column("mean_kg_ha")
    # The paper's own fit has yearly means of 139 to 169 kg/ha.
    assert means == pytest.approx([152.3, 138.7, 138.9, 169.3], rel=0.25)

    def steady_share(before_harvest):
        return 1 - k / (1 + (k / before_harvest - 1) * math.exp(r)) / before_harvest

    assert report.table("break_even").rows[0]["f"] == pytest.approx(steady_share(np.mean(means)))
    assert f"takes {steady_share(100):.0%} a year" in report.lead


def test_typed_levels_are_kept_and_typed_values_keep_the_published_ones(lake):
    typed = {"rule": "reduce-to", "b_nuisance": 170, "reduce_to": 40, "wait_years": 2, "b_nuisance_max": 90}
    used = catalogue.run("grid", lake, typed).settings
    assert {name: getattr(used, name) for name in typed} == typed
    assert 40 < used.b_nuisance_min < 45
    used = catalogue.run("grid", lake, {"rule": "reduce-to", "r": 0.268}).settings
    assert (used.b_nuisance, used.reduce_to, used.wait_years, used.b_nuisance_max) == (335.2, 100, 3, 550)


def test_a_lake_far_under_its_target_needs_no_harvest_on_the_chance_map():
    report = catalogue.run(
        "probability-map", lake_of(12, sigma_prior=0.2), {"draws": 50, "rule": "reduce-by"}
    )
    assert render(report.summary, "metric").startswith(
        "No harvest is needed: doing nothing has a chance over 99%"
    )


def test_scripts_for_either_release_can_read_the_first_layer_of_the_trajectory(clear_lake):
    """0.1 had the planned path there; 0.2.0 had the band there, and the planned path third."""
    band, _, planned, _ = catalogue.run("scenario", clear_lake).figure("trajectory").layers
    assert list(band.y) == list(planned.y)
    assert len(band.lower) == len(band.upper) == len(band.y)
