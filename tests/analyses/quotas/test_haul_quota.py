"""The quota of hauls. Cases A, C and E are those of the method's check table: ±10%, or one haul."""

import pytest

from carpdesk.analyses import catalogue
from carpdesk.contracts import store
from carpdesk.errors import UserError
from carpdesk.project.units import render
from tests.helpers import snapshot_with
from tests.surveyed_lake import CARP, SURVEY


def run(data, analysis="haul-quota", **values):
    return catalogue.run(analysis, data, values)


def summary(report):
    return report.table("summary").rows[0]


def kinds(report):
    return {finding.kind for finding in report.findings}


def blue(*harvest):
    rows = [CARP | row for row in harvest]
    lakes = [{"lake": "Blue", "area_ha": 100}]
    return snapshot_with(lakes=lakes, biomass=[CARP | SURVEY], harvest=rows).select("Blue", "common carp")


CHECKS = {
    "A": (None, 2026, (0.031, 0.086, 0.24), 10, (104, 40, 19), (28, 9, 2), (0.57, 0.82, 0.94)),
    "C": ("Five Island Lake", 2020, (0.012, 0.022, 0.040), 20, (89, 61, 44), (29, 15, 8), (0.09, 0.24, 0.49)),
    "E": ("Center Lake", 2019, (0.049, 0.089, 0.15), 12, (174, 70, 30), (65, 14, 3), (0.32, 0.73, 0.94)),
}


@pytest.mark.parametrize("case", CHECKS)
def test_the_check_values(case, request):
    lake, year, shares, hauls, likely, floors, chances = CHECKS[case]
    data = request.getfixturevalue("iowa").select(lake, "common carp") if lake else blue()
    assert summary(run(data, first_year=year))["hauls"] == pytest.approx(hauls, abs=1)
    report = run(data, first_year=year, hauls=hauls)
    record, years, curve = report.table("record").rows[0], report.table("years"), report.table("curve")
    assert [record[name] for name in ("p10", "median", "p90")] == pytest.approx(shares, rel=0.1)
    assert years.column("likely_kg_ha") == pytest.approx(likely, rel=0.1)
    for found, whole in zip(years.column("floor_kg_ha"), floors, strict=True):
        # The table gives whole kg/ha, so its 8 stands for 7.5 to 8.5.
        assert 0.9 * (whole - 0.5) <= found <= 1.1 * (whole + 0.5)
    found = dict(zip(curve.column("hauls"), curve.column("chance"), strict=True))
    assert [found[count] for count in (4, 10, 20)] == pytest.approx(chances, rel=0.1)
    assert sorted(found.values()) == list(found.values())


def test_one_haul_in_center_lake_gives_what_its_contractor_found(iowa):
    (year, *_) = (
        run(iowa.select("Center Lake", "common carp"), first_year=2019, hauls=1, units="us")
        .table("years")
        .rows
    )
    pounds = [year[name] / 0.45359237 for name in ("floor_kg", "likely_kg", "high_kg")]
    assert pounds == pytest.approx([200, 2700, 16_000], rel=0.1, abs=50)


def test_where_twenty_hauls_will_not_do_that_comes_first(iowa):
    data = iowa.select("Five Island Lake", "common carp")
    report = run(data, first_year=2020)
    assert report.summary.startswith("Seining alone will not do it")
    assert (summary(report)["hauls"], summary(report)["reachable"]) == (20, False)
    assert {"cohort"} <= {step.analysis for step in report.steps}
    assert summary(run(data, first_year=2020, most_hauls=100))["hauls"] == pytest.approx(45, rel=0.1)


def test_a_floor_that_no_crew_there_could_land_is_not_ready(iowa):
    report = run(iowa.select("Five Island Lake", "common carp"), "quota", first_year=2020)
    assert "cannot-be-landed" in kinds(report)
    assert report.verdict.status != "ready"


def test_a_total_that_gives_its_hauls_teaches_as_those_hauls_do():
    single = blue(*[{"date": "2025-10-10", "weight_kg": 150}] * 6)
    total = blue({"date": "2025-10-10", "weight_kg": 900, "hauls": 6, "total": 1})
    unknown = blue({"date": "2025-10-10", "weight_kg": 900, "total": 1})
    one, other, neither = (
        run(data, first_year=2026).table("record").rows[0] for data in (single, total, unknown)
    )
    assert other["median"] == pytest.approx(one["median"], rel=0.03)
    # The prior on 100 ha is 0.04 × (1/3)^−0.7. These hauls took under 1% each.
    assert (neither["hauls"], neither["median"]) == (0, pytest.approx(0.0863, rel=0.03))
    assert one["median"] < 0.5 * neither["median"]


