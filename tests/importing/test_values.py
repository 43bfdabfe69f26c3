"""Headings, units, numbers, dates and names."""

import datetime

import pytest

from carpdesk.errors import UserError
from carpdesk.importing.blocks.headings import understand
from tests.helpers import project_with
from tests.importing.support import ACRE, LB, imported, write_workbook


def column_of(header, cells, column, delimiter="\t", **choices):
    """One column of a harvest log, or the question that it raises."""
    other = {"date": ("Carp (kg)", "1"), "weight_kg": ("Year", "2019")}[column]
    rows = [("Lake", other[0], header), *(("Blue", other[1], cell) for cell in cells)]
    done = imported("\n".join(delimiter.join(row) for row in rows), species="carp", **choices)
    return done.asked or done.rows("harvest", column)


@pytest.mark.parametrize(
    ("header", "concept", "unit"),
    [
        ("WATERBODY_NAME", "lake", None),
        ("Date (mm/dd/yyyy)", "date", None),
        ("Est. Wt. (lbs.)", "weight_kg", "lb"),
        ("Total pounds removed", "harvest", "lb"),
        ("Harvest (1000 lbs)", "harvest", "1000 lb"),
        ("Landings, metric tons", "harvest", "tonne"),
        ("TotalLength_in", "length_mm", "in"),
        ("Length in cm", "length_mm", "cm"),
        ("Biomass (kg ha-1)¹", "biomass_kg_ha", "kg/ha"),
        ("lbs/ac", "biomass_kg_ha", "lb/acre"),
        ("Surface area (km²)", "area_ha", "km2"),
        ("Time (minutes)", "effort", "min"),
        ("Number_recap(sameyear)", "recap_same_year", None),
        ("# of fish", "count", None),
        ("Lower 95% CI", "lower_kg_ha", None),
        ("Fish/hr", "cpue", None),
    ],
)
def test_usual_headings(header, concept, unit):
    heading = understand(header)
    assert (heading.concept, heading.unit and heading.unit.name) == (concept, unit)


@pytest.mark.parametrize(
    "header", ["Length of Seine", "Length (ft)", "Price/lb", "Fish #", "Time", "Cumulative lb"]
)
def test_headings_that_only_look_like_one(header):
    assert understand(header).concept == ""


def test_a_running_number_is_not_a_count_of_fish():
    done = imported(
        "No.,Lake,Year,Species,TL (mm)\n1,Blue,2019,carp,400\n2,Blue,2019,carp,410\n3,Blue,2019,carp,420\n"
    )
    assert done.rows("fish", "count") == [None] * 3


@pytest.mark.parametrize(
    ("header", "cells", "delimiter", "expected"),
    [
        ("kg", ["1,200.5", "2,300"], "\t", [1200.5, 2300]),
        ("kg", ["1.200,5", "2.300"], ";", [1200.5, 2300]),
        ("kg", ["1 200,5", "1\u202f000", "1'250"], ";", [1200.5, 1000, 1250]),
        ("kg", ["850", "1,200"], "\t", [850, 1200]),
        ("kg", ['"1,234"'], ",", [1234]),
        ("kg", ["1.234"], ",", [1.234]),
        ("kg", ["1,234"], "\t", ["decimal"]),
        ("kg", ["850", "1.200"], ";", ["decimal"]),
        ("kg", ["NA", ".", "-99", "-", "0", "１２"], "\t", [None, None, None, None, 0, 12]),
        ("Weight", ["100 lbs", "2kg"], "\t", [100 * LB, 2]),
        ("Weight", ["100 lbs", "2"], "\t", ["units"]),
        ("Tons", ["1"], "\t", [2000 * LB]),
        ("kg", ["lots", "some", "a few", "3"], "\t", ["columns"]),
    ],
)
def test_numbers(header, cells, delimiter, expected):
    assert column_of(header, cells, "weight_kg", delimiter) == pytest.approx(expected)


