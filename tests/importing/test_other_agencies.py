"""Sheets as agencies outside Iowa keep them. The data are invented, and the values worked out by hand."""

import openpyxl
import pytest
import xlwt
from odf import table, text

from carpdesk.analyses import catalogue
from carpdesk.importing import account
from tests.importing.support import ACRE, LB, close_to, imported, write_workbook

STOCK = {"lake": "Blue", "species": "carp"}


@pytest.mark.parametrize(
    ("heading", "kg"),
    [
        ("Carp removed (million lbs)", 2e6 * LB),
        ("Harvest (pounds, in millions)", 2e6 * LB),
        ("Harvest (lbs x 1,000,000)", 2e6 * LB),
        ("Catch (1000 t)", 2e6),
        ("Landings ('000 tonnes)", 2e6),
        ("Harvest (thousands of pounds)", 2e3 * LB),
        ("Harvest (lb, from tickets)", 2 * LB),
        ("Daily lbs", 2 * LB),
    ],
)
def test_a_multiple_in_the_heading_is_applied(heading, kg):
    assert imported(f'Year,"{heading}"\n2010,2\n', **STOCK).rows("harvest", "weight_kg") == close_to([kg])


@pytest.mark.parametrize(
    "note",
    [
        "hundreds of lb",
        "lb x 100",
        "lb, cumulative",
        "$",
        "% of quota",
        "lb/day",
        "K lbs",
        "M lbs",
        "long tons",
    ],
)
def test_brackets_that_change_the_meaning_are_asked_about(note):
    assert imported(f'Year,"Harvest ({note})"\n2010,2\n', **STOCK).asked


def test_brackets_that_only_comment_are_read_through():
    done = imported("Length (nearest 0.1 in),Weight (kg/fish),Effort (min/run)\n20,2,30\n", **STOCK)
    assert done.rows("fish", "length_mm", "weight_kg") == [(508, 2)]
    assert done.rows("samples", "effort") == [0.5]


def test_a_multiple_in_the_title_alone_gets_a_warning():
    assert "speaks of thousands" in imported("All in thousands\n\nYear,Pounds\n2019,5\n", **STOCK).text


def test_seasons_beside_their_total_are_counted_once():
    done = imported(
        "Year,Spring harvest (kg),Fall harvest (kg),Total harvest (kg)\n2019,100,5,105\n", **STOCK
    )
    assert done.rows("harvest", "weight_kg") == [105]


@pytest.mark.parametrize(("year", "first"), [("2019", "2019"), ("2018-19", "2018")])
def test_a_column_for_each_month(year, first):
    done = imported(f"Year,Nov,Dec,Jan,Total kg\n{year},100,,6,106\n", **STOCK)
    assert done.rows("harvest", "date", "weight_kg") == [(f"{first}-11", 100), ("2019-01", 6)]


def test_one_name_with_two_lake_codes_is_two_lakes():
    done = imported(
        "Lake,DOW,Year,kg\nLong,27-0160,2019,1\nLong,62-0067,2019,2\nRiley,10-2,2019,3\n", species="carp"
    )
    assert done.rows("harvest", "lake") == ["Long (27-0160)", "Long (62-0067)", "Riley"]


@pytest.mark.parametrize(
    "sheet",
    [
        "Caught (C),Recaptured (R),Marked (M)\n100,0,0\n120,5,100\n80,9,215\n",
        "Unmarked,Recaptured\n100,0\n115,5\n71,9\n",
        "Number unmarked,Number marked,Total caught\n100,0,100\n115,5,120\n71,9,80\n",
    ],
)
def test_one_schnabel_study_however_it_is_tallied(sheet):
    report = catalogue.run("abundance", imported(sheet, year=2019, **STOCK).project.snapshot())
    assert report.table("estimates").column("n") == close_to([(120 * 100 + 80 * 215) / 15])


def test_a_tag_number_under_recap_gets_a_warning():
    done = imported("TL (mm),Recap\n600,\n600,1234\n", **STOCK)
    assert "more recaptures than fish" in done.text
    assert done.answered("Read as Tag of a recapture").rows("fish", "tag", "recap")[1] == ("1234", 1)


