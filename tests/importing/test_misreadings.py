"""Sheets that read plausibly, but wrongly, by their headings alone. The data are invented."""

import pytest

from tests.importing.support import LB, close_to, imported, write_workbook

STOCK = {"lake": "Blue", "species": "carp"}
LENGTHS = [412, 655, 498, 731, 560, 389, 604, 447, 690, 523, 575, 468]
DAY, LATER = "2022-05-16", "2022-05-19"


def sheet(head, rows):
    return "\n".join([head, *(",".join(map(str, row)) for row in rows)])


def total(outcome, table, column):
    return sum(filter(None, outcome.rows(table, column)))


@pytest.mark.parametrize(
    ("head", "cells"),
    [
        ("n,SD,SE", "9,30,10"),
        ("Std Dev,Std Err", "30,10"),
        ("n,SE", "9,10"),
        ("Lower 80% CI,Upper 80% CI", "87.18,112.82"),  # z is 1.282
        ("CI-80", "12.82"),
        ("90% CI (±)", "16.45"),
        ("95% CI", "19.6"),
    ],
)
def test_the_error_of_a_cpue_however_it_is_given(head, cells):
    outcome = imported(sheet(f"Year,CPUE,{head}", [(2018 + i, 100, cells) for i in range(3)]), **STOCK)
    assert outcome.rows("index", "cv") == pytest.approx([0.1] * 3, rel=1e-3)


def test_the_sd_of_the_samples_is_not_the_error_of_their_mean():
    outcome = imported(sheet("Year,CPUE,SD,Nets", [(2018 + i, 100, 60, 12) for i in range(3)]), **STOCK)
    assert outcome.rows("index", "cv") == [None] * 3
    assert outcome.warned_of("SD")


def test_a_margin_belongs_to_the_estimate_beside_it():
    outcome = imported("Year,Population estimate,95% CI (±),Biomass (kg/ha)\n2018,8000,1960,200", **STOCK)
    assert outcome.rows("biomass", "population_se", "sd_kg_ha") == [(1000, None)]


@pytest.mark.parametrize(
    ("given", "wanted"),
    [("167.1,232.9", (160.8, 239.2)), ("100,400", (200 / 2**1.1916, 200 * 2**1.1916))],  # 1.96 / 1.645
)
def test_limits_of_another_level_are_stored_as_95_percent(given, wanted):
    outcome = imported(f"Year,Biomass (kg/ha),Lower 90% CL,Upper 90% CL\n2018,200,{given}", **STOCK)
    assert outcome.rows("biomass", "lower_kg_ha", "upper_kg_ha")[0] == pytest.approx(wanted, rel=1e-3)


@pytest.mark.parametrize(("head", "prefix"), [("Tag applied,Tag at capture", "Y"), ("New ID,Prev ID", "")])
def test_tags_that_come_again_in_another_column_are_recaptures(head, prefix):
    rows = [(DAY, mm, f"{prefix}{5200 + i}", "") for i, mm in enumerate(LENGTHS)]
    rows += [(LATER, LENGTHS[i] + 2, "", f"{prefix}{5200 + i}") for i in (1, 4, 6, 9)]
    outcome = imported(sheet(f"Date,TL (mm),{head}", rows), **STOCK)
    assert total(outcome, "fish", "recap") == 4
    assert len(set(outcome.rows("fish", "tag"))) == 12
    assert not any(outcome.rows("fish", "clip"))


def test_a_sheet_whose_only_tags_are_those_of_recaptures():
    rows = [(DAY, mm, 1230 + i if i % 4 == 0 else "-") for i, mm in enumerate(LENGTHS)]
    assert total(imported(sheet("Date,TL (mm),Recap Tag#", rows), **STOCK), "fish", "recap") == 3


def test_an_id_that_only_some_fish_have_is_not_dropped_in_silence():
    rows = [(DAY, mm, 8100 + 7 * i if i % 2 else "") for i, mm in enumerate(LENGTHS)]
    assert imported(sheet("Date,TL (mm),ID", rows), **STOCK).warned_of("ID")


def test_fillers_and_remarks_are_no_tags():
    tags = [4101, 4102, 4103, *["0000", "9999"] * 3, "tag missing", "too small", "NOTAG"]
    outcome = imported(sheet("TL (mm),Tag", zip(LENGTHS, tags, strict=True)), year=2022, **STOCK)
    assert outcome.rows("fish", "tag") == ["4101", "4102", "4103", *[""] * 9]
    assert total(outcome, "fish", "tag_lost") == 1


