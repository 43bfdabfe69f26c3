import math

import pytest

from carpdesk.analyses import catalogue
from carpdesk.analyses.fitting.hindcast import record_of
from carpdesk.errors import MissingData
from tests.field_sheets import LAKES, STOCK
from tests.helpers import snapshot_with
from tests.iowa_surveys import BUFFALO, CARP
from tests.survey_series import survey_scores


def scores(report):
    names = ("surveys", "inside_80", "inside_95", "mean_log_density", "mean_abs_log_error")
    return {row["method"]: [row[name] for name in names] for row in report.table("scores").rows}


def test_iowa_against_an_independent_calculation(iowa):
    report = catalogue.run("hindcast", iowa.select(None, CARP))
    carp, rows = scores(report), report.table("forecasts").rows
    # The ninth of the check's surveys is at the very top of its range, where the draws decide.
    (edge,) = (row for row in rows if row["observed_kg_ha"] == pytest.approx(row["p90"], rel=0.03))
    assert carp["forecast"] == pytest.approx([11, 8 + edge["inside"], 10, -1.1, 0.54], abs=0.06)
    assert carp["estimate"] == pytest.approx([11, 5, 7, -2.3, 0.64], abs=0.06)
    assert carp["last"][-1] == pytest.approx(0.51, abs=0.005)
    buffalo = scores(catalogue.run("hindcast", iowa.select(None, BUFFALO), {"resilience": "low"}))
    assert buffalo["forecast"] == pytest.approx([9, 7, 7, -2.1, 1.33], abs=0.06)
    assert list(buffalo) == ["forecast", "last"]


def test_a_species_with_no_growth_class_is_left_out_by_name(iowa):
    report = catalogue.run("hindcast", iowa.select("North Twin Lake", None))
    assert report.table("forecasts").column("date") == ["2018-07-01", "2019-07-01"]
    assert any(BUFFALO in warning and "Growth class" in warning for warning in report.warnings)


def test_a_survey_is_not_seen_by_its_own_forecast():
    def forecast_of(second):
        rows = [
            STOCK | {"date": date, "biomass_kg_ha": value}
            for date, value in (("2020", 200), ("2021", second))
        ]
        return catalogue.run("hindcast", snapshot_with(lakes=LAKES, biomass=rows)).table("forecasts").rows[0]

    near, far = forecast_of(210), forecast_of(2000)
    assert (near["median"], near["inside"], far["inside"]) == (far["median"], True, False)


def test_one_survey_is_too_few():
    data = snapshot_with(biomass=[STOCK | {"date": "2020", "biomass_kg_ha": 200}])
    with pytest.raises(MissingData, match="two biomass estimates"):
        catalogue.run("hindcast", data)


def catch_rates(*values):
    rows = [STOCK | {"date": f"{2010 + i}-07-01", "series": "nets", "value": v} for i, v in enumerate(values)]
    return catalogue.run("hindcast", snapshot_with(index=rows))


def test_catch_rates_are_forecast_with_no_estimate_and_never_from_themselves():
    near, far = (catch_rates(8, 8, last).table("cpue_forecasts").rows for last in (8, 800))
    assert [row["date"] for row in near] == ["2011-07-01", "2012-07-01"]
    # The second is the first, times two errors and a year's luck, all centred on 1.
    assert near[0]["median"] == pytest.approx(8, rel=0.06)
    assert (near[1]["median"], near[1]["inside"], far[1]["inside"]) == (far[1]["median"], True, False)
    assert "of 2 catch rates" in record_of(catch_rates(8, 8, 8))


def test_a_zero_is_forecast_and_then_counts():
    rows = catch_rates(0, 8, 9, 0, 0).table("cpue_forecasts").rows
    assert [row["observed"] for row in rows] == [9, 0, 0]
    assert rows[2]["median"] < rows[1]["median"] / 1.5
    assert not catch_rates(8, 9, 8, 9, 0).table("cpue_forecasts").rows[-1]["inside"]


@pytest.mark.parametrize(("species", "lakes"), [("common carp", 20), ("walleye", 3)])
def test_a_sample_of_other_states_surveys(shared_data, species, lakes):
    _, (own, last) = survey_scores(shared_data, species, lakes)
    for level, name in ((0.8, "inside_80"), (0.95, "inside_95")):
        binomial_sd = math.sqrt(level * (1 - level) / own["surveys"])
        assert own[name] / own["surveys"] == pytest.approx(level, abs=2.5 * binomial_sd)
    assert own["mean_abs_log_error"] < last["mean_abs_log_error"]


@pytest.mark.parametrize(
    ("species", "years", "floor", "top"), [(CARP, 318, 0.89, 0.89), (BUFFALO, 308, 0.92, 0.84)]
)
def test_iowas_landings_against_an_independent_calculation(iowa, species, years, floor, top):
    rows = catalogue.run("hindcast", iowa.select(None, species)).table("landings").rows
    assert len(rows) == years
    assert sum(row["observed_kg"] >= row["p10"] for row in rows) / years == pytest.approx(floor, abs=0.01)
    assert sum(row["observed_kg"] <= row["p90"] for row in rows) / years == pytest.approx(top, abs=0.01)


def test_a_bycatch_that_misses_its_floors_is_named(iowa):
    report = catalogue.run("hindcast", iowa.select(None, "freshwater drum"))
    assert [finding.kind for finding in report.findings] == ["floors-too-high"]


def test_hauls_alone_are_enough_and_only_those_of_known_number_and_one_gear_count():
    def landings(*rows):
        report = catalogue.run("hindcast", snapshot_with(harvest=[STOCK | row for row in rows]))
        assert record_of(report) == ""
        return report.table("landings").rows

    singles = [
        {"date": f"2020-04-0{day}", "weight_kg": kg} for day, kg in enumerate((0, 100, 200, 300, 400), 1)
    ]
    later = {"date": "2021-04-01", "weight_kg": 150}
    others = [
        {"date": "2021", "weight_kg": 9000},
        {"date": "2020-05-01", "weight_kg": 9000, "total": 1},
        {"date": "2020-06-01", "weight_kg": 9000, "gear": "box net"},
        {"date": "2010-04-01", "weight_kg": 9000},
    ]
    (year,) = landings(*singles, later)
    assert (year["year"], year["hauls"], year["observed_kg"]) == (2021, 1, 150)
    assert landings({"date": "2020", "weight_kg": 1000, "hauls": 5}, later, *others) == (year,)
    with pytest.raises(MissingData):
        landings(*singles[1:], later)