def test_a_cell_that_cannot_be_read_is_reported_and_its_haul_kept(tmp_path):
    cells = ["=1+1", "#DIV/0!", -5, "~500", *range(1, 9)]
    rows = [["Lake", "Year", "Carp (kg)"], *(["Blue", 2019, cell] for cell in cells)]
    done = imported(write_workbook(tmp_path / "faults.xlsx", {"Sheet1": rows}))
    assert done.rows("harvest", "weight_kg")[:5] == [None, None, None, None, 1]
    for cell, words in {
        "C2": "no saved value",
        "C3": "error",
        "C4": "negative",
        "C5": "not a number",
    }.items():
        assert words in done.remarks[cell]


def test_an_unquoted_thousands_comma_does_not_shrink_a_haul():
    done = imported("Lake,Year,Carp (kg),Notes\nBlue,2019,1,200,\nBlue,2019,800,\n")
    assert done.rows("harvest", "weight_kg") == [800]
    assert "comma" in done.left_out["C2"]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["4/5/19", "4/25/19"], ["2019-04-05", "2019-04-25"]),
        (["4/5/98", "25.4.1998"], ["1998-05-04", "1998-04-25"]),
        (["4/5/19", "6/7/19"], ["dayfirst"]),
        (["25/4/19", "4/25/19"], ["dayfirst"]),
        (["5/5/19"], ["2019-05-05"]),
        (["Tuesday, April 9th 2019", "09-APR-19", "2019/4/9 14:30", "20190409", "43564"], ["2019-04-09"] * 5),
        (
            ["Apr-00", "4/2019", "2019-04", "Sept 2019", "2019"],
            ["2000-04", "2019-04", "2019-04", "2019-09", "2019"],
        ),
        (["2011-12", "2018-19"], ["2011", "2018"]),
        (["No Date", "2/30/2019", "2019-01-01"], ["", "", "2019-01-01"]),
        (["28-Mar"], ["year"]),
    ],
)
def test_dates(cells, expected):
    assert column_of("Date", cells, "date") == expected


def test_what_else_settles_a_date():
    assert column_of("Date", ["4/5/19"], "date", dayfirst=True) == ["2019-05-04"]
    assert column_of("Date (dd/mm/yy)", ["4/5/19"], "date") == ["2019-05-04"]
    assert column_of("Date", ["28-Mar", "Apr-05"], "date", year=2019) == ["2019-03-28", "2019-04-05"]
    assert imported("Lake,Month,Date,Carp (kg)\nBlue,May,4/5/19,1\n").rows("harvest", "date") == [
        "2019-05-04"
    ]


def test_dates_that_excel_may_have_swapped_get_a_warning(tmp_path):
    dates = [datetime.date(2019, 3, 4), datetime.date(2019, 9, 4), "25/04/2019"]
    rows = [["Lake", "Date", "Carp (kg)"], *(["Blue", date, 1] for date in dates)]
    assert "may have swapped" in imported(write_workbook(tmp_path / "swapped.xlsx", {"Sheet1": rows})).text


def test_implausible_units_get_a_warning():
    assert (
        "implausible for the length" in imported("Lake,Year,Species,TL (mm),kg\nBlue,2019,carp,25,4\n").text
    )
    assert "Warnings" not in imported("Lake,Year,Species,TL (in),kg\nBlue,2019,carp,25,4\n").text


def test_a_choice_that_fits_nothing_is_refused():
    text = "Lake,Year,Carp\nBlue,2019,1\n"
    for choices in (
        {"units": {"weight_kg": "acre"}},
        {"units": {"wait": "kg"}},
        {"columns": {"Wt": "weight_kg"}},
    ):
        with pytest.raises(UserError):
            imported(text, **choices)


def test_limits_and_errors_belong_to_the_estimate_before_them():
    done = imported(
        "Lake,Year,Carp biomass (lb/acre),95% CI,Drum biomass (lb/acre),SE,Carp CPUE,SE\n"
        "Blue,2019,100,80-130,50,5,20,2\n"
    )
    us = LB / ACRE
    carp, drum = done.rows("biomass", "biomass_kg_ha", "sd_kg_ha", "lower_kg_ha", "upper_kg_ha")
    assert carp == pytest.approx((100 * us, None, 80 * us, 130 * us))
    assert drum == pytest.approx((50 * us, 5 * us, None, None))
    assert done.rows("index", "species", "series", "value", "cv") == [("common carp", "CPUE", 20, 0.1)]


