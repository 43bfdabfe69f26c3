import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from carpdesk.analyses import catalogue
from carpdesk.analyses.setting_values import save_settings
from carpdesk.errors import Cancelled, MissingData, UserError
from carpdesk.lakes.fit.lake_fit import fit_lake
from carpdesk.lakes.fit.options import Settings
from carpdesk.lakes.fit.record import read_record
from carpdesk.models.dynamics import MODELS
from carpdesk.models.fitting.estimate import fit
from carpdesk.project.units import render
from tests.helpers import project_with, snapshot_with
from tests.stocks import B0, STOCK, Q, rows_of, simulated_stock, snapshot_of, textbook_stock, true_growth


def parameters(report, column="estimate"):
    return {row["name"]: row[column] for row in report.table("parameters").rows}


def statuses(result):
    return {check.name: check.status for check in result.checks}


@pytest.fixture(scope="module")
def report(clear_lake):
    return catalogue.run("fit", clear_lake)


def test_clear_lake_matches_the_check_values(report):
    # An independent calculation of the likelihood of Colvin et al. (2012), to the digits it gave.
    assert parameters(report) == pytest.approx(
        {"r": 0.2537, "b0": 173.69, "q": 0.05314, "sigma": 39.22}, rel=2e-4
    )
    errors = parameters(report, "se")
    assert (errors["r"], errors["b0"]) == pytest.approx((0.0456, 21.1), rel=2e-3)
    assert report.table("derived").column("estimate") == pytest.approx(
        [math.log(2) / 0.2537, 190.97], rel=2e-4
    )
    assert "191 kg/ha on 1 January 2011" in render(report.summary, "metric")
    assert report.detail.passes
    assert (report.detail.biomass_years, report.warnings) == (4, [])


def test_the_yearly_table_balances(report):
    years = report.table("years")
    harvest, mean = np.array(years.column("harvest_kg_ha")), np.array(years.column("mean_biomass_kg_ha"))
    assert harvest == pytest.approx([56.06, 58.05, 19.54, 8.82])  # Colvin et al. (2012)
    assert years.column("f") == pytest.approx(harvest / mean)
    # Exponential production is r times mean biomass, and is what the stock gains plus what is caught.
    ends = [report.detail.biomass_at(year) for year in range(2007, 2012)]
    assert parameters(report)["r"] * mean == pytest.approx(np.diff(ends) + harvest, rel=1e-5)


def test_the_figure_shows_the_sawtooth_its_band_and_the_data(report):
    layers = {layer.label: layer for layer in report.figure("biomass").layers}
    line, band = layers["Fitted biomass"], layers["95% band"]
    drops = -np.diff(line.y)
    assert drops[drops > 0] == pytest.approx(layers["Harvest"].height, abs=1e-3)
    assert np.all((band.lower < line.y) & (line.y < band.upper))
    assert layers["Biomass estimate"].upper[0] == pytest.approx(92.6 + 1.96 * 8.5, abs=0.01)


@pytest.mark.parametrize("kinds", [("biomass",), ("index",), ("biomass", "index")], ids="+".join)
@pytest.mark.parametrize("timing", ["pulsed", "continuous", "annual"])
@pytest.mark.parametrize("model", MODELS)
def test_every_model_timing_and_kind_of_data_recovers_its_own_stock(model, timing, kinds):
    """The data are all but exact, so an option that was ignored would miss by far more than is allowed."""
    data = snapshot_of(simulated_stock(model, timing, kinds, cv=1e-4))
    chosen = Settings(model=model, timing=timing)
    fitted = fit(read_record(data, chosen).stock, chosen.chosen)
    names = [parameter.name for parameter in fitted.likelihood.parameters]
    truth = vars(true_growth(model)) | {"b0": B0, "q": Q}
    found = {name: value for name, value in zip(names, fitted.estimates, strict=True) if name != "sigma"}
    assert found == pytest.approx({name: truth[name] for name in found}, rel=0.005)
    assert len(found) == 2 + (model != "exponential") + (model == "pella-tomlinson") + ("index" in kinds)
    assert fitted.converged