@pytest.mark.parametrize(
    ("head", "kinds"),
    [
        ("Species", ("Carp (fin clipped)", "Carp (no clip)", "Carp (recaptured)")),
        ("Species,Status", ("carp,Marked", "carp,Unmarked", "carp,Recapture")),
    ],
)
def test_counts_by_status(head, kinds):
    rows = zip((DAY, LATER, LATER), kinds, (500, 300, 30), strict=True)
    outcome = imported(sheet(f"Date,{head},Number", rows), lake="Blue")
    assert set(outcome.rows("fish", "species")) == {"common carp"}
    assert outcome.rows("fish", "count", "clip") == [(500, "marked"), (300, ""), (30, "")]
    assert total(outcome, "fish", "recap") == 30


def test_clipped_beside_unclipped_are_the_recaptures():
    outcome = imported(f"Date,Unclipped,Clipped,Total catch\n{DAY},200,0,200\n{LATER},140,10,150", **STOCK)
    assert outcome.rows("marks", "caught", "recaptured") == [(200, 0), (150, 10)]


def test_no_in_another_language_is_no_clip():
    outcome = imported(f"Date,TL (mm),Clip\n{DAY},400,oui\n{DAY},410,non\n{DAY},420,nein", **STOCK)
    assert outcome.rows("fish", "clip") == ["oui", "", ""]


def test_starting_times_tell_equal_runs_apart():
    rows = [(DAY, f"{9 + i // 4}:15", 900, mm) for i, mm in enumerate(LENGTHS)]
    outcome = imported(sheet("Date,Start time,EF seconds,TL (mm)", rows), **STOCK)
    assert outcome.rows("samples", "effort") == [0.25] * 3


