"""Values against headings, and the records against themselves. The data are invented."""

import datetime

import openpyxl
import pytest

from carpdesk.cli import main
from carpdesk.importing.review import column_labels, outlook
from carpdesk.project.units import render
from tests.importing.support import ACRE, imported, write_workbook

STOCK = {"lake": "Blue", "species": "carp"}
LENGTHS = [412, 655, 523, 701, 388, 590, 467, 734, 549, 618, 436, 679]


def sheet(header, row):
    """``row`` makes a line from its number and a fish's length."""
    return "\n".join([header, *(row(at, mm) for at, mm in enumerate(LENGTHS))])


def grams(mm):
    return round(1.4e-5 * mm**3)


def minutes(done):
    return [round(60 * hours, 6) for hours in done.rows("samples", "effort")]


@pytest.mark.parametrize(
    ("efforts", "expected"),
    [
        ("20,,20,,12,", [20, 20, 12]),
        (",20,,20,,12", [20, 20, 12]),
        ("20,20,20,20,20,20", [20]),
        ("20,20,,20,20,20", [20]),
        ("20 min run 1,20 min run 1,20 min run 2,20 min run 2,1 h 5 min run 3,1 h 5 min run 3", [20, 20, 65]),
    ],
)
def test_runs_that_only_their_efforts_show(efforts, expected):
    rows = "".join(
        f"2020-06-01,{mm},{effort}\n" for mm, effort in zip(LENGTHS, efforts.split(","), strict=False)
    )
    assert minutes(imported(f"Date,TL (mm),Effort (min)\n{rows}", **STOCK)) == expected


def test_one_effort_on_the_first_fish_of_each_species_is_one_run():
    rows = "carp,500,20\ncarp,510,\ndrum,300,20\ndrum,310,\n"
    assert minutes(imported(f"Species,TL (mm),Effort (min)\n{rows}", lake="Blue", year=2020)) == [20]


def test_an_effort_in_two_units_is_not_added_to_itself():
    assert minutes(imported("Date,Run,Effort (h),Effort (min)\n2020-06-01,1,0.5,30\n", lake="Blue")) == [30]


def test_nets_numbered_within_stations():
    rows = "".join(f"2020-06-01,{station},{net},24\n" for station in "AB" for net in (1, 2))
    done = imported(f"Date,Station,Net,Effort (h)\n{rows}", lake="Blue")
    assert done.rows("samples", "run") == ["A 1", "A 2", "B 1", "B 2"]


@pytest.mark.parametrize(("total", "fish"), [(6, 12), (40, 80)])
def test_a_samples_total_beside_each_fish_counts_once(total, fish):
    text = sheet("Date,Haul,Total catch,TL (mm)", lambda at, mm: f"2020-06-01,{at // 6},{total},{mm}")
    assert sum(count or 1 for count in imported(text, **STOCK).rows("fish", "count")) == fish


def test_the_stock_beside_each_fish_is_no_count_weight_or_area():
    header = "Year,TL (mm),Weight (g),n,kg,ha"
    done = imported(
        sheet(
            header, lambda at, mm: f"{2006 + at // 6},{mm},{grams(mm)},25128,129929,{1203 - at // 6 * 700}"
        ),
        **STOCK,
    )
    assert (done.rows("fish", "count"), done.rows("lakes")) == ([None] * 12, [])
    assert all(map(done.warned_of, ("n", "kg", "ha")))


def test_a_weight_that_grows_with_the_count_is_that_of_the_lot():
    done = imported(
        sheet(
            "TL (mm),Count,Weight (g)", lambda at, mm: f"{mm},{1 + at % 3 * 5},{grams(mm) * (1 + at % 3 * 5)}"
        ),
        **STOCK,
    )
    assert done.rows("fish", "weight_kg") == pytest.approx([grams(mm) / 1000 for mm in LENGTHS])


def test_two_unknown_columns_that_follow_the_cube_law():
    text = sheet("Year,Lw,Gw", lambda at, mm: f"2020,{mm},{grams(mm)}")
    assert (
        imported(text, units={"length_mm": "mm", "weight_kg": "g"}, **STOCK).rows("fish", "length_mm")
        == LENGTHS
    )


def test_light_weights_many_to_a_day_are_only_assumed_to_be_hauls():
    first = imported(sheet("Date,kg", lambda at, mm: f"2020-06-01,{grams(mm) / 1000}"), **STOCK)
    assert first.assumed == [("purpose", "")]
    assert len(first.answered("Fish").rows("fish")) == len(first.rows("harvest")) == 12


def test_tons_are_hauls_whatever_stands_beside_them():
    done = imported(
        sheet("Date,Length,Pounds", lambda at, mm: f"2020-06-{at + 10},{mm},{9000 + at}"), **STOCK
    )
    assert (len(done.rows("harvest")), done.warned_of("Length")) == (12, True)


