"""Whatever a table says that the project does not keep is among the assumptions. The tables are invented."""

import pytest

from carpdesk.importing.account import cells_behind
from tests.importing.support import imported

STOCK = {"lake": "Heron", "species": "carp"}


@pytest.mark.parametrize(
    ("text", "header"),
    [
        ("Year,Survey,Index\n2001,Fyke,1.2\n2002,Fyke,1.3\n2003,Deep,100\n2004,Deep,120", "Survey"),
        ("Region,Year,Landings (kg)\nNorth,2001,10\nNorth,2002,12\nSouth,2003,5", "Region"),
        ("Basin,Year,Biomass (kg/ha)\nEast,2001,10\nEast,2002,12\nWest,2003,30", "Basin"),
        ("Strain,Length (mm)\nA,300\nA,310\nB,320\nB,300", "Strain"),
        ("Tag,Length (mm),Had before\n1001,300,\n1002,310,\n1003,320,yes", "Had before"),
        ("Year,Stage,Count\n2001,adult,55\n2001,fry,18\n2002,adult,40", "Stage"),
        ("Year,Harvest (kg),$k_2$\n2001,55,7\n2002,18,30\n2003,40,2", "$k_2$"),
        ("Loch,Harvest (kg)\n1,10\n2,25\n3,30\n4,10\n5,5", "Loch"),
    ],
)
def test_an_unused_column_that_parts_the_rows_is_named(text, header):
    assert imported(text, **STOCK, table="fish" if "Count" in text else None).warned_of(header)


def test_one_that_cannot_matter_is_not():
    text = "Lake,Region,Sex,By,Length (mm)\nHeron,North,M,DNR,300\nPike,South,F,DNR,310\nPike,South,F,DNR,330"
    assert imported(text, species="carp").assumed == []


def test_the_century_of_a_short_year_is_an_assumption():
    done = imported("Year,CPUE\n1,0.1\n2,1.2\n3,0.5\n4,0.7", **STOCK)
    assert done.assumed == [("date", "Year")]
    assert imported("Year,CPUE\n2001,0.1\n2002,1.2", **STOCK).assumed == []


def test_a_day_with_no_month_may_be_the_day_of_the_year():
    done = imported("Year,Day,Harvest (kg)\n2019,32,500\n2019,151,700\n2020,61,300", **STOCK)
    dates = done.answered("It is the day of the year").rows("harvest", "date")
    assert dates == ["2019-02-01", "2019-05-31", "2020-03-01"]


def test_blanks_that_are_left_empty_can_be_filled_down():
    text = "Lake,Length (mm)\nHeron,300\nHeron,310\nPike,320\n,300\n,330\n,340"
    done = imported(text, species="carp")
    assert done.rows("fish", "lake").count("") == 3
    assert done.answered("Same as above").rows("fish", "lake") == ["Heron"] * 2 + ["Pike"] * 4
    assert imported(text, **STOCK).assumed == []


def test_a_year_beside_the_date_may_be_blank():
    rows = [f"2019-05-0{day},{'2019' * (day < 3)},{300 + day}" for day in range(1, 8)]
    assert imported("\n".join(["Date,Year,Length (mm)", *rows]), **STOCK).assumed == []


def test_rows_of_zeros_at_the_foot_are_no_estimates():
    done = imported("Lake,Year,Population\nHeron,2019,300\nPike,2019,0\n0,0,0\n,,0\n,,0", species="carp")
    assert done.rows("biomass", "lake", "population") == [("Heron", 300), ("Pike", 0)]
    assert done.assumed == [("rows", "Population")]


def test_a_row_for_each_age_may_be_a_table_of_means():
    assert imported("Age,Length (mm)\n1,100\n2,200\n3,280\n4,330", **STOCK).assumed == [("rows", "Age")]
    assert imported("Age,Length (mm)\n1,100\n2,200\n2,210\n4,330", **STOCK).assumed == []


def test_dates_over_length_classes_are_kept():
    done = imported("Length (mm),X2019-05-01,X2019-06-15\n100,2,0\n110,5,3\n120,3,6\n130,1,4", **STOCK)
    by_date = {"2019-05-01": 0, "2019-06-15": 0}
    for date, count in done.rows("fish", "date", "count"):
        by_date[date] += count
    assert by_date == {"2019-05-01": 11, "2019-06-15": 13}


