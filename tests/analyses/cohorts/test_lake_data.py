"""A made-up lake whose fits are worked out here with NumPy and SciPy."""

import numpy as np
import pytest
from scipy.optimize import curve_fit

from carpdesk.analyses import catalogue
from carpdesk.analyses.cohorts._inputs import inputs
from carpdesk.analyses.cohorts.model_settings import ModelSettings
from carpdesk.analyses.setting_values import save_settings
from carpdesk.errors import MissingData, UserError
from carpdesk.lakes.forecast import lake_forecast
from carpdesk.progress import silent
from carpdesk.project.store import Project
from carpdesk.project.units import DENSITY, amount, render
from tests import iowa_surveys
from tests.helpers import project_with, snapshot_with

RNG = np.random.default_rng(4)
AGES = np.repeat(np.arange(1.0, 13), 10)
LENGTHS = 700 * (1 - np.exp(-0.25 * (AGES + 0.4))) + RNG.normal(0, 20, len(AGES))
GRAMS = 10 ** (-4.8 + 2.97 * np.log10(LENGTHS) + RNG.uniform(-0.05, 0.05, len(AGES)))
STOCK = {"lake": "Blue Lake", "species": "common carp"}
LAKES = [{"lake": "Blue Lake", "area_ha": 140}]
FISH = [
    {**STOCK, "date": "2020-06-01", "age": age, "length_mm": length, "weight_kg": grams / 1000}
    for age, length, grams in zip(AGES.tolist(), LENGTHS.tolist(), GRAMS.tolist(), strict=True)
]
BIOMASS = [
    {**STOCK, "date": "2018", "biomass_kg_ha": 90},
    {**STOCK, "date": "2020-06", "biomass_kg_ha": 300, "sd_kg_ha": 30},
]
BLUE = snapshot_with(lakes=LAKES, fish=FISH, biomass=BIOMASS)


def run(data, **values):
    return catalogue.run("cohort", data, {"draws": "mean", "use_lake": True, **values})


def sources(report):
    return {row["name"]: row["source"] for row in report.table("parameters").rows}


def forecast_of(data, **values):
    report = catalogue.run("forecast", data, values)
    now = next(row for row in report.table("biomass").rows if row["year"] == 2021)
    return now, {row["name"]: row["estimate"] for row in report.table("parameters").rows}


def drawn(data=BLUE, **values):
    return inputs(data, ModelSettings(use_lake=True, **values), silent).draws.values


def with_fish(ages, lengths):
    fish = [
        {**STOCK, "date": "2020", "age": a, "length_mm": mm}
        for a, mm in zip(ages.tolist(), lengths.tolist(), strict=True)
    ]
    return snapshot_with(lakes=LAKES, fish=fish, biomass=BIOMASS)


def test_draws_follow_the_lakes_fits_and_their_correlations():
    values, rng = drawn(runs=20_000), np.random.default_rng(1)
    weight = np.polyfit(np.log10(LENGTHS), np.log10(GRAMS), 1, cov=True)
    assert np.mean([values["b"], -values["a"]], axis=1) == pytest.approx(weight[0], rel=0.01)
    assert np.cov([values["b"], -values["a"]]) == pytest.approx(weight[1], rel=0.05)
    resampled = [
        curve_fit(
            lambda t, linf, k, t0: linf * (1 - np.exp(-k * (t - t0))), AGES[i], LENGTHS[i], (700, 0.2, 0)
        )[0]
        for i in rng.integers(len(AGES), size=(1000, len(AGES)))
    ]
    growth = np.array([values["linf"], values["k"], values["t0"]])
    # Two bootstraps of 1,000 give SDs that differ by 3%, as a standard error.
    assert growth.mean(axis=1) == pytest.approx(np.mean(resampled, axis=0), rel=0.03)
    assert growth.std(axis=1) == pytest.approx(np.std(resampled, axis=0), rel=0.1)
    assert np.corrcoef(growth) == pytest.approx(np.corrcoef(np.transpose(resampled)), abs=0.07)


@pytest.mark.parametrize(
    ("lengths", "words"),
    [
        (lambda age: 1400 * (1 - np.exp(-0.04 * (age + 4))), "do not show where length levels off"),
        (lambda age: 680 * (1 - np.exp(-0.6 * (age - 1.9))), "no believable length at age 1"),
    ],
)
def test_growth_that_the_ages_cannot_give_is_borrowed_and_the_stock_still_rests(lengths, words):
    ages = np.repeat(np.arange(3.0, 11), 8)
    data = with_fish(ages, lengths(ages) + np.random.default_rng(2).normal(0, 15, len(ages)))
    report = run(data, years=100)
    assert sources(report)["linf"] == "borrowed"
    assert words in " ".join(report.warnings)
    assert report.table("outcome").rows[0]["median"] == pytest.approx(forecast_of(data)[1]["k"], rel=0.05)


