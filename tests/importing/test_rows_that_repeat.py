"""Rows that sum or repeat others, and cells that hold more than one number. The data are invented."""

import pytest

from tests.importing.support import ACRE, LB, close_to, imported
from tests.importing.test_misreadings import DAY, LATER, STOCK, sheet

PARTS = [(2019, "Ash", 1000), (2019, "Elm", 500), (2020, "Ash", 2000), (2020, "Elm", 700)]


def with_sums(name):
    return [*PARTS[:2], (2019, name, 1500), *PARTS[2:], (2020, name, 2700)]


def pounds(outcome):
    return round(sum(filter(None, outcome.rows("harvest", "weight_kg"))) / LB)


@pytest.mark.parametrize("name", ["Statewide", "Both lakes", "Lakes combined"])
def test_a_lake_that_is_the_sum_of_the_others(name):
    assert pounds(imported(sheet("Year,Lake,Pounds", with_sums(name)), species="carp")) == 4200


def test_a_sum_under_any_other_name_is_warned_of():
    outcome = imported(sheet("Year,Lake,Pounds", with_sums("Chain")), species="carp")
    assert pounds(outcome) == 8400
    assert "is the sum of the other rows" in outcome.text


def test_a_whole_that_the_numbers_do_not_bear_out_is_kept():
    rows = [(DAY, "north", 4000), (DAY, "whole bay", 4000), (LATER, "north", 900)]
    assert pounds(imported(sheet("Date,Zone,Pounds", rows), **STOCK)) == 8900


def test_a_span_of_years_that_adds_them_up():
    assert pounds(imported("Year,Harvest (lb)\n2017,100\n2018,200\n2019,400\n2017-2019,700", **STOCK)) == 700


def test_tallies_of_each_sex_and_of_both():
    text = "Year,Sex,Marked,Caught,Recaptured\n2020,M,70,50,30\n2020,F,40,20,7\n2020,total,110,70,37"
    assert sum(imported(text, **STOCK).rows("marks", "recaptured")) == 37


def test_counts_of_all_fish_beside_those_of_each_species():
    rows = [(DAY, "EF", "Carp", 12), (DAY, "EF", "Bluegill", 5), (DAY, "EF", "All fish", 17)]
    assert imported(sheet("Date,Gear,Species,Count", rows), lake="Blue").rows("fish", "count") == [12, 5]


def test_an_unused_column_that_divides_an_index():
    text = "Year,Stage,CPUE\n2019,adult,12\n2019,young,120\n2020,adult,10\n2020,young,3"
    outcome = imported(text, **STOCK)
    assert outcome.warned_of("Stage")
    assert outcome.answered("Each is a series").rows("index", "series") == ["adult", "young"] * 2


def test_an_unused_column_that_divides_a_biomass():
    assert imported("Year,Sex,Biomass (kg/ha)\n2019,M,120\n2019,F,150", **STOCK).warned_of("Sex")


def test_a_haul_s_weight_written_again():
    rows = [(DAY, 2000)] * 3 + [(LATER, 3000)] * 2
    assert imported(sheet("Date,Pounds", rows), **STOCK).warned_of("Pounds")


def test_a_running_total_under_a_plain_heading():
    totals = (900, 2100, 2400, 4000, 4750, 6100, 6300)
    rows = [(f"2022-05-{day}", total) for day, total in enumerate(totals, 13)]
    assert "running total" in imported(sheet("Date,Pounds", rows), **STOCK).text
    rows[3] = ("2022-05-16", 800)
    assert ("rows", "Pounds") not in imported(sheet("Date,Pounds", rows), **STOCK).assumed


def test_a_record_of_stocking():
    assert imported(f"Date,Number stocked,Pounds\n{DAY},9000,400", **STOCK).warned_of("Pounds")


def test_fates_under_any_heading():
    rows = [(DAY, 1000, "Removed"), (LATER, 700, "Tagged and returned")]
    assert pounds(imported(sheet("Date,Pounds,Action", rows), **STOCK)) == 1000


def test_rows_of_numbers_among_rows_of_pounds():
    outcome = imported("Year,Measure,Harvest\n2019,Number,200\n2019,Pounds,1500", **STOCK)
    assert pounds(outcome) == 1500
    assert outcome.warned_of("Measure")


def test_the_biomass_of_a_survey_s_catch():
    rows = [(DAY, "EF", "Carp", 10, 30), (LATER, "EF", "Carp", 4, 10), (LATER, "EF", "Bluegill", 40, 2)]
    outcome = imported(sheet("Date,Gear,Species,Abundance,Biomass (kg)", rows), lake="Blue")
    assert ("purpose", "") in outcome.assumed
    assert outcome.answered("Fish").rows("fish", "count", "weight_kg") == [(10, 3), (4, 2.5), (40, 0.05)]


@pytest.mark.parametrize(
    ("weights", "each"), [((50, 12, 125, 4, 30), [5, 4, 5, 4, 5]), ((5, 4, 6, 4, 5), [5, 4, 6, 4, 5])]
)
def test_a_weight_that_grows_with_the_count_is_of_the_lot(weights, each):
    rows = [(DAY, n, kg) for n, kg in zip((10, 3, 25, 1, 6), weights, strict=True)]
    outcome = imported(sheet("Date,Count,Weight (kg)", rows), table="fish", **STOCK)
    assert outcome.rows("fish", "weight_kg") == each