def test_any_column_can_be_said_to_tell_the_runs_apart():
    rows = [(DAY, "NES"[i // 4] + " bay", 900, mm) for i, mm in enumerate(LENGTHS)]
    outcome = imported(sheet("Date,Zone,EF seconds,TL (mm)", rows), **STOCK)
    assert ("effort", "EF seconds") in outcome.assumed
    assert outcome.corrected(columns={"Zone": "run"}).rows("samples", "effort") == [0.25] * 3


@pytest.mark.parametrize(
    ("head", "cell", "hours"),
    [("Shock time (mm:ss)", "22:30", 0.375), ("Soak time (hh:mm)", "22:30", 22.5), ("HoursSet", 12, 12),
     ("EFFDUR_min", 30, 0.5)],
)  # fmt: skip
def test_efforts_under_other_headings(head, cell, hours):
    rows = [(DAY, 451 + i // 6, 1 if i % 6 == 0 else "", cell, mm) for i, mm in enumerate(LENGTHS)]
    outcome = imported(sheet(f"Date,NetNumb,NetCount,{head},TL (mm)", rows), **STOCK)
    assert outcome.rows("samples", "run", "effort") == [("451", hours), ("452", hours)]


def test_short_headings_that_spell_a_unit():
    rows = [(5, 16, 2022, "BEF", mm) for mm in LENGTHS]
    outcome = imported(sheet("MM,DD,YYYY,GR,Length (mm)", rows), **STOCK)
    assert outcome.rows("fish", "date", "length_mm") == [(DAY, mm) for mm in LENGTHS]
    assert not outcome.remarks


def test_a_length_is_preferred_to_its_class():
    rows = [(DAY, mm / 10, f"{mm // 50 * 5}-{mm // 50 * 5 + 5}") for mm in LENGTHS]
    assert imported(sheet("Date,size_cm,bin_5cm", rows), **STOCK).rows("fish", "length_mm") == LENGTHS


def test_a_row_for_each_annulus_is_one_fish():
    fish = [(385, 6), (357, 4), (278, 1), (278, 1), (397, 5), (397, 5)]
    rows = [(mm, age, ring, 60 * ring) for mm, age in fish for ring in range(1, age + 1)]
    outcome = imported(sheet("TL (mm),Age,Annulus,Back-calculated", rows), year=2020, **STOCK)
    assert outcome.rows("fish", "length_mm", "age") == fish


def test_standards_beside_each_fish_do_not_make_a_species_table():
    rows = [(DAY, "carp", mm, 2.92, -4.639) for mm in LENGTHS]
    outcome = imported(sheet("Date,Species,TL (mm),Ws slope,Ws intercept", rows), lake="Blue")
    assert outcome.rows("fish", "length_mm") == LENGTHS


def test_fish_that_were_released_are_no_harvest():
    outcome = imported(f"Date,Pounds,Disposition\n{DAY},4000,Sold\n{LATER},500,Released", **STOCK)
    assert outcome.rows("harvest", "weight_kg") == close_to([4000 * LB])
    assert outcome.left_out == {"C3": "released, so no harvest"}


def test_a_year_s_row_among_its_months_counts_only_where_it_stands_alone():
    rows = [(2017, "Annual", 700), (2018, "Mar", 1000), (2018, "Apr", 2000), (2018, "Annual", 3000)]
    outcome = imported(sheet("Year,Month,Harvest (kg)", rows), **STOCK)
    assert outcome.rows("harvest", "weight_kg") == [700, 1000, 2000]


@pytest.mark.parametrize("head", ["Adult Carp Removed", "Number removed", "Fish"])
def test_a_log_in_numbers(head):
    text = sheet(f"Date,{head}", [(f"2021-07-{13 + i}", n) for i, n in enumerate((410, 220, 305))])
    outcome = imported(text, **STOCK)
    if head.startswith("Adult"):
        outcome = outcome.answered("Numbers of fish")
    assert outcome.rows("fish", "count") == [410, 220, 305]


def test_names_under_fish_are_no_species():
    histories = ["110", "101", "100", "010", "011", "001", "111", "010"]
    rows = [(f"C{10 + i}", *history) for i, history in enumerate(histories)]
    outcome = imported(sheet("Fish,2019,2020,2021", rows), **STOCK)
    assert outcome.rows("fish", "species", "tag")[:2] == [("common carp", "C10")] * 2


def test_an_area_that_goes_to_and_fro_is_a_zone():
    rows = [(f"2020-04-{13 + i}", zone, 4000) for i, zone in enumerate((41, 41, 43, 42, 43, 41))]
    outcome = imported(sheet("Date,Area,Pounds", rows), **STOCK)
    assert len(outcome.rows("harvest", "date")) == 6
    assert not any(outcome.rows("lakes", "area_ha"))


def test_values_of_several_measures_are_only_assumed_to_be_one_series():
    rows = [(2018, "survival", 0.4), (2018, "abundance", 850), (2019, "abundance", 900)]
    outcome = imported(sheet("Year,Metric,Value", rows), **STOCK)
    assert ("rows", "Metric") in outcome.assumed
    assert outcome.answered("Each is a series").rows("index", "series") == [row[1] for row in rows]


def test_a_lake_s_code_is_offered_and_its_catch_is_not_a_weight():
    rows = [(93100, 2008, 3.7, 20), (95700, 2008, 15.2, 57), (95700, 2016, 7.9, 29)]
    outcome = imported(sheet("WBIC,Year,meanEF_CPEkm,totalFishCaught", rows), species="carp")
    assert outcome.asked == ["lake"]
    assert outcome.answered("Each code is a lake").rows("index", "value") == [3.7, 15.2, 7.9]


def test_a_stream_is_preferred_to_a_site_named_for_it():
    rows = [(DAY, "Mill Creek trap", "Mill Creek", mm) for mm in LENGTHS]
    outcome = imported(sheet("Date,site,stream,TL (mm)", rows), species="carp")
    assert set(outcome.rows("fish", "lake")) == {"Mill Creek"}


def test_a_rate_in_the_title_and_a_column_for_each_lake():
    outcome = imported("Carp per net night\nYear,Otter,Mud\n2018,4.5,0.7\n2019,5.5,0.9", species="carp")
    assert outcome.rows("index", "lake", "value")[:2] == [("Otter", 4.5), ("Mud", 0.7)]


def test_a_remark_with_a_number_beside_two_heading_rows(tmp_path):
    rows = [["Date", "Length", "Weight", None, "checked JB"], [None, "[inches]", "[lbs]", None, 3]]
    path = write_workbook(tmp_path / "a.xlsx", {"Fish": [*rows, [DAY, 20, 4], [DAY, 25, 8]]})
    assert imported(path, **STOCK).rows("fish", "length_mm") == [508, 635]


def test_pit_codes_under_id_are_tags():
    rows = [(DAY, mm, 985121000410000 + 37 * i) for i, mm in enumerate(LENGTHS)]
    assert imported(sheet("Date,TL (mm),ID", rows), **STOCK).rows("fish", "tag") == [str(r[2]) for r in rows]


def test_tags_of_earlier_years_under_recap_are_assumed_to_be_tags():
    rows = [(DAY, mm, 4100 + 7 * i if i % 4 == 0 else "") for i, mm in enumerate(LENGTHS)]
    first = imported(sheet("Date,TL (mm),Recap", rows), **STOCK)
    assert (first.assumed, total(first, "fish", "recap")) == ([("role", "Recap")], 3)


def test_an_area_under_a_loose_heading():
    assert imported("Lake,Mapped hectares\nBlue,109\nElk,40\n").rows("lakes", "area_ha") == [109, 40]


def test_a_weight_that_is_the_biomass_over_again_is_no_harvest_and_is_named():
    rows = [(2018, 200, 2000), (2019, 100, 1000), (2020, 300, 3000)]
    outcome = imported(sheet("Year,Biomass (kg/ha),Weight (kg)", rows), **STOCK)
    assert (outcome.rows("harvest"), outcome.warned_of("Weight (kg)")) == ([], True)