def test_a_mapped_column_keeps_its_unit_only_if_that_fits():
    done = imported("Year,Vangst (kg)\n2010,2\n", columns={"Vangst (kg)": "weight_kg"}, **STOCK)
    assert done.rows("harvest", "weight_kg") == [2]
    done = imported("Year,Vangst cm\n2010,2\n", columns={"Vangst cm": "weight_kg"}, **STOCK)
    assert done.asked == ["units"]


@pytest.mark.parametrize(
    ("headings", "values", "limits"),
    [
        ("Population estimate,LCL,UCL,Biomass (kg/ha)", "5000,4000,6500,220", (None, None)),
        ("Biomass (kg/ha),Population estimate,LCL,UCL", "220,5000,4000,6500", (None, None)),
        ("Population estimate,Lower,Biomass (kg/ha),Upper", "5000,180,220,270", (180, 270)),
        ("Population estimate,LCL,UCL,Biomass (kg/ha),LCL,UCL", "5000,4000,6500,220,180,270", (180, 270)),
    ],
)
def test_the_limits_of_a_population_are_not_those_of_the_biomass(headings, values, limits):
    done = imported(f"Year,{headings}\n2020,{values}\n", **STOCK)
    assert done.rows("biomass", "lower_kg_ha", "upper_kg_ha") == [limits]


def test_limits_that_miss_the_estimate_get_a_warning():
    assert "outside its own" in imported("Year,Biomass (kg/ha),LCL,UCL\n2020,220,4,9\n", **STOCK).text


@pytest.mark.parametrize(("heading", "value"), [("SE (%)", 15), ("CV (%)", 15), ("CV", 0.15)])
def test_a_relative_error_becomes_an_sd(heading, value):
    done = imported(f"Year,Biomass (kg/ha),{heading}\n2020,220,{value}\n", **STOCK)
    assert done.rows("biomass", "sd_kg_ha") == close_to([33.0])


def test_pounds_and_ounces_are_one_weight_unless_they_repeat_each_other():
    head = "Length (in),Weight (lb),Weight (oz)\n"
    done = imported(head + "24,7,8\n10,,12\n20,4,\n", **STOCK)
    assert done.rows("fish", "weight_kg") == close_to([7.5 * LB, 0.75 * LB, 4 * LB])
    assert imported(head + "24,7,112\n", **STOCK).rows("fish", "weight_kg") == close_to([7 * LB])


@pytest.mark.parametrize("marked", [500, 300])
def test_a_petersen_study_on_one_row(marked):
    done = imported(f"Year,Marked (M),Captured (C),Recaptured (R)\n2021,{marked},400,20\n", **STOCK)
    report = catalogue.run("abundance", done.project.snapshot(), {"method": "petersen"})
    assert report.table("estimates").column("n") == close_to([marked * 400 / 20])


def test_marks_returned_include_the_recaptures():
    done = imported("caught,recaps,retmarks\n10,0,10\n17,1,17\n7,5,4\n", **STOCK)
    assert done.rows("marks", "newly_marked", "removed") == [(10, 0), (16, 0), (0, 1)]


@pytest.mark.parametrize(
    ("sheet", "rows"),
    [
        ("2018-19", [["Month", "lb"], ["October", 1], ["March", 2]]),
        ("FY2019", [["Month", "lb"], ["October", 1], ["March", 2]]),
        ("Winter 2018-2019", [["Date", "lb"], ["Oct 20", 1], ["Mar 20", 2]]),
        ("Data", [["Season", "Month", "lb"], ["2018/19", 10, 1], ["2018/19", 3, 2]]),
        ("Data", [["Fiscal year", "Month", "lb"], [2019, 10, 1], [2019, 3, 2]]),
    ],
)
def test_months_of_a_season_fall_in_its_two_years(tmp_path, sheet, rows):
    done = imported(write_workbook(tmp_path / "a.xlsx", {sheet: rows}), **STOCK)
    assert [date[:7] for date in done.rows("harvest", "date")] == ["2018-10", "2019-03"]
    assert "July to June" in done.text


def test_dates_that_run_past_december_in_one_year_get_a_warning():
    assert "past December" in imported("Date,lb\nDec 20,1\nJan 15,2\n", year=2018, **STOCK).text


