import pytest

from carpdesk.analyses import catalogue
from carpdesk.errors import MissingData
from tests.field_sheets import LAKES, STOCK
from tests.helpers import snapshot_with
from tests.iowa_surveys import BUFFALO, CARP


def scores(report):
    names = ("surveys", "inside_80", "inside_95", "mean_log_density", "mean_abs_log_error")
    return {row["method"]: [row[name] for name in names] for row in report.table("scores").rows}


def test_iowa_against_an_independent_calculation(iowa):
    carp = scores(catalogue.run("hindcast", iowa.select(None, CARP)))
    assert carp["forecast"] == pytest.approx([11, 9, 10, -1.1, 0.54], abs=0.06)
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