def test_small_and_long_lived_fish_mature_and_live_as_their_ages_show():
    ages = np.repeat(np.arange(1.0, 31), 3)
    lengths = 240 * (1 - np.exp(-0.3 * (ages + 0.5))) + np.random.default_rng(2).normal(0, 3, len(ages))
    values = {row["name"]: row["value"] for row in run(with_fish(ages, lengths)).table("parameters").rows}
    assert (values["ages"], values["lm50"]) == pytest.approx((30, 160), rel=0.01)


def test_each_value_says_whose_it_is():
    report = run(BLUE, k=0.3, tern_count=10)
    found = sources(report)
    own = {"linf", "t0", "a", "b", "area_ha", "b0", "capacity", "r"}
    assert {name for name in found if found[name] == "this lake"} == own
    assert {name for name in found if found[name] == "typed"} == {"k", "tern_count"}
    assert (report.lake, found["alpha"], found["beta"]) == ("Blue Lake", "set by r", "set by K")


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"alpha": 9}, ("typed", "set by K")),
        ({"recruitment": "capacity"}, ("borrowed", "set by K")),
        ({"beta": 0.02}, ("borrowed", "typed")),
        ({"recruitment": "typed"}, ("borrowed", "borrowed")),
    ],
)
def test_typed_recruitment_overrules_the_lakes(values, expected):
    found = sources(run(BLUE, **values))
    assert (found["alpha"], found["beta"]) == expected


def test_a_typed_value_loses_its_correlations_and_a_typed_sd_keeps_them():
    own, typed = drawn(), drawn(k=0.3, linf_sd=30, a_sd=0.2)
    assert abs(np.corrcoef(typed["k"], typed["linf"])[0, 1]) < 0.05
    assert (typed["linf"].std(), typed["a"].std()) == pytest.approx((30, 0.2), rel=0.03)
    for first, second in (("linf", "t0"), ("a", "b")):
        expected = np.corrcoef(own[first], own[second])[0, 1]
        assert np.corrcoef(typed[first], typed[second])[0, 1] == pytest.approx(expected, abs=0.03)


def test_the_lake_is_ignored_unless_asked_for():
    report = run(BLUE, use_lake=False)
    assert report.table("outcome").rows[0]["median"] == pytest.approx(430.574, abs=5e-4)
    assert report.lake is None
    assert "None of the project's data" in report.notes[0]


def test_growth_follows_the_estimation_tab():
    with project_with(lakes=LAKES, fish=FISH) as project:
        fixed = catalogue.run("growth", project.snapshot(), {"fix_t0": True})
        save_settings(project, project.snapshot(), "growth", fixed.settings)
        values = drawn(project.snapshot())
    assert not values["t0"].any()
    assert np.corrcoef(values["linf"], values["k"])[0, 1] < -0.5


def test_what_the_lake_lacks_is_borrowed_with_a_warning():
    report = run(snapshot_with(lakes=LAKES, fish=[{**fish, "age": None} for fish in FISH]))
    assert (sources(report)["linf"], sources(report)["a"]) == ("borrowed", "this lake")
    assert report.warnings[0].startswith("Blue Lake has no biomass estimate")
    assert "at a level that is not its own" in report.summary
    assert "borrows its growth from Malheur Lake's carp, because it has no aged" in report.warnings[-1]


@pytest.mark.parametrize("how", ["use_lake", "lake_biomass"])
def test_control_starts_from_the_forecast(how):
    report = run(BLUE, **{"use_lake": False, how: True}, draws="published", years=1, years_after=0)
    start, now = report.table("years").rows[0], forecast_of(BLUE)[0]
    assert (start["calendar_year"], start["median"]) == pytest.approx((2021, now["median"]), rel=0.02)
    assert start["p05"] < now["p10"] < start["p25"] < start["p75"] < now["p90"] < start["p95"]
    assert f"from {amount(now['median'], DENSITY)} to" in report.summary