def test_a_short_year_may_come_first():
    rows = ",kg\n19/05/03,1\n19/05/14,2\n19/06/21,3\n"
    assert "If the year is first" in imported("Date" + rows, **STOCK).text
    dates = imported("Date (yy/mm/dd)" + rows, **STOCK).rows("harvest", "date")
    assert dates == ["2019-05-03", "2019-05-14", "2019-06-21"]


@pytest.mark.parametrize(
    "sheet",
    [
        "Gewässer;Datum;Fischart;Fang (kg)\nBlau;14. Mai 2020;Karpfen;1.234,5\n",
        "Plan d'eau;Date;Espèce;Poids (kg)\nBlau;14 mai 2020;Carpe commune;1 234,5\n",
    ],
)
def test_german_and_french(sheet):
    rows = imported(sheet).rows("harvest", "lake", "species", "date", "weight_kg")
    assert rows == [("Blau", "common carp", "2020-05-14", 1234.5)]


def test_the_total_area_is_the_lakes():
    done = imported("Lake,Littoral acres,Total acres,Watershed area (acres)\nLong,100,284,5000\n")
    assert done.rows("lakes", "area_ha") == close_to([284 * ACRE])


def test_tags_given_and_found_in_two_columns():
    done = imported("Length (mm),Tag #,Recapture tag #\n550,101,\n550,,101\n", **STOCK)
    assert done.rows("fish", "tag", "second_tag") == [("101", ""), ("", "101")]


def test_a_fish_column_that_was_not_understood_gets_a_warning():
    told = imported("Length or Lower Length IN,Weight Grams,Mark Found,Gear\n20,900,LV,EF\n", **STOCK).text
    assert '"Length or Lower Length IN" (perhaps Length)' in told
    assert '"Mark Found" (perhaps Recap)' in told


def test_pit_codes_that_excel_rounded_are_not_one_tag():
    done = imported("TL (mm),PIT tag\n600,9.85121E+14\n610,9.85121E+14\n620,384.1E5\n", **STOCK)
    assert done.rows("fish", "tag") == ["", "", "384.1E5"]
    assert "lost digits" in done.remarks["B2"]


@pytest.mark.parametrize("suffix", [".xlsx", ".xls", ".ods"])
def test_a_number_shown_with_leading_zeros_keeps_them(tmp_path, suffix):
    path, rows = tmp_path / f"tags{suffix}", [["Tag", "TL (mm)"], [7, 95], [1234, 600]]
    if suffix == ".xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for cell in ("A2", "B2", "A3"):
            book.active[cell].number_format = "000"
        book.save(path)
    elif suffix == ".xls":
        book = xlwt.Workbook()
        sheet, style = book.add_sheet("Fish"), xlwt.easyxf(num_format_str="000")
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                sheet.write(r, c, value, style)
        book.save(path)
    else:
        rows[1][0] = table.TableCell(valuetype="float", value=7)
        rows[1][0].addElement(text.P(text="007"))
        write_workbook(path, {"Fish": rows})
    done = imported(path, **STOCK)
    assert done.rows("fish", "tag", "length_mm") == [("007", 95), ("1234", 600)]
    assert "such as 007 and 7" in imported("Tag,TL (mm)\n7,99\n", done.project, **STOCK).text


def test_australian_electrofishing_operations_are_runs():
    done = imported("OpNo,EffortSecs,Taxa,FL (mm)\n1,90,CYPCAR,450\n2,90,No catch,\n", lake="Moira")
    assert done.rows("samples", "run", "effort") == [("1", 0.025), ("2", 0.025)]


def test_one_question_for_a_biomass_and_its_limits_and_the_answer_in_words():
    sheet = "Year,Dens,Lower,Upper\n2020,220,180,270\n"
    given = STOCK | {"columns": {"Dens": "biomass_kg_ha"}}
    assert imported(sheet, **given).asked == ["units"]
    done = imported(sheet, units={"biomass_kg_ha": "g/m2"}, **given)
    assert done.rows("biomass", "lower_kg_ha") == [1800]
    told = account.remembered_text(imported(sheet, done.project).plan.choices)
    assert "Dens as Biomass" in told
    assert "Biomass in g/m2" in told
