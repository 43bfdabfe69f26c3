"""Check values are from an independent calculation."""

import json
import math

import numpy as np
import pytest

from carpdesk.analyses import catalogue
from carpdesk.errors import MissingData, UserError
from carpdesk.export.text import as_json
from carpdesk.project.units import DENSITY, render
from tests.helpers import project_with, snapshot_with
from tests.simulated_lakes import Case, Lake, try_lake

POINT = {"confidence": "none", "underharvest": 0}
GIVEN = {"basis": "given", "r": 0.268, "b0": 142}
CARP = {"lake": "Blue", "species": "common carp"}
LAKES = [{"lake": "Blue", "area_ha": 100}]
ESTIMATE = [CARP | {"date": "2018-01-01", "biomass_kg_ha": 200, "sd_kg_ha": 20}]


def quota(data, **values):
    return catalogue.run("quota", data, values)


def summary(data, **values):
    return quota(data, **values).table("summary").rows[0]


def warnings(report):
    return " ".join(render(warning, "metric") for warning in report.warnings)


def test_given_check_value(clear_lake):
    report = quota(clear_lake, **GIVEN, **POINT)
    row = report.table("summary").rows[0]
    assert (row["quota_kg_ha"], row["holding_kg_ha"]) == pytest.approx((44.587, 25.330), abs=5e-4)
    assert sum(report.table("quota").column("lb")) / 3 == pytest.approx(143_909, abs=1)
    assert (
        render(report.summary, "us")
        == "Remove at least 143,909 lb of common carp a year in 2011–2013 to bring Clear Lake from 127 to 89"
        " lb/acre."
    )


def test_underharvest_check_value():
    # The tolerance is three standard errors of an 80th percentile from 4,000 draws.
    assert summary(snapshot_with(), **GIVEN, underharvest=0.3)["quota_kg_ha"] == pytest.approx(55.06, abs=0.2)


def test_fit_check_value(clear_lake):
    row = summary(clear_lake, basis="fit", **POINT)
    assert (row["basis"], row["first_year"]) == ("fit", 2011)
    assert (row["quota_kg_ha"], row["start_kg_ha"]) == pytest.approx((65.10, 190.97), abs=0.01)


def test_an_estimate_is_carried_through_later_harvest_only():
    hauls = [("2017-06-01", 9999), ("2018-01-01", 9999), ("2019-01-01", 5000), ("", 777)]
    data = snapshot_with(
        lakes=LAKES, biomass=ESTIMATE, harvest=[CARP | {"date": d, "weight_kg": w} for d, w in hauls]
    )
    report = quota(data, basis="estimate", **POINT)
    expected = (200 * math.exp(0.268) - 50) * math.exp(0.268)
    assert report.table("summary").rows[0]["start_kg_ha"] == pytest.approx(expected)
    assert "777 kg" in warnings(report)
    # A haul on the first day of the contract is part of the quota, not of the past.
    assert summary(data, basis="estimate", **POINT, first_year=2019)["start_kg_ha"] == pytest.approx(
        200 * math.exp(0.268)
    )


def test_auto_never_ignores_what_was_typed(clear_lake):
    assert summary(clear_lake, r=0.1)["basis"] == "estimate"
    assert summary(clear_lake, b0=300)["basis"] == "given"


def test_auto_refuses_a_failing_fit_and_a_forced_one_is_flagged(clear_lake):
    automatic = quota(clear_lake, model="pella-tomlinson", k=400, p=1)
    assert automatic.table("summary").rows[0]["basis"] == "estimate"
    assert "fails its checks" in " ".join(automatic.notes)
    forced = quota(clear_lake, model="pella-tomlinson", basis="fit", runs=200)
    assert "doubtful" in forced.summary
    assert "The fit fails" in forced.detail.warnings[0]


@pytest.mark.parametrize("model", ["exponential", "schaefer", "fox", "pella-tomlinson"])
@pytest.mark.parametrize("basis", ["fit", "estimate", "given"])
def test_every_basis_and_model_meets_the_chance_asked_for(basis, model):
    data = Lake(Case("fit", 8, "schaefer"), np.random.default_rng(3)).records()
    report = quota(
        data, basis=basis, model=model, k=600, p=1.3, b0=250, b0_sd=30, target=50, confidence=0.9, runs=500
    )
    assert report.table("summary").rows[0]["chance"] == pytest.approx(0.9, abs=0.02)
    row = next(row for row in report.table("by_length").rows if row["years"] == 3)
    assert row["at_50_kg"] < row["at_80_kg"] < row["at_90_kg"] == report.table("summary").rows[0]["quota_kg"]
    assert sum(report.table("margin").column("share")) == pytest.approx(1)