def test_rows_too_heavy_for_single_hauls_are_asked_about():
    rows = [CARP | {"date": f"{year}-04-10", "weight_kg": 150_000} for year in range(2020, 2026)]
    data = snapshot_with(lakes=[{"lake": "Blue", "area_ha": 3000}], biomass=[CARP | SURVEY], harvest=rows)
    asked, hauls, totals = (run(data, rows_are=answer) for answer in (None, "hauls", "totals"))
    assert ("hauls-or-totals" in kinds(asked), asked.verdict.status) == (True, "conflict")
    assert "hauls-or-totals" not in kinds(hauls) | kinds(totals)
    assert [each.table("record").rows[0]["hauls"] for each in (asked, hauls, totals)] == [0, 6, 0]
    daily = [row | {"date": f"2025-04-1{day}", "weight_kg": 100_000} for day, row in enumerate(rows)]
    close = run(
        snapshot_with(lakes=[{"lake": "Blue", "area_ha": 3000}], biomass=[CARP | SURVEY], harvest=daily)
    )
    assert ("hauls-or-totals" in kinds(close), close.table("record").rows[0]["hauls"]) == (True, 6)


def test_other_gear_is_planned_in_its_own_sets():
    data = blue({"date": "2025-10-10", "weight_kg": 5000})
    with pytest.raises(UserError) as refused:
        run(data, gear="box net")
    assert list(refused.value.settings) == ["usual_catch_kg"]
    sure = {"haul_prior_sd": 0.01, "year_sd": 0, "haul_shape": 100, "spring_time": 0.001}
    report = run(data, gear="box net", usual_catch_kg=300, hauls=1, **sure)
    assert "1 box net set a year" in render(report.summary, "metric")
    assert report.table("years").rows[0]["likely_kg_ha"] == pytest.approx(3, rel=0.03)
    logged = run(blue({"date": "2025-10-10", "weight_kg": 300, "gear": "Box nets"}), gear="box net")
    assert logged.table("record").rows[0]["hauls"] == 1


def test_every_page_gives_the_same_hauls_and_the_same_cost(lake):
    data, hauls = lake.data(), {"form": "hauls"}
    own = summary(run(data))
    assert own["cost"] == own["hauls"] * 3 * 3000
    assert summary(run(data, "all-quotas", **hauls))["cost"] == own["cost"]
    (row,) = (row for row in run(data, "compare-plans", **hauls).table("plans").rows if row["years"] == 3)
    assert (row["hauls"], row["chance"], row["contract_cost"]) == (own["hauls"], own["chance"], own["cost"])
    for name in ("assessment", "all-assessments"):
        assert f"{own['hauls']} hauls a year" in run(data, name, **hauls).summary


@pytest.mark.parametrize(
    ("form", "settings", "terms"),
    [("hauls", {"hauls": 8}, {"pay_per_haul": 1000}), ("weight", {"review": True}, {"pay_per_kg": 0.1})],
)
def test_a_saved_contract_is_costed_by_its_terms_on_every_page(lake, form, settings, terms):
    lake.sign(settings, form=form, **terms)
    data = lake.data()
    sheet = run(data, "contract")
    likely_kg = sum(sheet.table("years").column("likely_kg"))
    survey = store.find_contract(data).quota.settings.price_per_survey
    # The table's likely catches are rounded down to two digits.
    expected = pytest.approx(24_000 if form == "hauls" else 0.1 * likely_kg + 2 * survey, rel=0.01)
    assert summary(sheet)["cost"] == expected
    for name, values in (("all-quotas", {"form": form}), ("haul-quota", {}), ("quota", {})):
        assert summary(run(data, name, **values))["cost"] == summary(sheet)["cost"]
    assert run(data, "all-assessments", form=form).table("plans").rows[0]["cost"] == summary(sheet)["cost"]


@pytest.mark.parametrize("form", ["hauls", "weight"])
def test_a_plan_that_costs_less_than_the_cheapest_says_why_it_is_not(lake, form):
    rows = run(lake.data(), "compare-plans", form=form, lengths=[1, 2, 5]).table("plans").rows
    (best,) = (row for row in rows if row["cheapest"])
    assert all(row["remark"] for row in rows if row["cost"] <= best["cost"])


def six_hauls(*weights_kg, **more):
    days = (f"{year}-03-0{day}" for year in (2024, 2025) for day in (1, 4, 7))
    return blue(*({"date": day, "weight_kg": kg} | more for day, kg in zip(days, weights_kg, strict=True)))


def test_catching_nothing_promises_no_more_than_catching_a_little():
    empty, little = (run(six_hauls(kg, 0, 0, kg, 0, 0), hauls=10) for kg in (0, 20))
    assert summary(empty)["chance"] <= summary(little)["chance"] < 0.3
    assert "empty-hauls" in kinds(empty) and empty.verdict.status == "conflict"
    assert "empty-hauls" not in kinds(run(six_hauls(0, 0, 0, 2000, 1000, 3000)))


def test_a_lake_fished_with_other_gear_is_offered_a_plan_for_it():
    (found,) = (f for f in run(six_hauls(*[300] * 6, gear="box net")).findings if f.kind == "other-gear")
    assert found.steps[0].settings == {"gear": "box net"}


def test_no_page_is_plainly_ready_with_a_plan_that_falls_short():
    reports = [
        run(blue(), hauls=1, first_year=2026),
        run(blue(), "compare-plans", form="hauls", most_hauls=1, lengths=[2], first_year=2026),
    ]
    assert {report.verdict.title for report in reports} == {"Ready to sign, but not for the odds wanted"}
    weak = six_hauls(*[100] * 6)
    assert "cannot-be-landed" in kinds(run(weak, "compare-plans", lengths=[5])) & kinds(run(weak, "quota"))