def test_other_headings_over_length_classes_are_said_to_be_lost():
    done = imported("Length (mm),X2019-31-05,X2019-15-06\n100,2,0\n110,5,3\n120,3,6\n130,1,4", **STOCK)
    assert "is not kept" in done.text


@pytest.mark.parametrize(
    ("text", "first_row"),
    [
        ("# Box 6, by age\n#\n\nyear cpue\n2001 1.5\n2002 2.5\n2003 0.5\n", 5),
        ('"year" "cpue"\n"1" 2001 1.5\n"2" 2002 2.5\n"3" 2003 0.5\n', 2),
        ('"year","cpue"\n"1",2001,1.5\n"2",2002,2.5\n"3",2003,0.5\n', 2),
    ],
)
def test_tables_from_statistics_programs(text, first_row):
    done = imported(text, **STOCK)
    assert done.rows("index", "date", "value") == [("2001", 1.5), ("2002", 2.5), ("2003", 0.5)]
    assert done.project.snapshot().table("index")["source_row"].min() == first_row


def test_a_tag_that_opens_with_a_number_sign_is_no_comment():
    done = imported("tag length_mm age\n#101 300 2\n#102 310 2\n#103 400 4\n", **STOCK)
    assert done.rows("fish", "length_mm") == [300, 310, 400]


def test_columns_chosen_as_tallies_make_a_table_of_tallies():
    roles = {"a": "caught", "b": "recaptured", "num_tagged": "newly_marked"}
    done = imported("a,b,num_tagged\n20,0,20\n30,3,27\n25,5,18", columns=roles, **STOCK)
    assert done.rows("marks", "caught", "recaptured", "newly_marked") == [
        (20, 0, 20),
        (30, 3, 27),
        (25, 5, 18),
    ]


def test_a_stock_of_two_fish_may_be_in_millions():
    done = imported("Year,Population,SE\n2005,1.74,0.15\n2006,2.19,0.23", **STOCK)
    assert done.assumed == [("impossible", "Population")]
    done = done.answered("In millions")
    assert done.rows("biomass", "population", "population_se") == [(1_740_000, 150_000), (2_190_000, 230_000)]
    assert done.assumed == []


def test_counts_can_be_in_thousands():
    done = imported("Year,Age,Number\n2005,1,23.578\n2005,2,4.5\n2005,3,0.25", **STOCK)
    done = done.corrected(columns={"Number": "count"})
    assert done.answered("In thousands").rows("fish", "count") == [23_578, 4500, 250]


def test_lengths_can_be_in_metres():
    chosen = {"columns": {"TL_m": "length_mm"}, "units": {"TL_m": "m"}}
    assert imported("TL_m,Mass_kg\n0.6,1.7\n0.67,3.6", **chosen, **STOCK).rows("fish", "length_mm") == [
        600,
        670,
    ]


def test_estimates_by_size_class_are_not_each_the_stock_unsaid():
    done = imported("Year,Class,Nhat\n2019,350,3200\n2019,360,2700\n2019,370,900", **STOCK)
    assert ("rows", "Nhat") in done.assumed


def test_ages_alone_do_not_prove_a_list_of_fish():
    done = imported("age,dens,B\n1,277.8,1905.3\n2,157.5,4499.8\n1,80.1,700.2", **STOCK)
    assert "purpose" in dict(done.assumed)


def test_sets_import_without_their_effort():
    done = imported("Date,Net,Gear\n2020-09-09,1,gill\n2020-09-09,2,gill", table="samples", lake="Heron")
    assert done.rows("samples", "date", "run") == [("2020-09-09", "1"), ("2020-09-09", "2")]


def test_an_assumption_about_some_notes_shows_those_notes():
    done = imported("Length (mm),Notes\n300,ripe\n310,photo\n320,harvested", **STOCK)
    assert [cells_behind(done.plan, each) for each in done.plan.findings.assumed] == [["harvested"]]
