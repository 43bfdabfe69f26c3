"""Check values are from an independent run of the equations of Colvin et al. (2012), at r 0.268, B₀ 142."""

import json
import math
import re

import numpy as np
import pytest

from carpdesk.analyses import catalogue
from carpdesk.analyses.scenarios import ANALYSES
from carpdesk.cli import main
from carpdesk.errors import Cancelled, UserError
from carpdesk.export.formats import shown
from carpdesk.project.units import render
from carpdesk.reports.figures import Band, HeatMap, Line
from carpdesk.reports.settings import specs
from tests.helpers import project_with, snapshot_with

TYPED = {"r": 0.268, "b0": 142, "first_year": 2011}
NAMES = [analysis.name for analysis in ANALYSES]


@pytest.fixture(scope="module")
def run():
    empty = snapshot_with()
    return lambda name, **values: catalogue.run(name, empty, TYPED | values)


def text(words):
    return render(words if isinstance(words, str) else " ".join(words), "metric")


def from_the_command_line(capsys, name, **values):
    main(["run", name, "--json", *(f"--set={key}={value}" for key, value in values.items())])
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize(
    ("rule", "cells", "successes"),
    [("commercial", 961, 602), ("reduce-by", 1054, 192), ("reduce-to", 1054, 192)],
)
def test_the_grid_command_gives_the_check_values(capsys, rule, cells, successes):
    result = from_the_command_line(capsys, "grid", rule=rule, r=0.268, b0=142)
    rows = result["tables"]["cells"]
    assert list(rows[0]) == ["x", "y", "mean_kg_ha", "success"]
    assert (len(rows), sum(row["success"] for row in rows)) == (cells, successes)
    assert result["warnings"] == []


@pytest.mark.parametrize(("rule", "successes", "least"), [("reduce-by", 192, 0.23), ("reduce-to", 187, 0.25)])
def test_the_published_preset_gives_the_papers_grids_in_any_project(clear_lake, rule, successes, least):
    report = catalogue.run("grid", clear_lake, {"preset": "published", "rule": rule})
    cells = report.table("cells")
    assert (len(cells.rows), sum(cells.column("success"))) == (1023, successes)
    # The first steps above the published 0.227 and 0.241.
    assert min(report.table("boundary").column("y")) == least
    assert "published growth rate" in text(report.warnings)


def test_the_scenario_command_gives_the_check_values(capsys):
    values = {"rule": "reduce-by", "r": 0.268, "b0": 142, "b_nuisance": 335.2, "f_supplemental": 0.245}
    tables = from_the_command_line(capsys, "scenario", **values)["tables"]
    assert [row["year"] for row in tables["targets"]] == list(range(1, 51))
    assert [row["spring_kg_ha"] for row in tables["targets"][3:6]] == pytest.approx(
        [0, 328.24, 35.05], abs=0.005
    )
    assert {row["fall_kg_ha"] for row in tables["targets"]} == {0}
    (outcome,) = tables["outcome"]
    assert (outcome["mean_kg_ha"], outcome["big_removals"]) == (pytest.approx(109.1, abs=0.05), 1)


def test_the_summary_gives_the_least_fishing_and_what_doing_nothing_leads_to(run):
    # The paper's least F is 0.244; 142·e^(5·0.268) is 542; ln 2/0.268 is 2.6.
    report = run("grid")
    assert text(report.summary) == (
        "Taking 22% of the stock each spring and 3% each fall gives a 50-year mean of 103 kg/ha, which "
        "misses the target of 100 kg/ha. The least fishing on the map that meets the target is taking 25% of "
        "the stock each spring."
    )
    assert text(report.lead) == (
        "With no harvest, biomass goes from 142 to 542 kg/ha in 5 years, doubling every 2.6 years."
    )
    assert report.steps[0].settings == {"f_spring": 0.25, "f_fall": 0}
    assert "No strategy on the map" in run("grid", f_spring_max=0.1, f_fall_max=0.1).summary
    low_ceiling = run("grid", model="schaefer", k=90)
    assert "No harvest is needed" in low_ceiling.summary
    assert "levels off at 90 kg/ha" in text(low_ceiling.lead)


def test_the_least_spring_harvest_is_the_published_one(run):
    fine = run("grid", f_spring_min=0.24, f_spring_max=0.25, f_spring_step=0.0005, f_fall_max=0)
    assert fine.table("boundary").rows[0]["x"] == pytest.approx(0.244, abs=0.001)
    assert shown(fine.table("cells").columns[0], fine.table("cells").rows[1], "us").text == "0.2405"


