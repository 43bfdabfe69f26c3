"""The quota on the forecast. Check values are from an independent calculation, and are good to 10%."""

import math
import re

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from carpdesk.analyses import catalogue
from carpdesk.errors import UserError
from carpdesk.lakes.plans.survey_worth import survey_worth
from carpdesk.project.units import DENSITY, HA_PER_ACRE, KG_PER_LB, render
from tests import iowa_surveys
from tests.helpers import snapshot_with

CARP = {"lake": "Blue", "species": "common carp"}
LAKES = [{"lake": "Blue", "area_ha": 100}]


def quota(data, **values):
    return catalogue.run("quota", data, values)


def summary(report):
    return report.table("summary").rows[0]


def surveyed(kg_ha=200, sd=40, date="2025-07-01", **tables):
    return snapshot_with(
        lakes=LAKES, biomass=[CARP | {"date": date, "biomass_kg_ha": kg_ha, "sd_kg_ha": sd}], **tables
    )


def checked(data, **values):
    """The goal, the floors, the chance at the floors, and the goal over five years."""
    report, longer = quota(data, **values), quota(data, **values, years=5)
    assert summary(report)["basis"] == "forecast"
    floors = report.table("years").column("floor_kg_ha")
    at_floors = summary(report)["chance_at_floors"]
    return [summary(report)["quota_kg_ha"], *floors, at_floors, summary(longer)["quota_kg_ha"]]


def test_check_values_for_one_survey(lake):
    assert checked(lake.data()) == pytest.approx([104, 71, 37, 13, 0.40, 74], rel=0.1)
    lake.project.save_setting("analysis:quota", {"sigma_prior": 0.2}, *CARP.values())
    years = quota(lake.data(), years=5, review="yes").table("years")
    assert years.rows[0]["goal_kg_ha"] == pytest.approx(100, rel=0.1)
    assert np.divide(years.column("floor_kg"), years.column("goal_kg")) == pytest.approx([0.75] * 5, rel=0.1)


def test_check_values_for_clear_lake(clear_lake):
    assert checked(clear_lake) == pytest.approx([83, 70, 41, 20, 0.46, 65], rel=0.1)


@pytest.fixture(scope="module")
def iowa(shared_data, tmp_path_factory):
    return iowa_surveys.make_project(tmp_path_factory.mktemp("iowa") / "p.carpdesk", shared_data)


def test_check_values_for_five_island(iowa):
    stock = {"lake": "Five Island Lake", "species": "common carp"}
    hauls = iowa.select(*stock.values()).rows("harvest").query("weight_kg > 0").to_dict("records")
    data = snapshot_with(
        lakes=[{"lake": stock["lake"], "area_ha": 973 * HA_PER_ACRE}],
        biomass=[stock | {"date": "2018-07-01", "biomass_kg_ha": 187 * DENSITY.metric_per_us}],
        harvest=[stock | {"date": row["date"], "weight_kg": row["weight_kg"]} for row in hauls],
    )
    assert checked(data, first_year=2020) == pytest.approx([207, 95, 43, 14, 0.24, 129], rel=0.1)


def test_the_weights_are_round_and_the_odds_are_theirs(lake):
    report = quota(lake.data(), units="us")
    pounds = [kg / KG_PER_LB for name in ("goal_kg", "floor_kg") for kg in report.table("years").column(name)]
    assert pounds == pytest.approx([round(lb, -2) for lb in pounds])
    typed = quota(lake.data(), goal_kg=f"{pounds[0]:.0f} lb")
    assert summary(typed)["chance"] == summary(report)["chance"] >= 0.8


def test_rounding_follows_the_target_and_an_own_weight_says_what_it_costs(lake):
    for target in (100, 40):
        row = summary(quota(lake.data(), basis="estimate", rounded=True, target=target))
        assert (row["quota_kg"] % 50, row["chance"]) == pytest.approx((0, 0.81), abs=0.015)
    own = quota(lake.data(), goal_kg=5000, first_year=2026)
    assert "not the 80% asked for" in own.warnings[0]
    assert own.steps[0].settings["goal_kg"] is None


def test_a_minimum_that_is_not_there_to_catch_is_said_to_be_so(lake):
    report = quota(lake.data(), minimum_kg=9700)
    assert report.table("years").column("floor_kg") == pytest.approx([9700] * 3)
    assert "cannot supply this minimum" in " ".join(report.warnings)


