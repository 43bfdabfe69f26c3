"""Reviews whose survey finds nothing, comes late, or is missed after a bad one."""

import pytest

from carpdesk.analyses import catalogue
from carpdesk.analyses.setting_values import saved_values
from carpdesk.project.units import render


def settlement(lake, as_of):
    return catalogue.run("settlement", lake.data(), {"as_of": as_of})


@pytest.fixture
def review(lake):
    return lake.sign({"review": "yes", "runs": 500}, penalty=1000).quota.plan.review


@pytest.mark.parametrize("kg_ha", [0, 1])
def test_no_floor_follows_a_fish_kill_even_if_the_next_survey_is_missed(lake, review, kg_ha):
    lake.add("harvest", date="2026-04-01", weight_kg=12_000)
    lake.add("biomass", date="2026-06-01", biomass_kg_ha=kg_ha)
    rows = settlement(lake, "2028-12-31").table("settlement").rows
    assert min(review.missed_floors) > 0
    assert [row["required_kg"] for row in rows[1:]] == [0, 0]
    assert [row["penalty"] for row in rows] == [0, 0, 0]
    assert rows[1]["goal_kg"] == pytest.approx(100 * review.goals[0][0])


@pytest.mark.parametrize("year", [2027, 2028])
def test_a_survey_in_january_is_said_to_be_too_late(lake, review, year):
    lake.add("biomass", date=f"{year}-01-10", biomass_kg_ha=50)
    report = settlement(lake, f"{year}-02-01")
    assert f"too late to set {year}'s" in " ".join(report.warnings)
    owed = report.table("settlement").rows[year - 2026]["required_kg"]
    assert owed == pytest.approx(100 * review.missed_floors[year - 2027])


def test_a_survey_that_crosses_the_new_year_sets_the_weights_and_is_no_stray_date(lake, review):
    lake.add("marks", date="2026-10-10", caught=500, recaptured=0, mean_weight_kg=2)
    lake.add("marks", date="2027-02-10", caught=500, recaptured=50, mean_weight_kg=2)
    report = settlement(lake, None)
    chapman_kg_ha = (501 * 501 / 51 - 1) * 2 / 100
    owed = report.table("settlement").rows[1]["required_kg"]
    assert owed == pytest.approx(100 * review.read(0, chapman_kg_ha)[1])
    assert "ended only because" not in " ".join(report.warnings)


def test_a_growth_class_chosen_for_a_contract_holds_on_every_page(lake):
    contract = lake.sign({"runs": 200}, also=["bigmouth buffalo"])
    buffalo = lake.data("bigmouth buffalo")
    forecast = catalogue.run("forecast", buffalo, saved_values(buffalo, "forecast"))
    assert forecast.detail.now.median == contract.partners[0].quota.start_kg_ha


def test_the_inputs_table_keeps_the_rows_of_version_0_1(lake):
    report = catalogue.run("quota", lake.data(), {"mean_weight_kg": 2.5, "runs": 200})
    assert report.table("inputs").column("name") == ["area_ha", "b0", "r"]
    assert "mean weight of 2.5 kg" in render(report.table("inputs").note, "metric")
