"""A small file for each kind of misreading. Expected figures are from tests/cases/README.md."""

from collections import Counter

import pytest

from carpdesk.analyses import catalogue
from tests.importing.support import LB, close_to, imported_case

CARP = "common carp"
STOCK = {"lake": "Heron", "species": "carp"}


@pytest.fixture(scope="module")
def case():
    return imported_case


def estimate(done, **settings):
    return catalogue.run("abundance", done.project.snapshot(), settings).table("estimates").rows[0]


def total(done, table, column):
    return sum(value or 0 for value in done.rows(table, column))


def minutes(done):
    return [round(60 * hours, 6) for hours in done.rows("samples", "effort")]


def test_effort_on_the_first_fish_of_each_run(case):
    done = case("01")
    assert minutes(done) == [20, 20, 20, 20, 20, 12, 20]
    assert set(Counter(done.rows("fish", "date", "run")).values()) == {3}
    assert "9.86" in catalogue.run("cpue", done.project.snapshot(), {}).summary


def test_recaptured_tags_in_a_column_of_their_own(case):
    done = case("02")
    found = estimate(done)
    assert total(done, "fish", "recap") == 8
    assert [round(found[name]) for name in ("n", "n_lower", "n_upper")] == [24, 17, 41]


def test_words_in_the_tag_column(case):
    done = case("03")
    assert all(tag.isdecimal() for tag in done.rows("fish", "tag") if tag)
    assert (total(done, "fish", "recap"), total(done, "fish", "tag_lost")) == (3, 2)
    assert round(estimate(done)["n"]) == 36


def test_mark_status_in_the_species(case):
    done = case("04")
    assert set(done.rows("fish", "species")) == {CARP}
    assert estimate(done)["n"] == pytest.approx(901 * 601 / 41 - 1)


def test_an_ageing_sheet_that_repeats_fish(case):
    weights = case("05").rows("fish", "weight_kg")
    assert (len(weights), len(weights) - weights.count(None)) == (18, 8)
    apart = case("05", sheets=("Catch", "Ageing"))
    assert (len(apart.rows("fish")), "count twice" in apart.text) == (26, True)


def test_unknown_species_beside_known_ones(case):
    done = case("06", units={"weight_kg": "lb"})
    assert set(done.rows("harvest", "species")) == {"Smelt", CARP, "sucker", "burbot", "Rudd"}
    assert total(done, "harvest", "weight_kg") == pytest.approx(393_300 * LB)


@pytest.mark.parametrize(("number", "units"), [("07a", {}), ("07a", {"area_ha": "acre"}), ("07b", {})])
def test_an_area_that_is_a_zone(case, number, units):
    done = case(number, units=units)
    assert (len(done.rows("fish")), any(done.rows("lakes", "area_ha"))) == (14, False)
    assert done.warned_of("Area")


def test_a_removal_log_in_numbers(case):
    asked = case("08", **STOCK)
    assert asked.asked == ["removed"]
    done = asked.answered("Removed")
    assert (total(done, "fish", "count"), set(done.rows("fish", "removed"))) == (261, {1})
    assert done.rows("marks") == []
    assert set(asked.answered("Released").rows("fish", "removed", "clip")) == {(None, "")}


def test_a_fish_sheet_with_a_crew_and_pounds(case):
    assert [q.column for q in case("09a", **STOCK).plan.findings.questions] == ["length_mm"]
    done = case("09a", units={"length_mm": "mm"}, **STOCK)
    assert (len(done.rows("fish")), done.rows("harvest")) == (12, [])
    assert list(done.rows("fish", "length_mm", "weight_kg")[0]) == close_to([434, 2.6 * LB])


def test_a_fish_sheet_with_length_classes_beside_it(case):
    done = case("09b")
    assert (len(done.rows("fish")), done.rows("species")) == (12, [])


def test_standing_stock_in_kilograms(case):
    asked = case("09c", **STOCK)
    assert '"kg"' in asked.plan.findings.questions[0].text
    done = asked.answered("Standing stock")
    assert (done.rows("biomass", "biomass_kg_ha")[:2], done.rows("harvest")) == ([184, 110], [])