def test_the_ec_basis_is_ec_times_production(clear_lake):
    production = 10 ** (0.32 + 0.94 * math.log10(159.5) - 0.17 * math.log10(16_000))
    row = summary(clear_lake, basis="ec", max_weight_kg=16, ec=1.2)
    assert (row["production_kg_ha"], row["quota_kg_ha"]) == pytest.approx((production, 1.2 * production))
    solved = summary(clear_lake, basis="ec", max_weight_kg=16)
    assert solved["chance"] == pytest.approx(0.8, abs=0.001)
    assert solved["ec"] * production == pytest.approx(solved["quota_kg_ha"])


def test_the_published_break_even_ec_holds_a_stock_steady():
    values = {"basis": "ec", "max_weight_kg": 12, "b0": 100, "spring_share": 1, "spring_time": 0}
    assert summary(snapshot_with(), **values, **POINT)["ec"] == pytest.approx(0.756, abs=5e-4)


def test_the_odds_of_a_chosen_weight_follow_the_lognormal():
    # One year, no growth, landed in full: 120 kg/ha is enough when the biomass is at most 220.
    data = snapshot_with(lakes=LAKES, biomass=ESTIMATE)
    values = {"r": 0, "years": 1, "underharvest": 0, "runs": 20_000}
    expected = 0.5 * (1 + math.erf(math.log(220 / 200) / math.sqrt(2 * math.log(1.01))))
    assert summary(data, **values, minimum_kg=12_000)["chance"] == pytest.approx(expected, abs=0.01)
    odds = catalogue.run("odds", data, values | {"capacity_kg": 12_000})
    assert odds.table("summary").rows[0]["chance"] == pytest.approx(expected, abs=0.01)
    # 40 kg/ha a year must take off 200·exp(0.8416·σ) − 100 = 117.5 kg/ha: three years.
    assert (
        catalogue.run("odds", data, values | {"capacity_kg": 4000}).table("summary").rows[0]["years_needed"]
        == 3
    )


def test_the_same_seed_gives_the_same_sheet(clear_lake):
    first, again, other = (as_json(quota(clear_lake, seed=seed, runs=500)) for seed in (1, 1, 2))
    assert first == again
    assert json.loads(first)["summary"] != json.loads(other)["summary"]


@pytest.mark.parametrize(
    ("harvest", "values", "told"),
    [
        (1000, {}, "more than the lake has ever yielded"),
        (1000, {}, "starts in 2019, which is past"),
        (1000, {"years": 1}, "more than half the standing biomass"),
        (90_000, {}, "More has been harvested since"),
        (1000, {"first_year": 2024}, "years past the last survey"),
        (1000, {"first_year": 2030}, "above any plausible density"),
        (1000, {"minimum_kg": 15_000}, "the fish run out"),
    ],
)
def test_feasibility_warnings(harvest, values, told):
    data = snapshot_with(
        lakes=LAKES, biomass=ESTIMATE, harvest=[CARP | {"date": "2018-05-01", "weight_kg": harvest}]
    )
    assert told in warnings(quota(data, basis="estimate", **values))


def test_harvest_under_a_similar_name_is_pointed_out():
    harvest = [CARP | {"lake": "Blue Lake (Monona)", "date": "2018-05-01", "weight_kg": 9}]
    report = quota(snapshot_with(lakes=LAKES, biomass=ESTIMATE, harvest=harvest).select("Blue", None))
    assert "harvest under Blue Lake (Monona), which is not counted" in warnings(report)


def test_a_modest_quota_on_good_data_has_no_warning():
    harvest = [CARP | {"date": "2017-05-01", "weight_kg": 20_000}]
    assert not quota(
        snapshot_with(lakes=LAKES, biomass=ESTIMATE, harvest=harvest), target=300, first_year=2019
    ).warnings


def test_missing_input_names_the_cause_and_the_cure():
    with pytest.raises(MissingData, match=r"Blue has no area.*Data › Lakes"):
        quota(snapshot_with(biomass=ESTIMATE))
    with pytest.raises(MissingData, match=r"no biomass estimate for common carp in Blue.*Data › Biomass"):
        quota(snapshot_with(lakes=LAKES, harvest=[CARP | {"date": "2018", "weight_kg": 1}]))
    with pytest.raises(UserError, match=r"no growth rate for bigmouth buffalo.*--set r="):
        quota(snapshot_with(lakes=LAKES, biomass=[ESTIMATE[0] | {"species": "bigmouth buffalo"}]))
    with pytest.raises(UserError, match="Carrying capacity"):
        quota(snapshot_with(), **GIVEN, model="fox")
    with pytest.raises(UserError, match="Starting biomass"):
        quota(snapshot_with(), basis="given", r=0.2)
    with pytest.raises(UserError, match="Heaviest fish"):
        quota(snapshot_with(lakes=LAKES, biomass=ESTIMATE), basis="ec")