@pytest.mark.parametrize(
    "change",
    [
        {"timing": "continuous"},
        {"timing": "annual", "model": "pella-tomlinson"},
        {"b0": "k", "model": "fox"},
        {"use": "biomass"},
        {"use": "index"},
        {"start_year": 2003},
        {"leave_out": "biomass 2004"},
        {"r_prior": 0.5},
        {"k_prior": 600},
    ],
    ids=str,
)
def test_each_setting_changes_the_fit(change):
    data, usual = snapshot_of(simulated_stock("schaefer").before(2010)), {"model": "schaefer", "peels": 1}
    changed = catalogue.run("fit", data, usual | change)
    unchanged = fit_lake(data, Settings(**usual | {"model": changed.settings.model}))
    assert parameters(changed)["r"] != pytest.approx(unchanged.growth.r, rel=1e-4)
    assert (parameters(changed)["b0"] == parameters(changed)["k"]) == ("b0" in change)
    assert ("with a prior" in changed.summary) == any("prior" in name for name in change)


def test_settings_that_cannot_act_say_so(clear_lake):
    assert "has no K" in " ".join(catalogue.run("fit", clear_lake, {"b0": "k"}).notes)
    data = snapshot_of(simulated_stock("exponential", stated=False).before(2005))
    assert "No CPUE in the fit has a CV" in " ".join(
        catalogue.run("fit", data, {"cpue_error": "extra"}).notes
    )


@settings(max_examples=4, deadline=None, derandomize=True)
@given(st.floats(-3, 4), st.floats(-4, 4), st.sampled_from([("index",), ("biomass", "index")]))
def test_the_units_of_catch_and_index_change_no_conclusion(catch_power, index_power, kinds):
    stock = simulated_stock("schaefer", kinds=kinds, cv=0.15)
    factors = {"biomass": 10**catch_power, "index": 10**index_power}
    series = [
        replace(s, values=s.values * factors[s.kind], sds=s.sds * factors[s.kind]) for s in stock.series
    ]
    rescaled = replace(stock, catches=stock.catches * factors["biomass"], series=tuple(series))
    first, second = (fit_lake(snapshot_of(s), Settings(model="schaefer", peels=1)) for s in (stock, rescaled))
    assert (second.growth.r, *second.limits[0]) == pytest.approx((first.growth.r, *first.limits[0]), rel=1e-3)
    assert second.growth.k == pytest.approx(first.growth.k * factors["biomass"], rel=1e-3)
    assert statuses(second) == statuses(first)


@pytest.mark.parametrize("area_ha", [1.0, 750.0])
def test_a_textbook_series_fits_as_a_lake_of_any_area(shared_data, area_ha):
    rows = rows_of(textbook_stock(shared_data, "pink_ling"), 1.0) | {
        "lakes": [{"lake": STOCK["lake"], "area_ha": area_ha}]
    }
    for row in rows["harvest"] + rows["index"]:
        row["date"] = row["date"][:4]
    found = parameters(catalogue.run("fit", snapshot_with(**rows), {"model": "schaefer", "timing": "annual"}))
    assert (found["r"], found["k"] * area_ha) == pytest.approx((0.24242, 5173.12), rel=1e-3)  # Haddon (2021)


@pytest.mark.parametrize(
    ("name", "finding"),
    [
        ("rock_lobster_nz", "The growth rate ran to the smallest"),
        ("winter_flounder_georges_bank", "The carrying capacity ran to the largest"),
    ],
)
def test_the_degenerate_textbook_fits_are_flagged(shared_data, name, finding):
    data = snapshot_of(textbook_stock(shared_data, name))
    result = fit_lake(data, Settings(model="schaefer", timing="annual", peels=1))
    assert not result.passes
    assert finding in result.warnings[0]
    assert "annual timing" in result.warnings[-1]


def test_four_years_cannot_give_a_carrying_capacity_without_a_prior(clear_lake):
    alone = catalogue.run("fit", clear_lake, {"model": "schaefer"})
    assert "not reliable" in alone.summary
    assert "4 years of surveys cannot give a carrying capacity" in alone.warnings[0]
    assert parameters(alone, "upper")["k"] is None
    assert all(check.advice for check in alone.checks if check.status != "pass")
    assert fit_lake(clear_lake, Settings(model="schaefer", k_prior=600, k_prior_cv=0.2)).passes


def test_a_change_of_gear_shows_in_the_residuals():
    stock = simulated_stock("schaefer", stated=False)
    assert set(statuses(fit_lake(snapshot_of(stock), Settings(model="schaefer", peels=1))).values()) == {
        "pass"
    }
    stock.series[1].values[8:] *= 2
    assert statuses(fit_lake(snapshot_of(stock), Settings(model="schaefer", peels=1)))["residuals"] == "fail"