@pytest.mark.parametrize(
    ("heading", "cell", "se"),
    [("", "200 ± 30", 30), (" (SE)", "200 (30)", 30), (" ± 95% CI", "200 +/- 49", 25)],
)
def test_a_biomass_with_its_error_in_one_cell(heading, cell, se):
    outcome = imported(f"Year,Biomass (lb/acre){heading}\n2019,{cell}", **STOCK)
    assert outcome.rows("biomass", "biomass_kg_ha", "sd_kg_ha") == [
        pytest.approx((200 * LB / ACRE, se * LB / ACRE))
    ]
    assert ("read as an SE" in outcome.text) == (not heading)


def test_a_whole_lake_s_biomass_with_its_limits_in_one_cell():
    outcome = imported("Year,Area (ha),Biomass (kg)\n2019,100,9000 (7000-12000)", **STOCK)
    assert outcome.rows("biomass", "biomass_kg_ha", "lower_kg_ha", "upper_kg_ha") == [(90, 70, 120)]


def test_a_population_with_its_limits_in_one_cell():
    outcome = imported('Year,Population estimate (95% CI)\n2019,"8,000 (6,000-11,000)"', **STOCK)
    assert outcome.rows("biomass", "population", "population_lower", "population_upper") == [
        (8000, 6000, 11000)
    ]


def test_a_cpue_with_its_error_in_one_cell():
    outcome = imported("Year,CPUE (SE)\n2019,12.5 (2.5)\n2020,8.0 (2.0)", **STOCK)
    assert outcome.rows("index", "value", "cv") == [(12.5, 0.2), (8, 0.25)]


@pytest.mark.parametrize(("name", "cell", "taken"), [("Quillback", 100, 100), ("Load", 2300, 0)])
def test_an_unknown_species_in_the_first_column(name, cell, taken):
    outcome = imported(f"Date,{name} (lbs),Carp (lbs),Buffalo (lbs)\n{DAY},{cell},2000,300", lake="Blue")
    assert outcome.rows("harvest", "weight_kg") == close_to([n * LB for n in (taken, 2000, 300) if n])


def test_an_unknown_code_that_may_be_carp():
    outcome = imported(f"Date,Species,Length (mm)\n{DAY},COCA,500\n{DAY},BLGI,120", lake="Blue")
    assert outcome.answered("COCA is common carp").rows("fish", "species") == ["common carp", "BLGI"]


def test_the_numbers_of_the_fish_are_no_species():
    rows = [(DAY, 1, 500), (DAY, 2, 620), (LATER, 1, 410), (LATER, 2, 505)]
    assert set(imported(sheet("Date,Fish,Length (mm)", rows), **STOCK).rows("fish", "species")) == {
        "common carp"
    }


def test_histories_in_letters():
    outcome = imported("CaptureHistory,Counts\nA0,50\nAB,4\n0B,30", table="marks", year=2020, **STOCK)
    assert outcome.rows("marks", "caught", "recaptured") == [(54, 0), (34, 4)]
    assert outcome.warned_of("CaptureHistory")


@pytest.mark.parametrize(
    ("heading", "table", "error"),
    [
        ("Biomass (kg/ha)", "biomass", "sd_kg_ha"),
        ("Population", "biomass", "population_se"),
        ("CPUE", "index", "cv"),
    ],
)
def test_the_error_of_a_mean_length_is_not_that_of_the_estimate(heading, table, error):
    outcome = imported(f"Year,{heading},Mean length (mm),SE\n2019,300,610,12\n2020,260,630,9", **STOCK)
    assert outcome.rows(table, error) == [None, None]
    assert outcome.warned_of("SE")


def test_a_share_of_carp_is_no_weight_of_carp():
    outcome = imported(f"Date,Total catch (lbs),% carp\n{DAY},9000,60\n{LATER},2000,40", **STOCK)
    assert pounds(outcome) == 11000
    assert outcome.warned_of("% carp")


def test_a_row_for_each_prey_of_a_fish():
    rows = [(DAY, n, mm, prey) for n, mm in enumerate((500, 620, 410), 1) for prey in (12, 3)]
    outcome = imported(sheet("Date,Fish ID,Length (mm),Prey count", rows), **STOCK)
    assert not any(outcome.rows("fish", "count"))
    assert 'the same "Fish ID" and the same length' in outcome.text


@pytest.mark.parametrize(("nines", "kept"), [(3, None), (1, 0.999)])
def test_nines_for_a_fish_that_was_not_weighed(nines, kept):
    rows = [(DAY, 420, grams) for grams in (950, 1020, 1100, *[999] * nines)]
    assert imported(sheet("Date,Length (mm),Weight (g)", rows), **STOCK).rows("fish", "weight_kg")[-1] == kept


@pytest.mark.parametrize(("limits", "read"), [("6000,11000", (6000, 11000)), ("580,640", (None, None))])
def test_limits_go_to_the_value_that_they_enclose(limits, read):
    outcome = imported(f"Year,Population,Mean length (mm),Lower,Upper\n2019,8000,610,{limits}", **STOCK)
    assert outcome.rows("biomass", "population_lower", "population_upper") == [read]