def test_a_target_out_of_reach_names_the_shortest_contract_that_would_do(lake):
    report = quota(lake.data(), target=10, years=2)
    row = summary(report)
    assert report.summary.startswith("The target cannot be reached in time")
    assert not row["reachable"]
    years = row["shortest_years"]
    assert summary(quota(lake.data(), target=10, years=years))["chance"] >= 0.8
    assert not summary(quota(lake.data(), target=10, years=years - 1))["reachable"]
    near = summary(quota(lake.data(), target=20, years=2))
    assert near["chance"] == pytest.approx(near["best_chance"] - 0.05, abs=0.01)


def test_the_excess_the_fish_and_the_lakes_best_share():
    fish = [CARP | {"date": "2025-07-01", "weight_kg": kg} for kg in (3, 5)]
    data = surveyed(sd=2, fish=fish, harvest=[CARP | {"date": "2025-07-02", "weight_kg": 5000}])
    report = quota(data)
    row, first = summary(report), report.table("years").rows[0]
    assert row["excess_kg_ha"] == pytest.approx(row["start_kg_ha"] - 100)
    assert row["chance_at_excess"] < 0.4
    assert first["goal_fish"] == pytest.approx(first["goal_kg"] / 4, rel=0.05)
    assert row["best_share"] == pytest.approx(50 / 200, rel=0.1)


@pytest.mark.parametrize("basis", ["forecast", "estimate"])
@pytest.mark.parametrize(
    ("records", "status"),
    [
        ({}, "ready"),
        ({"date": "2022-07-01"}, "survey"),
        ({"sd": 200}, "survey"),
        ({"sd": 10, "harvest": [CARP | {"date": "2025-08-01", "weight_kg": 200_000}]}, "conflict"),
    ],
    ids=["fresh", "old", "vague", "overfished"],
)
def test_the_verdict_on_every_basis(basis, records, status):
    data = surveyed(**records)
    report = quota(data, basis=basis, first_year=2026, runs=500)
    assert report.verdict.status == summary(report)["verdict"] == status


@pytest.mark.parametrize(("cv", "status"), [(0.45, "ready"), (0.55, "survey")])
def test_a_fresh_survey_is_too_vague_from_a_cv_of_about_a_half(cv, status):
    assert quota(surveyed(sd=200 * cv), first_year=2026, runs=500).verdict.status == status


def test_center_lake_needed_no_further_survey_for_2019(iowa):
    assert quota(iowa.select("Center Lake", "common carp"), first_year=2019).verdict.status != "survey"


def test_an_old_survey_says_what_a_new_one_would_buy():
    data = surveyed(
        date="2018-07-01", harvest=[CARP | {"species": "drum", "date": "2025", "weight_kg": 1}]
    ).select("Blue", "common carp")
    report = quota(data)
    now, after = survey_worth(data, [0.2])
    assert report.verdict == catalogue.run("lake", data).verdict
    assert after.floor_share > now.floor_share
    assert f"from {now.floor_share:.0%} of the goal to about {after.floor_share:.0%}" in report.lead
    assert {"review": True} in [step.settings for step in report.steps]


@settings(max_examples=12, deadline=None, derandomize=True)
@given(
    st.sampled_from(["auto", "estimate"]), st.sampled_from([40, 200]), st.sampled_from([0, 0.5, 0.95, 1.3, 9])
)
@example("estimate", 40, 9)
@example("estimate", 200, 0.95)
def test_the_sentence_the_plot_and_the_table_agree(basis, kg_ha, share_hauled):
    hauls = [CARP | {"date": "2025-09-01", "weight_kg": share_hauled * kg_ha * 100}]
    report = quota(surveyed(kg_ha, 0.4 * kg_ha, harvest=hauls), basis=basis)
    row, lead = summary(report), render(report.lead, "metric")

    def figure_in(pattern, text):
        found = re.search(pattern, text)
        return found and float(found[1].replace(",", ""))

    said = figure_in(r"gives (?:a projected )?([\d.,]+) kg/ha", lead)
    plotted = next(
        layer.y[0] for layer in report.figure("projection").layers if layer.label == "With the quota"
    )
    assert said == pytest.approx(row["start_kg_ha"], rel=0.005)
    assert plotted == pytest.approx(
        figure_in(r"plot and the odds start from ([\d.,]*\d)", lead) or said, rel=0.055
    )
    assert (figure_in(r"([\d,]+) kg of", render(report.summary, "metric")) or 0) == round(row["quota_kg"])
    assert report.table("years").rows[0]["goal_kg"] == row["quota_kg"]
    assert (said == 0) == report.summary.startswith("No quota can be set")