def test_numbers_at_age(case):
    rows = case("10", **STOCK).rows("fish", "date", "age", "count")
    assert {date for date, _, _ in rows} == {"2018", "2019", "2020", "2021"}
    assert sum(count for _, _, count in rows) == 3477
    assert sum(age * count for _, age, count in rows) / 3477 == pytest.approx(3.85, abs=0.005)


@pytest.mark.parametrize("lake", [None, "Heron"])
def test_cpue_with_a_column_for_each_lake(case, lake):
    done = case("11", year=2021, lake=lake)
    assert Counter(done.rows("index", "lake")) == {"Heron": 20, "Otter": 20, "Plover": 20}
    assert set(done.rows("index", "series")) == {"Trap net CPUE (N/net)", "Electrofishing CPUE (N/hour)"}


def test_cpue_with_its_sample_size_and_limits(case):
    done = case("12")
    assert Counter(done.rows("index", "species")) == {CARP: 12, "bigmouth buffalo": 12}
    assert done.rows("index", "value", "cv")[:2] == [(56.5, pytest.approx(34 / 3.92 / 56.5)), (13.6, None)]


def test_a_river_monitoring_export(case):
    assert [q.column for q in case("13").plan.findings.questions] == ["length_mm", "weight_kg"]
    done = case("13", units={"length_mm": "mm", "weight_kg": "g"})
    assert Counter(done.rows("fish", "lake", "species")) == {("P9", CARP): 16}
    assert all(done.rows("fish", "date"))
    assert done.rows("samples", "run") == [f"8800010{n}" for n in (1, 2, 3, 4)]
    assert minutes(done) == [15, 15, 23 * 60 + 40, 24 * 60 + 5]


def test_recaptures_with_a_year(case):
    done = case("14")
    assert (total(done, "fish", "recap"), total(done, "fish", "tag_lost"), done.remarks) == (11, 1, {})


def test_effort_with_its_unit_and_a_remark(case):
    assert minutes(case("15")) == [18, 20, 20, 20]


def test_units_in_the_second_row_beside_a_stray_number(case):
    done = case("16")
    assert (len(done.rows("fish")), len(done.rows("samples"))) == (12, 3)


def test_capture_histories(case):
    done = case("17a", **STOCK)
    first, second = ({tag for tag, n in done.rows("fish", "tag", "occasion") if n == k} for k in (1, 2))
    assert (len(first), len(second), len(first & second)) == (16, 15, 7)
    assert estimate(done)["n"] == pytest.approx(33)
    tallied = case("17a", table="marks", **STOCK)
    assert tallied.rows("marks", "caught", "recaptured", "newly_marked") == [(16, 0, 16), (15, 7, 8)]


def test_passes_in_columns(case):
    done = case("17b")
    assert set(Counter(done.rows("marks", "lake")).values()) == {3}
    assert done.rows("marks", "caught", "newly_marked")[:3] == [(124, 0), (62, 0), (27, 0)]
    report = catalogue.run("abundance", done.project.snapshot(), {})
    assert report.table("estimates").column("method") == ["removal"] * 10


def test_a_season_as_a_word(case):
    done = case("18")
    assert (len(done.rows("harvest")), round(total(done, "harvest", "weight_kg") / LB)) == (12, 137_400)


def test_everyday_headings(case):
    dates, gears, clips = zip(*case("19").rows("fish", "date", "gear", "clip"), strict=True)
    assert (sum(map(bool, dates)), len(set(gears)), sum(map(bool, clips))) == (24, 2, 8)


def test_grid_codes_are_not_lakes(case):
    done = case("20", species="carp")
    assert done.asked == ["lake"]
    assert '"location"' in done.plan.findings.questions[0].text


def test_false_under_fin_clip(case):
    done = case("21")
    assert sum(map(bool, done.rows("fish", "clip"))) == 8
    assert round(estimate(done, all_marked="no")["n"]) == 22