def test_a_number_removed_is_not_taken_for_the_pounds_beside_it():
    done = imported("Date,Carp removed (#),Carp removed (kg)\n2020-06-01,300,1200\n", lake="Blue")
    assert done.rows("harvest", "weight_kg") == [1200]


def test_a_surveys_catches_with_no_unit_are_fish():
    done = imported(
        "Date,Run,Time (min),Carp,Walleye\n2020-06-01,1,20,14,2\n2020-06-01,2,20,0,0\n", lake="Blue"
    )
    assert done.rows("fish", "species", "count") == [("common carp", 14), ("walleye", 2)]
    assert minutes(done) == [20, 20]
    assert done.answered("Harvest").asked == ["units"]


def test_marked_is_a_mark_found_if_no_fish_of_the_first_day_has_it():
    def read(flags):
        text = sheet("Date,TL (mm),Marked", lambda at, mm: f"2020-06-0{1 + at // 6},{mm},{flags[at]}")
        done = imported(text, **STOCK)
        return sum(map(bool, done.rows("fish", "clip"))), sum(map(bool, done.rows("fish", "recap")))

    assert (read("YYYYYYNNNNNN"), read("NNNNNNYNYNNN")) == ((6, 0), (0, 2))


def test_a_day_of_the_year_and_a_unit_for_each_row():
    done = imported("Year,DOY,Length,Length unit\n2020,60,20,in\n2021,60,50,cm\n", **STOCK)
    assert done.rows("fish", "date", "length_mm") == [("2020-02-29", 508), ("2021-03-01", 500)]


def test_an_optional_column_that_cannot_be_read_does_not_stop_the_file():
    done = imported(sheet("Year,TL (mm),Age", lambda at, mm: f"2020,{mm},{at} or {at + 1}"), **STOCK)
    assert (len(done.rows("fish")), done.warned_of("Age")) == (12, True)


def test_an_unused_column_is_named_and_mapped_with_one_click():
    asked = imported(sheet("Year,TL (mm),Q", lambda at, mm: f"2020,{mm},{1 if at else 7}"), **STOCK)
    labels = column_labels(asked.plan, asked.plan.parts[0])
    assert [label.text for label in labels] == ["Year", "Length, mm", "Not used"]
    assert '"Q" (perhaps Count)' in asked.text
    assert asked.answered('"Q" is Count').rows("fish", "count") == [7] + [1] * 11


def test_marks_with_no_recaptures_beside_an_unused_tag_column():
    text = sheet(
        "Date,Tag,Found", lambda at, mm: f"2020-06-0{1 + at // 6},{300 + at},{900 + at if at > 8 else ''}"
    )
    done = imported(text, **STOCK)
    assert '"Found" (perhaps Tag of a recapture)' in done.text
    assert sum(map(bool, done.answered('"Found" is Tag of a recapture').rows("fish", "recap"))) == 3


@pytest.mark.parametrize(("unit", "effort", "right"), [("s", 2, "min"), ("min", 1200, "s")])
def test_an_effort_that_gives_an_absurd_catch_rate(unit, effort, right):
    text = sheet(f"Date,Gear,TL (mm),Effort ({unit})", lambda at, mm: f"2020-06-01,EF,{mm},{effort}")
    done = imported(text, **STOCK)
    assert "hard to believe" in done.text
    assert "hard to believe" not in done.answered(f"It is in {right}").text


def test_dozens_of_new_lakes():
    text = "Lake,Year,Carp (kg)\n" + "".join(f"Grid {n},2020,900\n" for n in range(30))
    done = imported(text)
    assert '"Lake" makes 30 new lakes' in done.text
    assert done.answered("They are in one lake").asked == ["lake"]


def test_an_ageing_sheet_in_a_file_of_its_own():
    project = imported(
        sheet("Date,TL (mm)", lambda at, mm: f"2020-06-01,{mm}"), name="catch.csv", **STOCK
    ).project
    aged = "Date,TL (mm),Age\n" + "".join(f"2020-06-01,{mm},5\n" for mm in LENGTHS[:4])
    assert "would count twice" in imported(aged, project, name="ages.csv", **STOCK).text


def test_fish_of_equal_lengths_from_two_gears_are_not_joined(tmp_path):
    def rows(gear, *more):
        return [
            ["Date", "Gear", "TL (mm)", *more],
            *(["2020-06-01", gear, mm, *[3] * len(more)] for mm in LENGTHS),
        ]

    path = write_workbook(tmp_path / "a.xlsx", {"One": rows("Seine"), "Two": rows("Fyke", "Age")})
    assert len(imported(path, **STOCK).rows("fish")) == 24


