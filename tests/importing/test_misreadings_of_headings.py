"""Headings and remarks that change what the numbers beside them are. The data are invented."""

import pytest

from tests.importing.support import ACRE, LB, close_to, imported
from tests.importing.test_misreadings import DAY, LATER, LENGTHS, STOCK, sheet, total


def test_a_running_total_is_not_guessed_to_be_the_harvest():
    outcome = imported(f"Date,Total harvest to date (lb)\n{DAY},1000\n{LATER},3000", **STOCK)
    assert outcome.asked == ["table"]


def test_money_among_the_species_is_no_species():
    outcome = imported(f"Date,Carp (lbs),Carp ($),Buffalo (lbs)\n{DAY},2000,200,300", lake="Blue")
    assert outcome.rows("harvest", "weight_kg") == close_to([2000 * LB, 300 * LB])


def test_the_textbook_s_mt_is_no_metric_ton():
    rows = [(DAY, 200, 0, 0, 0), (LATER, 150, 10, 200, 30000), ("2022-05-24", 100, 15, 340, 34000)]
    outcome = imported(sheet("Date,Ct,Rt,Mt,CtMt", rows), **STOCK)
    assert outcome.rows("marks", "caught", "recaptured", "newly_marked")[:2] == [
        (200, 0, 200),
        (150, 10, 140),
    ]
    assert not outcome.rows("harvest", "date")


def test_numbered_columns_of_lengths_are_no_counts():
    rows = [(DAY, *LENGTHS[at : at + 3]) for at in range(0, 12, 3)]
    outcome = imported(sheet("Date,Length 1 (mm),Length 2 (mm),Length 3 (mm)", rows), **STOCK)
    assert not any(outcome.rows("fish", "count"))
    assert all(outcome.warned_of(f"Length {n} (mm)") for n in (1, 2, 3))


def test_a_population_in_thousands():
    outcome = imported("Year,Population (thousands),SE\n2018,8.5,1.2", **STOCK)
    assert outcome.rows("biomass", "population", "population_se") == [(8500, 1200)]


def test_a_population_per_area_in_brackets():
    text = "Year,Area (ha),Population (per acre)\n2018,100,40\n2019,100,30"
    assert imported(text, **STOCK).rows("biomass", "population") == close_to([4000 / ACRE, 3000 / ACRE])


def test_counts_in_thousands_are_not_taken_as_they_stand():
    outcome = imported("Year,Species,Number (thousands)\n2018,carp,12\n2019,carp,31", lake="Blue")
    assert outcome.warned_of("Number (thousands)")
    assert not outcome.rows("fish", "count")


@pytest.mark.parametrize("head", ["cpue,var", "Population,Variance", "cpue,sigma_cpue,index"])
def test_a_variance_is_neither_a_series_nor_dropped_in_silence(head):
    rows = [(2018 + i, 800 - 7 * i, 0.5, 17 + i)[: head.count(",") + 2] for i in range(4)]
    outcome = imported(sheet(f"Year,{head}", rows), **STOCK)
    assert len(outcome.rows("index", "value") + outcome.rows("biomass", "population")) == 4
    assert outcome.warned_of(head.split(",")[1])


def test_one_number_in_two_colours_is_two_fish():
    rows = [
        ((DAY, LATER)[i // 6], mm, ("yellow", "green")[i // 6], 101 + i % 6) for i, mm in enumerate(LENGTHS)
    ]
    outcome = imported(sheet("Date,TL (mm),Tag color,Tag #", rows), **STOCK)
    assert len(set(outcome.rows("fish", "tag"))) == 12
    assert outcome.warned_of("Tag color")


def test_one_slip_of_colour_does_not_undo_a_recapture():
    rows = [
        ((DAY, LATER)[i // 6], LENGTHS[i % 6], "green" if i == 7 else "yellow", 101 + i % 6)
        for i in range(12)
    ]
    outcome = imported(sheet("Date,TL (mm),Tag color,Tag #", rows), **STOCK)
    assert len(set(outcome.rows("fish", "tag"))) == 6
    assert outcome.warned_of("Tag color")


@pytest.mark.parametrize("head", ["Comments", ""])
def test_a_remark_of_recap_is_a_recapture(head):
    remarks = ["RECAP", "thin", "recap?", "not a recap"] * 3
    rows = [(DAY, mm, 700 + i, remarks[i]) for i, mm in enumerate(LENGTHS)]
    assert total(imported(sheet(f"Date,TL (mm),Tag,{head}", rows), **STOCK), "fish", "recap") == 3


@pytest.mark.parametrize(("ages", "kept"), [([5, 99, 12], [5, None, 12]), ([80, 99, 102], [80, 99, 102])])
def test_an_age_of_99_is_a_code_unless_others_are_as_old(ages, kept):
    outcome = imported(sheet("TL (mm),Age", zip(LENGTHS, ages, strict=False)), year=2022, **STOCK)
    assert outcome.rows("fish", "age") == kept


def test_a_weight_beside_a_count_and_no_length_is_doubted():
    rows = [(DAY, "fyke", "carp", 12, 30000), (DAY, "fyke", "bluegill", 80, 4800)]
    assert imported(sheet("Date,Gear,Species,Number,Weight (g)", rows), lake="Blue").warned_of("Weight (g)")
    outcome = imported(sheet("Date,Gear,Species,Number,Total Weight (g)", rows), lake="Blue")
    assert outcome.rows("fish", "weight_kg") == [2.5, 0.06]


def test_histories_beside_a_year_s_column_with_blanks_keep_every_fish():
    rows = [("011", 1), ("100", ""), ("111", 1), ("010", "")]
    assert len(imported(sheet("ch,Catch 2019", rows), year=2019, **STOCK).rows("fish", "tag")) == 7