def test_all_lakes_gives_each_its_own_quota_or_what_it_lacks():
    buffalo = ESTIMATE[0] | {"species": "bigmouth buffalo"}
    harvest = [{"lake": "Storm", "species": "common carp", "date": "2018", "weight_kg": 5}]
    with project_with(
        lakes=[*LAKES, {"lake": "Dry"}], biomass=[*ESTIMATE, buffalo], harvest=harvest
    ) as project:
        project.save_setting("analysis:quota", {"target": 50}, "Blue", "common carp")
        data = project.snapshot()
    report = catalogue.run("all-quotas", data)
    (row,) = report.table("summary").rows
    assert row["quota_kg_ha"] == summary(data.select("Blue", "common carp"), target=50)["quota_kg_ha"]
    lacks = {row["lake"]: row["lacks"] for row in report.table("lacking").rows}
    assert "no growth rate" in lacks["Blue"]
    assert "lack only a growth rate for bigmouth buffalo" in report.warnings[0]
    assert lacks["Storm"] == "Needs the lake's area and a biomass estimate or tagging data."
    assert lacks["Dry"] == "It has no records."
    common = catalogue.run(
        "all-quotas", data, {"keep_own": "no", "target": "89 lb/acre", "growth_rates": "species=BMB,r=0.1"}
    )
    assert common.table("summary").column("target_kg_ha") == [89 * DENSITY.metric_per_us] * 2


@pytest.mark.parametrize(
    ("case", "lakes"), [(Case("estimate", 2), 200), (Case("fit", 4), 80)], ids=["estimate", "fit"]
)
def test_the_80_percent_quota_succeeds_about_that_often(case, lakes):
    # The quick form of tests/benchmarks/calibration.py: 80% give or take 2.5 binomial standard errors.
    sure, point = np.mean([try_lake(case, seed, runs=300) for seed in range(lakes)], axis=0)
    assert sure == pytest.approx(0.8, abs=2.5 * math.sqrt(0.8 * 0.2 / lakes))
    assert point < 0.65


def test_a_stock_that_outgrows_the_weight_is_not_said_to_reach_the_target():
    # 60 kg/ha at r = 0.268 passes 100 after ln(100/60)/0.268 = 1.9 years.
    values = {"r": 0.268, "b0": 60, "area_ha": 10, "capacity_kg": 0, "first_year": 2030}
    report = catalogue.run("odds", snapshot_with(), values)
    assert report.summary.endswith("falls below 80% at the end of 2031.")
    assert report.table("summary").rows[0]["years_needed"] is None


def test_the_best_harvest_is_not_more_than_itself():
    kg = next(kg for kg in range(1000, 2000) if kg / 93 * 93 > kg)
    harvest = [CARP | {"date": "2017", "weight_kg": kg}]
    data = snapshot_with(lakes=[{"lake": "Blue", "area_ha": 93}], biomass=ESTIMATE, harvest=harvest)
    assert "ever yielded" not in warnings(catalogue.run("odds", data))


def test_a_rate_for_the_species_leaves_a_lake_its_own_fit(clear_lake):
    values = POINT | {"growth_rates": "species=carp,r=0.1;species=bufalo,r=0.1"}
    report = catalogue.run("all-quotas", clear_lake, values)
    assert report.table("summary").column("quota_kg_ha") == pytest.approx([65.10], abs=0.01)
    assert "No lake has records of bufalo" in warnings(report)


def test_a_refusal_says_why_the_fit_was_not_used(clear_lake):
    with pytest.raises(UserError, match=r"needs .Carrying capacity.*the fit fails its checks"):
        quota(clear_lake, model="schaefer")


def test_an_estimate_is_not_carried_for_generations(clear_lake):
    with pytest.raises(UserError, match="over 50 years before"):
        quota(clear_lake, r=3, r_sd=1, first_year=2200)


def test_all_lakes_passes_over_species_that_surveys_merely_turn_up():
    fish = [CARP | {"species": "bluegill", "date": "2018", "tag": "1"}]
    report = catalogue.run("all-quotas", snapshot_with(lakes=LAKES, biomass=ESTIMATE, fish=fish))
    assert (len(report.table("summary").rows), report.table("lacking").rows) == (1, ())
    assert "start in 2019, which is past" in warnings(report)


def test_another_species_is_told_that_the_usual_target_is_for_carp():
    data = snapshot_with(lakes=LAKES, biomass=[ESTIMATE[0] | {"species": "bigmouth buffalo"}])
    assert "may not suit bigmouth buffalo" in warnings(quota(data, r=0.1))
    assert "may not suit" not in warnings(quota(data, r=0.1, target=150))


def test_the_seasons_on_show_add_up_to_the_year():
    # Rounded separately, 86% and 14% of 1,002.6 are 862 and 140.
    table = quota(snapshot_with(lakes=LAKES, biomass=ESTIMATE), minimum_kg=1002.6, years=1).table("quota")
    assert (sum(table.column("whole_kg")), sum(table.column("kg"))) == (1003, pytest.approx(1002.6))