def test_a_lucky_cell_with_failures_above_it_is_warned_of(run):
    report = run("grid", rule="reduce-by", r=0.2537, b0=191, events="date=2030-02,killed=0.6")
    least = min(report.table("boundary").rows, key=lambda row: (row["y"], -row["x"]))
    assert not all(
        c["success"] for c in report.table("cells").rows if c["x"] == least["x"] and c["y"] > least["y"]
    )
    assert "puts off a big removal" in text(report.warnings)


def test_the_map_marks_the_chosen_cell_and_the_targets_are_that_cells(run):
    report = run("grid", f_spring=0.27, f_fall=0.02)
    (heat,) = report.figure("map").layers
    assert heat.selected == (0.27, 0.02)
    assert report.table("outcome").rows[0]["mean_kg_ha"] == pytest.approx(heat.values[27, 2])
    assert report.table("targets").rows[0]["spring_kg_ha"] == pytest.approx(0.27 * 142 * math.exp(0.0536))
    assert run("grid", f_spring=0.9).figure("map").layers[0].selected is None


@pytest.mark.parametrize(("r", "which"), [(0.268, "The yellower side"), (2, "No cell")])
def test_the_legend_speaks_of_a_side_only_if_there_is_a_line(run, r, which):
    assert run("grid", r=r).figure("map").layers[0].label == f"{which} meets the target"
    assert run("grid", f_spring_min=0.3).figure("map").layers[0].label == "Every cell meets the target"


def test_with_no_project_the_published_values_are_used_and_named():
    report = catalogue.run("grid", snapshot_with())
    assert sum(report.table("cells").column("success")) == 602
    assert "published growth rate (0.268 a year) and starting biomass (142 kg/ha)" in text(report.warnings)
    assert "typed biomass" not in text(report.notes)
    with pytest.raises(UserError):
        catalogue.run("grid", snapshot_with().select(None, "bigmouth buffalo"))


def test_a_lake_with_no_estimate_is_not_given_the_published_values():
    data = snapshot_with(harvest=[{"lake": "Blue", "species": "common carp", "date": "2019", "weight_kg": 5}])
    with pytest.raises(UserError, match="no biomass estimate"):
        catalogue.run("grid", data)


def test_a_fitted_lake_gives_targets_for_the_whole_lake(clear_lake):
    first = catalogue.run("scenario", clear_lake, {"basis": "fit"}).table("targets").rows[0]
    # The check fit has r = 0.2537 and 190.97 kg/ha on 1 January 2011; the lake is 1,464 ha.
    assert first["calendar_year"] == 2011
    assert first["spring_kg"] == pytest.approx(0.22 * 190.97 * math.exp(0.2 * 0.2537) * 1464, rel=1e-3)


def test_a_new_estimate_is_taken_up_though_the_settings_are_the_same():
    def start(project):
        report = catalogue.run("scenario", project.snapshot(), {"first_year": 2020, "basis": "estimate"})
        return report.figure("trajectory").layers[0].y[0]

    stock = {"lake": "Blue", "species": "common carp"}
    earlier = stock | {"date": "2019-01-01", "biomass_kg_ha": 200}
    with project_with(lakes=[{"lake": "Blue", "area_ha": 100}], biomass=[earlier]) as project:
        assert start(project) == pytest.approx(200 * math.exp(0.268))
        with project.edit(None) as edit:
            edit.add("biomass", stock | {"date": "2020-01-01", "biomass_kg_ha": 90})
        assert start(project) == pytest.approx(90)


def test_horizon_target_dates_and_the_big_removal_are_settings(run):
    values = {"rule": "reduce-by", "b_nuisance": 150, "reduce_by": 0.9, "wait_years": 1, "spring": 0.5}
    report = run("scenario", years=2, target=150, **values)
    standing = 142 * math.exp(0.268 * 1.5)
    mean = (standing - 142 + 0.1 * standing * math.expm1(0.134)) / 0.268 / 2
    assert report.table("targets").column("spring_kg_ha") == pytest.approx([0, 0.9 * standing])
    (outcome,) = report.table("outcome").rows
    assert outcome["mean_kg_ha"] == pytest.approx(mean)
    assert (outcome["success"], outcome["years_above_target"]) == (True, 1)


def test_an_event_is_placed_on_its_date(run):
    report = run("scenario", f_spring=0, f_fall=0, events="name=Rotenone,date=2013-01-01,killed=90%")
    assert report.table("targets").column("killed_kg_ha")[:4] == pytest.approx(
        [0, 0, 0.9 * 142 * math.exp(0.536), 0]
    )
    assert report.table("outcome").rows[0]["removed_kg_ha"] == 0