@pytest.mark.parametrize("values", [{}, {"recruitment": "capacity"}, {"strong_every": 6}])
@pytest.mark.parametrize("kg_ha", [15, 600])
def test_an_unfished_lakes_median_stays_within_a_fifth_of_its_k(kg_ha, values):
    survey = {**STOCK, "date": "2020-07-01", "biomass_kg_ha": kg_ha, "sd_kg_ha": kg_ha / 5}
    with project_with(biomass=[survey]) as project:
        # With wilder years a survey of 15 is put down to bad luck, and the lake starts well under its K.
        project.save_setting("analysis:quota", {"sigma_prior": 0.2}, *STOCK.values())
        data = project.snapshot()
    medians = run(data, draws="published", runs=1000, **values).table("years").column("median")
    assert medians == pytest.approx([forecast_of(data, sigma_prior=0.2)[1]["k"]] * 51, rel=0.2)


def test_iowas_unfished_lakes_come_to_rest_within_a_fifth_of_their_k(shared_data, tmp_path):
    iowa_surveys.make_project(tmp_path / "iowa.carpdesk", shared_data)
    with Project.open(tmp_path / "iowa.carpdesk") as project:
        project.save_setting("first_year", 2027)
        data = project.snapshot()
    stocks = data.select(None, "common carp").stocks(["biomass"])
    assert len(stocks) == 7
    for stock in stocks:
        k = np.median(lake_forecast(data.select(*stock)).draws.k)
        report = run(data.select(*stock), draws="published", runs=1000)
        assert report.table("years").column("median")[10:] == pytest.approx([k] * 41, rel=0.2)


def test_the_stock_model_takes_the_same_share_and_the_gap_is_explained():
    # With next to no luck, and r and K typed, a year is the logistic solution after a cut of 50%.
    with project_with(lakes=LAKES, biomass=BIOMASS) as project:
        project.save_setting(
            "analysis:quota", {"sigma_prior": 0.001, "sigma_prior_sd": 0.01}, *STOCK.values()
        )
        data = project.snapshot()
    values = {"b0": 250, "capacity": 300, "r": 0.4, "commercial": 0.5, "years": 10}
    report, expected = run(data, **values), [250.0]
    for share in [0.5] * 10 + [0] * 20:
        expected.append(300 / (1 + (300 / (expected[-1] * (1 - share)) - 1) * np.exp(-0.4)))
    assert report.table("stock_model").column("stock_model_kg_ha") == pytest.approx(expected, rel=1e-3)
    assert report.table("stock_model").column("cohort_kg_ha") == report.table("years").column("median")
    assert "higher mainly because its nets miss the fish under age 3" in report.lead
    assert "lower mainly because it has the controls on young fish" in run(data, trapping=0.95, **values).lead
    assert "much as the cohort model does" in run(data, **values | {"commercial": 0}).lead


def test_a_barrier_may_start_in_a_calendar_year():
    by_calendar, by_count = (run(BLUE, barrier=0.9, barrier_year=year) for year in (2025, 5))
    assert by_calendar.table("years").rows == by_count.table("years").rows
    first = next(
        row for row in by_calendar.table("years").rows if row["median"] < 0.999 * row["no_control_kg_ha"]
    )
    assert first["calendar_year"] == 2026
    with pytest.raises(UserError, match="must be 2021, when control begins, or later"):
        run(BLUE, barrier=0.9, barrier_year=2015)


def test_the_threshold_can_follow_the_target_of_the_other_tabs():
    with project_with(lakes=LAKES, biomass=BIOMASS) as project:
        project.save_setting("analysis:quota", {"target": 77}, *STOCK.values())
        report = run(project.snapshot(), same_target=True)
    assert "misses the target of 77 kg/ha" in render(report.summary, "metric")


def test_a_species_with_no_growth_class_rests_at_its_estimate_and_is_asked_for_one():
    buffalo = [row | {"species": "bigmouth buffalo"} for row in BIOMASS]
    report = run(snapshot_with(lakes=LAKES, biomass=buffalo))
    assert report.table("outcome").rows[0]["median"] == pytest.approx(300)
    assert "Choose a growth class for bigmouth buffalo" in report.warnings[0]
    assert report.steps[0].analysis == "forecast"


def test_a_lake_with_no_area_gets_no_totals():
    data = snapshot_with(fish=FISH)
    first = run(data, commercial=0.3).table("removals").rows[0]
    assert first["total_kg"] is None
    assert first["total_kg_ha"] == pytest.approx(
        run(snapshot_with(lakes=LAKES, fish=FISH), commercial=0.3).table("removals").rows[0]["total_kg_ha"]
    )
    with pytest.raises(MissingData, match="no area, so the number typed for pelicans"):
        run(data, pelican_count=40)


def test_missing_records_are_asked_for():
    with pytest.raises(MissingData, match="no records"):
        run(snapshot_with())
    with pytest.raises(MissingData, match="no dated biomass estimate"):
        run(snapshot_with(lakes=LAKES, fish=FISH), lake_biomass=True)