def test_cvs_that_understate_the_scatter_fail_until_extra_scatter_is_estimated():
    stock = simulated_stock("schaefer", cv=0.2)
    stock.series[1].sds[:] /= 5
    stated, extra = (
        fit_lake(snapshot_of(stock), Settings(model="schaefer", cpue_error=error, peels=1))
        for error in ("stated", "extra")
    )
    assert (statuses(stated)["residuals"], statuses(extra)["residuals"]) == ("fail", "pass")
    assert extra.fit.estimates[-1] == pytest.approx(0.2, rel=0.4)


def test_leaving_out_by_tick_or_by_setting_is_the_same_as_deleting_the_row():
    rows = rows_of(simulated_stock("exponential", cv=0.2).before(2006))
    ticked = snapshot_with(**rows, left_out=[{**STOCK, "observation": "biomass|biomass|2002-04-20|entered"}])
    reports = [
        catalogue.run("fit", ticked),
        catalogue.run("fit", snapshot_with(**rows), {"leave_out": "Biomass 2002"}),
    ]
    del rows["biomass"][2]
    for report in reports:
        assert parameters(report) == parameters(catalogue.run("fit", snapshot_with(**rows)))
        assert [row["date"] for row in report.table("observations").rows if not row["used"]] == ["2002-04-20"]


def test_harvest_before_the_first_survey_is_used_only_if_the_start_is_moved_back():
    rows = rows_of(simulated_stock("exponential", kinds=("biomass",), cv=1e-4).before(2008))
    data = snapshot_with(**rows | {"biomass": rows["biomass"][2:]})
    assert "harvested before 2002 is not used" in fit_lake(data).record.notes[0]
    assert fit_lake(data, Settings(start_year=2000)).fit.b0 == pytest.approx(B0, rel=1e-3)


def test_missing_or_wrong_input_names_the_cause_and_the_cure(clear_lake):
    rows = rows_of(simulated_stock("exponential"))
    with pytest.raises(MissingData, match="no area"):
        fit_lake(snapshot_with(**rows | {"lakes": []}))
    with pytest.raises(MissingData, match="nothing to fit"):
        fit_lake(snapshot_with(harvest=rows["harvest"]))
    with pytest.raises(UserError, match='No observation matches "1999"'):
        fit_lake(clear_lake, Settings(leave_out=("1999",)))
    with pytest.raises(UserError, match="before the first year"):
        fit_lake(clear_lake, Settings(start_year=2020))
    with pytest.raises(UserError, match="starts in 2007"):
        fit_lake(clear_lake).biomass_at(2006.0)


def test_others_get_the_saved_fit_and_a_new_one_when_the_data_change():
    with project_with(**rows_of(simulated_stock("fox"))) as project:
        save_settings(project, project.snapshot(), "fit", Settings(model="fox"))
        first = fit_lake(project.snapshot())
        assert first.growth.model == "fox"
        assert fit_lake(project.snapshot()) is first
        with project.edit("Add") as edit:
            edit.add("harvest", {**STOCK, "date": "2016-06-01", "weight_kg": 1000.0})
        later = fit_lake(project.snapshot())
    day = 2016 + 152 / 366
    assert first.biomass_at(day) - later.biomass_at(day) == pytest.approx(10, abs=1e-3)


def test_draws_are_joint_and_seeded(report):
    (growth, biomass), (_, again) = (
        report.detail.draw(2000, np.random.default_rng(3), 2014.0) for _ in range(2)
    )
    assert np.array_equal(biomass, again)
    _, earlier = report.detail.draw(2000, np.random.default_rng(3), 2011.0)
    assert biomass == pytest.approx(earlier * np.exp(3 * growth.r))


@pytest.mark.parametrize("analysis", ["fit", "compare-models", "bias-study"])
def test_cancel_stops_the_work(clear_lake, analysis):
    def cancel(done, message):
        if done > 0.15:
            raise Cancelled

    with pytest.raises(Cancelled):
        catalogue.run(analysis, clear_lake, progress=cancel)


def test_a_long_record_that_has_outgrown_the_exponential_model_says_so():
    for model, outgrown in (("schaefer", True), ("exponential", False)):
        warnings = fit_lake(snapshot_of(simulated_stock(model, stated=False)), Settings(peels=1)).warnings
        assert any("the Schaefer model fits better" in warning for warning in warnings) == outgrown


def test_harvest_in_the_wrong_unit_is_reported_and_not_fitted_around():
    stock = simulated_stock("schaefer").before(2006)
    report = catalogue.run("fit", snapshot_of(replace(stock, catches=stock.catches * 1000)), {"peels": 1})
    assert "not reliable" in report.summary
    assert "units" in " ".join(report.warnings)