def test_a_mean_that_hides_a_rebound_is_warned_of(run):
    report = run("scenario", f_spring=0.15, f_fall=0, events="date=2011-01-01,killed=0.98")
    assert "the last year does not" in text(report.warnings)
    assert "the last year does not" in text(run("grid", b0=40).warnings)


def test_underharvest_in_a_scenario_is_seeded_and_leaves_the_targets_as_planned(run):
    values = {"rule": "reduce-by", "underharvest": 0.2, "runs": 4000}
    report = run("scenario", **values)
    # Three standard errors, 0.35/√4,000 each, and rounding.
    assert report.table("outcome").rows[0]["big_removals"] == pytest.approx(1.89, abs=0.022)
    assert report.table("targets").rows == run("scenario", rule="reduce-by").table("targets").rows
    assert report.table("outcome").rows == run("scenario", **values).table("outcome").rows
    assert report.table("outcome").rows != run("scenario", seed=2, **values).table("outcome").rows


def test_underharvest_levels_give_the_papers_table_6(run):
    report = run("underharvest", rule="reduce-to", b_nuisance=335.5, runs=4000)
    table = report.table("levels")
    assert table.column("underharvest") == [0, 0.1, 0.2, 0.3]
    assert table.column("big_removals") == pytest.approx([1, 1.00, 1.79, 2.88], abs=0.03)
    # The rest are as published, from 100 runs, whose SDs are good to about 0.05.
    assert table.column("big_removals_median") == [1, 1, 2, 3]
    assert table.column("big_removals_sd")[1:] == pytest.approx([0, 0.46, 0.52], abs=0.1)
    assert table.column("big_removals_min")[1:] == [1, 1, 2]
    layers = report.figure("envelopes").layers
    assert [sum(isinstance(layer, kind) for layer in layers) for kind in (Band, Line)] == [3, 4]


def test_the_mean_under_underharvest_is_that_of_the_mean_shortfall(run):
    # Exponential growth is linear in each pulse's own independent shortfall, whose mean is η/2.
    expected = run("scenario", f_spring=0.22 * 0.9, f_fall=0.03 * 0.9).table("outcome").rows[0]["mean_kg_ha"]
    found = run("underharvest", levels=0.2, runs=4000).table("levels").rows[1]["mean_kg_ha"]
    assert found == pytest.approx(expected, rel=0.005)


def test_with_nothing_uncertain_the_chance_map_is_the_grid(run):
    report = run("probability-map", underharvest_up_to=0, draws=10)
    assert report.table("cells").column("probability") == run("grid").table("cells").column("success")
    assert "as exact" in text(report.warnings)


def test_the_chance_of_success_follows_the_uncertainty_of_the_growth_rate(run):
    one_cell = {"f_spring": 0.28, "f_fall": 0, "f_spring_min": 0.28, "f_spring_max": 0.28, "f_fall_max": 0}
    report = run("probability-map", r_sd=0.046, underharvest_up_to=0, draws=10_000, **one_cell)
    # The chance that a normal r is under the rate at which the mean, a geometric series, is 100 kg/ha.
    r = np.linspace(0.25, 0.4, 1501)
    first_year = 142 * (np.expm1(0.2 * r) + 0.72 * (np.exp(r) - np.exp(0.2 * r))) / r
    means = first_year * ((0.72 * np.exp(r[:, None])) ** np.arange(50)).mean(axis=1)
    expected = (1 + math.erf((np.interp(100, means, r) - 0.268) / 0.046 / math.sqrt(2))) / 2
    assert report.table("cells").rows[0]["probability"] == pytest.approx(expected, abs=0.015)
    assert report.table("outcome").rows[0]["probability"] == report.table("cells").rows[0]["probability"]


@pytest.mark.parametrize(
    "change",
    [{"target": 60}, {"seed": 2}, {"r": 0.3}, {"fall": 0.3}, {"f_fall_min": 0.01}, {"events": "date=2012"}],
)
def test_the_chance_map_is_kept_for_another_cell_and_for_nothing_else(run, change):
    def chances(**values):
        return run("probability-map", r_sd=0.05, draws=30, **values).figure("map").layers[0].values

    first = chances()
    assert chances(f_spring=0.1) is first
    assert not np.array_equal(chances(**change), first)


def test_the_chance_map_of_a_fit_reports_progress_and_can_be_cancelled(clear_lake):
    seen = []

    def cancel_halfway(done, message):
        seen.append(done)
        if done > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        catalogue.run("probability-map", clear_lake, {"draws": 200, "seed": 99}, cancel_halfway)
    assert 0.5 < seen[-1] < 0.51


