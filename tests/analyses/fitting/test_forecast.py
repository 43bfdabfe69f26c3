"""Check values are those of an independent calculation of the model, good to 7%."""

import math

import numpy as np
import pytest

from carpdesk.analyses import catalogue
from carpdesk.analyses.setting_values import save_settings
from carpdesk.errors import MissingData, UserError
from carpdesk.lakes.forecast import evidence
from carpdesk.lakes.forecast.options import Settings
from carpdesk.lakes.stock import NoGrowthRate, StockSettings, find_stock
from carpdesk.project.units import DENSITY, render
from tests.field_sheets import LAKES, STOCK, fish, tagged, words
from tests.helpers import project_with, snapshot_with
from tests.iowa_surveys import BUFFALO, CARP

LB_ACRE = DENSITY.metric_per_us


def estimate(date="2025-07-01", kg_ha=200.0, sd=40.0, **cells):
    return STOCK | {"date": date, "biomass_kg_ha": kg_ha, "sd_kg_ha": sd} | cells


def haul(date, kg_ha):
    return STOCK | {"date": date, "weight_kg": kg_ha * LAKES[0]["area_ha"]}


def lake(*estimates, **tables):
    return snapshot_with(lakes=LAKES, biomass=estimates or [estimate()], **tables)


def forecast(data, **values):
    return catalogue.run("forecast", data, values)


def median(data, **values):
    return forecast(data, **values).detail.now.median


def assert_matches(report, year, biomass, r, k):
    row = next(row for row in report.table("biomass").rows if row["year"] == year)
    assert (row["p10"], row["median"], row["p90"]) == pytest.approx(biomass, rel=0.07)
    found = {p["name"]: (p["lower"], p["estimate"], p["upper"]) for p in report.table("parameters").rows}
    assert list(found) == ["r", "k", "sigma", "tau"]
    assert found["r"] == pytest.approx(r, rel=0.07)
    assert found["k"] == pytest.approx(k, rel=0.07)
    assert report.detail.now == pytest.approx((row["p10"], row["median"], row["p90"]))
    assert not report.detail.conflicts


@pytest.mark.parametrize(
    ("date", "biomass"), [("2025-07-01", (116, 200, 337)), ("2018-07-01", (81, 198, 461))]
)
def test_one_survey_and_no_harvest(date, biomass):
    report = forecast(lake(estimate(date)), first_year=2026)
    assert_matches(report, 2026, biomass, (0.21, 0.40, 0.77), (108, 209, 416))
    learned = dict(zip(*map(report.table("parameters").column, ("name", "learned")), strict=True))
    assert learned == {"r": "Borrowed", "k": "Mostly this lake", "sigma": "Borrowed", "tau": "Borrowed"}


def test_five_island_from_a_bare_estimate(iowa):
    where = {"lake": "Five Island Lake", "species": CARP}
    data = snapshot_with(
        lakes=[{"lake": where["lake"], "area_ha": iowa.area_ha(where["lake"])}],
        biomass=[where | {"date": "2018-07-01", "biomass_kg_ha": 187 * LB_ACRE}],
        harvest=iowa.select(**where)
        .rows("harvest")[["lake", "species", "date", "weight_kg"]]
        .to_dict("records"),
    )
    report = forecast(data, first_year=2020)
    assert_matches(report, 2020, (132, 255, 493), (0.23, 0.44, 0.85), (224, 365, 677))
    assert "a CV of 30% is assumed" in words(report)


def test_clear_lake(clear_lake):
    report = forecast(clear_lake)
    assert_matches(report, 2011, (116, 167, 242), (0.24, 0.47, 0.90), (150, 216, 340))
    labels = [layer.label for layer in report.figure("history").layers]
    assert {"80% range", "Hauls", "Surveys", "If unfished", "trawl (kg/haul), scaled"} <= set(labels)


def test_five_islands_buffalo_name_their_conflict_whatever_the_seed(iowa):
    data = iowa.select("Five Island Lake", BUFFALO)
    first, second = (forecast(data, resilience="low", first_year=2020, seed=seed) for seed in (1, 2))
    told = render(" ".join(first.detail.conflicts), "us")
    assert "The estimate of 1 July 2018 (19.7 lb/acre) conflicts with the hauls" in told
    assert "took 8.4 times as much" in told
    assert "The haul of 4 February 2019" in told
    assert first.warnings[0] in first.detail.conflicts
    assert first.detail.now.median == pytest.approx(second.detail.now.median, rel=0.03)


def test_an_unfished_iowa_lake_stays_among_its_surveys(iowa):
    for name in ("Blue Lake", "North Twin Lake", "South Twin Lake", "Storm Lake"):
        data = iowa.select(name, CARP)
        surveys = data.rows("biomass")["biomass_kg_ha"]
        assert surveys.min() < median(data, first_year=2027) < surveys.max()