def test_what_the_data_will_give():
    text = sheet("Date,Run,Effort (min),Tag", lambda at, mm: f"2020-06-0{1 + at // 6},1,45,{at % 10 + 1}")
    said = render(outlook(imported(text, **STOCK).plan), "us")
    assert said == "12 fish, 2 recaptures, 1.5 hours in 2 samples (common carp, Blue, 2020)"


@pytest.mark.parametrize("sizes", [(3, 0, 1, 2), (5,), (1, 1, 4), (0, 2, 0, 2)])
def test_the_printed_field_sheet_imports_straight_back(tmp_path, sizes):
    path = tmp_path / "sheet.xlsx"
    assert main(["run", "field-sheet", "clear-lake", "--out", str(path)]) == 0
    book, row, expected = openpyxl.load_workbook(path), 7, []
    page = book["Fish"]
    for day in (1, 2):
        for run, size in enumerate(sizes, 1):
            for column, value in enumerate((datetime.date(2026, 6, day), run, 20, None if size else 0), 1):
                page.cell(row, column, value)
            for fish in range(size):
                page.cell(row + fish, 5, 20.5)
                expected.append((f"2026-06-0{day}", str(run)))
            row += size or 1
    book.save(path)
    done = imported(path)
    assert done.rows("fish", "date", "run") == expected
    assert minutes(done) == [20] * 2 * len(sizes)


@pytest.mark.parametrize(
    "names",
    [
        ("Carp (M)", "Carp (U)", "Carp (R)"),
        ("Marked carp", "Unmarked carp", "Recaptured carp"),
        ("carp tagged", "carp", "COC_recap"),
    ],
)
def test_a_mark_written_beside_the_species(names):
    rows = zip(("2020-05-01", "2020-06-01", "2020-06-01"), names, (90, 56, 4), strict=True)
    done = imported("Date,Species,Count\n" + "".join("{},{},{}\n".format(*row) for row in rows), lake="Blue")
    assert done.rows("fish", "species", "clip", "recap") == [
        ("common carp", "marked", None),
        ("common carp", "", None),
        ("common carp", "", 4),
    ]


def test_marked_beside_the_species_is_assumed_to_be_a_mark_given():
    text = "Date,Species,Count\n2020-06-01,Unmarked carp,56\n2020-06-01,Marked carp,4\n"
    done = imported(text, lake="Blue").answered('"Marked carp": a recapture')
    assert done.rows("fish", "recap") == [None, 4]


def test_males_are_not_marked_fish_and_one_click_makes_them_carp():
    done = imported("Year,Species,Count\n2020,Carp (M),5\n2020,Carp (F),7\n", lake="Blue")
    assert done.answered("All are common carp").rows("fish", "species", "clip") == [("common carp", "")] * 2


def test_a_weight_beside_a_population_is_only_assumed_to_be_a_harvest():
    asked = imported("Year,Acres,Population estimate,kg\n2020,100,5000,9000\n", **STOCK)
    assert (asked.assumed, asked.rows("harvest", "weight_kg")) == ([("purpose", "")], [9000])
    stock = asked.corrected(columns={"kg": "biomass_kg_ha"})
    assert (stock.rows("biomass", "biomass_kg_ha"), stock.rows("harvest")) == ([pytest.approx(90 / ACRE)], [])


def test_a_sheet_that_alone_has_the_ages_is_not_passed_over_in_silence(tmp_path):
    catch = [["Date", "TL (mm)"], *(["2020-06-01", mm] for mm in LENGTHS)]
    path = write_workbook(
        tmp_path / "a.xlsx", {"Catch": catch, "Spines": [["Year", "TL (mm)", "Age"], [2020, 412, 3]]}
    )
    first = imported(path, **STOCK)
    assert first.warned_of("Spines")
    assert 3 in first.answered('Import "Spines"').rows("fish", "age")


@pytest.mark.parametrize("lakes", [("Pike", "Bass", "Trout"), ("Net Lake",) * 3, ("1", "2", "3")])
def test_a_lake_may_be_named_like_a_fish_a_gear_or_a_number(lakes):
    rows = "".join(f"{lake},2020,900,Crow River,Long Lake carp\n" for lake in lakes)
    done = imported(f"Lake,Year,kg,Watershed,Study\n{rows}", species="carp")
    assert done.rows("harvest", "lake", "species") == [(lake, "common carp") for lake in lakes]


def test_a_size_of_zero_is_said_to_be_no_measurement():
    assert (
        'length of 0 (under "TL (mm)"), in 1 row'
        in imported("Year,TL (mm)\n2020,0\n2020,500\n", **STOCK).text
    )


def test_marked_fish_counted_beside_unmarked_ones_on_a_later_day_are_recaptures():
    rows = "2020-05-01,Marked carp,90\n2020-06-01,Unmarked carp,56\n2020-06-01,Marked carp,4\n"
    assert imported(f"Date,Species,Count\n{rows}", lake="Blue").rows("fish", "recap") == [None, None, 4]