def test_the_odds_of_a_weight_are_the_quotas(lake):
    row = summary(quota(lake.data()))
    odds = catalogue.run("odds", lake.data(), {"capacity_kg": row["quota_kg"]})
    assert summary(odds)["chance"] == odds.table("by_year").rows[2]["chance"] == row["chance"]


def test_the_cheapest_plan_is_named_and_adopting_it_gives_its_numbers(lake):
    def cheapest(**prices):
        report = catalogue.run("compare-plans", lake.data(), {"lengths": "1,5", **prices})
        rows = report.table("plans").rows
        (best,) = (row for row in rows if row["cheapest"])
        stock = summary(quota(lake.data()))["start_kg_ha"]
        sound = [row for row in rows if row["chance"] >= 0.8 and row["goal_kg_ha"] <= stock]
        assert best["cost"] == min(row["cost"] for row in sound)
        adopted = summary(quota(lake.data(), **report.steps[0].settings, **prices))
        assert (adopted["quota_kg"], adopted["chance"]) == (best["goal_kg"], best["chance"])
        assert adopted["cost"] == pytest.approx(best["contract_cost"], abs=50)
        return best, rows

    best, rows = cheapest(price_per_kg=0, price_per_survey=1000)
    assert (best["review"], best["cost"]) == (False, 4000)
    assert [(row["years"], row["surveys"]) for row in rows] == [(1, 0), (3, 0), (3, 2), (5, 0), (5, 4)]
    assert all(row["unmet"] <= 0.101 for row in rows)
    assert cheapest(price_per_kg=2, price_per_survey=0)[0]["cost"] > 0
    with pytest.raises(UserError, match="compared on the forecast"):
        catalogue.run("compare-plans", lake.data(), {"basis": "estimate"})


def test_all_lakes_takes_one_growth_class_for_the_other_species(lake):
    data = lake.project.snapshot()
    lacking = catalogue.run("all-quotas", data, {"first_year": 2026})
    report = catalogue.run("all-quotas", data, {"first_year": 2026, **lacking.steps[0].settings})
    assert report.table("summary").column("verdict") == ["ready", "ready"]
    buffalo = quota(lake.data("bigmouth buffalo"), resilience="low").table("years").rows
    assert [{"lake": "Blue", "species": "bigmouth buffalo"} | row for row in buffalo] == list(
        report.table("years").rows[:3]
    )


def test_no_iowa_lake_starts_2027_out_of_line_with_its_surveys(iowa):
    report = catalogue.run("all-quotas", iowa.select(None, "common carp"), {"first_year": 2027})
    rows = report.table("summary").rows
    assert len(rows) == 7
    for row in rows:
        surveys = iowa.select(row["lake"], "common carp").rows("biomass")["biomass_kg_ha"]
        assert surveys.min() / 2 < row["start_kg_ha"] < 2 * surveys.max()
        assert row["verdict"] != "ready"


def test_the_usual_cost_is_forty_cents_a_pound(lake):
    # 2,000 lb a year is landed in full from a lake that holds 44,000.
    assert summary(quota(lake.data(), goal_kg="2000 lb", underharvest=0))["cost"] == pytest.approx(
        2400, rel=0.01
    )


def test_a_goal_above_the_whole_stock_is_neither_named_cheapest_nor_called_ready_to_sign():
    data = surveyed(260, 52)
    report = catalogue.run("compare-plans", data, {"lengths": "1,2,5", "target": 100, "price_per_survey": 0})
    start = summary(quota(data))["start_kg_ha"]
    reaching = [row for row in report.table("plans").rows if row["reaches"]]
    outright = min(reaching, key=lambda row: row["cost"])
    (best,) = (row for row in reaching if row["cheapest"])
    assert outright["goal_kg_ha"] > start >= best["goal_kg_ha"]
    assert best["cost"] == min(row["cost"] for row in reaching if row["goal_kg_ha"] <= start)
    assert "is passed over" in report.notes[0]
    verdict = quota(data, years=outright["years"], review=outright["review"]).verdict
    assert "more than the lake holds" in verdict.title


def test_the_review_table_sets_no_floor_for_a_lake_far_under_its_target():
    rows = quota(surveyed(400, 80), review="yes", units="us").table("review").rows
    low = [row for row in rows if (row["below_kg_ha"] or math.inf) <= 30.1 * DENSITY.metric_per_us]
    assert len(low) > 2 and not any(row["floor_kg"] for row in low)
    assert any(row["floor_kg"] for row in rows)