def test_a_fished_lake_says_why_it_is_above_its_last_survey(iowa):
    told = words(forecast(iowa.select("Center Lake", CARP), first_year=2027))
    assert "The hauls on record end in 2018" in told
    assert "why the forecast is well above the latest estimate" in told


def test_a_stray_survey_and_a_mistyped_haul_are_named():
    steady = [estimate(f"{year}-07-01", 200, 20) for year in (2020, 2021, 2023, 2024)]
    assert not forecast(lake(*steady)).detail.conflicts
    told, too_dense = forecast(lake(*steady, estimate("2022-07-01", 2000, 200))).detail.conflicts
    assert too_dense.kind == "implausible-biomass"
    assert render(told, "metric").startswith("The estimate of 1 July 2022 (2,000 kg/ha) is far above")
    hauls = [haul("2020-03-01", 20), haul("2021-03-01", 2000), haul("2022-03-01", 20)]
    told = forecast(lake(*steady, harvest=hauls)).detail.conflicts[0]
    assert render(told, "metric").startswith("The haul of 1 March 2021 (20,000 kg)")


def test_a_recovering_lake_grows_on():
    data = lake()
    assert median(data, first_year=2031, history="recovering") > 2 * median(data, first_year=2031)


def test_another_species_needs_a_growth_class_and_offers_them():
    data = lake(estimate(species=BUFFALO))
    for name in ("forecast", "quota"):
        with pytest.raises(NoGrowthRate, match="Growth class") as raised:
            catalogue.run(name, data)
        assert {step.settings["resilience"] for step in raised.value.steps} == {
            "very-low",
            "low",
            "medium",
            "high",
        }
    r = forecast(data, resilience="low").table("parameters").rows[0]
    assert r["estimate"] == pytest.approx(math.sqrt(0.05 * 0.5), rel=0.05)
    assert forecast(data, r_prior=0.1).table("parameters").rows[0]["prior"] == pytest.approx(0.1)
    assert forecast(lake(), resilience="low").table("parameters").rows[0]["prior"] == pytest.approx(0.4)


def test_cpue_alone_needs_hauls_to_give_it_a_scale():
    values = zip(range(2020, 2024), (10, 7, 5, 4), strict=True)
    index = [STOCK | {"date": f"{year}-09-01", "series": "trawl", "value": value} for year, value in values]
    with pytest.raises(MissingData, match="no biomass estimate"):
        forecast(snapshot_with(lakes=LAKES, index=index))
    report = forecast(
        snapshot_with(lakes=LAKES, index=index, harvest=[haul(f"{y}-03-01", 60) for y in (2021, 2022)])
    )
    assert report.detail.rough
    assert report.warnings[0].startswith("There is no biomass estimate.")


def test_only_the_records_before_the_first_year_count():
    early, late = estimate("2020-07-01"), estimate("2024-07-01", 20, 2)
    report = forecast(lake(early, late, harvest=[haul("2022-01-01", 100)]), first_year=2022)
    assert report.detail.now == forecast(lake(early), first_year=2022).detail.now
    assert "The estimate of 1 July 2024 is not used" in words(report)
    with pytest.raises(UserError, match="after removal would start"):
        forecast(lake(late), first_year=2022)


def test_every_page_starts_from_the_same_biomass_without_refitting(monkeypatch):
    with project_with(lakes=LAKES, biomass=[estimate()], harvest=[haul("2025-10-01", 30)]) as project:
        save_settings(project, project.snapshot(), "forecast", Settings(first_year=2028, k_prior=400))
        data = project.snapshot()
    now = median(data, first_year=2028, k_prior=400)
    monkeypatch.setattr(evidence, "draw_posterior", lambda *arguments: pytest.fail("refitted"))
    stock = find_stock(data, StockSettings())
    assert (stock.basis, stock.start, stock.b0) == ("forecast", 2028, now)
    for values in ({}, {"target": 50, "years": 5, "seed": 9}):
        assert catalogue.run("quota", data, values).table("summary").rows[0]["start_kg_ha"] == now
    assert np.median(stock.draw(1000, np.random.default_rng(1))[1]) == pytest.approx(now, rel=0.002)


@pytest.mark.parametrize(("values", "basis"), [({"r": 0.3}, "estimate"), ({"b0": 150}, "given")])
def test_typed_values_set_the_forecast_aside(values, basis):
    assert find_stock(lake(), StockSettings(**values)).basis == basis


def test_the_order_of_a_years_harvest_and_survey_is_unknown_until_settled():
    data = lake(estimate("2020"), harvest=[haul("2020", 80)])

    def start(basis, order):
        stock = find_stock(data, StockSettings(basis=basis, harvest_order=order))
        assert any("not known whether" in warning for warning in stock.warnings) == (order is None)
        assert len(stock.steps) == (2 if order is None else 0)
        return stock.b0

    half_a_year = math.exp(0.268 / 2)
    assert start("estimate", None) == start("estimate", "before") == pytest.approx(200 * half_a_year)
    assert start("estimate", "after") == pytest.approx(200 * half_a_year - 80 * math.exp(0.268 / 4))
    assert start("forecast", "after") + 25 < start("forecast", None) < start("forecast", "before") - 25