def test_totals_and_amounts_per_area_are_converted_with_the_area():
    text = "Lake,Year,Species,Biomass (kg),Harvest (kg/ha)\nBlue,2019,carp,5000,10\n"
    assert "has no area" in imported(text).plan.findings.questions[0].text
    done = imported(text, project_with(lakes=[{"lake": "Blue Lake", "area_ha": 100}]))
    assert (done.rows("biomass", "biomass_kg_ha"), done.rows("harvest", "weight_kg")) == ([50], [1000])


def test_a_petersen_study_on_one_row_becomes_two_occasions():
    done = imported("Lake,Species,Year,Marked,Caught,Recaptured\nBlue,carp,2019,312,83,23\n")
    assert done.rows("marks", "caught", "recaptured", "newly_marked") == [(312, 0, 312), (83, 23, 0)]


def test_fish_sheet_meanings():
    done = imported(
        "Lake,Date,Run,Time (min),Species,Count,Tag,Recap,Notes\n"
        "Blue,2019-05-01,1,15,carp,12,,Y,\n"
        "Blue,2019-05-01,1,15,carp,,007/1204,N,found dead\n"
        "Blue,2019-05-01,1,15,carp,,31,,kept by an angler\n"
        "Blue,2019-05-01,1,15,carp,,32,,nearly dead but released\n"
        "Blue,2019-05-01,2,7:30,No fish,,,,\n"
    )
    assert done.rows(
        "fish", "count", "tag", "second_tag", "recap", "recap_same_year", "removed", "removed_by"
    ) == [
        (12, "", "", 12, None, None, ""),
        (None, "007", "1204", 0, None, 1, "other"),
        (None, "31", "", None, None, 1, "angler"),
        (None, "32", "", None, None, None, ""),
    ]
    assert done.rows("samples", "run", "effort", "effort_unit") == [("1", 0.25, "h"), ("2", 0.125, "h")]


def test_the_user_can_say_that_recaps_are_of_the_same_year():
    text = "Lake,Year,Species,Tag,Recap\nBlue,2019,carp,5,\nBlue,2019,carp,5,1\n"
    done = imported(text, columns={"Recap": "recap_same_year"})
    assert done.rows("fish", "recap", "recap_same_year") == [(None, 0), (1, 1)]


def test_names_take_the_projects_spelling_and_near_ones_are_only_proposed():
    known = [
        "Five Island Lake",
        "North Twin Lake",
        "Silver Lake (Dickinson)",
        "Silver Lake (Palo Alto)",
        "Spirit Lake",
    ]
    typed = ["FIVE-ISLAND", "5 Island", "N Twin", "South Twin", "Silver", "Sprit Lake", "Little Spirit Lake"]
    text = "Lake,Year,Carp (kg)\n" + "".join(f"{name},2019,1\n" for name in typed)
    done = imported(text, project_with(lakes=[{"lake": name} for name in known]))
    assert done.rows("harvest", "lake") == ["Five Island Lake", *typed[1:]]
    assert {proposal.name: proposal.candidates for proposal in done.plan.proposals} == {
        "5 Island": ("Five Island Lake",),
        "N Twin": ("North Twin Lake",),
        "Silver": ("Silver Lake (Dickinson)", "Silver Lake (Palo Alto)"),
        "Sprit Lake": ("Spirit Lake",),
    }


def test_one_name_in_two_counties_is_two_lakes():
    done = imported(
        "Lake,County,Year,Carp (kg)\nSilver,Dickinson,2019,1\nSilver,Worth,2019,2\nBlue,Monona,2019,3\n"
    )
    assert done.rows("harvest", "lake") == ["Silver (Dickinson)", "Silver (Worth)", "Blue"]


def test_species_by_name_or_code_and_ambiguous_codes_as_typed():
    names = ["Cyprinus carpio", '"Carp, common"', "coc", "SMB", "Nile perch", "nile Perch"]
    done = imported("Lake,Year,Species,kg\n" + "".join(f"Blue,2019,{name},1\n" for name in names))
    assert done.rows("harvest", "species") == ["common carp"] * 3 + ["SMB", "Nile perch", "Nile perch"]
    assert ("species", "SMB", ("smallmouth buffalo", "smallmouth bass")) in done.plan.proposals