def test_pinned_strategies_are_compared_with_their_costs(clear_lake):
    pinned = [
        {"name": "Seine", "f_spring": 0.3, "f_fall": 0},
        {
            "name": "Cull",
            "rule": "reduce-by",
            "f_supplemental": 0.3,
            "events": [{"date": "2060-12", "cost": 700}],
        },
    ]
    prices = {"price": 0.22, "big_removal_price": 1, "big_removal_cost": 5000}
    report = catalogue.run("compare-strategies", clear_lake, TYPED | prices | {"pinned": pinned})
    seine, cull = report.table("strategies").rows
    kept = 0.7 * math.exp(0.268)
    removed = 0.3 * 142 * math.exp(0.0536) * (1 - kept**50) / (1 - kept)
    assert (seine["removed_kg_ha"], seine["cost"]) == pytest.approx((removed, removed * 1464 * 0.22))
    big_kg = 0.75 * 142 * math.exp(0.268 * 4.2) * 1464
    assert cull["cost"] == pytest.approx(big_kg + 0.22 * (cull["removed_kg"] - big_kg) + 5000 + 700)
    assert (seine["big_removals"], cull["big_removals"]) == (0, 1)
    assert '"Seine" costs least' in report.summary


def test_with_nothing_pinned_the_published_plans_are_compared(run):
    report = run("compare-strategies", price=0.22)
    table = report.table("strategies")
    assert table.column("mean_kg_ha") == pytest.approx([102.7, 109.1, 101.6], abs=0.05)
    assert table.column("cost") == [None] * 3
    assert "Nothing is pinned" in text(report.warnings)
    assert "without the lake's area" in text(report.warnings)


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("scenario", {"f_spring": 1.2}, "must be at least 0 and at most 1 (100%), not 1.2"),
        ("grid", {"f_fall_max": 1.5}, "at most 1 (100%)"),
        ("grid", {"f_spring_min": 0.4}, "range is empty. Spring to (f_spring_max) must be at least 0.4"),
        ("grid", {"f_spring_step": 0}, "must be at least"),
        ("grid", {"f_spring_step": 1e-6}, "1 to 25,000 cells, not 9,300,031"),
        ("grid", {"rule": "reduce-to", "reduce_to": 250}, "(b_nuisance_min) must be above the 250 kg/ha"),
        ("scenario", {"rule": "reduce-to", "b_nuisance": 90}, "(b_nuisance) must be above the 100 kg/ha"),
        ("scenario", {"fall": 0.1}, "must be above the spring's 0.2"),
        ("scenario", {"rule": "reduce-by", "years": 3}, "below the horizon of 3"),
        ("scenario", {"runs": 10**9}, "at most 20000"),
        ("scenario", {"events": "date=2/15/2030"}, "written like 2030-02-15"),
        ("scenario", {"events": "date=2009"}, "years simulated, 2011 to 2060"),
        ("underharvest", {"levels": ""}, "1 to 6 underharvest levels"),
        ("probability-map", {"f_fall_step": 0.001, "draws": 20_000}, "at most 5,358"),
        ("compare-strategies", {"pinned": [{}] * 8}, "At most 7"),
    ],
)
def test_impossible_settings_are_refused_with_the_allowed_range(run, name, values, message):
    with pytest.raises(UserError) as refusal:
        run(name, **values)
    assert message in text(str(refusal.value))


@pytest.mark.parametrize("name", NAMES[:-1])
@pytest.mark.parametrize(
    "values",
    [
        {"r": 3, "b0": 100_000, "years": 100, "f_spring": 0, "underharvest": 1},
        {"f_spring": 1, "f_spring_max": 1, "f_spring_step": 0.5, "model": "fox", "k": 500},
        {"rule": "reduce-to", "reduce_to": 0, "r": 3, "events": "date=2030,killed=1"},
        {"r": 0, "years": 4, "underharvest": 0.1, "runs": 1},
    ],
)
def test_stocks_that_explode_die_out_or_stand_still_give_no_nan(run, name, values):
    known = specs(catalogue.find(name).settings_type)
    values = {"draws": 10, "runs": 10} | values
    report = run(name, **{key: value for key, value in values.items() if key in known})
    assert not re.search(r"\bnan\b|\binf\b|no value|no limit|e\+", text([report.summary, *report.warnings]))
    for layer in (layer for figure in report.figures for layer in figure.layers):
        for part in {Line: ["y"], Band: ["lower", "upper"], HeatMap: ["values"]}.get(type(layer), []):
            assert np.isfinite(getattr(layer, part)).all()
    for table in report.tables:
        assert all(row.get("mean_kg_ha", 0) is not None for row in table.rows)


def test_a_setting_that_analyses_share_has_one_default():
    defaults = {}
    for analysis in ANALYSES:
        for name, spec in specs(analysis.settings_type).items():
            assert defaults.setdefault(name, spec.default) == spec.default, name