@pytest.mark.parametrize("basis", ["forecast", "estimate"])
def test_tags_returned_with_no_haul_on_record_warn_that_harvest_is_missing(basis):
    returned = tagged("2025-11-05", range(12), removed=1, removed_by="commercial")
    angled = [fish("2025-09-01", tag="99", removed=1, removed_by="angler")]
    rows = [*tagged("2024-05-01", range(100)), *returned, *angled]
    (told,) = find_stock(lake(fish=rows), StockSettings(basis=basis)).conflicts
    assert told.startswith("Harvest is missing: commercial hauls returned 12 tags in November 2025")
    for date in ("2025-10-28", "2025"):
        assert not find_stock(lake(fish=rows, harvest=[haul(date, 20)]), StockSettings(basis=basis)).conflicts


@pytest.mark.parametrize("basis", ["forecast", "estimate"])
def test_an_unknown_order_is_a_conflict_only_when_it_moves_the_stock(basis):
    def conflicts(year, kg_ha, order=None):
        data = lake(estimate("2019"), estimate("2020"), harvest=[haul(year, kg_ha)])
        stock = find_stock(data, StockSettings(basis=basis, harvest_order=order))
        assert len(set(stock.warnings)) == len(stock.warnings)
        return stock.conflicts

    (told,) = conflicts("2020", 80)
    assert "not known whether" in told
    assert conflicts("2020", 80, "after") == conflicts("2020", 5) == conflicts("2019", 80) == ()


@pytest.mark.parametrize("basis", ["auto", "estimate"])
def test_a_survey_that_found_nothing_is_never_passed_over_as_ready_to_sign(basis):
    def verdict(*estimates, **tables):
        data = lake(estimate("2024-07-01"), *estimates, **tables)
        return catalogue.run("quota", data, {"basis": basis, "first_year": 2026, "runs": 200}).verdict

    def cpue(*values):
        return [STOCK | {"date": f"{2023 + i}-08-01", "value": value} for i, value in enumerate(values)]

    killed = verdict(estimate("2025-07-01") | {"biomass_kg_ha": 0})
    assert killed.status == "conflict"
    assert killed.text.startswith("The estimate of 1 July 2025 is zero")
    assert verdict(index=cpue(30, 28, 0)).text.startswith("The CPUE of 1 August 2025 is zero")
    assert verdict(estimate("2020-07-01") | {"biomass_kg_ha": 0}).status == "ready"
    assert verdict(index=cpue(0, 0, 0)).status == verdict(index=cpue(30, 0, 28)).status == "ready"


def test_a_published_fit_that_ignores_its_surveys_fails(iowa):
    """Center Lake falls from 221 to 37 lb/acre; CPUE drags the curve to 3. The CPUE of 2017 is invented."""
    where = {"lake": "Center Lake", "species": CARP}
    center = iowa.select(**where)
    limits = ["lake", "species", "date", "biomass_kg_ha", "lower_kg_ha", "upper_kg_ha"]
    cpue = (("2017-09-15", 30.0), ("2018-09-15", 5.47), ("2019-09-15", 2.86))
    data = snapshot_with(
        lakes=[{"lake": where["lake"], "area_ha": iowa.area_ha(where["lake"])}],
        biomass=center.rows("biomass")[limits].to_dict("records"),
        harvest=center.rows("harvest")[["lake", "species", "date", "weight_kg"]].to_dict("records"),
        index=[where | {"date": date, "series": "boat", "value": value, "cv": 0.2} for date, value in cpue],
    )
    report = catalogue.run("fit", data, {"r_prior": 0.268})
    assert {check.name: check.status for check in report.checks}["surveys"] == "fail"
    assert "not reliable" in report.summary


@pytest.mark.parametrize(("latest", "year"), [("2019-07-01", 2027), ("2027-06-01", 2028)])
def test_the_projects_first_year_gives_way_to_later_records(latest, year):
    with project_with(lakes=LAKES, biomass=[estimate(latest)]) as project:
        project.save_setting("first_year", 2027)
        assert forecast(project.snapshot()).detail.first_year == year


@pytest.mark.parametrize("basis", ["forecast", "estimate"])
def test_old_records_are_not_ready_to_sign_for_the_year_that_followed_them(basis):
    data = lake(estimate("2019-07-01"))
    assert catalogue.run("quota", data, {"basis": basis}).verdict.status == "survey"
    assert catalogue.run("quota", data, {"basis": basis, "first_year": 2020}).verdict.status == "ready"
